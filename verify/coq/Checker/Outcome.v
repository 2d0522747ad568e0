(** What a check can find, and how the findings for blocks of rows are put together.

    The rows of a hint are independent. So they can be checked in blocks, by several processes and
    at different times, and the blocks need only fit together in the end. *)

From Coq Require Import ZArith Lia List.
Import ListNotations.

Inductive failure :=
| Degree_too_high      (** Words would overflow. No machine has the memory for such a degree. *)
| Wrong_count          (** There are not (t+1)^2 rectangles. *)
| Empty_rectangle      (** A lower bound is above its upper bound. *)
| Malformed_hint       (** Rows are missing, or one has the wrong length or is too large. *)
| Not_an_inverse       (** The hint does not invert the matrix at the centres. *)
| Too_wide (g : Z)     (** The estimate g, here rounded up, is not below 1. *)
| Start_outside        (** For existence: the approximate design is not in the rectangles. *)
| Too_narrow.          (** For existence: its correction may leave the rectangles. *)

(** A check of some rows fails, or reaches a bound that holds for each of them. *)
Inductive outcome := Failed (why : failure) | Reached (bound : Z).

Definition worse (a b : outcome) : outcome :=
  match a, b with
  | Failed _, _ => a
  | _, Failed _ => b
  | Reached x, Reached y => Reached (Z.max x y)
  end.

(** The outcome for [row_count] rows, from [first_row] on. *)
Record block := { first_row : nat; row_count : nat; block_outcome : outcome }.

(** The outcome for the rows from [next] up to [n], which the blocks must list in order. *)
Fixpoint gather (next n : nat) (blocks : list block) : outcome :=
  match blocks with
  | [] => if next =? n then Reached 0 else Failed Malformed_hint
  | b :: rest =>
      if first_row b =? next then worse (block_outcome b) (gather (row_count b + next) n rest)
      else Failed Malformed_hint
  end.

(** Applies [check] to each row and its number. *)
Fixpoint check_each {A} (check : nat -> A -> outcome) (i : nat) (rows : list A) : outcome :=
  match rows with
  | [] => Reached 0
  | row :: rest => worse (check i row) (check_each check (S i) rest)
  end.

Definition block_of {A} (check : nat -> A -> outcome) (first : nat) (rows : list A) : block :=
  {| first_row := first; row_count := length rows; block_outcome := check_each check first rows |}.

(** If [worse] reaches a bound, then both outcomes reach one that is no larger. *)
Lemma worse_reached a b bound : worse a b = Reached bound ->
  exists x y, a = Reached x /\ b = Reached y /\ (x <= bound /\ y <= bound)%Z.
Proof.
  destruct a as [| x], b as [| y]; try discriminate. intros [= <-].
  exists x, y. repeat split; lia.
Qed.

Section Covering.

(** [passes i x] stands for what a check of row [i] has shown if it reaches the bound [x]. *)
Variable passes : nat -> Z -> Prop.

Definition passes_within (bound : Z) (i : nat) : Prop := exists x, passes i x /\ (x <= bound)%Z.

(** A block is sound if the bound that it reaches holds for all its rows. *)
Definition sound_block (b : block) : Prop :=
  forall bound i, block_outcome b = Reached bound ->
  first_row b <= i < first_row b + row_count b -> passes_within bound i.

(** A larger bound holds too. *)
Lemma passes_within_le x y i : (x <= y)%Z -> passes_within x i -> passes_within y i.
Proof. intros larger (z & passed & below). exists z. split; [exact passed | lia]. Qed.

(** A sound check of single rows gives sound blocks. *)
Lemma block_of_is_sound {A} (check : nat -> A -> outcome) first rows :
  (forall i row x, In row rows -> check i row = Reached x -> passes i x) ->
  sound_block (block_of check first rows).
Proof.
  unfold sound_block. cbn. revert first.
  induction rows as [| row rows IH]; cbn; intros first sound bound i reached inside; [lia |].
  apply worse_reached in reached as (x & y & this_row & other_rows & below_x & below_y).
  destruct (Nat.eq_dec i first) as [-> | later].
  - exists x. eauto.
  - apply passes_within_le with y; [exact below_y |]. apply (IH (S first)); eauto. lia.
Qed.

(** If sound blocks fit together and reach a bound, it holds for every row. *)
Lemma gather_is_sound next n blocks bound : Forall sound_block blocks ->
  gather next n blocks = Reached bound -> forall i, next <= i < n -> passes_within bound i.
Proof.
  intros sound. revert next bound.
  induction sound as [| b blocks sound_b _ IH]; cbn; intros next bound reached i inside.
  - destruct (Nat.eqb_spec next n); [lia | discriminate].
  - destruct (Nat.eqb_spec (first_row b) next) as [starts |]; [| discriminate].
    apply worse_reached in reached as (x & y & this_block & other_blocks & below_x & below_y).
    destruct (Nat.lt_ge_cases i (row_count b + next)).
    + apply passes_within_le with x; [exact below_x |]. apply sound_b; [exact this_block | lia].
    + apply passes_within_le with y; [exact below_y |]. apply (IH _ _ other_blocks). lia.
Qed.

End Covering.
