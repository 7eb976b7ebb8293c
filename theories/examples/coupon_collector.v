(** The coupon collector (section 5.1): seeing each of [n] coupons takes
n·H(n) draws. *)
From Tachis.lib Require Import harmonic sum_over.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition repeat_draw : val :=
  rec: "draw" "n" "seen" "missing" :=
    if: "missing" = #0 then #() else
    let: "k" := Rand ("n" - #1) in
    if: !("seen" +ₗ "k") then "draw" "n" "seen" "missing"
    else "seen" +ₗ "k" <- #true ;; "draw" "n" "seen" ("missing" - #1).

(** Returns the array of coupons seen, so that its contents can be specified. *)
Definition collector : val :=
  λ: "n", let: "seen" := AllocN "n" #false in repeat_draw "n" "seen" "n" ;; "seen".

(** * Counting the coupons that are missing *)
Fixpoint missing (seen : list bool) : nat :=
  match seen with [] => O | b :: seen => if b then missing seen else S (missing seen) end.

Lemma missing_none seen : missing seen = O → seen = replicate (length seen) true.
Proof. induction seen as [|[] seen IH]=> //= /IH. congruence. Qed.

Lemma missing_all n : missing (replicate n false) = n.
Proof. induction n; simpl; congruence. Qed.

Lemma missing_found seen k :
  seen !! k = Some false → missing seen = S (missing (<[k := true]> seen)).
Proof. revert k. induction seen as [|[] seen IH]; intros [|k]=> //= /IH -> //. Qed.

Lemma sum_over_seen seen old new :
  sum_over seen (λ b : bool, if b then old else new)
  = INR (length seen) * old - INR (missing seen) * (old - new).
Proof. induction seen as [|[] seen IH]; simpl; push_INR; lra. Qed.

Section proof.
  Context `{!tachisGS cost_draws Σ}.
  Local Hint Resolve harmonic_nonneg : nonneg.
  Notation flags seen := ((λ b : bool, #b) <$> seen).

  (** A new coupon lowers the budget by n/c, where c were missing. That happens
  with probability c/n, so on average it frees the 1 that a draw costs. *)
  Lemma repeat_draw_spec (n c : nat) (l : loc) seen :
    length seen = n → missing seen = c →
    {{{ ¢ (INR n * harmonic c) ∗ l ↦∗ flags seen }}} repeat_draw #n #l #c
    {{{ RET #(); l ↦∗ replicate n #true }}}.
  Proof.
    iIntros (Hn Hc Φ) "[Hc Hl] HΦ". iLöb as "IH" forall (c seen Hn Hc).
    destruct c as [|c]; wp_call.
    { iApply "HΦ". by rewrite (missing_none seen) // fmap_replicate Hn. }
    have Hpos : (0 < n)%nat by destruct seen; simplify_eq/=; lia.
    wp_rand (λ k, from_option
      (λ old : bool, if old then INR n * harmonic (S c) else INR n * harmonic c) 0 (seen !! k))
      as (k Hk).
    { rewrite -{1}Hn sum_lookup sum_over_seen Hn Hc harmonic_S S_INR.
      right. field. split; [|apply not_0_INR; lia]. pose proof (pos_INR c). lra. }
    destruct (lookup_lt_is_Some_2 seen k) as [old Hold]; first lia.
    rewrite Hold /=. wp_load; first by rewrite list_lookup_fmap Hold. destruct old; simpl.
    - wp_apply ("IH" with "[//] [//] Hl HΦ").
    - wp_store; first (rewrite length_fmap; lia). wp_pures.
      have -> : (S c - 1)%Z = c by lia. rewrite -(list_fmap_insert _ seen k true).
      apply missing_found in Hold.
      wp_apply ("IH" with "[%] [%] Hl HΦ"); [by rewrite length_insert | lia].
  Qed.

  Lemma collector_spec (n : nat) :
    {{{ ¢ (INR n * harmonic n) }}} collector #n {{{ l, RET #l; l ↦∗ replicate n #true }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". wp_call. wp_alloc l as "Hl".
    rewrite -(fmap_replicate (λ b : bool, #b) n false).
    wp_apply (repeat_draw_spec with "Hl") as "Hl"; [apply length_replicate | apply missing_all |].
    wp_pures. by iApply "HΦ".
  Qed.
End proof.

(** * In terms of the semantics
Whichever coupon [k] we look for afterwards, it has been seen. *)
Theorem coupon_collector_meets (n k : nat) :
  (k < n)%nat →
  meets cost_draws (!(collector #n +ₗ #k)) (INR n * harmonic n) (λ v, v = #true).
Proof.
  intros Hk. pose proof (harmonic_nonneg n). adequacy. wp_apply collector_spec as "%l Hl".
  wp_load; [by apply lookup_replicate_2 | done].
Qed.
