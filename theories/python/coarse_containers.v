(** What is done to the containers of [coarse.v]. Whatever is put in one has escaped by now. *)
From Tachis.python Require Export coarse_operators iteration.
From Tachis.prelude Require Import options.

Definition co_length : val := λ: "v",
  co_with_shape "v" (λ: <>, co_escape "v";; co_Unknown) (λ: "kind" "n",
    PyInt (if: co_is_exact "kind" then "n" else co_up_to "n")).

(** A new container of the kind [wanted], with the items of [v]. *)
Definition co_copy : val := λ: "wanted" "v",
  co_with_shape "v"
    (λ: <>, co_read "v";; if: co_is_frozen "wanted" then co_Unknown else CoBox (ref NONE))
    (λ: "kind" "n", co_read "v";; co_new (co_joined "wanted" "kind") "n").

Definition co_clone : val := λ: "v",
  co_with_shape "v" (λ: <>, co_read "v";; co_Unknown) (λ: "kind" "_", co_copy "kind" "v").

(** What has no more items than [v], and the parts that a string splits into. *)
Definition co_view : val := λ: "v", co_copy co_Few "v".

Definition co_pieces : val := λ: "v",
  co_with_shape "v" (λ: <>, co_read "v";; co_Unknown) (λ: "_" "n", co_read "v";;
    co_new co_Loose ("n" + #1)).

(** Raises as [random.choice] does. *)
Definition co_need_an_item : val := λ: "v",
  co_with_shape "v" (λ: <>, Ok #()) (λ: "kind" "n",
    if: "n" ≤ #0 then Raise IndexError else if: co_is_exact "kind" then Ok #()
      else co_may_raise IndexError).

(** A list of new rows, which nothing else leads to, becomes a table. While it is made, [widest]
holds [SOME] size that no row is above. *)
Definition co_note_row : val := λ: "widest" "row",
  co_with_shape "row" (λ: <>, "widest" <- NONE) (λ: "kind" "n",
    match: !"widest" with
      NONE => #()
    | SOME "most" => "widest" <- (if: "kind" = co_List then SOME (int_max "most" "n") else NONE)
    end).

Definition co_table : val := λ: "v" "widest",
  switch: "v" with
  | CoBox "cell" =>
      match: !"widest" with
        NONE => "v"
      | SOME "most" =>
          co_with_shape "v" (λ: <>, "v")
            (λ: "_" "n", CoTable ("cell", (co_List, ("n" * "most", "most"))))
      end
  | _ => "v"
  end.

(** * Loops *)
Definition co_unknown_cursor : val := λ: <>, if: co_goes_on #() then SOME co_Unknown else NONE.

(** Whether there is an item at [i]. A list or a set is read as it is now. A dict gives no more
than it had at the [start], or raises. *)
Definition co_has_item : val := λ: "v" "start" "i",
  let: "within" := λ: "kind" "n",
    if: "kind" = co_Drained then co_goes_on #() else ("i" < "n") &&
      (co_is_exact "kind" || co_choose #()) in
  match: "start" with
    NONE => co_with_shape "v" co_goes_on "within"
  | SOME "n" => "within" co_Dict "n"
  end.

Definition co_dict_size : val := λ: "v",
  co_with_shape "v" (λ: <>, NONE) (λ: "kind" "n", if: co_is_dict "kind" then SOME "n" else NONE).

(** The rows of one pass have no more items between them than the table. One that is lost may
hold anything. *)
Definition co_row_source : val := λ: "v",
  switch: "v" with
  | CoTable ("cell", "rows") =>
      let: "left" := ref (Fst (Snd "rows")) in
      λ: <>,
        match: !"cell" with
          NONE => co_Unknown
        | SOME <> => let: "n" := co_up_to !"left" in "left" <- !"left" - "n";;
          CoRow ("cell", (Fst "rows", "n"))
        end
  | _ => λ: <>, co_Unknown
  end.

(** A cursor, as in [iteration.v], over the items of [v], or with [of_values] over a dict's values. *)
Definition co_cursor : val := λ: "of_values" "v",
  if: co_is_container "v" then
    switch: "v" with
    | PyTuple "s" => λ: "i", if: (#0 ≤ "i") && ("i" < seq_len "s") then SOME (seq_get "s" "i")
      else NONE
    | _ =>
        let: "start" := co_dict_size "v" in
        let: "has_rows" := match: "start" with NONE => #true | SOME <> => "of_values" end in
        let: "item" := co_row_source (if: "has_rows" then "v" else co_Unknown) in
        λ: "i", if: co_has_item "v" "start" "i" then SOME ("item" #()) else NONE
    end
  else (co_escape "v";; co_unknown_cursor).

(** A reversed list gives no more than it had at the start, and fewer if it shrinks. *)
Definition co_reversed_cursor : val := λ: "v",
  co_with_shape "v" (λ: <>, co_read "v";; co_unknown_cursor) (λ: "_" "n",
    co_read "v";; λ: "i", if: ("i" < "n") && co_choose #() then SOME co_Unknown else NONE).

Definition co_counter : val := λ: "start" "i",
  co_binary (λ: "m" "n", PyInt ("m" + "n")) "start" (PyInt "i").

Definition co_count_cursor : val := λ: "start" "i", SOME (co_counter "start" "i").

Definition co_enumerate_cursor : val := λ: "cursor" "start" "i",
  map_cursor (λ: "x", PyTuple (Cons (co_counter "start" "i") (Cons "x" Nil))) "cursor" "i".

Definition co_range_cursor : val := λ: "start" "stop" "step",
  let: "unknown" := λ: <>, co_mix "start" "stop";; co_escape "step";; co_unknown_cursor in
  co_on_integers "start" "stop" "unknown" (λ: "low" "high",
    match: co_integer "step" with
      NONE => "unknown" #()
    | SOME "by" => λ: "i",
        let: "n" := "low" + "by" * "i" in
        if: (if: #0 < "by" then "n" < "high" else "high" < "n") then SOME (PyInt "n") else NONE
    end).

(** The same for a step that is no constant. It keeps the next item, which is linear in the others. *)
Definition co_stride_cursor : val := λ: "start" "stop" "step",
  if: co_is_int "start" && co_is_int "stop" && co_is_int "step" then
    let: "next" := ref (py_int "start") in
    λ: <>,
      let: "n" := !"next" in
      "next" <- "n" + py_int "step";;
      if: (if: #0 < py_int "step" then "n" < py_int "stop" else py_int "stop" < "n")
        then SOME (PyInt "n") else NONE
  else co_range_cursor "start" "stop" "step".

Definition co_range : val := λ: "start" "stop" "step",
  let: "unknown" := λ: <>, co_escape "step";; co_mix "start" "stop" in
  co_on_integers "start" "stop" "unknown" (λ: "low" "high",
    match: co_integer "step" with
      NONE => "unknown" #()
    | SOME "by" =>
        co_new co_Frozen (if: "by" = #1 then int_max #0 ("high" - "low")
          else int_range_length "low" "high" "by")
    end).

(** * Subscripts *)

(** Raises unless a container of this shape has the key. *)
Definition co_has_key : val := λ: "kind" "n" "key",
  if: "kind" = co_Defaulting then Ok #()
  else if: co_Dict ≤ "kind" then (if: #0 < "n" then co_may_raise KeyError else Raise KeyError)
  else
    match: co_integer "key" with
      NONE => co_may_raise IndexError
    | SOME "i" =>
        if: ("i" < "n") && (- "n" ≤ "i")
          then (if: co_is_exact "kind" then Ok #() else co_may_raise IndexError)
        else Raise IndexError
    end.

(** A key that is not followed is taken for no slice: the translation says so. *)
Definition co_item_of : val := λ: "v" "key",
  switch: "v" with
  | PyTuple "s" =>
      match: co_integer "key" with
        NONE => co_read "v";; co_Unknown
      | SOME "i" => seq_get "s" (if: "i" < #0 then "i" + seq_len "s" else "i")
      end
  | CoTable ("cell", "rows") => CoRow ("cell", (Fst "rows", co_up_to (Snd (Snd "rows"))))
  | _ => co_Unknown
  end.

(** Any one of its items, as [random.choice] or [max] gives. *)
Definition co_some_item : val := λ: "v",
  switch: "v" with
  | CoTable ("_", "_") =>
      co_with_shape "v" (λ: <>, co_Unknown) (λ: "kind" "_",
        if: co_is_dict "kind" then co_Unknown else co_item_of "v" (PyInt #0))
  | _ => co_read "v";; if: co_text_of "v" = #0 then co_Unknown else co_new co_Frozen #1
  end.

Definition co_getitem : val := λ: "v" "key",
  co_with_shape "v" (λ: <>, Ok (co_mix "v" "key")) (λ: "kind" "n",
    co_escape "key";;
    let?: <> := co_has_key "kind" "n" "key" in
    (if: "kind" = co_Defaulting then co_resize "v" "kind" ("n" + #1) else #());;
    Ok (co_item_of "v" "key")).

Definition co_entry : val := λ: "v" "key" "name",
  if: co_is_foreign "v" then (co_escape "key";; Ok (co_field "v" "name")) else co_getitem "v" "key".

Definition co_setitem : val := λ: "v" "key",
  co_with_shape "v" (λ: <>, Ok (co_mix "v" "key")) (λ: "kind" "n",
    co_escape "key";;
    if: co_Dict ≤ "kind" then Ok (co_resize "v" "kind" ("n" + #1))
    else (co_read "v";; co_has_key "kind" "n" "key")).

Definition co_is_index : val := λ: "v", py_is_none "v" || co_is_int "v".

Definition co_slice : val := λ: "v" "start" "stop" "step",
  co_escape "step";; co_mix "start" "stop";;
  co_with_shape "v" (λ: <>, co_escape "v";; co_Unknown) (λ: "kind" "n",
    co_read "v";;
    if: co_is_exact "kind" && py_is_none "step" && co_is_index "start" && co_is_index "stop"
    then co_new "kind" (int_max #0 (slice_end "n" #0 "stop" "n" - slice_end "n" #0 "start" #0))
    else co_new (co_loosened "kind") "n").

(** The [count] items of [v], as a sequence. *)
Definition co_unpack : val := λ: "v" "count",
  let: "unknown" := λ: <>, co_read "v";; Ok (seq_repeat (Cons co_Unknown Nil) "count") in
  co_with_shape "v" "unknown" (λ: "kind" "n",
    if: ("n" < "count") || (co_is_exact "kind" && ("count" < "n")) then Raise ValueError
    else switch: "v" with PyTuple "s" => Ok "s" | _ => "unknown" #() end).

(** * Methods
Each takes a container, and gives an outcome. Nothing is known of one that is lost. *)
Definition co_change : val := λ: "v" "f", co_with_shape "v" (λ: <>, Ok #()) "f".

Definition co_append : val := λ: "v",
  co_with_shape "v" (λ: <>, #()) (λ: "kind" "n", co_resize "v" "kind" ("n" + #1)).

(** [v] gains the items of [other], or if not [surely], at most those. *)
Definition co_extend : val := λ: "surely" "v" "other",
  co_with_shape "v" (λ: <>, co_read "other") (λ: "kind" "n",
    co_with_shape "other" (λ: <>, co_read "other";; co_escape "v") (λ: "others" "m",
      co_read "other";;
      co_resize "v" (co_joined "kind" (if: "surely" then "others" else co_Few)) ("n" + "m"))).

(** [v] now has the items of [other]. *)
Definition co_replace : val := λ: "v" "other",
  co_with_shape "v" (λ: <>, co_escape "other") (λ: "_" "_",
    co_with_shape "other" (λ: <>, co_read "other";; co_escape "v") (λ: "others" "m",
      co_read "other";; co_resize "v" (co_joined co_List "others") "m")).

Definition co_shrunk : val := λ: "kind", if: "kind" = co_Set then co_Drained else "kind".

Definition co_pop : val := λ: "v" "key",
  co_change "v" (λ: "kind" "n",
    let?: <> := co_has_key (int_min "kind" co_Dict) "n" "key" in
    if: #0 < "n" then Ok (co_resize "v" (co_shrunk "kind") ("n" - #1)) else Raise IndexError).

Definition co_remove : val := λ: "v",
  co_change "v" (λ: "kind" "n",
    let: "missing" := if: "kind" < co_Dict then ValueError else KeyError in
    if: (#0 < "n") && co_choose #() then Ok (co_resize "v" (co_shrunk "kind") ("n" - #1))
    else Raise "missing").

(** Any number of items go. *)
Definition co_thin : val := λ: "v",
  co_with_shape "v" (λ: <>, #()) (λ: "kind" "n", co_resize "v" (co_loosened "kind") "n").

Definition co_clear : val := λ: "v",
  co_with_shape "v" (λ: <>, #()) (λ: "kind" "_", co_resize "v" (co_shrunk "kind") #0).

(** The value of [a += b]. *)
Definition co_add_in_place : val := λ: "a" "b",
  switch: "a" with
  | CoBox "_" => if: co_is_container "b" then (co_extend #true "a" "b";; "a") else co_mix "a" "b"
  | CoTable "_" => co_mix "a" "b"
  | CoRow "_" => co_mix "a" "b"
  | _ => co_add "a" "b"
  end.
