(* Written by tachis gen, which will overwrite it. *)
From Tachis.python Require Import claims.

Definition burn_code : val := λ: <>,
  (* line 36 *)
  (* line 37 *)
  Tick #1;;
  Ok py_None.

Definition burn_entry : val := λ: "%inputs",
  let?: "%result" := burn_code #() in
  Ok #().

Definition burn_claim : Prop :=
    True →
    True ∧
    meets cost_tick (App (Val burn_entry) (Val #()))
      (0)%R
      (outcome anything []%Z).
