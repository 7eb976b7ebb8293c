(** What lists, tuples, strings, sets and dicts have in common: length, membership,
subscripts and slices. *)
From Tachis.python Require Export comparisons.
From Tachis.prelude Require Import options.

(** The sequence under a list, a tuple, a string or a range, and a new one of the same kind. *)
Definition py_contents : val := λ: "v",
  switch: "v" with
  | PyList "cell" => !"cell" | PyTuple "s" => "s" | PyStr "s" => "s" | PyRange "s" => "s"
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

(** What iterating gives. Python does not specify that for a set. *)
Definition py_items : val := λ: "v",
  switch: "v" with
  | PyList "cell" => !"cell"
  | PyDict ("cell", "_") => seq_map (λ: "entry", Fst "entry") !"cell"
  | _ => py_sequence "v"
  end.

(** The same, for a caller to whom order makes no difference. *)
Definition py_members : val := λ: "v",
  switch: "v" with PySet "cell" => !"cell" | _ => py_items "v" end.

Definition py_len : val := λ: "v",
  seq_len
    switch: "v" with
    | PyList "cell" => !"cell"
    | PySet "cell" => !"cell"
    | PyDict ("cell", "_") => !"cell"
    | _ => py_contents "v"
    end.

(** The items of [v], if there are exactly [count]. *)
Definition py_unpack : val := λ: "v" "count",
  let: "s" := py_items "v" in
  if: seq_len "s" = "count" then Ok "s" else Raise ValueError.

(** The same with those from [star] on gathered in a list, so that [count] are left. *)
Definition py_unpack_starred : val := λ: "v" "count" "star",
  let: "s" := py_items "v" in
  let: "stop" := "star" + seq_len "s" - "count" + #1 in
  if: "stop" < "star" then Raise ValueError
  else
    let: "middle" := PyList (ref (seq_drop (seq_take "s" "stop") "star")) in
    Ok (seq_append (seq_take "s" "star") (Cons "middle" (seq_drop "s" "stop"))).

(** * Sets and dicts *)
Definition set_has : val := λ: "s" "x", py_hashable "x";; seq_exists (py_eq "x") "s".

Definition set_add : val := λ: "s" "x",
  if: set_has "s" "x" then "s" else seq_append "s" (Cons "x" Nil).

Definition set_union : val := rec: "union" "s" "t" :=
  switch: "t" with Nil => "s" | Cons "x" "rest" => "union" (set_add "s" "x") "rest" end.

Definition dict_find : val := λ: "entries" "key",
  py_hashable "key";; seq_find (λ: "entry", py_eq "key" (Fst "entry")) "entries".

(** Replaces the entries by ones with other keys, which ends every iteration under way. *)
Definition dict_rekey : val := λ: "cells" "entries",
  Fst "cells" <- "entries";; Snd "cells" <- !(Snd "cells") + #1.

Definition py_dict_of : val := λ: "entries", PyDict (ref "entries", ref #0).

Definition py_in : val := λ: "x" "v",
  switch: "v" with
  | PyStr "t" => switch: "x" with PyStr "s" => seq_is_infix py_eq "s" "t" end
  | PySet "cell" => set_has !"cell" "x"
  | PyDict "_" => set_has (py_items "v") "x"
  | _ => seq_exists (py_eq "x") (py_contents "v")
  end.

(** * Subscripts *)

(** The place in [s] of a Python index, which counts from the end if it is negative. *)
Definition py_position : val := λ: "s" "index",
  let: "n" := seq_len "s" in
  let: "i" := py_int "index" in
  let: "i" := if: "i" < #0 then "i" + "n" else "i" in
  if: (#0 ≤ "i") && ("i" < "n") then Ok "i" else Raise IndexError.

Definition py_getitem : val := λ: "v" "key",
  switch: "v" with
  | PyDict ("cell", "_") =>
      match: dict_find !"cell" "key" with
        NONE => Raise KeyError
      | SOME "i" => Ok (Snd (seq_get !"cell" "i"))
      end
  | _ => let: "s" := py_sequence "v" in let?: "i" := py_position "s" "key" in Ok (seq_get "s" "i")
  end.

Definition dict_set : val := λ: "cells" "key" "x",
  let: "entries" := !(Fst "cells") in
  match: dict_find "entries" "key" with
    NONE => dict_rekey "cells" (seq_append "entries" (Cons ("key", "x") Nil))
  | SOME "i" => Fst "cells" <- seq_set "entries" "i" (Fst (seq_get "entries" "i"), "x")
  end.

Definition py_setitem : val := λ: "v" "key" "x",
  switch: "v" with
  | PyList "cell" => let?: "i" := py_position !"cell" "key" in Ok ("cell" <- seq_set !"cell" "i" "x")
  | PyDict "cells" => Ok (dict_set "cells" "key" "x")
  end.

(** [del v[key]], which gives what was there. *)
Definition py_delitem : val := λ: "v" "key",
  switch: "v" with
  | PyList "cell" =>
      let: "s" := !"cell" in
      let?: "i" := py_position "s" "key" in "cell" <- seq_delete "s" "i";; Ok (seq_get "s" "i")
  | PyDict "cells" =>
      let: "entries" := !(Fst "cells") in
      match: dict_find "entries" "key" with
        NONE => Raise KeyError
      | SOME "i" => dict_rekey "cells" (seq_delete "entries" "i");; Ok (Snd (seq_get "entries" "i"))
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
  if: "step" = #0 then Raise ValueError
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
