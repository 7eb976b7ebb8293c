(** Among distinct items the pivot's rank is uniform, which gives the recurrence. *)
From Tachis.examples.quicksort Require Import pivot.
From Tachis.python Require Import tactics.
From Proofs Require Import quicksort_cost.
From Proofs.generated Require Import quicksort_claim.

Local Hint Resolve comparisons_nonneg : nonneg.

Lemma sorted_around_pivot items pivot rest :
  items ≡ₚ pivot :: rest →
  (sorted (smaller Z.le pivot rest) ++ [pivot]) ++ sorted (larger Z.le pivot rest) = sorted items.
Proof.
  intros Hitems. rewrite -assoc_L /=. apply sorted_unique.
  - apply StronglySorted_Sorted, (sorted_around Z.le pivot rest);
      first [apply merge_sort_Permutation | apply (StronglySorted_merge_sort _)].
  - by rewrite /sorted !merge_sort_Permutation -Permutation_middle smaller_larger.
Qed.

Lemma quicksort_spec `{!tachisGS cost_tick Σ} (cell : loc) items :
  NoDup items →
  {{{ ¢ (comparisons (length items)) ∗ cell ↦ ints items }}} quicksort_code (ListV cell)
  {{{ result, RET InjLV (ListV result); result ↦ ints (sorted items) }}}.
Proof.
  iIntros (Hdistinct Φ) "[Hc items] HΦ". iLöb as "IH" forall (cell items Hdistinct Φ).
  wp_rec. py_if.
  { destruct items; last done. by iApply "HΦ". }
  set (parts := parts_cost Z.le comparisons items).
  py_draw (λ i, INR (length items - 1) + from_option parts 0 (items !! i))%R as (i Hi).
  { intros i _. destruct (items !! i); rewrite /parts /parts_cost /=; py_arith. }
  { rewrite sum_plus sum_const sum_lookup sum_parts_cost // comparisons_recurrence.
    rewrite minus_INR; last lia. right. push_INR. field. by apply not_0_INR. }
  pose proof (list_lookup_lookup_total_lt items i Hi) as Hpivot.
  rewrite Hpivot [from_option _ _ _]/=.
  set (pivot := items !!! i) in *. set (rest := take i items ++ _).
  have Hitems : items ≡ₚ pivot :: rest.
  { rewrite /rest Permutation_middle.
    have -> : Z.to_nat (i + 1) = S i by lia. by rewrite take_drop_middle. }
  clearbody rest. have Hlength := Permutation_length Hitems. simpl in Hlength.
  py_for (λ k, let seen := take (Z.to_nat k) rest in
            low_cell ↦ ints (smaller Z.le pivot seen) ∗ high_cell ↦ ints (larger Z.le pivot seen) ∗
            ¢ (IZR (length rest - k) + parts pivot) ∗ ⌜0 ≤ k ≤ length rest⌝%Z)%I
    with "Hc low high" as k "(low & high & Hc & %Hk)".
  { have -> : length items - 1 = length rest by lia. py_frame. }
  have Hparts : (0 <= parts pivot)%R by rewrite /parts /parts_cost; py_arith.
  py_if.
  - (* One more item goes to its side. *)
    py_if; py_continue; (rewrite /= take_next; last lia).
    all: rewrite /smaller /larger !filter_app !filter_cons !filter_nil.
    all: repeat case_decide; try lia; rewrite app_nil_r; py_frame.
  - (* Both sides are sorted in turn. *)
    rewrite (take_ge rest); last lia. have -> : (length rest - k = 0)%Z by lia.
    have [Hlow Hhigh] := part_lengths Z.le items pivot rest Hitems.
    rewrite /parts /parts_cost -Hhigh -Hlow.
    have Hrest : NoDup rest by apply (NoDup_cons_1_2 pivot); rewrite -Hitems.
    wp_apply ("IH" with "[%] low") as "%low low"; first by apply NoDup_filter.
    py_run.
    wp_apply ("IH" with "[%] high") as "%high high"; first by apply NoDup_filter.
    py_run. rewrite (sorted_around_pivot items) //. by iApply "HΦ".
Qed.

Lemma quicksort_proof : quicksort_claim.
Proof.
  intros items Hrequires.
  have -> : (IZR (2 * (length items + 1)) * harmonic (Z.to_nat (length items))
             - IZR (4 * length items) = comparisons (length items))%R.
  { rewrite Nat2Z.id. by push_IZR. }
  py_start; first py_arith. py_run.
  wp_apply (quicksort_spec with "items") as "%result result"; last by py_run.
  apply distinct_by_length. lia.
Qed.
