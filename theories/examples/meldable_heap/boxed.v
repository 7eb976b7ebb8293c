(** The meldable heap with a comparator that owns resources: the keys are held
in references, and comparing two of them needs both cells. *)
From Tachis.examples.meldable_heap Require Export heap.
From Tachis.lib Require Import list.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition boxed_le : val := λ: "a" "b", Tick #1 ;; !"a" ≤ !"b".

(** The least of a list of integers, by way of a heap. *)
Definition heap_minimum : val :=
  λ: "xs",
    let: "h" := meld_new #() in
    list_iter (λ: "x", meld_insert boxed_le "h" (ref "x")) "xs" ;;
    match: meld_remove boxed_le "h" with NONE => NONE | SOME "box" => SOME (!"box") end.

Program Definition boxed_comparator `{!tachisGS cost_tick Σ} : comparator Z 1 := {|
  cmp := boxed_le;
  key_le := Z.le;
  has_key z v := (∃ l : loc, ⌜v = #l⌝ ∗ l ↦ #z)%I;
  cmp_cost_nonneg := Rle_0_1;
|}.
Next Obligation.
  iIntros (Σ ? x y v w Φ) "(Hc & (%a & -> & Ha) & (%b & -> & Hb)) HΦ".
  wp_call. wp_load. wp_load. wp_pures. iApply "HΦ". iSplitL "Ha"; eauto.
Qed.

Theorem meldable_heap_meets (xs : list Z) (path := path_cost 1 (length xs)) :
  meets cost_tick (heap_minimum (list_val int_val xs))
    (INR (length xs) * (3 + path) + (1 + 2 * path))
    (λ v, (v = NONEV ∧ xs = []) ∨ ∃ x : Z, v = SOMEV #x ∧ x ∈ xs ∧ Forall (Z.le x) xs).
Proof.
  subst path. adequacy. wp_call. wp_apply (meld_new_spec boxed_comparator) as "%h Hh".
  wp_apply (list_iter_spec int_val
    (λ seen, ∃ ys, ⌜ys ≡ₚ seen⌝ ∗ is_meld_heap boxed_comparator h ys)%I
    (3 + path_cost 1 (length xs)) with "[Hh]") as "(%ys & %Hys & Hh)".
  { iSplitL; first by eauto.
    iIntros (seen x rest Hxs Φ) "!> (Hc & %ys & %Hys & Hh) HΦ". wp_alloc l as "Hl".
    have ? : (path_cost 1 (length ys) <= path_cost 1 (length xs))%R.
    { apply path_cost_mono; [lra | rewrite Hxs Hys length_app; lia]. }
    wp_apply (meld_insert_spec boxed_comparator _ _ x with "[$Hh Hl]") as "%zs [%Hzs Hh]".
    { simpl. eauto. }
    iApply "HΦ". iExists zs. iFrame. iPureIntro. by rewrite Hzs Hys Permutation_cons_append. }
  wp_apply (meld_remove_spec boxed_comparator with "Hh")
    as "%v [[[-> ->] _]|(%box & %x & %zs & (-> & %Hx & %Hmin) & (%l & -> & Hl) & _)]".
  { rewrite Hys /=. solve_amounts. }
  - wp_pures. iPureIntro. left. by apply Permutation_nil in Hys.
  - wp_load. wp_pures. iPureIntro. right. exists x. rewrite -Hys {1}Hx.
    split_and!; [done | left | done].
Qed.
