(** The mean over the sphere is linear on the polynomials, and all orthogonal maps keep it.

    Turns about the z-axis keep it, as the modes show. The integral of a monomial is a product of
    two of Wallis's integrals, whose recurrences treat the three exponents alike. So the exchange of
    the coordinates keeps it too, and Turns.v does the rest. *)

From Coq Require Import Reals PeanoNat Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim Mathematics.Integrals.
From Capcover Require Export Symmetry.Modes.
Local Open Scope R_scope.

Definition mean : functional := fun f => integral f / (4 * PI).

(** * Wallis's integrals *)

Definition wallis (b : R) (i j : nat) : R := RInt (fun x => cos x ^ i * sin x ^ j) 0 b.

(** They exist, and so do their multiples. *)
Lemma wallis_integral a b i j :
  is_RInt (fun x => a * (cos x ^ i * sin x ^ j)) 0 b (a * wallis b i j).
Proof.
  apply (is_RInt_scal (V := R_NormedModule)), (RInt_correct (V := R_CompleteNormedModule)).
  apply (ex_RInt_continuous (V := R_CompleteNormedModule)). intros x _.
  apply (ex_derive_continuous (fun x => cos x ^ i * sin x ^ j)). now auto_derive.
Qed.

(** Two of them are proportional if their difference has a primitive with equal ends. *)
Lemma wallis_by_parts (primitive : R -> R) b u i j u' i' j' :
  (forall x,
     is_derive primitive x (u * (cos x ^ i * sin x ^ j) - u' * (cos x ^ i' * sin x ^ j'))) ->
  primitive b = primitive 0 -> u * wallis b i j = u' * wallis b i' j'.
Proof.
  intros derivative ends%Rminus_diag_eq. apply Rminus_diag_uniq.
  pose proof (is_RInt_minus _ _ _ _ _ _ (wallis_integral u b i j) (wallis_integral u' b i' j'))
    as difference.
  etransitivity; [symmetry; exact (is_RInt_unique _ _ _ _ difference)|].
  apply is_RInt_unique, (integral_by_primitive primitive); trivial. intros x. cbn. now auto_derive.
Qed.

(** The recurrence that lowers the power of the cosine, *)
Lemma wallis_cos b i j :
  sin b = 0 -> (INR i + INR j + 1) * wallis b (S i) j = INR i * wallis b (pred i) j.
Proof.
  intros ends. apply (wallis_by_parts (fun x => cos x ^ i * (sin x * sin x ^ j))).
  - intros x. auto_derive; trivial. pose proof (cos_sin_squares x) as squares.
    rewrite <- (Rmult_1_r (cos x ^ pred i * sin x ^ j)). rewrite <- squares at 5.
    destruct i, j; rewrite ?S_INR; cbn; ring.
  - rewrite ends, sin_0. ring.
Qed.

(** and the one that lowers that of the sine. *)
Lemma wallis_sin b i j :
  cos b ^ S i * sin b ^ j = 0 ^ j ->
  (INR i + INR j + 1) * wallis b i (S j) = INR j * wallis b i (pred j).
Proof.
  intros ends. apply (wallis_by_parts (fun x => - (cos x * cos x ^ i * sin x ^ j))).
  - intros x. auto_derive; trivial. pose proof (cos_sin_squares x) as squares.
    rewrite <- (Rmult_1_r (cos x ^ i * sin x ^ pred j)). rewrite <- squares at 5.
    destruct i, j; rewrite ?S_INR; cbn; ring.
  - cbn [pow] in ends. rewrite ends, sin_0, cos_0, pow1. ring.
Qed.

(** * The integrals of the monomials *)

Definition moment (i j k : nat) : R := wallis (2 * PI) i j * wallis PI k (S (i + j)).

(** This is the integral of x^i y^j z^k. *)
Lemma monomial_integral i j k :
  has_integral (fun theta phi => monomial i j k (point theta phi)) (moment i j k).
Proof.
  exists (fun theta => cos theta ^ k * sin theta ^ (i + j) * wallis (2 * PI) i j). split.
  - intros theta. eapply is_RInt_ext; [|apply wallis_integral].
    intros phi _. cbn. rewrite !Rpow_mult_distr, pow_add. ring.
  - eapply is_RInt_ext; [|apply wallis_integral]. intros theta _. cbn. ring.
Qed.

(** One recurrence lowers each of the three exponents. *)
Lemma moment_recurrences i j k (size := INR i + INR j + INR k + 2) :
  size * moment (S i) j k = INR i * moment (pred i) j k /\
  size * moment i (S j) k = INR j * moment i (pred j) k /\
  size * moment i j (S k) = INR k * moment i j (pred k).
Proof.
  assert (polar := wallis_sin PI k (S (i + j)) ltac:(rewrite sin_PI; cbn; ring)).
  rewrite S_INR, plus_INR in polar. cbn [pred] in polar. unfold moment, size. repeat split.
  - apply (Rmult_eq_compat_l (wallis (2 * PI) (S i) j)) in polar.
    transitivity ((INR i + INR j + 1) * wallis (2 * PI) (S i) j * wallis PI k (i + j));
      [cbn [Nat.add]; lra|].
    rewrite wallis_cos by apply sin_2PI. destruct i; cbn [INR pred Nat.add]; ring.
  - rewrite Nat.add_succ_r. apply (Rmult_eq_compat_l (wallis (2 * PI) i (S j))) in polar.
    transitivity ((INR i + INR j + 1) * wallis (2 * PI) i (S j) * wallis PI k (i + j)); [lra|].
    rewrite wallis_sin by (rewrite cos_2PI, sin_2PI, pow1; ring).
    destruct j; rewrite ?Nat.add_succ_r; cbn [INR pred]; ring.
  - pose proof (wallis_cos PI k (S (i + j)) sin_PI) as lowered.
    rewrite S_INR, plus_INR in lowered.
    apply (Rmult_eq_compat_l (wallis (2 * PI) i j)) in lowered. lra.
Qed.

(** So the exponents can be exchanged cyclically. *)
Lemma moment_cyclic i j k : moment k i j = moment i j k.
Proof.
  enough (below : forall n i j k, (i + j + k < n)%nat -> moment k i j = moment i j k) by eauto.
  clear. induction n as [|n IH]; intros i j k degree; [lia|].
  assert (step : forall i j k (first second : R),
    (INR k + INR i + INR j + 2) * first = (INR i + INR j + INR k + 2) * second -> first = second).
  { intros a b c. pose proof (pos_INR a). pose proof (pos_INR b). pose proof (pos_INR c). intros.
    nra. }
  destruct i as [|i]; [destruct j as [|j]; [destruct k as [|k]; [reflexivity|]|]|].
  - apply (step 0 0 k)%nat. destruct (moment_recurrences k 0 0) as (-> & _).
    destruct (moment_recurrences 0 0 k) as (_ & _ & ->). rewrite IH by lia. reflexivity.
  - apply (step 0 j k)%nat. destruct (moment_recurrences k 0 j) as (_ & _ & ->).
    destruct (moment_recurrences 0 j k) as (_ & -> & _). rewrite IH by lia. reflexivity.
  - apply (step i j k). destruct (moment_recurrences k i j) as (_ & -> & _).
    destruct (moment_recurrences i j k) as (-> & _). rewrite IH by lia. reflexivity.
Qed.

(** * Linearity *)

(** A combination has the combination of the integrals. *)
Lemma combination_has_integral a b f g h first second :
  has_integral (fun theta phi => f (point theta phi)) first ->
  has_integral (fun theta phi => g (point theta phi)) second -> combines a b f g h ->
  has_integral (fun theta phi => h (point theta phi)) (a * first + b * second).
Proof.
  intros of_f of_g sum. replace (a * first) with (4 * PI * 0 + a * first) by ring.
  eapply has_integral_ext;
    [|eapply has_integral_add_multiple; [eapply has_integral_add_multiple|]];
    [|apply has_integral_constant|exact of_f|exact of_g].
  intros theta phi. rewrite (sum _ (point_on_sphere theta phi)). cbn beta. ring.
Qed.

(** Every polynomial has an integral. *)
Lemma polynomial_has_integral t f :
  is_polynomial t f -> has_integral (fun theta phi => f (point theta phi)) (integral f).
Proof.
  induction 1 as [_ [i j k _]|a b f g h _ first _ second sum].
  - pose proof (monomial_integral i j k) as found. now rewrite (has_integral_unique _ _ found).
  - pose proof (combination_has_integral _ _ _ _ _ _ _ first second sum) as found.
    now rewrite (has_integral_unique _ _ found).
Qed.

(** The mean is linear. *)
Theorem mean_is_linear t : is_linear t mean.
Proof.
  intros a b f g h first%polynomial_has_integral second%polynomial_has_integral sum. unfold mean.
  rewrite (has_integral_unique h _ (combination_has_integral _ _ _ _ _ _ _ first second sum)).
  field. apply PI_neq0.
Qed.

(** The mean of a constant. *)
Lemma mean_constant a : mean (fun _ => a) = a.
Proof.
  unfold mean. rewrite (has_integral_unique (fun _ => a) _ (has_integral_constant a)).
  field. apply PI_neq0.
Qed.

(** The mean of a monomial. *)
Lemma mean_monomial i j k : mean (monomial i j k) = moment i j k / (4 * PI).
Proof. unfold mean. now rewrite (has_integral_unique _ _ (monomial_integral i j k)). Qed.

(** * Invariance *)

(** The exchange of the coordinates keeps the mean. *)
Lemma cycle_keeps_mean t : keeps t mean cycle.
Proof.
  intros f. apply (linear_agree t _ (fun f => mean (after cycle f)));
    auto using after_is_linear, mean_is_linear, cycle_orthogonal.
  intros _ [i j k degree]. split; [now apply monomial_is_polynomial|].
  rewrite (linear_ext t _ (mean_is_linear t) (monomial k i j)).
  - now rewrite !mean_monomial, moment_cyclic.
  - apply monomial_is_polynomial. lia.
  - intros [[x y] z] _. cbn. rewrite !Rmult_0_l, !Rmult_1_l, !Rplus_0_l, !Rplus_0_r. ring.
Qed.

(** A mode of positive order has the mean 0. *)
Lemma mean_of_wave m p sine : mean (mode (S m) p sine) = 0.
Proof.
  unfold mean. rewrite (has_integral_unique _ 0); [lra|]. exists (fun _ => 0). split.
  - intros theta. eapply is_RInt_ext; [intros; symmetry; apply mode_at_point|].
    apply wave_integral. lia.
  - evar_last; [eapply is_RInt_ext; [|apply (wallis_integral 0 PI 0 0)]|apply Rmult_0_l].
    intros. cbn. ring.
Qed.

(** So has an odd power of z. *)
Lemma moment_odd n : moment 0 0 (S (2 * n)) = 0.
Proof.
  pose proof (pos_INR (2 * n)). induction n as [|n IH].
  - destruct (moment_recurrences 0 0 0) as (_ & _ & lowered). cbn in *. lra.
  - destruct (moment_recurrences 0 0 (2 * S n)) as (_ & _ & lowered).
    replace (pred (2 * S n)) with (S (2 * n)) in lowered by lia.
    rewrite IH in lowered by apply pos_INR. change (INR 0) with 0 in lowered. nra.
Qed.

(** Turns keep the mean. *)
Lemma turn_keeps_mean t e a : e * e = 1 -> keeps t mean (turn e a).
Proof.
  intros sign f spanned%modes_span. revert spanned.
  apply (linear_agree t _ (fun f => mean (after (turn e a) f)));
    auto using after_is_linear, mean_is_linear, turn_orthogonal.
  intros _ [m p sine degree]. split; [now apply mode_is_polynomial|].
  erewrite (mean_is_linear t); [| | |apply mode_after_turn]; auto using mode_is_polynomial.
  destruct m as [|m]; [|rewrite !mean_of_wave; ring].
  cbn [INR Nat.add]. rewrite Rmult_0_l, cos_0, sin_0.
  destruct (Nat.Even_or_Odd p) as [[n ->]|[n ->]].
  - rewrite pow_sqr, sign, pow1. ring.
  - rewrite (linear_multiple t _ (mean_is_linear t) (if sine then 0 else 1)
                             (monomial 0 0 (2 * n + 1))).
    + rewrite mean_monomial, Nat.add_1_r, moment_odd. lra.
    + now apply monomial_is_polynomial.
    + intros [[x y] z] _. cbn. ring.
Qed.

(** Every orthogonal map keeps the mean. *)
Theorem mean_invariant t g : orthogonal g -> keeps t mean g.
Proof.
  intros rigid. pose proof (mean_is_linear t) as linear.
  pose proof (determinant_square g rigid) as sign. pose proof (Rmult_1_l 1) as plus.
  assert (frames : forall h k, orthogonal h -> orthogonal k -> keeps t mean h -> keeps t mean k ->
                   keeps t mean (conjugate h k)).
  { unfold conjugate.
    auto 6 using times_keeps, transpose_keeps, times_orthogonal, transpose_orthogonal. }
  destruct (normal_form g rigid) as (theta & phi & a & ->).
  apply frames; auto using frame_at_orthogonal, turn_orthogonal, turn_keeps_mean.
  apply times_keeps; auto using conjugate_orthogonal, cycle_orthogonal, turn_orthogonal,
    turn_keeps_mean, cycle_keeps_mean.
Qed.
