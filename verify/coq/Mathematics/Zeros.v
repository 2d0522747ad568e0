(** A zero near an approximate zero, for [n] equations in [p] unknowns.

    Let A be near a right inverse of the Jacobian of F. A fixed point of u - F (z + A u) gives a
    zero of F, and Banach's theorem provides it. In the 1-norm each column of A is judged alone,
    as the rows of the approximate inverse are in LinearSystems.v. Matrices are stored with the
    unknown first: [J q k] belongs to unknown q and equation k. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.LinearSystems Mathematics.Contraction.
Local Open Scope R_scope.

(** The 1-norm of a matrix times a vector, from the 1-norms of the columns. *)
Lemma columns_bound_product n p (column : nat -> nat -> R) u bound :
  (forall i, (i < n)%nat -> total p (fun k => Rabs (column i k)) <= bound) ->
  total p (fun k => Rabs (total n (fun i => u i * column i k))) <=
  total n (fun i => Rabs (u i)) * bound.
Proof.
  intros columns.
  apply Rle_trans with (total p (fun k => total n (fun i => Rabs (u i) * Rabs (column i k)))).
  - apply total_le. intros k _. apply total_abs_le. intros. rewrite Rabs_mult. lra.
  - rewrite total_swap, <- total_scale_r. apply total_le. intros i inside.
    rewrite total_scale. apply Rmult_le_compat_l; auto using Rabs_pos.
Qed.

Section Newton.

Variables (n p : nat) (F : (nat -> R) -> nat -> R) (z radius : nat -> R).
Variables (J : nat -> nat -> R) (slack rho : R).

Definition in_box (y : nat -> R) : Prop := forall q, (q < p)%nat -> Rabs (y q - z q) <= radius q.

(** Between any two points of the box, F has a matrix of slopes that is near J. *)
Definition slopes_near : Prop :=
  forall y y', in_box y -> in_box y' ->
  exists J' : nat -> nat -> R,
    (forall q, (q < p)%nat -> total n (fun k => Rabs (J q k - J' q k)) <= slack) /\
    (forall k, (k < n)%nat -> F y k - F y' k = total p (fun q => (y q - y' q) * J' q k)).

(** What is checked of column [i] of A. *)
Definition good_column (i : nat) (column : nat -> R) : Prop :=
  defect p n J i column + total p (fun q => Rabs (column q)) * slack <= / 2 /\
  forall q, (q < p)%nat -> Rabs (column q) * rho <= radius q.

(** Any positive multiple of a good column will do. Its [image] under J, here times [unit], tells
    what to divide it by. *)
Lemma good_column_from_multiple unit i (a image : nat -> R) :
  0 < unit -> 0 <= slack -> (i < n)%nat ->
  (forall k, (k < n)%nat -> image k = unit * total p (fun q => a q * J q k)) ->
  2 * (total n (fun k => Rabs (image k)) - image i + total p (fun q => Rabs (a q)) * (unit * slack))
    < image i ->
  (forall q, (q < p)%nat -> unit * rho * Rabs (a q) <= image i * radius q) ->
  exists column, good_column i column.
Proof.
  intros unit_positive slack_nonneg inside image_is dominant room.
  assert (positive : 0 < image i).
  { pose proof (term_le_total n (fun k => Rabs (image k)) i (fun _ _ => Rabs_pos _) inside).
    pose proof (total_nonneg p (fun q => Rabs (a q)) (fun _ _ => Rabs_pos _)).
    pose proof (Rle_abs (image i)). assert (0 <= unit * slack) by nra. cbn beta in *. nra. }
  set (scale := / image i). assert (0 < scale) by now apply Rinv_0_lt_compat.
  assert (inverse : scale * image i = 1) by (apply Rinv_l; lra).
  assert (moduli : forall q, Rabs (scale * unit * a q) = scale * unit * Rabs (a q)).
  { intros q. rewrite Rabs_mult, (Rabs_pos_eq (scale * unit)); nra. }
  exists (fun q => scale * unit * a q). split.
  - rewrite (total_ext p _ _ (fun q _ => moduli q)), total_scale. unfold defect.
    rewrite (total_ext n _ (fun k => scale * Rabs (image k) - kronecker i k * 1)).
    { rewrite total_minus, total_scale, total_kronecker by trivial. nra. }
    intros k ?. replace (total p _) with (scale * image k)
      by (rewrite image_is, <- !total_scale by trivial; apply total_ext; intros; ring).
    unfold kronecker. destruct (Nat.eqb_spec i k) as [<-|]; split_Rabs; nra.
  - intros q within%room. rewrite moduli, <- (Rmult_1_l (radius q)), <- inverse. nra.
Qed.

Hypothesis slopes : slopes_near.
Hypothesis radius_nonneg : forall q, (q < p)%nat -> 0 <= radius q.
Hypothesis rho_positive : 0 < rho.
Hypothesis residual : forall y, (forall q, y q = z q) -> total n (fun k => Rabs (F y k)) <= rho / 2.

Section Columns.

Variable A : nat -> nat -> R.
Hypothesis good : forall i, (i < n)%nat -> good_column i (A i).

Let moved (u : nat -> R) (q : nat) : R := z q + total n (fun i => u i * A i q).
Let T (u : nat -> R) (k : nat) : R := u k - F (moved u) k.

(** The ball goes into the box. *)
Lemma moved_in_box u : distance n u origin <= rho -> in_box (moved u).
Proof.
  intros in_ball q inside. unfold moved. rewrite Rplus_comm. unfold Rminus.
  rewrite Rplus_assoc, Rplus_opp_r, Rplus_0_r.
  apply Rle_trans with (distance n u origin * (radius q / rho)).
  - unfold distance, origin. rewrite <- total_scale_r. apply total_abs_le. intros i ?.
    rewrite Rminus_0_r, Rabs_mult. apply Rmult_le_compat_l; [apply Rabs_pos|].
    apply Rmult_le_reg_r with rho; trivial. field_simplify; [now apply good|lra].
  - apply Rle_trans with (rho * (radius q / rho)); [|right; field; lra].
    apply Rmult_le_compat_r; trivial. apply Rle_mult_inv_pos; auto.
Qed.

(** The map halves distances in the ball. *)
Lemma newton_contracts u v :
  distance n u origin <= rho -> distance n v origin <= rho ->
  distance n (T u) (T v) <= distance n u v / 2.
Proof.
  intros u_inside%moved_in_box v_inside%moved_in_box.
  destruct (slopes _ _ u_inside v_inside) as (J' & near & difference).
  eapply Rle_trans; [|apply (columns_bound_product n n
                               (fun i k => total p (fun q => A i q * J' q k) - kronecker i k))].
  - right. apply total_ext. intros k inside. rewrite <- Rabs_Ropp. f_equal.
    transitivity (F (moved u) k - F (moved v) k - (u k - v k)); [unfold T; ring|].
    rewrite (difference k inside), <- (total_kronecker n k (fun i => u i - v i) inside).
    rewrite (total_ext p _ (fun q => total n (fun i => (u i - v i) * A i q) * J' q k)).
    + rewrite <- total_assoc, <- total_minus. apply total_ext. intros i _.
      rewrite kronecker_sym. ring.
    + intros q _. f_equal. unfold moved.
      rewrite (total_ext n (fun i => (u i - v i) * _) (fun i => u i * A i q - v i * A i q))
        by (intros; ring).
      rewrite total_minus. ring.
  - intros i inside. eapply Rle_trans; [apply (defect_perturbed p n J J' _ i (A i) near)|].
    rewrite total_scale_r. now apply good.
Qed.

(** Its fixed point gives a zero. *)
Lemma zero_from_matrix : exists y, in_box y /\ forall k, (k < n)%nat -> F y k = 0.
Proof.
  destruct (fixed_point n T rho) as (u & in_ball & fixed); [|exact newton_contracts|].
  - eapply Rle_trans; [|apply (residual (moved origin))].
    + right. apply total_ext. intros k _. unfold T, origin at 1 3.
      now rewrite Rminus_0_r, Rminus_0_l, Rabs_Ropp.
    + intros q. unfold moved, origin. rewrite total_zero; intros; ring.
  - exists (moved u). split; [now apply moved_in_box|].
    intros k inside. specialize (fixed k inside). unfold T in fixed. lra.
Qed.

End Columns.

(** If there is a good column for each equation, then F has a zero in the box. *)
Theorem zero_from_columns :
  (forall i, (i < n)%nat -> exists column, good_column i column) ->
  exists y, in_box y /\ forall k, (k < n)%nat -> F y k = 0.
Proof. intros [A good]%(finite_choice origin). exact (zero_from_matrix A good). Qed.

End Newton.
