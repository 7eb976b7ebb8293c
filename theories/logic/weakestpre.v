(** The expected-cost modality, the weakest precondition, and its structural rules. *)
From Tachis.lang Require Export cost.
From Tachis.logic Require Export credits heap.
From iris.bi Require Export weakestpre.
From iris.base_logic.lib Require Export fancy_updates.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

(** What a proof assumes: the ghost state of the logic, and the cost model. *)
Class tachisGS (cm : cost_model) Σ := TachisGS {
  tachis_invGS : invGS_gen HasNoLc Σ;
  tachis_heapGS : heapGS Σ;
  tachis_creditGS : creditGS Σ;
}.
Global Existing Instances tachis_invGS tachis_heapGS tachis_creditGS.

(** [ρ] can step, and the budget [x] covers that step and, on average, a budget
for each successor with which [Z] holds of it. *)
Definition ecm {Σ} (cm : cost_model) (ρ : config) (x : R) (Z : config → R → iProp Σ) : iProp Σ :=
  ∃ X : config → R,
    ⌜reducible ρ ∧ (∀ ρ', can_step ρ ρ' → 0 <= X ρ')%R ∧
     (cost cm ρ.1 + expect (step ρ) X <= x)%R⌝ ∗
    ∀ ρ', ⌜can_step ρ ρ'⌝ -∗ Z ρ' (X ρ').

Local Lemma extend_along {A} `{EqDecision B} (f : A → B) `{!Inj (=) (=) f} (X : A → R) (l :
  list A) :
  ∃ Y, ∀ a, a ∈ l → Y (f a) = X a.
Proof.
  induction l as [|a l [Y HY]].
  - exists (λ _, 0%R). by move=> ? /elem_of_nil.
  - exists (λ b, if decide (b = f a) then X a else Y b).
    move=> a' /elem_of_cons. case_decide; naive_solver.
Qed.

Section ecm.
  Context {Σ : gFunctors} (cm : cost_model).
  Implicit Types Z : config → R → iProp Σ.

  Lemma ecm_mono ρ x Z Z' :
    ecm cm ρ x Z -∗ (∀ ρ' y, ⌜can_step ρ ρ'⌝ -∗ Z ρ' y -∗ Z' ρ' y) -∗ ecm cm ρ x Z'.
  Proof.
    iIntros "(%X & %HX & HZ) Hwand". iExists X. iSplit; first done.
    iIntros (ρ' Hstep). iApply "Hwand"; first done. by iApply "HZ".
  Qed.

  Lemma ecm_bind K e σ x Z :
    to_val e = None → ecm cm (e, σ) x (λ ρ, Z (fill_config K ρ)) ⊢ ecm cm (fill K e, σ) x Z.
  Proof.
    iIntros (He) "(%X & (%Hred & %Hnonneg & %Hcost) & HZ)".
    destruct (extend_along (fill_config K) X (support (step (e, σ)))) as [Y HY].
    have Hstep ρ' : can_step (fill K e, σ) ρ' ↔ ∃ ρ, ρ' = fill_config K ρ ∧ can_step (e, σ) ρ.
    { by rewrite /can_step step_fill // support_dmap. }
    iExists Y. iSplit.
    - iPureIntro. split_and!.
      + destruct Hred as [ρ Hρ]. eexists. apply Hstep. eauto.
      + move=> _ /Hstep [ρ [-> Hρ]]. rewrite HY; auto.
      + by rewrite /= cost_fill // step_fill // expect_dmap (expect_ext _ _ X).
    - iIntros (? (ρ & -> & Hρ)%Hstep). rewrite HY //. by iApply "HZ".
  Qed.
End ecm.

Definition wp_pre `{!tachisGS cm Σ}
    (wp : coPset -d> expr -d> (val -d> iPropO Σ) -d> iPropO Σ) :
    coPset -d> expr -d> (val -d> iPropO Σ) -d> iPropO Σ := λ E e Φ,
  match to_val e with
  | Some v => |={E}=> Φ v
  | None => ∀ σ x, state_interp σ ∗ credit_supply x ={E,∅}=∗
      ecm cm (e, σ) x (λ ρ y, ▷ |={∅,E}=> state_interp ρ.2 ∗ credit_supply y ∗ wp E ρ.1 Φ)
  end%I.

Local Instance wp_pre_contractive `{!tachisGS cm Σ} : Contractive wp_pre.
Proof.
  rewrite /wp_pre /ecm => n wp wp' Hwp E e Φ.
  destruct (to_val e); first done.
  apply bi.forall_ne=> σ. apply bi.forall_ne=> x. do 2 f_equiv.
  apply bi.exist_ne=> X. f_equiv. apply bi.forall_ne=> ρ. f_equiv.
  f_contractive. do 3 f_equiv. apply Hwp.
Qed.

(** Iris's notation has a slot for whether a program may get stuck. Here it never
may, so the slot is ignored. *)
Local Definition wp_def `{!tachisGS cm Σ} : Wp (iProp Σ) expr val stuckness :=
  λ _, fixpoint wp_pre.
Local Definition wp_aux : seal (@wp_def). Proof. by eexists. Qed.
Definition tachis_wp := wp_aux.(unseal).
Global Arguments tachis_wp {cm Σ _}.
Global Existing Instance tachis_wp.

(** An expression that becomes a value in one step: invariants can be opened around it. *)
Class Atomic (e : expr) : Prop :=
  atomic σ ρ : can_step (e, σ) ρ → is_Some (to_val ρ.1).
Global Hint Mode Atomic ! : typeclass_instances.

Section wp.
  Context `{!tachisGS cm Σ}.
  Implicit Types (Φ Ψ : val → iProp Σ) (e : expr) (v : val).

  Lemma wp_unfold E e Φ : WP e @ E {{ Φ }} ⊣⊢ wp_pre (wp NotStuck) E e Φ.
  Proof. rewrite /tachis_wp wp_aux.(seal_eq) /wp /wp_def. exact (fixpoint_unfold wp_pre E e Φ). Qed.

  Lemma wp_value_fupd E v Φ : WP Val v @ E {{ Φ }} ⊣⊢ |={E}=> Φ v.
  Proof. by rewrite wp_unfold. Qed.

  Lemma wp_value E v Φ : Φ v ⊢ WP Val v @ E {{ Φ }}.
  Proof. rewrite wp_value_fupd. apply fupd_intro. Qed.

  Lemma wp_strong_mono E1 E2 e Φ Ψ :
    E1 ⊆ E2 → WP e @ E1 {{ Φ }} -∗ (∀ v, Φ v ={E2}=∗ Ψ v) -∗ WP e @ E2 {{ Ψ }}.
  Proof.
    iIntros (HE) "H HΦ". iLöb as "IH" forall (e). rewrite !wp_unfold /wp_pre.
    destruct (to_val e) as [v|].
    { iMod (fupd_mask_mono with "H") as "H"; first done. by iApply "HΦ". }
    iIntros (σ x) "Hinterp". iMod (fupd_mask_subseteq E1) as "Hclose"; first done.
    iMod ("H" with "Hinterp") as "H". iModIntro. iApply (ecm_mono with "H").
    iIntros (ρ y _) "H !>". iMod "H" as "($ & $ & H)". iMod "Hclose" as "_".
    iModIntro. iApply ("IH" with "H HΦ").
  Qed.

  Lemma wp_wand E e Φ Ψ : WP e @ E {{ Φ }} -∗ (∀ v, Φ v -∗ Ψ v) -∗ WP e @ E {{ Ψ }}.
  Proof.
    iIntros "H HΦ". iApply (wp_strong_mono with "H"); first done.
    iIntros (v) "Hv !>". by iApply "HΦ".
  Qed.

  Lemma wp_mono E e Φ Ψ : (∀ v, Φ v ⊢ Ψ v) → WP e @ E {{ Φ }} ⊢ WP e @ E {{ Ψ }}.
  Proof. iIntros (HΦ) "H". iApply (wp_wand with "H"). iIntros (v). iApply HΦ. Qed.

  Lemma fupd_wp E e Φ : (|={E}=> WP e @ E {{ Φ }}) ⊢ WP e @ E {{ Φ }}.
  Proof.
    rewrite wp_unfold /wp_pre. destruct (to_val e); first by iIntros ">$".
    iIntros "H %σ %x Hinterp". iMod "H". by iApply "H".
  Qed.

  Lemma wp_fupd E e Φ : WP e @ E {{ v, |={E}=> Φ v }} ⊢ WP e @ E {{ Φ }}.
  Proof. iIntros "H". iApply (wp_strong_mono with "H"); auto. Qed.

  Lemma wp_frame E e Φ P : P ∗ WP e @ E {{ Φ }} ⊢ WP e @ E {{ v, P ∗ Φ v }}.
  Proof. iIntros "[HP H]". iApply (wp_wand with "H"). by iIntros (v) "$". Qed.

  Lemma wp_bind K E e Φ :
    WP e @ E {{ v, WP fill K (Val v) @ E {{ Φ }} }} ⊢ WP fill K e @ E {{ Φ }}.
  Proof.
    iIntros "H". iLöb as "IH" forall (e). rewrite (wp_unfold E e) /wp_pre.
    destruct (to_val e) as [v|] eqn:He.
    { rewrite (to_val_Some _ _ He). by iApply fupd_wp. }
    rewrite wp_unfold /wp_pre fill_not_val //.
    iIntros (σ x) "Hinterp". iMod ("H" with "Hinterp") as "H". iModIntro.
    iApply ecm_bind; first done. iApply (ecm_mono with "H").
    iIntros (ρ y _) "H !>". iMod "H" as "($ & $ & H)". by iApply "IH".
  Qed.

  Lemma wp_atomic E1 E2 e Φ `{!Atomic e} :
    (|={E1,E2}=> WP e @ E2 {{ v, |={E2,E1}=> Φ v }}) ⊢ WP e @ E1 {{ Φ }}.
  Proof.
    rewrite !wp_unfold /wp_pre. destruct (to_val e); first by iIntros ">>>$".
    iIntros "H %σ %x Hinterp". iMod "H". iMod ("H" with "Hinterp") as "H". iModIntro.
    iApply (ecm_mono with "H"). iIntros (ρ y [v ->%to_val_Some]%atomic) "H !>".
    iMod "H" as "($ & $ & H)". rewrite !wp_value_fupd. by iMod "H" as ">$".
  Qed.

  Global Instance wp_proper E e :
    Proper (pointwise_relation _ (≡) ==> (≡)) (wp (PROP:=iProp Σ) NotStuck E e).
  Proof. intros Φ Ψ H. apply (anti_symm _); apply wp_mono=> v; by rewrite H. Qed.

  Global Instance wp_ne E e n :
    Proper (pointwise_relation _ (dist n) ==> dist n) (wp (PROP:=iProp Σ) NotStuck E e).
  Proof.
    intros Φ Ψ H.
    have Hwand Θ : WP e @ E {{ Θ }} ⊣⊢ ∃ Θ', WP e @ E {{ Θ' }} ∗ ∀ v, Θ' v -∗ Θ v.
    { iSplit; [iIntros "H"; iExists Θ; auto with iFrame|].
      iIntros "(%Θ' & H & HΘ)". iApply (wp_wand with "H HΘ"). }
    rewrite (Hwand Φ) (Hwand Ψ). repeat f_equiv.
  Qed.

  (** * How the proof mode treats a weakest precondition *)
  Global Instance frame_wp p E e P Φ Ψ :
    (∀ v, Frame p P (Φ v) (Ψ v)) → Frame p P (WP e @ E {{ Φ }}) (WP e @ E {{ Ψ }}) | 2.
  Proof. rewrite /Frame=> HP. rewrite wp_frame. apply wp_mono, HP. Qed.

  Global Instance is_except_0_wp E e Φ : IsExcept0 (WP e @ E {{ Φ }}).
  Proof. rewrite /IsExcept0. iIntros "H". iApply fupd_wp. by iMod "H". Qed.

  Global Instance elim_fupd_wp p E e P Φ :
    ElimModal True p false (|={E}=> P) P (WP e @ E {{ Φ }}) (WP e @ E {{ Φ }}).
  Proof.
    rewrite /ElimModal bi.intuitionistically_if_elim /=.
    iIntros (_) "[HP H]". iApply fupd_wp. iMod "HP". by iApply "H".
  Qed.

  Global Instance elim_bupd_wp p E e P Φ :
    ElimModal True p false (|==> P) P (WP e @ E {{ Φ }}) (WP e @ E {{ Φ }}).
  Proof. rewrite /ElimModal (bupd_fupd E). apply elim_fupd_wp. Qed.

  Global Instance elim_fupd_wp_atomic p E1 E2 e P Φ :
    ElimModal (Atomic e) p false (|={E1,E2}=> P) P
      (WP e @ E1 {{ Φ }}) (WP e @ E2 {{ v, |={E2,E1}=> Φ v }})%I | 100.
  Proof.
    rewrite /ElimModal bi.intuitionistically_if_elim /=.
    iIntros (?) "[HP H]". iApply (wp_atomic E1 E2). iMod "HP". by iApply "H".
  Qed.

  Global Instance add_fupd_wp E e P Φ : AddModal (|={E}=> P) P (WP e @ E {{ Φ }}).
  Proof. rewrite /AddModal. iIntros "[>HP H]". by iApply "H". Qed.

  Global Instance elim_acc_wp_atomic {X} E1 E2 α β γ e Φ :
    ElimAcc (X:=X) (Atomic e) (fupd E1 E2) (fupd E2 E1) α β γ (WP e @ E1 {{ Φ }})
      (λ x, WP e @ E2 {{ v, |={E2}=> β x ∗ (γ x -∗? Φ v) }})%I | 100.
  Proof.
    iIntros (?) "Hbody >(%x & Hα & Hclose)". iSpecialize ("Hbody" with "Hα").
    iApply (wp_wand with "Hbody"). iIntros (v) ">[Hβ HΦ]".
    iMod ("Hclose" with "Hβ") as "Hγ". by iApply "HΦ".
  Qed.
End wp.
