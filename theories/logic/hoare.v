(** The rules and theorems of the paper, stated on Hoare triples as they are there.

Proofs are better written with the tactics, on weakest preconditions. This file
shows that nothing was lost on the way, and nothing else depends on it. *)
From Tachis.lang Require Export termination.
From Tachis.logic Require Export tactics.
From Tachis.prelude Require Import options.

Notation hoare P e Q := (□ (P%I -∗ wp NotStuck ⊤ e%E Q%I))%I.

Section rules.
  Context `{!tachisGS cm Σ}.
  Implicit Types (P : iProp Σ) (Q : val → iProp Σ) (e : expr) (v w : val) (l : loc).

  Lemma ht_bind K P e Q Q' :
    hoare P e Q ∗ (∀ v, hoare (Q v) (fill K v) Q') ⊢ hoare P (fill K e) Q'.
  Proof.
    iIntros "[#He #HK] !> HP". iApply wp_bind.
    iApply (wp_wand with "(He HP)"). iIntros (v). iApply "HK".
  Qed.

  Lemma ht_frame P P' e Q : hoare P e Q ⊢ hoare (P ∗ P') e (λ v, Q v ∗ P').
  Proof. iIntros "#He !> [HP $]". by iApply "He". Qed.

  Lemma ht_if P (b : bool) e1 e2 Q :
    hoare (P ∗ ⌜b = true⌝) e1 Q ∗ hoare (P ∗ ⌜b = false⌝) e2 Q ⊢
    hoare (P ∗ ¢ (cost cm (if: #b then e1 else e2))) (if: #b then e1 else e2) Q.
  Proof.
    iIntros "[#H1 #H2] !> [HP Hc]". iApply (wp_pure_step with "Hc"); first done.
    destruct b; [iApply "H1" | iApply "H2"]; by iFrame.
  Qed.

  (** The body must be proved for every argument, as it is assumed for every one. *)
  Lemma ht_rec (P : val → iProp Σ) (Q : val → val → iProp Σ) f x e :
    let F := RecV f x e in
    let spec := (∀ w, hoare (P w ∗ ¢ (cost cm (F w))) (F w) (Q w))%I in
    (∀ v, spec ⊢ hoare (P v) (subst' x v (subst' f F e)) (Q v)) → ⊢ spec.
  Proof.
    iIntros (F spec Hbody). iLöb as "IH". iIntros (v) "!> [HP Hc]".
    iApply (wp_pure_step with "Hc"); first done. iNext. by iApply (Hbody with "IH").
  Qed.

  Lemma ht_alloc v : ⊢ hoare (¢ (cost cm (ref v))) (ref v) (λ w, ∃ l, ⌜w = #l⌝ ∗ l ↦ v).
  Proof. iIntros "!> Hc". wp_alloc l as "Hl". eauto. Qed.

  Lemma ht_load l v : ⊢ hoare (l ↦ v ∗ ¢ (cost cm (! #l))) (! #l) (λ w, ⌜w = v⌝ ∗ l ↦ v).
  Proof. iIntros "!> [Hl Hc]". wp_load. by iFrame. Qed.

  Lemma ht_store l v w : ⊢ hoare (l ↦ v ∗ ¢ (cost cm (#l <- w))) (#l <- w) (λ _, l ↦ w).
  Proof. iIntros "!> [Hl Hc]". by wp_store. Qed.

  Lemma ht_rand (N : nat) :
    ⊢ hoare (¢ (cost cm (Rand #N))) (Rand #N) (λ v, ∃ n : nat, ⌜v = #n ∧ n ≤ N⌝).
  Proof. iIntros "!> Hc". wp_apply wp_rand as "%n % !%"; eauto with lia. Qed.

  Lemma ht_rand_exp (N : nat) (X : nat → R) x :
    (∀ n, n ≤ N → (0 <= X n)%R) →
    (cost cm (Rand #N) + sum_below (S N) X / INR (S N) <= x)%R →
    ⊢ hoare (¢ x) (Rand #N) (λ v, ∃ n : nat, ⌜v = #n ∧ n ≤ N⌝ ∗ ¢ (X n)).
  Proof.
    iIntros (HX Hx) "!> Hc". iApply (wp_rand_exp with "Hc"); [done.. |].
    iIntros "!> %n [% Hc]". eauto.
  Qed.

  (** For a model in which flipping is free. [wp_flip_exp] is for any model. *)
  Lemma ht_flip_exp (X : bool → R) x :
    cost cm (Rand #1) = 0%R → (∀ v, cost cm (v = #1) = 0%R) →
    (∀ b, 0 <= X b)%R → (X true / 2 + X false / 2 <= x)%R →
    ⊢ hoare (¢ x) Flip (λ v, ∃ b : bool, ⌜v = #b⌝ ∗ ¢ (X b)).
  Proof.
    iIntros (Hrand Htest HX Hx) "!> Hc". iApply (wp_flip_exp X with "Hc"); first done.
    - rewrite Hrand !Htest. lra.
    - iIntros "!> %b Hc". eauto.
  Qed.
End rules.

Theorem ht_adequacy Σ `{!tachisGpreS Σ} cm e x (φ : val → Prop) :
  (0 <= x)%R → (∀ `{!tachisGS cm Σ}, ⊢ hoare (¢ x) e (λ v, ⌜φ v⌝)) → meets cm e x φ.
Proof. intros Hx He. apply (wp_adequacy Σ); first done. intros ?. iApply He. Qed.

Corollary ht_terminates Σ `{!tachisGpreS Σ} e x σ :
  (0 <= x)%R → (∀ `{!tachisGS cost_all Σ}, ⊢ hoare (¢ x) e (λ _, True)) →
  termination_prob (e, σ) = 1%R.
Proof. intros Hx He. by apply (terminates_almost_surely e x (λ _, True)), (ht_adequacy Σ). Qed.

Corollary ht_tail_bound Σ `{!tachisGpreS Σ} e x σ n :
  (0 <= x)%R → (∀ `{!tachisGS cost_all Σ}, ⊢ hoare (¢ x) e (λ _, True)) →
  0 < n → (still_running n (e, σ) <= x / INR n)%R.
Proof. intros Hx He. by apply (tail_bound e x (λ _, True)), (ht_adequacy Σ). Qed.
