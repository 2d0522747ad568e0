(** Balls for the cosines and sines of the multiples of an angle, and for pi.

    The unit is 8^h, as Rotation.v needs, and about two thirds of its bits come out right. Where a
    condition of that file fails, the result is a ball that is too wide to be of use. *)

From Coq Require Import Reals PeanoNat List Bool Lia Lra.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Mathematics.Waves Mathematics.Circle FixedPoint.Rotation.
From Capcover Require Export Symmetry.Turns Symmetry.Balls.
Local Open Scope R_scope.

Definition cubic_unit (h : nat) : big := two_to (h * 3).

(** The cosines and sines of 0, a, 2 a, ..., with [count] entries or none. *)
Definition multiples_of (h : nat) (a : ball) (count : nat) : list (ball * ball) :=
  let unit := cubic_unit h in
  let weight := (big_of_Z 64 * two_to h)%big in
  let worst := (big_of_nat (S count) * weight)%big in
  let radius := (big_of_nat count * (weight + snd a))%big in
  if ((big_abs (fst a) <? big_of_Z 8 * unit) && (worst * worst <? unit))%big
  then map (fun z => ((fst z, radius), (snd z, radius)))
           (powers unit (rotation_by unit (3 + h) (fst a) unit) (unit, zero) count)
  else nil.

(** An entry of such a table. Beyond its end all that is known is the range from -1 to 1. *)
Definition wave_in (unit : big) (table : list (ball * ball)) (sine : bool) (k : nat) : ball :=
  match nth_error table k with
  | Some waves => if sine then snd waves else fst waves
  | None => (zero, unit)
  end.

(** The step from x to x + sin x triples the number of correct digits of pi. So the steps before
    it may use a coarser unit. *)
Fixpoint approx_pi (steps h : nat) : big :=
  let unit := cubic_unit h in
  match steps with
  | O => (big_of_Z 3 * unit)%big
  | S fewer =>
      let coarser := (Nat.div2 h + 4)%nat in
      let x := (approx_pi fewer coarser * unit / cubic_unit coarser)%big in
      (x + snd (rotation_by unit (3 + h) x unit))%big
  end.

(** A number between 3 and 4 is within twice its sine of pi. *)
Definition pi_ball (h : nat) : ball :=
  let unit := cubic_unit h in
  let x := approx_pi (Nat.log2 h) h in
  let sine := wave_in unit (multiples_of h (x, zero) 2) true 1 in
  if ((big_of_Z 3 * unit <? x) && (x <? big_of_Z 4 * unit))%big
  then (x, two * (big_abs (fst sine) + snd sine))%big
  else (zero, big_of_Z 4 * unit)%big.

(** The cosine and the sine of an angle of any size, given a ball for pi. *)
Definition cos_sin_ball (h : nat) (pi a : ball) : ball * ball :=
  let unit := cubic_unit h in
  let period := ball_add pi pi in
  let turns := (unit * (fst a / fst period), zero)%big in
  let table := multiples_of h (ball_sub a (ball_mul unit turns period)) 2 in
  (wave_in unit table false 1, wave_in unit table true 1).

(** The unit is positive. *)
Lemma cubic_unit_positive h : 0 < val (cubic_unit h).
Proof. unfold cubic_unit. rewrite val_two_to. apply pow_lt. lra. Qed.

(** With this unit, h + 3 halvings are enough for an angle of at most 8. *)
Lemma rotation_in_cubic_unit h a (unit := cubic_unit h) (weight := 64 * 2 ^ h) :
  Rabs (val a) <= 8 * val unit -> weight * weight <= val unit ->
  has_weight unit (rotation_by unit (3 + h) a unit) (val a / val unit) weight.
Proof.
  intros range. pose proof (cubic_unit_positive h) as positive. fold unit in positive.
  assert (large : 1 <= 2 ^ h) by (apply pow_R1_Rle; lra).
  assert (small : Rabs (val a / val unit / 2 ^ (3 + h)) <= / 2 ^ h).
  { rewrite pow_add, !Rabs_div, (Rabs_pos_eq (val unit)), (Rabs_pos_eq (_ * _)) by lra.
    apply Rle_div_l; [lra|]. apply Rle_div_l; [lra|]. field_simplify; lra. }
  replace weight with (8 * 2 ^ (3 + h)) by (unfold weight; rewrite pow_add; ring).
  apply rotation_by_weight; trivial.
  - apply (Rle_trans _ _ _ small). rewrite <- Rinv_1. apply Rinv_le_contravar; lra.
  - unfold unit at 2, cubic_unit. rewrite val_two_to, pow_mult, <- (pow_inv (2 ^ h)).
    apply pow_incr. auto using Rabs_pos.
Qed.

(** The table contains the cosines and sines. *)
Theorem contains_wave h a x count sine k (unit := cubic_unit h) :
  contains unit a x ->
  contains unit (wave_in unit (multiples_of h a count) sine k) (wave sine (INR k * x)).
Proof.
  intros angle. pose proof (cubic_unit_positive h) as positive. fold unit in positive.
  unfold wave_in, contains in *. destruct (nth_error _ k) as [waves|] eqn:found.
  2: { pose proof (wave_le_1 sine (INR k * x)) as range. apply Rabs_le_between in range.
       cbn [fst snd]. rewrite val_zero. apply Rabs_le. nra. }
  unfold multiples_of in found. fold unit in found.
  destruct (_ && _) eqn:conditions; [|now destruct k].
  apply andb_prop in conditions as [range%val_ltb small%val_ltb].
  rewrite nth_error_map in found. destruct (nth_error _ k) as [z|] eqn:power; [|easy].
  assert (inside : Some z <> None) by easy.
  rewrite <- power, nth_error_Some, powers_length in inside.
  apply (nth_error_nth _ _ z) in power. pose proof (lt_INR _ _ inside). pose proof (pos_INR k).
  autorewrite with val in range, small. rewrite S_INR in small.
  assert (1 <= 2 ^ h) by (apply pow_R1_Rle; lra). set (centre := val (fst a) / val unit).
  assert (near : has_weight unit z (0 + INR k * centre) (3 + INR k * (64 * 2 ^ h))).
  { rewrite <- power. apply powers_weight; auto using unit_weight;
      [apply rotation_in_cubic_unit; [fold unit; lra|]|];
      apply Rlt_le, (Rle_lt_trans _ _ _ ) with (2 := small); apply Rmult_le_compat; nra. }
  apply (near_circle_parts _ _ _ sine) in near. rewrite Rplus_0_l in near. cbn [fst snd] in near.
  pose proof (wave_variation sine (INR k) x centre (pos_INR k)) as moved.
  assert (shift : val unit * Rabs (centre - x) <= val (snd a)).
  { rewrite <- (Rabs_pos_eq (val unit)), <- Rabs_mult by lra.
    now replace (_ * _) with (val (fst a) - val unit * x) by (unfold centre; field; lra). }
  assert (0 <= val unit * Rabs (centre - x)) by (apply Rmult_le_pos; [lra|apply Rabs_pos]).
  set (part := if sine then snd z else fst z).
  assert (rounded : Rabs (val part - val unit * wave sine (INR k * centre))
                    <= INR k * (64 * 2 ^ h)).
  { replace (_ - _) with ((val part / val unit - wave sine (INR k * centre)) * val unit)
      by (field; lra).
    rewrite Rabs_mult, (Rabs_pos_eq (val unit)) by lra. apply Rle_div_r; trivial.
    unfold part. destruct sine; lra. }
  enough (Rabs (val part - val unit * wave sine (INR k * x))
          <= INR count * (64 * 2 ^ h + val (snd a))).
  { injection found as <-. destruct sine; cbn [fst snd]; now autorewrite with val. }
  apply Rle_trans with (INR k * (64 * 2 ^ h + val unit * Rabs (centre - x)));
    [|apply Rmult_le_compat; lra].
  rewrite Rabs_le_between in rounded, moved |- *. clear - rounded moved positive. nra.
Qed.

(** So do the balls for a single angle. *)
Corollary contains_cos_sin h pi a x (unit := cubic_unit h) :
  contains unit pi PI -> contains unit a x ->
  contains unit (fst (cos_sin_ball h pi a)) (cos x) /\
  contains unit (snd (cos_sin_ball h pi a)) (sin x).
Proof.
  intros ? ?. pose proof (cubic_unit_positive h). unfold cos_sin_ball. cbn zeta. fold unit.
  generalize (fst a / fst (ball_add pi pi))%big. intros k. set (rest := ball_sub _ _).
  assert (reduced : contains unit rest (x - val k * (PI + PI)))
    by (apply contains_sub, contains_mul; auto using contains_add, contains_whole).
  destruct (whole_turns x (big_to_Z k)) as [<- <-]. rewrite val_to_Z, <- (Rmult_1_l (x - _)).
  exact (conj (contains_wave h _ _ 2 false 1 reduced) (contains_wave h _ _ 2 true 1 reduced)).
Qed.

(** Why a small sine shows that a number is near pi. *)
Lemma near_pi x : 3 <= x <= 4 -> Rabs (x - PI) <= 2 * Rabs (sin x).
Proof.
  intros range. pose proof PI_4. pose proof PI2_3_2. destruct (Rle_dec x PI).
  - pose proof (angle_le_twice_sine (PI - x)) as bound. rewrite sin_PI_x in bound. split_Rabs; lra.
  - pose proof (angle_le_twice_sine (- (PI - x))) as bound. rewrite sin_neg, sin_PI_x in bound.
    split_Rabs; lra.
Qed.

(** The ball for pi contains it. *)
Theorem contains_pi h : contains (cubic_unit h) (pi_ball h) PI.
Proof.
  pose proof (cubic_unit_positive h) as positive. unfold pi_ball.
  generalize (approx_pi (Nat.log2 h) h). intros x.
  pose proof (contains_wave h (x, zero) (val x / val (cubic_unit h)) 2 true 1) as sine.
  revert sine. cbn zeta. set (s := wave_in _ _ _ _). set (unit := cubic_unit h) in *.
  set (y := val x / val unit). assert (x_is : val x = val unit * y) by (unfold y; field; lra).
  unfold contains. destruct (_ && _) eqn:conditions; cbn [fst snd wave INR]; autorewrite with val.
  - apply andb_prop in conditions as [low%val_ltb high%val_ltb]. autorewrite with val in low, high.
    rewrite x_is, Rmult_1_l, Rminus_diag_eq, Rabs_R0 in * by reflexivity. intros sine.
    specialize (sine (Rle_refl 0)). pose proof (near_pi y ltac:(nra)) as near.
    apply (Rmult_le_compat_l (val unit)) in near; [|lra]. revert near sine. clear - positive.
    rewrite <- Rmult_minus_distr_l, Rabs_mult, (Rabs_pos_eq (val unit)) by lra.
    generalize (Rabs (y - PI)). intros r. split_Rabs; lra.
  - intros _. pose proof PI_4. pose proof PI_RGT_0. apply Rabs_le. nra.
Qed.
