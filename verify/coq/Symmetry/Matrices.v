(** Real 3 x 3 matrices, and the orthogonal ones among them. *)

From Coq Require Import Reals Lra.
From Capcover Require Import Claim.
Local Open Scope R_scope.

(** * Vectors *)

Definition inner (u v : vector) : R :=
  let '(x, y, z) := u in let '(x', y', z') := v in x * x' + y * y' + z * z'.

Definition on_sphere (v : vector) : Prop := inner v v = 1.

(** * Matrices *)

(** A matrix is given by its three rows, and acts on columns. *)
Definition matrix_of (A : Type) : Type := (A * A * A) * (A * A * A) * (A * A * A).
Definition matrix : Type := matrix_of R.

Definition identity : matrix := ((1, 0, 0), (0, 1, 0), (0, 0, 1)).

Definition transpose {A} (g : matrix_of A) : matrix_of A :=
  let '((a, b, c), (d, e, f), (p, q, r)) := g in ((a, d, p), (b, e, q), (c, f, r)).

Definition act (g : matrix) (v : vector) : vector :=
  let '(first, second, third) := g in (inner first v, inner second v, inner third v).

Definition times (g h : matrix) : matrix :=
  let '(first, second, third) := g in
  (act (transpose h) first, act (transpose h) second, act (transpose h) third).

Definition trace (g : matrix) : R := let '((a, _, _), (_, e, _), (_, _, r)) := g in a + e + r.

Definition determinant (g : matrix) : R :=
  let '((a, b, c), (d, e, f), (p, q, r)) := g in
  a * (e * r - f * q) + b * (f * p - d * r) + c * (d * q - e * p).

Definition orthogonal (g : matrix) : Prop :=
  times (transpose g) g = identity /\ times g (transpose g) = identity.

(** The map [g], seen in the frame [h]. *)
Definition conjugate (h g : matrix) : matrix := times h (times g (transpose h)).

(** [entries] names the entries of all vectors and matrices, and makes one goal of each entry. *)
Ltac entries :=
  repeat match goal with
         | g : matrix |- _ => destruct g as [[[[? ?] ?] [[? ?] ?]] [[? ?] ?]]
         | v : vector |- _ => destruct v as [[? ?] ?]
         end;
  cbv [conjugate times act transpose inner identity trace determinant];
  repeat match goal with |- (_, _) = (_, _) => apply f_equal2 end.

(** * Algebra *)

(** The identity moves nothing. *)
Lemma act_identity v : act identity v = v.
Proof. entries; ring. Qed.

(** A product acts by one factor after the other. *)
Lemma act_times g h v : act (times g h) v = act g (act h v).
Proof. entries; ring. Qed.

(** The transpose is the adjoint. *)
Lemma inner_act g u v : inner u (act g v) = inner (act (transpose g) u) v.
Proof. entries; ring. Qed.

(** Products are associative. *)
Lemma times_assoc g h k : times (times g h) k = times g (times h k).
Proof. entries; ring. Qed.

(** The identity is neutral on the left, *)
Lemma identity_times g : times identity g = g.
Proof. entries; ring. Qed.

(** and on the right. *)
Lemma times_identity g : times g identity = g.
Proof. entries; ring. Qed.

(** Transposing reverses a product. *)
Lemma transpose_times g h : transpose (times g h) = times (transpose h) (transpose g).
Proof. entries; ring. Qed.

(** Transposing twice changes nothing. *)
Lemma transpose_twice (g : matrix) : transpose (transpose g) = g.
Proof. now entries. Qed.

(** The determinant is multiplicative. *)
Lemma determinant_times g h : determinant (times g h) = determinant g * determinant h.
Proof. entries; ring. Qed.

(** It is that of the transpose. *)
Lemma determinant_transpose (g : matrix) : determinant (transpose g) = determinant g.
Proof. entries; ring. Qed.

(** The trace of a product does not depend on the order. *)
Lemma trace_times g h : trace (times g h) = trace (times h g).
Proof. entries; ring. Qed.

(** * Orthogonal matrices *)

(** The identity is orthogonal. *)
Lemma identity_orthogonal : orthogonal identity.
Proof. split; apply identity_times. Qed.

(** So is the transpose of an orthogonal matrix, *)
Lemma transpose_orthogonal g : orthogonal g -> orthogonal (transpose g).
Proof. unfold orthogonal. rewrite transpose_twice. tauto. Qed.

(** and a product of two. *)
Lemma times_orthogonal g h : orthogonal g -> orthogonal h -> orthogonal (times g h).
Proof.
  intros [g_left g_right] [h_left h_right]. split; rewrite transpose_times, times_assoc.
  - now rewrite <- (times_assoc _ g), g_left, identity_times.
  - now rewrite <- (times_assoc h), h_right, identity_times.
Qed.

(** The transpose undoes an orthogonal matrix. *)
Lemma act_transpose g v : orthogonal g -> act (transpose g) (act g v) = v.
Proof. intros [inverse _]. now rewrite <- act_times, inverse, act_identity. Qed.

(** An orthogonal matrix keeps scalar products, *)
Lemma inner_orthogonal g u v : orthogonal g -> inner (act g u) (act g v) = inner u v.
Proof. intros. now rewrite inner_act, act_transpose. Qed.

(** and so it keeps the sphere. *)
Lemma act_on_sphere g v : orthogonal g -> on_sphere v -> on_sphere (act g v).
Proof. intros. unfold on_sphere. now rewrite inner_orthogonal. Qed.

(** Its determinant is 1 or -1. *)
Lemma determinant_square g : orthogonal g -> determinant g * determinant g = 1.
Proof.
  intros [inverse _]. rewrite <- determinant_transpose at 1.
  rewrite <- determinant_times, inverse. cbn. ring.
Qed.

(** * Changes of frame *)

Section Frame.

Variable h : matrix.
Hypothesis frame : orthogonal h.

(** A change of frame keeps orthogonality, *)
Lemma conjugate_orthogonal g : orthogonal g -> orthogonal (conjugate h g).
Proof. unfold conjugate. auto using times_orthogonal, transpose_orthogonal. Qed.

(** the identity, *)
Lemma conjugate_identity : conjugate h identity = identity.
Proof. unfold conjugate. rewrite identity_times. apply frame. Qed.

(** products, *)
Lemma conjugate_times g k : conjugate h (times g k) = times (conjugate h g) (conjugate h k).
Proof.
  unfold conjugate.
  now rewrite !times_assoc, <- (times_assoc (transpose h)), (proj1 frame), identity_times.
Qed.

(** traces *)
Lemma conjugate_trace g : trace (conjugate h g) = trace g.
Proof. unfold conjugate. now rewrite trace_times, times_assoc, (proj1 frame), times_identity. Qed.

(** and determinants. *)
Lemma conjugate_determinant g : determinant (conjugate h g) = determinant g.
Proof.
  unfold conjugate. rewrite !determinant_times, determinant_transpose.
  rewrite <- (Rmult_1_l (determinant g)) at 2. rewrite <- (determinant_square h frame). ring.
Qed.

(** The transpose changes the frame back. *)
Lemma conjugate_back g : conjugate h (conjugate (transpose h) g) = g.
Proof.
  unfold conjugate. rewrite transpose_twice, !times_assoc, (proj2 frame), times_identity.
  now rewrite <- times_assoc, (proj2 frame), identity_times.
Qed.

End Frame.
