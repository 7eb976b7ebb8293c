(** The words in which a claim about a Python function is stated.

A statement reads [∀ inputs, requires → defined ∧ meets model (entry inputs) bound post].
It uses this file, the operations of [Z] and [R], [length], [harmonic] and [log2]. *)
From stdpp Require Export sorting.
From Tachis.lang Require Export meets.
From Tachis.python Require Export runtime.
From Tachis.lib Require Export log2 harmonic.
From Tachis.prelude Require Import options.

Definition factorial (n : Z) : Z := Z.of_nat (fact (Z.to_nat n)).

Definition sorted (items : list Z) : list Z := merge_sort Z.le items.

(** A set is the list of its members in increasing order. *)
Definition set_of (items : list Z) : list Z := sorted (remove_dups items).

(** For conditional expressions that compare reals. *)
Global Instance Rlt_decision (x y : R) : Decision (x < y)%R := Rlt_dec x y.
Global Instance Rle_decision (x y : R) : Decision (x <= y)%R := Rle_dec x y.
Global Instance Req_decision : EqDecision R := Req_EM_T.

(** The function returned something that meets [returns], or raised one of [raises]. *)
Definition outcome (returns : val → Prop) (raises : list Z) (v : val) : Prop :=
  match v with
  | InjLV result => returns result
  | InjRV (LitV (LitInt code)) => code ∈ raises
  | _ => False
  end.

Definition anything (v : val) : Prop := True.
Definition an_int (P : Z → Prop) (v : val) : Prop := ∃ n : Z, v = #n ∧ P n.
Definition a_list (P : list Z → Prop) (v : val) : Prop := ∃ items, v = ints items ∧ P items.
