(** What may be said of a program's runs besides an upper bound on their mean cost: a lower
bound, that they end, and how seldom they are costly. Like [meets] and [withstands], these speak
of the semantics alone, and [rules/agreement.v] relates them to [expected_cost] and
[termination_prob]. *)
From Tachis.lang Require Export adversary.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** A configuration, and those that led to it, the latest first. *)
Record position := Position { past : list config; now : config }.

Definition returned (x : position) : option val := to_val (now x).1.

Definition price (cm : cost_model) (x : position) : R := cost cm (now x).1.

(** An opponent, if there is one, writes its answer before each step. *)
Definition prepared (opponent : option adversary) (x : position) : config :=
  if opponent is Some answer then answered (answer (now x :: past x)) (now x) else now x.

Definition next (opponent : option adversary) (x : position) : distr position :=
  dmap (Position (now x :: past x)) (step (prepared opponent x)).

(** The expected cost of the next [n] steps. *)
Fixpoint spent cm opponent (n : nat) (x : position) : R :=
  match n, returned x with
  | S n, None => price cm x + expect (next opponent x) (spent cm opponent n)
  | _, _ => 0
  end.

(** The chance of a result within [n] steps. A stuck run has none. *)
Fixpoint ended opponent (n : nat) (x : position) : R :=
  match returned x, n with
  | Some _, _ => 1
  | None, O => 0
  | None, S n => expect (next opponent x) (ended opponent n)
  end.

(** The chance that the next [n] steps cost more than [budget]. *)
Fixpoint exceeded cm opponent (n : nat) (budget : R) (x : position) : R :=
  if Rlt_dec budget 0 then 1 else
  match n, returned x with
  | S n, None => expect (next opponent x) (exceeded cm opponent n (budget - price cm x))
  | _, _ => 0
  end.

Definition may_follow opponent (x y : position) : Prop := y ∈ support (next opponent x).

(** * The forms of a theorem
A program that asks no questions runs [Alone], and any other [Against] every adversary. *)
Inductive setting := Alone | Against.

Definition faces (how : setting) (opponent : option adversary) : Prop :=
  if how is Against then is_Some opponent else opponent = None.

Definition from_every_state how (e : expr) (P : option adversary → position → Prop) : Prop :=
  ∀ opponent σ, faces how opponent → P opponent (Position [] (e, σ)).

(** The expected cost, which may be infinite, is at least [x]. *)
Definition costs_at_least how cm e (x : R) : Prop :=
  from_every_state how e (λ opponent start,
    ereal_le (Finite x) (sup (λ n, spent cm opponent n start))).

Definition costs_infinitely how cm e : Prop := ∀ x, costs_at_least how cm e x.

(** There is a result with probability 1. *)
Definition ends how e : Prop :=
  from_every_state how e (λ opponent start,
    ereal_le (Finite 1) (sup (λ n, ended opponent n start))).

(** The cost is more than [x] with at most this [chance]. *)
Definition rarely_exceeds how cm e (x chance : R) : Prop :=
  from_every_state how e (λ opponent start, ∀ n, exceeded cm opponent n x start <= chance).

(** No run gets stuck, and every result satisfies [φ]: what [meets] says besides the cost. *)
Definition behaves how e (φ : val → Prop) : Prop :=
  from_every_state how e (λ opponent start, ∀ x, rtc (may_follow opponent) start x →
    if returned x is Some v then φ v else ∃ y, may_follow opponent x y).
