(** A user's file, which builds on a result and on the library's theorems. *)

From Coq Require Import Reals QArith Qreals List.
From Capcover Require Import Claim Mathematics.ExactDesign Checker.Checker.
From Capcover Require Import Existence.ExistenceChecker.
From Capcover Require Result.

Theorem four_points : design_exists 1 4.
Proof. exact (design_exists_in_rectangles _ _ Result.existence). Qed.

Theorem any_choice x : chosen_from Result.rectangles x -> design 1 (Q2R Result.epsilon) 4 x.
Proof. intros chosen. now apply (proj2 Result.claim). Qed.

Theorem by_the_checkers t eps boxes rows_for hint :
  checker t eps boxes rows_for = true -> existence_checker t boxes hint = true ->
  every_choice_is_a_rule t eps boxes /\ some_choice_is_a_design t boxes /\
  design_exists t ((t + 1) ^ 2).
Proof.
  intros first second. split; [| split].
  - exact (checker_is_sound _ _ _ _ first).
  - exact (both_checkers_are_sound _ _ _ _ _ first second).
  - exact (both_checkers_give_a_design _ _ _ _ _ first second).
Qed.
