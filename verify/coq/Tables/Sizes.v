(** Three bounds on absolute values. *)

From Coq Require Import Reals Lra Psatz.
Local Open Scope R_scope.

(** A bound on a sum. *)
Lemma sum_le a b x y : Rabs a <= x -> Rabs b <= y -> Rabs (a + b) <= x + y.
Proof. intros. pose proof (Rabs_triang a b). lra. Qed.

(** A bound on a product. *)
Lemma product_le a b x y : Rabs a <= x -> Rabs b <= y -> Rabs (a * b) <= x * y.
Proof. intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. Qed.

(** A bound on a square is one on the size. *)
Lemma size_from_square a b : 0 <= b -> a * a <= b * b -> Rabs a <= b.
Proof. intros. apply Rabs_le. nra. Qed.
