(** An upper bound on the number of invariants, from balls for the elements of a group.

    The recurrence of the character is run in fixed point. If the balls have radii of a few steps,
    it errs by some dozens of times (t + 1)^4 steps. *)

From Coq Require Import Reals List Lia Lra.
From Coquelicot Require Import Rcomplements.
From Capcover Require Export Symmetry.Count Symmetry.Balls.
Local Open Scope R_scope.

(** The terms n and n + 1 of the sequence [forced], in fixed point. *)
Fixpoint forced_terms (unit c f : big) (n : nat) : big * big :=
  match n with
  | O => (zero, unit)
  | S k => let last := forced_terms unit c f k in (snd last, c * snd last / unit - fst last + f)%big
  end.

(** The nearest number between - [limit] and [limit]. *)
Definition clamped (limit a : big) : big :=
  (if limit <? a then limit else if a <? zero - limit then zero - limit else a)%big.

(** An upper bound on term [n], for any coefficients in the balls [c] and [f]. *)
Definition forced_upper (unit : big) (c f : ball) (n : nat) : big :=
  let square := (big_of_nat n * big_of_nat n)%big in
  (fst (forced_terms unit (clamped (two * unit) (fst c)) (fst f) n)
   + square * (one + snd f + snd c * (square * two)))%big.

Definition character_upper (unit : big) (t : nat) (g : matrix_of ball) : big :=
  let sign := ball_determinant unit g in
  forced_upper unit (ball_sub (ball_trace g) sign) (ball_add (unit, zero) sign) (S t).

Definition count_upper (unit : big) (t : nat) (G : list (matrix_of ball)) : big :=
  (sum_of (character_upper unit t) G / (big_of_nat (length G) * unit))%big.

(** The sequence grows no faster than 2 n^2. *)
Lemma forced_size c f n : Rabs c <= 2 -> Rabs f <= 2 -> Rabs (forced c f n) <= INR n * INR n * 2.
Proof.
  intros ? ?. apply (recurrence_growth c (forced c f)); trivial; [cbn; rewrite Rabs_R1; lra|].
  intros k _. rewrite forced_SS. now replace (_ + _) with f by ring.
Qed.

(** Clamping takes a number no further from any within the limits. *)
Lemma clamped_is_nearer limit a x :
  - val limit <= x <= val limit ->
  Rabs (val (clamped limit a)) <= val limit /\ Rabs (val (clamped limit a) - x) <= Rabs (val a - x).
Proof.
  intros range. unfold clamped.
  pose proof (val_ltb limit a) as high. pose proof (val_ltb a (zero - limit)) as low.
  destruct (limit <? a)%big; [|destruct (a <? _)%big]; rewrite ?val_sub, ?val_zero in *.
  - assert (val limit < val a) by tauto. clear high low. split_Rabs; lra.
  - assert (val a < 0 - val limit) by tauto. clear high low. split_Rabs; lra.
  - assert (~ val limit < val a /\ ~ val a < 0 - val limit) by now rewrite <- high, <- low.
    split; [apply Rabs_le|]; lra.
Qed.

Section Bounds.

Variable unit : big.
Hypothesis unit_positive : 0 < val unit.

(** The bound on a term is one. *)
Lemma forced_upper_correct a b c f n :
  contains unit a c -> contains unit b f -> Rabs c <= 2 -> Rabs f <= 2 ->
  val unit * forced c f n <= val (forced_upper unit a b n).
Proof.
  unfold contains, forced_upper. intros near_c near_f c_range f_range.
  destruct (clamped_is_nearer (two * unit) (fst a) (val unit * c)) as [within nearer].
  { apply Rabs_le_between in c_range. autorewrite with val. nra. }
  set (c' := clamped _ _) in *. set (term := fun k => fst (forced_terms unit c' (fst b) k)).
  autorewrite with val in *. set (square := INR n * INR n).
  enough (error : Rabs (val (term n) - val unit * forced c f n)
                  <= square * (1 + val (snd b) + val (snd a) * (square * 2)))
    by (apply Rabs_le_between in error; unfold term in error; lra).
  apply (recurrence_growth (val c' / val unit) (fun k => val (term k) - val unit * forced c f k)).
  - rewrite Rabs_div, (Rabs_pos_eq (val unit)) by lra. now apply Rle_div_l.
  - cbn. rewrite val_zero. ring.
  - cbn. rewrite Rmult_1_r, Rminus_diag_eq, Rabs_R0 by reflexivity.
    pose proof (Rle_trans _ _ _ (Rabs_pos _) near_c).
    pose proof (Rle_trans _ _ _ (Rabs_pos _) near_f).
    assert (0 <= square) by apply Rle_0_sqr. nra.
  - intros k early. change (term (S (S k))) with (c' * term (S k) / unit - term k + fst b)%big.
    rewrite forced_SS, val_add, val_sub.
    replace (_ + _) with (val (c' * term (S k) / unit) - val (c' * term (S k)) / val unit
                          + (val (fst b) - val unit * f)
                          + (val c' - val unit * c) * forced c f (S k))
      by (rewrite val_mul; field; lra).
    eapply Rle_trans; [apply Rabs_triang|]. apply Rplus_le_compat.
    + eapply Rle_trans; [apply Rabs_triang|]. apply Rplus_le_compat; auto using val_div_error.
    + rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos; [lra|].
      eapply Rle_trans; [now apply forced_size|].
      pose proof (le_INR (S k) n ltac:(lia)). pose proof (pos_INR (S k)). unfold square. nra.
Qed.

(** So is the bound on a character, *)
Lemma character_upper_correct t a g :
  each9 (contains unit) a g -> orthogonal g ->
  val unit * character t g <= val (character_upper unit t a).
Proof.
  intros inside rigid. pose proof (contains_determinant unit unit_positive a g inside).
  apply forced_upper_correct; auto using contains_sub, contains_trace, Rabs_le, trace_range.
  - apply contains_add; trivial. apply Rabs_le. cbn [fst snd]. rewrite val_zero. lra.
  - pose proof (determinant_square g rigid). apply Rabs_le. nra.
Qed.

(** and the bound on their mean, but for its rounding down. *)
Theorem count_upper_correct t balls G generators moves :
  is_group G generators moves -> Forall2 (each9 (contains unit)) balls G ->
  mean_character t G < val (count_upper unit t balls) + 1.
Proof.
  intros group inside.
  assert (sums : length balls = length G /\
                 val unit * sum_over G (character t)
                   <= val (sum_of (character_upper unit t) balls)).
  { pose proof (element_orthogonal _ _ _ group) as rigid. clear group.
    rewrite (val_sum_of (map9 (fun _ => (zero, zero)) identity)).
    induction inside as [|a g ? ? first _ IH]; [cbn; split; trivial; lra|].
    destruct IH as [same below]; [auto with datatypes|]. cbn [length sum_over]. split; [auto|].
    rewrite total_shift. cbn [nth].
    pose proof (character_upper_correct t a g first (rigid g (in_eq _ _))). lra. }
  destruct sums as [same below]. unfold count_upper, mean_character. rewrite same.
  assert (0 < INR (length G)) by (apply lt_0_INR; destruct group, G; [easy|cbn; lia]).
  eapply Rle_lt_trans; [|apply val_div; autorewrite with val; nra].
  autorewrite with val. rewrite <- Rle_div_r by nra. field_simplify; lra.
Qed.

End Bounds.
