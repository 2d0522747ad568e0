(** The equations of a design at the start, in fixed point: their residuals and their gradients.

    A residual is the value of an equation, and needs many bits. A gradient is a row of the
    Jacobian, for which the words of the first checker's table are enough. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.ExactDesign.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Moments.
From Capcover Require Import FixedPoint.Entries Existence.Room.
Import ListNotations.
Local Open Scope R_scope.

(** The first term of the basis is the constant, which gives no equation. *)
Definition equation_terms (t : nat) : list term := tl (basis t).

(** For each of these equations, its derivatives with respect to all the unknowns, times 2^28. *)
Definition gradients_for (terms : list term) (t : nat) (start : list (Q * Q)) : list packed :=
  let points := map (prepare_point t) start in
  let gradient h := map (entry (prepare_term (steepness h) (d_theta h))) points ++
                    map (entry (prepare_term (steepness h) (d_phi h))) points in
  map (fun h => pack (gradient h)) terms.

Definition gradients_of (t : nat) (start : list (Q * Q)) : list packed :=
  gradients_for (equation_terms t) t start.

(** For each equation, its value times 2^128. *)
Definition residuals_of (t : nat) (start : list (Q * Q)) : list big :=
  let table := moments 128 t start in
  map (fun h => term_sum table h / (sharp_unit * big_of_Z (steepness h)))%big (equation_terms t).

(** The radius of the ball for Banach's theorem: twice the 1-norm of the residuals, rounded up. *)
Definition ball_radius (t : nat) (residuals : list big) : big :=
  let n := big_of_nat (dimension t) in
  (two * (sum_of big_abs residuals + n * (big_of_Z 5 * n + one)))%big.

(** * Errors *)

(** Entry [q] of gradient [k]. *)
Definition gradient_entry (gradients : list packed) (q k : nat) : R :=
  item (unpack (nth k gradients (Last []))) q.

(** There is one equation fewer than there are points. *)
Lemma equation_terms_length t : length (equation_terms t) = (dimension t - 1)%nat.
Proof. unfold equation_terms. rewrite <- basis_length. destruct (basis t); cbn; lia. Qed.

(** An element of a list that is made from the equations. *)
Lemma nth_of_equations {A} t (f : term -> A) k default :
  (k < dimension t - 1)%nat -> nth k (map f (equation_terms t)) default = f (equation_term t k).
Proof.
  intros inside. rewrite (nth_of_map constant_term) by now rewrite equation_terms_length.
  unfold equation_terms, equation_term, basis_term. destruct (basis t); [now destruct k|trivial].
Qed.

(** There is a residual for each equation. *)
Lemma residuals_length t start : length (residuals_of t start) = (dimension t - 1)%nat.
Proof. unfold residuals_of. now rewrite map_length, equation_terms_length. Qed.

(** The first elements of a list keep their places. *)
Lemma nth_of_first {A} count (l : list A) k default :
  (k < count)%nat -> nth k (firstn count l) default = nth k l default.
Proof.
  revert l k. induction count as [|count IH]; intros [|a l] [|k] early; trivial; try lia.
  apply (IH l k). lia.
Qed.

Section Errors.

Variables (t : nat) (start : list (Q * Q)).
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis right_count : length start = dimension t.

Let n := dimension t.

(** An entry of a gradient is a table's entry for one of the two derivatives at one point. *)
Lemma gradient_is_entry q k :
  (q < n + n)%nat -> (k < n - 1)%nat ->
  let divisor := steepness (equation_term t k) in
  exists h point, fits t h /\ (size h <= divisor)%Z /\
    gradient_entry (gradients_of t start) q k
      = word (entry (prepare_term divisor h) (prepare_point t point)) /\
    jacobian t n (angle start) q k = value h (Q2R (fst point)) (Q2R (snd point)) / IZR divisor.
Proof.
  intros q_inside k_inside. unfold gradient_entry, gradients_of, gradients_for, jacobian, item.
  rewrite nth_of_equations, unpack_pack, !map_map by trivial. set (h := equation_term t k).
  destruct (derivatives_fit t h (basis_term_fits t (S k))) as [theta_fits phi_fits].
  destruct (steepness_bounds h) as (_ & _ & theta_small & phi_small).
  unfold n in *. rewrite <- right_count in *. destruct (Nat.ltb_spec q (length start)) as [early|].
  - exists (d_theta h), (nth q start (0, 0)%Q). destruct (angles_of_point start q early) as [-> ->].
    now rewrite app_nth1, (nth_of_map (0, 0)%Q) by now rewrite ?map_length.
  - exists (d_phi h), (nth (q - length start) start (0, 0)%Q).
    destruct (angles_of_point start (q - length start)) as [<- <-]; [lia|].
    rewrite app_nth2, map_length, (nth_of_map (0, 0)%Q) by (rewrite ?map_length; lia).
    now replace (length start + (q - length start))%nat with q by lia.
Qed.

(** So it is near the Jacobian, *)
Lemma gradient_is_near q k :
  (q < n + n)%nat -> (k < n - 1)%nat ->
  Rabs (gradient_entry (gradients_of t start) q k / 2 ^ 28 - jacobian t n (angle start) q k)
  <= val (entry_error t) / 2 ^ 28.
Proof.
  intros q_inside k_inside.
  destruct (gradient_is_entry q k q_inside k_inside) as (h & point & fitting & small & -> & ->).
  pose proof (entry_is_near t _ h point low_degree fitting (proj1 (steepness_bounds _)) small)
    as near%Rcomplements.Rabs_le_between.
  apply Rabs_le. lra.
Qed.

(** and small enough for the product. *)
Lemma gradient_is_small q k :
  (q < n + n)%nat -> (k < n - 1)%nat ->
  Rabs (gradient_entry (gradients_of t start) q k) <= val largest_entry.
Proof.
  intros q_inside k_inside.
  destruct (gradient_is_entry q k q_inside k_inside) as (h & point & fitting & small & -> & _).
  apply entry_is_small; trivial. apply steepness_bounds.
Qed.

(** A residual errs by 5 for each point, and 1. *)
Lemma residual_error k :
  (k < n - 1)%nat ->
  Rabs (val (nth k (residuals_of t start) zero) - 2 ^ 128 * equation t n (angle start) k)
  <= 5 * INR n + 1.
Proof.
  intros inside. unfold residuals_of, equation. rewrite nth_of_equations by trivial.
  unfold n in *. rewrite <- right_count. erewrite total_ext.
  - apply (divided_term_sum_error 128); try apply steepness_bounds; [lia|].
    apply nth_In. rewrite basis_length. lia.
  - now intros j [-> ->]%angles_of_point.
Qed.

(** The radius of the ball for the first [count] equations is positive, and at least twice the
    1-norm of their true residuals. *)
Lemma first_ball_radius_bounds count : (count <= n - 1)%nat ->
  let rho := val (ball_radius t (firstn count (residuals_of t start))) / 2 ^ 128 in
  0 < rho /\ total count (fun k => Rabs (equation t n (angle start) k)) <= rho / 2.
Proof.
  intros few. unfold ball_radius. autorewrite with val. rewrite (val_sum_of zero). fold n.
  rewrite firstn_length_le by now rewrite residuals_length.
  set (exact := total _ (fun k => Rabs _)). set (computed := total _ _).
  assert (bound : 2 ^ 128 * exact <= computed + INR count * (5 * INR n + 1)).
  { unfold exact, computed. rewrite <- total_scale, <- total_const, <- total_plus.
    apply total_le. intros k inside. rewrite val_abs, nth_of_first by exact inside.
    generalize (residual_error k ltac:(lia)). split_Rabs; lra. }
  assert (0 <= exact) by (apply total_nonneg; auto using Rabs_pos).
  assert (INR count < INR n)
    by (apply lt_INR; pose proof (dimension_positive t); unfold n in *; lia).
  pose proof (pos_INR count). cbn zeta. nra.
Qed.

(** The same for all the equations. *)
Lemma ball_radius_bounds :
  let rho := val (ball_radius t (residuals_of t start)) / 2 ^ 128 in
  0 < rho /\ total (n - 1) (fun k => Rabs (equation t n (angle start) k)) <= rho / 2.
Proof.
  rewrite <- (firstn_all (residuals_of t start)), residuals_length.
  now apply first_ball_radius_bounds.
Qed.

End Errors.
