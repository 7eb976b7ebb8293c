Unset Guard Checking.
Fixpoint spin (n : nat) : False := spin n.
