(** Adequacy: a proof in the logic gives [meets], a fact of the semantics alone. *)
From Tachis.lang Require Export meets.
From Tachis.logic Require Export weakestpre.
From iris.algebra Require Import auth.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

(** * What a weakest precondition says of the first [n] steps *)
Section prefix.
  Context (cm : cost_model) (φ : val → Prop).
  Local Open Scope R_scope.

  Local Fixpoint within (n : nat) (ρ : config) (x : R) : Prop :=
    match n, to_val ρ.1 with
    | O, _ => True
    | S _, Some v => φ v
    | S n, None => ∃ X, reducible ρ ∧ cost cm ρ.1 + expect (step ρ) X <= x ∧
        ∀ ρ', can_step ρ ρ' → 0 <= X ρ' ∧ within n ρ' (X ρ')
    end.

  Local Lemma within_cost n ρ x : 0 <= x → within n ρ x → expected_cost_n cm n ρ <= x.
  Proof.
    revert ρ x. induction n as [|n IH]=> ρ x Hx //=. destruct (to_val ρ.1); first done.
    intros (X & _ & Hcost & HX). apply: Rle_trans Hcost.
    apply Rplus_le_compat_l, expect_le=> ρ' /HX [??]. by apply IH.
  Qed.

  Local Lemma within_post n ρ x v : within (S n) ρ x → v ∈ support (exec_n n ρ) → φ v.
  Proof.
    revert ρ x. induction n as [|n IH]=> ρ x; rewrite [exec_n _ _]/= {1}/within;
      (destruct (to_val ρ.1); first by move=> ? /support_dret ->).
    - by move=> _ /elem_of_nil.
    - intros (X & _ & _ & HX) (ρ' & Hv & [_ Hρ']%HX)%support_dbind. by eapply IH.
  Qed.

  Local Lemma within_safe ρ x : (∀ n, within n ρ x) → safe ρ.
  Proof.
    intros Hρ ρ' [n Hsteps]%rtc_nsteps. specialize (Hρ (S n)). revert x Hρ.
    induction Hsteps as [ρ|n ρ ρ1 ρ' Hstep _ IH]=> x; rewrite {1}/within.
    - destruct (to_val ρ.1); naive_solver.
    - rewrite (can_step_not_val _ _ Hstep). intros (X & _ & _ & HX).
      eapply IH, (HX _ Hstep).
  Qed.

  Local Lemma within_meets e x : 0 <= x → (∀ σ n, within n (e, σ) x) → meets cm e x φ.
  Proof.
    intros Hx H. split=> σ.
    - apply sup_le=> n. by apply within_cost.
    - by eapply within_safe.
    - move=> v /exec_pos [n]. by eapply within_post.
  Qed.
End prefix.

Local Lemma wp_within `{!tachisGS cm Σ} φ n e σ x :
  state_interp σ ∗ credit_supply x ∗ WP e {{ v, ⌜φ v⌝ }} ⊢
  |={⊤,∅}=> ▷^n ◇ ⌜within cm φ n (e, σ) x⌝.
Proof.
  revert e σ x. induction n as [|n IH]; iIntros (e σ x) "(Hσ & Hx & H) /=".
  { by iApply fupd_mask_intro_discard. }
  rewrite wp_unfold /wp_pre. destruct (to_val e) as [v|].
  { iMod "H" as %Hv. by iApply fupd_mask_intro_discard. }
  iMod ("H" with "[$Hσ $Hx]") as (X (Hred & HX & Hcost)) "H".
  (* Every successor is run with the same resources. That is sound because what
  comes out of each run is a pure fact. *)
  iAssert (|={∅}=> ∀ ρ, ▷ ◇ ▷^n ◇ ⌜can_step (e, σ) ρ → within cm φ n ρ (X ρ)⌝)%I
    with "[H]" as ">H".
  { iApply fupd_plain_forall_2. iIntros ([e' σ']). iApply fupd_plain_later.
    destruct (decide ((e', σ') ∈ support (step (e, σ)))) as [Hstep|]; last by auto.
    iSpecialize ("H" $! _ Hstep). iNext. iMod "H". iMod (IH with "H") as "H".
    iIntros "!> !>". iMod "H" as %?. auto. }
  iIntros "!> !>".
  iAssert (∀ ρ, ▷^n ◇ ⌜can_step (e, σ) ρ → within cm φ n ρ (X ρ)⌝)%I with "[H]" as "H".
  { iIntros (ρ). iSpecialize ("H" $! ρ). destruct n; simpl; by iMod "H". }
  iNext. rewrite -bi.except_0_forall. iMod "H" as %H. eauto 10.
Qed.

(** * The theorem *)
Class tachisGpreS Σ := TachisGpreS {
  tachis_pre_inv : invGpreS Σ;
  tachis_pre_heap : ghost_mapG Σ loc val;
  tachis_pre_credit : inG Σ (authR amountUR);
}.
Local Existing Instances tachis_pre_inv tachis_pre_heap tachis_pre_credit.

Definition tachisΣ : gFunctors := #[invΣ; ghost_mapΣ loc val; GFunctor (authR amountUR)].
Global Instance subG_tachisΣ {Σ} : subG tachisΣ Σ → tachisGpreS Σ.
Proof. solve_inG. Qed.

(** Iris 4.5 has this lemma outside [uPred], and earlier ones inside. *)
Section pure.
  Import uPred.
  Lemma pure_sound Σ φ : (⊢@{iPropI Σ} ⌜φ⌝) → φ.
  Proof. apply pure_soundness. Qed.
End pure.

(** Take [Σ := tachisΣ], unless the proof has ghost state of its own. *)
Theorem wp_adequacy Σ `{!tachisGpreS Σ} cm (e : expr) (x : R) (φ : val → Prop) :
  (0 <= x)%R →
  (∀ `{!tachisGS cm Σ}, ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) →
  meets cm e x φ.
Proof.
  intros Hx Hwp. apply within_meets=> // σ n.
  (* Iris 4.0 concludes a pure fact here, and later ones an entailment. *)
  first [ apply (step_fupdN_soundness_no_lc _ (S n) 0)
        | apply (pure_sound Σ), (step_fupdN_soundness_no_lc _ (S n) 0) ].
  iIntros (Hinv) "_".
  iMod (ghost_map_alloc σ) as (γ) "[Hσ _]".
  iMod (credits_init x Hx) as (Hcredit) "[Hs Hx]".
  pose (Htachis := TachisGS cm Σ Hinv (HeapGS Σ _ γ) Hcredit).
  iMod (@wp_within cm Σ Htachis φ n e σ x with "[$Hσ $Hs Hx]") as "H"; first by iApply Hwp.
  iModIntro. iApply step_fupdN_intro; first done. rewrite -bi.later_laterN bi.laterN_later.
  iNext. by iMod "H".
Qed.
