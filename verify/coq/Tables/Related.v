(** Operations on lists, and how they keep two lists related element by element. *)

From Coq Require Import Lia List Permutation.
From Capcover Require Import FixedPoint.Product.
Import ListNotations.

(** The elements at whose places the mask is true. *)
Fixpoint select {A} (mask : list bool) (l : list A) : list A :=
  match mask, l with
  | keep :: mask', a :: l' => if keep then a :: select mask' l' else select mask' l'
  | _, _ => []
  end.

Fixpoint zip_with {A B C} (f : A -> B -> C) (l : list A) (l' : list B) : list C :=
  match l, l' with a :: rest, b :: rest' => f a b :: zip_with f rest rest' | _, _ => [] end.

(** All the values, unless one is missing. *)
Fixpoint collect {A} (l : list (option A)) : option (list A) :=
  match l with
  | [] => Some []
  | Some a :: rest => option_map (cons a) (collect rest)
  | None :: _ => None
  end.

(** The rows of the matrix that has the column [column a] for each [a], one for each of [labels]. *)
Definition rows_of {A B C} (labels : list C) (column : A -> list B) (l : list A) : list (list B) :=
  fold_right (fun a => prepend (fun b => b) (column a)) (map (fun _ => []) labels) l.

(** [l] without the first element that is [wanted], if there is one. *)
Fixpoint without {A} (wanted : A -> bool) (l : list A) : option (list A) :=
  match l with
  | [] => None
  | a :: rest => if wanted a then Some rest else option_map (cons a) (without wanted rest)
  end.

(** Whether two lists have the [same] elements, in any order. *)
Fixpoint rearranges {A} (same : A -> A -> bool) (l l' : list A) : bool :=
  match l with
  | [] => if l' then true else false
  | a :: rest =>
      match without (same a) l' with Some others => rearranges same rest others | None => false end
  end.

(** Lists that pass this test are permutations of each other, as far as [f] can tell. *)
Lemma rearranges_sound {A B} (f : A -> B) same l l' :
  (forall a b, same a b = true -> f a = f b) ->
  rearranges same l l' = true -> Permutation (map f l) (map f l').
Proof.
  intros sound. revert l'. induction l as [|a l IH]; intros l'; cbn; [now destruct l'|].
  destruct (without _ l') as [others|] eqn:removed; [intros ->%IH|discriminate]. clear IH.
  revert others removed. induction l' as [|b l' IH]; intros others; cbn; [discriminate|].
  destruct (same a b) eqn:found; [intros [= <-]; now rewrite (sound a b)|].
  destruct (without _ l') as [rest|]; [intros [= <-]|discriminate].
  rewrite <- (IH rest eq_refl). apply perm_swap.
Qed.

(** Selecting adds no element. *)
Lemma select_incl {A} mask (l : list A) : incl (select mask l) l.
Proof.
  revert l. induction mask as [|[] mask IH]; intros [|a l]; cbn;
    auto using incl_nil_l, incl_tl, incl_cons, in_eq.
Qed.

Section Related.

Context {A B : Type}.
Implicit Types (related : A -> B -> Prop).

(** Related lists have one length. *)
Lemma related_length related l l' : Forall2 related l l' -> length l = length l'.
Proof. induction 1; cbn; auto. Qed.

(** Their elements at any position are related. *)
Lemma related_nth related l l' j a b :
  Forall2 related l l' -> j < length l' -> related (nth j l a) (nth j l' b).
Proof.
  intros each. revert j. induction each; intros [|j]; cbn; intros; auto with arith; lia.
Qed.

(** With related defaults, that holds beyond their ends too. *)
Lemma related_nth_default related l l' j a b :
  Forall2 related l l' -> related a b -> related (nth j l a) (nth j l' b).
Proof. intros each default. revert j. induction each; intros [|j]; cbn; auto. Qed.

(** Each element has a partner. *)
Lemma related_partner related l l' b :
  Forall2 related l l' -> In b l' -> exists a, In a l /\ related a b.
Proof.
  induction 1 as [|a ? ? ? ? _ IH]; [easy|].
  intros [<-|(other & ? & ?)%IH]; [exists a|exists other];
    cbn; auto.
Qed.

(** Maps take related lists to related lists. *)
Lemma related_map {C D} related (image : C -> D -> Prop) f g l l' :
  Forall2 related l l' -> (forall a b, In a l -> In b l' -> related a b -> image (f a) (g b)) ->
  Forall2 image (map f l) (map g l').
Proof. induction 1; cbn; intros; constructor; auto. Qed.

(** The same, if only the first list is mapped. *)
Lemma related_map_left {C} related (image : C -> B -> Prop) f l l' :
  Forall2 related l l' -> (forall a b, In a l -> In b l' -> related a b -> image (f a) b) ->
  Forall2 image (map f l) l'.
Proof. induction 1; cbn; intros; constructor; auto. Qed.

(** A relation to the images is one to the mapped list. *)
Lemma related_map_right {C} (related : A -> C -> Prop) (g : B -> C) l l' :
  Forall2 (fun a b => related a (g b)) l l' -> Forall2 related l (map g l').
Proof. induction 1; cbn; auto. Qed.

(** A relation may be weakened. *)
Lemma related_weaken related (weaker : A -> B -> Prop) l l' :
  Forall2 related l l' -> (forall a b, In a l -> In b l' -> related a b -> weaker a b) ->
  Forall2 weaker l l'.
Proof. induction 1; cbn; intros; constructor; auto. Qed.

(** Two maps of one list are related if their values are. *)
Lemma related_images {C} related f g (l : list C) :
  (forall c, In c l -> related (f c) (g c)) -> Forall2 related (map f l) (map g l).
Proof. induction l; cbn; intros; constructor; auto. Qed.

(** Related blocks make related lists. *)
Lemma related_flat_map {C D} related (image : C -> D -> Prop) f g l l' :
  Forall2 related l l' ->
  (forall a b, In a l -> In b l' -> related a b -> Forall2 image (f a) (g b)) ->
  Forall2 image (flat_map f l) (flat_map g l').
Proof. induction 1; cbn; intros; auto 7 using Forall2_app. Qed.

(** One mask selects related elements. *)
Lemma related_select related mask l l' :
  Forall2 related l l' -> Forall2 related (select mask l) (select mask l').
Proof.
  intros each. revert mask. induction each; intros [|[] mask]; cbn; auto.
Qed.

(** Each element may be combined with something that is computed from its partner. *)
Lemma related_zip {C D} related (image : D -> B -> Prop) (f : A -> C -> D) g l l' :
  Forall2 related l l' -> (forall a b, In b l' -> related a b -> image (f a (g b)) b) ->
  Forall2 image (zip_with f l (map g l')) l'.
Proof. induction 1; cbn; intros; constructor; auto. Qed.

End Related.

(** What [collect] returns was there. *)
Lemma collect_sound {A} (l : list (option A)) values :
  collect l = Some values -> l = map Some values.
Proof.
  revert values. induction l as [|[a|] l IH]; cbn; intros values; try discriminate.
  - now intros [= <-].
  - destruct (collect l) as [rest|]; [intros [= <-]|discriminate]. now rewrite (IH rest).
Qed.

(** If each column is related to the labels, then each row is related to the columns' indices. *)
Lemma rows_of_correct {A A' B C} (entry : B -> A' -> C -> Prop) labels (column : A -> list B) l l' :
  Forall2 (fun a a' => Forall2 (fun b => entry b a') (column a) labels) l l' ->
  Forall2 (fun row label => Forall2 (fun b a' => entry b a' label) row l')
          (rows_of labels column l) labels.
Proof.
  induction 1 as [|a a' l l' first _ IH]; [induction labels; cbn; auto|].
  cbn [rows_of fold_right]. fold (rows_of labels column l). revert IH.
  generalize (rows_of labels column l).
  induction first; intros rows others; inversion others; cbn; auto.
Qed.
