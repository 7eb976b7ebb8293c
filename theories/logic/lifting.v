(** The rules for single steps. Each one asks for the credits that its step costs. *)
From Tachis.lang Require Export notation.
From Tachis.logic Require Export weakestpre.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

Local Ltac solve_atomic :=
  intros σ ρ; rewrite /can_step step_redex // /head_step /pure_reduct; repeat case_match;
  simplify_eq;
  first [by move=> /elem_of_nil | by move=> /support_dret ->
        | by intros (? & -> & _)%support_dmap].

Global Instance alloc_atomic (n v : val) : Atomic (AllocN n v).
Proof. solve_atomic. Qed.
Global Instance load_atomic (l : val) : Atomic (Load l).
Proof. solve_atomic. Qed.
Global Instance store_atomic (l v : val) : Atomic (Store l v).
Proof. solve_atomic. Qed.
Global Instance rand_atomic (n : val) : Atomic (Rand n).
Proof. solve_atomic. Qed.
Global Instance tick_atomic (z : Z) : Atomic (Tick #z).
Proof. solve_atomic. Qed.

Section lifting.
  Context `{!tachisGS cm Σ}.
  Implicit Types (Φ : val → iProp Σ) (e : expr) (v : val) (l : loc).

  (** The supply is hidden from here on: a step is paid from credits [x] that the
  proof owns, and what is left is shared out among the successors by [X]. *)
  Lemma wp_lift_step E e Φ x :
    to_val e = None →
    ¢ x -∗
    (∀ σ, state_interp σ ={E}=∗
       ecm cm (e, σ) x (λ ρ y, ▷ (¢ y ={E}=∗ state_interp ρ.2 ∗ WP ρ.1 @ E {{ Φ }}))) -∗
    WP e @ E {{ Φ }}.
  Proof.
    iIntros (He) "Hx H". rewrite wp_unfold /wp_pre He. iIntros (σ s) "[Hσ Hs]".
    iDestruct (credit_supply_bound with "[$Hs $Hx]") as %Hle.
    iMod ("H" with "Hσ") as (X (Hred & HX & Hcost)) "H".
    iApply fupd_mask_intro; first set_solver. iIntros "Hclose".
    iExists (λ ρ, s - x + X ρ)%R. iSplit.
    - iPureIntro. split_and!; [done | move=> ρ /HX; lra |].
      rewrite expect_plus expect_const step_mass_reducible //. lra.
    - iIntros (ρ Hstep). iSpecialize ("H" $! ρ Hstep). iNext. iMod "Hclose" as "_".
      iMod (credits_exchange (X ρ) with "[$Hs $Hx]") as "[$ Hx]"; first by apply HX.
      by iApply "H".
  Qed.

  Lemma wp_lift_det_step E e Φ :
    to_val e = None →
    ¢ (cost cm e) -∗
    (∀ σ, state_interp σ ==∗
       ∃ e' σ', ⌜step (e, σ) = dret (e', σ')⌝ ∗ state_interp σ' ∗ ▷ WP e' @ E {{ Φ }}) -∗
    WP e @ E {{ Φ }}.
  Proof.
    iIntros (He) "Hc H". iApply (wp_lift_step with "Hc"); first done. iIntros (σ) "Hσ".
    iMod ("H" with "Hσ") as (e' σ' Hstep) "[Hσ H]". iModIntro.
    iExists (λ _, 0%R). rewrite /reducible /can_step Hstep. iSplit.
    - iPureIntro. split_and!; [eexists; by apply support_dret | intros; lra | simpl; lra].
    - iIntros (ρ ->%support_dret) "!> _". by iFrame.
  Qed.

  Lemma wp_pure_step E e e' Φ :
    pure_reduct e = Some e' → ¢ (cost cm e) -∗ ▷ WP e' @ E {{ Φ }} -∗ WP e @ E {{ Φ }}.
  Proof.
    iIntros (He) "Hc H". iApply (wp_lift_det_step with "Hc"); first by eapply pure_reduct_not_val.
    iIntros (σ) "Hσ !>". iExists e', σ. iFrame. iPureIntro. by apply step_pure.
  Qed.

  Lemma wp_tick E (z : Z) :
    {{{ ¢ (cost cm (Tick #z)) }}} Tick #z @ E {{{ RET #(); True }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". iApply (wp_pure_step with "Hc"); first done.
    iApply wp_value. by iApply "HΦ".
  Qed.

  (** * The heap *)
  Lemma wp_allocN E (n : Z) v :
    (0 ≤ n)%Z →
    {{{ ¢ (cost cm (AllocN #n v)) }}} AllocN #n v @ E
    {{{ l, RET #l; l ↦∗ replicate (Z.to_nat n) v }}}.
  Proof.
    iIntros (Hn%Z.ltb_ge Φ) "Hc HΦ". iApply (wp_lift_det_step with "Hc"); first done.
    iIntros (σ) "Hσ". iMod (state_interp_alloc (Z.to_nat n) v with "Hσ") as "[Hσ Hl]".
    iModIntro. iExists _, _. iSplit; first by rewrite step_redex //= Hn.
    iFrame "Hσ". iApply wp_value. by iApply "HΦ".
  Qed.

  Lemma wp_alloc E v : {{{ ¢ (cost cm (ref v)) }}} ref v @ E {{{ l, RET #l; l ↦ v }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". iApply (wp_allocN with "Hc"); first done.
    iIntros "!> %l Hl". iDestruct (array_cons with "Hl") as "[Hl _]". by iApply "HΦ".
  Qed.

  Lemma wp_load E l dq v :
    {{{ ¢ (cost cm (! #l)) ∗ l ↦{dq} v }}} ! #l @ E {{{ RET v; l ↦{dq} v }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ". iApply (wp_lift_det_step with "Hc"); first done.
    iIntros (σ) "Hσ". iDestruct (ghost_map_lookup with "Hσ Hl") as %Hl.
    iModIntro. iExists _, _. iSplit; first by rewrite step_redex //= Hl.
    iFrame "Hσ". iApply wp_value. by iApply "HΦ".
  Qed.

  Lemma wp_store E l v (w : val) :
    {{{ ¢ (cost cm (#l <- w)) ∗ l ↦ v }}} #l <- w @ E {{{ RET #(); l ↦ w }}}.
  Proof.
    iIntros (Φ) "[Hc Hl] HΦ". iApply (wp_lift_det_step with "Hc"); first done.
    iIntros (σ) "Hσ". iDestruct (ghost_map_lookup with "Hσ Hl") as %Hl.
    iMod (ghost_map_update w with "Hσ Hl") as "[Hσ Hl]".
    iModIntro. iExists _, _. iSplit; first by rewrite step_redex //= Hl.
    iFrame "Hσ". iApply wp_value. by iApply "HΦ".
  Qed.

  (** * Sampling *)

  (** Credits may be shared out among the outcomes in any way that keeps their mean. *)
  Lemma wp_rand_exp (X : nat → R) E (z : Z) (N : nat) x :
    z = N →
    (∀ n, n ≤ N → (0 <= X n)%R) →
    (cost cm (Rand #z) + sum_below (S N) X / INR (S N) <= x)%R →
    {{{ ¢ x }}} Rand #z @ E {{{ (n : nat), RET #n; ⌜n ≤ N⌝ ∗ ¢ (X n) }}}.
  Proof.
    iIntros (-> HX Hx Φ) "Hx HΦ". iApply (wp_lift_step with "Hx"); first done.
    iIntros (σ) "Hσ !>".
    have Hstep : step (Rand #N, σ) = dmap (λ n : nat, (Val #n, σ)) (uniform N).
    { rewrite step_redex // /head_step Nat2Z.id. by destruct N. }
    have Hsucc ρ : can_step (Rand #N, σ) ρ ↔ ∃ n : nat, ρ = (Val #n, σ) ∧ n ≤ N.
    { rewrite /can_step Hstep support_dmap. by setoid_rewrite support_uniform. }
    iExists (λ ρ, if ρ.1 is Val (LitV (LitInt n)) then X (Z.to_nat n) else 0%R). iSplit.
    - iPureIntro. split_and!.
      + eexists. apply Hsucc. exists 0. auto with lia.
      + move=> _ /Hsucc [n [-> Hn]] /=. rewrite Nat2Z.id. auto.
      + rewrite Hstep expect_dmap (expect_ext _ _ X) ?expect_uniform //.
        move=> n _ /=. by rewrite Nat2Z.id.
    - iIntros (? (n & -> & Hn)%Hsucc) "!> /= Hx !>". rewrite Nat2Z.id.
      iFrame "Hσ". iApply wp_value. iApply "HΦ". by iFrame.
  Qed.

  Lemma wp_rand E (z : Z) :
    (0 ≤ z)%Z →
    {{{ ¢ (cost cm (Rand #z)) }}} Rand #z @ E {{{ (n : nat), RET #n; ⌜(n ≤ z)%Z⌝ }}}.
  Proof.
    iIntros (Hz Φ) "Hc HΦ". iApply (wp_rand_exp (λ _, 0%R) _ _ (Z.to_nat z) with "Hc").
    - lia.
    - intros; lra.
    - rewrite sum_const. lra.
    - iIntros "!> %n [% _]". iApply "HΦ". iPureIntro. lia.
  Qed.

  (** A flip is two steps: the draw, then the comparison of what was drawn. *)
  Lemma wp_flip_exp (X : bool → R) E x :
    (∀ b, 0 <= X b)%R →
    (cost cm (Rand #1) + (cost cm (#0 = #1) + cost cm (#1 = #1)) / 2
       + (X false + X true) / 2 <= x)%R →
    {{{ ¢ x }}} Flip @ E {{{ (b : bool), RET #b; ¢ (X b) }}}.
  Proof.
    iIntros (HX Hx Φ) "Hx HΦ". iApply (wp_bind [BinOpLCtx EqOp #1]).
    iApply (wp_rand_exp (λ n, cost cm (#n = #1) + X (bool_decide (n =@{Z} 1%Z)))%R _ _ 1 with "Hx").
    - done.
    - intros n _. apply Rplus_le_le_0_compat; auto using cost_nonneg.
    - apply: Rle_trans Hx. rewrite /= /Z.of_nat /=. lra.
    - iIntros "!> %n [_ Hx]".
      iDestruct (credits_split with "Hx") as "[Hc Hx]"; auto using cost_nonneg.
      iApply (wp_pure_step with "Hc"); first done. iApply wp_value. by iApply "HΦ".
  Qed.
End lifting.
