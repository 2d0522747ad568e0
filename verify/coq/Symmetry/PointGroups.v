(** The groups of docs/groups.md in exact arithmetic, and the frames in which they may stand.

    The generators and their order are those of rigorous/groups.py. No theorem depends on that: a
    table that does not have the symmetry is refused by the checker. *)

From Coq Require Import Reals ZArith QArith Qreals List Bool Lia Lra.
From Capcover Require Export Symmetry.Entrywise Symmetry.Closure Symmetry.Turns.
Import ListNotations.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

(** * Groups with a main axis *)

(** The longitude changes sign if [mirror] holds, and then gains [steps] times 2 pi / n. The
    height changes sign if [flip] holds. *)
Record axial := Axial { axial_steps : Z; axial_mirror : bool; axial_flip : bool }.

Definition sign_if (negative : bool) : Z := if negative then (-1)%Z else 1%Z.

Definition axial_times (n : positive) (g h : axial) : axial :=
  Axial ((axial_steps g + sign_if (axial_mirror g) * axial_steps h) mod Zpos n)
        (xorb (axial_mirror g) (axial_mirror h)) (xorb (axial_flip g) (axial_flip h)).

Definition axial_same (g h : axial) : bool :=
  Z.eqb (axial_steps g) (axial_steps h) &&& Bool.eqb (axial_mirror g) (axial_mirror h)
  &&& Bool.eqb (axial_flip g) (axial_flip h).

Definition axial_identity : axial := Axial 0 false false.

Definition axial_angle (n : positive) (steps : Z) : R := IZR steps * (2 * PI / IZR (Zpos n)).

Definition axial_matrix (n : positive) (g : axial) : matrix :=
  let a := axial_angle n (axial_steps g) in
  let mirror := IZR (sign_if (axial_mirror g)) in
  ((cos a, 0 - mirror * sin a, 0),
   (sin a, mirror * cos a, 0),
   (0, 0, IZR (sign_if (axial_flip g)))).

(** Signs multiply. *)
Lemma sign_if_xorb a b : IZR (sign_if (xorb a b)) = IZR (sign_if a) * IZR (sign_if b).
Proof. destruct a, b; cbn; ring. Qed.

(** The steps count only modulo n. *)
Lemma axial_angle_mod n k :
  cos (axial_angle n (k mod Zpos n)) = cos (axial_angle n k) /\
  sin (axial_angle n (k mod Zpos n)) = sin (axial_angle n k).
Proof.
  replace (axial_angle n (k mod Zpos n)) with (axial_angle n k - IZR (k / Zpos n) * (PI + PI)).
  - apply whole_turns.
  - unfold axial_angle. rewrite Z.mod_eq, minus_IZR, mult_IZR by easy. field. now apply not_0_IZR.
Qed.

(** These elements stand for matrices. *)
Lemma axial_represents n generators :
  represents axial_identity (axial_times n) axial_same generators (axial_matrix n).
Proof.
  split.
  - unfold axial_matrix, axial_angle.
    cbn [axial_identity axial_steps axial_mirror axial_flip sign_if].
    rewrite Rmult_0_l, cos_0, sin_0. entries; ring.
  - intros [j mirror flip] [k mirror' flip']. unfold axial_matrix.
    cbn [axial_times axial_steps axial_mirror axial_flip].
    destruct (axial_angle_mod n (j + sign_if mirror * k)) as [-> ->].
    replace (axial_angle n (j + _))
      with (axial_angle n j + if mirror then - axial_angle n k else axial_angle n k)
      by (unfold axial_angle; rewrite plus_IZR, mult_IZR; destruct mirror; cbn [sign_if]; ring).
    rewrite cos_plus, sin_plus, !sign_if_xorb. generalize (axial_angle n j) (axial_angle n k).
    intros a b.
    destruct mirror; rewrite ?cos_neg, ?sin_neg; generalize (cos a) (sin a) (cos b) (sin b); intros;
      cbn [sign_if]; entries; ring.
  - intros [j mirror flip] [k mirror' flip']. unfold axial_same.
    cbn [axial_steps axial_mirror axial_flip].
    rewrite <- !andb_lazy_alt, !andb_true_iff, Z.eqb_eq, !eqb_true_iff. now intros [[-> ->] ->].
  - intros [k mirror flip] _. pose proof (cos_sin_squares (axial_angle n k)) as squares.
    unfold axial_matrix.
    cbn [axial_steps axial_mirror axial_flip]. revert squares.
    generalize (cos (axial_angle n k)) (sin (axial_angle n k)). intros.
    destruct mirror, flip; cbn [sign_if]; split; entries; lra.
Qed.

(** * Groups of the regular solids *)

(** The number a + b sqrt 5. *)
Definition surd : Type := Q * Q.

Definition surd_add (x y : surd) : surd := (Qred (fst x + fst y), Qred (snd x + snd y)).

Definition surd_mul (x y : surd) : surd :=
  (fst x * fst y + 5 * snd x * snd y, fst x * snd y + snd x * fst y)%Q.

Definition surd_same (x y : surd) : bool := Qeq_bool (fst x) (fst y) &&& Qeq_bool (snd x) (snd y).

Definition surd_value (x : surd) : R := Q2R (fst x) + Q2R (snd x) * sqrt 5.

Definition solid_times : matrix_of surd -> matrix_of surd -> matrix_of surd :=
  times_with surd_add surd_mul.

Definition solid_same : matrix_of surd -> matrix_of surd -> bool := test3 (test3 surd_same).

Definition whole_matrix : matrix_of Z -> matrix_of surd := map9 (fun a => (inject_Z a, 0%Q)).

Definition solid_identity : matrix_of surd := whole_matrix ((1, 0, 0), (0, 1, 0), (0, 0, 1))%Z.

Definition solid_is_orthogonal (g : matrix_of surd) : bool :=
  solid_same (solid_times (transpose g) g) solid_identity &&
  solid_same (solid_times g (transpose g)) solid_identity.

(** These elements stand for matrices, if the generators pass the test. *)
Lemma solid_represents generators :
  forallb solid_is_orthogonal generators = true ->
  represents solid_identity solid_times solid_same generators (map9 surd_value).
Proof.
  assert (neutral : map9 surd_value solid_identity = identity).
  { cbv -[sqrt IZR Rplus Rmult Rinv]. entries; field. }
  assert (product : forall g h,
    map9 surd_value (solid_times g h) = times (map9 surd_value g) (map9 surd_value h)).
  { intros g h. apply map9_times; intros x y; unfold surd_value; cbn [surd_add surd_mul fst snd].
    - rewrite !(Qeq_eqR _ _ (Qred_correct _)), !Q2R_plus. ring.
    - rewrite !Q2R_plus, !Q2R_mult.
      replace (Q2R 5) with (sqrt 5 * sqrt 5) by (rewrite sqrt_sqrt; unfold Q2R; cbn; lra). ring. }
  assert (sound : forall g h, solid_same g h = true -> map9 surd_value g = map9 surd_value h).
  { apply test3_same, test3_same. intros x y. unfold surd_same, surd_value.
    rewrite <- andb_lazy_alt, andb_true_iff, !Qeq_bool_iff. now intros [->%Qeq_eqR ->%Qeq_eqR]. }
  rewrite forallb_forall. intros tested. split; trivial.
  intros s [left%sound right%sound]%tested%andb_prop. rewrite product, neutral in left, right.
  replace (map9 surd_value (transpose s)) with (transpose (map9 surd_value s)) in *
    by (clear; now triples).
  now split.
Qed.

(** * The groups by name *)

(** The groups T, O and I have longer names here, since Coq uses O and I for other things. *)
Inductive group_name :=
| Cn (n : positive) | Cnv (n : positive) | Cnh (n : positive) | Sn (n : positive)
| Dn (n : positive) | Dnh (n : positive) | Dnd (n : positive)
| Tetrahedral | Td | Th | Octahedral | Oh | Icosahedral | Ih.

Inductive presentation :=
| AboutAxis (n : positive) (generators : list axial)
| OfSolid (generators : list (matrix_of surd)).

Definition presentation_of (name : group_name) : presentation :=
  let step := Axial 1 false false in
  let step_and_flip := Axial 1 false true in
  let level_mirror := Axial 0 false true in
  let half_turn := Axial 0 true true in
  let tetrahedral := [whole_matrix ((1, 0, 0), (0, -1, 0), (0, 0, -1));
                      whole_matrix ((0, 0, 1), (1, 0, 0), (0, 1, 0))]%Z in
  let exchange := whole_matrix ((0, 1, 0), (1, 0, 0), (0, 0, 1))%Z in
  let quarter_turn := whole_matrix ((0, -1, 0), (1, 0, 0), (0, 0, 1))%Z in
  let antipode := whole_matrix ((-1, 0, 0), (0, -1, 0), (0, 0, -1))%Z in
  let fifth_turn := map9 (fun x => (fst x # 4, snd x # 4))
                         (((2, 0), (-1, -1), (-1, 1)),
                          ((1, 1), (-1, 1), (-2, 0)),
                          ((-1, 1), (2, 0), (1, 1)))%Z in
  match name with
  | Cn n => AboutAxis n [step]
  | Cnv n => AboutAxis n [step; Axial 0 true false]
  | Cnh n => AboutAxis n [step; level_mirror]
  | Sn n => AboutAxis n [step_and_flip]
  | Dn n => AboutAxis n [step; half_turn]
  | Dnh n => AboutAxis n [step; half_turn; level_mirror]
  | Dnd n => AboutAxis (2 * n) [step_and_flip; half_turn]
  | Tetrahedral => OfSolid tetrahedral
  | Td => OfSolid (tetrahedral ++ [exchange])
  | Th => OfSolid (tetrahedral ++ [antipode])
  | Octahedral => OfSolid (tetrahedral ++ [quarter_turn])
  | Oh => OfSolid (tetrahedral ++ [quarter_turn; antipode])
  | Icosahedral => OfSolid (tetrahedral ++ [fifth_turn])
  | Ih => OfSolid (tetrahedral ++ [fifth_turn; antipode])
  end.

(** * Frames *)

(** A certificate gives its frame as a quaternion, whose rotation takes the table to the group's
    standard position. This is the inverse of that rotation. The quaternion 0 has none. *)
Definition frame_of (quaternion : Z * Z * Z * Z) : option (matrix_of Q) :=
  let '(w, x, y, z) := quaternion in
  match (w * w + x * x + y * y + z * z)%Z with
  | Zpos size =>
      Some (map9 (fun a => a # size)
        ((w * w + x * x - y * y - z * z, 2 * (x * y + w * z), 2 * (x * z - w * y)),
         (2 * (x * y - w * z), w * w - x * x + y * y - z * z, 2 * (y * z + w * x)),
         (2 * (x * z + w * y), 2 * (y * z - w * x), w * w - x * x - y * y + z * z))%Z)
  | _ => None
  end.

(** A frame is orthogonal. *)
Lemma frame_of_orthogonal quaternion h : frame_of quaternion = Some h -> orthogonal (map9 Q2R h).
Proof.
  destruct quaternion as [[[w x] y] z]. unfold frame_of.
  destruct (w * w + x * x + y * y + z * z)%Z as [|size|] eqn:size_is; try easy.
  assert (nonzero : IZR (Zpos size) <> 0) by now apply not_0_IZR.
  intros found. apply (f_equal (fun a => match a with Some a => a | None => h end)) in found.
  subst h.
  cbv [map9 map3 Q2R Qnum Qden]. rewrite <- size_is in *. revert nonzero.
  repeat (rewrite plus_IZR || rewrite minus_IZR || rewrite mult_IZR). intros nonzero.
  split; entries; now field.
Qed.
