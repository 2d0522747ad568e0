(** The comparison of the rule that has been found with a table, its weights, or an epsilon. *)

From Coq Require Import Reals QArith Qreals Lia Lra List Bool Permutation.
From Capcover Require Import Claim TableClaim Symmetry.Enclosure.
From Capcover Require Import Tables.Related Tables.Sorting Tables.BallVectors Tables.Layout Tables.Rules.
Import ListNotations.
Local Open Scope R_scope.

Inductive total_mass := One | Four_pi.

Definition mass_of (mass : total_mass) : R := match mass with One => 1 | Four_pi => 4 * PI end.

(** The weights of the points, in a unit of their own. Only their ratios count. *)
Definition weight_balls (h : hint) : list ball :=
  let steps := two_to (radius_bits h) in
  let spread := (big_of_Z 3 * weight_speed h * weight_unit h)%big in
  for_each_point h (fun o => (weight o * steps, spread)%big).

Definition ball_total (balls : list ball) : ball := (sum_of fst balls, sum_of snd balls).

(** What the equations show: an exact rule has distinct points and weights in these balls. *)
Definition has_rule (t : nat) (h : hint) (l : layout) : Prop :=
  exists rule : list node,
    is_exact t rule /\ NoDup (map fst rule) /\ Forall on_sphere (map fst rule) /\
    Forall2 (each3 (contains (ball_unit h))) (point_balls h (ball_unit h) l) (map fst rule) /\
    exists unit, 0 < val unit /\ Forall2 (contains unit) (weight_balls h) (map snd rule).

(** The same items, in the order of the table's rows. *)
Definition in_table_order {A} (h : hint) (items : list A) : list A :=
  if (length (row_numbers h) =? length items)%nat
  then map snd (sorted fst (combine (row_numbers h) items)) else items.

Definition nodes_of (h : hint) (l : layout) : list (ball3 * ball) :=
  in_table_order h (combine (point_balls h (ball_unit h) l) (weight_balls h)).

Definition numerator (q : Q) : big := big_of_Z (Qnum q).

Definition denominator (q : Q) : big := big_of_Z (Zpos (Qden q)).

(** The point that a row stands for. The unit is [cubic_unit digits]. *)
Definition ball_direction (digits : nat) (unit : big) (pi : ball) (row : place) : ball3 :=
  match row with
  | Cartesian x y z => ball_unit_along unit (map3 (ball_of_Q unit) (x, y, z))
  | Angles theta phi =>
      let (cos_theta, sin_theta) := cos_sin_ball digits pi (ball_of_Q unit theta) in
      let (cos_phi, sin_phi) := cos_sin_ball digits pi (ball_of_Q unit phi) in
      (ball_mul unit sin_theta cos_phi, ball_mul unit sin_theta sin_phi, cos_theta)
  end.

(** Whether each point is within [distance] of its row. *)
Definition are_near (h : hint) (distance : Q) (nodes : list (ball3 * ball)) (table : list place) : bool :=
  let unit := ball_unit h in
  let pi := pi_ball (ball_digits h) in
  let allowed := (unit * numerator distance / denominator distance)%big in
  at_most zero allowed &&
  forallb (fun pair : ball3 * ball * place =>
             let row := ball_direction (ball_digits h) unit pi (snd pair) in
             let gaps := map3 ball_size (zip3 ball_sub (fst (fst pair)) row) in
             at_most (inner_with big_add big_mul gaps gaps) (allowed * allowed))
          (combine nodes table).

(** Whether all weights are between 1 - [eps] and 1 / (1 - [eps]) times their mean. *)
Definition are_balanced (eps : Q) (weights : list ball) : bool :=
  let (total, spread) := ball_total weights in
  let whole := denominator eps in
  let part := (whole - numerator eps)%big in
  let n := big_of_nat (length weights) in
  (zero <? part)%big && at_most part whole && (spread <? total)%big &&
  forallb (fun w : ball => at_most (part * (total + spread)) (whole * n * (fst w - snd w))
                           && at_most (part * n * (fst w + snd w)) (whole * (total - spread)))
          weights.

Definition mass_ball (h : hint) (mass : total_mass) : option ball :=
  match mass with
  | One => Some (ball_unit h, zero)
  | Four_pi => option_map (fun pi => (big_of_Z 4 * pi, big_of_Z 4)%big) (enclose_pi (ball_digits h * 3))
  end.

(** Whether the weights, scaled to the total [mass], are within [change] of the [listed] ones. *)
Definition are_as_listed (unit : big) (change : Q) (mass : ball) (weights : list ball) (listed : list Q) :=
  let enlarged (a : ball) := (unit * fst a, unit * snd a)%big in
  let total := enlarged (ball_total weights) in
  let (centre, radius) := ball_mul unit (ball_of_Q unit change) total in
  (snd total <? fst total)%big &&
  forallb (fun pair : ball * Q =>
             at_most (ball_size (ball_sub (ball_mul unit mass (enlarged (fst pair)))
                                          (ball_mul unit (ball_of_Q unit (snd pair)) total)))
                     (centre - radius))
          (combine weights listed).

Definition design_objection (eps distance : Q) (table : list place) (h : hint) (l : layout) : option refusal :=
  let nodes := nodes_of h l in
  if negb (length table =? length nodes)%nat then Some Wrong_length
  else if negb (are_near h distance nodes table) then Some Too_far
  else if negb (are_balanced eps (map snd nodes)) then Some Weights_too_far
  else None.

Definition rule_objection (distance change : Q) (mass : total_mass) (table : list place) (weights : list Q)
    (h : hint) (l : layout) : option refusal :=
  let nodes := nodes_of h l in
  if negb ((length table =? length nodes)%nat && (length weights =? length nodes)%nat) then Some Wrong_length
  else if negb (are_near h distance nodes table) then Some Too_far
  else match mass_ball h mass with
       | Some total => if are_as_listed (ball_unit h) change total (map snd nodes) weights then None
                       else Some Weights_too_far
       | None => Some Bad_parameters
       end.
