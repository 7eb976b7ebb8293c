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
  | PySet "l" =>
      switch: "b" with PySet "k" => PySet (ref (seq_filter (λ: "x", ~ set_has !"k" "x") !"l")) end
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
Definition py_bitwise : val := λ: "operator" "a" "b",
  let: "n" := "operator" (py_int "a") (py_int "b") in
  switch: "a" with
  | PyBool "_" => switch: "b" with PyBool "_" => PyBool "n" | _ => PyInt "n" end
  | _ => PyInt "n"
  end.

Definition py_and : val := λ: "a" "b", py_bitwise (λ: "m" "n", BinOp AndOp "m" "n") "a" "b".
Definition py_xor : val := λ: "a" "b", py_bitwise (λ: "m" "n", BinOp XorOp "m" "n") "a" "b".

Definition py_or : val := λ: "a" "b",
  switch: "a" with
  | PySet "l" => switch: "b" with PySet "k" => PySet (ref (set_union !"l" !"k")) end
  | _ => py_bitwise (λ: "m" "n", BinOp OrOp "m" "n") "a" "b"
  end.

(** The value of [a op= b], given that of [a op b]: a list or a set changes in place. *)
Definition py_in_place : val := λ: "a" "result",
  switch: "a" with
  | PyList "cell" => "cell" <- py_items "result";; "a"
  | PySet "cell" => "cell" <- py_members "result";; "a"
  | _ => "result"
  end.

(** Unlike [+], [+=] extends a list by any iterable. *)
Definition py_iadd : val := λ: "a" "b",
  switch: "a" with
  | PyInt "m" => PyInt ("m" + py_int "b")
  | PyList "cell" => "cell" <- seq_append !"cell" (py_items "b");; "a"
  | _ => py_add "a" "b"
  end.
