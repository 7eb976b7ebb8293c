(** The counter keeps as many credits in store as it counts, so that each [op] costs 1. *)
From Tachis.python Require Import tactics.
From Proofs.generated Require Import amortized_claim.

Lemma amortized_proof : amortized_claim.
Proof.
  intros n m Hrequires. py_start; first py_arith. py_run.
  py_for (λ i, ∃ count, n_cell ↦ IntV count ∗ ¢ (IZR (count + m - i)) ∗ ⌜0 ≤ count⌝%Z)%I
    with "Hc n" as i "(%count & n & Hc & %Hcount)".
  { py_frame. }
  py_if.
  py_draw (λ heads, if heads is O then IZR (m - i) else IZR (2 * count + m - i)) as (heads Hheads).
  destruct heads; py_continue; py_frame.
Qed.
