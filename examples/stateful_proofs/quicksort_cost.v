(** The closed form of quicksort's comparisons solves its recurrence. *)
From Tachis.prob Require Import sum.
From Tachis.lib Require Import harmonic.
Local Open Scope R_scope.

Definition comparisons (n : nat) : R := 2 * (INR n + 1) * harmonic n - 4 * INR n.

Lemma comparisons_S n : comparisons (S n) = comparisons n + 2 * (harmonic (S n) - 1).
Proof. rewrite /comparisons harmonic_S S_INR. field. pose proof (pos_INR n). lra. Qed.

Lemma comparisons_nonneg n : 0 <= comparisons n.
Proof.
  induction n as [|n IH]; first (rewrite /comparisons harmonic_0 /=; lra).
  have := harmonic_le 1 (S n) ltac:(lia). rewrite comparisons_S (harmonic_S 0) harmonic_0 /=. lra.
Qed.

Lemma comparisons_recurrence n :
  2 * sum_below n comparisons = INR n * (comparisons n - (INR n - 1)).
Proof.
  induction n as [|n IH]; first (simpl; lra).
  rewrite [sum_below _ _]/= Rmult_plus_distr_l IH /comparisons harmonic_S S_INR.
  field. pose proof (pos_INR n). lra.
Qed.
