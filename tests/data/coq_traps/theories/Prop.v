(* The short name of this lemma starts with a keyword, so Coq cannot read it back. *)
Lemma still_listed : False. (* still_listed admitted *)
Admitted.
