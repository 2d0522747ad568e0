(** Tables of cos (f a) and sin (f a) for f = 0, ..., t, to any number of bits. *)

From Coq Require Import Reals QArith Qabs Qround Qreals Lra Lia List.
From Capcover Require Import Mathematics.Series FixedPoint.Big FixedPoint.Rotation.
Local Open Scope R_scope.

(** A number of binary digits that is enough for [z]. *)
Definition digits (z : Z) : nat := Z.to_nat (Z.log2_up z).

(** [fst] holds the cosines and [snd] the sines. *)
Definition pick {A} (sine : bool) (pair : A * A) : A := if sine then snd pair else fst pair.

(** The waves of the angle [a], times 2^[bits].

    The angle is halved until it is below 2^-[small], and the work is done with 3 [small] bits.
    Squarings and powers multiply the first error by 2^([small] + [lost]) at most. *)
Definition waves (bits t : nat) (a : Q) : list big * list big :=
  let magnitude := digits (Qceiling (Qabs a)) in
  let lost := (magnitude + digits (Z.of_nat (S t)) + 3)%nat in
  let small := Nat.max (2 * lost) (S (Nat.div2 (bits + lost))) in
  let unit := two_to (3 * small) in
  let z := rotation_by unit (small + magnitude) (big_of_Z (Qnum a)) (big_of_Z (Zpos (Qden a))) in
  let fine := powers unit z (unit, zero) (S t) in
  let excess := two_to (3 * small - bits) in
  (map (fun w => fst w / excess)%big fine, map (fun w => snd w / excess)%big fine).
