(** Every orthogonal matrix is, in a suitable frame, a turn about the z-axis or its negative.

    The frame is made of two such turns and of the cyclic exchange of the coordinates. So these
    generate all orthogonal matrices, which is what the invariance of the integral needs. *)

From Coq Require Import Reals Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Matrices.
Local Open Scope R_scope.

(** * Angles *)

(** Pythagoras' theorem, with plain products. *)
Lemma cos_sin_squares a : cos a * cos a + sin a * sin a = 1.
Proof. rewrite Rplus_comm. apply sin2_cos2. Qed.

(** Whole turns change neither the cosine nor the sine. *)
Lemma whole_turns a k : cos (a - IZR k * (PI + PI)) = cos a /\ sin (a - IZR k * (PI + PI)) = sin a.
Proof.
  assert (zero : sin (IZR k * PI) = 0) by (apply sin_eq_0_1; now exists k).
  replace (IZR k * (PI + PI)) with (2 * (IZR k * PI)) by ring.
  rewrite cos_minus, sin_minus, cos_2a_sin, sin_2a, zero. split; ring.
Qed.

(** Every point of the unit circle has an angle. *)
Lemma angle_exists c s : c * c + s * s = 1 -> exists a, cos a = c /\ sin a = s.
Proof.
  intros unit. assert (cosine : cos (acos c) = c) by (apply cos_acos; nra).
  pose proof (cos_sin_squares (acos c)) as squares. rewrite cosine in squares.
  destruct (Rsqr_eq (sin (acos c)) s) as [same|opposite]; [unfold Rsqr; lra|eauto|].
  exists (- acos c). rewrite cos_neg, sin_neg. lra.
Qed.

(** Every point of the plane has polar coordinates. *)
Lemma polar_exists x y : exists r a, x = r * cos a /\ y = r * sin a.
Proof.
  assert (square := sqrt_sqrt (x * x + y * y) ltac:(nra)). set (r := sqrt _) in square. exists r.
  destruct (Req_dec r 0) as [zero|nonzero]; [exists 0; rewrite zero in *; nra|].
  destruct (angle_exists (x / r) (y / r)) as (a & cosine & sine).
  - apply (Rmult_eq_reg_r (r * r)); [|nra]. rewrite square at 2. now field.
  - exists a. rewrite cosine, sine. split; now field.
Qed.

(** Every vector has spherical coordinates. *)
Lemma spherical_exists v :
  exists r theta phi, v = (r * sin theta * cos phi, r * sin theta * sin phi, r * cos theta).
Proof.
  destruct v as [[x y] z], (polar_exists x y) as (s & phi & -> & ->).
  destruct (polar_exists z s) as (r & theta & -> & ->). eauto.
Qed.

(** The point with two given angles lies on the sphere. *)
Lemma point_on_sphere theta phi : on_sphere (point theta phi).
Proof.
  pose proof (cos_sin_squares theta). pose proof (cos_sin_squares phi). unfold on_sphere. cbn. nra.
Qed.

(** Every point of the sphere has two angles. *)
Lemma sphere_angles v : on_sphere v -> exists theta phi, v = point theta phi.
Proof.
  destruct v as [[x y] z], (polar_exists x y) as (s & phi & -> & ->).
  unfold on_sphere. cbn. intros unit. pose proof (cos_sin_squares phi).
  destruct (angle_exists z s) as (theta & <- & <-); [nra|]. now exists theta, phi.
Qed.

(** * Turns and frames *)

(** The turn by [a] about the z-axis, times the sign [e]. *)
Definition turn (e a : R) : matrix :=
  ((e * cos a, - e * sin a, 0), (e * sin a, e * cos a, 0), (0, 0, e)).

(** The map from (x, y, z) to (y, z, x). *)
Definition cycle : matrix := ((0, 1, 0), (0, 0, 1), (1, 0, 0)).

Definition north : vector := (0, 0, 1).

(** A rotation that takes the north pole to [point theta phi]. *)
Definition frame_at (theta phi : R) : matrix := times (turn 1 phi) (conjugate cycle (turn 1 theta)).

(** Turns are orthogonal. *)
Lemma turn_orthogonal e a : e * e = 1 -> orthogonal (turn e a).
Proof. intros sign. pose proof (cos_sin_squares a). unfold turn. split; entries; nra. Qed.

(** So is the exchange of the coordinates, *)
Lemma cycle_orthogonal : orthogonal cycle.
Proof. unfold cycle. split; entries; ring. Qed.

(** and so are the frames. *)
Lemma frame_at_orthogonal theta phi : orthogonal (frame_at theta phi).
Proof.
  unfold frame_at.
  auto using times_orthogonal, conjugate_orthogonal, cycle_orthogonal, turn_orthogonal, Rmult_1_l.
Qed.

(** Where a frame takes the north pole. *)
Lemma frame_at_north theta phi : act (frame_at theta phi) north = point theta phi.
Proof. unfold frame_at, turn, cycle, north, point. entries; ring. Qed.

(** * The axis of an orthogonal matrix *)

Definition stretch (a : R) (v : vector) : vector := let '(x, y, z) := v in (a * x, a * y, a * z).

Definition cross (u v : vector) : vector :=
  let '(x, y, z) := u in let '(x', y', z') := v in
  (y * z' - z * y', z * x' - x * z', x * y' - y * x').

(** Matrices commute with stretching. *)
Lemma act_stretch g a v : act g (stretch a v) = stretch a (act g v).
Proof. unfold stretch. entries; ring. Qed.

(** Up to the determinant, each row of an orthogonal matrix is the cross product of the others. *)
Lemma orthogonal_cofactors (u v w : vector) (d := determinant (u, v, w)) :
  orthogonal (u, v, w) ->
  (cross v w, cross w u, cross u v) = (stretch d u, stretch d v, stretch d w).
Proof.
  intros [inverse _]. rewrite <- (times_identity (cross v w, _, _)), <- inverse. subst d.
  unfold cross, stretch. entries; ring.
Qed.

(** An orthogonal matrix g has an eigenvector for its determinant d. Each column of
    g + g^T + (d - trace g) I is one, or is 0. If all are 0, then g = d I. *)
Lemma eigenvector_exists g :
  orthogonal g -> exists v, v <> (0, 0, 0) /\ act g v = stretch (determinant g) v.
Proof.
  intros rigid. pose proof (determinant_square g rigid) as sign.
  destruct g as [[[[a b] c] [[e f] h]] [[p q] r]].
  pose proof (orthogonal_cofactors _ _ _ rigid) as cofactors. set (d := determinant _) in *.
  clearbody d. injection cofactors as ? ? ? ? ? ? ? ? ?.
  destruct rigid as [[= first_column _ _ _ _ _ _ _ _] [= ? ? ? ? ? ? ? ? ?]].
  set (shift := d - (a + f + r)).
  destruct (Req_dec (a + a + shift) 0); [destruct (Req_dec (f + f + shift) 0)|];
    [destruct (Req_dec (r + r + shift) 0)| |].
  - exists (1, 0, 0). assert (a = d) by (unfold shift in *; lra).
    assert (zeros : e * e + p * p = 0) by (subst a; lra). apply Rplus_sqr_eq_0 in zeros.
    split; [intros [= ?]|cbn; entries]; lra.
  - exists (c + p, h + q, r + r + shift). split; [congruence|]. cbn. unfold shift. entries; lra.
  - exists (b + e, f + f + shift, q + h). split; [congruence|]. cbn. unfold shift. entries; lra.
  - exists (a + a + shift, e + b, p + c). split; [congruence|]. cbn. unfold shift. entries; lra.
Qed.

(** It may be taken on the sphere. *)
Lemma axis_exists g :
  orthogonal g ->
  exists theta phi, act g (point theta phi) = stretch (determinant g) (point theta phi).
Proof.
  intros (v & nonzero & fixed)%eigenvector_exists.
  destruct (spherical_exists v) as (r & theta & phi & v_is). exists theta, phi.
  assert (r <> 0) by (intros ->; apply nonzero; rewrite v_is; entries; ring).
  replace (point theta phi) with (stretch (/ r) v)
    by (rewrite v_is; cbv [stretch point]; entries; now field).
  rewrite act_stretch, fixed, v_is. cbn [stretch]. entries; ring.
Qed.

(** If that axis is the z-axis, the matrix is a turn. *)
Lemma upright_is_turn g :
  orthogonal g -> act g north = stretch (determinant g) north ->
  exists a, g = turn (determinant g) a.
Proof.
  intros rigid upright. pose proof (determinant_square g rigid) as sign.
  destruct g as [[[[a b] c] [[e f] h]] [[p q] r]].
  pose proof (orthogonal_cofactors _ _ _ rigid) as cofactors. set (d := determinant _) in *.
  clearbody d. injection upright as ? ? ?.
  assert (c = 0 /\ h = 0 /\ r = d) as (-> & -> & ->) by lra.
  injection cofactors as ? ? _ _ _ _ ? ? _. destruct rigid as [_ [= first_row _ _ _ _ _ _ _ _]].
  assert (cases : d = 1 \/ d = -1) by now apply (Rsqr_eq d 1); unfold Rsqr; lra.
  destruct (angle_exists (d * a) (- d * b)) as (angle & cosine & sine);
    [destruct cases; subst; lra|].
  exists angle. unfold turn. rewrite cosine, sine. entries; destruct cases; subst; lra.
Qed.

(** The normal form. *)
Theorem normal_form g :
  orthogonal g -> exists theta phi a, g = conjugate (frame_at theta phi) (turn (determinant g) a).
Proof.
  intros rigid. destruct (axis_exists g rigid) as (theta & phi & fixed). exists theta, phi.
  rewrite <- frame_at_north in fixed. pose proof (frame_at_orthogonal theta phi) as frame.
  set (h := frame_at theta phi) in *. pose proof (transpose_orthogonal h frame) as back.
  destruct (upright_is_turn (conjugate (transpose h) g)) as [a is_turn].
  - now apply conjugate_orthogonal.
  - rewrite conjugate_determinant by trivial. unfold conjugate.
    now rewrite transpose_twice, !act_times, fixed, act_stretch, act_transpose.
  - exists a. rewrite conjugate_determinant in is_turn by trivial.
    now rewrite <- is_turn, conjugate_back.
Qed.

(** The trace less the determinant is twice the cosine of the turn, with its sign. *)
Lemma trace_of_turn e a : trace (turn e a) - e = 2 * e * cos a.
Proof. cbn. ring. Qed.

(** So it lies between -2 and 2. *)
Corollary trace_range g : orthogonal g -> -2 <= trace g - determinant g <= 2.
Proof.
  intros rigid. pose proof (determinant_square g rigid).
  destruct (normal_form g rigid) as (theta & phi & a & form). set (e := determinant g) in *.
  rewrite form, conjugate_trace, trace_of_turn by apply frame_at_orthogonal.
  pose proof (COS_bound a). assert (-1 <= e <= 1) by nra. nra.
Qed.
