(** The potential of a meldable heap. No program appears here. *)
From Tachis.prelude Require Export reals.
From Tachis.lib Require Export log2.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** What it costs to walk a random path down a tree of [n] keys, at [k] a comparison. *)
Definition path_cost (k : R) (n : nat) : R := if n is O then 0 else 2 * k * (1 + log2 (INR n)).
Global Arguments path_cost : simpl never.

Lemma path_cost_0 k : path_cost k 0 = 0.
Proof. done. Qed.

Lemma path_cost_S k n : path_cost k (S n) = 2 * k * (1 + log2 (INR (S n))).
Proof. done. Qed.

Lemma path_cost_1 k : path_cost k 1 = 2 * k.
Proof. rewrite path_cost_S /= log2_1. lra. Qed.

Local Lemma log2_INR_le m n : (0 < m ≤ n)%nat → 0 <= log2 (INR m) <= log2 (INR n).
Proof.
  intros [Hm%(le_INR 1) Hn%le_INR]. split; [by apply log2_nonneg|].
  apply log2_le; [simpl in Hm; lra | done].
Qed.

Lemma path_cost_nonneg k n : 0 <= k → 0 <= path_cost k n.
Proof.
  destruct n as [|n]; first by right. rewrite path_cost_S.
  have := log2_INR_le (S n) (S n) ltac:(lia). nra.
Qed.

Lemma path_cost_mono k m n : 0 <= k → m ≤ n → path_cost k m <= path_cost k n.
Proof.
  intros Hk Hmn. destruct m as [|m]; first by apply path_cost_nonneg.
  destruct n as [|n]; first lia. rewrite !path_cost_S.
  have := log2_INR_le (S m) (S n) ltac:(lia). nra.
Qed.

(** Going to a random child frees enough for one comparison, however the keys are
split between the children. *)
Lemma path_cost_step k l r :
  0 <= k → k + (path_cost k l + path_cost k r) / 2 <= path_cost k (S (l + r)).
Proof.
  intros Hk. rewrite path_cost_S. destruct l as [|l], r as [|r]; rewrite ?path_cost_0 ?path_cost_S.
  - rewrite /= log2_1. lra.
  - have := log2_INR_le (S r) (S (0 + S r)) ltac:(lia). nra.
  - have := log2_INR_le (S l) (S (S l + 0)) ltac:(lia). nra.
  - have := log2_INR_le (S l + S r) (S (S l + S r)) ltac:(lia).
    have := log2_midpoint (INR (S l)) (INR (S r))
      ltac:(apply lt_0_INR; lia) ltac:(apply lt_0_INR; lia).
    rewrite -plus_INR. nra.
Qed.
