(** Extraction of the checker of tables to OCaml, with the directives of Extract.v and no others. *)

From Capcover Require Import Extraction.Extract.
From Capcover Require Import FixedPoint.Product Tables.TableChecker.

Set Warnings "-extraction-axiom-to-realize".

Cd "Extraction/generated_tables".
Separate Extraction
  unpack read_hint equation_count lay_out linearise check_columns blocks_objection
  design_objection rule_objection.
Cd "../..".
