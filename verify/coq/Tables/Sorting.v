(** Sorting by integer keys. All that proofs need to know of it is that it loses nothing. *)

From Coq Require Import List Permutation.
From Capcover Require Import FixedPoint.Big.
Import ListNotations.

Section Sorting.

Context {A : Type}.
Variable key : A -> big.

Fixpoint merge (l : list A) : list A -> list A :=
  fix with_ l' :=
    match l, l' with
    | a :: rest, b :: rest' => if (key b <? key a)%big then b :: with_ rest' else a :: merge rest l'
    | _, _ => l ++ l'
    end.

Fixpoint merge_neighbours (runs : list (list A)) : list (list A) :=
  match runs with
  | first :: second :: rest => merge first second :: merge_neighbours rest
  | _ => runs
  end.

Definition sorted (l : list A) : list A :=
  concat (Nat.iter 40 merge_neighbours (map (fun a => [a]) l)).

(** Merging loses nothing. *)
Lemma merge_permutes l l' : Permutation (merge l l') (l ++ l').
Proof.
  revert l'. induction l as [|a l outer]; induction l' as [|b l' inner]; try reflexivity.
  cbn [merge] in *.
  destruct (_ <? _)%big; [rewrite inner; apply Permutation_middle|now rewrite outer].
Qed.

(** Nor does a round of merges, *)
Lemma merge_neighbours_permutes runs : Permutation (concat (merge_neighbours runs)) (concat runs).
Proof.
  revert runs. fix IH 1. intros [|first [|second rest]]; try reflexivity.
  cbn [merge_neighbours concat]. now rewrite merge_permutes, (IH rest), app_assoc.
Qed.

(** or sorting. *)
Theorem sorted_permutes l : Permutation (sorted l) l.
Proof.
  unfold sorted. generalize 40. intros rounds. induction rounds as [|rounds IH].
  - induction l; cbn; auto.
  - exact (perm_trans (merge_neighbours_permutes _) IH).
Qed.

End Sorting.
