(** The functions of [random] that take a sequence. But for [choices], each makes the draws that
CPython's does, from ranges of the same sizes. *)
From Tachis.python Require Export containers.
From Tachis.prelude Require Import options.

Definition py_choice : val := λ: "v",
  let: "s" := py_sequence "v" in
  let: "n" := seq_len "s" in
  if: "n" = #0 then Raise IndexError else Ok (seq_get "s" (Rand ("n" - #1))).

Definition shuffle_down_from : val := rec: "shuffle" "s" "i" :=
  if: "i" ≤ #0 then "s"
  else
    let: "j" := Rand "i" in
    "shuffle" (seq_set (seq_set "s" "i" (seq_get "s" "j")) "j" (seq_get "s" "i")) ("i" - #1).

Definition py_shuffle : val := λ: "v",
  let: "cell" := py_list_cell "v" in "cell" <- shuffle_down_from !"cell" (seq_len !"cell" - #1).

(** Draws [k] of the first [n] items of the pool, moving the last into each gap. *)
Definition sample_pool : val := rec: "sample" "pool" "n" "k" :=
  if: "k" ≤ #0 then Nil
  else
    let: "j" := Rand ("n" - #1) in
    let: "rest" := "sample" (seq_set "pool" "j" (seq_get "pool" ("n" - #1))) ("n" - #1)
      ("k" - #1) in
    Cons (seq_get "pool" "j") "rest".

Definition py_sample : val := λ: "v" "k",
  let: "pool" := py_sequence "v" in
  let: "n" := seq_len "pool" in
  if: (#0 ≤ "k") && ("k" ≤ "n") then Ok (PyList (ref (sample_pool "pool" "n" "k")))
  else Raise ValueError.

(** * [choices] with weights, which are pairs of a numerator and a denominator *)
Definition common_denominator : val := rec: "common" "weights" :=
  switch: "weights" with
  | Nil => #1
  | Cons "weight" "rest" =>
      let: "m" := "common" "rest" in
      let: "n" := Snd "weight" in
      if: "m" `mod` "n" = #0 then "m" else if: "n" `mod` "m" = #0 then "n" else "m" * "n"
  end.

(** The cumulative weights, times [scale]. Python leaves a negative weight undefined. *)
Definition running_totals : val := rec: "totals" "weights" "cumulative" "scale" "before" :=
  switch: "weights" with
  | Nil => Nil
  | Cons "weight" "rest" =>
      let: "scaled" := Fst "weight" * ("scale" `div` (Snd "weight")) in
      let: "total" := if: "cumulative" then "scaled" else "before" + "scaled" in
      if: "total" < "before" then Stuck
        else Cons "total" ("totals" "rest" "cumulative" "scale" "total")
  end.

(** A function that picks one of the items with one draw, from as many values as the total. *)
Definition py_chooser : val := λ: "items" "numbers" "cumulative",
  let: "weights" := seq_map py_ratio "numbers" in
  let: "totals" := running_totals "weights" "cumulative" (common_denominator "weights") #0 in
  let: "n" := seq_len "totals" in
  if: "n" ≠ seq_len "items" then Raise ValueError
  else if: "n" = #0 then Raise IndexError
  else
    let: "total" := seq_get "totals" ("n" - #1) in
    if: "total" ≤ #0 then Raise ValueError
    else
      Ok (λ: <>,
        let: "r" := Rand ("total" - #1) in
        switch: seq_find (λ: "t", "r" < "t") "totals" with SOME "i" => seq_get "items" "i" end).

(** Stuck unless the value is a generator, or can seed one. *)
Definition py_generator : val := λ: "v", switch: "v" with PyRandom "_" => #() end.

Definition py_seed : val := λ: "v",
  switch: "v" with PyStr "_" => #() | PyText "_" => #() | PyNone "_" => #() | _ => py_ratio "v";;
    #() end.
