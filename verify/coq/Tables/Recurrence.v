(** Sequences that obey Chebyshev's recurrence: their size, their slopes, and their errors. *)

From Coq Require Import Reals Lia Lra Psatz.
From Coquelicot Require Import Coquelicot.
From Capcover Require Import Mathematics.Waves.
From Capcover Require Export Symmetry.Chebyshev Tables.Sizes.
Local Open Scope R_scope.

(** * The polynomials of the second kind *)

(** For u = cos a this is sin (n a) / sin a. So its degree is n - 1. *)
Fixpoint second_kind (n : nat) (u : R) : R :=
  match n with O => 0 | S k => u * second_kind k u + chebyshev k u end.

(** Like a cosine, the next polynomial of the first kind comes from both kinds. *)
Lemma chebyshev_next n u : chebyshev (S n) u = u * chebyshev n u - (1 - u * u) * second_kind n u.
Proof.
  induction n as [|n IH]; [cbn; ring|]. rewrite chebyshev_SS, IH. cbn [second_kind]. ring.
Qed.

(** The second kind obeys the same recurrence. *)
Lemma second_kind_SS n u : second_kind (S (S n)) u = 2 * u * second_kind (S n) u - second_kind n u.
Proof. cbn [second_kind]. rewrite chebyshev_next. ring. Qed.

(** The squares of the cosine and the sine add up to 1. *)
Lemma chebyshev_squares n u : chebyshev n u ^ 2 + (1 - u * u) * second_kind n u ^ 2 = 1.
Proof.
  induction n as [|n IH]; [cbn; ring|]. rewrite chebyshev_next. cbn [second_kind].
  etransitivity; [|exact IH]. ring.
Qed.

(** So the first kind is at most 1, *)
Lemma chebyshev_le n u : Rabs u <= 1 -> Rabs (chebyshev n u) <= 1.
Proof.
  intros range%Rabs_le_between. pose proof (chebyshev_squares n u).
  assert (0 <= 1 - u * u) by nra. apply size_from_square; nra.
Qed.

(** and so is the second, times a factor that is at most the sine. *)
Lemma second_kind_times_le n u c : u * u + c * c <= 1 -> Rabs (c * second_kind n u) <= 1.
Proof. intros. pose proof (chebyshev_squares n u). apply size_from_square; nra. Qed.

(** Alone, the second kind is at most n. *)
Lemma second_kind_le n u : Rabs u <= 1 -> Rabs (second_kind n u) <= INR n.
Proof.
  intros range. induction n as [|n IH]; [cbn; rewrite Rabs_R0; lra|].
  rewrite S_INR. cbn [second_kind]. pose proof (chebyshev_le n u range).
  eapply Rle_trans; [apply Rabs_triang|]. rewrite Rabs_mult.
  pose proof (Rabs_pos (second_kind n u)). nra.
Qed.

(** It gives the derivative of the first kind. *)
Lemma chebyshev_derivative n u : is_derive (chebyshev n) u (INR n * second_kind n u).
Proof.
  induction n as [| |n first second] using two_step_induction.
  - apply (is_derive_ext (fun _ => 1)); trivial. auto_derive; trivial. cbn. ring.
  - apply (is_derive_ext (fun x => x)); trivial. auto_derive; trivial. cbn. ring.
  - apply (is_derive_ext (fun x => 2 * x * chebyshev (S n) x - chebyshev n x)); trivial.
    set (f := chebyshev (S n)) in *. auto_derive; [repeat split; eexists; eassumption|].
    rewrite (is_derive_unique (fun x : R => f x) _ _ second).
    rewrite (is_derive_unique (fun x : R => chebyshev n x) _ _ first), !S_INR.
    unfold f. cbn [second_kind]. rewrite chebyshev_next. ring.
Qed.

(** * Errors *)

(** [a] and [b] are the errors in the terms k and k + 1, if each step has erred by at most [eta].
    The quadratic form is what an exact step keeps. *)
Definition drift (u eta k a b : R) : Prop :=
  Rabs a <= (k + 1) * (k + 2) / 2 * eta /\ a * a - 2 * u * a * b + b * b <= ((k + 2) * eta) ^ 2.

Section Drift.

Variables (u eta : R).
Hypothesis range : Rabs u <= 1.
Hypothesis eta_nonneg : 0 <= eta.

(** The first two terms may err as much as a step. *)
Lemma drift_start a b : Rabs a <= eta -> Rabs b <= eta -> drift u eta 0 a b.
Proof.
  intros first%Rabs_le_between second%Rabs_le_between. apply Rabs_le_between in range.
  split; [apply Rabs_le; lra|].
  assert ((a + b) ^ 2 <= 4 * eta ^ 2 /\ (a - b) ^ 2 <= 4 * eta ^ 2) as [] by (split; nra). nra.
Qed.

(** The form bounds how far one error is from a multiple of the other. *)
Lemma drift_gaps k a b : 0 <= k -> drift u eta k a b ->
  Rabs (b - u * a) <= (k + 2) * eta /\ Rabs (u * b - a) <= (k + 2) * eta.
Proof.
  intros nonneg [_ form]. apply Rabs_le_between in range. assert (0 <= 1 - u * u) by nra.
  assert (0 <= (1 - u * u) * (a * a) /\ 0 <= (1 - u * u) * (b * b)) as [] by (split; nra).
  split; apply size_from_square; nra.
Qed.

(** So the next error is not much larger. *)
Lemma drift_next k a b : 0 <= k -> drift u eta k a b -> Rabs b <= (k + 2) * (k + 3) / 2 * eta.
Proof.
  intros nonneg drifts. destruct (drift_gaps k a b nonneg drifts) as [gap _], drifts as [size _].
  assert (Rabs (u * a) <= Rabs a) by (rewrite Rabs_mult; pose proof (Rabs_pos a); nra).
  pose proof (Rabs_triang_inv b (u * a)). lra.
Qed.

(** A step that errs by at most [eta] keeps these bounds. *)
Lemma drift_step k a b c :
  0 <= k -> drift u eta k a b -> Rabs (c - (2 * u * b - a)) <= eta -> drift u eta (k + 1) b c.
Proof.
  intros nonneg drifts step. split; [generalize (drift_next k a b nonneg drifts); lra|].
  destruct (drift_gaps k a b nonneg drifts) as [_ gap], drifts as [_ form].
  set (e := c - (2 * u * b - a)) in *. replace c with (2 * u * b - a + e) by (unfold e; ring).
  assert (cross : Rabs (e * (u * b - a)) <= eta * ((k + 2) * eta)).
  { rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
  apply Rabs_le_between in cross, step. assert (e * e <= eta * eta) by nra. lra.
Qed.

End Drift.

(** * Slopes *)

(** The second kind changes little with its argument. *)
Lemma second_kind_change span n u v d : INR n + 2 <= span ->
  Rabs u <= 1 -> Rabs v <= 1 -> Rabs (v - u) <= d ->
  Rabs (second_kind n v - second_kind n u) <= span ^ 3 * d.
Proof.
  intros short u_range v_range near. pose proof (pos_INR n). pose proof (Rabs_pos (v - u)).
  assert (positive : 0 <= 2 * d * span) by nra.
  set (error k := second_kind k v - second_kind k u).
  assert (drifts : forall k, (k <= n)%nat ->
                   drift u (2 * d * span) (INR k) (error k) (error (S k))).
  { induction k as [|k IH]; intros inside.
    - apply drift_start; trivial; unfold error; cbn; apply Rabs_le; lra.
    - rewrite S_INR. apply drift_step with (error k); auto using pos_INR with arith.
      replace (_ - _) with (2 * (v - u) * second_kind (S k) v)
        by (unfold error; rewrite !second_kind_SS; ring).
      pose proof (second_kind_le (S k) v v_range). apply le_INR in inside.
      rewrite !Rabs_mult, (Rabs_pos_eq 2) by lra. apply Rmult_le_compat; auto using Rabs_pos; lra. }
  destruct (drifts n (le_n n)) as [size _]. eapply Rle_trans; [exact size|].
  assert ((INR n + 1) * (INR n + 2) <= span * span) by nra. nra.
Qed.

(** Between two arguments near [centre], the first kind has a slope near its derivative there. *)
Lemma chebyshev_slope span n centre u v d : INR n + 2 <= span ->
  Rabs centre <= 1 -> Rabs u <= 1 -> Rabs v <= 1 ->
  Rabs (u - centre) <= d -> Rabs (v - centre) <= d ->
  exists slope, chebyshev n u - chebyshev n v = INR n * slope * (u - v) /\
                Rabs slope <= INR n /\ Rabs (slope - second_kind n centre) <= span ^ 3 * d.
Proof.
  intros short range u_range%Rabs_le_between v_range%Rabs_le_between.
  intros u_near%Rabs_le_between v_near%Rabs_le_between.
  destruct (mean_value _ _ v u (chebyshev_derivative n)) as (x & between & ->).
  assert (Rabs x <= 1 /\ Rabs (x - centre) <= d) as [].
  { revert between. unfold Rmin, Rmax. destruct (Rle_dec v u); split; apply Rabs_le; lra. }
  exists (second_kind n x). auto using second_kind_le, second_kind_change.
Qed.
