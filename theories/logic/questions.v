(** The rule for a question to the adversary, and adequacy for programs that ask. *)
From Tachis.lang Require Export adversary.
From Tachis.logic Require Export lifting adequacy.
From iris.base_logic.lib Require Import invariants.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

Section rule.
  Context `{!tachisGS cm Σ}.

  (** Nobody owns the adversary's cell, so all that is known of it is that it holds an answer. *)
  Definition may_ask : iProp Σ := inv nroot (∃ answer, answer_loc ↦ answer_value answer).

  Global Instance may_ask_persistent : Persistent may_ask := _.

  Lemma wp_ask :
    {{{ may_ask ∗ ¢ (cost cm (Load answer_cell)) }}} Load answer_cell
    {{{ answer, RET answer_value answer; True }}}.
  Proof.
    iIntros (Φ) "[#Hask Hc] HΦ". iApply (wp_lift_step with "Hc"); first done. iIntros (σ) "Hσ".
    iInv "Hask" as (answer) ">Hcell" "Hclose".
    iDestruct (ghost_map_lookup with "Hσ Hcell") as %Hcell.
    iMod ("Hclose" with "[Hcell]") as "_"; first by eauto.
    have Hstep : step (Load answer_cell, σ) = dret (Val (answer_value answer), σ).
    { by rewrite step_redex //= Hcell. }
    iModIntro. iExists (λ _, 0%R). rewrite /reducible /can_step Hstep. iSplit.
    - iPureIntro. split_and!; [eexists; by apply support_dret | intros; lra | simpl; lra].
    - iIntros (ρ ->%support_dret) "!> _ !>". iFrame "Hσ". iApply wp_value. by iApply "HΦ".
  Qed.

  Local Lemma adversary_moves answer σ :
    may_ask -∗ state_interp σ ={⊤}=∗ state_interp (<[answer_loc := answer_value answer]> σ).
  Proof.
    iIntros "#Hask Hσ". iInv "Hask" as (old) ">Hcell" "Hclose".
    iMod (ghost_map_update (answer_value answer) with "Hσ Hcell") as "[$ Hcell]".
    iApply "Hclose". by eauto.
  Qed.
End rule.

(** * What a weakest precondition says of the first [n] steps, whatever the answers are *)
Section prefix.
  Context (cm : cost_model) (φ : val → Prop).
  Local Open Scope R_scope.

  (** [ρ] can step, and [x] pays for that and for budgets with which [next] holds. *)
  Local Definition covered (next : config → R → Prop) (ρ : config) (x : R) : Prop :=
    ∃ X, reducible ρ ∧ cost cm ρ.1 + expect (step ρ) X <= x ∧
      ∀ ρ', can_step ρ ρ' → 0 <= X ρ' ∧ next ρ' (X ρ').

  Local Fixpoint within (n : nat) (ρ : config) (x : R) : Prop :=
    match n, to_val ρ.1 with
    | O, _ => True
    | S _, Some v => φ v
    | S n, None => ∀ answer, covered (within n) (answered answer ρ) x
    end.

  Local Lemma within_cost opponent n past ρ x :
    0 <= x → within n ρ x → cost_against cm opponent n past ρ <= x.
  Proof.
    revert past ρ x. induction n as [|n IH]=> past ρ x Hx //=. destruct (to_val ρ.1); first done.
    move=> /(_ (opponent (ρ :: past))) [X [_ [Hcost HX]]]. apply: Rle_trans Hcost.
    apply Rplus_le_compat_l, expect_le=> ρ' /HX [??]. by apply IH.
  Qed.

  Local Lemma within_reached ρ ρ' x :
    rtc may_step ρ ρ' → (∀ n, within n ρ x) → ∃ y, within 1 ρ' y.
  Proof.
    intros [n Hsteps]%rtc_nsteps Hρ. specialize (Hρ (S n)). revert x Hρ.
    induction Hsteps as [ρ|n ρ ρ1 ρ' [answer Hstep] _ IH]=> x; first by eauto.
    have Hrunning : to_val ρ.1 = None := can_step_not_val _ _ Hstep.
    rewrite {1}/within Hrunning. move=> /(_ answer) [X [_ [_ HX]]]. eapply IH, (HX _ Hstep).
  Qed.

  Local Lemma within_withstands e x :
    0 <= x → (∀ σ n, within n (e, σ) x) → withstands cm e x φ.
  Proof.
    intros Hx H. split.
    - intros. by apply within_cost.
    - move=> σ ρ answer /within_reached /(_ (H σ)) [y /=] Hρ Hval. rewrite Hval in Hρ.
      by destruct (Hρ answer) as (? & ? & _).
    - move=> σ ρ v /within_reached /(_ (H σ)) [y /=] Hρ Hval. by rewrite Hval in Hρ.
  Qed.

  (** The first answer overwrites whatever the cell held. *)
  Local Lemma within_answered n answer ρ x : within n (answered answer ρ) x → within n ρ x.
  Proof.
    have Htwice a : answered a (answered answer ρ) = answered a ρ.
    { rewrite /answered /=. f_equal. apply map_eq=> l.
      destruct (decide (answer_loc = l)) as [->|]; by simplify_map_eq. }
    destruct n; first done. cbn [within]. change (answered answer ρ).1 with ρ.1.
    destruct (to_val ρ.1); first done. move=> H a. rewrite -Htwice. apply H.
  Qed.
End prefix.

Local Lemma wp_within `{!tachisGS cm Σ} φ n e σ x :
  may_ask ∗ state_interp σ ∗ credit_supply x ∗ WP e {{ v, ⌜φ v⌝ }} ⊢
  |={⊤,∅}=> ▷^n ◇ ⌜within cm φ n (e, σ) x⌝.
Proof.
  revert e σ x. induction n as [|n IH]; iIntros (e σ x) "(#Hask & Hσ & Hx & H)".
  { by iApply fupd_mask_intro_discard. }
  cbn [within fst]. rewrite wp_unfold /wp_pre. destruct (to_val e) as [v|].
  { iMod "H" as %Hv. by iApply fupd_mask_intro_discard. }
  iAssert (|={⊤,∅}=> ∀ answer, ▷^(S n) ◇ ⌜covered cm (within cm φ n) (answered answer (e, σ)) x⌝)%I
    with "[-]" as ">H"; last first.
  { iIntros "!> /= !> !>". rewrite -bi.except_0_forall. by iMod "H" as %H. }
  iApply fupd_plain_forall; first done. iIntros (answer).
  iMod (adversary_moves answer with "Hask Hσ") as "Hσ".
  iMod ("H" with "[$Hσ $Hx]") as (X (Hred & HX & Hcost)) "H".
  set (now := answered answer (e, σ)).
  iAssert (|={∅}=> ∀ ρ, ▷ ◇ ▷^n ◇ ⌜can_step now ρ → within cm φ n ρ (X ρ)⌝)%I with "[H]" as ">H".
  { iApply fupd_plain_forall_2. iIntros ([e' σ']). iApply fupd_plain_later.
    destruct (decide ((e', σ') ∈ support (step now))) as [Hstep|]; last by auto.
    iSpecialize ("H" $! _ Hstep). iNext. iMod "H". iMod (IH with "[$Hask $H]") as "H".
    iIntros "!> !>". iMod "H" as %?. auto. }
  iIntros "!> /= !>".
  iAssert (∀ ρ, ▷^n ◇ ⌜can_step now ρ → within cm φ n ρ (X ρ)⌝)%I with "[H]" as "H".
  { iIntros (ρ). iSpecialize ("H" $! ρ). destruct n; simpl; by iMod "H". }
  iNext. rewrite -bi.except_0_forall. iMod "H" as %H. rewrite /covered. eauto 10.
Qed.

Local Existing Instances tachis_pre_inv tachis_pre_heap tachis_pre_credit.

Theorem wp_withstands Σ `{!tachisGpreS Σ} cm (e : expr) (x : R) (φ : val → Prop) :
  (0 <= x)%R →
  (∀ `{!tachisGS cm Σ}, may_ask ∗ ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) →
  withstands cm e x φ.
Proof.
  intros Hx Hwp. apply within_withstands=> // σ n. apply (within_answered _ _ _ (true, 0%Z)).
  first [ apply (step_fupdN_soundness_no_lc _ (S n) 0)
        | apply (pure_sound Σ), (step_fupdN_soundness_no_lc _ (S n) 0) ].
  iIntros (Hinv) "_".
  iMod (ghost_map_alloc (<[answer_loc := answer_value (true, 0%Z)]> σ)) as (γ) "[Hσ Hcells]".
  iDestruct (big_sepM_lookup _ _ answer_loc with "Hcells") as "Hcell"; first by simplify_map_eq.
  iMod (credits_init x Hx) as (Hcredit) "[Hs Hx]".
  pose (Htachis := TachisGS cm Σ Hinv (HeapGS Σ _ γ) Hcredit).
  iAssert (|={⊤}=> @may_ask cm Σ Htachis)%I with "[Hcell]" as ">#Hask".
  { iApply inv_alloc. by iExists (true, 0%Z). }
  iMod (@wp_within cm Σ Htachis φ n e _ x with "[$Hask $Hσ $Hs Hx]") as "H".
  { iApply Hwp. by iFrame. }
  iModIntro. iApply step_fupdN_intro; first done. rewrite -bi.later_laterN bi.laterN_later.
  iNext. by iMod "H".
Qed.
