(* Written by tachis gen, which will overwrite it. *)
From Tachis.python Require Import claims.

Definition deal_code : val := λ: "n",
  (* line 22 *)
  let: "n" := ref "n" in
  (* line 23 *)
  (rec: "%loop" <> :=
     (* line 23 *)
     if: py_lt (PyInt #0) !"n" then
       (* line 24 *)
       Tick #1;;
       (* line 25 *)
       let: "%2" := !"n" in
       let: "%1" := Rand #1 in
       "n" <- PyInt (py_int "%2" - "%1");;
       "%loop" #()
     else py_next) #();;
  Ok py_None.

Definition deal_entry : val := λ: "%inputs",
  let?: "%result" := deal_code (PyInt (Fst "%inputs")) in
  Ok #().

Definition deal_claim : Prop :=
  ∀ (n : Z),
    (0 ≤ n)%Z →
    True ∧
    meets cost_tick (App (Val deal_entry) (Val (#n, #())))
      (IZR (2 * n))%R
      (outcome anything []%Z).
