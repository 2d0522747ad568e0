(** From an exact rule, as a list of weighted points, to the claims of TableClaim.v and Claim.v. *)

From Coq Require Import Reals PeanoNat QArith Qreals List Lia Lra.
From Capcover Require Import Claim TableClaim Tables.Related.
From Capcover Require Export Tables.Rules.
Local Open Scope R_scope.

(** The rule is exact to degree [t], and has distinct points on the sphere. *)
Definition is_rule (t : nat) (rule : list node) : Prop :=
  is_exact t rule /\ NoDup (map fst rule) /\ Forall on_sphere (map fst rule).

(** Each weight is between 1 - [eps] and 1 / (1 - [eps]) times the mean, which is positive. *)
Definition balanced (eps : R) (rule : list node) : Prop :=
  let whole := sum_over rule snd in
  let n := INR (length rule) in
  0 <= eps < 1 /\ 0 < whole /\
  forall a, In a rule -> (1 - eps) * whole <= n * snd a /\ (1 - eps) * (n * snd a) <= whole.

Definition is_near (distance : Q) (row : place) (a : node) : Prop :=
  chord (fst a) (direction row) <= Q2R distance.

(** A sum over a list is one over its positions. *)
Lemma sum_over_positions {A} (default : A) l f :
  sum_over l f = total (length l) (fun j => f (nth j l default)).
Proof.
  induction l as [|a l IH]; [reflexivity|]. cbn [length sum_over]. now rewrite total_shift, IH.
Qed.

(** A rule of one degree is one of every lower degree. *)
Lemma is_rule_lower s t rule : (s <= t)%nat -> is_rule t rule -> is_rule s rule.
Proof.
  intros order [exact rest]. split; trivial. intros f ?. now apply exact, (polynomial_raise s).
Qed.

Section Rule.

Variables (t : nat) (rule : list node).
Hypothesis good : is_rule t rule.

Let node_at (j : nat) : node := nth j rule (north, 0).
Let x (j : nat) : vector := fst (node_at j).
Let whole : R := sum_over rule snd.

(** The points, by their positions, lie on the sphere *)
Lemma points_on_sphere j : (j < length rule)%nat -> on_sphere (x j).
Proof.
  intros inside. destruct good as (_ & _ & unit). rewrite Forall_map, Forall_forall in unit.
  now apply unit, nth_In.
Qed.

(** and are distinct. *)
Lemma points_distinct : distinct (length rule) x.
Proof.
  intros i j order same. destruct good as (_ & differ & _). enough (i = j) by lia.
  apply (proj1 (NoDup_nth _ (fst (north, 0))) differ); rewrite ?map_length, ?map_nth; trivial;
    unfold node in order; lia.
Qed.

(** The weights may be scaled to any total. *)
Lemma scaled_weights_integrate mass c :
  whole <> 0 ->
  total (length rule) (fun j => mass * snd (node_at j) / whole * polynomial t c (x j)) =
  mass / (4 * PI) * integral (polynomial t c).
Proof.
  intros nonzero. pose proof (proj1 good _ (polynomial_is_polynomial t c)) as exact.
  set (f := polynomial t c) in *.
  transitivity (mass / whole * rule_error rule f + mass * mean f / whole * whole).
  - etransitivity;
      [symmetry; apply (sum_over_positions _ _ (fun a => mass * snd a / whole * f (fst a)))|].
    apply sum_over_combination. intros. now field.
  - rewrite exact. unfold mean. field. auto using PI_neq0.
Qed.

(** What is related to the rule row by row is so by position. *)
Lemma related_by_position {A} (P : A -> node -> Prop) l j a :
  Forall2 P l rule -> nth_error l j = Some a -> (j < length rule)%nat /\ P a (node_at j).
Proof.
  intros each found. assert (inside : (j < length rule)%nat).
  { rewrite <- (related_length _ _ _ each). apply nth_error_Some. congruence. }
  split; trivial. rewrite <- (nth_error_nth _ _ a found). now apply related_nth.
Qed.

(** So points that are near their rows are near the table. *)
Lemma points_near distance table :
  Forall2 (is_near distance) table rule -> near_table distance table x.
Proof.
  intros each j row [unit%points_on_sphere near]%(related_by_position _ _ _ _ each). split; trivial.
  rewrite <- sqrt_1, <- unit. now destruct (x j) as [[? ?] ?].
Qed.

(** A balanced rule is a design. *)
Lemma balanced_is_design eps : balanced eps rule -> design t eps (length rule) x.
Proof.
  intros (range & positive & each). fold whole in positive, each. pose proof PI_RGT_0.
  split; trivial. split; [apply points_distinct|].
  exists (fun j => 4 * PI * snd (node_at j) / whole). split.
  - intros j inside. destruct (each (node_at j)) as [low high]; [now apply nth_In|].
    assert (0 < INR (length rule)) by (apply lt_0_INR; lia). set (n := INR _) in *.
    set (w := snd _) in *. set (factor := 4 * PI / n / whole).
    assert (0 < factor) by (unfold factor; repeat apply Rdiv_lt_0_compat; lra).
    replace (4 * PI * w / whole) with (factor * (n * w)) by (unfold factor; field; lra).
    replace (4 * PI / n) with (factor * whole) by (unfold factor; field; lra).
    split; [nra|]. apply (Rmult_le_reg_r (1 - eps)); [lra|].
    replace (_ / _ * _) with (factor * whole) by (field; lra). nra.
  - intros c. rewrite scaled_weights_integrate by lra. field. lra.
Qed.

(** The first claim of TableClaim.v, *)
Theorem design_near_from_rule eps distance table :
  balanced (Q2R eps) rule -> Forall2 (is_near distance) table rule ->
  design_near t eps distance table.
Proof.
  intros ? near. exists x. rewrite (related_length _ _ _ near).
  auto using points_near, balanced_is_design.
Qed.

(** and the second. *)
Theorem rule_near_from_rule distance change mass table weights :
  whole <> 0 -> Forall2 (is_near distance) table rule ->
  Forall2 (fun listed a => Rabs (mass * snd a / whole - Q2R listed) <= Q2R change) weights rule ->
  rule_near t distance change mass table weights.
Proof.
  intros ? near close. unfold rule_near. rewrite (related_length _ _ _ near).
  split; [exact (related_length _ _ _ close)|]. exists x, (fun j => mass * snd (node_at j) / whole).
  repeat apply conj; auto using points_near, points_distinct, scaled_weights_integrate.
  now intros j listed [_ ?]%(related_by_position _ _ _ _ close).
Qed.

(** With equal weights a design exists in the sense of Claim.v, which gives points by their
    angles. *)
Theorem design_exists_from_rule : balanced 0 rule -> design_exists t (length rule).
Proof.
  intros (range & differ & w & bounds & exact)%balanced_is_design.
  destruct (finite_choice (0, 0) (length rule) (fun j a => x j = point (fst a) (snd a)))
    as [angles same].
  { intros j (theta & phi & ?)%points_on_sphere%sphere_angles. now exists (theta, phi). }
  exists (fun j => fst (angles j)), (fun j => snd (angles j)). split; trivial. split.
  - intros i j ?. rewrite <- !same by lia. now apply differ.
  - exists w. split; trivial. intros c. rewrite <- exact. apply total_ext. intros j ?.
    now rewrite same.
Qed.

End Rule.
