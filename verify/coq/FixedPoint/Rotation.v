(** The complex number cos a + i sin a in fixed point, for a rational angle a of any size.

    The angle is halved until three terms of Taylor's series are enough, and the result is squared
    as many times. So neither pi nor a long series is needed. *)

From Coq Require Import Reals QArith Qreals Lra Lia.
From Coquelicot Require Import Rcomplements Complex.
From Capcover Require Import Mathematics.Circle FixedPoint.Big.
Local Open Scope R_scope.

(** The real and the imaginary part, times a large number that is called [unit] below. *)
Definition rotation : Type := big * big.

Definition compose (unit : big) (z w : rotation) : rotation :=
  ((fst z * fst w - snd z * snd w) / unit, (fst z * snd w + snd z * fst w) / unit)%big.

(** 1 - y^2 / 2 + i y, for y = [n / d]. *)
Definition small_rotation (unit n d : big) : rotation :=
  (unit * (two * d * d - n * n) / (two * d * d), unit * n / d)%big.

(** The rotation by [n / d]. *)
Fixpoint rotation_by (unit : big) (halvings : nat) (n d : big) : rotation :=
  match halvings with
  | O => small_rotation unit n d
  | S fewer => let z := rotation_by unit fewer n (two * d) in compose unit z z
  end.

(** [count] terms of the sequence w, w z, w z^2, ... *)
Fixpoint powers (unit : big) (z w : rotation) (count : nat) : list rotation :=
  match count with
  | O => nil
  | S fewer => w :: powers unit z (compose unit w z) fewer
  end.

(** * Errors

    An error is written as (weight - 3) / unit. Then weights simply add in a product: the spare 3
    pays for its two roundings and for its term of second order. *)

Definition has_weight (unit : big) (z : rotation) (a weight : R) : Prop :=
  near_circle (val (fst z) / val unit, val (snd z) / val unit) a ((weight - 3) / val unit).

Section Errors.

Variable unit : big.
Hypothesis unit_positive : 0 < val unit.

(** A weight is at least 3. *)
Lemma weight_at_least_3 z a weight : has_weight unit z a weight -> 3 <= weight.
Proof.
  intros sign%near_circle_nonneg. apply Rle_div_r in sign; [lra|exact unit_positive].
Qed.

(** It may be overstated. *)
Lemma weight_increase z a weight larger :
  has_weight unit z a weight -> weight <= larger -> has_weight unit z a larger.
Proof.
  intros near order. eapply Rle_trans; [exact near|].
  apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat|lra].
Qed.

(** The number 1 is exact. *)
Lemma unit_weight : has_weight unit (unit, zero) 0 3.
Proof.
  eapply Rle_trans; [apply modulus_le_parts|]. cbn [fst snd Cminus Cplus Copp on_circle].
  rewrite val_zero, cos_0, sin_0. unfold Rdiv. rewrite Rinv_r by lra. split_Rabs; lra.
Qed.

(** A rounded quotient is within one step of what it stands for. *)
Lemma quotient_error a d x :
  0 < val d -> val a / val d / val unit = x -> Rabs (val (a / d) / val unit - x) <= / val unit.
Proof.
  intros bounds%(val_div a) <-. pose proof (Rinv_0_lt_compat _ unit_positive).
  unfold Rdiv at 1 2. apply Rabs_le. nra.
Qed.

(** Weights add in a product, as long as they stay below the square root of the unit. *)
Lemma compose_weight z w a b u v :
  has_weight unit z a u -> has_weight unit w b v -> (u + v) * (u + v) <= val unit ->
  has_weight unit (compose unit z w) (a + b) (u + v).
Proof.
  intros first second small. eapply Rle_trans.
  - apply (near_circle_rounded _ _ _ _ (/ val unit) (near_circle_product _ _ _ _ _ _ first second));
      apply quotient_error; trivial; autorewrite with val; cbn [fst snd Cmult]; field; lra.
  - apply weight_at_least_3 in first, second.
    assert (second_order : (u - 3) * (v - 3) / val unit <= 1) by (apply Rle_div_l; nra).
    apply (Rle_div_r _ _ _ unit_positive).
    replace (_ * val unit) with (u + v - 4 + (u - 3) * (v - 3) / val unit) by (field; lra). lra.
Qed.

(** The start is good if the cube of the angle is below one step. *)
Lemma small_rotation_weight n d :
  0 < val d -> Rabs (val n / val d) <= 1 -> Rabs (val n / val d) ^ 3 <= / val unit ->
  has_weight unit (small_rotation unit n d) (val n / val d) 8.
Proof.
  intros positive below_one tiny. eapply Rle_trans.
  - apply (near_circle_rounded _ _ _ _ (/ val unit) (near_circle_small _ below_one));
      apply quotient_error; autorewrite with val; cbn [fst snd]; solve [nra|field; lra].
  - pose proof (Rinv_0_lt_compat _ unit_positive). lra.
Qed.

(** Each squaring doubles the weight. *)
Lemma rotation_by_weight halvings n d :
  let y := Rabs (val n / val d / 2 ^ halvings) in
  let weight := 8 * 2 ^ halvings in
  0 < val d -> y <= 1 -> y ^ 3 <= / val unit -> weight * weight <= val unit ->
  has_weight unit (rotation_by unit halvings n d) (val n / val d) weight.
Proof.
  cbn zeta. revert d. induction halvings as [|fewer IH]; intros d positive.
  - rewrite pow_O, Rdiv_1, Rmult_1_r. intros. now apply small_rotation_weight.
  - pose proof (pow_lt 2 fewer Rlt_0_2). rewrite <- (tech_pow_Rmult 2).
    set (half := val n / val (two * d)).
    replace (val n / val d) with (half + half) by (unfold half; autorewrite with val; field; lra).
    replace ((half + half) / _) with (half / 2 ^ fewer) by (field; lra).
    replace (8 * _) with (8 * 2 ^ fewer + 8 * 2 ^ fewer) by ring. intros below_one tiny small.
    assert (root : has_weight unit (rotation_by unit fewer n (two * d)) half (8 * 2 ^ fewer)).
    { apply IH; trivial; [autorewrite with val; lra|nra]. }
    now apply compose_weight.
Qed.

(** There are as many powers as were asked for. *)
Lemma powers_length z w count : length (powers unit z w count) = count.
Proof. revert w. induction count; cbn; auto. Qed.

(** Each further factor adds its weight. *)
Lemma powers_weight z w a b u v count f default :
  has_weight unit z a u -> has_weight unit w b v -> (f < count)%nat ->
  (v + INR f * u) * (v + INR f * u) <= val unit ->
  has_weight unit (List.nth f (powers unit z w count) default) (b + INR f * a) (v + INR f * u).
Proof.
  intros factor. revert w b v f.
  induction count as [|count IH]; intros w b v [|f] first inside small; try lia.
  - cbn [INR]. now rewrite !Rmult_0_l, !Rplus_0_r.
  - rewrite S_INR in *. replace (b + _) with (b + a + INR f * a) by ring.
    replace (v + _) with (v + u + INR f * u) in * by ring.
    apply IH; [|lia|exact small]. apply compose_weight; trivial.
    apply weight_at_least_3 in factor, first.
    assert (0 <= INR f * u) by (pose proof (pos_INR f); nra). nra.
Qed.

End Errors.
