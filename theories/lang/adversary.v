(** Programs that ask an adversary for what they do not know, and the form of a theorem
about one. Like [meets], it speaks of the semantics alone.

Before each step the adversary writes an answer, a boolean and an integer, into a cell that
no allocation gives out. A program asks by loading that cell. The adversary sees every
configuration so far, and with them every past draw, but no future one. *)
From Tachis.lang Require Export cost.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition answer_loc : loc := Loc (-1).
Definition answer_cell : val := LitV (LitLoc answer_loc).

Definition answer_value (answer : bool * Z) : val :=
  PairV (LitV (LitBool answer.1)) (LitV (LitInt answer.2)).

Definition answered (answer : bool * Z) (ρ : config) : config :=
  (ρ.1, <[answer_loc := answer_value answer]> ρ.2).

(** From the configurations so far, the latest first. *)
Definition adversary : Type := list config → bool * Z.

(** The expected cost of the next [n] steps, where [past] led to [ρ]. *)
Fixpoint cost_against (cm : cost_model) (opponent : adversary) (n : nat) (past : list config)
    (ρ : config) : R :=
  match n, to_val ρ.1 with
  | S n, None =>
      cost cm ρ.1 +
      expect (step (answered (opponent (ρ :: past)) ρ)) (cost_against cm opponent n (ρ :: past))
  | _, _ => 0
  end.

Definition may_step (ρ ρ' : config) : Prop := ∃ answer, can_step (answered answer ρ) ρ'.

(** From every state and against every adversary: the expected cost of [e] is at most [x], no
run gets stuck, and every result satisfies [φ]. *)
Record withstands (cm : cost_model) (e : expr) (x : R) (φ : val → Prop) : Prop := {
  withstands_cost opponent σ n : cost_against cm opponent n [] (e, σ) <= x;
  withstands_safe σ ρ answer :
    rtc may_step (e, σ) ρ → to_val ρ.1 = None → reducible (answered answer ρ);
  withstands_post σ ρ v : rtc may_step (e, σ) ρ → to_val ρ.1 = Some v → φ v;
}.
