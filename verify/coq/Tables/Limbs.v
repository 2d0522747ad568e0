(** Fixed-point numbers of several machine words, which are called limbs.

    The list d1, d2, ... stands for d1 / B + d2 / B^2 + ..., with B = 2^27. Limbs have signs. This
    arithmetic is many times as fast as that of big integers. Its one operation is [sum_products],
    the rounded sum of up to three products of numbers that are at most 3 in size. *)

From Coq Require Import Reals Lra Lia List Sint63.
From Capcover Require Import FixedPoint.Big FixedPoint.Product.
From Capcover Require Export Tables.Sizes.
Import ListNotations.
Local Open Scope R_scope.

Definition limbs : Type := list int.

Notation radix := 134217728%sint63 (only parsing).
Local Notation B := 134217728 (only parsing).

(** * Operations *)

Definition zeros (n : nat) : limbs := repeat 0%sint63 n.

(** Adds [a] times [y] to [sum], without carrying. Limbs beyond those of [sum] are dropped. *)
Fixpoint add_multiple (a : int) (y sum : limbs) : limbs :=
  match y, sum with
  | d :: y', s :: sum' => (s + a * d)%sint63 :: add_multiple a y' sum'
  | _, _ => sum
  end.

(** Adds B x y to [sum] in the same way. *)
Fixpoint add_product (x y sum : limbs) : limbs :=
  match x with
  | [] => sum
  | a :: x' =>
      match add_multiple a y sum with [] => [] | s :: rest => s :: add_product x' y rest end
  end.

(** Splits a number into a whole part, and limbs that are below B. *)
Fixpoint carry (x : limbs) : int * limbs :=
  match x with
  | [] => (0%sint63, [])
  | d :: rest =>
      let (c, digits) := carry rest in
      let whole := ((d + c) / radix)%sint63 in
      (whole, (d + c - whole * radix)%sint63 :: digits)
  end.

Definition add_products (n : nat) (pairs : list (limbs * limbs)) : limbs :=
  fold_right (fun pair => add_product (fst pair) (snd pair)) (zeros n) pairs.

(** The sum of the products of the pairs, in [n] limbs. *)
Definition sum_products (n : nat) (pairs : list (limbs * limbs)) : limbs :=
  let (whole, digits) := carry (add_products n pairs) in firstn n (whole :: digits).

Definition big_radix : big := two_to 27.

(** The quotient [a] / [d] in [n] limbs. *)
Fixpoint limbs_of (n : nat) (a d : big) : limbs :=
  match n with
  | O => []
  | S fewer =>
      let shifted := (a * big_radix)%big in
      let first := (shifted / d)%big in
      big_to_word first :: limbs_of fewer (shifted - first * d) d
  end.

(** A number of n limbs, times B^n. *)
Definition big_of_limbs (x : limbs) : big :=
  match x with
  | [] => zero
  | first :: rest =>
      fold_left (fun a d => a * big_radix + big_of_word d)%big rest (big_of_word first)
  end.

(** * Their meaning *)

Fixpoint value (x : limbs) : R := match x with [] => 0 | d :: rest => (word d + value rest) / B end.

(** The unit in the last of [n] places. *)
Fixpoint ulp (n : nat) : R := match n with O => 1 | S fewer => ulp fewer / B end.

Definition within (bound : R) : limbs -> Prop := Forall (fun d => Rabs (word d) <= bound).

(** All limbs but the first are below B. *)
Definition tidy (x : limbs) : Prop := within (B - 1) (tl x).

(** [x] has [n] limbs, and is within [error] units in the last place of [r]. *)
Definition approximates (n : nat) (error : R) (x : limbs) (r : R) : Prop :=
  length x = n /\ tidy x /\ Rabs (value x - r) <= error * ulp n.

(** The unit is positive, and at most 1. *)
Lemma ulp_range n : 0 < ulp n <= 1.
Proof. induction n; cbn [ulp]; lra. Qed.

(** It is a power of 1/2. *)
Lemma ulp_power n : ulp n = / 2 ^ (27 * n).
Proof.
  rewrite pow_mult. induction n as [|n IH]; [cbn; lra|].
  cbn [ulp]. rewrite IH, <- (tech_pow_Rmult (2 ^ 27)). field. apply pow_nonzero. lra.
Qed.

(** A bound on the limbs may be overstated. *)
Lemma within_le a b x : a <= b -> within a x -> within b x.
Proof. intros order. apply Forall_impl. intros. lra. Qed.

(** Zero limbs stand for 0. *)
Lemma zeros_correct n : length (zeros n) = n /\ within 0 (zeros n) /\ value (zeros n) = 0.
Proof.
  induction n as [|n (count & small & nothing)]; [repeat constructor|].
  change (zeros (S n)) with (0%sint63 :: zeros n). cbn [length value]. change (word 0) with 0.
  repeat split; [lia|constructor; trivial|lra]. change (word 0) with 0. rewrite Rabs_R0. lra.
Qed.

(** Limbs below B stand for at most 1. *)
Lemma digits_value x : within (B - 1) x -> Rabs (value x) <= 1.
Proof. induction 1; cbn [value]; split_Rabs; lra. Qed.

(** Dropping such limbs costs at most one unit. *)
Lemma digits_truncated n x : within (B - 1) x -> Rabs (value x - value (firstn n x)) <= ulp n.
Proof.
  revert x. induction n as [|n IH]; intros x digits.
  - cbn. rewrite Rminus_0_r. now apply digits_value.
  - pose proof (ulp_range n). destruct digits as [|d x _ rest%IH]; cbn [firstn value ulp];
      split_Rabs; lra.
Qed.

(** The first limb does not matter for that. *)
Lemma tidy_truncated n x : tidy x -> Rabs (value x - value (firstn (S n) x)) <= ulp n / B.
Proof.
  pose proof (ulp_range n). intros rest%(digits_truncated n).
  destruct x; cbn [tl firstn value] in *; split_Rabs; lra.
Qed.

(** The limbs of a tidy number that is at most 3 are at most 4 B. *)
Lemma tidy_within x : tidy x -> Rabs (value x) <= 3 -> within (4 * B) x.
Proof.
  destruct x as [|d x]; [constructor|]. intros digits small. constructor.
  - apply digits_value in digits. cbn [tl value] in *. split_Rabs; lra.
  - apply within_le with (2 := digits). lra.
Qed.

(** [add_multiple] is exact on the limbs that it keeps, as long as no word wraps. *)
Lemma add_multiple_correct a y sum size b c :
  Rabs (word a) <= size -> 0 <= c -> b + size * c < 2 ^ 62 -> within c y -> within b sum ->
  let result := add_multiple a y sum in
  length result = length sum /\ within (b + size * c) result /\
  value result = value sum + word a * value (firstn (length sum) y).
Proof.
  intros small positive room. assert (0 <= size * c) by (pose proof (Rabs_pos (word a)); nra).
  intros bounded. revert sum. induction bounded as [|d y limb _ IH]; intros sum sums; cbn zeta.
  { rewrite firstn_nil. cbn. repeat split; [apply within_le with b; [lra|trivial]|ring]. }
  destruct sums as [|s sum first (count & rest & total)%IH];
    [repeat split; [constructor|cbn; ring]|].
  pose proof (product_le _ _ _ _ small limb) as term.
  assert (multiplied : word (a * d)%sint63 = word a * word d) by (apply word_mul; split_Rabs; lra).
  assert (added : word (s + a * d)%sint63 = word s + word a * word d).
  { rewrite word_add; rewrite multiplied; split_Rabs; lra. }
  cbn [add_multiple length firstn value]. rewrite count, total, added.
  repeat split; [constructor; trivial|field]. rewrite added. split_Rabs; lra.
Qed.

(** [add_product] drops about one unit for each limb. *)
Lemma add_product_correct y : tidy y -> Rabs (value y) <= 3 ->
  forall x sum k b, 1 <= k ->
  tidy x -> Rabs (word (hd 0%sint63 x)) <= k * B -> Rabs (value x) <= k ->
  let n := length sum in
  let larger := b + (k + INR n) * B * (4 * B) in
  larger < 2 ^ 62 -> within b sum ->
  let result := add_product x y sum in
  length result = n /\ within larger result /\
  Rabs (value result - value sum - B * (value x * value y)) <= (3 * k + INR n) * ulp n * B.
Proof.
  intros neat small. cbn zeta.
  induction x as [|a x IH]; intros sum k b large digits first size room sums.
  { pose proof (pos_INR (length sum)). pose proof (ulp_range (length sum)). cbn [add_product value].
    repeat split; [apply within_le with b; [lra|trivial]|]. apply Rabs_le. nra. }
  destruct sum as [|s sum].
  { replace (add_product _ y []) with (@nil int) by now destruct y.
    repeat split; [constructor|]. generalize (product_le _ _ _ _ size small).
    change (value []) with 0. cbn [length INR ulp]. clear. intros. split_Rabs; lra. }
  cbn [length] in *. rewrite S_INR in *. pose proof (pos_INR (length sum)).
  destruct (add_multiple_correct a y (s :: sum) (k * B) b (4 * B)) as (count & bounded & row);
    auto using tidy_within; try lra.
  cbn [add_product]. destruct (add_multiple a y (s :: sum)) as [|s' sum']; [discriminate|].
  injection count as count. apply Forall_cons_iff in bounded as [top bounded].
  destruct (IH sum' 1 (b + k * B * (4 * B))) as (same & limited & close); rewrite ?count in *;
    auto using digits_value; try lra.
  { unfold tidy in *. cbn [tl] in digits. destruct digits; [constructor|trivial]. }
  { unfold tidy in *. cbn [tl] in digits. destruct digits; cbn [hd]; [|lra].
    change (word 0) with 0. rewrite Rabs_R0. lra. }
  repeat split; [cbn; lia|constructor; [lra|apply within_le with (2 := limited); lra]|].
  pose proof (product_le _ _ _ _ first (tidy_truncated (length sum) y neat)) as dropped.
  pose proof (ulp_range (length sum)). assert (spare : 0 <= (k - 1) * ulp (length sum)) by nra.
  cbn [length hd] in *. set (kept := value (firstn _ y)) in *. cbn [value ulp] in *.
  clear - row close dropped spare. split_Rabs; lra.
Qed.

(** A difference that fits is exact. *)
Lemma word_sub a b : Rabs (word a - word b) < 2 ^ 62 -> word (a - b)%sint63 = word a - word b.
Proof.
  unfold word. rewrite <- minus_IZR. intros small%fits_in_word. now rewrite Sint63.to_Z_sub.
Qed.

(** Division by B leaves a remainder below B. *)
Lemma remainder_small a : Rabs (word a - word (a / radix)%sint63 * B) <= B - 1.
Proof.
  unfold word. rewrite Sint63.div_spec by now right.
  change (to_Z radix) with 134217728%Z. rewrite <- mult_IZR, <- !minus_IZR, <- abs_IZR.
  apply IZR_le. pose proof (Z.quot_rem' (to_Z a) 134217728).
  pose proof (Z.rem_bound_abs (to_Z a) 134217728). lia.
Qed.

(** Carrying changes no value. *)
Lemma carry_correct x : within (240 * B * B) x ->
  let (whole, digits) := carry x in
  length digits = length x /\ within (B - 1) digits /\ Rabs (word whole) <= 241 * B /\
  word whole + value digits = value x.
Proof.
  induction 1 as [|d x limb _ IH]; cbn [carry].
  { change (word 0) with 0. rewrite Rabs_R0. repeat split; [constructor|cbn; lra..]. }
  destruct (carry x) as [c digits], IH as (count & small & carried & same).
  pose proof (remainder_small (d + c)) as remainder. set (whole := ((d + c) / radix)%sint63) in *.
  assert (added : word (d + c)%sint63 = word d + word c) by (apply word_add; split_Rabs; lra).
  assert (taken : word (whole * radix)%sint63 = word whole * B).
  { apply word_mul. change (word radix) with B. split_Rabs; lra. }
  assert (left : word (d + c - whole * radix)%sint63 = word (d + c)%sint63 - word whole * B).
  { rewrite word_sub; rewrite taken; lra. }
  cbn [length value].
  repeat split; [lia|constructor; trivial; now rewrite left|split_Rabs; lra|lra].
Qed.

(** A number that may be a factor. *)
Definition is_factor (x : limbs) : Prop := tidy x /\ Rabs (value x) <= 3.

Definition exact_sum (pairs : list (limbs * limbs)) : R :=
  fold_right (fun pair sum => value (fst pair) * value (snd pair) + sum) 0 pairs.

(** Up to three products fit into the words, if there are at most 16 limbs. *)
Lemma add_products_correct n pairs :
  INR n <= 16 -> INR (length pairs) <= 3 ->
  Forall (fun pair => is_factor (fst pair) /\ is_factor (snd pair)) pairs ->
  let result := add_products n pairs in
  length result = n /\ within (INR (length pairs) * 80 * B * B) result /\
  Rabs (value result - B * exact_sum pairs) <= INR (length pairs) * 28 * ulp n * B.
Proof.
  intros short few factors. pose proof (ulp_range n) as unit. cbn zeta.
  induction factors as [|[x y] pairs [[x_tidy x_small] [y_tidy y_small]] _ IH].
  { destruct (zeros_correct n) as (count & small & nothing). cbn.
    repeat split; [trivial|apply within_le with 0; [lra|trivial]|split_Rabs; lra]. }
  cbn [length fst snd] in *. rewrite S_INR in *. destruct IH as (count & bounded & close); [lra|].
  edestruct (add_product_correct y y_tidy y_small x (add_products n pairs) 4)
    with (6 := bounded) as (same & limited & added); rewrite ?count in *; trivial; try lra.
  { destruct (tidy_within x x_tidy x_small); trivial.
    change (word _) with 0. rewrite Rabs_R0. lra. }
  repeat split; [exact same|apply within_le with (2 := limited); lra|].
  assert (INR n * ulp n <= 16 * ulp n) by nra.
  change (add_products n (_ :: _)) with (add_product x y (add_products n pairs)).
  change (exact_sum (_ :: _)) with (value x * value y + exact_sum pairs). split_Rabs; lra.
Qed.

(** So [sum_products] errs by at most 85 units. *)
Theorem sum_products_correct n pairs :
  (1 <= n <= 16)%nat -> (length pairs <= 3)%nat ->
  Forall (fun pair => is_factor (fst pair) /\ is_factor (snd pair)) pairs ->
  approximates n 85 (sum_products n pairs) (exact_sum pairs).
Proof.
  intros [some short%le_INR] few%le_INR factors. cbn [INR] in short, few.
  destruct (add_products_correct n pairs) as (count & bounded & close); trivial; try lra.
  unfold sum_products. pose proof (carry_correct (add_products n pairs)) as carried.
  destruct (carry _) as [whole digits], carried as (same & small & _ & total).
  { apply within_le with (2 := bounded). lra. }
  destruct n as [|n]; [lia|]. repeat split.
  - rewrite firstn_length. cbn [length]. lia.
  - rewrite <- (firstn_skipn n digits) in small. now apply Forall_app in small.
  - pose proof (tidy_truncated n (whole :: digits) small) as dropped. pose proof (ulp_range n).
    assert (INR (length pairs) * ulp n <= 3 * ulp n) by nra.
    set (kept := value (firstn _ _)) in *. cbn [value ulp] in *. split_Rabs; lra.
Qed.

(** * Conversions *)

(** The radix as a big integer. *)
Lemma val_radix : val big_radix = B.
Proof. unfold big_radix. rewrite val_two_to. lra. Qed.

(** [limbs_of] errs by at most one unit. For a quotient from 0 to 1 all its limbs are below B. *)
Lemma limbs_of_correct n a d : 0 < val d -> Rabs (val a / val d) <= 3 ->
  length (limbs_of n a d) = n /\ tidy (limbs_of n a d) /\
  (0 <= val a / val d < 1 -> within (B - 1) (limbs_of n a d)) /\
  (n <> 0%nat \/ 0 <= val a / val d < 1 -> Rabs (value (limbs_of n a d) - val a / val d) <= ulp n).
Proof.
  intros positive. revert a. induction n as [|n IH]; intros a small; cbn [limbs_of].
  { repeat split; [apply Forall_nil|intros; apply Forall_nil|].
    intros [|]; [easy|]. cbn. split_Rabs; lra. }
  pose proof (val_div (a * big_radix) d positive) as floor. set (first := (_ / d)%big) in *.
  set (rest := (a * big_radix - first * d)%big).
  replace (val (a * big_radix) / val d) with (B * (val a / val d)) in floor
    by (rewrite val_mul, val_radix; field; lra).
  assert (left : val rest / val d = B * (val a / val d) - val first).
  { unfold rest. autorewrite with val. rewrite val_radix. field. lra. }
  destruct (IH rest) as (count & _ & digits & close); [split_Rabs; lra|].
  assert (fraction : 0 <= val rest / val d < 1) by lra.
  assert (fits : word (big_to_word first) = val first) by (apply word_of_big; split_Rabs; lra).
  repeat split; [cbn; lia|now apply digits| |].
  - intros range. constructor; [|now apply digits]. rewrite fits.
    assert (below : val first < B) by lra. assert (above : -1 < val first) by lra.
    rewrite <- val_to_Z in *. apply lt_IZR in below, above.
    rewrite <- abs_IZR, <- minus_IZR. apply IZR_le. lia.
  - intros _. specialize (close (or_intror fraction)). cbn [value ulp]. rewrite fits.
    clear - left close. split_Rabs; lra.
Qed.

(** [big_of_limbs] is exact. *)
Lemma big_of_limbs_correct x : val (big_of_limbs x) * ulp (length x) = value x.
Proof.
  destruct x as [|first rest]; cbn [big_of_limbs]; [rewrite val_zero; cbn; ring|].
  cbn [value length ulp]. rewrite <- val_of_word. generalize (big_of_word first).
  induction rest as [|d rest IH]; intros a; cbn [fold_left length value ulp]; [lra|].
  specialize (IH (a * big_radix + big_of_word d)%big).
  rewrite val_add, val_mul, val_of_word, val_radix in IH. lra.
Qed.
