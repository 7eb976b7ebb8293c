(** How Python's values and control flow are represented in RandML.

The files of the runtime keep to a small part of Coq's syntax, because
[tachis_py/randml/parser.py] reads them too. Wherever Python raises a [TypeError] or an
[AttributeError], or does something that has no model here, the runtime is stuck.

The unit value stands for a value that Python does not specify, such as the first member of a
set. It has no tag, so it can be passed around, but whatever looks at it is stuck. *)
From Tachis.lang Require Export notation.
From Tachis.python Require Export switch.
From Tachis.prelude Require Import options.

(** * Sequences *)
Notation Nil := (Val (InjLV #())).
Notation Cons x rest := (InjR (Pair x rest)).

(** * Values *)
Notation PyInt n := (InjL n) (only parsing).
(** 0 or 1. *)
Notation PyBool n := (InjR (InjL n)) (only parsing).
(** A reference to a sequence. *)
Notation PyList cell := (InjR (InjR (InjL (InjL cell)))).
Notation PyTuple items := (InjR (InjR (InjL (InjR (InjL items))))).
(** A sequence of code points, each a [PyInt]. *)
Notation PyStr items := (InjR (InjR (InjL (InjR (InjR (InjL items)))))).
Notation PyRange items := (InjR (InjR (InjL (InjR (InjR (InjR (InjL items))))))).
(** A reference to a sequence, and one to its versions: see [cells_change]. *)
Notation PyDeque cells := (InjR (InjR (InjL (InjR (InjR (InjR (InjR cells))))))).
(** The same for a sequence without repeats, whose order nothing may observe. *)
Notation PySet cells := (InjR (InjR (InjR (InjL (InjL cells))))).
(** The same for a sequence of pairs, with one of the kinds of dict below. *)
Notation PyDict dict := (InjR (InjR (InjR (InjL (InjR dict))))).
Notation PyNone unit := (InjR (InjR (InjR (InjR (InjL (InjL unit)))))).
(** A class, and a reference to a sequence that pairs attribute codes with values. The
class is a code, with whether instances are always true and whether they compare by identity. *)
Notation PyObject object := (InjR (InjR (InjR (InjR (InjL (InjR object)))))).
(** An arity, a signature and curried code: see [calls.v]. *)
Notation PyFunction function := (InjR (InjR (InjR (InjR (InjR (InjL function)))))).
(** A numerator and a positive denominator. It has no arithmetic. *)
Notation PyFloat ratio := (InjR (InjR (InjR (InjR (InjR (InjR (InjL (InjL ratio)))))))).
(** A source of random numbers. All of them are alike. *)
Notation PyRandom unit := (InjR (InjR (InjR (InjR (InjR (InjR (InjL (InjR unit)))))))).
(** The code of the exception's class. *)
Notation PyException code := (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjL code)))))))).
(** A formatted string, whose characters are not tracked. *)
Notation PyText unit := (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjL unit))))))))).
(** What the cell of a variable holds before its first assignment. *)
Notation PyUnbound unit := (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjR (InjR unit))))))))).

(** A [dict], a [Counter], and a [defaultdict] with the code of its factory. *)
Notation DictPlain unit := (InjL unit) (only parsing).
Notation DictCounter unit := (InjR (InjL unit)) (only parsing).
Notation DictDefault factory := (InjR (InjR factory)) (only parsing).

Definition py_None : val := as_value (PyNone #()).
Definition py_False : val := as_value (PyBool #0).
Definition py_True : val := as_value (PyBool #1).
Definition py_Random : val := as_value (PyRandom #()).
Definition py_Text : val := as_value (PyText #()).
Definition py_Unbound : val := as_value (PyUnbound #()).

(** * Outcomes *)
Notation Ok v := (InjL v) (only parsing).
Notation Raise code := (InjR code) (only parsing).

(** How a statement ends, under [Ok], when it does not raise. *)
Notation Next unit := (InjL unit) (only parsing).
Notation Return v := (InjR (InjL v)) (only parsing).
Notation Break unit := (InjR (InjR (InjL unit))) (only parsing).
Notation Continue unit := (InjR (InjR (InjR unit))) (only parsing).

Definition py_next : val := as_value (Ok (Next #())).
Definition py_raise : val := λ: "code", Raise "code".

(** Goes on to [b] with the value of [a], unless [a] raises. *)
Notation "'let?:' x := a 'in' b" := (Case a%E (Rec BAnon x%binder b%E) (Val py_raise))
  (at level 200, x at level 1, a, b at level 200,
   format "'[' 'let?:'  x  :=  '[' a ']'  'in'  '/' b ']'") : expr_scope.

(** Goes on to [b], unless the statement that gave [a] ended in a jump. *)
Notation "'on_jump:' x := a 'then' h 'else' b" :=
  (Case a%E (Rec BAnon BAnon b%E) (Rec BAnon x%binder h%E))
  (at level 200, x at level 1, a, h, b at level 200, only parsing) : expr_scope.

(** The exceptions that the runtime raises. A program numbers its others from 10. *)
Definition ValueError : val := #1.
Definition IndexError : val := #2.
Definition KeyError : val := #3.
Definition ZeroDivisionError : val := #4.

(** Reads a variable that may have no value, in which case it raises [code]. *)
Definition py_bound : val := λ: "code" "v",
  switch: "v" with PyUnbound "_" => Raise "code" | _ => Ok "v" end.

(** The class that [raise v] raises. *)
Definition py_exception_code : val := λ: "v",
  switch: "v" with PyException "code" => "code" end.

(** Stuck unless printing the value surely runs no method of the program's own. *)
Definition py_plain : val := λ: "v",
  switch: "v" with
  | PyInt "_" => #() | PyBool "_" => #() | PyStr "_" => #() | PyNone "_" => #()
  | PyFloat "_" => #() | PyText "_" => #()
  end.
