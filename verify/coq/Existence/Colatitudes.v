(** Colatitudes at which the t Weyl sums of order 0 vanish exactly.

    This is the test of Columns.v for the first t equations alone, so it costs little. The radii are
    kept tiny, since all the other Weyl sums may change as far as the colatitudes are unknown. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.ExactDesign.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Entries Checker.Outcome.
From Capcover Require Import Existence.Room Existence.Equations Existence.Columns.
Local Open Scope R_scope.

(** How far a colatitude may move, times 2^128. The inverse has entries below 1 or so. *)
Definition polar_radius (t : nat) (residuals : list big) : big :=
  (big_of_Z 4 * ball_radius t (firstn t residuals))%big.

(** The linearisation of the first t equations, from all the [residuals] and all the [rooms]. *)
Definition linearise_polar (t : nat) (start : list (Q * Q)) (residuals rooms : list big) :=
  {| gradients := gradients_for (firstn t (equation_terms t)) t start;
     slack := big_of_nat t * (entry_error t + one);
     rho := ball_radius t (firstn t residuals);
     radii := map (smaller (polar_radius t residuals)) rooms |}.

Section Start.

Variables (t : nat) (boxes : list rectangle) (start : list (Q * Q)).
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis right_count : length boxes = dimension t.
Hypothesis inside : starts_inside boxes start = true.

Let n := dimension t.
Let rooms := radii_of boxes start.
Let s := linearise_polar t start (residuals_of t start) rooms.
Let count := start_count t boxes start right_count inside.

(** There are at least t equations. *)
Lemma enough_equations : (t <= n - 1)%nat.
Proof. unfold n, dimension. lia. Qed.

(** The gradients are the first of those of all the equations. *)
Lemma polar_gradients : gradients s = firstn t (gradients_of t start).
Proof. unfold gradients_of, gradients_for. now rewrite firstn_map. Qed.

(** So they have the same entries. *)
Lemma polar_entry q k : (k < t)%nat ->
  gradient_entry (gradients s) q k = gradient_entry (gradients_of t start) q k.
Proof. intros early. unfold gradient_entry. now rewrite polar_gradients, nth_of_first. Qed.

(** The linearisation can be used to check columns. *)
Lemma polar_is_well_shaped : well_shaped t (n + n) s.
Proof.
  destruct (linearise_is_well_shaped t boxes start low_degree right_count inside)
    as (equations & unknowns & _ & small).
  pose proof enough_equations. cbn [linearise gradients radii] in *. repeat split.
  - rewrite polar_gradients. apply firstn_length_le. now rewrite equations.
  - cbn [s linearise_polar radii]. now rewrite map_length.
  - cbn [s linearise_polar slack]. autorewrite with val.
    pose proof (entry_error_bounds t). pose proof (pos_INR t). nra.
  - intros q k ? ?. rewrite polar_entry by trivial. apply small; [trivial|fold n; lia].
Qed.

(** Each radius is within the angle's room, and within [polar_radius]. *)
Lemma polar_radii q : (q < n + n)%nat ->
  0 <= radius (radii s) q <= radius rooms q /\
  radius (radii s) q <= val (polar_radius t (residuals_of t start)) / 2 ^ 128.
Proof.
  intros listed. unfold n in listed. rewrite <- right_count in listed.
  destruct (radius_range boxes start inside q listed) as [nonneg _].
  destruct (first_ball_radius_bounds t start count t enough_equations) as [positive _].
  unfold radius in *. cbn [s linearise_polar radii]. fold rooms in nonneg.
  rewrite (nth_of_map zero) by (unfold rooms; now rewrite radii_length).
  pose proof (smaller_le (polar_radius t (residuals_of t start)) (nth q rooms zero)).
  repeat split; try lra. unfold smaller, polar_radius.
  destruct (_ <? _)%big; autorewrite with val; lra.
Qed.

(** If t columns pass, the first t equations have a zero within those radii. *)
Theorem polar_zero columns bound :
  gather 0 t (check_columns s 0 columns :: nil) = Reached bound ->
  exists y, in_box (n + n) (angle start) (radius (radii s)) y /\
            forall k, (k < t)%nat -> equation t n y k = 0.
Proof.
  intros reached. pose proof enough_equations as enough.
  destruct (first_ball_radius_bounds t start count t enough) as [positive residual].
  set (error := (val (entry_error t) + 1) / 2 ^ 28 - 2 * INR t * / 2 ^ 44).
  eapply (zero_from_estimates t n t _ _ (fun q k => gradient_entry (gradients s) q k / 2 ^ 28)
            (/ 2 ^ 44) error); [| |exact positive|exact residual|].
  - intros q listed. pose proof (polar_radii q listed). unfold n in listed.
    rewrite <- right_count in listed. pose proof (radius_range boxes start inside q listed).
    unfold rooms in *. lra.
  - intros q k q_inside early. rewrite polar_entry by trivial.
    pose proof (gradient_is_near t start low_degree count q k q_inside ltac:(fold n; lia)).
    assert (INR t <= 10000) by (rewrite INR_IZR_INZ; now apply IZR_le). unfold error, n. lra.
  - intros i early.
    pose proof (check_columns_is_sound _ _ s 0 columns polar_is_well_shaped) as sound.
    destruct (gather_is_sound _ _ _ _ _ (Forall_cons _ sound (Forall_nil _)) reached i)
      as (x & passed & _); [lia|].
    replace (INR t * _) with (val (slack s) / 2 ^ 28); [exact (passed early)|].
    cbn [s linearise_polar slack]. autorewrite with val. unfold error. lra.
Qed.

End Start.
