(** The partial derivatives of a term, and how well they predict its change between two points. *)

From Coq Require Import Reals List Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Terms.
Local Open Scope R_scope.

Definition d_theta (h : term) : term :=
  {| polar_sine := negb (polar_sine h);
     coefficients := scale_series (wave_sign (polar_sine h)) (times_frequency (coefficients h));
     azimuth_sine := azimuth_sine h;
     order := order h |}.

Definition d_phi (h : term) : term :=
  {| polar_sine := polar_sine h;
     coefficients :=
       scale_series (wave_sign (azimuth_sine h) * Z.of_nat (order h)) (coefficients h);
     azimuth_sine := negb (azimuth_sine h);
     order := order h |}.

(** A positive bound on the term and on both its derivatives. *)
Definition steepness (h : term) : Z :=
  Z.max (Z.max 1 (size h)) (Z.max (size (d_theta h)) (size (d_phi h))).

(** It is such a bound. *)
Lemma steepness_bounds h :
  (0 < steepness h /\ size h <= steepness h /\
   size (d_theta h) <= steepness h /\ size (d_phi h) <= steepness h)%Z.
Proof. unfold steepness. lia. Qed.

(** The derivatives have no higher frequencies than the term. *)
Lemma derivatives_fit t h : fits t h -> fits t (d_theta h) /\ fits t (d_phi h).
Proof.
  unfold fits. cbn [d_theta d_phi order coefficients].
  now rewrite !scale_series_length, times_frequency_length.
Qed.

(** [d_theta] is the derivative along a meridian. *)
Lemma d_theta_correct h phi theta :
  is_derive (fun theta => value h theta phi) theta (value (d_theta h) theta phi).
Proof.
  unfold value, profile. cbn [d_theta polar_sine coefficients azimuth_sine order].
  rewrite series_scale. apply (is_derive_scal_l (V := R_NormedModule)), series_derivative.
Qed.

(** [d_phi] is the derivative along a parallel. *)
Lemma d_phi_correct h theta phi : is_derive (value h theta) phi (value (d_phi h) theta phi).
Proof.
  unfold value, profile. cbn [d_phi polar_sine coefficients azimuth_sine order].
  rewrite series_scale, mult_IZR, <- INR_IZR_INZ.
  evar_last; [apply is_derive_scal, wave_derivative|ring].
Qed.

(** The slope is at most the size times the highest frequency. *)
Lemma slope_le_size t h : fits t h -> IZR (slope h) <= INR t * IZR (size h).
Proof.
  intros [_ short]. unfold slope, size.
  rewrite !norm1_total, times_frequency_length, <- total_scale. apply total_le. intros f inside.
  rewrite times_frequency_nth, mult_IZR, <- INR_IZR_INZ, Rabs_mult, Rabs_pos_eq by apply pos_INR.
  apply Rmult_le_compat_r; [apply Rabs_pos|apply le_INR; lia].
Qed.

(** So a term changes little while both angles stay within [reach]. *)
Lemma value_within_reach t h bound reach theta phi theta0 phi0 :
  fits t h -> (size h <= bound)%Z -> Rabs (theta - theta0) <= reach -> Rabs (phi - phi0) <= reach ->
  Rabs (value h theta phi - value h theta0 phi0) <= IZR bound * (2 * INR t * reach).
Proof.
  intros fitting bounded%IZR_le near_theta near_phi. eapply Rle_trans; [apply value_variation|].
  replace (IZR bound * _) with (INR t * IZR bound * reach + INR t * IZR bound * reach) by ring.
  apply Rplus_le_compat; apply Rmult_le_compat; auto using Rabs_pos, slope_nonneg.
  - pose proof (slope_le_size t h fitting). pose proof (pos_INR t). nra.
  - apply Rmult_le_pos; [apply pos_INR|apply Rabs_pos].
  - apply Rmult_le_compat; [apply pos_INR|apply Rabs_pos|apply le_INR, fitting|].
    pose proof (profile_le_size h theta0). lra.
Qed.

(** The mean value theorem, for two points within [reach] of a third. *)
Lemma mean_value_within_reach (f f' : R -> R) reach a b centre :
  (forall x, is_derive f x (f' x)) -> Rabs (a - centre) <= reach -> Rabs (b - centre) <= reach ->
  exists x, Rabs (x - centre) <= reach /\ f a - f b = (a - b) * f' x.
Proof.
  intros derivative near_a%Rabs_le_between near_b%Rabs_le_between.
  destruct (mean_value f f' b a derivative) as (x & range & ->). exists x. split; [|ring].
  apply Rabs_le. revert range. unfold Rmin, Rmax. destruct (Rle_dec b a); lra.
Qed.

(** Between two points near a third, a term has slopes near its derivatives at the third. *)
Theorem term_slopes t h reach theta0 phi0 theta phi theta' phi' :
  fits t h ->
  Rabs (theta - theta0) <= reach -> Rabs (theta' - theta0) <= reach ->
  Rabs (phi - phi0) <= reach -> Rabs (phi' - phi0) <= reach ->
  exists a b,
    value h theta phi - value h theta' phi' = (theta - theta') * a + (phi - phi') * b /\
    Rabs (a - value (d_theta h) theta0 phi0) <= IZR (steepness h) * (2 * INR t * reach) /\
    Rabs (b - value (d_phi h) theta0 phi0) <= IZR (steepness h) * (2 * INR t * reach).
Proof.
  intros [theta_fits phi_fits]%derivatives_fit near_theta near_theta' near_phi near_phi'.
  destruct (mean_value_within_reach _ _ _ _ _ _ (d_theta_correct h phi) near_theta near_theta')
    as (x & near_x & along_meridian).
  destruct (mean_value_within_reach _ _ _ _ _ _ (d_phi_correct h theta') near_phi near_phi')
    as (y & near_y & along_parallel).
  exists (value (d_theta h) x phi), (value (d_phi h) theta' y). split; [lra|].
  split; apply value_within_reach; trivial; apply steepness_bounds.
Qed.
