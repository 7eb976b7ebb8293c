(** The methods of lists, sets, dicts and strings. Each takes its receiver first. *)
From Tachis.python Require Export containers.
From Tachis.prelude Require Import options.

Definition py_append : val := λ: "v" "x",
  let: "cell" := py_list_cell "v" in "cell" <- seq_append !"cell" (Cons "x" Nil).

(** With the sequence [new]. *)
Definition py_extend : val := λ: "v" "new",
  let: "cell" := py_list_cell "v" in "cell" <- seq_append !"cell" "new".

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

Definition py_pop_last : val := λ: "v", py_list_cell "v";; py_delitem "v" (PyInt #(-1)).

Definition py_set_cell : val := λ: "v", switch: "v" with PySet "cell" => "cell" end.

Definition py_set_add : val := λ: "v" "x",
  let: "cell" := py_set_cell "v" in "cell" <- set_add !"cell" "x".

Definition py_discard : val := λ: "v" "x",
  let: "cell" := py_set_cell "v" in
  py_hashable "x";; "cell" <- seq_filter (λ: "y", ~ py_eq "x" "y") !"cell".

Definition py_remove : val := λ: "v" "x",
  switch: "v" with
  | PyList "_" => let?: "i" := py_index "v" "x" in py_delitem "v" "i"
  | PySet "cell" => if: set_has !"cell" "x" then Ok (py_discard "v" "x") else Raise KeyError
  end.

Definition py_clear : val := λ: "v",
  switch: "v" with
  | PyList "cell" => "cell" <- Nil
  | PySet "cell" => "cell" <- Nil
  | PyDict "cells" => dict_rekey "cells" Nil
  end.

Definition py_copy : val := λ: "v",
  switch: "v" with
  | PyList "cell" => PyList (ref !"cell")
  | PySet "cell" => PySet (ref !"cell")
  | PyDict ("cell", "_") => py_dict_of !"cell"
  end.

Definition py_dict_cells : val := λ: "v", switch: "v" with PyDict "cells" => "cells" end.

Definition py_get : val := λ: "v" "key" "default",
  let: "entries" := !(Fst (py_dict_cells "v")) in
  match: dict_find "entries" "key" with NONE => "default" | SOME "i" => Snd (seq_get "entries" "i") end.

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
  | PySet "cell" => "cell" <- set_union !"cell" (py_members "other")
  | PyDict "cells" => dict_update "cells" !(Fst (py_dict_cells "other"))
  end.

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
