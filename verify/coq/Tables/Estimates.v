(** How far the numbers of Jacobian.v are from the true residuals and the true Jacobian. *)

From Coq Require Import Reals PeanoNat Lra Lia List Bool.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim FixedPoint.Big Symmetry.Angles Tables.Related Tables.Limbs Tables.Recurrence.
From Capcover Require Import Tables.Sequences Tables.BallVectors Tables.Placement Tables.Jacobian.
Import ListNotations.
Local Open Scope R_scope.

(** B^n is the inverse of the unit in the last place. *)
Lemma last_limb_is n : val (two_to (27 * n)) = / ulp n.
Proof. rewrite val_two_to, ulp_power. field. apply pow_nonzero. lra. Qed.

(** More limbs have a smaller unit. *)
Lemma ulp_le n k : (n <= k)%nat -> ulp k <= ulp n.
Proof. induction 1 as [|k _ IH]; [lra|]. pose proof (ulp_range k). cbn [ulp]. lra. Qed.

(** A scalar product in limbs. *)
Lemma limb_inner_correct n a c b v : (1 <= n <= 16)%nat ->
  each3 (fun x r => approximates n 2 x r /\ Rabs r <= 1) a b ->
  each3 (fun x r => approximates n 2 x r /\ Rabs r <= 2) c v ->
  approximates n 110 (limb_inner n a c) (inner b v).
Proof.
  intros few. pose proof (ulp_le 1 n (proj1 few) : ulp n <= 1 / 134217728) as small. pose proof (ulp_range n).
  assert (term : forall x y r s, approximates n 2 x r /\ Rabs r <= 1 -> approximates n 2 y s /\ Rabs s <= 2 ->
            (is_factor x /\ is_factor y) /\ Rabs (value x * value y - r * s) <= 8 * ulp n).
  { intros x y r s [(_ & ? & near) size] [(_ & ? & near') size'].
    assert (factor : Rabs (value y) <= 3) by (clear - near' size' small; split_Rabs; lra).
    pose proof (product_le _ _ _ _ near factor) as first. pose proof (product_le _ _ _ _ size near') as second.
    repeat split; trivial; [clear - near size small|clear - first second]; split_Rabs; lra. }
  destruct a as [[a1 a2] a3], c as [[c1 c2] c3], b as [[b1 b2] b3], v as [[v1 v2] v3].
  intros (first & second & third) (first' & second' & third').
  destruct (term _ _ _ _ first first') as [? near1], (term _ _ _ _ second second') as [? near2].
  destruct (term _ _ _ _ third third') as [? near3].
  destruct (sum_products_correct n [(a1, c1); (a2, c2); (a3, c3)] few) as (count & neat & close); auto.
  repeat split; trivial. cbn [exact_sum fold_right fst snd] in close. cbn [limb_inner inner].
  rewrite Rabs_le_between in *. lra.
Qed.

Section Estimates.

Variables (t : nat) (h : hint) (l : layout) (all_turns : list (list matrix)) (real : orbit_hint -> orbit).
Hypothesis described : describes t h l all_turns real.

Let unit := ball_unit h.
Let speed := val (weight_speed h).
Let scale := val (entry_scale h).
Let order := INR (group_order l).
Let real_orbits := map real (orbits h).
Let ranges : good_parameters t h := parameters _ _ _ _ _ described.

(** * The starts of the sequences *)

Section Precision.

Variable n : nat.
Hypothesis in_use : (coarse_limbs h <= n <= fine_limbs h)%nat.

(** Either number of limbs suffices. *)
Lemma enough_limbs : limbs_suffice n t.
Proof.
  destruct ranges as [counts enough]. split; [lia|]. rewrite <- val_two_to, last_limb_is in enough.
  pose proof (ulp_le _ _ (proj1 in_use)). pose proof (ulp_range (coarse_limbs h)). pose proof (pos_INR t).
  apply (Rmult_le_compat_r (ulp (coarse_limbs h))) in enough; [|lra]. rewrite Rinv_l in enough by lra. nra.
Qed.

(** A tight ball gives its number to two units. *)
Lemma to_limbs_correct a x : tightly unit a x -> Rabs x <= 2 -> approximates n 2 (to_limbs unit n a) x.
Proof.
  intros [inside tight%val_ltb] small. pose proof (cubic_unit_positive _ : 0 < val unit) as positive.
  assert (near : Rabs (val (fst a) / val unit - x) <= ulp n).
  { eapply Rle_trans; [|apply ulp_le, in_use]. rewrite val_radix in tight.
    assert (size : val unit = / ulp (S (fine_limbs h))).
    { rewrite <- last_limb_is. unfold unit, ball_unit, cubic_unit, ball_digits. do 2 f_equal. lia. }
    pose proof (ulp_range (fine_limbs h)).
    replace (_ - x) with ((val (fst a) - val unit * x) / val unit) by (field; lra).
    rewrite Rabs_div, (Rabs_pos_eq (val unit)) by lra. apply Rle_div_l; trivial.
    replace (_ * val unit) with 134217728 by (rewrite size; cbn [ulp]; field; lra). unfold contains in inside. lra. }
  pose proof (ulp_range n). destruct (limbs_of_correct n (fst a) unit positive) as (count & neat & _ & close).
  { split_Rabs; lra. }
  repeat split; trivial. assert (some : n <> 0%nat) by (destruct enough_limbs; lia).
  generalize (close (or_introl some)). unfold to_limbs. clear - near. split_Rabs; lra.
Qed.

(** The same for a vector. *)
Lemma vector_to_limbs bound a v : bound <= 2 -> each3 (tightly unit) a v -> each3 (fun x _ => Rabs x <= bound) v v ->
  each3 (fun x r => approximates n 2 x r /\ Rabs r <= bound) (map3 (to_limbs unit n) a) v.
Proof.
  destruct a as [[? ?] ?], v as [[? ?] ?]. intros ? (? & ? & ?) (? & ? & ?).
  split; [|split]; (split; [apply to_limbs_correct|]); trivial; lra.
Qed.

(** The starts for an orbit are those of sequences [y b], which obey the recurrence for b . x. *)
Lemma starts_are_correct (y : vector -> nat -> R) placed o probe_ a s c v :
  encloses_orbit unit speed all_turns placed o -> is_orbit speed order o ->
  encloses_axis unit all_turns probe_ a -> encloses_seed unit s c v -> short v ->
  (forall b, short b -> y b 0%nat = c /\ y b 1%nat = inner b v /\ (forall k, Rabs (y b k) <= 1) /\
                        forall k, y b (S (S k)) = 2 * inner b (centre o) * y b (S k) - y b k) ->
  Forall2 (fun start g => starts_sequence n start (y (act (transpose g) a)))
          (starts_of n (axes_in_limbs unit n probe_) (source_of unit n placed s)) (turns o).
Proof.
  intros [same _ double _ _] good [unit_axis axes] [scalar vector] v_short sequences.
  destruct enough_limbs as [few _]. unfold starts_of, axes_in_limbs. cbn [source_of source_pattern].
  change (@nil limbs3) with (map (map3 (to_limbs unit n)) []). rewrite map_nth, map_map.
  eapply related_map_left; [rewrite same; apply related_nth_default; [exact axes|constructor]|].
  intros ball g _ listed turned. cbn beta in turned. set (b := act _ a) in *.
  assert (b_short : short b).
  { apply turned_short; [|now right]. revert listed. apply Forall_forall, good. }
  assert (x_short : short (centre o)) by (right; apply good).
  destruct (sequences b b_short) as (zeroth & first & bounded & recurrence).
  apply (vector_to_limbs 1) in turned; [|lra|now apply short_entries].
  exists (inner b (centre o)). cbn [doubled term_0 term_1 source_of source_double source_scalar source_vector].
  split; [now apply inner_short|]. do 2 (split; trivial). split; [|split].
  - replace (2 * _) with (inner b (plus (centre o) (centre o))) by (rewrite inner_plus; ring).
    apply limb_inner_correct, vector_to_limbs; trivial; [lra|]. generalize (short_entries _ x_short).
    destruct (centre o) as [[? ?] ?]. cbn. rewrite !Rabs_le_between. lra.
  - pose proof (bounded 0%nat). rewrite zeroth in *. pose proof (ulp_range n).
    destruct (to_limbs_correct _ _ scalar) as (? & ? & ?); [lra|]. repeat split; trivial. lra.
  - rewrite first. apply limb_inner_correct, vector_to_limbs; trivial; [lra|].
    generalize (short_entries _ v_short). destruct v as [[? ?] ?]. cbn. lra.
Qed.

End Precision.

(** A multiple of a short vector is short. *)
Lemma scaled_short w v : Rabs w <= 1 -> short v -> short (scaled w v).
Proof.
  unfold short. rewrite inner_scaled, (inner_sym (scaled _ _)), inner_scaled.
  intros ?%Rabs_le_between ?. pose proof (inner_nonneg v). assert (0 <= w * w <= 1) by nra. nra.
Qed.

(** The values of the probes at a weighted point are such a sequence, *)
Lemma value_sequence w x b (y := fun k => w * chebyshev k (inner b x)) : Rabs w <= 1 -> short x -> short b ->
  y 0%nat = w /\ y 1%nat = inner b (scaled w x) /\ (forall k, Rabs (y k) <= 1) /\
  forall k, y (S (S k)) = 2 * inner b x * y (S k) - y k.
Proof.
  intros light ? ?. unfold y. rewrite inner_scaled. repeat split; intros; rewrite ?chebyshev_SS; try (cbn; ring).
  rewrite <- (Rmult_1_l 1). auto using product_le, chebyshev_le, inner_short.
Qed.

(** and so are their derivatives along a tangent, each divided by its degree. *)
Lemma slope_sequence w x e b (y := fun k => w * (inner b e * second_kind k (inner b x))) :
  Rabs w <= 1 -> short x -> short e -> inner x e = 0 -> short b ->
  y 0%nat = 0 /\ y 1%nat = inner b (scaled w e) /\ (forall k, Rabs (y k) <= 1) /\
  forall k, y (S (S k)) = 2 * inner b x * y (S k) - y k.
Proof.
  intros. unfold y. rewrite inner_scaled. repeat split; intros; rewrite ?second_kind_SS; try (cbn; ring).
  rewrite <- (Rmult_1_l 1). auto using product_le, second_kind_times_le, inner_orthogonal_pair.
Qed.

(** [sum_error_upper] is the error of a sum. *)
Lemma sum_error_is n count : sum_error n t (INR count) = val (sum_error_upper t count) * ulp n.
Proof. unfold sum_error, sum_error_upper. autorewrite with val. rewrite val_span. field. Qed.

(** Each orbit is good. *)
Lemma listed_is_good o : In o real_orbits -> is_orbit speed order o.
Proof. apply Forall_forall, described. Qed.

(** The orbits have as many points as the hint says. *)
Lemma points_length : length (flat_map (fun o => map (pair o) (turns o)) real_orbits) = point_count h.
Proof.
  unfold real_orbits, point_count, for_each_point. induction (orbits h) as [|o rest IH]; [reflexivity|].
  cbn [map flat_map]. rewrite !app_length, map_length, repeat_length. f_equal; [apply described|exact IH].
Qed.

(** So no orbit is too large for the words. *)
Lemma few_turns_in_words o : In o real_orbits -> INR (length (turns o)) <= 2 ^ 32.
Proof.
  intros (before & after & split)%in_split. eapply Rle_trans; [apply le_INR|apply ranges].
  rewrite <- points_length, split, flat_map_app. cbn [flat_map]. rewrite !app_length, map_length. lia.
Qed.

(** Equations are related if they are for each probe. *)
Lemma related_equations {A} (P : A -> equation -> Prop) (results : placed_probe -> list A) :
  (forall placed a, encloses_axis unit all_turns placed a ->
                    Forall2 (fun z k => P z (a, k)) (results placed) (degrees_of t placed)) ->
  Forall2 P (flat_map results (placed_probes l)) (equations_of t h).
Proof.
  intros each. apply related_flat_map with (1 := probes_enclosed _ _ _ _ _ described).
  intros placed p _ _ [enclosed%each <-]. rewrite <- (map_id (results placed)). now apply related_map with (1 := enclosed).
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
                      <= (Rabs (val z) + val (sum_error_upper t (point_count h))) * ulp (fine_limbs h))
          (residuals_of t h unit (value_sources h unit l) placed) (degrees_of t placed).
Proof.
  intros axis. assert (in_use : (coarse_limbs h <= fine_limbs h <= fine_limbs h)%nat) by (destruct ranges; lia).
  set (y (i : orbit * matrix) k := base_weight (fst i) * chebyshev k (inner (act (transpose (snd i)) a) (centre (fst i)))).
  eapply related_weaken.
  - apply (centred_sums_correct _ _ (enough_limbs _ in_use) y _ _ (flat_map (fun o => map (pair o) (turns o)) real_orbits));
      [|rewrite points_length; apply ranges].
    unfold value_sources. rewrite flat_map_concat_map, map_map, <- flat_map_concat_map.
    apply related_flat_map with (1 := orbits_enclosed _ _ _ _ _ described).
    intros orbit o _ good%listed_is_good enclosed. rewrite <- (map_id (starts_of _ _ _)).
    assert (short (centre o)) by (right; apply good). pose proof (weight_small _ _ _ good).
    eapply related_map; [|intros start g _ _ starts; exact starts].
    eapply (starts_are_correct _ in_use (fun b k => base_weight o * chebyshev k (inner b (centre o))));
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
      rewrite (probe_mean a k (proj1 axis)). unfold y, probe, true_mean. cbn [fst snd]. rewrite inner_act, chebyshev_0. ring.
Qed.

(** So [residual_upper] bounds their sum. *)
Theorem residual_is_small :
  residual speed real_orbits (equations_of t h) < val (residual_upper t h unit l) * ulp (fine_limbs h).
Proof.
  unfold residual, residual_upper. autorewrite with val. rewrite (val_sum_of zero), <- equations_length.
  set (values := flat_map _ _). set (error := val (sum_error_upper _ _)). pose proof (ulp_range (fine_limbs h)).
  assert (each : Forall2 (fun z e => Rabs (rule_error (rule_at real_orbits origin) (probe (fst e) (snd e)) / (INR (snd e) + speed))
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
        - (if of_weight then speed else INR k) / (INR k + speed) * (val z * ulp n)) <= / (2 * scale).
Proof.
  intros large. cbn [scaling rounded]. set (sum := (_ + _)%big). set (divisor := (two * _)%big).
  pose proof (speed_range _ _ ranges : 0 <= speed <= _). pose proof (scale_positive _ _ ranges : 0 < scale).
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
  - apply (centred_sums_correct _ _ (enough_limbs _ in_use) (fun g => y (act (transpose g) a)) _ _ (turns o));
      [|now apply few_turns_in_words].
    unfold encloses_motion in motion. subst y. destruct (fst s), motion as [_ seed].
    + eapply (starts_are_correct _ in_use (fun b k => 1 * chebyshev k (inner b (centre o)))); eauto.
      intros b ?. rewrite <- (Rmult_1_l (inner b (centre o))) at 3. rewrite <- inner_scaled.
      apply value_sequence; trivial. rewrite Rabs_R1. lra.
    + eapply (starts_are_correct _ in_use (fun b k => _ * (inner b (shift m) * second_kind k (inner b (centre o)))));
        eauto using scaled_short. intros. now apply slope_sequence.
  - intros z k _ _ near. eexists. split; [|exact near]. cbn [slope]. rewrite <- sum_over_scale.
    apply sum_over_ext. intros g _. rewrite (probe_mean a k (proj1 axis)). fold (true_mean k).
    unfold point_slope, y, encloses_motion in *. destruct (fst s), motion as [-> _]; [|cbn [second_kind]; ring].
    cbn [gain shift]. rewrite chebyshev_0. replace (inner _ (0, 0, 0)) with 0; [ring|].
    now destruct (act _ a) as [[? ?] ?]; cbn; ring.
Qed.

(** Each source belongs to an unknown. *)
Lemma sources_are_unknowns :
  Forall2 (fun source unknown => exists placed s,
             source = (fst s, source_of unit (coarse_limbs h) placed (snd s)) /\
             encloses_orbit unit speed all_turns placed (fst unknown) /\ In (fst unknown) real_orbits /\
             encloses_motion unit speed (fst unknown) s (snd unknown) /\ In (snd unknown) (motions (fst unknown)))
          (slope_sources h unit l) (unknowns_of real_orbits).
Proof.
  apply related_flat_map with (1 := orbits_enclosed _ _ _ _ _ described). intros placed o _ listed enclosed.
  apply related_map with (1 := motions_enclosed _ _ _ _ _ enclosed). intros s m _ ? ?. now exists placed, s.
Qed.

(** Every entry of the Jacobian is within [entry_error]. *)
Theorem gradients_are_near :
  Forall2 (fun row e => Forall2 (fun z unknown => Rabs (val z / scale - jacobian_entry speed unknown e) <= entry_error)
                                row (unknowns_of real_orbits))
          (flat_map (gradients_of t h unit (slope_sources h unit l)) (placed_probes l)) (equations_of t h).
Proof.
  apply related_equations. intros probe_ a axis.
  apply (rows_of_correct (fun z unknown k => Rabs (val z / scale - jacobian_entry speed unknown (a, k)) <= entry_error)).
  apply related_weaken with (1 := sources_are_unknowns).
  intros source [o m] _ _ (placed & s & -> & enclosed & listed & motion & moving). cbn [fst snd] in *.
  set (last_limb := two_to _). replace (if fst s then _ else _) with (map (scaling h last_limb (fst s)) (degrees_of t probe_))
    by now destruct (fst s).
  apply related_zip with (1 := slope_sums_are_near _ _ _ _ _ _ enclosed listed motion moving axis).
  intros z k range%degree_range (sum & slope_is & near). pose proof (rounded_correct z (fst s) k (proj1 range)) as rounding.
  unfold jacobian_entry, entry_error. cbn [fst snd]. rewrite slope_is, Rmult_assoc, <- sum_error_is.
  pose proof (speed_range _ _ ranges : 0 <= speed <= _). cbn zeta in rounding. fold last_limb in rounding.
  set (factor := if fst s then _ else _) in *.
  assert (share : Rabs (factor / (INR k + speed)) <= 1).
  { rewrite Rabs_div, (Rabs_pos_eq (_ + _)) by lra. apply Rle_div_l; [lra|]. apply Rabs_le. unfold factor. destruct (fst s); lra. }
  apply (product_le _ _ _ _ share) in near.
  assert (larger : INR k * sum_error (coarse_limbs h) t (INR (length (turns o))) <= (INR t + 4) * sum_error (coarse_limbs h) t order).
  { pose proof (few_turns _ _ _ (listed_is_good o listed)). pose proof (pos_INR (length (turns o))).
    pose proof (ulp_range (coarse_limbs h)). unfold sum_error.
    repeat apply Rmult_le_compat; repeat apply Rmult_le_pos; lra. }
  fold order. unfold Rdiv in *. clear - rounding near larger. split_Rabs; lra.
Qed.

(** [slack_upper] covers that error and the change within the cube. *)
Lemma slack_is_enough :
  0 <= INR (equation_count t h) * (entry_error + order * (8 * (INR t + 4) ^ 3 * / 2 ^ radius_bits h))
    <= val (slack_upper t h l) / scale.
Proof.
  pose proof (scale_positive _ _ ranges : 0 < scale). pose proof (ulp_range (coarse_limbs h)).
  pose proof (pow_lt 2 (radius_bits h) Rlt_0_2). pose proof (pos_INR t). split.
  - unfold entry_error. rewrite Rmult_assoc, <- sum_error_is. unfold sum_error.
    pose proof (pos_INR (group_order l) : 0 <= order). pose proof (radius_range _ _ ranges). fold order.
    assert (0 < / (2 * scale)) by (apply Rinv_0_lt_compat; lra).
    repeat first [apply pos_INR|lra|apply Rmult_le_pos|apply Rplus_le_le_0_compat].
  - apply -> Rle_div_r; trivial. unfold slack_upper, entry_error. rewrite !val_add, val_of_Z.
    assert (floor : forall a d, 0 < val d -> val a / val d - 1 <= val (a / d)) by (intros a d ?%(val_div a); lra).
    eapply Rle_trans; [|repeat apply Rplus_le_compat; try apply floor; try apply Rle_refl; autorewrite with val;
                        try apply pow_lt; lra].
    rewrite last_limb_is. autorewrite with val. rewrite !val_span. fold scale order. right. field. lra.
Qed.

End Estimates.
