(* The same periods, after an error has stopped coqc. *)
From Traps Require Import Periods.

Lemma misspelt : True. (* misspelt failed *)
Proof. exact (I. Qed.

Notation "'syntax' 'error'" := False.
Lemma goal_says_so : syntax error. (* goal_says_so failed *)
Proof. fail. Qed.

Definition no_proof (same : 1 +. 1 = 2) := LAM x . x +. 1.

Lemma sound : 1 +. 1 +. 1 = 3. (* sound proved *)
Proof. exact (eq_refl (2 +. 1)). Qed.

Lemma unsound : 1 +. 1 = 3. (* unsound failed *)
Proof. exact (eq_refl (2 +. 1)). Qed.
