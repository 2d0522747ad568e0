(** Proposes a hint for the existence checker: a right inverse of the Jacobian, and a start.

    Nothing here is proved, and nothing needs to be. If the Jacobian lacks rank, a word wraps round
    or Newton's method diverges, the result is a bad hint, which the checker refuses. *)

From Coq Require Import QArith List Sint63.
From Capcover Require Import Claim Mathematics.ExactDesign.
From Capcover Require Import FixedPoint.Big FixedPoint.Product Checker.Widths Checker.Proposal.
From Capcover Require Import Existence.Room Existence.Equations Existence.Columns.
Import ListNotations.

(** * The right inverse *)

(** Clears the entries that belong to intervals of width zero. *)
Definition clear_fixed (fixed : list bool) (row : list int) : list int :=
  map (fun '(is_fixed, a) => if is_fixed : bool then 0%sint63 else a) (combine fixed row).

(** The columns of S^T (J S^T)^-1, where J has the rows [gradients], and S is J without the entries
    for fixed angles. The divisions only keep the words from wrapping round. *)
Definition approx_right_inverse (boxes : list rectangle) (gradients : list packed) :=
  let fixed := map (fun bounds => Qeq_bool (fst bounds) (snd bounds)) (intervals boxes) in
  let free := map (fun gradient => shrink (clear_fixed fixed (unpack gradient))) gradients in
  let gram := product (map unpack gradients) (map pack free) in
  let narrowed := map (fun row => pack (map (fun a => a / 0x100000000)%sint63 row)) gram in
  let transposed := fold_right (prepend (fun a => a)) (map (fun _ => []) fixed) free in
  map (fun column => shrink (map (fun a => a / 0x10000)%sint63 column))
      (product (approx_hint narrowed) (map pack transposed)).

(** * The start *)

Section Refinement.

(** [column i] is column [i] of a right inverse, and [diagonals] has its product with gradient [i].
    Columns are asked for one at a time, so that a program need not keep them all. *)
Variables (t : nat) (boxes : list rectangle) (column : nat -> list int) (diagonals : list big).

(** Whether the checker will find room for its correction, with a factor 2 to spare. *)
Definition close_enough (start : list (Q * Q)) (residuals : list big) : bool :=
  let step := (two * entry_unit * ball_radius t residuals)%big in
  let radii := radii_of boxes start in
  forallb (fun '(i, diagonal) => stays_inside step diagonal (column i) radii)
          (combine (seq 0 (length diagonals)) diagonals).

Fixpoint add_multiple (factor : big) (u : list int) (sum : list big) : list big :=
  match u, sum with
  | a :: u', b :: sum' => (b + factor * big_of_word a)%big :: add_multiple factor u' sum'
  | _, _ => sum
  end.

(** Subtracts [step] / 2^192 from an angle. An angle that does not move stays exactly as it is. *)
Definition shift (a : Q) (step : big) : Q :=
  if (zero <? big_abs step)%big then big_to_Z (round_down a - step / two_to 64) # 2 ^ 128 else a.

(** One step of Newton's method. *)
Definition improve (start : list (Q * Q)) (residuals : list big) : list (Q * Q) :=
  let scale := (entry_unit * two_to 64)%big in
  let factors :=
    map (fun '(r, diagonal) => scale * r / diagonal)%big (combine residuals diagonals) in
  let steps := fold_left (fun sum '(i, factor) => add_multiple factor (column i) sum)
                 (combine (seq 0 (length factors)) factors) (map (fun _ => zero) (angles start)) in
  let moved := map (fun '(a, step) => shift a step) (combine (angles start) steps) in
  combine (firstn (length start) moved) (skipn (length start) moved).

Fixpoint refine (steps : nat) (start : list (Q * Q)) : list (Q * Q) :=
  match steps with
  | O => start
  | S fewer =>
      let residuals := residuals_of t start in
      if close_enough start residuals then start else refine fewer (improve start residuals)
  end.

End Refinement.

(** A step gains about as many bits as the right inverse has correct. Few are needed, and the
    limit only ends a hopeless search. *)
Definition most_steps : nat := 10.

(** Newton's method from the centres, with one right inverse for all steps. *)
Definition approx_start (t : nat) (boxes : list rectangle) (gradients : list packed)
    (column : nat -> list int) : list (Q * Q) :=
  let diagonals := map (fun '(i, gradient) => big_of_word (dot (pack (column i)) gradient))
                       (combine (seq 0 (length gradients)) gradients) in
  refine t boxes column diagonals most_steps (map centre boxes).

(** A hint for the existence checker. *)
Definition approx_existence_hint (t : nat) (boxes : list rectangle) :=
  let gradients := gradients_of t (map centre boxes) in
  let columns := approx_right_inverse boxes gradients in
  (approx_start t boxes gradients (fun i => nth i columns []), columns).
