(** Sets of integers as linked lists in the heap. Following a pointer ticks once. *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition linked_lookup : val :=
  rec: "lookup" "list" "x" :=
    match: "list" with
      NONE => #false
    | SOME "l" =>
        let: "node" := !"l" in Tick #1 ;; (Fst "node" = "x") || "lookup" (Snd "node") "x"
    end.

(** Adds ["x"] at the end unless it is there already, and returns the list. *)
Definition linked_insert : val :=
  rec: "insert" "list" "x" :=
    match: "list" with
      NONE => SOME (ref ("x", NONE))
    | SOME "l" =>
        let: "node" := !"l" in Tick #1 ;;
        if: Fst "node" = "x" then "list"
        else "l" <- (Fst "node", "insert" (Snd "node") "x") ;; "list"
    end.

Definition add_last (x : Z) (xs : list Z) : list Z := if decide (x ∈ xs) then xs else xs ++ [x].

Lemma elem_of_add_last x xs y : y ∈ add_last x xs ↔ y = x ∨ y ∈ xs.
Proof. rewrite /add_last. case_decide; set_solver. Qed.

Section specs.
  Context `{!tachisGS cost_tick Σ}.

  Fixpoint is_linked (v : val) (xs : list Z) : iProp Σ :=
    match xs with
    | [] => ⌜v = NONEV⌝
    | x :: xs => ∃ (l : loc) next, ⌜v = SOMEV #l⌝ ∗ l ↦ (#x, next) ∗ is_linked next xs
    end.

  Lemma linked_lookup_spec v xs (x : Z) :
    {{{ ¢ (INR (length xs)) ∗ is_linked v xs }}} linked_lookup v #x
    {{{ RET #(bool_decide (x ∈ xs)); is_linked v xs }}}.
  Proof.
    iIntros (Φ) "[Hc Hv] HΦ". iInduction xs as [|y xs] "IH" forall (v Φ); simpl is_linked.
    { iDestruct "Hv" as %->. wp_call. by iApply "HΦ". }
    iDestruct "Hv" as (l next ->) "[Hl Hnext]". wp_call. wp_load.
    destruct (decide (y = x)) as [->|Hne].
    - wp_pures. rewrite (bool_decide_true (x ∈ x :: xs)); last left.
      iApply "HΦ". eauto with iFrame.
    - wp_apply ("IH" with "Hnext") as "Hnext".
      rewrite (bool_decide_ext (x ∈ y :: xs) (x ∈ xs)); last set_solver.
      iApply "HΦ". eauto with iFrame.
  Qed.

  Lemma linked_insert_spec v xs (x : Z) :
    {{{ ¢ (INR (length xs)) ∗ is_linked v xs }}} linked_insert v #x
    {{{ w, RET w; is_linked w (add_last x xs) }}}.
  Proof.
    iIntros (Φ) "[Hc Hv] HΦ". iInduction xs as [|y xs] "IH" forall (v Φ).
    { iDestruct "Hv" as %->. wp_call. wp_alloc l as "Hl". wp_pures.
      iApply "HΦ". iExists l, NONEV. by iFrame. }
    iDestruct "Hv" as (l next ->) "[Hl Hnext]". wp_call. wp_load.
    destruct (decide (y = x)) as [->|Hne].
    - wp_pures. have -> : add_last x (x :: xs) = x :: xs by apply decide_True; left.
      iApply "HΦ". iExists l, next. by iFrame.
    - wp_apply ("IH" with "Hnext") as "%w Hw". wp_store. wp_pures.
      have -> : add_last x (y :: xs) = y :: add_last x xs.
      { rewrite /add_last. repeat case_decide; set_solver. }
      iApply "HΦ". iExists l, w. by iFrame.
  Qed.
End specs.
