(** The second checker, and the theorem that says what it means if both checkers answer [true].

    It takes a hint, of which nothing is assumed. With n = (t + 1)^2 rectangles that is:
    - a start: n pairs (theta, phi) in the rectangles, very near a design;
    - n - 1 lists of 2 n words, first for the colatitudes and then for the longitudes. List i is
      about a positive multiple of column i of a right inverse of the matrix whose rows are
      [gradients_of t start]. Its 1-norm is below 2^33, and it is 0 for intervals of width zero.

    Newton.v computes a hint within Coq. So with the first theorem, [claim], the proof is

<<
      apply (existence_checker_is_sound _ _ _ (approx_existence_hint t rectangles) claim).
      vm_cast_no_check (eq_refl true).
>>

    The extracted program takes the lists from a file, and finds the start from them by itself. With
    S for what `check jacobian` writes, with zeros for the intervals of width zero, the rows of
    (S S^T)^-1 S serve. *)

From Coq Require Import PeanoNat QArith Lia List Sint63.
From Capcover Require Import Claim Mathematics.ExactDesign Checker.Outcome Checker.Checker.
From Capcover Require Import Existence.Room Existence.Columns.
Import ListNotations.

(** What is wrong with the input or with the start, as far as can be seen without any work. *)
Definition start_objection (t : nat) (boxes : list rectangle) (start : list (Q * Q)) :=
  match objection t boxes with
  | Some why => Some why
  | None => if starts_inside boxes start then None else Some Start_outside
  end.

(** The outcome of the whole check, from the outcomes of its blocks. *)
Definition existence_conclusion (t : nat) (boxes : list rectangle) (start : list (Q * Q))
    (blocks : list block) : outcome :=
  match start_objection t boxes start with
  | Some why => Failed why
  | None => gather 0 (dimension t - 1) blocks
  end.

Definition existence_hint : Type := list (Q * Q) * list (list int).

Definition examine_existence (t : nat) (boxes : list rectangle) (hint : existence_hint) : outcome :=
  let (start, columns) := hint in
  match start_objection t boxes start with
  | Some why => Failed why
  | None => existence_conclusion t boxes start [check_columns (linearise t boxes start) 0 columns]
  end.

Definition succeeded (result : outcome) : bool := if result then false else true.

Definition existence_checker (t : nat) (boxes : list rectangle) (hint : existence_hint) : bool :=
  succeeded (examine_existence t boxes hint).

(** * Soundness *)

(** The form that the extracted program relies on. It may check the columns in any blocks, each with
    a hint of its own, but all from one start. *)
Theorem existence_blocks_are_sound t eps boxes start blocks :
  every_choice_is_a_rule t eps boxes ->
  Forall (fun b => exists first columns, b = check_columns (linearise t boxes start) first columns)
         blocks ->
  succeeded (existence_conclusion t boxes start blocks) = true ->
  some_choice_is_a_design t boxes.
Proof.
  intros rules checked. unfold existence_conclusion, start_objection.
  destruct (objection t boxes) eqn:objected; [discriminate|].
  apply no_objection in objected as (low_degree & right_count & _).
  destruct (starts_inside boxes start) eqn:inside; [|discriminate].
  destruct (gather _ _ blocks) as [|bound] eqn:reached; [discriminate|]. intros _.
  apply (design_from_columns t boxes start low_degree right_count inside eps rules).
  intros i listed. set (passes := column_passes _ _ _).
  assert (sound : Forall (sound_block passes) blocks).
  { apply Forall_impl with (2 := checked). intros b (first & columns & ->).
    now apply check_columns_is_sound, linearise_is_well_shaped. }
  destruct (gather_is_sound _ _ _ _ _ sound reached i) as (x & passed & _); [lia|]. now exists x.
Qed.

(** If every choice is a rule and the second checker answers [true], some choice is a design. *)
Theorem existence_checker_is_sound t eps boxes hint :
  every_choice_is_a_rule t eps boxes -> existence_checker t boxes hint = true ->
  some_choice_is_a_design t boxes.
Proof.
  intros rules. destruct hint as [start columns]. unfold existence_checker, examine_existence.
  destruct (start_objection t boxes start); [discriminate|].
  apply (existence_blocks_are_sound t eps); trivial. repeat constructor. now eexists _, _.
Qed.

(** So [true] from both checkers proves that the rectangles hold a design, *)
Corollary both_checkers_are_sound t eps boxes rows_for hint :
  checker t eps boxes rows_for = true -> existence_checker t boxes hint = true ->
  some_choice_is_a_design t boxes.
Proof.
  intros rules%checker_is_sound. exact (existence_checker_is_sound t eps boxes hint rules).
Qed.

(** and that there is a t-design with (t + 1)^2 points. *)
Corollary both_checkers_give_a_design t eps boxes rows_for hint :
  checker t eps boxes rows_for = true -> existence_checker t boxes hint = true ->
  design_exists t ((t + 1) ^ 2).
Proof.
  intros first second. replace ((t + 1) ^ 2)%nat with (length boxes).
  - exact (design_exists_in_rectangles _ _ (both_checkers_are_sound _ _ _ _ _ first second)).
  - unfold checker, examine in first. destruct (objection t boxes) eqn:objected; [discriminate|].
    apply no_objection in objected as (_ & -> & _). now rewrite Nat.pow_2_r.
Qed.
