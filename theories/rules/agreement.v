(** * The forms of [lang/runs.v] agree with [expected_cost], [termination_prob] and [meets] *)
From Tachis.lang Require Export meets.
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Lemma spent_alone cm n x : spent cm None n x = expected_cost_n cm n (now x).
Proof.
  revert x. induction n as [|n IH]=> x //=. rewrite /returned. destruct (to_val _); first done.
  rewrite expect_dmap. f_equal. apply expect_ext=> ρ _. apply IH.
Qed.

Lemma spent_against cm opponent n x :
  spent cm (Some opponent) n x = cost_against cm opponent n (past x) (now x).
Proof.
  revert x. induction n as [|n IH]=> x //=. rewrite /returned. destruct (to_val _); first done.
  rewrite expect_dmap. f_equal. apply expect_ext=> ρ _. apply IH.
Qed.

Lemma ended_alone n x : ended None n x = mass (exec_n n (now x)).
Proof.
  revert x. induction n as [|n IH]=> x; rewrite /= /returned /mass;
    destruct (to_val _); rewrite ?expect_dret //.
  rewrite expect_dmap expect_dbind. apply expect_ext=> ρ _. apply IH.
Qed.

Theorem costs_at_least_alone cm e x :
  costs_at_least Alone cm e x ↔ ∀ σ, ereal_le (Finite x) (expected_cost cm (e, σ)).
Proof.
  split; [intros H σ; specialize (H None σ eq_refl)|intros H ? σ ->; specialize (H σ)];
    apply le_sup=> y Hy; apply (proj1 (le_sup _ _) H)=> n; move: (Hy n); by rewrite spent_alone.
Qed.

Theorem ends_alone e : ends Alone e ↔ ∀ σ, termination_prob (e, σ) = 1.
Proof.
  split.
  - intros H σ. apply Rle_antisym; first (apply bounded_sup_le=> n; apply exec_n_mass_le).
    apply (proj1 (le_sup _ _) (H None σ eq_refl))=> n. rewrite ended_alone.
    apply (le_bounded_sup (λ n, mass (exec_n n (e, σ)))).
  - intros H ? σ ->. apply le_sup=> y Hy. rewrite -(H σ). apply bounded_sup_le=> n.
    move: (Hy n). by rewrite ended_alone.
Qed.

(** What [meets] and [withstands] both say of the cost. *)
Definition costs_at_most how cm e (x : R) : Prop :=
  from_every_state how e (λ opponent start, ∀ n, spent cm opponent n start <= x).

Lemma meets_at_most cm e x φ : meets cm e x φ → costs_at_most Alone cm e x.
Proof. intros H ? σ -> n. rewrite spent_alone. by eapply meets_cost_n. Qed.

Lemma withstands_at_most cm e x φ : withstands cm e x φ → costs_at_most Against cm e x.
Proof. intros H ? σ [opponent ->] n. rewrite spent_against. apply H. Qed.

Lemma meets_behaves cm e x φ : meets cm e x φ → behaves Alone e φ.
Proof.
  intros H ? σ -> y Hy. have Hsteps : rtc can_step (e, σ) (now y).
  { change (e, σ) with (now (Position [] (e, σ))).
    induction Hy as [|??? (? & -> & ?)%support_dmap _ IH]; [done|by eapply rtc_l]. }
  rewrite /returned. destruct (to_val _) as [v|] eqn:Hv.
  - apply (meets_post _ _ _ _ H σ), exec_pos. clear Hy. revert Hv.
    induction Hsteps as [ρ|ρ1 ρ2 ρ3 Hstep _ IH]=> Hv.
    + exists O. rewrite /= Hv. by apply support_dret.
    + destruct (IH Hv) as [n Hn]. exists (S n). rewrite /= (can_step_not_val _ _ Hstep).
      apply support_dbind. eauto.
  - destruct (meets_safe _ _ _ _ H σ _ Hsteps) as [[? ?]|[ρ ?]]; first congruence.
    eexists. apply support_dmap. eauto.
Qed.

Lemma bounds_agree cm e x y : costs_at_least Alone cm e x → costs_at_most Alone cm e y → x <= y.
Proof. intros Hx Hy. by apply (proj1 (le_sup _ _) (Hx None ∅ eq_refl)), Hy. Qed.
