(** With the places 0, ..., i still to fill, log2((i + 1)!) credits are left. *)
From Tachis.python Require Import tactics.
From Proofs.generated Require Import shuffled_claim.

Lemma log2_factorial_succ i :
  (0 ≤ i)%Z →
  (log2 (IZR (factorial (i + 1))) = log2 (IZR (i + 1)) + log2 (IZR (factorial i)))%R.
Proof.
  intros Hi. rewrite -log2_mult -?mult_IZR; [| apply IZR_lt; lia | apply IZR_lt, factorial_pos].
  rewrite /factorial Z.add_1_r Z2Nat.inj_succ // fact_simpl. do 2 f_equal. lia.
Qed.

Lemma insert_permutation (xs : list Z) i x : i < length xs → xs !!! i :: <[i := x]> xs ≡ₚ x :: xs.
Proof.
  revert i. induction xs as [|y xs IH]; intros [|i] Hi; simpl in *; [lia | lia | constructor |].
  rewrite perm_swap IH; [constructor | lia].
Qed.

Lemma swap_permutation (xs : list Z) i j :
  i < length xs → j < length xs → <[j := xs !!! i]> (<[i := xs !!! j]> xs) ≡ₚ xs.
Proof.
  intros Hi Hj. apply (inj (cons (xs !!! j))).
  rewrite -(insert_permutation xs i (xs !!! j)) // -(insert_permutation (<[i:=_]> xs) j);
    last by rewrite length_insert.
  destruct (decide (i = j)) as [->|?].
  - by rewrite !(list_insert_id xs) //; apply list_lookup_lookup_total_lt.
  - by rewrite list_lookup_total_insert_ne.
Qed.

Lemma shuffled_proof : shuffled_claim.
Proof.
  intros items _. py_start; first py_arith. py_run.
  py_for (λ i, ∃ out, out_cell ↦ ints out ∗ ¢ (log2 (IZR (factorial (i + 1)))) ∗
            ⌜out ≡ₚ items ∧ i < length out⌝%Z)%I
    with "Hc out" as i "(%out & out & Hc & %Hout & %Hi)".
  { rewrite Z.sub_add. by py_frame. }
  py_if; last by apply sorted_permutation.
  rewrite log2_factorial_succ; last lia.
  py_draw (λ _ : nat, log2 (IZR (factorial i))) as (j Hj).
  py_continue. have -> : (i + -1 + 1 = i)%Z by lia. py_frame.
  rewrite swap_permutation //; lia.
Qed.
