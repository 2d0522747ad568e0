(** Tables of cos (f a) and sin (f a) for f = 0, ..., t, to any number of bits. *)

From Coq Require Import Reals ZArith QArith Qabs Qround Qreals Lra Lia List.
From Capcover Require Import Mathematics.Series Mathematics.Circle.
From Capcover Require Import FixedPoint.Big FixedPoint.Rotation.
Local Open Scope R_scope.

(** A number of binary digits that is enough for [z]. *)
Definition digits (z : Z) : nat := Z.to_nat (Z.log2_up z).

(** [fst] holds the cosines and [snd] the sines. *)
Definition pick {A} (sine : bool) (pair : A * A) : A := if sine then snd pair else fst pair.

(** The waves of the angle [a], times 2^[bits].

    The angle is halved until it is below 2^-[small], and the work is done with 3 [small] bits.
    Squarings and powers multiply the first error by 2^([small] + [lost]) at most. *)
Definition waves (bits t : nat) (a : Q) : list big * list big :=
  let magnitude := digits (Qceiling (Qabs a)) in
  let lost := (magnitude + digits (Z.of_nat (S t)) + 3)%nat in
  let small := Nat.max (2 * lost) (S (Nat.div2 (bits + lost))) in
  let unit := two_to (3 * small) in
  let z := rotation_by unit (small + magnitude) (big_of_Z (Qnum a)) (big_of_Z (Zpos (Qden a))) in
  let fine := powers unit z (unit, zero) (S t) in
  let excess := two_to (3 * small - bits) in
  (map (fun w => fst w / excess)%big fine, map (fun w => snd w / excess)%big fine).

(** * Errors *)

(** Each table has t + 1 entries. *)
Lemma waves_length bits t a sine : length (pick sine (waves bits t a)) = S t.
Proof. destruct sine; cbn [pick waves fst snd]; now rewrite map_length, powers_length. Qed.

(** [digits] gives enough digits. *)
Lemma digits_enough z : IZR z <= 2 ^ digits z.
Proof.
  unfold digits. rewrite pow_IZR, Z2Nat.id by apply Z.log2_up_nonneg. apply IZR_le.
  destruct (Z_lt_le_dec 0 z); [now apply Z.log2_up_le_pow2|].
  now rewrite Z.log2_up_nonpos by assumption; lia.
Qed.

(** So the angle is at most 2 to its magnitude. *)
Lemma angle_magnitude a : Rabs (Q2R a) <= 2 ^ digits (Qceiling (Qabs a)).
Proof.
  eapply Rle_trans; [|apply digits_enough]. set (n := Qceiling _).
  destruct (proj1 (Qabs_Qle_condition a _) (Qle_ceiling (Qabs a))) as [low%Qle_Rle high%Qle_Rle].
  fold n in low, high. rewrite Q2R_opp in low.
  replace (Q2R (inject_Z n)) with (IZR n) in * by (unfold Q2R; cbn; field). now apply Rabs_le.
Qed.

(** After enough halvings it is small, and its cube is below one step. *)
Lemma halved_angle a magnitude small :
  Rabs a <= 2 ^ magnitude ->
  let y := Rabs (a / 2 ^ (small + magnitude)) in y <= 1 /\ y ^ 3 <= / 2 ^ (3 * small).
Proof.
  intros bounded y. pose proof (pow_lt 2 magnitude Rlt_0_2).
  assert (1 <= 2 ^ small) by (apply pow_R1_Rle; lra).
  assert (tiny : y <= / 2 ^ small).
  { unfold y. rewrite pow_add, Rcomplements.Rabs_div, (Rabs_pos_eq (_ * _)) by nra.
    apply Rcomplements.Rle_div_l; [nra|]. field_simplify; lra. }
  split.
  - apply (Rle_trans _ _ _ tiny). rewrite <- Rinv_1. apply Rinv_le_contravar; lra.
  - rewrite Nat.mul_comm, pow_mult, <- pow_inv. apply pow_incr. split; [apply Rabs_pos|exact tiny].
Qed.

(** The weights of the powers, before they are cut to [bits] bits. *)
Lemma fine_weight t a small magnitude lost f :
  let unit := two_to (3 * small) in
  let z := rotation_by unit (small + magnitude) (big_of_Z (Qnum a)) (big_of_Z (Zpos (Qden a))) in
  Rabs (Q2R a) <= 2 ^ magnitude ->
  lost = (magnitude + digits (Z.of_nat (S t)) + 3)%nat -> (2 * lost <= small)%nat -> (f <= t)%nat ->
  has_weight unit (nth f (powers unit z (unit, zero) (S t)) (zero, zero))
             (INR f * Q2R a) (2 ^ (small + lost)).
Proof.
  intros unit z bounded lost_is enough inside.
  assert (positive : 0 < val unit) by (unfold unit; rewrite val_two_to; apply pow_lt; lra).
  assert (allowed : forall w, 0 <= w <= 2 ^ (small + lost) -> w * w <= val unit).
  { intros w range. apply Rle_trans with (2 ^ (small + lost) * 2 ^ (small + lost)); [nra|].
    unfold unit. rewrite val_two_to, <- pow_add. apply Rle_pow; [lra|lia]. }
  set (u := 8 * 2 ^ (small + magnitude)).
  assert (8 <= u) by (pose proof (pow_R1_Rle 2 (small + magnitude)); unfold u; lra).
  assert (largest : (INR f + 1) * u <= 2 ^ (small + lost)).
  { apply Rle_trans with (2 ^ digits (Z.of_nat (S t)) * u).
    - apply Rmult_le_compat_r; [lra|]. eapply Rle_trans; [|apply digits_enough].
      rewrite <- INR_IZR_INZ, <- S_INR. apply le_INR. lia.
    - right. unfold u. rewrite lost_is, !pow_add. ring. }
  assert (0 <= INR f * u) by (pose proof (pos_INR f); nra).
  assert (root : has_weight unit z (Q2R a) u).
  { replace (Q2R a) with (val (big_of_Z (Qnum a)) / val (big_of_Z (Zpos (Qden a)))) in *
      by now rewrite !val_of_Z.
    destruct (halved_angle _ _ small bounded) as [below_one tiny].
    rewrite <- (val_two_to (3 * _)) in tiny.
    apply rotation_by_weight; trivial; [rewrite val_of_Z; now apply IZR_lt|].
    fold u. apply allowed. lra. }
  apply (weight_increase unit positive _ _ (3 + INR f * u)); [|lra].
  rewrite <- (Rplus_0_l (INR f * Q2R a)).
  apply powers_weight; auto using unit_weight; [lia|]. apply allowed. lra.
Qed.

(** Cutting a part to [bits] bits leaves an error of 2, if the weight fits into the excess. *)
Lemma cut_error bits extra z a weight sine :
  has_weight (two_to (extra + bits)) z a weight -> weight <= 2 ^ extra ->
  Rabs (val (pick sine z / two_to extra) - 2 ^ bits * wave sine a) <= 2.
Proof.
  intros near%(near_circle_parts _ _ _ sine) fitting.
  pose proof (pow_lt 2 bits Rlt_0_2). pose proof (pow_lt 2 extra Rlt_0_2).
  pose proof (val_div_error (pick sine z) (two_to extra)) as rounding.
  rewrite val_two_to in *. cbn [fst snd] in near.
  enough (scaled : Rabs (val (pick sine z) / 2 ^ extra - 2 ^ bits * wave sine a) <= 1)
    by (revert rounding scaled; split_Rabs; lra).
  replace (_ - _) with (2 ^ bits * (val (pick sine z) / 2 ^ (extra + bits) - wave sine a))
    by (rewrite pow_add; field; lra).
  rewrite Rabs_mult, Rabs_pos_eq by lra.
  apply Rle_trans with (2 ^ bits * ((weight - 3) / 2 ^ (extra + bits))).
  - apply Rmult_le_compat_l; [lra|]. now destruct sine.
  - replace (2 ^ bits * _) with ((weight - 3) / 2 ^ extra) by (rewrite pow_add; field; lra).
    apply Rcomplements.Rle_div_l; lra.
Qed.

(** Every entry is within 2 of the wave times 2^[bits]. *)
Theorem waves_error bits t a sine f :
  (f <= t)%nat ->
  Rabs (val (nth f (pick sine (waves bits t a)) zero) - 2 ^ bits * wave sine (INR f * Q2R a)) <= 2.
Proof.
  intros inside. unfold waves.
  set (magnitude := digits (Qceiling _)). set (lost := (magnitude + _ + 3)%nat).
  set (small := Nat.max _ _). set (fine := powers _ _ _ _).
  assert (enough : (2 * lost <= small /\ bits + lost <= 2 * small)%nat).
  { pose proof (Nat.div2_odd (bits + lost)). destruct (Nat.odd _); cbn [Nat.b2n] in *; lia. }
  replace (nth f _ zero) with (pick sine (nth f fine (zero, zero)) / two_to (3 * small - bits))%big.
  - apply cut_error with (weight := 2 ^ (small + lost)); [|apply Rle_pow; [lra|lia]].
    rewrite Nat.sub_add by lia. apply fine_weight; [apply angle_magnitude|reflexivity|lia|trivial].
  - assert (f < length fine)%nat by (unfold fine; rewrite powers_length; lia).
    destruct sine; cbn [pick fst snd]; now rewrite (nth_of_map (zero, zero)).
Qed.
