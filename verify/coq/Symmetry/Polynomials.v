(** The space of the polynomials of degree at most t on the sphere, and its linear functionals.

    A polynomial is a function on all vectors, of which only the values on the sphere count. *)

From Coq Require Import Reals Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Sums Symmetry.Matrices.
Local Open Scope R_scope.

(** * Spans *)

(** On the sphere, h = a f + b g. *)
Definition combines (a b : R) (f g h : vector -> R) : Prop :=
  forall v, on_sphere v -> h v = a * f v + b * g v.

(** The functions that agree on the sphere with a linear combination of the [given] ones. *)
Inductive span (given : (vector -> R) -> Prop) : (vector -> R) -> Prop :=
| span_given f : given f -> span given f
| span_combination a b f g h : span given f -> span given g -> combines a b f g h -> span given h.

(** A span holds the multiples of its members, *)
Lemma span_multiple given a f h :
  span given f -> (forall v, on_sphere v -> h v = a * f v) -> span given h.
Proof.
  intros inside same. apply (span_combination _ a 0 f f); trivial.
  intros v unit. rewrite (same v unit). ring.
Qed.

(** and all that agrees with a member on the sphere. *)
Lemma span_ext given f h : span given f -> (forall v, on_sphere v -> h v = f v) -> span given h.
Proof. intros inside same. apply (span_multiple _ 1 f _ inside). intros v ->%same. ring. Qed.

(** What multiplication by [u] does to a span can be seen on the given functions. *)
Lemma span_times (given others : _ -> Prop) u f :
  (forall g, given g -> span others (fun v => u v * g v)) ->
  span given f -> span others (fun v => u v * f v).
Proof.
  intros each. induction 1 as [|a b f g h _ first _ second sum]; [auto|].
  apply (span_combination _ a b _ _ _ first second). intros v ->%sum. ring.
Qed.

(** A span lies in any other that holds the given functions. *)
Lemma span_within (given others : _ -> Prop) f :
  (forall g, given g -> span others g) -> span given f -> span others f.
Proof. intros each. induction 1; eauto using span_combination. Qed.

(** * Polynomials *)

Definition monomial (i j k : nat) (v : vector) : R := let '(x, y, z) := v in x ^ i * y ^ j * z ^ k.

Inductive is_monomial (t : nat) : (vector -> R) -> Prop :=
| monomial_of_degree i j k : (i + j + k <= t)%nat -> is_monomial t (monomial i j k).

Definition is_polynomial (t : nat) : (vector -> R) -> Prop := span (is_monomial t).

(** Monomials are polynomials. *)
Lemma monomial_is_polynomial t i j k : (i + j + k <= t)%nat -> is_polynomial t (monomial i j k).
Proof. now do 2 constructor. Qed.

(** So are constants. *)
Lemma constant_is_polynomial t a : is_polynomial t (fun _ => a).
Proof.
  apply (span_multiple _ a (monomial 0 0 0)); [apply monomial_is_polynomial; lia|].
  intros [[x y] z] _. cbn. ring.
Qed.

(** The degree may be overstated. *)
Lemma polynomial_raise s t f : (s <= t)%nat -> is_polynomial s f -> is_polynomial t f.
Proof. intros order. apply span_within. intros _ [i j k ?]. apply monomial_is_polynomial. lia. Qed.

(** A sum of polynomials is one. *)
Lemma total_is_polynomial t n (f : nat -> vector -> R) :
  (forall i, (i < n)%nat -> is_polynomial t (f i)) ->
  is_polynomial t (fun v => total n (fun i => f i v)).
Proof.
  induction n as [|n IH]; intros each; [apply (constant_is_polynomial t 0)|].
  eapply (span_combination _ 1 1); [apply IH; auto|apply (each n); auto|].
  intros v _. rewrite total_S. ring.
Qed.

(** The polynomials of Claim.v are polynomials in this sense. *)
Lemma polynomial_is_polynomial t c : is_polynomial t (polynomial t c).
Proof.
  apply (span_ext _ (fun v => total (t + 1) (fun i => total (t + 1 - i) (fun j =>
                              total (t + 1 - i - j) (fun k => c i j k * monomial i j k v))))).
  - apply total_is_polynomial. intros i ?. apply total_is_polynomial. intros j ?.
    apply total_is_polynomial. intros k ?.
    apply (span_multiple _ (c i j k) (monomial i j k)); trivial. apply monomial_is_polynomial. lia.
  - intros [[x y] z] _. do 3 (apply total_ext; intros ? _). cbn. ring.
Qed.

(** A linear factor raises the degree by one. *)
Lemma inner_times_polynomial t a f :
  is_polynomial t f -> is_polynomial (S t) (fun v => inner a v * f v).
Proof.
  apply span_times. intros _ [i j k ?]. destruct a as [[a b] c].
  apply (span_combination _ 1 c (fun v => a * monomial (S i) j k v + b * monomial i (S j) k v)
                          (monomial i j (S k))).
  - eapply span_combination; [| |intros v _; reflexivity]; apply monomial_is_polynomial; lia.
  - apply monomial_is_polynomial. lia.
  - intros [[x y] z] _. cbn. ring.
Qed.

(** Its powers raise it by their exponent. *)
Lemma power_times_polynomial t a n f :
  is_polynomial t f -> is_polynomial (n + t) (fun v => inner a v ^ n * f v).
Proof.
  intros inside. induction n as [|n IH].
  - apply (span_ext _ _ _ inside). intros. ring.
  - apply (span_ext _ _ _ (inner_times_polynomial _ a _ IH)). intros. cbn [pow]. ring.
Qed.

(** The function [f] after the map [g]. *)
Definition after (g : matrix) (f : vector -> R) (v : vector) : R := f (act g v).

(** Orthogonal maps keep the polynomials. *)
Lemma after_is_polynomial t g f : orthogonal g -> is_polynomial t f -> is_polynomial t (after g f).
Proof.
  intros rigid. induction 1 as [_ [i j k ?]|a b f f' h _ first _ second sum].
  - destruct g as [[a b] c]. apply (polynomial_raise (i + (j + (k + 0)))); [lia|]. eapply span_ext.
    + apply (power_times_polynomial _ a), (power_times_polynomial _ b).
      apply (power_times_polynomial _ c), (constant_is_polynomial 0 1).
    + intros v _. cbn [after act monomial]. ring.
  - apply (span_combination _ a b _ _ _ first second). intros v ?. now apply sum, act_on_sphere.
Qed.

(** * Functionals *)

Definition functional : Type := (vector -> R) -> R.

(** [E] is linear on the polynomials of degree at most [t], and sees only the sphere. *)
Definition is_linear (t : nat) (E : functional) : Prop :=
  forall a b f g h, is_polynomial t f -> is_polynomial t g -> combines a b f g h ->
  E h = a * E f + b * E g.

(** On those polynomials, the map [g] does not change [E]. *)
Definition keeps (t : nat) (E : functional) (g : matrix) : Prop :=
  forall f, is_polynomial t f -> E (after g f) = E f.

(** The value at a point of the sphere is linear. *)
Lemma value_is_linear t v : on_sphere v -> is_linear t (fun f => f v).
Proof. intros unit a b f g h _ _ sum. now apply sum. Qed.

(** So is a linear functional after an orthogonal map. *)
Lemma after_is_linear t E g : is_linear t E -> orthogonal g -> is_linear t (fun f => E (after g f)).
Proof.
  intros linear rigid a b f f' h ? ? sum. apply linear; auto using after_is_polynomial.
  intros v ?. now apply sum, act_on_sphere.
Qed.

Section Linear.

Variables (t : nat) (E : functional).
Hypothesis linear : is_linear t E.

(** A factor comes out of a linear functional. *)
Lemma linear_multiple a f h :
  is_polynomial t f -> (forall v, on_sphere v -> h v = a * f v) -> E h = a * E f.
Proof.
  intros inside same. rewrite (linear a 0 f f h); trivial; [ring|]. intros v ->%same. ring.
Qed.

(** Functions that agree on the sphere give one value. *)
Lemma linear_ext f h : is_polynomial t f -> (forall v, on_sphere v -> h v = f v) -> E h = E f.
Proof. intros inside same. rewrite (linear_multiple 1 f h inside); [|intros v ->%same]; ring. Qed.

(** A function that vanishes on the sphere gives 0. *)
Lemma linear_zero h : (forall v, on_sphere v -> h v = 0) -> E h = 0.
Proof.
  intros zero. rewrite (linear_multiple 0 _ h (constant_is_polynomial t 0)); [|intros v ->%zero];
    ring.
Qed.

(** A sum comes out too. *)
Lemma linear_total n (f : nat -> vector -> R) :
  (forall i, (i < n)%nat -> is_polynomial t (f i)) ->
  E (fun v => total n (fun i => f i v)) = total n (fun i => E (f i)).
Proof.
  induction n as [|n IH]; intros each; [now apply linear_zero|].
  rewrite total_S, <- IH by auto.
  rewrite (linear 1 1 (fun v => total n (fun i => f i v)) (f n)); auto using total_is_polynomial.
  - ring.
  - intros v _. rewrite total_S. ring.
Qed.

(** The identity keeps a functional, *)
Lemma identity_keeps : keeps t E identity.
Proof.
  intros f inside. apply (linear_ext _ _ inside). intros v _. apply (f_equal f), act_identity.
Qed.

(** and so does a product of two maps that keep it. *)
Lemma times_keeps g h :
  orthogonal g -> orthogonal h -> keeps t E g -> keeps t E h -> keeps t E (times g h).
Proof.
  intros ? ? first second f ?. rewrite <- (first f), <- (second (after g f));
    auto using after_is_polynomial.
  apply linear_ext; auto using after_is_polynomial. intros v _. apply (f_equal f), act_times.
Qed.

End Linear.

(** The transpose of a map that keeps a functional keeps it too. *)
Lemma transpose_keeps t E g :
  is_linear t E -> orthogonal g -> keeps t E g -> keeps t E (transpose g).
Proof.
  intros linear rigid kept f inside.
  rewrite <- kept by auto using after_is_polynomial, transpose_orthogonal.
  apply (linear_ext t E linear _ _ inside). intros v _. now apply (f_equal f), act_transpose.
Qed.

(** Two linear functionals agree on a span of polynomials if they do on the given functions. *)
Lemma linear_agree t (given : _ -> Prop) E F f :
  is_linear t E -> is_linear t F -> (forall g, given g -> is_polynomial t g /\ E g = F g) ->
  span given f -> E f = F f.
Proof.
  intros first second each. induction 1 as [|a b f g h ? same_f ? same_g sum]; [now apply each|].
  assert (within : forall f, span given f -> is_polynomial t f)
    by (intro; apply span_within, each).
  rewrite (first a b f g h), (second a b f g h), same_f, same_g; auto.
Qed.
