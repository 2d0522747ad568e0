(** That small designs exist for a whole range of degrees. No table is needed for that.

<<
      Lemma up_to_0 : small_designs_exist 1 0. Proof. apply empty_range. Qed.
      Lemma up_to_1 : small_designs_exist 1 1.
      Proof.
        apply (one_more_degree _ _ _ _ up_to_0 solution_1). vm_cast_no_check (eq_refl true).
      Qed.
>> *)

From Coq Require Import Reals ZArith PeanoNat QArith Qreals List Bool Lia Lra.
From Capcover Require Import Claim Symmetry.Angles Tables.Related Tables.Claims.
From Capcover Require Export Tables.TableChecker.

(** Some t-design has at most 1.1 (t + 1)^2 / 2 points. *)
Definition small_design_exists (t : nat) : Prop :=
  exists n, (20 * n <= 11 * (t + 1) ^ 2)%nat /\ design_exists t n.

Definition small_designs_exist (first last : nat) : Prop :=
  forall t, (first <= t <= last)%nat -> small_design_exists t.

(** Whether a hint that is solved for [degree] has equal weights, and few enough points for [t]. *)
Definition small_design_checker (t degree : nat) (h : hint) : bool :=
  (t <=? degree)%nat && are_balanced 0 (weight_balls h)
  && (20 * Z.of_nat (length (weight_balls h)) <=? 11 * (Z.of_nat t + 1) * (Z.of_nat t + 1))%Z.

(** Then it gives a small design. *)
Theorem small_design_checker_is_sound t degree h :
  solved degree h -> small_design_checker t degree h = true -> small_design_exists t.
Proof.
  intros (l & _ & rule & exact & differ & sphere & _ & unit & positive & weights).
  intros [[order%Nat.leb_le even]%andb_prop few%Z.leb_le]%andb_prop. exists (length rule). split.
  - rewrite (related_length _ _ _ weights), map_length in few. unfold node. cbn [Nat.pow]. lia.
  - apply design_exists_from_rule; [now apply (is_rule_lower t degree)|].
    replace 0%R with (Q2R 0) by (unfold Q2R; cbn; lra). revert even.
    apply (are_balanced_sound unit); trivial.
    revert weights. generalize (weight_balls h). clear.
    induction rule; intros ? weights; inversion weights; auto.
Qed.

(** A range that ends before it begins asks for nothing. *)
Lemma empty_range last : small_designs_exist (S last) last.
Proof. intros t ?. lia. Qed.

(** A further design makes a range longer. *)
Lemma one_more_degree first last degree h :
  small_designs_exist first last -> solved degree h ->
  small_design_checker (S last) degree h = true ->
  small_designs_exist first (S last).
Proof.
  intros earlier solution small t ?.
  destruct (Nat.eq_dec t (S last)) as [->|];
    [eauto using small_design_checker_is_sound|apply earlier; lia].
Qed.
