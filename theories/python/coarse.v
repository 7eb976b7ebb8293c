(** The values of the coarse translation, which keeps of a Python value only what costs usually
depend on, and asks the adversary for the rest.

Integers, booleans, [None], tuples and given floats are those of [values.v]. A container is only
a kind and a size: whatever goes into one escapes, and what comes out is unknown. A value
_escapes_ when it goes where it is not followed. From then on anything may happen to it, so
all that is mutable within it is lost for good. *)
From Tachis.lang Require Export adversary.
From Tachis.python Require Export containers.
From Tachis.prelude Require Import options.

(** A _shape_ is a kind and a size. The cell of a box holds [SOME] shape until it is lost. *)
Notation CoBox cell := (InjR (InjR (InjL (InjL cell)))) (only parsing).
(** Something immutable: the code of its text if it is a known string, else 0, and a shape. *)
Notation CoFixed parts := (InjR (InjR (InjL (InjR (InjR (InjL parts)))))) (only parsing).
(** An input whose items are rows: a cell as for a box, and the kind of the rows with their
total and their greatest size. It is lost with any change to it, or to the size of a row. *)
Notation CoTable parts := (InjR (InjR (InjR (InjL (InjL parts))))) (only parsing).
(** The cell of its table, and a shape. *)
Notation CoRow parts := (InjR (InjR (InjR (InjL (InjR parts))))) (only parsing).
(** A class code with a release, and a cell that holds [SOME] fields until they are lost. A
_release_ is the function that runs when code of the user's escapes. *)
Notation CoObject parts := (InjR (InjR (InjR (InjR (InjL (InjR parts)))))) (only parsing).
(** Code, which takes what [co_argument] reads, and a release. *)
Notation CoFunction parts := (InjR (InjR (InjR (InjR (InjR (InjL parts)))))) (only parsing).
(** A real draw, made only as far as comparisons need it. Until it escapes, its cell holds [SOME]
[((low, high), scale)], and it is uniform between [low / scale] and [high / scale]. *)
Notation CoReal cell := (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjL cell)))))))) (only parsing).
(** A real of which only a span is known: see [coarse_reals.v]. *)
Notation CoNear span := (InjR (InjR (InjL (InjR (InjR (InjR (InjL span))))))) (only parsing).
Notation CoUnknown unit := (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjL unit))))))))) (only parsing).

Definition co_Unknown : val := as_value (CoUnknown #()).

(** The kinds. The size of a list, or of something immutable, is exact. For the others it is an
upper bound: a loose list, something immutable that has few items, a dict, a dict in which looking
up a key adds it, a set, and a set that has given up a member, of which a loop may see any number. *)
Definition co_List : val := #1.
Definition co_Frozen : val := #2.
Definition co_Loose : val := #3.
Definition co_Few : val := #4.
Definition co_Dict : val := #5.
Definition co_Defaulting : val := #6.
Definition co_Set : val := #7.
Definition co_Drained : val := #8.

Definition co_is_exact : val := λ: "kind", "kind" ≤ co_Frozen.
Definition co_is_frozen : val := λ: "kind", ("kind" = co_Frozen) || ("kind" = co_Few).
Definition co_is_dict : val := λ: "kind", ("kind" = co_Dict) || ("kind" = co_Defaulting).
Definition co_loosened : val := λ: "kind", if: co_is_exact "kind" then "kind" + #2 else "kind".

(** * Questions *)
Definition co_choose : val := λ: <>, Fst !answer_cell.

(** Whether something of unknown size has another item, or an unknown condition holds. It is
[co_choose] under another name, by which the search knows what to blame. *)
Definition co_goes_on : val := λ: <>, Fst !answer_cell.

Definition co_up_to : val := λ: "most", int_min (int_max (Snd !answer_cell) #0) "most".

(** The code of whatever outside code, or an operation that is not followed, raises. *)
Definition co_Outside : val := #0.

Definition co_may_raise : val := λ: "code", if: co_choose #() then Ok #() else Raise "code".

(** * Escaping *)
Definition co_each : val := rec: "each" "f" "s" :=
  switch: "s" with Nil => #() | Cons "x" "rest" => "f" "x";; "each" "f" "rest" end.

Definition co_escape : val := rec: "escape" "v" :=
  switch: "v" with
  | CoBox "cell" => "cell" <- NONE
  | CoTable ("cell", "_") => "cell" <- NONE
  | CoRow ("cell", "_") => "cell" <- NONE
  | CoReal "cell" => "cell" <- NONE
  | PyTuple "s" => co_each "escape" "s"
  | CoFunction ("_", "release") => "release" #()
  | CoObject ("class", "cell") =>
      match: !"cell" with
        NONE => #()
      | SOME "fields" =>
          "cell" <- NONE;; Snd "class" #();; co_each (λ: "field", "escape" (Snd "field")) "fields"
      end
  | _ => #()
  end.

(** A value is read, and only what it holds escapes. *)
Definition co_read : val := λ: "v",
  switch: "v" with CoBox "_" => #() | CoRow "_" => #() | _ => co_escape "v" end.

(** A value goes to code that is assumed neither to change nor to keep it, nor to call it. *)
Definition co_lend : val := λ: "v", switch: "v" with CoReal "cell" => "cell" <- NONE | _ => #() end.

(** Only the size of a value is read. *)
Definition co_glance : val := λ: "v", switch: "v" with CoObject "_" => co_escape "v" | _ => #() end.

Definition co_is_unknown : val := λ: "v", switch: "v" with CoUnknown "_" => #true | _ => #false end.

Definition co_mix : val := λ: "a" "b", co_escape "a";; co_escape "b";; co_Unknown.

(** * Shapes *)
Definition co_shape : val := λ: "v",
  switch: "v" with
  | CoBox "cell" => !"cell"
  | CoTable ("cell", "_") => !"cell"
  | CoRow ("cell", "shape") => match: !"cell" with NONE => NONE | SOME <> => SOME "shape" end
  | CoFixed ("_", "shape") => SOME "shape"
  | PyTuple "s" => SOME (co_Frozen, seq_len "s")
  | _ => NONE
  end.

(** [f] of the kind and the size of [v], or [otherwise #()] if they are not known. *)
Definition co_with_shape : val := λ: "v" "otherwise" "f",
  match: co_shape "v" with NONE => "otherwise" #() | SOME "shape" =>
    "f" (Fst "shape") (Snd "shape") end.

Definition co_new : val := λ: "kind" "size",
  if: co_is_frozen "kind" then CoFixed (#0, ("kind", "size"))
    else CoBox (ref (SOME ("kind", "size"))).

Definition co_resize : val := λ: "v" "kind" "size",
  switch: "v" with CoBox "cell" => "cell" <- SOME ("kind", "size") | _ => co_escape "v" end.

(** Whether it is a built-in container or string, even if its size is lost. *)
Definition co_is_container : val := λ: "v",
  switch: "v" with
  | CoBox "_" => #true | CoTable "_" => #true | CoRow "_" => #true | CoFixed "_" => #true
  | PyTuple "_" => #true | _ => #false
  end.

(** * Numbers *)
Definition co_integer : val := λ: "v",
  switch: "v" with PyInt "n" => SOME "n" | PyBool "n" => SOME "n" | _ => NONE end.

Definition co_ratio : val := λ: "v",
  switch: "v" with
  | PyInt "n" => SOME ("n", #1) | PyBool "n" => SOME ("n", #1) | PyFloat "ratio" => SOME "ratio"
  | _ => NONE
  end.

(** * Objects *)
Definition co_class_of : val := λ: "v",
  switch: "v" with CoObject ("class", "_") => Fst "class" | _ => #0 end.

(** An object has from the start every field that is followed. The others are unknown. *)
Definition co_find_field : val := rec: "find" "fields" "name" :=
  switch: "fields" with
  | Nil => co_Unknown
  | Cons "field" "rest" => if: Fst "field" = "name" then Snd "field" else "find" "rest" "name"
  end.

Definition co_replace_field : val := rec: "replace" "fields" "name" "x" :=
  switch: "fields" with
  | Nil => co_escape "x";; Nil
  | Cons "field" "rest" =>
      if: Fst "field" = "name" then Cons ("name", "x") "rest"
      else Cons "field" ("replace" "rest" "name" "x")
  end.

(** The attribute of anything but an object may be a bound method, through which it escapes. *)
Definition co_field : val := λ: "v" "name",
  switch: "v" with
  | CoObject ("_", "cell") =>
      match: !"cell" with NONE => co_Unknown | SOME "fields" => co_find_field "fields" "name" end
  | _ => co_escape "v";; co_Unknown
  end.

(** The field that a call of a method may mean. *)
Definition co_called_field : val := λ: "v" "name",
  if: co_class_of "v" = #0 then co_Unknown else co_field "v" "name".

(** An input of no class of the user's is read, and not changed, by subscripts, [len] and loops.
Its fields are named after constant keys too, and one stands for its items. *)
Definition co_is_foreign : val := λ: "v", co_class_of "v" < #0.

Definition co_contents : val := λ: "v" "name",
  if: co_is_foreign "v" then co_field "v" "name" else "v".

Definition co_set_field : val := λ: "v" "name" "x",
  switch: "v" with
  | CoObject ("_", "cell") =>
      match: !"cell" with
        NONE => co_escape "x"
      | SOME "fields" =>
          let: "changed" := co_replace_field "fields" "name" "x" in
          match: !"cell" with
            NONE => co_each (λ: "field", co_escape (Snd "field")) "changed"
          | SOME <> => "cell" <- SOME "changed"
          end
      end
  | _ => co_escape "v";; co_escape "x"
  end.

(** * Calls
The arguments of a call are the positional ones, the named ones, and whether there may be more. *)
Definition co_escape_keywords : val := λ: "given",
  co_each (λ: "named", co_escape (Snd "named")) (Snd (Fst "given")).

Definition co_escape_arguments : val := λ: "given",
  co_each co_escape (Fst (Fst "given"));; co_escape_keywords "given".

Definition co_with_receiver : val := λ: "v" "given",
  ((Cons "v" (Fst (Fst "given")), Snd (Fst "given")), Snd "given").

Definition co_named : val := rec: "named" "keywords" "name" "default" :=
  switch: "keywords" with
  | Nil => "default"
  | Cons "keyword" "rest" =>
      if: Fst "keyword" = "name" then Snd "keyword" else "named" "rest" "name" "default"
  end.

(** The value of the parameter at a place, which is -1 if it can only be named. *)
Definition co_argument : val := λ: "given" "place" "name" "default",
  let: "positional" := Fst (Fst "given") in
  if: (#0 ≤ "place") && ("place" < seq_len "positional") then seq_get "positional" "place"
  else if: Snd "given" then (co_escape "default";; co_named (Snd (Fst "given")) "name" co_Unknown)
  else co_named (Snd (Fst "given")) "name" "default".

(** The value of [*args], after [count] parameters. *)
Definition co_other_arguments : val := λ: "given" "count",
  let: "rest" := PyTuple (seq_drop (Fst (Fst "given")) "count") in
  if: Snd "given" then (co_escape "rest";; co_Unknown) else "rest".

Definition co_is_function : val := λ: "v", switch: "v" with CoFunction "_" => #true | _ =>
  #false end.

Definition co_call : val := λ: "f" "given", switch: "f" with CoFunction ("code", "_") =>
  "code" "given" end.

(** What [*v] passes, and whether there may be more. *)
Definition co_spread : val := λ: "v",
  switch: "v" with PyTuple "s" => ("s", #false) | _ => co_read "v";; (Nil, #true) end.

Definition co_is_generator : val := λ: "v", switch: "v" with PyRandom "_" => #true | _ =>
  #false end.
