From Tachis.python Require Import tactics.
From Proofs.generated Require Import unriffle_claim.

Lemma unriffle_proof : unriffle_claim.
Proof.
  intros cards Hrequires. py_start.
  { py_arith. }
  py_run.
  py_for (λ i, ∃ top bottom,
            top_cell ↦ ints top ∗ bottom_cell ↦ ints bottom ∗ ¢ (IZR (length cards - i) / 2) ∗
            ⌜0 ≤ i ∧ top ++ bottom ≡ₚ take (Z.to_nat i) cards⌝%Z)%I
    with "Hc top bottom" as i "(%top & %bottom & top & bottom & Hc & %Hi & %Hdealt)".
  { iExists [], []. py_frame. }
  py_if.
  - py_draw (λ heads, INR heads + IZR (length cards - i - 1) / 2)%R as (heads Hheads).
    have [-> | ->] : heads = 0 ∨ heads = 1 by lia.
    all: py_continue; py_frame; rewrite take_next -?Hdealt; [solve_Permutation | lia].
  - apply sorted_permutation. rewrite Hdealt take_ge; [done | lia].
Qed.
