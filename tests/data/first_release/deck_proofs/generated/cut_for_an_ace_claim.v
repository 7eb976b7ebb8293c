(* Written by tachis gen, which will overwrite it. *)
From Tachis.python Require Import claims.

Definition cut_for_an_ace_code : val := λ: <>,
  (* line 29 *)
  (* line 30 *)
  Tick #1;;
  (* line 31 *)
  (rec: "%loop" <> :=
     (* line 31 *)
     let: "%1" := Rand #12 in
     if: ~ ("%1" = #0) then
       (* line 32 *)
       Tick #1;;
       "%loop" #()
     else py_next) #();;
  Ok py_None.

Definition cut_for_an_ace_entry : val := λ: "%inputs",
  let?: "%result" := cut_for_an_ace_code #() in
  Ok #().

Definition cut_for_an_ace_claim : Prop :=
    True →
    True ∧
    meets cost_tick (App (Val cut_for_an_ace_entry) (Val #()))
      (13)%R
      (outcome anything []%Z).
