(** Chebyshev's polynomials, the probes that are made of them, and errors in their recurrence. *)

From Coq Require Import Reals PeanoNat Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim Mathematics.Integrals Mathematics.Circle.
From Capcover Require Export Symmetry.Mean.
Local Open Scope R_scope.

(** Induction for recurrences of three terms. *)
Lemma two_step_induction (P : nat -> Prop) :
  P 0%nat -> P 1%nat -> (forall n, P n -> P (S n) -> P (S (S n))) -> forall n, P n.
Proof. intros first second step n. enough (P n /\ P (S n)) by tauto. induction n; intuition. Qed.

(** * The polynomials *)

Fixpoint chebyshev (n : nat) (x : R) : R :=
  match n with
  | O => 1
  | S k => match k with O => x | S j => 2 * x * chebyshev k x - chebyshev j x end
  end.

(** The first polynomial, *)
Lemma chebyshev_0 x : chebyshev 0 x = 1.
Proof. reflexivity. Qed.

(** the second, *)
Lemma chebyshev_1 x : chebyshev 1 x = x.
Proof. reflexivity. Qed.

(** and the recurrence. *)
Lemma chebyshev_SS n x : chebyshev (S (S n)) x = 2 * x * chebyshev (S n) x - chebyshev n x.
Proof. reflexivity. Qed.

(** The cosines of the multiples of an angle obey it too. *)
Lemma cos_recurrence n a :
  cos (INR (S (S n)) * a) = 2 * cos a * cos (INR (S n) * a) - cos (INR n * a).
Proof.
  replace (INR (S (S n)) * a) with (INR (S n) * a + a) by (rewrite !S_INR; ring).
  replace (INR n * a) with (INR (S n) * a - a) by (rewrite S_INR; ring).
  rewrite cos_plus, cos_minus. ring.
Qed.

(** So they are values of these polynomials. *)
Lemma chebyshev_cos n a : chebyshev n (cos a) = cos (INR n * a).
Proof.
  induction n as [| |n previous current] using two_step_induction.
  - cbn. now rewrite Rmult_0_l, cos_0.
  - cbn. now rewrite Rmult_1_l.
  - now rewrite chebyshev_SS, cos_recurrence, previous, current.
Qed.

(** * Probes *)

Definition probe (a : vector) (l : nat) (v : vector) : R := chebyshev l (inner a v).

(** A probe is a polynomial. *)
Lemma probe_is_polynomial t a l : (l <= t)%nat -> is_polynomial t (probe a l).
Proof.
  intros degree. apply (polynomial_raise _ _ _ degree). clear degree.
  induction l as [| |l previous current] using two_step_induction.
  - apply (constant_is_polynomial 0 1).
  - apply (span_ext _ _ _ (inner_times_polynomial _ a _ (constant_is_polynomial 0 1))).
    intros. cbn. ring.
  - apply (span_combination _ 2 (-1) _ (probe a l) _ (inner_times_polynomial _ a _ current)).
    + apply (polynomial_raise l); auto.
    + intros v _. unfold probe. rewrite chebyshev_SS. ring.
Qed.

(** The integral of a probe along a meridian through its axis. *)
Lemma meridian_integral l :
  is_RInt (fun theta => cos (INR l * theta) * sin theta) 0 PI
          (if Nat.even l then 2 / (1 - INR l * INR l) else 0).
Proof.
  destruct (Nat.eq_dec l 1) as [->|other].
  - apply (integral_by_primitive (fun x => sin x * sin x / 2));
      try (intros x; auto_derive; trivial).
    + cbn. rewrite !Rmult_1_l. field.
    + rewrite sin_PI, sin_0. cbn. field.
  - apply not_INR in other. cbn in other. pose proof (pos_INR l).
    assert (1 - INR l * INR l <> 0) by nra.
    apply (integral_by_primitive (fun x =>
             (cos (INR l * x) * cos x + INR l * sin (INR l * x) * sin x) / - (1 - INR l * INR l)));
      try (intros x; auto_derive; trivial); [now field|].
    rewrite <- chebyshev_cos, Rmult_0_r, cos_PI, sin_PI, cos_0, sin_0.
    replace (chebyshev l (-1)) with (if Nat.even l then 1 else -1);
      [destruct (Nat.even l); now field|].
    clear. induction l as [| |l previous current] using two_step_induction; trivial.
    rewrite chebyshev_SS, <- previous, <- current, Nat.even_succ_succ, Nat.even_succ,
      <- Nat.negb_even.
    destruct (Nat.even l); cbn; ring.
Qed.

(** The mean of a probe does not depend on its axis. *)
Theorem probe_mean a l :
  on_sphere a -> mean (probe a l) = if Nat.even l then / (1 - INR l * INR l) else 0.
Proof.
  intros (theta & phi & ->)%sphere_angles. rewrite <- frame_at_north.
  pose proof (frame_at_orthogonal theta phi) as rigid.
  rewrite <- (mean_invariant l _ rigid) by now apply probe_is_polynomial. unfold mean.
  rewrite (has_integral_unique _ (2 * PI * if Nat.even l then 2 / (1 - INR l * INR l) else 0)).
  { unfold Rdiv. generalize (/ (1 - INR l * INR l)). intros.
    destruct (Nat.even l); field; apply PI_neq0. }
  exists (fun x => 2 * PI * cos (INR l * x)). split.
  - intros x. apply (is_RInt_ext (fun _ => cos (INR l * x))).
    + intros y _. unfold after, probe. rewrite inner_orthogonal, <- chebyshev_cos by trivial.
      f_equal. cbn. ring.
    + evar_last; [apply (is_RInt_const (V := R_NormedModule))|]. now rewrite Rminus_0_r.
  - eapply is_RInt_ext; [|apply (is_RInt_scal _ _ _ (2 * PI) _ (meridian_integral l))].
    intros x _. symmetry. apply Rmult_assoc.
Qed.

(** * Errors *)

(** Disturbances of size [eta] in the recurrence add up to at most n^2 [eta]. With c = 2 cos a, the
    complex number e (k + 1) - exp (i a) e k only turns from step to step, and gains a
    disturbance. *)
Lemma recurrence_growth c (e : nat -> R) eta n :
  Rabs c <= 2 -> e 0%nat = 0 -> Rabs (e 1%nat) <= eta ->
  (forall k, (S (S k) <= n)%nat -> Rabs (e (S (S k)) - c * e (S k) + e k) <= eta) ->
  Rabs (e n) <= INR n * INR n * eta.
Proof.
  intros range%Rabs_le_between start first steps.
  assert (c = 2 * cos (acos (c / 2))) as twice by (rewrite cos_acos; lra).
  revert twice. generalize (acos (c / 2)). intros a ->.
  set (z := fun k => (e (S k) - on_circle a * e k)%C).
  assert (turning : forall k, (k < n)%nat -> Cmod (z k) <= INR (S k) * eta).
  { induction k as [|k IH]; intros inside.
    - unfold z. rewrite start. replace (_ - _)%C with (RtoC (e 1%nat)) by ring.
      rewrite Cmod_R. cbn. lra.
    - replace (z (S k))
        with (on_circle (- a) * z k + (e (S (S k)) - 2 * cos a * e (S k) + e k)%R)%C.
      + eapply Rle_trans; [apply Cmod_triangle|].
        rewrite Cmod_mult, on_circle_modulus, Cmod_R, (S_INR (S k)).
        specialize (IH ltac:(lia)). specialize (steps k inside). lra.
      + pose proof (Rmult_eq_compat_l (e k) _ _ (cos_sin_squares a)). unfold z, on_circle.
        rewrite cos_neg, sin_neg. apply injective_projections; cbn; lra. }
  clear steps. induction n as [|n IH]; [rewrite start, Rabs_R0; cbn; lra|].
  rewrite <- Cmod_R. replace (RtoC (e (S n))) with (z n + on_circle a * e n)%C by (unfold z; ring).
  eapply Rle_trans; [apply Cmod_triangle|]. rewrite Cmod_mult, on_circle_modulus, Cmod_R.
  specialize (IH ltac:(auto)). specialize (turning n ltac:(lia)). rewrite S_INR in *.
  pose proof (pos_INR n). pose proof (Rabs_pos (e 1%nat)). nra.
Qed.
