(** Cost credits. [¢ x] is the right to spend [x] in expectation.

The ghost state is the authoritative algebra over the non-negative reals under
addition: [credit_supply] is the budget of the whole run, and each [¢ x] is a
share of it. Amounts are plain reals, so that [lra] and [field] apply to them;
a negative amount cannot be owned. *)
From Tachis.prelude Require Export reals.
From iris.algebra Require Import auth.
From iris.base_logic.lib Require Export own.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** * The resource algebra *)
Section algebra.
  Local Instance amount_equiv : Equiv nonnegreal := λ a b, nonneg a = nonneg b.
  Local Instance amount_valid : Valid nonnegreal := λ _, True.
  Local Instance amount_unit : Unit nonnegreal := mknonnegreal 0 (Rle_refl 0).
  Local Instance amount_pcore : PCore nonnegreal := λ _, Some ε.
  Local Instance amount_op : Op nonnegreal := λ a b,
    mknonnegreal (a + b) (Rplus_le_le_0_compat _ _ (cond_nonneg a) (cond_nonneg b)).

  Local Instance amount_equivalence : Equivalence amount_equiv.
  Proof. rewrite /amount_equiv. split; congruence. Qed.
  Canonical Structure amountO : ofe := discreteO nonnegreal.

  Local Lemma amount_ra_mixin : RAMixin nonnegreal.
  Proof.
    apply ra_total_mixin; try done; repeat intro; try exists ε;
      unfold equiv, amount_equiv in *; simpl; lra.
  Qed.
  Canonical Structure amountR : cmra := discreteR nonnegreal amount_ra_mixin.
  Global Instance amount_discrete : CmraDiscrete amountR.
  Proof. apply discrete_cmra_discrete. Qed.

  Local Lemma amount_ucmra_mixin : UcmraMixin nonnegreal.
  Proof. split; try done. intros a. apply Rplus_0_l. Qed.
  Canonical Structure amountUR : ucmra := Ucmra nonnegreal amount_ucmra_mixin.
End algebra.

Class creditGS Σ := CreditGS {
  credit_inG : inG Σ (authR amountUR);
  credit_name : gname;
}.
Local Existing Instance credit_inG.

(** No credits at all can be had for nothing, without even an update. *)
Local Definition credits_def `{!creditGS Σ} (x : R) : iProp Σ :=
  ⌜x = 0⌝ ∨ ∃ a : amountUR, ⌜nonneg a = x⌝ ∗ own credit_name (◯ a).
Local Definition credits_aux : seal (@credits_def). Proof. by eexists. Qed.
Definition credits := credits_aux.(unseal).
Local Definition credits_unseal : @credits = @credits_def := credits_aux.(seal_eq).
Global Arguments credits {Σ _} x.
Notation "¢ x" := (credits x%R) (at level 20, format "¢  x") : bi_scope.

Definition credit_supply `{!creditGS Σ} (x : R) : iProp Σ :=
  ∃ a : amountUR, ⌜nonneg a = x⌝ ∗ own credit_name (● a).

Section laws.
  Context `{!creditGS Σ}.
  Local Ltac unseal := rewrite credits_unseal /credits_def.

  Global Instance credits_timeless x : Timeless (¢ x).
  Proof. unseal. apply _. Qed.

  Lemma credits_zero : ⊢ ¢ 0.
  Proof. unseal. by iLeft. Qed.

  Lemma credits_nonneg x : ¢ x ⊢ ⌜0 <= x⌝.
  Proof. unseal. iIntros "[->|(%a & <- & _)] !%"; [lra | apply cond_nonneg]. Qed.

  Lemma credits_combine x y : ¢ x ∗ ¢ y ⊢ ¢ (x + y).
  Proof.
    unseal. iIntros "[[->|(%a & <- & Ha)] Hy]"; first by rewrite Rplus_0_l.
    iRight. iDestruct "Hy" as "[->|(%b & <- & Hb)]".
    - iExists a. rewrite Rplus_0_r. by iSplit.
    - iExists (a ⋅ b). rewrite auth_frag_op own_op. by iFrame.
  Qed.

  (** Take [y] credits out of [x]. *)
  Lemma credits_take y x : 0 <= y <= x → ¢ x ⊢ ¢ y ∗ ¢ (x - y).
  Proof.
    intros [Hy Hx]. unseal. iIntros "[->|(%a & %Ha & H)]".
    { iSplitL; iLeft; iPureIntro; lra. }
    have Hrest : 0 <= x - y by lra.
    have -> : a ≡ (mknonnegreal y Hy : amountUR) ⋅ mknonnegreal _ Hrest.
    { change (nonneg a = y + (x - y)). lra. }
    iDestruct "H" as "[Hy Hrest]". iSplitL "Hy"; iRight; iExists _; by iSplit; last done.
  Qed.

  Lemma credits_split x y : 0 <= x → 0 <= y → ¢ (x + y) ⊣⊢ ¢ x ∗ ¢ y.
  Proof.
    intros Hx Hy. apply (anti_symm _); last apply credits_combine.
    rewrite (credits_take x); last lra. by have -> : x + y - x = y by lra.
  Qed.

  Lemma credits_weaken y x : 0 <= y <= x → ¢ x ⊢ ¢ y.
  Proof. move=> /credits_take ->. iIntros "[$ _]". Qed.

  Lemma credit_supply_nonneg x : credit_supply x ⊢ ⌜0 <= x⌝.
  Proof. iIntros "(%a & <- & _) !%". apply cond_nonneg. Qed.

  Lemma credit_supply_bound s x : credit_supply s ∗ ¢ x ⊢ ⌜x <= s⌝.
  Proof.
    unseal. iIntros "[Hs [->|(%a & <- & Ha)]]"; first by iApply credit_supply_nonneg.
    iDestruct "Hs" as (b <-) "Hb".
    iDestruct (own_valid_2 with "Hb Ha") as %[[c Hc] _]%auth_both_valid_discrete.
    iPureIntro. change (nonneg b = a + c) in Hc. pose proof (cond_nonneg c). lra.
  Qed.

  (** Hand in [x] credits for [y], and change the supply to match. *)
  Lemma credits_exchange y s x :
    0 <= y → credit_supply s ∗ ¢ x ⊢ |==> credit_supply (s - x + y) ∗ ¢ y.
  Proof.
    iIntros (Hy) "H". iDestruct (credit_supply_bound with "H") as %Hx.
    iDestruct "H" as "[(%b & <- & Hb) Hx]". unseal.
    iAssert (|==> ∃ a : amountUR, ⌜nonneg a = x⌝ ∗ own credit_name (◯ a))%I
      with "[Hx]" as ">(%a & <- & Ha)".
    { iDestruct "Hx" as "[->|$]"; last done.
      iMod (own_unit (authUR amountUR) credit_name) as "H". iExists ε. iModIntro. by iSplit. }
    have Hs : 0 <= b - a + y by lra.
    iMod (own_update_2 _ _ _ (● (mknonnegreal _ Hs : amountUR) ⋅ ◯ (mknonnegreal y Hy : amountUR))
      with "Hb Ha") as "[Hb Ha]".
    { apply auth_update, local_update_unital_discrete=> c _ Hc. split; first done.
      change (nonneg b = a + c) in Hc. change (b - a + y = y + c). lra. }
    iModIntro. iSplitL "Hb"; [|iRight]; iExists _; by iSplit; last done.
  Qed.

  Lemma credits_spend x s : credit_supply (x + s) ∗ ¢ x ⊢ |==> credit_supply s.
  Proof.
    rewrite (credits_exchange 0); last lra.
    have -> : x + s - x + 0 = s by lra. by iIntros ">[$ _]".
  Qed.

  Lemma credits_acquire x s : 0 <= x → credit_supply s ⊢ |==> credit_supply (s + x) ∗ ¢ x.
  Proof.
    iIntros (Hx) "Hs". rewrite -{2}(Rminus_0_r s).
    iApply credits_exchange; first done. iFrame. iApply credits_zero.
  Qed.
End laws.

Lemma credits_init `{!inG Σ (authR amountUR)} x :
  0 <= x → ⊢ |==> ∃ _ : creditGS Σ, credit_supply x ∗ ¢ x.
Proof.
  iIntros (Hx). set a : amountUR := mknonnegreal x Hx.
  iMod (own_alloc (● a ⋅ ◯ a)) as (γ) "[Hs Hx]"; first by apply auth_both_valid_discrete.
  iModIntro. iExists (CreditGS Σ _ γ). rewrite credits_unseal.
  iSplitL "Hs"; [|iRight]; iExists a; by iSplit.
Qed.

Global Typeclasses Opaque credit_supply.
