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

Definition ball_act (g : matrix_of ball) (v : ball3) : ball3 := map3 (fun row => ball_inner row v) g.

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

Definition is_nonzero (v : ball3) : bool := let (centre, radius) := ball_inner v v in (radius <? centre)%big.

(** Integers are divided by this, which brings their vector near the length 1. *)
Definition common_divisor (v : big * big * big) : big :=
  let '(x, y, z) := v in (big_abs x + big_abs y + big_abs z + one)%big.

Definition ball_of_integers (v : big * big * big) : ball3 :=
  let d := common_divisor v in map3 (fun a => ball_ratio a d) v.

End Unit.
