(** * Markov's inequality: the tail that any bound on the mean gives *)
From Tachis.rules Require Export agreement.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Local Lemma exceeded_times cm opponent n b x :
  b * exceeded cm opponent n b x <= spent cm opponent n x.
Proof.
  revert b x. induction n as [|n IH]=> b x; first (simpl; destruct (Rlt_dec _ _); lra).
  have := spent_nonneg cm opponent (S n) x. simpl. destruct (Rlt_dec _ _); first lra.
  destruct (returned x); first lra. intros _. have Hprice := price_nonneg cm x.
  rewrite -expect_scale. apply (Rle_trans _ (expect (next opponent x)
    (λ y, price cm x + spent cm opponent n y))).
  - apply expect_le=> y _. move: (IH (b - price cm x) y).
    have := exceeded_range cm opponent n (b - price cm x) y. nra.
  - linearity. have := next_mass_le opponent x. change (λ y, spent cm opponent n y) with
      (spent cm opponent n). nra.
Qed.

(** Within [n] steps, a cost that is not 0 is at least some positive amount. *)
Local Lemma exceeded_zero cm opponent n x :
  eventually (λ k, exceeded cm opponent n 0 x <= INR k * spent cm opponent n x).
Proof.
  revert x. induction n as [|n IH]=> x.
  { exists O=> k _ /=. destruct (Rlt_dec _ _); lra. }
  have Hrange := exceeded_range cm opponent (S n) 0 x. simpl in *.
  destruct (Rlt_dec _ _); first lra. destruct (returned x); first by exists O=> k _; lra.
  destruct (price_nonneg cm x) as [Hprice|<-].
  - destruct (multiple_above _ 1 Hprice) as [m Hm]. exists m=> k /le_INR Hk.
    have : 0 <= expect (next opponent x) (spent cm opponent n).
    { apply expect_nonneg=> ??. apply spent_nonneg. }
    have := pos_INR k. nra.
  - destruct (eventually_all (support (next opponent x)) _ (λ y _, IH y)) as [m Hm].
    exists m=> k Hk. rewrite Rminus_0_r Rplus_0_l -expect_scale. by apply expect_le, Hm.
Qed.

Theorem markov_inequality how cm e mean_cost x chance :
  costs_at_most how cm e mean_cost → 0 < chance → mean_cost <= chance * x →
  rarely_exceeds how cm e x chance.
Proof.
  intros Hmean Hchance Hx opponent σ Hfaces n. specialize (Hmean _ σ Hfaces n).
  move: (Position _ _) Hmean=> start Hmean. have Hspent := spent_nonneg cm opponent n start.
  have [Hpos|Hzero] : 0 <= x by nra.
  - have := exceeded_times cm opponent n x start. nra.
  - subst x. destruct (exceeded_zero cm opponent n start) as [k Hk].
    move: (Hk k (le_n k)) (pos_INR k). nra.
Qed.
