(** With c coupons missing, n·H(c) credits are left. A new one comes with probability c/n and
frees n/c of them, which on average pays for the draw. *)
From Tachis.lib Require Import sum_over.
From Tachis.examples Require Import coupon_collector.
From Tachis.python Require Import tactics.
From Proofs.generated Require Import collect_coupons_claim.

Lemma collect_coupons_proof : collect_coupons_claim.
Proof.
  intros n Hn. py_start; first py_arith. py_run.
  py_while (∃ seen, seen_cell ↦ seq_of bool_value seen ∗ missing_cell ↦ IntV (missing seen) ∗
              ¢ (IZR n * harmonic (missing seen)) ∗ ⌜length seen = Z.to_nat n⌝)%I
    with "Hc seen missing" as "(%seen & seen & missing & Hc & %Hlength)".
  { iExists (replicate (Z.to_nat n) false). rewrite missing_all Z2Nat.id; last lia. py_frame. }
  py_if. destruct (missing seen) as [|c] eqn:Hmissing; first lia.
  py_draw (λ k, from_option
    (λ old : bool, if old then IZR n * harmonic (S c) else IZR n * harmonic c) 0 (seen !! k))%R
    as (k Hk).
  { have -> : Z.to_nat n = length seen by lia.
    rewrite sum_lookup sum_over_seen Hmissing harmonic_S S_INR.
    have -> : INR (length seen) = IZR n by rewrite INR_IZR_INZ; f_equal; lia.
    right. field. pose proof (pos_INR c). split; [lra | apply not_0_IZR; lia]. }
  rewrite (list_lookup_lookup_total_lt seen k); last lia.
  destruct (seen !!! k) eqn:Hold; py_continue; simpl.
  - iExists seen. rewrite Hmissing. py_frame.
  - have Hfound : missing (<[k := true]> seen) = c.
    { rewrite (missing_found seen k) in Hmissing; first lia.
      rewrite -Hold. apply list_lookup_lookup_total_lt. lia. }
    iExists (<[k := true]> seen). rewrite Hfound. have -> : (S c - 1 = c)%Z by lia. py_frame.
Qed.
