(** Vectors of balls, and their directions. *)

From Coq Require Import Reals List Bool Lra.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Balls Tables.Vectors.
Local Open Scope R_scope.

Definition ball3 : Type := ball * ball * ball.

(** The greatest size of a number in the ball. *)
Definition ball_size (a : ball) : big := (big_abs (fst a) + snd a)%big.

Definition widened (by_ : big) (a : ball) : ball := (fst a, snd a + by_)%big.

(** Heron's iteration from above, for as long as it descends. *)
Fixpoint approx_root (fuel : nat) (square guess : big) : big :=
  match fuel with
  | O => guess
  | S less =>
      let better := ((guess + square / guess) / two)%big in
      if (better <? guess)%big then approx_root less square better else guess
  end.

Section Unit.

Variable unit : big.

Definition ball_ratio (a d : big) : ball := (unit * a / d, one)%big.

Definition ball_inner : ball3 -> ball3 -> ball := inner_with ball_add (ball_mul unit).

Definition ball_act (g : matrix_of ball) (v : ball3) : ball3 :=
  map3 (fun row => ball_inner row v) g.

Definition ball_scaled (a : ball) : ball3 -> ball3 := map3 (ball_mul unit a).

Definition ball_across (x e : ball3) : ball3 :=
  zip3 ball_add e (ball_scaled (ball_sub (zero, zero) (ball_inner x e)) x).

(** A guess at 1 / sqrt is judged by how far its square times the number is from 1. *)
Definition ball_inverse_root (a : ball) : option ball :=
  let guess := big_abs (unit * unit / approx_root 500 (fst a * unit) ((fst a + unit) / two))%big in
  let product := ball_mul unit (ball_mul unit a (guess, zero)) (guess, zero) in
  let defect := ball_size (ball_sub product (unit, zero)) in
  if (two * defect <? unit)%big then Some (guess, two * guess * defect / unit + one)%big else None.

Definition ball_unit_along (v : ball3) : ball3 :=
  match ball_inverse_root (ball_inner v v) with
  | Some factor => ball_scaled factor v
  | None => map3 (fun _ => (zero, unit)) v
  end.

Definition is_nonzero (v : ball3) : bool :=
  let (centre, radius) := ball_inner v v in (radius <? centre)%big.

(** Integers are divided by this, which brings their vector near the length 1. *)
Definition common_divisor (v : big * big * big) : big :=
  let '(x, y, z) := v in (big_abs x + big_abs y + big_abs z + one)%big.

Definition ball_of_integers (v : big * big * big) : ball3 :=
  let d := common_divisor v in map3 (fun a => ball_ratio a d) v.

(** * They contain the real results *)

Definition contains3 : ball3 -> vector -> Prop := each3 (contains unit).

Hypothesis unit_positive : 0 < val unit.

(** The ball around 0. *)
Lemma contains_zero : contains unit (zero, zero) 0.
Proof. apply Rabs_le. cbn [fst snd]. rewrite val_zero. lra. Qed.

(** A ball without a radius. *)
Lemma contains_exact a : contains unit (a, zero) (val a / val unit).
Proof.
  unfold contains. cbn [fst snd]. rewrite val_zero, <- Rabs_R0. right. f_equal. field. lra.
Qed.

(** The ball around 1. *)
Lemma contains_one : contains unit (unit, zero) 1.
Proof. apply Rabs_le. cbn [fst snd]. rewrite val_zero. lra. Qed.

(** [ball_size] bounds every number in the ball. *)
Lemma contains_size a x : contains unit a x -> val unit * Rabs x <= val (ball_size a).
Proof.
  unfold contains, ball_size. rewrite val_add, val_abs. clear - unit_positive. split_Rabs; nra.
Qed.

(** A wider ball holds the numbers nearby. *)
Lemma contains_widened by_ a x y :
  contains unit a x -> val unit * Rabs (y - x) <= val by_ -> contains unit (widened by_ a) y.
Proof. unfold contains. cbn [widened fst snd]. rewrite val_add. split_Rabs; nra. Qed.

(** A quotient of integers. *)
Lemma contains_ratio a d : 0 < val d -> contains unit (ball_ratio a d) (val a / val d).
Proof.
  intros close%(val_div_error (unit * a)). unfold contains. cbn [ball_ratio fst snd].
  rewrite val_mul in close. rewrite val_one. unfold Rdiv in *. now rewrite <- Rmult_assoc.
Qed.

(** A scalar product. *)
Lemma contains_inner a b u v :
  contains3 a u -> contains3 b v -> contains unit (ball_inner a b) (inner u v).
Proof.
  unfold ball3 in *. triples. cbn -[ball_add ball_mul].
  intuition auto using contains_add, contains_mul.
Qed.

(** A matrix times a vector. *)
Lemma contains_act m a g v :
  each9 (contains unit) m g -> contains3 a v -> contains3 (ball_act m a) (act g v).
Proof.
  destruct m as [[? ?] ?], g as [[? ?] ?].
  intros (? & ? & ?) ?. repeat split; now apply contains_inner.
Qed.

(** A sum of vectors. *)
Lemma contains_plus a b u v :
  contains3 a u -> contains3 b v -> contains3 (zip3 ball_add a b) (plus u v).
Proof. unfold ball3 in *. triples. cbn -[ball_add]. intuition auto using contains_add. Qed.

(** A multiple of a vector. *)
Lemma contains_scaled c a x v :
  contains unit c x -> contains3 a v -> contains3 (ball_scaled c a) (scaled x v).
Proof. unfold ball3 in *. triples. cbn -[ball_mul]. intuition auto using contains_mul. Qed.

(** The part of a vector across another. *)
Lemma contains_across a b x e :
  contains3 a x -> contains3 b e -> contains3 (ball_across a b) (across x e).
Proof.
  intros. apply contains_plus, contains_scaled;
    auto using contains_sub, contains_zero, contains_inner.
Qed.

(** Why a guess can be judged by its square. *)
Lemma inverse_root_near x guess defect :
  0 <= guess -> Rabs (x * guess * guess - 1) <= defect < / 2 ->
  Rabs (guess - / sqrt x) <= 2 * guess * defect.
Proof.
  intros nonneg [near%Rabs_le_between small]. assert (positive : 0 < x) by nra.
  rewrite <- (sqrt_sqrt x) in near by lra. apply sqrt_lt_R0 in positive.
  set (p := guess * sqrt x). assert (0 <= p) by (unfold p; nra).
  replace (_ * guess * guess) with (p * p) in near by (unfold p; ring).
  assert (- defect <= p - 1 <= defect) by (split; nra).
  replace guess with (p * / sqrt x) by (unfold p; field; lra).
  apply Rinv_0_lt_compat in positive.
  assert (- (2 * p * defect) <= p - 1 <= 2 * p * defect) by (split; nra). apply Rabs_le. nra.
Qed.

(** One over a square root. *)
Lemma contains_inverse_root a b x :
  contains unit a x -> ball_inverse_root a = Some b -> contains unit b (/ sqrt x).
Proof.
  unfold ball_inverse_root. set (guess := big_abs _). set (defect := ball_size _). intros inside.
  assert (nonneg : 0 <= val guess) by (unfold guess; rewrite val_abs; apply Rabs_pos).
  assert (bound :
    val unit * Rabs (x * (val guess / val unit) * (val guess / val unit) - 1) <= val defect).
  { apply contains_size. auto 6 using contains_sub, contains_mul, contains_exact, contains_one. }
  clearbody guess defect. destruct (_ <? _)%big eqn:small; [intros [= <-]|discriminate].
  apply val_ltb in small. rewrite val_mul, val_two in small.
  pose proof (inverse_root_near x (val guess / val unit) (val defect / val unit)) as near.
  pose proof (val_div (two * guess * defect) unit unit_positive) as floor.
  unfold contains. cbn [fst snd]. autorewrite with val in *.
  replace (val guess - _) with (val unit * (val guess / val unit - / sqrt x))
    by (generalize (/ sqrt x); intros; field; lra).
  rewrite Rabs_mult, (Rabs_pos_eq (val unit)) by lra.
  eapply Rle_trans; [apply Rmult_le_compat_l, near|]; [lra|now apply Rdiv_le_0_compat| |].
  - split; [apply Rle_div_r|apply Rlt_div_l]; lra.
  - replace (val unit * _) with (2 * val guess * val defect / val unit) by (field; lra). lra.
Qed.

(** A direction. *)
Lemma contains_unit_along a v : contains3 a v -> contains3 (ball_unit_along a) (unit_along v).
Proof.
  intros inside. unfold ball_unit_along. destruct (ball_inverse_root _) as [factor|] eqn:found.
  - apply contains_scaled; eauto using contains_inverse_root, contains_inner.
  - generalize (short_entries _ (unit_along_short v)).
    destruct a as [[? ?] ?], (unit_along v) as [[? ?] ?].
    cbv [contains3 each3 map3 contains fst snd]. rewrite val_zero, !Rabs_le_between. nra.
Qed.

(** A direction that is not 0 lies on the sphere. *)
Lemma nonzero_on_sphere a v :
  contains3 a (unit_along v) -> is_nonzero a = true -> on_sphere (unit_along v).
Proof.
  intros inside. generalize (contains_inner _ _ _ _ inside inside). unfold is_nonzero.
  destruct (ball_inner a a), (unit_along_cases v) as [[_ ?]|[_ ->]]; trivial.
  intros near%Rabs_le_between apart%val_ltb. cbn in near. lra.
Qed.

Definition of_integers (v : big * big * big) : vector :=
  map3 (fun a => val a / val (common_divisor v)) v.

(** A vector of integers. *)
Lemma contains_integers v : contains3 (ball_of_integers v) (of_integers v).
Proof.
  destruct v as [[x y] z]. repeat split; apply contains_ratio; cbn [common_divisor];
    autorewrite with val; split_Rabs; lra.
Qed.

End Unit.
