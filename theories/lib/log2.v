(** The binary logarithm of a real number.

Like Coq's [ln], it is 0 outside the positive reals, where it means nothing:
every fact below asks for a positive argument. On Coq 8.16 std++ exports another
[log2], on [nat], so import this file after std++ and Iris. *)
From Coq Require Import Rbase Rfunctions Rtrigo_def Rpower Lra.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition log2 (x : R) : R := ln x / ln 2.

Lemma ln2_pos : 0 < ln 2.
Proof. pose proof ln_lt_2. lra. Qed.

Lemma ln_le_ln x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros Hx [Hlt| ->]; [left; now apply ln_increasing | lra]. Qed.

(** [ln] lies below its tangent at 1. *)
Lemma ln_le_pred x : 0 < x -> ln x <= x - 1.
Proof.
  intros Hx. pose proof (exp_ineq1_le (ln x)) as H. rewrite exp_ln in H; lra.
Qed.

Lemma ln_div x y : 0 < x -> 0 < y -> ln (x / y) = ln x - ln y.
Proof.
  intros Hx Hy. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat.
Qed.

Lemma log2_1 : log2 1 = 0.
Proof. unfold log2. rewrite ln_1. lra. Qed.

Lemma log2_2 : log2 2 = 1.
Proof. unfold log2. pose proof ln2_pos. field. lra. Qed.

Lemma log2_mult x y : 0 < x -> 0 < y -> log2 (x * y) = log2 x + log2 y.
Proof. intros Hx Hy. unfold log2. rewrite ln_mult; lra. Qed.

Lemma log2_div x y : 0 < x -> 0 < y -> log2 (x / y) = log2 x - log2 y.
Proof. intros Hx Hy. unfold log2. rewrite ln_div; lra. Qed.

Lemma log2_le x y : 0 < x -> x <= y -> log2 x <= log2 y.
Proof.
  intros Hx Hy. apply Rmult_le_compat_r; [|now apply ln_le_ln].
  left. apply Rinv_0_lt_compat, ln2_pos.
Qed.

Lemma log2_nonneg x : 1 <= x -> 0 <= log2 x.
Proof. intros Hx. rewrite <-log2_1. apply log2_le; lra. Qed.

Lemma log2_pow2 n : log2 (2 ^ n) = INR n.
Proof.
  induction n as [|n IH]; [exact log2_1|].
  rewrite S_INR, <-tech_pow_Rmult, log2_mult, log2_2, IH; try apply pow_lt; lra.
Qed.

(** The geometric mean is at most the arithmetic one. *)
Lemma log2_midpoint x y : 0 < x -> 0 < y -> log2 x + log2 y + 2 <= 2 * log2 (x + y).
Proof.
  intros Hx Hy.
  assert (log2 ((2 * x) * (2 * y)) <= log2 ((x + y) * (x + y))) as H.
  { pose proof (Rle_0_sqr (x - y)). unfold Rsqr in *. apply log2_le; nra. }
  rewrite (log2_mult (2 * x)), !log2_mult, log2_2 in H; lra.
Qed.

(** How little [log2] grows from [x] to [x + 1]. There is equality at 1. *)
Lemma log2_succ_le x : 1 <= x -> (x + 1) * (log2 (x + 1) - log2 x) <= 2.
Proof.
  intros Hx.
  (* Compare ln at 1 and at 1/2 with its tangent at x / (x + 1). *)
  assert (x * (ln (x + 1) - ln x) <= 1) as At1.
  { rewrite <-ln_div by lra. replace 1 with (x * ((x + 1) / x - 1)) at 2 by (field; lra).
    apply Rmult_le_compat_l, ln_le_pred, Rdiv_lt_0_compat; lra. }
  assert (2 * x * (ln (x + 1) - (ln 2 + ln x)) <= 1 - x) as AtHalf.
  { rewrite <-ln_mult, <-ln_div by lra.
    replace (1 - x) with (2 * x * ((x + 1) / (2 * x) - 1)) by (field; lra).
    apply Rmult_le_compat_l, ln_le_pred, Rdiv_lt_0_compat; lra. }
  assert ((x + 1) * (ln (x + 1) - ln x) <= 2 * ln 2) as H.
  { apply (Rmult_le_reg_l x); nra. }
  pose proof ln2_pos. apply (Rmult_le_reg_r (ln 2)); [assumption|].
  eapply Rle_trans; [right | exact H]. unfold log2. field. lra.
Qed.
