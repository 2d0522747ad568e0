(** Why the fault in [addmuldiv] does not reach our theorems.

    In Coq 8.10 to 8.19 the virtual machine computes [addmuldiv p x y] wrongly for shifts p above
    63 (Coq's issue 19402). That contradicts [addmuldiv_def_spec], which is in assumptions.txt. So a
    proof that computes such a shift can prove anything there, with no other axiom.

    Our checkers never name [addmuldiv]. They reach it only through the integers of Bignums, which
    are [ZMake.Make] of [NMake.Make Uint63Cyclic]. Those two functors know a machine word only by a
    record of operations, in which [addmuldiv] is the field [add_mul_div], and by a record of their
    specifications, which says nothing of shifts above 63.

    This file applies the same functors to words whose long shifts give any result at all, as those
    of the faulty machine do. Coq confirms that each operation of FixedPoint/Big.v still has the
    right value. The checkers use nothing of a big integer but its value, so they answer as they
    would on a sound machine. That last step is an argument about Coq, and not a theorem in it. *)

From Coq Require Import ZArith CyclicAxioms.
From Coq Require Uint63 Cyclic63.
From Bignums Require NMake ZMake.
Local Open Scope Z_scope.

Section AnyWords.
  Import ZnZ.
  Context {word : Set} (words : Ops word) (shift : word -> word -> word -> word).

  (** The same operations, but for the shift. *)
  Definition with_shift : Ops word := {|
    digits := digits words; zdigits := zdigits words;
    to_Z := to_Z; of_pos := of_pos; head0 := head0;
    tail0 := tail0; zero := zero; one := one; minus_one := minus_one; compare := compare;
    eq0 := eq0; opp_c := opp_c; opp := opp; opp_carry := opp_carry; succ_c := succ_c;
    add_c := add_c; add_carry_c := add_carry_c; succ := succ; add := add; add_carry := add_carry;
    pred_c := pred_c; sub_c := sub_c; sub_carry_c := sub_carry_c; pred := pred; sub := sub;
    sub_carry := sub_carry; mul_c := mul_c; mul := mul; square_c := square_c; div21 := div21;
    div_gt := div_gt; div := div; modulo_gt := modulo_gt; modulo := modulo; gcd_gt := gcd_gt;
    gcd := gcd; pos_mod := pos_mod; is_even := is_even; sqrt2 := sqrt2; sqrt := sqrt; lor := lor;
    land := land; lxor := lxor; add_mul_div := shift |}.

  (** They meet all that Bignums asks, if the new shift agrees with the old for short shifts. *)
  Lemma long_shifts_are_free : Specs words ->
    (forall p x y, to_Z p <= Zpos (digits words) -> shift p x y = add_mul_div p x y) ->
    Specs with_shift.
  Proof.
    intros specs agrees. constructor; try apply specs.
    intros x y p short. cbn [add_mul_div with_shift]. rewrite agrees by exact short.
    exact (@spec_add_mul_div _ words specs x y p short).
  Qed.
End AnyWords.

Import Uint63 Cyclic63.

(** A shift that is right up to 63 places. Nothing is known of longer ones. *)
Module Type FaultyShift.
  Parameter shift : int -> int -> int -> int.
  Parameter right_if_short : forall p x y, to_Z p <= 63 -> shift p x y = addmuldiv p x y.
End FaultyShift.

Module BignumsWith (Import Faulty : FaultyShift).

  (** The words of the standard library, with that shift. *)
  Module Words <: CyclicType.
    Definition t := int.
    Definition ops := with_shift int_ops shift.
    Definition specs := long_shifts_are_free int_ops shift int_specs right_if_short.
  End Words.

  Module Naturals := NMake.Make Words.
  Module Big := ZMake.Make Naturals.

  (** The operations that the checkers use are exact all the same. *)
  Theorem values_are_right a b z :
    Big.to_Z (Big.of_Z z) = z /\
    Big.to_Z (Big.add a b) = Big.to_Z a + Big.to_Z b /\
    Big.to_Z (Big.sub a b) = Big.to_Z a - Big.to_Z b /\
    Big.to_Z (Big.mul a b) = Big.to_Z a * Big.to_Z b /\
    Big.to_Z (Big.div a b) = Big.to_Z a / Big.to_Z b /\
    Big.to_Z (Big.abs a) = Z.abs (Big.to_Z a) /\
    Big.ltb a b = (Big.to_Z a <? Big.to_Z b).
  Proof.
    exact (conj (Big.spec_of_Z z) (conj (Big.spec_add a b) (conj (Big.spec_sub a b)
      (conj (Big.spec_mul a b) (conj (Big.spec_div a b)
      (conj (Big.spec_abs a) (Big.spec_ltb a b))))))).
  Qed.
End BignumsWith.
