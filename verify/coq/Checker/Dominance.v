(** A good row from a multiple of it, in real numbers.

    If entry i of a row's product with the matrix outweighs all the others, then the row, divided
    by that entry, is near row i of the inverse. So a hint need not say how it is scaled. *)

From Coq Require Import Reals Lra.
From Capcover Require Import Claim Mathematics.Rule.
Local Open Scope R_scope.

(** After the division, entry [i] is exactly 1, and only the others differ from the identity. *)
Lemma residual_after_division n (p : nat -> R) i : (i < n)%nat -> 0 < p i ->
  total n (fun j => Rabs (/ p i * p j - kronecker i j)) = / p i * total n (fun j => Rabs (p j)) - 1.
Proof.
  intros inside positive. pose proof (Rinv_0_lt_compat _ positive) as inverse_positive.
  rewrite <- (total_kronecker n i (fun _ => 1) inside), <- total_scale, <- total_minus.
  apply total_ext. intros j _. destruct (Nat.eq_dec i j) as [<- | different].
  - rewrite kronecker_same, (Rabs_pos_eq (p i)), Rinv_l, Rabs_pos_eq; lra.
  - rewrite kronecker_other, Rminus_0_r, Rabs_mult, (Rabs_pos_eq (/ p i)) by (auto; lra). ring.
Qed.

(** [margin] is 1 - g, and the last hypothesis bounds r, both times entry [i] of the product [p]. *)
Theorem good_row_from_multiple n M F M_slack F_slack eps i (a p : nat -> R) :
  (i < n)%nat -> (forall j, (j < n)%nat -> p j = total n (fun k => a k * M k j)) -> 0 < p i ->
  let margin :=
    2 * p i - total n (fun j => Rabs (p j)) - total n (fun k => Rabs (a k) * M_slack k) in
  0 < margin ->
  Rabs (total n (fun k => a k * F k)) + total n (fun k => Rabs (a k) * F_slack k) <= eps * margin ->
  good_row n M F M_slack F_slack eps i (fun k => / p i * a k).
Proof.
  intros inside product positive margin dominant small.
  pose proof (Rinv_0_lt_compat _ positive) as inverse_positive.
  assert (signed : forall x,
    total n (fun k => / p i * a k * x k) = / p i * total n (fun k => a k * x k)).
  { intros x. rewrite <- total_scale. apply total_ext. intros k _. ring. }
  assert (absolute : forall x,
    total n (fun k => Rabs (/ p i * a k) * x k) = / p i * total n (fun k => Rabs (a k) * x k)).
  { intros x. rewrite <- total_scale. apply total_ext. intros k _.
    rewrite Rabs_mult, Rabs_pos_eq by lra. ring. }
  exists (1 - / p i * margin), (eps * (/ p i * margin)). repeat split.
  - rewrite (total_ext n _ (fun j => Rabs (/ p i * p j - kronecker i j)))
      by (intros j j_inside; now rewrite signed, <- product).
    rewrite residual_after_division, absolute by assumption. unfold margin. right. field. lra.
  - rewrite signed, absolute, Rabs_mult, Rabs_pos_eq by lra. nra.
  - nra.
  - lra.
Qed.
