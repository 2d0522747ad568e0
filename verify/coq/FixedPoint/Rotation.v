(** The complex number cos a + i sin a in fixed point, for a rational angle a of any size.

    The angle is halved until three terms of Taylor's series are enough, and the result is squared
    as many times. So neither pi nor a long series is needed. *)

From Coq Require Import Reals QArith Qreals Lra Lia.
From Coquelicot Require Import Complex.
From Capcover Require Import FixedPoint.Big.
Local Open Scope R_scope.

(** The real and the imaginary part, times a large number that is called [unit] below. *)
Definition rotation : Type := big * big.

Definition compose (unit : big) (z w : rotation) : rotation :=
  ((fst z * fst w - snd z * snd w) / unit, (fst z * snd w + snd z * fst w) / unit)%big.

(** 1 - y^2 / 2 + i y, for y = [n / d]. *)
Definition small_rotation (unit n d : big) : rotation :=
  (unit * (two * d * d - n * n) / (two * d * d), unit * n / d)%big.

(** The rotation by [n / d]. *)
Fixpoint rotation_by (unit : big) (halvings : nat) (n d : big) : rotation :=
  match halvings with
  | O => small_rotation unit n d
  | S fewer => let z := rotation_by unit fewer n (two * d) in compose unit z z
  end.

(** [count] terms of the sequence w, w z, w z^2, ... *)
Fixpoint powers (unit : big) (z w : rotation) (count : nat) : list rotation :=
  match count with
  | O => nil
  | S fewer => w :: powers unit z (compose unit w z) fewer
  end.
