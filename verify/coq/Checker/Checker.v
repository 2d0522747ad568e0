(** The checker, and the theorem that says what it means if it answers [true]. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Entries.
From Capcover Require Import Checker.Outcome Checker.Widths Checker.System Checker.Rows.
Import ListNotations.
Local Open Scope R_scope.

(** What is wrong with the input, as far as can be seen without any work. *)
Definition objection (t : nat) (boxes : list rectangle) : option failure :=
  if (highest_degree <? Z.of_nat t)%Z then Some Degree_too_high
  else if negb (length boxes =? dimension t)%nat then Some Wrong_count
  else if negb (forallb not_empty boxes) then Some Empty_rectangle
  else None.

(** The least epsilon that is accepted after [Reached bound]. *)
Definition least_epsilon (bound : Z) : Q := bound # 2 ^ 80.

Definition accepts (eps : Q) (result : outcome) : bool :=
  match result with
  | Failed _ => false
  | Reached bound => Qle_bool (least_epsilon bound) eps && Qle_bool 0 eps && negb (Qle_bool 1 eps)
  end.

(** The outcome of the whole check, from the outcomes of its blocks. *)
Definition conclusion (t : nat) (boxes : list rectangle) (blocks : list block) : outcome :=
  match objection t boxes with
  | Some why => Failed why
  | None => gather 0 (dimension t) blocks
  end.

(** A hint gives the rows of an approximate inverse. It is shown the columns of the matrix, and may
    compute the rows from them or ignore them. Nothing is assumed of it. *)
Definition hint : Type := list packed -> list (list int).

Definition examine (t : nat) (boxes : list rectangle) (rows_for : hint) : outcome :=
  match objection t boxes with
  | Some why => Failed why
  | None => let s := system_of t boxes in conclusion t boxes [check_block s 0 (rows_for (columns s))]
  end.

Definition checker (t : nat) (eps : Q) (boxes : list rectangle) (rows_for : hint) : bool :=
  accepts eps (examine t boxes rows_for).
