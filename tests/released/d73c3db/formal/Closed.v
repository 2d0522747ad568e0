(** Written by capcover formal --degree 1-2 --closed. The theorem is at the end.
    The rectangles only serve its proof, so nobody needs to read them. *)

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

Definition rectangles_1 : list rectangle := [
  box (number [0]) (number [0]) (number [0]) (number [0]);
  box (number [1; 910633236249016980]) (number [1; 910633236249019800]) (number [0]) (number [0]);
  box (number [1; 910633236249017010]) (number [1; 910633236249019830]) (number [2; 094395102393194260]) (number [2; 094395102393197080]);
  box (number [1; 910633236249017440]) (number [1; 910633236249020260]) (number [4; 188790204786389660]) (number [4; 188790204786392480])
]%sint63.

Definition rectangles_2 : list rectangle := [
  box (number [0]) (number [0]) (number [0]) (number [0]);
  box (number [1; 210946021947195930]) (number [1; 210946021947198750]) (number [0]) (number [0]);
  box (number [2; 356217590801520390]) (number [2; 356217590801523210]) (number [3; 847356556840241120]) (number [3; 847356556840243940]);
  box (number [2; 094827072471832910]) (number [2; 094827072471835730]) (number [2; 277645340626397860]) (number [2; 277645340626400680]);
  box (number [2; 360757271067956440]) (number [2; 360757271067959260]) (number [0; 702886312594661450]) (number [0; 702886312594664270]);
  box (number [1; 210522952934235130]) (number [1; 210522952934237950]) (number [1; 421633807604239090]) (number [1; 421633807604241910]);
  box (number [1; 208052085792678330]) (number [1; 208052085792681150]) (number [4; 563313773112401980]) (number [4; 563313773112404800]);
  box (number [1; 209055746358841910]) (number [1; 209055746358844730]) (number [3; 134976901176506430]) (number [3; 134976901176509250]);
  box (number [2; 089304769773360670]) (number [2; 089304769773363490]) (number [5; 416897962841450100]) (number [5; 416897962841452920])
]%sint63.

Theorem designs_exist : forall t, (1 <= t <= 2)%nat -> design_exists t ((t + 1) ^ 2).
Proof.
  apply (designs_exist_in_range _ _ [
    rectangles_1;
    rectangles_2]).
  vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions designs_exist.
