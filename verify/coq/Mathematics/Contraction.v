(** Banach's fixed point theorem, in a ball of R^n with the 1-norm or with the maximum norm. *)

From Coq Require Import Reals Lia Lra.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Claim.
From Capcover Require Export Mathematics.Sums.
Local Open Scope R_scope.

(** * The two distances *)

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

(** The distance in the maximum norm. *)
Fixpoint max_distance (n : nat) (u v : nat -> R) : R :=
  match n with
  | O => 0
  | S i => Rmax (max_distance i u v) (Rabs (u i - v i))
  end.

(** It bounds the difference in each coordinate, *)
Lemma coordinate_le_max_distance n u v i : (i < n)%nat -> Rabs (u i - v i) <= max_distance n u v.
Proof.
  induction 1 as [|n _ IH]; cbn [max_distance]; [apply Rmax_r|].
  exact (Rle_trans _ _ _ IH (Rmax_l _ _)).
Qed.

(** and is the least such bound. *)
Lemma max_distance_le n u v bound :
  0 <= bound -> (forall i, (i < n)%nat -> Rabs (u i - v i) <= bound) -> max_distance n u v <= bound.
Proof. intros sign. induction n as [|n IH]; cbn [max_distance]; auto 6 using Rmax_lub. Qed.

(** It is not negative. *)
Lemma max_distance_nonneg n u v : 0 <= max_distance n u v.
Proof. destruct n; [apply Rle_refl|]. exact (Rle_trans _ _ _ (Rabs_pos _) (Rmax_r _ _)). Qed.

(** What Banach's theorem needs of a distance [d]. It lies between the two above. *)
Record is_distance (n : nat) (d : (nat -> R) -> (nat -> R) -> R) : Prop := {
  is_symmetric : forall u v, d u v <= d v u;
  obeys_triangle : forall u v w, d u w <= d u v + d v w;
  bounds_coordinates : forall u v i, (i < n)%nat -> Rabs (u i - v i) <= d u v;
  is_below_sum : forall u v, d u v <= distance n u v
}.

(** The 1-norm gives such a distance. *)
Lemma sum_is_distance n : is_distance n (distance n).
Proof.
  split; auto using distance_triangle, coordinate_le_distance, Rle_refl, Req_le, distance_sym.
Qed.

(** So does the maximum norm. *)
Lemma max_is_distance n : is_distance n (max_distance n).
Proof.
  split; intros; try apply max_distance_le;
    auto using coordinate_le_max_distance, coordinate_le_distance, distance_nonneg,
      Rplus_le_le_0_compat, max_distance_nonneg; intros i inside.
  - rewrite Rabs_minus_sym. now apply coordinate_le_max_distance.
  - generalize (coordinate_le_max_distance n u v i inside),
      (coordinate_le_max_distance n v w i inside). split_Rabs; lra.
Qed.

(** * The theorem *)

(** The powers of a factor below 1 go below any positive bound. *)
Lemma powers_small a g bound : 0 <= g < 1 -> 0 < bound -> exists s, a * g ^ s < bound.
Proof.
  intros factor positive.
  assert (vanishes : is_lim_seq (fun s => a * g ^ s) (a * 0)).
  { apply is_lim_seq_mult'; [apply is_lim_seq_const|apply is_lim_seq_geom, Rabs_def1; lra]. }
  apply is_lim_seq_spec in vanishes. destruct (vanishes (mkposreal _ positive)) as [s close].
  exists s. specialize (close s (le_n s)). apply Rabs_def2 in close. cbn in close. lra.
Qed.

Section Banach.

Variables (n : nat) (d : (nat -> R) -> (nat -> R) -> R) (T : (nat -> R) -> nat -> R) (g rho : R).

Hypothesis metric : is_distance n d.
Hypothesis factor : 0 <= g < 1.
Hypothesis radius_nonneg : 0 <= rho.
Hypothesis keeps_ball : forall u, d u origin <= rho -> d (T u) origin <= rho.
Hypothesis contracts : forall u v,
  d u origin <= rho -> d v origin <= rho -> d (T u) (T v) <= g * d u v.

Let iterate (s : nat) : nat -> R := Nat.iter s T origin.

(** The iterates stay in the ball. *)
Lemma iterate_in_ball s : d (iterate s) origin <= rho.
Proof.
  induction s as [|s IH]; [|exact (keeps_ball _ IH)].
  eapply Rle_trans; [apply (is_below_sum _ _ metric)|]. now rewrite distance_same.
Qed.

(** Later iterates stay close to iterate [s]. *)
Lemma iterate_close s later : (s <= later)%nat -> d (iterate later) (iterate s) <= rho * g ^ s.
Proof.
  revert later. induction s as [|s IH]; intros later after.
  - rewrite Rmult_1_r. apply iterate_in_ball.
  - destruct later as [|later]; [lia|]. specialize (IH later ltac:(lia)).
    eapply Rle_trans; [apply (contracts (iterate later) (iterate s)); apply iterate_in_ball|].
    cbn [pow]. nra.
Qed.

(** So each coordinate converges. *)
Lemma iterate_converges i : (i < n)%nat -> ex_finite_lim_seq (fun s => iterate s i).
Proof.
  intros inside. apply ex_lim_seq_cauchy_corr. intros [eps positive].
  destruct (powers_small rho g (eps / 2) factor) as [s small]; [lra|]. exists s.
  intros a b after_a%iterate_close after_b%iterate_close. cbn [pos].
  generalize (bounds_coordinates _ _ metric (iterate a) (iterate s) i inside),
    (bounds_coordinates _ _ metric (iterate b) (iterate s) i inside). split_Rabs; lra.
Qed.

Let limit (i : nat) : R := real (Lim_seq (fun s => iterate s i)).

(** The limit is as close to iterate [s] as the later iterates are. *)
Lemma limit_close s : d limit (iterate s) <= rho * g ^ s.
Proof.
  enough (d limit (iterate s) - rho * g ^ s <= distance n limit limit)
    by (rewrite distance_same in *; lra).
  apply (is_lim_seq_le_loc (fun _ => d limit (iterate s) - rho * g ^ s)
           (fun later => distance n (iterate later) limit)
           (d limit (iterate s) - rho * g ^ s) (distance n limit limit)).
  - exists s. intros later close%iterate_close. rewrite distance_sym.
    pose proof (obeys_triangle _ _ metric limit (iterate later) (iterate s)).
    pose proof (is_below_sum _ _ metric limit (iterate later)). lra.
  - apply is_lim_seq_const.
  - apply distance_limit. intros i inside. now apply Lim_seq_correct', iterate_converges.
Qed.

(** A map that keeps a ball, and shrinks distances in it by a factor below 1, has a fixed point. *)
Theorem contraction_has_fixed_point :
  exists u, d u origin <= rho /\ forall i, (i < n)%nat -> T u i = u i.
Proof.
  pose proof (limit_close 0) as in_ball. rewrite Rmult_1_r in in_ball.
  exists limit. split; [exact in_ball|].
  assert (fixed : d (T limit) limit <= 0).
  { apply Rnot_lt_le. intros positive.
    destruct (powers_small (2 * g * rho) g _ factor positive) as [s small].
    pose proof (contracts limit (iterate s) in_ball (iterate_in_ball s)).
    pose proof (obeys_triangle _ _ metric (T limit) (T (iterate s)) limit).
    pose proof (is_symmetric _ _ metric (T (iterate s)) limit).
    pose proof (limit_close s). pose proof (limit_close (S s)) as next.
    change (iterate (S s)) with (T (iterate s)) in next. cbn [pow] in next. nra. }
  intros i inside. generalize (bounds_coordinates _ _ metric (T limit) limit i inside).
  split_Rabs; lra.
Qed.

End Banach.

(** In the 1-norm, a map that halves distances in a ball, and moves its centre by at most half the
    radius, has a fixed point in the ball. *)
Corollary fixed_point n (T : (nat -> R) -> nat -> R) rho :
  distance n (T origin) origin <= rho / 2 ->
  (forall u v, distance n u origin <= rho -> distance n v origin <= rho ->
     distance n (T u) (T v) <= distance n u v / 2) ->
  exists u, distance n u origin <= rho /\ forall i, (i < n)%nat -> T u i = u i.
Proof.
  intros first_step halves. pose proof (distance_nonneg n (T origin) origin).
  apply (contraction_has_fixed_point n _ T (/ 2) rho (sum_is_distance n)); try lra.
  - intros u inside. specialize (halves u origin inside). rewrite distance_same in halves.
    pose proof (distance_triangle n (T u) (T origin) origin). lra.
  - intros u v u_inside v_inside. specialize (halves u v u_inside v_inside). lra.
Qed.
