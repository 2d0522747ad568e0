(** Sums, multiples and directions of real vectors. *)

From Coq Require Import Reals Lra Psatz.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Entrywise.
Local Open Scope R_scope.

Definition zip3 {A B C} (f : A -> B -> C) (u : A * A * A) (v : B * B * B) : C * C * C :=
  let '(a, b, c) := u in let '(x, y, z) := v in (f a x, f b y, f c z).

Definition plus : vector -> vector -> vector := zip3 Rplus.

Definition scaled (a : R) : vector -> vector := map3 (Rmult a).

(** The vector of length 1 along [v]. It is 0 if [v] is. *)
Definition unit_along (v : vector) : vector := scaled (/ sqrt (inner v v)) v.

(** What is left of [e] without its part along [x], which has the length 1. *)
Definition across (x e : vector) : vector := plus e (scaled (0 - inner x e) x).

Definition short (v : vector) : Prop := inner v v <= 1.

(** [components] names the entries of all vectors and matrices, and unfolds their operations. *)
Ltac components :=
  triples; cbv [across plus scaled zip3 map3 inner act times transpose];
  repeat match goal with |- (_, _) = (_, _) => apply f_equal2 end.

(** The scalar product is symmetric, *)
Lemma inner_sym u v : inner u v = inner v u.
Proof. components. ring. Qed.

(** additive, *)
Lemma inner_plus b u v : inner b (plus u v) = inner b u + inner b v.
Proof. components. ring. Qed.

(** homogeneous *)
Lemma inner_scaled b a v : inner b (scaled a v) = a * inner b v.
Proof. components. ring. Qed.

(** and not negative on a square. *)
Lemma inner_nonneg v : 0 <= inner v v.
Proof. components. nra. Qed.

(** Short vectors have a scalar product of at most 1. *)
Lemma inner_short u v : short u -> short v -> Rabs (inner u v) <= 1.
Proof.
  generalize (inner_nonneg (plus u v)), (inner_nonneg (plus u (scaled (-1) v))). unfold short.
  components. intros. apply Rabs_le. lra.
Qed.

(** Bessel's inequality. *)
Lemma inner_orthogonal_pair b x e :
  short b -> short x -> short e -> inner x e = 0 ->
  inner b x * inner b x + inner b e * inner b e <= 1.
Proof.
  unfold short. intros b_short x_short e_short orthogonal.
  generalize (inner_nonneg (plus b (plus (scaled (- inner b x) x) (scaled (- inner b e) e)))).
  rewrite !inner_plus, !inner_scaled, !(inner_sym (plus _ _)), !inner_plus, !inner_scaled.
  rewrite (inner_sym e x), orthogonal, (inner_sym x b), (inner_sym e b). nra.
Qed.

(** A direction has the length 1, unless the vector is 0. *)
Lemma unit_along_cases v :
  0 < inner v v /\ on_sphere (unit_along v) \/ inner v v = 0 /\ unit_along v = (0, 0, 0).
Proof.
  destruct (inner_nonneg v) as [positive|nothing]; [left|right]; split; auto.
  - unfold on_sphere, unit_along. rewrite inner_scaled, (inner_sym (scaled _ _)), inner_scaled.
    rewrite <- (sqrt_sqrt (inner v v)) at 3 by lra. apply sqrt_lt_R0 in positive. field. lra.
  - unfold unit_along. generalize (/ sqrt (inner v v)). destruct v as [[x y] z]. cbn in *. intros.
    assert (x = 0 /\ y = 0 /\ z = 0) as (-> & -> & ->) by (repeat split; nra).
    now rewrite Rmult_0_r.
Qed.

(** So it is short. *)
Lemma unit_along_short v : short (unit_along v).
Proof. unfold short. destruct (unit_along_cases v) as [[_ ->]|[_ ->]]; cbn; lra. Qed.

(** The entries of a short vector are at most 1. *)
Lemma short_entries v : short v -> each3 (fun a _ => Rabs a <= 1) v v.
Proof. unfold short. triples. cbn. intros. repeat split; apply Rabs_le; nra. Qed.

(** [across] is orthogonal to the point. *)
Lemma across_orthogonal x e : on_sphere x -> inner x (across x e) = 0.
Proof. unfold across. rewrite inner_plus, inner_scaled. intros ->. ring. Qed.

(** * The range of a matrix *)

Definition in_range (m : matrix) (v : vector) : Prop := exists p, v = act m p.

(** It holds sums *)
Lemma in_range_plus m u v : in_range m u -> in_range m v -> in_range m (plus u v).
Proof. intros [p ->] [q ->]. exists (plus p q). components; ring. Qed.

(** and multiples. *)
Lemma in_range_scaled m a v : in_range m v -> in_range m (scaled a v).
Proof. intros [p ->]. exists (scaled a p). components; ring. Qed.
