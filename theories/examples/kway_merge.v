(** Merging k sorted lists with a min-heap (section 5.7). The proof knows only the
interface of the heap, and has no probability in it. The meldable heap is put in
at the very end. *)
From stdpp Require Import sorting.
From Tachis.examples.meldable_heap Require Import heap.
From Tachis.lib Require Import list min_heap.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** Lists are ordered by their heads, and the empty list comes first. *)
Definition head_le_code : val :=
  λ: "xs" "ys",
    Tick #1 ;;
    match: "xs" with NONE => #true | SOME "c" =>
    match: "ys" with NONE => #false | SOME "d" => Fst "c" ≤ Fst "d" end end.

Definition repeat_remove (code : heap_code) : val :=
  rec: "drain" "h" "out" :=
    match: heap_remove code head_le_code "h" with
      NONE => #()
    | SOME "zs" =>
        match: "zs" with
          NONE => "drain" "h" "out"
        | SOME "c" =>
            "out" <- SOME (Fst "c", !"out") ;;
            heap_insert code head_le_code "h" (Snd "c") ;;
            "drain" "h" "out"
        end
    end.

Definition kway_merge (code : heap_code) : val :=
  λ: "zss",
    let: "h" := heap_new code #() in
    list_iter (λ: "zs", heap_insert code head_le_code "h" "zs") "zss" ;;
    let: "out" := ref NONE in
    repeat_remove code "h" "out" ;;
    list_reverse (!"out").

(** * The order on lists *)
Definition head_le (xs ys : list Z) : Prop :=
  match xs, ys with [], _ => True | _ :: _, [] => False | x :: _, y :: _ => (x ≤ y)%Z end.

Global Instance head_le_dec : RelDecision head_le.
Proof. intros [] []; simpl; apply _. Defined.
Global Instance head_le_preorder : PreOrder head_le.
Proof. split; [intros [] | intros [] [] []]; simpl; lia. Qed.
Global Instance head_le_total : Total head_le.
Proof. intros [] []; simpl; lia. Qed.

Notation sorted := (StronglySorted Z.le).
Notation ints_val := (list_val int_val).

Lemma least_head z zs zss :
  Forall sorted zss → Forall (head_le (z :: zs)) zss → Forall (Z.le z) (mjoin zss).
Proof.
  induction 1 as [|ys zss Hys _ IH]; first constructor.
  intros [Hle Hrest]%Forall_cons. apply Forall_app. split; last by apply IH.
  destruct Hys as [|y ys _ Hy]; constructor; first done.
  eapply Forall_impl; first done. simpl in Hle. lia.
Qed.

(** Each element is removed and its tail inserted. Each list is inserted once and
removed once more when it is empty, and a last removal finds nothing. *)
Definition merge_cost (code : heap_code) (k n : nat) : R :=
  ((INR n + INR k) * (insert_cost code 1 k + remove_cost code 1 k) + remove_cost code 1 0)%R.

Local Lemma insert_cost_nonneg code n : (0 <= insert_cost code 1 n)%R.
Proof. by apply (insert_cost_mono code 1 n n); first lra. Qed.
Local Lemma remove_cost_nonneg code n : (0 <= remove_cost code 1 n)%R.
Proof. by apply (remove_cost_mono code 1 n n); first lra. Qed.
Local Hint Resolve insert_cost_nonneg remove_cost_nonneg : nonneg.

Section proof.
  Context `{!tachisGS cost_tick Σ}.

  Program Definition head_comparator : comparator (list Z) 1 := {|
    cmp := head_le_code;
    key_le := head_le;
    has_key zs v := ⌜v = ints_val zs⌝%I;
    cmp_cost_nonneg := Rle_0_1;
  |}.
  Next Obligation.
    iIntros (xs ys v w Φ) "(Hc & -> & ->) HΦ". destruct xs, ys; wp_call; by iApply "HΦ".
  Qed.

  Context (code : heap_code) (heap : min_heap code head_comparator).

  (** The heap's operations, at the price for a heap of [k] lists. *)
  Local Lemma insert_spec k h zss zs :
    length zss ≤ k →
    {{{ ¢ (insert_cost code 1 k) ∗ is_heap heap h zss }}}
      heap_insert code head_le_code h (ints_val zs)
    {{{ yss, RET #(); ⌜yss ≡ₚ zs :: zss⌝ ∗ is_heap heap h yss }}}.
  Proof.
    iIntros ([??]%(insert_cost_mono code 1 _ _ Rle_0_1) Φ) "[Hc Hh] HΦ".
    by wp_apply (heap_insert_spec _ _ heap _ _ zs with "[$Hh] HΦ").
  Qed.

  Lemma repeat_remove_spec k h (out : loc) zss acc :
    length zss ≤ k → Forall sorted zss →
    {{{ ¢ (INR (length (mjoin zss)) * (insert_cost code 1 k + remove_cost code 1 k)
           + INR (length zss) * remove_cost code 1 k + remove_cost code 1 0) ∗
        is_heap heap h zss ∗ out ↦ ints_val acc }}}
      repeat_remove code h #out
    {{{ zs, RET #(); ⌜zs ≡ₚ mjoin zss ∧ sorted zs⌝ ∗ out ↦ ints_val (reverse zs ++ acc) }}}.
  Proof.
    iIntros (Hk Hsorted Φ) "(Hc & Hh & Hout) HΦ".
    iLöb as "IH" forall (zss acc Hk Hsorted Φ). wp_call.
    destruct (decide (zss = [])) as [->|Hnonempty].
    { wp_apply (heap_remove_spec _ _ heap with "Hh")
        as "%v [[[-> _] _]|(% & % & % & (_ & %Hnil & _) & _)]";
        [simpl; solve_amounts | | by apply Permutation_nil_cons in Hnil].
      wp_pures. iApply ("HΦ" $! []). iFrame. iPureIntro. by repeat constructor. }
    have [_ Hremove] := remove_cost_mono code 1 _ _ Rle_0_1 Hk.
    have ? : (remove_cost code 1 k <= INR (length zss) * remove_cost code 1 k)%R.
    { destruct zss; [done | solve_amounts]. }
    wp_apply (heap_remove_spec _ _ heap with "Hh")
      as "%v [[[_ %] _]|(%w & %zs & %rest & (-> & %Hzss & %Hmin) & -> & Hh)] //=".
    have Hleast z zs' : zs = z :: zs' → Forall (Z.le z) (mjoin zss) by intros ->; eapply least_head.
    rewrite Hzss in Hsorted Hk. apply Forall_cons in Hsorted as [Hzs Hrest].
    have -> : length (mjoin zss) = length (zs ++ mjoin rest) by rewrite Hzss.
    rewrite (Permutation_length Hzss) in Hremove *.
    destruct Hzs as [|z zs Hzs _]; simpl in *.
    - wp_apply ("IH" with "[%] [//] Hh Hout") as "%ys [[%Hys %] Hout]"; first lia.
      iApply "HΦ". iFrame. iPureIntro. by rewrite Hzss.
    - wp_load. wp_store. wp_apply (insert_spec k with "Hh") as "%yss [%Hyss Hh]"; first lia.
      wp_apply ("IH" $! yss (z :: acc) with "[%] [%] Hh Hout") as "%ys [[%Hys %] Hout]".
      { rewrite Hyss /=. solve_amounts. }
      { by rewrite Hyss. }
      { rewrite Hyss. by constructor. }
      iApply ("HΦ" $! (z :: ys)). rewrite reverse_cons -assoc. iFrame. iPureIntro.
      have Hperm : z :: ys ≡ₚ mjoin zss by rewrite Hzss Hys Hyss. split; first done.
      constructor; first done. have := Hleast _ _ eq_refl. by rewrite -Hperm Forall_cons=> -[].
  Qed.

  Lemma kway_merge_spec zss :
    Forall sorted zss →
    {{{ ¢ (merge_cost code (length zss) (length (mjoin zss))) }}}
      kway_merge code (list_val ints_val zss)
    {{{ zs, RET ints_val zs; ⌜zs ≡ₚ mjoin zss ∧ sorted zs⌝ }}}.
  Proof using heap.
    iIntros (Hsorted Φ) "Hc HΦ". rewrite /merge_cost. wp_call.
    wp_apply (heap_new_spec _ _ heap) as "%h Hh".
    wp_apply (list_iter_spec ints_val (λ seen, ∃ yss, ⌜yss ≡ₚ seen⌝ ∗ is_heap heap h yss)%I
      (insert_cost code 1 (length zss)) with "[Hh]") as "(%yss & %Hyss & Hh)".
    { iSplitL; first by eauto.
      iIntros (seen zs rest Hzss Ψ) "!> (Hc & %yss & %Hyss & Hh) HΨ".
      wp_apply (insert_spec (length zss) with "Hh") as "%xss [%Hxss Hh]".
      { rewrite Hzss Hyss length_app. lia. }
      iApply "HΨ". iExists xss. iFrame. iPureIntro. by rewrite Hxss Hyss Permutation_cons_append. }
    wp_alloc out as "Hout".
    wp_apply (repeat_remove_spec (length zss) _ _ yss [] with "[$Hh $Hout]")
      as "%zs [[%Hzs %] Hout]";
      [rewrite Hyss //; solve_amounts.. |].
    wp_load. wp_apply list_reverse_spec as "_". rewrite right_id_L reverse_involutive.
    iApply "HΦ". iPureIntro. by rewrite -Hyss.
  Qed.
End proof.

(** * In terms of the semantics, with the meldable heap *)
Lemma meldable_merge_cost k n :
  0 < k → merge_cost meldable_code k n = ((INR n + INR k) * (10 + 6 * log2 (INR k)) + 1)%R.
Proof. destruct k; first lia. rewrite /merge_cost /= path_cost_S path_cost_0. lra. Qed.

Theorem kway_merge_meets zss (k := length zss) (n := length (mjoin zss)) :
  0 < k → Forall sorted zss →
  meets cost_tick (kway_merge meldable_code (list_val ints_val zss))
    ((INR n + INR k) * (10 + 6 * log2 (INR k)) + 1)
    (λ v, ∃ zs, v = ints_val zs ∧ zs ≡ₚ mjoin zss ∧ sorted zs).
Proof.
  intros Hk Hsorted. rewrite -meldable_merge_cost //. subst k n.
  have ? : (0 <= merge_cost meldable_code (length zss) (length (mjoin zss)))%R.
  { rewrite /merge_cost. auto 8 with nonneg. }
  adequacy. wp_apply (kway_merge_spec _ (meldable_heap head_comparator)); eauto.
Qed.
