(** On the sphere, every polynomial of degree at most t is a combination of the basis.

    The recurrence shows that the span holds the products sin^m cos^p of theta times a wave of
    frequency m in phi. Multiplying such a product by x or y gives a combination of such products,
    and that reaches every monomial. *)

From Coq Require Import Reals List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Basis.
Local Open Scope R_scope.

Section Span.

Variable t : nat.

Definition spanned (f : R -> R -> R) : Prop :=
  exists a, forall theta phi,
    f theta phi = total (dimension t) (fun k => a k * value (basis_term t k) theta phi).

(** The span holds 0. *)
Lemma spanned_zero f : (forall theta phi, f theta phi = 0) -> spanned f.
Proof.
  intros zero. exists (fun _ => 0). intros. rewrite zero, total_zero; trivial. intros. ring.
Qed.

(** It is closed under linear combinations. *)
Lemma spanned_combination a b f g h :
  spanned f -> spanned g -> (forall theta phi, h theta phi = a * f theta phi + b * g theta phi) ->
  spanned h.
Proof.
  intros [u f_is] [v g_is] h_is. exists (fun k => a * u k + b * v k). intros theta phi.
  rewrite h_is, f_is, g_is, <- !total_scale, <- total_plus. apply total_ext. intros. ring.
Qed.

(** So it is closed under multiples, *)
Lemma spanned_multiple a f h :
  spanned f -> (forall theta phi, h theta phi = a * f theta phi) -> spanned h.
Proof.
  intros inside h_is. apply (spanned_combination a 0 f f); trivial. intros. rewrite h_is. ring.
Qed.

(** and under finite sums. *)
Lemma spanned_total n (f : nat -> R -> R -> R) :
  (forall i, (i < n)%nat -> spanned (f i)) ->
  spanned (fun theta phi => total n (fun i => f i theta phi)).
Proof.
  induction n as [|n IH]; intros each; [now apply spanned_zero|].
  eapply (spanned_combination 1 1); [apply IH; auto|apply (each n); auto|].
  intros. rewrite total_S. ring.
Qed.

(** It holds the harmonics of degree at most t. *)
Lemma spanned_spherical m n sine : (m + n <= t)%nat -> spanned (spherical m n sine).
Proof.
  intros degree.
  assert (cases : In sine (kinds m) \/ m = 0%nat /\ sine = true) by (destruct m, sine; cbn; auto).
  destruct cases as [kind|[-> ->]].
  - destruct (basis_complete t m n sine degree kind) as (k & inside & same).
    exists (kronecker k). intros. now rewrite total_kronecker, same.
  - apply spanned_zero. intros. unfold spherical. cbn [INR wave]. rewrite Rmult_0_l, sin_0. ring.
Qed.

(** By the recurrence, each factor cos theta raises the degree by one. *)
Lemma spanned_cosine_power p m n sine :
  (m + n + p <= t)%nat -> spanned (fun theta phi => cos theta ^ p * spherical m n sine theta phi).
Proof.
  revert n. induction p as [|p IH]; intros n degree.
  - apply (spanned_multiple 1 (spherical m n sine)); [apply spanned_spherical; lia|reflexivity].
  - set (leading := 2 * (2 * (INR m + INR n) + 1)).
    eapply (spanned_combination (/ leading) (4 * (2 * INR m + INR n) * INR n / leading));
      [apply (IH (S n)); lia|apply (IH (pred n)); lia|].
    intros theta phi. unfold spherical, leading. rewrite legendre_S. cbn [pow].
    pose proof (pos_INR m). pose proof (pos_INR n). field. lra.
Qed.

(** A product of degree m + p. *)
Definition product (m p : nat) (sine : bool) (theta phi : R) : R :=
  sin theta ^ m * cos theta ^ p * wave sine (INR m * phi).

(** The function [f] acts like a polynomial of degree [d] on these products. *)
Definition raises_degree (d : nat) (f : R -> R -> R) : Prop :=
  forall m p sine, (d + m + p <= t)%nat ->
  spanned (fun theta phi => f theta phi * product m p sine theta phi).

(** The products themselves are in the span. *)
Lemma one_raises_degree : raises_degree 0 (fun _ _ => 1).
Proof.
  intros m p sine degree.
  eapply (spanned_multiple (/ 2 ^ m)); [apply (spanned_cosine_power p m 0 sine); lia|].
  intros theta phi. unfold product, spherical. rewrite legendre_0, Rpow_mult_distr.
  field. apply pow_nonzero. lra.
Qed.

(** A product of two waves is a combination of two waves of one kind. *)
Lemma wave_product first second :
  exists a b sine, forall x y,
    wave first x * wave second y = a * wave sine (y + x) + b * wave sine (y - x).
Proof.
  destruct first.
  - exists (- IZR (wave_sign second) / 2), (IZR (wave_sign second) / 2), (negb second). intros x y.
    pose proof (sin_times_wave second x y). cbn [wave]. lra.
  - exists (/ 2), (/ 2), second. intros x y.
    pose proof (cos_times_wave second x y). cbn [wave]. lra.
Qed.

(** A factor x or y raises the degree by one. *)
Lemma coordinate_raises_degree kind d f g :
  raises_degree d f -> (forall theta phi, g theta phi = sin theta * wave kind phi * f theta phi) ->
  raises_degree (S d) g.
Proof.
  intros raises g_is [|m] p sine degree.
  - eapply (spanned_multiple (wave sine 0)); [apply (raises 1%nat p kind); lia|].
    intros theta phi. rewrite g_is. unfold product. cbn. rewrite Rmult_0_l, !Rmult_1_l. ring.
  - destruct (wave_product kind sine) as (a & b & other & formula).
    assert (down : spanned (fun theta phi =>
                              f theta phi * (sin theta ^ 2 * product m p other theta phi))).
    { eapply (spanned_combination 1 (-1));
        [apply (raises m p other); lia|apply (raises m (S (S p)) other); lia|].
      intros theta phi. rewrite <- Rsqr_pow2, sin2. unfold product, Rsqr. cbn [pow]. ring. }
    eapply (spanned_combination a b); [apply (raises (S (S m)) p other); lia|exact down|].
    intros theta phi. rewrite g_is. unfold product.
    transitivity (f theta phi * sin theta ^ S (S m) * cos theta ^ p
                  * (wave kind phi * wave sine (INR (S m) * phi))); [cbn [pow]; ring|].
    rewrite formula.
    replace (INR (S m) * phi + phi) with (INR (S (S m)) * phi) by (rewrite !S_INR; ring).
    replace (INR (S m) * phi - phi) with (INR m * phi) by (rewrite S_INR; ring).
    cbn [pow]. ring.
Qed.

(** So x^i y^j raises it by i + j. *)
Lemma monomial_raises_degree i j :
  raises_degree (i + j) (fun theta phi => (sin theta * cos phi) ^ i * (sin theta * sin phi) ^ j).
Proof.
  induction i as [|i IH]; [induction j as [|j IH]|].
  - cbn [pow]. rewrite Rmult_1_l. exact one_raises_degree.
  - apply (coordinate_raises_degree true _ _ _ IH). intros. cbn. ring.
  - apply (coordinate_raises_degree false _ _ _ IH). intros. cbn. ring.
Qed.

(** Every polynomial of degree at most t is in the span. *)
Theorem polynomial_spanned c : spanned (fun theta phi => polynomial t c (point theta phi)).
Proof.
  unfold polynomial, point.
  apply spanned_total. intros i ?. apply spanned_total. intros j ?. apply spanned_total. intros k ?.
  eapply (spanned_multiple (c i j k)); [apply (monomial_raises_degree i j 0%nat k false); lia|].
  intros theta phi. unfold product. cbn [INR wave]. rewrite Rmult_0_l, cos_0. ring.
Qed.

End Span.

(** * The basis functions are functions on the sphere *)

(** The real and imaginary parts of (x + i y)^m depend only on x and y. *)
Lemma sectoral_depends_on_point m sine theta phi theta' phi' :
  point theta phi = point theta' phi' ->
  sin theta ^ m * wave sine (INR m * phi) = sin theta' ^ m * wave sine (INR m * phi').
Proof.
  intros [= same_x same_y _]. revert sine. induction m as [|m IH]; intros sine.
  - cbn [INR]. now rewrite !Rmult_0_l.
  - assert (step : forall a b, sin a ^ S m * wave sine (INR (S m) * b) =
      sin a * cos b * (sin a ^ m * wave sine (INR m * b))
      + IZR (wave_sign sine) * (sin a * sin b) * (sin a ^ m * wave (negb sine) (INR m * b))).
    { intros a b. rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l.
      destruct sine; cbn; rewrite ?sin_plus, ?cos_plus; ring. }
    now rewrite !step, !IH, same_x, same_y.
Qed.

(** Two pairs of angles for one point give one value. *)
Lemma basis_depends_on_point t k theta phi theta' phi' :
  point theta phi = point theta' phi' ->
  value (basis_term t k) theta phi = value (basis_term t k) theta' phi'.
Proof.
  intros same. destruct (basis_term_sound t k) as (m & n & c & sine & -> & _ & expansion).
  assert (regrouped : forall a b, value (harmonic m c sine) a b =
            2 ^ m * legendre_polynomial m n (cos a) * (sin a ^ m * wave sine (INR m * b))).
  { intros a b. rewrite (harmonic_value m n) by trivial. unfold spherical, legendre.
    rewrite Rpow_mult_distr. ring. }
  rewrite !regrouped, (sectoral_depends_on_point m sine _ _ _ _ same).
  now injection same as _ _ ->.
Qed.
