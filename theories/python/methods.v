(** The methods of lists, deques, sets, dicts and strings. Each takes its receiver first. *)
From Tachis.python Require Export containers.
From Tachis.prelude Require Import options.

(** With the sequence [new]. *)
Definition py_extend : val := λ: "v" "new",
  switch: "v" with
  | PyList "cell" => "cell" <- seq_append !"cell" "new"
  | PyDeque "cells" => cells_change "cells" (seq_append !(Fst "cells") "new")
  end.

Definition py_append : val := λ: "v" "x", py_extend "v" (Cons "x" Nil).

Definition py_insert : val := λ: "v" "index" "x",
  let: "place" := PyInt (py_int "index") in py_splice "v" "place" "place" (Cons "x" Nil).

Definition py_reverse : val := λ: "v",
  let: "cell" := py_list_cell "v" in "cell" <- seq_reverse !"cell".

(** On a string these two look for substrings, which has no model. *)
Definition py_elements : val := λ: "v",
  switch: "v" with PyStr "_" => Stuck | _ => py_contents "v" end.

Definition py_index : val := λ: "v" "x",
  match: seq_find (py_eq "x") (py_elements "v") with
    NONE => Raise ValueError
  | SOME "i" => Ok (PyInt "i")
  end.

Definition py_count : val := λ: "v" "x", seq_len (seq_filter (py_eq "x") (py_elements "v")).

Definition py_deque_cells : val := λ: "v", switch: "v" with PyDeque "cells" => "cells" end.

Definition py_append_left : val := λ: "v" "x",
  let: "cells" := py_deque_cells "v" in cells_change "cells" (Cons "x" !(Fst "cells")).

Definition py_pop_left : val := λ: "v",
  let: "cells" := py_deque_cells "v" in
  switch: !(Fst "cells") with
  | Nil => Raise IndexError
  | Cons "x" "rest" => cells_change "cells" "rest";; Ok "x"
  end.

Definition py_rotate : val := λ: "v" "steps",
  let: "cells" := py_deque_cells "v" in
  let: "s" := !(Fst "cells") in
  let: "cut" := (#0 - "steps") `mod` (int_max #1 (seq_len "s")) in
  cells_change "cells" (seq_append (seq_drop "s" "cut") (seq_take "s" "cut")).

Definition deque_delete : val := λ: "cells" "index",
  let: "s" := !(Fst "cells") in
  let?: "i" := py_position "s" "index" in
  cells_change "cells" (seq_delete "s" "i");; Ok (seq_get "s" "i").

(** Which member a set gives up is not specified, so neither is which ones it keeps. *)
Definition py_pop_last : val := λ: "v",
  switch: "v" with
  | PyList "_" => py_delitem "v" (PyInt #(-1))
  | PyDeque "cells" => deque_delete "cells" (PyInt #(-1))
  | PySet "cells" =>
      switch: !(Fst "cells") with
      | Nil => Raise KeyError
      | Cons "_" "rest" => cells_change "cells" (unspecified "rest");; Ok #()
      end
  end.

Definition py_set_cells : val := λ: "v", switch: "v" with PySet "cells" => "cells" end.

Definition py_set_add : val := λ: "v" "x",
  let: "cells" := py_set_cells "v" in cells_change "cells" (set_add !(Fst "cells") "x").

Definition py_discard : val := λ: "v" "x",
  let: "cells" := py_set_cells "v" in
  py_hashable "x";; cells_change "cells" (seq_filter (λ: "y", ~ py_eq "x" "y") !(Fst "cells")).

Definition py_remove : val := λ: "v" "x",
  switch: "v" with
  | PyList "_" => let?: "i" := py_index "v" "x" in py_delitem "v" "i"
  | PyDeque "cells" => let?: "i" := py_index "v" "x" in deque_delete "cells" "i"
  | PySet ("cell", "_") => if: set_has !"cell" "x" then Ok (py_discard "v" "x") else Raise KeyError
  end.

Definition py_clear : val := λ: "v",
  switch: "v" with
  | PyList "cell" => "cell" <- Nil
  | PyDeque "cells" => cells_change "cells" Nil
  | PySet "cells" => cells_change "cells" Nil
  | PyDict ("cells", "_") => cells_change "cells" Nil
  end.

Definition py_copy : val := λ: "v",
  switch: "v" with
  | PyList "cell" => PyList (ref !"cell")
  | PyDeque ("cell", "_") => py_deque_of !"cell"
  | PySet ("cell", "_") => py_set_of !"cell"
  | PyDict ("cells", "kind") => PyDict (cells_new !(Fst "cells"), "kind")
  end.

Definition py_dict_cells : val := λ: "v", switch: "v" with PyDict ("cells", "_") => "cells" end.

Definition py_get : val := λ: "v" "key" "default",
  let: "entries" := !(Fst (py_dict_cells "v")) in
  match: dict_find "entries" "key" with NONE => "default" | SOME "i" =>
    Snd (seq_get "entries" "i") end.

Definition py_setdefault : val := λ: "v" "key" "default",
  let: "x" := py_get "v" "key" "default" in dict_set (py_dict_cells "v") "key" "x";; "x".

Definition py_pop_or : val := λ: "v" "key" "default",
  py_dict_cells "v";; match: py_delitem "v" "key" with InjL "x" => "x" | InjR <> => "default" end.

Definition dict_update : val := rec: "update" "cells" "entries" :=
  switch: "entries" with
  | Nil => #()
  | Cons "entry" "rest" => dict_set "cells" (Fst "entry") (Snd "entry");; "update" "cells" "rest"
  end.

Definition py_update : val := λ: "v" "other",
  switch: "v" with
  | PySet "cells" => cells_change "cells" (set_union !(Fst "cells") (py_members "other"))
  | PyDict ("cells", "kind") =>
      dict_not_counter "kind";; dict_update "cells" !(Fst (py_dict_cells "other"))
  end.

(** Counts one more [key] in a [Counter]. *)
Definition py_tally : val := λ: "v" "key",
  dict_set (py_dict_cells "v") "key" (PyInt (py_int (py_get "v" "key" (PyInt #0)) + #1)).

Definition py_characters : val := λ: "v", switch: "v" with PyStr "s" => "s" end.

(** With the sequence [parts]. *)
Definition py_join : val := rec: "join" "separator" "parts" :=
  switch: "parts" with
  | Nil => py_characters "separator";; PyStr Nil
  | Cons "part" "rest" =>
      let: "tail" := py_characters ("join" "separator" "rest") in
      let: "gap" := if: seq_is_empty "rest" then Nil else py_characters "separator" in
      PyStr (seq_append (py_characters "part") (seq_append "gap" "tail"))
  end.

Definition py_ord : val := λ: "v",
  switch: py_characters "v" with Cons "c" "rest" => if: seq_is_empty "rest" then "c" else Stuck end.

Definition py_chr : val := λ: "n",
  if: (#0 ≤ "n") && ("n" < #1114112) then PyStr (Cons (PyInt "n") Nil) else Stuck.
