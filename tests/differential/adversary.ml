(* Searches for an adversary under which a RandML program does what a run of CPython did.

   Terms are read as in [driver.ml]. The machine follows [theories/lang/step.v], with environments
   for substitution, and forks at each question. It is not extracted from Coq, because the search
   has to copy and compare states. *)
module Heap = Map.Make (Int)

type value =
  | Int of int | Bool of bool | Unit | Loc of int
  | Pair of value * value | InjL of value | InjR of value
  | Closure of expr * env
and env = (int * value) list
and expr = { id : int; free : int list; node : node }
and node =
  | Val of value | Var of int | Rec of int * int * expr
  | Op of operator * expr list (* from right to left *)
  | Case of expr * expr * expr
  | If of expr * expr * expr
and operator =
  | App | AllocN | Load | Store | Tick | Truth | UpTo | Rand | Chance | Narrowing
  | Pure of (value list -> value)

type frame =
  | Operands of expr * operator * expr list * value list * env
  | Arms of expr * env

exception Stuck
exception Overflow

(* Reading *)
let word () = Scanf.scanf " %s" (fun w -> w)
let number () = int_of_string (word ())
let tail w = String.sub w 1 (String.length w - 1)
let constants, names = (Hashtbl.create 256, Hashtbl.create 256)
let defining, last_id = (ref "", ref 0)

let name w =
  if not (Hashtbl.mem names w) then Hashtbl.add names w (Hashtbl.length names);
  Hashtbl.find names w

let make node =
  let union parts = List.sort_uniq Int.compare (List.concat_map (fun e -> e.free) parts) in
  let free = match node with
    | Val _ -> []
    | Var x -> [ x ]
    | Rec (f, x, body) -> List.filter (fun y -> y <> f && y <> x) body.free
    | Op (_, parts) -> union parts
    | Case (a, b, c) | If (a, b, c) -> union [ a; b; c ] in
  incr last_id;
  { id = !last_id; free; node }

let small x = if Float.abs x > 1e18 then raise Overflow
let times m n = small (float m *. float n); m * n
let modulo m n = if n = 0 then raise Stuck else ((m mod n) + n) mod n
let rec power m n = if n = 0 then 1 else times (power (if n > 1 then times m m else m) (n / 2)) (if n mod 2 = 1 then m else 1)
let rec log2 n = if n <= 1 then 0 else 1 + log2 (n / 2)
let is_literal = function Int _ | Bool _ | Unit | Loc _ -> true | _ -> false

let pure w =
  let integers f = (2, function [ Int m; Int n ] -> f m n | _ -> raise Stuck) in
  let arithmetic f = integers (fun m n -> let r = f m n in small (float r); Int r) in
  let bits f g = (2, function [ Bool a; Bool b ] -> Bool (g a b) | vs -> snd (arithmetic f) vs) in
  let one f = (1, fun vs -> f (List.hd vs)) in
  match w with
  | "Pair" -> (2, fun vs -> Pair (List.hd vs, List.nth vs 1))
  | "Fst" -> one (function Pair (a, _) -> a | _ -> raise Stuck)
  | "Snd" -> one (function Pair (_, b) -> b | _ -> raise Stuck)
  | "InjL" -> one (fun v -> InjL v)
  | "InjR" -> one (fun v -> InjR v)
  | "NegOp" -> one (function Bool b -> Bool (not b) | _ -> raise Stuck)
  | "MinusUnOp" -> one (function Int n -> Int (-n) | _ -> raise Stuck)
  | "Log2Op" -> one (function Int n -> Int (log2 n) | _ -> raise Stuck)
  | "PlusOp" -> arithmetic ( + )
  | "MinusOp" -> arithmetic ( - )
  | "MultOp" -> arithmetic times
  | "DivOp" -> arithmetic (fun m n -> let rest = modulo m n in (m - rest) / n)
  | "ModOp" -> arithmetic modulo
  | "PowOp" -> arithmetic (fun m n -> if n < 0 then raise Stuck else power m n)
  | "AndOp" -> bits ( land ) ( && )
  | "OrOp" -> bits ( lor ) ( || )
  | "XorOp" -> bits ( lxor ) ( <> )
  | "LeOp" -> integers (fun m n -> Bool (m <= n))
  | "LtOp" -> integers (fun m n -> Bool (m < n))
  | "EqOp" -> (2, function [ a; b ] when is_literal a && is_literal b -> Bool (a = b) | _ -> raise Stuck)
  | w -> failwith w

let answer_cell = Loc (-1)

let rec value () =
  match word () with
  | "None" -> Unit
  | "True" -> Bool true
  | "False" -> Bool false
  | "Named" -> Hashtbl.find constants (word ())
  | "RecV" -> Closure (make (recursive ()), [])
  | "PairV" -> let a = value () in Pair (a, value ())
  | "InjLV" -> InjL (value ())
  | "InjRV" -> InjR (value ())
  | w -> Int (int_of_string ((if w.[0] = '-' then "-0b" else "0b") ^ tail w))

and recursive () =
  let f = name (word ()) in let x = name (word ()) in Rec (f, x, expr ())

and expr () =
  let operands count = List.rev (List.init count (fun _ -> expr ())) in
  let three f = let a = expr () in let b = expr () in f a b (expr ()) in
  make (match word () with
    | "Val" -> Val (value ())
    | "Var" -> Var (name (word ()))
    | "Rec" -> recursive ()
    | "If" -> three (fun a b c -> If (a, b, c))
    | "Case" -> three (fun a b c -> Case (a, b, c))
    | "App" -> Op (App, operands 2)
    | "AllocN" -> Op (AllocN, operands 2)
    | "Store" -> Op (Store, operands 2)
    | "Load" -> Op (Load, operands 1)
    | "Tick" -> Op (Tick, operands 1)
    | "Rand" ->
        Op ((match !defining with "co_chance" -> Chance | "co_below" -> Narrowing | _ -> Rand), operands 1)
    | w -> (
        let count, f = pure w in
        match w, operands count with
        (* The one question about an integer is that of [co_up_to], which is told its limit. *)
        | ("Fst" | "Snd"), [ { node = Op (Load, [ { node = Val cell } ]) } ] when cell == answer_cell ->
            if w = "Fst" then Op (Truth, []) else Op (UpTo, [ make (Var (name "'most")) ])
        | _, parts -> Op (Pure f, parts)))

(* What CPython did *)

(* Each tick must be the next of CPython's; or only the sum must be the same; or no lower. *)
type strictness = Sequence | Total | AtLeast

(* A draw has the cost before it, its size (0 if it is real) and its share of that size. The run
   ends in one of [raises], or else returns [result]. If it [is_cut_short], any ending will do. *)
type run = {
  strictness : strictness; stops : int list; total : int; draws : (int * int * float) list;
  is_cut_short : bool; raises : int list; result : int option;
}

let read_run () =
  let several read = List.init (number ()) (fun _ -> read ()) in
  let strictness = List.assoc (word ()) [ ("sequence", Sequence); ("total", Total); ("at_least", AtLeast) ] in
  let stops = several number in
  let draws = several (fun () -> let at = number () in let size = number () in (at, size, float_of_string (word ()))) in
  let is_cut_short = word () = "True" in
  let raises = several number in
  let result = int_of_string_opt (word ()) in
  { strictness; stops; total = List.fold_left max 0 stops; draws; is_cut_short; raises; result }

(* The search *)
type state = { stack : frame list; heap : value Heap.t; cost : int; ticks : int; idle : int }

exception Found

let rec find (x : int) = function (y, v) :: rest -> if x = y then v else find x rest | [] -> raise Stuck

(* A hash of all that can still be read, up to the names of locations. *)
let fingerprint v state =
  let h, seen, count = (ref 0, ref Heap.empty, ref 0) in
  let add n = let x = (!h + n + 1) * 0x2545F4914F6CDD1D in h := x lxor (x lsr 29) in
  let rec walk = function
    | Int n -> add 0; add n
    | Bool b -> add (if b then 1 else 2)
    | Unit -> add 3
    | Pair (a, b) -> add 4; walk a; walk b
    | InjL a -> add 5; walk a
    | InjR a -> add 6; walk a
    | Closure (e, env) -> add 7; live env e
    | Loc l -> (
        match Heap.find_opt l !seen with
        | Some n -> add 8; add n
        | None -> incr count; seen := Heap.add l !count !seen; add 9; walk (Heap.find l state.heap))
  and live env e = add e.id; List.iter (fun x -> walk (find x env)) e.free in
  add state.cost;
  walk v;
  List.iter (function
    | Operands (e, _, pending, values, env) -> add e.id; List.iter (live env) pending; List.iter walk values
    | Arms ({ node = Case (_, a, b) | If (_, a, b) }, env) -> live env a; live env b
    | Arms _ -> assert false) state.stack;
  !h

module Agenda = Map.Make (struct type t = int * int let compare = compare end)

let most_steps, most_idle, widest = (6_000_000, 120, 200)

(* States that have got further come first, unless they have long asked without a tick. *)
let search run program =
  let agenda, seen = (ref Agenda.empty, Hashtbl.create 1024) in
  let steps, locations, got_stuck, gave_up, furthest = (ref 0, ref 0, ref false, ref false, ref 0) in
  let fork s values =
    if s.idle < most_idle then
      List.iter (fun v ->
        incr steps;
        agenda := Agenda.add (s.idle - (6 * s.ticks), - !steps) (v, { s with idle = s.idle + 1 }) !agenda) values in
  let up_to n = gave_up := !gave_up || n > widest; List.init (max 0 (min n widest) + 1) (fun i -> Int i) in
  let is_enough cost = cost >= run.total && (run.is_cut_short || run.strictness = AtLeast) in
  let rec eval e env stack s =
    incr steps;
    if !steps <= most_steps then
      match e.node with
      | Val v -> return v stack s
      | Var x -> return (find x env) stack s
      | Rec _ -> return (Closure (e, env)) stack s
      | Op (op, parts) -> operands e op parts [] env stack s
      | Case (test, _, _) | If (test, _, _) -> eval test env (Arms (e, env) :: stack) s
  and operands e op pending values env stack s =
    match pending with
    | next :: rest -> eval next env (Operands (e, op, rest, values, env) :: stack) s
    | [] -> apply op values stack s
  and return v stack s =
    match stack, v with
    | Operands (e, op, pending, values, env) :: stack, _ -> operands e op pending (v :: values) env stack s
    | Arms ({ node = If (_, a, b) }, env) :: stack, Bool holds -> eval (if holds then a else b) env stack s
    | Arms (({ node = Case (_, a, _) } as e), env) :: stack, InjL v
    | Arms (({ node = Case (_, _, a) } as e), env) :: stack, InjR v -> operands e App [ a ] [ v ] env stack s
    | Arms _ :: _, _ -> raise Stuck
    | [], _ when s.cost <> run.total -> ()
    | [], InjR (Int code) -> if List.mem code run.raises then raise Found
    | [], InjL (Int n) -> if run.result = Some n then raise Found
    | [], _ -> if run.raises = [] then raise Found
  and apply op values stack s =
    let ask values = fork { s with stack } values in
    (* Where draws are the cost, a chance is paid for before it is decided. *)
    let paid = match op, run.strictness with Chance, Total -> 1 | _ -> 0 in
    let drawn size n =
      let share (at, other, part) =
        if at + paid = s.cost && other = size then Some (Int (int_of_float (part *. float (n + 1)))) else None in
      if run.strictness = AtLeast then up_to n else List.filter_map share run.draws in
    match op, values with
    | Pure f, _ -> return (f values) stack s
    | App, [ (Closure ({ node = Rec (f, x, body) }, env) as itself); v ] ->
        eval body ((x, v) :: (f, itself) :: env) stack s
    | AllocN, [ Int 1; v ] ->
        incr locations;
        return (Loc !locations) stack { s with heap = Heap.add !locations v s.heap }
    | Load, [ Loc l ] -> return (Heap.find l s.heap) stack s
    | Store, [ Loc l; v ] -> return Unit stack { s with heap = Heap.add l v s.heap }
    | Truth, _ -> ask [ Bool false; Bool true ]
    | UpTo, [ Int most ] -> ask (up_to most)
    | (Rand | Chance | Narrowing), [ Int n ] when n < 0 -> raise Stuck
    | Rand, [ Int n ] -> ask (drawn (n + 1) n)
    | Chance, [ Int n ] -> ask (drawn 0 n)
    | Narrowing, [ Int n ] -> ask [ Int 0; Int n ]
    | Tick, [ Int 0 ] -> return Unit stack s
    | Tick, [ Int n ] ->
        let cost = s.cost + abs n in
        let is_next = List.find_opt (fun stop -> stop > s.cost) run.stops = Some cost in
        if is_next || run.strictness = AtLeast || (run.strictness = Total && cost <= run.total) then (
          furthest := max !furthest cost;
          if is_enough cost then raise Found;
          return Unit stack { s with cost; ticks = s.ticks + 1; idle = 0 })
    | _ -> raise Stuck in
  let attempt go = try go () with Stuck -> got_stuck := true | Overflow -> gave_up := true in
  let start = { stack = []; heap = Heap.empty; cost = 0; ticks = 0; idle = 0 } in
  try
    if is_enough 0 then raise Found;
    attempt (fun () -> eval program [] [] start);
    while !steps <= most_steps && not (Agenda.is_empty !agenda) do
      let key, (v, s) = Agenda.min_binding !agenda in
      agenda := Agenda.remove key !agenda;
      steps := !steps + 30;
      let print = fingerprint v s in
      if not (Hashtbl.mem seen print) then (
        Hashtbl.add seen print ();
        attempt (fun () -> return v s.stack s))
    done;
    let verdict = if !got_stuck then "stuck" else if !gave_up || !steps > most_steps then "undecided" else "differs" in
    (verdict, !furthest)
  with Found -> ("allowed", run.total)

let () =
  let rec commands () =
    match word () with
    | "define" ->
        let full = word () in
        defining := List.hd (String.split_on_char '.' full);
        let v = value () in
        Hashtbl.replace constants full (if !defining = "answer_cell" then answer_cell else v);
        commands ()
    | "run" ->
        let program = expr () in
        let verdict, furthest = search (read_run ()) program in
        Printf.printf "%s %d\n%!" verdict furthest;
        commands ()
    | _ -> ()
  in
  commands ()
