(** The check of an approximate right inverse of the Jacobian, column by column.

    Column i has an integer for each unknown, in one or more layers. It should be a positive
    multiple of column i of a right inverse of the matrix whose rows are the [gradients].
    It fails with
    - [Malformed_hint] if a layer has the wrong length, or its 1-norm times [entry_base] reaches
      2^62;
    - [Not_an_inverse] unless its product with gradient i, the [diagonal], is more than twice this:
      the sizes of its products with the other gradients, and its 1-norm times the [slack];
    - [Too_narrow] if the residuals are too large for the radius. *)

From Coq Require Import Reals PeanoNat Lra Lia List Bool Sint63.
From Capcover Require Import Claim Mathematics.Zeros.
From Capcover Require Import FixedPoint.Big FixedPoint.Product Checker.Outcome.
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
  reach : big;     (** over [room], the ball's radius times the scale, over the box's radius *)
  room : big
}.

Definition column : Type := list (list int).

Definition largest_size (l : list big) : big :=
  fold_left (fun m a => let size := big_abs a in if (m <? size)%big then size else m) l zero.

(** Checks column [i], given with its [image] under the Jacobian. [excess] / [diagonal] is this
    column's bound on the Lipschitz constant. It is reported times 2^20, for information only. *)
Definition check_column (s : linear_system) (i : nat) (column_and_image : column * list big) :
  outcome :=
  let (layers, image) := column_and_image in
  let entries := joined (inverse_base s) layers in
  let diagonal := nth i image zero in
  let excess := (sum_of big_abs image - diagonal + sum_of big_abs entries * slack s)%big in
  if negb (forallb (fun layer => (length layer =? unknown_count s)%nat
                                 && cannot_wrap layer (gradient_base s))
                   layers)
  then Failed Malformed_hint
  else if negb (two * excess <? diagonal)%big then Failed Not_an_inverse
  else if (diagonal * room s <? reach s * largest_size entries)%big then Failed Too_narrow
  else Reached (big_to_Z (two_to 20 * excess / diagonal)).

(** Checks some columns, of which the first has the number [first]. *)
Definition check_columns (s : linear_system) (first : nat) (columns : list column) : block :=
  block_of (check_column s) first
           (combine columns
                    (long_product (inverse_base s) (gradient_base s) columns (gradients s))).

(** Proposes the columns, by elimination within Coq. It needs as many unknowns as equations, and one
    layer with [entry_base] = 2^29, which the largest entry should nearly reach. *)
Definition approx_columns (s : linear_system) : list column :=
  map (fun layer => [layer]) (approx_hint (map (hd (Last [])) (gradients s))).

(** * Soundness *)

(** [largest_size] bounds every entry. *)
Lemma largest_size_bounds l q : Rabs (val (nth q l zero)) <= val (largest_size l).
Proof.
  enough (both : 0 <= val (largest_size l) /\
                 forall a, In a l -> Rabs (val a) <= val (largest_size l)).
  { destruct (nth_in_or_default q l zero) as [| ->]; [|rewrite val_zero, Rabs_R0]; now apply both. }
  unfold largest_size. induction l as [|b l [sign bounds]] using rev_ind.
  - cbn. rewrite val_zero. split; [lra|easy].
  - rewrite fold_left_app. cbn [fold_left]. set (m := fold_left _ l zero) in *.
    pose proof (val_ltb m (big_abs b)) as order. rewrite val_abs in order.
    destruct (m <? _)%big; rewrite ?val_abs;
      [assert (val m < Rabs (val b)) by tauto
      |assert (~ val m < Rabs (val b)) by now rewrite <- order];
      (split; [lra|]); intros a [?%bounds|[<-|[]]]%in_app_or; lra.
Qed.

Section Soundness.

Variables (s : linear_system) (rows : list (list big)) (more : nat) (scale rho r : R).
Hypothesis base_range : 0 < val (gradient_base s) < 2 ^ 62.
Hypothesis in_layers : map (layers_of (gradient_base s) more) rows = map Some (gradients s).
Hypothesis scale_positive : 0 < scale.
Hypothesis slack_nonneg : 0 <= val (slack s).
Hypothesis room_positive : 0 < val (room s).
Hypothesis r_positive : 0 < r.
Hypothesis rho_positive : 0 < rho.
Hypothesis reaches : scale * rho * val (room s) <= val (reach s) * r.

Let passes (i : nat) (_ : Z) : Prop :=
  (i < length rows)%nat ->
  exists column, good_column (length rows) (unknown_count s) (fun _ => r)
                   (fun q k => val (nth q (nth k rows []) zero) / scale)
                       (val (slack s) / scale) rho i column.

Let image_of (layers : column) : list big :=
  map (long_dot (inverse_base s) (gradient_base s) (map pack layers)) (gradients s).

(** There is a gradient for each row. *)
Lemma gradients_length : length (gradients s) = length rows.
Proof. now rewrite <- (map_length Some), <- in_layers, map_length. Qed.

(** A column that passes the check is a multiple of a good one. *)
Lemma check_column_is_sound i layers x :
  check_column s i (layers, image_of layers) = Reached x -> passes i x.
Proof.
  unfold check_column. destruct (forallb _ _) eqn:shaped; [|discriminate].
  destruct (two * _ <? _)%big eqn:dominant; [apply val_ltb in dominant|discriminate].
  destruct (_ * room s <? _)%big eqn:narrow; [discriminate|]. intros _ inside.
  apply not_true_iff_false in narrow. rewrite val_ltb, !val_mul in narrow.
  assert (safe : forall layer, In layer layers ->
                 length layer = unknown_count s /\ cannot_wrap layer (gradient_base s) = true).
  { rewrite forallb_forall in shaped. now intros layer [?%Nat.eqb_eq ?]%shaped%andb_prop. }
  set (a := fun q => in_base (val (inverse_base s)) (fun u => item u q) layers).
  set (entries := joined _ layers) in *.
  assert (joins : (forall q, val (nth q entries zero) = a q) /\
                  val (sum_of big_abs entries) = total (unknown_count s) (fun q => Rabs (a q))).
  { rewrite (val_sum_of zero). destruct layers as [|first rest].
    - split; [intros []; apply val_zero|]. symmetry. apply total_zero. intros. apply Rabs_R0.
    - destruct (joined_correct (inverse_base s) (unknown_count s) (first :: rest)) as [long same];
        [apply safe|easy|]. split; [exact same|]. unfold entries. rewrite long.
      apply total_ext. intros q _. now rewrite val_abs, same. }
  destruct joins as [entry_is norm_is].
  apply (good_column_from_multiple _ _ _ _ _ _ scale i a
           (fun k => val (nth k (image_of layers) zero)));
    trivial; [now apply Rle_mult_inv_pos|..].
  - intros k ?. unfold image_of. rewrite (nth_of_map []) by now rewrite gradients_length.
    rewrite (long_dot_is_exact _ _ (unknown_count s) more _ (nth k rows [])); trivial.
    + rewrite <- total_scale. apply total_ext. intros q _. fold (a q). field. lra.
    + rewrite <- (nth_of_map [] _ rows k None), in_layers by trivial.
      apply nth_of_map. now rewrite gradients_length.
  - autorewrite with val in dominant. rewrite norm_is, (val_sum_of zero) in dominant.
    unfold image_of at 1 in dominant. rewrite map_length, gradients_length in dominant.
    rewrite (total_ext _ _ _ (fun k _ => val_abs _)) in dominant.
    now replace (scale * _) with (val (slack s)) by (field; lra).
  - intros q _. pose proof (largest_size_bounds entries q) as largest. rewrite entry_is in largest.
    apply (Rmult_le_reg_r (val (room s))); trivial.
    apply Rle_trans with (val (reach s) * r * val (largest_size entries)); [|nra].
    replace (_ * val (room s)) with (scale * rho * val (room s) * Rabs (a q)) by ring.
    apply Rmult_le_compat; auto using Rabs_pos, Rlt_le, Rmult_lt_0_compat.
Qed.

(** So a block of columns is sound, whatever the columns are. *)
Theorem check_columns_is_sound first columns : sound_block passes (check_columns s first columns).
Proof.
  apply block_of_is_sound. rewrite long_product_by_rows.
  induction columns as [|column columns IH]; intros i pair bound listed; [contradiction|].
  destruct listed as [<-|later]; [apply check_column_is_sound|now apply IH].
Qed.

End Soundness.
