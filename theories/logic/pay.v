(** Paying from the credits in the proof-mode context.

All hypotheses of the form [¢ x] count as one purse. When something is to be
paid they are pooled under the oldest name, the amount is taken off, and what is
left to show is that the purse covered it. *)
From iris.proofmode Require Import coq_tactics reduction spec_patterns intro_patterns.
From iris.proofmode Require Export proofmode.
From Tachis.logic Require Export credits amounts.
From Tachis.prelude Require Import options.

(** [P] is [c] credits together with [Q]. The search goes through separating
conjunctions but unfolds nothing: credits inside a predicate stay inside it. *)
Class HasCredits `{!creditGS Σ} (P : iProp Σ) (c : R) (Q : iProp Σ) :=
  has_credits : ¢ c ∗ Q ⊢ P.

(** The specification [P] becomes [Q] once the [c] credits that it asks for are paid. *)
Class Prepaid `{!creditGS Σ} (P : iProp Σ) (c : R) (Q : iProp Σ) :=
  prepaid : ¢ c ∗ P ⊢ Q.

Section lemmas.
  Context `{!creditGS Σ}.
  Implicit Types (P Q : iProp Σ) (Δ : envs (iPropI Σ)).

  Lemma has_credits_first c P : HasCredits (¢ c ∗ P) c P.
  Proof. by rewrite /HasCredits. Qed.
  Lemma has_credits_last c P : HasCredits (P ∗ ¢ c) c P.
  Proof. by rewrite /HasCredits comm. Qed.
  Lemma has_credits_right c P1 P2 Q : HasCredits P2 c Q → HasCredits (P1 ∗ P2) c (P1 ∗ Q).
  Proof. rewrite /HasCredits=> <-. iIntros "($ & $ & $)". Qed.
  Lemma has_credits_left c P1 P2 Q : HasCredits P1 c Q → HasCredits (P1 ∗ P2) c (Q ∗ P2).
  Proof. rewrite /HasCredits=> <-. by rewrite assoc. Qed.

  Lemma prepaid_only c Q : Prepaid (¢ c -∗ Q) c Q.
  Proof. apply bi.wand_elim_r. Qed.
  Global Instance prepaid_premise c P P' Q : HasCredits P c P' → Prepaid (P -∗ Q) c (P' -∗ Q) | 1.
  Proof. rewrite /HasCredits /Prepaid=> <-. iIntros "[Hc H] HP". iApply "H". iFrame. Qed.
  Global Instance prepaid_conclusion c P Q Q' : Prepaid Q c Q' → Prepaid (P -∗ Q) c (P -∗ Q') | 2.
  Proof. rewrite /Prepaid=> <-. by iIntros "[$ H]". Qed.
  Global Instance prepaid_pure_impl c (φ : Prop) Q Q' :
    Prepaid Q c Q' → Prepaid (⌜φ⌝ → Q) c (⌜φ⌝ -∗ Q').
  Proof. rewrite /Prepaid=> <-. iIntros "[$ H] %". by iApply "H". Qed.
  Global Instance prepaid_forall {A} (Φ : A → iProp Σ) a c Q :
    Prepaid (Φ a) c Q → Prepaid (∀ a, Φ a) c Q.
  Proof. rewrite /Prepaid=> <-. by iIntros "[$ H]". Qed.
  Global Instance prepaid_intuitionistically c P Q : Prepaid P c Q → Prepaid (□ P) c Q.
  Proof. rewrite /Prepaid=> <-. iIntros "[$ #$]". Qed.

  Lemma tac_prepay Δ P c Q G :
    Prepaid P c Q → envs_entails Δ (¢ c ∗ (Q -∗ G)) → envs_entails Δ (P -∗ G).
  Proof. rewrite envs_entails_unseal /Prepaid=> <- ->. iIntros "[Hc H] HP". iApply "H". iFrame. Qed.

  Lemma tac_has_credits Δ P c Q : HasCredits P c Q → envs_entails Δ (¢ c ∗ Q) → envs_entails Δ P.
  Proof. by rewrite envs_entails_unseal /HasCredits=> <-. Qed.

  Lemma tac_only_credits Δ c : envs_entails Δ (¢ c ∗ True) → envs_entails Δ (¢ c).
  Proof. rewrite envs_entails_unseal=> ->. iIntros "[$ _]". Qed.

  Lemma tac_amount_eq Δ c c' Q : c = c' → envs_entails Δ (¢ c' ∗ Q) → envs_entails Δ (¢ c ∗ Q).
  Proof. by intros ->. Qed.

  Lemma tac_pay_nothing Δ Q : envs_entails Δ Q → envs_entails Δ (¢ 0 ∗ Q).
  Proof. rewrite envs_entails_unseal=> ->. iIntros "$". iApply credits_zero. Qed.

  Lemma tac_pay_no_purse Δ c Q : (0 <= c <= 0)%R → envs_entails Δ Q → envs_entails Δ (¢ c ∗ Q).
  Proof. intros Hc. have -> : c = 0%R by lra. apply tac_pay_nothing. Qed.

  Lemma tac_pay Δ i x c y Q :
    envs_lookup i Δ = Some (false, ¢ x)%I →
    (x - c)%R = y →
    (0 <= x → 0 <= c <= x)%R →
    match envs_simple_replace i false (Esnoc Enil i (¢ y)%I) Δ with
    | Some Δ' => envs_entails Δ' Q
    | None => False
    end →
    envs_entails Δ (¢ c ∗ Q).
  Proof.
    destruct (envs_simple_replace _ _ _ _) as [Δ'|] eqn:HΔ; last done.
    rewrite envs_entails_unseal=> Hi Hy Hc <-.
    rewrite (envs_simple_replace_singleton_sound _ _ _ _ _ _ _ Hi HΔ) /= -Hy.
    iIntros "[Hx HΔ]". iDestruct (credits_nonneg with "Hx") as %Hx.
    iDestruct (credits_take c with "Hx") as "[$ Hx]"; [auto | by iApply "HΔ"].
  Qed.

  Lemma credits_pool x y : ¢ x -∗ ¢ y -∗ ⌜0 <= x⌝%R ∗ ⌜0 <= y⌝%R ∗ ¢ (x + y).
  Proof.
    iIntros "Hx Hy". iDestruct (credits_nonneg with "Hx") as %?.
    iDestruct (credits_nonneg with "Hy") as %?. do 2 (iSplit; first done).
    iApply credits_combine. iFrame.
  Qed.
End lemmas.

Global Hint Extern 0 (HasCredits (¢ _ ∗ _) _ _) => apply has_credits_first : typeclass_instances.
Global Hint Extern 1 (HasCredits (_ ∗ ¢ _) _ _) => apply has_credits_last : typeclass_instances.
Global Hint Extern 2 (HasCredits (_ ∗ _) _ _) => apply has_credits_left : typeclass_instances.
Global Hint Extern 3 (HasCredits (_ ∗ _) _ _) => apply has_credits_right : typeclass_instances.
Global Hint Extern 0 (Prepaid (¢ _ -∗ _) _ _) => apply prepaid_only : typeclass_instances.

Lemma IZR_minus_twice x a b c : (a + b)%Z = c → (x - IZR a - IZR b = x - IZR c)%R.
Proof. intros <-. rewrite plus_IZR. lra. Qed.

(** Solves [x - c = ?y]. Numerals are folded, so that a hundred steps of cost 1
leave [x - 100]. *)
Ltac subtract :=
  match goal with
  | |- (IZR ?a - IZR ?b)%R = _ =>
      is_numeral a; is_numeral b; let c := eval vm_compute in (a - b)%Z in
      exact (Z_R_minus a b : _ = IZR c)
  | |- (?x - IZR ?a - IZR ?b)%R = _ =>
      is_numeral a; is_numeral b; let c := eval vm_compute in (a + b)%Z in
      exact (IZR_minus_twice x a b c eq_refl)
  | |- (?c - ?c)%R = _ => exact (Rplus_opp_r c : (c - c = 0)%R)
  | |- ?y = _ => exact (eq_refl y)
  end.

(** Pools the credits in the context, and runs [with_purse name amount], or
[without] if there are none. *)
Ltac pool with_purse without :=
  let rec purses Γ found :=
    lazymatch Γ with
    | Esnoc ?Γ ?i (¢ ?x)%I => purses Γ ((i, x) :: found)
    | Esnoc ?Γ _ _ => purses Γ found
    | Enil => found
    end in
  lazymatch goal with
  | |- envs_entails (Envs _ ?Γ _) _ =>
      lazymatch purses Γ (@nil (ident * R)) with
      | [] => without ()
      | [(?i, ?x)] => with_purse i x
      | (?i, _) :: (?j, _) :: _ =>
          let both := constr:([SIdent i []; SIdent j []]) in
          let pooled :=
            constr:(IList [[IPure IGallinaAnon; IList [[IPure IGallinaAnon; IIdent i]]]]) in
          iDestruct (credits_pool with both) as pooled;
          pool with_purse without
      end
  end.

(** Turns the goal [¢ c ∗ Q] into [Q]. Unless [c] is plainly 0, a first goal asks
whether the purse covered it. *)
Ltac pay_first :=
  eapply tac_amount_eq; [plain_cost|];
  lazymatch goal with
  | |- envs_entails _ (¢ 0 ∗ _) => apply tac_pay_nothing
  | _ => pool
      ltac:(fun i x => eapply (tac_pay _ i x); [pm_reflexivity | subtract | | pm_reduce])
      ltac:(fun _ => apply tac_pay_no_purse)
  end.

(** Tries to close a goal that [pay_first] left, and leaves the others alone. *)
Ltac settle :=
  lazymatch goal with
  | |- (0 <= _ → 0 <= _ <= _)%R => first [solve_amounts | intros ?; split; try solve_amounts]
  | |- (0 <= _ <= _)%R => split; try solve_amounts
  | _ => idtac
  end.

(** Pays the credits that the goal asks for: the goal is [¢ c], or has [¢ c]
among its conjuncts. *)
Ltac iPay :=
  iStartProof;
  lazymatch goal with
  | |- envs_entails _ (|={_}=> _) => iModIntro; iPay
  | |- envs_entails _ (¢ _) => apply tac_only_credits; pay_first; last done
  | _ =>
      first [eapply tac_has_credits; [once typeclasses eauto|]
            | fail 1 "iPay: the goal has no conjunct ¢ _"];
      pay_first
  end; settle.
