(** An exact rule among the symmetric ones, from a few equations and an inverse of their Jacobian.

    Banach's theorem gives a rule at which the equations hold, and for each equation one at which
    it alone fails. Their errors are invariant functionals. If the first were not 0, there would be
    more independent ones than the group allows. *)

From Coq Require Import Reals PeanoNat List Permutation Lia Lra FunctionalExtensionality.
From Capcover Require Import Claim Mathematics.Zeros.
From Capcover Require Export Tables.Orbits.
Local Open Scope R_scope.

(** The axis and the degree of a probe. *)
Definition equation : Type := vector * nat.

Section Exact.

Variables (t : nat) (r speed order : R) (orbits : list orbit) (equations : list equation).

Let span := INR t + 4.
Let m := length equations.
Let p := length (unknowns_of orbits).

(** An entry of the Jacobian at the origin. *)
Definition jacobian_entry (unknown : orbit * motion) (e : equation) : R :=
  slope (fst e) (snd e) unknown / (INR (snd e) + speed).

Hypothesis r_range : 0 < r <= / 16.
Hypothesis speed_range : 0 <= speed <= span.
Hypothesis order_nonneg : 0 <= order.
Hypothesis good_orbits : Forall (is_orbit speed order) orbits.
Hypothesis good_equations : forall e, In e equations -> short (fst e) /\ (1 <= snd e <= t)%nat.

Let equation_at (k : nat) : equation := nth k equations ((0, 0, 0), 0%nat).
Let divisor (k : nat) : R := INR (snd (equation_at k)) + speed.
Let probe_at (k : nat) : vector -> R := probe (fst (equation_at k)) (snd (equation_at k)).
Let F (y : nat -> R) (k : nat) : R := rule_error (rule_at orbits y) (probe_at k) / divisor k.

(** The divisors are at least 1. *)
Lemma divisor_large k : (k < m)%nat -> 1 <= divisor k.
Proof.
  intros inside.
  destruct (good_equations (equation_at k)) as (_ & positive%le_INR & _); [now apply nth_In|].
  unfold divisor. cbn [INR] in positive. lra.
Qed.

(** The cube is the box of Zeros.v. *)
Lemma box_is_cube y : in_box p origin (fun _ => r) y -> in_cube r p y.
Proof.
  intros inside q listed%inside. unfold origin in listed. now rewrite Rminus_0_r in listed.
Qed.

Variables (J : nat -> nat -> R) (entry_error slack rho : R).

Hypothesis entries_near : forall q k unknown e, (q < p)%nat -> (k < m)%nat ->
  Rabs (J q k - jacobian_entry (nth q (unknowns_of orbits) unknown) (nth k equations e))
  <= entry_error.
Hypothesis enough_slack : INR m * (entry_error + order * (8 * span ^ 3 * r)) <= slack.

(** The equations have slopes near J all over the cube, whatever is taken from their values. *)
Lemma equations_have_slopes target :
  slopes_near m p (fun y k => F y k - target k) origin (fun _ => r) J slack.
Proof.
  intros y y' inside%box_is_cube inside'%box_is_cube.
  set (change := order * (8 * span ^ 3 * r)) in *.
  set (unknown := (Build_orbit nil (0, 0, 0) 0 nil, Build_motion (0, 0, 0) 0)).
  set (gradient k q := jacobian_entry (nth q (unknowns_of orbits) unknown) (equation_at k)).
  destruct (finite_choice origin m (fun k row =>
              (forall q, Rabs (row q - gradient k q) <= change) /\
              F y k - F y' k = total p (fun q => (y q - y' q) * row q))) as [rows each].
  - intros k listed. apply slopes_from_remainder.
    { pose proof (pow_le span 3). apply Rmult_le_pos; nra. }
    destruct (good_equations (equation_at k)) as (axis & _ & low%le_INR); [now apply nth_In|].
    pose proof (rule_nearly_linear r speed order span r_range speed_range _ (snd (equation_at k)) _
                  good_orbits axis ltac:(unfold span; lra) y y' inside inside') as near.
    cbn beta in near. rewrite !(along_total unknown) in near. pose proof (divisor_large k listed).
    fold p change (divisor k) (probe_at k) in near. apply (Rmult_le_reg_l (divisor k)); [lra|].
    rewrite <- Rmult_assoc. eapply Rle_trans; [|exact near].
    rewrite <- (Rabs_pos_eq (divisor k)), <- Rabs_mult at 1 by lra. right. f_equal.
    set (slope_at q :=
      slope (fst (equation_at k)) (snd (equation_at k)) (nth q (unknowns_of orbits) unknown)).
    rewrite Rmult_minus_distr_l, <- total_scale.
    rewrite (total_ext p _ (fun q => y q * slope_at q - y' q * slope_at q)), total_minus.
    + unfold F, slope_at. field. lra.
    + intros q _. unfold gradient, jacobian_entry, slope_at. fold (divisor k). field. lra.
  - exists (fun q k => rows k q). split.
    + intros q listed. eapply Rle_trans; [apply total_le_const|exact enough_slack]. intros k known.
      generalize (proj1 (each k known) q).
      generalize (entries_near q k unknown _ listed known : Rabs (_ - gradient k q) <= _).
      clear. intros. split_Rabs; lra.
    + intros k known. rewrite <- (proj2 (each k known)). ring.
Qed.

Definition residual : R :=
  sum_over equations (fun e =>
    Rabs (rule_error (rule_at orbits origin) (probe (fst e) (snd e)) / (INR (snd e) + speed))).

Hypothesis small_residual : residual < rho / 2.
Hypothesis good_columns :
  forall i, (i < m)%nat -> exists column, good_column m p (fun _ => r) J slack rho i column.

(** The residual is the 1-norm of the values of the equations at the origin. *)
Lemma values_at_origin : total m (fun k => Rabs (F origin k)) = residual.
Proof.
  unfold residual, F, divisor, probe_at, equation_at, m. clear.
  induction equations as [|e rest IH]; [reflexivity|].
  cbn [length sum_over]. now rewrite total_shift, <- IH.
Qed.

(** So it is not negative. *)
Lemma residual_nonneg : 0 <= residual.
Proof. rewrite <- values_at_origin. apply total_nonneg. auto using Rabs_pos. Qed.

(** The equations take any values that are small enough. *)
Lemma equations_reach target : total m (fun k => Rabs (target k)) <= rho / 2 - residual ->
  exists y, in_cube r p y /\ forall k, (k < m)%nat ->
            rule_error (rule_at orbits y) (probe_at k) = divisor k * target k.
Proof.
  intros small. pose proof values_at_origin. pose proof residual_nonneg.
  destruct (zero_from_columns _ _ _ _ _ _ _ rho (equations_have_slopes target))
    as (y & inside%box_is_cube & zero);
    trivial; try (intros; lra).
  - intros y ->%functional_extensionality.
    apply Rle_trans with (total m (fun k => Rabs (F origin k) + Rabs (target k)));
      [|rewrite total_plus; lra].
    apply total_le. intros. split_Rabs; lra.
  - exists y. split; trivial. intros k listed. pose proof (divisor_large k listed).
    replace (target k) with (F y k) by (generalize (zero k listed); lra). unfold F. field. lra.
Qed.

Variables (G generators : list matrix) (moves : list (list nat)).

Hypothesis group : is_group G generators moves.
Hypothesis symmetric : forall s, In s generators -> Forall (is_symmetric s) orbits.
Hypothesis enough_equations : mean_character t G < INR m + 2.

(** Some unknowns in the cube make the rule exact. *)
Theorem exact_rule_from_columns : exists y, in_cube r p y /\ is_exact t (rule_at orbits y).
Proof.
  assert (invariants : forall y, invariant t generators (rule_error (rule_at orbits y))).
  { intros y. apply rule_error_invariant; [eapply rule_on_sphere; eauto|].
    split; [now apply group|auto using rule_is_symmetric]. }
  destruct (equations_reach (fun _ => 0)) as (y & inside & zero).
  { rewrite total_zero; [lra|intros; apply Rabs_R0]. }
  exists y. split; trivial.
  refine (few_equations_suffice_with_constants t G generators moves m _ probe_at
    group enough_equations (invariants y) (rule_error_constant _) _ _).
  - intros k listed. split; [apply probe_is_polynomial, good_equations, nth_In, listed|].
    rewrite (zero k listed). ring.
  - intros i listed.
    destruct (equations_reach (fun k => kronecker i k * (rho / 2 - residual))) as (z & _ & values).
    { eapply Rle_trans; [|right; apply (total_kronecker m i (fun _ => rho / 2 - residual) listed)].
      apply total_le. intros k _. unfold kronecker. destruct (i =? k); apply Rabs_le; lra. }
    exists (rule_error (rule_at orbits z)).
    split; trivial. split; [apply rule_error_constant|]. split.
    + rewrite (values i listed), kronecker_same. pose proof (divisor_large i listed). nra.
    + intros k known other. rewrite (values k known), kronecker_other by auto. ring.
Qed.

End Exact.
