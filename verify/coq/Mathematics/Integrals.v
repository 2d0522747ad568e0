(** Integrals over the sphere: 4 pi for the constant, and 0 for every other basis function. *)

From Coq Require Import Reals Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Basis.
Local Open Scope R_scope.

(** Both integrals of [Claim.integral] exist, and the outer one is [result]. *)
Definition has_integral (f : R -> R -> R) (result : R) : Prop :=
  exists inner : R -> R,
    (forall theta, is_RInt (f theta) 0 (2 * PI) (inner theta)) /\
    is_RInt (fun theta => inner theta * sin theta) 0 PI result.

(** That determines the integral. *)
Lemma has_integral_unique (f : vector -> R) result :
  has_integral (fun theta phi => f (point theta phi)) result -> integral f = result.
Proof.
  intros (inner & over_phi & over_theta). apply is_RInt_unique.
  eapply is_RInt_ext; [|exact over_theta]. intros theta _.
  now rewrite (is_RInt_unique _ _ _ _ (over_phi theta)).
Qed.

(** Equal functions have equal integrals. *)
Lemma has_integral_ext f g result :
  (forall theta phi, f theta phi = g theta phi) -> has_integral f result -> has_integral g result.
Proof.
  intros same (inner & over_phi & over_theta). exists inner. split; trivial.
  intros theta. eapply is_RInt_ext; [|apply over_phi]. auto.
Qed.

(** The fundamental theorem of calculus, in the form used here. *)
Lemma integral_by_primitive (primitive f : R -> R) a b result :
  (forall x, is_derive primitive x (f x)) -> (forall x, ex_derive f x) ->
  primitive b - primitive a = result -> is_RInt f a b result.
Proof.
  intros derivative smooth <-. apply (is_RInt_derive primitive f); auto.
  intros x _. now apply (ex_derive_continuous f).
Qed.

(** A constant integrates to itself times the area. *)
Lemma has_integral_constant a : has_integral (fun _ _ => a) (4 * PI * a).
Proof.
  exists (fun _ => 2 * PI * a). split.
  - intros _. evar_last; [apply (is_RInt_const 0 (2 * PI) a)|]. cbn. unfold mult. cbn. ring.
  - apply (integral_by_primitive (fun x => - 2 * PI * a * cos x)).
    + intros x. auto_derive; trivial. ring.
    + intros x. now auto_derive.
    + rewrite cos_PI, cos_0. ring.
Qed.

(** The integral is linear. *)
Lemma has_integral_add_multiple f g a first second :
  has_integral f first -> has_integral g second ->
  has_integral (fun theta phi => f theta phi + a * g theta phi) (first + a * second).
Proof.
  intros (u & f_phi & f_theta) (v & g_phi & g_theta). exists (fun theta => u theta + a * v theta).
  split.
  - intros theta.
    exact (is_RInt_plus _ _ _ _ _ _ (f_phi theta) (is_RInt_scal _ _ _ a _ (g_phi theta))).
  - eapply is_RInt_ext;
      [|exact (is_RInt_plus _ _ _ _ _ _ f_theta (is_RInt_scal _ _ _ a _ g_theta))].
    intros theta _. cbn. unfold mult. cbn. ring.
Qed.

(** A wave of positive frequency integrates to 0 around a parallel. *)
Lemma wave_integral sine m a :
  (0 < m)%nat -> is_RInt (fun phi => a * wave sine (INR m * phi)) 0 (2 * PI) 0.
Proof.
  intros positive%lt_0_INR.
  apply (integral_by_primitive
           (fun phi => - IZR (wave_sign sine) * a / INR m * wave (negb sine) (INR m * phi))).
  - intros phi. destruct sine; cbn; auto_derive; trivial; field; lra.
  - intros phi. destruct sine; cbn; now auto_derive.
  - replace (INR m * (2 * PI)) with (INR m * 0 + 2 * INR m * PI) by ring.
    destruct sine; cbn; rewrite ?sin_period, ?cos_period; ring.
Qed.

(** A Legendre polynomial of positive degree integrates to 0 along a meridian. *)
Lemma legendre_integral n a :
  is_RInt (fun theta => a * (legendre 0 (S n) theta * sin theta)) 0 PI 0.
Proof.
  apply (integral_by_primitive (fun theta => a * legendre_primitive n theta)).
  - intros theta. apply is_derive_scal, legendre_primitive_derivative.
  - intros theta. unfold legendre. auto_derive.
    exists (legendre_derivative (S n) (cos theta)). apply legendre_derivative_correct.
  - rewrite !legendre_primitive_at_pole by auto using sin_0, sin_PI. ring.
Qed.

(** So a harmonic of positive degree has the integral 0. *)
Lemma spherical_integral m n sine : (0 < m + n)%nat -> has_integral (spherical m n sine) 0.
Proof.
  intros positive. destruct m as [|m].
  - destruct n as [|n]; [lia|].
    exists (fun theta => 2 * PI * (legendre 0 (S n) theta * wave sine 0)). split.
    + intros theta. apply (is_RInt_ext (fun _ => legendre 0 (S n) theta * wave sine 0)).
      * intros phi _. unfold spherical. cbn [INR]. now rewrite Rmult_0_l.
      * evar_last; [apply (is_RInt_const (V := R_NormedModule))|]. now rewrite Rminus_0_r.
    + eapply is_RInt_ext; [|apply (legendre_integral n (2 * PI * wave sine 0))].
      intros theta _. cbn -[legendre]. ring.
  - exists (fun _ => 0). split.
    + intros theta. apply wave_integral. lia.
    + apply (is_RInt_ext (fun _ => 0)); [intros; cbn; ring|].
      evar_last; [apply (is_RInt_const (V := R_NormedModule))|apply Rmult_0_r].
Qed.

(** The integrals of the basis functions. *)
Theorem basis_integral t k :
  (k < dimension t)%nat -> has_integral (value (basis_term t k)) (4 * PI * kronecker 0 k).
Proof.
  intros inside. destruct k as [|k].
  - rewrite basis_term_0. eapply has_integral_ext; [|apply has_integral_constant].
    intros. now rewrite constant_term_value.
  - destruct (basis_term_positive_degree t (S k)) as (m & n & sine & positive & same); [lia|].
    rewrite kronecker_other, Rmult_0_r by lia.
    apply (has_integral_ext (spherical m n sine)); [auto|now apply spherical_integral].
Qed.

(** The integral of a combination of them. *)
Corollary combination_integral t a n :
  (n <= dimension t)%nat ->
  has_integral (fun theta phi => total n (fun k => a k * value (basis_term t k) theta phi))
               (total n (fun k => a k * (4 * PI * kronecker 0 k))).
Proof.
  induction n as [|n IH]; intros inside.
  - rewrite total_0, <- (Rmult_0_r (4 * PI)). apply (has_integral_constant 0).
  - rewrite total_S. eapply has_integral_ext; [intros; symmetry; apply total_S|].
    apply has_integral_add_multiple; [apply IH; lia|now apply basis_integral].
Qed.
