(** * The rules of the weakest precondition, as the checker uses them

    [pays e h c] says that [c] credits and the cells [h] are enough to run [e]. It
    may use the hypothesis [I] of a Löb induction once it is [guarded] by a step.
    Past this file, the checker's soundness needs no separation logic but for calls. *)
From Tachis.logic Require Export questions.
From Tachis.auto Require Export symbolic.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section holdings.
  (** What a value that is no location holds is given by [opens], one layer at a time. *)
  Context (opens : val * val → list (val * val) → Prop).

  Inductive flattens : list (val * val) → list (loc * val) → Prop :=
    | flattens_nil : flattens [] []
    | flattens_cell (l : loc) v h m : flattens h m → flattens ((#l, v) :: h) ((l, v) :: m)
    | flattens_open x inner h m1 m2 :
        is_location x.1 = false → opens x inner → flattens inner m1 → flattens h m2 →
        flattens (x :: h) (m1 ++ m2).

  Lemma flattens_app h1 h2 m1 m2 : flattens h1 m1 → flattens h2 m2 → flattens (h1 ++ h2) (m1 ++ m2).
  Proof. induction 1; rewrite /= -?app_assoc; eauto using flattens. Qed.

  Local Lemma flattens_app_inv h1 h2 m :
    flattens (h1 ++ h2) m → ∃ m1 m2, m = m1 ++ m2 ∧ flattens h1 m1 ∧ flattens h2 m2.
  Proof.
    revert m. induction h1 as [|x h1 IH]=> m /=; first by exists [], m; eauto using flattens.
    inversion 1 as [|l v ?? Hrest|? inner ? m0 ???? Hrest]; subst;
      destruct (IH _ Hrest) as (m1 & m2' & -> & ? & ?).
    - exists ((l, v) :: m1), m2'. eauto using flattens.
    - exists (m0 ++ m1), m2'. rewrite -app_assoc. eauto using flattens.
  Qed.

  Local Lemma flattens_permutation h h' :
    h ≡ₚ h' → ∀ m, flattens h m → ∃ m', m ≡ₚ m' ∧ flattens h' m'.
  Proof.
    induction 1 as [|x h h' _ IH|x y h|h h' h'' _ IH _ IH']=> m; first by eauto.
    - intros (m1 & m2 & -> & ? & (m' & Hm & ?)%IH)%(flattens_app_inv [x]).
      exists (m1 ++ m'). split; [by rewrite Hm|by apply (flattens_app [x])].
    - intros (m1 & ? & -> & ? & (m2 & m3 & -> & ? & ?)%(flattens_app_inv [x]))%(flattens_app_inv
        [y]).
      exists (m2 ++ m1 ++ m3). split; first by rewrite !app_assoc (Permutation_app_comm m1).
      by apply (flattens_app [x]), (flattens_app [y]).
    - intros (m' & ? & (m'' & ? & ?)%IH')%IH. exists m''. split; [by etrans|done].
  Qed.

  Lemma flattens_split h h1 h2 m :
    h ≡ₚ h1 ++ h2 → flattens h m → ∃ m1 m2, m ≡ₚ m1 ++ m2 ∧ flattens h1 m1 ∧ flattens h2 m2.
  Proof.
    intros Hh (? & ? & (m1 & m2 & -> & ?)%flattens_app_inv)%(flattens_permutation _ _ Hh). eauto.
  Qed.

  Local Lemma flattens_cell_inv (l : loc) v h m :
    flattens ((#l, v) :: h) m → ∃ m', m = (l, v) :: m' ∧ flattens h m'.
  Proof. inversion 1; [eauto|done]. Qed.

  Context `{!tachisGS cm Σ} (I : iProp Σ) (Φ : val → iProp Σ).
  Implicit Types (h : list (val * val)) (m : list (loc * val)) (l : loc) (v : val).

  Definition owns m : iProp Σ := [∗ list] lv ∈ m, lv.1 ↦ lv.2.

  Definition pays (guarded : bool) (e : expr) h (c : R) : Prop :=
    ∀ m, flattens h m → 0 <= c ∧ (□ (if guarded then I else ▷ I) ∗ owns m ∗ ¢ c ⊢ WP e {{ Φ }}).

  Lemma pays_weaken g e h rest h' c c' :
    pays g e h c → h' ≡ₚ h ++ rest → c <= c' → pays g e h' c'.
  Proof.
    intros Hpays Hh Hle m (m1 & m2 & Hm & [Hc Hwp]%Hpays & _)%(flattens_split _ _ _ _ Hh).
    split; first lra. rewrite -Hwp /owns Hm big_sepL_app (credits_weaken c c') //.
    iIntros "($ & [$ _] & $)".
  Qed.

  Lemma pays_mono g e h h' c c' : pays g e h c → h' ≡ₚ h → c <= c' → pays g e h' c'.
  Proof. intros ??. apply (pays_weaken _ _ h []); by rewrite ?app_nil_r. Qed.

  Lemma pays_guarded g e h c : pays g e h c → pays true e h c.
  Proof.
    intros Hpays m [? Hwp]%Hpays. split; first done. rewrite -Hwp. iIntros "(#HI & $)".
    destruct g; auto.
  Qed.

  Lemma pays_open g e x h c :
    is_location x.1 = false → (∀ inner, opens x inner → pays g e (inner ++ h) c) →
    pays g e (x :: h) c.
  Proof. intros Hx Hpays m. inversion 1; subst; [done|by eapply Hpays, flattens_app]. Qed.

  Lemma pays_close g e x inner h c :
    is_location x.1 = false → opens x inner → pays g e (x :: h) c → pays g e (inner ++ h) c.
  Proof.
    intros Hx ? Hpays m (m1 & m2 & -> & ? & ?)%flattens_app_inv. by eapply Hpays, flattens_open.
  Qed.

  (** Any one step frees [I], and is paid from the front of the budget. *)
  Local Lemma pays_step (g : bool) e e0 m c :
    0 <= c → (□ ▷ I ∗ owns m ∗ ¢ (cost cm e0) ∗ ¢ c ⊢ WP e {{ Φ }}) →
    0 <= cost cm e0 + c ∧
    (□ (if g then I else ▷ I) ∗ owns m ∗ ¢ (cost cm e0 + c) ⊢ WP e {{ Φ }}).
  Proof.
    intros Hc Hwp. pose proof (cost_nonneg cm e0). split; first lra.
    rewrite -Hwp credits_split //. iIntros "(#HI & $ & $)". destruct g; auto.
  Qed.

  Lemma pays_pure g K e e' h c :
    pure_reduct e = Some e' → pays true (fill K e') h c → pays g (fill K e) h (cost cm e + c).
  Proof.
    intros He Hpays m [Hc Hwp]%Hpays. pose proof (pure_reduct_not_val _ _ He).
    apply pays_step; first done. iIntros "(#HI & Hh & Hcost & Hc)".
    iApply (wp_lift_det_step with "[Hcost]"); [by apply fill_not_val|by rewrite cost_fill|].
    iIntros (σ) "Hσ !>". iExists (fill K e'), σ. iFrame "Hσ". iSplit.
    - by rewrite step_fill // (step_pure _ _ _ He).
    - iNext. iApply Hwp. by iFrame.
  Qed.

  Lemma pays_load g K l v h c :
    pays true (fill K v) ((#l, v) :: h) c →
    pays g (fill K (! #l)) ((#l, v) :: h) (cost cm (! #l) + c).
  Proof.
    intros Hpays whole Hm. destruct (Hpays _ Hm) as [Hc Hwp].
    apply flattens_cell_inv in Hm as (m & -> & _).
    apply pays_step; first done. iIntros "(#HI & [Hl Hh] & Hcost & Hc)".
    iApply wp_bind. iApply (wp_load with "[$Hcost $Hl]"). iIntros "!> Hl".
    iApply Hwp. by iFrame.
  Qed.

  Lemma pays_store g K l v (w : val) h c :
    pays true (fill K #()) ((#l, w) :: h) c →
    pays g (fill K (#l <- w)) ((#l, v) :: h) (cost cm (#l <- w) + c).
  Proof.
    intros Hpays whole (m & -> & [Hc Hwp]%(flattens_cell l w)%Hpays)%flattens_cell_inv.
    apply pays_step; first done. iIntros "(#HI & [Hl Hh] & Hcost & Hc)".
    iApply wp_bind. iApply (wp_store with "[$Hcost $Hl]"). iIntros "!> Hl".
    iApply Hwp. by iFrame.
  Qed.

  Lemma pays_alloc g K v h c :
    (∀ l, pays true (fill K #l) ((#l, v) :: h) c) → pays g (fill K (ref v)) h (cost cm (ref v) + c).
  Proof.
    intros Hpays m Hm. pose proof (λ l, Hpays l _ (flattens_cell l v _ _ Hm)) as Hwp.
    apply pays_step; first apply (Hwp (Loc 0)). iIntros "(#HI & Hh & Hcost & Hc)".
    iApply wp_bind. iApply (wp_alloc with "Hcost"). iIntros "!>" (l) "Hl".
    iApply (proj2 (Hwp l)). by iFrame.
  Qed.

  (** Two cells that are both held are not the same. *)
  Lemma pays_apart g K l l' v w h c :
    pays true (fill K #false) ((#l, v) :: (#l', w) :: h) c →
    pays g (fill K (#l = #l')) ((#l, v) :: (#l', w) :: h) (cost cm (#l = #l') + c).
  Proof.
    intros Hpays. destruct (decide (l = l')) as [<-|].
    - intros whole Hm. destruct (Hpays _ Hm) as [? _]. apply pays_step; first done.
      apply flattens_cell_inv in Hm as (? & -> & (m & -> & _)%flattens_cell_inv).
      iIntros "(_ & (Hv & Hw & _) & _)".
      by iDestruct (ghost_map.ghost_map_elem_ne with "Hv Hw") as %?.
    - eapply pays_pure, Hpays. rewrite /= bool_decide_false //. congruence.
  Qed.

  Lemma pays_rand g K (N : nat) (X : nat → R) h c :
    (∀ n : nat, (n ≤ N)%nat → pays true (fill K #n) h (X n)) →
    sum_below (S N) X <= INR (S N) * c →
    pays g (fill K (Rand #N)) h (cost cm (Rand #N) + c).
  Proof.
    intros Hpays Hsum m Hm. pose proof (λ n Hn, Hpays n Hn m Hm) as Hwp.
    pose proof (lt_0_INR (S N) (Nat.lt_0_succ N)) as HN.
    assert (0 <= sum_below (S N) X) by (apply sum_nonneg=> n ?; apply Hwp; lia).
    apply pays_step; first nra. rewrite credits_combine. iIntros "(#HI & Hh & Hc)".
    iApply wp_bind. iApply (wp_rand_exp X _ _ N with "Hc"); [done|by apply Hwp| |].
    { apply Rplus_le_compat_l, (Rmult_le_reg_l (INR (S N))); first done.
      eapply Rle_trans, Hsum. right. field. lra. }
    iIntros "!>" (n) "[%Hn Hc]". iApply (proj2 (Hwp n Hn)). by iFrame.
  Qed.

  Lemma pays_call g K e h x (φ : val → Prop) c :
    0 <= x → (¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) → 0 <= c → (∀ v, φ v → pays g (fill K v) h c) →
    pays g (fill K e) h (x + c).
  Proof.
    intros Hx He Hc Hpays m Hm. split; first lra. rewrite credits_split // He.
    iIntros "(#HI & Hh & He & Hc)". iApply wp_bind. iApply (wp_wand with "He"). iIntros (v Hv).
    iApply (proj2 (Hpays v Hv m Hm)). by iFrame.
  Qed.

  Lemma pays_ask K h c :
    (□ I ⊢ may_ask) → (∀ answer, pays true (fill K (answer_value answer)) h c) →
    pays true (fill K (Load answer_cell)) h (cost cm (Load answer_cell) + c).
  Proof.
    intros Hask Hpays m Hm. pose proof (λ answer, Hpays answer m Hm) as Hwp.
    pose proof (cost_nonneg cm (Load answer_cell)).
    pose proof (proj1 (Hwp (true, 0%Z))). split; first lra.
    rewrite credits_split //. iIntros "(#HI & Hh & Hcost & Hc)". iApply wp_bind.
    iApply (wp_ask with "[$Hcost]"); first by iApply Hask. iIntros "!>" (answer) "_".
    iApply (proj2 (Hwp answer)). by iFrame.
  Qed.
End holdings.
