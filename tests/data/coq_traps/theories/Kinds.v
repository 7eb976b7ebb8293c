(* Every way to state something. A comment gives each item's name and status. *)
From Coq Require Import Morphisms Setoid.

Class Default (A : Type) := default : A.

#[export] Instance : Default nat := 0. (* Default_instance_0 proved *)
#[export] Instance named : Default unit := tt. (* named proved *)
#[export] Instance : Default False. (* Default_instance_1 admitted *)
Admitted.

Definition by_proof (n := 1) : let m := n in nat. (* by_proof proved *)
Proof. exact 1. Defined.
Definition by_term := 1.

Lemma abandoned : False.
Proof. Abort.
Fail Lemma never_stated : nonsense.

Goal True. (* Unnamed_thm proved *)
Proof. exact I. Time Qed.

Inductive even : nat -> Prop := zero : even 0 | after_odd n : odd n -> even (S n)
with odd : nat -> Prop := after_even n : even n -> odd (S n).

Lemma even_ok n : even n -> True (* even_ok proved *)
with odd_ok n : odd n -> True. (* odd_ok proved *)
Proof. all: intros []; exact I. Qed.

Local Obligation Tactic := idtac.
Program Definition positive : {n | n > 0} := exist _ 1 _. (* positive proved *)
Next Obligation. simpl. auto. Qed.

Program Definition negative : {n | n < 0} := exist _ 1 _. (* negative admitted *)
Next Obligation. Admitted.

#[export, refine] Instance refined : Default (1 = 1) := _. (* refined proved *)
Proof. reflexivity. Qed.

Add Morphism S with signature eq ==> eq as successor. (* successor admitted *)
Admitted.

Section Local.
  Let helper : False. (* helper admitted *)
  Admitted.
  Local Lemma uses_helper : False. (* uses_helper tainted *)
  Proof. exact helper. Qed.
End Local.

Lemma says_so : False. (* says_so tainted *)
Proof. idtac "Closed under the global context". exact default. Qed.

(* Not the axiom that is allowed, though it prints the same. *)
Module Classical_Prop.
  Axiom classic : False.
End Classical_Prop.

Lemma impostor : False. (* impostor tainted *)
Proof. exact Classical_Prop.classic. Qed.

Lemma by_empty_match : 0 = 1. (* by_empty_match tainted *)
Proof. exact (match Classical_Prop.classic with end). Qed.
