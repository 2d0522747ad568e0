(** The centres of the rectangles, and three sums that bound how far points can move in them. *)

From Coq Require Import Reals QArith Qreals Lra Lia List.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** Widths, sums over the points and epsilon are kept as multiples of 2^-80. *)
Definition fine_unit : big := two_to 80.

Definition middle (bounds : Q * Q) : Q := ((fst bounds + snd bounds) * (1 # 2))%Q.
Definition half_width (bounds : Q * Q) : Q := ((snd bounds - fst bounds) * (1 # 2))%Q.
Definition centre (box : rectangle) : Q * Q := (middle (fst box), middle (snd box)).

Definition not_empty (box : rectangle) : bool :=
  Qle_bool (fst (fst box)) (snd (fst box)) && Qle_bool (fst (snd box)) (snd (snd box)).

(** An upper bound on [factor] times the half-width. *)
Definition times_half_width (factor : big) (bounds : Q * Q) : big :=
  let h := half_width bounds in
  (factor * big_of_Z (Qnum h) / big_of_Z (Zpos (Qden h)) + one)%big.

(** An upper bound on 2 |sin theta| at the centre. *)
Definition twice_sine (box : rectangle) : big :=
  (two * (big_abs (nth 1 (snd (waves 80 1 (middle (fst box)))) zero) + two))%big.

(** Near a pole, a change of longitude moves a point very little. *)
Definition near_pole (t : nat) (sine : big) : bool := (big_of_nat t * sine <? fine_unit)%big.

Record widths := { polar_width : big; far_width : big; near_width : big }.

Definition widths_of (t : nat) (boxes : list rectangle) : widths :=
  let marked := map (fun box => (twice_sine box, snd box)) boxes in
  {| polar_width := sum_of (fun box => times_half_width fine_unit (fst box)) boxes;
     far_width :=
       sum_of (fun '(sine, phi) => if near_pole t sine then zero else times_half_width fine_unit phi)
              marked;
     near_width :=
       sum_of (fun '(sine, phi) => if near_pole t sine then times_half_width sine phi else zero)
              marked |}.

(** An upper bound on the [move] of [h], over [divisor]. *)
Definition move_upper (w : widths) (divisor : Z) (h : term) : big :=
  let slope := big_of_Z (slope h) in
  let azimuth := (big_of_Z (size h) * far_width w + slope * near_width w)%big in
  ((slope * polar_width w + big_of_nat (order h) * azimuth) / big_of_Z divisor + one)%big.
