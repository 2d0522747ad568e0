(** The character: the trace of an orthogonal map on the polynomials of degree at most t.

    It does not depend on the frame, and for a turn it can be read off the modes. As a function of
    t it obeys Chebyshev's recurrence, with a constant term. *)

From Coq Require Import Reals PeanoNat List Lia Lra.
From Capcover Require Import Claim.
From Capcover Require Export Symmetry.Operators Symmetry.Chebyshev.
Local Open Scope R_scope.

(** The sequence 0, 1, ... in which each term is [c] times the last, less the one before,
    plus [f]. *)
Fixpoint forced (c f : R) (n : nat) : R :=
  match n with
  | O => 0
  | S k => match k with O => 1 | S j => c * forced c f k - forced c f j + f end
  end.

Definition character (t : nat) (g : matrix) : R :=
  forced (trace g - determinant g) (1 + determinant g) (S t).

(** The recurrence. *)
Lemma forced_SS c f n : forced c f (S (S n)) = c * forced c f (S n) - forced c f n + f.
Proof. reflexivity. Qed.

(** * Turns *)

(** Dirichlet's kernel, 1 + 2 cos a + ... + 2 cos (l a). *)
Definition dirichlet (a : R) (l : nat) : R :=
  total (S l) (fun m => (if (0 <? m)%nat then 2 else 1) * cos (INR m * a)).

(** Its first term, *)
Lemma dirichlet_0 a : dirichlet a 0 = 1.
Proof. cbn. rewrite Rmult_0_l, cos_0. ring. Qed.

(** and each further one. *)
Lemma dirichlet_S a l : dirichlet a (S l) = dirichlet a l + 2 * cos (INR (S l) * a).
Proof. apply total_S. Qed.

(** It obeys Chebyshev's recurrence. *)
Lemma dirichlet_SS a l : dirichlet a (S (S l)) = 2 * cos a * dirichlet a (S l) - dirichlet a l.
Proof.
  induction l as [|l IH].
  - rewrite !dirichlet_S, dirichlet_0, cos_recurrence. cbn [INR].
    rewrite Rmult_0_l, Rmult_1_l, cos_0. ring.
  - rewrite (dirichlet_S a (S (S l))), cos_recurrence. rewrite !dirichlet_S in *. lra.
Qed.

(** So do its sums with the sign [e], up to a constant. *)
Lemma dirichlet_sums e a n :
  e * e = 1 -> total n (fun l => e ^ l * dirichlet a l) = forced (2 * e * cos a) (1 + e) n.
Proof.
  intros sign. induction n as [| |n previous current] using two_step_induction; trivial.
  { rewrite total_S, dirichlet_0. cbn. ring. }
  rewrite forced_SS, <- previous, <- current. clear previous current. induction n as [|n IH].
  - rewrite !total_S, total_0, dirichlet_S, dirichlet_0. cbn. rewrite !Rmult_1_l. ring.
  - rewrite !total_S in *. rewrite dirichlet_SS.
    apply (Rmult_eq_compat_r (e ^ n * dirichlet a n)) in sign. cbn [pow] in *. lra.
Qed.

(** The trace of a turn. *)
Lemma turn_trace t e a :
  operator_trace t (after (turn e a)) = total (S t) (fun l => e ^ l * dirichlet a l).
Proof.
  unfold operator_trace, dirichlet. rewrite sum_over_labels. apply total_ext. intros l ?.
  rewrite <- total_scale. apply total_ext. intros m ?. cbn [mode_of].
  assert (degree : (m + (l - m) = l)%nat) by lia.
  rewrite !(fun k sine first second =>
              coordinate_is_linear t k _ _ _ _ _ first second (mode_after_turn m (l - m) sine e a))
    by (apply mode_is_polynomial; lia).
  rewrite !coordinate_of_mode, !kronecker_same, !wave_at_peak, degree by lia.
  destruct m; cbn; rewrite ?Rmult_0_l, ?sin_0; ring.
Qed.

(** * Any orthogonal map *)

(** The trace does not depend on the frame. *)
Lemma trace_in_frame t h g :
  orthogonal h -> orthogonal g ->
  operator_trace t (after (conjugate h g)) = operator_trace t (after g).
Proof.
  intros frame rigid. set (k := times g (transpose h)).
  assert (orthogonal k) by now apply times_orthogonal, transpose_orthogonal.
  transitivity (operator_trace t (fun f => after k (after h f))).
  - symmetry. apply operator_trace_ext; [now apply after_is_operator, conjugate_orthogonal|].
    intros f v _. symmetry. apply (f_equal f), act_times.
  - rewrite operator_trace_commutes by now apply after_is_operator.
    apply operator_trace_ext; [now apply after_is_operator|].
    intros f v _. unfold after, k. now rewrite act_times, act_transpose.
Qed.

(** The trace is the character. *)
Theorem trace_is_character t g : orthogonal g -> operator_trace t (after g) = character t g.
Proof.
  intros rigid. pose proof (determinant_square g rigid). unfold character.
  destruct (normal_form g rigid) as (theta & phi & a & form). set (e := determinant g) in *.
  rewrite form, trace_in_frame, conjugate_trace; auto using frame_at_orthogonal, turn_orthogonal.
  now rewrite turn_trace, trace_of_turn, dirichlet_sums.
Qed.
