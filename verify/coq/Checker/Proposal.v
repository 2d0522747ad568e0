(** An approximate inverse by Gauss-Jordan elimination, so that a small proof needs no long hint.

    Nothing here is proved, and nothing needs to be. If the matrix is singular or a word wraps
    round, the result is a bad hint, which the checker refuses. *)

From Coq Require Import List Sint63.
From Capcover Require Import FixedPoint.Product.
Import ListNotations.
Local Open Scope sint63_scope.

(** * Numbers with 44 bits after the point

    A factor is cut to its 30 leading bits, so that a product fits into a word. *)

Definition approx_one : int := 0x100000000000.

Definition magnitude (a : int) : int := if a <? 0 then 0 - a else a.

Definition largest (l : list int) : int :=
  fold_left (fun m a => if m <? magnitude a then magnitude a else m) l 0.

(** The least power of two that brings [a] below 2^30. *)
Definition coarseness (a : int) : int :=
  (fix search (fuel : nat) (d : int) : int :=
     match fuel with
     | O => d
     | S less => if a / d <? 0x40000000 then d else search less (2 * d)
     end) 33%nat 1.

(** [a * n / d], where [n] and [d] are powers of two. *)
Definition rescale (n d a : int) : int := if n <? d then a / (d / n) else a * (n / d).

(** Divides a list by [pivot]. The reciprocal is 2^60 over the pivot's leading bits. *)
Definition divide_by (pivot : int) (l : list int) : list int :=
  let pivot_step := coarseness (magnitude pivot) in
  let reciprocal := 0x1000000000000000 / (pivot / pivot_step) in
  let step := coarseness (largest l) in
  map (fun a => rescale step (pivot_step * 0x10000) (a / step * reciprocal)) l.

(** * Operations on rows *)

Fixpoint element (u : packed) (k : nat) : int :=
  match u, k with
  | Cell _ _ _ _ _ _ _ _ rest, S (S (S (S (S (S (S (S later))))))) => element rest later
  | Cell a0 a1 a2 a3 a4 a5 a6 a7 _, _ => nth k [a0; a1; a2; a3; a4; a5; a6; a7] 0
  | Last rest, _ => nth k rest 0
  end.

Definition replace (k : nat) (a : int) (l : list int) : list int :=
  firstn k l ++ a :: skipn (S k) l.

(** [u - f * v / d] *)
Fixpoint subtract (f d : int) (u v : packed) : packed :=
  match u, v with
  | Cell a0 a1 a2 a3 a4 a5 a6 a7 u', Cell b0 b1 b2 b3 b4 b5 b6 b7 v' =>
      Cell (a0 - f * b0 / d) (a1 - f * b1 / d) (a2 - f * b2 / d) (a3 - f * b3 / d)
           (a4 - f * b4 / d) (a5 - f * b5 / d) (a6 - f * b6 / d) (a7 - f * b7 / d)
           (subtract f d u' v')
  | _, _ => Last (map (fun '(a, b) => a - f * b / d) (combine (unpack u) (unpack v)))
  end.

(** * Elimination *)

(** A row, and the place that it had at the start. *)
Definition numbered : Type := nat * packed.

(** Finds the row with the largest element [k], and returns it and the others. *)
Fixpoint find_pivot (k : nat) (best : numbered) (passed rows : list numbered) :=
  match rows with
  | [] => (best, passed)
  | row :: rest =>
      if magnitude (element (snd best) k) <? magnitude (element (snd row) k)
      then find_pivot k row (best :: passed) rest
      else find_pivot k best (row :: passed) rest
  end.

(** Clears column [k], and keeps a column of the inverse in its place. That happens by itself if
    element [k] of the row that is subtracted is 1 + 1 / pivot. *)
Definition eliminate (k : nat) (pivot_row : packed) : packed * (numbered -> numbered) :=
  let divided := divide_by (element pivot_row k) (replace k approx_one (unpack pivot_row)) in
  let subtracted := replace k (approx_one + nth k divided 0) divided in
  let step := coarseness (largest subtracted) in
  let v := pack (map (fun a => a / step) subtracted) in
  (pack divided,
   fun '(place, u) =>
     let f := element u k in
     let f_step := coarseness (magnitude f) in
     (place, subtract (f / f_step) (approx_one / step / f_step) u v)).

(** Works through the columns [ks]. The rows that have been pivots are [used], the last first. *)
Fixpoint sweep (ks : list nat) (used unused : list numbered) : list numbered :=
  match ks, unused with
  | k :: later, first :: rest =>
      let '((place, pivot_row), others) := find_pivot k first [] rest in
      let (divided, clear) := eliminate k pivot_row in
      sweep later ((place, divided) :: map clear used) (map clear others)
  | _, _ => rev' used
  end.

Definition transpose (rows : list (list int)) : list (list int) :=
  fold_right (prepend (fun a => a)) (map (fun _ => []) rows) rows.

(** For n columns of length n, with entries up to 2^29, n rows such that row i times column j is
    about 2^72 if i = j and about 0 otherwise. Their entries must stay below 2^52 or so. *)
Definition approx_inverse (columns : list packed) : list (list int) :=
  let places := seq 0 (length columns) in
  let widened := map (fun u => pack (map (fun a => a * 0x10000) (unpack u))) columns in
  let swept := sweep places [] (combine places widened) in
  let rows := combine (map fst swept) (transpose (map (fun row => unpack (snd row)) swept)) in
  flat_map (fun i => map snd (filter (fun row => Nat.eqb (fst row) i) rows)) places.

(** Scales a row down to a 1-norm of about 2^32 at most. The norm is taken in units of 2^16, so that
    it does not wrap even for the huge rows that a singular matrix gives. *)
Definition shrink (row : list int) : list int :=
  let norm := fold_left (fun sum a => sum + magnitude (a / 0x10000)) row 0 in
  let d := norm / 0x10000 + 1 in
  map (fun a => a / d) row.

(** A hint for the checker. *)
Definition approx_hint (columns : list packed) : list (list int) :=
  map shrink (approx_inverse columns).
