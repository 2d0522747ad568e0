(** The checker of tables, and the theorems that say what its answers mean.

    Nearly all the work goes into the equations, and shows that an exact rule lies beside the one of
    the hint. That is [solved]. Each claim about a table follows from it by a short check:

<<
      Definition hint := read_words [...].
      Lemma solution : solved t hint.
      Proof.
        apply (equations_checker_is_sound _ _ approx_columns). vm_cast_no_check (eq_refl true).
      Qed.
      Theorem claim : design_near t epsilon distance table.
      Proof. apply (design_checker_is_sound _ _ _ _ _ solution). vm_cast_no_check (eq_refl true). Qed.
      Theorem weights_claim : rule_near t distance change (4 * PI) table weights.
      Proof.
        apply (rule_checker_is_sound _ _ _ Four_pi _ _ _ solution). vm_cast_no_check (eq_refl true).
      Qed.
>>

    Where [approx_columns] does not serve, [fun _ => columns] gives them as a list. Each checker is
    [accepted] of an examination, which says why it refuses. *)

From Coq Require Import Reals QArith Lia List.
From Capcover Require Import Claim TableClaim Checker.Outcome.
From Capcover Require Export Tables.Layout Tables.Inverse Tables.Jacobian Tables.Nearness.
Import ListNotations.

Definition solved (t : nat) (h : hint) : Prop := exists l, lay_out t h = inr l /\ has_rule t h l.

Definition accepted (objection : option refusal) : bool := if objection then false else true.

(** What is wrong with the columns, from the outcomes of their blocks. *)
Definition blocks_objection (t : nat) (h : hint) (blocks : list block) : option refusal :=
  match gather 0 (equation_count t h) blocks with Failed why => Some (Bad_column why) | Reached _ => None end.

Definition with_layout (t : nat) (h : hint) (examine : layout -> option refusal) : option refusal :=
  match lay_out t h with inl why => Some why | inr l => examine l end.

Definition examine_equations (t : nat) (h : hint) (columns_for : linear_system -> list column) :=
  with_layout t h (fun l =>
    match linearise t h l with
    | Some s => blocks_objection t h [check_columns s 0 (columns_for s)]
    | None => Some Entries_too_large
    end).

Definition examine_design t eps distance table h := with_layout t h (design_objection eps distance table h).

Definition examine_rule t distance change mass table weights h :=
  with_layout t h (rule_objection distance change mass table weights h).

Definition equations_checker t h columns_for : bool := accepted (examine_equations t h columns_for).

Definition design_checker t eps distance table h : bool := accepted (examine_design t eps distance table h).

Definition rule_checker t distance change mass table weights h : bool :=
  accepted (examine_rule t distance change mass table weights h).
