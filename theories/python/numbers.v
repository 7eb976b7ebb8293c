(** Python's numbers. Names that begin with [int_] take and give bare integers. *)
From Tachis.python Require Export values.
From Tachis.prelude Require Import options.

Definition py_int : val := λ: "v",
  switch: "v" with PyInt "n" => "n" | PyBool "n" => "n" end.

Definition py_bool : val := λ: "b", if: "b" then py_True else py_False.

(** A number as a numerator and a positive denominator. *)
Definition py_ratio : val := λ: "v",
  switch: "v" with PyFloat "ratio" => "ratio" | _ => (py_int "v", #1) end.

(** An integer with the sign of [a - b]. A float that was read as a rational keeps its order
among the integers but not among other floats, so one of the two must be whole. *)
Definition py_difference : val := λ: "a" "b",
  let: "a" := py_ratio "a" in
  let: "b" := py_ratio "b" in
  if: (Snd "a" = #1) || (Snd "b" = #1) then Fst "a" * Snd "b" - Fst "b" * Snd "a" else Stuck.

Definition py_is_number : val := λ: "v",
  switch: "v" with PyInt "_" => #true | PyBool "_" => #true | PyFloat "_" => #true | _ =>
    #false end.

Definition int_min : val := λ: "m" "n", if: "n" < "m" then "n" else "m".
Definition int_max : val := λ: "m" "n", if: "m" < "n" then "n" else "m".
Definition int_abs : val := λ: "n", if: "n" < #0 then - "n" else "n".

Definition int_bit_length : val := λ: "n",
  if: "n" = #0 then #0 else UnOp Log2Op (int_abs "n") + #1.

(** [len(range(start, stop, step))], for a step that is not zero. *)
Definition int_range_length : val := λ: "start" "stop" "step",
  int_max #0 (- (("start" - "stop") `div` "step")).

(** * The integer functions of [math], for arguments that are not negative *)
Definition int_gcd : val := rec: "gcd" "m" "n" :=
  if: "n" ≤ #0 then "m" else "gcd" "n" ("m" `mod` "n").

Definition int_isqrt : val := rec: "isqrt" "n" :=
  if: "n" ≤ #0 then #0
  else
    let: "r" := #2 * "isqrt" ("n" `div` #4) + #1 in
    if: "n" < "r" * "r" then "r" - #1 else "r".

Definition int_factorial : val := rec: "factorial" "n" :=
  if: "n" ≤ #0 then #1 else "n" * "factorial" ("n" - #1).

Definition int_comb : val := rec: "comb" "n" "k" :=
  if: "k" ≤ #0 then #1 else ("n" * "comb" ("n" - #1) ("k" - #1)) `div` "k".
