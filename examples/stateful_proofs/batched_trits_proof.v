(** A batch of five trits costs 256·8/243 bits. Each trit that is handed out puts a fifth of
that in store, so that the store pays for the next batch. *)
From Tachis.python Require Import tactics.
From Proofs.generated Require Import batched_trits_claim.

Notation batch_cost := (256 * 8 / 243)%R.

(** Eight bits, and a new batch for the 13 values that are rejected. *)
Lemma batch_is_paid (rest : R) :
  (log2 (IZR (255 + 1)) +
   sum_below 256 (λ v, if decide (v < 243)%nat then rest else rest + batch_cost) / INR 256
   = rest + batch_cost)%R.
Proof.
  have -> : IZR (255 + 1) = (2 ^ 8)%R by rewrite pow_IZR.
  rewrite log2_pow2 sum_threshold; last lia.
  rewrite !INR_IZR_INZ -[Z.of_nat 8]/8%Z -[Z.of_nat 243]/243%Z -[Z.of_nat 256]/256%Z. lra.
Qed.

Lemma batched_trits_proof : batched_trits_claim.
Proof.
  intros n Hn. py_start; first py_arith. py_run.
  py_for (λ i, ∃ batch left total, batch_cell ↦ IntV batch ∗ left_cell ↦ IntV left ∗
            total_cell ↦ IntV total ∗ ¢ (IZR (n - i + 4 - left) * batch_cost / 5) ∗
            ⌜0 ≤ left ≤ 4⌝%Z)%I
    with "Hc batch left total" as i "(%batch & %left & %total & batch & left & total & Hc & %Hleft)".
  { py_frame. }
  py_if. py_if; last (py_continue; py_frame).
  (* The buffer is empty. These credits must be there once it is full. *)
  set (rest := (IZR (n - i - 1) * batch_cost / 5)%R).
  have Hrest : (0 <= rest)%R by rewrite /rest; py_arith.
  py_draw (λ v, if decide (v < 243)%nat then rest else rest + batch_cost)%R as (first _).
  { rewrite batch_is_paid /rest. py_arith. }
  py_while (∃ v : nat, batch_cell ↦ IntV v ∗
              ¢ (if decide (v < 243)%nat then rest else rest + batch_cost))%I
    with "Hc batch" as "(%v & batch & Hc)".
  { py_frame. }
  case_decide.
  - py_continue. rewrite /rest. py_frame.
  - py_draw (λ v, if decide (v < 243)%nat then rest else rest + batch_cost)%R as (again _).
    { rewrite batch_is_paid. lra. }
    py_continue. py_frame.
Qed.
