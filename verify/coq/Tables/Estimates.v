(** How far the numbers of Jacobian.v are from the true residuals and the true Jacobian. *)

From Coq Require Import Reals PeanoNat Lra Lia List Bool.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim FixedPoint.Big Symmetry.Angles.
From Capcover Require Import Tables.Related Tables.Limbs Tables.Recurrence.
From Capcover Require Import Tables.Sequences Tables.BallVectors Tables.Placement Tables.Jacobian.
From Capcover Require Export Tables.Starts.
Import ListNotations.
Local Open Scope R_scope.

Section Estimates.

Variables (t : nat) (h : hint) (l : layout).
Variables (all_turns : list (list matrix)) (real : orbit_hint -> orbit).
Hypothesis described : describes t h l all_turns real.

Let unit := ball_unit h.
Let speed := val (weight_speed h).
Let scale := val (entry_scale h).
Let order := INR (group_order l).
Let real_orbits := map real (orbits h).
Let ranges : good_parameters t h := parameters _ _ _ _ _ described.

(** [sum_error_upper] is the error of a sum. *)
Lemma sum_error_is n count : sum_error n t (INR count) = val (sum_error_upper t count) * ulp n.
Proof. unfold sum_error, sum_error_upper. autorewrite with val. rewrite val_span. field. Qed.

(** Each orbit is good. *)
Lemma listed_is_good o : In o real_orbits -> is_orbit speed order o.
Proof. apply Forall_forall, described. Qed.

(** The orbits have as many points as the hint says. *)
Lemma points_length :
  length (flat_map (fun o => map (pair o) (turns o)) real_orbits) = point_count h.
Proof.
  unfold real_orbits, point_count, for_each_point.
  induction (orbits h) as [|o rest IH]; [reflexivity|].
  cbn [map flat_map]. rewrite !app_length, map_length, repeat_length.
  f_equal; [apply described|exact IH].
Qed.

(** So no orbit is too large for the words. *)
Lemma few_turns_in_words o : In o real_orbits -> INR (length (turns o)) <= 2 ^ 32.
Proof.
  intros (before & after & split)%in_split. eapply Rle_trans; [apply le_INR|apply ranges].
  rewrite <- points_length, split, flat_map_app.
  cbn [flat_map]. rewrite !app_length, map_length. lia.
Qed.

(** Equations are related if they are for each probe. *)
Lemma related_equations {A} (P : A -> equation -> Prop) (results : placed_probe -> list A) :
  (forall placed a, encloses_axis unit all_turns placed a ->
                    Forall2 (fun z k => P z (a, k)) (results placed) (degrees_of t placed)) ->
  Forall2 P (flat_map results (placed_probes l)) (equations_of t h).
Proof.
  intros each. apply related_flat_map with (1 := probes_enclosed _ _ _ _ _ described).
  intros placed p _ _ [enclosed%each <-]. rewrite <- (map_id (results placed)).
  now apply related_map with (1 := enclosed).
Qed.

(** A selected degree is between 1 and t. *)
Lemma degree_range placed k : In k (degrees_of t placed) -> 1 <= INR k <= INR t.
Proof. intros listed%select_incl%in_seq. split; [apply (le_INR 1)|apply le_INR]; lia. Qed.

(** So the equations are those that the theory allows. *)
Lemma equations_are_good e : In e (equations_of t h) -> short (fst e) /\ (1 <= snd e <= t)%nat.
Proof.
  intros (p & _ & (k & <- & listed%select_incl%in_seq)%in_map_iff)%in_flat_map.
  split; [apply unit_along_short|cbn; lia].
Qed.

(** * The residuals *)

(** Each is bounded by its computed value and the error of its sum. *)
Lemma residuals_are_near placed a : encloses_axis unit all_turns placed a ->
  Forall2 (fun z k => Rabs (rule_error (rule_at real_orbits origin) (probe a k) / (INR k + speed))
                      <= (Rabs (val z) + val (sum_error_upper t (point_count h)))
                         * ulp (fine_limbs h))
          (residuals_of t h unit (value_sources h unit l) placed) (degrees_of t placed).
Proof.
  intros axis.
  assert (in_use : (coarse_limbs h <= fine_limbs h <= fine_limbs h)%nat) by (destruct ranges; lia).
  set (y (i : orbit * matrix) k :=
    base_weight (fst i) * chebyshev k (inner (act (transpose (snd i)) a) (centre (fst i)))).
  eapply related_weaken.
  - apply (centred_sums_correct _ _ (enough_limbs _ _ _ _ _ described _ in_use) y _ _
           (flat_map (fun o => map (pair o) (turns o)) real_orbits));
      [|rewrite points_length; apply ranges].
    unfold value_sources. rewrite flat_map_concat_map, map_map, <- flat_map_concat_map.
    apply related_flat_map with (1 := orbits_enclosed _ _ _ _ _ described).
    intros orbit o _ good%listed_is_good enclosed. rewrite <- (map_id (starts_of _ _ _)).
    assert (short (centre o)) by (right; apply good). pose proof (weight_small _ _ _ good).
    eapply related_map; [|intros start g _ _ starts; exact starts].
    eapply (starts_are_correct _ _ _ _ _ described _ in_use
            (fun b k => base_weight o * chebyshev k (inner b (centre o))));
      eauto using scaled_short, value_enclosed. intros. now apply value_sequence.
  - intros z k _ range%degree_range. cbn beta. rewrite points_length, sum_error_is.
    replace (sum_over _ _) with (rule_error (rule_at real_orbits origin) (probe a k)).
    + generalize (rule_error (rule_at real_orbits origin) (probe a k)). intros x near.
      pose proof (speed_range _ _ ranges : 0 <= speed <= _). pose proof (ulp_range (fine_limbs h)).
      rewrite Rabs_div, (Rabs_pos_eq (_ + speed)) by lra. apply Rle_div_l; [lra|].
      set (error := val (sum_error_upper _ _) * _) in *. rewrite Rmult_plus_distr_r. fold error.
      assert (size : Rabs (val z * ulp (fine_limbs h)) = Rabs (val z) * ulp (fine_limbs h))
        by now rewrite Rabs_mult, (Rabs_pos_eq (ulp _)) by lra.
      rewrite <- size. revert near. generalize (val z * ulp (fine_limbs h)). intros w near.
      assert (0 <= error) by (pose proof (Rabs_pos (w - x)); nra). split_Rabs; nra.
    + rewrite (error_at_origin speed order) by apply described. apply sum_over_ext. intros [o g] _.
      rewrite (probe_mean a k (proj1 axis)). unfold y, probe, true_mean.
      cbn [fst snd]. rewrite inner_act, chebyshev_0. ring.
Qed.

(** So [residual_upper] bounds their sum. *)
Theorem residual_is_small :
  residual speed real_orbits (equations_of t h)
  < val (residual_upper t h unit l) * ulp (fine_limbs h).
Proof.
  unfold residual, residual_upper. autorewrite with val.
  rewrite (val_sum_of zero), <- equations_length.
  set (values := flat_map _ _). set (error := val (sum_error_upper _ _)).
  pose proof (ulp_range (fine_limbs h)).
  assert (each : Forall2 (fun z e =>
    Rabs (rule_error (rule_at real_orbits origin) (probe (fst e) (snd e)) / (INR (snd e) + speed))
    <= (Rabs (val z) + error) * ulp (fine_limbs h)) values (equations_of t h)).
  { apply related_equations, residuals_are_near. }
  clearbody values. induction each as [|z e values rest first _ IH]; [cbn; lra|].
  cbn [length sum_over]. rewrite total_shift, S_INR. cbn [nth]. rewrite val_abs. lra.
Qed.

(** * The Jacobian *)

Definition entry_error : R :=
  / (2 * scale) + (INR t + 4) * val (sum_error_upper t (group_order l)) * ulp (coarse_limbs h).

(** [rounded] rounds to the nearest integer. *)
Lemma rounded_correct z of_weight k (n := coarse_limbs h) : 1 <= INR k ->
  Rabs (val (rounded z (scaling h (two_to (27 * n)) of_weight k)) / scale
        - (if of_weight then speed else INR k) / (INR k + speed) * (val z * ulp n))
  <= / (2 * scale).
Proof.
  intros large. cbn [scaling rounded]. set (sum := (_ + _)%big). set (divisor := (two * _)%big).
  pose proof (speed_range _ _ ranges : 0 <= speed <= _).
  pose proof (scale_positive _ _ ranges : 0 < scale).
  pose proof (ulp_range n). assert (0 < / ulp n) by now apply Rinv_0_lt_compat.
  assert (divisor_is : val divisor = 2 * (/ ulp n * (INR k + speed))).
  { unfold divisor. now rewrite !val_mul, last_limb_is, val_add, val_two, val_of_nat. }
  destruct (val_div sum divisor) as [below above]; [nra|]. set (exact := _ * (val z * _)).
  replace (val sum / _) with (scale * exact + / 2) in below, above.
  - replace (_ - exact) with ((val (sum / divisor) - scale * exact) * / scale) by (field; lra).
    replace (/ (2 * scale)) with (/ 2 * / scale) by (field; lra).
    apply product_le; [apply Rabs_le; lra|]. right. now apply Rabs_pos_eq, Rlt_le, Rinv_0_lt_compat.
  - unfold sum, exact. rewrite divisor_is, val_add, !val_mul, last_limb_is. fold scale.
    destruct of_weight; autorewrite with val; fold speed; field; lra.
Qed.

(** The sums for an unknown are those of its slopes, but for a factor. *)
Lemma slope_sums_are_near placed o s m probe_ a (n := coarse_limbs h) :
  encloses_orbit unit speed all_turns placed o -> In o real_orbits ->
  encloses_motion unit speed o s m -> In m (motions o) -> encloses_axis unit all_turns probe_ a ->
  Forall2 (fun z k => exists sum, slope a k (o, m) = (if fst s then speed else INR k) * sum /\
                      Rabs (val z * ulp n - sum) <= INR k * sum_error n t (INR (length (turns o))))
          (centred_sums n t (degree_mask probe_) (map mean_divisor (degrees_of t probe_))
             (starts_of n (axes_in_limbs unit n probe_) (source_of unit n placed (snd s))))
          (degrees_of t probe_).
Proof.
  intros enclosed listed motion moving axis. pose proof (listed_is_good o listed) as good.
  assert (in_use : (n <= n <= fine_limbs h)%nat) by (destruct ranges; lia).
  assert (short (centre o)) by (right; apply good). pose proof (weight_small _ _ _ good).
  destruct (motions_tangent _ _ _ good m moving) as (? & ? & _).
  set (y b k := if fst s then 1 * chebyshev k (inner b (centre o))
                else base_weight o * (inner b (shift m) * second_kind k (inner b (centre o)))).
  eapply related_weaken.
  - apply (centred_sums_correct _ _ (enough_limbs _ _ _ _ _ described _ in_use)
           (fun g => y (act (transpose g) a)) _ _ (turns o));
      [|now apply few_turns_in_words].
    unfold encloses_motion in motion. subst y. destruct (fst s), motion as [_ seed].
    + eapply (starts_are_correct _ _ _ _ _ described _ in_use
              (fun b k => 1 * chebyshev k (inner b (centre o)))); eauto.
      intros b ?. rewrite <- (Rmult_1_l (inner b (centre o))) at 3. rewrite <- inner_scaled.
      apply value_sequence; trivial. rewrite Rabs_R1. lra.
    + eapply (starts_are_correct _ _ _ _ _ described _ in_use
              (fun b k => _ * (inner b (shift m) * second_kind k (inner b (centre o)))));
        eauto using scaled_short. intros. now apply slope_sequence.
  - intros z k _ _ near. eexists. split; [|exact near]. cbn [slope]. rewrite <- sum_over_scale.
    apply sum_over_ext. intros g _. rewrite (probe_mean a k (proj1 axis)). fold (true_mean k).
    unfold point_slope, y, encloses_motion in *.
    destruct (fst s), motion as [-> _]; [|cbn [second_kind]; ring].
    cbn [gain shift]. rewrite chebyshev_0. replace (inner _ (0, 0, 0)) with 0; [ring|].
    now destruct (act _ a) as [[? ?] ?]; cbn; ring.
Qed.

(** Each source belongs to an unknown. *)
Lemma sources_are_unknowns :
  Forall2 (fun source unknown => exists placed s,
             source = (fst s, source_of unit (coarse_limbs h) placed (snd s)) /\
             encloses_orbit unit speed all_turns placed (fst unknown) /\
             In (fst unknown) real_orbits /\
             encloses_motion unit speed (fst unknown) s (snd unknown) /\
             In (snd unknown) (motions (fst unknown)))
          (slope_sources h unit l) (unknowns_of real_orbits).
Proof.
  apply related_flat_map with (1 := orbits_enclosed _ _ _ _ _ described).
  intros placed o _ listed enclosed.
  apply related_map with (1 := motions_enclosed _ _ _ _ _ enclosed).
  intros s m _ ? ?. now exists placed, s.
Qed.

(** Every entry of the Jacobian is within [entry_error]. *)
Theorem gradients_are_near :
  Forall2 (fun row e =>
             Forall2 (fun z unknown => Rabs (val z / scale - jacobian_entry speed unknown e)
                                    <= entry_error)
                                row (unknowns_of real_orbits))
          (flat_map (gradients_of t h unit (slope_sources h unit l)) (placed_probes l))
          (equations_of t h).
Proof.
  apply related_equations. intros probe_ a axis.
  apply (rows_of_correct (fun z unknown k =>
           Rabs (val z / scale - jacobian_entry speed unknown (a, k)) <= entry_error)).
  apply related_weaken with (1 := sources_are_unknowns).
  intros source [o m] _ _ (placed & s & -> & enclosed & listed & motion & moving).
  cbn [fst snd] in *.
  set (last_limb := two_to _).
  replace (if fst s then _ else _) with (map (scaling h last_limb (fst s)) (degrees_of t probe_))
    by now destruct (fst s).
  apply related_zip with (1 := slope_sums_are_near _ _ _ _ _ _ enclosed listed motion moving axis).
  intros z k range%degree_range (sum & slope_is & near).
  pose proof (rounded_correct z (fst s) k (proj1 range)) as rounding.
  unfold jacobian_entry, entry_error. cbn [fst snd]. rewrite slope_is, Rmult_assoc, <- sum_error_is.
  pose proof (speed_range _ _ ranges : 0 <= speed <= _).
  cbn zeta in rounding. fold last_limb in rounding.
  set (factor := if fst s then _ else _) in *.
  assert (share : Rabs (factor / (INR k + speed)) <= 1).
  { rewrite Rabs_div, (Rabs_pos_eq (_ + _)) by lra. apply Rle_div_l; [lra|].
    apply Rabs_le. unfold factor. destruct (fst s); lra. }
  apply (product_le _ _ _ _ share) in near.
  assert (larger : INR k * sum_error (coarse_limbs h) t (INR (length (turns o)))
                   <= (INR t + 4) * sum_error (coarse_limbs h) t order).
  { pose proof (few_turns _ _ _ (listed_is_good o listed)). pose proof (pos_INR (length (turns o))).
    pose proof (ulp_range (coarse_limbs h)). unfold sum_error.
    repeat apply Rmult_le_compat; repeat apply Rmult_le_pos; lra. }
  fold order. unfold Rdiv in *. clear - rounding near larger. split_Rabs; lra.
Qed.

(** [slack_upper] covers that error and the change within the cube. *)
Lemma slack_is_enough :
  0 <= INR (equation_count t h) *
       (entry_error + order * (8 * (INR t + 4) ^ 3 * / 2 ^ radius_bits h))
    <= val (slack_upper t h l) / scale.
Proof.
  pose proof (scale_positive _ _ ranges : 0 < scale). pose proof (ulp_range (coarse_limbs h)).
  pose proof (pow_lt 2 (radius_bits h) Rlt_0_2). pose proof (pos_INR t). split.
  - unfold entry_error. rewrite Rmult_assoc, <- sum_error_is. unfold sum_error.
    pose proof (pos_INR (group_order l) : 0 <= order).
    pose proof (radius_range _ _ ranges). fold order.
    assert (0 < / (2 * scale)) by (apply Rinv_0_lt_compat; lra).
    repeat first [apply pos_INR|lra|apply Rmult_le_pos|apply Rplus_le_le_0_compat].
  - apply -> Rle_div_r; trivial. unfold slack_upper, entry_error. rewrite !val_add, val_of_Z.
    assert (floor : forall a d, 0 < val d -> val a / val d - 1 <= val (a / d))
      by (intros a d ?%(val_div a); lra).
    eapply Rle_trans;
      [|repeat apply Rplus_le_compat; try apply floor; try apply Rle_refl; autorewrite with val;
                        try apply pow_lt; lra].
    rewrite last_limb_is. autorewrite with val.
    rewrite !val_span. fold scale order. right. field. lra.
Qed.

End Estimates.
