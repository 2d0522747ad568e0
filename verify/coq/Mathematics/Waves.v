(** Cosines and sines under one name, with their products and their two-point estimates. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Local Open Scope R_scope.

Definition wave (sine : bool) (a : R) : R := if sine then sin a else cos a.

(** The derivative of a wave is the other wave, with this sign. *)
Definition wave_sign (sine : bool) : Z := if sine then 1%Z else (-1)%Z.

(** That sign has modulus 1. *)
Lemma wave_sign_abs sine : Rabs (IZR (wave_sign sine)) = 1.
Proof. rewrite <- abs_IZR. now destruct sine. Qed.

(** A wave lies in [-1, 1]. *)
Lemma wave_le_1 sine a : Rabs (wave sine a) <= 1.
Proof. apply Rabs_le. destruct sine; [apply SIN_bound|apply COS_bound]. Qed.

(** Multiplying by a cosine shifts the frequency both ways. *)
Lemma cos_times_wave sine a b : 2 * cos a * wave sine b = wave sine (b + a) + wave sine (b - a).
Proof. destruct sine; cbn; rewrite ?sin_plus, ?sin_minus, ?cos_plus, ?cos_minus; ring. Qed.

(** Multiplying by a sine does too, and gives waves of the other kind. *)
Lemma sin_times_wave sine a b :
  2 * sin a * wave sine b =
  - IZR (wave_sign sine) * (wave (negb sine) (b + a) - wave (negb sine) (b - a)).
Proof. destruct sine; cbn; rewrite ?sin_plus, ?sin_minus, ?cos_plus, ?cos_minus; ring. Qed.

(** The derivative of a wave of frequency [f]. *)
Lemma wave_derivative sine f a :
  is_derive (fun a => wave sine (f * a)) a (IZR (wave_sign sine) * f * wave (negb sine) (f * a)).
Proof. destruct sine; cbn; auto_derive; trivial; ring. Qed.

(** The mean value theorem, for a function that is differentiable everywhere. *)
Lemma mean_value (f f' : R -> R) a b :
  (forall x, is_derive f x (f' x)) ->
  exists x, Rmin a b <= x <= Rmax a b /\ f b - f a = f' x * (b - a).
Proof.
  intros derivative. apply MVT_gen; [auto|]. intros x _.
  apply continuity_pt_filterlim, (ex_derive_continuous f). now exists (f' x).
Qed.

(** A bound on the derivative is a Lipschitz constant. *)
Lemma derivative_bounds_variation (f f' : R -> R) bound a b :
  (forall x, is_derive f x (f' x)) -> (forall x, Rabs (f' x) <= bound) ->
  Rabs (f b - f a) <= bound * Rabs (b - a).
Proof.
  intros derivative bounded. destruct (mean_value f f' a b derivative) as (x & _ & ->).
  rewrite Rabs_mult. apply Rmult_le_compat_r; [apply Rabs_pos|apply bounded].
Qed.

(** A wave varies no faster than its frequency. *)
Lemma wave_variation sine f a b :
  0 <= f -> Rabs (wave sine (f * b) - wave sine (f * a)) <= f * Rabs (b - a).
Proof.
  intros sign. apply (derivative_bounds_variation _ _ _ _ _ (wave_derivative sine f)). intros x.
  rewrite !Rabs_mult, wave_sign_abs, (Rabs_pos_eq f sign).
  pose proof (wave_le_1 (negb sine) (f * x)). nra.
Qed.

(** Up to a right angle, the sine is at least half of its argument. *)
Lemma angle_le_twice_sine a : 0 <= a <= PI / 2 -> a <= 2 * sin a.
Proof.
  intros range. destruct (Rle_dec a (5 / 3)) as [small|large].
  - destruct (sin_bound a 0) as [taylor _]; try lra.
    unfold sin_approx, sin_term in taylor. cbn in taylor.
    assert (a * a <= 3) by nra. nra.
  - exfalso. enough (PI / 2 <= 5 / 3) by lra.
    apply Rnot_lt_le. intros below.
    assert (positive : 0 < cos (5 / 3)) by (apply cos_gt_0; lra).
    destruct (cos_bound (5 / 3) 0) as [_ taylor]; try lra.
    unfold cos_approx, cos_term in taylor. cbn in taylor. lra.
Qed.

(** So every angle is within twice its sine of a multiple of pi. *)
Lemma near_multiple_of_pi a : exists n : Z, Rabs (a - IZR n * PI) <= 2 * Rabs (sin a).
Proof.
  pose proof PI_RGT_0 as pi_positive.
  destruct (archimed (a / PI - / 2)) as [above below]. set (n := up _) in *. exists n.
  set (d := a - IZR n * PI).
  assert (range : - (PI / 2) <= d <= PI / 2).
  { replace d with ((a / PI - IZR n) * PI) by (unfold d; field; lra). nra. }
  assert (same : Rabs (sin d) <= Rabs (sin a)).
  { unfold d. rewrite sin_minus, (sin_eq_0_1 (IZR n * PI)) by now exists n.
    rewrite Rmult_0_r, Rminus_0_r, Rabs_mult.
    pose proof (wave_le_1 false (IZR n * PI)). pose proof (Rabs_pos (sin a)). cbn in *. nra. }
  apply Rabs_le_between in same. apply Rabs_le. destruct (Rle_dec 0 d).
  - pose proof (angle_le_twice_sine d). lra.
  - pose proof (angle_le_twice_sine (- d)) as bound. rewrite sin_neg in bound. lra.
Qed.
