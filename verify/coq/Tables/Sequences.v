(** Sums of many sequences that obey Chebyshev's recurrence, in limbs.

    These sums give the residuals and the Jacobian alike, and after the product of matrices they
    take the most time. *)

From Coq Require Import Reals Lra Lia List Sint63.
From Capcover Require Import FixedPoint.Big FixedPoint.Product Symmetry.ListSums.
From Capcover Require Import Tables.Related Tables.Limbs Tables.Recurrence Tables.InnerLoop.
Import ListNotations.
Local Open Scope R_scope.

(** Twice the argument u of the recurrence, and the first two terms. *)
Record start := { doubled : limbs; term_0 : limbs; term_1 : limbs }.

(** The sums of the terms 0 to [t] of the sequences. *)
Definition sums_of (n t : nat) (starts : list start) : list limbs :=
  fold_left (fun sums s => add_terms_quickly n (doubled s) (term_0 s) (term_1 s) sums)
            starts (repeat (zeros n) (S t)).

(** The mean of the probe of degree l is -1 / (l^2 - 1) if l is even, and otherwise 0. *)
Definition mean_divisor (l : nat) : option big :=
  if Nat.even l then let a := big_of_nat l in Some (a * a - one)%big else None.

Definition less_mean (mass : big) (sum : limbs) (divisor : option big) : big :=
  match divisor with
  | Some d => (big_of_limbs sum + mass / d)%big
  | None => big_of_limbs sum
  end.

(** For each degree l from 1 to [t] that the mask selects: the sum of the terms l, less the sum of
    the terms 0 times the mean of a probe. It is given in units of the last limb. [divisors] are
    those of the selected degrees. *)
Definition centred_sums (n t : nat) (mask : list bool) (divisors : list (option big))
    (starts : list start) : list big :=
  let sums := sums_of n t starts in
  zip_with (less_mean (big_of_limbs (hd [] sums))) (select mask (tl sums)) divisors.

(** * Errors *)

Definition true_mean (l : nat) : R := if Nat.even l then / (1 - INR l * INR l) else 0.

(** [s] is the start of the sequence [y], whose terms are at most 1 in size. *)
Definition starts_sequence (n : nat) (s : start) (y : nat -> R) : Prop :=
  exists u, Rabs u <= 1 /\ (forall k, y (S (S k)) = 2 * u * y (S k) - y k) /\
    (forall k, Rabs (y k) <= 1) /\ approximates n 110 (doubled s) (2 * u) /\
    approximates n 110 (term_0 s) (y 0%nat) /\ approximates n 110 (term_1 s) (y 1%nat).

(** [n] limbs are enough for the degree [t], and few enough for the words. *)
Definition limbs_suffice (n t : nat) : Prop :=
  (1 <= n <= 16)%nat /\ (INR t + 4) ^ 2 * (256 * ulp n) <= 1.

Section Errors.

Variables (n t : nat).
Hypothesis enough : limbs_suffice n t.

Let eta := 256 * ulp n.

(** [x] is a sum of [count] approximations to terms [l], whose exact sum is [r]. *)
Let is_sum (count : R) (x : limbs) (l : nat) (r : R) : Prop :=
  length x = n /\ within (count * 2 ^ 29) x /\
  Rabs (value x - r) <= count * ((INR l + 1) * (INR l + 2) / 2 * eta).

(** One step errs by at most [eta]. *)
Lemma next_term_correct twice u a b :
  Rabs u <= 1 -> approximates n 110 twice (2 * u) ->
  is_factor a -> tidy b -> Rabs (value b) <= 3 / 2 ->
  let c := next_term n twice a b in
  length c = n /\ tidy c /\ Rabs (value c - (2 * u * value b - value a)) <= eta.
Proof.
  intros range (_ & neat & near) first second small. destruct enough as [few fine].
  pose proof (ulp_range n) as unit. assert (256 * ulp n <= 1) by (pose proof (pos_INR t); nra).
  assert (negative : value minus_one = -1) by (cbv - [IZR Rplus Rdiv]; lra).
  destruct (sum_products_correct n [(twice, b); (minus_one, a)] few) as (count & result & close).
  - cbn. lia.
  - assert (is_factor minus_one) by (split; [constructor|rewrite negative; apply Rabs_le; lra]).
    assert (is_factor twice /\ is_factor b) by (repeat split; trivial; split_Rabs; lra). auto.
  - repeat split; trivial. pose proof (product_le _ _ _ _ near small) as error.
    cbn [exact_sum fold_right fst snd] in close. rewrite negative in close.
    unfold next_term, eta. clear - close error unit. split_Rabs; lra.
Qed.

(** The errors of the terms that are computed stay below 1/2. *)
Lemma errors_are_small k : 0 <= k <= INR t + 1 -> (k + 1) * (k + 2) / 2 * eta <= / 2.
Proof.
  intros range. destruct enough as [_ fine]. fold eta in fine.
  assert (0 < eta) by (pose proof (ulp_range n); unfold eta; lra).
  assert ((k + 1) * (k + 2) <= (INR t + 4) ^ 2) by nra. nra.
Qed.

(** [add_terms] adds one more sequence to the sums. *)
Lemma add_terms_correct twice u y count (f : nat -> R) :
  Rabs u <= 1 -> approximates n 110 twice (2 * u) -> count + 1 <= 2 ^ 32 ->
  (forall k, y (S (S k)) = 2 * u * y (S k) - y k) -> (forall k, Rabs (y k) <= 1) ->
  forall size k sums a b, (k + size <= S t)%nat ->
  length a = n -> length b = n -> tidy a -> tidy b ->
  drift u eta (INR k) (value a - y k) (value b - y (S k)) ->
  Forall2 (fun x l => is_sum count x l (f l)) sums (seq k size) ->
  Forall2 (fun x l => is_sum (count + 1) x l (f l + y l)) (add_terms n twice a b sums) (seq k size).
Proof.
  intros range argument few recurrence bounded.
  assert (positive : 0 <= eta) by (pose proof (ulp_range n); unfold eta; lra).
  induction size as [|size IH];
    intros k sums a b inside a_length b_length a_tidy b_tidy drifts each;
    inversion_clear each as [|x ? rest ? (x_length & x_small & close) others]; [constructor|].
  assert (early : 0 <= INR k <= INR t) by (split; [apply pos_INR|apply le_INR; lia]).
  assert (a_small : Rabs (value a) <= 3).
  { generalize (proj1 drifts), (errors_are_small (INR k)), (bounded k).
    clear - early. split_Rabs; lra. }
  assert (b_small : Rabs (value b) <= 3 / 2).
  { generalize (drift_next u eta range positive _ _ _ (proj1 early) drifts), (bounded (S k)).
    generalize (errors_are_small (INR k + 1)). clear - early. split_Rabs; lra. }
  cbn [add_terms seq]. constructor.
  - destruct (add_multiple_correct 1 a x 1 (count * 2 ^ 29) (4 * 134217728))
      as (same & small & sum);
      auto using tidy_within; change (word 1) with 1 in *; try rewrite Rabs_R1; try lra.
    rewrite firstn_all2 in sum by lia. repeat split; [lia|apply within_le with (2 := small); lra|].
    generalize (proj1 drifts). clear - sum close. split_Rabs; lra.
  - destruct (next_term_correct twice u a b) as (c_length & c_tidy & step); trivial; [now split|].
    apply IH; trivial; [lia|]. rewrite S_INR. apply drift_step with (4 := drifts); try tauto.
    eapply Rle_trans; [|exact step]. rewrite recurrence. right. f_equal. ring.
Qed.

(** So [sums_of] has the sums of all the sequences. *)
Lemma sums_of_correct {A} (y : A -> nat -> R) starts items :
  Forall2 (fun s i => starts_sequence n s (y i)) starts items -> INR (length items) <= 2 ^ 32 ->
  Forall2 (fun x l => is_sum (INR (length items)) x l (sum_over items (fun i => y i l)))
          (sums_of n t starts) (seq 0 (S t)).
Proof.
  revert starts. induction items as [|i items IH] using rev_ind; intros starts each few.
  { inversion_clear each. unfold sums_of. destruct (zeros_correct n) as (count & small & nothing).
    cbn [fold_left length INR sum_over]. generalize 0%nat. induction (S t); constructor; auto.
    repeat split; [trivial|now rewrite Rmult_0_l|]. rewrite nothing. apply Rabs_le. lra. }
  apply Forall2_app_inv_r in each as (earlier & last & others & single & ->).
  inversion_clear single as [|s ? rest ? first nothing]. inversion_clear nothing.
  destruct first as (u & range & recurrence & bounded & argument & (? & ? & ?) & (? & ? & ?)).
  rewrite app_length, plus_INR in *. cbn [length INR] in *. pose proof (ulp_range n).
  unfold sums_of. rewrite fold_left_app. cbn [fold_left]. rewrite add_terms_quickly_same.
  eapply related_weaken; [apply add_terms_correct with (u := u) (y := y i); [..|apply IH]|];
    trivial; try lra.
  - apply drift_start; unfold eta; trivial; lra.
  - intros x l _ _. rewrite sum_over_app. cbn [sum_over]. now rewrite Rplus_0_r.
Qed.

(** Taking away the mean costs the error of the mass, and one unit. *)
Lemma less_mean_correct mass x l : (1 <= l)%nat -> length x = n ->
  Rabs (val (less_mean mass x (mean_divisor l)) * ulp n
        - (value x - val mass * ulp n * true_mean l))
  <= ulp n /\ Rabs (true_mean l) <= 1.
Proof.
  intros positive <-. pose proof (ulp_range (length x)) as unit. rewrite <- big_of_limbs_correct.
  unfold mean_divisor, true_mean. destruct (Nat.even l) eqn:even; cbn [less_mean];
    [|split; apply Rabs_le; lra].
  assert (large : 3 <= INR l * INR l - 1).
  { assert (two : (2 <= l)%nat) by (destruct l as [|[|]]; easy || lia). apply le_INR in two.
    cbn in two. nra. }
  set (d := (_ - one)%big).
  assert (same : val d = INR l * INR l - 1) by now unfold d; autorewrite with val.
  replace (/ (1 - _)) with (- / val d) by (rewrite same; field; lra).
  pose proof (val_div mass d). assert (0 < / val d) by (apply Rinv_0_lt_compat; lra).
  assert (val d * / val d = 1) by (field; lra). rewrite val_add. split; apply Rabs_le; nra.
Qed.

(** The error of a centred sum of degree l is at most l times [sum_error]. *)
Definition sum_error (count : R) : R := (count + / 256) * (INR t + 4) * eta.

Theorem centred_sums_correct {A} (y : A -> nat -> R) mask starts items :
  Forall2 (fun s i => starts_sequence n s (y i)) starts items -> INR (length items) <= 2 ^ 32 ->
  let degrees := select mask (seq 1 t) in
  Forall2 (fun z l =>
             Rabs (val z * ulp n - sum_over items (fun i => y i l - y i 0%nat * true_mean l))
                      <= INR l * sum_error (INR (length items)))
          (centred_sums n t mask (map mean_divisor degrees) starts) degrees.
Proof.
  intros each few. unfold centred_sums. pose proof (sums_of_correct y _ _ each few) as sums.
  cbn [seq] in sums. inversion_clear sums as [|mass ? rest ? (same & _ & mass_close) others].
  eapply related_zip; [apply related_select, others|].
  intros x l [positive inside]%select_incl%in_seq (x_length & _ & close). cbn [hd].
  destruct (less_mean_correct (big_of_limbs mass) x l positive x_length) as [rounded small].
  replace (val (big_of_limbs mass) * ulp n) with (value mass) in rounded
    by now rewrite <- same, big_of_limbs_correct.
  rewrite (sum_over_combination _ 1 (- true_mean l) (fun i => y i l) (fun i => y i 0%nat))
    by (intros; ring).
  pose proof (product_le _ _ _ _ mass_close small) as mean_close. cbn [INR] in mean_close.
  set (count := INR (length items)) in *. pose proof (ulp_range n) as unit.
  apply Rle_trans with (count * eta * ((INR l + 1) * (INR l + 2) / 2 + 1) + ulp n).
  { clear - rounded close mean_close. split_Rabs; lra. }
  assert (1 <= INR l <= INR t) by (split; [apply (le_INR 1)|apply le_INR]; lia).
  assert (0 <= count * eta) by (apply Rmult_le_pos; [apply pos_INR|unfold eta; lra]).
  assert ((INR l + 1) * (INR l + 2) / 2 + 1 <= INR l * (INR t + 4) /\
          1 <= INR l * (INR t + 4)) as []
    by (split; nra).
  unfold sum_error, eta in *. nra.
Qed.

End Errors.
