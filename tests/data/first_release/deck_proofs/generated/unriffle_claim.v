(* Written by tachis gen, which will overwrite it. *)
From Tachis.python Require Import claims.

Definition unriffle_code : val := λ: "cards",
  (* line 10 *)
  (* line 11 *)
  let: "top" := PyList (ref Nil) in
  let: "bottom" := PyList (ref Nil) in
  (* line 12 *)
  (let: "%2" := py_cursor "cards" in
   (rec: "%loop" "%1" :=
      (* line 12 *)
      match: "%2" "%1" with
        InjL <> => py_next
      | InjR "%3" =>
          let: "card" := "%3" in
          (* line 13 *)
          let: "%4" := Rand #1 in
          if: ~ ("%4" = #0) then
            (* line 14 *)
            Tick #1;;
            (* line 15 *)
            py_append "top" "card";;
            "%loop" ("%1" + #1)
          else
            (* line 17 *)
            py_append "bottom" "card";;
            "%loop" ("%1" + #1)
      end) #0);;
  (* line 18 *)
  Ok (py_add "top" "bottom").

Definition unriffle_entry : val := λ: "%inputs",
  let: "cards" := PyList (ref (Fst "%inputs")) in
  let?: "%result" := unriffle_code "cards" in
  Ok ! (py_list_cell "%result").

Definition unriffle_claim : Prop :=
  ∀ (cards : list Z),
    True →
    True ∧
    meets cost_tick (App (Val unriffle_entry) (Val (ints cards, #())))
      (IZR (Z.of_nat (length cards)) / 2)%R
      (outcome (a_list (λ result : list Z, (sorted result = sorted cards)%Z)) []%Z).
