(* Written by tachis gen, which will overwrite it. *)
From Tachis.auto Require Import auto.
From Proofs.generated Require Import deal_claim.

(* line 23 *)
Definition deal_proof_loop0 := (
  Assertion (State 2 1 [(Scaled 1 (Symbol 1) (Int 0))] (Eval 0x404 (Bind "n" (SLoc 0) (Bind "%loop" (SClosure 0x202 (Bind "n" (SLoc 0) Blank)) Blank))) [Waiting 0x80 Blank; Waiting 0x4 Blank] [(0%nat, (SLeft (SInt (Scaled 1 (Symbol 1) (Int 0)))))]) (Scaled 2 (Symbol 1) (Int 0)),
  (Run 29 (Split (Scaled 1 (Symbol 1) (Int (-1))) (Run 19 (Each [(Run 33 (Goto 0 [(Scaled 1 (Symbol 1) (Int 0))] [0%nat])); (Run 33 (Goto 0 [(Scaled 1 (Symbol 1) (Int (-1)))] [0%nat]))])) (Run 15 (Leave 0 [(Int 0)] []))))).
Definition deal_proof_certificate1 := Certificate
  [(Scaled 1 (Symbol 0) (Int 0))]
  (Know (Scaled 1 (Symbol 0) (Int 0)) (Run 28 (Goto 0 [(Scaled 1 (Symbol 0) (Int 0))] [0%nat])))
  [deal_proof_loop0]
  []
  [(Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N; Whole 1 [1]%N]); (Absurd [Whole 1 [0]%N; Whole 1 [1]%N]); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N; Whole 2 [1]%N]); (Absurd [Whole 1 [0]%N; Whole 1 [2]%N]); (Absurd [Whole 1 [0]%N; Whole 1 [2]%N]); (Absurd [Whole 1 [0]%N]); (Cases (Scaled 1 (Symbol 1) (Int (-1))) (Absurd [Whole 1 [0]%N]) (Absurd [Whole 1 [0]%N; Whole 2 [1]%N]))].
Lemma deal_proof : deal_claim.
Proof. by_certificate (Only deal_proof_certificate1). Qed.
