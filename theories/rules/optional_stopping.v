(** * Lower bounds by optional stopping

    After Hark, Kaminski, Giesl and Katoen, _Aiming Low Is Harder_ (POPL 2020). It takes a
    sub-invariant [low]: at most the cost of a round and its own mean after it. That alone proves
    nothing, since a stake that is doubled or lost keeps its mean. So it also takes a [rank] that
    pays for each round and for all that [low] rises by in it. Steps that are bounded, with a
    finite expected number of rounds, are the case in which that is a multiple of a ranking
    supermartingale. What a round costs may pay as well, at some [rate], since an infinite
    expected cost is above every bound.

    If [low] needs no cost to be a sub-invariant, all its multiples are, and the cost is infinite. *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section optional_stopping.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  (** [weight] is 1 for a lower bound, and 0 for an infinite cost. *)
  Context (I : A → Prop) (low rank : A → R) (weight rate : R).
  Local Notation round := (round cm opponent place I).
  Local Notation yields := (yields cm opponent).

  Hypothesis Hweight : 0 <= weight.
  Hypothesis Hrate : 0 <= rate.
  Hypothesis Hlow : ∀ s, I s → 0 <= rank s ∧
    (low s <= 0 ∨ round (place s) (λ μ,
       low s <= weight * expect μ paid + mean μ low ∧
       1 + mean μ (λ t, Rmax (low t - low s) 0) + mean μ rank <= rank s + rate * expect μ paid)).
  Local Set Default Proof Using "All".

  (** [k] times the sub-invariant is a lower bound on [k] times the cost, but for an error that
      does not grow with [k]. *)
  Let nearly (k : R) : Prop :=
    ∀ s, I s → yields (k * weight + rate) 0 (place s) (k * low s + -1 * rank s).

  (** Each round takes 1 off what the next multiple lacks, where that is at most [most]. *)
  Local Lemma drain k most j s :
    0 <= k → nearly k → INR j <= most → I s →
    yields ((k + 1) * weight + rate) 0 (place s)
      ((k + 1) * low s + -1 * rank s + -1 * Rmax (low s - most) 0 + (INR j - most)).
  Proof.
    intros Hk Hnearly. revert s. induction j as [|j IH]=> s.
    { intros _ Hs. eapply yields_le; [by apply Hnearly|lra..|].
      have := Rmax_l (low s - most) 0. simpl. lra. }
    rewrite S_INR. intros Hj [Hsign [Hnothing|(μ & Hμ & HI & Hsub & Hpays)]]%Hlow.
    { have := Rmax_r (low s - most) 0. intros. apply yields_nothing; nra. }
    have Hmass := leads_mass _ _ _ _ _ _ _ Hμ. have Hj' : INR j <= most by lra.
    eapply yields_le;
      first apply (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, IH _ Hj' (HI o Ho))); try lra.
    have : mean μ (λ t, Rmax (low t - most) 0) <=
           mean μ (λ t, Rmax (low t - low s) 0 + Rmax (low s - most) 0).
    { apply expect_le=> o _. rewrite /Rmax. repeat destruct (Rle_dec _ _); lra. }
    apply (Rmult_le_compat_l (k + 1)) in Hsub; last lra. move: Hsub Hpays.
    rewrite /mean. linearity. rewrite Hmass. lra.
  Qed.

  Local Lemma all_multiples k : nearly (INR k).
  Proof.
    induction k as [|k IH]=> s Hs.
    { destruct (Hlow s Hs). apply yields_nothing; simpl; lra. }
    destruct (multiple_above 1 (low s)) as [j Hj]; first lra. rewrite S_INR.
    eapply yields_le; first apply (drain _ _ j s (pos_INR k) IH (Rle_refl _) Hs); try lra.
    rewrite Rmax_right; lra.
  Qed.

  Theorem optional_stopping x v most :
    round x (λ μ, v <= weight * expect μ paid + mean μ low) →
    (∀ n, spent cm opponent n x <= most) → v <= weight * most.
  Proof.
    intros (μ & Hμ & HI & Hv) Hmost. suff : v - weight * most <= 0 by lra.
    apply (multiples_bounded _ (rate * most + mean μ rank - rate * expect μ paid))=> k.
    destruct (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, all_multiples k _ (HI o Ho))) as [n Hn].
    have Hk := pos_INR k. apply (Rmult_le_compat_l _ _ _ Hk) in Hv.
    have Hscale : 0 <= INR k * weight + rate by nra.
    move: Hv (Hn n (le_n n)) (Rmult_le_compat_l _ _ _ Hscale (Hmost n)).
    rewrite /gain /mean. linearity. lra.
  Qed.
End optional_stopping.
