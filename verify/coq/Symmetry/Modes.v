(** Modes: the real and imaginary parts of (x + i y)^m z^p.

    Those with m + p <= t span the polynomials of degree at most t on the sphere. A turn about the
    z-axis only mixes the two parts of a mode, so this is the basis in which to compute traces. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Waves Symmetry.Polynomials Symmetry.Turns.
Local Open Scope R_scope.

(** The imaginary part of (x + i y)^m if [sine] holds, and else the real part. *)
Fixpoint sectoral (m : nat) (sine : bool) (x y : R) : R :=
  match m with
  | O => if sine then 0 else 1
  | S k => x * sectoral k sine x y + IZR (wave_sign sine) * y * sectoral k (negb sine) x y
  end.

Definition mode (m p : nat) (sine : bool) (v : vector) : R :=
  let '(x, y, z) := v in sectoral m sine x y * z ^ p.

(** De Moivre's formula. *)
Lemma sectoral_polar m sine r phi :
  sectoral m sine (r * cos phi) (r * sin phi) = r ^ m * wave sine (INR m * phi).
Proof.
  revert sine. induction m as [|m IH]; intros sine.
  - cbn [INR]. rewrite Rmult_0_l. destruct sine; cbn; rewrite ?sin_0, ?cos_0; ring.
  - cbn [sectoral]. rewrite !IH, S_INR, Rmult_plus_distr_r, Rmult_1_l.
    destruct sine; cbn; rewrite ?sin_plus, ?cos_plus; ring.
Qed.

(** A mode in terms of the angles. *)
Lemma mode_at_point m p sine theta phi :
  mode m p sine (point theta phi) = sin theta ^ m * cos theta ^ p * wave sine (INR m * phi).
Proof. cbn. rewrite sectoral_polar. ring. Qed.

(** What a turn does to a mode. *)
Lemma mode_after_turn m p sine e a :
  combines (e ^ (m + p) * cos (INR m * a)) (e ^ (m + p) * IZR (wave_sign sine) * sin (INR m * a))
           (mode m p sine) (mode m p (negb sine)) (after (turn e a) (mode m p sine)).
Proof.
  intros v (theta & phi & ->)%sphere_angles. rewrite !mode_at_point. unfold after.
  replace (act _ _)
    with (e * sin theta * cos (phi + a), e * sin theta * sin (phi + a), e * cos theta)
    by (rewrite cos_plus, sin_plus; cbn; entries; ring).
  cbn [mode]. rewrite sectoral_polar, !Rpow_mult_distr, pow_add, Rmult_plus_distr_l.
  destruct sine; cbn; rewrite ?sin_plus, ?cos_plus; ring.
Qed.

(** Modes are polynomials. *)
Lemma mode_is_polynomial t m p sine : (m + p <= t)%nat -> is_polynomial t (mode m p sine).
Proof.
  intros degree. apply (polynomial_raise _ _ _ degree). clear degree.
  revert sine. induction m as [|m IH]; intros sine.
  - apply (span_multiple _ (if sine then 0 else 1) (monomial 0 0 p)).
    + now apply monomial_is_polynomial.
    + intros [[x y] z] _. cbn. ring.
  - eapply (span_combination _ 1 (IZR (wave_sign sine))).
    + apply (inner_times_polynomial _ (1, 0, 0)), (IH sine).
    + apply (inner_times_polynomial _ (0, 1, 0)), (IH (negb sine)).
    + intros [[x y] z] _. cbn. ring.
Qed.

(** * The modes span the polynomials *)

Inductive is_mode (t : nat) : (vector -> R) -> Prop :=
| mode_of_degree m p sine : (m + p <= t)%nat -> is_mode t (mode m p sine).

(** A mode lies in the span of the modes. *)
Lemma mode_in_span t m p sine : (m + p <= t)%nat -> span (is_mode t) (mode m p sine).
Proof. now do 2 constructor. Qed.

(** A factor x or y takes a mode to the neighbouring orders, as x^2 + y^2 = 1 - z^2. *)
Lemma level_times_mode t (is_y : bool) f :
  span (is_mode t) f ->
  span (is_mode (S t)) (fun v => (if is_y then snd (fst v) else fst (fst v)) * f v).
Proof.
  apply span_times. intros _ [[|m] p sine degree].
  - apply (span_multiple _ (if sine then 0 else 1) (mode 1 p is_y)); [apply mode_in_span; lia|].
    intros [[x y] z] _. destruct is_y, sine; cbn; ring.
  - set (kind := xorb is_y sine).
    assert (lower : span (is_mode (S t))
                         (fun v => let '(x, y, _) := v in (x * x + y * y) * mode m p kind v)).
    { apply (span_combination _ 1 (-1) (mode m p kind) (mode m (S (S p)) kind));
        try (apply mode_in_span; lia).
      intros [[x y] z]. unfold on_sphere. cbn. intros unit.
      replace (x * x + y * y) with (1 - z * z) by lra. ring. }
    set (half := IZR (wave_sign sine) / 2).
    eapply (span_combination _ (if is_y then - half else / 2) (if is_y then half else / 2));
      [apply (mode_in_span _ (S (S m)) p kind); lia|exact lower|].
    intros [[x y] z] _. subst kind half. destruct is_y, sine; cbn; field.
Qed.

(** Every polynomial is a combination of modes. *)
Theorem modes_span t f : is_polynomial t f -> span (is_mode t) f.
Proof.
  apply span_within. intros _ [i j k degree].
  apply (span_within (is_mode (i + (j + k)))); [intros _ [m p sine ?]; apply mode_in_span; lia|].
  clear degree. induction i as [|i IH]; [induction j as [|j IH]|].
  - apply (span_ext _ (mode 0 k false)); [now apply mode_in_span|]. intros [[x y] z] _. cbn. ring.
  - apply (span_ext _ _ _ (level_times_mode _ true _ IH)). intros [[x y] z] _. cbn. ring.
  - apply (span_ext _ _ _ (level_times_mode _ false _ IH)). intros [[x y] z] _. cbn. ring.
Qed.
