(** One set of points: from the values of the basis to [fundamental] and [design].

    Let M hold the basis functions at the points, and let F be the Weyl sums. The weights
    (4 pi / n) (1 - x_j) are exact as soon as M x = F. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Spanning Mathematics.Integrals Mathematics.LinearSystems.
Local Open Scope R_scope.

(** How far equal weights are from integrating basis function [k]. For the constant they are exact,
    and every other integral is 0. *)
Definition weyl_sum (t n : nat) (theta phi : nat -> R) (k : nat) : R :=
  match k with
  | O => 0
  | _ => total n (fun j => value (basis_term t k) (theta j) (phi j))
  end.

Section Points.

Variables (t n : nat) (theta phi : nat -> R) (x : nat -> vector).
Hypothesis angles : forall j, (j < n)%nat -> x j = point (theta j) (phi j).

Let b (k j : nat) : R := value (basis_term t k) (theta j) (phi j).

(** Weights that are exact for the basis are exact for every polynomial. *)
Lemma exact_on_basis w :
  (forall k, (k < dimension t)%nat -> total n (fun j => b k j * w j) = 4 * PI * kronecker 0 k) ->
  forall c, total n (fun j => w j * polynomial t c (x j)) = integral (polynomial t c).
Proof.
  intros exact c. destruct (polynomial_spanned t c) as [a expansion].
  transitivity (total (dimension t) (fun k => a k * total n (fun j => b k j * w j))).
  - rewrite total_assoc. apply total_ext. intros j inside.
    rewrite angles, expansion by trivial. apply Rmult_comm.
  - rewrite (total_ext _ _ (fun k => a k * (4 * PI * kronecker 0 k)))
      by (intros; now rewrite exact).
    symmetry. apply has_integral_unique.
    eapply has_integral_ext; [|now apply (combination_integral t a)]. auto.
Qed.

(** A small solution of M x = F gives the weights of a design. *)
Lemma design_from_correction eps correction :
  (0 < n)%nat -> 0 <= eps < 1 -> distinct n x ->
  solves (dimension t) n b correction (weyl_sum t n theta phi) ->
  (forall j, (j < n)%nat -> Rabs (correction j) <= eps) -> design t eps n x.
Proof.
  intros positive%lt_0_INR range apart solved small. split; trivial. split; trivial.
  set (mean := 4 * PI / INR n).
  assert (0 < mean) by (apply Rdiv_lt_0_compat; pose proof PI_RGT_0; lra).
  exists (fun j => mean * (1 - correction j)). split.
  - intros j inside. assert (- eps <= correction j <= eps).
    { generalize (small j inside). split_Rabs; lra. }
    split; apply Rmult_le_compat_l; try lra.
    apply Rmult_le_reg_r with (1 - eps); [lra|]. rewrite Rinv_l; nra.
  - apply exact_on_basis. intros k inside.
    rewrite (total_ext n _ (fun j => mean * (b k j - b k j * correction j))) by (intros; ring).
    rewrite total_scale, total_minus, (solved k inside). destruct k as [|k].
    + rewrite (total_ext n _ (fun _ => 1)), total_const.
      * unfold mean. cbn. field. lra.
      * intros j _. unfold b. now rewrite basis_term_0, constant_term_value.
    + unfold b. cbn -[basis_term total]. ring.
Qed.

(** Distinct points at which the Weyl sums vanish are a spherical design. *)
Theorem design_from_weyl_sums :
  (0 < n)%nat -> distinct n x ->
  (forall k, (k < dimension t)%nat -> weyl_sum t n theta phi k = 0) -> design t 0 n x.
Proof.
  intros positive apart vanish. apply (design_from_correction 0 (fun _ => 0)); trivial; [lra| |].
  - intros k inside. rewrite vanish by trivial. apply total_zero. intros. ring.
  - intros. rewrite Rabs_R0. lra.
Qed.

(** From here on the matrix is square, and each of its rows has a scale of its own. *)
Variable scale : nat -> R.
Hypothesis square : n = dimension t.
Hypothesis scale_positive : forall k, (k < n)%nat -> 0 < scale k.

Let M (k j : nat) : R := scale k * b k j.

(** If M is nonsingular, the points are distinct. *)
Lemma nonsingular_distinct : nonsingular n M -> distinct n x.
Proof.
  intros injective i j range same. apply (nonsingular_columns n M i j injective range). intros k.
  rewrite !angles in same by lia. unfold M, b. f_equal. now apply basis_depends_on_point.
Qed.

(** And they are a fundamental set. *)
Lemma nonsingular_fundamental : nonsingular n M -> fundamental t n x.
Proof.
  intros injective c vanishes. destruct (polynomial_spanned t c) as [a expansion].
  rewrite <- square in expansion.
  assert (zero : forall k, (k < n)%nat -> a k / scale k = 0).
  { apply (nonsingular_rows n M _ injective). intros j inside.
    rewrite <- (vanishes j inside), angles, expansion by trivial.
    apply total_ext. intros k ?. unfold M, b. field. now apply Rgt_not_eq, scale_positive. }
  intros theta' phi'. rewrite expansion. apply total_zero. intros k inside.
  replace (a k) with (a k / scale k * scale k) by (field; now apply Rgt_not_eq, scale_positive).
  rewrite zero by trivial. ring.
Qed.

(** An approximate inverse of M that is small on F proves both properties. *)
Theorem rule_from_inverse eps :
  0 <= eps < 1 -> inverts n M (fun k => scale k * weyl_sum t n theta phi k) eps ->
  fundamental t n x /\ design t eps n x.
Proof.
  intros range rows. pose proof (inverts_nonsingular _ _ _ _ rows) as injective.
  split; [now apply nonsingular_fundamental|].
  destruct (nonsingular_solvable n M (fun k => scale k * weyl_sum t n theta phi k) injective)
    as [correction solved].
  apply (design_from_correction eps correction); auto using nonsingular_distinct.
  - rewrite square. apply dimension_positive.
  - rewrite <- square. intros k inside.
    apply Rmult_eq_reg_l with (scale k); [|now apply Rgt_not_eq, scale_positive].
    rewrite <- (solved k inside), <- total_scale. apply total_ext. intros. unfold M. ring.
  - now apply (inverts_bounds_solution _ _ _ _ _ rows).
Qed.

End Points.
