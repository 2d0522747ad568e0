(** Finite groups of orthogonal matrices.

    A group is a list of matrices. Each of its generators comes with a list of positions, which
    says how it permutes the elements. That every generator permutes the list is all that the
    theorems need, so nobody has to prove that two elements differ. *)

From Coq Require Import Reals List Permutation.
From Capcover Require Export Symmetry.Matrices.

(** The products of the given matrices. *)
Inductive generated (given : list matrix) : matrix -> Prop :=
| generated_identity : generated given identity
| generated_times g s : generated given g -> In s given -> generated given (times g s).

(** The matrix [s] times element i of [G] is the element whose position is entry i of [move]. *)
Definition permutes (G : list matrix) (s : matrix) (move : list nat) : Prop :=
  Permutation move (seq 0 (length G)) /\ map (times s) G = map (fun i => nth i G identity) move.

Record is_group (G generators : list matrix) (moves : list (list nat)) : Prop := {
  group_nonempty : G <> nil;
  generators_orthogonal : forall s, In s generators -> orthogonal s;
  generators_permute : Forall2 (permutes G) generators moves;
  group_generated : forall g, In g G -> generated generators g
}.

(** A list is its elements, read by position. *)
Lemma map_nth_seq {A} (default : A) l : map (fun i => nth i l default) (seq 0 (length l)) = l.
Proof.
  induction l as [|a l IH]; [reflexivity|]. cbn. now rewrite <- seq_shift, map_map, IH.
Qed.

Section Group.

Variables (G generators : list matrix) (moves : list (list nat)).
Hypothesis group : is_group G generators moves.

(** A product of generators is orthogonal. *)
Lemma generated_orthogonal g : generated generators g -> orthogonal g.
Proof.
  induction 1; eauto using identity_orthogonal, times_orthogonal, generators_orthogonal.
Qed.

(** So every element is. *)
Lemma element_orthogonal g : In g G -> orthogonal g.
Proof. intros. now apply generated_orthogonal, group. Qed.

(** Each generator has its list of positions. *)
Lemma generator_move s : In s generators -> exists move, In move moves /\ permutes G s move.
Proof.
  pose proof (generators_permute _ _ _ group) as each. clear group.
  induction each as [|s' move ? ? ? _ IH]; intros listed; [easy|].
  destruct listed as [<-|(other & ? & ?)%IH]; [exists move|exists other]; cbn; auto.
Qed.

(** Every element permutes the group. *)
Lemma element_permutes g : In g G -> Permutation (map (times g) G) G.
Proof.
  intros product%group. induction product as [|g s _ IH listed].
  - now rewrite (map_ext _ _ identity_times), map_id.
  - destruct (generator_move s listed) as (move & _ & shuffled & images).
    now rewrite (map_ext _ _ (times_assoc g s)), <- map_map, images, shuffled, map_nth_seq.
Qed.

End Group.
