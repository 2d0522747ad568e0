(** Sums of a term over many points, to any number of bits.

    A term is a combination of products wave (f theta) * wave (m phi). The sums of these products
    over the points are called moments. There are only about 2 t^2 of them, and all terms share
    them. *)

From Coq Require Import Reals QArith Qreals Lra Lia List.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Series Mathematics.Terms.
From Capcover Require Import FixedPoint.Big FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** The list f 0, ..., f t, once for cosines and once for sines. *)
Definition tabulate {A} (t : nat) (f : bool -> nat -> A) : list A * list A :=
  (map (f false) (seq 0 (S t)), map (f true) (seq 0 (S t))).

(** For each wave, its values at all the angles. *)
Definition samples (bits t : nat) (angles : list Q) : list (list big) * list (list big) :=
  let tables := map (waves bits t) angles in
  tabulate t (fun sine f => map (fun table => nth f (pick sine table) zero) tables).

(** The moments times 4^[bits], listed by the wave of phi and then by the frequency of theta. As in
    the basis, odd orders go with sines of theta and even orders with cosines. *)
Definition moments (bits t : nat) (points : list (Q * Q)) : list (list big) * list (list big) :=
  let polar := samples bits t (map fst points) in
  let azimuth := samples bits t (map snd points) in
  tabulate t (fun sine m => map (big_dot (nth m (pick sine azimuth) [])) (pick (Nat.odd m) polar)).

(** The sum of [h] over the points, times 4^[bits]. *)
Definition term_sum (moments : list (list big) * list (list big)) (h : term) : big :=
  big_dot (map big_of_Z (coefficients h)) (nth (order h) (pick (azimuth_sine h) moments) []).
