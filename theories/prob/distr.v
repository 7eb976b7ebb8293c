(** Finite distributions, as weighted lists.

One step of a program has finitely many outcomes, and so have [n] steps. So an
expectation is a finite sum, and no series is ever needed. *)
From Tachis.prelude Require Export reals.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** The entry [(d, a)] gives [a] the weight 1/d, and the weights of equal
outcomes add up. Weights are thus positive by construction, and Coq can compute
with them. The total weight is not bounded by the type: see [mass]. *)
Definition distr (A : Type) : Type := list (positive * A).

Definition dzero {A} : distr A := [].
Definition dret {A} (a : A) : distr A := [(1%positive, a)].
Definition dmap {A B} (f : A → B) (μ : distr A) : distr B :=
  map (λ '(d, a), (d, f a)) μ.
Definition dbind {A B} (μ : distr A) (f : A → distr B) : distr B :=
  flat_map (λ '(d, a), map (λ '(d', b), ((d * d')%positive, b)) (f a)) μ.

(** Uniform on 0, ..., [n]. *)
Definition uniform (n : nat) : distr nat := map (pair (Pos.of_succ_nat n)) (seq 0 (S n)).
Global Arguments uniform : simpl never.

Definition support {A} (μ : distr A) : list A := map snd μ.

Fixpoint expect {A} (μ : distr A) (f : A → R) : R :=
  match μ with [] => 0 | (d, a) :: μ => f a / IZR (Zpos d) + expect μ f end.

Definition mass {A} (μ : distr A) : R := expect μ (λ _, 1).
Definition prob `{EqDecision A} (μ : distr A) (a : A) : R :=
  expect μ (λ b, if decide (b = a) then 1 else 0).

Local Lemma weight_pos d : 0 < / IZR (Zpos d).
Proof. by apply Rinv_0_lt_compat, IZR_lt. Qed.

Section expect.
  Context {A : Type}.
  Implicit Types (μ ν : distr A) (f g : A → R).

  Lemma expect_le μ f g : (∀ a, a ∈ support μ → f a <= g a) → expect μ f <= expect μ g.
  Proof.
    induction μ as [|[d a] μ IH]; simpl; intros H; first lra.
    apply Rplus_le_compat; last (apply IH; intros; apply H; by right).
    apply Rmult_le_compat_r; [left; apply weight_pos | apply H; left].
  Qed.

  Lemma expect_ext μ f g : (∀ a, a ∈ support μ → f a = g a) → expect μ f = expect μ g.
  Proof. intros H. apply Rle_antisym; apply expect_le=> a /H; lra. Qed.

  Lemma expect_plus μ f g : expect μ (λ a, f a + g a) = expect μ f + expect μ g.
  Proof. induction μ as [|[d a] μ IH]; simpl; lra. Qed.

  Lemma expect_scale μ c f : expect μ (λ a, c * f a) = c * expect μ f.
  Proof. induction μ as [|[d a] μ IH]; rewrite /= ?IH; lra. Qed.

  Lemma expect_const μ c : expect μ (λ _, c) = c * mass μ.
  Proof. rewrite -expect_scale. apply expect_ext=> ??. lra. Qed.

  Lemma expect_nonneg μ f : (∀ a, a ∈ support μ → 0 <= f a) → 0 <= expect μ f.
  Proof. move=> /expect_le. rewrite expect_const. lra. Qed.

  Lemma mass_nonneg μ : 0 <= mass μ.
  Proof. apply expect_nonneg=> ??. lra. Qed.

  Lemma expect_dret (a : A) f : expect (dret a) f = f a.
  Proof. simpl. lra. Qed.

  Lemma expect_app μ ν f : expect (μ ++ ν) f = expect μ f + expect ν f.
  Proof. induction μ as [|[d a] μ IH]; simpl; lra. Qed.

  Lemma support_dret (a b : A) : b ∈ support (dret a) ↔ b = a.
  Proof. apply elem_of_list_singleton. Qed.

  Lemma prob_nonneg `{!EqDecision A} μ a : 0 <= prob μ a.
  Proof. apply expect_nonneg=> ??. case_decide; lra. Qed.

  Lemma prob_le_mass `{!EqDecision A} μ a : prob μ a <= mass μ.
  Proof. apply expect_le=> ??. case_decide; lra. Qed.

  Lemma prob_pos `{!EqDecision A} μ a : 0 < prob μ a ↔ a ∈ support μ.
  Proof.
    induction μ as [|[d b] μ IH]; rewrite {1}/prob /=.
    - rewrite elem_of_nil. lra.
    - rewrite elem_of_cons -IH -/(prob μ a).
      pose proof (weight_pos d). pose proof (prob_nonneg μ a).
      case_decide; split; [auto | lra | right; lra | intros [?|?]; [congruence | lra]].
  Qed.
End expect.

Section monad.
  Context {A B : Type}.
  Implicit Types (μ : distr A) (g : B → R).

  Lemma expect_dmap (f : A → B) μ g : expect (dmap f μ) g = expect μ (λ a, g (f a)).
  Proof. induction μ as [|[d a] μ IH]; simpl; congruence. Qed.

  Lemma expect_dbind μ (f : A → distr B) g :
    expect (dbind μ f) g = expect μ (λ a, expect (f a) g).
  Proof.
    induction μ as [|[d a] μ IH]; first done.
    rewrite /= expect_app IH. f_equal.
    induction (f a) as [|[d' b] ν IHν]; simpl; first lra.
    rewrite IHν Pos2Z.inj_mul mult_IZR. field. split; by apply not_0_IZR.
  Qed.

  Lemma support_dmap (f : A → B) μ b :
    b ∈ support (dmap f μ) ↔ ∃ a, b = f a ∧ a ∈ support μ.
  Proof.
    rewrite -elem_of_list_fmap.
    enough (support (dmap f μ) = f <$> support μ) as -> by done.
    induction μ as [|[d a] μ IH]; [done | exact (f_equal (cons (f a)) IH)].
  Qed.

  Lemma support_dbind μ (f : A → distr B) b :
    b ∈ support (dbind μ f) ↔ ∃ a, b ∈ support (f a) ∧ a ∈ support μ.
  Proof.
    rewrite -(elem_of_list_bind (λ a, support (f a))).
    enough (support (dbind μ f) = support μ ≫= λ a, support (f a)) as -> by done.
    induction μ as [|[d a] μ IH]; first done.
    csimpl. rewrite -IH /support map_app map_map. f_equal. by apply map_ext=> -[].
  Qed.
End monad.

(** * The monad laws
Two lists stand for one distribution when they give the same expectations. *)
Definition same_distr {A} (μ ν : distr A) : Prop := ∀ f, expect μ f = expect ν f.

Lemma dbind_dret_l {A B} (a : A) (f : A → distr B) : same_distr (dbind (dret a) f) (f a).
Proof. intros g. by rewrite expect_dbind expect_dret. Qed.

Lemma dbind_dret_r {A} (μ : distr A) : same_distr (dbind μ dret) μ.
Proof. intros g. rewrite expect_dbind. apply expect_ext=> ??. apply expect_dret. Qed.

Lemma dbind_assoc {A B C} (μ : distr A) (f : A → distr B) (g : B → distr C) :
  same_distr (dbind (dbind μ f) g) (dbind μ (λ a, dbind (f a) g)).
Proof. intros h. rewrite !expect_dbind. apply expect_ext=> ??. by rewrite expect_dbind. Qed.
