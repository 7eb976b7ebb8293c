(** Iteration. A cursor is a function from 0, 1, 2, ... to the next item, as an option.

The translation makes each cursor just before the one loop that uses it. A cursor over a
list reads the list as it is at that moment, as Python's iterators do. *)
From Tachis.python Require Export methods calls.
From Tachis.prelude Require Import options.

Definition seq_cursor : val := λ: "s" "i",
  if: (#0 ≤ "i") && ("i" < seq_len "s") then SOME (seq_get "s" "i") else NONE.

Definition map_cursor : val := λ: "f" "cursor" "i",
  match: "cursor" "i" with NONE => NONE | SOME "x" => SOME ("f" "x") end.

(** Stuck after a change, where Python raises or skips items. *)
Definition cells_cursor : val := λ: "cells",
  let: "version" := Fst !(Snd "cells") in
  Snd "cells" <- ("version", "version" + #1);;
  λ: "i", if: Fst !(Snd "cells") = "version" then seq_cursor !(Fst "cells") "i" else Stuck.

Definition entry_cursor : val := λ: "v", cells_cursor (py_dict_cells "v").

Definition py_keys_cursor : val := λ: "v", map_cursor (λ: "entry", Fst "entry") (entry_cursor "v").
Definition py_values_cursor : val :=
  λ: "v", map_cursor (λ: "entry", Snd "entry") (entry_cursor "v").
Definition py_items_cursor : val := λ: "v",
  map_cursor (λ: "entry", PyTuple (Cons (Fst "entry") (Cons (Snd "entry") Nil))) (entry_cursor "v").

Definition py_cursor : val := λ: "v",
  switch: "v" with
  | PyList "cell" => λ: "i", seq_cursor !"cell" "i"
  | PyDeque "cells" => cells_cursor "cells"
  | PySet "cells" => map_cursor (λ: "_", #()) (cells_cursor "cells")
  | PyDict "_" => py_keys_cursor "v"
  | _ => seq_cursor (py_sequence "v")
  end.

(** For [min], [max], [sum], [any] and [all], which come out the same in any order. Sorting a
set first shows that no order meets two members that cannot be compared. *)
Definition py_unordered_cursor : val := λ: "v",
  switch: "v" with PySet ("cell", "_") => seq_cursor (seq_sort py_lt !"cell") | _ =>
    py_cursor "v" end.

Definition py_range_cursor : val := λ: "start" "step" "count" "i",
  if: "i" < "count" then SOME (PyInt ("start" + "step" * "i")) else NONE.

Definition py_reversed_cursor : val := λ: "v",
  let: "last" := seq_len (py_contents "v") - #1 in
  let: "cursor" := py_cursor "v" in
  λ: "i", "cursor" ("last" - "i").

Definition py_enumerate_cursor : val := λ: "cursor" "start" "i",
  map_cursor (λ: "x", PyTuple (Cons (PyInt ("start" + "i")) (Cons "x" Nil))) "cursor" "i".

Definition zip_items : val := rec: "zip" "cursors" "i" :=
  switch: "cursors" with
  | Nil => SOME Nil
  | Cons "cursor" "rest" =>
      match: "cursor" "i" with
        NONE => NONE
      | SOME "x" => match: "zip" "rest" "i" with NONE => NONE | SOME "s" => SOME (Cons "x" "s") end
      end
  end.

(** For a sequence of cursors that is not empty. *)
Definition py_zip_cursor : val :=
  λ: "cursors", map_cursor (λ: "s", PyTuple "s") (zip_items "cursors").

(** One step of [min] or [max]: the cell holds the best key so far with its item, if any. *)
Definition py_keep_best : val := λ: "cell" "greatest" "key" "x",
  match: !"cell" with
    NONE => "cell" <- SOME ("key", "x")
  | SOME "best" =>
      if: (if: "greatest" then py_lt (Fst "best") "key" else py_lt "key" (Fst "best"))
      then "cell" <- SOME ("key", "x") else #()
  end.

(** * Sorting *)

(** Pairs each item with its key, calling [key] on the items in order. *)
Definition with_keys : val := rec: "with_keys" "key" "s" :=
  switch: "s" with
  | Nil => Ok Nil
  | Cons "x" "rest" =>
      let?: "k" := if: py_is_none "key" then Ok "x" else py_callee "key" #1 "x" in
      let?: "pairs" := "with_keys" "key" "rest" in
      Ok (Cons ("k", "x") "pairs")
  end.

(** [v.sort(key=key, reverse=reverse)]. A key function that looks at [v] is stuck. *)
Definition py_sort : val := λ: "v" "key" "reverse",
  let: "cell" := py_list_cell "v" in
  let: "s" := !"cell" in
  "cell" <- #();;
  let: "outcome" := with_keys "key" "s" in
  (if: !"cell" = #() then "cell" <- "s" else Stuck);;
  let?: "pairs" := "outcome" in
  let: "less" := λ: "p" "q", if: "reverse" then py_lt (Fst "q") (Fst "p")
    else py_lt (Fst "p") (Fst "q") in
  Ok ("cell" <- seq_map (λ: "pair", Snd "pair") (seq_sort "less" "pairs")).

(** The same with no key. *)
Definition py_sorted : val := λ: "s" "reverse",
  if: "reverse" then seq_sort (λ: "x" "y", py_lt "y" "x") "s" else seq_sort py_lt "s".
