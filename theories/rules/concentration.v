(** * Exponential tails, and runs that may never end

    Chernoff's method for programs, as in Wang, Sun, Fu, Chatterjee and Goharshady, _Quantitative
    Analysis of Assertion Violations in Probabilistic Programs_ (PLDI 2021). It takes a [height]
    such that [exp (rate * cost so far + height)] does not rise on average. There is one where a
    potential has bounded steps and more than pays for each round. *)
From Coq Require Import Exp_prop.
From Tachis.rules Require Export maximal.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Lemma exp_le_exp x y : x <= y → exp x <= exp y.
Proof. intros [?%exp_increasing| ->]; lra. Qed.

Section concentration.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  Context (I : A → Prop) (depth : A → nat) (height : A → R).
  Local Notation round := (round cm opponent place I).

  (** The factor by which a round multiplies the supermartingale, on average. *)
  Definition growth (rate before : R) (μ : distr (arrival A)) : R :=
    expect μ (λ o, exp (rate * paid o + height (reached o) - before)).

  Local Lemma growth_scaled rate before c μ (f : arrival A → R) :
    (∀ o, f o = c + (rate * paid o + height (reached o) - before)) → growth rate before μ <= 1 →
    expect μ (λ o, exp (f o)) <= exp c.
  Proof.
    intros Hf Hgrowth. erewrite expect_ext; last by intros o _; rewrite Hf exp_plus.
    rewrite expect_scale -/(growth rate before μ). have := exp_pos c. nra.
  Qed.

  Local Lemma exceeded_at_most b n c x :
    returned x = None → mass (next opponent x) = 1 →
    exceeded cm opponent n (b - c) x <=
    expect (next opponent x) (exceeded cm opponent (pred n) (b - (c + price cm x))).
  Proof.
    intros Hx Hmass. replace (b - (c + _)) with (b - c - price cm x) by lra.
    destruct n as [|n]; last by rewrite exceeded_step //; right.
    rewrite -exceeded_step //. have := exceeded_range cm opponent 1 (b - c) x.
    simpl. destruct (Rlt_dec _ _); lra.
  Qed.

  Local Lemma exceeded_at_once n b x v :
    n = O ∨ is_Some (returned x) → 0 <= v → (b < 0 → 1 <= v) → exceeded cm opponent n b x <= v.
  Proof. intros [->|[w Hw]]; [|destruct n]; rewrite /= ?Hw; destruct (Rlt_dec _ _); auto. Qed.

  Theorem exponential_tail rate b margin x n :
    0 <= rate →
    (∀ s, I s → 0 <= height s ∧ (over place s ∨
       round (place s) (λ μ, progresses depth s μ ∧ growth rate (height s) μ <= 1))) →
    round x (λ μ, growth rate (rate * b - margin) μ <= 1) →
    exceeded cm opponent n b x <= exp (- margin).
  Proof.
    intros Hrate Hheight (μ0 & ? & ? & Hstart). rewrite -{1}(Rminus_0_r b).
    apply (maximal_inequality cm opponent place I depth (λ n c, exceeded cm opponent n (b - c))
             (λ c s, exp (rate * (c - b) + height s)) (exceeded_at_most b)); last first.
    { exists μ0. split_and!; [done..|]. eapply growth_scaled, Hstart=> o. lra. }
    move=> s c /Hheight [Hsign Hround].
    have Hnow : ∀ k, k = O ∨ over place s →
      exceeded cm opponent k (b - c) (place s) <= exp (rate * (c - b) + height s).
    { intros k Hk. apply exceeded_at_once; [done|left; apply exp_pos|].
      intros. rewrite -exp_0. apply exp_le_exp. nra. }
    destruct Hround as [?|(μ & ? & ? & ? & Hgrowth)]; [by left; auto|right; split; first by auto].
    exists μ. split_and!; [done..|]. eapply growth_scaled, Hgrowth=> o. lra.
  Qed.

  (** The limit of a large rate: a height that pays for every round, however it goes. *)
  Theorem worst_case b x n :
    let pays before (μ : distr (arrival A)) :=
      ∀ o, o ∈ support μ → paid o + height (reached o) <= before in
    (∀ s, I s → 0 <= height s ∧ (over place s ∨
       round (place s) (λ μ, progresses depth s μ ∧ pays (height s) μ))) →
    round x (pays b) → exceeded cm opponent n b x <= 0.
  Proof.
    intros pays Hheight (μ0 & ? & ? & Hstart). rewrite -{1}(Rminus_0_r b).
    pose (above v := if Rle_dec v b then 0 else 1).
    have Habove : ∀ c before μ, mass μ = 1 → pays before μ →
      expect μ (λ o, above (c + paid o + height (reached o))) <= above (c + before).
    { intros c before μ Hmass Hpays. rewrite -(Rmult_1_r (above (c + before))) -Hmass -expect_const.
      apply expect_le=> o /Hpays. rewrite /above. do 2 destruct (Rle_dec _ _); lra. }
    apply (maximal_inequality cm opponent place I depth (λ n c, exceeded cm opponent n (b - c))
             (λ c s, above (c + height s)) (exceeded_at_most b)); last first.
    { exists μ0. split_and!; [done..|]. eapply Rle_trans; first by eauto using leads_mass.
      rewrite /above. destruct (Rle_dec _ _); lra. }
    move=> s c /Hheight [Hsign Hround].
    have Hnow : ∀ k, k = O ∨ over place s →
      exceeded cm opponent k (b - c) (place s) <= above (c + height s).
    { intros k Hk. apply exceeded_at_once; [done|rewrite /above; destruct (Rle_dec _ _); lra..]. }
    destruct Hround as [?|(μ & ? & ? & ? & ?)]; [by left; auto|right; split; first by auto].
    exists μ. eauto 6 using leads_mass.
  Qed.

  (** A height that is negative at the start, and not at the end, is seldom climbed. *)
  Theorem repulsion margin x n :
    (∀ s, I s → (over place s ∧ 0 <= height s) ∨
       round (place s) (λ μ, progresses depth s μ ∧ growth 0 (height s) μ <= 1)) →
    round x (λ μ, growth 0 (- margin) μ <= 1) → ended opponent n x <= exp (- margin).
  Proof.
    intros Hheight (μ0 & ? & ? & Hstart).
    apply (maximal_inequality cm opponent place I depth (λ n _, ended opponent n)
             (λ _ s, exp (height s))).
    - intros [|k] c y Hy _; rewrite {1}/ended Hy; last by right.
      apply expect_nonneg=> ??. apply ended_nonneg.
    - intros s c [[Hover Hsign]|(μ & ? & ? & ? & Hgrowth)]%Hheight; [left|right; split].
      + intros k. rewrite ended_returned // -exp_0. by apply exp_le_exp.
      + rewrite /= => ->. left. apply exp_pos.
      + exists μ. split_and!; [done..|]. eapply growth_scaled, Hgrowth=> o. lra.
    - exists μ0. split_and!; [done..|]. eapply growth_scaled, Hstart=> o. lra.
  Qed.
End concentration.
