(** * How many elements of a sequence pass a test *)
From Tachis.lang Require Export syntax.
From Tachis.auto Require Export normal.
From Tachis.prelude Require Import options.

Inductive standing := Whatever | Below | Equal | Above.

Global Instance standing_eq_dec : EqDecision standing.
Proof. solve_decision. Defined.

(** There are [amount] elements that lie under these injections ([true] for the right one), and
whose integer [stands] so to the [limit]. *)
Record count := Count { wrapper : list bool; stands : standing; limit : term; amount : term }.

Definition related (r : standing) (v : val) (y : Z) : bool :=
  match r, v with
  | Whatever, _ => true
  | Below, LitV (LitInt x) => (x <? y)%Z
  | Equal, LitV (LitInt x) => (x =? y)%Z
  | Above, LitV (LitInt x) => (y <? x)%Z
  | _, _ => false
  end.

Fixpoint passes (w : list bool) (r : standing) (y : Z) (v : val) : bool :=
  match w, v with
  | [], _ => related r v y
  | false :: w, InjLV v | true :: w, InjRV v => passes w r y v
  | _, _ => false
  end.

Fixpoint sum_of {A} (f : A → Z) (xs : list A) : Z :=
  match xs with [] => 0 | x :: xs => f x + sum_of f xs end%Z.

Definition score (ρ : list Z) (c : count) (v : val) : Z :=
  Z.b2z (passes (wrapper c) (stands c) (Int_part (eval ρ (limit c))) v).

Definition is_count (ρ : list Z) (vs : list val) (c : count) : Prop :=
  eval ρ (amount c) = IZR (sum_of (score ρ c) vs).

Definition same_test (c d : count) : bool :=
  bool_decide (wrapper c = wrapper d ∧ stands c = stands d) && equivalent (limit c) (limit d).

Lemma same_test_sound ρ c d : same_test c d = true → score ρ c = score ρ d.
Proof.
  unfold score.
  by intros [[-> ->]%bool_decide_eq_true ->%(equivalent_sound ρ)]%andb_true_iff.
Qed.

Definition covers_counts (patterns cs : list count) : bool :=
  forallb (λ c, existsb (λ d, same_test c d && equivalent (amount c) (amount d)) cs) patterns.

Lemma covers_counts_sound ρ vs patterns cs :
  covers_counts patterns cs = true → Forall (is_count ρ vs) cs → Forall (is_count ρ vs) patterns.
Proof.
  unfold covers_counts. rewrite forallb_forall, !List.Forall_forall. intros Hcovers Hcs c Hc.
  apply Hcovers, existsb_exists in Hc as (d & Hd & [Htest Hamount]%andb_true_iff).
  unfold is_count. rewrite (same_test_sound ρ _ _ Htest), (equivalent_sound ρ _ _ Hamount).
  by apply Hcs.
Qed.
