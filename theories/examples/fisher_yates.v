(** The Fisher-Yates shuffle (section 5.2) uses log2(n!) random bits, which is
the least that a fair shuffle can. *)
From Tachis.lib Require Import list.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition repeat_swap : val :=
  rec: "swap" "xs" "i" :=
    if: "i" ≤ #0 then "xs" else
    let: "j" := Rand "i" in
    "swap" (list_swap "xs" "i" "j") ("i" - #1).

Definition shuffle : val :=
  λ: "xs", repeat_swap "xs" (list_length "xs" - #1).

Definition log2_fact (n : nat) : R := log2 (INR (fact n)).

Lemma log2_fact_nonneg n : (0 <= log2_fact n)%R.
Proof. apply log2_nonneg, (le_INR 1), lt_O_fact. Qed.
Local Hint Resolve log2_fact_nonneg : nonneg.

Lemma log2_fact_S n : log2_fact (S n) = (log2 (INR (S n)) + log2_fact n)%R.
Proof.
  rewrite /log2_fact fact_simpl mult_INR log2_mult //; apply lt_0_INR; [lia | apply lt_O_fact].
Qed.

Lemma swap_permutation {A} (xs : list A) i j x y :
  xs !! i = Some x → xs !! j = Some y → <[i := y]> (<[j := x]> xs) ≡ₚ xs.
Proof.
  have Hswap (zs : list A) k z z' : zs !! k = Some z → z :: <[k := z']> zs ≡ₚ z' :: zs.
  { revert k. induction zs as [|w zs IH]; intros [|k] Hk; simplify_eq/=; first constructor.
    by rewrite perm_swap IH // perm_swap. }
  revert i j. induction xs as [|w xs IH]; intros [|i] [|j] Hi Hj; simplify_eq/=; auto.
Qed.

Section proof.
  Context `{!tachisGS cost_entropy Σ} {A : Type} (ι : A → val).

  (** Shuffles the first [n] elements. *)
  Lemma repeat_swap_spec (n : nat) xs :
    n ≤ length xs →
    {{{ ¢ (log2_fact n) }}} repeat_swap (list_val ι xs) #(n - 1)
    {{{ ys, RET list_val ι ys; ⌜ys ≡ₚ xs⌝ }}}.
  Proof.
    iIntros (Hn Φ) "Hc HΦ". iInduction n as [|i] "IH" forall (xs Hn).
    { wp_call. by iApply "HΦ". }
    have -> : (S i - 1)%Z = i by lia. wp_call.
    case_bool_decide; wp_pures; first by iApply "HΦ".
    rewrite log2_fact_S. wp_rand (λ _ : nat, log2_fact i) as (j Hj).
    destruct (lookup_lt_is_Some_2 xs i) as [x Hx]; first lia.
    destruct (lookup_lt_is_Some_2 xs j) as [y Hy]; first lia.
    wp_apply list_swap_spec as "_"; [done.. |].
    wp_apply ("IH" with "[%]") as "%ys %Hys"; first (rewrite !length_insert; lia).
    iApply "HΦ". iPureIntro. by rewrite Hys swap_permutation.
  Qed.

  Lemma shuffle_spec xs :
    {{{ ¢ (log2_fact (length xs)) }}} shuffle (list_val ι xs)
    {{{ ys, RET list_val ι ys; ⌜ys ≡ₚ xs⌝ }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". wp_call. wp_apply list_length_spec as "_".
    by wp_apply (repeat_swap_spec with "HΦ").
  Qed.
End proof.

(** * In terms of the semantics *)
Theorem fisher_yates_meets {A} (ι : A → val) xs :
  meets cost_entropy (shuffle (list_val ι xs)) (log2 (INR (fact (length xs))))
    (λ v, ∃ ys, v = list_val ι ys ∧ ys ≡ₚ xs).
Proof. rewrite -/(log2_fact _). adequacy. wp_apply shuffle_spec. eauto. Qed.
