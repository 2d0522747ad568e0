(** Banach's fixed point theorem, in a ball of R^n with the 1-norm. *)

From Coq Require Import Reals Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Sums.
Local Open Scope R_scope.

Definition distance (n : nat) (u v : nat -> R) : R := total n (fun i => Rabs (u i - v i)).

Definition origin : nat -> R := fun _ => 0.

(** A distance is not negative. *)
Lemma distance_nonneg n u v : 0 <= distance n u v.
Proof. apply total_nonneg. auto using Rabs_pos. Qed.

(** A point has the distance 0 from itself. *)
Lemma distance_same n u : distance n u u = 0.
Proof. apply total_zero. intros. now rewrite Rminus_diag_eq, Rabs_R0. Qed.

(** The distance is symmetric. *)
Lemma distance_sym n u v : distance n u v = distance n v u.
Proof. apply total_ext. auto using Rabs_minus_sym. Qed.

(** It obeys the triangle inequality. *)
Lemma distance_triangle n u v w : distance n u w <= distance n u v + distance n v w.
Proof. unfold distance. rewrite <- total_plus. apply total_le. intros. split_Rabs; lra. Qed.

(** It bounds the difference in each coordinate. *)
Lemma coordinate_le_distance n u v i : (i < n)%nat -> Rabs (u i - v i) <= distance n u v.
Proof. apply (term_le_total n (fun i => Rabs (u i - v i))). auto using Rabs_pos. Qed.

(** It is continuous in the coordinates. *)
Lemma distance_limit n (u : nat -> nat -> R) (limit v : nat -> R) :
  (forall i, (i < n)%nat -> is_lim_seq (fun s => u s i) (limit i)) ->
  is_lim_seq (fun s => distance n (u s) v) (distance n limit v).
Proof.
  unfold distance. induction n as [|n IH]; intros converges; [apply is_lim_seq_const|].
  eapply is_lim_seq_ext; [intros; symmetry; apply total_S|]. rewrite total_S.
  apply is_lim_seq_plus'; [auto|]. apply (is_lim_seq_abs _ (limit n - v n)).
  apply is_lim_seq_minus'; auto using is_lim_seq_const.
Qed.

(** Repeated halving goes below any positive bound. *)
Lemma halving_small a bound : 0 < bound -> exists s, a * (/ 2) ^ s < bound.
Proof.
  intros positive.
  assert (vanishes : is_lim_seq (fun s => a * (/ 2) ^ s) (a * 0)).
  { apply is_lim_seq_mult'; [apply is_lim_seq_const|apply is_lim_seq_geom, Rabs_def1; lra]. }
  apply is_lim_seq_spec in vanishes. destruct (vanishes (mkposreal _ positive)) as [s close].
  exists s. specialize (close s (le_n s)). apply Rabs_def2 in close. cbn in close. lra.
Qed.

Section Banach.

Variables (n : nat) (T : (nat -> R) -> nat -> R) (rho : R).

Hypothesis first_step : distance n (T origin) origin <= rho / 2.
Hypothesis contracts : forall u v,
  distance n u origin <= rho -> distance n v origin <= rho ->
  distance n (T u) (T v) <= distance n u v / 2.

Let iterate (s : nat) : nat -> R := Nat.iter s T origin.

(** The iterates stay in the ball. *)
Lemma iterate_in_ball s : distance n (iterate s) origin <= rho.
Proof.
  assert (centre : distance n origin origin <= rho).
  { rewrite distance_same. pose proof (distance_nonneg n (T origin) origin). lra. }
  induction s as [|s IH]; [exact centre|].
  pose proof (contracts _ _ IH centre).
  eapply Rle_trans; [apply (distance_triangle n (T (iterate s)) (T origin))|lra].
Qed.

(** Later iterates stay close to iterate [s]. *)
Lemma iterate_close s later :
  (s <= later)%nat -> distance n (iterate later) (iterate s) <= rho * (/ 2) ^ s.
Proof.
  revert later. induction s as [|s IH]; intros later after.
  - rewrite Rmult_1_r. apply iterate_in_ball.
  - destruct later as [|later]; [lia|]. specialize (IH later ltac:(lia)).
    eapply Rle_trans; [apply (contracts (iterate later) (iterate s)); apply iterate_in_ball|].
    cbn [pow]. lra.
Qed.

(** So each coordinate converges. *)
Lemma iterate_converges i : (i < n)%nat -> ex_finite_lim_seq (fun s => iterate s i).
Proof.
  intros inside. apply ex_lim_seq_cauchy_corr. intros [eps positive].
  destruct (halving_small rho (eps / 2)) as [s small]; [lra|]. exists s. intros a b after_a after_b.
  apply iterate_close in after_a, after_b. cbn [pos].
  pose proof (coordinate_le_distance n (iterate a) (iterate b) i inside).
  pose proof (distance_triangle n (iterate a) (iterate s) (iterate b)).
  rewrite distance_sym in after_b. lra.
Qed.

Let limit (i : nat) : R := real (Lim_seq (fun s => iterate s i)).

(** The limit is as close to iterate [s] as the later iterates are. *)
Lemma limit_close s : distance n limit (iterate s) <= rho * (/ 2) ^ s.
Proof.
  apply (is_lim_seq_le_loc (fun later => distance n (iterate later) (iterate s))
           (fun _ => rho * (/ 2) ^ s) (distance n limit (iterate s)) (rho * (/ 2) ^ s)).
  - exists s. apply iterate_close.
  - apply distance_limit. intros i inside. now apply Lim_seq_correct', iterate_converges.
  - apply is_lim_seq_const.
Qed.

(** A map that halves distances in a ball, and moves its centre by at most half the radius, has a
    fixed point in the ball. *)
Theorem fixed_point :
  exists u, distance n u origin <= rho /\ forall i, (i < n)%nat -> T u i = u i.
Proof.
  pose proof (limit_close 0) as in_ball. rewrite Rmult_1_r in in_ball.
  exists limit. split; [exact in_ball|].
  assert (fixed : distance n (T limit) limit <= 0).
  { apply Rnot_lt_le. intros positive. destruct (halving_small rho _ positive) as [s small].
    pose proof (contracts limit (iterate s) in_ball (iterate_in_ball s)).
    pose proof (distance_triangle n (T limit) (T (iterate s)) limit).
    pose proof (limit_close s). pose proof (limit_close (S s)) as next.
    rewrite distance_sym in next. change (iterate (S s)) with (T (iterate s)) in next.
    cbn [pow] in next. lra. }
  intros i inside. generalize (coordinate_le_distance n (T limit) limit i inside).
  split_Rabs; lra.
Qed.

End Banach.
