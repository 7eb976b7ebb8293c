(** Calls to functions that are only known at run time, and the fields of objects.

A function value is [(arity, (signature, code))]. The code takes one argument for each
parameter, or [#()] if there is none. The signature has [(name, (positional, default))]
for each, where the default is an option. The arity is -1 if some parameter cannot be
given by position. Names are integer codes. *)
From Tachis.python Require Export sequences.
From Tachis.prelude Require Import options.

Definition find_name : val := λ: "pairs" "name", seq_find (λ: "pair", Fst "pair" = "name") "pairs".

(** The value of each parameter, from a sequence of arguments and one of named arguments. *)
Definition bind_arguments : val := rec: "bind" "signature" "arguments" "keywords" :=
  switch: "signature" with
  | Nil => if: seq_is_empty "arguments" && seq_is_empty "keywords" then Nil else Stuck
  | Cons "parameter" "signature" =>
      switch: "arguments" with
      | Cons "x" "arguments" =>
          if: Fst (Snd "parameter") then Cons "x" ("bind" "signature" "arguments" "keywords")
          else Stuck
      | Nil =>
          match: find_name "keywords" (Fst "parameter") with
            NONE =>
              switch: Snd (Snd "parameter") with
              | SOME "default" => Cons "default" ("bind" "signature" Nil "keywords")
              end
          | SOME "i" =>
              Cons (Snd (seq_get "keywords" "i"))
                ("bind" "signature" Nil (seq_delete "keywords" "i"))
          end
      end
  end.

Definition apply_to_all : val := rec: "apply" "code" "values" :=
  switch: "values" with
  | Nil => "code" #()
  | Cons "x" "rest" => if: seq_is_empty "rest" then "code" "x" else "apply" ("code" "x") "rest"
  end.

Definition py_call : val := λ: "f" "arguments" "keywords",
  switch: "f" with
  | PyFunction ("_", "rest") =>
      apply_to_all (Snd "rest") (bind_arguments (Fst "rest") "arguments" "keywords")
  end.

(** A function of [n] arguments that passes them to [k] as one sequence. *)
Definition gather : val := rec: "gather" "n" "k" "x" :=
  if: "n" = #0 then "k" Nil
  else if: "n" = #1 then "k" (Cons "x" Nil)
  else "gather" ("n" - #1) (λ: "rest", "k" (Cons "x" "rest")).

(** The code to apply for a call with [n] positional arguments and no others. *)
Definition py_callee : val := λ: "f" "n",
  switch: "f" with
  | PyFunction ("arity", "rest") =>
      if: "arity" = "n" then Snd "rest"
        else gather "n" (λ: "arguments", py_call "f" "arguments" Nil)
  end.

(** * Objects *)

(** The code of the class of an instance, and 0 for any other value. *)
Definition py_class_of : val := λ: "v",
  switch: "v" with PyObject ("class", "_") => Fst "class" | _ => #0 end.

Definition fields_get : val := rec: "get" "fields" "name" :=
  switch: "fields" with
  | Nil => NONE
  | Cons "field" "rest" => if: Fst "field" = "name" then SOME (Snd "field") else "get" "rest" "name"
  end.

Definition fields_set : val := rec: "set" "fields" "name" "x" :=
  switch: "fields" with
  | Nil => Cons ("name", "x") Nil
  | Cons "field" "rest" =>
      if: Fst "field" = "name" then Cons ("name", "x") "rest"
      else Cons "field" ("set" "rest" "name" "x")
  end.

(** The field of that name, as an option. *)
Definition py_field : val := λ: "v" "name",
  switch: "v" with PyObject ("_", "cell") => fields_get !"cell" "name" end.

Definition py_getattr : val := λ: "v" "name", switch: py_field "v" "name" with SOME "x" => "x" end.

Definition py_setattr : val := λ: "v" "name" "x",
  switch: "v" with PyObject ("_", "cell") => "cell" <- fields_set !"cell" "name" "x" end.
