(** The check that a pattern of the hint is that of an orbit.

    Each point of the orbit belongs to a coset g H, which is kept as the list of the numbers of the
    elements g h, with g first. If every generator permutes the cosets, it permutes the points g x,
    for any x that is a sum of h p over H. Nobody has to show that H is a group. *)

From Coq Require Import Reals Lia List Permutation.
From Capcover Require Import Symmetry.Groups Tables.Related Tables.Vectors Tables.Hint.
Import ListNotations.

(** A generator's move, applied to each element of a coset. *)
Definition moved (move coset : list nat) : list nat := map (fun i => nth i move 0) coset.

Definition subgroup_of (p : pattern_hint) : list nat := 0 :: stabiliser p.

(** A step that names no earlier point or no generator repeats a coset, and so a point. *)
Definition take_step (moves : list (list nat)) (first : list nat) (cosets : list (list nat)) (step : nat * nat) :=
  let coset := nth (fst step) cosets first in
  cosets ++ [match nth_error moves (snd step) with Some move => moved move coset | None => coset end].

Definition cosets_of (moves : list (list nat)) (p : pattern_hint) : list (list nat) :=
  fold_left (take_step moves (subgroup_of p)) (steps p) [subgroup_of p].

(** The elements that take the first point to each point. *)
Definition turns_of (moves : list (list nat)) (p : pattern_hint) : list nat := map (hd 0) (cosets_of moves p).

Definition is_pattern (order : nat) (moves : list (list nat)) (p : pattern_hint) : bool :=
  let cosets := cosets_of moves p in
  forallb (fun i => i <? order) (subgroup_of p) && (length cosets <=? order)
  && forallb (fun move => rearranges (rearranges Nat.eqb) (map (moved move) cosets) cosets) moves.

(** The sum of the elements with these numbers. *)
Definition summed {A} (add : A -> A -> A) (nothing : A) (element : nat -> matrix_of A) (numbers : list nat) :=
  let row := (nothing, nothing, nothing) in
  fold_right (fun i => zip3 (zip3 add) (element i)) (row, row, row) numbers.
