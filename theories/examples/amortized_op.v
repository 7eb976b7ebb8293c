(** Amortized expected cost (section 2.2). The logic has no rule for it: credits
are a resource, so a data structure can keep some in store. *)
From Tachis.lib Require Import repeat.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition op : val :=
  λ: "l", (if: Flip then Tick (!"l") else "l" <- #0) ;; "l" <- !"l" + #1.

Section proof.
  Context `{!tachisGS cost_tick Σ}.

  (** The exact account of one [op]. The caller says what it wants left, as a
  function [X] of the new count, and pays the mean of that on top of [n / 2]. *)
  Lemma op_exp_spec (X : nat → R) (l : loc) (n : nat) :
    (∀ m, 0 <= X m) →
    {{{ ¢ (INR n / 2 + (X (S n) + X 1%nat) / 2) ∗ l ↦ #n }}} op #l
    {{{ (m : nat), RET #(); ¢ (X m) ∗ l ↦ #m }}}.
  Proof.
    iIntros (HX Φ) "[Hc Hl] HΦ". wp_call.
    wp_flip (λ heads : bool, if heads then INR n + X (S n) else X 1%nat).
    - wp_load. wp_load. wp_store. iApply ("HΦ" $! (S n)). iPay. by rewrite Nat2Z.inj_succ.
    - wp_store. wp_load. wp_store. iApply ("HΦ" $! 1%nat). by iPay.
  Qed.

  Lemma op_spec (l : loc) (n : nat) :
    {{{ ¢ (INR n / 2) ∗ l ↦ #n }}} op #l {{{ (m : nat), RET #(); l ↦ #m }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ".
    wp_apply (op_exp_spec (λ _, 0) with "Hl") as "%m [_ Hl]". by iApply "HΦ".
  Qed.

  (** The paper prints 3n/4 + 1/4 and 7n/8 + 5/8 for these two, which is too little. *)
  Lemma op_twice_spec (l : loc) (n : nat) :
    {{{ ¢ (3 * INR n / 4 + 1 / 2) ∗ l ↦ #n }}} op #l ;; op #l {{{ (m : nat), RET #(); l ↦ #m }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ".
    wp_apply (op_exp_spec (λ m, INR m / 2) with "Hl") as "%m [Hm Hl]".
    wp_apply (op_spec with "Hl HΦ").
  Qed.

  Lemma op_thrice_spec (l : loc) (n : nat) :
    {{{ ¢ (7 * INR n / 8 + 5 / 4) ∗ l ↦ #n }}} op #l ;; op #l ;; op #l
    {{{ (m : nat), RET #(); l ↦ #m }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ".
    wp_apply (op_exp_spec (λ m, 3 * INR m / 4 + 1 / 2) with "Hl") as "%m [Hm Hl]".
    wp_apply (op_twice_spec with "Hl HΦ").
  Qed.

  (** With as many credits in store as the count says, every [op] costs 1. *)
  Definition potential (l : loc) : iProp Σ := ∃ n : nat, ¢ (INR n) ∗ l ↦ #n.

  Lemma op_amortized_spec (l : loc) :
    {{{ ¢ 1 ∗ potential l }}} op #l {{{ RET #(); potential l }}}.
  Proof.
    iIntros (Φ) "(Hc & %n & Hstore & Hl) HΦ".
    wp_apply (op_exp_spec INR with "Hl") as "%m Hpotential". iApply "HΦ". by iExists m.
  Qed.

  Lemma op_repeated_spec (l : loc) (n m : nat) :
    {{{ ¢ (INR n + INR m) ∗ l ↦ #n }}} repeat_n #m (λ: <>, op #l) {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ".
    wp_apply (repeat_n_spec (λ _, potential l) 1 with "[Hc Hl]") as "_"; last by iApply "HΦ".
    iSplitL; first (iExists n; by iPay).
    iIntros (_ Ψ) "!> [Hc Hl] HΨ". wp_apply (op_amortized_spec with "Hl"). iApply "HΨ".
  Qed.
End proof.

(** * In terms of the semantics *)
Theorem op_once_meets (n : nat) :
  meets cost_tick (let: "l" := ref #n in op "l") (INR n / 2) (λ v, v = #()).
Proof. adequacy. wp_alloc l as "Hl". wp_apply (op_spec with "Hl"). auto. Qed.

Theorem op_twice_meets (n : nat) :
  meets cost_tick (let: "l" := ref #n in op "l" ;; op "l") (3 * INR n / 4 + 1 / 2) (λ v, v = #()).
Proof. adequacy. wp_alloc l as "Hl". wp_apply (op_twice_spec with "Hl"). auto. Qed.

Theorem op_thrice_meets (n : nat) :
  meets cost_tick (let: "l" := ref #n in op "l" ;; op "l" ;; op "l")
    (7 * INR n / 8 + 5 / 4) (λ v, v = #()).
Proof. adequacy. wp_alloc l as "Hl". wp_apply (op_thrice_spec with "Hl"). auto. Qed.

Theorem op_repeated_meets (n m : nat) :
  meets cost_tick (let: "l" := ref #n in repeat_n #m (λ: <>, op "l"))
    (INR n + INR m) (λ v, v = #()).
Proof.
  adequacy. wp_alloc l as "Hl". do 2 wp_pure. wp_apply (op_repeated_spec with "Hl"). auto.
Qed.
