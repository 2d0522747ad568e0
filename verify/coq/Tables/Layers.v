(** Exact products of matrices whose entries may need several words.

    A row is a list of layers, each a list of words: the lowest digits of all its entries, then
    the next digits, and so on. With one layer this is the product of FixedPoint/Product.v. *)

From Coq Require Import Reals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums FixedPoint.Big FixedPoint.Product Tables.Related.
Import ListNotations.
Local Open Scope R_scope.

(** The number with the digits [f a], the lowest first. *)
Fixpoint from_digits {A} (base : big) (f : A -> big) (l : list A) : big :=
  match l with
  | [] => zero
  | [a] => f a
  | a :: rest => (f a + base * from_digits base f rest)%big
  end.

(** A row in 1 + [more] layers of words that are at most [base] in size, if it fits. *)
Fixpoint layers_of (base : big) (more : nat) (row : list big) : option (list packed) :=
  match more with
  | O => if forallb (fun a => big_abs a <? base)%big row then Some [pack (map big_to_word row)] else None
  | S fewer =>
      option_map (cons (pack (map (fun a => big_to_word (a - a / base * base)) row)))
                 (layers_of base fewer (map (fun a => a / base)%big row))
  end.

(** The entries of a row whose layers have one length. *)
Fixpoint joined (base : big) (layers : list (list int)) : list big :=
  match layers with
  | [] => []
  | [only] => map big_of_word only
  | first :: rest => zip_with (fun a b => big_of_word a + base * b)%big first (joined base rest)
  end.

Definition long_dot (base base' : big) (u v : list packed) : big :=
  from_digits base (fun a => from_digits base' (fun b => big_of_word (dot a b)) v) u.

(** For each row, its scalar products with all the columns, with the loops of [product]. *)
Definition long_product (base base' : big) (rows : list (list (list int))) (columns : list (list packed)) :=
  let packed_rows := map (map pack) rows in
  fold_right (fun column => prepend (fun row => long_dot base base' row column) packed_rows)
             (map (fun _ => []) rows) columns.
