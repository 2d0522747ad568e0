(** The check of the rows of the hint.

    Row i should be a multiple of row i of the inverse matrix. Any positive multiple will do, since
    it is divided by entry i of its product with the matrix. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Entries.
From Capcover Require Import Checker.Outcome Checker.Dominance Checker.Widths Checker.System.
Import ListNotations.
Local Open Scope R_scope.

(** From the unit of the columns to [fine_unit]. *)
Definition refinement : big := two_to 52.

(** Checks row [i], given with its [image] under the matrix, and bounds its epsilon times 2^80.

    [lead] says by how much entry [i] of the image outweighs all the others, at the centres. Moving
    the points in their rectangles can reduce that by [drift]. In the terms of [good_row], what is
    left is 1 - g and [excess] is r, both times entry [i]. Their quotient is the row's epsilon. *)
Definition check_row (s : system) (i : nat) (row_and_image : list int * list int) : outcome :=
  let (row, products) := row_and_image in
  let entries := map big_of_word row in
  let norm := row_norm row in
  let diagonal := big_of_word (nth i products 0%sint63) in
  let lead :=
    (refinement * (two * diagonal - row_norm products - norm * column_error s))%big in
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

(** Row [i] is good for every epsilon from [bound] / 2^80 on. *)
Definition row_passes (s : system) (i : nat) (bound : Z) : Prop :=
  forall eps, (i < unknowns s)%nat -> IZR bound / 2 ^ 80 <= eps -> exists row,
  good_row (unknowns s) (matrix s) (right_side s) (matrix_slack s) (right_side_slack s) eps i row.

(** The three sums over a row that [check_row] forms, in terms of the real system. *)
Lemma sums_over_row s row :
  let entries := map big_of_word row in
  let drift := val (big_dot (map big_abs entries) (moves s)) in
  let weighted x := total (length row) (fun k => Rabs (item row k) * x k) in
  total (length row) (fun k => item row k * right_side s k)
    = val (big_dot entries (sums s)) / 2 ^ 52 /\
  weighted (matrix_slack s) = val (row_norm row) * val (column_error s) + drift / 2 ^ 52 /\
  weighted (right_side_slack s) = (val (row_norm row) * val (sum_error s) + drift) / 2 ^ 52.
Proof.
  cbv zeta. rewrite !(val_big_dot (length row)), val_row_norm by now rewrite !map_length.
  unfold Rdiv. repeat rewrite <- ?total_scale_r, <- ?total_plus.
  repeat split; apply total_ext; intros k inside.
  - rewrite val_item. unfold right_side. lra.
  - rewrite map_map, (nth_of_map 0%sint63), val_abs, val_of_word by exact inside.
    unfold matrix_slack, item. lra.
  - rewrite map_map, (nth_of_map 0%sint63), val_abs, val_of_word by exact inside.
    unfold right_side_slack, item. lra.
Qed.

(** The bound that is reported is rounded up. *)
Lemma bound_is_upper excess margin eps : 0 < val margin ->
  val (fine_unit * excess / margin + one) / 2 ^ 80 <= eps -> val excess <= eps * val margin.
Proof.
  intros positive large. destruct (val_div (fine_unit * excess) margin positive) as [_ rounded].
  rewrite val_add, val_one in large. rewrite val_mul, val_fine_unit in rounded.
  replace (val excess) with (val excess / val margin * val margin) by (field; lra).
  apply Rmult_le_compat_r; lra.
Qed.

(** A row that reaches a bound is good. *)
Theorem check_row_is_sound s i row bound : well_formed s ->
  check_row s i (row, image (columns s) row) = Reached bound -> row_passes s i bound.
Proof.
  intros (column_count & error_nonnegative & entries_small). unfold check_row.
  set (products := image _ _). set (lead := (refinement * _)%big).
  destruct (sums_over_row s row) as (right_sum & matrix_sum & slack_sum).
  set (drift := big_dot (map big_abs _) _) in *.
  destruct (Nat.eqb_spec (length row) (unknowns s)) as [row_length |]; [| discriminate].
  destruct (cannot_wrap row largest_entry) eqn:no_wrap; [| discriminate].
  destruct (zero <? lead)%big eqn:leads; [apply val_ltb in leads | discriminate].
  destruct (drift <? lead)%big eqn:stays; [apply val_ltb in stays | discriminate].
  intros [= <-] eps inside large.
  apply bound_is_upper in large; [| rewrite val_sub; lra]. autorewrite with val in large, leads.
  assert (lead_value : val lead = 2 ^ 52 * (2 * item products i
    - total (unknowns s) (fun j => Rabs (item products j))
    - val (row_norm row) * val (column_error s))).
  { unfold lead, refinement. autorewrite with val. rewrite (val_row_norm products).
    unfold products at 2, image. now rewrite map_length, column_count. }
  rewrite row_length in right_sum, matrix_sum, slack_sum.
  eexists. apply good_row_from_multiple with (a := item row) (p := item products).
  - exact inside.
  - intros j j_inside. rewrite <- row_length.
    apply image_is_exact with (1 := no_wrap); [lia |]. intros k k_inside. apply entries_small; lia.
  - assert (0 <= total (unknowns s) (fun j => Rabs (item products j)))
      by auto using total_nonneg, Rabs_pos.
    assert (0 <= val (row_norm row)) by (rewrite val_row_norm; auto using total_nonneg, Rabs_pos).
    nra.
  - rewrite matrix_sum. lra.
  - rewrite right_sum, matrix_sum, slack_sum. rewrite lead_value in large.
    unfold Rdiv at 1. rewrite Rabs_mult, (Rabs_pos_eq (/ _)) by lra. lra.
Qed.

(** So a block of rows is sound, whatever the rows are. *)
Theorem check_block_is_sound s first rows :
  well_formed s -> sound_block (row_passes s) (check_block s first rows).
Proof.
  intros formed. apply block_of_is_sound. rewrite product_by_rows.
  induction rows as [| row rows IH]; intros i pair bound listed; [contradiction |].
  destruct listed as [<- | later]; [now apply check_row_is_sound | now apply IH].
Qed.
