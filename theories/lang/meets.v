(** The one form that every final theorem takes. It speaks of the semantics
alone: nothing of the logic, or of Iris, has to be trusted to read it. *)
From Tachis.lang Require Export cost.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** From every state: the expected cost of [e] is finite and at most [x], no run
gets stuck, and every result satisfies [φ]. *)
Record meets (cm : cost_model) (e : expr) (x : R) (φ : val → Prop) : Prop := {
  meets_cost σ : ereal_le (expected_cost cm (e, σ)) (Finite x);
  meets_safe σ : safe (e, σ);
  meets_post σ v : 0 < exec (e, σ) v → φ v;
}.

Lemma meets_cost_n cm e x φ n σ : meets cm e x φ → expected_cost_n cm n (e, σ) <= x.
Proof. intros H. revert n. apply sup_le, H. Qed.

Lemma meets_mono cm e x y (φ ψ : val → Prop) :
  meets cm e x φ → x <= y → (∀ v, φ v → ψ v) → meets cm e y ψ.
Proof.
  intros H Hxy Hφ. split.
  - intros σ. apply sup_le=> n. apply: Rle_trans Hxy. by eapply meets_cost_n.
  - apply H.
  - intros σ v Hv. by eapply Hφ, H.
Qed.
