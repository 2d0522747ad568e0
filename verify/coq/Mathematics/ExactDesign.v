(** From estimates at one choice of points to [some_choice_is_a_design].

    This file ends the real-number side of the second checker. With n points there are 2 n
    unknowns: first all the colatitudes, then all the longitudes. The n - 1 equations say that the
    Weyl sums vanish. Each is divided by its steepness, so that the Jacobian lies in [-1, 1]. *)

From Coq Require Import Reals QArith Qreals List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Weights Mathematics.Derivatives Mathematics.Zeros.
Local Open Scope R_scope.

(** * The equations and their Jacobian *)

(** The constant gives no equation. *)
Definition equation_term (t k : nat) : term := basis_term t (S k).

Definition equation (t n : nat) (z : nat -> R) (k : nat) : R :=
  let h := equation_term t k in
  total n (fun j => value h (z j) (z (n + j)%nat)) / IZR (steepness h).

(** The derivative of equation [k] with respect to unknown [q]. *)
Definition jacobian (t n : nat) (z : nat -> R) (q k : nat) : R :=
  let h := equation_term t k in
  (if q <? n then value (d_theta h) (z q) (z (n + q)%nat)
   else value (d_phi h) (z (q - n)%nat) (z q)) / IZR (steepness h).

(** The steepness can be divided by. *)
Lemma steepness_positive h : 0 < IZR (steepness h).
Proof. apply IZR_lt, steepness_bounds. Qed.

(** A bound on a difference can be divided by a positive number. *)
Lemma difference_divided a b d bound :
  0 < d -> Rabs (a - b) <= d * bound -> Rabs (a / d - b / d) <= bound.
Proof.
  intros positive close. apply Rmult_le_reg_l with d; trivial.
  rewrite <- (Rabs_pos_eq d) at 1 by lra. rewrite <- Rabs_mult.
  now replace (d * (a / d - b / d)) with (a - b) by (field; lra).
Qed.

(** Between two choices near [z], an equation has slopes near the Jacobian at [z]. *)
Lemma equation_slopes t n z reach y y' k :
  (forall q, (q < n + n)%nat -> Rabs (y q - z q) <= reach /\ Rabs (y' q - z q) <= reach) ->
  exists slopes : nat -> R,
    equation t n y k - equation t n y' k = total (n + n) (fun q => (y q - y' q) * slopes q) /\
    forall q, (q < n + n)%nat -> Rabs (slopes q - jacobian t n z q k) <= 2 * INR t * reach.
Proof.
  intros near. unfold equation, jacobian. set (h := equation_term t k).
  pose proof (steepness_positive h) as positive. set (d := IZR (steepness h)) in *.
  destruct (finite_choice (0, 0) n (fun j s =>
    value h (y j) (y (n + j)%nat) - value h (y' j) (y' (n + j)%nat)
      = (y j - y' j) * fst s + (y (n + j)%nat - y' (n + j)%nat) * snd s /\
    Rabs (fst s - value (d_theta h) (z j) (z (n + j)%nat)) <= d * (2 * INR t * reach) /\
    Rabs (snd s - value (d_phi h) (z j) (z (n + j)%nat)) <= d * (2 * INR t * reach)))
    as [s each].
  { intros j inside.
    destruct (term_slopes t h reach (z j) (z (n + j)%nat) (y j) (y (n + j)%nat)
                (y' j) (y' (n + j)%nat) (basis_term_fits t (S k))) as (a & b & found);
      try (apply near; lia).
    now exists (a, b). }
  exists (fun q => (if q <? n then fst (s q) else snd (s (q - n)%nat)) / d). split.
  - unfold Rdiv. rewrite <- Rmult_minus_distr_r, <- total_minus, <- total_scale_r.
    rewrite total_split, <- total_plus. apply total_ext. intros j inside.
    destruct (Nat.ltb_spec j n), (Nat.ltb_spec (n + j) n); try lia.
    rewrite (proj1 (each j inside)). replace (n + j - n)%nat with j by lia. ring.
  - intros q inside. apply difference_divided; trivial.
    destruct (Nat.ltb_spec q n); [now apply each|].
    replace (z q) with (z (n + (q - n))%nat) by (f_equal; lia). apply each. lia.
Qed.

(** So a matrix near that Jacobian is near the slopes, all over the box. *)
Lemma equations_slopes_near t n count z radius reach J error :
  (forall q, (q < n + n)%nat -> radius q <= reach) ->
  (forall q k, (q < n + n)%nat -> (k < count)%nat -> Rabs (J q k - jacobian t n z q k) <= error) ->
  slopes_near count (n + n) (equation t n) z radius J (INR count * (error + 2 * INR t * reach)).
Proof.
  intros small close y y' y_inside y'_inside.
  assert (near : forall q, (q < n + n)%nat ->
                   Rabs (y q - z q) <= reach /\ Rabs (y' q - z q) <= reach).
  { intros q inside. split; apply Rle_trans with (radius q); auto. }
  destruct (finite_choice origin count _ (fun k _ => equation_slopes t n z reach y y' k near))
    as [slopes each].
  exists (fun q k => slopes k q). split; [|apply each].
  intros q q_inside. apply total_le_const. intros k k_inside.
  generalize (close q k q_inside k_inside), (proj2 (each k k_inside) q q_inside). split_Rabs; lra.
Qed.

(** With a good column for each of the first [count] equations, these have a zero in the box. *)
Lemma zero_from_estimates t n count z radius J reach error rho :
  let slack := INR count * (error + 2 * INR t * reach) in
  (forall q, (q < n + n)%nat -> 0 <= radius q <= reach) ->
  (forall q k, (q < n + n)%nat -> (k < count)%nat -> Rabs (J q k - jacobian t n z q k) <= error) ->
  0 < rho -> total count (fun k => Rabs (equation t n z k)) <= rho / 2 ->
  (forall i, (i < count)%nat ->
     exists column, good_column count (n + n) radius J slack rho i column) ->
  exists y, in_box (n + n) z radius y /\ forall k, (k < count)%nat -> equation t n y k = 0.
Proof.
  intros slack radii close positive residual. apply zero_from_columns; trivial.
  - apply equations_slopes_near; [apply radii|exact close].
  - apply radii.
  - intros y same. eapply Rle_trans; [right|exact residual]. apply total_ext. intros k _.
    unfold equation. do 2 f_equal. apply total_ext. intros j _. now rewrite !same.
Qed.

(** * From a zero to a design *)

(** The intervals of the unknowns. *)
Definition intervals (boxes : list rectangle) : list (Q * Q) := map fst boxes ++ map snd boxes.

(** Unknowns in their intervals are a choice from the rectangles. *)
Lemma chosen_from_intervals boxes y :
  (forall q bounds, nth_error (intervals boxes) q = Some bounds -> between bounds (y q)) ->
  chosen_from boxes (fun j => point (y j) (y (length boxes + j)%nat)).
Proof.
  intros inside j box found. exists (y j), (y (length boxes + j)%nat).
  assert (j < length boxes)%nat by (apply nth_error_Some; congruence).
  split; [|split; [|reflexivity]]; apply inside; unfold intervals.
  - rewrite nth_error_app1 by now rewrite map_length. now apply map_nth_error.
  - rewrite nth_error_app2; rewrite map_length; [|apply Nat.le_add_r].
    rewrite Nat.add_comm, Nat.add_sub. now apply map_nth_error.
Qed.

(** Distinct points that solve the equations are a design. *)
Lemma design_from_equations t y :
  let n := dimension t in
  let x := fun j => point (y j) (y (n + j)%nat) in
  distinct n x -> (forall k, (k < n - 1)%nat -> equation t n y k = 0) -> design t 0 n x.
Proof.
  intros n x apart solved.
  apply (design_from_weyl_sums t n y (fun j => y (n + j)%nat)); trivial;
    [apply dimension_positive|].
  intros [|k] inside; [reflexivity|]. pose proof (steepness_positive (equation_term t k)).
  transitivity (equation t n y k * IZR (steepness (equation_term t k))).
  - unfold equation, equation_term, weyl_sum in *. field. lra.
  - rewrite solved by (unfold n; lia). ring.
Qed.

(** If every column of some approximate right inverse is good, the rectangles hold a design. The
    first theorem is needed only to know that its points are distinct. *)
Theorem design_from_estimates (t : nat) (eps : Q) (boxes : list rectangle)
    (z radius : nat -> R) (J : nat -> nat -> R) (reach error rho : R) :
  let n := dimension t in
  let slack := INR (n - 1) * (error + 2 * INR t * reach) in
  length boxes = n ->
  every_choice_is_a_rule t eps boxes ->
  (forall q, (q < n + n)%nat -> 0 <= radius q <= reach) ->
  (forall q bounds, nth_error (intervals boxes) q = Some bounds ->
     Q2R (fst bounds) <= z q - radius q /\ z q + radius q <= Q2R (snd bounds)) ->
  (forall q k, (q < n + n)%nat -> (k < n - 1)%nat -> Rabs (J q k - jacobian t n z q k) <= error) ->
  0 < rho -> total (n - 1) (fun k => Rabs (equation t n z k)) <= rho / 2 ->
  (forall i, (i < n - 1)%nat ->
     exists column, good_column (n - 1) (n + n) radius J slack rho i column) ->
  some_choice_is_a_design t boxes.
Proof.
  intros n slack count [_ rules] radii room close positive residual columns.
  destruct (zero_from_estimates t n (n - 1) z radius J reach error rho) as (y & inside & solved);
    trivial.
  assert (chosen : chosen_from boxes (fun j => point (y j) (y (length boxes + j)%nat))).
  { apply chosen_from_intervals. intros q bounds found. specialize (room q bounds found).
    assert (listed : (q < length (intervals boxes))%nat) by (apply nth_error_Some; congruence).
    unfold intervals in listed. rewrite app_length, !map_length in listed.
    unfold rectangle in count. rewrite count in listed.
    generalize (inside q listed). unfold between. split_Rabs; lra. }
  eexists. split; [exact chosen|]. destruct (rules _ chosen) as (_ & _ & apart & _).
  rewrite count in *. now apply design_from_equations.
Qed.

(** * Forgetting the rectangles *)

(** Being a design depends only on the first [n] points. *)
Lemma design_ext t eps n x y :
  (forall j, (j < n)%nat -> x j = y j) -> design t eps n x -> design t eps n y.
Proof.
  intros same (range & apart & w & bounded & exact). split; trivial. split.
  - intros i j order. rewrite <- !same by lia. now apply apart.
  - exists w. split; trivial. intros c. rewrite <- exact. apply total_ext. intros. now rewrite same.
Qed.

(** A design in some rectangles is a design. *)
Theorem design_exists_in_rectangles t boxes :
  some_choice_is_a_design t boxes -> design_exists t (length boxes).
Proof.
  intros (x & chosen & is_design).
  destruct (finite_choice (0, 0) (length boxes) (fun j a => x j = point (fst a) (snd a)))
    as [angles same].
  - intros j inside%nth_error_Some. destruct (nth_error boxes j) as [box|] eqn:found; [|easy].
    destruct (chosen j box found) as (a & b & _ & _ & ->). now exists (a, b).
  - exists (fun j => fst (angles j)), (fun j => snd (angles j)).
    exact (design_ext _ _ _ _ _ same is_design).
Qed.
