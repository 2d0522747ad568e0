(** The check of the columns of the hint.

    Column i should be a multiple of column i of a right inverse of the Jacobian. Any positive
    multiple will do, since it is divided by its product with gradient i, the [diagonal]. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.ExactDesign.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Entries Checker.Outcome.
From Capcover Require Import Existence.Room Existence.Equations.
Import ListNotations.
Local Open Scope R_scope.

(** All that depends on the start, but not on the columns. *)
Record linearisation := {
  gradients : list packed;  (** the rows of the Jacobian, times 2^28 *)
  slack : big;              (** bounds the errors in a column of the Jacobian, all over the box *)
  rho : big;                (** the radius of the ball, times 2^128 *)
  radii : list big          (** the half-widths of the box, times 2^128 *)
}.

(** An entry of the Jacobian changes by less than 1 within the box. *)
Definition linearise (t : nat) (boxes : list rectangle) (start : list (Q * Q)) : linearisation :=
  {| gradients := gradients_of t start;
     slack := big_of_nat (dimension t - 1) * (entry_error t + one);
     rho := ball_radius t (residuals_of t start);
     radii := radii_of boxes start |}.

Definition entry_unit : big := two_to 28.

(** Whether [step] / [diagonal] times the column is within the radii. *)
Fixpoint stays_inside (step diagonal : big) (column : list int) (radii : list big) : bool :=
  match column, radii with
  | a :: column', r :: radii' =>
      if (diagonal * r <? step * big_abs (big_of_word a))%big then false
      else stays_inside step diagonal column' radii'
  | _, _ => true
  end.

(** Checks column [i], given with its [image] under the Jacobian. [excess] / [diagonal] is this
    column's bound on the Lipschitz constant. It is reported times 2^20, for information only. *)
Definition check_column (s : linearisation) (i : nat) (column_and_image : list int * list int) :=
  let (column, image) := column_and_image in
  let diagonal := big_of_word (nth i image 0%sint63) in
  let excess := (row_norm image - diagonal + row_norm column * slack s)%big in
  if negb ((length column =? length (radii s))%nat && cannot_wrap column largest_entry)
  then Failed Malformed_hint
  else if negb (two * excess <? diagonal)%big then Failed Not_an_inverse
  else if negb (stays_inside (entry_unit * rho s) diagonal column (radii s)) then Failed Too_narrow
  else Reached (big_to_Z (two_to 20 * excess / diagonal)).

(** Checks some columns of the hint, of which the first has the number [first]. *)
Definition check_columns (s : linearisation) (first : nat) (columns : list (list int)) : block :=
  block_of (check_column s) first (combine columns (product columns (gradients s))).

(** * Soundness *)

(** [stays_inside] compares entry by entry. *)
Lemma stays_inside_sound step diagonal column radii q :
  stays_inside step diagonal column radii = true ->
  length column = length radii -> (q < length radii)%nat ->
  val step * Rabs (item column q) <= val diagonal * val (nth q radii zero).
Proof.
  revert radii q. induction column as [|a column IH]; intros [|r radii] q;
    cbn [length stays_inside]; try lia.
  destruct (_ <? _)%big eqn:leaves; [discriminate|]. intros others same inside. destruct q as [|q].
  - apply Bool.not_true_iff_false in leaves. rewrite val_ltb in leaves.
    autorewrite with val in leaves. now apply Rnot_lt_le.
  - apply (IH radii q others); lia.
Qed.

(** What the check of a column relies on, for [n] equations and [p] unknowns. *)
Definition well_shaped (n p : nat) (s : linearisation) : Prop :=
  length (gradients s) = n /\ length (radii s) = p /\ 0 <= val (slack s) /\
  forall q k, (q < p)%nat -> (k < n)%nat ->
  Rabs (gradient_entry (gradients s) q k) <= val largest_entry.

(** What a check shows of column [i]. The bound that it reaches plays no part. *)
Definition column_passes (n p : nat) (s : linearisation) (i : nat) (_ : Z) : Prop :=
  (i < n)%nat -> exists column,
  good_column n p (radius (radii s)) (fun q k => gradient_entry (gradients s) q k / 2 ^ 28)
              (val (slack s) / 2 ^ 28) (val (rho s) / 2 ^ 128) i column.

(** A column that is not refused is good. *)
Theorem check_column_is_sound n p s i column bound :
  well_shaped n p s ->
  check_column s i (column, image (gradients s) column) = Reached bound ->
  column_passes n p s i bound.
Proof.
  intros (<- & <- & slack_nonneg & small). unfold check_column. set (products := image _ _).
  destruct (Nat.eqb_spec (length column) (length (radii s))) as [right_length|]; [|discriminate].
  destruct (cannot_wrap column largest_entry) eqn:no_wrap; [|discriminate].
  destruct (_ <? _)%big eqn:contracts; [apply val_ltb in contracts|discriminate].
  destruct (stays_inside _ _ _ _) eqn:stays; [|discriminate]. intros _ inside.
  apply (good_column_from_multiple _ _ _ _ _ _ (2 ^ 28) i (item column) (item products));
    [lra|lra|exact inside|..].
  - intros k k_inside. unfold products. rewrite (image_is_exact _ _ _ _ no_wrap k_inside).
    + rewrite right_length, <- total_scale. apply total_ext. intros. unfold gradient_entry. lra.
    + rewrite right_length. intros q q_inside. now apply small.
  - autorewrite with val in contracts. rewrite !val_row_norm, right_length in contracts.
    replace (length products) with (length (gradients s)) in contracts
      by (symmetry; apply map_length).
    fold (item products i) in contracts. lra.
  - intros q q_inside. pose proof (stays_inside_sound _ _ _ _ q stays right_length q_inside) as fit.
    unfold entry_unit in fit. autorewrite with val in fit. fold (item products i) in fit.
    unfold radius. lra.
Qed.

(** So a block of columns is sound, whatever the columns are. *)
Theorem check_columns_is_sound n p s first columns :
  well_shaped n p s -> sound_block (column_passes n p s) (check_columns s first columns).
Proof.
  intros shaped. apply block_of_is_sound. rewrite product_by_rows.
  induction columns as [|column columns IH]; intros i pair bound listed; [contradiction|].
  destruct listed as [<-|later]; [now apply check_column_is_sound|now apply IH].
Qed.

Section Start.

Variables (t : nat) (boxes : list rectangle) (start : list (Q * Q)).
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis right_count : length boxes = dimension t.
Hypothesis inside : starts_inside boxes start = true.

Let n := dimension t.

(** The start has a point for each rectangle, and so as many as the basis has terms. *)
Lemma start_count : length start = dimension t.
Proof. now rewrite (start_length _ _ inside). Qed.

(** The linearisation at a start in the rectangles can be used to check columns. *)
Lemma linearise_is_well_shaped : well_shaped (n - 1) (n + n) (linearise t boxes start).
Proof.
  repeat split; cbn [linearise gradients radii slack].
  - unfold gradients_of, gradients_for. now rewrite map_length, equation_terms_length.
  - now rewrite radii_length, right_count.
  - autorewrite with val. pose proof (entry_error_bounds t). pose proof (pos_INR t).
    apply Rmult_le_pos; [apply pos_INR|lra].
  - exact (gradient_is_small t start low_degree start_count).
Qed.

(** If all its columns pass, the rectangles hold a design. *)
Theorem design_from_columns eps :
  every_choice_is_a_rule t eps boxes ->
  (forall i, (i < n - 1)%nat ->
     exists bound, column_passes (n - 1) (n + n) (linearise t boxes start) i bound) ->
  some_choice_is_a_design t boxes.
Proof.
  intros rules passed. destruct (ball_radius_bounds t start start_count) as [positive residual].
  assert (degree : INR t <= 10000) by (rewrite INR_IZR_INZ; now apply IZR_le).
  (* The error is rounded up, so that with the change of the Jacobian it gives [slack] exactly. *)
  set (error := (val (entry_error t) + 1) / 2 ^ 28 - 2 * INR t * / 2 ^ 44).
  eapply (design_from_estimates t eps boxes (angle start) (radius (radii_of boxes start))
            (fun q k => gradient_entry (gradients_of t start) q k / 2 ^ 28) (/ 2 ^ 44) error);
    [exact right_count|exact rules|..|exact positive|exact residual|].
  - rewrite <- right_count. now apply radius_range.
  - now apply box_inside.
  - intros q k q_inside k_inside.
    pose proof (gradient_is_near t start low_degree start_count q k q_inside k_inside).
    unfold error. lra.
  - intros i listed. destruct (passed i listed) as [bound good].
    replace (INR (dimension t - 1) * _) with (val (slack (linearise t boxes start)) / 2 ^ 28).
    + exact (good listed).
    + cbn [linearise slack]. autorewrite with val. unfold error. lra.
Qed.

End Start.
