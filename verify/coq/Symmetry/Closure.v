(** From generators in exact arithmetic to a group.

    The elements may be of any type that stands for matrices. They are found and numbered as in
    rigorous/groups.py, and then it is checked that each generator permutes them. *)

From Coq Require Import Reals List Permutation Mergesort PeanoNat.
From Capcover Require Export Symmetry.Groups.
Import ListNotations.

(** Whether the list holds each number below [n] once. *)
Definition is_shuffle (n : nat) (move : list nat) : bool :=
  if list_eq_dec Nat.eq_dec (NatSort.sort move) (seq 0 n) then true else false.

(** Such a list is a permutation. *)
Lemma shuffle_is_permutation n move : is_shuffle n move = true -> Permutation move (seq 0 n).
Proof.
  unfold is_shuffle. destruct (list_eq_dec _ _ _) as [<-|]; [|easy]. intros _.
  apply NatSort.Permuted_sort.
Qed.

Section Closure.

Context {E : Type}.
Variables (neutral : E) (multiply : E -> E -> E) (same : E -> E -> bool) (generators : list E).

Definition add_if_new (found : list E) (g : E) : list E :=
  if find (same g) found then found else found ++ [g].

(** Multiplies the elements from position [i] on by the generators, for at most [steps] of them. *)
Fixpoint close_from (steps i : nat) (found : list E) : list E :=
  match steps, nth_error found i with
  | S fewer, Some g =>
      close_from fewer (S i) (fold_left add_if_new (map (multiply g) generators) found)
  | _, _ => found
  end.

(** The position of [g], or the length of the list if it is not there. *)
Fixpoint position_of (g : E) (found : list E) : nat :=
  match found with
  | [] => 0
  | h :: rest => if same g h then 0 else S (position_of g rest)
  end.

(** The elements and the moves of a group that has at most [limit] elements. *)
Definition closure (limit : nat) : option (list E * list (list nat)) :=
  let found := close_from limit 0 [neutral] in
  let moves := map (fun s => map (fun g => position_of (multiply s g) found) found) generators in
  if forallb (is_shuffle (length found)) moves then Some (found, moves) else None.

(** What it takes for the elements to stand for matrices. *)
Record represents (meaning : E -> matrix) : Prop := {
  meaning_neutral : meaning neutral = identity;
  meaning_multiply : forall g h, meaning (multiply g h) = times (meaning g) (meaning h);
  meaning_same : forall g h, same g h = true -> meaning g = meaning h;
  meaning_orthogonal : forall s, In s generators -> orthogonal (meaning s)
}.

(** Then they stand for matrices in every other frame too. *)
Lemma represents_in_frame meaning h :
  orthogonal h -> represents meaning -> represents (fun g => conjugate h (meaning g)).
Proof.
  intros frame [neutral_is product_is sound rigid]. split.
  - now rewrite neutral_is, conjugate_identity.
  - intros. now rewrite product_is, conjugate_times.
  - now intros ? ? ->%sound.
  - auto using conjugate_orthogonal.
Qed.

Variable meaning : E -> matrix.
Hypothesis represented : represents meaning.

(** The list begins with the identity, and holds only products of the generators. *)
Definition holds_products (found : list E) : Prop :=
  hd_error found = Some neutral /\
  forall g, In g found -> generated (map meaning generators) (meaning g).

(** The search keeps that. *)
Lemma close_from_products steps i found :
  holds_products found -> holds_products (close_from steps i found).
Proof.
  revert i found. induction steps as [|steps IH]; intros i found good; cbn; trivial.
  destruct (nth_error found i) as [g|] eqn:listed; trivial. apply nth_error_In, good in listed.
  apply IH.
  assert (new : forall h, In h (map (multiply g) generators) ->
                generated (map meaning generators) (meaning h)).
  { intros h (s & <- & ?)%in_map_iff. rewrite (meaning_multiply _ represented).
    constructor; auto using in_map. }
  revert found good new. induction (map (multiply g) generators) as [|h rest IH']; cbn; trivial.
  intros found good new. apply IH'; [|auto]. unfold add_if_new. destruct (find _ _); trivial.
  split; [destruct good; now destruct found|]. intros k [|[<-|[]]]%in_app_or; [now apply good|auto].
Qed.

(** A position inside the list is that of the element. *)
Lemma position_of_correct g found :
  position_of g found < length found ->
  nth (position_of g found) (map meaning found) identity = meaning g.
Proof.
  induction found as [|h rest IH]; cbn; [easy|]. destruct (same g h) eqn:equal.
  - intros _. symmetry. now apply represented.
  - now intros ?%Nat.succ_lt_mono%IH.
Qed.

(** What [closure] returns is a group that begins with the identity. *)
Theorem closure_is_group limit found moves :
  closure limit = Some (found, moves) ->
  is_group (map meaning found) (map meaning generators) moves /\
  nth 0 (map meaning found) identity = identity.
Proof.
  unfold closure. destruct (close_from_products limit 0 [neutral]) as [first products].
  { split; [easy|]. intros g [<-|[]]. rewrite (meaning_neutral _ represented). constructor. }
  destruct (forallb _ _) eqn:checked; [|easy]. intros [= found_is <-]. rewrite found_is in *. split.
  2: { destruct found; [easy|]. injection first as ->. apply represented. }
  split.
  - now destruct found.
  - intros ? (s & <- & ?)%in_map_iff. now apply represented.
  - clear - checked represented. pose proof (meaning_multiply _ represented) as product_is.
    pose proof (fun g => position_of_correct g found) as located. clear represented.
    induction generators as [|s rest IH]; cbn in *; constructor;
      apply andb_prop in checked as [shuffled%shuffle_is_permutation ?]; [|auto].
    split; [now rewrite map_length|]. rewrite !map_map. apply map_ext_in. intros g ?.
    rewrite located, product_is; trivial.
    apply (in_seq _ 0), (Permutation_in _ shuffled), in_map_iff. eauto.
  - intros ? (g & <- & ?)%in_map_iff. auto.
Qed.

End Closure.
