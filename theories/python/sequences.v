(** Functional sequences, which hold the contents of every Python container. *)
From Tachis.python Require Export values.
From Tachis.prelude Require Import options.

(** A sequence as a value, and one of Python integers. *)
Fixpoint seq_value (items : list val) : val :=
  match items with [] => InjLV #() | x :: rest => InjRV (x, seq_value rest) end.

Definition int_value (n : Z) : val := InjLV #n.
Definition ints (items : list Z) : val := seq_value (int_value <$> items).

Definition seq_len : val := rec: "length" "s" :=
  switch: "s" with Nil => #0 | Cons "_" "rest" => #1 + "length" "rest" end.

Definition seq_is_empty : val := λ: "s",
  switch: "s" with Nil => #true | _ => #false end.

(** The next three need an index within the sequence. *)
Definition seq_get : val := rec: "get" "s" "i" :=
  switch: "s" with Cons "x" "rest" => if: "i" = #0 then "x" else "get" "rest" ("i" - #1) end.

Definition seq_set : val := rec: "set" "s" "i" "v" :=
  switch: "s" with
  | Cons "x" "rest" =>
      if: "i" = #0 then Cons "v" "rest" else Cons "x" ("set" "rest" ("i" - #1) "v")
  end.

Definition seq_delete : val := rec: "delete" "s" "i" :=
  switch: "s" with
  | Cons "x" "rest" => if: "i" = #0 then "rest" else Cons "x" ("delete" "rest" ("i" - #1))
  end.

Definition seq_append : val := rec: "append" "s" "t" :=
  switch: "s" with Nil => "t" | Cons "x" "rest" => Cons "x" ("append" "rest" "t") end.

Definition seq_take : val := rec: "take" "s" "n" :=
  switch: "s" with
  | Nil => Nil
  | Cons "x" "rest" => if: "n" ≤ #0 then Nil else Cons "x" ("take" "rest" ("n" - #1))
  end.

Definition seq_drop : val := rec: "drop" "s" "n" :=
  switch: "s" with
  | Nil => Nil
  | Cons "_" "rest" => if: "n" ≤ #0 then "s" else "drop" "rest" ("n" - #1)
  end.

Definition seq_reverse : val := rec: "reverse" "s" :=
  switch: "s" with Nil => Nil | Cons "x" "rest" => seq_append ("reverse" "rest") (Cons "x" Nil) end.

Definition seq_repeat : val := rec: "repeat" "s" "n" :=
  if: "n" ≤ #0 then Nil else seq_append "s" ("repeat" "s" ("n" - #1)).

(** For a function without effects. *)
Definition seq_map : val := rec: "map" "f" "s" :=
  switch: "s" with Nil => Nil | Cons "x" "rest" => Cons ("f" "x") ("map" "f" "rest") end.

Definition seq_filter : val := rec: "filter" "keep" "s" :=
  switch: "s" with
  | Nil => Nil
  | Cons "x" "rest" =>
      if: "keep" "x" then Cons "x" ("filter" "keep" "rest") else "filter" "keep" "rest"
  end.

(** The index of the first element that passes the test, if any. *)
Definition seq_find : val := rec: "find" "test" "s" :=
  switch: "s" with
  | Nil => NONE
  | Cons "x" "rest" =>
      if: "test" "x" then SOME #0
      else match: "find" "test" "rest" with NONE => NONE | SOME "i" => SOME (#1 + "i") end
  end.

Definition seq_exists : val := λ: "test" "s",
  match: seq_find "test" "s" with NONE => #false | SOME <> => #true end.

(** Whether [t] starts with [s], up to [equal]. *)
Definition seq_is_prefix : val := rec: "is_prefix" "equal" "s" "t" :=
  switch: "s" with
  | Nil => #true
  | Cons "x" "s" =>
      switch: "t" with Nil => #false | Cons "y" "t" =>
        "equal" "x" "y" && "is_prefix" "equal" "s" "t" end
  end.

Definition seq_is_infix : val := rec: "is_infix" "equal" "s" "t" :=
  seq_is_prefix "equal" "s" "t"
  || switch: "t" with Nil => #false | Cons "_" "t" => "is_infix" "equal" "s" "t" end.

Definition seq_equal : val := λ: "equal" "s" "t",
  (seq_len "s" = seq_len "t") && seq_is_prefix "equal" "s" "t".

(** For sequences without repeats. *)
Definition seq_same_members : val := λ: "equal" "s" "t",
  (seq_len "s" = seq_len "t") && (~ seq_exists (λ: "x", ~ seq_exists ("equal" "x") "t") "s").

(** Lexicographic order: the first pair that differs decides. *)
Definition seq_less : val := rec: "lexicographic" "equal" "less" "s" "t" :=
  switch: "t" with
  | Nil => #false
  | Cons "y" "t" =>
      switch: "s" with
      | Nil => #true
      | Cons "x" "s" =>
          if: "equal" "x" "y" then "lexicographic" "equal" "less" "s" "t" else "less" "x" "y"
      end
  end.

(** A stable sort. It compares every two neighbours of its result, so if it is not stuck
then any two elements can be compared, and every stable sort agrees with it. *)
Definition seq_insert : val := rec: "insert" "less" "x" "s" :=
  switch: "s" with
  | Nil => Cons "x" Nil
  | Cons "y" "rest" => if: "less" "y" "x" then Cons "y" ("insert" "less" "x" "rest")
    else Cons "x" "s"
  end.

Definition seq_sort : val := rec: "sort" "less" "s" :=
  switch: "s" with Nil => Nil | Cons "x" "rest" => seq_insert "less" "x" ("sort" "less" "rest") end.

(** [count] integers, from [start] by [step]. *)
Definition seq_count_from : val := rec: "count_from" "start" "step" "count" :=
  if: "count" ≤ #0 then Nil
  else Cons (PyInt "start") ("count_from" ("start" + "step") "step" ("count" - #1)).
