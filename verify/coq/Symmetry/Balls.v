(** Balls: numbers in fixed point that carry a bound on their error.

    They serve for the few numbers that describe a group. Their errors are computed with them, so
    that no estimate has to be made in advance. *)

From Coq Require Import Reals ZArith QArith Qreals List Lra.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim.
From Capcover Require Export FixedPoint.Big Symmetry.Entrywise.
Local Open Scope R_scope.

(** The centre and the radius, both times a large number that is called [unit] below. *)
Definition ball : Type := big * big.

Definition contains (unit : big) (a : ball) (x : R) : Prop :=
  Rabs (val (fst a) - val unit * x) <= val (snd a).

Definition ball_add (a b : ball) : ball := (fst a + fst b, snd a + snd b)%big.

Definition ball_sub (a b : ball) : ball := (fst a - fst b, snd a + snd b)%big.

Definition ball_mul (unit : big) (a b : ball) : ball :=
  (fst a * fst b / unit,
   (big_abs (fst a) * snd b + (big_abs (fst b) + snd b) * snd a) / unit + two)%big.

Definition ball_of_Q (unit : big) (q : Q) : ball :=
  (unit * big_of_Z (Qnum q) / big_of_Z (Zpos (Qden q)), one)%big.

(** The square root of a whole number. *)
Definition ball_sqrt (unit : big) (n : positive) : ball :=
  (big_of_Z (Z.sqrt (Zpos n * big_to_Z (unit * unit))), one).

Definition ball_times (unit : big) : matrix_of ball -> matrix_of ball -> matrix_of ball :=
  times_with ball_add (ball_mul unit).

Definition ball_trace (g : matrix_of ball) : ball :=
  let '((a, _, _), (_, e, _), (_, _, r)) := g in ball_add (ball_add a e) r.

Definition ball_determinant (unit : big) (g : matrix_of ball) : ball :=
  let '((a, b, c), (d, e, f), (p, q, r)) := g in
  let minor w x y z := ball_sub (ball_mul unit w x) (ball_mul unit y z) in
  inner_with ball_add (ball_mul unit) (a, b, c) (minor e r f q, minor f p d r, minor d q e p).

(** The centre of a ball, rounded to the coarser unit [target]. *)
Definition coarsened (unit target : big) (a : ball) : big :=
  ((two * fst a * target + unit) / (two * unit))%big.

(** Whether the whole ball is within one step of that. *)
Definition is_sharp (unit target : big) (a : ball) : bool :=
  (big_abs (coarsened unit target a * unit - fst a * target) + snd a * target <? unit)%big.

Section Containment.

Variable unit : big.
Hypothesis unit_positive : 0 < val unit.

(** A whole number is exact. *)
Lemma contains_whole a : contains unit (unit * a, zero)%big (val a).
Proof. apply Rabs_le. cbn [fst snd]. rewrite val_mul, val_zero. lra. Qed.

(** A sum of balls contains the sum. *)
Lemma contains_add a b x y :
  contains unit a x -> contains unit b y -> contains unit (ball_add a b) (x + y).
Proof.
  unfold contains. cbn [ball_add fst snd]. rewrite !val_add, !Rabs_le_between. lra.
Qed.

(** A difference of balls contains the difference. *)
Lemma contains_sub a b x y :
  contains unit a x -> contains unit b y -> contains unit (ball_sub a b) (x - y).
Proof.
  unfold contains. cbn [ball_sub fst snd]. rewrite val_add, val_sub, !Rabs_le_between. lra.
Qed.

(** A product of balls contains the product. *)
Lemma contains_mul a b x y :
  contains unit a x -> contains unit b y -> contains unit (ball_mul unit a b) (x * y).
Proof.
  destruct a as [a r], b as [b s]. unfold contains. cbn [ball_mul fst snd]. intros first second.
  set (spread := (big_abs a * s + (big_abs b + s) * r)%big).
  assert (exact : Rabs (val (a * b) / val unit - val unit * (x * y)) <= val spread / val unit).
  { replace (_ - _)
      with ((val a * (val b - val unit * y) + val unit * y * (val a - val unit * x)) / val unit)
      by (rewrite val_mul; field; lra).
    rewrite Rabs_div, (Rabs_pos_eq (val unit)) by lra.
    apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat|].
    eapply Rle_trans; [apply Rabs_triang|]. rewrite (Rabs_mult (val a)), (Rabs_mult (_ * y)).
    unfold spread. autorewrite with val.
    apply Rplus_le_compat; apply Rmult_le_compat; auto using Rabs_pos, Rle_refl.
    revert second. clear. split_Rabs; lra. }
  pose proof (val_div (a * b) unit unit_positive). pose proof (val_div spread unit unit_positive).
  rewrite val_add, val_two. rewrite Rabs_le_between in *. lra.
Qed.

(** The ball of a rational number contains it. *)
Lemma contains_Q q : contains unit (ball_of_Q unit q) (Q2R q).
Proof.
  unfold contains. cbn [ball_of_Q fst snd]. rewrite val_one.
  eapply Rle_trans; [|apply val_div_error with (a := (unit * big_of_Z (Qnum q))%big)
                                               (d := big_of_Z (Zpos (Qden q)))].
  - right. do 2 f_equal. autorewrite with val. symmetry. apply Rmult_assoc.
  - rewrite val_of_Z. now apply IZR_lt.
Qed.

(** So does that of a square root. *)
Lemma contains_sqrt n : contains unit (ball_sqrt unit n) (sqrt (IZR (Zpos n))).
Proof.
  unfold contains. cbn [ball_sqrt fst snd]. rewrite val_one, val_of_Z.
  assert (positive : 0 < IZR (Zpos n)) by now apply IZR_lt.
  set (square := (Zpos n * _)%Z). set (x := val unit * _).
  assert (0 <= x) by (apply Rmult_le_pos; [lra|apply sqrt_pos]).
  assert (square_is : IZR square = x * x).
  { unfold square, x. rewrite mult_IZR, val_to_Z, val_mul.
    rewrite <- (sqrt_sqrt (IZR (Zpos n))) at 1 by lra. ring. }
  destruct (Z.sqrt_spec square) as [low%IZR_le high%IZR_lt]; [apply le_IZR; nra|].
  pose proof (IZR_le _ _ (Z.sqrt_nonneg square)).
  rewrite mult_IZR, square_is in low, high. rewrite succ_IZR in high. apply Rabs_le. nra.
Qed.

(** A product of matrices of balls contains the product. *)
Lemma contains_times a b g h :
  each9 (contains unit) a g -> each9 (contains unit) b h ->
  each9 (contains unit) (ball_times unit a b) (times g h).
Proof. apply each9_times; auto using contains_add, contains_mul. Qed.

(** The same for the trace, *)
Lemma contains_trace a g : each9 (contains unit) a g -> contains unit (ball_trace a) (trace g).
Proof. triples. cbn -[ball_add]. intuition auto using contains_add. Qed.

(** and for the determinant. *)
Lemma contains_determinant a g :
  each9 (contains unit) a g -> contains unit (ball_determinant unit a) (determinant g).
Proof.
  triples. cbn -[ball_add ball_sub ball_mul].
  intuition auto 7 using contains_add, contains_sub, contains_mul.
Qed.

(** A sharp ball gives its number to within one step of the coarser unit. *)
Lemma sharp_is_near target a x :
  0 < val target -> contains unit a x -> is_sharp unit target a = true ->
  Rabs (val (coarsened unit target a) - val target * x) <= 1.
Proof.
  unfold is_sharp. generalize (coarsened unit target a). intros c ? inside%Rabs_le_between.
  rewrite val_ltb. autorewrite with val. intros sharp.
  assert (near : Rabs (val c * val unit - val (fst a) * val target)
                 <= val unit - val (snd a) * val target)
    by lra.
  apply Rabs_le_between in near. apply Rabs_le. split; apply (Rmult_le_reg_r (val unit)); nra.
Qed.

End Containment.
