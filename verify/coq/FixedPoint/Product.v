(** Exact products of matrices of signed 63-bit words. Nearly all the time is spent here.

    A row may be multiplied by a column if the row's 1-norm times the column's largest entry is
    below 2^62. Then no product and no partial sum wraps round. *)

From Coq Require Import Reals Lra Lia List Sint63.
From Capcover Require Import Claim Mathematics.Sums FixedPoint.Big.
Import ListNotations.
Local Open Scope R_scope.

(** * Words that do not wrap *)

(** A sum that fits is exact. *)
Lemma word_add a b : Rabs (word a + word b) < 2 ^ 62 -> word (a + b)%sint63 = word a + word b.
Proof.
  unfold word. rewrite <- plus_IZR. intros small%fits_in_word. now rewrite Sint63.to_Z_add.
Qed.

(** A product that fits is exact. *)
Lemma word_mul a b : Rabs (word a * word b) < 2 ^ 62 -> word (a * b)%sint63 = word a * word b.
Proof.
  unfold word. rewrite <- mult_IZR. intros small%fits_in_word. now rewrite Sint63.to_Z_mul.
Qed.

(** A quotient by a positive word errs by at most 1. *)
Lemma word_div a d : 0 < word d -> Rabs (word (a / d)%sint63 - word a / word d) <= 1.
Proof.
  unfold word. intros positive. pose proof (lt_IZR _ _ positive) as positive_Z.
  rewrite Sint63.div_spec by lia.
  generalize dependent (to_Z d). generalize (to_Z a). intros x y positive positive_Z.
  assert (close : (- y <= Z.quot x y * y - x <= y)%Z).
  { pose proof (Z.quot_rem' x y). pose proof (Z.rem_bound_abs x y). lia. }
  destruct close as [low%IZR_le high%IZR_le].
  rewrite ?opp_IZR, minus_IZR, mult_IZR in *.
  assert (IZR x = IZR x / IZR y * IZR y) by (field; lra).
  apply Rabs_le. nra.
Qed.

(** The value at position [j] of a list of words, or 0 beyond its end. *)
Definition item (l : list int) (j : nat) : R := word (nth j l 0%sint63).

(** The empty list has only zeros. *)
Lemma item_nil j : item [] j = 0.
Proof. now destruct j. Qed.

(** Conversion to big integers keeps the items. *)
Lemma val_item l j : val (nth j (map big_of_word l) zero) = item l j.
Proof.
  revert j. induction l as [| a l IH]; intros [| j]; cbn [map nth];
    [apply val_zero .. | apply val_of_word | apply IH].
Qed.

(** * Packed lists *)

(** With eight words to a cell, a list takes less than half the memory, and is read several times
    as fast. *)
Inductive packed :=
| Last (rest : list int)
| Cell (a0 a1 a2 a3 a4 a5 a6 a7 : int) (rest : packed).

Fixpoint pack (l : list int) : packed :=
  match l with
  | a0 :: a1 :: a2 :: a3 :: a4 :: a5 :: a6 :: a7 :: rest => Cell a0 a1 a2 a3 a4 a5 a6 a7 (pack rest)
  | _ => Last l
  end.

Fixpoint unpack (u : packed) : list int :=
  match u with
  | Last rest => rest
  | Cell a0 a1 a2 a3 a4 a5 a6 a7 rest => a0 :: a1 :: a2 :: a3 :: a4 :: a5 :: a6 :: a7 :: unpack rest
  end.

(** Packing loses nothing. *)
Lemma unpack_pack l : unpack (pack l) = l.
Proof.
  revert l. fix IH 1. intros l.
  do 8 (destruct l as [| ? l]; [reflexivity |]).
  cbn [pack unpack]. now rewrite IH.
Qed.

(** * Scalar products *)

Fixpoint list_dot_onto (sum : int) (u v : list int) : int :=
  match u, v with
  | a :: u', b :: v' => list_dot_onto (sum + a * b)%sint63 u' v'
  | _, _ => sum
  end.

Fixpoint dot_onto (sum : int) (u v : packed) : int :=
  match u, v with
  | Cell a0 a1 a2 a3 a4 a5 a6 a7 u', Cell b0 b1 b2 b3 b4 b5 b6 b7 v' =>
      dot_onto (sum + a0 * b0 + a1 * b1 + a2 * b2 + a3 * b3
                    + a4 * b4 + a5 * b5 + a6 * b6 + a7 * b7)%sint63 u' v'
  | Last l, _ => list_dot_onto sum l (unpack v)
  | _, Last l => list_dot_onto sum (unpack u) l
  end.

(** The scalar product. The shorter list counts as filled up with zeros. *)
Definition dot : packed -> packed -> int := dot_onto 0%sint63.

(** Packing changes neither the operations nor their order. *)
Lemma dot_onto_unpack sum u v : dot_onto sum u v = list_dot_onto sum (unpack u) (unpack v).
Proof.
  revert sum v. induction u as [l | ? ? ? ? ? ? ? ? u IH]; intros sum v.
  - reflexivity.
  - destruct v; [reflexivity | apply IH].
Qed.

(** If the sizes of all the terms add up to less than 2^62, then no operation wraps. *)
Lemma word_list_dot_onto n sum u v : (length u <= n)%nat ->
  Rabs (word sum) + total n (fun j => Rabs (item u j * item v j)) < 2 ^ 62 ->
  word (list_dot_onto sum u v) = word sum + total n (fun j => item u j * item v j).
Proof.
  revert n sum v. induction u as [| a u IH]; intros n sum v short small.
  { rewrite total_zero; [cbn; ring |]. intros j _. rewrite item_nil. ring. }
  destruct v as [| b v]; cbn [list_dot_onto].
  { rewrite total_zero; [ring |]. intros j _. rewrite item_nil. ring. }
  destruct n as [| n]; cbn [length] in short; [lia |].
  rewrite total_shift in *. unfold item in *. cbn [nth] in *.
  pose proof (total_nonneg n (fun j => Rabs (item u j * item v j)) (fun j _ => Rabs_pos _)) as rest.
  pose proof (Rabs_triang (word sum) (word a * word b)) as triangle.
  pose proof (Rabs_pos (word sum)) as nonnegative. unfold item in rest.
  assert (multiplied : word (a * b)%sint63 = word a * word b) by (apply word_mul; lra).
  assert (added : word (sum + a * b)%sint63 = word sum + word a * word b).
  { rewrite <- multiplied in *. apply word_add. lra. }
  rewrite (IH n); rewrite ?added; [ring | lia | lra].
Qed.

(** The scalar product is exact if one list's 1-norm times the other's largest item fits. *)
Lemma word_dot n u v largest : (length u <= n)%nat ->
  (forall j, (j < n)%nat -> Rabs (item (unpack v) j) <= largest) ->
  total n (fun j => Rabs (item u j)) * largest < 2 ^ 62 ->
  word (dot (pack u) v) = total n (fun j => item u j * item (unpack v) j).
Proof.
  intros short bounded small. unfold dot.
  rewrite dot_onto_unpack, unpack_pack, (word_list_dot_onto n); [apply Rplus_0_l | exact short |].
  change (word 0) with 0. rewrite Rabs_R0, Rplus_0_l.
  apply Rle_lt_trans with (2 := small). rewrite <- total_scale_r. apply total_le.
  intros j inside. rewrite Rabs_mult. apply Rmult_le_compat_l; [apply Rabs_pos | now apply bounded].
Qed.

(** * Products of matrices *)

(** Puts [f a] in front of the list that stands at the place of [a]. *)
Fixpoint prepend {A B} (f : A -> B) (l : list A) (lists : list (list B)) : list (list B) :=
  match l, lists with
  | a :: l', first :: lists' => (f a :: first) :: prepend f l' lists'
  | _, _ => []
  end.

(** For each row, its scalar products with all the columns. The outer loop runs over the columns:
    a few dozen rows stay in the processor's cache while the large matrix passes by once. *)
Definition product (rows : list (list int)) (columns : list packed) : list (list int) :=
  let packed_rows := map pack rows in
  fold_right (fun column => prepend (fun row => dot row column) packed_rows)
             (map (fun _ => []) rows) columns.

Definition row_norm (row : list int) : big := sum_of (fun a => big_abs (big_of_word a)) row.

Definition word_limit : big := two_to 62.

(** Whether [row] may be multiplied by columns whose entries are at most [largest] in size. *)
Definition cannot_wrap (row : list int) (largest : big) : bool :=
  (row_norm row * largest <? word_limit)%big.

(** The [image] of one row: its scalar products with all the columns. *)
Definition image (columns : list packed) (row : list int) : list int :=
  map (dot (pack row)) columns.

(** The order of the loops does not matter. *)
Lemma product_by_rows rows columns : product rows columns = map (image columns) rows.
Proof.
  unfold product. induction columns as [| column columns IH]; [reflexivity |].
  cbn [fold_right]. rewrite IH. clear IH.
  induction rows as [| row rows IH]; [reflexivity |]. cbn [map prepend]. now rewrite IH.
Qed.

(** [row_norm] is the 1-norm. *)
Lemma val_row_norm row : val (row_norm row) = total (length row) (fun j => Rabs (item row j)).
Proof.
  unfold row_norm. rewrite (val_sum_of 0%sint63). apply total_ext.
  intros j _. now autorewrite with val.
Qed.

(** The image of a row that passes the test is exact. *)
Theorem image_is_exact columns row largest j :
  cannot_wrap row largest = true -> (j < length columns)%nat ->
  let column := unpack (nth j columns (Last [])) in
  (forall k, (k < length row)%nat -> Rabs (item column k) <= val largest) ->
  item (image columns row) j = total (length row) (fun k => item row k * item column k).
Proof.
  intros small%val_ltb inside column bounded.
  unfold word_limit in small. rewrite val_mul, val_row_norm, val_two_to in small.
  unfold image. unfold item at 1. rewrite (nth_of_map (Last [])) by exact inside.
  now apply word_dot with (val largest).
Qed.
