(** The centres of the rectangles, and three sums that bound how far points can move in them. *)

From Coq Require Import Reals QArith Qreals Lra Lia List.
From Capcover Require Import Claim Mathematics.Sums Mathematics.Rule.
From Capcover Require Import FixedPoint.Big FixedPoint.WaveTables.
Import ListNotations.
Local Open Scope R_scope.

(** Widths, sums over the points and epsilon are kept as multiples of 2^-80. *)
Definition fine_unit : big := two_to 80.

Definition middle (bounds : Q * Q) : Q := ((fst bounds + snd bounds) * (1 # 2))%Q.
Definition half_width (bounds : Q * Q) : Q := ((snd bounds - fst bounds) * (1 # 2))%Q.
Definition centre (box : rectangle) : Q * Q := (middle (fst box), middle (snd box)).

Definition not_empty (box : rectangle) : bool :=
  Qle_bool (fst (fst box)) (snd (fst box)) && Qle_bool (fst (snd box)) (snd (snd box)).

(** An upper bound on [factor] times the half-width. *)
Definition times_half_width (factor : big) (bounds : Q * Q) : big :=
  let h := half_width bounds in
  (factor * big_of_Z (Qnum h) / big_of_Z (Zpos (Qden h)) + one)%big.

(** An upper bound on 2 |sin theta| at the centre. *)
Definition twice_sine (box : rectangle) : big :=
  (two * (big_abs (nth 1 (snd (waves 80 1 (middle (fst box)))) zero) + two))%big.

(** Near a pole, a change of longitude moves a point very little. *)
Definition near_pole (t : nat) (sine : big) : bool := (big_of_nat t * sine <? fine_unit)%big.

Record widths := { polar_width : big; far_width : big; near_width : big }.

(** What a rectangle, given with its [twice_sine], adds to the second sum and to the third. *)
Definition far_share (t : nat) '((box, sine) : rectangle * big) : big :=
  if near_pole t sine then zero else times_half_width fine_unit (snd box).
Definition near_share (t : nat) '((box, sine) : rectangle * big) : big :=
  if near_pole t sine then times_half_width sine (snd box) else zero.

Definition widths_of (t : nat) (boxes : list rectangle) : widths :=
  let with_sines := map (fun box => (box, twice_sine box)) boxes in
  {| polar_width := sum_of (fun box => times_half_width fine_unit (fst box)) boxes;
     far_width := sum_of (far_share t) with_sines;
     near_width := sum_of (near_share t) with_sines |}.

(** An upper bound on the [move] of [h], over [divisor]. *)
Definition move_upper (w : widths) (divisor : Z) (h : term) : big :=
  let slope := big_of_Z (slope h) in
  let azimuth := (big_of_Z (size h) * far_width w + slope * near_width w)%big in
  ((slope * polar_width w + big_of_nat (order h) * azimuth) / big_of_Z divisor + one)%big.

(** * The bounds hold *)

(** The value of the unit. *)
Lemma val_fine_unit : val fine_unit = 2 ^ 80.
Proof. apply val_two_to. Qed.

(** An interval that is not empty lies within its half-width of its middle. *)
Lemma middle_covers bounds : Qle_bool (fst bounds) (snd bounds) = true ->
  covers bounds (Q2R (middle bounds)) (Q2R (half_width bounds)).
Proof.
  intros ordered%Qle_bool_iff%Qle_Rle. unfold covers, middle, half_width.
  rewrite !Q2R_mult, Q2R_plus, Q2R_minus. change (Q2R (1 # 2)) with (1 * / 2). lra.
Qed.

(** [times_half_width] rounds up. *)
Lemma times_half_width_upper factor bounds :
  val factor * Q2R (half_width bounds) <= val (times_half_width factor bounds).
Proof.
  unfold times_half_width. generalize (half_width bounds). intros h. rewrite val_add, val_one.
  eapply Rle_trans; [| apply Rlt_le, val_div; rewrite val_of_Z; now apply IZR_lt].
  autorewrite with val. unfold Q2R. lra.
Qed.

(** So does [twice_sine]. *)
Lemma twice_sine_upper box :
  2 ^ 80 * (2 * Rabs (sin (Q2R (middle (fst box))))) <= val (twice_sine box).
Proof.
  pose proof (waves_error 80 1 (middle (fst box)) true 1 (le_n 1)) as near.
  unfold twice_sine. cbn [pick wave INR] in near. rewrite Rmult_1_l in near.
  generalize dependent (nth 1 (snd (waves 80 1 (middle (fst box)))) zero). intros sine near.
  autorewrite with val. revert near. split_Rabs; lra.
Qed.

(** So does [move_upper]. *)
Lemma move_upper_holds w divisor h : (0 < divisor)%Z ->
  2 ^ 80 / IZR divisor
    * move h (val (polar_width w) / 2 ^ 80) (val (far_width w) / 2 ^ 80)
             (val (near_width w) / 2 ^ 80)
  <= val (move_upper w divisor h).
Proof.
  intros positive%IZR_lt. unfold move_upper. rewrite val_add, val_one.
  eapply Rle_trans; [| apply Rlt_le, val_div; now rewrite val_of_Z].
  autorewrite with val. unfold move. right. field. lra.
Qed.

(** A default, for positions beyond the end of the list. *)
Definition no_box : rectangle := ((0, 0), (0, 0))%Q.

(** The rectangle with the number [j], and the real numbers that describe it. *)
Definition box_at (boxes : list rectangle) (j : nat) : rectangle := nth j boxes no_box.
Definition centre_theta boxes j : R := Q2R (middle (fst (box_at boxes j))).
Definition centre_phi boxes j : R := Q2R (middle (snd (box_at boxes j))).
Definition radius_theta boxes j : R := Q2R (half_width (fst (box_at boxes j))).
Definition radius_phi boxes j : R := Q2R (half_width (snd (box_at boxes j))).
Definition is_near t boxes j : bool := near_pole t (twice_sine (box_at boxes j)).

(** Rectangles that are not empty lie within their radii of their centres. *)
Lemma centres_cover boxes : forallb not_empty boxes = true ->
  all_covered boxes (centre_theta boxes) (centre_phi boxes) (radius_theta boxes) (radius_phi boxes).
Proof.
  intros none_empty j box found. rewrite forallb_forall in none_empty.
  destruct (andb_prop _ _ (none_empty box (nth_error_In _ _ found))) as [theta_ordered phi_ordered].
  unfold centre_theta, centre_phi, radius_theta, radius_phi, box_at.
  rewrite (nth_error_nth _ _ _ found). split; now apply middle_covers.
Qed.

(** A sum of upper bounds in units of 2^-80 is an upper bound. *)
Lemma sum_of_upper {A} (default : A) l (f : A -> big) (x : nat -> R) :
  (forall j, (j < length l)%nat -> 2 ^ 80 * x j <= val (f (nth j l default))) ->
  total (length l) x <= val (sum_of f l) / 2 ^ 80.
Proof.
  intros each%total_le. rewrite total_scale in each. rewrite (val_sum_of default). lra.
Qed.

(** The first sum bounds the radii of theta. *)
Lemma polar_width_upper t boxes :
  total (length boxes) (radius_theta boxes) <= val (polar_width (widths_of t boxes)) / 2 ^ 80.
Proof.
  apply (sum_of_upper no_box). intros j _.
  rewrite <- val_fine_unit. apply times_half_width_upper.
Qed.

(** The second bounds the radii of phi, away from the poles. *)
Lemma far_width_upper t boxes :
  total (length boxes) (fun j => if is_near t boxes j then 0 else radius_phi boxes j)
  <= val (far_width (widths_of t boxes)) / 2 ^ 80.
Proof.
  rewrite <- (map_length (fun box => (box, twice_sine box))).
  apply (sum_of_upper (no_box, zero)). rewrite map_length. intros j inside.
  rewrite (nth_of_map no_box) by exact inside.
  unfold is_near, box_at, far_share. destruct (near_pole _ _).
  - rewrite val_zero. lra.
  - rewrite <- val_fine_unit. apply times_half_width_upper.
Qed.

(** The third bounds them near the poles, where they count for less. *)
Lemma near_width_upper t boxes : forallb not_empty boxes = true ->
  total (length boxes) (fun j =>
    if is_near t boxes j then 2 * Rabs (sin (centre_theta boxes j)) * radius_phi boxes j else 0)
  <= val (near_width (widths_of t boxes)) / 2 ^ 80.
Proof.
  intros covered%centres_cover. rewrite <- (map_length (fun box => (box, twice_sine box))).
  apply (sum_of_upper (no_box, zero)). rewrite map_length. intros j inside.
  rewrite (nth_of_map no_box) by exact inside.
  unfold is_near, box_at, near_share. destruct (near_pole _ _).
  - destruct (covered j _ (nth_error_nth' boxes no_box inside)) as [_ phi_covered].
    apply Rle_trans with (2 := times_half_width_upper _ _). rewrite <- Rmult_assoc.
    unfold covers, radius_phi, box_at in phi_covered.
    apply Rmult_le_compat_r; [lra | apply twice_sine_upper].
  - rewrite val_zero. lra.
Qed.
