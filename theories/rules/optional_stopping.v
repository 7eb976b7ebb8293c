(** * Lower bounds by optional stopping

    After Hark, Kaminski, Giesl and Katoen, _Aiming Low Is Harder_ (POPL 2020). It takes a
    sub-invariant [low]: at most the cost of a round and its own mean after it. That alone proves
    nothing, since a stake that is doubled or lost keeps its mean, and a loop that never ends keeps
    anything. So it also takes [ranks] as in [ranking.v], and a [payer] for all that [low] rises by.
    The paper's bounded steps, with a finite expected number of rounds, are the case in which that
    is a multiple of a ranking supermartingale. What a round costs may pay for both, since an
    infinite expected cost is above every bound.

    If [low] needs no cost to be a sub-invariant, all its multiples are, and the cost is
    infinite. *)
From Tachis.rules Require Export ranking.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section optional_stopping.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  (** [weight] is 1 for a lower bound, and 0 for an infinite cost. *)
  Context (I : A → Prop) (low payer : A → R) (ranks : list (A → R)) (weight pay_rate rate : R).
  Local Notation round := (round cm opponent place I).
  Local Notation nears := (nears cm opponent rate).

  Hypothesis Hweight : 0 <= weight.
  Hypothesis Hpay_rate : 0 <= pay_rate.
  Hypothesis Hrate : 0 <= rate.
  Hypothesis Hlow : ∀ s, I s → 0 <= payer s ∧ Forall (λ rank, 0 <= rank s) ranks ∧
    (low s <= 0 ∨ round (place s) (λ μ,
       low s <= weight * expect μ paid + mean μ low ∧
       mean μ (λ t, Rmax (low t - low s) 0) + mean μ payer <= payer s + pay_rate * expect μ paid ∧
       descends rate ranks s μ)).
  Local Set Default Proof Using "All".

  (** [k] times the sub-invariant is a lower bound on [k] times the cost, but for an error that
      does not grow with [k]. Cut off at any height, the next multiple is overstated by no more
      than that height, and so not at all. *)
  Local Lemma all_multiples k s :
    I s → nears (INR k * weight + pay_rate) 0 (place s) (INR k * low s + -1 * payer s).
  Proof.
    revert s. induction k as [|k IH]=> s0 Hs0.
    { destruct (Hlow s0 Hs0). apply yields_nears, yields_nothing; simpl; lra. }
    rewrite S_INR. have Hk := pos_INR k. pose (height := low s0).
    eapply nears_le; [done|
      apply (descent _ _ place I _ Hrate ranks ((INR k + 1) * weight + pay_rate) 0
      (λ s, (INR k + 1) * low s + -1 * payer s + -1 * Rmax (low s - height) 0) height), Hs0|lra|].
    - apply Hlow.
    - intros s Hs. eapply nears_le; [done|by apply IH|lra|]. have := Rmax_l (low s - height) 0. lra.
    - intros s (? & _ & [?|(μ & Hμ & ? & Hsub & Hpays & ?)])%Hlow; [left|right].
      { have ? := Rmax_r (low s - height) 0. apply yields_nears, yields_nothing; nra. }
      exists μ. split_and!; try done.
      have : mean μ (λ t, Rmax (low t - height) 0) <=
             mean μ (λ t, Rmax (low t - low s) 0 + Rmax (low s - height) 0).
      { apply expect_le=> o _. rewrite /Rmax. repeat destruct (Rle_dec _ _); lra. }
      apply (Rmult_le_compat_l (INR k + 1)) in Hsub; last lra. move: Hsub Hpays.
      rewrite /mean. linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ). lra.
    - rewrite /height Rmax_right; lra.
  Qed.

  Theorem optional_stopping x v most :
    round x (λ μ, v <= weight * expect μ paid + mean μ low) →
    (∀ n, spent cm opponent n x <= most) → v <= weight * most.
  Proof.
    intros (μ & Hμ & HI & Hv) Hmost. suff : v - weight * most <= 0 by lra.
    apply (multiples_bounded _ (pay_rate * most + mean μ payer - pay_rate * expect μ paid))=> k.
    have Hk := pos_INR k. apply (Rmult_le_compat_l _ _ _ Hk) in Hv.
    have Hscale : 0 <= INR k * weight + pay_rate by nra.
    have := round_nears _ _ _ _ _ Hrate _ _ _ _ _ Hμ HI (all_multiples k).
    move=> /(nears_limit _ _ _ Hrate _ _ _ (rate * most) ((INR k * weight + pay_rate) * most)).
    move=> /(_ (Rle_refl 0) (λ n, Rmult_le_compat_l _ _ _ Hrate (Hmost n))) H.
    move: Hv (H ltac:(intros n; have := Rmult_le_compat_l _ _ _ Hscale (Hmost n); lra)).
    rewrite /mean. linearity. lra.
  Qed.
End optional_stopping.
