(** The linear system for the weights, in fixed point: all that does not depend on the hint.

    Each term of the basis is divided by its size, so that its values lie between -1 and 1. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Moments FixedPoint.Entries.
From Capcover Require Import Checker.Widths.
Import ListNotations.
Local Open Scope R_scope.

Record system := {
  unknowns : nat;
  columns : list packed;  (** for each centre, the values of all the terms, times 2^28 *)
  column_error : big;     (** bounds the errors of one term's values, summed over the centres *)
  sums : list big;        (** for each term, its Weyl sum at the centres, times 2^80 *)
  sum_error : big;        (** bounds the error of a Weyl sum *)
  moves : list big        (** for each term, a bound on its [move], times 2^80 *)
}.

Definition divisor (h : term) : Z := Z.max 1 (size h).

Definition columns_of (t : nat) (points : list (Q * Q)) : list packed :=
  let terms := map (fun h => prepare_term (divisor h) h) (basis t) in
  map (fun point => let x := prepare_point t point in pack (map (fun h => entry h x) terms)) points.

(** The first term is the constant, whose Weyl sum is zero. *)
Definition sums_of (t : nat) (points : list (Q * Q)) : list big :=
  let table := moments 80 t points in
  zero :: tl (map (fun h => term_sum table h / (fine_unit * big_of_Z (divisor h)))%big (basis t)).

Definition system_of (t : nat) (boxes : list rectangle) : system :=
  let points := map centre boxes in
  let n := big_of_nat (dimension t) in
  let w := widths_of t boxes in
  {| unknowns := dimension t;
     columns := columns_of t points;
     column_error := n * entry_error t;
     sums := sums_of t points;
     sum_error := big_of_Z 5 * n + one;
     moves := map (fun h => move_upper w (divisor h) h) (basis t) |}.
