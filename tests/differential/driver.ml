(* Reads terms in prefix form and runs the extracted interpreter on them. Integers are in
   binary after their sign, and names have a quote before them. *)
let word () = Scanf.scanf " %s" (fun w -> w)
let tail w = List.tl (List.of_seq (String.to_seq w))
let constants = Hashtbl.create 256
let define, lookup = (Hashtbl.replace constants, Hashtbl.find constants)
let init, map, concat = (List.init, List.map, String.concat)
let initial w = w.[0]

open Randml

let integer w =
  let rec digits p = function [] -> p | d :: ds -> digits (if d = '1' then XI p else XO p) ds in
  match tail w with
  | '1' :: ds -> if initial w = '-' then Zneg (digits XH ds) else Zpos (digits XH ds)
  | _ -> Z0

let rec binary = function XH -> "1" | XO p -> binary p ^ "0" | XI p -> binary p ^ "1"
let show = function Z0 -> "0" | Zpos p -> binary p | Zneg p -> "-" ^ binary p
let binder () = match word () with "<>" -> BAnon | w -> BNamed (tail w)

let rec value () =
  match word () with
  | "None" -> LitV LitUnit
  | "True" -> LitV (LitBool true)
  | "False" -> LitV (LitBool false)
  | "Named" -> lookup (word ())
  | "RecV" -> let f = binder () in let x = binder () in RecV (f, x, expr ())
  | "PairV" -> let a = value () in PairV (a, value ())
  | "InjLV" -> InjLV (value ())
  | "InjRV" -> InjRV (value ())
  | w -> LitV (LitInt (integer w))

and expr () =
  let two make = let a = expr () in make a (expr ()) in
  let operator op = two (fun a b -> BinOp (op, a, b)) in
  match word () with
  | "Val" -> Val (value ())
  | "Var" -> Var (tail (word ()))
  | "Rec" -> let f = binder () in let x = binder () in Rec (f, x, expr ())
  | "App" -> two (fun a b -> App (a, b))
  | "Pair" -> two (fun a b -> Pair (a, b))
  | "AllocN" -> two (fun a b -> AllocN (a, b))
  | "Store" -> two (fun a b -> Store (a, b))
  | "If" -> let c = expr () in two (fun a b -> If (c, a, b))
  | "Case" -> let c = expr () in two (fun a b -> Case (c, a, b))
  | "Fst" -> Fst (expr ())
  | "Snd" -> Snd (expr ())
  | "InjL" -> InjL (expr ())
  | "InjR" -> InjR (expr ())
  | "Load" -> Load (expr ())
  | "Rand" -> Rand (expr ())
  | "Tick" -> Tick (expr ())
  | "NegOp" -> UnOp (NegOp, expr ())
  | "MinusUnOp" -> UnOp (MinusUnOp, expr ())
  | "Log2Op" -> UnOp (Log2Op, expr ())
  | "PlusOp" -> operator PlusOp
  | "MinusOp" -> operator MinusOp
  | "MultOp" -> operator MultOp
  | "DivOp" -> operator DivOp
  | "ModOp" -> operator ModOp
  | "PowOp" -> operator PowOp
  | "AndOp" -> operator AndOp
  | "OrOp" -> operator OrOp
  | "XorOp" -> operator XorOp
  | "LeOp" -> operator LeOp
  | "LtOp" -> operator LtOp
  | "EqOp" -> operator EqOp
  | w -> failwith w

let rec fuel n sum = if n = 0 then sum else fuel (n - 1) (S sum)

let () =
  let fuel = fuel 2_000_000 O in
  let rec commands () =
    match word () with
    | "define" -> let name = word () in define name (value ()); commands ()
    | "run" ->
        let e = expr () in
        let draws = init (int_of_string (word ())) (fun _ -> integer (word ())) in
        print_endline (concat " " (map show (observe fuel e draws)));
        commands ()
    | _ -> ()
  in
  commands ()
