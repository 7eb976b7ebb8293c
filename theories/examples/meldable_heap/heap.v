(** Randomized meldable heaps (section 5.6), as an instance of [min_heap]. *)
From Tachis.examples.meldable_heap Require Export cost.
From Tachis.lib Require Export min_heap.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** A tree is [NONE], or [SOME node] where a node is [(root, (left, right))]. *)
Definition by_root : val :=
  λ: "cmp" "a" "b", if: "cmp" (Fst "a") (Fst "b") then ("a", "b") else ("b", "a").

Definition meld : val :=
  rec: "meld" "cmp" "t1" "t2" :=
    match: "t1" with NONE => "t2" | SOME "n1" =>
    match: "t2" with NONE => "t1" | SOME "n2" =>
      let: "nodes" := by_root "cmp" "n1" "n2" in
      let: "root" := Fst (Fst "nodes") in
      let: "left" := Fst (Snd (Fst "nodes")) in
      let: "right" := Snd (Snd (Fst "nodes")) in
      let: "other" := SOME (Snd "nodes") in
      if: Flip then SOME ("root", ("meld" "cmp" "left" "other", "right"))
      else SOME ("root", ("left", "meld" "cmp" "right" "other"))
    end end.

Definition meld_new : val := λ: <>, ref NONE.

Definition meld_insert : val :=
  λ: "cmp" "h" "v", "h" <- meld "cmp" (!"h") (SOME ("v", (NONE, NONE))).

Definition meld_remove : val :=
  λ: "cmp" "h",
    match: !"h" with
      NONE => NONE
    | SOME "node" =>
        "h" <- meld "cmp" (Fst (Snd "node")) (Snd (Snd "node")) ;; SOME (Fst "node")
    end.

Program Definition meldable_code : heap_code := {|
  heap_new := meld_new;
  heap_insert := meld_insert;
  heap_remove := meld_remove;
  insert_cost k n := (3 * k + path_cost k n)%R;
  remove_cost k n := (k + 2 * path_cost k n)%R;
|}.
Solve All Obligations with
  move=> k m n Hk Hmn /=; have := path_cost_mono k m n Hk Hmn; have := path_cost_nonneg k m Hk; lra.

Global Hint Resolve path_cost_nonneg : nonneg.

Section proof.
  Context `{!tachisGS cost_tick Σ} {K : Type} {k : R} (c : comparator K k).
  Let Hk : (0 <= k)%R := cmp_cost_nonneg c.
  Implicit Types (xs ys : list K) (x : K).
  Notation path xs := (path_cost k (length xs)).

  (** [t] is a heap-ordered tree whose keys are [xs], in some order. *)
  Fixpoint is_tree (t : val) xs : iProp Σ :=
    match t with
    | InjLV _ => ⌜xs = []⌝
    | SOMEV (v, (l, r))%V =>
        ∃ x ls rs, ⌜xs ≡ₚ x :: ls ++ rs ∧ Forall (key_le c x) xs⌝ ∗
          has_key c x v ∗ is_tree l ls ∗ is_tree r rs
    | _ => False
    end.

  Local Lemma tree_shape t xs :
    is_tree t xs ⊢ ⌜(∃ u, t = InjLV u ∧ xs = []) ∨ ∃ v l r, t = SOMEV (v, (l, r))⌝.
  Proof. destruct t as [| | | |[| |? []| |]]; simpl; eauto 10 using bi.pure_mono. Qed.

  Local Lemma below_trans x y xs : key_le c x y → Forall (key_le c y) xs → Forall (key_le c x) xs.
  Proof. intros Hxy Hy. eapply Forall_impl; first done. intros z. by trans y. Qed.

  (** The first node that comes back, taken apart, has the least of all the keys. *)
  Local Lemma by_root_spec v1 l1 r1 v2 l2 r2 xs1 xs2 :
    {{{ ¢ k ∗ is_tree (SOMEV (v1, (l1, r1))) xs1 ∗ is_tree (SOMEV (v2, (l2, r2))) xs2 }}}
      by_root (cmp c) (v1, (l1, r1))%V (v2, (l2, r2))%V
    {{{ v l r other x ls rs ys, RET ((v, (l, r)), other)%V;
        ⌜xs1 ++ xs2 ≡ₚ x :: ls ++ rs ++ ys ∧ Forall (key_le c x) (xs1 ++ xs2) ∧
         (path xs1 + path xs2 = path_cost k (S (length ls + length rs)) + path ys)%R⌝ ∗
        has_key c x v ∗ is_tree l ls ∗ is_tree r rs ∗ is_tree (SOMEV other) ys }}}.
  Proof.
    iIntros (Φ) "(Hc & (%x1 & %ls1 & %rs1 & [%Hxs1 %] & Hv1 & Hl1 & Hr1)
                     & (%x2 & %ls2 & %rs2 & [%Hxs2 %] & Hv2 & Hl2 & Hr2)) HΦ".
    wp_call. wp_apply (cmp_spec with "[$Hv1 $Hv2]") as "[Hv1 Hv2]". case_bool_decide; wp_pures.
    - iApply ("HΦ" $! _ _ _ _ x1 ls1 rs1 xs2). iFrame "Hv1 Hl1 Hr1". iModIntro.
      iSplit; last (iExists x2, ls2, rs2; by iFrame). iPureIntro. split_and!.
      + by rewrite Hxs1 /= assoc.
      + apply Forall_app. eauto using below_trans.
      + by rewrite Hxs1 /= length_app.
    - have ? : key_le c x2 x1 by destruct (total (key_le c) x1 x2).
      iApply ("HΦ" $! _ _ _ _ x2 ls2 rs2 xs1). iFrame "Hv2 Hl2 Hr2". iModIntro.
      iSplit; last (iExists x1, ls1, rs1; by iFrame). iPureIntro. split_and!.
      + by rewrite (comm _ xs1) Hxs2 /= assoc.
      + apply Forall_app. eauto using below_trans.
      + rewrite Hxs2 /= length_app. lra.
  Qed.

  Lemma meld_spec t1 t2 xs1 xs2 :
    {{{ ¢ (k + path xs1 + path xs2) ∗ is_tree t1 xs1 ∗ is_tree t2 xs2 }}} meld (cmp c) t1 t2
    {{{ t, RET t; is_tree t (xs1 ++ xs2) }}}.
  Proof.
    iIntros (Φ) "(Hc & Ht1 & Ht2) HΦ". iLöb as "IH" forall (t1 t2 xs1 xs2 Φ). wp_call.
    iDestruct (tree_shape with "Ht1") as %[(? & -> & ->)|(v1 & l1 & r1 & ->)]; wp_pures.
    { by iApply "HΦ". }
    iDestruct (tree_shape with "Ht2") as %[(? & -> & ->)|(v2 & l2 & r2 & ->)]; wp_pures.
    { iApply "HΦ". by rewrite right_id_L. }
    wp_apply (by_root_spec with "[$Ht1 $Ht2]")
      as "%v %l %r %other %x %ls %rs %ys ((%Hxs & %Hmin & %Hpaths) & Hv & Hl & Hr & Hother)".
    have Hstep := path_cost_step k (length ls) (length rs) Hk.
    wp_flip (λ left : bool, k + (if left then path ls else path rs) + path ys)%R.
    - wp_apply ("IH" with "Hl Hother") as "%t Ht". wp_pures. iApply "HΦ".
      iExists x, (ls ++ ys), rs. iFrame. iPureIntro. split; last done.
      by rewrite Hxs -assoc (comm _ rs).
    - wp_apply ("IH" with "Hr Hother") as "%t Ht". wp_pures. iApply "HΦ".
      iExists x, ls, (rs ++ ys). by iFrame.
  Qed.

  Definition is_meld_heap (h : val) xs : iProp Σ := ∃ (l : loc) t, ⌜h = #l⌝ ∗ l ↦ t ∗ is_tree t xs.

  Lemma meld_new_spec : {{{ True }}} meld_new #() {{{ h, RET h; is_meld_heap h [] }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_call. wp_alloc l as "Hl". iApply "HΦ". iExists l, NONEV. by iFrame.
  Qed.

  Lemma meld_insert_spec h xs x v :
    {{{ ¢ (3 * k + path xs) ∗ is_meld_heap h xs ∗ has_key c x v }}} meld_insert (cmp c) h v
    {{{ ys, RET #(); ⌜ys ≡ₚ x :: xs⌝ ∗ is_meld_heap h ys }}}.
  Proof.
    iIntros (Φ) "(Hc & (%l & %t & -> & Hl & Ht) & Hv) HΦ". wp_call. wp_load.
    have ? : path [x] = (2 * k)%R by apply path_cost_1.
    wp_apply (meld_spec _ _ xs [x] with "[$Ht Hv]") as "%t' Ht".
    { iExists x, [], []. iFrame. iPureIntro. by repeat constructor. }
    wp_store. iApply "HΦ". iSplit; last (iExists l, t'; by iFrame).
    iPureIntro. by rewrite -Permutation_cons_append.
  Qed.

  Lemma meld_remove_spec h xs :
    {{{ ¢ (k + 2 * path xs) ∗ is_meld_heap h xs }}} meld_remove (cmp c) h
    {{{ result, RET result;
        (⌜result = NONEV ∧ xs = []⌝ ∗ is_meld_heap h []) ∨
        ∃ v x ys, ⌜result = SOMEV v ∧ xs ≡ₚ x :: ys ∧ Forall (key_le c x) xs⌝ ∗
          has_key c x v ∗ is_meld_heap h ys }}}.
  Proof.
    iIntros (Φ) "(Hc & %h' & %t & -> & Hh & Ht) HΦ". wp_call. wp_load.
    iDestruct (tree_shape with "Ht") as %[(? & -> & ->)|(v & l & r & ->)]; wp_pures.
    { iApply "HΦ". iLeft. iModIntro. iSplit; first done. iExists h', _. by iFrame "Hh". }
    iDestruct "Ht" as (x ls rs [Hxs Hmin]) "(Hv & Hl & Hr)".
    have [??] : (path ls <= path xs ∧ path rs <= path xs)%R.
    { rewrite Hxs /= length_app. split; apply path_cost_mono; auto with nonneg lia. }
    wp_apply (meld_spec with "[$Hl $Hr]") as "%t Ht". wp_store. wp_pures.
    iApply "HΦ". iRight. iExists v, x, (ls ++ rs). iFrame "Hv". iModIntro.
    iSplit; first done. iExists h', t. by iFrame.
  Qed.

  Definition meldable_heap : min_heap meldable_code c :=
    Build_min_heap meldable_code K k c is_meld_heap meld_new_spec meld_insert_spec meld_remove_spec.
End proof.
