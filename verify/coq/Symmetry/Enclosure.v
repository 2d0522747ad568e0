(** A named group in a given frame, as the checker of tables needs it: the entries of its elements
    in fixed point, the moves of its generators, and a bound on the number of invariants.

    The work is done in balls with some spare bits. If one came out too wide, there is no result. *)

From Coq Require Import Reals PeanoNat ZArith QArith Qreals List Bool Lia Lra.
From Capcover Require Export Symmetry.PointGroups Symmetry.Angles Symmetry.CountBound.
Local Open Scope R_scope.

Record enclosed_group := {
  group_entries : list (matrix_of big);  (** the elements, times 2^bits *)
  group_moves : list (list nat);
  group_count : big  (** the constant counts among the invariants *)
}.

Definition near_entry (bits : nat) (a : big) (x : R) : Prop := Rabs (val a - 2 ^ bits * x) <= 1.

(** The balls have the unit 8^h for this h, which serves axes of an order up to 8000. *)
Definition working_digits (bits : nat) : nat := (Nat.div2 bits + 40)%nat.

(** * Balls for the elements in standard position *)

Definition axial_balls (h : nat) (n : positive) : axial -> matrix_of ball :=
  let unit := cubic_unit h in
  let table := multiples_of h (ball_mul unit (pi_ball h) (ball_of_Q unit (2 # n))) (Pos.to_nat n) in
  let whole a := (unit * big_of_Z a, zero)%big in
  fun g =>
  let k := Z.to_nat (axial_steps g mod Zpos n) in
  let cosine := wave_in unit table false k in
  let sine := wave_in unit table true k in
  let mirror := ball_mul unit (whole (sign_if (axial_mirror g))) in
  let o := whole 0%Z in
  ((cosine, ball_sub o (mirror sine), o),
   (sine, mirror cosine, o),
   (o, o, whole (sign_if (axial_flip g)))).

Definition solid_balls (unit : big) : matrix_of surd -> matrix_of ball :=
  let root := ball_sqrt unit 5 in
  map9 (fun x => ball_add (ball_of_Q unit (fst x)) (ball_mul unit (ball_of_Q unit (snd x)) root)).

(** The balls for the elements, and the moves. *)
Definition standard_balls (h : nat) (name : group_name) :
    option (list (matrix_of ball) * list (list nat)) :=
  match presentation_of name with
  | AboutAxis n generators =>
      option_map (fun group => (map (axial_balls h n) (fst group), snd group))
                 (closure axial_identity (axial_times n) axial_same generators (4 * Pos.to_nat n))
  | OfSolid generators =>
      if forallb solid_is_orthogonal generators
      then option_map (fun group => (map (solid_balls (cubic_unit h)) (fst group), snd group))
                      (closure solid_identity solid_times solid_same generators 120)
      else None
  end.

(** * The results *)

Definition enclose_group (t bits : nat) (name : group_name) (frame : Z * Z * Z * Z) :
    option enclosed_group :=
  let h := working_digits bits in
  let unit := cubic_unit h in
  let target := two_to bits in
  match frame_of frame, standard_balls h name with
  | Some axes, Some (standard, moves) =>
      let turned := map9 (ball_of_Q unit) axes in
      let balls :=
        map (fun g => ball_times unit turned (ball_times unit g (transpose turned))) standard in
      if forallb (all3 (all3 (is_sharp unit target))) balls then
        let rounded := map (map9 (coarsened unit target)) balls in
        Some {| group_entries := rounded; group_moves := moves;
                group_count := count_upper target t (map (map9 (fun a => (a, one))) rounded) |}
      else None
  | _, _ => None
  end.

Definition enclose_pi (bits : nat) : option big :=
  let h := working_digits bits in
  let a := pi_ball h in
  if is_sharp (cubic_unit h) (two_to bits) a
  then Some (coarsened (cubic_unit h) (two_to bits) a) else None.

(** * Their proofs *)

(** The balls of an element with a main axis contain it. *)
Lemma contains_axial h n g : each9 (contains (cubic_unit h)) (axial_balls h n g) (axial_matrix n g).
Proof.
  pose proof (cubic_unit_positive h) as positive. cbv [axial_balls axial_matrix each9 each3].
  set (unit := cubic_unit h) in *. set (step := ball_mul unit (pi_ball h) _).
  assert (angle : contains unit step (2 * PI / IZR (Zpos n))).
  { replace (_ / _) with (PI * Q2R (2 # n)) by (unfold Q2R, Rdiv; cbn [Qnum Qden]; ring).
    apply contains_mul; auto using contains_Q. apply contains_pi. }
  assert (whole : forall a, contains unit (unit * big_of_Z a, zero)%big (IZR a)).
  { intros a. rewrite <- val_of_Z. apply contains_whole. }
  destruct (axial_angle_mod n (axial_steps g)) as [<- <-].
  pose proof (fun sine =>
    contains_wave h _ _ (Pos.to_nat n) sine (Z.to_nat (axial_steps g mod Zpos n)) angle)
    as waves.
  rewrite INR_IZR_INZ, Z2Nat.id in waves by now apply Z.mod_pos_bound.
  pose proof (waves false : contains unit _ (cos (axial_angle n _))).
  pose proof (waves true : contains unit _ (sin (axial_angle n _))).
  repeat apply conj; auto using contains_sub, contains_mul.
Qed.

(** So do those of a symmetry of a solid. *)
Lemma contains_solid unit g :
  0 < val unit -> each9 (contains unit) (solid_balls unit g) (map9 surd_value g).
Proof.
  intros. apply each9_maps. intros x. unfold surd_value.
  auto using contains_add, contains_mul, contains_Q, contains_sqrt.
Qed.

(** Two images of one list are related if their elements are. *)
Lemma Forall2_maps {A B C} (P : B -> C -> Prop) (f : A -> B) (g : A -> C) l :
  (forall a, In a l -> P (f a) (g a)) -> Forall2 P (map f l) (map g l).
Proof. induction l; cbn; auto. Qed.

(** In every frame the balls stand for a group. *)
Lemma standard_balls_correct h name standard moves frame :
  standard_balls h name = Some (standard, moves) -> orthogonal frame ->
  exists G generators,
    (is_group (map (conjugate frame) G) generators moves /\
     nth 0 (map (conjugate frame) G) identity = identity) /\
    Forall2 (each9 (contains (cubic_unit h))) standard G.
Proof.
  unfold standard_balls. intros result rigid.
  destruct (presentation_of name) as [n generators|generators];
    [|destruct (forallb _ _) eqn:tested; [|easy]];
    (destruct (closure _ _ _ _ _) as [[found ?]|] eqn:closed; [|easy]); injection result as <- <-.
  - exists (map (axial_matrix n) found). eexists. rewrite map_map.
    split; [|auto using Forall2_maps, contains_axial].
    eapply closure_is_group, closed. now apply represents_in_frame, axial_represents.
  - exists (map (map9 surd_value) found). eexists. rewrite map_map.
    split; [|auto using Forall2_maps, contains_solid, cubic_unit_positive].
    eapply closure_is_group, closed. now apply represents_in_frame, solid_represents.
Qed.

(** A sharp ball gives an entry. *)
Lemma sharp_entry h bits a x :
  contains (cubic_unit h) a x -> is_sharp (cubic_unit h) (two_to bits) a = true ->
  near_entry bits (coarsened (cubic_unit h) (two_to bits) a) x.
Proof.
  unfold near_entry. rewrite <- val_two_to. apply sharp_is_near; [apply cubic_unit_positive|].
  rewrite val_two_to. apply pow_lt. lra.
Qed.

(** The entries are those of a group, which has at most [group_count] invariants. *)
Theorem enclose_group_correct t bits name frame d :
  enclose_group t bits name frame = Some d ->
  exists G generators, is_group G generators (group_moves d) /\
    Forall2 (each3 (each3 (near_entry bits))) (group_entries d) G /\
    mean_character t G < val (group_count d) + 1 /\ nth 0 G identity = identity.
Proof.
  unfold enclose_group. generalize (working_digits bits). intros h.
  destruct (frame_of frame) as [axes|] eqn:rigid; [apply frame_of_orthogonal in rigid|easy].
  destruct (standard_balls h name) as [[standard moves]|] eqn:found; [|easy].
  destruct (standard_balls_correct _ _ _ _ _ found rigid)
    as (G & generators & [group start] & inside).
  destruct (forallb _ _) eqn:sharp; [|easy]. set (rounded := map (map9 (coarsened _ _)) _).
  intros [= <-]. cbn [group_entries group_moves group_count]. do 2 eexists. split; [exact group|].
  assert (near : Forall2 (each9 (near_entry bits)) rounded (map (conjugate (map9 Q2R axes)) G)).
  { pose proof (cubic_unit_positive h) as positive.
    pose proof (each9_maps _ _ _ axes (contains_Q (cubic_unit h))) as turned. subst rounded.
    clear found group start.
    induction inside as [|a g ? ? first _ IH]; constructor; apply andb_prop in sharp as [sharp ?];
      [|auto].
    revert sharp. apply (all3_map _ _ _ _ (all3_map _ _ _ _ (sharp_entry h bits))).
    apply contains_times, contains_times, each9_transpose; trivial. }
  split; [exact near|]. split; [|exact start].
  eapply count_upper_correct; [rewrite val_two_to; apply pow_lt; lra|exact group|].
  clear - near. induction near as [|a g ? ? first]; constructor; trivial.
  revert first. clear. triples. cbv [each9 each3 map9 map3 contains fst snd].
  now rewrite val_one, val_two_to.
Qed.

(** The number is pi. *)
Theorem enclose_pi_correct bits p : enclose_pi bits = Some p -> near_entry bits p PI.
Proof.
  unfold enclose_pi. generalize (working_digits bits). intros h.
  pose proof (contains_pi h) as inside. revert inside. generalize (pi_ball h). intros a inside.
  destruct (is_sharp _ _ _) eqn:sharp; [|easy]. intros [= <-]. now apply sharp_entry.
Qed.
