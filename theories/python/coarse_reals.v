(** Arithmetic on real draws, which is taken to be exact. Of each real only a _span_ is known:
[((low, high), scale)], with a positive scale, for one between [low / scale] and [high / scale]. *)
From Tachis.python Require Export coarse.
From Tachis.prelude Require Import options.

Definition co_is_near : val := λ: "v", switch: "v" with CoNear "_" => #true | _ => #false end.

Definition co_span : val := λ: "v",
  switch: "v" with
  | CoNear "span" => SOME "span"
  | _ => match: co_ratio "v" with NONE => NONE | SOME "p" => SOME ((Fst "p", Fst "p"), Snd "p") end
  end.

(** [f] of the spans of two numbers. *)
Definition co_on_spans : val := λ: "f" "a" "b",
  match: co_span "a" with
    NONE => co_mix "a" "b"
  | SOME "s" => match: co_span "b" with NONE => co_mix "a" "b" | SOME "t" => "f" "s" "t" end
  end.

Definition co_combine : val := λ: "f" "a" "b",
  co_on_spans (λ: "s" "t", CoNear ("f" "s" "t")) "a" "b".

Definition span_negated : val := λ: "s", ((- Snd (Fst "s"), - Fst (Fst "s")), Snd "s").

(** The sum, for multiples of the two scales that are equal. *)
Definition span_sum : val := λ: "s" "m" "t" "n",
  ((Fst (Fst "s") * "m" + Fst (Fst "t") * "n", Snd (Fst "s") * "m" + Snd (Fst "t") * "n"),
   Snd "s" * "m").

(** A loop that adds draws must not make the scale grow. *)
Definition span_plus : val := λ: "s" "t",
  if: Snd "s" `mod` Snd "t" = #0 then span_sum "s" #1 "t" (Snd "s" `div` Snd "t")
  else span_sum "s" (Snd "t") "t" (Snd "s").

Definition span_minus : val := λ: "s" "t", span_plus "s" (span_negated "t").

(** The product with one whose span has no negative number. *)
Definition span_scaled : val := λ: "s" "t",
  let: "low" := Fst (Fst "s") in
  let: "high" := Snd (Fst "s") in
  let: "least" := Fst (Fst "t") in
  let: "most" := Snd (Fst "t") in
  if: ("least" = "most") || (#0 ≤ "low")
    then (("low" * "least", "high" * "most"), Snd "s" * Snd "t")
  else (("low" * "most", "high" * (if: "high" ≤ #0 then "least" else "most")), Snd "s" * Snd "t").

Definition span_times : val := λ: "s" "t",
  if: #0 ≤ Fst (Fst "t") then span_scaled "s" "t"
  else if: Snd (Fst "t") ≤ #0 then span_negated (span_scaled "s" (span_negated "t"))
  else
    let: "reach" := int_max (- Fst (Fst "s")) (Snd (Fst "s")) *
                    int_max (- Fst (Fst "t")) (Snd (Fst "t")) in
    ((- "reach", "reach"), Snd "s" * Snd "t").

(** A comparison, where [test] compares integers. If the spans meet, it may go either way. *)
Definition co_compare_spans : val := λ: "test" "a" "b",
  co_on_spans (λ: "s" "t",
    py_bool
      (if: Snd (Fst "t") * Snd "s" < Fst (Fst "s") * Snd "t" then "test" #1 #0
       else if: Snd (Fst "s") * Snd "t" < Fst (Fst "t") * Snd "s" then "test" #0 #1
       else co_choose #())) "a" "b".
