(** The associated Legendre functions, as real functions of the colatitude.

    [legendre m n] is a positive multiple of the function of order m and degree m + n. It is
    sin^m times a polynomial of degree n in the cosine. The multiple is chosen so that the
    three-term recurrence has no division, and the Fourier coefficients are integers. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Local Open Scope R_scope.

(** The polynomials of degrees n - 1 and n. *)
Fixpoint legendre_pair (m n : nat) (z : R) : R * R :=
  match n with
  | O => (0, 1)
  | S k =>
      let previous := fst (legendre_pair m k z) in
      let current := snd (legendre_pair m k z) in
      (current,
       (2 * (INR m + INR k) + 1) * (2 * z * current) - 4 * (2 * INR m + INR k) * INR k * previous)
  end.

Definition legendre_polynomial (m n : nat) (z : R) : R := snd (legendre_pair m n z).

Definition legendre (m n : nat) (theta : R) : R :=
  (2 * sin theta) ^ m * legendre_polynomial m n (cos theta).

(** The recurrence. At n = 0 its last term vanishes. *)
Lemma legendre_polynomial_S m n z :
  legendre_polynomial m (S n) z =
  (2 * (INR m + INR n) + 1) * (2 * z * legendre_polynomial m n z)
  - 4 * (2 * INR m + INR n) * INR n * legendre_polynomial m (pred n) z.
Proof. destruct n; [cbn; ring|reflexivity]. Qed.

(** The functions obey the same recurrence. *)
Lemma legendre_S m n theta :
  legendre m (S n) theta =
  (2 * (INR m + INR n) + 1) * (2 * cos theta * legendre m n theta)
  - 4 * (2 * INR m + INR n) * INR n * legendre m (pred n) theta.
Proof. unfold legendre. rewrite legendre_polynomial_S. ring. Qed.

(** It starts from a power of the sine. *)
Lemma legendre_0 m theta : legendre m 0 theta = (2 * sin theta) ^ m.
Proof. apply Rmult_1_r. Qed.

(** A function of positive order vanishes at the poles. *)
Lemma legendre_at_pole m n theta : (0 < m)%nat -> sin theta = 0 -> legendre m n theta = 0.
Proof. intros positive pole. unfold legendre. rewrite pole, Rmult_0_r, pow_i by trivial. ring. Qed.

(** * Order zero: an antiderivative that vanishes at both poles *)

Local Notation P := (legendre_polynomial 0).

(** The derivative of [P n], by the classical recurrence for it. *)
Fixpoint legendre_derivative (n : nat) (z : R) : R :=
  match n with
  | O => 0
  | S k => 2 * (INR k + 1) * ((INR k + 1) * P k z + z * legendre_derivative k z)
  end.

(** The classical identity (1 - z^2) P'_n = (n + 1) (z P_n - P_(n+1)), in our scale. *)
Lemma legendre_step_by_derivative n z :
  P (S n) z = 2 * ((INR n + 1) * z * P n z - (1 - z * z) * legendre_derivative n z).
Proof.
  induction n as [|n IH]; [cbn; ring|].
  rewrite (legendre_polynomial_S 0 (S n)). cbn [pred legendre_derivative].
  rewrite IH, S_INR. cbn [INR]. ring.
Qed.

(** The derivatives of [P n] and [P (S n)]. The recurrence needs both in its induction. *)
Lemma legendre_derivative_correct n z : is_derive (P n) z (legendre_derivative n z).
Proof.
  enough (both : is_derive (P n) z (legendre_derivative n z) /\
                 is_derive (P (S n)) z (legendre_derivative (S n) z)) by apply both.
  induction n as [|n [previous current]]; split; trivial.
  - apply (is_derive_const 1).
  - unfold legendre_polynomial. cbn. auto_derive; trivial. ring.
  - eapply is_derive_ext; [intros x; symmetry; apply legendre_polynomial_S|]. cbn [pred].
    evar_last.
    + apply (is_derive_minus (V := R_NormedModule)); apply is_derive_scal; [|exact previous].
      apply Derive.is_derive_mult; [|exact current]. apply is_derive_scal, (is_derive_id z).
    + cbn [legendre_derivative]. rewrite legendre_step_by_derivative, S_INR. cbn. ring.
Qed.

(** An antiderivative of [legendre 0 (S n)] times the sine. *)
Definition legendre_primitive (n : nat) (theta : R) : R :=
  (2 * (INR n + 1) * P n (cos theta) - cos theta * P (S n) (cos theta)) / (INR n + 2).

(** It has that derivative. *)
Lemma legendre_primitive_derivative n theta :
  is_derive (legendre_primitive n) theta (legendre 0 (S n) theta * sin theta).
Proof.
  unfold legendre_primitive, legendre.
  pose proof (legendre_derivative_correct n (cos theta)) as previous.
  pose proof (legendre_derivative_correct (S n) (cos theta)) as current.
  pose proof (legendre_step_by_derivative n (cos theta)) as step.
  set (f := P n) in *. set (g := P (S n)) in *. auto_derive.
  - repeat split; eexists; eassumption.
  - rewrite (is_derive_unique (fun x : R => f x) _ _ previous).
    rewrite (is_derive_unique (fun x : R => g x) _ _ current), step.
    cbn [legendre_derivative]. fold f. pose proof (pos_INR n). field. lra.
Qed.

(** It vanishes at the poles. *)
Lemma legendre_primitive_at_pole n theta : sin theta = 0 -> legendre_primitive n theta = 0.
Proof.
  intros pole. unfold legendre_primitive. rewrite legendre_step_by_derivative.
  assert (unit : cos theta * cos theta = 1).
  { pose proof (sin2_cos2 theta) as pythagoras. unfold Rsqr in pythagoras. nra. }
  rewrite unit. unfold Rdiv. apply Rmult_eq_0_compat_r.
  transitivity (2 * (INR n + 1) * P n (cos theta) * (1 - cos theta * cos theta)); [ring|].
  rewrite unit. ring.
Qed.
