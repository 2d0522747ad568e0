(** The checker, and the theorem that says what it means if it answers [true].

    The weights of a rule solve a square linear system, whose matrix holds the values of the basis
    at the points. The checker is given an approximate inverse, and shows from it that the system
    has a solution near the equal weights, wherever the points are in their rectangles.

    - Mathematics/Rule.v says which estimates are enough, in real numbers.
    - FixedPoint/ computes values and sums of the basis, and products of matrices, with errors.
    - Widths.v and System.v build the system at the centres, and bound how far it can move.
    - Dominance.v and Rows.v check one row of the inverse, and Outcome.v puts the rows together.
    - Proposal.v finds an inverse, and is not trusted. *)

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
  | None =>
      let s := system_of t boxes in
      conclusion t boxes [check_block s 0 (rows_for (columns s))]
  end.

Definition checker (t : nat) (eps : Q) (boxes : list rectangle) (rows_for : hint) : bool :=
  accepts eps (examine t boxes rows_for).

(** * Soundness *)

(** What it means that there is no objection. *)
Lemma no_objection t boxes : objection t boxes = None ->
  (Z.of_nat t <= highest_degree)%Z /\ length boxes = dimension t /\ forallb not_empty boxes = true.
Proof.
  unfold objection.
  destruct (Z.ltb_spec highest_degree (Z.of_nat t)); [discriminate |].
  destruct (Nat.eqb_spec (length boxes) (dimension t)); [| discriminate].
  now destruct (forallb not_empty boxes).
Qed.

(** The test that an epsilon is below 1. *)
Lemma is_below_one eps : negb (Qle_bool 1 eps) = true -> Q2R eps < 1.
Proof.
  rewrite Bool.negb_true_iff, <- Bool.not_true_iff_false, Qle_bool_iff, <- RMicromega.Q2R_1.
  auto using Qlt_Rlt, Qnot_le_lt.
Qed.

(** What it means that an epsilon is accepted. *)
Lemma accepted eps result : accepts eps result = true ->
  exists bound, result = Reached bound /\ IZR bound / 2 ^ 80 <= Q2R eps /\ 0 <= Q2R eps < 1.
Proof.
  destruct result as [| bound]; [discriminate |].
  intros [[large nonnegative]%andb_prop below_one]%andb_prop.
  apply Qle_bool_iff, Qle_Rle in large, nonnegative.
  exists bound. rewrite pow_IZR. repeat split; [exact large | ..].
  - now rewrite <- RMicromega.Q2R_0.
  - now apply is_below_one.
Qed.

(** All that the check shows: there is no objection, and each row of the inverse has a good
    approximation. The claim follows from this, and Existence/LongitudeChecker.v builds on it. *)
Definition has_good_rows (t : nat) (eps : Q) (boxes : list rectangle) : Prop :=
  let s := system_of t boxes in
  objection t boxes = None /\ 0 <= Q2R eps < 1 /\
  forall i, (i < dimension t)%nat -> exists row,
    good_row (dimension t) (matrix s) (right_side s) (matrix_slack s) (right_side_slack s)
             (Q2R eps) i row.

(** The rows may be checked in any blocks, each with a hint of its own. *)
Lemma blocks_have_good_rows t eps boxes blocks :
  Forall (fun b => exists first rows, b = check_block (system_of t boxes) first rows) blocks ->
  accepts eps (conclusion t boxes blocks) = true -> has_good_rows t eps boxes.
Proof.
  intros checked (bound & reached & large & eps_range)%accepted. unfold conclusion in reached.
  destruct (objection t boxes) eqn:objected; [discriminate |]. do 2 (split; [assumption |]).
  apply no_objection in objected as (low_degree & right_count & none_empty).
  assert (sound : Forall (sound_block (row_passes (system_of t boxes))) blocks).
  { apply Forall_impl with (2 := checked). intros b (first & rows & ->).
    now apply check_block_is_sound, system_is_well_formed. }
  intros i inside.
  destruct (gather_is_sound _ _ _ _ _ sound reached i) as (x & passed & below%IZR_le); [lia |].
  apply passed; [exact inside | lra].
Qed.

(** The checker takes them all in one block. *)
Theorem checker_finds_good_rows t eps boxes rows_for :
  checker t eps boxes rows_for = true -> has_good_rows t eps boxes.
Proof.
  unfold checker, examine. destruct (objection t boxes); [discriminate |].
  apply blocks_have_good_rows. repeat constructor. now eexists _, _.
Qed.

(** Good rows give the claim, for their own epsilon and for any larger one below 1. *)
Theorem good_rows_give_a_rule t reached eps boxes :
  has_good_rows t reached boxes -> Qle_bool reached eps && negb (Qle_bool 1 eps) = true ->
  every_choice_is_a_rule t eps boxes.
Proof.
  intros ((low_degree & right_count & none_empty)%no_objection & range & rows).
  intros [larger%Qle_bool_iff%Qle_Rle below_one%is_below_one]%andb_prop.
  apply rule_from_good_rows; trivial; [lra |]. intros i inside.
  destruct (rows i inside) as (row & g & r & defect & excess & contracts & small).
  exists row, g, r. repeat split; trivial. nra.
Qed.

(** The same for their own epsilon. *)
Corollary good_rows_are_sound t eps boxes :
  has_good_rows t eps boxes -> every_choice_is_a_rule t eps boxes.
Proof.
  intros ((low_degree & right_count & none_empty)%no_objection & range & rows).
  now apply rule_from_good_rows.
Qed.

(** The form that the extracted program relies on. *)
Theorem blocks_are_sound t eps boxes blocks :
  Forall (fun b => exists first rows, b = check_block (system_of t boxes) first rows) blocks ->
  accepts eps (conclusion t boxes blocks) = true ->
  every_choice_is_a_rule t eps boxes.
Proof. eauto using good_rows_are_sound, blocks_have_good_rows. Qed.

(** If the checker answers [true], then the claim holds. *)
Theorem checker_is_sound t eps boxes rows_for :
  checker t eps boxes rows_for = true -> every_choice_is_a_rule t eps boxes.
Proof. eauto using good_rows_are_sound, checker_finds_good_rows. Qed.
