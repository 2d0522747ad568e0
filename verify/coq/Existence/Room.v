(** The start, and the room that each of its angles has to move in.

    The start is a hint: a choice of points that is very nearly a design. The exact design will be
    found in a small box around it. An angle whose interval has the width zero gets no room. *)

From Coq Require Import Reals QArith Qreals Lra Lia List.
From Capcover Require Import Claim Mathematics.ExactDesign FixedPoint.Big.
Local Open Scope R_scope.

(** Radii and the residuals of the equations are kept as multiples of 2^-128. *)
Definition sharp_unit : big := two_to 128.

(** No angle may move by more than 2^-44. So the Jacobian changes by less than it is rounded. *)
Definition reach : big := two_to 84.

(** The unknowns: first all the colatitudes, then all the longitudes. *)
Definition angles (start : list (Q * Q)) : list Q := map fst start ++ map snd start.

Definition round_down (a : Q) : big :=
  (sharp_unit * big_of_Z (Qnum a) / big_of_Z (Zpos (Qden a)))%big.

Definition smaller (a b : big) : big := if (a <? b)%big then a else b.

(** This is negative if the angle lies outside its interval. *)
Definition room (bounds : Q * Q) (a : Q) : big :=
  smaller reach (smaller (round_down (a - fst bounds)) (round_down (snd bounds - a))).

Definition radii_of (boxes : list rectangle) (start : list (Q * Q)) : list big :=
  map (fun '(bounds, a) => room bounds a) (combine (intervals boxes) (angles start)).

Definition starts_inside (boxes : list rectangle) (start : list (Q * Q)) : bool :=
  (length start =? length boxes)%nat
  && forallb (fun radius => negb (radius <? zero)%big) (radii_of boxes start).

(** * Their meaning *)

Definition angle (start : list (Q * Q)) (q : nat) : R := Q2R (nth q (angles start) 0%Q).

Definition radius (radii : list big) (q : nat) : R := val (nth q radii zero) / 2 ^ 128.

(** Where the two angles of point [j] stand among the unknowns. *)
Lemma angles_of_point start j :
  (j < length start)%nat ->
  angle start j = Q2R (fst (nth j start (0, 0)%Q)) /\
  angle start (length start + j) = Q2R (snd (nth j start (0, 0)%Q)).
Proof.
  intros inside. unfold angle, angles. split.
  - now rewrite app_nth1, (nth_of_map (0, 0)%Q) by now rewrite ?map_length.
  - now rewrite <- (map_length fst start), app_nth2_plus, (nth_of_map (0, 0)%Q).
Qed.

(** [round_down] gives a lower bound. *)
Lemma round_down_le a : val (round_down a) <= 2 ^ 128 * Q2R a.
Proof.
  eapply Rle_trans; [apply val_div; rewrite val_of_Z; now apply IZR_lt|].
  unfold sharp_unit, Q2R. autorewrite with val. lra.
Qed.

(** [smaller] is below both its arguments. *)
Lemma smaller_le a b : val (smaller a b) <= val a /\ val (smaller a b) <= val b.
Proof.
  unfold smaller. pose proof (val_ltb a b) as comparison. destruct (a <? b)%big.
  - pose proof (proj1 comparison eq_refl). lra.
  - split; [|lra]. apply Rnot_lt_le. now intros ?%comparison.
Qed.

(** The room is within reach, and within the interval on both sides. *)
Lemma room_bounds bounds a :
  let r := val (room bounds a) / 2 ^ 128 in
  r <= / 2 ^ 44 /\ Q2R (fst bounds) <= Q2R a - r /\ Q2R a + r <= Q2R (snd bounds).
Proof.
  unfold room. pose proof (round_down_le (a - fst bounds)) as below.
  pose proof (round_down_le (snd bounds - a)) as above. rewrite Q2R_minus in below, above.
  pose proof (smaller_le (round_down (a - fst bounds)) (round_down (snd bounds - a))).
  set (margin := smaller (round_down _) _) in *. pose proof (smaller_le reach margin).
  assert (val reach = 2 ^ 84) by apply val_two_to. cbn zeta. lra.
Qed.

Section Inside.

Variables (boxes : list rectangle) (start : list (Q * Q)).
Hypothesis inside : starts_inside boxes start = true.

(** The start has a point for each rectangle. *)
Lemma start_length : length start = length boxes.
Proof. apply andb_prop in inside as [same _]. now apply Nat.eqb_eq. Qed.

(** So there is an angle for each interval. *)
Lemma angles_length : length (intervals boxes) = length (angles start).
Proof. unfold intervals, angles. now rewrite !app_length, !map_length, start_length. Qed.

(** There are two radii for each rectangle. *)
Lemma radii_length : length (radii_of boxes start) = (length boxes + length boxes)%nat.
Proof.
  unfold radii_of. rewrite map_length, combine_length, <- angles_length, Nat.min_id.
  unfold intervals. now rewrite app_length, !map_length.
Qed.

(** Radius [q] is the room of angle [q]. *)
Lemma radii_nth q :
  (q < length (intervals boxes))%nat ->
  nth q (radii_of boxes start) zero =
  room (nth q (intervals boxes) (0, 0)%Q) (nth q (angles start) 0%Q).
Proof.
  intros listed. unfold radii_of.
  rewrite (nth_of_map ((0, 0), 0)%Q), combine_nth; trivial using angles_length.
  now rewrite combine_length, <- angles_length, Nat.min_id.
Qed.

(** Each radius lies between 0 and 2^-44. *)
Lemma radius_range q :
  (q < length boxes + length boxes)%nat -> 0 <= radius (radii_of boxes start) q <= / 2 ^ 44.
Proof.
  intros listed. unfold radius. split.
  - enough (~ val (nth q (radii_of boxes start) zero) < val zero) by (rewrite val_zero in *; lra).
    intros negative%val_ltb. destruct (andb_prop _ _ inside) as [_ signs].
    rewrite <- radii_length in listed.
    apply (proj1 (forallb_forall _ _)) with (2 := nth_In _ zero listed) in signs.
    now rewrite negative in signs.
  - rewrite radii_nth; [apply room_bounds|]. unfold intervals. now rewrite app_length, !map_length.
Qed.

(** The box around the start lies in the rectangles. *)
Lemma box_inside q bounds :
  nth_error (intervals boxes) q = Some bounds ->
  Q2R (fst bounds) <= angle start q - radius (radii_of boxes start) q /\
  angle start q + radius (radii_of boxes start) q <= Q2R (snd bounds).
Proof.
  intros found. unfold radius. rewrite radii_nth by (apply nth_error_Some; congruence).
  rewrite (nth_error_nth _ _ _ found). apply room_bounds.
Qed.

End Inside.
