(** Integers of any size.

    They are those of Bignums, which Coq computes with much faster than with [Z]. All that the
    checker does with them goes through the few operations of this file, so extraction has only
    these to replace. Proofs see a big integer as the real number [val a]. *)

From Coq Require Import Reals Lra Lia List Sint63.
From Bignums Require BigZ.
From Capcover Require Import Claim Mathematics.Sums.
Import ListNotations.
Local Open Scope R_scope.

(** * Operations *)

Definition big : Type := BigZ.BigZ.t.

Definition big_of_Z : Z -> big := BigZ.BigZ.of_Z.
Definition big_to_Z : big -> Z := BigZ.BigZ.to_Z.
Definition big_add : big -> big -> big := BigZ.BigZ.add.
Definition big_sub : big -> big -> big := BigZ.BigZ.sub.
Definition big_mul : big -> big -> big := BigZ.BigZ.mul.
Definition big_div : big -> big -> big := BigZ.BigZ.div.
Definition big_abs : big -> big := BigZ.BigZ.abs.
Definition big_ltb : big -> big -> bool := BigZ.BigZ.ltb.

(** From a signed machine word. *)
Definition big_of_word (a : int) : big :=
  if (a <? 0)%sint63 then BigZ.BigZ.Neg (BigN.BigN.N0 (- a)%sint63)
  else BigZ.BigZ.Pos (BigN.BigN.N0 a).

(** To a signed machine word, for a number that fits into one. *)
Definition big_to_word (a : big) : int := Uint63.of_Z (big_to_Z a).

Declare Scope big_scope.
Delimit Scope big_scope with big.
Bind Scope big_scope with big.
Infix "+" := big_add : big_scope.
Infix "-" := big_sub : big_scope.
Infix "*" := big_mul : big_scope.
Infix "/" := big_div : big_scope.
Infix "<?" := big_ltb : big_scope.

Definition zero : big := big_of_Z 0.
Definition one : big := big_of_Z 1.
Definition two : big := big_of_Z 2.
Definition big_of_nat (n : nat) : big := big_of_Z (Z.of_nat n).
Definition two_to (n : nat) : big := big_of_Z (2 ^ Z.of_nat n).

(** The sum of [f] over a list. *)
Definition sum_of {A} (f : A -> big) (l : list A) : big :=
  fold_left (fun sum a => sum + f a)%big l zero.

(** The scalar product. The shorter list counts as filled up with zeros. *)
Fixpoint big_dot_onto (sum : big) (u v : list big) : big :=
  match u, v with
  | a :: u', b :: v' => big_dot_onto (sum + a * b) u' v'
  | _, _ => sum
  end.

Definition big_dot : list big -> list big -> big := big_dot_onto zero.

(** * Their meaning *)

Definition val (a : big) : R := IZR (big_to_Z a).

(** The signed value of a machine word. *)
Definition word (a : int) : R := IZR (Sint63.to_Z a).

(** Conversion from [Z] is exact. *)
Lemma val_of_Z z : val (big_of_Z z) = IZR z.
Proof. apply (f_equal IZR), BigZ.BigZ.spec_of_Z. Qed.

(** So is conversion to [Z]. *)
Lemma val_to_Z a : IZR (big_to_Z a) = val a.
Proof. reflexivity. Qed.

(** Sums are exact. *)
Lemma val_add a b : val (a + b) = val a + val b.
Proof. unfold val. rewrite <- plus_IZR. apply f_equal, BigZ.BigZ.spec_add. Qed.

(** Differences are exact. *)
Lemma val_sub a b : val (a - b) = val a - val b.
Proof. unfold val. rewrite <- minus_IZR. apply f_equal, BigZ.BigZ.spec_sub. Qed.

(** Products are exact. *)
Lemma val_mul a b : val (a * b) = val a * val b.
Proof. unfold val. rewrite <- mult_IZR. apply f_equal, BigZ.BigZ.spec_mul. Qed.

(** Absolute values are exact. *)
Lemma val_abs a : val (big_abs a) = Rabs (val a).
Proof. unfold val. rewrite <- abs_IZR. apply f_equal, BigZ.BigZ.spec_abs. Qed.

(** A quotient is rounded down. *)
Lemma val_div a d : 0 < val d -> val (a / d) <= val a / val d < val (a / d) + 1.
Proof.
  unfold val, big_div, big_to_Z. rewrite BigZ.BigZ.spec_div.
  generalize (BigZ.BigZ.to_Z a) (BigZ.BigZ.to_Z d). intros x y positive.
  destruct (Z.mod_pos_bound x y (lt_IZR _ _ positive)) as [low%IZR_le high%IZR_lt].
  rewrite Z.mod_eq, minus_IZR, mult_IZR in low, high by (apply lt_IZR in positive; lia).
  assert (IZR x = IZR x / IZR y * IZR y) by (field; lra).
  nra.
Qed.

(** So it errs by at most 1. *)
Lemma val_div_error a d : 0 < val d -> Rabs (val (a / d) - val a / val d) <= 1.
Proof. intros bounds%(val_div a). apply Rabs_le. lra. Qed.

(** The comparison is that of the values. *)
Lemma val_ltb a b : (a <? b)%big = true <-> val a < val b.
Proof.
  unfold big_ltb. rewrite BigZ.BigZ.spec_ltb, Z.ltb_lt. split; [apply IZR_lt | apply lt_IZR].
Qed.

(** Conversion from a word is exact. *)
Lemma val_of_word a : val (big_of_word a) = word a.
Proof.
  unfold val, word, big_of_word. apply f_equal.
  assert (sign : (a <? 0)%sint63 = true <-> (Sint63.to_Z a < 0)%Z) by exact (Sint63.ltb_spec a 0).
  pose proof (Uint63.to_Z_bounded a) as unsigned.
  pose proof (Uint63.to_Z_bounded (- a)%sint63) as opposite.
  assert (half : (a <? min_int)%uint63 = true <-> (Uint63.to_Z a < 2 ^ 62)%Z)
    by exact (Uint63.ltb_spec a min_int).
  pose proof (Uint63.opp_spec a) as negation.
  change wB with (2 ^ 63)%Z in *.
  change (Sint63.to_Z a)
    with (if (a <? min_int)%uint63 then Uint63.to_Z a else - Uint63.to_Z (- a)%sint63)%Z in *.
  destruct (a <? min_int)%uint63, (a <? 0)%sint63; try reflexivity; exfalso.
  - lia.
  - rewrite <- (Z.mod_unique (- Uint63.to_Z a) (2 ^ 63) (-1) (2 ^ 63 - Uint63.to_Z a)) in negation;
      lia.
Qed.

(** The integers that a signed word can hold include all those below 2^62 in size. *)
Lemma fits_in_word z : Rabs (IZR z) < 2 ^ 62 -> (to_Z min_int <= z <= to_Z max_int)%Z.
Proof.
  rewrite <- abs_IZR, pow_IZR. intros small%lt_IZR.
  change (- 2 ^ 62 <= z <= 2 ^ 62 - 1)%Z. lia.
Qed.

(** Conversion to a word is exact for a number that fits. *)
Lemma word_of_big a : Rabs (val a) < 2 ^ 62 -> word (big_to_word a) = val a.
Proof. intros small%fits_in_word. apply (f_equal IZR). symmetry. now apply Sint63.is_int. Qed.

(** The constants have the values of their names. *)
Lemma val_zero : val zero = 0.
Proof. apply val_of_Z. Qed.

Lemma val_one : val one = 1.
Proof. apply val_of_Z. Qed.

Lemma val_two : val two = 2.
Proof. apply val_of_Z. Qed.

Lemma val_of_nat n : val (big_of_nat n) = INR n.
Proof. rewrite INR_IZR_INZ. apply val_of_Z. Qed.

Lemma val_two_to n : val (two_to n) = 2 ^ n.
Proof. rewrite pow_IZR. apply val_of_Z. Qed.

(** [autorewrite with val] moves [val] through all exact operations. *)
Global Hint Rewrite val_add val_sub val_mul val_abs val_of_word val_zero val_one val_two val_of_nat
  val_two_to val_of_Z : val.

(** * Sums and scalar products *)

(** [sum_of] is the sum over the positions of the list. *)
Lemma val_sum_of {A} (default : A) f l :
  val (sum_of f l) = total (length l) (fun j => val (f (nth j l default))).
Proof.
  unfold sum_of. rewrite <- (Rplus_0_l (total _ _)), <- val_zero. generalize zero.
  induction l as [| a l IH]; intros sum; cbn [fold_left length].
  - rewrite total_0. ring.
  - rewrite IH, total_shift, val_add. cbn [nth]. ring.
Qed.

(** [big_dot] is the sum of the products, over any range that covers the first list. *)
Lemma val_big_dot n u v : (length u <= n)%nat ->
  val (big_dot u v) = total n (fun j => val (nth j u zero) * val (nth j v zero)).
Proof.
  unfold big_dot. rewrite <- (Rplus_0_l (total _ _)), <- val_zero. generalize zero at 1 2.
  revert n v. induction u as [| a u IH]; intros n v sum short.
  - rewrite total_zero; [cbn; ring |]. intros [| j] _; cbn [nth]; rewrite val_zero; ring.
  - destruct v as [| b v]; cbn [big_dot_onto].
    + rewrite total_zero; [ring |]. intros [| j] _; cbn [nth]; rewrite val_zero; ring.
    + destruct n as [| n]; cbn [length] in short; [lia |].
      rewrite (IH n), total_shift, val_add, val_mul by lia. cbn [nth]. ring.
Qed.

(** An element of a mapped list, whatever the defaults are. *)
Lemma nth_of_map {A B} (default : A) (f : A -> B) l j other :
  (j < length l)%nat -> nth j (map f l) other = f (nth j l default).
Proof. intros inside. rewrite <- (map_nth f). apply nth_indep. now rewrite map_length. Qed.

(** Proofs use the lemmas above, and never look into Bignums. *)
Global Opaque big_of_Z big_to_Z big_add big_sub big_mul big_div big_abs big_ltb big_of_word
  big_to_word two_to.
