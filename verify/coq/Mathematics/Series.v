(** Finite cosine and sine series with integer coefficients.

    A series is the list of its coefficients: the one at position f belongs to the frequency f.
    Sums, multiples, derivatives and the products with 2 cos and 2 sin are exact operations on
    these lists, and all of them can be run. *)

From Coq Require Import Reals List Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Sums Mathematics.Waves.
Import ListNotations.
Local Open Scope R_scope.

Definition series (sine : bool) (c : list Z) (a : R) : R :=
  total (length c) (fun f => IZR (nth f c 0%Z) * wave sine (INR f * a)).

(** The sum of c_f * w f. A series is the case in which [w] gives the waves. *)
Definition combination (c : list Z) (w : nat -> R) : R :=
  total (length c) (fun f => IZR (nth f c 0%Z) * w f).

(** A series as a combination of waves. *)
Lemma series_combination sine c a :
  series sine c a = combination c (fun f => wave sine (INR f * a)).
Proof. reflexivity. Qed.

(** The empty combination is 0. *)
Lemma combination_nil w : combination [] w = 0.
Proof. reflexivity. Qed.

(** The first coefficient can be split off. *)
Lemma combination_cons a c w :
  combination (a :: c) w = IZR a * w 0%nat + combination c (fun f => w (S f)).
Proof. apply total_shift. Qed.

(** The same for any list, where the head of the empty list counts as 0. *)
Lemma combination_head c w :
  combination c w = IZR (hd 0%Z c) * w 0%nat + combination (tl c) (fun f => w (S f)).
Proof. destruct c; [cbn; ring|apply combination_cons]. Qed.

(** * Sums and multiples *)

Fixpoint add_series (c d : list Z) : list Z :=
  match c, d with
  | [], _ => d
  | _, [] => c
  | a :: c', b :: d' => (a + b)%Z :: add_series c' d'
  end.

Definition scale_series (a : Z) (c : list Z) : list Z := map (Z.mul a) c.

(** Adding the lists adds the combinations. *)
Lemma combination_add c d w : combination (add_series c d) w = combination c w + combination d w.
Proof.
  revert d w. induction c as [|a c IH]; intros [|b d] w; cbn [add_series];
    rewrite ?combination_nil; try ring.
  rewrite !combination_cons, IH, plus_IZR. ring.
Qed.

(** Scaling the list scales the combination. *)
Lemma combination_scale a c w : combination (scale_series a c) w = IZR a * combination c w.
Proof.
  revert w. induction c as [|b c IH]; intros w; [cbn; ring|].
  cbn [scale_series map]. rewrite !combination_cons, IH, mult_IZR. ring.
Qed.

(** Adding the lists adds the series. *)
Lemma series_add sine c d a : series sine (add_series c d) a = series sine c a + series sine d a.
Proof. apply combination_add. Qed.

(** Scaling the list scales the series. *)
Lemma series_scale sine b c a : series sine (scale_series b c) a = IZR b * series sine c a.
Proof. apply combination_scale. Qed.

(** A sum is as long as the longer list. *)
Lemma add_series_length c d : length (add_series c d) = Nat.max (length c) (length d).
Proof. revert d. induction c as [|a c IH]; intros [|b d]; cbn; auto. Qed.

(** Scaling keeps the length. *)
Lemma scale_series_length a c : length (scale_series a c) = length c.
Proof. apply map_length. Qed.

(** * Products with 2 cos and 2 sin *)

(** Lowers every frequency by one. The frequency -1 is written as 1, and sin 0 is dropped. *)
Definition lower (sine : bool) (c : list Z) : list Z :=
  if sine then add_series (0 :: tl (tl c))%Z [0; - hd 0 c]%Z
  else add_series (tl c) [0; hd 0 c]%Z.

Definition times_two_cos (sine : bool) (c : list Z) : list Z :=
  add_series (0%Z :: c) (lower sine c).

(** The result is a series of the other kind. *)
Definition times_two_sin (sine : bool) (c : list Z) : list Z :=
  scale_series (if sine then -1 else 1)
    (add_series (0%Z :: c) (scale_series (-1) (lower (negb sine) c))).

(** A leading zero raises every frequency by one. *)
Lemma series_raise sine c a :
  series sine (0%Z :: c) a = combination c (fun f => wave sine (INR f * a + a)).
Proof.
  rewrite series_combination, combination_cons, Rmult_0_l, Rplus_0_l.
  apply total_ext. intros f _. rewrite S_INR. do 2 f_equal. ring.
Qed.

(** [lower] does what its name says. *)
Lemma series_lower sine c a :
  series sine (lower sine c) a = combination c (fun f => wave sine (INR f * a - a)).
Proof.
  rewrite (combination_head c).
  replace (combination (tl c) _) with (series sine (tl c) a)
    by (apply total_ext; intros f _; rewrite S_INR; do 2 f_equal; ring).
  unfold lower. destruct sine; rewrite series_add, !series_combination.
  - rewrite (combination_head (tl c)), !combination_cons, combination_nil, opp_IZR.
    cbn [INR wave]. rewrite !Rmult_0_l, Rmult_1_l, Rminus_0_l, sin_neg, sin_0. ring.
  - rewrite !combination_cons, combination_nil.
    cbn [INR wave]. rewrite !Rmult_0_l, Rmult_1_l, Rminus_0_l, cos_neg. ring.
Qed.

(** [times_two_cos] multiplies a series by 2 cos. *)
Lemma series_times_two_cos sine c a :
  series sine (times_two_cos sine c) a = 2 * cos a * series sine c a.
Proof.
  unfold times_two_cos. rewrite series_add, series_raise, series_lower.
  unfold series, combination. rewrite <- total_plus, <- total_scale. apply total_ext. intros f _.
  rewrite <- Rmult_plus_distr_l, <- cos_times_wave. ring.
Qed.

(** [times_two_sin] multiplies a series by 2 sin. *)
Lemma series_times_two_sin sine c a :
  series (negb sine) (times_two_sin sine c) a = 2 * sin a * series sine c a.
Proof.
  unfold times_two_sin. rewrite series_scale, series_add, series_scale, series_raise, series_lower.
  unfold series, combination. rewrite <- total_scale, <- total_plus, <- !total_scale.
  apply total_ext. intros f _.
  transitivity (IZR (nth f c 0%Z) * (2 * sin a * wave sine (INR f * a))); [|ring].
  rewrite sin_times_wave. destruct sine; cbn; ring.
Qed.

(** Lowering needs a new position only for the frequency -1. *)
Lemma lower_length sine c : (length (lower sine c) <= Nat.max 2 (length c))%nat.
Proof.
  unfold lower. destruct sine, c as [|a [|b c]]; rewrite add_series_length; cbn [length tl]; lia.
Qed.

(** A product with 2 cos raises the highest frequency by one. *)
Lemma times_two_cos_length sine c n :
  (length c <= S n -> length (times_two_cos sine c) <= S (S n))%nat.
Proof.
  unfold times_two_cos. rewrite add_series_length. pose proof (lower_length sine c).
  cbn [length]. lia.
Qed.

(** So does a product with 2 sin. *)
Lemma times_two_sin_length sine c n :
  (length c <= S n -> length (times_two_sin sine c) <= S (S n))%nat.
Proof.
  unfold times_two_sin. rewrite scale_series_length, add_series_length, scale_series_length.
  pose proof (lower_length (negb sine) c). cbn [length]. lia.
Qed.

(** * Size *)

Definition norm1 (c : list Z) : Z := fold_right (fun a sum => Z.abs a + sum)%Z 0%Z c.

(** [norm1] is the sum of the moduli. *)
Lemma norm1_total c : IZR (norm1 c) = total (length c) (fun f => Rabs (IZR (nth f c 0%Z))).
Proof.
  induction c as [|a c IH]; [reflexivity|].
  cbn [length]. rewrite total_shift. cbn [nth]. now rewrite <- IH, <- abs_IZR, <- plus_IZR.
Qed.

(** It is not negative. *)
Lemma norm1_nonneg c : (0 <= norm1 c)%Z.
Proof. unfold norm1. induction c; cbn; lia. Qed.

(** It scales with the list. *)
Lemma norm1_scale a c : norm1 (scale_series a c) = (Z.abs a * norm1 c)%Z.
Proof.
  unfold norm1, scale_series. induction c as [|b c IH]; cbn; [ring|]. rewrite IH, Z.abs_mul. ring.
Qed.

(** It bounds the series. *)
Lemma series_le_norm1 sine c a : Rabs (series sine c a) <= IZR (norm1 c).
Proof.
  rewrite norm1_total. apply total_abs_le. intros f _. rewrite Rabs_mult.
  pose proof (wave_le_1 sine (INR f * a)). pose proof (Rabs_pos (IZR (nth f c 0%Z))). nra.
Qed.

(** * Derivatives *)

Fixpoint times_frequency_from (f : Z) (c : list Z) : list Z :=
  match c with
  | [] => []
  | a :: rest => (f * a)%Z :: times_frequency_from (f + 1) rest
  end.

(** Multiplies each coefficient by its frequency. *)
Definition times_frequency : list Z -> list Z := times_frequency_from 0.

(** This keeps the length. *)
Lemma times_frequency_length c : length (times_frequency c) = length c.
Proof. unfold times_frequency. generalize 0%Z. induction c; cbn; auto. Qed.

(** The coefficient at position [f] is multiplied by [f]. *)
Lemma times_frequency_nth c f : nth f (times_frequency c) 0%Z = (Z.of_nat f * nth f c 0)%Z.
Proof.
  enough (general : forall first,
    nth f (times_frequency_from first c) 0%Z = ((first + Z.of_nat f) * nth f c 0)%Z)
    by apply general.
  revert f. induction c as [|a c IH]; intros [|f] first; cbn [nth times_frequency_from];
    rewrite ?IH; lia.
Qed.

(** The derivative of a series is a series of the other kind. *)
Lemma series_derivative sine c a :
  is_derive (series sine c) a (IZR (wave_sign sine) * series (negb sine) (times_frequency c) a).
Proof.
  unfold series. rewrite times_frequency_length. induction (length c) as [|n IH].
  - rewrite total_0, Rmult_0_r. apply (is_derive_const 0).
  - eapply is_derive_ext; [intros x; symmetry; apply total_S|].
    rewrite total_S, Rmult_plus_distr_l. apply (is_derive_plus (V := R_NormedModule)); [exact IH|].
    rewrite times_frequency_nth, mult_IZR, <- INR_IZR_INZ.
    evar_last; [apply is_derive_scal, wave_derivative|ring].
Qed.

(** So the coefficients times their frequencies give a Lipschitz constant. *)
Lemma series_variation sine c a b :
  Rabs (series sine c b - series sine c a) <= IZR (norm1 (times_frequency c)) * Rabs (b - a).
Proof.
  apply (derivative_bounds_variation _ _ _ _ _ (series_derivative sine c)). intros x.
  rewrite Rabs_mult, wave_sign_abs, Rmult_1_l. apply series_le_norm1.
Qed.
