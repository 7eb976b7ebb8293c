(* Lemmas that Print Assumptions cannot reach from outside. *)
Class Default (A : Type) := default : A.

Module Type Number.
  Parameter n : nat.
  Axiom small : n < 2.
  Lemma derived : n <= 1. (* Number.derived proved *)
  Proof. apply le_S_n, small. Qed.
End Number.

Module Facts (N : Number).
  Lemma sound : N.n < 2. (* Facts.sound proved *)
  Proof. exact N.small. Qed.
  #[export] Instance : Default nat := N.n. (* Facts.Default_instance_0 proved *)
  Module Inner.
    Lemma hole : N.n = 7. (* Facts.Inner.hole admitted *)
    Admitted.
  End Inner.
  Lemma unsound : 7 = N.n. (* Facts.unsound tainted *)
  Proof. symmetry. exact Inner.hole. Qed.
End Facts.

Module Type Claim.
  Parameter wrong : False.
  Parameter right : True.
End Claim.

Module Sealed : Claim.
  Lemma private : False. (* Sealed.private admitted *)
  Admitted.
  Lemma wrong : False. (* Sealed.wrong tainted *)
  Proof. exact private. Qed.
  Lemma right : True. (* Sealed.right proved *)
  Proof. exact I. Qed.
End Sealed.

Lemma behind_seal : False. (* behind_seal tainted *)
Proof. exact Sealed.wrong. Qed.

Lemma beside_seal : True. (* beside_seal proved *)
Proof. exact Sealed.right. Qed.
