(** * The rules of the weakest precondition, as the checker uses them

    [pays e h c] says that [c] credits and the cells [h] are enough to run [e]. It
    may use the hypothesis [I] of a Löb induction once it is [guarded] by a step.
    Past this file, the checker's soundness needs no separation logic but for calls. *)
From Tachis.logic Require Export questions.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section budget.
  Context `{!tachisGS cm Σ} (I : iProp Σ) (Φ : val → iProp Σ).
  Implicit Types (h : list (loc * val)) (l : loc) (v : val).

  Definition owns h : iProp Σ := [∗ list] lv ∈ h, lv.1 ↦ lv.2.

  Definition pays (guarded : bool) (e : expr) h (c : R) : Prop :=
    0 <= c ∧ (□ (if guarded then I else ▷ I) ∗ owns h ∗ ¢ c ⊢ WP e {{ Φ }}).

  Lemma pays_mono g e h h' c c' : pays g e h c → h' ≡ₚ h → c <= c' → pays g e h' c'.
  Proof.
    intros [Hc Hwp] Hh Hle. split; first lra. by rewrite -Hwp /owns Hh (credits_weaken c c').
  Qed.

  (** Any one step frees [I], and is paid from the front of the budget. *)
  Local Lemma pays_step g e e0 h c :
    0 <= c →
    (□ ▷ I ∗ owns h ∗ ¢ (cost cm e0) ∗ ¢ c ⊢ WP e {{ Φ }}) → pays g e h (cost cm e0 + c).
  Proof.
    intros Hc Hwp. pose proof (cost_nonneg cm e0). split; first lra.
    rewrite -Hwp credits_split //. iIntros "(#HI & $ & $)". destruct g; auto.
  Qed.

  Lemma pays_pure g K e e' h c :
    pure_reduct e = Some e' → pays true (fill K e') h c → pays g (fill K e) h (cost cm e + c).
  Proof.
    intros He [Hc Hwp]. pose proof (pure_reduct_not_val _ _ He).
    apply pays_step; first done. iIntros "(#HI & Hh & Hcost & Hc)".
    iApply (wp_lift_det_step with "[Hcost]"); [by apply fill_not_val|by rewrite cost_fill|].
    iIntros (σ) "Hσ !>". iExists (fill K e'), σ. iFrame "Hσ". iSplit.
    - by rewrite step_fill // (step_pure _ _ _ He).
    - iNext. iApply Hwp. by iFrame.
  Qed.

  Lemma pays_load g K l v h c :
    pays true (fill K v) ((l, v) :: h) c →
    pays g (fill K (! #l)) ((l, v) :: h) (cost cm (! #l) + c).
  Proof.
    intros [Hc Hwp]. apply pays_step; first done. iIntros "(#HI & [Hl Hh] & Hcost & Hc)".
    iApply wp_bind. iApply (wp_load with "[$Hcost $Hl]"). iIntros "!> Hl".
    iApply Hwp. by iFrame.
  Qed.

  Lemma pays_store g K l v (w : val) h c :
    pays true (fill K #()) ((l, w) :: h) c →
    pays g (fill K (#l <- w)) ((l, v) :: h) (cost cm (#l <- w) + c).
  Proof.
    intros [Hc Hwp]. apply pays_step; first done. iIntros "(#HI & [Hl Hh] & Hcost & Hc)".
    iApply wp_bind. iApply (wp_store with "[$Hcost $Hl]"). iIntros "!> Hl".
    iApply Hwp. by iFrame.
  Qed.

  Lemma pays_alloc g K v h c :
    (∀ l, pays true (fill K #l) ((l, v) :: h) c) → pays g (fill K (ref v)) h (cost cm (ref v) + c).
  Proof.
    intros Hwp. apply pays_step; first apply (Hwp (Loc 0)). iIntros "(#HI & Hh & Hcost & Hc)".
    iApply wp_bind. iApply (wp_alloc with "Hcost"). iIntros "!>" (l) "Hl".
    iApply (proj2 (Hwp l)). by iFrame.
  Qed.

  Lemma pays_rand g K (N : nat) (X : nat → R) h c :
    (∀ n : nat, (n ≤ N)%nat → pays true (fill K #n) h (X n)) →
    sum_below (S N) X <= INR (S N) * c →
    pays g (fill K (Rand #N)) h (cost cm (Rand #N) + c).
  Proof.
    intros Hwp Hsum. pose proof (lt_0_INR (S N) (Nat.lt_0_succ N)) as HN.
    assert (0 <= sum_below (S N) X) by (apply sum_nonneg=> n ?; apply Hwp; lia).
    apply pays_step; first nra. rewrite credits_combine. iIntros "(#HI & Hh & Hc)".
    iApply wp_bind. iApply (wp_rand_exp X _ _ N with "Hc"); [done|by apply Hwp| |].
    { apply Rplus_le_compat_l, (Rmult_le_reg_l (INR (S N))); first done.
      eapply Rle_trans, Hsum. right. field. lra. }
    iIntros "!>" (n) "[%Hn Hc]". iApply (proj2 (Hwp n Hn)). by iFrame.
  Qed.

  Lemma pays_ask K h c :
    (□ I ⊢ may_ask) → (∀ answer, pays true (fill K (answer_value answer)) h c) →
    pays true (fill K (Load answer_cell)) h (cost cm (Load answer_cell) + c).
  Proof.
    intros Hask Hwp. pose proof (cost_nonneg cm (Load answer_cell)).
    pose proof (proj1 (Hwp (true, 0%Z))). split; first lra.
    rewrite credits_split //. iIntros "(#HI & Hh & Hcost & Hc)". iApply wp_bind.
    iApply (wp_ask with "[$Hcost]"); first by iApply Hask. iIntros "!>" (answer) "_".
    iApply (proj2 (Hwp answer)). by iFrame.
  Qed.
End budget.
