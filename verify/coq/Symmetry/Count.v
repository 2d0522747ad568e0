(** Why a symmetric rule needs only few equations.

    Averaging over a group is a projection, and its trace is the mean of the character. It changes
    no invariant functional, so there are at most that many independent ones. *)

From Coq Require Import Reals PeanoNat List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Groups Symmetry.Character.
Local Open Scope R_scope.

(** [E] is linear, and the generators keep it. *)
Definition invariant (t : nat) (generators : list matrix) (E : functional) : Prop :=
  is_linear t E /\ forall s, In s generators -> keeps t E s.

Definition mean_character (t : nat) (G : list matrix) : R :=
  / INR (length G) * sum_over G (character t).

Definition averaged (G : list matrix) : operator :=
  fun f v => sum_over G (fun g => / INR (length G) * after g f v).

Section Count.

Variables (t : nat) (G generators : list matrix) (moves : list (list nat)).
Hypothesis group : is_group G generators moves.

Let rigid := element_orthogonal G generators moves group.

(** The mean of equal terms over the group. *)
Lemma mean_of_equal_terms c : sum_over G (fun _ => / INR (length G) * c) = c.
Proof.
  rewrite sum_over_const. field. apply not_0_INR. rewrite length_zero_iff_nil. apply group.
Qed.

(** Every element keeps an invariant functional. *)
Lemma element_keeps E g : invariant t generators E -> In g G -> keeps t E g.
Proof.
  intros [linear kept] product%group. induction product; [now apply identity_keeps|].
  apply times_keeps; eauto using generated_orthogonal, generators_orthogonal.
Qed.

(** A linear functional of an average. *)
Lemma linear_averaged E f :
  is_linear t E -> is_polynomial t f ->
  E (averaged G f) = sum_over G (fun g => / INR (length G) * E (after g f)).
Proof. intros. apply (linear_sum t E G _ (fun g => after g f)); auto using after_is_polynomial. Qed.

(** Averaging is a projection. *)
Lemma averaged_is_projection : is_projection t (averaged G).
Proof.
  split; [split|].
  - intros f ?. apply (sum_is_polynomial t G _ (fun g => after g f)).
    auto using after_is_polynomial.
  - intros v ? a b f f' h _ _ sum. apply sum_over_combination. intros g ?. unfold after.
    rewrite sum by auto using act_on_sphere. ring.
  - intros f v _ _. rewrite <- (mean_of_equal_terms (averaged G f v)).
    unfold averaged, after. rewrite !(sum_over_scale G _ (fun g => sum_over _ _)), sum_over_swap.
    f_equal. apply sum_over_ext. intros h listed.
    rewrite <- (sum_over_permutation _ _ (fun g => _ * f (act g v))
        (element_permutes _ _ _ group h listed)).
    rewrite sum_over_map. apply sum_over_ext. intros g _. now rewrite act_times.
Qed.

(** Its trace is the mean of the character. *)
Lemma averaged_trace : operator_trace t (averaged G) = mean_character t G.
Proof.
  unfold operator_trace, mean_character.
  erewrite sum_over_ext
    by (intros; apply linear_averaged; auto using coordinate_is_linear, labelled_is_polynomial).
  rewrite sum_over_swap, <- sum_over_scale. apply sum_over_ext. intros g ?.
  rewrite sum_over_scale, <- trace_is_character; auto.
Qed.

(** The number of independent invariant functionals is at most the mean of the character. *)
Theorem count_of_invariants m q :
  independent t (invariant t generators) m q -> INR m <= mean_character t G.
Proof.
  intros each. rewrite <- averaged_trace.
  apply (projection_trace_at_least t m q _ averaged_is_projection).
  intros i (? & E & kept & ?)%each. split; trivial. exists E. do 2 (split; trivial); [apply kept|].
  intros f ?. rewrite linear_averaged, <- (mean_of_equal_terms (E f)) by (trivial; apply kept).
  apply sum_over_ext. intros g ?. now rewrite (element_keeps E g).
Qed.

(** So an invariant functional that vanishes where enough others are independent is 0. *)
Lemma no_further_invariant m q E0 :
  mean_character t G < INR m + 1 -> independent t (invariant t generators) m q ->
  invariant t generators E0 -> (forall k, (k < m)%nat -> E0 (q k) = 0) ->
  forall f, is_polynomial t f -> E0 f = 0.
Proof.
  intros few each kept zeros f inside. destruct (Req_dec (E0 f) 0) as [|seen]; trivial.
  enough (INR (S m) <= mean_character t G) by (rewrite S_INR in *; lra).
  apply (count_of_invariants _ (fun i => match i with O => f | S k => q k end)). intros [|i] ?.
  - split; trivial. exists E0. do 2 (split; trivial). intros [|k] ?; [|apply zeros]; lia.
  - destruct (each i) as (? & E & ? & ? & later); [lia|].
    split; trivial. exists E. do 2 (split; trivial). intros [|k] ?; [|apply later]; lia.
Qed.

End Count.

(** Let [E0] satisfy [m] equations, each of which some invariant functional fails alone. If the
    count leaves no room for one more, then [E0] vanishes on all polynomials. *)
Theorem few_equations_suffice t G generators moves m (E0 : functional) (q : nat -> vector -> R) :
  is_group G generators moves -> mean_character t G < INR m + 1 ->
  invariant t generators E0 -> (forall k, (k < m)%nat -> is_polynomial t (q k) /\ E0 (q k) = 0) ->
  (forall i, (i < m)%nat -> exists E, invariant t generators E /\ E (q i) <> 0 /\
                                      forall k, (k < m)%nat -> k <> i -> E (q k) = 0) ->
  forall f, is_polynomial t f -> E0 f = 0.
Proof.
  intros group few kept equations each.
  apply (no_further_invariant t _ _ _ group m q); trivial; [|apply equations].
  intros i inside. split; [now apply equations|]. destruct (each i inside) as (E & ? & ? & others).
  exists E. do 2 (split; trivial). intros. apply others; lia.
Qed.

(** If all of them vanish on the constants, one equation fewer will do, since the mean does not. *)
Theorem few_equations_suffice_with_constants
    t G generators moves m (E0 : functional) (q : nat -> vector -> R) :
  is_group G generators moves -> mean_character t G < INR m + 2 ->
  invariant t generators E0 -> E0 (fun _ => 1) = 0 ->
  (forall k, (k < m)%nat -> is_polynomial t (q k) /\ E0 (q k) = 0) ->
  (forall i, (i < m)%nat ->
   exists E, invariant t generators E /\ E (fun _ => 1) = 0 /\ E (q i) <> 0 /\
             forall k, (k < m)%nat -> k <> i -> E (q k) = 0) ->
  forall f, is_polynomial t f -> E0 f = 0.
Proof.
  intros group few kept constant equations each.
  apply (no_further_invariant t _ _ _ group (S m)
           (fun k => if (k <? m)%nat then q k else fun _ => 1));
    [rewrite S_INR; lra| |trivial|].
  - intros i ?. destruct (Nat.ltb_spec i m) as [inside|].
    + split; [now apply equations|]. destruct (each i inside) as (E & ? & ? & ? & others).
      exists E. do 2 (split; trivial). intros k ?.
      destruct (Nat.ltb_spec k m); [apply others; lia|trivial].
    + split; [apply constant_is_polynomial|]. exists mean. rewrite mean_constant.
      repeat split; [apply mean_is_linear| |lra|lia]. intros s ?. now apply mean_invariant, group.
  - intros k _. destruct (Nat.ltb_spec k m); [now apply equations|trivial].
Qed.
