(** The final theorems of the library. `make assumptions` compares all that they assume with the
    list in assumptions.txt. Nothing is imported, so that each name is printed with its module.

    Do not add [Sint63.asr_spec] to the list. In Coq 8.16 the signed shift of -1 by 63 places
    computes to 0, where that axiom says -1. So the library divides where it could shift. *)

From Capcover Require Checker.Checker Existence.ExistenceChecker Existence.Degrees.
From Capcover Require Existence.LongitudeChecker Tables.TableChecker Tables.Ranges.

Print Assumptions Checker.checker_is_sound.
Print Assumptions Checker.blocks_are_sound.
Print Assumptions Checker.good_rows_give_a_rule.
Print Assumptions LongitudeChecker.longitude_checker_is_sound.
Print Assumptions ExistenceChecker.existence_checker_is_sound.
Print Assumptions ExistenceChecker.existence_blocks_are_sound.
Print Assumptions Degrees.designs_exist_in_range.
Print Assumptions TableChecker.equations_checker_is_sound.
Print Assumptions TableChecker.design_checker_is_sound.
Print Assumptions TableChecker.rule_checker_is_sound.
Print Assumptions TableChecker.extracted_run_is_sound.
Print Assumptions Ranges.one_more_degree.
