(** The hint of the checker of tables. Nothing is assumed of it: a bad one is refused.

    It describes a symmetric rule that is very nearly exact, the unknowns by which that may move,
    and the equations. An approximate inverse of their Jacobian comes apart from it: see Inverse.v.

    Below, B = 2^27, T = t + 4, and |G| is the group's order. There are N points, p unknowns and m
    equations. A vector is three integers, of which only the direction counts. *)

From Coq Require Import ZArith List Sint63.
From Capcover Require Import FixedPoint.Big Symmetry.PointGroups.
Import ListNotations.

Definition integers : Type := big * big * big.

(** A kind of orbit. Elements and generators are numbered from 0, as in rigorous/groups.py.

    The identity and the elements [stabiliser] form the subgroup H that fixes an orbit's first
    point x. Each step (j, k) adds a further point: generator k applied to the earlier point j. The
    steps must reach each point of the orbit once. *)
Record pattern_hint := { stabiliser : list nat; steps : list (nat * nat) }.

(** An orbit, in the table's own coordinates.

    Its first point x is the direction of the sum of h [position] over H. Each of [tangents] gives
    an unknown, which moves x at speed 1: it too is summed over H, then made orthogonal to x, and
    scaled to length 1. So it need only be rough. If the orbit is [reweighed], a last unknown
    changes the weight at the speed [weight_speed]. There are at most three unknowns. *)
Record orbit_hint := {
  pattern : nat;
  position : integers;
  tangents : list integers;
  weight : big;  (** of each point, over [weight_unit]. That quotient is at most 1 in size. *)
  reweighed : bool
}.

(** A probe has the direction a. It gives an equation for each l from 1 to t whose bit is set in
    [degree_bits]. With Chebyshev's polynomial T_l, and the sum taken over all points, that is

<<
      sum of w (T_l(a . x) - the mean of that over the sphere) / (l + weight_speed) = 0.
>>

    Equations are numbered by probe and then by degree. There must be one for each invariant
    harmonic but the constant. Only the ratios of the weights count, so in a square Jacobian one
    weight stays fixed. *)
Record probe_hint := { axis : integers; degree_bits : big }.

Record hint := {
  group : group_name;
  frame : Z * Z * Z * Z;  (** the certificate's quaternion *)

  fine_limbs : nat;
  (** The residuals are computed with this many limbs, and err by 256 N T / B^fine_limbs each. It
      is at most 16, and 2 to 5 are the fastest. Balls have one limb more. *)

  coarse_limbs : nat;
  (** The same for the Jacobian, whose entries err by 256 |G| T^2 / B^coarse_limbs. *)

  radius_bits : nat;
  (** Each unknown stays within r = 2^-radius_bits, so a point is known to about 15 r. That adds
      8 |G| T^3 r to the error of an entry. But r must be at least twice the sum of the residuals
      and their errors, times the largest entry of the inverse. *)

  weight_speed : big;  (** 0 if the weights are fixed, and at most T. About t/2 serves well. *)
  weight_unit : big;

  entry_scale : big;  (** The Jacobian is multiplied by this, and rounded to integers. *)
  entry_base : big;
  entry_layers : nat;
  (** Those are split into this many words in this base, so they must stay below its power. *)

  column_base : big;  (** the base of the inverse, if that has several layers *)

  patterns : list pattern_hint;
  orbits : list orbit_hint;
  probes : list probe_hint;

  row_numbers : list big
  (** The table's row for each point, orbit by orbit. It is empty if the table has that order. *)
}.

(** * Hints as lines of integers

    The first number of a line says what it holds. Lines of one sort keep their order.

<<
      0 family n  w x y z  fine_limbs coarse_limbs radius_bits  weight_speed weight_unit
                           entry_scale entry_base entry_layers column_base
      1 count, then so many elements of the stabiliser, then j k for each step
      2 pattern weight reweighed(0 or 1)  x y z, then x y z for each tangent
      3 x y z degree_bits
      4 some of the row numbers
>>

    The families are 0 Cn, 1 Cnv, 2 Cnh, 3 Sn, 4 Dn, 5 Dnh, 6 Dnd, 7 T, 8 Td, 9 Th, 10 O, 11 Oh,
    12 I and 13 Ih. For the last seven n is not used. *)

(** A count or a position. One that is absurdly large is cut down, so that it fills no memory. *)
Definition small (a : big) : nat := Z.to_nat (Z.min (big_to_Z a) 5000).

Fixpoint pairs_of (l : list big) : list (nat * nat) :=
  match l with j :: k :: rest => (small j, small k) :: pairs_of rest | _ => [] end.

Fixpoint triples_of (l : list big) : list integers :=
  match l with x :: y :: z :: rest => (x, y, z) :: triples_of rest | _ => [] end.

Definition read_group (family order : big) : group_name :=
  let n := Pos.of_nat (small order) in
  nth (small family) [Cn n; Cnv n; Cnh n; Sn n; Dn n; Dnh n; Dnd n;
                      Tetrahedral; Td; Th; Octahedral; Oh; Icosahedral] Ih.

Definition read_pattern (line : list big) : pattern_hint :=
  let count := small (hd zero line) in
  {| stabiliser := map small (firstn count (tl line)); steps := pairs_of (skipn count (tl line)) |}.

Definition read_orbit (line : list big) : orbit_hint :=
  let at_ k := nth k line zero in
  {| pattern := small (at_ 0); weight := at_ 1; reweighed := (zero <? at_ 2)%big;
     position := (at_ 3, at_ 4, at_ 5); tangents := triples_of (skipn 6 line) |}.

Definition read_probe (line : list big) : probe_hint :=
  let at_ k := nth k line zero in {| axis := (at_ 0, at_ 1, at_ 2); degree_bits := at_ 3 |}.

Definition read_hint (lines : list (list big)) : hint :=
  let sort k := map (@tl big) (filter (fun line => Nat.eqb (small (hd zero line)) k) lines) in
  let header := hd [] (sort 0) in
  let at_ k := nth k header zero in
  {| group := read_group (at_ 0) (at_ 1);
     frame := (big_to_Z (at_ 2), big_to_Z (at_ 3), big_to_Z (at_ 4), big_to_Z (at_ 5));
     fine_limbs := small (at_ 6); coarse_limbs := small (at_ 7); radius_bits := small (at_ 8);
     weight_speed := at_ 9; weight_unit := at_ 10;
     entry_scale := at_ 11; entry_base := at_ 12; entry_layers := small (at_ 13);
     column_base := at_ 14;
     patterns := map read_pattern (sort 1); orbits := map read_orbit (sort 2);
     probes := map read_probe (sort 3); row_numbers := concat (sort 4) |}.

(** In a proof, an integer is written as signed words in the base 10^18, the highest first. *)
Definition read_words (lines : list (list (list int))) : hint :=
  let base := big_of_word 1000000000000000000%sint63 in
  let number words := fold_left (fun a d => a * base + big_of_word d)%big words zero in
  read_hint (map (map number) lines).
