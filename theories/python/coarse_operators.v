(** Python's operators on the values of [coarse.v]. Each is exact on what is known. On anything
else its operands escape, since a method of an unknown object may get them. *)
From Tachis.python Require Export coarse_reals.
From Tachis.prelude Require Import options.

(** What has few items may be an iterator, which is true even if it has none. *)
Definition co_truth : val := λ: "v",
  switch: "v" with
  | PyInt "n" => "n" ≠ #0
  | PyBool "n" => "n" ≠ #0
  | PyFloat ("n", "_") => "n" ≠ #0
  | PyNone "_" => #false
  | _ =>
      co_with_shape "v" co_goes_on (λ: "kind" "n",
        (("kind" = co_Few) || (#0 < "n")) && (co_is_exact "kind" || co_choose #()))
  end.

Definition co_is_none : val := λ: "v",
  switch: "v" with PyNone "_" => #true | CoUnknown "_" => co_goes_on #() | _ => #false end.

Definition co_is_int : val := λ: "v", match: co_integer "v" with NONE => #false | SOME <> =>
  #true end.

Definition co_is_plain_int : val := λ: "v", switch: "v" with PyInt "_" => #true | _ => #false end.
Definition co_is_ratio : val := λ: "v", match: co_ratio "v" with NONE => #false | SOME <> =>
  #true end.

(** * Arithmetic *)

(** [f] of two integers, or else [otherwise #()]. *)
Definition co_on_integers : val := λ: "a" "b" "otherwise" "f",
  match: co_integer "a" with
    NONE => "otherwise" #()
  | SOME "m" => match: co_integer "b" with NONE => "otherwise" #() | SOME "n" => "f" "m" "n" end
  end.

Definition co_binary : val := λ: "f" "a" "b", co_on_integers "a" "b" (λ: <>, co_mix "a" "b") "f".

(** The kind of what has the items of one container, and then those of another. *)
Definition co_joined : val := λ: "kind" "other",
  if: co_is_exact "other" then "kind" else co_loosened "kind".

(** [a + b], of two containers. *)
Definition co_concatenate : val := λ: "a" "b",
  let: "mix" := λ: <>, co_mix "a" "b" in
  co_with_shape "a" "mix" (λ: "kind" "m", co_with_shape "b" "mix" (λ: "other" "n",
    co_read "a";; co_read "b";; co_new (co_joined "kind" "other") ("m" + "n"))).

Definition co_add : val := λ: "a" "b",
  co_on_integers "a" "b" (λ: <>, co_concatenate "a" "b") (λ: "m" "n", PyInt ("m" + "n")).

(** A difference of sets is no larger than the first. *)
Definition co_subtract : val := λ: "a" "b",
  let: "mix" := λ: <>, co_mix "a" "b" in
  co_on_integers "a" "b"
    (λ: <>, co_with_shape "a" "mix" (λ: "kind" "m",
       if: (co_Set ≤ "kind") && co_is_container "b"
         then (co_read "a";; co_read "b";; co_new co_Set "m")
       else "mix" #()))
    (λ: "m" "n", PyInt ("m" - "n")).

Definition co_repeat : val := λ: "v" "count",
  co_with_shape "v" (λ: <>, co_escape "v";; co_Unknown) (λ: "kind" "n",
    co_read "v";; co_new "kind" ("n" * int_max "count" #0)).

Definition co_multiply : val := λ: "a" "b",
  match: co_integer "a" with
    NONE => match: co_integer "b" with NONE => co_mix "a" "b" | SOME "n" => co_repeat "a" "n" end
  | SOME "m" => match: co_integer "b" with NONE => co_repeat "b" "m" | SOME "n" =>
    PyInt ("m" * "n") end
  end.

Definition co_power : val := λ: "a" "b",
  co_binary (λ: "m" "n", if: "n" < #0 then co_Unknown else PyInt (BinOp PowOp "m" "n")) "a" "b".

(** Whether dividing [a] by [b] surely divides by zero, if it divides numbers. *)
Definition co_divides_by_zero : val := λ: "a" "b",
  match: co_ratio "b" with NONE => #false | SOME "ratio" => (~ co_is_container "a") &&
    (Fst "ratio" = #0) end.

(** [+ - * /] within a chance, where they are taken to be exact. [f] is on ratios. *)
Definition co_exactly : val := λ: "f" "a" "b",
  match: co_ratio "a" with
    NONE => co_mix "a" "b"
  | SOME "p" =>
      match: co_ratio "b" with
        NONE => co_mix "a" "b"
      | SOME "q" =>
          let: "r" := "f" "p" "q" in
          if: #0 < Snd "r" then PyFloat "r"
          else if: Snd "r" < #0 then PyFloat (- Fst "r", - Snd "r") else co_Unknown
      end
  end.

Definition co_ratio_plus : val :=
  λ: "p" "q", (Fst "p" * Snd "q" + Fst "q" * Snd "p", Snd "p" * Snd "q").
Definition co_ratio_minus : val :=
  λ: "p" "q", (Fst "p" * Snd "q" - Fst "q" * Snd "p", Snd "p" * Snd "q").
Definition co_ratio_times : val := λ: "p" "q", (Fst "p" * Fst "q", Snd "p" * Snd "q").
Definition co_ratio_over : val := λ: "p" "q", (Fst "p" * Snd "q", Snd "p" * Fst "q").

(** Any integer within 1 of a ratio that is rounded down. *)
Definition co_about : val := λ: "v",
  match: co_ratio "v" with
    NONE => co_escape "v";; co_Unknown
  | SOME "p" => PyInt (BinOp DivOp (Fst "p") (Snd "p") - #1 + co_up_to #2)
  end.

(** * Comparison *)

(** Whether a new draw from between 0 and 1, which nothing else will see, is below a number. *)
Definition co_chance : val := λ: "v",
  let: "p" := py_ratio "v" in
  let: "part" := Fst "p" in
  let: "drawn" := Rand (Snd "p" - #1) in "drawn" < "part".

(** Whether a real draw is below the ratio [p]. The answer narrows what is known of it. *)
Definition co_below : val := λ: "cell" "p",
  match: !"cell" with
    NONE => co_goes_on #()
  | SOME "known" =>
      let: "low" := Fst (Fst "known") * Snd "p" in
      let: "high" := Snd (Fst "known") * Snd "p" in
      let: "cut" := Fst "p" * Snd "known" in
      let: "scale" := Snd "known" * Snd "p" in
      if: "cut" ≤ "low" then #false
      else if: "high" ≤ "cut" then #true
      else
        let: "part" := "cut" - "low" in
        let: "drawn" := Rand ("high" - "low" - #1) in
        if: "drawn" < "part" then ("cell" <- SOME (("low", "cut"), "scale");; #true)
        else ("cell" <- SOME (("cut", "high"), "scale");; #false)
  end.

(** The value of a comparison of numbers, where [test] compares integers. A float that was read as
a rational keeps its order among the integers but not among other floats. *)
Definition co_compare : val := λ: "test" "a" "b",
  match: co_ratio "a" with
    NONE =>
      match: co_ratio "b" with
        NONE => co_compare_spans "test" "a" "b"
      | SOME "q" =>
          switch: "a" with
          | CoReal "cell" => py_bool (if: co_below "cell" "q" then "test" #0 #1 else "test" #1 #0)
          | _ => co_compare_spans "test" "a" "b"
          end
      end
  | SOME "p" =>
      match: co_ratio "b" with
        NONE =>
          switch: "b" with
          | CoReal "cell" => py_bool (if: co_below "cell" "p" then "test" #1 #0 else "test" #0 #1)
          | _ => co_compare_spans "test" "a" "b"
          end
      | SOME "q" =>
          if: (Snd "p" = #1) || (Snd "q" = #1)
            then py_bool ("test" (Fst "p" * Snd "q") (Fst "q" * Snd "p"))
          else co_Unknown
      end
  end.

Definition co_text_of : val := λ: "v", switch: "v" with CoFixed ("text", "_") => "text" | _ =>
  #0 end.

(** [a == b], or with [wanted] false, [a != b]. *)
Definition co_equal : val := λ: "wanted" "a" "b",
  let: "of_numbers" := λ: <>, co_compare (λ: "m" "n", if: "m" = "n" then "wanted"
    else ~ "wanted") "a" "b" in
  co_with_shape "a" "of_numbers" (λ: "kind" "m", co_with_shape "b" "of_numbers" (λ: "other" "n",
    co_read "a";; co_read "b";;
    if: (co_text_of "a" ≠ #0) && (co_text_of "b" ≠ #0)
    then py_bool (if: co_text_of "a" = co_text_of "b" then "wanted" else ~ "wanted")
    else if: co_is_exact "kind" && co_is_exact "other" && ("m" ≠ "n") then py_bool (~ "wanted")
    else co_Unknown)).

(** * Plain type errors
A claim is not proved of a function that surely has one, so these are stuck. *)
Definition co_sort_of : val := λ: "v",
  switch: "v" with
  | PyNone "_" => Stuck | CoFunction "_" => Stuck
  | PyInt "_" => #1 | PyBool "_" => #1 | PyFloat "_" => #1 | CoReal "_" => #1 | CoNear "_" => #1
  | _ => if: co_is_container "v" then #2 else #0
  end.

Definition co_need_alike : val := λ: "a" "b", if: co_sort_of "a" + co_sort_of "b" = #3 then Stuck
  else #().
Definition co_need_container : val := λ: "v", if: co_sort_of "v" = #1 then Stuck else #().
