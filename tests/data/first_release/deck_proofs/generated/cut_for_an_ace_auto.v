(* Written by tachis gen, which will overwrite it. *)
From Tachis.auto Require Import auto.
From Proofs.generated Require Import cut_for_an_ace_claim.

(* line 31 *)
Definition cut_for_an_ace_proof_loop0 := (
  Assertion (State 0 0 [] (Eval 0x404 (Bind "%loop" (SClosure 0x202 Blank) Blank)) [Waiting 0x80 Blank; Waiting 0x4 Blank] []) (Int 12),
  (Run 3 (Sample (Int 12) (Scaled (-12) (Symbol 0) (Scaled 1 (Ite (Scaled 1 (Symbol 0) (Int (-1))) (Scaled 13 (Symbol 0) (Int (-13))) (Int 0)) (Int 0))) (Run 9 (Split (Scaled (-1) (Symbol 0) (Int 0)) (Run 16 (Leave 0 [(Int 0)] [])) (Run 15 (Goto 0 [] []))))))).
Definition cut_for_an_ace_proof_certificate1 := Certificate
  []
  (Run 22 (Goto 0 [] []))
  [cut_for_an_ace_proof_loop0]
  []
  [(Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N]); (Cases (Scaled 1 (Symbol 0) (Int 0)) (Cases (Scaled 1 (Symbol 0) (Int (-1))) (Cases (Scaled (-1) (Symbol 0) (Int 0)) (Absurd [Whole 1 [5]%N; Whole 1 [4]%N]) (Absurd [Whole 1 [0]%N])) (Cases (Scaled (-1) (Symbol 0) (Int 0)) (Absurd [Whole 1 [0]%N; Whole 13 [1]%N]) (Absurd [Whole 1 [5]%N; Whole 1 [4]%N]))) (Absurd [Whole 1 [3]%N; Whole 1 [1]%N])); (Absurd [Whole 1 [0]%N]); (Absurd [Whole 1 [0]%N])].
Lemma cut_for_an_ace_proof : cut_for_an_ace_claim.
Proof. by_certificate (Only cut_for_an_ace_proof_certificate1). Qed.
