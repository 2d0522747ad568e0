(** The residuals of the equations and their Jacobian, with bounds on the errors. *)

From Coq Require Import Reals PeanoNat Lra Lia List Bool.
From Capcover Require Import Claim FixedPoint.Big FixedPoint.Product.
From Capcover Require Import Tables.Related Tables.Limbs Tables.Sequences Tables.BallVectors.
From Capcover Require Import Tables.Layout Tables.Layers Tables.Inverse.
Import ListNotations.

Definition limbs3 : Type := limbs * limbs * limbs.

Definition limb_inner (n : nat) (u v : limbs3) : limbs :=
  let '(a, b, c) := u in let '(x, y, z) := v in sum_products n [(a, x); (b, y); (c, z)].

(** A seed in limbs, with twice its orbit's centre. *)
Record source := {
  source_pattern : nat;
  source_double : limbs3;
  source_scalar : limbs;
  source_vector : limbs3
}.

Section Computing.

Variables (t : nat) (h : hint) (unit : big).

Definition to_limbs (n : nat) (a : ball) : limbs := limbs_of n (fst a) unit.

Definition source_of (n : nat) (o : placed_orbit) (s : seed) : source :=
  {| source_pattern := placed_pattern o; source_double := map3 (to_limbs n) (placed_double o);
     source_scalar := to_limbs n (fst s); source_vector := map3 (to_limbs n) (snd s) |}.

Definition axes_in_limbs (n : nat) (p : placed_probe) : list (list limbs3) :=
  map (map (map3 (to_limbs n))) (turned_axes p).

(** One sequence for each point of the orbit. *)
Definition starts_of (n : nat) (axes : list (list limbs3)) (s : source) : list start :=
  map (fun b => {| doubled := limb_inner n b (source_double s); term_0 := source_scalar s;
                   term_1 := limb_inner n b (source_vector s) |})
      (nth (source_pattern s) axes []).

Definition degrees_of (p : placed_probe) : list nat := select (degree_mask p) (seq 1 t).

(** The residuals of a probe's equations in units of the last limb. They are not yet divided by
    l + [weight_speed]. *)
Definition residuals_of (sources : list source) (p : placed_probe) : list big :=
  let n := fine_limbs h in
  centred_sums n t (degree_mask p) (map mean_divisor (degrees_of p))
               (flat_map (starts_of n (axes_in_limbs n p)) sources).

(** A sum of degree [l] is multiplied by the first number, and divided by twice the second, which is
    the third. *)
Definition scaling (last_limb : big) (of_weight : bool) (l : nat) : big * big * big :=
  let half := (last_limb * (big_of_nat l + weight_speed h))%big in
  (two * entry_scale h * (if of_weight then weight_speed h else big_of_nat l),
   half, two * half)%big.

Definition rounded (sum : big) (by_ : big * big * big) : big :=
  let '(factor, half, divisor) := by_ in ((sum * factor + half) / divisor)%big.

(** The rows of the Jacobian for a probe's equations. *)
Definition gradients_of (sources : list (bool * source)) (p : placed_probe) : list (list big) :=
  let n := coarse_limbs h in
  let axes := axes_in_limbs n p in
  let degrees := degrees_of p in
  let divisors := map mean_divisor degrees in
  let last_limb := two_to (27 * n) in
  let for_weights := map (scaling last_limb true) degrees in
  let for_points := map (scaling last_limb false) degrees in
  rows_of degrees
          (fun s : bool * source =>
             zip_with rounded (centred_sums n t (degree_mask p) divisors (starts_of n axes (snd s)))
                      (if fst s then for_weights else for_points))
          sources.

Definition value_sources (l : layout) : list source :=
  map (fun o => source_of (fine_limbs h) o (value_seed o)) (placed_orbits l).

Definition slope_sources (l : layout) : list (bool * source) :=
  flat_map (fun o => map (fun s => (fst s, source_of (coarse_limbs h) o (snd s))) (slope_seeds o))
           (placed_orbits l).

(** The error of a sum over [count] points, over its degree, in units of the last limb. *)
Definition sum_error_upper (count : nat) : big :=
  ((big_of_Z 256 * big_of_nat count + one) * span_of t)%big.

(** A strict bound on the sum of the sizes of the residuals, in units of the last limb. *)
Definition residual_upper (l : layout) : big :=
  (sum_of big_abs (flat_map (residuals_of (value_sources l)) (placed_probes l))
   + big_of_nat (equation_count t h) * sum_error_upper (point_count h) + one)%big.

(** Each entry errs by its rounding, by the error of its sum, and by its change within the box. *)
Definition slack_upper (l : layout) : big :=
  let m := big_of_nat (equation_count t h) in
  let factor := (m * entry_scale h * span_of t)%big in
  (m / two + factor * sum_error_upper (group_order l) / two_to (27 * coarse_limbs h)
   + factor * big_of_Z 8 * span_of t * span_of t * big_of_nat (group_order l)
     / two_to (radius_bits h)
   + big_of_Z 3)%big.

End Computing.

Definition system_of (t : nat) (h : hint) (l : layout) (unknowns : nat)
    (rows : list (list packed)) :=
  {| unknown_count := unknowns; gradients := rows;
     gradient_base := entry_base h; inverse_base := column_base h;
     slack := slack_upper t h l;
     reach := two * residual_upper t h (ball_unit h) l * entry_scale h * two_to (radius_bits h);
     room := two_to (27 * fine_limbs h) |}.

(** There is no result if the Jacobian does not fit into its layers. *)
Definition linearise (t : nat) (h : hint) (l : layout) : option linear_system :=
  let unit := ball_unit h in
  let sources := slope_sources h unit l in
  let in_layers := layers_of (entry_base h) (Nat.pred (entry_layers h)) in
  option_map (system_of t h l (length sources))
             (collect (flat_map (fun p => map in_layers (gradients_of t h unit sources p))
                                (placed_probes l))).
