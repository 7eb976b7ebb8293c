(** The harmonic numbers: [harmonic n] is 1 + 1/2 + ... + 1/n. *)
From Coq Require Import Rbase Rpower Lra Lia.
From Tachis.lib Require Import log2.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Fixpoint harmonic (n : nat) : R :=
  match n with O => 0 | S m => harmonic m + / INR (S m) end.
Global Arguments harmonic : simpl never.

Lemma harmonic_0 : harmonic 0 = 0.
Proof. reflexivity. Qed.

Lemma harmonic_S n : harmonic (S n) = harmonic n + / (INR n + 1).
Proof. now rewrite <-S_INR. Qed.

Lemma inv_succ_pos n : 0 < / (INR n + 1).
Proof. apply Rinv_0_lt_compat. pose proof (pos_INR n). lra. Qed.

Lemma harmonic_le m n : (m <= n)%nat -> harmonic m <= harmonic n.
Proof.
  induction 1 as [|n _ IH]; [lra|].
  rewrite harmonic_S. pose proof (inv_succ_pos n). lra.
Qed.

Lemma harmonic_nonneg n : 0 <= harmonic n.
Proof. apply (harmonic_le 0). lia. Qed.

Lemma harmonic_le_ln n : (0 < n)%nat -> harmonic n <= 1 + ln (INR n).
Proof.
  induction 1 as [|n Hn IH].
  - rewrite harmonic_S, harmonic_0. simpl. rewrite ln_1. lra.
  - apply (lt_INR 0) in Hn. simpl in Hn. rewrite harmonic_S, S_INR.
    assert (ln (INR n / (INR n + 1)) <= INR n / (INR n + 1) - 1) as H.
    { apply ln_le_pred, Rdiv_lt_0_compat; lra. }
    rewrite ln_div in H by lra.
    replace (INR n / (INR n + 1) - 1) with (- / (INR n + 1)) in H by (field; lra). lra.
Qed.
