(** * Termination by a ranking supermartingale

    After Chakarov and Sankaranarayanan, _Probabilistic Program Analysis with Martingales_
    (CAV 2013). It takes a [rank] that is never negative, and falls by 1 in each round on
    average. Where the expected cost is known to be finite, what a round costs may stand in for
    that fall, at some [rate]: a loop that always ticks needs no rank at all. *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section ranking.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  Context (I : A → Prop) (rank : A → R) (rate : R).
  Local Notation round := (round cm opponent place I).
  Local Notation yields := (yields cm opponent).

  Hypothesis Hrate : 0 <= rate.
  Hypothesis Hrank : ∀ s, I s → 0 <= rank s ∧
    (over place s ∨ round (place s) (λ μ, 1 + mean μ rank <= rank s + rate * expect μ paid)).
  Local Set Default Proof Using "All".

  (** A run that has not ended after [k] rounds has used up [k] of its rank and its cost. *)
  Local Lemma rounds_bounded k s : I s → yields rate (INR k) (place s) (INR k + -1 * rank s).
  Proof.
    revert s. induction k as [|k IH]=> s /Hrank [Hsign Hround].
    { apply yields_nothing; simpl; lra. }
    rewrite S_INR. destruct Hround as [Hover|(μ & Hμ & HI & Hfalls)].
    { apply yields_returned; [done..|lra]. }
    eapply yields_le; first apply (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, IH _ (HI o Ho))); try lra.
    linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ). unfold mean in Hfalls. lra.
  Qed.

  Theorem ranking_supermartingale x :
    round x (λ _, True) → (∃ most, ∀ n, rate * spent cm opponent n x <= most) →
    ereal_le (Finite 1) (sup (λ n, ended opponent n x)).
  Proof.
    intros (μ & Hμ & HI & _) [most Hmost]. apply le_sup=> y Hy. suff : 1 - y <= 0 by lra.
    apply (multiples_bounded _ (most + mean μ rank - rate * expect μ paid))=> k.
    destruct (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, rounds_bounded k _ (HI o Ho))) as [n Hn].
    move: (Hn n (le_n n)) (Hy n) (Hmost n) (pos_INR k). rewrite /gain /mean. linearity.
    rewrite (leads_mass _ _ _ _ _ _ _ Hμ). nra.
  Qed.
End ranking.
