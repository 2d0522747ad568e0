(** The coordinates of a polynomial with respect to the modes.

    Each coordinate is a combination of values on the sphere. Along a parallel, the waves are
    eigenfunctions of a sum of two shifts. Along a sequence of heights that halve, so are the
    powers of z. Their eigenvalues differ, so a product of such operators kills all but one. *)

From Coq Require Import Reals PeanoNat List Bool Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Modes Symmetry.ListSums.
Import ListNotations.
Local Open Scope R_scope.

(** * Isolating an eigenfunction *)

Section Isolate.

Context {A : Type}.
Variables (left right : A -> A) (eigenvalue : nat -> R) (wanted : nat).

(** This kills the eigenfunctions with numbers below [n], but keeps the wanted one. *)
Fixpoint isolate (n : nat) (u : A -> R) (x : A) : R :=
  match n with
  | O => u x
  | S k =>
      if Nat.eqb k wanted then isolate k u x
      else (isolate k u (left x) + isolate k u (right x) - eigenvalue k * isolate k u x)
           / (eigenvalue wanted - eigenvalue k)
  end.

(** It is linear. *)
Lemma isolate_linear n a b f g h :
  (forall x, h x = a * f x + b * g x) ->
  forall x, isolate n h x = a * isolate n f x + b * isolate n g x.
Proof.
  intros sum. induction n as [|n IH]; intros x; cbn; trivial.
  rewrite !IH. unfold Rdiv. destruct (Nat.eqb n wanted); ring.
Qed.

(** It does what was said. *)
Lemma isolate_eigenfunction n i u x :
  (forall k, (k < n)%nat -> k <> wanted -> eigenvalue k <> eigenvalue wanted) -> (i < n)%nat ->
  (forall x, u (left x) + u (right x) = eigenvalue i * u x) ->
  isolate n u x = kronecker wanted i * u x.
Proof.
  intros differ inside eigen.
  enough (exists c, (forall x, isolate n u x = c * u x) /\
                    ((i < n)%nat \/ i = wanted -> c = kronecker wanted i)) as (c & -> & ->) by auto.
  clear inside. induction n as [|n IH].
  - exists 1. split; [intros; cbn; ring|]. intros [| ->]; [lia|now rewrite kronecker_same].
  - destruct IH as (c & multiple & known); [auto|]. cbn.
    destruct (Nat.eqb_spec n wanted) as [|other].
    { exists c. split; trivial. intros. apply known. lia. }
    specialize (differ n ltac:(lia) other).
    exists (c * (eigenvalue i - eigenvalue n) / (eigenvalue wanted - eigenvalue n)). split.
    + intros y. rewrite !multiple, <- Rmult_plus_distr_l, eigen. field. lra.
    + intros. destruct (Nat.eq_dec i n) as [->|]; [rewrite kronecker_other by auto; field; lra|].
      rewrite known by lia. unfold kronecker. destruct (Nat.eqb_spec wanted i) as [<-|]; field; lra.
Qed.

End Isolate.

(** * Waves along a parallel *)

(** The part of frequency [m] in a sum of waves of frequencies up to [t]. *)
Definition wave_part (t m : nat) : (R -> R) -> R -> R :=
  let step := PI / INR (S t) in
  isolate (fun phi => phi + step) (fun phi => phi - step) (fun k => 2 * cos (INR k * step)) m (S t).

(** It keeps that frequency alone. *)
Lemma wave_part_correct t m k a sine u phi :
  (m <= t)%nat -> (k <= t)%nat -> (forall phi, u phi = a * wave sine (INR k * phi)) ->
  wave_part t m u phi = kronecker m k * u phi.
Proof.
  intros ? ? u_is. unfold wave_part. set (step := PI / INR (S t)).
  assert (size : 0 < INR (S t)) by (apply lt_0_INR; lia).
  assert (positive : 0 < step) by exact (Rdiv_lt_0_compat _ _ PI_RGT_0 size).
  assert (range : forall j, (j <= S t)%nat -> 0 <= INR j * step <= PI).
  { intros j ?%le_INR. pose proof (pos_INR j).
    replace PI with (INR (S t) * step) by (unfold step; field; lra). nra. }
  apply isolate_eigenfunction; [|lia|].
  - intros j ? other same. apply other, INR_eq, (Rmult_eq_reg_r step); [|lra].
    apply cos_inj; [apply range; lia..|lra].
  - intros x. rewrite !u_is, Rmult_plus_distr_l, Rmult_minus_distr_l, <- Rmult_plus_distr_l.
    rewrite <- cos_times_wave. ring.
Qed.

(** A longitude at which the wave of frequency [m] and of this kind is 1, and the other is 0. *)
Definition peak (m : nat) (sine : bool) : R := if sine then PI / 2 / INR m else 0.

(** The values of both waves there. At frequency 0 the sine has no peak. *)
Lemma wave_at_peak m sine kind :
  wave kind (INR m * peak m sine) = if Bool.eqb kind (sine && (0 <? m)%nat) then 1 else 0.
Proof.
  destruct sine; [destruct m as [|m]|]; unfold peak.
  - cbn [INR]. rewrite Rmult_0_l. destruct kind; [apply sin_0|apply cos_0].
  - replace (_ * _) with (PI / 2) by (field; now apply not_0_INR).
    destruct kind; [apply sin_PI2|apply cos_PI2].
  - rewrite Rmult_0_r. destruct kind; [apply sin_0|apply cos_0].
Qed.

(** * Powers along a sequence of heights *)

Definition height (j : nat) : R := (/ 2) ^ S j.

(** The heights avoid the equator and the poles. *)
Lemma height_range j : 0 < height j < 1.
Proof. unfold height. induction j; cbn in *; lra. Qed.

(** The coefficient of z^p in a polynomial of degree at most [t], given at these heights. *)
Definition power_part (t p : nat) (u : nat -> R) : R :=
  isolate S S (fun k => 2 * (/ 2) ^ k) p (S t) u 0%nat / height 0 ^ p.

(** It finds that coefficient. *)
Lemma power_part_correct t p k a u :
  (k <= t)%nat -> (forall j, u j = a * height j ^ k) -> power_part t p u = kronecker p k * a.
Proof.
  intros ? u_is. unfold power_part. rewrite (isolate_eigenfunction _ _ _ _ _ k); [| |lia|].
  - pose proof (pow_lt _ p (proj1 (height_range 0))). rewrite u_is. unfold kronecker.
    destruct (Nat.eqb_spec p k) as [<-|]; field; lra.
  - intros j _ other. rewrite !pow_inv. intros same.
    assert (2 ^ j = 2 ^ p) by (rewrite <- (Rinv_inv (2 ^ j)), <- (Rinv_inv (2 ^ p)); f_equal; lra).
    apply Nat.lt_gt_cases in other as [order|order]; apply (Rlt_pow 2) in order; lra.
  - intros j. rewrite !u_is. change (height (S j)) with (/ 2 * height j).
    rewrite Rpow_mult_distr. ring.
Qed.

(** * Coordinates *)

(** A mode is named by its order, its power of z and its kind. *)
Definition label : Type := nat * nat * bool.

Definition mode_of (k : label) : vector -> R := let '(m, p, sine) := k in mode m p sine.

(** The labels of degree at most [t], by degree. The sine of order 0 is among them, and is 0. *)
Definition labels (t : nat) : list label :=
  flat_map (fun l => flat_map (fun m => [(m, l - m, false); (m, l - m, true)]%nat) (seq 0 (S l)))
           (seq 0 (S t)).

Definition coordinate (t : nat) (k : label) : functional := fun f =>
  let '(m, p, sine) := k in
  power_part t p (fun j =>
    let theta := acos (height j) in
    wave_part t m (fun phi => f (point theta phi)) (peak m sine) / sin theta ^ m).

(** A sum over the labels. *)
Lemma sum_over_labels t f :
  sum_over (labels t) f =
  total (S t) (fun l => total (S l) (fun m => f (m, l - m, false)%nat + f (m, l - m, true)%nat)).
Proof.
  unfold labels. rewrite sum_over_blocks. apply total_ext. intros l _.
  rewrite sum_over_blocks. apply total_ext. intros m _. cbn. ring.
Qed.

(** The modes with these labels are polynomials. *)
Lemma labelled_is_polynomial t k : In k (labels t) -> is_polynomial t (mode_of k).
Proof.
  intros (l & ?%in_seq & (m & ?%in_seq & [<-|[<-|[]]])%in_flat_map)%in_flat_map;
    apply mode_is_polynomial; lia.
Qed.

(** The coordinates are linear. *)
Lemma coordinate_is_linear t k : is_linear t (coordinate t k).
Proof.
  intros a b f g h _ _ sum. destruct k as [[m p] sine]. unfold coordinate, power_part, Rdiv.
  rewrite <- !Rmult_assoc, <- Rmult_plus_distr_r. f_equal. apply isolate_linear. intros j.
  rewrite <- !Rmult_assoc, <- Rmult_plus_distr_r. f_equal. apply isolate_linear. intros phi.
  apply sum, point_on_sphere.
Qed.

(** The coordinates of a mode. *)
Lemma coordinate_of_mode t m p sine m' p' kind :
  (m <= t)%nat -> (m' + p' <= t)%nat ->
  coordinate t (m, p, sine) (mode m' p' kind) =
  kronecker p p' * (kronecker m m' * wave kind (INR m * peak m sine)).
Proof.
  intros ? ?. apply power_part_correct; [lia|]. intros j. cbn zeta.
  erewrite (wave_part_correct t m m'); [|lia|lia|intros; apply mode_at_point].
  pose proof (height_range j). rewrite mode_at_point, cos_acos by lra.
  assert (off_pole : 0 < sin (acos (height j))) by (apply sin_gt_0; apply acos_bound_lt; lra).
  apply (pow_lt _ m) in off_pole. unfold kronecker.
  destruct (Nat.eqb_spec m m') as [<-|]; field; lra.
Qed.

(** A polynomial is the sum of the modes times its coordinates. *)
Theorem expansion_in_modes t f v :
  is_polynomial t f -> on_sphere v ->
  f v = sum_over (labels t) (fun k => coordinate t k f * mode_of k v).
Proof.
  intros spanned%modes_span unit. revert spanned.
  apply (linear_agree t _ (fun f => f v) (fun f => sum_over _ (fun k => coordinate t k f * _)));
    auto using value_is_linear.
  - intros a b g g' h ? ? sum. apply sum_over_combination. intros k _.
    rewrite (coordinate_is_linear t k a b g g' h) by trivial. ring.
  - intros _ [m p sine degree]. split; [now apply mode_is_polynomial|].
    rewrite sum_over_labels, (total_single _ (m + p)), (total_single _ m); try lia.
    + replace (m + p - m)%nat with p by lia.
      rewrite !coordinate_of_mode, !kronecker_same, !wave_at_peak by lia.
      destruct v as [[x y] z], sine, m; cbn; ring.
    + intros j ? ?. rewrite !coordinate_of_mode, (kronecker_other j) by lia. ring.
    + intros l ? ?. apply total_zero. intros j ?. rewrite !coordinate_of_mode by lia.
      destruct (Nat.eq_dec j m); [rewrite (kronecker_other _ p)|rewrite (kronecker_other j)];
        lia || ring.
Qed.
