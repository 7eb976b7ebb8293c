(** * Termination by ranking supermartingales

    After Chakarov and Sankaranarayanan, _Probabilistic Program Analysis with Martingales_
    (CAV 2013), in the form of Agrawal, Chatterjee and Novotný, _Lexicographic Ranking
    Supermartingales_ (POPL 2018). It takes [ranks] that are never negative. In each round one of
    them falls by 1 on average, and none before it rises. Where the expected cost is known to be
    finite, what a round costs may stand in for a fall, at some [rate]: a loop that always ticks
    can do with the rank 0. *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section ranking.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  Context (I : A → Prop) (rate : R).
  Local Notation round := (round cm opponent place I).

  Fixpoint descends (ranks : list (A → R)) (s : A) (μ : distr (arrival A)) : Prop :=
    if ranks is rank :: later then
      1 + mean μ rank <= rank s + rate * expect μ paid ∨
      mean μ rank <= rank s + rate * expect μ paid ∧ descends later s μ
    else False.

  (** [yields], but for as small a part of the cost as one likes. *)
  Definition nears (α β : R) (x : position) (v : R) : Prop :=
    ∀ ε, 0 < ε → yields cm opponent (α + ε * rate) β x (v + - ε).

  Hypothesis Hrate : 0 <= rate.
  Local Set Default Proof Using "Hrate".

  Lemma nears_le α α' β x v w : nears α β x v → α <= α' → w <= v → nears α' β x w.
  Proof. intros H ?? ε Hε. eapply yields_le; first (by apply (H ε)); lra. Qed.

  Lemma yields_nears α β x v : yields cm opponent α β x v → nears α β x v.
  Proof. intros H ε Hε. eapply yields_le; first apply H; nra. Qed.

  Lemma round_nears α β x μ f :
    leads cm opponent place false 0 x μ → (∀ o, o ∈ support μ → I (reached o)) →
    (∀ s, I s → nears α β (place s) (f s)) → nears α β x (α * expect μ paid + mean μ f).
  Proof.
    intros Hμ HI Hf ε Hε.
    eapply yields_le; first apply (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, Hf _ (HI o Ho) ε Hε));
      try lra.
    rewrite /mean. linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ).
    have := Rmult_le_pos _ _ (Rmult_le_pos ε _ ltac:(lra) Hrate) (leads_paid _ _ _ _ _ _ _ Hμ). lra.
  Qed.

  Lemma nears_limit α x v most y β :
    nears α β x v → 0 <= β → (∀ n, rate * spent cm opponent n x <= most) →
    (∀ n, α * spent cm opponent n x + β * ended opponent n x <= y) → v <= y.
  Proof.
    intros Hnears ? Hmost Hy. have /= Hsign := Hmost O. apply Rnot_lt_le=> Hgap.
    have Hε : 0 < (v - y) / (most + 2) by apply Rdiv_lt_0_compat; lra.
    have : (v - y) / (most + 2) * (most + 2) = v - y by field; lra.
    move: (_ / _) Hε=> ε Hε. destruct (Hnears ε Hε) as [n Hn].
    move: (Hn n (le_n n)) (Hy n) (Hmost n). rewrite /gain. nra.
  Qed.

  (** What the ranks are good for: a value that no round lowers on average, and that is overstated
      by at most [excess], is not overstated at all. *)
  Lemma descent ranks α β (v : A → R) excess :
    (∀ s, I s → Forall (λ rank, 0 <= rank s) ranks) →
    (∀ s, I s → nears α β (place s) (v s - excess)) →
    (∀ s, I s → nears α β (place s) (v s) ∨
       round (place s) (λ μ, v s <= α * expect μ paid + mean μ v ∧ descends ranks s μ)) →
    ∀ s, I s → nears α β (place s) (v s).
  Proof.
    revert α v excess. induction ranks as [|rank later IH]=> α v excess Hsigns Hexcess Hrounds.
    { by intros s [?|(? & _ & _ & _ & [])]%Hrounds. }
    have Hsign : ∀ s, I s → 0 <= rank s by intros s ?%Hsigns%Forall_inv.
    suff Hsmall : ∀ δ, 0 < δ → ∀ s, I s → nears (α + δ * rate) β (place s) (v s + - δ * rank s).
    { intros s Hs ε Hε. specialize (Hsign s Hs).
      have Hδ : 0 < ε / (rank s + 2) by apply Rdiv_lt_0_compat; lra.
      have : ε / (rank s + 2) * (rank s + 2) = ε by field; lra. move: (_ / _) Hδ=> δ Hδ <-.
      have ? := Rmult_le_pos _ _ (Rmult_le_pos δ _ ltac:(lra) Hrate) Hsign.
      eapply yields_le; first apply (Hsmall δ Hδ s Hs δ Hδ); lra. }
    intros δ Hδ. have ? : 0 <= δ * rate by nra. destruct (multiple_above δ excess Hδ) as [k Hk].
    have : ∀ s, I s → nears (α + δ * rate) β (place s) (v s + - δ * rank s + - (INR k * δ)).
    { intros s Hs. eapply nears_le; first (by apply Hexcess); have := Hsign s Hs; nra. }
    clear Hk. induction k as [|k IHk]=> Hk.
    { intros s Hs. eapply nears_le; first (by apply Hk); simpl; lra. }
    apply IHk. rewrite S_INR in Hk. apply (IH _ _ δ).
    { by intros s ?%Hsigns%Forall_inv_tail. }
    { intros s Hs. eapply nears_le; first (by apply Hk); lra. }
    intros s Hs. destruct (Hrounds s Hs) as [?|(μ & Hμ & HI & Hv & [Hfalls|[Hstays ?]])].
    - left. eapply nears_le; first done; have := Hsign s Hs; have := pos_INR k; nra.
    - left. eapply nears_le; first apply (round_nears _ _ _ _ _ Hμ HI Hk); first lra.
      move: Hv Hfalls. rewrite /mean. linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ). nra.
    - right. exists μ. split_and!; try done.
      move: Hv Hstays. rewrite /mean. linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ). nra.
  Qed.

  Theorem ranking_supermartingales ranks x :
    (∀ s, I s → Forall (λ rank, 0 <= rank s) ranks ∧
       (over place s ∨ round (place s) (descends ranks s))) →
    round x (λ _, True) → (∃ most, ∀ n, rate * spent cm opponent n x <= most) →
    ereal_le (Finite 1) (sup (λ n, ended opponent n x)).
  Proof.
    intros Hranks (μ0 & Hμ0 & HI & _) [most Hmost]. apply le_sup=> y Hy.
    have Hone : ∀ x μ, leads cm opponent place false 0 x μ →
      1 <= 0 * expect μ paid + mean μ (λ _, 1).
    { move=> ?? /leads_mass. rewrite /mean /mass. lra. }
    apply: Rle_trans (Hone _ _ Hμ0) _.
    apply (nears_limit 0 x _ most _ 1); [|lra|done|intros n; move: (Hy n); lra].
    apply (round_nears _ _ _ _ _ Hμ0 HI), (descent ranks _ _ _ 1); first apply Hranks.
    - intros s _. apply yields_nears, yields_nothing; lra.
    - intros s [_ [?|(μ & ? & ? & ?)]]%Hranks; [left|right; exists μ; by eauto].
      apply yields_nears, yields_returned; [done|lra..].
  Qed.
End ranking.
