(** Complex numbers near the unit circle: how errors grow when such numbers are multiplied. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Rcomplements Complex.
From Capcover Require Import Mathematics.Waves.
Local Open Scope R_scope.

Definition on_circle (a : R) : C := (cos a, sin a).

(** The number [z] is within [error] of cos a + i sin a. *)
Definition near_circle (z : C) (a error : R) : Prop := Cmod (z - on_circle a)%C <= error.

(** Points of the circle have the modulus 1. *)
Lemma on_circle_modulus a : Cmod (on_circle a) = 1.
Proof.
  unfold Cmod, on_circle. cbn [fst snd]. now rewrite <- !Rsqr_pow2, Rplus_comm, sin2_cos2, sqrt_1.
Qed.

(** Multiplying them adds their angles. *)
Lemma on_circle_plus a b : on_circle (a + b) = (on_circle a * on_circle b)%C.
Proof. unfold on_circle, Cmult. cbn. rewrite cos_plus, sin_plus. f_equal. ring. Qed.

(** The modulus is at most the sum of the moduli of the two parts. *)
Lemma modulus_le_parts (z : C) : Cmod z <= Rabs (fst z) + Rabs (snd z).
Proof.
  pose proof (Rabs_pos (fst z)). pose proof (Rabs_pos (snd z)).
  rewrite <- (sqrt_square (_ + _)) by lra. apply sqrt_le_1_alt.
  rewrite <- (pow2_abs (fst z)), <- (pow2_abs (snd z)). nra.
Qed.

(** An error is not negative. *)
Lemma near_circle_nonneg z a error : near_circle z a error -> 0 <= error.
Proof. apply Rle_trans, Cmod_ge_0. Qed.

(** It bounds the errors of the cosine and of the sine. *)
Lemma near_circle_parts z a error (sine : bool) :
  near_circle z a error -> Rabs ((if sine then snd z else fst z) - wave sine a) <= error.
Proof.
  apply Rle_trans. eapply Rle_trans; [|apply Rmax_Cmod].
  destruct sine; [apply Rmax_r|apply Rmax_l].
Qed.

(** Rounding both parts adds the rounding errors. *)
Lemma near_circle_rounded z w a error step :
  near_circle z a error -> Rabs (fst w - fst z) <= step -> Rabs (snd w - snd z) <= step ->
  near_circle w a (error + 2 * step).
Proof.
  unfold near_circle. intros near real_part imaginary_part.
  replace (w - on_circle a)%C with (z - on_circle a + (w - z))%C by ring.
  eapply Rle_trans; [apply Cmod_triangle|]. apply Rplus_le_compat; trivial.
  eapply Rle_trans; [apply modulus_le_parts|]. cbn. unfold Rminus in *. lra.
Qed.

(** In a product the errors add, with a term of second order. *)
Lemma near_circle_product z w a b e f :
  near_circle z a e -> near_circle w b f -> near_circle (z * w)%C (a + b) (e + f + e * f).
Proof.
  unfold near_circle. intros first second. rewrite on_circle_plus.
  replace (z * w - _)%C with
    ((z - on_circle a) * on_circle b + on_circle a * (w - on_circle b)
     + (z - on_circle a) * (w - on_circle b))%C by ring.
  eapply Rle_trans; [apply Cmod_triangle|]. apply Rplus_le_compat.
  - eapply Rle_trans; [apply Cmod_triangle|]. rewrite !Cmod_mult, !on_circle_modulus. lra.
  - rewrite Cmod_mult. apply Rmult_le_compat; auto using Cmod_ge_0.
Qed.

(** Taylor's series up to the second order, for a small positive angle. *)
Lemma taylor_error y :
  0 <= y <= 1 -> Rabs (1 - y * y / 2 - cos y) + Rabs (y - sin y) <= y ^ 3.
Proof.
  intros range.
  destruct (pre_cos_bound y 0) as [cos_low cos_high]; try lra.
  destruct (pre_sin_bound y 0) as [sin_low sin_high]; try lra.
  unfold cos_approx, cos_term, sin_approx, sin_term in *.
  cbn -[pow INR Factorial.fact] in *. rewrite !INR_IZR_INZ in *. cbn in *.
  assert (0 <= y * y * y) by nra.
  assert (y * y * y * y <= y * y * y) by nra.
  assert (y * y * y * y * y <= y * y * y) by nra.
  split_Rabs; lra.
Qed.

(** So 1 - y^2 / 2 + i y is near the circle, for either sign of y. *)
Lemma near_circle_small y : Rabs y <= 1 -> near_circle (1 - y * y / 2, y) y (Rabs y ^ 3).
Proof.
  intros small. eapply Rle_trans; [apply modulus_le_parts|].
  eapply Rle_trans; [right|apply taylor_error; split; auto using Rabs_pos].
  cbn. destruct (Rle_dec 0 y); [now rewrite (Rabs_pos_eq y)|].
  rewrite (Rabs_left y), cos_neg, sin_neg, <- (Rabs_Ropp (y + _)) by lra.
  f_equal; f_equal; lra.
Qed.
