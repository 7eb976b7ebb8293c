(** * The symbolic machine

    It runs every step that is not a draw, for as long as the known facts decide it.
    [tachis_py/search/symbolic/machine.py] makes the same transitions, one for one, so that a
    certificate need only say how many to make. *)
From Tachis.lang Require Export cost.
From Tachis.auto Require Export operators.
From Tachis.prelude Require Import options.

(** ** What a step costs *)
(** [Opposed m] has the prices of [m], for a program that may ask the adversary. *)
Inductive model := AllSteps | Applications | Entropy | Ticks | Draws | Opposed (m : model).

Definition is_opposed (m : model) : bool := if m is Opposed _ then true else false.

Fixpoint cost_of (m : model) : cost_model :=
  match m with
  | AllSteps => cost_all | Applications => cost_app | Entropy => cost_entropy
  | Ticks => cost_tick | Draws => cost_draws | Opposed m => cost_of m
  end.

Inductive redex_kind := Plain | Application | Ticking (amount : term) | Drawing (top : term).

Fixpoint charge (m : model) (k : redex_kind) (need : term) : term :=
  match m, k with
  | AllSteps, _ | Applications, Application | Draws, Drawing _ => Plus (Int 1) need
  | Ticks, Ticking t => Plus (Ite t t (Neg t)) need
  | Entropy, Drawing t => Plus (Apply Log2 (Plus t (Int 1))) need
  | Opposed m, _ => charge m k need
  | _, _ => need
  end.

(** ** Transitions *)
Section machine.
  Context (root : expr).

  (** Moves the focus, which is no step of the program. *)
  Definition refocus (s : sstate) : option sstate :=
    match focus s, stack s with
    | Eval p env, K =>
        match code root p with
        | Val v => Some (with_code (Value (of_value p v)) K s)
        | Var x => (λ a, with_code (Value a) K s) <$> find x env
        | Rec _ _ _ => None
        | App _ _ | BinOp _ _ _ | Pair _ _ | AllocN _ _ | Store _ _ =>
            Some (with_code (Eval p~1 env) (Waiting p env :: K) s)
        | _ => Some (with_code (Eval p~0 env) (Waiting p env :: K) s)
        end
    | Value a, Waiting p env :: K =>
        let hold op := Some (with_code (Eval p~0 env) (Holding op a :: K) s) in
        match code root p with
        | App _ _ => hold OApp
        | BinOp op _ _ => hold (OBinOp op)
        | Pair _ _ => hold OPair
        | AllocN _ _ => hold OAllocN
        | Store _ _ => hold OStore
        | Case _ _ _ =>
            if a is SSeq n b then
              nonempty ← settle (facts s) (Pred n);
              let unfolded :=
                if nonempty : bool
                then SRight (SPair b (SSeq (simplify (Pred n)) b)) else SLeft SUnit in
              Some (with_code (Value unfolded) (stack s) s)
            else None
        | _ => None
        end
    | Value _, _ => None
    end.

  (** A step that touches no cell: the new focus, its frames, and the kind of step. *)
  Definition reduce (s : sstate) : option (control * list frame * redex_kind) :=
    match focus s, stack s with
    | Eval p env, K =>
        if code root p is Rec _ _ _ then Some (Value (SClosure p env), K, Plain) else None
    | Value a, Waiting p env :: K =>
        let result b := Some (Value b, K, Plain) in
        match code root p, a with
        | UnOp op _, _ => unary_operation op a ≫= result
        | InjL _, _ => result (SLeft a)
        | InjR _, _ => result (SRight a)
        | Fst _, SPair b _ | Snd _, SPair _ b => result b
        | Tick _, SInt t => Some (Value SUnit, K, Ticking t)
        | If _ _ _, SBool b => Some (Eval (if b then p~1~0 else p~1~1)%positive env, K, Plain)
        | Case _ _ _, SLeft b => Some (Eval p~1~0 env, Holding OApp b :: K, Plain)
        | Case _ _ _, SRight b => Some (Eval p~1~1 env, Holding OApp b :: K, Plain)
        | _, _ => None
        end
    | Value a, Holding (OBinOp op) b :: K =>
        (λ c, (Value c, K, Plain)) <$> binary_operation (facts s) op a b
    | Value a, Holding OPair b :: K => Some (Value (SPair a b), K, Plain)
    | Value (SClosure p env), Holding OApp b :: K =>
        '(f, x, _) ← as_function (code root p);
        Some (Eval p~0 (bind f (SClosure p env) (bind x b env)), K, Application)
    | Value _, _ => None
    end.

  Definition use_cell (s : sstate) : option sstate :=
    let result n a K C := State (symbol_count s) n (facts s) (Value a) K C in
    match focus s, stack s with
    | Value (SLoc i), Waiting p _ :: K =>
        if code root p is Load _ then
          '(a, C) ← take_cell i (cells s); Some (result (cell_count s) a K ((i, a) :: C))
        else None
    | Value (SLoc i), Holding OStore a :: K =>
        '(_, C) ← take_cell i (cells s); Some (result (cell_count s) SUnit K ((i, a) :: C))
    | Value (SInt size), Holding OAllocN a :: K =>
        let i := cell_count s in
        if equivalent size (Int 1) then Some (result (S i) (SLoc i) K ((i, a) :: cells s)) else None
    | _, _ => None
    end.

  (** One transition, and the kind of step that it is, if it is one. *)
  Definition advance (s : sstate) : option (sstate * option redex_kind) :=
    match refocus s with
    | Some s' => Some (s', None)
    | None =>
        match reduce s with
        | Some (c, K, k) => Some (with_code c K s, Some k)
        | None => (λ s', (s', Some Plain)) <$> use_cell s
        end
    end.

  Context (m : model).

  (** After [n] transitions: the state, and the kinds of the steps, the last one first. *)
  Definition run (n : N) (s : sstate) : option (sstate * list redex_kind) :=
    N.iter n (mbind (λ '(s, kinds), prod_map id (from_option (.:: kinds) kinds) <$> advance s))
      (Some (s, [])).

  Definition charge_all (kinds : list redex_kind) (need : term) : term :=
    foldl (flip (charge m)) need kinds.
End machine.
