(** Exact products of matrices whose entries may need several words.

    A row is a list of layers, each a list of words: the lowest digits of all its entries, then
    the next digits, and so on. With one layer this is the product of FixedPoint/Product.v. *)

From Coq Require Import Reals Lra Lia List Sint63 Setoid.
From Capcover Require Import Claim Mathematics.Sums.
From Capcover Require Import FixedPoint.Big FixedPoint.Product Tables.Related.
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
  | O => if forallb (fun a => big_abs a <? base)%big row
         then Some [pack (map big_to_word row)] else None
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
Definition long_product (base base' : big) (rows : list (list (list int)))
    (columns : list (list packed)) :=
  let packed_rows := map (map pack) rows in
  fold_right (fun column => prepend (fun row => long_dot base base' row column) packed_rows)
             (map (fun _ => []) rows) columns.

(** * Their meaning *)

(** The real number with the digits [f a], the lowest first. *)
Fixpoint in_base {A} (base : R) (f : A -> R) (l : list A) : R :=
  match l with [] => 0 | a :: rest => f a + base * in_base base f rest end.

(** [from_digits] computes it. *)
Lemma val_from_digits {A} base (f : A -> big) g l :
  (forall a, In a l -> val (f a) = g a) -> val (from_digits base f l) = in_base (val base) g l.
Proof.
  induction l as [|a [|b l] IH]; intros digits; [apply val_zero| |].
  - cbn. rewrite digits by now left. ring.
  - change (from_digits base f (a :: b :: l)) with (f a + base * from_digits base f (b :: l))%big.
    rewrite val_add, val_mul, IH, digits; auto with datatypes.
Qed.

(** It is linear in the digits. *)
Lemma in_base_total {A} base n c (f : A -> nat -> R) l :
  in_base base (fun a => total n (fun q => c q * f a q)) l =
  total n (fun q => c q * in_base base (fun a => f a q) l).
Proof.
  induction l as [|a l IH]; cbn [in_base]; [symmetry; apply total_zero; intros; ring|].
  rewrite IH, <- total_scale, <- total_plus. apply total_ext. intros. ring.
Qed.

(** What holds of each entry of a row and its image holds at each position, if it does for 0. *)
Lemma at_position {B} (P : big -> B -> Prop) f row q default :
  P zero default -> (forall a, In a row -> P a (f a)) ->
  P (nth q row zero) (nth q (map f row) default).
Proof. intros beyond. revert q. induction row; intros [|q]; cbn; auto. Qed.

(** The layers of a row are its digits, and none is larger than the base. *)
Lemma layers_of_sound base more row layers q :
  0 < val base < 2 ^ 62 -> layers_of base more row = Some layers ->
  in_base (val base) (fun v => item (unpack v) q) layers = val (nth q row zero) /\
  forall v, In v layers -> Rabs (item (unpack v) q) <= val base.
Proof.
  intros range. revert row layers. induction more as [|more IH]; intros row layers; cbn [layers_of].
  - destruct (forallb _ _) eqn:small; [intros [= <-]|discriminate]. rewrite forallb_forall in small.
    destruct (at_position (fun a w => word w = val a /\ Rabs (word w) <= val base)
                          big_to_word row q 0%sint63) as [same bounded].
    + change (word 0) with 0. rewrite val_zero, Rabs_R0. lra.
    + intros a fits%small%val_ltb. rewrite val_abs in fits. rewrite word_of_big; lra.
    + split; [cbn [in_base]|intros v [<-|[]]]; rewrite unpack_pack; unfold item; lra.
  - destruct (layers_of _ _ _) as [higher|] eqn:found; [intros [= <-]|discriminate].
    destruct (IH _ _ found) as [upper bounded]. set (low := fun a => big_to_word _).
    assert (digit : item (map low row) q
                    + val base * val (nth q (map (fun a => a / base)%big row) zero)
                    = val (nth q row zero) /\ Rabs (item (map low row) q) <= val base).
    { clear - range. unfold item. revert q.
      induction row as [|a row IH]; intros [|q]; cbn [map nth]; auto.
      1, 2: change (word 0) with 0; rewrite val_zero, Rabs_R0; lra.
      pose proof (val_div a base (proj1 range)).
      assert (val a = val a / val base * val base) by (field; lra).
      assert (small : Rabs (val (a - a / base * base)) <= val base)
        by (autorewrite with val; apply Rabs_le; nra).
      unfold low. rewrite word_of_big by lra. split; trivial. autorewrite with val. ring. }
    split; [cbn [in_base]|intros v [<-|?]; auto]; rewrite unpack_pack, ?upper; apply digit.
Qed.

(** Joining layers of one length gives the numbers with those digits. *)
Lemma joined_correct base n layers :
  (forall layer, In layer layers -> length layer = n) -> layers <> [] ->
  length (joined base layers) = n /\
  forall q, val (nth q (joined base layers) zero) = in_base (val base) (fun u => item u q) layers.
Proof.
  induction layers as [|first [|second rest] IH]; intros lengths nonempty; [easy| |].
  - split; [cbn; rewrite map_length; auto with datatypes|]. intros q. cbn. rewrite val_item. ring.
  - destruct IH as [long higher]; [auto with datatypes|easy|].
    set (upper := second :: rest) in *. cbn [in_base]. setoid_rewrite <- higher.
    change (joined base (first :: upper))
      with (zip_with (fun a b => big_of_word a + base * b)%big first (joined base upper)).
    rewrite <- (lengths first (in_eq _ _)) in *. revert long. generalize (joined base upper). clear.
    induction first as [|a first IH]; intros [|b l] [=]; cbn [zip_with length].
    + split; trivial. intros q. rewrite item_nil. destruct q; cbn [nth]; rewrite val_zero; ring.
    + destruct (IH l) as [-> later]; trivial. split; trivial. intros [|q]; [|apply later].
      cbn [nth]. now autorewrite with val.
Qed.

(** The order of the loops does not matter. *)
Lemma long_product_by_rows base base' rows columns :
  long_product base base' rows columns =
  map (fun row => map (long_dot base base' (map pack row)) columns) rows.
Proof.
  unfold long_product. induction columns as [|column columns IH]; [reflexivity|].
  cbn [fold_right]. rewrite IH. clear IH.
  induction rows as [|row rows IH]; [reflexivity|]. cbn [map prepend]. now rewrite IH.
Qed.

(** A scalar product of layers is exact if none of them can wrap. *)
Theorem long_dot_is_exact base base' n more layers row packed_row :
  0 < val base' < 2 ^ 62 -> layers_of base' more row = Some packed_row ->
  (forall layer, In layer layers -> length layer = n /\ cannot_wrap layer base' = true) ->
  val (long_dot base base' (map pack layers) packed_row) =
  total n (fun q => val (nth q row zero) * in_base (val base) (fun u => item u q) layers).
Proof.
  intros range found safe. pose proof (fun q => layers_of_sound _ _ _ _ q range found) as digits.
  rewrite <- in_base_total. unfold long_dot.
  rewrite (val_from_digits _ _
             (fun u => total n (fun q => val (nth q row zero) * item (unpack u) q))).
  { clear. induction layers as [|u layers IH]; cbn [map in_base]; now rewrite ?IH, ?unpack_pack. }
  intros ? (u & <- & [<- small%val_ltb]%safe)%in_map_iff.
  unfold word_limit in small. rewrite val_mul, val_row_norm, val_two_to in small.
  rewrite (val_from_digits _ _ (fun v => total (length u) (fun q => item u q * item (unpack v) q))).
  - rewrite in_base_total, unpack_pack. apply total_ext. intros q _. rewrite (proj1 (digits q)).
    ring.
  - intros v ?. rewrite val_of_word. apply word_dot with (val base'); trivial. intros q _.
    now apply digits.
Qed.
