(** The binary operators that apply to more than integers. *)
From Tachis.python Require Export containers.
From Tachis.prelude Require Import options.

Definition py_add : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => PyInt ("m" + py_int "b")
  | PyBool "m" => PyInt ("m" + py_int "b")
  | PyList "l" => switch: "b" with PyList "k" => PyList (ref (seq_append !"l" !"k")) end
  | PyTuple "s" => switch: "b" with PyTuple "t" => PyTuple (seq_append "s" "t") end
  | PyStr "s" => switch: "b" with PyStr "t" => PyStr (seq_append "s" "t") | PyText "_" => "b" end
  | PyText "_" => switch: "b" with PyStr "_" => "a" | PyText "_" => "a" end
  end.

Definition py_sub : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => PyInt ("m" - py_int "b")
  | PyBool "m" => PyInt ("m" - py_int "b")
  | PySet ("l", "_") => switch: "b" with PySet ("k", "_") =>
    py_set_of (set_difference !"l" !"k") end
  end.

(** [v * n], for a bare integer [n]. *)
Definition py_times : val := λ: "v" "n",
  switch: "v" with
  | PyInt "m" => PyInt ("m" * "n")
  | PyBool "m" => PyInt ("m" * "n")
  | PyRange "_" => Stuck
  | _ => py_like "v" (seq_repeat (py_contents "v") "n")
  end.

Definition py_mul : val := λ: "a" "b",
  switch: "b" with
  | PyInt "n" => py_times "a" "n"
  | PyBool "n" => py_times "a" "n"
  | _ => py_times "b" (py_int "a")
  end.

(** A bitwise operator gives a [bool] if both operands are. *)
Definition py_bitwise : val := λ: "on_bits" "on_sets" "a" "b",
  switch: "a" with
  | PyInt "m" => PyInt ("on_bits" "m" (py_int "b"))
  | PyBool "m" =>
      switch: "b" with
      | PyInt "n" => PyInt ("on_bits" "m" "n")
      | PyBool "n" => PyBool ("on_bits" "m" "n")
      end
  | PySet ("l", "_") => switch: "b" with PySet ("k", "_") => py_set_of ("on_sets" !"l" !"k") end
  end.

Definition py_and : val := λ: "a" "b",
  py_bitwise (λ: "m" "n", BinOp AndOp "m" "n") set_intersection "a" "b".

Definition py_or : val := λ: "a" "b", py_bitwise (λ: "m" "n", BinOp OrOp "m" "n") set_union "a" "b".

Definition py_xor : val := λ: "a" "b",
  py_bitwise (λ: "m" "n", BinOp XorOp "m" "n")
    (λ: "s" "t", seq_append (set_difference "s" "t") (set_difference "t" "s")) "a" "b".

(** The value of [a op= b], given that of [a op b]: a list or a set changes in place. *)
Definition py_in_place : val := λ: "a" "result",
  switch: "a" with
  | PyList "cell" => "cell" <- py_items "result";; "a"
  | PySet "cells" => cells_change "cells" (py_members "result");; "a"
  | _ => "result"
  end.

(** Unlike [+], [+=] extends a list or a deque by any iterable. *)
Definition py_iadd : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => PyInt ("m" + py_int "b")
  | PyList "cell" => "cell" <- seq_append !"cell" (py_items "b");; "a"
  | PyDeque "cells" => cells_change "cells" (seq_append !(Fst "cells") (py_items "b"));; "a"
  | _ => py_add "a" "b"
  end.
