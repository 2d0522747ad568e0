(** The starts that Jacobian.v computes are those of the sequences that give the equations. *)

From Coq Require Import Reals PeanoNat Lra Lia List.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim FixedPoint.Big Symmetry.Angles.
From Capcover Require Import Tables.Related Tables.Limbs Tables.Recurrence.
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
  intros few. pose proof (ulp_le 1 n (proj1 few) : ulp n <= 1 / 134217728) as small.
  pose proof (ulp_range n).
  assert (term : forall x y r s,
            approximates n 2 x r /\ Rabs r <= 1 -> approximates n 2 y s /\ Rabs s <= 2 ->
            (is_factor x /\ is_factor y) /\ Rabs (value x * value y - r * s) <= 8 * ulp n).
  { intros x y r s [(_ & ? & near) size] [(_ & ? & near') size'].
    assert (factor : Rabs (value y) <= 3) by (clear - near' size' small; split_Rabs; lra).
    pose proof (product_le _ _ _ _ near factor) as first.
    pose proof (product_le _ _ _ _ size near') as second.
    repeat split; trivial; [clear - near size small|clear - first second]; split_Rabs; lra. }
  destruct a as [[a1 a2] a3], c as [[c1 c2] c3], b as [[b1 b2] b3], v as [[v1 v2] v3].
  intros (first & second & third) (first' & second' & third').
  destruct (term _ _ _ _ first first') as [? near1], (term _ _ _ _ second second') as [? near2].
  destruct (term _ _ _ _ third third') as [? near3].
  destruct (sum_products_correct n [(a1, c1); (a2, c2); (a3, c3)] few) as (count & neat & close);
    auto.
  repeat split; trivial. cbn [exact_sum fold_right fst snd] in close. cbn [limb_inner inner].
  rewrite Rabs_le_between in *. lra.
Qed.

Section Starts.

Variables (t : nat) (h : hint) (l : layout).
Variables (all_turns : list (list matrix)) (real : orbit_hint -> orbit).
Hypothesis described : describes t h l all_turns real.

Let unit := ball_unit h.
Let speed := val (weight_speed h).
Let order := INR (group_order l).
Let ranges : good_parameters t h := parameters _ _ _ _ _ described.

Variable n : nat.
Hypothesis in_use : (coarse_limbs h <= n <= fine_limbs h)%nat.

(** Either number of limbs suffices. *)
Lemma enough_limbs : limbs_suffice n t.
Proof.
  destruct ranges as [counts enough]. split; [lia|]. rewrite <- val_two_to, last_limb_is in enough.
  pose proof (ulp_le _ _ (proj1 in_use)).
  pose proof (ulp_range (coarse_limbs h)). pose proof (pos_INR t).
  apply (Rmult_le_compat_r (ulp (coarse_limbs h))) in enough; [|lra].
  rewrite Rinv_l in enough by lra. nra.
Qed.

(** A tight ball gives its number to two units. *)
Lemma to_limbs_correct a x :
  tightly unit a x -> Rabs x <= 2 -> approximates n 2 (to_limbs unit n a) x.
Proof.
  intros [inside tight%val_ltb] small.
  pose proof (cubic_unit_positive _ : 0 < val unit) as positive.
  assert (near : Rabs (val (fst a) / val unit - x) <= ulp n).
  { eapply Rle_trans; [|apply ulp_le, in_use]. rewrite val_radix in tight.
    assert (size : val unit = / ulp (S (fine_limbs h))).
    { rewrite <- last_limb_is. unfold unit, ball_unit, cubic_unit, ball_digits. do 2 f_equal. lia. }
    pose proof (ulp_range (fine_limbs h)).
    replace (_ - x) with ((val (fst a) - val unit * x) / val unit) by (field; lra).
    rewrite Rabs_div, (Rabs_pos_eq (val unit)) by lra. apply Rle_div_l; trivial.
    replace (_ * val unit) with 134217728 by (rewrite size; cbn [ulp]; field; lra).
    unfold contains in inside. lra. }
  pose proof (ulp_range n).
  destruct (limbs_of_correct n (fst a) unit positive) as (count & neat & _ & close).
  { split_Rabs; lra. }
  repeat split; trivial. assert (some : n <> 0%nat) by (destruct enough_limbs; lia).
  generalize (close (or_introl some)). unfold to_limbs. clear - near. split_Rabs; lra.
Qed.

(** The same for a vector. *)
Lemma vector_to_limbs bound a v :
  bound <= 2 -> each3 (tightly unit) a v -> each3 (fun x _ => Rabs x <= bound) v v ->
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
  exists (inner b (centre o)).
  cbn [doubled term_0 term_1 source_of source_double source_scalar source_vector].
  split; [now apply inner_short|]. do 2 (split; trivial). split; [|split].
  - replace (2 * _) with (inner b (plus (centre o) (centre o))) by (rewrite inner_plus; ring).
    apply limb_inner_correct, vector_to_limbs; trivial; [lra|].
    generalize (short_entries _ x_short).
    destruct (centre o) as [[? ?] ?]. cbn. rewrite !Rabs_le_between. lra.
  - pose proof (bounded 0%nat). rewrite zeroth in *. pose proof (ulp_range n).
    destruct (to_limbs_correct _ _ scalar) as (? & ? & ?); [lra|]. repeat split; trivial. lra.
  - rewrite first. apply limb_inner_correct, vector_to_limbs; trivial; [lra|].
    generalize (short_entries _ v_short). destruct v as [[? ?] ?]. cbn. lra.
Qed.

End Starts.

(** A multiple of a short vector is short. *)
Lemma scaled_short w v : Rabs w <= 1 -> short v -> short (scaled w v).
Proof.
  unfold short. rewrite inner_scaled, (inner_sym (scaled _ _)), inner_scaled.
  intros ?%Rabs_le_between ?. pose proof (inner_nonneg v). assert (0 <= w * w <= 1) by nra. nra.
Qed.

(** The values of the probes at a weighted point are such a sequence, *)
Lemma value_sequence w x b (y := fun k => w * chebyshev k (inner b x)) :
  Rabs w <= 1 -> short x -> short b ->
  y 0%nat = w /\ y 1%nat = inner b (scaled w x) /\ (forall k, Rabs (y k) <= 1) /\
  forall k, y (S (S k)) = 2 * inner b x * y (S k) - y k.
Proof.
  intros light ? ?. unfold y. rewrite inner_scaled.
  repeat split; intros; rewrite ?chebyshev_SS; try (cbn; ring).
  rewrite <- (Rmult_1_l 1). auto using product_le, chebyshev_le, inner_short.
Qed.

(** and so are their derivatives along a tangent, each divided by its degree. *)
Lemma slope_sequence w x e b (y := fun k => w * (inner b e * second_kind k (inner b x))) :
  Rabs w <= 1 -> short x -> short e -> inner x e = 0 -> short b ->
  y 0%nat = 0 /\ y 1%nat = inner b (scaled w e) /\ (forall k, Rabs (y k) <= 1) /\
  forall k, y (S (S k)) = 2 * inner b x * y (S k) - y k.
Proof.
  intros. unfold y. rewrite inner_scaled.
  repeat split; intros; rewrite ?second_kind_SS; try (cbn; ring).
  rewrite <- (Rmult_1_l 1). auto using product_le, second_kind_times_le, inner_orthogonal_pair.
Qed.
