(** Quicksort's recurrence and two bounds on it. No program appears here. *)
From Tachis.prob Require Export sum.
From Tachis.lib Require Export harmonic log2.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** [qs_cost toll n] is 0 at 0, and otherwise [toll n] plus twice the mean of
the earlier values. It is defined through [qs_total], the sum of those. *)
Section recurrence.
  Context (toll : nat → R).

  Local Definition next (n : nat) (total : R) : R :=
    if n is O then 0 else toll n + 2 * total / INR n.
  Local Fixpoint qs_total (n : nat) : R :=
    if n is S m then qs_total m + next m (qs_total m) else 0.
  Definition qs_cost (n : nat) : R := next n (qs_total n).

  Lemma qs_cost_0 : qs_cost 0 = 0.
  Proof. done. Qed.

  Lemma qs_cost_unfold n :
    (0 < n)%nat → qs_cost n = toll n + 2 * sum_below n qs_cost / INR n.
  Proof.
    have -> : sum_below n qs_cost = qs_total n by induction n as [|n IH]; rewrite /= ?IH.
    destruct n; [lia | done].
  Qed.

  Lemma qs_cost_nonneg n : (∀ m, (0 < m)%nat → 0 <= toll m) → 0 <= qs_cost n.
  Proof.
    intros Htoll. induction (lt_wf n) as [[|n] _ IH]; first by right.
    rewrite qs_cost_unfold; last lia. apply Rplus_le_le_0_compat; first (apply Htoll; lia).
    apply Rle_div_r; first (apply lt_0_INR; lia). have := sum_nonneg _ _ IH. lra.
  Qed.
End recurrence.
Global Arguments qs_cost : simpl never.

(** * Comparisons: the toll is [m * n] *)
Lemma comparisons_total m n :
  sum_below n (qs_cost (λ n, m * INR n)) = m * INR n * ((INR n + 1) * harmonic n - 2 * INR n).
Proof.
  induction n as [|n IH]; first (simpl; lra).
  rewrite [sum_below _ _]/= harmonic_S S_INR. destruct n as [|n].
  { rewrite qs_cost_0 harmonic_0 /=. field. }
  rewrite qs_cost_unfold ?IH; last lia. rewrite S_INR. field. have := pos_INR n. lra.
Qed.

Theorem comparisons_closed_form m n :
  qs_cost (λ n, m * INR n) n = m * (2 * (INR n + 1) * harmonic n - 3 * INR n).
Proof.
  destruct n as [|n]; first (rewrite qs_cost_0 harmonic_0 /=; lra).
  rewrite qs_cost_unfold ?comparisons_total; last lia. field. by apply not_0_INR.
Qed.

(** The paper's bound: [harmonic (n + 1) - 1] is the sum of 1/(i + 1) for i from 1 to n. *)
Theorem comparisons_bound m n :
  0 <= m → qs_cost (λ n, m * INR n) n <= (INR n + 1) * (2 * m * (harmonic (S n) - 1)).
Proof.
  intros Hm. have Hn := pos_INR n. rewrite comparisons_closed_form harmonic_S.
  have : (INR n + 1) * / (INR n + 1) = 1 by field; lra. nra.
Qed.

(** * Entropy: the toll is [log2 n] *)
Notation qs_entropy := (qs_cost (λ n, log2 (INR n))).

Local Lemma entropy_step n :
  (0 < n)%nat →
  sum_below n qs_entropy <= INR n * (INR n - 1 - log2 (INR n)) →
  qs_entropy n <= 2 * (INR n - 1) - log2 (INR n).
Proof.
  intros Hn Htotal. rewrite qs_cost_unfold //.
  suff : 2 * sum_below n qs_entropy / INR n <= 2 * (INR n - 1 - log2 (INR n)) by lra.
  apply Rle_div_l; [by apply lt_0_INR | lra].
Qed.

Local Lemma entropy_total n :
  (0 < n)%nat → sum_below n qs_entropy <= INR n * (INR n - 1 - log2 (INR n)).
Proof.
  induction 1 as [|n Hn IH]; first (rewrite /= qs_cost_0 log2_1; lra).
  have := entropy_step n Hn IH. have := log2_succ_le (INR n) (le_INR 1 n Hn).
  rewrite [sum_below (S n) _]/= S_INR. lra.
Qed.

(** Under two bits an element, with equality for one element and for two. *)
Theorem entropy_bound n : (0 < n)%nat → qs_entropy n <= 2 * (INR n - 1) - log2 (INR n).
Proof. auto using entropy_step, entropy_total. Qed.

Corollary entropy_linear n : qs_entropy n <= 2 * INR n.
Proof.
  destruct (decide (0 < n)%nat) as [Hn|Hn].
  - have := entropy_bound n Hn. have := log2_nonneg _ (le_INR 1 n Hn). lra.
  - have -> : n = O by lia. rewrite qs_cost_0 /=. lra.
Qed.
