(** A design, found by moving the points along their parallels.

    The Weyl sums of order 0 do not depend on the longitudes, and are taken to vanish already. Each
    other term of the basis has a partner, with a sine for its cosine or the reverse, and is the
    derivative of a multiple of that partner. So the equations that are left have the first
    checker's own matrix as their Jacobian, and RowZeros.v solves them. *)

From Coq Require Import Reals List Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim Mathematics.Rule Mathematics.Derivatives Mathematics.Contraction.
From Capcover Require Export Mathematics.RowZeros.
Local Open Scope R_scope.

(** * Partners *)

Definition partner (h : term) : term :=
  {| polar_sine := polar_sine h; coefficients := coefficients h;
     azimuth_sine := negb (azimuth_sine h); order := order h |}.

(** Being partners is mutual. *)
Lemma partner_partner h : partner (partner h) = h.
Proof. now destruct h as [? ? [|] ?]. Qed.

(** The basis holds the partner of each of its terms of positive order. *)
Lemma partner_in_basis t h : In h (basis t) -> (0 < order h)%nat -> In (partner h) (basis t).
Proof.
  intros (m & range & (c & listed & (sine & <- & _)%in_map_iff)%in_flat_map)%in_flat_map positive.
  apply in_flat_map. exists m. split; trivial. apply in_flat_map. exists c. split; trivial.
  apply (in_map (harmonic m c) _ (negb sine)). destruct m; [easy|]. destruct sine; cbn; auto.
Qed.

(** A turn about the axis mixes a term with its partner. *)
Lemma value_turned h theta phi turn :
  value h theta (phi + turn) =
  cos (INR (order h) * turn) * value h theta phi
  + IZR (wave_sign (azimuth_sine h)) * sin (INR (order h) * turn) * value (partner h) theta phi.
Proof.
  unfold value. change (profile (partner h)) with (profile h). cbn [partner azimuth_sine order].
  rewrite Rmult_plus_distr_l. destruct (azimuth_sine h); cbn; rewrite ?sin_plus, ?cos_plus; ring.
Qed.

(** A term of order 0 does not depend on the longitude. *)
Lemma value_of_order_0 h theta phi phi' : order h = 0%nat -> value h theta phi = value h theta phi'.
Proof. intros zero. unfold value. rewrite zero. cbn [INR]. now rewrite !Rmult_0_l. Qed.

(** The first t + 1 terms have the order 0, *)
Lemma early_order_is_0 t k : (k <= t)%nat -> order (basis_term t k) = 0%nat.
Proof.
  intros early. unfold basis_term. destruct (basis_begins t) as (rest & -> & _).
  rewrite app_nth1 by (rewrite map_length, profiles_length; lia).
  unfold constant_term. now rewrite (map_nth (fun c => harmonic 0 c false)).
Qed.

(** and no others do. *)
Lemma order_0_is_early t k :
  (k < dimension t)%nat -> order (basis_term t k) = 0%nat -> (k <= t)%nat.
Proof.
  rewrite <- basis_length. unfold basis_term. destruct (basis_begins t) as (rest & -> & orders).
  rewrite app_length, map_length, profiles_length. intros inside zero.
  apply Nat.nlt_ge. intros late. rewrite app_nth2, map_length, profiles_length in zero
    by (rewrite map_length, profiles_length; lia).
  specialize (orders _ (nth_In rest constant_term (n := k - S t) ltac:(lia))). lia.
Qed.

(** * The equations *)

(** A function of [c] whose derivative is the value of [h] at the longitude [phi] + [c]. *)
Definition primitive (h : term) (theta phi c : R) : R :=
  if (order h =? 0)%nat then c * value h theta phi
  else - IZR (wave_sign (azimuth_sine h)) / INR (order h) * value (partner h) theta (phi + c).

(** That is its derivative. *)
Lemma primitive_derivative h theta phi c :
  is_derive (primitive h theta phi) c (value h theta (phi + c)).
Proof.
  unfold primitive. destruct (Nat.eqb_spec (order h) 0) as [zero|positive%not_0_INR].
  - rewrite (value_of_order_0 h theta (phi + c) phi zero). auto_derive; trivial; ring.
  - unfold value. change (profile (partner h)) with (profile h). cbn [partner azimuth_sine order].
    destruct (azimuth_sine h); cbn [negb wave wave_sign]; auto_derive; trivial; now field.
Qed.

Section Points.

Variables (t : nat) (theta phi : nat -> R).

Let n := dimension t.

Definition sum_over (h : term) (longitude : nat -> R) : R :=
  total n (fun j => value h (theta j) (longitude j)).

Variables (scale : nat -> R) (M : nat -> nat -> R) (F M_slack F_slack : nat -> R).
Variables (eps lambda rho : R).

Hypothesis scale_positive : forall k, (k < n)%nat -> 0 < scale k.
Hypothesis lambda_nonneg : 0 <= lambda.
Hypothesis radius_nonneg : 0 <= rho.
Hypothesis radius_large : lambda * eps <= rho.
Hypothesis rows : forall i, (i < n)%nat -> exists row, good_row n M F M_slack F_slack eps i row.

(** The matrix stays within its slack while no longitude changes by more than [rho]. *)
Hypothesis matrix_close : forall k c, (k < n)%nat -> in_cube n rho c ->
  total n (fun j => Rabs (M k j - scale k * value (basis_term t k) (theta j) (phi j + c j)))
  <= M_slack k.

(** The Weyl sums of positive order are small. *)
Hypothesis slack_nonneg : forall k, (k < n)%nat -> 0 <= F_slack k.
Hypothesis sums_small : forall k, (k < n)%nat -> let h := basis_term t k in (0 < order h)%nat ->
  scale k * Rabs (sum_over (partner h) phi) <= INR (order h) * (lambda * F_slack k).

Let G (c : nat -> R) (k : nat) : R :=
  scale k * total n (fun j => primitive (basis_term t k) (theta j) (phi j) (c j)).

(** Each equation is a sum of functions of one unknown, so the mean value theorem gives slopes. *)
Lemma longitude_slopes c c' k : in_cube n rho c -> in_cube n rho c' -> (k < n)%nat ->
  exists slopes : nat -> R,
    total n (fun j => Rabs (M k j - slopes j)) <= M_slack k /\
    G c k - G c' k = total n (fun j => slopes j * (c j - c' j)).
Proof.
  intros inside inside' listed. set (h := basis_term t k).
  destruct (finite_choice 0 n (fun j x => Rabs (x - 0) <= rho /\
    primitive h (theta j) (phi j) (c j) - primitive h (theta j) (phi j) (c' j)
    = (c j - c' j) * value h (theta j) (phi j + x))) as [x between].
  { intros j ?. apply (mean_value_within_reach _ _ _ _ _ _ (primitive_derivative h _ _));
      rewrite Rminus_0_r; auto. }
  exists (fun j => scale k * value h (theta j) (phi j + x j)). split.
  - apply matrix_close; trivial. intros j ?. rewrite <- (Rminus_0_r (x j)). now apply between.
  - unfold G. rewrite <- Rmult_minus_distr_l, <- total_minus, <- total_scale. apply total_ext.
    intros j [_ same]%between. fold h. rewrite same. ring.
Qed.

(** An equation of positive order is a multiple of the partner's Weyl sum. *)
Lemma equation_is_sum c k : let h := basis_term t k in (0 < order h)%nat ->
  Rabs (G c k) * INR (order h) = Rabs (scale k * sum_over (partner h) (fun j => phi j + c j)).
Proof.
  intros h positive. unfold G, primitive, sum_over. fold h.
  destruct (Nat.eqb_spec (order h) 0); [lia|]. apply lt_0_INR in positive.
  rewrite total_scale. set (sum := total _ _). unfold Rdiv.
  rewrite !Rabs_mult, Rabs_Ropp, wave_sign_abs, (Rabs_pos_eq (/ _)) by auto with real. field. lra.
Qed.

(** Small changes of the longitudes make all Weyl sums of positive order vanish. *)
Lemma longitudes_exist : exists c, in_cube n rho c /\
  forall h, In h (basis t) -> (0 < order h)%nat -> sum_over h (fun j => phi j + c j) = 0.
Proof.
  destruct (zero_from_rows n G M F M_slack F_slack eps lambda rho) as (c & inside & solved);
    trivial; [| |apply dimension_positive|].
  - intros c c' inside inside'.
    exact (finite_choice origin n _ (fun k => longitude_slopes c c' k inside inside')).
  - intros k listed. destruct (Nat.eq_0_gt_0_cases (order (basis_term t k))) as [zero|positive].
    + unfold G, primitive, origin. rewrite zero, total_zero by (intros; apply Rmult_0_l).
      rewrite Rmult_0_r, Rabs_R0. auto using Rmult_le_pos.
    + apply Rmult_le_reg_r with (1 := lt_0_INR _ positive).
      rewrite equation_is_sum, Rabs_mult, Rabs_pos_eq, (Rmult_comm _ (INR _)) by auto using Rlt_le.
      eapply Rle_trans; [right|now apply sums_small]. do 2 f_equal.
      apply total_ext. intros. unfold origin. now rewrite Rplus_0_r.
  - exists c. split; trivial. intros h in_basis positive.
    destruct (In_nth _ _ constant_term (partner_in_basis t h in_basis positive))
      as (k & listed & found).
    rewrite basis_length in listed. fold (basis_term t k) in found.
    pose proof (equation_is_sum c k) as same. cbn zeta in same.
    rewrite found, partner_partner, solved, Rabs_R0, Rmult_0_l in same by trivial.
    specialize (same positive). specialize (scale_positive k listed). revert same. split_Rabs; nra.
Qed.

Hypothesis polar_sums_vanish : forall k, (0 < k <= t)%nat -> sum_over (basis_term t k) phi = 0.

(** Then all Weyl sums vanish, and go on doing so if the whole set is turned about the axis. *)
Theorem weyl_sums_vanish : exists c, in_cube n rho c /\
  forall turn k, (k < n)%nat -> weyl_sum t n theta (fun j => phi j + c j + turn) k = 0.
Proof.
  destruct longitudes_exist as (c & inside & vanish). exists c. split; trivial.
  intros turn [|k] listed; [reflexivity|]. cbn [weyl_sum].
  destruct (Nat.eq_0_gt_0_cases (order (basis_term t (S k)))) as [zero|positive].
  - rewrite <- (polar_sums_vanish (S k)) by (split; [lia|now apply order_0_is_early]).
    apply total_ext. intros. now apply value_of_order_0.
  - assert (in_basis : In (basis_term t (S k)) (basis t))
      by (apply nth_In; now rewrite basis_length).
    rewrite (total_ext _ _ _ (fun j _ => value_turned _ _ _ turn)), total_plus, !total_scale.
    unfold sum_over in vanish. rewrite !vanish by auto using partner_in_basis. ring.
Qed.

End Points.
