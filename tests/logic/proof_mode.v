(** The tactics under each kind of cost model, and Iris's own tools inside a proof. *)
From iris.base_logic.lib Require Import invariants ghost_var.
From Tachis.logic Require Import tactics.
Local Open Scope R_scope.

Definition bump : expr := let: "l" := ref #1 in "l" <- !"l" + Rand #3 ;; Tick #(-5).

Ltac run_bump :=
  adequacy; rewrite /bump; wp_alloc l as "Hl"; (wp_apply (wp_rand _ 3) as "%n _"; first lia);
  wp_load; wp_store; wp_pures; done.

(** * The models of the library: each bound is met, and a smaller one is refused *)
Lemma bump_all : meets cost_all bump 10 (λ _, True).
Proof. run_bump. Qed.
Lemma bump_app : meets cost_app bump 2 (λ _, True).
Proof. run_bump. Qed.
Lemma bump_tick : meets cost_tick bump 5 (λ _, True).
Proof. run_bump. Qed.
Lemma bump_draws : meets cost_draws bump 1 (λ _, True).
Proof. run_bump. Qed.
Lemma bump_entropy : meets cost_entropy bump (log2 4) (λ _, True).
Proof. run_bump. Qed.

Goal meets cost_all bump 9 (λ _, True).
Proof. Fail run_bump. Abort.
Goal meets cost_app bump (3 / 2) (λ _, True).
Proof. Fail run_bump. Abort.
Goal meets cost_tick bump 4 (λ _, True).
Proof. Fail run_bump. Abort.

(** * A model of the user's: a load costs 3 and a store 4 *)
Definition memory_price (r : expr) : R :=
  match r with Load _ => 3 | Store _ _ => 4 | _ => 0 end.
Lemma memory_price_nonneg r : 0 <= memory_price r.
Proof. destruct r; simpl; lra. Qed.
Definition cost_memory := redex_model memory_price memory_price_nonneg.

Lemma bump_memory : meets cost_memory bump 7 (λ _, True).
Proof. run_bump. Qed.
Goal meets cost_memory bump 6 (λ _, True).
Proof. Fail run_bump. Abort.

(** * A model that is only known to exist *)
Lemma abstract_model cm :
  meets cm (Fst (#1 + #2, #4)%E)
    (cost cm (#1 + #2) + cost cm (#3, #4)%E + cost cm (Fst (#3, #4)%V)) (λ v, v = #3).
Proof. adequacy. by wp_pures. Qed.

Section proof_mode.
  Context `{!tachisGS cost_tick Σ, !ghost_varG Σ bool}.

  Lemma credits_are_pooled : ¢ 1 ∗ ¢ (1 / 2) ∗ ¢ (3 / 2) ⊢ WP Tick #2 {{ _, ¢ 1 }}.
  Proof. iIntros "(H1 & H2 & H3)". wp_pures. iPay. Qed.

  (** [wp_pures] stops where it cannot see how to pay, and [wp_pure] asks. *)
  Lemma unpaid_step_is_a_goal x : 1 <= x → ¢ (x * x) ⊢ WP Tick #1 {{ _, True }}.
  Proof. iIntros (Hx) "Hc". Fail progress wp_pures. wp_pure; [nra | done]. Qed.

  Lemma negated_test (a : Z) : (0 < a)%Z → ⊢ WP if: #a ≠ #0 then #1 else #2 {{ v, ⌜v = #1⌝ }}.
  Proof. intros Ha. by wp_pures. Qed.

  (** Each step takes one [▷] off, under a definition too. *)
  Definition delayed (P : iProp Σ) : iProp Σ := ▷ P.
  Lemma a_later_for_each_step P : ▷ ▷ delayed P ⊢ WP #1 + #2 + #3 + #4 + #5 + #6 {{ _, P }}.
  Proof. iIntros "HP". wp_pures. iModIntro. iExact "HP". Qed.
  Goal ∀ P, ▷ ▷ ▷ P ⊢ WP #1 + #2 + #3 {{ _, ▷ P }}.
  Proof. iIntros (P) "HP". wp_pures. iModIntro. iExact "HP". Qed.

  Lemma wide_draw : ¢ 1 ⊢ WP Rand #255 {{ _, ¢ 1 }}.
  Proof. iIntros "Hc". by wp_rand (λ _ : nat, 1) as (i Hi). Qed.

  Lemma divisor_must_be_nonzero (a b : Z) : ⊢ ⌜(0 < b)%Z⌝ → WP #a `div` #b {{ v, ⌜v = #(a / b)⌝ }}.
  Proof. iIntros (Hb). by wp_pures. Qed.
  Goal ∀ a b : Z, ⊢ WP #a `div` #b {{ _, True }}.
  Proof. intros. iStartProof. Fail wp_pure. Abort.

  (** Credits kept in an invariant pay for a tick, once: ghost state says whether
  they are still there. *)
  Lemma credits_in_an_invariant (N : namespace) :
    ¢ 1 ⊢ WP Tick #0 ;; Tick #1 {{ _, True }}.
  Proof using All.
    iIntros "Hc". iMod (ghost_var_alloc true) as (γ) "[Hmine Hinv]".
    iMod (inv_alloc N _ (∃ b : bool, ghost_var γ (1 / 2)%Qp b ∗ if b then ¢ 1 else True)
      with "[Hc Hinv]") as "#Hinv"; first (iExists true; iFrame).
    wp_pures. iInv "Hinv" as (b) "[>Hb Hc]".
    iDestruct (ghost_var_agree with "Hmine Hb") as %<-. iMod "Hc".
    iMod (ghost_var_update_halves false with "Hmine Hb") as "[_ Hb]".
    wp_pure. iModIntro. iSplitL; last done. iExists false. iFrame.
  Qed.

  Lemma shared_cell N (l : loc) :
    inv N (∃ z : Z, l ↦ #z) ⊢ WP #l <- Rand #5 {{ _, True }}.
  Proof.
    iIntros "#Hinv". wp_apply wp_rand as "%n _"; first lia. iInv "Hinv" as (z) ">Hl".
    wp_store. iModIntro. iSplitL; eauto.
  Qed.

  (** A function that recurses through a reference to itself. *)
  Lemma knot :
    ¢ 1 ⊢ WP let: "r" := ref #() in
             "r" <- (λ: <>, if: Flip then #() else Tick #1 ;; !"r" #()) ;; !"r" #() {{ _, True }}.
  Proof.
    iIntros "Hc". wp_alloc r as "Hr". wp_store. wp_load. iLöb as "IH".
    wp_flip (λ heads : bool, if heads then 0 else 2).
    - by wp_pures.
    - wp_load. iApply ("IH" with "Hc Hr").
  Qed.
End proof_mode.
