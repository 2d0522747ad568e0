(** Extraction of the checkers for rectangles to OCaml.

    Whoever believes the extracted program believes the directives of this file, and the two sets
    of Coq's own that it loads: OCaml's booleans, pairs and lists, and Zarith's integers for [Z]. *)

From Coq Require Import Sint63 ExtrOcamlBasic ExtrOcamlZBigInt.
From Capcover Require Import FixedPoint.Big Checker.Checker Checker.Proposal.
From Capcover Require Import Checker.Widths Checker.System Checker.Rows.
From Capcover Require Import Existence.Equations Existence.Columns Existence.ExistenceChecker.
From Capcover Require Import Existence.Newton Existence.LongitudeChecker.

(** Signed words are OCaml's integers, which have 63 bits too. In Coq, a / 0 is 0. *)
Extract Inlined Constant PrimInt63.int => "int".
Extract Inlined Constant PrimInt63.add => "( + )".
Extract Inlined Constant PrimInt63.sub => "( - )".
Extract Inlined Constant PrimInt63.mul => "( * )".
Extract Inlined Constant PrimInt63.divs => "Uint63.divide".
Extract Inlined Constant PrimInt63.ltsb => "Uint63.less".

(** Big integers are Zarith's. Where Coq would wrap round, [big_to_word] stops the program. *)
Extract Inlined Constant big => "Big_int_Z.big_int".
Extract Inlined Constant big_of_Z => "Fun.id".
Extract Inlined Constant big_to_Z => "Fun.id".
Extract Inlined Constant big_add => "Big_int_Z.add_big_int".
Extract Inlined Constant big_sub => "Big_int_Z.sub_big_int".
Extract Inlined Constant big_mul => "Big_int_Z.mult_big_int".
Extract Inlined Constant big_div => "Uint63.big_divide".
Extract Inlined Constant big_abs => "Big_int_Z.abs_big_int".
Extract Inlined Constant big_ltb => "Big_int_Z.lt_big_int".
Extract Inlined Constant big_of_word => "Big_int_Z.big_int_of_int".
Extract Inlined Constant big_to_word => "Big_int_Z.int_of_big_int".

(** Coq also writes out the modules of Bignums, with word operations that have no directive. Nothing
    calls them, so they are not linked. If they were, the program would stop at its start. *)
Set Warnings "-extraction-axiom-to-realize".
Extraction Blacklist List String Uint63.

Cd "Extraction/generated".
Separate Extraction
  objection centre system_of columns_of check_block conclusion least_epsilon accepts approx_hint
  start_objection gradients_of linearise check_columns existence_conclusion succeeded
  approx_right_inverse approx_start longitude_checker.
Cd "../..".
