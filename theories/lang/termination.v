(** What a finite expected number of steps says about termination. *)
From Tachis.lang Require Export meets.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Local Lemma archimedean p x : 0 < p → ∃ n, x < INR n * p.
Proof.
  intros Hp. exists (Z.to_nat (up (x / p))). have [Hup _] := archimed (x / p).
  have : IZR (up (x / p)) <= INR (Z.to_nat (up (x / p))) by rewrite INR_IZR_INZ; apply IZR_le; lia.
  have : x = x / p * p by field; lra. nra.
Qed.

(** The probability that a run from [ρ] has no result after [n] steps. *)
Definition still_running (n : nat) (ρ : config) : R := 1 - mass (exec_n n ρ).

(** Markov's inequality: a run that is still going has paid for [n] steps. It
takes safety, since a stuck run has no result and stops paying. *)
Lemma markov n ρ : safe ρ → INR n * still_running n ρ <= expected_cost_n cost_all n ρ.
Proof.
  revert ρ. induction n as [|n IH]=> ρ Hsafe; first (simpl; lra).
  rewrite S_INR /still_running /=. destruct (to_val ρ.1) eqn:Hval.
  { rewrite /mass expect_dret. lra. }
  have /step_mass_reducible Hmass : reducible ρ.
  { destruct (Hsafe ρ) as [[? ?]|?]; [done | congruence | done]. }
  rewrite /mass expect_dbind. set ended := expect _ (λ ρ', expect _ _).
  have Hended : 0 <= ended by apply expect_nonneg=> ??; apply mass_nonneg.
  have : expect (step ρ) (λ ρ', INR n + - INR n * mass (exec_n n ρ'))
         <= expect (step ρ) (expected_cost_n cost_all n).
  { apply expect_le=> ρ' Hstep. apply: Rle_trans (IH ρ' _); first (rewrite /still_running; lra).
    intros ρ'' Hsteps. apply Hsafe. by eapply rtc_l. }
  rewrite expect_plus expect_const expect_scale Hmass -/ended.
  change (cost cost_all ρ.1) with 1. lra.
Qed.

Theorem tail_bound e x φ σ n :
  meets cost_all e x φ → (0 < n)%nat → still_running n (e, σ) <= x / INR n.
Proof.
  intros He Hn%lt_0_INR. apply Rle_div_r; first done. rewrite Rmult_comm.
  eapply Rle_trans; [apply markov, He | by eapply meets_cost_n].
Qed.

Theorem terminates_almost_surely e x φ σ : meets cost_all e x φ → termination_prob (e, σ) = 1.
Proof.
  intros He. apply Rle_antisym; first (apply bounded_sup_le=> n; apply exec_n_mass_le).
  apply Rnot_lt_le=> Hlt.
  destruct (archimedean (1 - termination_prob (e, σ)) x) as [n Hn]; first lra.
  have Hmass : mass (exec_n n (e, σ)) <= termination_prob (e, σ).
  { apply (le_bounded_sup (λ n, mass (exec_n n (e, σ)))). }
  have := markov n _ (meets_safe _ _ _ _ He σ). have := meets_cost_n _ _ _ _ n σ He.
  have := pos_INR n. rewrite /still_running. nra.
Qed.
