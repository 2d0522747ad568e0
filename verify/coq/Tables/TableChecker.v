(** The checker of tables, and the theorems that say what its answers mean.

    Nearly all the work goes into the equations, and shows that an exact rule lies beside the one of
    the hint. That is [solved]. Each claim about a table follows from it by a short check:

<<
      Definition hint := read_words [...].
      Lemma solution : solved t hint.
      Proof.
        apply (equations_checker_is_sound _ _ approx_columns). vm_cast_no_check (eq_refl true).
      Qed.
      Theorem claim : design_near t epsilon distance table.
      Proof. apply (design_checker_is_sound _ _ _ _ _ solution).
      vm_cast_no_check (eq_refl true). Qed.
      Theorem weights_claim : rule_near t distance change (4 * PI) table weights.
      Proof.
        apply (rule_checker_is_sound _ _ _ Four_pi _ _ _ solution). vm_cast_no_check (eq_refl true).
      Qed.
>>

    Where [approx_columns] does not serve, [fun _ => columns] gives them as a list. Each checker is
    [accepted] of an examination, which says why it refuses. *)

From Coq Require Import Reals PeanoNat QArith Lia Lra List.
From Capcover Require Import Claim TableClaim Mathematics.Zeros FixedPoint.Big Checker.Outcome.
From Capcover Require Import Tables.Related Tables.Limbs Tables.Layers Tables.Placement.
From Capcover Require Import Tables.Estimates Tables.Points.
From Capcover Require Export Tables.Layout Tables.Inverse Tables.Jacobian Tables.Nearness.
Import ListNotations.

Definition solved (t : nat) (h : hint) : Prop := exists l, lay_out t h = inr l /\ has_rule t h l.

Definition accepted (objection : option refusal) : bool := if objection then false else true.

(** What is wrong with the columns, from the outcomes of their blocks. *)
Definition blocks_objection (t : nat) (h : hint) (blocks : list block) : option refusal :=
  match gather 0 (equation_count t h) blocks with
  | Failed why => Some (Bad_column why)
  | Reached _ => None
  end.

Definition with_layout (t : nat) (h : hint) (examine : layout -> option refusal) : option refusal :=
  match lay_out t h with inl why => Some why | inr l => examine l end.

Definition examine_equations (t : nat) (h : hint) (columns_for : linear_system -> list column) :=
  with_layout t h (fun l =>
    match linearise t h l with
    | Some s => blocks_objection t h [check_columns s 0 (columns_for s)]
    | None => Some Entries_too_large
    end).

Definition examine_design t eps distance table h :=
  with_layout t h (design_objection eps distance table h).

Definition examine_rule t distance change mass table weights h :=
  with_layout t h (rule_objection distance change mass table weights h).

Definition equations_checker t h columns_for : bool := accepted (examine_equations t h columns_for).

Definition design_checker t eps distance table h : bool :=
  accepted (examine_design t eps distance table h).

Definition rule_checker t distance change mass table weights h : bool :=
  accepted (examine_rule t distance change mass table weights h).

(** * Soundness *)

Local Open Scope R_scope.

Definition is_checked_block (t : nat) (h : hint) (l : layout) (b : block) : Prop :=
  exists s first columns, linearise t h l = Some s /\ b = check_columns s first columns.

Section Blocks.

Variables (t : nat) (h : hint) (l : layout).
Variables (all_turns : list (list matrix)) (real : orbit_hint -> orbit).
Hypothesis described : describes t h l all_turns real.

Let sources := slope_sources h (ball_unit h) l.
Let rows := flat_map (gradients_of t h (ball_unit h) sources) (placed_probes l).
Let scale := val (entry_scale h).
Let r := / 2 ^ radius_bits h.
Let J (q k : nat) : R := val (nth q (nth k rows []) zero) / scale.
Let rho := 2 * (val (residual_upper t h (ball_unit h) l) * ulp (fine_limbs h)).

Let passes (i : nat) (_ : Z) : Prop :=
  (i < length rows)%nat -> exists column,
  good_column (length rows) (length sources) (fun _ => r) J
              (val (slack_upper t h l) / scale) rho i column.

(** A block that was checked against the linear system has good columns. *)
Lemma checked_block_is_sound b : is_checked_block t h l b -> sound_block passes b.
Proof.
  intros (s & first & columns & found & ->). unfold linearise in found.
  destruct (collect _) as [layers|] eqn:collected; [injection found as <-|discriminate].
  pose proof (parameters _ _ _ _ _ described) as ranges.
  pose proof (scale_positive _ _ ranges : 0 < scale).
  apply (check_columns_is_sound (system_of t h l (length sources) layers)
         rows (Nat.pred (entry_layers h)));
    cbn [system_of gradients gradient_base slack room reach]; try apply ranges.
  - rewrite <- (collect_sound _ _ collected). unfold rows.
    now rewrite !flat_map_concat_map, concat_map, map_map.
  - destruct (slack_is_enough _ _ _ _ _ described) as [nonneg enough].
    apply (Rle_trans _ _ _ nonneg), Rcomplements.Rle_div_r in enough; [lra|trivial].
  - rewrite val_two_to. apply pow_lt. lra.
  - pose proof (residual_is_small _ _ _ _ _ described) as small.
    apply (Rle_lt_trans _ _ _ (residual_nonneg _ _ _)) in small. unfold rho. lra.
  - rewrite last_limb_is, !val_mul, val_two, val_two_to. right. unfold rho, r, scale.
    pose proof (ulp_range (fine_limbs h)). field. split; [apply pow_nonzero|]; lra.
Qed.

(** If such blocks cover all the columns, some rule in the cube is exact. *)
Lemma blocks_give_a_rule G generators moves blocks :
  is_group G generators moves -> mean_character t G < INR (equation_count t h) + 2 ->
  (forall s, In s generators -> Forall (is_symmetric s) (map real (orbits h))) ->
  Forall (is_checked_block t h l) blocks -> blocks_objection t h blocks = None ->
  exists y, in_cube r (length (unknowns_of (map real (orbits h)))) y /\
            is_exact t (rule_at (map real (orbits h)) y).
Proof.
  intros group count symmetric sound%(Forall_impl _ checked_block_is_sound).
  unfold blocks_objection.
  destruct (gather _ _ blocks) as [|bound] eqn:reached; [discriminate|]. intros _.
  pose proof (parameters _ _ _ _ _ described) as ranges.
  pose proof (gradients_are_near _ _ _ _ _ described) as near.
  pose proof (residual_is_small _ _ _ _ _ described) as small.
  pose proof (proj2 (slack_is_enough _ _ _ _ _ described)) as enough.
  pose proof (related_length _ _ _ (sources_are_unknowns _ _ _ _ _ described)) as width.
  pose proof (related_length _ _ _ near) as height. rewrite <- equations_length in *.
  refine (exact_rule_from_columns t r _ _ _ (equations_of t h) (radius_range _ _ ranges)
            (speed_range _ _ ranges) (pos_INR _) (orbits_good _ _ _ _ _ described)
            (equations_are_good t h) J _ _ rho _ enough _ _ G _ _ group symmetric count).
  - intros q k unknown e known listed.
    exact (related_nth _ _ _ q zero unknown (related_nth _ _ _ k [] e near listed) known).
  - unfold rho. lra.
  - rewrite <- width, <- height in *. intros i listed.
    destruct (gather_is_sound _ _ _ _ _ sound reached i) as (x & passed & _); [lia|].
    exact (passed listed).
Qed.

End Blocks.

(** The columns may be checked in any blocks, each with a hint of its own. *)
Theorem table_blocks_are_sound t h l blocks :
  lay_out t h = inr l -> Forall (is_checked_block t h l) blocks ->
  blocks_objection t h blocks = None ->
  has_rule t h l.
Proof.
  intros [apart facts]%lay_out_sound.
  destruct facts as (G & generators & moves & ? & real & group & count & described & symmetric).
  intros checked passed.
  destruct (blocks_give_a_rule _ _ _ _ _ described _ _ _ _ group count symmetric checked passed)
    as (y & inside & exact).
  exact (exact_rule_is_enclosed _ _ _ _ _ described y inside exact apart).
Qed.

(** The form that the extracted program relies on. *)
Theorem extracted_run_is_sound t h l blocks :
  lay_out t h = inr l -> Forall (is_checked_block t h l) blocks ->
  blocks_objection t h blocks = None ->
  (forall eps distance table,
     design_objection eps distance table h l = None -> design_near t eps distance table) /\
  (forall distance change mass table weights,
     rule_objection distance change mass table weights h l = None ->
     rule_near t distance change (mass_of mass) table weights).
Proof.
  intros placed checked found%(table_blocks_are_sound _ _ _ _ placed checked).
  split; intros *; [apply design_objection_sound|apply rule_objection_sound]; exact found.
Qed.

(** If the checker of the equations answers [true], an exact rule lies beside that of the hint. *)
Theorem equations_checker_is_sound t h columns_for :
  equations_checker t h columns_for = true -> solved t h.
Proof.
  unfold equations_checker, examine_equations, with_layout, solved.
  destruct (lay_out t h) as [|l] eqn:placed; [discriminate|].
  destruct (linearise t h l) as [s|] eqn:system; [|discriminate].
  destruct (blocks_objection _ _ _) eqn:passed; [discriminate|].
  intros _. exists l. split; [reflexivity|].
  apply table_blocks_are_sound with (1 := placed) (3 := passed). constructor; [|constructor].
  exists s, 0%nat, (columns_for s). split; [exact system|reflexivity].
Qed.

(** If the checker of designs then answers [true], a design lies near the table. *)
Theorem design_checker_is_sound t eps distance table h :
  solved t h -> design_checker t eps distance table h = true -> design_near t eps distance table.
Proof.
  intros (l & placed & found). unfold design_checker, examine_design, with_layout. rewrite placed.
  destruct (design_objection _ _ _ _ _) eqn:passed; [discriminate|]. intros _.
  exact (design_objection_sound _ _ _ _ _ _ found passed).
Qed.

(** If the checker of rules does, an exact rule lies near the table and its weights. *)
Theorem rule_checker_is_sound t distance change mass table weights h :
  solved t h -> rule_checker t distance change mass table weights h = true ->
  rule_near t distance change (mass_of mass) table weights.
Proof.
  intros (l & placed & found). unfold rule_checker, examine_rule, with_layout. rewrite placed.
  destruct (rule_objection _ _ _ _ _ _ _) eqn:passed; [discriminate|]. intros _.
  exact (rule_objection_sound _ _ _ _ _ _ _ _ found passed).
Qed.
