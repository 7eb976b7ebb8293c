(** What lists, tuples, strings, deques, sets and dicts have in common: length, membership,
subscripts and slices. *)
From Tachis.python Require Export comparisons.
From Tachis.prelude Require Import options.

(** The sequence under a value that has indices, and a new value of a kind that has slices. *)
Definition py_contents : val := λ: "v",
  switch: "v" with
  | PyList "cell" => !"cell" | PyTuple "s" => "s" | PyStr "s" => "s" | PyRange "s" => "s"
  | PyDeque ("cell", "_") => !"cell"
  end.

Definition py_like : val := λ: "v" "s",
  switch: "v" with
  | PyList "_" => PyList (ref "s")
  | PyTuple "_" => PyTuple "s"
  | PyStr "_" => PyStr "s"
  | PyRange "_" => PyRange "s"
  end.

Definition py_list_cell : val := λ: "v", switch: "v" with PyList "cell" => "cell" end.

(** What indexing such a value gives, in order. *)
Definition py_sequence : val := λ: "v",
  switch: "v" with
  | PyList "cell" => !"cell"
  | PyStr "s" => seq_map (λ: "c", PyStr (Cons "c" Nil)) "s"
  | _ => py_contents "v"
  end.

Definition unspecified : val := λ: "s", seq_map (λ: "_", #()) "s".

(** What iterating gives. Of a set Python specifies only how many. *)
Definition py_items : val := λ: "v",
  switch: "v" with
  | PyList "cell" => !"cell"
  | PySet ("cell", "_") => unspecified !"cell"
  | PyDict ("cells", "_") => seq_map (λ: "entry", Fst "entry") !(Fst "cells")
  | _ => py_sequence "v"
  end.

(** The same, for a caller to whom order makes no difference. *)
Definition py_members : val := λ: "v",
  switch: "v" with PySet ("cell", "_") => !"cell" | _ => py_items "v" end.

Definition py_len : val := λ: "v",
  seq_len
    switch: "v" with
    | PyList "cell" => !"cell"
    | PySet ("cell", "_") => !"cell"
    | PyDict ("cells", "_") => !(Fst "cells")
    | _ => py_contents "v"
    end.

(** The items of [v], if there are exactly [count]. *)
Definition py_unpack : val := λ: "v" "count",
  let: "s" := py_items "v" in
  if: seq_len "s" = "count" then Ok "s" else Raise ValueError.

(** * Deques, sets and dicts *)
Definition cells_new : val := λ: "s", (ref "s", ref (#0, #0)).

(** Replaces the sequence in a way that ends every iteration under way. The second cell has the
present version and the next, which differ only if an iteration has begun since the last change.
So a container that no loop runs over has no more states than it has contents. *)
Definition cells_change : val := λ: "cells" "s",
  let: "next" := Snd !(Snd "cells") in Fst "cells" <- "s";; Snd "cells" <- ("next", "next").

Definition py_deque_of : val := λ: "s", PyDeque (cells_new "s").
Definition py_set_of : val := λ: "members", PySet (cells_new "members").
Definition py_new_dict : val := λ: "kind", PyDict (cells_new Nil, "kind").

Definition set_has : val := λ: "s" "x", py_hashable "x";; seq_exists (py_eq "x") "s".

Definition set_precedes : val := λ: "x" "y",
  switch: "x" with
  | PyInt "m" => switch: "y" with PyInt "n" => "m" < "n" | _ => #false end
  | _ => #false
  end.

(** Integers are kept in order, so that a set of them is one state however it was filled. *)
Definition set_insert : val := rec: "insert" "s" "x" :=
  switch: "s" with
  | Nil => Cons "x" Nil
  | Cons "y" "rest" =>
      if: set_precedes "x" "y" then Cons "x" "s" else Cons "y" ("insert" "rest" "x")
  end.

Definition set_add : val := λ: "s" "x", if: set_has "s" "x" then "s" else set_insert "s" "x".

Definition set_union : val := rec: "union" "s" "t" :=
  switch: "t" with Nil => "s" | Cons "x" "rest" => "union" (set_add "s" "x") "rest" end.

Definition set_difference : val := λ: "s" "t", seq_filter (λ: "x", ~ set_has "t" "x") "s".

(** Of two equal members, such as [1] and [True], CPython keeps that of the smaller set. *)
Definition set_intersection : val := λ: "s" "t",
  if: seq_len "s" < seq_len "t" then seq_filter (set_has "t") "s" else seq_filter (set_has "s") "t".

Definition dict_find : val := λ: "entries" "key",
  py_hashable "key";; seq_find (λ: "entry", py_eq "key" (Fst "entry")) "entries".

Definition py_in : val := λ: "x" "v",
  switch: "v" with
  | PyStr "t" => switch: "x" with PyStr "s" => seq_is_infix py_eq "s" "t" end
  | PySet ("cell", "_") => set_has !"cell" "x"
  | PyDict ("cells", "_") =>
      match: dict_find !(Fst "cells") "x" with NONE => #false | SOME <> => #true end
  | _ => seq_exists (py_eq "x") (py_contents "v")
  end.

(** * Subscripts *)

(** The place in [s] of a Python index, which counts from the end if it is negative. *)
Definition py_position : val := λ: "s" "index",
  let: "n" := seq_len "s" in
  let: "i" := py_int "index" in
  let: "i" := if: "i" < #0 then "i" + "n" else "i" in
  if: (#0 ≤ "i") && ("i" < "n") then Ok "i" else Raise IndexError.

Definition dict_set : val := λ: "cells" "key" "x",
  let: "entries" := !(Fst "cells") in
  match: dict_find "entries" "key" with
    NONE => cells_change "cells" (seq_append "entries" (Cons ("key", "x") Nil))
  | SOME "i" => Fst "cells" <- seq_set "entries" "i" (Fst (seq_get "entries" "i"), "x")
  end.

Definition dict_missing : val := λ: "cells" "kind" "key",
  switch: "kind" with
  | DictPlain "_" => Raise KeyError
  | DictCounter "_" => Ok (PyInt #0)
  | DictDefault "factory" => let?: "x" := "factory" #() in dict_set "cells" "key" "x";; Ok "x"
  end.

Definition py_getitem : val := λ: "v" "key",
  switch: "v" with
  | PyDict ("cells", "kind") =>
      match: dict_find !(Fst "cells") "key" with
        NONE => dict_missing "cells" "kind" "key"
      | SOME "i" => Ok (Snd (seq_get !(Fst "cells") "i"))
      end
  | _ => let: "s" := py_sequence "v" in let?: "i" := py_position "s" "key" in Ok (seq_get "s" "i")
  end.

Definition py_setitem : val := λ: "v" "key" "x",
  switch: "v" with
  | PyList "cell" => let?: "i" := py_position !"cell" "key" in
    Ok ("cell" <- seq_set !"cell" "i" "x")
  | PyDeque ("cell", "_") =>
      let?: "i" := py_position !"cell" "key" in Ok ("cell" <- seq_set !"cell" "i" "x")
  | PyDict ("cells", "_") => Ok (dict_set "cells" "key" "x")
  end.

(** [del v[key]], which gives what was there. *)
Definition py_delitem : val := λ: "v" "key",
  switch: "v" with
  | PyList "cell" =>
      let: "s" := !"cell" in
      let?: "i" := py_position "s" "key" in "cell" <- seq_delete "s" "i";; Ok (seq_get "s" "i")
  | PyDict ("cells", "kind") =>
      let: "entries" := !(Fst "cells") in
      match: dict_find "entries" "key" with
        NONE => dict_not_counter "kind";; Raise KeyError
      | SOME "i" => cells_change "cells" (seq_delete "entries" "i");;
        Ok (Snd (seq_get "entries" "i"))
      end
  end.

(** * Slices *)

(** An end of a slice of [n] items, held between [low] and [low + n]. *)
Definition slice_end : val := λ: "n" "low" "index" "default",
  if: py_is_none "index" then "default"
  else
    let: "i" := py_int "index" in
    if: "i" < #0 then int_max ("i" + "n") "low" else int_min "i" ("low" + "n").

Definition py_slice : val := λ: "v" "start" "stop",
  let: "s" := py_contents "v" in
  let: "n" := seq_len "s" in
  py_like "v" (seq_drop (seq_take "s" (slice_end "n" #0 "stop" "n")) (slice_end "n" #0 "start" #0)).

Definition py_slice_by : val := λ: "v" "start" "stop" "step",
  let: "s" := py_contents "v" in
  let: "n" := seq_len "s" in
  let: "step" := if: py_is_none "step" then #1 else py_int "step" in
  let: "bound" := slice_end "n" (if: "step" < #0 then #(-1) else #0) in
  let: "start" := "bound" "start" (if: "step" < #0 then "n" - #1 else #0) in
  let: "stop" := "bound" "stop" (if: "step" < #0 then #(-1) else "n") in
  if: "step" = #0 then (py_like "v" Nil;; Raise ValueError)
  else
    let: "places" := seq_count_from "start" "step" (int_range_length "start" "stop" "step") in
    Ok (py_like "v" (seq_map (λ: "i", seq_get "s" (py_int "i")) "places")).

(** [v[start:stop] = ...] with the sequence [new]. *)
Definition py_splice : val := λ: "v" "start" "stop" "new",
  let: "cell" := py_list_cell "v" in
  let: "n" := seq_len !"cell" in
  let: "start" := slice_end "n" #0 "start" #0 in
  let: "stop" := int_max "start" (slice_end "n" #0 "stop" "n") in
  "cell" <- seq_append (seq_take !"cell" "start") (seq_append "new" (seq_drop !"cell" "stop")).
