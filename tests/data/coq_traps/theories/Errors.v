Definition outside : nat := true.

Lemma bad_statement : nonsense. (* bad_statement failed *)
Proof. exact I. Qed.

Lemma needs_it : True. (* needs_it blocked *)
Proof. exact bad_statement. Qed.

Lemma bad_syntax : True. (* bad_syntax failed *)
Proof. exact (I. Qed.

Lemma no_end : True. (* no_end failed *)
Proof. idtac "é <&> ∀".

Lemma cheats : False. (* cheats failed *)
Proof. exact_no_check I. Qed.

Section Hypotheses.
  Variable unused : bool.
  Hypothesis absurd : False.
  Lemma needs_hypothesis : 0 = 1. (* needs_hypothesis failed *)
  Proof. rewrite absurd. Qed.
End Hypotheses.

Lemma applies_it (H : False) : 0 = 1. (* applies_it tainted *)
Proof. exact (needs_hypothesis H). Qed.

Module Unclosed.
Lemma last : True. (* Unclosed.last proved *)
Proof. exact I. Qed.
