(** The basis: the (t + 1)^2 real spherical harmonics of degree at most t, without normalisation.

    [basis t] is a list of terms with exact integer coefficients, and it can be run. It is sorted
    by order, then by degree, with the cosine before the sine. Other files use only what is proved
    here: its members are the functions [spherical m n sine] with m + n <= t. *)

From Coq Require Import Reals List Lia Lra.
From Capcover Require Export Mathematics.Terms Mathematics.Legendre.
Import ListNotations.
Local Open Scope R_scope.

(** * The Fourier coefficients of the Legendre functions *)

(** The series of (2 sin)^m. It has sines if m is odd, like every series of order m. *)
Fixpoint sine_power (m : nat) : list Z :=
  match m with
  | O => [1%Z]
  | S m' => times_two_sin (Nat.odd m') (sine_power m')
  end.

(** One step of the recurrence, from the degrees m + n - 1 and m + n. *)
Definition next_profile (m n : nat) (previous current : list Z) : list Z :=
  let m' := Z.of_nat m in
  let n' := Z.of_nat n in
  add_series (scale_series (2 * (m' + n') + 1) (times_two_cos (Nat.odd m) current))
             (scale_series (- 4 * (2 * m' + n') * n') previous).

Fixpoint profiles_from (m n : nat) (previous current : list Z) (count : nat) : list (list Z) :=
  match count with
  | O => []
  | S count' => current :: profiles_from m (S n) current (next_profile m n previous current) count'
  end.

(** The series of [legendre m 0], ..., [legendre m (count - 1)]. *)
Definition profiles (m count : nat) : list (list Z) := profiles_from m 0 [] (sine_power m) count.

(** The list [c] is the series of [legendre m n], and has no frequency above m + n. *)
Definition expands (m n : nat) (c : list Z) : Prop :=
  (length c <= S (m + n))%nat /\ forall theta, series (Nat.odd m) c theta = legendre m n theta.

(** The recurrence starts correctly. *)
Lemma sine_power_expands m : expands m 0 (sine_power m).
Proof.
  induction m as [|m [short same]]; split.
  - reflexivity.
  - intros theta. rewrite legendre_0. cbn. rewrite Rmult_0_l, cos_0. ring.
  - now apply times_two_sin_length.
  - intros theta. cbn [sine_power].
    rewrite Nat.odd_succ, <- Nat.negb_odd, series_times_two_sin, same, !legendre_0. reflexivity.
Qed.

(** Each step is correct. The first has no previous series. *)
Lemma next_profile_expands m n previous current :
  (n = 0%nat /\ previous = []) \/ expands m (pred n) previous -> expands m n current ->
  expands m (S n) (next_profile m n previous current).
Proof.
  intros before [short same]. unfold next_profile. split.
  - rewrite add_series_length, !scale_series_length.
    apply (times_two_cos_length (Nat.odd m)) in short.
    destruct before as [[_ ->]|[shorter _]]; cbn [length]; lia.
  - intros theta. rewrite series_add, !series_scale, series_times_two_cos, same, legendre_S.
    repeat (rewrite plus_IZR || rewrite mult_IZR). rewrite <- !INR_IZR_INZ.
    destruct before as [[-> _]|[_ ->]]; cbn [INR]; ring.
Qed.

(** There are as many profiles as were asked for. *)
Lemma profiles_length m count : length (profiles m count) = count.
Proof.
  unfold profiles. generalize 0%nat, (@nil Z), (sine_power m). induction count; cbn; auto.
Qed.

(** Profile number [n] is the series of [legendre m n]. *)
Lemma profiles_expand m count n : (n < count)%nat -> expands m n (nth n (profiles m count) []).
Proof.
  enough (general : forall first previous current,
    (first = 0%nat /\ previous = []) \/ expands m (pred first) previous ->
    expands m first current -> (n < count)%nat ->
    expands m (first + n) (nth n (profiles_from m first previous current count) [])).
  { apply (general 0%nat); auto using sine_power_expands. }
  revert n. induction count as [|count IH]; intros [|n] first previous current ? ? ?; try lia.
  - now rewrite Nat.add_0_r.
  - rewrite Nat.add_succ_r. apply (IH n (S first)); auto using next_profile_expands. lia.
Qed.

(** * The list of basis functions *)

Definition harmonic (m : nat) (c : list Z) (sine : bool) : term :=
  {| polar_sine := Nat.odd m; coefficients := c; azimuth_sine := sine; order := m |}.

(** At order 0 the sine in phi vanishes, and is left out. *)
Definition kinds (m : nat) : list bool := match m with O => [false] | _ => [false; true] end.

Definition basis (t : nat) : list term :=
  flat_map (fun m => flat_map (fun c => map (harmonic m c) (kinds m)) (profiles m (t + 1 - m)))
           (seq 0 (t + 1)).

Definition dimension (t : nat) : nat := (t + 1) * (t + 1).

Definition constant_term : term := harmonic 0 [1%Z] false.

Definition basis_term (t k : nat) : term := nth k (basis t) constant_term.

(** The harmonic of order m and degree m + n. *)
Definition spherical (m n : nat) (sine : bool) (theta phi : R) : R :=
  legendre m n theta * wave sine (INR m * phi).

(** The value of a term whose series is that of a Legendre function. *)
Lemma harmonic_value m n c sine theta phi :
  expands m n c -> value (harmonic m c sine) theta phi = spherical m n sine theta phi.
Proof. intros [_ same]. unfold spherical. now rewrite <- same. Qed.

(** The dimension is positive. *)
Lemma dimension_positive t : (0 < dimension t)%nat.
Proof. unfold dimension. lia. Qed.

(** The basis has (t + 1)^2 members. *)
Lemma basis_length t : length (basis t) = dimension t.
Proof.
  unfold basis. set (block := fun m => flat_map _ _).
  assert (block_length : forall m, length (block m) = ((t + 1 - m) * length (kinds m))%nat).
  { intros m. unfold block. rewrite <- (profiles_length m (t + 1 - m)) at 2.
    induction (profiles m _) as [|c rest IH]; cbn; trivial.
    now rewrite app_length, map_length, IH. }
  assert (tail : forall n m, (S m + n = t + 1 ->
                   length (flat_map block (seq (S m) n)) = n * (n + 1))%nat).
  { induction n as [|n IH]; intros m sum; cbn [seq flat_map]; trivial.
    rewrite app_length, block_length, IH by lia. cbn [kinds length]. lia. }
  rewrite Nat.add_1_r. cbn [seq flat_map]. rewrite app_length, block_length, tail by lia.
  unfold dimension. cbn [kinds length]. lia.
Qed.

(** Every member of the basis is a harmonic of degree at most t. *)
Lemma basis_sound t h :
  In h (basis t) -> exists m n c sine, h = harmonic m c sine /\ (m + n <= t)%nat /\ expands m n c.
Proof.
  intros (m & _ & (c & listed & (sine & <- & _)%in_map_iff)%in_flat_map)%in_flat_map.
  destruct (In_nth _ _ [] listed) as (n & inside & <-). rewrite profiles_length in inside.
  exists m, n. do 2 eexists. split; [reflexivity|]. split; [lia|now apply profiles_expand].
Qed.

(** The same by position. Beyond the end of the list, [basis_term] gives the constant. *)
Lemma basis_term_sound t k :
  exists m n c sine, basis_term t k = harmonic m c sine /\ (m + n <= t)%nat /\ expands m n c.
Proof.
  unfold basis_term. destruct (nth_in_or_default k (basis t) constant_term) as [listed| ->].
  - now apply basis_sound.
  - exists 0%nat, 0%nat, [1%Z], false. split; trivial. split; [lia|apply (sine_power_expands 0)].
Qed.

(** Every harmonic of degree at most t is in the basis. *)
Lemma basis_complete t m n sine :
  (m + n <= t)%nat -> In sine (kinds m) ->
  exists k, (k < dimension t)%nat /\
    forall theta phi, value (basis_term t k) theta phi = spherical m n sine theta phi.
Proof.
  intros degree kind. set (c := nth n (profiles m (t + 1 - m)) []).
  assert (listed : In (harmonic m c sine) (basis t)).
  { apply in_flat_map. exists m. split; [apply in_seq; lia|].
    apply in_flat_map. exists c. split; [|now apply in_map].
    apply nth_In. rewrite profiles_length. lia. }
  destruct (In_nth _ _ constant_term listed) as (k & inside & found).
  exists k. split; [now rewrite <- basis_length|]. intros theta phi.
  unfold basis_term. rewrite found. apply harmonic_value, profiles_expand. lia.
Qed.

(** The basis begins with the harmonics of order 0, by degree. *)
Lemma basis_begins t :
  exists rest, basis t = map (fun c => harmonic 0 c false) (profiles 0 (S t)) ++ rest /\
               forall h, In h rest -> (0 < order h)%nat.
Proof.
  unfold basis. rewrite Nat.add_1_r. cbn [seq flat_map]. eexists. split.
  - apply f_equal2; [|reflexivity]. rewrite Nat.sub_0_r.
    induction (profiles 0 (S t)) as [|c rest IH]; cbn; [|rewrite <- IH]; reflexivity.
  - intros h (m & range%in_seq & (c & _ & (sine & <- & _)%in_map_iff)%in_flat_map)%in_flat_map.
    cbn. lia.
Qed.

(** The first basis function is the constant. *)
Lemma basis_term_0 t : basis_term t 0 = constant_term.
Proof. unfold basis_term. now destruct (basis_begins t) as (rest & -> & _). Qed.

(** That constant is 1. *)
Lemma constant_term_value theta phi : value constant_term theta phi = 1.
Proof. unfold value, profile. cbn. rewrite !Rmult_0_l, cos_0. ring. Qed.

(** Every later basis function has a positive degree. *)
Lemma basis_term_positive_degree t k :
  (0 < k < dimension t)%nat ->
  exists m n sine, (0 < m + n)%nat /\
    forall theta phi, value (basis_term t k) theta phi = spherical m n sine theta phi.
Proof.
  rewrite <- basis_length. intros range. destruct (basis_begins t) as (rest & parts & orders).
  destruct (Nat.lt_ge_cases k (S t)) as [early|late].
  - exists 0%nat, k, false. split; [lia|]. intros theta phi. unfold basis_term.
    rewrite (nth_indep _ _ (harmonic 0 [] false)), parts by lia.
    rewrite app_nth1 by now rewrite map_length, profiles_length.
    rewrite (map_nth (fun c => harmonic 0 c false)). now apply harmonic_value, profiles_expand.
  - assert (positive : (0 < order (basis_term t k))%nat).
    { unfold basis_term. rewrite parts, app_length, map_length, profiles_length in *.
      rewrite app_nth2; rewrite map_length, profiles_length; trivial. apply orders, nth_In. lia. }
    destruct (basis_term_sound t k) as (m & n & c & sine & found & _ & expansion).
    rewrite found in *. exists m, n, sine. split; [cbn in positive; lia|].
    intros theta phi. now apply harmonic_value.
Qed.

(** * Bounds *)

(** No member of the basis has a frequency above t. *)
Lemma basis_fits t h : In h (basis t) -> fits t h.
Proof. intros (m & n & c & sine & -> & degree & short & _)%basis_sound. split; cbn; lia. Qed.

(** The same by position. *)
Lemma basis_term_fits t k : fits t (basis_term t k).
Proof.
  destruct (basis_term_sound t k) as (m & n & c & sine & -> & degree & short & _). split; cbn; lia.
Qed.

(** A profile of positive order vanishes at the poles, so it is small near them. *)
Lemma profile_near_pole t k theta (n : Z) :
  (0 < order (basis_term t k))%nat ->
  Rabs (profile (basis_term t k) theta) <= IZR (slope (basis_term t k)) * Rabs (theta - IZR n * PI).
Proof.
  intros positive. eapply Rle_trans; [|apply profile_variation].
  replace (profile _ (IZR n * PI)) with 0; [rewrite Rminus_0_r; lra|].
  destruct (basis_term_sound t k) as (m & degree & c & sine & found & _ & _ & same).
  rewrite found in *. unfold profile. cbn [harmonic polar_sine coefficients].
  rewrite same, legendre_at_pole; trivial. apply sin_eq_0_1. now exists n.
Qed.

(** The same with the sine in place of the distance to the pole. *)
Lemma profile_le_sine t k theta :
  (0 < order (basis_term t k))%nat ->
  Rabs (profile (basis_term t k) theta) <= IZR (slope (basis_term t k)) * (2 * Rabs (sin theta)).
Proof.
  intros positive. destruct (near_multiple_of_pi theta) as [n near].
  eapply Rle_trans; [apply (profile_near_pole t k theta n positive)|].
  apply Rmult_le_compat_l; [apply slope_nonneg|exact near].
Qed.
