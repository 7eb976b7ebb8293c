(** Whole runs: the distribution of results, termination, and safety. *)
From Tachis.prob Require Export ereal.
From Tachis.lang Require Export step_facts.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** The results of the runs that end within [n] steps. *)
Fixpoint exec_n (n : nat) (ρ : config) : distr val :=
  match to_val ρ.1, n with
  | Some v, _ => dret v
  | None, O => dzero
  | None, S n => dbind (step ρ) (exec_n n)
  end.

Lemma exec_n_mass_le n ρ : mass (exec_n n ρ) <= 1.
Proof.
  revert ρ. induction n as [|n IH]=> ρ /=; destruct (to_val ρ.1); rewrite /mass /=; try lra.
  rewrite expect_dbind. apply: Rle_trans (step_mass_le ρ). apply expect_le=> ρ' _. apply IH.
Qed.

(** More steps only add results, so the suprema below are limits. *)
Lemma exec_n_mono n ρ f :
  (∀ v, 0 <= f v) → expect (exec_n n ρ) f <= expect (exec_n (S n) ρ) f.
Proof.
  intros Hf. revert ρ. induction n as [|n IH]=> ρ; first last.
  - rewrite [exec_n (S n) ρ]/= [exec_n (S (S n)) ρ]/=. destruct (to_val ρ.1); first lra.
    rewrite !expect_dbind. apply expect_le=> ρ' _. apply IH.
  - simpl. destruct (to_val ρ.1); [lra | by apply expect_nonneg].
Qed.

(** The probability that a run from [ρ] ends in [v]. *)
Program Definition exec (ρ : config) (v : val) : R :=
  bounded_sup (λ n, prob (exec_n n ρ) v) _.
Next Obligation.
  intros ρ v. exists 1=> n. eapply Rle_trans; [apply prob_le_mass | apply exec_n_mass_le].
Qed.

(** The probability that a run from [ρ] ends at all. *)
Program Definition termination_prob (ρ : config) : R :=
  bounded_sup (λ n, mass (exec_n n ρ)) _.
Next Obligation. intros ρ. exists 1=> n. apply exec_n_mass_le. Qed.

Lemma exec_pos ρ v : 0 < exec ρ v ↔ ∃ n, v ∈ support (exec_n n ρ).
Proof.
  split.
  - intros Hpos. apply Classical_Prop.NNPP=> Hnone. apply (Rlt_not_le _ _ Hpos).
    apply bounded_sup_le=> n. apply Rnot_lt_le=> /prob_pos. eauto.
  - intros [n Hn%prob_pos]. apply: Rlt_le_trans Hn _.
    apply (le_bounded_sup (λ n, prob (exec_n n ρ) v)).
Qed.

(** No run from [ρ] gets stuck. *)
Definition safe (ρ : config) : Prop :=
  ∀ ρ', rtc can_step ρ ρ' → is_Some (to_val ρ'.1) ∨ reducible ρ'.
