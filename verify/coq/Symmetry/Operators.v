(** Linear operators on the polynomials of degree at most t, and their traces.

    The result is that a projection which keeps m independent functionals has a trace of at least
    m. Each such functional lets us take away a projection of rank one, which lowers the trace
    by 1. *)

From Coq Require Import Reals List Lia Lra Classical_Prop Classical_Pred_Type.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Coordinates.
Local Open Scope R_scope.

Definition operator : Type := (vector -> R) -> vector -> R.

Section Degree.

Variable t : nat.

Record is_operator (A : operator) : Prop := {
  image_is_polynomial : forall f, is_polynomial t f -> is_polynomial t (A f);
  image_is_linear : forall v, on_sphere v -> is_linear t (fun f => A f v)
}.

Definition operator_trace (A : operator) : R :=
  sum_over (labels t) (fun k => coordinate t k (A (mode_of k))).

Local Hint Resolve image_is_polynomial labelled_is_polynomial coordinate_is_linear : core.

(** An orthogonal map is an operator. *)
Lemma after_is_operator g : orthogonal g -> is_operator (after g).
Proof.
  intros rigid. split; [auto using after_is_polynomial|].
  intros v ?. now apply value_is_linear, act_on_sphere.
Qed.

(** A linear functional after an operator is linear. *)
Lemma linear_after_operator E A : is_linear t E -> is_operator A -> is_linear t (fun f => E (A f)).
Proof.
  intros linear operates a b f g h ? ? ?. apply linear; auto.
  intros v unit. now apply (image_is_linear A operates v unit).
Qed.

(** A linear functional is known from its values on the modes. *)
Lemma linear_by_modes E f :
  is_linear t E -> is_polynomial t f ->
  E f = sum_over (labels t) (fun k => coordinate t k f * E (mode_of k)).
Proof.
  intros linear inside. rewrite <- (linear_sum t) by auto.
  apply (linear_ext t); auto using sum_is_polynomial, expansion_in_modes.
Qed.

(** Operators that agree on the sphere have one trace. *)
Lemma operator_trace_ext A B :
  is_operator A -> (forall f v, on_sphere v -> B f v = A f v) ->
  operator_trace B = operator_trace A.
Proof. intros ? ?. apply sum_over_ext. intros k ?. apply (linear_ext t); auto. Qed.

(** The trace of a product does not depend on the order. *)
Lemma operator_trace_commutes A B :
  is_operator A -> is_operator B ->
  operator_trace (fun f => A (B f)) = operator_trace (fun f => B (A f)).
Proof.
  assert (double : forall A B, is_operator A -> is_operator B ->
    operator_trace (fun f => A (B f)) =
    sum_over (labels t) (fun k => sum_over (labels t) (fun j =>
      coordinate t j (B (mode_of k)) * coordinate t k (A (mode_of j))))).
  { clear. intros A B ? ?. apply sum_over_ext. intros k ?.
    apply (linear_by_modes (fun f => coordinate t k (A f))); auto using linear_after_operator. }
  intros ? ?. rewrite (double A B), (double B A), sum_over_swap by trivial.
  do 2 (apply sum_over_ext; intros ? _). ring.
Qed.

(** * Projections *)

Definition is_projection (A : operator) : Prop :=
  is_operator A /\ forall f v, is_polynomial t f -> on_sphere v -> A (A f) v = A f v.

(** The operator [A] does not change the functional [E]. *)
Definition absorbs (E : functional) (A : operator) : Prop :=
  is_linear t E /\ forall f, is_polynomial t f -> E (A f) = E f.

Section Deflation.

Variables (A : operator) (E : functional) (q : vector -> R).
Hypothesis projects : is_projection A.
Hypothesis absorbed : absorbs E A.
Hypothesis q_inside : is_polynomial t q.
Hypothesis q_seen : E q <> 0.

Definition deflated : operator := fun f v => A f v - E f / E q * A q v.

(** A linear functional after the deflated operator. *)
Lemma linear_deflated F f :
  is_linear t F -> is_polynomial t f -> F (deflated f) = F (A f) - E f / E q * F (A q).
Proof.
  intros linear ?. destruct projects. rewrite (linear 1 (- (E f / E q)) (A f) (A q)); auto; [ring|].
  intros v _. unfold deflated. ring.
Qed.

(** That operator is a projection again. *)
Lemma deflated_is_projection : is_projection deflated.
Proof.
  destruct projects as [operates twice], absorbed as [linear same]. split; [split|].
  - intros f ?. apply (span_combination _ 1 (- (E f / E q)) (A f) (A q)); try now apply operates.
    intros v _. unfold deflated. ring.
  - intros v unit a b f g h ? ? ?. unfold deflated.
    rewrite (image_is_linear A operates v unit a b f g h), (linear a b f g h) by trivial. now field.
  - intros f v ? unit. unfold deflated at 1.
    rewrite (linear_deflated _ f (image_is_linear A operates v unit)), (linear_deflated E)
      by trivial.
    rewrite !twice, !same by trivial. unfold deflated. now field.
Qed.

(** Its trace is lower by 1. *)
Lemma deflated_trace : operator_trace deflated = operator_trace A - 1.
Proof.
  destruct projects as [operates _], absorbed as [linear same].
  transitivity (1 * operator_trace A + - / E q * E (A q)); [|rewrite same by trivial; now field].
  rewrite (linear_by_modes E (A q)) by auto. apply sum_over_combination. intros k ?.
  rewrite linear_deflated by auto. now field.
Qed.

End Deflation.

(** The trace of a projection is not negative: deflate until every coordinate of its image is 0. *)
Lemma projection_trace_nonneg A : is_projection A -> 0 <= operator_trace A.
Proof.
  set (vanishes := fun (A : operator) k => forall f, is_polynomial t f -> coordinate t k (A f) = 0).
  enough (general : forall left A, is_projection A ->
            (forall k, In k (labels t) -> In k left \/ vanishes A k) -> 0 <= operator_trace A).
  { intros. apply (general (labels t)); auto. }
  clear A. induction left as [|j left IH]; intros A projects rest.
  { right. symmetry. apply sum_over_zero. intros k listed.
    destruct (rest k listed) as [[]|]; auto. }
  destruct (classic (vanishes A j)) as [|(q & [? seen]%imply_to_and)%not_all_ex_not].
  { apply IH; trivial. intros k [[<-|]|]%rest; auto. }
  set (E := fun f => coordinate t j (A f)).
  assert (absorbed : absorbs E A).
  { destruct projects. split; [apply (linear_after_operator (coordinate t j)); auto|].
    intros f ?. apply (linear_ext t (coordinate t j)); auto. }
  enough (lowered : 0 <= operator_trace (deflated A E q))
    by (rewrite deflated_trace in lowered by trivial; lra).
  apply IH; [now apply deflated_is_projection|].
  intros k [[<-|]|zero]%rest; auto; right; intros f ?; rewrite linear_deflated by auto.
  - unfold E. now field.
  - rewrite !zero by trivial. ring.
Qed.

(** There are [m] functionals with the property [P] whose values on [m] polynomials form a
    triangular matrix without a zero on its diagonal. *)
Definition independent (P : functional -> Prop) (m : nat) (q : nat -> vector -> R) : Prop :=
  forall i, (i < m)%nat ->
  is_polynomial t (q i) /\
  exists E, P E /\ E (q i) <> 0 /\ forall k, (i < k < m)%nat -> E (q k) = 0.

(** If a projection changes none of them, its trace is at least [m]. *)
Theorem projection_trace_at_least m q A :
  is_projection A -> independent (fun E => absorbs E A) m q -> INR m <= operator_trace A.
Proof.
  revert A. induction m as [|m IH]; intros A projects each; [now apply projection_trace_nonneg|].
  destruct (each m) as (inside & E & absorbed & seen & _); [lia|].
  enough (lowered : INR m <= operator_trace (deflated A E (q m)))
    by (rewrite deflated_trace in lowered by trivial; rewrite S_INR; lra).
  apply IH; [now apply deflated_is_projection|]. intros i ?.
  destruct (each i) as (? & F & [linear same] & ? & later); [lia|]. split; trivial.
  exists F. repeat split; trivial; [|intros; apply later; lia].
  intros f ?. rewrite linear_deflated, !same, (later m) by auto. ring.
Qed.

End Degree.
