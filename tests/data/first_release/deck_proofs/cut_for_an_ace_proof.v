(* Skeleton 0fc0a4be8442: ignored by tachis check, and replaced by gen, until edited. *)
From Tachis.python Require Import tactics.
From Proofs.generated Require Import cut_for_an_ace_claim.

Lemma cut_for_an_ace_proof : cut_for_an_ace_claim.
Proof.
  intros Hrequires. py_start.
  { (* line 29: the bound has a value, which is not negative. *)
    py_arith. all: admit. }
  py_run.
  (* line 31: a loop. Give its invariant, and end each round with py_continue:
       py_while (¢ _ ∗ ⌜_⌝)%I
         with "Hc" as "(Hc & %Hinv)". *)
  (* line 31: a draw. Say what credits are left after each outcome i:
       py_draw (λ i : nat, _) as (i Hi). *)
  all: admit.
Admitted.
