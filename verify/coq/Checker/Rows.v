(** The check of the rows of the hint.

    Row i should be a multiple of row i of the inverse matrix. Any positive multiple will do, since
    it is divided by entry i of its product with the matrix. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Entries.
From Capcover Require Import Checker.Outcome Checker.Widths Checker.System.
Import ListNotations.
Local Open Scope R_scope.

(** From the unit of the columns to [fine_unit]. *)
Definition refinement : big := two_to 52.

(** Checks row [i], given with its [image] under the matrix, and bounds its epsilon times 2^80.

    [lead] is by how much entry [i] of the image outweighs all the others, at the centres. The
    rectangles can take [drift] from that. What is left is 1 - g, and [excess] is r, both times
    entry [i]. *)
Definition check_row (s : system) (i : nat) (row_and_image : list int * list int) : outcome :=
  let (row, image) := row_and_image in
  let entries := map big_of_word row in
  let norm := row_norm row in
  let diagonal := big_of_word (nth i image 0%sint63) in
  let lead := (refinement * (two * diagonal - row_norm image - norm * column_error s))%big in
  let drift := big_dot (map big_abs entries) (moves s) in
  let excess := (big_abs (big_dot entries (sums s)) + norm * sum_error s + drift)%big in
  if negb ((length row =? unknowns s)%nat && cannot_wrap row largest_entry)
  then Failed Malformed_hint
  else if negb (zero <? lead)%big then Failed Not_an_inverse
  else if negb (drift <? lead)%big
  then Failed (Too_wide (big_to_Z ((drift - lead) / (refinement * diagonal) + two)))
  else Reached (big_to_Z (fine_unit * excess / (lead - drift) + one)).

(** Checks some rows of the hint, of which the first has the number [first]. *)
Definition check_block (s : system) (first : nat) (rows : list (list int)) : block :=
  block_of (check_row s) first (combine rows (product rows (columns s))).
