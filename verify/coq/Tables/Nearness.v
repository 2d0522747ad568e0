(** The comparison of the rule that has been found with a table, its weights, or an epsilon. *)

From Coq Require Import Reals PeanoNat ZArith QArith Qreals Lia Lra List Bool Permutation.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim TableClaim Symmetry.Enclosure.
From Capcover Require Import Tables.Related Tables.Sorting.
From Capcover Require Import Tables.BallVectors Tables.Layout Tables.Claims.
Import ListNotations.
Local Open Scope R_scope.

Inductive total_mass := One | Four_pi.

Definition mass_of (mass : total_mass) : R := match mass with One => 1 | Four_pi => 4 * PI end.

(** The weights of the points, in a unit of their own. Only their ratios count. *)
Definition weight_balls (h : hint) : list ball :=
  let steps := two_to (radius_bits h) in
  let spread := (big_of_Z 3 * weight_speed h * weight_unit h)%big in
  for_each_point h (fun o => (weight o * steps, spread)%big).

Definition ball_total (balls : list ball) : ball := (sum_of fst balls, sum_of snd balls).

(** What the equations show: an exact rule has distinct points and weights in these balls. *)
Definition has_rule (t : nat) (h : hint) (l : layout) : Prop :=
  exists rule : list node,
    is_exact t rule /\ NoDup (map fst rule) /\ Forall on_sphere (map fst rule) /\
    Forall2 (each3 (contains (ball_unit h))) (point_balls h (ball_unit h) l) (map fst rule) /\
    exists unit, 0 < val unit /\ Forall2 (contains unit) (weight_balls h) (map snd rule).

(** The same items, in the order of the table's rows. *)
Definition in_table_order {A} (h : hint) (items : list A) : list A :=
  if (length (row_numbers h) =? length items)%nat
  then map snd (sorted fst (combine (row_numbers h) items)) else items.

Definition nodes_of (h : hint) (l : layout) : list (ball3 * ball) :=
  in_table_order h (combine (point_balls h (ball_unit h) l) (weight_balls h)).

Definition numerator (q : Q) : big := big_of_Z (Qnum q).

Definition denominator (q : Q) : big := big_of_Z (Zpos (Qden q)).

(** The point that a row stands for. The unit is [cubic_unit digits]. *)
Definition ball_direction (digits : nat) (unit : big) (pi : ball) (row : place) : ball3 :=
  match row with
  | Cartesian x y z => ball_unit_along unit (map3 (ball_of_Q unit) (x, y, z))
  | Angles theta phi =>
      let (cos_theta, sin_theta) := cos_sin_ball digits pi (ball_of_Q unit theta) in
      let (cos_phi, sin_phi) := cos_sin_ball digits pi (ball_of_Q unit phi) in
      (ball_mul unit sin_theta cos_phi, ball_mul unit sin_theta sin_phi, cos_theta)
  end.

(** Whether each point is within [distance] of its row. *)
Definition are_near (h : hint) (distance : Q) (nodes : list (ball3 * ball)) (table : list place) :
  bool :=
  let unit := ball_unit h in
  let pi := pi_ball (ball_digits h) in
  let allowed := (unit * numerator distance / denominator distance)%big in
  at_most zero allowed &&
  forallb (fun pair : ball3 * ball * place =>
             let row := ball_direction (ball_digits h) unit pi (snd pair) in
             let gaps := map3 ball_size (zip3 ball_sub (fst (fst pair)) row) in
             at_most (inner_with big_add big_mul gaps gaps) (allowed * allowed))
          (combine nodes table).

(** Whether all weights are between 1 - [eps] and 1 / (1 - [eps]) times their mean. *)
Definition are_balanced (eps : Q) (weights : list ball) : bool :=
  let (total, spread) := ball_total weights in
  let whole := denominator eps in
  let part := (whole - numerator eps)%big in
  let n := big_of_nat (length weights) in
  (zero <? part)%big && at_most part whole && (spread <? total)%big &&
  forallb (fun w : ball => at_most (part * (total + spread)) (whole * n * (fst w - snd w))
                           && at_most (part * n * (fst w + snd w)) (whole * (total - spread)))
          weights.

Definition mass_ball (h : hint) (mass : total_mass) : option ball :=
  match mass with
  | One => Some (ball_unit h, zero)
  | Four_pi =>
      option_map (fun pi => (big_of_Z 4 * pi, big_of_Z 4)%big) (enclose_pi (ball_digits h * 3))
  end.

(** Whether the weights, scaled to the total [mass], are within [change] of the [listed] ones. *)
Definition are_as_listed (unit : big) (change : Q) (mass : ball) (weights : list ball)
    (listed : list Q) :=
  let enlarged (a : ball) := (unit * fst a, unit * snd a)%big in
  let total := enlarged (ball_total weights) in
  let (centre, radius) := ball_mul unit (ball_of_Q unit change) total in
  (snd total <? fst total)%big &&
  forallb (fun pair : ball * Q =>
             at_most (ball_size (ball_sub (ball_mul unit mass (enlarged (fst pair)))
                                          (ball_mul unit (ball_of_Q unit (snd pair)) total)))
                     (centre - radius))
          (combine weights listed).

Definition design_objection (eps distance : Q) (table : list place) (h : hint) (l : layout) :
  option refusal :=
  let nodes := nodes_of h l in
  if negb (length table =? length nodes)%nat then Some Wrong_length
  else if negb (are_near h distance nodes table) then Some Too_far
  else if negb (are_balanced eps (map snd nodes)) then Some Weights_too_far
  else None.

Definition rule_objection (distance change : Q) (mass : total_mass) (table : list place)
    (weights : list Q) (h : hint) (l : layout) : option refusal :=
  let nodes := nodes_of h l in
  if negb ((length table =? length nodes)%nat && (length weights =? length nodes)%nat)
  then Some Wrong_length
  else if negb (are_near h distance nodes table) then Some Too_far
  else match mass_ball h mass with
       | Some total => if are_as_listed (ball_unit h) change total (map snd nodes) weights then None
                       else Some Weights_too_far
       | None => Some Bad_parameters
       end.

(** * Soundness *)

Definition encloses (h : hint) (weight_unit : big) (n : ball3 * ball) (a : node) : Prop :=
  contains3 (ball_unit h) (fst n) (fst a) /\ contains weight_unit (snd n) (snd a).

(** Putting items in the table's order loses nothing. *)
Lemma in_table_order_permutes {A} h (items : list A) : Permutation items (in_table_order h items).
Proof.
  unfold in_table_order. destruct (_ =? _)%nat eqn:same; trivial. apply Nat.eqb_eq in same.
  rewrite sorted_permutes. revert same. generalize (row_numbers h).
  induction items; intros [|? ?] [=]; cbn; auto.
Qed.

(** So the rule may be taken in that order. *)
Lemma rule_in_table_order t h l :
  has_rule t h l ->
  exists rule unit, is_rule t rule /\ 0 < val unit /\ Forall2 (encloses h unit) (nodes_of h l) rule.
Proof.
  intros (rule & exact & differ & sphere & points & unit & positive & weights).
  assert (nodes : Forall2 (encloses h unit)
                          (combine (point_balls h (ball_unit h) l) (weight_balls h)) rule).
  { revert points weights. generalize (point_balls h (ball_unit h) l), (weight_balls h). clear.
    induction rule; intros ? ? points weights; inversion points; inversion weights; constructor;
      [split|]; auto. }
  destruct (Permutation_Forall2 (in_table_order_permutes h _) nodes) as
      (ordered & shuffled & related).
  exists ordered, unit. repeat split; trivial; try now rewrite <- shuffled.
  intros f ?. unfold rule_error. rewrite <- (sum_over_permutation _ _ _ shuffled). now apply exact.
Qed.

(** A test of each ball against its partner shows something of what the ball stands for. *)
Lemma tested_in_pairs {A B C} (P : A -> B -> Prop) (Q : C -> B -> Prop) test l l' partners :
  Forall2 P l l' -> length partners = length l -> forallb test (combine l partners) = true ->
  (forall a b c, P a b -> test (a, c) = true -> Q c b) -> Forall2 Q partners l'.
Proof.
  intros each long passed sound. revert partners long passed.
  induction each; intros [|c partners] [=]; constructor; apply andb_prop in passed as [? ?]; eauto.
Qed.

(** The meaning of [at_most]. *)
Lemma at_most_sound a b : at_most a b = true -> val a <= val b.
Proof. unfold at_most. rewrite negb_true_iff, <- not_true_iff_false, val_ltb. lra. Qed.

(** A rational number is its numerator over its denominator, which is positive. *)
Lemma as_fraction q : Q2R q = val (numerator q) / val (denominator q) /\ 0 < val (denominator q).
Proof. unfold numerator, denominator. rewrite !val_of_Z. split; [reflexivity|now apply IZR_lt]. Qed.

(** The balls of a row contain its direction. *)
Lemma contains_direction digits row (unit := cubic_unit digits) :
  contains3 unit (ball_direction digits unit (pi_ball digits) row) (direction row).
Proof.
  pose proof (cubic_unit_positive digits) as positive. destruct row as [x y z|theta phi].
  - replace (direction _) with (unit_along (Q2R x, Q2R y, Q2R z))
      by (cbv [unit_along scaled map3 inner direction norm Rdiv]; now rewrite !(Rmult_comm (/ _))).
    apply contains_unit_along; trivial. repeat split; apply contains_Q.
  - pose proof (fun q => contains_cos_sin digits _ _ _ (contains_pi digits)
        (contains_Q unit q)) as waves.
    cbn [ball_direction]. generalize (waves theta), (waves phi).
    destruct (cos_sin_ball _ _ (ball_of_Q unit theta)), (cos_sin_ball _ _ (ball_of_Q unit phi)).
    intros [? ?] [? ?]. repeat split; trivial; now apply contains_mul.
Qed.

(** Points that pass the test are near their rows. *)
Lemma are_near_sound h weight_unit distance nodes rule table :
  Forall2 (encloses h weight_unit) nodes rule -> length table = length nodes ->
  are_near h distance nodes table = true -> Forall2 (is_near distance) table rule.
Proof.
  intros each long. unfold are_near. set (allowed := (_ / _)%big).
  intros [sign%at_most_sound passed]%andb_prop. rewrite val_zero in sign.
  pose proof (cubic_unit_positive (ball_digits h) : 0 < val (ball_unit h)) as positive.
  assert (limit : val allowed <= val (ball_unit h) * Q2R distance).
  { destruct (as_fraction distance) as [-> ?]. eapply Rle_trans; [now apply val_div|].
    rewrite val_mul. lra. }
  apply (tested_in_pairs _ _ _ _ _ _ each long passed). clear each passed. clearbody allowed.
  intros [centre w] [v weight] row [inside _] small%at_most_sound. unfold is_near.
  cbn [fst snd] in *.
  pose proof (contains_direction (ball_digits h) row) as given. cbn zeta in given.
  fold (ball_unit h) in given.
  destruct (ball_direction _ _ _ _) as [[a' b'] c'], (direction row) as [[x' y'] z'].
  destruct centre as [[a b] c], v as [[x y] z], inside as (? & ? & ?), given as (? & ? & ?).
  assert (square : forall a a' x x', contains (ball_unit h) a x -> contains (ball_unit h) a' x' ->
                   (val (ball_unit h) * (x - x'))² <= (val (ball_size (ball_sub a a')))²).
  { intros. apply Rsqr_le_abs_1. rewrite Rabs_mult, (Rabs_pos_eq (val (ball_unit h))) by lra.
    eapply Rle_trans; [|apply Rle_abs]. now apply contains_size, contains_sub. }
  cbn [zip3 map3 inner_with] in small. rewrite !val_add, !val_mul in small.
  cbn [chord norm]. rewrite <- (sqrt_square (Q2R distance)) by nra. apply sqrt_le_1_alt.
  apply (Rmult_le_reg_l (val (ball_unit h) * val (ball_unit h))); [nra|].
  pose proof (Rmult_le_compat _ _ _ _ sign sign limit limit).
  generalize (square a a' x x'), (square b b' y y'), (square c c' z z'). unfold Rsqr. intuition lra.
Qed.

(** The sum of the balls contains the sum of the weights. *)
Lemma contains_total unit balls (rule : list node) :
  Forall2 (fun w a => contains unit w (snd a)) balls rule ->
  contains unit (ball_total balls) (sum_over rule snd).
Proof.
  unfold contains, ball_total. cbn [fst snd]. rewrite !(val_sum_of (zero, zero)).
  rewrite <- !(sum_over_positions _ _ (fun w => val (_ w))).
  induction 1 as [|w a ? ? first _ rest]; cbn [sum_over]; [|apply Rabs_le_between in first, rest];
    apply Rabs_le; lra.
Qed.

(** Weights that pass the test are balanced. *)
Lemma are_balanced_sound unit eps balls (rule : list node) :
  0 < val unit -> Forall2 (fun w a => contains unit w (snd a)) balls rule ->
  are_balanced eps balls = true -> balanced (Q2R eps) rule.
Proof.
  intros positive each. pose proof (contains_total _ _ _ each) as sum. apply Rabs_le_between in sum.
  unfold are_balanced, balanced. destruct (ball_total balls) as [centre spread].
  cbn [fst snd] in sum.
  rewrite !andb_true_iff, !val_ltb, forallb_forall, (related_length _ _ _ each).
  intros [[[below above%at_most_sound] apart] passed]. destruct (as_fraction eps) as [eps_is whole].
  assert (part : val (denominator eps - numerator eps) = val (denominator eps) * (1 - Q2R eps))
    by (rewrite eps_is, val_sub; field; lra).
  rewrite val_zero in below. clear eps_is. assert (range : 0 <= Q2R eps < 1) by nra.
  split; trivial. split; [nra|].
  intros a (w & [low%at_most_sound high%at_most_sound]%passed%andb_prop & near%Rabs_le_between)
           %(related_partner _ _ _ _ each).
  rewrite !val_mul, part, val_of_nat, ?val_add, ?val_sub, !Rmult_assoc in low, high.
  apply Rmult_le_reg_l in low, high; trivial. pose proof (pos_INR (length rule)) as count.
  clear - positive sum near low high range count. set (n := INR _) in *.
  split; apply (Rmult_le_reg_l (val unit)); trivial.
  - apply Rle_trans with ((1 - Q2R eps) * (val centre + val spread)); [nra|].
    apply (Rle_trans _ _ _ low). nra.
  - apply Rle_trans with (val centre - val spread); [|lra]. apply Rle_trans with (2 := high).
    assert (0 <= (1 - Q2R eps) * n) by nra. nra.
Qed.

(** The ball for the mass contains it. *)
Lemma contains_mass h mass a : mass_ball h mass = Some a -> contains (ball_unit h) a (mass_of mass).
Proof.
  destruct mass; cbn [mass_ball mass_of]; [intros [= <-]; apply contains_one|].
  destruct (enclose_pi _) as [pi|] eqn:near; [intros [= <-]|discriminate].
  apply enclose_pi_correct, Rabs_le_between in near. apply Rabs_le. cbn [fst snd].
  unfold ball_unit, cubic_unit. autorewrite with val. lra.
Qed.

(** Weights that pass the test are near the listed ones. *)
Lemma are_as_listed_sound unit weight_unit change a mass balls (rule : list node) listed :
  0 < val unit -> 0 < val weight_unit -> contains unit a mass ->
  Forall2 (fun w n => contains weight_unit w (snd n)) balls rule -> length listed = length balls ->
  are_as_listed unit change a balls listed = true ->
  0 < sum_over rule snd /\
  Forall2 (fun q n => Rabs (mass * snd n / sum_over rule snd - Q2R q) <= Q2R change) listed rule.
Proof.
  intros positive scale_positive mass_inside each long. unfold are_as_listed.
  assert (enlarged : forall (w : ball) x, contains weight_unit w x ->
                     contains unit (unit * fst w, unit * snd w)%big (val weight_unit * x)).
  { intros w x near%Rabs_le_between. apply Rabs_le. cbn [fst snd]. rewrite !val_mul. nra. }
  pose proof (enlarged _ _ (contains_total _ _ _ each)) as sum.
  set (total := (unit * fst _, _)%big) in *. set (whole := sum_over rule snd) in *. clearbody total.
  pose proof (contains_mul _ positive _ _ _ _ (contains_Q unit change) sum) as allowed.
  destruct (ball_mul unit (ball_of_Q unit change) total) as [centre radius].
  intros [apart%val_ltb passed]%andb_prop. apply Rabs_le_between in allowed.
  cbn [fst snd] in allowed.
  assert (scaled : 0 < val unit * (val weight_unit * whole)) by (apply Rabs_le_between in sum; lra).
  assert (0 < val weight_unit * whole) by nra. assert (0 < whole) by nra. split; trivial.
  apply (tested_in_pairs _ _ _ _ _ _ each long passed). cbn [fst snd].
  intros w n q inside%enlarged small%at_most_sound. rewrite val_sub in small.
  apply (Rmult_le_reg_l _ _ _ scaled). apply Rle_trans with (val centre - val radius); [|lra].
  apply Rle_trans with (2 := small).
  eapply Rle_trans;
    [|apply contains_size, contains_sub; apply contains_mul; eauto using contains_Q].
  rewrite Rmult_assoc, <- (Rabs_pos_eq (val weight_unit * whole)), <- Rabs_mult at 1 by lra.
  right. do 2 f_equal. field. lra.
Qed.

(** The weights of enclosed nodes are enclosed. *)
Lemma enclosed_weights h unit nodes rule :
  Forall2 (encloses h unit) nodes rule ->
  Forall2 (fun w a => contains unit w (snd a)) (map snd nodes) rule.
Proof. induction 1 as [|? ? ? ? [? ?]]; constructor; trivial. Qed.

(** Without an objection, a design lies near the table. *)
Theorem design_objection_sound t eps distance table h l :
  has_rule t h l -> design_objection eps distance table h l = None ->
  design_near t eps distance table.
Proof.
  intros (rule & unit & good & positive & each)%rule_in_table_order. unfold design_objection.
  destruct (_ =? _)%nat eqn:long; [apply Nat.eqb_eq in long|discriminate].
  destruct (are_near _ _ _ _) eqn:near; [|discriminate].
  destruct (are_balanced _ _) eqn:even; [intros _|discriminate].
  apply (design_near_from_rule t rule good);
    eauto using are_near_sound, are_balanced_sound, enclosed_weights.
Qed.

(** Without an objection, a rule lies near the table and its weights. *)
Theorem rule_objection_sound t distance change mass table weights h l :
  has_rule t h l -> rule_objection distance change mass table weights h l = None ->
  rule_near t distance change (mass_of mass) table weights.
Proof.
  intros (rule & unit & good & positive & each)%rule_in_table_order. unfold rule_objection.
  destruct (_ && _) eqn:long; [apply andb_prop in long as [?%Nat.eqb_eq ?%Nat.eqb_eq]|discriminate].
  destruct (are_near _ _ _ _) eqn:near; [|discriminate].
  destruct (mass_ball h mass) as [a|] eqn:found; [apply contains_mass in found|discriminate].
  destruct (are_as_listed _ _ _ _ _) eqn:close; [intros _|discriminate].
  apply (are_as_listed_sound _ unit _ _ (mass_of mass) _ rule) in close as [? ?];
    [|apply cubic_unit_positive|trivial|trivial|now apply (enclosed_weights h)
    |now rewrite map_length].
  apply (rule_near_from_rule t rule good); eauto using are_near_sound. lra.
Qed.
