(** A zero of [n] equations in [n] unknowns, from the rows that the first checker has accepted.

    Let the slopes of G be near the matrix M, and let the rows of A be good for M. Then
    c - A G(c) is a contraction in the maximum norm, and its fixed point is a zero of G. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim Mathematics.Rule Mathematics.Contraction.
Local Open Scope R_scope.

Section Newton.

Variables (n : nat) (G : (nat -> R) -> nat -> R) (M : nat -> nat -> R).
Variables (F M_slack F_slack : nat -> R) (eps lambda rho : R).

Definition in_cube (c : nat -> R) : Prop := forall j, (j < n)%nat -> Rabs (c j) <= rho.

(** Between any two points of the cube, G has a matrix of slopes that is within the slack of M. *)
Hypothesis slopes : forall c c', in_cube c -> in_cube c' ->
  exists M' : nat -> nat -> R, forall k, (k < n)%nat ->
    total n (fun j => Rabs (M k j - M' k j)) <= M_slack k /\
    G c k - G c' k = total n (fun j => M' k j * (c j - c' j)).
Hypothesis residual : forall k, (k < n)%nat -> Rabs (G origin k) <= lambda * F_slack k.
Hypothesis not_empty : (0 < n)%nat.
Hypothesis lambda_nonneg : 0 <= lambda.
Hypothesis radius_nonneg : 0 <= rho.
Hypothesis radius_large : lambda * eps <= rho.

(** The cube is the ball of the maximum norm. *)
Lemma cube_is_ball c : in_cube c <-> max_distance n c origin <= rho.
Proof.
  split.
  - intros inside. apply max_distance_le; trivial. intros. unfold origin. rewrite Rminus_0_r. auto.
  - intros inside j listed. rewrite <- (Rminus_0_r (c j)).
    exact (Rle_trans _ _ _ (coordinate_le_max_distance n c origin j listed) inside).
Qed.

(** It holds its centre. *)
Lemma origin_in_cube : in_cube origin.
Proof. intros j _. unfold origin. now rewrite Rabs_R0. Qed.

Section Rows.

Variable A : nat -> nat -> R.
Hypothesis good : forall i, (i < n)%nat -> good_row n M F M_slack F_slack eps i (A i).

Let T (c : nat -> R) (i : nat) : R := c i - total n (fun k => A i k * G c k).

(** The factor by which coordinate [i] contracts. *)
Let g (i : nat) : R := defect n n M i (A i) + total n (fun k => Rabs (A i k) * M_slack k).

(** It is below 1, and leaves room for the first step. *)
Lemma first_step i : (i < n)%nat -> g i < 1 /\ Rabs (T origin i) <= rho * (1 - g i).
Proof.
  intros inside. destruct (good i inside) as (g' & r & above & r_bounds & below_one & small).
  change (g i <= g') in above. split; [lra|].
  set (weighted := total n (fun k => Rabs (A i k) * F_slack k)) in *.
  assert (step : Rabs (T origin i) <= lambda * weighted).
  { unfold T, origin at 1, weighted. rewrite Rminus_0_l, Rabs_Ropp, <- total_scale.
    apply total_abs_le. intros k listed%residual. rewrite Rabs_mult.
    pose proof (Rabs_pos (A i k)). nra. }
  pose proof (Rabs_pos (total n (fun k => A i k * F k))).
  assert (lambda * weighted <= lambda * (eps * (1 - g'))) by (apply Rmult_le_compat_l; lra). nra.
Qed.

(** Coordinate [i] contracts by that factor. *)
Lemma coordinate_contracts u v i : in_cube u -> in_cube v -> (i < n)%nat ->
  0 <= g i /\ Rabs (T u i - T v i) <= g i * max_distance n u v.
Proof.
  intros u_inside v_inside inside. destruct (slopes u v u_inside v_inside) as [M' near].
  pose proof (defect_perturbed n n M M' M_slack i (A i) (fun k listed => proj1 (near k listed)))
    as small. fold (g i) in small. split.
  { apply Rle_trans with (2 := small), total_nonneg. auto using Rabs_pos. }
  apply Rle_trans with (defect n n M' i (A i) * max_distance n u v);
    [|auto using Rmult_le_compat_r, max_distance_nonneg].
  replace (T u i - T v i)
    with (u i - v i - total n (fun k => A i k * total n (fun j => M' k j * (u j - v j)))).
  - rewrite <- (total_kronecker n i (fun j => u j - v j) inside), total_assoc, <- total_minus.
    unfold defect. rewrite <- total_scale_r. apply total_abs_le. intros j listed.
    rewrite <- Rmult_minus_distr_r, Rabs_mult, Rabs_minus_sym.
    auto using Rmult_le_compat_l, Rabs_pos, coordinate_le_max_distance.
  - rewrite (total_ext n _ (fun k => A i k * G u k - A i k * G v k)).
    + rewrite total_minus. unfold T. ring.
    + intros k listed. destruct (near k listed) as [_ <-]. ring.
Qed.

(** A is nonsingular, since its product with a matrix of slopes is. *)
Lemma rows_are_independent y :
  (forall i, (i < n)%nat -> total n (fun k => A i k * y k) = 0) -> forall k, (k < n)%nat -> y k = 0.
Proof.
  intros vanishes. destruct (slopes _ _ origin_in_cube origin_in_cube) as [M' near].
  assert (inverse : inverts n M' y 0).
  { intros i inside. exists (A i). rewrite vanishes, Rabs_R0 by trivial. split; [|lra].
    eapply Rle_lt_trans; [apply defect_perturbed, near|now apply first_step]. }
  destruct (nonsingular_solvable n M' y (inverts_nonsingular _ _ _ _ inverse)) as [x solved].
  intros k inside. rewrite <- (solved k inside). apply total_zero. intros j listed.
  generalize (inverts_bounds_solution _ _ _ _ _ inverse solved j listed). intros small.
  replace (x j) with 0 by (revert small; split_Rabs; lra). ring.
Qed.

(** So the fixed point is a zero. *)
Lemma zero_from_good_matrix : exists c, in_cube c /\ forall k, (k < n)%nat -> G c k = 0.
Proof.
  destruct (largest_exists n g not_empty) as (worst & listed & largest).
  pose proof (proj1 (coordinate_contracts _ _ worst origin_in_cube origin_in_cube listed)) as sign.
  destruct (contraction_has_fixed_point n _ T (g worst) rho (max_is_distance n))
    as (c & inside%cube_is_ball & fixed); trivial.
  - split; [exact sign|now apply first_step].
  - intros u close. apply cube_is_ball. intros i inside.
    destruct (coordinate_contracts u origin i (proj2 (cube_is_ball u) close) origin_in_cube inside)
      as [nonneg moved].
    destruct (first_step i inside) as [_ step]. apply (Rmult_le_compat_l _ _ _ nonneg) in close.
    revert moved step. split_Rabs; lra.
  - intros u v u_inside%cube_is_ball v_inside%cube_is_ball. pose proof (max_distance_nonneg n u v).
    apply max_distance_le; [now apply Rmult_le_pos|]. intros i inside.
    eapply Rle_trans; [now apply coordinate_contracts|]. auto using Rmult_le_compat_r.
  - exists c. split; trivial. apply rows_are_independent. intros i stays%fixed.
    unfold T in stays. lra.
Qed.

End Rows.

(** If there is a good row for each unknown, then G has a zero in the cube. *)
Theorem zero_from_rows :
  (forall i, (i < n)%nat -> exists row, good_row n M F M_slack F_slack eps i row) ->
  exists c, in_cube c /\ forall k, (k < n)%nat -> G c k = 0.
Proof. intros [A good]%(finite_choice origin). exact (zero_from_good_matrix A good). Qed.

End Newton.
