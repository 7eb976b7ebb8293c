(** Cost models, and the expected cost of a program under one. *)
From Tachis.lang Require Export exec.
From Tachis.lib Require Export log2.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** [cost cm e] is what the next step of [e] costs. *)
Record cost_model := CostModel {
  cost : expr → R;
  cost_nonneg e : 0 <= cost e;
  cost_fill K e : to_val e = None → cost (fill K e) = cost e;
}.
Global Arguments cost : simpl never.

(** The usual way to make a model: give a price to each redex. *)
Program Definition redex_model (price : expr → R) (price_nonneg : ∀ r, 0 <= price r) :=
  {| cost e := price (decomp e).2 |}.
Next Obligation. intros price H e. apply H. Qed.
Next Obligation. intros price _ K e He. by rewrite /= decomp_fill. Qed.

(** Every step costs 1. *)
Definition cost_all : cost_model := redex_model (λ _, 1) (λ _, Rle_0_1).

(** Every function application costs 1, those of [let:] and [;;] included. *)
Definition app_price (r : expr) : R := if r is App _ _ then 1 else 0.
Lemma app_price_nonneg r : 0 <= app_price r.
Proof. destruct r; simpl; lra. Qed.
Definition cost_app : cost_model := redex_model app_price app_price_nonneg.

(** Every sample costs 1. *)
Definition draws_price (r : expr) : R := if r is Rand _ then 1 else 0.
Lemma draws_price_nonneg r : 0 <= draws_price r.
Proof. destruct r; simpl; lra. Qed.
Definition cost_draws : cost_model := redex_model draws_price draws_price_nonneg.

(** A sample from [n + 1] values costs [log2 (n + 1)] bits. *)
Definition entropy_price (r : expr) : R :=
  if r is Rand (Val (LitV (LitInt n))) then log2 (IZR (n + 1)) else 0.
Lemma entropy_price_nonneg r : 0 <= entropy_price r.
Proof.
  rewrite /entropy_price. repeat case_match; try apply Rle_refl.
  generalize (z + 1)%Z=> m. destruct (decide (1 ≤ m)%Z) as [Hm|Hm].
  - by apply log2_nonneg, IZR_le.
  - (* The draw is stuck, and [ln] is 0 here. *)
    rewrite /log2 {1}/ln. destruct (Rlt_dec _ _) as [Hpos|]; last lra.
    exfalso. apply lt_IZR in Hpos. lia.
Qed.
Definition cost_entropy : cost_model := redex_model entropy_price entropy_price_nonneg.

(** [Tick #z] costs [|z|]. *)
Definition tick_price (r : expr) : R :=
  if r is Tick (Val (LitV (LitInt z))) then IZR (Z.abs z) else 0.
Lemma tick_price_nonneg r : 0 <= tick_price r.
Proof. rewrite /tick_price. repeat case_match; apply IZR_le; lia. Qed.
Definition cost_tick : cost_model := redex_model tick_price tick_price_nonneg.

(** The expected cost of the first [n] steps. *)
Fixpoint expected_cost_n (cm : cost_model) (n : nat) (ρ : config) : R :=
  match n, to_val ρ.1 with
  | S n, None => cost cm ρ.1 + expect (step ρ) (expected_cost_n cm n)
  | _, _ => 0
  end.

Definition expected_cost (cm : cost_model) (ρ : config) : ereal :=
  sup (λ n, expected_cost_n cm n ρ).

Lemma expected_cost_n_nonneg cm n ρ : 0 <= expected_cost_n cm n ρ.
Proof.
  revert ρ. induction n as [|n IH]=> ρ /=; first lra. destruct (to_val ρ.1); first lra.
  apply Rplus_le_le_0_compat; [apply cost_nonneg | by apply expect_nonneg].
Qed.

Lemma expected_cost_n_mono cm m n ρ : m ≤ n → expected_cost_n cm m ρ <= expected_cost_n cm n ρ.
Proof.
  revert n ρ. induction m as [|m IH]=> n ρ Hmn; first apply expected_cost_n_nonneg.
  destruct n as [|n]; first lia. simpl. destruct (to_val ρ.1); first lra.
  apply Rplus_le_compat_l, expect_le=> ρ' _. apply IH. lia.
Qed.
