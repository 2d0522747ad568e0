(** The check of an approximate right inverse of the Jacobian, column by column.

    Column i has an integer for each unknown, in one or more layers. It should be a positive
    multiple of column i of a right inverse of the matrix whose rows are the [gradients]. It fails with
    - [Malformed_hint] if a layer has the wrong length, or its 1-norm times [entry_base] reaches 2^62;
    - [Not_an_inverse] unless its product with gradient i, the [diagonal], is more than twice this:
      the sizes of its products with the other gradients, and its 1-norm times the [slack];
    - [Too_narrow] if the residuals are too large for the radius. *)

From Coq Require Import Reals Lra Lia List Bool Sint63.
From Capcover Require Import Claim Mathematics.Zeros FixedPoint.Big FixedPoint.Product Checker.Outcome.
From Capcover Require Import Checker.Proposal Tables.Related Tables.Layers.
Import ListNotations.
Local Open Scope R_scope.

(** All that the check of a column needs to know. *)
Record linear_system := {
  unknown_count : nat;
  gradients : list (list packed);  (** the rows of the Jacobian, times its scale *)
  gradient_base : big;
  inverse_base : big;
  slack : big;     (** bounds the errors in a column of that matrix, all over the box *)
  reach : big;     (** over [room], this is the ball's radius times the scale, over the box's radius *)
  room : big
}.

Definition column : Type := list (list int).

Definition largest_size (l : list big) : big :=
  fold_left (fun m a => let size := big_abs a in if (m <? size)%big then size else m) l zero.

(** Checks column [i], given with its [image] under the Jacobian. [excess] / [diagonal] is this
    column's bound on the Lipschitz constant. It is reported times 2^20, for information only. *)
Definition check_column (s : linear_system) (i : nat) (column_and_image : column * list big) : outcome :=
  let (layers, image) := column_and_image in
  let entries := joined (inverse_base s) layers in
  let diagonal := nth i image zero in
  let excess := (sum_of big_abs image - diagonal + sum_of big_abs entries * slack s)%big in
  if negb (forallb (fun layer => (length layer =? unknown_count s)%nat && cannot_wrap layer (gradient_base s))
                   layers)
  then Failed Malformed_hint
  else if negb (two * excess <? diagonal)%big then Failed Not_an_inverse
  else if (diagonal * room s <? reach s * largest_size entries)%big then Failed Too_narrow
  else Reached (big_to_Z (two_to 20 * excess / diagonal)).

(** Checks some columns, of which the first has the number [first]. *)
Definition check_columns (s : linear_system) (first : nat) (columns : list column) : block :=
  block_of (check_column s) first
           (combine columns (long_product (inverse_base s) (gradient_base s) columns (gradients s))).

(** Proposes the columns, by elimination within Coq. It needs as many unknowns as equations, and one
    layer with [entry_base] = 2^29, which the largest entry should nearly reach. *)
Definition approx_columns (s : linear_system) : list column :=
  map (fun layer => [layer]) (approx_hint (map (hd (Last [])) (gradients s))).
