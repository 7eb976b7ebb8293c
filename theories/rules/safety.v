(** * Rounds that go on for ever, or to a good result, are all that a run can do *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.

Section safety.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  Context (I : A → Prop) (depth : A → nat) (φ : val → Prop).
  Local Notation round := (round cm opponent place I).

  Hypothesis Hrounds : ∀ s, I s →
    (∃ v, returned (place s) = Some v ∧ φ v) ∨ round (place s) (progresses depth s).
  Local Set Default Proof Using "All".

  Let midway (x : position) : Prop :=
    ∃ g c μ, leads cm opponent place g c x μ ∧ ∀ o, o ∈ support μ → I (reached o).

  Let fine (x : position) : Prop :=
    (∃ v, returned x = Some v ∧ φ v) ∨
    returned x = None ∧ mass (next opponent x) = 1%R ∧ ∀ y, may_follow opponent x y → midway y.

  Local Lemma leads_fine g c x μ :
    leads cm opponent place g c x μ → (∀ o, o ∈ support μ → I (reached o)) →
    (∀ s, Arrival g c s ∈ support μ → fine (place s)) → fine x.
  Proof.
    destruct 1 as [g c s|J g c x ν to rest Hstep Hrest]=> HI Hstays.
    { by apply Hstays, support_dret. }
    right. have Hmass := steps_by_mass _ _ _ _ Hstep. destruct Hstep as (Hx & Hnext & _).
    split_and!; [done..|]. rewrite /may_follow Hnext=> y /support_dmap [i [-> Hi]].
    do 3 eexists. split; first by apply Hrest. intros o Ho. apply HI, support_dbind. eauto.
  Qed.

  Local Lemma midway_fine x : midway x → fine x.
  Proof.
    intros (g & c & μ & Hμ & HI). apply (leads_fine _ _ _ _ Hμ HI)=> s /HI /=. clear dependent μ.
    induction s as [s IH] using (induction_ltof1 _ depth).
    move=> /Hrounds [?|[μ [Hμ [HI Hprogress]]]]; first by left.
    apply (leads_fine _ _ _ _ Hμ HI)=> t Ht. apply IH; [by apply (Hprogress _ Ht)|apply (HI _ Ht)].
  Qed.

  Theorem rounds_behave start x :
    round start (λ _, True) → rtc (may_follow opponent) start x →
    if returned x is Some v then φ v else ∃ y, may_follow opponent x y.
  Proof.
    intros (μ & Hμ & HI & _). have : midway start by exists false, 0%R, μ. clear dependent μ.
    move=> /midway_fine Hfine Hsteps. induction Hsteps as [x|x y z Hxy _ IH].
    - destruct Hfine as [(v & -> & ?)|(-> & Hmass & _)]; first done. rewrite /may_follow.
      destruct (next opponent x) as [|[d y] ?]; [move: Hmass; rewrite /mass /=; lra|].
      exists y. left.
    - apply IH, midway_fine. destruct Hfine as [(v & Hv & _)|(_ & _ & Hnext)]; last by auto.
      apply support_dmap in Hxy as (ρ & _ & Hρ%can_step_not_val).
      unfold returned in Hv. destruct opponent; simpl in Hρ; congruence.
  Qed.
End safety.
