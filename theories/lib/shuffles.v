(** The mean of a function over the orders that a shuffle leaves a list in. *)
From stdpp Require Import sorting.
From Coq Require Import Rfunctions.
From Tachis.prob Require Export sum.
From Tachis.lib Require Export harmonic orders.
From Tachis.prelude Require Import compat options.
Local Open Scope R_scope.

(** The first [k] items, once that at [j] has changed places with that at [k]. *)
Definition others (k j : nat) (xs : list Z) : list Z := <[j := xs !!! k]> (take k xs).

Fixpoint average (n : nat) (f : list Z → R) (xs : list Z) : R :=
  if n is S k then
    sum_below (S k) (λ j, average k (λ ys, f (ys ++ [xs !!! j])) (others k j xs)) / INR (S k)
  else f xs.

Lemma ends_with_last (xs : list Z) k : length xs = S k → xs = take k xs ++ [xs !!! k].
Proof.
  intros Hk. rewrite -(take_S_r _ _ _ (list_lookup_lookup_total_lt xs k _)); last lia.
  rewrite take_ge //. lia.
Qed.

Lemma length_others k j xs : length xs = S k → length (others k j xs) = k.
Proof. intros Hk. rewrite length_insert firstn_length_le //. lia. Qed.

Lemma others_permutation k j xs :
  length xs = S k → (j < S k)%nat → others k j xs ++ [xs !!! j] ≡ₚ xs.
Proof.
  intros Hk Hj. rewrite {3}(ends_with_last xs k) // /others.
  assert (length (take k xs) = k) by (apply firstn_length_le; lia).
  destruct (decide (j = k)) as [->|]; first (rewrite list_insert_ge //; lia).
  assert (take k xs !! j = Some (xs !!! j)) as Hx.
  { rewrite -(lookup_app_l _ (drop k xs)) ?take_drop; [apply list_lookup_lookup_total_lt|]; lia. }
  rewrite insert_take_drop; last lia. rewrite -{3}(take_drop_middle _ _ _ Hx) -!app_assoc /=.
  by rewrite -!Permutation_cons_append Permutation_swap.
Qed.

Local Lemma mean_le k f c : sum_below (S k) f <= INR (S k) * c → sum_below (S k) f / INR (S k) <= c.
Proof.
  intros Hf. rewrite -(mean_cancel (S k) c); last lia.
  apply Rmult_le_compat_r, Hf. apply Rlt_le, Rinv_0_lt_compat, lt_0_INR. lia.
Qed.

Lemma average_line n xs f g a b :
  length xs = n → (∀ ys, ys ≡ₚ xs → f ys <= a + b * g ys) →
    average n f xs <= a + b * average n g xs.
Proof.
  revert xs f g. induction n as [|k IH]=> xs f g Hk Hfg; first by apply Hfg.
  cbn [average]. apply mean_le. eapply Rle_trans.
  { apply sum_le=> j Hj. apply (IH _ _ (λ ys, g (ys ++ [xs !!! j]))); first by apply length_others.
    intros ys Hys. apply Hfg. by rewrite Hys others_permutation. }
  rewrite sum_plus sum_const sum_scale. right. field. by apply not_0_INR.
Qed.

Local Lemma sum_of_one n (is_it : nat → bool) :
  (∀ i j, (i < j < n)%nat → is_it i = true → is_it j = true → False) →
  sum_below n (λ j, IZR (Z.b2z (is_it j))) <= 1.
Proof.
  induction n as [|n IH]=> Hone /=; first lra. destruct (is_it n) eqn:Hn; simpl.
  - rewrite (sum_ext _ _ (λ _, 0)) ?sum_const; first lra.
    intros i Hi. destruct (is_it i) eqn:?; last done. destruct (Hone i n); auto.
  - rewrite Rplus_0_r. apply IH=> i j ?. apply Hone. lia.
Qed.

(** The last item is a record with a chance of at most one in as many as there are. *)
Lemma average_records (key : Z → Z) n xs :
  length xs = n → average n (λ ys, IZR (records None (map key ys))) xs <= harmonic n.
Proof.
  revert xs. induction n as [|k IH]=> xs Hk; first (destruct xs; [by right|done]).
  pose (is_top j := forallb (λ y, y <? key (xs !!! j))%Z (map key (others k j xs))).
  assert (∀ i j, i ≠ j → (i < S k)%nat → (j < S k)%nat → is_top j = true →
            (key (xs !!! i) < key (xs !!! j))%Z) as Htop.
  { intros i j ??? Hj. apply Z.ltb_lt, (proj1 (forallb_forall _ _) Hj), in_map, elem_of_list_In.
    assert (length (take k xs) = k) by (apply firstn_length_le; lia).
    destruct (decide (i = k)) as [->|];
      [apply (elem_of_list_lookup_2 _ j)|apply (elem_of_list_lookup_2 _ i)];
      apply list_lookup_insert_Some; [left; split_and!; [done..|lia]|right].
    split; first done.
    rewrite -(lookup_app_l _ (drop k xs)) ?take_drop; [apply list_lookup_lookup_total_lt|]; lia. }
  cbn [average]. apply mean_le. eapply Rle_trans.
  { apply (sum_le _ _ (λ j, IZR (Z.b2z (is_top j)) + harmonic k))=> j Hj.
    pose proof (length_others k j xs Hk) as Hlength. specialize (IH _ Hlength). eapply Rle_trans.
    - apply (average_line _ _ _ (λ ys, IZR (records None (map key ys))) (IZR (Z.b2z (is_top j))) 1);
        first done.
      intros ys Hys. rewrite map_app records_snoc plus_IZR /=.
      replace (forallb _ (map key ys)) with (is_top j); first lra.
      apply eq_true_iff_eq. by rewrite !forallb_forall -!List.Forall_forall Hys.
    - lra. }
  rewrite sum_plus sum_const harmonic_S -S_INR Rmult_plus_distr_l Rinv_r; last by apply not_0_INR.
  suff : sum_below (S k) (λ j, IZR (Z.b2z (is_top j))) <= 1 by lra.
  apply sum_of_one=> i j ? /(Htop j i) ? /(Htop i j). lia.
Qed.

Local Lemma sum_short_of n f j d :
  (∀ i, (i < n)%nat → f i <= 1) → (j < n)%nat → f j <= 1 - d → sum_below n f <= INR n - d.
Proof.
  induction n as [|n IH]=> Hf Hj Hd; first lia. rewrite S_INR /=.
  destruct (decide (j = n)) as [->|].
  - pose proof (sum_le n f (λ _, 1) ltac:(auto)) as Hsum. rewrite sum_const in Hsum. lra.
  - pose proof (Hf n ltac:(lia)). pose proof (IH ltac:(auto) ltac:(lia) Hd). lra.
Qed.

(** Each order comes up with a chance of at least one in [n!]. *)
Local Lemma average_but_one n f xs ys :
  length xs = n → (∀ zs, f zs <= 1) → ys ≡ₚ xs → f ys <= 0 → average n f xs <= 1 - / INR (fact n).
Proof.
  revert f xs ys. induction n as [|k IH]=> f xs ys Hk Hf Hys Hzero.
  { destruct xs; last done. apply Permutation_nil_r in Hys as ->. simpl. lra. }
  assert (length ys = S k) as Hlength by by rewrite Hys.
  rewrite (ends_with_last ys k Hlength) in Hys Hzero.
  assert (ys !!! k ∈ xs) as [j Hj]%elem_of_list_lookup by (rewrite -Hys; set_solver).
  pose proof (lookup_lt_Some _ _ _ Hj). apply list_lookup_total_correct in Hj.
  cbn [average]. apply mean_le. eapply Rle_trans; first apply (sum_short_of _ _ j (/ INR (fact k))).
  - intros i Hi. eapply Rle_trans; first apply (average_line _ _ _ f 1 0); auto using length_others;
      last lra.
    intros zs _. pose proof (Hf (zs ++ [xs !!! i])). lra.
  - lia.
  - apply (IH _ _ (take k ys)); [by apply length_others|done| |by rewrite Hj].
    apply (Permutation_app_inv_r [xs !!! j]). rewrite others_permutation ?Hj //. lia.
  - rewrite fact_simpl mult_INR. right. field. split; [apply INR_fact_neq_0|by apply not_0_INR].
Qed.

Lemma average_rises (key : Z → Z) n xs :
  length xs = n → average n (λ ys, IZR (Z.b2z (rises (map key ys)))) xs <= 1 - / INR (fact n).
Proof.
  intros Hn. pose (falls a b := (key b ≤ key a)%Z).
  assert (Transitive falls) by (intros ???; rewrite /falls; lia).
  assert (Total falls) by (intros ??; rewrite /falls; lia).
  assert (∀ a b, Decision (falls a b)) by (intros; apply Z.le_dec).
  apply (average_but_one _ _ _ (merge_sort falls xs)); [done| |apply merge_sort_Permutation|].
  { intros zs. destruct (rises _); simpl; lra. }
  set (sorted := merge_sort falls xs).
  assert (StronglySorted falls sorted) as Hsorted by by apply StronglySorted_merge_sort.
  suff -> : rises (map key sorted) = false by right.
  induction Hsorted as [|x ys _ IH Hx]; first done.
  rewrite /= IH orb_false_r. clear IH. induction Hx as [|y ys Hy _ IH]; first done.
  rewrite /= IH. rewrite /falls in Hy. lia.
Qed.
