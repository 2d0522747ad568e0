(** Sums of a term over many points, to any number of bits.

    A term is a combination of products wave (f theta) * wave (m phi). The sums of these products
    over the points are called moments. There are only about 2 t^2 of them, and all terms share
    them. *)

From Coq Require Import Reals QArith Qreals Lra Lia List.
From Capcover Require Import Claim Mathematics.Basis.
From Capcover Require Import FixedPoint.Big FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** The list f 0, ..., f t, once for cosines and once for sines. *)
Definition tabulate {A} (t : nat) (f : bool -> nat -> A) : list A * list A :=
  (map (f false) (seq 0 (S t)), map (f true) (seq 0 (S t))).

(** For each wave, its values at all the angles. *)
Definition samples (bits t : nat) (angles : list Q) : list (list big) * list (list big) :=
  let tables := map (waves bits t) angles in
  tabulate t (fun sine f => map (fun table => nth f (pick sine table) zero) tables).

(** The moments times 4^[bits], listed by the wave of phi and then by the frequency of theta. As in
    the basis, odd orders go with sines of theta and even orders with cosines. *)
Definition moments (bits t : nat) (points : list (Q * Q)) : list (list big) * list (list big) :=
  let polar := samples bits t (map fst points) in
  let azimuth := samples bits t (map snd points) in
  tabulate t (fun sine m => map (big_dot (nth m (pick sine azimuth) [])) (pick (Nat.odd m) polar)).

(** The sum of [h] over the points, times 4^[bits]. *)
Definition term_sum (moments : list (list big) * list (list big)) (h : term) : big :=
  big_dot (map big_of_Z (coefficients h)) (nth (order h) (pick (azimuth_sine h) moments) []).

(** * Errors *)

(** Reading a table gives back the function. *)
Lemma nth_tabulate {A} t (f : bool -> nat -> A) sine k default :
  (k <= t)%nat -> nth k (pick sine (tabulate t f)) default = f sine k.
Proof.
  intros inside. destruct sine; cbn [pick tabulate fst snd];
    rewrite (nth_of_map 0%nat), seq_nth by (rewrite ?seq_length; lia); reflexivity.
Qed.

(** A table has t + 1 entries. *)
Lemma tabulate_length {A} t (f : bool -> nat -> A) sine : length (pick sine (tabulate t f)) = S t.
Proof. destruct sine; cbn [pick tabulate fst snd]; now rewrite map_length, seq_length. Qed.

(** Two factors that err by 2 each give a product that errs by 5 units. *)
Lemma product_error unit x y u v :
  4 <= unit -> Rabs u <= 1 -> Rabs v <= 1 -> Rabs (x - unit * u) <= 2 -> Rabs (y - unit * v) <= 2 ->
  Rabs (x * y - unit * unit * (u * v)) <= 5 * unit.
Proof.
  intros large u_small v_small x_close y_close.
  assert (bound : forall a b p q, Rabs a <= p -> Rabs b <= q -> - (p * q) <= a * b <= p * q).
  { intros. apply Rcomplements.Rabs_le_between. rewrite Rabs_mult.
    apply Rmult_le_compat; auto using Rabs_pos. }
  pose proof (bound _ _ _ _ x_close y_close). pose proof (bound _ _ _ _ x_close v_small).
  pose proof (bound _ _ _ _ y_close u_small).
  replace (_ - _) with ((x - unit * u) * (y - unit * v)
                        + unit * ((x - unit * u) * v + (y - unit * v) * u)) by ring.
  apply Rabs_le. nra.
Qed.

Section Errors.

Variables (bits t : nat) (points : list (Q * Q)).
Hypothesis enough_bits : (2 <= bits)%nat.

Let theta (j : nat) : R := Q2R (fst (nth j points (0, 0)%Q)).
Let phi (j : nat) : R := Q2R (snd (nth j points (0, 0)%Q)).

(** A moment errs by 5 units for each point. *)
Lemma moment_error sine m f :
  (m <= t)%nat -> (f <= t)%nat ->
  Rabs (val (nth f (nth m (pick sine (moments bits t points)) []) zero)
        - 2 ^ bits * 2 ^ bits * total (length points)
            (fun j => wave sine (INR m * phi j) * wave (Nat.odd m) (INR f * theta j)))
  <= INR (length points) * (5 * 2 ^ bits).
Proof.
  intros m_fits f_fits. unfold moments, samples. rewrite nth_tabulate by trivial.
  rewrite (nth_of_map []) by (rewrite tabulate_length; lia).
  rewrite !nth_tabulate, !map_map by trivial.
  rewrite (val_big_dot (length points)) by now rewrite map_length.
  rewrite <- total_scale, <- total_minus, <- total_const. apply total_abs_le. intros j inside.
  rewrite !(nth_of_map (0, 0)%Q) by trivial.
  apply product_error; auto using wave_le_1; [|now apply waves_error..].
  apply Rle_trans with (2 ^ 2); [lra|apply Rle_pow; [lra|trivial]].
Qed.

(** So the sum of a basis function errs by that times its size. *)
Theorem term_sum_error h :
  In h (basis t) ->
  Rabs (val (term_sum (moments bits t points) h)
        - 2 ^ bits * 2 ^ bits * total (length points) (fun j => value h (theta j) (phi j)))
  <= 5 * 2 ^ bits * IZR (size h) * INR (length points).
Proof.
  intros (m & n & c & sine & -> & degree & short & _)%basis_sound.
  unfold term_sum, value, profile, series, size.
  cbn [harmonic coefficients order azimuth_sine polar_sine].
  rewrite (val_big_dot (length c)) by now rewrite map_length.
  rewrite (total_ext (length points) _ (fun j => total (length c) (fun f => IZR (nth f c 0%Z) *
             (wave sine (INR m * phi j) * wave (Nat.odd m) (INR f * theta j)))))
    by (intros; rewrite <- total_scale_r; apply total_ext; intros; ring).
  rewrite total_swap, norm1_total, <- !total_scale, <- total_scale_r, <- total_minus.
  apply total_abs_le. intros f inside. rewrite (nth_of_map 0%Z), val_of_Z, total_scale by trivial.
  pose proof (moment_error sine m f ltac:(lia) ltac:(lia)) as close.
  apply (Rmult_le_compat_l (Rabs (IZR (nth f c 0%Z)))) in close; [|apply Rabs_pos].
  rewrite <- Rabs_mult in close. apply Rcomplements.Rabs_le_between in close. apply Rabs_le. lra.
Qed.

(** Divided by a bound on its size, and cut to [bits] bits, it errs by 5 for each point, and 1. *)
Corollary divided_term_sum_error h divisor :
  In h (basis t) -> (0 < divisor)%Z -> (size h <= divisor)%Z ->
  Rabs (val (term_sum (moments bits t points) h / (two_to bits * big_of_Z divisor))
        - 2 ^ bits * (total (length points) (fun j => value h (theta j) (phi j)) / IZR divisor))
  <= 5 * INR (length points) + 1.
Proof.
  intros close%term_sum_error positive%IZR_lt large%IZR_le.
  set (sum := term_sum _ h) in *. set (exact := total _ _) in *. pose proof (pow_lt 2 bits Rlt_0_2).
  pose proof (val_div_error sum (two_to bits * big_of_Z divisor)) as rounding.
  autorewrite with val in rounding. specialize (rounding ltac:(nra)).
  enough (quotient : Rabs (val sum / (2 ^ bits * IZR divisor) - 2 ^ bits * (exact / IZR divisor))
                     <= 5 * INR (length points)) by (revert rounding quotient; split_Rabs; lra).
  replace (_ - _) with ((val sum - 2 ^ bits * 2 ^ bits * exact) / (2 ^ bits * IZR divisor))
    by (field; lra).
  rewrite Rcomplements.Rabs_div, (Rabs_pos_eq (_ * _)) by nra. apply Rcomplements.Rle_div_l; [nra|].
  assert (0 <= INR (length points) * 2 ^ bits) by (pose proof (pos_INR (length points)); nra). nra.
Qed.

End Errors.
