(** Designs for a whole range of degrees, in a theorem that mentions no rectangles.

    Both checkers run with the hints that Coq proposes itself. So the rectangles are all the data
    that such a proof needs. *)

From Coq Require Import QArith Lia List.
(** The statement has a power of a natural number, whose notation Rocq 9 does not load by itself. *)
From Coq Require Export PeanoNat.
From Capcover Require Import Claim Checker.Checker Checker.Proposal.
From Capcover Require Import Existence.ExistenceChecker Existence.Newton.
Import ListNotations.
Local Open Scope nat_scope.

(** The first checker only has to show that the points are distinct, so any epsilon will do. *)
Definition holds_a_design (t : nat) (boxes : list rectangle) : bool :=
  checker t (999 # 1000) boxes approx_hint
  && existence_checker t boxes (approx_existence_hint t boxes).

(** [sets] has one list of rectangles for each degree, from [first] on. *)
Fixpoint all_hold_designs (first : nat) (sets : list (list rectangle)) : bool :=
  match sets with
  | [] => true
  | boxes :: rest => holds_a_design first boxes && all_hold_designs (S first) rest
  end.

(** If they all pass, there is a design with (t + 1)^2 points for each of these degrees t. *)
Theorem designs_exist_in_range first last sets :
  (first + length sets =? S last) && all_hold_designs first sets = true ->
  forall t, first <= t <= last -> design_exists t ((t + 1) ^ 2).
Proof.
  intros [count%Nat.eqb_eq passed]%andb_prop t. revert first count passed.
  induction sets as [|boxes rest IH]; cbn [length all_hold_designs];
    intros first count passed range.
  - lia.
  - apply andb_prop in passed as [[rule existence]%andb_prop others].
    destruct (Nat.eq_dec t first) as [->|later].
    + exact (both_checkers_give_a_design _ _ _ _ _ rule existence).
    + apply (IH (S first)); trivial; lia.
Qed.
