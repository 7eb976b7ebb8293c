(** * Termination by a variant that need not fall on average

    After McIver, Morgan, Kaminski and Katoen, _A New Proof Rule for Almost-Sure Termination_
    (POPL 2018). It takes a [variant] that is never negative and does not rise on average. At the
    height [h], a round lowers it by [fall h] with a chance of at least [chance h], and both of
    those are antitone. This covers fair walks, whose expected number of rounds is infinite.

    Here a round may lower a [rank] instead. With the rank 0, this is the paper's rule. *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition at_least_by (fall before after : R) : R :=
  if Rle_dec after (before - fall) then 1 else 0.

(** It rises up to the height [h], and is so concave that a fall there lowers its mean. *)
Local Definition dome (h v : R) : R := h * h - Rmax (h - v) 0 * Rmax (h - v) 0.

Local Lemma dome_nonneg h v : 0 <= h → 0 <= v → 0 <= dome h v.
Proof. rewrite /dome /Rmax. destruct (Rle_dec _ _); nra. Qed.

Local Lemma dome_concave h v w d d' :
  v <= h → 0 <= d <= d' →
  dome h w + d * d * at_least_by d' v w <= dome h v + 2 * (h - v) * (w + -1 * v).
Proof.
  intros Hv Hd. rewrite /dome /at_least_by (Rmax_left (h - v)); last lra.
  have := Rle_0_sqr (w - v). rewrite /Rsqr /Rmax. do 2 destruct (Rle_dec _ _); nra.
Qed.

Section variant.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  Context (I : A → Prop) (variant rank : A → R) (chance fall : R → R).
  Local Notation round := (round cm opponent place I).
  Local Notation yields := (yields cm opponent).

  Hypothesis Hchance : ∀ v h, 0 <= v <= h → 0 < chance h <= chance v.
  Hypothesis Hfall : ∀ v h, 0 <= v <= h → 0 < fall h <= fall v.
  Hypothesis Hvariant : ∀ s, I s → 0 <= variant s ∧ 0 <= rank s ∧
    (over place s ∨ round (place s) (λ μ,
       mean μ variant <= variant s ∧
       chance (variant s) * (1 + mean μ rank - rank s) <=
         mean μ (λ t, at_least_by (fall (variant s)) (variant s) (variant t)))).
  Local Set Default Proof Using "All".

  (** A ranking supermartingale, for as long as the variant stays below [h]. *)
  Let rank_below h s := rank s + / (chance h * (fall h * fall h)) * dome h (variant s).

  Local Lemma weight_pos h : 0 <= h → 0 < / (chance h * (fall h * fall h)).
  Proof.
    intros. destruct (Hchance h h), (Hfall h h); [lra..|].
    apply Rinv_0_lt_compat. by repeat apply Rmult_lt_0_compat.
  Qed.

  Local Lemma rank_below_falls h s μ :
    0 <= variant s <= h → mass μ = 1 → mean μ variant <= variant s →
    chance (variant s) * (1 + mean μ rank - rank s) <=
      mean μ (λ t, at_least_by (fall (variant s)) (variant s) (variant t)) →
    1 + mean μ (rank_below h) <= rank_below h s.
  Proof.
    intros Hh Hmass Hsuper. destruct (Hchance _ _ Hh), (Hfall _ _ Hh).
    set falls := mean μ (λ t, at_least_by _ _ _). intros Hfalls.
    have ? : 0 <= falls by apply expect_nonneg=> ??; rewrite /at_least_by; case_match; lra.
    have Hgap : chance h * (1 + mean μ rank - rank s) <= falls.
    { destruct (Rle_dec 0 (1 + mean μ rank - rank s)); nra. }
    have Hdome : mean μ (λ t, dome h (variant t)) + fall h * fall h * falls <= dome h (variant s).
    { rewrite /falls /mean -expect_scale -expect_plus. eapply Rle_trans.
      { apply expect_le=> o _. apply dome_concave; lra. }
      linearity. rewrite Hmass. unfold mean in Hsuper. nra. }
    move: Hgap Hdome (weight_pos h ltac:(lra)). rewrite /rank_below /mean expect_plus expect_scale.
    have : / (chance h * (fall h * fall h)) * (chance h * (fall h * fall h)) = 1 by field; lra.
    generalize (/ (chance h * (fall h * fall h)))=> w Hw Hgap Hdome Hpos.
    apply (Rmult_le_compat_l (w * (fall h * fall h))) in Hgap; last nra.
    apply (Rmult_le_compat_l w) in Hdome; last lra.
    rewrite -Rmult_assoc (_ : w * _ * chance h = 1) in Hgap; lra.
  Qed.

  (** A run has ended after [k] rounds, unless it used up its rank or rose to [h]. *)
  Local Lemma rounds_bounded h k s :
    0 < h → I s →
    yields 0 (INR k) (place s) (INR k + -1 * rank_below h s + - (INR k * / h) * variant s).
  Proof.
    intros Hh. have Hinverse := Rinv_0_lt_compat _ Hh.
    have Hsign : ∀ s, I s → 0 <= rank_below h s ∧ 0 <= / h * variant s.
    { move=> t /Hvariant [? [? _]]. have := weight_pos h. have := dome_nonneg h (variant t).
      rewrite /rank_below. nra. }
    revert s. induction k as [|k IH]=> s Hs; destruct (Hsign s Hs).
    { apply yields_nothing; simpl; lra. }
    rewrite S_INR. have Hk := pos_INR k.
    destruct (Hvariant s Hs) as (? & _ & [Hover|(μ & Hμ & HI & Hsuper & Hfalls)]).
    { apply yields_returned; [done|lra|nra]. }
    destruct (Rle_dec (variant s) h) as [Hlow|Hhigh]; last first.
    { have ? : 1 <= / h * variant s by rewrite -(Rinv_l h); nra. apply yields_nothing; nra. }
    have Hmass := leads_mass _ _ _ _ _ _ _ Hμ. apply (rank_below_falls h) in Hfalls; [|done..].
    eapply yields_le; first apply (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, IH _ (HI o Ho)));
      try lra.
    apply (Rmult_le_compat_l (INR k * / h)) in Hsuper; last nra. move: Hsuper Hfalls.
    generalize (rank_below h)=> f. rewrite /mean. linearity. rewrite Hmass. lra.
  Qed.

  Theorem variant_rule x :
    round x (λ _, True) → ereal_le (Finite 1) (sup (λ n, ended opponent n x)).
  Proof.
    intros (μ & Hμ & HI & _). apply le_sup=> y Hy. suff : 1 - y <= 0 by lra.
    have Hstart : 0 <= mean μ variant by apply expect_nonneg=> o /HI /Hvariant [].
    suff Hheights : ∀ h, 0 < h → 1 - y - / h * mean μ variant <= 0.
    { apply Rnot_lt_le=> /(multiple_above _ (mean μ variant)) [n Hn].
      have Hpos : 0 < INR n by destruct (pos_INR n) as [|Hzero]; [|rewrite -Hzero in Hn; lra].
      move: (Hheights _ Hpos)=> /(Rmult_le_compat_l _ _ _ (pos_INR n)).
      rewrite Rmult_minus_distr_l -Rmult_assoc Rinv_r; lra. }
    intros h Hh. apply (multiples_bounded _ (mean μ (rank_below h)))=> k.
    destruct (leads_yields _ _ _ _ _ _ _ _ Hμ (λ o Ho, rounds_bounded h k _ Hh (HI o Ho)))
      as [n Hn].
    move: (Hn n (le_n n)) (Hy n) (pos_INR k). generalize (rank_below h)=> f.
    rewrite /gain /mean. linearity. rewrite (leads_mass _ _ _ _ _ _ _ Hμ). nra.
  Qed.
End variant.
