(** The value of a term at a point, to about 24 bits, in machine words.

    A table has about t^4 entries, so terms and points are prepared once, and an entry then costs
    one short scalar product of words. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Series Mathematics.Terms.
From Capcover Require Import FixedPoint.Big FixedPoint.Product FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** The waves of a point's two angles, times 2^30. *)
Record table_point := { polar_waves : packed * packed; azimuth_waves : list int * list int }.

Definition word_waves (t : nat) (a : Q) : list int * list int :=
  let table := waves 30 t a in (map big_to_word (fst table), map big_to_word (snd table)).

Definition prepare_point (t : nat) (point : Q * Q) : table_point :=
  let polar := word_waves t (fst point) in
  {| polar_waves := (pack (fst polar), pack (snd polar));
     azimuth_waves := word_waves t (snd point) |}.

(** A term, with its coefficients times 2^31 / divisor. The divisor is at least the term's size. *)
Record table_term := { exact_term : term; word_coefficients : packed }.

Definition prepare_term (divisor : Z) (h : term) : table_term :=
  let unit := two_to 31 in
  let d := big_of_Z divisor in
  {| exact_term := h;
     word_coefficients :=
       pack (map (fun c => big_to_word (unit * big_of_Z c / d)) (coefficients h)) |}.

(** The value times 2^28 / divisor. The two literals are 2^30 and 2^33. *)
Definition entry (term : table_term) (point : table_point) : int :=
  let h := exact_term term in
  let polar := dot (word_coefficients term) (pick (polar_sine h) (polar_waves point)) in
  let azimuth := nth (order h) (pick (azimuth_sine h) (azimuth_waves point)) 0%sint63 in
  (polar / 0x40000000 * azimuth / 0x200000000)%sint63.

(** Bounds on the error of an entry and on its size, which hold up to [highest_degree]. *)
Definition entry_error (t : nat) : big := big_of_Z (Z.of_nat t / 8 + 4).
Definition largest_entry : big := two_to 29.
Definition highest_degree : Z := 10000.
