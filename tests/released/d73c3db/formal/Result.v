(** Written by capcover formal. Claim.v says what is claimed, and `make` checks it.
    The hash of the rectangles is d2a6a84dc651ab5dd101ec6320f17cd1af28cd60859239ba57bb5f6ca3513149. *)

From Coq Require Import QArith List Sint63.
From Capcover Require Import Claim Checker.Checker Checker.Proposal.
From Capcover Require Import Existence.ExistenceChecker Existence.Newton Existence.Degrees.
Import ListNotations.

(** Coq is slow to read long numerals, so a decimal is written as its whole part and then its
    places in groups of 18. Thus [number [3; 140000000000000000]] is 3.14. *)
Fixpoint number (groups : list int) : Q :=
  match groups with
  | [] => 0
  | [last] => inject_Z (Sint63.to_Z last)
  | group :: rest => inject_Z (Sint63.to_Z group) + number rest / inject_Z (10 ^ 18)
  end.

Definition box (theta_lo theta_hi phi_lo phi_hi : Q) : rectangle :=
  ((theta_lo, theta_hi), (phi_lo, phi_hi)).

Definition rectangles : list rectangle := [
  box (number [0]) (number [0]) (number [0]) (number [0]);
  box (number [1; 910633236249016980]) (number [1; 910633236249019800]) (number [0]) (number [0]);
  box (number [1; 910633236249017010]) (number [1; 910633236249019830]) (number [2; 094395102393194260]) (number [2; 094395102393197080]);
  box (number [1; 910633236249017440]) (number [1; 910633236249020260]) (number [4; 188790204786389660]) (number [4; 188790204786392480])
]%sint63.

Definition epsilon : Q := 7872 # 1000000000000000000.

Theorem claim : every_choice_is_a_rule 1 epsilon rectangles.
Proof.
  apply (checker_is_sound _ _ _ approx_hint). vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions claim.

Theorem existence : some_choice_is_a_design 1 rectangles.
Proof.
  apply (existence_checker_is_sound _ _ _ (approx_existence_hint 1 rectangles) claim).
  vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions existence.
