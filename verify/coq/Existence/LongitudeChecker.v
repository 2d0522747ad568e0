(** Existence from the first check, with no second large product.

    Its hint is a start alone: n pairs (theta, phi) in the rectangles, within about 1e-25 of a
    design. Nothing is assumed of it. Three tests follow, which cost about t^4 operations in all.

    - Colatitudes.v makes the Weyl sums of order 0 vanish.
    - Leeway.v finds how far the longitudes may move.
    - [sums_are_small] says that this is far enough, by Mathematics/Longitudes.v.

    If more longitudes are fixed than Leeway.v allows, ExistenceChecker.v may still succeed. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Bool.
From Capcover Require Import Claim Mathematics.ExactDesign Mathematics.Longitudes FixedPoint.Big.
From Capcover Require Import FixedPoint.Entries.
From Capcover Require Import Checker.Outcome Checker.Widths Checker.System Checker.Checker.
From Capcover Require Import Existence.Room Existence.Equations Existence.Columns Existence.Newton.
From Capcover Require Import Existence.ExistenceChecker Existence.Colatitudes Existence.Leeway.
Import ListNotations.
Local Open Scope R_scope.

(** A bound on the Weyl sum of [h] at the exact colatitudes, times 2^128. At the start its equation
    has this [residual], and each of the [n] colatitudes moves by at most [polar]. *)
Definition sum_upper (n polar residual : big) (h : term) : big :=
  (big_of_Z (steepness h) * (big_abs residual + big_of_Z 5 * n + one)
   + big_of_Z (slope h) * n * polar)%big.

(** Whether each Weyl sum of an order m > 0 is at most m times [lambda] / 2^128 times its move. *)
Definition sums_are_small (t : nat) (w : widths) (residuals : list big) (lambda : big) : bool :=
  let n := big_of_nat (dimension t) in
  let polar := polar_radius t residuals in
  forallb (fun '(h, residual) =>
      (order h =? 0)%nat ||
      at_most (fine_unit * sum_upper n polar residual h)
              (big_of_nat (order h) * lambda * move_upper w (divisor h) h * big_of_Z (divisor h)))
    (combine (equation_terms t) residuals).

(** Two proposals, of which nothing is proved: half the least room that is not 0, and the first
    point that has no room and is not at the pole. *)
Definition approx_leeway (n : nat) (room : nat -> big) : big :=
  (fold_left smaller (filter (big_ltb zero) (map room (seq 0 n))) reach / two)%big.

Definition approx_anchor (boxes : list rectangle) (room : nat -> big) : nat :=
  let is_fixed j := negb (at_pole (box_at boxes j)) && at_most (room j) zero in
  hd (length boxes) (filter is_fixed (seq 0 (length boxes))).

(** [eps] is the epsilon that the first checker has reached. The smaller it is, the more passes. *)
Definition longitude_checker (t : nat) (eps : Q) (boxes : list rectangle) (start : list (Q * Q)) :=
  let n := dimension t in
  let rooms := radii_of boxes start in
  let room j := nth (n + j) rooms zero in
  let leeway := approx_leeway n room in
  let over := big_of_Z (Qnum eps) in
  let under := big_of_Z (Zpos (Qden eps)) in
  let lambda := (leeway * under / over)%big in
  if starts_inside boxes start && has_leeway t boxes room leeway (approx_anchor boxes room) then
    let residuals := residuals_of t start in
    let s := linearise_polar t start residuals rooms in
    succeeded (gather 0 t [check_columns s 0 (approx_right_inverse boxes (gradients s))])
    && at_most zero lambda && at_most (lambda * over) (leeway * under)
    && sums_are_small t (widths_of t boxes) residuals lambda
  else false.

(** * Soundness *)

Section Start.

Variables (t : nat) (boxes : list rectangle) (start : list (Q * Q)).
Hypothesis right_count : length boxes = dimension t.
Hypothesis inside : starts_inside boxes start = true.

Let n := dimension t.
Let phi (j : nat) : R := angle start (n + j).

(** Each angle of the start may move by its room. *)
Lemma moved_angles_inside j : (j < n)%nat ->
  let room := radius (radii_of boxes start) in
  (forall a, Rabs (a - angle start j) <= room j -> between (fst (box_at boxes j)) a) /\
  (forall x, Rabs x <= room (n + j)%nat -> between (snd (box_at boxes j)) (phi j + x)).
Proof.
  intros listed. unfold phi, n in *. rewrite <- right_count in *.
  pose proof (nth_error_nth' boxes no_box listed) as found. fold (box_at boxes j) in found.
  split; intros a near%abs_bounds; unfold between.
  - destruct (box_inside boxes start inside j (fst (box_at boxes j))); [|lra].
    unfold intervals. rewrite nth_error_app1 by now rewrite map_length. now apply map_nth_error.
  - destruct (box_inside boxes start inside (length boxes + j) (snd (box_at boxes j))); [|lra].
    unfold intervals. rewrite nth_error_app2; rewrite map_length; [|apply Nat.le_add_r].
    rewrite Nat.add_comm, Nat.add_sub. now apply map_nth_error.
Qed.

Variable theta : nat -> R.
Let polar := polar_radius t (residuals_of t start).
Hypothesis theta_near : forall j, (j < n)%nat ->
  Rabs (theta j - angle start j) <= val polar / 2 ^ 128.

(** [sum_upper] is such a bound. *)
Lemma sum_upper_holds k : (k < n - 1)%nat ->
  2 ^ 128 * Rabs (sum_over t theta (equation_term t k) phi)
  <= val (sum_upper (big_of_nat n) polar (nth k (residuals_of t start) zero) (equation_term t k)).
Proof.
  intros listed. unfold sum_upper. autorewrite with val.
  pose proof (residual_error t start (start_count t boxes start right_count inside) k listed)
    as error.
  unfold equation in error. set (h := equation_term t k) in *. fold n in error.
  set (at_start := total n _) in error. set (residual := val (nth k _ _)) in *.
  pose proof (steepness_positive h) as positive.
  assert (moved : Rabs (sum_over t theta h phi - at_start)
                  <= INR n * (IZR (slope h) * (val polar / 2 ^ 128))).
  { unfold sum_over, at_start. rewrite <- total_minus, <- total_const. apply total_abs_le.
    intros j near%theta_near. eapply Rle_trans; [apply value_variation|].
    rewrite (Rminus_diag_eq (phi j)), Rabs_R0, Rmult_0_r, Rplus_0_r by reflexivity.
    auto using Rmult_le_compat_l, slope_nonneg. }
  assert (small : 2 ^ 128 * Rabs (at_start / IZR (steepness h)) <= Rabs residual + 5 * INR n + 1)
    by (revert error; split_Rabs; lra).
  apply (Rmult_le_compat_l (IZR (steepness h))) in small; [|lra].
  replace (IZR (steepness h) * (2 ^ 128 * _)) with (2 ^ 128 * Rabs at_start) in small.
  - pose proof (Rabs_triang_inv (sum_over t theta h phi) at_start). lra.
  - unfold Rdiv. rewrite Rabs_mult, (Rabs_pos_eq (/ _)) by auto with real. field. lra.
Qed.

(** What [sums_are_small] says of a term of positive order. *)
Lemma sums_are_small_sound w lambda h :
  sums_are_small t w (residuals_of t start) lambda = true -> In h (basis t) -> (0 < order h)%nat ->
  2 ^ 28 / IZR (divisor h) * Rabs (sum_over t theta h phi)
  <= INR (order h) * (val lambda / 2 ^ 128 * (val (move_upper w (divisor h) h) / 2 ^ 52)).
Proof.
  intros passed ([|k] & listed & found)%(In_nth _ _ constant_term) positive;
    rewrite basis_length in listed.
  { fold (basis_term t 0) in found. rewrite basis_term_0 in found. now subst h. }
  change (equation_term t k = h) in found.
  assert (lengths : length (equation_terms t) = length (residuals_of t start))
    by now rewrite equation_terms_length, residuals_length.
  unfold sums_are_small in passed. rewrite forallb_forall in passed.
  assert (paired : (k < length (combine (equation_terms t) (residuals_of t start)))%nat)
    by (rewrite combine_length, lengths, residuals_length; lia).
  specialize (passed _ (nth_In _ (constant_term, zero) paired)).
  rewrite combine_nth, <- (map_id (equation_terms t)), nth_of_equations in passed by (trivial; lia).
  pose proof (sum_upper_holds k ltac:(unfold n; lia)) as upper. rewrite found in passed, upper.
  apply orb_prop in passed as [zero%Nat.eqb_eq|small%val_at_most]; [lia|].
  rewrite !val_mul, val_fine_unit, val_of_nat, val_of_Z in small. fold n polar in small.
  pose proof (IZR_lt _ _ (proj1 (divisor_bounds h))).
  apply Rmult_le_reg_r with (IZR (divisor h)); trivial.
  replace (_ * IZR (divisor h)) with (2 ^ 28 * Rabs (sum_over t theta h phi)) by (field; lra). lra.
Qed.

End Start.

(** The slack of a Weyl sum includes the move. *)
Lemma move_within_slack t boxes k : (k < dimension t)%nat ->
  let h := basis_term t k in
  val (move_upper (widths_of t boxes) (divisor h) h) / 2 ^ 52
  <= right_side_slack (system_of t boxes) k.
Proof.
  intros listed h. unfold right_side_slack. cbn [system_of sum_error moves].
  rewrite nth_of_basis, !val_add, val_mul, val_of_Z, val_of_nat, val_one by exact listed.
  pose proof (pos_INR (dimension t)). fold h. lra.
Qed.

(** A zero of one of the first t equations stays one at any other longitudes. *)
Lemma polar_sum_vanishes t y phi k : (k < t)%nat ->
  equation t (dimension t) y k = 0 -> sum_over t y (equation_term t k) phi = 0.
Proof.
  intros early [vanishes|impossible]%Rmult_integral.
  - rewrite <- vanishes. apply total_ext. intros. apply value_of_order_0, early_order_is_0. lia.
  - now apply Rinv_neq_0_compat in impossible; [|apply Rgt_not_eq, steepness_positive].
Qed.

(** If the rows are good and this checker answers [true], some choice is a design. *)
Theorem longitude_checker_is_sound t eps boxes start :
  has_good_rows t eps boxes -> longitude_checker t eps boxes start = true ->
  some_choice_is_a_design t boxes.
Proof.
  intros good. destruct (good_rows_are_sound _ _ _ good) as [_ rules].
  destruct good as ((low_degree & right_count & none_empty)%no_objection & _ & rows).
  unfold longitude_checker. set (leeway := approx_leeway _ _). set (lambda := (_ / _)%big).
  destruct (starts_inside boxes start) eqn:inside; [|discriminate].
  destruct (has_leeway _ _ _ _ _) eqn:roomy; [|discriminate].
  destruct (gather _ _ _) eqn:solvable; [discriminate|]. cbn [andb succeeded].
  intros [[sign%val_at_most short%val_at_most]%andb_prop small]%andb_prop.
  destruct (polar_zero t boxes start low_degree right_count inside _ _ solvable)
    as (theta & near & solved).
  pose proof (polar_radii t boxes start right_count inside) as radii.
  pose proof (moved_angles_inside t boxes start right_count inside) as stays.
  set (n := dimension t) in *. set (phi := fun j => angle start (n + j)).
  assert (theta_inside : forall j, (j < n)%nat -> between (fst (box_at boxes j)) (theta j)).
  { intros j listed. apply stays; trivial. eapply Rle_trans; [apply near|apply radii]; lia. }
  pose proof (fun j x listed => proj2 (stays j listed) x) as phi_inside.
  assert (room_nonneg : forall j, (j < n)%nat -> 0 <= radius (radii_of boxes start) (n + j))
    by (intros; apply radius_range; trivial; lia).
  autorewrite with val in sign, short.
  edestruct (weyl_sums_vanish t theta phi (fun k => 2 ^ 28 / IZR (divisor (basis_term t k))))
    with (lambda := val lambda / 2 ^ 128) (rho := val leeway / 2 ^ 128) (5 := rows)
    as (c & short_moves & vanish).
  - intros k _. apply Rdiv_lt_0_compat; [lra|apply IZR_lt, divisor_bounds].
  - lra.
  - now apply (leeway_facts _ _ _ _ _ right_count roomy).
  - apply Rmult_le_reg_r with (IZR (Zpos (Qden eps))); [now apply IZR_lt|].
    unfold Q2R. rewrite !Rmult_assoc, Rinv_l by now apply not_0_IZR. lra.
  - intros k c.
    now apply (matrix_stays_close _ _ _ _ _ theta phi low_degree right_count none_empty roomy).
  - intros k listed. eapply Rle_trans; [|now apply move_within_slack].
    pose proof (move_upper_nonneg _ _ _ _ _ theta phi right_count none_empty roomy
                  theta_inside phi_inside room_nonneg k). lra.
  - intros k listed h positive.
    assert (in_basis : In h (basis t)) by (apply nth_In; now rewrite basis_length).
    eapply Rle_trans.
    + apply (sums_are_small_sound t boxes start right_count inside theta) with (2 := small)
        (h := partner h); auto using partner_in_basis.
      intros j ?. eapply Rle_trans; [apply near|apply radii]; lia.
    + apply Rmult_le_compat_l, Rmult_le_compat_l; [apply pos_INR|lra|now apply move_within_slack].
  - intros [|k] early; [lia|]. apply (polar_sum_vanishes t theta); [lia|apply solved; lia].
  - destruct (turned_back_is_chosen _ _ _ _ _ theta phi right_count roomy theta_inside phi_inside
                room_nonneg c short_moves) as [turn chosen].
    eexists. split; [exact chosen|]. destruct (rules _ chosen) as (_ & _ & apart & _).
    rewrite right_count in *.
    apply (design_from_weyl_sums t n theta (fun j => phi j + c j + turn)); auto.
    apply dimension_positive.
Qed.
