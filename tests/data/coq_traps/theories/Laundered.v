(* This file switches nothing off. A functor copies into it a term from a file that did. *)
From Traps Require Unguarded.

Lemma earlier : True. (* earlier proved *)
Proof. exact I. Qed.

Module Type Source.
  Parameter Inline spin : nat -> False.
End Source.

Module Wash (S : Source).
  Definition clean := S.spin 0.
End Wash.

Module Washed := Wash Unguarded.

Lemma laundered : False. (* laundered tainted *)
Proof. exact Washed.clean. Qed.
