(** Randomized quicksort (section 5.5), for any comparator. One proof gives the
recurrence for every cost model; comparisons and entropy are two instances. *)
From Tachis.examples.quicksort Require Export recurrence pivot.
From Tachis.lib Require Import list.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition quicksort : val :=
  rec: "sort" "cmp" "xs" :=
    let: "n" := list_length "xs" in
    if: "n" < #1 then "xs" else
    let: "i" := Rand ("n" - #1) in
    let: "pivot" := list_nth "xs" "i" in
    let: "rest" := list_remove_at "xs" "i" in
    let: "smaller" := list_keep (λ: "x", ~ "cmp" "pivot" "x") "rest" in
    let: "larger" := list_keep (λ: "x", "cmp" "pivot" "x") "rest" in
    list_append ("sort" "cmp" "smaller") (SOME ("pivot", "sort" "cmp" "larger")).

Section proof.
  Context {A : Type} (ι : A → val) (ord : relation A).
  Context `{!RelDecision ord, !PartialOrder ord, !Total ord}.
  Local Set Default Proof Using "All".

  Definition sorts (xs ys : list A) : Prop := ys ≡ₚ xs ∧ StronglySorted ord ys.

  (** [toll n] must cover one draw from [n] values, and two comparisons an element. *)
  Lemma quicksort_spec `{!tachisGS cm Σ, !FreeBookkeeping cm} toll k (cmp : val) xs :
    0 <= k →
    (∀ n : nat, (0 < n)%nat → cost cm (Rand #(n - 1)) + 2 * k * INR n <= toll n) →
    NoDup xs →
    {{{ ¢ (qs_cost toll (length xs)) ∗ decides ι ord k cmp }}}
      quicksort cmp (list_val ι xs)
    {{{ ys, RET list_val ι ys; ⌜sorts xs ys⌝ }}}.
  Proof.
    iIntros (Hk Htoll Hxs Φ) "[Hc #Hcmp] HΦ".
    have Hnonneg n : 0 <= qs_cost toll n.
    { apply qs_cost_nonneg=> m /Htoll. apply Rle_trans. auto with nonneg. }
    iLöb as "IH" forall (xs Hxs Φ). wp_call. wp_apply list_length_spec as "_". wp_pures.
    case_bool_decide as Hlength.
    { wp_pures. iApply "HΦ". iPureIntro. destruct xs; [by repeat constructor | simpl in *; lia]. }

    (* Whatever the pivot, the comparisons cost the same. The recursive calls do
    not, and each pivot gets exactly what its own calls need. *)
    set n := length xs in Hlength *.
    wp_rand (λ i, 2 * k * INR n + from_option (parts_cost ord (qs_cost toll) xs) 0 (xs !! i))
      as (i Hi).
    { rewrite /parts_cost. auto 8 with nonneg. }
    { rewrite sum_plus sum_const sum_lookup sum_parts_cost // (qs_cost_unfold toll n); last lia.
      rewrite Rdiv_plus_distr mean_cancel; last lia. have := Htoll n ltac:(lia). rewrite -/n. lra. }
    destruct (lookup_lt_is_Some_2 xs i Hi) as [p Hp]. rewrite Hp /= /parts_cost.
    wp_apply list_nth_spec as "_"; first done. wp_apply list_remove_at_spec as "_".
    move: (delete i xs) (delete_Permutation _ _ _ Hp) => rest Hrest.
    destruct (part_lengths ord _ _ _ Hrest) as [<- <-].
    rewrite /n (Permutation_length Hrest). rewrite Hrest in Hxs. apply NoDup_cons in Hxs as [_ Hxs].

    wp_apply (list_keep_spec ι (λ x, ¬ ord p x) k with "[]") as "_".
    { iIntros (x Ψ) "!> Hc HΨ". wp_apply "Hcmp" as "_". wp_pures.
      rewrite bool_decide_not. by iApply "HΨ". }
    wp_apply (list_keep_spec ι (ord p) k with "[]") as "_".
    { iIntros (x Ψ) "!> Hc HΨ". wp_apply ("Hcmp" with "HΨ"). }
    wp_apply ("IH" $! (larger ord p rest) with "[%]") as "%zs [%Hzs %]";
      first by apply NoDup_filter.
    wp_apply ("IH" $! (smaller ord p rest) with "[%]") as "%ys [%Hys %]";
      first by apply NoDup_filter.
    wp_apply (list_append_spec ι ys (p :: zs)) as "_". iApply "HΦ". iPureIntro. split.
    - by rewrite Hrest -Permutation_middle Hys Hzs smaller_larger.
    - by eapply sorted_around.
  Qed.

  Corollary quicksort_comparisons_spec `{!tachisGS cost_tick Σ} k (cmp : val) xs :
    0 <= k → NoDup xs →
    {{{ ¢ (qs_cost (λ n, 2 * k * INR n) (length xs)) ∗ decides ι ord k cmp }}}
      quicksort cmp (list_val ι xs)
    {{{ ys, RET list_val ι ys; ⌜sorts xs ys⌝ }}}.
  Proof. intros Hk. apply quicksort_spec; solve_amounts. Qed.

  Corollary quicksort_entropy_spec `{!tachisGS cost_entropy Σ} (cmp : val) xs :
    NoDup xs →
    {{{ ¢ (qs_entropy (length xs)) ∗ decides ι ord 0 cmp }}}
      quicksort cmp (list_val ι xs)
    {{{ ys, RET list_val ι ys; ⌜sorts xs ys⌝ }}}.
  Proof. apply quicksort_spec; solve_amounts. Qed.
End proof.

(** * In terms of the semantics, on integers *)
Definition ticking_le : val := λ: "a" "b", Tick #1 ;; "a" ≤ "b".

Lemma ticking_le_spec `{!tachisGS cm Σ, !FreeBookkeeping cm} k :
  cost cm (Tick #1) = k → ⊢ decides int_val Z.le k ticking_le.
Proof. iIntros (<- a b Φ) "!> Hc HΦ". wp_call. by iApply "HΦ". Qed.

Theorem quicksort_comparisons_meets (xs : list Z) (n := length xs) :
  NoDup xs →
  meets cost_tick (quicksort ticking_le (list_val int_val xs))
    (4 * (INR n + 1) * (harmonic (S n) - 1))
    (λ v, ∃ ys, v = list_val int_val ys ∧ sorts Z.le xs ys).
Proof.
  intros Hxs. have := comparisons_bound (2 * 1) n ltac:(lra).
  have := qs_cost_nonneg (λ n, 2 * 1 * INR n) n ltac:(solve_amounts). subst n=> ??.
  adequacy. wp_apply (quicksort_comparisons_spec int_val Z.le 1); last eauto.
  by iApply ticking_le_spec.
Qed.

Theorem quicksort_entropy_meets (xs : list Z) :
  NoDup xs →
  meets cost_entropy (quicksort ticking_le (list_val int_val xs)) (2 * INR (length xs))
    (λ v, ∃ ys, v = list_val int_val ys ∧ sorts Z.le xs ys).
Proof.
  intros Hxs. have ? := entropy_linear (length xs).
  have ? := qs_cost_nonneg (λ n, log2 (INR n)) (length xs) ltac:(solve_amounts).
  adequacy. wp_apply (quicksort_entropy_spec int_val Z.le); last eauto.
  by iApply ticking_le_spec.
Qed.
