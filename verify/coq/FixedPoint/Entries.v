(** The value of a term at a point, to about 24 bits, in machine words.

    A table has about t^4 entries, so terms and points are prepared once, and an entry then costs
    one short scalar product of words. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Series Mathematics.Terms.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** The waves of a point's two angles, times 2^30. *)
Record table_point := { polar_waves : packed * packed; azimuth_waves : list int * list int }.

Definition word_waves (t : nat) (a : Q) : list int * list int :=
  let table := waves 30 t a in (map big_to_word (fst table), map big_to_word (snd table)).

Definition prepare_point (t : nat) (point : Q * Q) : table_point :=
  let polar := word_waves t (fst point) in
  {| polar_waves := (pack (fst polar), pack (snd polar));
     azimuth_waves := word_waves t (snd point) |}.

(** A term, with its coefficients times 2^31 / divisor. The divisor is at least the term's size. *)
Record table_term := { exact_term : term; word_coefficients : packed }.

Definition prepare_term (divisor : Z) (h : term) : table_term :=
  let unit := two_to 31 in
  let d := big_of_Z divisor in
  {| exact_term := h;
     word_coefficients :=
       pack (map (fun c => big_to_word (unit * big_of_Z c / d)) (coefficients h)) |}.

(** The value times 2^28 / divisor. The two literals are 2^30 and 2^33. *)
Definition entry (term : table_term) (point : table_point) : int :=
  let h := exact_term term in
  let polar := dot (word_coefficients term) (pick (polar_sine h) (polar_waves point)) in
  let azimuth := nth (order h) (pick (azimuth_sine h) (azimuth_waves point)) 0%sint63 in
  (polar / 0x40000000 * azimuth / 0x200000000)%sint63.

(** Bounds on the error of an entry and on its size, which hold up to [highest_degree]. *)
Definition entry_error (t : nat) : big := big_of_Z (Z.of_nat t / 8 + 4).
Definition largest_entry : big := two_to 29.
Definition highest_degree : Z := 10000.

(** * The error of an entry *)

(** The error of a product, from the errors and the sizes of its factors. *)
Lemma error_of_product a b x y error_a error_b size_x size_y :
  Rabs (a - x) <= error_a -> Rabs (b - y) <= error_b -> Rabs x <= size_x -> Rabs y <= size_y ->
  Rabs (a * b - x * y) <= error_a * (size_y + error_b) + size_x * error_b.
Proof.
  intros near_x near_y small_x small_y.
  replace (a * b - x * y) with ((a - x) * (y + (b - y)) + x * (b - y)) by ring.
  pose proof (Rabs_triang y (b - y)) as triangle.
  apply Rle_trans with (1 := Rabs_triang _ _). rewrite !Rabs_mult.
  apply Rplus_le_compat; apply Rmult_le_compat; try apply Rabs_pos; lra.
Qed.

(** Bounds on an absolute value, in the form that [lra] can use. *)
Lemma abs_bounds a bound : Rabs a <= bound -> - bound <= a <= bound.
Proof. unfold Rabs. destruct (Rcase_abs a); lra. Qed.

(** A number that is near another is not much larger. *)
Lemma size_of_near a x error size :
  Rabs (a - x) <= error -> Rabs x <= size -> Rabs a <= size + error.
Proof. intros near%abs_bounds small%abs_bounds. apply Rabs_le. lra. Qed.

(** The size of a scaled wave. *)
Lemma scaled_wave_size sine a : Rabs (2 ^ 30 * wave sine a) <= 2 ^ 30.
Proof. pose proof (abs_bounds _ _ (wave_le_1 sine a)). apply Rabs_le. lra. Qed.

(** The waves fit into words, and keep their accuracy. *)
Lemma word_waves_error t a sine f : (f <= t)%nat ->
  Rabs (item (pick sine (word_waves t a)) f - 2 ^ 30 * wave sine (INR f * Q2R a)) <= 2.
Proof.
  intros inside. pose proof (waves_error 30 t a sine f inside) as near.
  replace (pick sine (word_waves t a)) with (map big_to_word (pick sine (waves 30 t a)))
    by (unfold word_waves; generalize (waves 30 t a); now destruct sine).
  unfold item. rewrite (nth_of_map zero) by (rewrite waves_length; lia).
  rewrite word_of_big; [exact near |].
  pose proof (size_of_near _ _ _ _ near (scaled_wave_size _ _)). lra.
Qed.

(** [entry_error] without the rounding of its quotient. *)
Lemma entry_error_bounds t : INR t / 8 + 3 <= val (entry_error t) <= INR t / 8 + 4.
Proof.
  unfold entry_error. rewrite val_of_Z, INR_IZR_INZ, plus_IZR.
  destruct (Z.mod_pos_bound (Z.of_nat t) 8 eq_refl) as [low%IZR_le high%IZR_lt].
  rewrite Z.mod_eq, minus_IZR, mult_IZR in low, high by discriminate. lra.
Qed.

Section Entry.

Variables (t : nat) (divisor : Z) (h : term) (point : Q * Q).
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis h_fits : fits t h.
Hypothesis divisor_positive : (0 < divisor)%Z.
Hypothesis divisor_large : (size h <= divisor)%Z.

Let n := length (coefficients h).
Let exact_coefficient f := 2 ^ 31 / IZR divisor * IZR (nth f (coefficients h) 0%Z).
Let rounded :=
  map (fun c => big_to_word (two_to 31 * big_of_Z c / big_of_Z divisor)) (coefficients h).
Let polar := dot (pack rounded) (pick (polar_sine h) (polar_waves (prepare_point t point))).

(** The hypotheses on the degree, as real numbers. *)
Lemma degree_bounds : 0 <= INR t <= 10000 /\ 0 <= INR n <= INR t + 1.
Proof.
  repeat split; try apply pos_INR.
  - rewrite INR_IZR_INZ. now apply IZR_le.
  - rewrite <- S_INR. apply le_INR. destruct h_fits. lia.
Qed.

(** What is at most the term's size is at most 1 after the division. *)
Lemma divided_size unit x : 0 <= unit -> Rabs x <= IZR (size h) ->
  Rabs (unit / IZR divisor * x) <= unit.
Proof.
  intros nonnegative small%abs_bounds.
  pose proof (IZR_lt _ _ divisor_positive) as positive. pose proof (IZR_le _ _ divisor_large).
  assert (0 <= unit / IZR divisor) by (apply Rmult_le_pos; auto with real).
  replace unit with (unit / IZR divisor * IZR divisor) at 2 by (field; lra).
  apply Rabs_le. nra.
Qed.

(** The scaled coefficients have a 1-norm of at most 2^31. *)
Lemma exact_coefficients_size : total n (fun f => Rabs (exact_coefficient f)) <= 2 ^ 31.
Proof.
  unfold exact_coefficient. erewrite total_ext by (intros; apply Rabs_mult).
  unfold n. rewrite total_scale, <- norm1_total. fold (size h).
  pose proof (Rabs_pos_eq _ (size_nonneg h)) as same. rewrite <- same, <- Rabs_mult.
  apply divided_size; lra.
Qed.

(** Each is rounded by at most 1. *)
Lemma coefficient_error f : (f < n)%nat -> Rabs (item rounded f - exact_coefficient f) <= 1.
Proof.
  intros inside. unfold item, rounded. rewrite (nth_of_map 0%Z) by exact inside.
  pose proof (IZR_lt _ _ divisor_positive) as positive.
  set (quotient := (_ / _)%big).
  assert (near : Rabs (val quotient - exact_coefficient f) <= 1).
  { replace (exact_coefficient f)
      with (val (two_to 31 * big_of_Z (nth f (coefficients h) 0%Z)) / val (big_of_Z divisor)).
    - apply val_div_error. now rewrite val_of_Z.
    - unfold exact_coefficient. autorewrite with val. field. lra. }
  rewrite word_of_big; [exact near |].
  assert (small : Rabs (exact_coefficient f) <= total n (fun f => Rabs (exact_coefficient f))).
  { apply (term_le_total n (fun f => Rabs (exact_coefficient f))); auto using Rabs_pos. }
  pose proof (size_of_near _ _ _ _ near small). pose proof exact_coefficients_size. lra.
Qed.

(** The scalar product of coefficients and waves does not wrap. *)
Lemma polar_is_exact :
  word polar =
  total n (fun f => item rounded f * item (pick (polar_sine h) (word_waves t (fst point))) f).
Proof.
  unfold polar. set (table := pick _ (word_waves _ _)).
  replace (pick _ (polar_waves _)) with (pack table) by (unfold table; now destruct (polar_sine h)).
  rewrite (word_dot n _ _ (2 ^ 30 + 2)); rewrite ?unpack_pack.
  - reflexivity.
  - unfold rounded. now rewrite map_length.
  - intros f inside. eapply size_of_near; [apply word_waves_error | apply scaled_wave_size].
    destruct h_fits. lia.
  - assert (norm : total n (fun f => Rabs (item rounded f))
                   <= total n (fun f => Rabs (exact_coefficient f) + 1)).
    { apply total_le. intros f inside.
      apply size_of_near with (1 := coefficient_error f inside), Rle_refl. }
    rewrite total_plus, total_const in norm.
    pose proof exact_coefficients_size. pose proof degree_bounds. lra.
Qed.

(** It is the profile times 2^61 / divisor, nearly. *)
Lemma polar_error :
  Rabs (word polar - 2 ^ 30 * (2 ^ 31 / IZR divisor * profile h (Q2R (fst point))))
  <= (INR t + 6) * 2 ^ 30.
Proof.
  rewrite polar_is_exact. unfold profile, series. fold n. rewrite <- !total_scale, <- total_minus.
  apply Rle_trans with (total n (fun f => 1 * (2 ^ 30 + 2) + Rabs (exact_coefficient f) * 2)).
  - apply total_abs_le. intros f inside. set (w := wave _ _).
    replace (2 ^ 30 * _) with (exact_coefficient f * (2 ^ 30 * w))
      by (unfold exact_coefficient; ring).
    apply error_of_product.
    + now apply coefficient_error.
    + apply word_waves_error. destruct h_fits. lia.
    + apply Rle_refl.
    + apply scaled_wave_size.
  - rewrite total_plus, total_const, total_scale_r.
    pose proof exact_coefficients_size. pose proof degree_bounds. lra.
Qed.

(** An entry is the value times 2^28 / divisor, nearly, and none of its operations wraps. *)
Theorem entry_is_near :
  Rabs (word (entry (prepare_term divisor h) (prepare_point t point))
        - 2 ^ 28 / IZR divisor * value h (Q2R (fst point)) (Q2R (snd point)))
  <= val (entry_error t).
Proof.
  pose (azimuth := nth (order h) (pick (azimuth_sine h) (word_waves t (snd point))) 0%sint63).
  pose (short := (polar / 0x40000000)%sint63).
  change (entry _ _) with (short * azimuth / 0x200000000)%sint63.
  pose proof polar_error as polar_near%abs_bounds. pose proof degree_bounds as degree.
  set (x := 2 ^ 31 / _ * _) in polar_near.
  pose (y := 2 ^ 30 * wave (azimuth_sine h) (INR (order h) * Q2R (snd point))).
  replace (2 ^ 28 / _ * _) with (x * y / 2 ^ 33)
    by (unfold x, y, value; field; apply not_0_IZR; lia).
  assert (x_size : Rabs x <= 2 ^ 31) by (apply divided_size; [lra | apply profile_le_size]).
  assert (y_size : Rabs y <= 2 ^ 30) by apply scaled_wave_size.
  assert (short_near : Rabs (word short - x) <= INR t + 7).
  { pose proof (word_div polar 0x40000000) as rounding. fold short in rounding.
    change (word 0x40000000) with 0x40000000 in rounding.
    apply abs_bounds in rounding; [apply Rabs_le |]; lra. }
  assert (azimuth_near : Rabs (word azimuth - y) <= 2) by apply word_waves_error, h_fits.
  pose proof (error_of_product _ _ _ _ _ _ _ _ short_near azimuth_near x_size y_size) as near.
  assert (xy_size : Rabs (x * y) <= 2 ^ 31 * 2 ^ 30).
  { rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
  pose proof (size_of_near _ _ _ _ near xy_size) as fits_in_a_word.
  pose proof (word_div (short * azimuth) 0x200000000) as rounding.
  change (word 0x200000000) with 0x200000000 in rounding. rewrite word_mul in rounding by lra.
  pose proof (entry_error_bounds t).
  apply abs_bounds in near, rounding; [apply Rabs_le | ..]; lra.
Qed.

(** So it is at most [largest_entry]. *)
Theorem entry_is_small :
  Rabs (word (entry (prepare_term divisor h) (prepare_point t point))) <= val largest_entry.
Proof.
  eapply Rle_trans; [apply size_of_near with (1 := entry_is_near) |].
  - apply divided_size; [lra | apply value_le_size].
  - unfold largest_entry. rewrite val_two_to.
    pose proof (entry_error_bounds t). pose proof degree_bounds. lra.
Qed.

End Entry.
