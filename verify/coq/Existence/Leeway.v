(** How far the longitudes may move from the start: the leeway.

    Two kinds of longitude may have no room. A point at the north pole does not care about its own.
    And one other point, the anchor, is brought back by turning the whole set, for which the rest
    need twice the leeway. Before that turn these points may be outside their rectangles. The first
    checker's slack covers this if the others have room to spare, since it depends only on sums. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Bool.
From Capcover Require Import Claim Mathematics.Rule Mathematics.ExactDesign Mathematics.RowZeros.
From Capcover Require Import FixedPoint.Big FixedPoint.Entries Checker.Widths Checker.System.
From Capcover Require Import Existence.Room.
Local Open Scope R_scope.

Definition at_most (a b : big) : bool := negb (b <? a)%big.

Definition at_pole (box : rectangle) : bool :=
  Qeq_bool (fst (fst box)) 0 && Qeq_bool (snd (fst box)) 0.

(** [room j] is the room of longitude [j]. Like the [leeway], it is a multiple of 2^-128. *)
Definition has_leeway (t : nat) (boxes : list rectangle) (room : nat -> big) (leeway : big)
    (anchor : nat) : bool :=
  let points := seq 0 (length boxes) in
  let fits j := if (j =? anchor)%nat then negb (is_near t boxes j)
                else at_pole (box_at boxes j) || at_most (two * leeway) (room j) in
  let to_spare j := if is_near t boxes j then zero else (room j - leeway)%big in
  at_most zero leeway && forallb fits points && at_most zero (sum_of to_spare points).

(** * Soundness *)

(** The comparison is that of the values. *)
Lemma val_at_most a b : at_most a b = true -> val a <= val b.
Proof.
  unfold at_most. rewrite negb_true_iff, <- not_true_iff_false, val_ltb. apply Rnot_lt_le.
Qed.

(** A rectangle at the pole has only the colatitude 0. *)
Lemma at_pole_is_0 box theta : at_pole box = true -> between (fst box) theta -> theta = 0.
Proof.
  intros [low%Qeq_bool_eq%Qeq_eqR high%Qeq_bool_eq%Qeq_eqR]%andb_prop. unfold between.
  rewrite low, high, RMicromega.Q2R_0. lra.
Qed.

(** An interval in terms of its middle and its half-width. *)
Lemma between_iff bounds a :
  between bounds a <-> Rabs (a - Q2R (middle bounds)) <= Q2R (half_width bounds).
Proof.
  unfold between, middle, half_width. rewrite !Q2R_mult, Q2R_plus, Q2R_minus.
  change (Q2R (1 # 2)) with (1 * / 2). split_Rabs; lra.
Qed.

Section Points.

Variables (t : nat) (boxes : list rectangle) (room : nat -> big) (leeway : big) (anchor : nat).
Variables theta phi : nat -> R.
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis right_count : length boxes = dimension t.
Hypothesis none_empty : forallb not_empty boxes = true.
Hypothesis passed : has_leeway t boxes room leeway anchor = true.

Let n := dimension t.
Let rho := val leeway / 2 ^ 128.
Let space (j : nat) := val (room j) / 2 ^ 128.

Hypothesis theta_inside : forall j, (j < n)%nat -> between (fst (box_at boxes j)) (theta j).
Hypothesis phi_inside : forall j x, (j < n)%nat ->
  Rabs x <= space j -> between (snd (box_at boxes j)) (phi j + x).
Hypothesis space_nonneg : forall j, (j < n)%nat -> 0 <= space j.

(** What the test says, in real numbers. *)
Lemma leeway_facts :
  0 <= rho /\
  (forall j, (j < n)%nat -> (j = anchor /\ is_near t boxes j = false) \/
                            at_pole (box_at boxes j) = true \/ 2 * rho <= space j) /\
  0 <= total n (fun j => if is_near t boxes j then 0 else space j - rho).
Proof.
  unfold has_leeway in passed. rewrite right_count in passed. unfold rho, space.
  apply andb_prop in passed as [[sign%val_at_most fit]%andb_prop spare%val_at_most].
  rewrite val_zero in sign, spare. repeat split; [lra| |].
  - intros j listed. rewrite forallb_forall in fit.
    specialize (fit j ltac:(apply in_seq; fold n; lia)).
    destruct (Nat.eqb_spec j anchor); [left; now rewrite <- negb_true_iff|right].
    apply orb_prop in fit as [pole|roomy%val_at_most]; [now left|right].
    autorewrite with val in roomy. lra.
  - rewrite (val_sum_of 0%nat), seq_length in spare.
    apply Rmult_le_reg_l with (2 ^ 128); [lra|]. rewrite Rmult_0_r, <- total_scale.
    apply Rle_trans with (1 := spare), total_le. intros j listed. rewrite seq_nth by exact listed.
    cbn [Nat.add]. destruct (is_near t boxes j); autorewrite with val; lra.
Qed.

(** How far longitude [j] can get from its centre. *)
Let excursion (j : nat) : R := radius_phi boxes j - (space j - rho).

Lemma within_excursion j x : (j < n)%nat -> Rabs x <= rho ->
  Rabs (phi j + x - centre_phi boxes j) <= excursion j.
Proof.
  intros listed. pose proof (space_nonneg j listed).
  pose proof (phi_inside j (space j) listed ltac:(split_Rabs; lra)) as above%between_iff.
  pose proof (phi_inside j (- space j) listed ltac:(split_Rabs; lra)) as below%between_iff.
  apply abs_bounds in above, below. intros small%abs_bounds.
  unfold excursion, radius_phi, centre_phi. apply Rabs_le. lra.
Qed.

(** Together the points move no further than they could in their rectangles. *)
Lemma moves_are_covered k c : in_cube n rho c ->
  let h := basis_term t k in
  let w := widths_of t boxes in
  total n (fun j => Rabs (value h (theta j) (phi j + c j)
                          - value h (centre_theta boxes j) (centre_phi boxes j)))
  <= move h (val (polar_width w) / 2 ^ 80) (val (far_width w) / 2 ^ 80)
            (val (near_width w) / 2 ^ 80).
Proof.
  intros small h w. destruct leeway_facts as (sign & fits & spare).
  pose proof (polar_width_upper t boxes) as polar. pose proof (far_width_upper t boxes) as far.
  pose proof (near_width_upper t boxes none_empty) as near. rewrite right_count in polar, far, near.
  eapply Rle_trans.
  { apply total_le. intros j listed.
    apply (move_one t k (is_near t boxes j) _ _ _ _ (radius_theta boxes j) (excursion j));
      [apply between_iff|apply within_excursion]; auto. }
  apply move_total; [exact polar| |].
  - apply Rle_trans with (2 := far). apply Rminus_le, Ropp_le_cancel.
    rewrite Ropp_0, Ropp_minus_distr, <- total_minus. apply Rle_trans with (1 := spare), total_le.
    intros j _. unfold excursion. destruct (is_near t boxes j); lra.
  - apply Rle_trans with (2 := near), total_le. intros j listed.
    destruct (fits j listed) as [[_ ->]|[pole|roomy]]; [lra| |]; destruct (is_near _ _ _); try lra.
    + replace (centre_theta boxes j) with 0; [rewrite sin_0, Rabs_R0; lra|].
      symmetry. apply (at_pole_is_0 _ _ pole), between_iff.
      apply Rle_trans with (2 := proj1 (between_iff _ _) (theta_inside j listed)).
      unfold centre_theta. split_Rabs; lra.
    + pose proof (Rabs_pos (sin (centre_theta boxes j))). unfold excursion. nra.
Qed.

(** In particular, a bound on a move is not negative. *)
Lemma move_upper_nonneg k :
  0 <= val (move_upper (widths_of t boxes) (divisor (basis_term t k)) (basis_term t k)).
Proof.
  destruct (divisor_bounds (basis_term t k)) as [positive _].
  eapply Rle_trans; [|now apply move_upper_holds]. apply Rmult_le_pos.
  - apply Rlt_le, Rdiv_lt_0_compat; [lra|now apply IZR_lt].
  - eapply Rle_trans; [|apply (moves_are_covered k origin), origin_in_cube, leeway_facts].
    auto using total_nonneg, Rabs_pos.
Qed.

(** And the matrix stays within its slack. *)
Lemma matrix_stays_close k c : (k < n)%nat -> in_cube n rho c ->
  let h := basis_term t k in
  total n (fun j => Rabs (matrix (system_of t boxes) k j
                          - 2 ^ 28 / IZR (divisor h) * value h (theta j) (phi j + c j)))
  <= matrix_slack (system_of t boxes) k.
Proof.
  intros listed small h. destruct (divisor_bounds h) as [positive _].
  assert (scale : 0 < 2 ^ 28 / IZR (divisor h)) by (apply Rdiv_lt_0_compat; [lra|now apply IZR_lt]).
  eapply Rle_trans.
  { apply total_le. intros j _.
    apply (scaled_triangle _ _ (value h (centre_theta boxes j) (centre_phi boxes j)) _ scale). }
  rewrite total_plus, total_scale. apply Rplus_le_compat; [now apply matrix_error|].
  cbn [system_of moves]. rewrite nth_of_basis by exact listed.
  pose proof (move_upper_holds (widths_of t boxes) _ h positive).
  eapply Rle_trans; [apply Rmult_le_compat_l; [lra|now apply moves_are_covered]|]. fold h. lra.
Qed.

(** After a turn that brings the anchor back, the points are a choice from the rectangles. *)
Lemma turned_back_is_chosen c : in_cube n rho c ->
  exists turn, chosen_from boxes (fun j => point (theta j) (phi j + c j + turn)).
Proof.
  intros small. destruct leeway_facts as (sign & fits & _).
  assert (exists turn, Rabs turn <= rho /\ ((anchor < n)%nat -> c anchor + turn = 0))
    as (turn & short & undoes).
  { destruct (Nat.lt_ge_cases anchor n); [exists (- c anchor)|exists 0].
    - rewrite Rabs_Ropp. split; [auto|intros; lra].
    - rewrite Rabs_R0. split; [lra|lia]. }
  exists turn. intros j box found.
  assert (listed : (j < n)%nat)
    by (unfold n; rewrite <- right_count; apply nth_error_Some; congruence).
  rewrite <- (nth_error_nth _ _ no_box found). fold (box_at boxes j). exists (theta j).
  assert (stays : between (snd (box_at boxes j)) (phi j + 0))
    by (apply phi_inside; rewrite ?Rabs_R0; auto).
  rewrite Rplus_assoc. destruct (fits j listed) as [[-> _]|[pole|roomy]].
  - rewrite undoes by exact listed. eauto.
  - exists (phi j + 0). do 2 (split; [auto|]).
    rewrite (at_pole_is_0 _ _ pole (theta_inside j listed)). unfold point.
    now rewrite sin_0, !Rmult_0_l.
  - exists (phi j + (c j + turn)). split; [auto|]. split; [|reflexivity].
    apply phi_inside; trivial. generalize short (small j listed). split_Rabs; lra.
Qed.

End Points.
