(** What the differential test sees of a run, extracted for [driver.ml]. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlString.
From Tachis.python Require Import interpreter.
Local Open Scope Z_scope.

(** A value in prefix form, with each location replaced by what it holds. *)
Fixpoint dump (depth : nat) (σ : state) (v : val) : list Z :=
  match depth, v with
  | S _, LitV (LitInt n) => [0; n]
  | S depth, LitV (LitLoc l) => dump depth σ (default (LitV LitUnit) (σ !! l))
  | S depth, PairV a b => 1 :: dump depth σ a ++ dump depth σ b
  | S depth, InjLV a => 2 :: dump depth σ a
  | S depth, InjRV a => 3 :: dump depth σ a
  | _, _ => [4]
  end.

(** The ticks, the number of draws, the size of each, and the ending. *)
Definition observe (fuel : nat) (e : expr) (draws : list Z) : list Z :=
  let (events, how) := interpret fuel e draws in
  let sizes := omap (λ ev, if ev is Drew n _ then Some (n + 1) else None) events in
  foldr (λ ev sum, if ev is Ticked z then Z.abs z + sum else sum) 0 events
  :: Z.of_nat (length sizes) :: sizes ++
  match how with Returned v σ => dump 2000 σ v | GotStuck => [5] | GaveUp => [6] end.

Extraction "randml.ml" observe.
