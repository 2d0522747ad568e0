(** The linear system for the weights, in fixed point: all that does not depend on the hint.

    Each term of the basis is divided by its size, so that its values lie between -1 and 1. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.Moments.
From Capcover Require Import FixedPoint.Entries Checker.Widths.
Import ListNotations.
Local Open Scope R_scope.

Record system := {
  unknowns : nat;
  columns : list packed;  (** for each centre, the values of all the terms, times 2^28 *)
  column_error : big;     (** bounds the errors of one term's values, summed over the centres *)
  sums : list big;        (** for each term, its Weyl sum at the centres, times 2^80 *)
  sum_error : big;        (** bounds the error of a Weyl sum *)
  moves : list big        (** for each term, a bound on its [move], times 2^80 *)
}.

Definition divisor (h : term) : Z := Z.max 1 (size h).

Definition columns_of (t : nat) (points : list (Q * Q)) : list packed :=
  let terms := map (fun h => prepare_term (divisor h) h) (basis t) in
  map (fun point => let x := prepare_point t point in pack (map (fun h => entry h x) terms)) points.

(** The first term is the constant, whose Weyl sum is zero. *)
Definition sums_of (t : nat) (points : list (Q * Q)) : list big :=
  let table := moments 80 t points in
  zero :: tl (map (fun h => term_sum table h / (fine_unit * big_of_Z (divisor h)))%big (basis t)).

Definition system_of (t : nat) (boxes : list rectangle) : system :=
  let points := map centre boxes in
  let n := big_of_nat (dimension t) in
  let w := widths_of t boxes in
  {| unknowns := dimension t;
     columns := columns_of t points;
     column_error := n * entry_error t;
     sums := sums_of t points;
     sum_error := big_of_Z 5 * n + one;
     moves := map (fun h => move_upper w (divisor h) h) (basis t) |}.

(** * The real numbers that a system stands for

    They are the arguments of [rule_from_estimates], all with the unit of the columns. *)

Definition matrix (s : system) (k j : nat) : R := item (unpack (nth j (columns s) (Last []))) k.
Definition right_side (s : system) (k : nat) : R := val (nth k (sums s) zero) / 2 ^ 52.
Definition matrix_slack (s : system) (k : nat) : R :=
  val (column_error s) + val (nth k (moves s) zero) / 2 ^ 52.
Definition right_side_slack (s : system) (k : nat) : R :=
  (val (sum_error s) + val (nth k (moves s) zero)) / 2 ^ 52.

(** What the check of a row relies on. *)
Definition well_formed (s : system) : Prop :=
  length (columns s) = unknowns s /\ 0 <= val (column_error s) /\
  forall k j, (k < unknowns s)%nat -> (j < unknowns s)%nat ->
    Rabs (matrix s k j) <= val largest_entry.

(** The divisor is as the entries need it. *)
Lemma divisor_bounds h : (0 < divisor h /\ size h <= divisor h)%Z.
Proof. unfold divisor. lia. Qed.

Section Estimates.

Variables (t : nat) (boxes : list rectangle).
Hypothesis low_degree : (Z.of_nat t <= highest_degree)%Z.
Hypothesis right_count : length boxes = dimension t.

Let n := dimension t.
Let s := system_of t boxes.
Let scale k := 2 ^ 28 / IZR (divisor (basis_term t k)).

(** An element of a list that is made from the basis. *)
Lemma nth_of_basis {A} (f : term -> A) k default :
  (k < n)%nat -> nth k (map f (basis t)) default = f (basis_term t k).
Proof. intros inside. apply nth_of_map. now rewrite basis_length. Qed.

(** The matrix is made of entries. *)
Lemma matrix_entry k j : (k < n)%nat -> (j < n)%nat ->
  let h := basis_term t k in
  matrix s k j =
  word (entry (prepare_term (divisor h) h) (prepare_point t (centre (box_at boxes j)))).
Proof.
  intros row_inside column_inside. unfold matrix, item. cbn [s system_of columns].
  unfold columns_of. rewrite map_map, (nth_of_map no_box) by now rewrite right_count.
  now rewrite unpack_pack, map_map, nth_of_basis.
Qed.

(** The system can be used to check rows. *)
Lemma system_is_well_formed : well_formed s.
Proof.
  repeat split; cbn [s system_of columns column_error unknowns].
  - unfold columns_of. now rewrite !map_length.
  - rewrite val_mul, val_of_nat. pose proof (entry_error_bounds t). pose proof (pos_INR t).
    apply Rmult_le_pos; [apply pos_INR | lra].
  - intros k j row_inside column_inside. rewrite matrix_entry by assumption.
    apply entry_is_small; [exact low_degree | apply basis_term_fits | apply divisor_bounds ..].
Qed.

(** [column_error] bounds the errors of a term's values. *)
Lemma matrix_error k : (k < n)%nat ->
  total n (fun j =>
    Rabs (matrix s k j
          - scale k * value (basis_term t k) (centre_theta boxes j) (centre_phi boxes j)))
  <= val (column_error s).
Proof.
  intros row_inside. cbn [s system_of column_error]. rewrite val_mul, val_of_nat.
  apply total_le_const. intros j column_inside. rewrite matrix_entry by assumption.
  apply entry_is_near; [exact low_degree | apply basis_term_fits | apply divisor_bounds ..].
Qed.

(** The sum of a term, after its division. *)
Lemma divided_sum_error h : In h (basis t) ->
  Rabs (val (term_sum (moments 80 t (map centre boxes)) h / (fine_unit * big_of_Z (divisor h)))
        - 2 ^ 80 / IZR (divisor h)
          * total n (fun j => value h (centre_theta boxes j) (centre_phi boxes j)))
  <= 5 * INR n + 1.
Proof.
  intros in_basis. destruct (divisor_bounds h) as [positive large].
  assert (near := divided_term_sum_error 80 t (map centre boxes) ltac:(lia) h _
                    in_basis positive large).
  rewrite map_length, right_count in near. fold n fine_unit in near.
  rewrite (total_ext n _ (fun j => value h (centre_theta boxes j) (centre_phi boxes j))) in near
    by (intros j inside; rewrite (nth_of_map no_box); now rewrite ?right_count).
  apply abs_bounds in near. apply Rabs_le. lra.
Qed.

(** [sum_error] bounds the error of a Weyl sum. *)
Lemma right_side_error k : (k < n)%nat ->
  Rabs (right_side s k - scale k * weyl_sum t n (centre_theta boxes) (centre_phi boxes) k)
  <= val (sum_error s) / 2 ^ 52.
Proof.
  intros inside. unfold right_side. cbn [s system_of sums sum_error]. autorewrite with val. fold n.
  unfold sums_of. destruct k as [| k]; cbn [nth weyl_sum].
  - rewrite val_zero. pose proof (pos_INR n). apply Rabs_le. lra.
  - assert (nth_of_tail : forall l, nth k (tl l) zero = nth (S k) l zero)
      by (intros [| a l]; now destruct k).
    rewrite nth_of_tail, nth_of_basis by exact inside.
    assert (in_basis : In (basis_term t (S k)) (basis t))
      by (apply nth_In; now rewrite basis_length).
    pose proof (divided_sum_error _ in_basis) as near%abs_bounds.
    unfold scale. apply Rabs_le. lra.
Qed.

(** If every row of the inverse has a good approximation, then the claim holds. *)
Theorem rule_from_good_rows eps : forallb not_empty boxes = true -> 0 <= Q2R eps < 1 ->
  (forall i, (i < n)%nat -> exists row,
     good_row n (matrix s) (right_side s) (matrix_slack s) (right_side_slack s) (Q2R eps) i row) ->
  every_choice_is_a_rule t eps boxes.
Proof.
  intros none_empty eps_range.
  pose proof (polar_width_upper t boxes) as polar.
  pose proof (far_width_upper t boxes) as far.
  pose proof (near_width_upper t boxes none_empty) as near. rewrite right_count in polar, far, near.
  pose proof (fun h => move_upper_holds (widths_of t boxes) _ h (proj1 (divisor_bounds h)))
    as moved.
  apply (rule_from_estimates t eps boxes _ _ _ _ _ _ _ _ scale _ _ _ _
           right_count eps_range (centres_cover boxes none_empty) polar far near).
  - intros k _. apply Rdiv_lt_0_compat; [lra | apply IZR_lt, divisor_bounds].
  - intros k inside. apply Rplus_le_compat; [now apply matrix_error |].
    cbn [s system_of moves]. rewrite nth_of_basis by exact inside.
    specialize (moved (basis_term t k)). unfold scale. lra.
  - intros k inside. unfold right_side_slack. rewrite Rdiv_plus_distr.
    apply Rplus_le_compat; [now apply right_side_error |].
    cbn [s system_of moves]. rewrite nth_of_basis by exact inside.
    specialize (moved (basis_term t k)). unfold scale. lra.
Qed.

End Estimates.
