(** Orbits that move with a few unknowns, and how nearly linear a rule's errors are in those.

    The first point of an orbit is the direction of its centre plus a small tangent vector. Its
    other points are turns of the first, and all have one weight. *)

From Coq Require Import Reals PeanoNat List Permutation Lia Lra Psatz.
From Capcover Require Import Claim Tables.Recurrence.
From Capcover Require Export Tables.Vectors Tables.Unknowns Tables.Rules.
Import ListNotations.
Local Open Scope R_scope.

(** The speeds at which an unknown changes the first point and the weight. *)
Record motion := { shift : vector; gain : R }.

Record orbit := { turns : list matrix; centre : vector; base_weight : R; motions : list motion }.

Fixpoint displacement (l : list motion) (y : nat -> R) : vector :=
  match l with
  | [] => (0, 0, 0)
  | m :: rest => plus (scaled (y 0%nat) (shift m)) (displacement rest (later 1 y))
  end.

Definition point_at (o : orbit) (y : nat -> R) : vector :=
  unit_along (plus (centre o) (displacement (motions o) y)).

Definition weight_at (o : orbit) (y : nat -> R) : R := base_weight o + along gain (motions o) y.

Definition nodes_at (o : orbit) (y : nat -> R) : list node :=
  map (fun g => (act g (point_at o y), weight_at o y)) (turns o).

Fixpoint rule_at (orbits : list orbit) (y : nat -> R) : list node :=
  match orbits with
  | [] => []
  | o :: rest => nodes_at o y ++ rule_at rest (later (length (motions o)) y)
  end.

Definition unknowns_of (orbits : list orbit) : list (orbit * motion) :=
  flat_map (fun o => map (pair o) (motions o)) orbits.

(** The derivative of a point's part of the error on a probe, whose axis its turn sees as [b]. *)
Definition point_slope (l : nat) (mean : R) (o : orbit) (b : vector) (m : motion) : R :=
  let u := inner b (centre o) in
  gain m * (chebyshev l u - mean) + base_weight o * INR l * second_kind l u * inner b (shift m).

(** The derivative of the rule's error on [probe a l]. *)
Definition slope (a : vector) (l : nat) (unknown : orbit * motion) : R :=
  let (o, m) := unknown in
  sum_over (turns o) (fun g => point_slope l (mean (probe a l)) o (act (transpose g) a) m).

(** A scalar product with the displacement is a linear form. *)
Lemma inner_displacement b l y :
  inner b (displacement l y) = along (fun m => inner b (shift m)) l y.
Proof.
  revert y. induction l as [|m l IH]; intros y; cbn [displacement along]; [components; ring|].
  now rewrite inner_plus, inner_scaled, IH.
Qed.

(** A turn keeps an axis short. *)
Lemma turned_short g a : orthogonal g -> short a -> short (act (transpose g) a).
Proof.
  intros rigid. unfold short. now rewrite inner_orthogonal by now apply transpose_orthogonal.
Qed.

Section Moving.

(** The unknowns stay within [r], and change the weights at most at the [speed]. No orbit has more
    than [order] points, and [span] exceeds the degrees. *)
Variables r speed order span : R.
Hypothesis r_range : 0 < r <= / 16.
Hypothesis speed_range : 0 <= speed <= span.

Record is_orbit (o : orbit) : Prop := {
  turns_orthogonal : Forall orthogonal (turns o);
  few_turns : INR (length (turns o)) <= order;
  centre_on_sphere : on_sphere (centre o);
  weight_small : Rabs (base_weight o) <= 1;
  few_motions : INR (length (motions o)) <= 3;
  motions_tangent : forall m, In m (motions o) ->
    short (shift m) /\ inner (centre o) (shift m) = 0 /\ Rabs (gain m) <= speed
}.

(** * One orbit *)

Section Orbit.

Variable o : orbit.
Hypothesis good : is_orbit o.

Let n := length (motions o).
Let d := displacement (motions o).

(** A linear form is small in the cube. *)
Lemma along_small bound f y : 0 <= bound -> (forall m, In m (motions o) -> Rabs (f m) <= bound) ->
  in_cube r n y -> Rabs (along f (motions o) y) <= bound * (3 * r).
Proof.
  intros nonneg each inside%in_cube_distance.
  pose proof (along_change _ _ _ y origin each) as change.
  rewrite along_origin, Rminus_0_r in change. eapply Rle_trans; [exact change|].
  apply Rmult_le_compat_l; trivial. pose proof (few_motions o good : INR n <= 3). fold n. nra.
Qed.

(** So the weight changes little. *)
Lemma weight_at_near y : in_cube r n y -> Rabs (weight_at o y - base_weight o) <= speed * (3 * r).
Proof.
  intros inside. unfold weight_at. replace (_ + _ - _) with (along gain (motions o) y) by ring.
  apply along_small; [lra|apply good|trivial].
Qed.

(** The displacement adds its square to the square of the length. *)
Lemma moved_square y :
  inner (plus (centre o) (d y)) (plus (centre o) (d y)) = 1 + inner (d y) (d y).
Proof.
  assert (tangent : inner (centre o) (d y) = 0).
  { unfold d. rewrite inner_displacement, (along_combination 0 0 gain gain); [ring|].
    intros m (_ & -> & _)%good. ring. }
  rewrite inner_plus, !(inner_sym (plus _ _)), !inner_plus, (inner_sym (d y) (centre o)), tangent.
  rewrite (centre_on_sphere o good). ring.
Qed.

(** So the first point is on the sphere. *)
Lemma point_at_on_sphere y : on_sphere (point_at o y).
Proof.
  destruct (unit_along_cases (plus (centre o) (d y))) as [[_ unit]|[nothing _]]; [exact unit|].
  rewrite moved_square in nothing. pose proof (inner_nonneg (d y)). lra.
Qed.

(** At the origin it is the centre. *)
Lemma point_at_origin : point_at o origin = centre o.
Proof.
  unfold point_at. replace (plus _ _) with (centre o).
  - unfold unit_along. rewrite (centre_on_sphere o good), sqrt_1. destruct (centre o) as [[x y] z].
    components; field.
  - induction (motions o) as [|m l IH]; cbn [displacement]; [|change (later 1 origin) with origin].
    + destruct (centre o) as [[x y] z]. components; ring.
    + rewrite IH at 1.
      generalize (centre o), (shift m), (displacement l origin). clear. unfold origin.
      intros. components; ring.
Qed.

(** The length before scaling is nearly 1, and changes slowly. *)
Lemma length_change y y' : in_cube r n y -> in_cube r n y' ->
  let size y := sqrt (1 + inner (d y) (d y)) in
  1 <= size y <= 1 + r /\ Rabs (size y - size y') <= 3 * r * distance n y y'.
Proof.
  intros inside inside' size.
  assert (slopes : forall z, in_cube r n z -> forall m, In m (motions o) ->
                   Rabs (inner (d z) (shift m)) <= 3 * r).
  { intros z small m (? & _)%good. unfold d.
    rewrite inner_sym, inner_displacement, <- (Rmult_1_l (3 * r)).
    apply along_small; [lra| |trivial]. intros other (? & _)%good. now apply inner_short. }
  assert (squares : forall z, size z * size z = 1 + inner (d z) (d z) /\ 1 <= size z).
  { intros z. pose proof (inner_nonneg (d z)). split; [apply sqrt_sqrt; lra|].
    rewrite <- sqrt_1 at 1. apply sqrt_le_1_alt. lra. }
  pose proof (along_small (3 * r) _ y ltac:(lra) (slopes y inside) inside) as small.
  pose proof (along_change _ _ _ y y' (slopes y inside)) as first.
  pose proof (along_change _ _ _ y y' (slopes y' inside')) as second.
  rewrite <- !inner_displacement in *. fold d n in small, first, second.
  rewrite (inner_sym (d y') (d y)) in second.
  destruct (squares y) as [square ?], (squares y') as [square' ?].
  clearbody size. split; [split_Rabs; nra|].
  assert (difference : Rabs ((size y - size y') * (size y + size y')) <= 6 * r * distance n y y').
  { clear - first second square square'. split_Rabs; lra. }
  rewrite Rabs_mult, (Rabs_pos_eq (_ + _)) in difference by lra.
  pose proof (Rabs_pos (size y - size y')). nra.
Qed.

Section Axis.

Variable b : vector.
Hypothesis b_short : short b.

Let u (y : nat -> R) : R := inner b (point_at o y).
Let form : (nat -> R) -> R := along (fun m => inner b (shift m)) (motions o).

(** The linear part of the height [u] of the first point changes no faster than the unknowns. *)
Lemma form_change y y' : Rabs (form y - form y') <= distance n y y'.
Proof.
  rewrite <- (Rmult_1_l (distance _ _ _)). apply along_change.
  intros m (? & _)%good. now apply inner_short.
Qed.

(** The height is at most 1. *)
Lemma height_le y : Rabs (u y) <= 1.
Proof. apply inner_short; [trivial|apply unit_along_short]. Qed.

(** It is nearly linear. *)
Lemma height_change y y' : in_cube r n y -> in_cube r n y' ->
  Rabs (u y - u y' - (form y - form y')) <= 4 * r * distance n y y'.
Proof.
  intros inside inside'. set (size y := sqrt (1 + inner (d y) (d y))).
  assert (scaled : forall z, in_cube r n z -> u z * size z = inner b (centre o) + form z).
  { intros z small. destruct (length_change z z small small) as [large _].
    unfold u, point_at, unit_along. fold d. rewrite moved_square, inner_scaled, inner_plus.
    unfold form, size. rewrite <- inner_displacement. fold d. field. lra. }
  destruct (length_change y y' inside inside') as [range change].
  fold (size y) (size y') in range, change.
  assert (excess : Rabs (1 - size y) <= r) by (apply Rabs_le; lra).
  generalize (product_le _ _ _ _ excess (form_change y y')).
  generalize (product_le _ _ _ _ (height_le y') change). intros first second.
  apply Rle_trans with (Rabs ((u y - u y' - (form y - form y')) * size y)).
  - rewrite Rabs_mult, (Rabs_pos_eq (size y)) by lra.
    generalize (Rabs_pos (u y - u y' - (form y - form y'))). nra.
  - generalize (scaled y inside), (scaled y' inside'). clear - first second. split_Rabs; lra.
Qed.

(** So it stays near that of the centre. *)
Lemma height_near y : in_cube r n y -> Rabs (inner b (point_at o y) - inner b (centre o)) <= 5 * r.
Proof.
  intros inside.
  assert (middle : in_cube r n origin) by (intros q _; apply Rabs_le; unfold origin; lra).
  generalize (height_change y origin inside middle), (form_change y origin).
  unfold u. rewrite point_at_origin. apply in_cube_distance in inside.
  pose proof (few_motions o good) as few. fold n in few.
  assert (near : distance n y origin <= 3 * r) by nra.
  assert (4 * r * distance n y origin <= r) by nra.
  intros. split_Rabs; lra.
Qed.

(** A point's part of the error on a probe is nearly linear. *)
Lemma point_nearly_linear l mean y y' : INR l + 4 <= span -> in_cube r n y -> in_cube r n y' ->
  let part y :=
    weight_at o y * (chebyshev l (u y) - mean) - along (point_slope l mean o b) (motions o) y in
  Rabs (part y - part y') <= (INR l + speed) * (8 * span ^ 3 * r) * distance n y y'.
Proof.
  intros low inside inside' part. pose proof (pos_INR l) as degree. set (u0 := inner b (centre o)).
  assert (range : Rabs u0 <= 1) by (apply inner_short; [trivial|right; apply good]).
  destruct (chebyshev_slope span l u0 (u y) (u y') (5 * r)) as (s & between & s_small & s_near);
    trivial; try apply height_le; try (now apply height_near); [lra|].
  destruct (chebyshev_slope span l u0 (u y) u0 (5 * r)) as (s0 & from_centre & s0_small & _);
    trivial; try apply height_le; try (now apply height_near); [lra|apply Rabs_le; lra|].
  set (gained := along gain (motions o) y - along gain (motions o) y').
  set (linear := form y - form y'). set (L := distance n y y').
  replace (part y - part y') with
    (gained * (INR l * s0 * (u y - u0)) +
     INR l * ((weight_at o y' - base_weight o) * (s * (u y - u y')) +
              base_weight o * (s * (u y - u y' - linear) + (s - second_kind l u0) * linear))).
  2: { unfold part.
       rewrite !(along_combination (chebyshev l u0 - mean)
                  (base_weight o * INR l * second_kind l u0)
                                gain (fun m => inner b (shift m)) (point_slope l mean o b))
         by (intros; unfold point_slope, u0; ring).
       rewrite <- from_centre.
       replace (chebyshev l (u y')) with (chebyshev l (u y) - INR l * s * (u y - u y')) by lra.
       unfold gained, linear, form, weight_at. ring. }
  pose proof (distance_nonneg n y y' : 0 <= L) as nonneg.
  pose proof (height_change y y' inside inside' : Rabs (_ - linear) <= 4 * r * L) as remainder.
  pose proof (form_change y y' : Rabs linear <= L) as linear_small.
  assert (step : Rabs (u y - u y') <= 2 * L)
    by (clear - remainder linear_small r_range nonneg; split_Rabs; nra).
  assert (l_size : Rabs (INR l) <= INR l) by (apply Rabs_le; lra).
  assert (gained_small : Rabs gained <= speed * L) by apply along_change, good.
  pose proof (height_near y inside : Rabs (u y - u0) <= 5 * r) as near.
  pose proof (weight_at_near y' inside') as weight_near. pose proof (weight_small o good) as light.
  eapply Rle_trans; [repeat first [eassumption|apply sum_le|apply product_le]|].
  assert (0 <= r * L) by nra.
  assert (4 * (span * span) <= span ^ 3 /\ 4 * span <= span * span) as [] by (split; nra).
  assert (first : 5 * INR l * INR l <= 8 * span ^ 3) by nra.
  assert (second : 6 * speed * INR l + 4 * INR l + 5 * span ^ 3 <= 8 * span ^ 3) by nra.
  apply (Rmult_le_compat_l (speed * (r * L))) in first; [|nra].
  apply (Rmult_le_compat_l (INR l * (r * L))) in second; [|nra]. lra.
Qed.

End Axis.

(** So is the whole orbit's part. *)
Lemma orbit_nearly_linear a l y y' :
  short a -> INR l + 4 <= span -> in_cube r n y -> in_cube r n y' ->
  let part y :=
    rule_error (nodes_at o y) (probe a l) - along (fun m => slope a l (o, m)) (motions o) y in
  Rabs (part y - part y') <= (INR l + speed) * (order * (8 * span ^ 3 * r)) * distance n y y'.
Proof.
  intros axis low inside inside'. cbv [rule_error nodes_at slope].
  rewrite !sum_over_map. cbn [fst snd].
  set (bound := (INR l + speed) * (8 * span ^ 3 * r) * distance n y y').
  apply Rle_trans with (INR (length (turns o)) * bound).
  - induction (turns_orthogonal o good) as [|g rest rigid _ IH]; cbn [sum_over length].
    + rewrite !(along_combination 0 0 gain gain (fun _ => 0)) by (intros; ring).
      apply Rabs_le. cbn. lra.
    + pose proof (point_nearly_linear _ (turned_short g a rigid axis) l (mean (probe a l))
                  y y' low inside inside')
        as first. cbn beta zeta in first. fold bound in first. rewrite <- !inner_act in first.
      rewrite S_INR, !(along_plus (point_slope _ _ _ _)).
      fold (probe a l (act g (point_at o y))) (probe a l (act g (point_at o y'))) in first.
      clear - first IH. split_Rabs; lra.
  - assert (0 <= bound).
    { pose proof (pos_INR l). pose proof (pow_le span 3). pose proof (distance_nonneg n y y').
      repeat apply Rmult_le_pos; lra. }
    pose proof (few_turns o good). unfold bound in *. nra.
Qed.

End Orbit.

(** * All orbits *)

(** The error of the rule on a probe is nearly linear. *)
Theorem rule_nearly_linear a l orbits : Forall is_orbit orbits -> short a -> INR l + 4 <= span ->
  let p := length (unknowns_of orbits) in
  let part y :=
    rule_error (rule_at orbits y) (probe a l) - along (slope a l) (unknowns_of orbits) y in
  forall y y', in_cube r p y -> in_cube r p y' ->
  Rabs (part y - part y') <= (INR l + speed) * (order * (8 * span ^ 3 * r)) * distance p y y'.
Proof.
  intros each axis low. cbn zeta. induction each as [|o rest good _ IH]; intros y y'.
  { intros _ _. apply Rabs_le. cbn. lra. }
  cbn [unknowns_of flat_map rule_at]. fold (unknowns_of rest).
  rewrite !along_app, !along_map, app_length, map_length, distance_split.
  intros [inside others]%in_cube_split [inside' others']%in_cube_split.
  generalize (orbit_nearly_linear o good a l y y' axis low inside inside'), (IH _ _ others others').
  unfold rule_error. rewrite !sum_over_app. clear. cbn zeta. intros. split_Rabs; lra.
Qed.

(** Its points are on the sphere. *)
Lemma rule_on_sphere orbits y :
  Forall is_orbit orbits -> Forall on_sphere (map fst (rule_at orbits y)).
Proof.
  intros each. revert y. induction each as [|o rest good _ IH]; intros y; [constructor|].
  cbn [rule_at]. rewrite map_app. apply Forall_app. split; trivial.
  apply Forall_map, Forall_map, Forall_impl with (2 := turns_orthogonal o good).
  intros g rigid. now apply act_on_sphere, point_at_on_sphere.
Qed.

(** At the origin its error is a sum over the orbits' centres. *)
Lemma error_at_origin orbits f : Forall is_orbit orbits ->
  rule_error (rule_at orbits origin) f =
  sum_over (flat_map (fun o => map (pair o) (turns o)) orbits)
           (fun i => base_weight (fst i) * (f (act (snd i) (centre (fst i))) - mean f)).
Proof.
  unfold rule_error. induction 1 as [|o rest good _ IH]; [reflexivity|]. cbn [rule_at flat_map].
  unfold nodes_at, weight_at. rewrite !sum_over_app, !sum_over_map, <- IH.
  now rewrite point_at_origin, along_origin, Rplus_0_r.
Qed.

(** What holds of each orbit in its cube holds of the rule in the whole cube. *)
Lemma rule_at_related {A B} (Q : A -> orbit -> Prop) (P : B -> node -> Prop)
    (block : A -> list B) l orbits :
  Forall2 Q l orbits ->
  (forall a o y, In o orbits -> Q a o -> in_cube r (length (motions o)) y ->
                 Forall2 P (block a) (nodes_at o y)) ->
  forall y, in_cube r (length (unknowns_of orbits)) y ->
  Forall2 P (flat_map block l) (rule_at orbits y).
Proof.
  induction 1 as [|a o l orbits first _ IH]; intros each y; [constructor|].
  cbn [unknowns_of flat_map rule_at]. rewrite app_length, map_length.
  intros [inside others]%in_cube_split. apply Forall2_app; cbn in each; auto.
Qed.

End Moving.

(** * Symmetry *)

(** The map [s] permutes the orbit's points, wherever its unknowns take it. *)
Definition is_symmetric (s : matrix) (o : orbit) : Prop :=
  exists m, in_range m (centre o) /\ Forall (in_range m) (map shift (motions o)) /\
    forall v, in_range m v ->
    let points := map (fun g => act g v) (turns o) in Permutation (map (act s) points) points.

(** Then it permutes the rule. *)
Lemma rule_is_symmetric s orbits y :
  Forall (is_symmetric s) orbits ->
  Permutation (map (moved_by s) (rule_at orbits y)) (rule_at orbits y).
Proof.
  intros each. revert y.
  induction each as [|o rest (m & middle & shifts & permutes) _ IH]; intros y;
    [constructor|].
  cbn [rule_at]. rewrite map_app. apply Permutation_app; trivial.
  assert (fixed : in_range m (point_at o y)).
  { apply in_range_scaled, in_range_plus; trivial. rewrite Forall_map in shifts. revert y.
    induction shifts; intros y; cbn [displacement]; auto using in_range_plus, in_range_scaled.
    exists (0, 0, 0). clear. components; ring. }
  apply permutes, (Permutation_map (fun x => (x, weight_at o y))) in fixed.
  unfold nodes_at. now rewrite !map_map in *.
Qed.
