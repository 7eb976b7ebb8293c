From Traps Require Kinds Laundered.

Lemma far : False /\ True. (* far tainted *)
Proof. split; [exact Kinds.says_so | exact I]. Qed.

Lemma farther : False. (* farther tainted *)
Proof. apply far. Qed.

Lemma of_laundered : False. (* of_laundered tainted *)
Proof. exact Laundered.laundered. Qed.

Lemma of_earlier : True. (* of_earlier proved *)
Proof. exact Laundered.earlier. Qed.
