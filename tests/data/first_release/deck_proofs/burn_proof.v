(* Skeleton 5708c242f475: ignored by tachis check, and replaced by gen, until edited. *)
From Tachis.python Require Import tactics.
From Proofs.generated Require Import burn_claim.

Lemma burn_proof : burn_claim.
Proof.
  intros Hrequires. py_start.
  { (* line 36: the bound has a value, which is not negative. *)
    py_arith. all: admit. }
  py_run.
  all: admit.
Admitted.
