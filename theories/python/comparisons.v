(** Truth, identity, equality and order. Each gives a RandML boolean. *)
From Tachis.python Require Export sequences numbers.
From Tachis.prelude Require Import options.

Definition py_truth : val := λ: "v",
  switch: "v" with
  | PyInt "n" => "n" ≠ #0
  | PyBool "n" => "n" ≠ #0
  | PyList "cell" => ~ seq_is_empty !"cell"
  | PyTuple "s" => ~ seq_is_empty "s"
  | PyStr "s" => ~ seq_is_empty "s"
  | PyRange "s" => ~ seq_is_empty "s"
  | PyDeque ("cell", "_") => ~ seq_is_empty !"cell"
  | PySet ("cell", "_") => ~ seq_is_empty !"cell"
  | PyDict ("cells", "_") => ~ seq_is_empty !(Fst "cells")
  | PyNone "_" => #false
  | PyObject ("class", "_") => Fst (Snd "class") || Stuck
  | PyFunction "_" => #true
  | PyFloat ("n", "_") => "n" ≠ #0
  | PyRandom "_" => #true
  | PyException "_" => #true
  end.

Definition py_is_none : val := λ: "v", switch: "v" with PyNone "_" => #true | _ => #false end.

(** A literal that stands for the identity of a value, where Python specifies one. *)
Definition py_identity : val := λ: "v",
  switch: "v" with
  | PyBool "n" => SOME "n"
  | PyList "cell" => SOME "cell"
  | PyDeque ("cell", "_") => SOME "cell"
  | PySet ("cell", "_") => SOME "cell"
  | PyDict ("cells", "_") => SOME (Fst "cells")
  | PyNone "_" => SOME #()
  | PyObject ("_", "cell") => SOME "cell"
  | _ => NONE
  end.

Definition py_is : val := λ: "a" "b",
  match: py_identity "a" with
    NONE => match: py_identity "b" with NONE => Stuck | SOME <> => #false end
  | SOME "x" => match: py_identity "b" with NONE => #false | SOME "y" => "x" = "y" end
  end.

(** Stuck for a [Counter], which has rules of its own for [==], [del] and [update]. *)
Definition dict_not_counter : val := λ: "kind",
  switch: "kind" with DictCounter "_" => Stuck | _ => #() end.

Definition py_equal : val := rec: "equal" "a" "b" :=
  switch: "a" with
  | PyList "l" =>
      switch: "b" with PyList "k" => ("l" = "k") || seq_equal "equal" !"l" !"k" | _ => #false end
  | PyTuple "s" => switch: "b" with PyTuple "t" => seq_equal "equal" "s" "t" | _ => #false end
  | PyStr "s" =>
      switch: "b" with PyStr "t" => seq_equal "equal" "s" "t" | PyText "_" => Stuck | _ =>
        #false end
  | PyDeque ("l", "_") =>
      switch: "b" with PyDeque ("k", "_") => ("l" = "k") || seq_equal "equal" !"l" !"k" | _ =>
        #false end
  | PySet ("l", "_") =>
      switch: "b" with PySet ("k", "_") => seq_same_members "equal" !"l" !"k" | _ => #false end
  | PyDict ("cells", "kind") =>
      switch: "b" with
      | PyDict ("others", "_") =>
          dict_not_counter "kind";;
          let: "l" := Fst "cells" in
          let: "k" := Fst "others" in
          let: "same" := λ: "x" "y", "equal" (Fst "x") (Fst "y") && "equal" (Snd "x") (Snd "y") in
          ("l" = "k") || seq_same_members "same" !"l" !"k"
      | _ => #false
      end
  | PyNone "_" => py_is_none "b"
  | PyObject ("class", "l") =>
      switch: "b" with
      | PyObject ("_", "k") => ("l" = "k") || (if: Snd (Snd "class") then #false else Stuck)
      | _ => #false
      end
  | _ => py_ratio "a";; py_is_number "b" && (py_difference "a" "b" = #0)
  end.

Definition py_less : val := rec: "less" "a" "b" :=
  switch: "a" with
  | PyList "l" => switch: "b" with PyList "k" => seq_less py_equal "less" !"l" !"k" end
  | PyTuple "s" => switch: "b" with PyTuple "t" => seq_less py_equal "less" "s" "t" end
  | PyStr "s" => switch: "b" with PyStr "t" => seq_less py_equal "less" "s" "t" end
  | _ => py_difference "a" "b" < #0
  end.

(** [==] and [<], with a short way for two integers. What [<] accepts is totally ordered,
so it gives [<=], [>] and [>=] too. *)
Definition py_eq : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => switch: "b" with PyInt "n" => "m" = "n" | _ => py_equal "a" "b" end
  | _ => py_equal "a" "b"
  end.

Definition py_lt : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => switch: "b" with PyInt "n" => "m" < "n" | _ => py_less "a" "b" end
  | _ => py_less "a" "b"
  end.

(** Each keeps [a] on a tie. *)
Definition py_min : val := λ: "a" "b", if: py_lt "b" "a" then "b" else "a".
Definition py_max : val := λ: "a" "b", if: py_lt "a" "b" then "b" else "a".

(** Stuck unless the value can be a member of a set or a key of a dict. *)
Definition py_hashable : val := rec: "hashable" "v" :=
  switch: "v" with
  | PyInt "_" => #()
  | PyBool "_" => #()
  | PyTuple "s" => seq_map "hashable" "s";; #()
  | PyStr "_" => #()
  | PyNone "_" => #()
  | PyObject ("class", "_") => if: Snd (Snd "class") then #() else Stuck
  end.
