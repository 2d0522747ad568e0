(** Sums of real numbers over a list of indices of any type. *)

From Coq Require Import Reals PeanoNat List Permutation Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Polynomials.
Local Open Scope R_scope.

Fixpoint sum_over {A} (l : list A) (f : A -> R) : R :=
  match l with nil => 0 | a :: rest => f a + sum_over rest f end.

Section Sums.

Context {A : Type}.
Implicit Types (l : list A) (f g : A -> R).

(** Sums of equal terms are equal. *)
Lemma sum_over_ext l f g : (forall a, In a l -> f a = g a) -> sum_over l f = sum_over l g.
Proof. induction l; cbn; intros; f_equal; auto. Qed.

(** A sum of equal terms. *)
Lemma sum_over_const l c : sum_over l (fun _ => c) = INR (length l) * c.
Proof. induction l as [|a l IH]; cbn [sum_over length]; [cbn|rewrite IH, S_INR]; ring. Qed.

(** A sum of zeros is 0. *)
Lemma sum_over_zero l f : (forall a, In a l -> f a = 0) -> sum_over l f = 0.
Proof. intros ->%sum_over_ext. rewrite sum_over_const. ring. Qed.

(** Sums are linear. *)
Lemma sum_over_combination l b c f g h :
  (forall a, In a l -> h a = b * f a + c * g a) ->
  sum_over l h = b * sum_over l f + c * sum_over l g.
Proof. intros ->%sum_over_ext. induction l; cbn; lra. Qed.

(** In particular a factor comes out. *)
Lemma sum_over_scale l c f : sum_over l (fun a => c * f a) = c * sum_over l f.
Proof. induction l; cbn; lra. Qed.

(** The order of the terms does not matter. *)
Lemma sum_over_permutation l l' f : Permutation l l' -> sum_over l f = sum_over l' f.
Proof. induction 1; cbn; lra. Qed.

(** A sum over two lists. *)
Lemma sum_over_app l l' f : sum_over (l ++ l') f = sum_over l f + sum_over l' f.
Proof. induction l; cbn; lra. Qed.

(** A sum of polynomials is one, *)
Lemma sum_is_polynomial t l c (f : A -> vector -> R) :
  (forall a, In a l -> is_polynomial t (f a)) ->
  is_polynomial t (fun v => sum_over l (fun a => c a * f a v)).
Proof.
  induction l as [|a l IH]; cbn; intros each; [apply constant_is_polynomial|].
  eapply (span_combination _ (c a) 1); [apply (each a); auto|apply IH; auto|]. intros v _. ring.
Qed.

(** and comes out of a linear functional. *)
Lemma linear_sum t E l c (f : A -> vector -> R) :
  is_linear t E -> (forall a, In a l -> is_polynomial t (f a)) ->
  E (fun v => sum_over l (fun a => c a * f a v)) = sum_over l (fun a => c a * E (f a)).
Proof.
  intros linear. induction l as [|a l IH]; cbn; intros each; [now apply (linear_zero t)|].
  rewrite <- IH by auto. rewrite <- (Rmult_1_l (E (fun v => sum_over _ _))).
  apply linear; auto using sum_is_polynomial. intros v _. ring.
Qed.

End Sums.

(** A sum over a mapped list, *)
Lemma sum_over_map {A B} (u : A -> B) l f : sum_over (map u l) f = sum_over l (fun a => f (u a)).
Proof. induction l; cbn; lra. Qed.

(** and over a list of blocks. *)
Lemma sum_over_blocks {A} (block : nat -> list A) n f :
  sum_over (flat_map block (seq 0 n)) f = total n (fun i => sum_over (block i) f).
Proof. unfold total. induction (seq 0 n); cbn; rewrite ?sum_over_app; lra. Qed.

(** Two sums can be exchanged. *)
Lemma sum_over_swap {A B} (l : list A) (l' : list B) f :
  sum_over l (fun a => sum_over l' (f a)) = sum_over l' (fun b => sum_over l (fun a => f a b)).
Proof.
  induction l as [|a l IH]; cbn; [symmetry; now apply sum_over_zero|]. rewrite IH. clear IH.
  induction l'; cbn; lra.
Qed.

(** A sum in which only one term can differ from 0. *)
Lemma total_single n i f :
  (i < n)%nat -> (forall j, (j < n)%nat -> j <> i -> f j = 0) -> total n f = f i.
Proof.
  intros inside others. rewrite <- (total_kronecker n i f inside). apply total_ext. intros j ?.
  unfold kronecker. destruct (Nat.eqb_spec i j); [|rewrite others by auto]; ring.
Qed.
