(** Wherever the unknowns are in their cube, the points are distinct and lie in their balls. *)

From Coq Require Import Reals PeanoNat Lra Lia List Permutation.
From Coquelicot Require Import Rcomplements.
From Capcover Require Import Claim Symmetry.Angles Tables.Related Tables.Sorting Tables.BallVectors.
From Capcover Require Import Tables.Sizes Tables.Placement Tables.Nearness.
Import ListNotations.
Local Open Scope R_scope.

(** Numbers in ascending balls are distinct. *)
Lemma ascending_distinct unit balls numbers :
  ascending balls = true -> Forall2 (contains unit) balls numbers -> NoDup numbers.
Proof.
  intros apart each.
  enough (NoDup numbers /\ forall x, In x numbers ->
            val (fst (hd (zero, zero) balls)) - val (snd (hd (zero, zero) balls)) <= val unit * x)
    by tauto.
  induction each as [|a x balls numbers inside%Rabs_le_between each IH];
    [split; [constructor|easy]|].
  assert (above : NoDup numbers /\
                  forall y, In y numbers -> val (fst a) + val (snd a) < val unit * y).
  { destruct each as [|b ? ? ? ? ?]; [split; [constructor|easy]|]. cbn [ascending] in apart.
    destruct (_ <? _)%big eqn:gap; [|discriminate].
    apply val_ltb in gap. rewrite val_add, val_sub in gap.
    destruct (IH apart) as [distinct low]. split; trivial. cbn [hd] in low. intros z ?%low. lra. }
  destruct above as [distinct above]. cbn [hd]. split.
  - constructor; trivial. intros ?%above. lra.
  - intros y [<-|?%above]; lra.
Qed.

Section Points.

Variables (t : nat) (h : hint) (l : layout).
Variables (all_turns : list (list matrix)) (real : orbit_hint -> orbit).
Hypothesis described : describes t h l all_turns real.

Let unit := ball_unit h.
Let r := / 2 ^ radius_bits h.
Let speed := val (weight_speed h).
Let order := INR (group_order l).
Let ranges : good_parameters t h := parameters _ _ _ _ _ described.
Let unit_positive : 0 < val unit := cubic_unit_positive _.

(** The room around a centre holds the first point. *)
Lemma room_contains placed o y :
  encloses_orbit unit speed all_turns placed o -> is_orbit speed order o ->
  in_cube r (length (motions o)) y ->
  contains3 unit (room_for h unit placed) (point_at o y).
Proof.
  intros [_ middle _ _ _] good inside. unfold room_for. set (room := (_ + one)%big).
  assert (wide : val unit * (5 * r) <= val room).
  { unfold room. pose proof (val_div (big_of_Z 5 * unit) (two_to (radius_bits h))) as floor.
    autorewrite with val in *. specialize (floor (pow_lt 2 _ Rlt_0_2)). unfold r. lra. }
  pose proof (fun b short =>
                height_near r speed order (radius_range _ _ ranges) o good b short y inside)
    as near.
  generalize (near (1, 0, 0)), (near (0, 1, 0)), (near (0, 0, 1)). clear near. unfold short.
  destruct (placed_centre placed) as [[? ?] ?], (centre o)
    as [[? ?] ?], (point_at o y) as [[? ?] ?].
  cbn [inner]. rewrite !Rmult_0_l, !Rmult_1_l, !Rplus_0_l, !Rplus_0_r.
  destruct middle as (? & ? & ?).
  intros first second third. repeat split; (eapply contains_widened; [trivial|eassumption|]);
    [generalize (first (Rle_refl 1))|generalize (second (Rle_refl 1))
    |generalize (third (Rle_refl 1))]; nra.
Qed.

Variable y : nat -> R.
Hypothesis inside : in_cube r (length (unknowns_of (map real (orbits h)))) y.

Let rule := rule_at (map real (orbits h)) y.

(** What is computed from each turn and the room of its orbit is related to each point. *)
Lemma related_points {A B} (P : A -> vector -> Prop) (Q : B -> matrix -> Prop)
    (f : ball3 -> B -> A) table :
  Forall2 (Forall2 Q) table all_turns ->
  (forall a x b g, contains3 unit a x -> Q b g -> P (f a b) (act g x)) ->
  Forall2 P (flat_map (fun o => map (f (room_for h unit o)) (nth (placed_pattern o) table []))
                      (placed_orbits l))
          (map fst rule).
Proof.
  intros turned each. apply related_map_right.
  apply (rule_at_related r) with (1 := orbits_enclosed _ _ _ _ _ described); trivial.
  intros placed o z listed enclosed small. unfold nodes_at. rewrite (same_turns _ _ _ _ _ enclosed).
  eapply related_map; [apply related_nth_default; [exact turned|constructor]|].
  intros b g _ _. apply each, room_contains; trivial. revert listed. apply Forall_forall, described.
Qed.

(** The points are in their balls. *)
Lemma points_in_balls : Forall2 (each3 (contains unit)) (point_balls h unit l) (map fst rule).
Proof.
  apply (related_points _ (each9 (contains unit)) (fun x g => ball_act unit g x));
    [apply described|].
  intros. now apply contains_act.
Qed.

(** They are distinct if their heights are. *)
Lemma points_are_distinct :
  ascending (sorted fst (heights h unit l)) = true -> NoDup (map fst rule).
Proof.
  intros apart. set (up := of_integers oblique). apply (NoDup_map_inv (inner up)).
  assert (each : Forall2 (contains unit) (heights h unit l) (map (inner up) (map fst rule))).
  { apply related_map_right.
    eapply (related_points (fun a x => contains unit a (inner up x)) _
                           (fun x b => ball_inner unit b x)).
    - apply contains_turned, contains_integers; trivial. apply described.
    - intros. rewrite inner_act. now apply contains_inner. }
  destruct (Permutation_Forall2 (Permutation_sym (sorted_permutes fst _)) each)
    as (numbers & -> & related).
  exact (ascending_distinct _ _ _ apart related).
Qed.

(** The weights are in their balls. *)
Lemma weights_in_balls :
  Forall2 (contains (weight_unit h * two_to (radius_bits h))) (weight_balls h) (map snd rule).
Proof.
  apply related_map_right.
  apply (rule_at_related r (fun a o => In a (orbits h) /\ o = real a)); trivial.
  { rewrite <- (map_id (orbits h)) at 1. now apply related_images. }
  intros a o z listed [_ ->] small.
  destruct (orbits_as_hinted _ _ _ _ _ described a) as [weight_is <-].
  assert (good : is_orbit speed order (real a)) by (revert listed; apply Forall_forall, described).
  pose proof (weight_at_near r speed order _ (radius_range _ _ ranges)
                (speed_range _ _ ranges) _ good z small) as near.
  unfold nodes_at. induction (turns (real a)); constructor; trivial.
  pose proof (weight_unit_positive _ _ ranges). pose proof (pow_lt 2 (radius_bits h) Rlt_0_2).
  unfold contains. cbn [fst snd]. autorewrite with val. rewrite weight_is in near.
  replace (_ - _) with (- (val (weight_unit h) * 2 ^ radius_bits h) *
                       (weight_at (real a) z - val (weight a) / val (weight_unit h)))
    by (field; lra).
  eapply Rle_trans; [apply product_le; [|exact near]|].
  - rewrite Rabs_Ropp. right. apply Rabs_pos_eq. nra.
  - unfold r, speed. right. field. lra.
Qed.

(** So an exact rule with distinct heights is what Nearness.v needs. *)
Theorem exact_rule_is_enclosed :
  is_exact t rule -> ascending (sorted fst (heights h unit l)) = true -> has_rule t h l.
Proof.
  intros exact distinct%points_are_distinct. exists rule. repeat split; trivial.
  - eapply rule_on_sphere; [apply (radius_range _ _ ranges)|apply described].
  - exact points_in_balls.
  - eexists. split; [|exact weights_in_balls]. rewrite val_mul, val_two_to.
    apply Rmult_lt_0_compat; [apply ranges|apply pow_lt; lra].
Qed.

End Points.
