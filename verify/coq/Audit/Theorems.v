(** The final theorems of the library. `make assumptions` compares all that they assume with the
    list in assumptions.txt. Nothing is imported, so that each name is printed with its module. *)

From Capcover Require Checker.Checker.

Print Assumptions Checker.checker_is_sound.
Print Assumptions Checker.blocks_are_sound.
