(** Square linear systems, and what an approximate inverse says of their solutions.

    Matrices and vectors are functions of their indices. Each row of the approximate inverse is
    judged alone, so the rows can be checked in any order and by different processes. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Sums.
Local Open Scope R_scope.

(** M x = y, where M has [n] rows and [p] columns. *)
Definition solves (n p : nat) (M : nat -> nat -> R) (x y : nat -> R) : Prop :=
  forall k, (k < n)%nat -> total p (fun j => M k j * x j) = y k.

Definition nonsingular (n : nat) (M : nat -> nat -> R) : Prop :=
  forall x, solves n n M x (fun _ => 0) -> forall j, (j < n)%nat -> x j = 0.

(** * A nonsingular system has a solution *)

(** Finitely many numbers are all 0, or one is not. *)
Lemma all_zero_or_pivot n (f : nat -> R) :
  (forall k, (k < n)%nat -> f k = 0) \/ exists k, (k < n)%nat /\ f k <> 0.
Proof.
  induction n as [|n [zero|(k & inside & pivot)]].
  - left. lia.
  - destruct (Req_dec (f n) 0); [left|right; now exists n; auto].
    intros k ?. destruct (Nat.eq_dec k n) as [->|]; trivial. apply zero. lia.
  - right. exists k. auto.
Qed.

(** With more unknowns than equations there is a solution other than 0, by elimination. *)
Lemma underdetermined_solution n M :
  exists x, solves n (S n) M x (fun _ => 0) /\ exists j, (j <= n)%nat /\ x j <> 0.
Proof.
  revert M. induction n as [|n IH]; intros M.
  { exists (fun _ => 1). split; [now intros k ?|]. exists 0%nat. split; [lia|lra]. }
  destruct (all_zero_or_pivot (S n) (fun k => M k 0%nat)) as [zero|(p & inside & pivot)].
  - exists (kronecker 0). split; [|exists 0%nat; split; [lia|cbn; lra]].
    intros k ?. rewrite total_shift, zero, total_zero; trivial; [ring|]. intros. cbn. ring.
  - (* Row p eliminates the first unknown, and the last row takes its place. *)
    set (reduced := fun k j => M k (S j) - M k 0%nat / M p 0%nat * M p (S j)).
    destruct (IH (fun k => reduced (if Nat.eqb k p then n else k))) as (x & solved & j & ? & ?).
    set (first := - total (S n) (fun j => M p (S j) * x j) / M p 0%nat).
    exists (fun j => match j with O => first | S j' => x j' end).
    split; [|exists (S j); split; [lia|trivial]]. intros k ?.
    transitivity (total (S n) (fun j => reduced k j * x j)).
    { rewrite (total_ext (S n) _
                 (fun j => M k (S j) * x j - M k 0%nat / M p 0%nat * (M p (S j) * x j)))
        by (intros; unfold reduced; ring).
      rewrite total_shift, total_minus, total_scale. unfold first. now field. }
    destruct (Nat.eq_dec k p) as [->|other]; [|destruct (Nat.eq_dec k n) as [->|]].
    + apply total_zero. intros. unfold reduced. now field.
    + specialize (solved p ltac:(lia)). cbn beta in solved. now rewrite Nat.eqb_refl in solved.
    + specialize (solved k ltac:(lia)). cbn beta in solved.
      now rewrite (proj2 (Nat.eqb_neq k p) other) in solved.
Qed.

(** Taking the right side as one more column solves a nonsingular system. *)
Theorem nonsingular_solvable n M y : nonsingular n M -> exists x, solves n n M x y.
Proof.
  intros injective.
  destruct (underdetermined_solution n (fun k j => match j with O => y k | S j' => M k j' end))
    as (x & solved & j & ? & nonzero).
  assert (rows : solves n n M (fun j => x (S j)) (fun k => - y k * x 0%nat)).
  { intros k inside. specialize (solved k inside). rewrite total_shift in solved. lra. }
  assert (x 0%nat <> 0).
  { intros zero. destruct j as [|j]; [easy|]. apply nonzero, (injective (fun j => x (S j))); [|lia].
    intros k inside. rewrite (rows k inside), zero. ring. }
  exists (fun j => x (S j) * - / x 0%nat). intros k inside.
  rewrite (total_ext n _ (fun j => M k j * x (S j) * - / x 0%nat)) by (intros; ring).
  rewrite total_scale_r, (rows k inside). now field.
Qed.

(** So the rows of a nonsingular matrix are independent too. *)
Corollary nonsingular_rows n M a :
  nonsingular n M -> (forall j, (j < n)%nat -> total n (fun k => a k * M k j) = 0) ->
  forall k, (k < n)%nat -> a k = 0.
Proof.
  intros injective vanishes k inside.
  destruct (nonsingular_solvable n M (kronecker k) injective) as [x solved].
  rewrite <- (total_kronecker n k a inside).
  rewrite (total_ext n _ (fun i => a i * total n (fun j => M i j * x j)))
    by (intros i ?; rewrite solved; trivial; ring).
  rewrite total_assoc. apply total_zero. intros j ?. rewrite vanishes; trivial. ring.
Qed.

(** No two columns of a nonsingular matrix are equal. *)
Lemma nonsingular_columns n M i j :
  nonsingular n M -> (i < j < n)%nat -> ~ (forall k, M k i = M k j).
Proof.
  intros injective range same.
  enough (zero : kronecker i i - kronecker j i = 0)
    by (rewrite kronecker_same, kronecker_other in zero by lia; lra).
  apply (injective (fun p => kronecker i p - kronecker j p)); [|lia]. intros k _.
  rewrite (total_ext n _ (fun p => kronecker i p * M k p - kronecker j p * M k p))
    by (intros; ring).
  rewrite total_minus, !total_kronecker, same by lia. ring.
Qed.

(** * Rows of an approximate inverse *)

(** The 1-norm of [row] times M, less row [i] of the identity. M has [n] rows and [p] columns. *)
Definition defect (n p : nat) (M : nat -> nat -> R) (i : nat) (row : nat -> R) : R :=
  total p (fun j => Rabs (total n (fun k => row k * M k j) - kronecker i j)).

(** The defect changes little if each row of the matrix does. *)
Lemma defect_perturbed n p M M' slack i row :
  (forall k, (k < n)%nat -> total p (fun j => Rabs (M k j - M' k j)) <= slack k) ->
  defect n p M' i row <= defect n p M i row + total n (fun k => Rabs (row k) * slack k).
Proof.
  intros close.
  apply Rle_trans with
    (defect n p M i row
     + total n (fun k => total p (fun j => Rabs (row k) * Rabs (M k j - M' k j)))).
  - unfold defect. rewrite total_swap, <- total_plus. apply total_le. intros j _.
    assert (change : Rabs (total n (fun k => row k * M' k j) - total n (fun k => row k * M k j))
                     <= total n (fun k => Rabs (row k) * Rabs (M k j - M' k j))).
    { rewrite <- total_minus. apply total_abs_le. intros k _.
      rewrite <- Rmult_minus_distr_l, Rabs_mult, Rabs_minus_sym. lra. }
    revert change. split_Rabs; lra.
  - apply Rplus_le_compat_l, total_le. intros k inside. rewrite total_scale.
    apply Rmult_le_compat_l; auto using Rabs_pos.
Qed.

(** So does the product of the row with a vector. *)
Lemma product_perturbed n y y' slack row :
  (forall k, (k < n)%nat -> Rabs (y k - y' k) <= slack k) ->
  Rabs (total n (fun k => row k * y' k)) <=
  Rabs (total n (fun k => row k * y k)) + total n (fun k => Rabs (row k) * slack k).
Proof.
  intros close.
  assert (change : Rabs (total n (fun k => row k * y k) - total n (fun k => row k * y' k))
                   <= total n (fun k => Rabs (row k) * slack k)).
  { rewrite <- total_minus. apply total_abs_le. intros k inside.
    rewrite <- Rmult_minus_distr_l, Rabs_mult. apply Rmult_le_compat_l; auto using Rabs_pos. }
  revert change. split_Rabs; lra.
Qed.

(** Row [i] bounds a solution whose largest entry is entry [i]. *)
Lemma largest_entry_bound n M x y i row :
  solves n n M x y -> (i < n)%nat -> (forall j, (j < n)%nat -> Rabs (x j) <= Rabs (x i)) ->
  Rabs (x i) * (1 - defect n n M i row) <= Rabs (total n (fun k => row k * y k)).
Proof.
  intros solved inside largest.
  enough (bound : Rabs (total n (fun k => row k * y k) - x i) <= defect n n M i row * Rabs (x i))
    by (revert bound; split_Rabs; lra).
  rewrite (total_ext n _ (fun k => row k * total n (fun j => M k j * x j)))
    by (intros; now rewrite solved).
  rewrite <- (total_kronecker n i x inside) at 1.
  unfold defect. rewrite total_assoc, <- total_minus, <- total_scale_r.
  apply total_abs_le. intros j ?. rewrite <- Rmult_minus_distr_r, Rabs_mult.
  apply Rmult_le_compat_l; auto using Rabs_pos.
Qed.

(** Every row of some approximate inverse has a defect below 1, and is small on [y]. *)
Definition inverts (n : nat) (M : nat -> nat -> R) (y : nat -> R) (eps : R) : Prop :=
  forall i, (i < n)%nat -> exists row,
    defect n n M i row < 1 /\
    Rabs (total n (fun k => row k * y k)) <= eps * (1 - defect n n M i row).

(** Then no solution of M x = y has an entry above [eps]. *)
Lemma inverts_bounds_solution n M x y eps :
  inverts n M y eps -> solves n n M x y -> forall j, (j < n)%nat -> Rabs (x j) <= eps.
Proof.
  intros rows solved j inside.
  destruct (largest_exists n (fun j => Rabs (x j))) as (i & ? & largest); [lia|].
  destruct (rows i) as (row & contracts & small); trivial.
  pose proof (largest_entry_bound n M x y i row solved ltac:(trivial) largest).
  specialize (largest j inside). cbn beta in largest. nra.
Qed.

(** And M is nonsingular. *)
Lemma inverts_nonsingular n M y eps : inverts n M y eps -> nonsingular n M.
Proof.
  intros rows x solved j inside.
  enough (bound : Rabs (x j) <= 0) by (revert bound; split_Rabs; lra).
  apply (inverts_bounds_solution n M x (fun _ => 0)); trivial.
  intros i ?. destruct (rows i) as (row & contracts & _); trivial. exists row. split; trivial.
  rewrite total_zero, Rabs_R0; [lra|]. intros. ring.
Qed.
