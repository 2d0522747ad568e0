(** From the hint to balls for its orbits and probes, with all the checks that take little time. *)

From Coq Require Import Reals Lia Lra List Bool Permutation.
From Capcover Require Import Claim Checker.Outcome Symmetry.Enclosure.
From Capcover Require Import Tables.Related Tables.Sorting.
From Capcover Require Import Tables.Limbs Tables.BallVectors Tables.Cosets.
From Capcover Require Export Tables.Hint.
Import ListNotations.

Inductive refusal :=
| Bad_parameters                    (** A number in the hint's first line is out of its range. *)
| Bad_group                         (** The frame is 0, or the group is too large. *)
| Bad_pattern                       (** The generators do not permute a pattern's points. *)
| Bad_orbit                         (** A direction is 0, or an orbit breaks a limit of Hint.v. *)
| Bad_probe                         (** A probe's direction is 0. *)
| Too_few_equations (needed : Z)
| Points_too_close                  (** Two points may be the same. *)
| Entries_too_large                 (** The Jacobian does not fit into its layers. *)
| Bad_column (why : failure)        (** See Inverse.v. *)
| Wrong_length                      (** The table or the weights do not have N rows. *)
| Too_far                           (** A point may be farther from its row than is claimed. *)
| Weights_too_far.                  (** The weights may miss epsilon, or their listed values. *)

(** For a probe b and a point x, a seed (a, v) gives the sequence that starts with a and b . v. *)
Definition seed : Type := ball * ball3.

Record placed_orbit := {
  placed_pattern : nat;
  placed_centre : ball3;
  placed_double : ball3;               (** twice the centre *)
  value_seed : seed;                   (** for the orbit's part of the residuals *)
  slope_seeds : list (bool * seed)     (** for each unknown, with [true] for that of the weight *)
}.

Record placed_probe := {
  turned_axes : list (list ball3);     (** for each pattern, the axis as each turn sees it *)
  degree_mask : list bool              (** for the degrees from 1 to t *)
}.

Record layout := {
  group_order : nat;
  ball_turns : list (list (matrix_of ball));   (** for each pattern *)
  placed_orbits : list placed_orbit;
  placed_probes : list placed_probe
}.

(** Balls have the unit 8^[ball_digits], which is B^([fine_limbs] + 1). *)
Definition ball_digits (h : hint) : nat := 9 * S (fine_limbs h).

Definition ball_unit (h : hint) : big := cubic_unit (ball_digits h).

Definition span_of (t : nat) : big := big_of_nat (t + 4).

Fixpoint bits_of (count : nat) (a : big) : list bool :=
  match count with
  | O => []
  | S fewer => let half := (a / two)%big in (two * half <? a)%big :: bits_of fewer half
  end.

Definition mask_of (t : nat) (p : probe_hint) : list bool := bits_of t (degree_bits p / two).

Definition equation_count (t : nat) (h : hint) : nat :=
  length (flat_map (fun p => select (mask_of t p) (seq 1 t)) (probes h)).

Definition no_pattern : pattern_hint := {| stabiliser := []; steps := [] |}.

(** Something for each point of an orbit. *)
Definition for_each_point {A} (h : hint) (f : orbit_hint -> A) : list A :=
  flat_map (fun o => repeat (f o) (S (length (steps (nth (pattern o) (patterns h) no_pattern)))))
           (orbits h).

Definition point_count (h : hint) : nat := length (for_each_point h (fun _ => tt)).

Definition element_balls (d : enclosed_group) : list (matrix_of ball) :=
  map (map9 (fun a => (a, one))) (group_entries d).

(** A number beyond the end of the list stands for the first element, which is the identity. *)
Definition element_ball (elements : list (matrix_of ball)) (i : nat) : matrix_of ball :=
  let row := map3 (fun a => (a, zero)) (zero, zero, zero) in
  nth i elements (hd (row, row, row) elements).

Definition subgroup_sum (elements : list (matrix_of ball)) (p : pattern_hint) : matrix_of ball :=
  summed ball_add (zero, zero) (element_ball elements) (subgroup_of p).

Section Placing.

Variables (h : hint) (unit : big).

(** [sum] is the sum of the orbit's stabiliser. *)
Definition place_orbit (sum : matrix_of ball) (o : orbit_hint) : placed_orbit :=
  let fixed v := ball_act unit sum (ball_of_integers unit v) in
  let x := ball_unit_along unit (fixed (position o)) in
  let w := ball_ratio unit (weight o) (weight_unit h) in
  let tangent e := ball_unit_along unit (ball_across unit x (fixed e)) in
  {| placed_pattern := pattern o; placed_centre := x; placed_double := zip3 ball_add x x;
     value_seed := (w, ball_scaled unit w x);
     slope_seeds :=
       map (fun e => (false, ((zero, zero), ball_scaled unit w (tangent e)))) (tangents o)
                    ++ if reweighed o then [(true, ((unit, zero), x))] else [] |}.

(** The vector [a] as each turn of each pattern sees it. *)
Definition turned (turns : list (list (matrix_of ball))) (a : ball3) : list (list ball3) :=
  map (map (fun g => ball_act unit (transpose g) a)) turns.

Definition axis_ball (p : probe_hint) : ball3 :=
  ball_unit_along unit (ball_of_integers unit (axis p)).

Definition place_probe (t : nat) (turns : list (list (matrix_of ball))) (p : probe_hint) :
  placed_probe :=
  {| turned_axes := turned turns (axis_ball p); degree_mask := mask_of t p |}.

Definition layout_of (t : nat) (d : enclosed_group) : layout :=
  let elements := element_balls d in
  let turns :=
    map (fun p => map (element_ball elements) (turns_of (group_moves d) p)) (patterns h) in
  let sums := map (subgroup_sum elements) (patterns h) in
  let no_sum := subgroup_sum elements no_pattern in
  {| group_order := length (group_entries d);
     ball_turns := turns;
     placed_orbits := map (fun o => place_orbit (nth (pattern o) sums no_sum) o) (orbits h);
     placed_probes := map (place_probe t turns) (probes h) |}.

(** * Where the points may be *)

(** The first point of an orbit, wherever its unknowns take it. *)
Definition room_for : placed_orbit -> ball3 :=
  let room := (big_of_Z 5 * unit / two_to (radius_bits h) + one)%big in
  fun o => map3 (widened room) (placed_centre o).

Definition point_balls (l : layout) : list ball3 :=
  let room := room_for in
  flat_map (fun o => let x := room o in
                     map (fun g => ball_act unit g x) (nth (placed_pattern o) (ball_turns l) []))
           (placed_orbits l).

(** A direction in which the points of no usual table are level with each other. *)
Definition oblique : integers :=
  map3 big_of_Z (1000000000000000, 754877666246693, 569840290998053)%Z.

Definition heights (l : layout) : list ball :=
  let room := room_for in
  let axes := turned (ball_turns l) (ball_of_integers unit oblique) in
  flat_map (fun o => let x := room o in
                     map (fun b => ball_inner unit b x) (nth (placed_pattern o) axes []))
           (placed_orbits l).

(** Whether each ball lies wholly below the next. *)
Fixpoint ascending (balls : list ball) : bool :=
  match balls with
  | a :: (b :: _) as rest => if (fst a + snd a <? fst b - snd b)%big then ascending rest else false
  | _ => true
  end.

(** * The checks *)

(** Whether a ball's radius is below the last limb. *)
Definition is_tight (a : ball) : bool := (snd a <? big_radix)%big.

Definition is_tight_seed (s : seed) : bool := is_tight (fst s) && all3 is_tight (snd s).

Definition is_sound_orbit (o : placed_orbit) : bool :=
  (placed_pattern o <? length (patterns h))%nat && (length (slope_seeds o) <=? 3)%nat
  && is_nonzero unit (placed_centre o) && all3 is_tight (placed_double o)
  && is_tight_seed (value_seed o) && forallb (fun s => is_tight_seed (snd s)) (slope_seeds o).

Definition at_most (a b : big) : bool := negb (b <? a)%big.

Definition has_sound_orbits (l : layout) : bool :=
  forallb is_sound_orbit (placed_orbits l)
  && forallb (fun o => at_most (big_abs (weight o)) (weight_unit h)) (orbits h).

Definition has_sound_probes (l : layout) : bool :=
  forallb (fun p => is_nonzero unit (axis_ball p)) (probes h)
  && forallb (fun p => forallb (forallb (all3 is_tight)) (turned_axes p)) (placed_probes l).

Definition has_good_parameters (t : nat) : bool :=
  (1 <=? coarse_limbs h)%nat && (coarse_limbs h <=? fine_limbs h)%nat && (fine_limbs h <=? 16)%nat
  && at_most (span_of t * span_of t * big_of_Z 256) (two_to (27 * coarse_limbs h))
  && (4 <=? radius_bits h)%nat
  && at_most zero (weight_speed h) && at_most (weight_speed h) (span_of t)
  && (zero <? weight_unit h)%big && (zero <? entry_scale h)%big
  && (zero <? entry_base h)%big && (entry_base h <? two_to 62)%big
  && at_most (big_of_nat (point_count h)) (two_to 32).

End Placing.

(** The layout, or what is wrong with the hint as far as can be seen without the equations. *)
Definition lay_out (t : nat) (h : hint) : refusal + layout :=
  if negb (has_good_parameters h t) then inl Bad_parameters else
  let unit := ball_unit h in
  match enclose_group t (ball_digits h * 3) (group h) (frame h) with
  | None => inl Bad_group
  | Some d =>
      let l := layout_of h unit t d in
      if negb (forallb (is_pattern (group_order l) (group_moves d)) (patterns h))
      then inl Bad_pattern
      else if negb (has_sound_orbits h unit l) then inl Bad_orbit
      else if negb (has_sound_probes h unit l) then inl Bad_probe
      else if (big_of_nat (S (equation_count t h)) <? group_count d)%big
      then inl (Too_few_equations (big_to_Z (group_count d - one)))
      else if negb (ascending (sorted fst (heights h unit l))) then inl Points_too_close
      else inr l
  end.
