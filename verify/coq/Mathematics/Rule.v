(** From estimates at the centres of the rectangles to [every_choice_is_a_rule].

    This file ends the real-number side of the first checker. Its theorem [rule_from_estimates]
    takes any real numbers that are close to the matrix and to the Weyl sums, so that only rounding
    errors are left to the fixed-point side. *)

From Coq Require Import Reals QArith Qreals List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Weights.
Local Open Scope R_scope.

(** * Choices from rectangles *)

(** The interval is not empty, and lies within [radius] of [centre]. *)
Definition covers (bounds : Q * Q) (centre radius : R) : Prop :=
  Q2R (fst bounds) <= Q2R (snd bounds) /\
  centre - radius <= Q2R (fst bounds) /\ Q2R (snd bounds) <= centre + radius.

Definition all_covered (boxes : list rectangle) (theta phi h_theta h_phi : nat -> R) : Prop :=
  forall j box, nth_error boxes j = Some box ->
  covers (fst box) (theta j) (h_theta j) /\ covers (snd box) (phi j) (h_phi j).

(** The lower corners of such rectangles are a choice. *)
Lemma choice_exists boxes theta phi h_theta h_phi :
  all_covered boxes theta phi h_theta h_phi -> exists x, chosen_from boxes x.
Proof.
  intros covered.
  exists (fun j => match nth_error boxes j with
                   | Some box => point (Q2R (fst (fst box))) (Q2R (fst (snd box)))
                   | None => point 0 0
                   end).
  intros j box found. rewrite found. destruct (covered j box found) as [[? _] [? _]].
  do 2 eexists. split; [|split; [|reflexivity]]; split; lra.
Qed.

(** Every choice has angles near the centres. *)
Lemma choice_angles boxes theta phi h_theta h_phi x :
  all_covered boxes theta phi h_theta h_phi -> chosen_from boxes x ->
  exists theta' phi', forall j, (j < length boxes)%nat ->
    x j = point (theta' j) (phi' j) /\
    Rabs (theta' j - theta j) <= h_theta j /\ Rabs (phi' j - phi j) <= h_phi j.
Proof.
  intros covered chosen.
  destruct (finite_choice (0, 0) (length boxes) (fun j a => x j = point (fst a) (snd a) /\
              Rabs (fst a - theta j) <= h_theta j /\ Rabs (snd a - phi j) <= h_phi j))
    as [angles near]; [|now exists (fun j => fst (angles j)), (fun j => snd (angles j))].
  intros j inside%nth_error_Some. destruct (nth_error boxes j) as [box|] eqn:found; [|easy].
  destruct (chosen j box found) as (a & b & a_between & b_between & same).
  specialize (covered j box found). unfold covers, between in *.
  exists (a, b). cbn [fst snd]. repeat split; trivial; apply Rabs_le; lra.
Qed.

(** * How far a basis function moves *)

(** A bound on the variation of a basis function, summed over all rectangles. [polar] is the sum of
    the half-widths in theta. Those in phi are summed in [far], except that rectangles near a pole
    may go to [near] instead, where they count with the factor 2 |sin theta|. *)
Definition move (h : term) (polar far near : R) : R :=
  IZR (slope h) * polar + INR (order h) * (IZR (size h) * far + IZR (slope h) * near).

(** The bound for one rectangle. *)
Lemma move_one t k (is_near : bool) theta phi theta' phi' h_theta h_phi :
  Rabs (theta' - theta) <= h_theta -> Rabs (phi' - phi) <= h_phi ->
  Rabs (value (basis_term t k) theta' phi' - value (basis_term t k) theta phi) <=
  move (basis_term t k) h_theta (if is_near then 0 else h_phi)
       (if is_near then 2 * Rabs (sin theta) * h_phi else 0).
Proof.
  intros near_theta near_phi. eapply Rle_trans; [apply value_variation|].
  pose proof (profile_le_sine t k theta) as polar_bound. set (h := basis_term t k) in *.
  apply Rplus_le_compat; [apply Rmult_le_compat_l; auto using slope_nonneg|].
  destruct (Nat.eq_0_gt_0_cases (order h)) as [->|positive]; [cbn [INR]; lra|].
  rewrite Rmult_assoc. apply Rmult_le_compat_l; [apply pos_INR|].
  destruct is_near.
  - rewrite Rmult_0_r, Rplus_0_l, <- Rmult_assoc. apply Rmult_le_compat; auto using Rabs_pos.
  - rewrite Rmult_0_r, Rplus_0_r. apply Rmult_le_compat; auto using Rabs_pos, profile_le_size.
Qed.

(** These bounds add up. *)
Lemma move_total h n f g u polar far near :
  total n f <= polar -> total n g <= far -> total n u <= near ->
  total n (fun j => move h (f j) (g j) (u j)) <= move h polar far near.
Proof.
  intros. unfold move. rewrite total_plus, !total_scale, total_plus, !total_scale.
  auto 6 using Rplus_le_compat, Rmult_le_compat_l, slope_nonneg, size_nonneg, pos_INR.
Qed.

(** A Weyl sum moves no further than its terms do together. *)
Lemma weyl_sum_variation t n theta phi theta' phi' k :
  Rabs (weyl_sum t n theta' phi' k - weyl_sum t n theta phi k) <=
  total n (fun j => Rabs (value (basis_term t k) (theta' j) (phi' j)
                          - value (basis_term t k) (theta j) (phi j))).
Proof.
  destruct k; cbn [weyl_sum].
  - rewrite Rminus_0_r, Rabs_R0. apply total_nonneg. auto using Rabs_pos.
  - rewrite <- total_minus. apply total_abs.
Qed.

(** * The theorem *)

(** What is checked of row [i] of the approximate inverse. The true row k of the matrix is within
    [M_slack k] of that of [M] in the 1-norm, and the true Weyl sum within [F_slack k] of [F k]. *)
Definition good_row (n : nat) (M : nat -> nat -> R) (F M_slack F_slack : nat -> R)
    (eps : R) (i : nat) (row : nat -> R) : Prop :=
  exists g r,
    total n (fun j => Rabs (total n (fun k => row k * M k j) - kronecker i j))
      + total n (fun k => Rabs (row k) * M_slack k) <= g /\
    Rabs (total n (fun k => row k * F k)) + total n (fun k => Rabs (row k) * F_slack k) <= r /\
    g < 1 /\ r <= eps * (1 - g).

(** Good rows invert every system within the slack. *)
Lemma good_rows_invert n M F M_slack F_slack eps M' F' :
  0 <= eps ->
  (forall k, (k < n)%nat -> total n (fun j => Rabs (M k j - M' k j)) <= M_slack k) ->
  (forall k, (k < n)%nat -> Rabs (F k - F' k) <= F_slack k) ->
  (forall i, (i < n)%nat -> exists row, good_row n M F M_slack F_slack eps i row) ->
  inverts n M' F' eps.
Proof.
  intros sign M_close F_close rows i inside.
  destruct (rows i inside) as (row & g & r & g_bounds & r_bounds & contracts & small). exists row.
  pose proof (defect_perturbed n n M M' M_slack i row M_close).
  pose proof (product_perturbed n F F' F_slack row F_close).
  fold (defect n n M i row) in g_bounds. split; nra.
Qed.

(** An approximation at the centre serves nearby, with the movement added to its error. *)
Lemma scaled_triangle computed scale centre moved :
  0 < scale ->
  Rabs (computed - scale * moved) <=
  Rabs (computed - scale * centre) + scale * Rabs (moved - centre).
Proof. intros positive. split_Rabs; nra. Qed.

(** If every row of some approximate inverse is good, then every choice is a rule. The centres
    [theta], [phi] need not be exact midpoints, and any [is_near] and any positive [scale] serve. *)
Theorem rule_from_estimates (t : nat) (eps : Q) (boxes : list rectangle)
    (theta phi h_theta h_phi : nat -> R) (is_near : nat -> bool) (polar far near : R)
    (scale : nat -> R) (M : nat -> nat -> R) (F M_slack F_slack : nat -> R) :
  let n := dimension t in
  length boxes = n ->
  0 <= Q2R eps < 1 ->
  (forall j box, nth_error boxes j = Some box ->
     covers (fst box) (theta j) (h_theta j) /\ covers (snd box) (phi j) (h_phi j)) ->
  total n h_theta <= polar ->
  total n (fun j => if is_near j then 0 else h_phi j) <= far ->
  total n (fun j => if is_near j then 2 * Rabs (sin (theta j)) * h_phi j else 0) <= near ->
  (forall k, (k < n)%nat -> 0 < scale k) ->
  (forall k, (k < n)%nat ->
     total n (fun j => Rabs (M k j - scale k * value (basis_term t k) (theta j) (phi j)))
     + scale k * move (basis_term t k) polar far near <= M_slack k) ->
  (forall k, (k < n)%nat ->
     Rabs (F k - scale k * weyl_sum t n theta phi k)
     + scale k * move (basis_term t k) polar far near <= F_slack k) ->
  (forall i, (i < n)%nat -> exists row, good_row n M F M_slack F_slack (Q2R eps) i row) ->
  every_choice_is_a_rule t eps boxes.
Proof.
  intros n count range covered polar_sum far_sum near_sum positive M_close F_close rows.
  split; [exact (choice_exists _ _ _ _ _ covered)|]. intros x chosen.
  destruct (choice_angles _ _ _ _ _ x covered chosen) as (theta' & phi' & angles).
  rewrite count in *.
  assert (moved : forall k, (k < n)%nat ->
    scale k * total n (fun j => Rabs (value (basis_term t k) (theta' j) (phi' j)
                                      - value (basis_term t k) (theta j) (phi j)))
    <= scale k * move (basis_term t k) polar far near).
  { intros k inside. apply Rmult_le_compat_l; [now apply Rlt_le, positive|].
    eapply Rle_trans; [|exact (move_total _ _ _ _ _ _ _ _ polar_sum far_sum near_sum)].
    apply total_le. intros j ?. apply move_one; now apply angles. }
  apply (rule_from_inverse t n theta' phi' x) with (scale := scale); trivial; [apply angles|].
  apply (good_rows_invert n M F M_slack F_slack); trivial; [lra| |]; intros k inside;
    specialize (moved k inside); specialize (positive k inside).
  - eapply Rle_trans.
    + apply total_le. intros j _.
      apply (scaled_triangle _ _ (value (basis_term t k) (theta j) (phi j)) _ positive).
    + rewrite total_plus, total_scale. specialize (M_close k inside). lra.
  - eapply Rle_trans; [apply (scaled_triangle _ _ (weyl_sum t n theta phi k) _ positive)|].
    pose proof (weyl_sum_variation t n theta phi theta' phi' k). specialize (F_close k inside). nra.
Qed.
