(** Vectors and matrices whose entries are of any type, and how they stand for real ones. *)

From Coq Require Import Reals Bool.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Matrices.
Local Open Scope lazy_bool_scope.

Definition map3 {A B} (f : A -> B) (u : A * A * A) : B * B * B :=
  let '(a, b, c) := u in (f a, f b, f c).

Definition each3 {A B} (P : A -> B -> Prop) (u : A * A * A) (v : B * B * B) : Prop :=
  let '(a, b, c) := u in let '(x, y, z) := v in P a x /\ P b y /\ P c z.

(** The test [p] holds of the three pairs of entries. It stops at the first that fails. *)
Definition test3 {A} (p : A -> A -> bool) (u v : A * A * A) : bool :=
  let '(a, b, c) := u in let '(x, y, z) := v in p a x &&& p b y &&& p c z.

Definition all3 {A} (p : A -> bool) (u : A * A * A) : bool :=
  let '(a, b, c) := u in p a && p b && p c.

Definition map9 {A B} (f : A -> B) : matrix_of A -> matrix_of B := map3 (map3 f).

Definition each9 {A B} (P : A -> B -> Prop) : matrix_of A -> matrix_of B -> Prop := each3 (each3 P).

(** [triples] names the entries of all vectors and matrices, whatever their type. *)
Ltac triples :=
  unfold matrix, matrix_of, vector in *;
  repeat match goal with u : (?A * ?A * ?A)%type |- _ => destruct u as [[? ?] ?] end.

(** Triples that pass a test of equality have the same image. *)
Lemma test3_same {A B} (p : A -> A -> bool) (f : A -> B) :
  (forall a b, p a b = true -> f a = f b) -> forall u v, test3 p u v = true -> map3 f u = map3 f v.
Proof.
  intros sound u v. triples. cbn. rewrite <- !andb_lazy_alt, !andb_true_iff.
  now intros [[->%sound ->%sound] ->%sound].
Qed.

(** What a test shows of each entry, it shows of a triple. *)
Lemma all3_map {A B C} (p : A -> bool) (f : A -> B) (P : A -> C -> Prop) (Q : B -> C -> Prop) :
  (forall a x, P a x -> p a = true -> Q (f a) x) ->
  forall u v, each3 P u v -> all3 p u = true -> each3 Q (map3 f u) v.
Proof. intros step u v. triples. cbn. rewrite !andb_true_iff. intuition. Qed.

(** Two images of one matrix are related if their entries are. *)
Lemma each9_maps {A B C} (P : B -> C -> Prop) (f : A -> B) (h : A -> C) (g : matrix_of A) :
  (forall a, P (f a) (h a)) -> each9 P (map9 f g) (map9 h g).
Proof. intros. triples. cbn. auto 6. Qed.

(** The transposes of related matrices are related. *)
Lemma each9_transpose {A B} (P : A -> B -> Prop) a g :
  each9 P a g -> each9 P (transpose a) (transpose g).
Proof. triples. cbn. tauto. Qed.

(** * Products *)

Section Products.

Context {A : Type}.
Variables add mul : A -> A -> A.

Definition inner_with (u v : A * A * A) : A :=
  let '(x, y, z) := u in let '(x', y', z') := v in add (add (mul x x') (mul y y')) (mul z z').

Definition times_with (g h : matrix_of A) : matrix_of A :=
  map3 (fun row => map3 (fun column => inner_with column row) (transpose h)) g.

(** A relation to the real numbers that sums and products keep is kept by products of matrices. *)
Lemma each9_times (P : A -> R -> Prop) a b g h :
  (forall a b x y, P a x -> P b y -> P (add a b) (x + y)%R) ->
  (forall a b x y, P a x -> P b y -> P (mul a b) (x * y)%R) ->
  each9 P a g -> each9 P b h -> each9 P (times_with a b) (times g h).
Proof. intros sums products. triples. cbn. intuition. Qed.

(** So is a map to the real numbers. *)
Lemma map9_times (f : A -> R) g h :
  (forall a b, f (add a b) = f a + f b)%R -> (forall a b, f (mul a b) = f a * f b)%R ->
  map9 f (times_with g h) = times (map9 f g) (map9 f h).
Proof. intros sums products. triples. cbn. now rewrite !sums, !products. Qed.

End Products.
