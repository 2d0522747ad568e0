(** Unknowns that are numbered by their places in a list, and functions that are nearly linear. *)

From Coq Require Import Reals PeanoNat List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Contraction.
Import ListNotations.
Local Open Scope R_scope.

(** The unknowns after the first [n]. *)
Definition later (n : nat) (y : nat -> R) : nat -> R := fun q => y (n + q)%nat.

(** The linear form in which the unknown of [a] has the coefficient [f a]. *)
Fixpoint along {A} (f : A -> R) (l : list A) (y : nat -> R) : R :=
  match l with [] => 0 | a :: rest => y 0%nat * f a + along f rest (later 1 y) end.

Definition in_cube (r : R) (n : nat) (y : nat -> R) : Prop :=
  forall q, (q < n)%nat -> Rabs (y q) <= r.

(** The cube is the product of two cubes. *)
Lemma in_cube_split r n p y : in_cube r (n + p) y -> in_cube r n y /\ in_cube r p (later n y).
Proof. intros inside. split; intros q ?; apply inside; lia. Qed.

(** A point of the cube is near its centre. *)
Lemma in_cube_distance r n y : in_cube r n y -> distance n y origin <= INR n * r.
Proof. intros inside. apply total_le_const. intros. unfold origin. rewrite Rminus_0_r. auto. Qed.

(** Distances add over two groups of unknowns. *)
Lemma distance_split n p y y' :
  distance (n + p) y y' = distance n y y' + distance p (later n y) (later n y').
Proof. apply total_split. Qed.

Section Forms.

Context {A : Type}.
Implicit Types (f g : A -> R) (l : list A).

(** The form as a sum over positions. *)
Lemma along_total default f l y :
  along f l y = total (length l) (fun q => y q * f (nth q l default)).
Proof.
  revert y. induction l as [|a l IH]; intros y; [reflexivity|].
  cbn [along length]. now rewrite total_shift, IH.
Qed.

(** It vanishes at the origin. *)
Lemma along_origin f l : along f l origin = 0.
Proof. induction l as [|a l IH]; [reflexivity|]. cbn. unfold later, origin in *. lra. Qed.

(** It is linear in its coefficients. *)
Lemma along_combination b c f g h l y :
  (forall a, In a l -> h a = b * f a + c * g a) -> along h l y = b * along f l y + c * along g l y.
Proof.
  revert y. induction l as [|a l IH]; cbn; intros y each; [ring|]. rewrite IH, each by auto. ring.
Qed.

(** In particular it is additive. *)
Lemma along_plus f g l y : along (fun a => f a + g a) l y = along f l y + along g l y.
Proof. rewrite (along_combination 1 1 f g); intros; ring. Qed.

(** The form of two groups of unknowns. *)
Lemma along_app f l l' y : along f (l ++ l') y = along f l y + along f l' (later (length l) y).
Proof.
  revert y. induction l as [|a l IH]; intros y; cbn [app along]; [now rewrite Rplus_0_l|].
  now rewrite IH, Rplus_assoc.
Qed.

(** Its largest coefficient is a Lipschitz constant. *)
Lemma along_change bound f l y y' : (forall a, In a l -> Rabs (f a) <= bound) ->
  Rabs (along f l y - along f l y') <= bound * distance (length l) y y'.
Proof.
  revert y y'. induction l as [|a l IH]; intros y y' each; cbn [along length].
  { apply Rabs_le. cbn. lra. }
  unfold distance. rewrite total_shift. fold (distance (length l) (later 1 y) (later 1 y')).
  replace (_ - _)
    with (f a * (y 0%nat - y' 0%nat) + (along f l (later 1 y) - along f l (later 1 y')))
    by ring.
  eapply Rle_trans; [apply Rabs_triang|]. rewrite Rabs_mult, Rmult_plus_distr_l.
  apply Rplus_le_compat; [apply Rmult_le_compat_r, each|apply IH]; cbn in *; auto using Rabs_pos.
Qed.

End Forms.

(** The form over a mapped list. *)
Lemma along_map {A B} (u : A -> B) f l y : along f (map u l) y = along (fun a => f (u a)) l y.
Proof. revert y. induction l; intros; cbn; congruence. Qed.

(** If a change is nearly that of a linear form, it is exactly that of a form nearby. *)
Lemma slopes_from_remainder p (y y' gradient : nat -> R) change error : 0 <= error ->
  Rabs (change - total p (fun q => (y q - y' q) * gradient q)) <= error * distance p y y' ->
  exists slope, (forall q, Rabs (slope q - gradient q) <= error) /\
                change = total p (fun q => (y q - y' q) * slope q).
Proof.
  intros nonneg close. set (rest := change - _) in close.
  assert (exists share, Rabs share <= error /\ rest = share * distance p y y')
    as (share & small & shared).
  { destruct (distance_nonneg p y y') as [positive|nothing].
    - exists (rest / distance p y y').
      assert (rest = rest / distance p y y' * distance p y y') by (field; lra).
      split; trivial. apply Rabs_le. split_Rabs; nra.
    - exists 0. rewrite <- nothing in *. split_Rabs; lra. }
  exists (fun q => gradient q + if Rle_dec (y' q) (y q) then share else - share). split.
  - intros q. destruct (Rle_dec _ _); split_Rabs; lra.
  - replace change with (total p (fun q => (y q - y' q) * gradient q) + rest)
      by (unfold rest; ring).
    rewrite shared. unfold distance.
    rewrite <- total_scale, <- total_plus. apply total_ext. intros q _.
    destruct (Rle_dec _ _); [rewrite Rabs_pos_eq|rewrite Rabs_left]; lra.
Qed.
