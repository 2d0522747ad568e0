(** The check that a pattern of the hint is that of an orbit.

    Each point of the orbit belongs to a coset g H, which is kept as the list of the numbers of the
    elements g h, with g first. If every generator permutes the cosets, it permutes the points g x,
    for any x that is a sum of h p over H. Nobody has to show that H is a group. *)

From Coq Require Import Reals PeanoNat Bool Lia List Permutation.
From Capcover Require Import FixedPoint.Big Symmetry.Groups.
From Capcover Require Import Tables.Related Tables.Vectors Tables.Hint.
Import ListNotations.

(** A generator's move, applied to each element of a coset. *)
Definition moved (move coset : list nat) : list nat := map (fun i => nth i move 0) coset.

Definition subgroup_of (p : pattern_hint) : list nat := 0 :: stabiliser p.

(** A step that names no earlier point or no generator repeats a coset, and so a point. *)
Definition take_step (moves : list (list nat)) (first : list nat) (cosets : list (list nat))
    (step : nat * nat) :=
  let coset := nth (fst step) cosets first in
  cosets ++ [match nth_error moves (snd step) with
             | Some move => moved move coset
             | None => coset
             end].

Definition cosets_of (moves : list (list nat)) (p : pattern_hint) : list (list nat) :=
  fold_left (take_step moves (subgroup_of p)) (steps p) [subgroup_of p].

(** The elements that take the first point to each point. *)
Definition turns_of (moves : list (list nat)) (p : pattern_hint) : list nat :=
  map (hd 0) (cosets_of moves p).

Definition is_pattern (order : nat) (moves : list (list nat)) (p : pattern_hint) : bool :=
  let cosets := cosets_of moves p in
  forallb (fun i => i <? order) (subgroup_of p) && (length cosets <=? order)
  && forallb (fun move => rearranges (rearranges Nat.eqb) (map (moved move) cosets) cosets) moves.

(** The sum of the elements with these numbers. *)
Definition summed {A} (add : A -> A -> A) (nothing : A) (element : nat -> matrix_of A)
    (numbers : list nat) :=
  let row := (nothing, nothing, nothing) in
  fold_right (fun i => zip3 (zip3 add) (element i)) (row, row, row) numbers.

(** * Soundness *)

Definition matrix_sum (G : list matrix) : list nat -> matrix :=
  summed Rplus 0%R (fun i => nth i G identity).

(** A relation that sums keep holds between sums of related elements. *)
Lemma summed_related {A} (P : A -> R -> Prop) add nothing element G numbers :
  P nothing 0%R -> (forall a b x y, P a x -> P b y -> P (add a b) (x + y)%R) ->
  (forall i, each9 P (element i) (nth i G identity)) ->
  each9 P (summed add nothing element numbers) (matrix_sum G numbers).
Proof.
  intros zero sums each. unfold matrix_sum, summed.
  induction numbers as [|i numbers IH]; [cbn; tauto|].
  assert (step : forall a b g m, each9 P a g -> each9 P b m ->
                 each9 P (zip3 (zip3 add) a b) (zip3 (zip3 Rplus) g m)).
  { clear - sums. intros a b g m. triples. cbn. intuition. }
  now apply step.
Qed.

Section Soundness.

Variables (G generators : list matrix) (moves : list (list nat)).
Hypothesis group : is_group G generators moves.
Hypothesis identity_first : nth 0 G identity = identity.

Let element (i : nat) : matrix := nth i G identity.

(** Every number stands for an orthogonal matrix, also one beyond the end of the list. *)
Lemma numbered_orthogonal i : orthogonal (element i).
Proof.
  unfold element. destruct (nth_in_or_default i G identity) as [listed| ->];
    eauto using element_orthogonal, identity_orthogonal.
Qed.

(** The order of the terms of a sum does not matter. *)
Lemma matrix_sum_permutation numbers others :
  Permutation numbers others -> matrix_sum G numbers = matrix_sum G others.
Proof.
  unfold matrix_sum, summed.
  induction 1 as [|i ? ? _ IH|i j rest|]; cbn [fold_right]; try congruence.
  generalize (nth i G identity), (nth j G identity). destruct (fold_right _ _ rest) as [[? ?] ?].
  intros. components; ring.
Qed.

(** A move multiplies an element by its generator. *)
Lemma move_multiplies s move i :
  permutes G s move -> i < length G ->
  nth i move 0 < length G /\ element (nth i move 0) = times s (element i).
Proof.
  intros [shuffled images] inside.
  assert (same : length move = length G) by now rewrite shuffled, seq_length.
  split.
  - eapply in_seq with (start := 0), Permutation_in, nth_In; [exact shuffled|lia].
  - apply (f_equal (fun l => nth i l identity)) in images.
    now rewrite (nth_of_map identity), (nth_of_map 0) in images by lia.
Qed.

(** [coset] is g H, where g is its first element and [sum] is the sum of H. *)
Let is_coset (sum : matrix) (coset : list nat) : Prop :=
  coset <> [] /\ Forall (fun i => i < length G) coset /\
  matrix_sum G coset = times (element (hd 0 coset)) sum.

(** A move takes a coset to a coset, and multiplies its sum by the generator. *)
Lemma moved_coset s move sum coset : permutes G s move -> is_coset sum coset ->
  is_coset sum (moved move coset) /\ matrix_sum G (moved move coset) = times s (matrix_sum G coset).
Proof.
  intros acts (some & inside & total).
  pose proof (fun i => move_multiplies s move i acts) as multiplies.
  assert (product : matrix_sum G (moved move coset) = times s (matrix_sum G coset)).
  { clear some total. unfold matrix_sum, summed.
    induction inside as [|i coset listed _ IH]; cbn [moved map fold_right]; [components; ring|].
    fold (moved move coset) (element (nth i move 0)). rewrite IH, (proj2 (multiplies i listed)).
    fold (element i). generalize (element i). destruct (fold_right _ _ coset) as [[? ?] ?]. clear.
    intros. components; ring. }
  repeat split; trivial.
  - now destruct coset.
  - apply Forall_map, Forall_impl with (2 := inside). apply multiplies.
  - rewrite product, total, <- times_assoc. destruct inside as [|i ? listed]; [easy|].
    cbn [moved map hd]. now rewrite (proj2 (multiplies i listed)).
Qed.

(** So all the lists of a pattern are cosets. *)
Lemma cosets_are_cosets p : Forall (fun i => i < length G) (subgroup_of p) ->
  Forall (is_coset (matrix_sum G (subgroup_of p))) (cosets_of moves p).
Proof.
  intros inside. set (sum := matrix_sum G _). unfold cosets_of.
  assert (first : is_coset sum (subgroup_of p)).
  { repeat split; [easy..|]. unfold element.
    cbn [subgroup_of hd]. now rewrite identity_first, identity_times. }
  induction (steps p) as [|[j k] earlier IH] using rev_ind; [now apply Forall_cons|].
  rewrite fold_left_app. cbn [fold_left]. set (known := fold_left _ _ _) in *.
  assert (parent : is_coset sum (nth j known (subgroup_of p))).
  { destruct (nth_in_or_default j known (subgroup_of p)) as [listed| ->]; trivial.
    revert listed. now apply Forall_forall. }
  apply Forall_app. split; trivial. constructor; trivial. cbn [fst snd].
  destruct (nth_error moves k) as [move|] eqn:found; trivial.
  destruct (related_partner _ _ _ move (generators_permute _ _ _ group)) as (s & _ & acts);
    [eauto using nth_error_In|]. now apply (moved_coset s).
Qed.

(** Each generator permutes the images of any vector that is a sum over the subgroup. *)
Theorem pattern_is_symmetric p s v :
  is_pattern (length G) moves p = true -> In s generators ->
  in_range (matrix_sum G (subgroup_of p)) v ->
  let points := map (fun g => act g v) (map element (turns_of moves p)) in
  Permutation (map (act s) points) points.
Proof.
  intros [[inside _]%andb_prop closed]%andb_prop listed [u ->]. cbn zeta.
  destruct (generator_move _ _ _ group s listed) as (move & known & acts).
  rewrite forallb_forall in inside, closed. specialize (closed move known).
  apply (rearranges_sound (fun coset => act (matrix_sum G coset) u)) in closed.
  - assert (cosets := cosets_are_cosets p). rewrite !Forall_forall in cosets.
    specialize (cosets (fun i listed => proj1 (Nat.ltb_lt _ _) (inside i listed))).
    unfold turns_of. rewrite !map_map in *. erewrite map_ext_in; [rewrite closed|].
    + erewrite map_ext_in; [reflexivity|]. intros coset (_ & _ & ->)%cosets. apply act_times.
    + intros coset valid%cosets. cbn beta. rewrite (proj2 (moved_coset _ _ _ _ acts valid)).
      destruct valid as (_ & _ & ->). now rewrite !act_times.
  - intros a b same%(rearranges_sound (fun i => i)); [|apply Nat.eqb_eq]. rewrite !map_id in same.
    now rewrite (matrix_sum_permutation a b).
Qed.

End Soundness.

(** A pattern has one point more than it has steps. *)
Lemma turns_length moves p : length (turns_of moves p) = S (length (steps p)).
Proof.
  unfold turns_of, cosets_of. rewrite map_length.
  induction (steps p) as [|step earlier IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app. cbn [fold_left]. unfold take_step at 1. rewrite !app_length, IH. cbn. lia.
Qed.
