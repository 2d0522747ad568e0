(** Functions of the two angles that are a series in theta times one wave in phi.

    The basis functions are such terms, and so are their derivatives. *)

From Coq Require Import Reals List Lra.
From Capcover Require Export Mathematics.Series.
Local Open Scope R_scope.

Record term := {
  polar_sine : bool;      (** whether the series in theta has sines or cosines *)
  coefficients : list Z;  (** its coefficients, by frequency *)
  azimuth_sine : bool;    (** whether the wave in phi is a sine or a cosine *)
  order : nat             (** the frequency of that wave *)
}.

(** The factor that depends on theta. *)
Definition profile (h : term) (theta : R) : R := series (polar_sine h) (coefficients h) theta.

Definition value (h : term) (theta phi : R) : R :=
  profile h theta * wave (azimuth_sine h) (INR (order h) * phi).

(** A bound on the profile, and one on its derivative. *)
Definition size (h : term) : Z := norm1 (coefficients h).
Definition slope (h : term) : Z := norm1 (times_frequency (coefficients h)).

(** No frequency of the term is above [t]. *)
Definition fits (t : nat) (h : term) : Prop :=
  (order h <= t /\ length (coefficients h) <= t + 1)%nat.

(** The size is not negative. *)
Lemma size_nonneg h : 0 <= IZR (size h).
Proof. apply IZR_le, norm1_nonneg. Qed.

(** Nor is the slope. *)
Lemma slope_nonneg h : 0 <= IZR (slope h).
Proof. apply IZR_le, norm1_nonneg. Qed.

(** The size bounds the profile. *)
Lemma profile_le_size h theta : Rabs (profile h theta) <= IZR (size h).
Proof. apply series_le_norm1. Qed.

(** The size bounds the term. *)
Lemma value_le_size h theta phi : Rabs (value h theta phi) <= IZR (size h).
Proof.
  unfold value. rewrite Rabs_mult, <- (Rmult_1_r (IZR _)).
  apply Rmult_le_compat; auto using Rabs_pos, profile_le_size, wave_le_1.
Qed.

(** The profile varies no faster than the slope. *)
Lemma profile_variation h theta theta0 :
  Rabs (profile h theta - profile h theta0) <= IZR (slope h) * Rabs (theta - theta0).
Proof. apply series_variation. Qed.

(** How far a term can move: first along the parallel of [theta0], then along a meridian. *)
Lemma value_variation h theta phi theta0 phi0 :
  Rabs (value h theta phi - value h theta0 phi0) <=
  IZR (slope h) * Rabs (theta - theta0)
  + INR (order h) * Rabs (profile h theta0) * Rabs (phi - phi0).
Proof.
  unfold value. set (w := fun a => wave (azimuth_sine h) (INR (order h) * a)).
  replace (_ - _) with
    ((profile h theta - profile h theta0) * w phi + profile h theta0 * (w phi - w phi0))
    by (unfold w; ring).
  eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult. apply Rplus_le_compat.
  - rewrite <- (Rmult_1_r (IZR _ * _)).
    apply Rmult_le_compat; auto using Rabs_pos, profile_variation. apply wave_le_1.
  - rewrite (Rmult_comm (INR _)), Rmult_assoc.
    apply Rmult_le_compat_l; [apply Rabs_pos|apply wave_variation, pos_INR].
Qed.
