(** The innermost loop: it runs Chebyshev's recurrence in limbs, and adds each term to a sum.

    [add_terms] does that for any number of limbs. For the usual numbers the same operations are
    written out, which is several times as fast. *)

From Coq Require Import ZArith List Sint63.
From Capcover Require Import Tables.Limbs.
Import ListNotations.
Local Open Scope sint63_scope.

Local Notation minus := (-134217728) (only parsing).

Definition minus_one : limbs := [minus].

(** The term after [a] and [b], which is [twice] times b, less a. *)
Definition next_term (n : nat) (twice a b : limbs) : limbs :=
  sum_products n [(twice, b); (minus_one, a)].

(** Adds [a] to the first of the sums, [b] to the second, and the next terms to the others. *)
Fixpoint add_terms (n : nat) (twice a b : limbs) (sums : list limbs) : list limbs :=
  match sums with
  | [] => []
  | sum :: rest => add_multiple 1 a sum :: add_terms n twice b (next_term n twice a b) rest
  end.

(** * The same, written out *)

Fixpoint add_terms_2 (u1 u2 a1 a2 b1 b2 : int) (sums : list limbs) :=
  match sums with
  | [s1; s2] :: rest =>
      let d2 := minus * a2 + u1 * b2 + u2 * b1 in
      let c2 := d2 / radix in
      let d1 := minus * a1 + u1 * b1 + c2 in
      let c1 := d1 / radix in
      [s1 + a1; s2 + a2] ::
      add_terms_2 u1 u2 b1 b2 c1 (d1 - c1 * radix) rest
  | _ => add_terms 2 [u1; u2] [a1; a2] [b1; b2] sums
  end.

Fixpoint add_terms_3 (u1 u2 u3 a1 a2 a3 b1 b2 b3 : int) (sums : list limbs) :=
  match sums with
  | [s1; s2; s3] :: rest =>
      let d3 := minus * a3 + u1 * b3 + u2 * b2 + u3 * b1 in
      let c3 := d3 / radix in
      let d2 := minus * a2 + u1 * b2 + u2 * b1 + c3 in
      let c2 := d2 / radix in
      let d1 := minus * a1 + u1 * b1 + c2 in
      let c1 := d1 / radix in
      [s1 + a1; s2 + a2; s3 + a3] ::
      add_terms_3 u1 u2 u3 b1 b2 b3
        c1 (d1 - c1 * radix) (d2 - c2 * radix) rest
  | _ => add_terms 3 [u1; u2; u3] [a1; a2; a3] [b1; b2; b3] sums
  end.

Fixpoint add_terms_4 (u1 u2 u3 u4 a1 a2 a3 a4 b1 b2 b3 b4 : int) (sums : list limbs) :=
  match sums with
  | [s1; s2; s3; s4] :: rest =>
      let d4 := minus * a4 + u1 * b4 + u2 * b3 + u3 * b2 + u4 * b1 in
      let c4 := d4 / radix in
      let d3 := minus * a3 + u1 * b3 + u2 * b2 + u3 * b1 + c4 in
      let c3 := d3 / radix in
      let d2 := minus * a2 + u1 * b2 + u2 * b1 + c3 in
      let c2 := d2 / radix in
      let d1 := minus * a1 + u1 * b1 + c2 in
      let c1 := d1 / radix in
      [s1 + a1; s2 + a2; s3 + a3; s4 + a4] ::
      add_terms_4 u1 u2 u3 u4 b1 b2 b3 b4
        c1 (d1 - c1 * radix) (d2 - c2 * radix) (d3 - c3 * radix) rest
  | _ => add_terms 4 [u1; u2; u3; u4] [a1; a2; a3; a4] [b1; b2; b3; b4] sums
  end.

Fixpoint add_terms_5 (u1 u2 u3 u4 u5 a1 a2 a3 a4 a5 b1 b2 b3 b4 b5 : int) (sums : list limbs) :=
  match sums with
  | [s1; s2; s3; s4; s5] :: rest =>
      let d5 := minus * a5 + u1 * b5 + u2 * b4 + u3 * b3 + u4 * b2 + u5 * b1 in
      let c5 := d5 / radix in
      let d4 := minus * a4 + u1 * b4 + u2 * b3 + u3 * b2 + u4 * b1 + c5 in
      let c4 := d4 / radix in
      let d3 := minus * a3 + u1 * b3 + u2 * b2 + u3 * b1 + c4 in
      let c3 := d3 / radix in
      let d2 := minus * a2 + u1 * b2 + u2 * b1 + c3 in
      let c2 := d2 / radix in
      let d1 := minus * a1 + u1 * b1 + c2 in
      let c1 := d1 / radix in
      [s1 + a1; s2 + a2; s3 + a3; s4 + a4; s5 + a5] ::
      add_terms_5 u1 u2 u3 u4 u5 b1 b2 b3 b4 b5
        c1 (d1 - c1 * radix) (d2 - c2 * radix) (d3 - c3 * radix) (d4 - c4 * radix) rest
  | _ => add_terms 5 [u1; u2; u3; u4; u5] [a1; a2; a3; a4; a5] [b1; b2; b3; b4; b5] sums
  end.

Definition add_terms_quickly (n : nat) (twice a b : limbs) : list limbs -> list limbs :=
  match n, twice, a, b with
  | 2%nat, [u1; u2], [a1; a2], [b1; b2] => add_terms_2 u1 u2 a1 a2 b1 b2
  | 3%nat, [u1; u2; u3], [a1; a2; a3], [b1; b2; b3] =>
      add_terms_3 u1 u2 u3 a1 a2 a3 b1 b2 b3
  | 4%nat, [u1; u2; u3; u4], [a1; a2; a3; a4], [b1; b2; b3; b4] =>
      add_terms_4 u1 u2 u3 u4 a1 a2 a3 a4 b1 b2 b3 b4
  | 5%nat, [u1; u2; u3; u4; u5], [a1; a2; a3; a4; a5], [b1; b2; b3; b4; b5] =>
      add_terms_5 u1 u2 u3 u4 u5 a1 a2 a3 a4 a5 b1 b2 b3 b4 b5
  | _, _, _, _ => add_terms n twice a b
  end.

(** The operations that were left out change nothing. *)
Lemma neutral_words a : 0 + a = a /\ a + 0 = a /\ 1 * a = a.
Proof.
  pose proof (Uint63.to_Z_bounded a).
  repeat split; apply Uint63.to_Z_inj; rewrite ?Uint63.add_spec, ?Uint63.mul_spec;
    rewrite ?Z.add_0_r, ?Z.mul_1_l; now apply Z.mod_small.
Qed.

(** Compares the two loops step by step, for each length of the first sum. *)
Ltac same_steps sums :=
  induction sums as [|sum rest IH]; intros; [reflexivity|];
  do 6 (try (destruct sum as [|? sum]; [try reflexivity|])); try reflexivity;
  cbn [add_terms add_terms_2 add_terms_3 add_terms_4 add_terms_5]; rewrite IH;
  cbv - [add_terms add sub mul div];
  now rewrite ?(fun a => proj1 (neutral_words a)), ?(fun a => proj1 (proj2 (neutral_words a))),
              ?(fun a => proj2 (proj2 (neutral_words a))).

(** Each of the four loops is the general one. *)
Lemma add_terms_2_same sums : forall u1 u2 a1 a2 b1 b2,
  add_terms_2 u1 u2 a1 a2 b1 b2 sums = add_terms 2 [u1; u2] [a1; a2] [b1; b2] sums.
Proof. same_steps sums. Qed.

Lemma add_terms_3_same sums : forall u1 u2 u3 a1 a2 a3 b1 b2 b3,
  add_terms_3 u1 u2 u3 a1 a2 a3 b1 b2 b3 sums =
  add_terms 3 [u1; u2; u3] [a1; a2; a3] [b1; b2; b3] sums.
Proof. same_steps sums. Qed.

Lemma add_terms_4_same sums : forall u1 u2 u3 u4 a1 a2 a3 a4 b1 b2 b3 b4,
  add_terms_4 u1 u2 u3 u4 a1 a2 a3 a4 b1 b2 b3 b4 sums =
  add_terms 4 [u1; u2; u3; u4] [a1; a2; a3; a4] [b1; b2; b3; b4] sums.
Proof. same_steps sums. Qed.

Lemma add_terms_5_same sums : forall u1 u2 u3 u4 u5 a1 a2 a3 a4 a5 b1 b2 b3 b4 b5,
  add_terms_5 u1 u2 u3 u4 u5 a1 a2 a3 a4 a5 b1 b2 b3 b4 b5 sums =
  add_terms 5 [u1; u2; u3; u4; u5] [a1; a2; a3; a4; a5] [b1; b2; b3; b4; b5] sums.
Proof. same_steps sums. Qed.

(** So the choice among them changes nothing. *)
Theorem add_terms_quickly_same n twice a b sums :
  add_terms_quickly n twice a b sums = add_terms n twice a b sums.
Proof.
  unfold add_terms_quickly.
  repeat match goal with |- match ?x with _ => _ end _ = _ => destruct x; try reflexivity end;
    auto using add_terms_2_same, add_terms_3_same, add_terms_4_same, add_terms_5_same.
Qed.
