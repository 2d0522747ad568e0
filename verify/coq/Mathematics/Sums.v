(** Finite sums of real numbers: the rules for [total], and two facts on finite families. *)

From Coq Require Import Reals List Lia Lra.
From Capcover Require Import Claim.
Local Open Scope R_scope.

(** * Unfolding a sum *)

(** The empty sum is 0. *)
Lemma total_0 f : total 0 f = 0.
Proof. reflexivity. Qed.

(** The first term can be split off. *)
Lemma total_shift n f : total (S n) f = f 0%nat + total n (fun i => f (S i)).
Proof. unfold total. cbn. now rewrite <- seq_shift, map_map. Qed.

(** The last term can be split off. *)
Lemma total_S n f : total (S n) f = total n f + f n.
Proof.
  revert f. induction n as [|n IH]; intros f.
  - cbn. ring.
  - rewrite total_shift, IH, total_shift. ring.
Qed.

(** A sum can be cut in two. *)
Lemma total_split n p f : total (n + p) f = total n f + total p (fun i => f (n + i)%nat).
Proof.
  induction p as [|p IH].
  - rewrite Nat.add_0_r, total_0. ring.
  - rewrite Nat.add_succ_r, !total_S, IH. ring.
Qed.

(** * Comparing sums *)

(** Sums of equal terms are equal. *)
Lemma total_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> total n f = total n g.
Proof.
  induction n as [|n IH]; intros same; [reflexivity|].
  rewrite !total_S, IH, same; auto.
Qed.

(** Larger terms have a larger sum. *)
Lemma total_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> total n f <= total n g.
Proof.
  induction n as [|n IH]; intros below; [apply Rle_refl|].
  rewrite !total_S. apply Rplus_le_compat; auto.
Qed.

(** A sum of [n] equal terms. *)
Lemma total_const n a : total n (fun _ => a) = INR n * a.
Proof.
  induction n as [|n IH]; [cbn; ring|]. rewrite total_S, IH, S_INR. ring.
Qed.

(** A sum of zeros is 0. *)
Lemma total_zero n f : (forall i, (i < n)%nat -> f i = 0) -> total n f = 0.
Proof. intros zero. rewrite (total_ext _ _ _ zero), total_const. ring. Qed.

(** A sum of [n] terms, each at most [a]. *)
Lemma total_le_const n f a : (forall i, (i < n)%nat -> f i <= a) -> total n f <= INR n * a.
Proof. rewrite <- total_const. apply total_le. Qed.

(** A sum of terms that are not negative is not negative. *)
Lemma total_nonneg n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= total n f.
Proof. intros signs. rewrite <- (total_zero n (fun _ => 0)) by auto. now apply total_le. Qed.

(** Such a sum is at least each of its terms. *)
Lemma term_le_total n f i :
  (forall j, (j < n)%nat -> 0 <= f j) -> (i < n)%nat -> f i <= total n f.
Proof.
  induction n as [|n IH]; intros signs inside; [lia|].
  rewrite total_S. destruct (Nat.eq_dec i n) as [->|earlier].
  - enough (0 <= total n f) by lra. apply total_nonneg. auto.
  - assert (0 <= f n) by auto. enough (f i <= total n f) by lra. apply IH; [auto|lia].
Qed.

(** The triangle inequality. *)
Lemma total_abs n f : Rabs (total n f) <= total n (fun i => Rabs (f i)).
Proof.
  induction n as [|n IH].
  - rewrite !total_0, Rabs_R0. lra.
  - rewrite !total_S. pose proof (Rabs_triang (total n f) (f n)). lra.
Qed.

(** The triangle inequality, with a bound for each term. *)
Lemma total_abs_le n f g :
  (forall i, (i < n)%nat -> Rabs (f i) <= g i) -> Rabs (total n f) <= total n g.
Proof. intros bound. eapply Rle_trans; [apply total_abs|now apply total_le]. Qed.

(** * Linearity *)

(** Sums add term by term. *)
Lemma total_plus n f g : total n (fun i => f i + g i) = total n f + total n g.
Proof. induction n as [|n IH]; [cbn; ring|]. rewrite !total_S, IH. ring. Qed.

(** Sums subtract term by term. *)
Lemma total_minus n f g : total n (fun i => f i - g i) = total n f - total n g.
Proof. induction n as [|n IH]; [cbn; ring|]. rewrite !total_S, IH. ring. Qed.

(** A common factor on the left comes out of a sum. *)
Lemma total_scale n a f : total n (fun i => a * f i) = a * total n f.
Proof. induction n as [|n IH]; [cbn; ring|]. rewrite !total_S, IH. ring. Qed.

(** So does one on the right. *)
Lemma total_scale_r n a f : total n (fun i => f i * a) = total n f * a.
Proof. induction n as [|n IH]; [cbn; ring|]. rewrite !total_S, IH. ring. Qed.

(** Two sums can be exchanged. *)
Lemma total_swap n p (f : nat -> nat -> R) :
  total n (fun i => total p (fun j => f i j)) = total p (fun j => total n (fun i => f i j)).
Proof.
  induction n as [|n IH].
  - symmetry. now apply total_zero.
  - rewrite total_S, IH, <- total_plus. apply total_ext. intros j _. now rewrite total_S.
Qed.

(** A row times a matrix times a column can be bracketed either way. *)
Lemma total_assoc n p a (M : nat -> nat -> R) x :
  total n (fun k => a k * total p (fun j => M k j * x j)) =
  total p (fun j => total n (fun k => a k * M k j) * x j).
Proof.
  rewrite (total_ext n _ (fun k => total p (fun j => a k * (M k j * x j))))
    by (intros; now rewrite total_scale).
  rewrite total_swap. apply total_ext. intros j _.
  rewrite <- total_scale_r. apply total_ext. intros. ring.
Qed.

(** * The identity matrix *)

Definition kronecker (i j : nat) : R := if Nat.eqb i j then 1 else 0.

(** Its diagonal entries are 1. *)
Lemma kronecker_same i : kronecker i i = 1.
Proof. unfold kronecker. now rewrite Nat.eqb_refl. Qed.

(** Its other entries are 0. *)
Lemma kronecker_other i j : i <> j -> kronecker i j = 0.
Proof. unfold kronecker. now destruct (Nat.eqb_spec i j). Qed.

(** It is symmetric. *)
Lemma kronecker_sym i j : kronecker i j = kronecker j i.
Proof. unfold kronecker. now rewrite Nat.eqb_sym. Qed.

(** Its row [i] picks out term [i]. *)
Lemma total_kronecker n i f : (i < n)%nat -> total n (fun j => kronecker i j * f j) = f i.
Proof.
  induction n as [|n IH]; intros inside; [lia|].
  rewrite total_S. destruct (Nat.eq_dec i n) as [->|earlier].
  - rewrite kronecker_same, total_zero; [ring|]. intros j ?. rewrite kronecker_other by lia. ring.
  - rewrite IH, kronecker_other by lia. ring.
Qed.

(** * Finite families *)

(** Among finitely many numbers one is the largest. *)
Lemma largest_exists n (f : nat -> R) :
  (0 < n)%nat -> exists i, (i < n)%nat /\ forall j, (j < n)%nat -> f j <= f i.
Proof.
  induction 1 as [|n _ (i & inside & largest)].
  - exists 0%nat. split; [lia|]. intros j ?. replace j with 0%nat by lia. lra.
  - destruct (Rle_dec (f n) (f i)); [exists i|exists n]; (split; [lia|]); intros j ?;
      (destruct (Nat.eq_dec j n) as [->|]; [lra|]); specialize (largest j ltac:(lia)); lra.
Qed.

(** Finitely many choices need no axiom of choice. *)
Lemma finite_choice {A} (default : A) n (P : nat -> A -> Prop) :
  (forall i, (i < n)%nat -> exists a, P i a) -> exists f, forall i, (i < n)%nat -> P i (f i).
Proof.
  induction n as [|n IH]; intros each.
  - exists (fun _ => default). lia.
  - destruct IH as [f earlier]; [auto|]. destruct (each n) as [a last]; [lia|].
    exists (fun i => if Nat.eqb i n then a else f i). intros i ?.
    destruct (Nat.eqb_spec i n) as [->|]; [exact last|apply earlier; lia].
Qed.
