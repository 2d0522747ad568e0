(** Rules as lists of weighted points, and their errors.

    The weights may have any total. Only their ratios count, so constants are always exact. *)

From Coq Require Import Reals List Permutation Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.ListSums Symmetry.Count Symmetry.Chebyshev.
Local Open Scope R_scope.

(** A point and its weight. *)
Definition node : Type := vector * R.

Definition rule_error (rule : list node) : functional :=
  fun f => sum_over rule (fun n => snd n * (f (fst n) - mean f)).

Definition is_exact (t : nat) (rule : list node) : Prop :=
  forall f, is_polynomial t f -> rule_error rule f = 0.

Definition moved_by (s : matrix) (n : node) : node := (act s (fst n), snd n).

(** There is no error on constants. *)
Lemma rule_error_constant rule : rule_error rule (fun _ => 1) = 0.
Proof. apply sum_over_zero. intros. rewrite mean_constant. ring. Qed.

(** If the generators permute a rule on the sphere, its error is an invariant functional. *)
Lemma rule_error_invariant t generators rule :
  Forall on_sphere (map fst rule) ->
  (forall s, In s generators -> orthogonal s /\ Permutation (map (moved_by s) rule) rule) ->
  invariant t generators (rule_error rule).
Proof.
  rewrite Forall_map, Forall_forall. intros unit symmetric. split.
  - intros a b f g h first second sum. apply sum_over_combination. intros n listed.
    rewrite (mean_is_linear t a b f g h), (sum (fst n)) by auto. ring.
  - intros s [rigid permutes]%symmetric f inside. unfold rule_error.
    rewrite (mean_invariant t s rigid f inside). symmetry.
    now rewrite <- (sum_over_permutation _ _ _ permutes), sum_over_map.
Qed.
