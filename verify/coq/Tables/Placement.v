(** The real orbits and probes that a hint describes, and what an accepted layout says of them. *)

From Coq Require Import Reals PeanoNat Lia Lra List Bool Permutation.
From Capcover Require Import Claim Symmetry.Enclosure.
From Capcover Require Import Tables.Related Tables.Sorting.
From Capcover Require Import Tables.Limbs Tables.BallVectors Tables.Cosets.
From Capcover Require Export Tables.Layout Tables.ExactRule.
Import ListNotations.
Local Open Scope R_scope.

(** * What the later steps rely on *)

Section Enclosing.

Variables (unit : big) (speed : R) (all_turns : list (list matrix)).

Definition tightly (a : ball) (x : R) : Prop := contains unit a x /\ is_tight a = true.

Definition encloses_seed (s : seed) (a : R) (v : vector) : Prop :=
  tightly (fst s) a /\ each3 tightly (snd s) v.

Definition encloses_motion (o : orbit) (s : bool * seed) (m : motion) : Prop :=
  if fst s then m = {| shift := (0, 0, 0); gain := speed |} /\ encloses_seed (snd s) 1 (centre o)
  else gain m = 0 /\ encloses_seed (snd s) 0 (scaled (base_weight o) (shift m)).

Record encloses_orbit (placed : placed_orbit) (o : orbit) : Prop := {
  same_turns : turns o = nth (placed_pattern placed) all_turns [];
  centre_enclosed : contains3 unit (placed_centre placed) (centre o);
  double_enclosed : each3 tightly (placed_double placed) (plus (centre o) (centre o));
  value_enclosed :
    encloses_seed (value_seed placed) (base_weight o) (scaled (base_weight o) (centre o));
  motions_enclosed : Forall2 (encloses_motion o) (slope_seeds placed) (motions o)
}.

Definition encloses_axis (placed : placed_probe) (a : vector) : Prop :=
  on_sphere a /\
  Forall2 (Forall2 (fun b g => each3 tightly b (act (transpose g) a)))
          (turned_axes placed) all_turns.

(** Balls that pass the test enclose a vector tightly. *)
Lemma tight_vector a v : contains3 unit a v -> all3 is_tight a = true -> each3 tightly a v.
Proof. unfold ball3, tightly in *. triples. cbn -[is_tight]. rewrite !andb_true_iff. tauto. Qed.

(** The same for a seed. *)
Lemma tight_seed a b x v :
  contains unit a x -> contains3 unit b v -> is_tight_seed (a, b) = true ->
  encloses_seed (a, b) x v.
Proof. intros ? ? [? ?]%andb_prop. split; [now split|now apply tight_vector]. Qed.

(** [turned] contains the turned vectors. *)
Lemma contains_turned ball_turns a v : 0 < val unit ->
  Forall2 (Forall2 (each9 (contains unit))) ball_turns all_turns -> contains3 unit a v ->
  Forall2 (Forall2 (fun b g => contains3 unit b (act (transpose g) v)))
          (turned unit ball_turns a) all_turns.
Proof.
  intros positive each inside. apply related_map_left with (1 := each). intros balls gs _ _ related.
  apply related_map_left with (1 := related). intros.
  now apply contains_act; [|apply each9_transpose|].
Qed.

End Enclosing.

Definition real_axis (p : probe_hint) : vector := unit_along (of_integers (axis p)).

Definition equations_of (t : nat) (h : hint) : list equation :=
  flat_map (fun p => map (pair (real_axis p)) (select (mask_of t p) (seq 1 t))) (probes h).

Record good_parameters (t : nat) (h : hint) : Prop := {
  limbs_range : (1 <= coarse_limbs h <= fine_limbs h)%nat /\ (fine_limbs h <= 16)%nat;
  coarse_suffices : (INR t + 4) * (INR t + 4) * 256 <= 2 ^ (27 * coarse_limbs h);
  radius_range : 0 < / 2 ^ radius_bits h <= / 16;
  speed_range : 0 <= val (weight_speed h) <= INR t + 4;
  weight_unit_positive : 0 < val (weight_unit h);
  scale_positive : 0 < val (entry_scale h);
  base_range : 0 < val (entry_base h) < 2 ^ 62;
  few_points : INR (point_count h) <= 2 ^ 32
}.

(** The layout [l] encloses the orbits [real o], whose turns are among [all_turns]. *)
Record describes (t : nat) (h : hint) (l : layout) (all_turns : list (list matrix))
    (real : orbit_hint -> orbit) : Prop := {
  parameters : good_parameters t h;
  turns_enclosed : Forall2 (Forall2 (each9 (contains (ball_unit h)))) (ball_turns l) all_turns;
  orbits_enclosed :
    Forall2 (encloses_orbit (ball_unit h) (val (weight_speed h)) all_turns)
            (placed_orbits l) (map real (orbits h));
  orbits_good :
    Forall (is_orbit (val (weight_speed h)) (INR (group_order l))) (map real (orbits h));
  orbits_as_hinted : forall o,
    base_weight (real o) = val (weight o) / val (weight_unit h) /\
    length (turns (real o)) = S (length (steps (nth (pattern o) (patterns h) no_pattern)));
  probes_enclosed :
    Forall2 (fun placed p => encloses_axis (ball_unit h) all_turns placed (real_axis p) /\
                             degree_mask placed = mask_of t p) (placed_probes l) (probes h)
}.

(** * The checks show that *)

(** [at_most] compares values. *)
Lemma val_at_most a b : at_most a b = true <-> val a <= val b.
Proof. unfold at_most. rewrite negb_true_iff, <- not_true_iff_false, val_ltb. lra. Qed.

(** The span is t + 4. *)
Lemma val_span t : val (span_of t) = INR t + 4.
Proof. unfold span_of. rewrite val_of_nat, plus_INR. cbn [INR]. lra. Qed.

(** The test of the parameters shows their ranges. *)
Lemma parameters_are_good t h : has_good_parameters h t = true -> good_parameters t h.
Proof.
  unfold has_good_parameters. rewrite !andb_true_iff, !Nat.leb_le, !val_at_most, !val_ltb.
  autorewrite with val. rewrite val_span. intros ranges. split; try tauto.
  assert (2 ^ 4 <= 2 ^ radius_bits h) by (apply Rle_pow; [lra|tauto]).
  split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; lra.
Qed.

(** There are as many equations as the hint says. *)
Lemma equations_length t h : length (equations_of t h) = equation_count t h.
Proof.
  unfold equations_of, equation_count. induction (probes h); cbn [flat_map]; trivial.
  rewrite !app_length, map_length. auto.
Qed.

Section Hint.

Variables (t : nat) (h : hint) (d : enclosed_group) (G generators : list matrix).

Let unit := ball_unit h.
Let speed := val (weight_speed h).
Let l := layout_of h unit t d.

Hypothesis group : is_group G generators (group_moves d).
Hypothesis entries_near : Forall2 (each9 (near_entry (ball_digits h * 3))) (group_entries d) G.
Hypothesis identity_first : nth 0 G identity = identity.
Hypothesis ranges : good_parameters t h.

Let unit_positive : 0 < val unit := cubic_unit_positive _.

Definition turns_for (p : pattern_hint) : list matrix :=
  map (fun i => nth i G identity) (turns_of (group_moves d) p).

Definition real_orbit (o : orbit_hint) : orbit :=
  let p := nth (pattern o) (patterns h) no_pattern in
  let fixed v := act (matrix_sum G (subgroup_of p)) (of_integers v) in
  let x := unit_along (fixed (position o)) in
  {| turns := turns_for p; centre := x; base_weight := val (weight o) / val (weight_unit h);
     motions :=
       map (fun e => {| shift := unit_along (across x (fixed e)); gain := 0 |}) (tangents o)
                ++ if reweighed o then [{| shift := (0, 0, 0); gain := speed |}] else [] |}.

(** The balls of the elements contain them. *)
Lemma element_enclosed i :
  each9 (contains unit) (element_ball (element_balls d) i) (nth i G identity).
Proof.
  assert (each : Forall2 (each9 (contains unit)) (element_balls d) G).
  { apply related_map_left with (1 := entries_near).
    intros a g _ _. unfold unit, ball_unit, cubic_unit.
    clear. triples. cbv [each9 each3 map9 map3 contains near_entry fst snd].
    now rewrite val_one, val_two_to. }
  apply related_nth_default; trivial. rewrite <- identity_first.
  destruct each; [now destruct group|assumption].
Qed.

(** The group has the order that the layout says. *)
Lemma order_is_length : group_order l = length G.
Proof. exact (related_length _ _ _ entries_near). Qed.

(** The balls of the turns contain them. *)
Lemma all_turns_enclosed :
  Forall2 (Forall2 (each9 (contains unit))) (ball_turns l) (map turns_for (patterns h)).
Proof. apply related_images. intros p _. apply related_images. intros. apply element_enclosed. Qed.

(** The generators permute each orbit. *)
Lemma real_orbit_symmetric s o :
  is_pattern (length G) (group_moves d) (nth (pattern o) (patterns h) no_pattern) = true ->
  In s generators -> is_symmetric s (real_orbit o).
Proof.
  intros closed listed. set (p := nth _ (patterns h) _) in *.
  set (m := matrix_sum G (subgroup_of p)).
  assert (sums : forall v, in_range m (act m v)) by (intros v; now exists v).
  exists m. cbn [real_orbit centre motions turns].
  fold p m. unfold unit_along, across. repeat split.
  - auto using in_range_scaled.
  - apply Forall_map, Forall_app. split.
    + apply Forall_map, Forall_forall. cbn [shift]. auto 6 using in_range_scaled, in_range_plus.
    + destruct (reweighed o); repeat constructor. exists (0, 0, 0). generalize m. clear.
      intros. cbn [shift]. components; ring.
  - intros v. now apply (pattern_is_symmetric G generators).
Qed.

Section Orbit.

Variables (o : orbit_hint) (sum : matrix_of ball).

Let p := nth (pattern o) (patterns h) no_pattern.
Let placed := place_orbit h unit sum o.

Hypothesis sum_enclosed : each9 (contains unit) sum (matrix_sum G (subgroup_of p)).
Hypothesis sound : is_sound_orbit h unit placed = true.

(** The ball of the centre contains it. *)
Lemma centre_is_enclosed : contains3 unit (placed_centre placed) (centre (real_orbit o)).
Proof. now apply contains_unit_along, contains_act, contains_integers. Qed.

(** An orbit that passes the test is enclosed, *)
Lemma orbit_is_enclosed :
  encloses_orbit unit speed (map turns_for (patterns h)) placed (real_orbit o).
Proof.
  unfold is_sound_orbit in sound. rewrite !andb_true_iff, Nat.ltb_lt, forallb_forall in sound.
  destruct sound as (((((known & _) & _) & double) & value) & seeds).
  pose proof centre_is_enclosed as middle.
  pose proof (contains_ratio unit (weight o) _ (weight_unit_positive _ _ ranges)) as heavy.
  split; trivial.
  - symmetry. now apply nth_of_map.
  - apply tight_vector; trivial. now apply contains_plus.
  - apply tight_seed; trivial. now apply contains_scaled.
  - cbn [placed place_orbit slope_seeds real_orbit motions] in seeds |- *. apply Forall2_app.
    + apply related_images. intros e listed. split; [reflexivity|]. apply tight_seed.
      * apply contains_zero.
      * apply contains_scaled, contains_unit_along, contains_across; trivial.
        now apply contains_act, contains_integers.
      * refine (seeds (false, _) _). apply in_or_app. left. exact (in_map _ _ _ listed).
    + destruct (reweighed o); [constructor|]; [|constructor..]. split; [reflexivity|].
      apply tight_seed; [apply contains_one|exact middle|].
      refine (seeds (true, _) _). apply in_or_app. right. now left.
Qed.

(** and keeps the limits of the theory. *)
Lemma orbit_is_good :
  is_pattern (length G) (group_moves d) p = true ->
  at_most (big_abs (weight o)) (weight_unit h) = true ->
  is_orbit speed (INR (length G)) (real_orbit o).
Proof.
  intros [[_ few%Nat.leb_le]%andb_prop _]%andb_prop light%val_at_most.
  pose proof (related_length _ _ _ (motions_enclosed _ _ _ _ _ orbit_is_enclosed)) as count.
  unfold is_sound_orbit in sound. rewrite !andb_true_iff, Nat.leb_le in sound.
  destruct sound as (((((_ & three) & nonzero) & _) & _) & _).
  assert (middle : on_sphere (centre (real_orbit o))).
  { exact (nonzero_on_sphere unit unit_positive _ _ centre_is_enclosed nonzero). }
  pose proof (speed_range _ _ ranges : 0 <= speed <= _). split; trivial.
  - apply Forall_map, Forall_forall. intros i _.
    now apply (numbered_orthogonal G generators (group_moves d)).
  - apply le_INR. cbn [real_orbit turns]. unfold turns_for, turns_of. now rewrite !map_length.
  - rewrite val_abs in light.
    pose proof (weight_unit_positive _ _ ranges). cbn [real_orbit base_weight].
    set (w := _ / _). assert (val (weight o) = w * val (weight_unit h)) by (unfold w; field; lra).
    split_Rabs; nra.
  - rewrite <- count. apply le_INR in three. cbn [INR] in three. lra.
  - intros m [(e & <- & _)%in_map_iff|listed]%in_app_or.
    + cbn [shift gain]. split; [apply unit_along_short|]. split; [|apply Rabs_le; lra].
      unfold unit_along at 1. rewrite inner_scaled, (across_orthogonal _ _ middle). ring.
    + destruct (reweighed o); [destruct listed as [<-|[]]|easy]. unfold short. cbn [shift gain].
      destruct (centre _) as [[x y] z]. cbn. repeat split; [lra..|apply Rabs_le; lra].
Qed.

End Orbit.

(** A probe that passes the tests is enclosed. *)
Lemma axis_is_enclosed p (placed := place_probe unit t (ball_turns l) p) :
  is_nonzero unit (axis_ball unit p) = true ->
  forallb (forallb (all3 is_tight)) (turned_axes placed) = true ->
  encloses_axis unit (map turns_for (patterns h)) placed (real_axis p).
Proof.
  intros nonzero tight.
  assert (inside : contains3 unit (axis_ball unit p) (real_axis p))
    by now apply contains_unit_along, contains_integers.
  split; [exact (nonzero_on_sphere unit unit_positive _ _ inside nonzero)|].
  apply related_weaken
    with (1 := contains_turned _ _ _ _ _ unit_positive all_turns_enclosed inside).
  intros balls gs listed _ related.
  apply related_weaken with (1 := related). intros b g known _ contained.
  apply tight_vector; trivial. rewrite forallb_forall in tight.
  revert known. now apply forallb_forall, tight.
Qed.

(** So a layout that passes all the tests describes symmetric orbits. *)
Lemma layout_describes :
  forallb (is_pattern (group_order l) (group_moves d)) (patterns h) = true ->
  has_sound_orbits h unit l = true -> has_sound_probes h unit l = true ->
  describes t h l (map turns_for (patterns h)) real_orbit /\
  forall s, In s generators -> Forall (is_symmetric s) (map real_orbit (orbits h)).
Proof.
  intros closed [sound light]%andb_prop [nonzero tight]%andb_prop.
  rewrite order_is_length in closed. rewrite forallb_forall in closed, sound, light, nonzero, tight.
  specialize (fun o listed => sound _ (in_map _ (orbits h) o listed)) as passed. cbn beta in passed.
  assert (sums : forall o, each9 (contains unit)
            (nth (pattern o) (map (subgroup_sum (element_balls d)) (patterns h))
                 (subgroup_sum (element_balls d) no_pattern))
            (matrix_sum G (subgroup_of (nth (pattern o) (patterns h) no_pattern)))).
  { intros o. rewrite map_nth.
    apply summed_related; auto using contains_zero, contains_add, element_enclosed. }
  assert (kinds : forall o, In o (orbits h) ->
            is_pattern (length G) (group_moves d) (nth (pattern o) (patterns h) no_pattern) = true).
  { intros o test%passed. unfold is_sound_orbit in test. rewrite !andb_true_iff, Nat.ltb_lt in test.
    apply closed, nth_In, test. }
  split; [split|]; trivial.
  - exact all_turns_enclosed.
  - apply related_images. auto using orbit_is_enclosed.
  - rewrite order_is_length. apply Forall_map, Forall_forall. eauto using orbit_is_good.
  - intros o. split; [reflexivity|]. cbn [real_orbit turns].
    unfold turns_for. now rewrite map_length, turns_length.
  - rewrite <- (map_id (probes h)) at 1.
    apply related_images. intros p listed. split; [|reflexivity].
    apply axis_is_enclosed; auto. apply tight. exact (in_map _ _ _ listed).
  - intros s listed. apply Forall_map, Forall_forall. auto using real_orbit_symmetric.
Qed.

End Hint.

(** All that an accepted layout shows. *)
Theorem lay_out_sound t h l : lay_out t h = inr l ->
  ascending (sorted fst (heights h (ball_unit h) l)) = true /\
  exists G generators moves all_turns real,
    is_group G generators moves /\ mean_character t G < INR (equation_count t h) + 2 /\
    describes t h l all_turns real /\
    forall s, In s generators -> Forall (is_symmetric s) (map real (orbits h)).
Proof.
  unfold lay_out.
  destruct (has_good_parameters h t) eqn:ranges; [apply parameters_are_good in ranges|discriminate].
  cbn [negb]. destruct (enclose_group _ _ _ _) as [d|] eqn:found; [|discriminate].
  apply enclose_group_correct in found as (G & generators & group & near & count & first).
  destruct (forallb _ _) eqn:closed; [|discriminate].
  destruct (has_sound_orbits _ _ _) eqn:sound; [|discriminate].
  destruct (has_sound_probes _ _ _) eqn:tight; [|discriminate].
  destruct (_ <? group_count d)%big eqn:enough; [discriminate|].
  destruct (ascending _) eqn:apart; [|discriminate].
  cbn [negb]. intros [= <-]. split; [exact apart|].
  exists G, generators. do 3 eexists. split; [exact group|].
  split; [|exact (layout_describes t h d G generators group near first ranges closed sound tight)].
  apply not_true_iff_false in enough. rewrite val_ltb, val_of_nat, S_INR in enough. lra.
Qed.
