(** A hash map with chaining, over the ideal hash (section 5.4). What is counted
is pointers followed: one to reach a bucket, and one for each node in it. *)
From Tachis.lib Require Import ideal_hash linked_list sum_over.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition int_eq : val := λ: "a" "b", "a" = "b".

(** A map with [n + 1] buckets. *)
Definition hm_new : val := λ: "n", (AllocN ("n" + #1) NONE, hash_new int_eq "n").

Definition hm_insert : val :=
  λ: "h" "x",
    let: "slot" := Fst "h" +ₗ compute_hash (Snd "h") "x" in
    let: "bucket" := !"slot" in Tick #1 ;;
    "slot" <- linked_insert "bucket" "x".

Definition hm_lookup : val :=
  λ: "h" "x",
    let: "slot" := Fst "h" +ₗ compute_hash (Snd "h") "x" in
    let: "bucket" := !"slot" in Tick #1 ;;
    linked_lookup "bucket" "x".

(** * The model *)
Section model.
  Implicit Types (hashes : gmap Z nat) (buckets : list (list Z)).

  (** Every key is in the bucket that it hashes to. *)
  Definition placed hashes buckets : Prop :=
    ∀ i b x, buckets !! i = Some b → x ∈ b → hashes !! x = Some i.

  Definition probe_cost buckets (i : nat) : R :=
    (1 + from_option (λ b, INR (length b)) 0 (buckets !! i))%R.

  (** The paper's 1 + size/(n + 1), with [size] the number of keys stored. *)
  Definition load_cost (n size : nat) : R := (1 + INR size / INR (S n))%R.

  Lemma probe_fresh n hashes buckets x :
    length buckets = S n → hashes !! x = None →
    hash_mean n hashes x (probe_cost buckets) = load_cost n (length (mjoin buckets)).
  Proof.
    rewrite /hash_mean /load_cost=> Hn ->. rewrite sum_plus -{2}Hn sum_lookup sum_const.
    have -> : sum_over buckets (λ b, INR (length b)) = INR (length (mjoin buckets)).
    { clear. induction buckets; csimpl; push_INR; lra. }
    field. by apply not_0_INR.
  Qed.

  Lemma placed_mono hashes hashes' buckets :
    hashes ⊆ hashes' → placed hashes buckets → placed hashes' buckets.
  Proof. intros Hsub Hplaced i b x ??. eapply lookup_weaken; eauto. Qed.

  Lemma placed_member hashes buckets x i b :
    placed hashes buckets → hashes !! x = Some i → buckets !! i = Some b →
    x ∈ b ↔ x ∈ mjoin buckets.
  Proof.
    intros Hplaced Hx Hb. rewrite elem_of_list_join. split; first eauto using elem_of_list_lookup_2.
    intros (b' & Hin & [j Hj]%elem_of_list_lookup). have := Hplaced _ _ _ Hj Hin. congruence.
  Qed.

  Lemma placed_add hashes buckets x i b :
    placed hashes buckets → hashes !! x = Some i → buckets !! i = Some b →
    placed hashes (<[i := add_last x b]> buckets).
  Proof.
    intros Hplaced Hx Hb j b' y [(<- & <- & _)|[_ ?]]%list_lookup_insert_Some; last by eauto.
    intros [->|?]%elem_of_add_last; eauto.
  Qed.

  Lemma join_add buckets x i b :
    buckets !! i = Some b → mjoin (<[i := b ++ [x]]> buckets) ≡ₚ x :: mjoin buckets.
  Proof.
    revert i. induction buckets as [|b' buckets IH]; intros [|i] Hb; simplify_eq/=.
    - by rewrite -assoc /= Permutation_middle.
    - by rewrite IH // Permutation_middle.
  Qed.
End model.

Section proof.
  Context `{!tachisGS cost_tick Σ}.
  Implicit Types (hashes : gmap Z nat) (buckets : list (list Z)) (n : nat) (x : Z).
  Local Hint Extern 1 (0 <= probe_cost _ _)%R => unfold probe_cost : nonneg.
  Local Hint Extern 1 (0 <= load_cost _ _)%R => unfold load_cost : nonneg.

  Definition is_hash_map (h : val) n hashes buckets : iProp Σ :=
    ∃ (l : loc) hf vs, ⌜h = (#l, hf)%V ∧ length buckets = S n ∧ placed hashes buckets⌝ ∗
      is_hash int_val hf n hashes ∗ l ↦∗ vs ∗ [∗ list] v; b ∈ vs; buckets, is_linked v b.

  Lemma hm_new_spec n :
    {{{ True }}} hm_new #n {{{ h, RET h; is_hash_map h n ∅ (replicate (S n) []) }}}.
  Proof.
    iIntros (Φ) "_ HΦ". wp_call. wp_apply (hash_new_spec int_val) as "%hf Hhf".
    { iIntros (a b Ψ) "!> _ HΨ". wp_call. by iApply "HΨ". }
    wp_alloc l as "Hl". have -> : Z.to_nat (n + 1) = S n by lia.
    wp_pures. iApply "HΦ". iExists l, hf, _. iFrame "Hhf Hl". iModIntro. iSplit.
    - iPureIntro. rewrite length_replicate. split_and!; [done.. |].
      by move=> i b x /lookup_replicate [-> _] /elem_of_nil.
    - iInduction (S n) as [|m] "IH"; simpl; auto.
  Qed.

  (** ** Any key: the cost is the mean over where it may hash to *)
  Lemma hm_lookup_spec h n hashes buckets x :
    {{{ ¢ (hash_mean n hashes x (probe_cost buckets)) ∗ is_hash_map h n hashes buckets }}}
      hm_lookup h #x
    {{{ i, RET #(bool_decide (x ∈ mjoin buckets)); is_hash_map h n (<[x := i]> hashes) buckets }}}.
  Proof.
    iIntros (Φ) "(Hc & %l & %hf & %vs & (-> & %Hn & %Hplaced) & Hhf & Hl & Hvs) HΦ". wp_call.
    wp_apply (compute_hash_spec int_val (probe_cost buckets) with "Hhf")
      as "%i ([%Hi %Hsub] & Hprobe & Hhf)".
    apply (placed_mono _ _ _ Hsub) in Hplaced. iDestruct (big_sepL2_length with "Hvs") as %Hlen.
    destruct (lookup_lt_is_Some_2 buckets i) as [b Hb]; first lia.
    destruct (lookup_lt_is_Some_2 vs i) as [v Hv]; first lia.
    iDestruct (big_sepL2_lookup_acc with "Hvs") as "[Hv Hvs]"; [done.. |].
    rewrite {3}/probe_cost Hb /=. wp_load. wp_apply (linked_lookup_spec with "Hv") as "Hv".
    rewrite (bool_decide_ext _ _ (placed_member _ _ x i b Hplaced (lookup_insert_eq _ _ _) Hb)).
    iApply "HΦ". iExists l, hf, vs. iFrame "Hhf Hl". iSplit; [done | by iApply "Hvs"].
  Qed.

  Lemma hm_insert_spec h n hashes buckets x :
    {{{ ¢ (hash_mean n hashes x (probe_cost buckets)) ∗ is_hash_map h n hashes buckets }}}
      hm_insert h #x
    {{{ i b, RET #(); ⌜buckets !! i = Some b⌝ ∗
        is_hash_map h n (<[x := i]> hashes) (<[i := add_last x b]> buckets) }}}.
  Proof.
    iIntros (Φ) "(Hc & %l & %hf & %vs & (-> & %Hn & %Hplaced) & Hhf & Hl & Hvs) HΦ". wp_call.
    wp_apply (compute_hash_spec int_val (probe_cost buckets) with "Hhf")
      as "%i ([%Hi %Hsub] & Hprobe & Hhf)".
    apply (placed_mono _ _ _ Hsub) in Hplaced. iDestruct (big_sepL2_length with "Hvs") as %Hlen.
    destruct (lookup_lt_is_Some_2 buckets i) as [b Hb]; first lia.
    destruct (lookup_lt_is_Some_2 vs i) as [v Hv]; first lia.
    iDestruct (big_sepL2_insert_acc with "Hvs") as "[Hv Hvs]"; [done.. |].
    rewrite {3}/probe_cost Hb /=. wp_load. wp_apply (linked_insert_spec with "Hv") as "%w Hw".
    wp_store. iApply "HΦ". iSplit; first done.
    iExists l, hf, _. iFrame "Hhf Hl". iSplit; last by iApply "Hvs".
    iPureIntro. rewrite length_insert. split_and!; [done.. |].
    apply placed_add; [done | apply lookup_insert_eq | done].
  Qed.

  (** ** A key that has never been hashed: the paper's specifications *)
  Local Lemma fresh_key h n hashes buckets x :
    hashes !! x = None →
    is_hash_map h n hashes buckets ⊢
    ⌜x ∉ mjoin buckets ∧
     hash_mean n hashes x (probe_cost buckets) = load_cost n (length (mjoin buckets))⌝.
  Proof.
    iIntros (Hx) "(%l & %hf & %vs & (_ & %Hn & %Hplaced) & _) !%". split; last by apply probe_fresh.
    intros (b & Hin & [i Hi]%elem_of_list_lookup)%elem_of_list_join.
    have := Hplaced _ _ _ Hi Hin. congruence.
  Qed.

  Lemma hm_lookup_fresh_spec h n hashes buckets x :
    hashes !! x = None →
    {{{ ¢ (load_cost n (length (mjoin buckets))) ∗ is_hash_map h n hashes buckets }}}
      hm_lookup h #x
    {{{ i, RET #false; is_hash_map h n (<[x := i]> hashes) buckets }}}.
  Proof.
    iIntros (Hx Φ) "[Hc Hh] HΦ". iDestruct (fresh_key with "Hh") as %[Hnew <-]; first done.
    wp_apply (hm_lookup_spec with "Hh"). by rewrite bool_decide_false.
  Qed.

  Lemma hm_insert_fresh_spec h n hashes buckets x :
    hashes !! x = None →
    {{{ ¢ (load_cost n (length (mjoin buckets))) ∗ is_hash_map h n hashes buckets }}}
      hm_insert h #x
    {{{ i b, RET #(); ⌜buckets !! i = Some b⌝ ∗
        is_hash_map h n (<[x := i]> hashes) (<[i := b ++ [x]]> buckets) }}}.
  Proof.
    iIntros (Hx Φ) "[Hc Hh] HΦ". iDestruct (fresh_key with "Hh") as %[Hnew <-]; first done.
    wp_apply (hm_insert_spec with "Hh") as "%i %b [%Hb Hh]". iApply "HΦ". iSplit; first done.
    rewrite /add_last decide_False //. contradict Hnew.
    apply elem_of_list_join. eauto using elem_of_list_lookup_2.
  Qed.

  (** ** Amortized insertion
  Up to a size [max] fixed beforehand, each insertion pays the mean of all their
  costs. The early ones pay too much, and [reserve] keeps that for the late ones. *)
  Definition amortized_cost (n max : nat) : R := (1 + (INR max - 1) / 2 / INR (S n))%R.
  Definition reserve (n max size : nat) : R := (INR size * (INR max - INR size) / 2 / INR (S n))%R.

  Definition is_amortized_map (h : val) n (max : nat) hashes buckets : iProp Σ :=
    ¢ (reserve n max (length (mjoin buckets))) ∗ is_hash_map h n hashes buckets.

  Lemma hm_insert_amortized_spec h n max hashes buckets x :
    hashes !! x = None → length (mjoin buckets) < max →
    {{{ ¢ (amortized_cost n max) ∗ is_amortized_map h n max hashes buckets }}}
      hm_insert h #x
    {{{ i b, RET #(); ⌜buckets !! i = Some b⌝ ∗
        is_amortized_map h n max (<[x := i]> hashes) (<[i := b ++ [x]]> buckets) }}}.
  Proof.
    iIntros (Hx Hmax%le_INR Φ) "(Hc & Hreserve & Hh) HΦ".
    set size := length (mjoin buckets) in Hmax *.
    have Hleft : (0 <= reserve n max (S size))%R by rewrite /reserve; auto 8 with nonneg.
    have Hbalance :
      (amortized_cost n max + reserve n max size = load_cost n size + reserve n max (S size))%R.
    { rewrite /amortized_cost /reserve /load_cost (S_INR size). field. by apply not_0_INR. }
    subst size. wp_apply (hm_insert_fresh_spec with "Hh") as "%i %b [%Hb Hh]".
    iApply "HΦ". iSplit; first done. rewrite /is_amortized_map join_add //=. by iPay.
  Qed.
End proof.

(** * In terms of the semantics *)

(** Stores the distinct keys ["xs"], then looks for ["y"]. *)
Definition fill_and_find : val :=
  λ: "n" "xs" "y",
    let: "h" := hm_new "n" in list_iter (λ: "x", hm_insert "h" "x") "xs" ;; hm_lookup "h" "y".

(** A stored key may share its bucket with all the others. As the paper says, the
logic cannot average over which stored key is asked for. *)
Definition find_cost (n : nat) (xs : list Z) (y : Z) : R :=
  if decide (y ∈ xs) then (1 + INR (length xs))%R else load_cost n (length xs).

Local Lemma probe_cost_le n hashes buckets (xs : list Z) y :
  length buckets = S n → mjoin buckets ≡ₚ xs → (∀ x, hashes !! x = None ↔ x ∉ xs) →
  (hash_mean n hashes y (probe_cost buckets) <= find_cost n xs y)%R.
Proof.
  intros Hn Hxs Hhashes. rewrite /find_cost -(Permutation_length Hxs). case_decide as Hy.
  - rewrite /hash_mean. destruct (hashes !! y) as [i|] eqn:Hi; last by apply Hhashes in Hi.
    apply Rplus_le_compat_l. destruct (buckets !! i) as [b|] eqn:Hb; last apply pos_INR.
    apply le_INR. rewrite (delete_Permutation _ _ _ Hb) /= length_app. lia.
  - right. by apply probe_fresh, Hhashes.
Qed.

Theorem hash_map_meets (n : nat) (xs : list Z) (y : Z) :
  NoDup xs →
  meets cost_tick (fill_and_find #n (list_val int_val xs) #y)
    (INR (length xs) * amortized_cost n (length xs) + find_cost n xs y)
    (λ v, v = #(bool_decide (y ∈ xs))).
Proof.
  intros Hxs.
  have Hfind : (0 <= find_cost n xs y)%R by rewrite /find_cost /load_cost; auto 8 with nonneg.
  have Hinsert : (0 <= amortized_cost n (length xs))%R.
  { suff : (-1 <= (INR (length xs) - 1) / 2 / INR (S n))%R by rewrite /amortized_cost; lra.
    apply Rle_div_r; first (apply lt_0_INR; lia).
    have := pos_INR n. have := pos_INR (length xs). solve_amounts. }
  adequacy. wp_call. wp_apply hm_new_spec as "%h Hh".
  wp_apply (list_iter_spec int_val (λ stored, ∃ hashes buckets,
      ⌜length buckets = S n ∧ mjoin buckets ≡ₚ stored ∧ ∀ x, hashes !! x = None ↔ x ∉ stored⌝ ∗
      is_amortized_map h n (length xs) hashes buckets)%I
    (amortized_cost n (length xs)) with "[Hh]")
    as "(%hashes & %buckets & (% & %Hall & %) & _ & Hh)".
  - iSplitL.
    + have Hnil m : mjoin (replicate m []) =@{list Z} [] by induction m.
      iExists ∅, (replicate (S n) []). rewrite /is_amortized_map Hnil length_replicate /reserve.
      iSplit; first (iPureIntro; set_solver). by iPay.
    + iIntros (stored x rest -> Φ) "!> (Hc & %hashes & %buckets & (%Hn & %Hall & %Hdom) & Hh) HΦ".
      wp_apply (hm_insert_amortized_spec with "Hh") as "%i %b [% Hh]".
      { apply Hdom. apply NoDup_app in Hxs. set_solver. }
      { rewrite Hall length_app /=. lia. }
      iApply "HΦ". iExists _, _. iSplit; last done. iPureIntro.
      rewrite length_insert join_add // Hall Permutation_cons_append. split_and!; [done.. |].
      intros x'. rewrite lookup_insert_None Hdom. set_solver.
  - have ? := probe_cost_le n hashes buckets xs y ltac:(done) Hall ltac:(done).
    wp_apply (hm_lookup_spec with "Hh") as "%i _ !%".
    { apply hash_mean_nonneg. rewrite /probe_cost. auto with nonneg. }
    by rewrite (bool_decide_ext _ (y ∈ xs)) // Hall.
Qed.
