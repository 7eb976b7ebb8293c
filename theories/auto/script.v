(** * Certificates, and the obligations that they leave

    A certificate cuts a program's runs at finitely many symbolic states. Each has an
    invariant, a potential, and a script that leads the machine from there to the next
    cuts. [walk] follows a script and works out, from its leaves up, the credits that
    it needs. What is left is arithmetic: each invariant is kept, and each potential
    is not negative and covers that need. *)
From Tachis.lang Require Export adversary.
From Tachis.auto Require Export rules unnamed.
From Tachis.auto Require Import partial.
From Tachis.prelude Require Import options.

(** The invariant is the facts of the pattern. *)
Record assertion := Assertion { pattern : sstate; potential : term }.

(** In a jump, [σ] and [τ] say what the target's symbols and cells stand for. *)
Inductive script :=
  | Run (transitions : N) (rest : script)
  | Know (c : term) (rest : script)
  | Split (c : term) (yes no : script)
  | Dead (** the facts contradict each other *)
  | Each (outcomes : list script) (** a draw from a constant range *)
  (** Any draw. It needs [mean] if each outcome [k], a new symbol, needs at most
      [mean + primitive (k + 1) - primitive k], and those differences sum to nothing. *)
  | Sample (mean primitive : term) (rest : script)
  (** Any draw, whose outcome plus [offset] may be among the [size] integers that a cell holds.
      Each outcome needs at most [usual], and one that is not among them at most [absent]. *)
  | Lookup (cell : nat) (offset size usual absent : term) (rest missed : script)
  (** Gives a new symbol to an integer with no name. Each value needs at most [bound]. *)
  | Name (bound : term) (rest : script)
  | Goto (node : nat) (σ : list term) (τ : list nat)
  | Leave (exit : nat) (σ : list term) (τ : list nat)
  (** Runs the focus as a procedure while [reserve] credits wait, and goes on from
      each of its exits. *)
  | Call (callee : nat) (σ : list term) (τ : list nat) (reserve : term) (returns : list script)
  (** A question to the adversary, for an integer. *)
  | Ask (rest : script)
  (** A question for a boolean. Each answer needs at most [bound]. With none, [no] needs nothing. *)
  | Choose (bound : option term) (yes no : script)
  | By (r : derived_rule) (rest : script).

(** The first [ghosts] symbols and [pins] cells keep their meaning from the first node
    to the exits, so jumps do not list them. *)
Record procedure := Procedure {
  ghosts : nat;
  pins : nat;
  exits : list assertion;
  nodes : list (assertion * script)
}.

(** A procedure with no nodes defines a kind of value, and its exits are the cases. *)
Definition kinds_of (procedures : list procedure) : definitions :=
  map (λ p, map pattern (exits p)) procedures.

(** [t], provided that it speaks of the first [n] symbols only. *)
Definition scoped (n : nat) (t : term) : option term := instantiate_term (symbols 0 n) t.

Definition needs (s : sstate) (c : term) : obligation := Obligation (facts s) c.

Definition total (ts : list term) : term := foldr Plus (Int 0) ts.

Section walk.
  Context (root : expr) (m : model) (procedures : list procedure) (current : procedure).
  Local Notation outcome := (option (term * list obligation)).

  (** Checks that [s] is an instance of [a], and gives the cells that [a] leaves out. *)
  Definition enter (a : assertion) (σ : list term) (τ : list nat) (s : sstate)
      : option (term * list obligation * list (nat * sval)) :=
    check Nat.eqb (length σ) (symbol_count (pattern a)) &&
      Nat.eqb (length τ) (cell_count (pattern a));
    check forallb integral σ && forallb (λ i, Nat.ltb i (cell_count s)) τ;
    wanted ← instantiate_state σ τ (symbol_count s) (cell_count s) (pattern a);
    check covers_control root (focus wanted) (focus s) &&
      covers_stack root (stack wanted) (stack s);
    rest ← covers_cells root (cells wanted) (cells s);
    need ← instantiate_term σ (potential a);
    Some (need, needs s <$> facts wanted, rest).

  Definition jump (a : assertion) (σ : list term) (τ : list nat) (s : sstate) : outcome :=
    fst <$> enter a (symbols 0 (ghosts current) ++ σ) (seq 0 (pins current) ++ τ) s.

  (** The top of the range, if the next step of [s] is a draw, and the frames around it. *)
  Definition at_draw (s : sstate) : option (term * list frame) :=
    match focus s, stack s with
    | Value (SInt top), Waiting p _ :: K =>
        if code root p is Rand _ then check known (facts s) top; Some (top, K) else None
    | _, _ => None
    end.

  (** The state after a draw up to [top], whose outcome is a new symbol. *)
  Definition drawn (top : term) (K : list frame) (s : sstate) : option sstate :=
    let n := symbol_count s in
    top ← scoped n top; s ← widen 1 0 (with_code (Value SUnit) K s);
    Some (with_facts [simplify (Symbol n); simplify (Sub top (Symbol n))]
            (with_code (Value (SInt (Symbol n))) (stack s) s)).

  (** The state in which [s] goes on once a call, whose ghosts are [σ] and whose pins are
      [τ], has left by [a]; and the credits that the call hands back. *)
  Definition resume (a : assertion) (σ : list term) (τ : list nat) (s : sstate)
      : option (sstate * term) :=
    let new_symbols := symbol_count (pattern a) - length σ in
    let new_cells := cell_count (pattern a) - length τ in
    caller ← widen new_symbols new_cells s;
    σ ← mapM (scoped (symbol_count s)) σ;
    let σ := σ ++ symbols (symbol_count s) new_symbols in
    let τ := τ ++ seq (cell_count s) new_cells in
    callee ← instantiate_state σ τ (symbol_count caller) (cell_count caller) (pattern a);
    pair (State (symbol_count caller) (cell_count caller) (facts caller ++ facts callee)
            (focus callee) (stack caller) (cells callee ++ cells caller))
      <$> instantiate_term σ (potential a).

  Section cases.
    Context (walk : bool → sstate → script → outcome).

    Definition walk_each (s : sstate) (ks : list script) : outcome :=
      '(top, K) ← at_draw s;
      check equivalent (Plus top (Int 1)) (Int (Z.of_nat (length ks)));
      results ← mapM (λ '(i, k), walk true (with_code (Value (SInt (Int (Z.of_nat i)))) K s) k)
                  (imap pair ks);
      let mean := Times (Apply Inv (Int (Z.of_nat (length ks)))) (total results.*1) in
      Some (charge m (Drawing top) mean, mjoin results.*2).

    Definition walk_sample (s : sstate) (mean primitive : term) (k : script) : outcome :=
      '(top, K) ← at_draw s;
      let n := symbol_count s in
      let primitive_at t := instantiate_term (symbols 0 n ++ [t]) primitive in
      mean' ← scoped n mean; s' ← drawn top K s;
      '(need, obligations) ← walk true s' k;
      here ← primitive_at (Symbol n); next ← primitive_at (Plus (Symbol n) (Int 1));
      first ← primitive_at (Int 0); last ← primitive_at (Plus top (Int 1));
      Some (charge m (Drawing top) mean,
            obligations ++ [needs s' (Sub (Plus mean' (Sub next here)) need);
              needs s (Sub first last)]).

    (** At most [size] of the outcomes are among the integers. *)
    Definition walk_lookup (s : sstate) (cell : nat) (offset size usual absent : term)
        (k missed : script) : outcome :=
      '(top, K) ← at_draw s;
      let n := symbol_count s in
      check integral offset;
      offset' ← scoped n offset; size' ← scoped n size;
      usual' ← scoped n usual; absent' ← scoped n absent;
      s' ← drawn top K s; s'' ← without (Plus (Symbol n) offset') size' cell s';
      '(need, obligations) ← walk true s' k; '(need', obligations') ← walk true s'' missed;
      let chance := Times size (Apply Inv (Plus top (Int 1))) in
      Some (charge m (Drawing top) (Plus absent (Times (Sub usual absent) chance)),
            obligations ++ obligations' ++
            [needs s' (Sub usual' need); needs s' (Sub absent' need'); needs s (Sub usual absent)]).

    Definition walk_name (guarded : bool) (s : sstate) (bound : term) (k : script) : outcome :=
      bound' ← scoped (symbol_count s) bound;
      s' ← widen 1 0 s;
      let name := Symbol (symbol_count s) in
      '(a, old) ← (if focus s' is Value a then replace_unnamed (SInt name) a else None);
      let named := with_facts (known_of name old) (with_code (Value a) (stack s') s') in
      '(need, obligations) ← walk guarded named k;
      Some (bound, obligations ++ [needs s' (Sub bound' need)]).

    (** What follows if the next step of [s] is a question, and [a] describes its answer. *)
    Definition walk_answer (s : sstate) (a : sval) (k : script) : outcome :=
      if focus s is Eval p _ then
        check is_opposed m && bool_decide (code root p = Load (Val answer_cell));
        walk true (with_code (Value a) (stack s) s) k
      else None.

    Definition walk_choose (s : sstate) (bound : option term) (yes no : script) : outcome :=
      '(need, obligations) ← walk_answer s (SPair (SBool true) SAny) yes;
      '(need', obligations') ← walk_answer s (SPair (SBool false) SAny) no;
      match bound with
      | Some bound =>
          Some (bound, obligations ++ obligations' ++
                       [needs s (Sub bound need); needs s (Sub bound need')])
      | None => check equivalent need' (Int 0); Some (need, obligations ++ obligations')
      end.

    Definition walk_return (σ : list term) (τ : list nat) (reserve : term) (s : sstate)
        (exit : assertion * script) : option (list obligation) :=
      reserve' ← scoped (symbol_count s) reserve;
      '(s', refund) ← resume exit.1 σ τ s;
      '(need, obligations) ← walk true s' exit.2;
      Some (obligations ++ [needs s' (Sub (Plus reserve' refund) need)]).

    Definition walk_call (s : sstate) (callee : procedure) (σ : list term) (τ : list nat)
        (reserve : term) (ks : list script) : outcome :=
      '(a, _) ← nodes callee !! 0;
      check Nat.leb (ghosts callee) (length σ) && Nat.leb (pins callee) (length τ) &&
            Nat.eqb (length (exits callee)) (length ks);
      '(need, obligations, rest) ← enter a σ τ (with_code (focus s) [] s);
      let waiting := State (symbol_count s) (cell_count s) (facts s) (Value SUnit) (stack s) rest in
      returns ← mapM (walk_return (take (ghosts callee) σ) (take (pins callee) τ) reserve waiting)
                  (zip (exits callee) ks);
      Some (Plus need reserve, obligations ++ mjoin returns ++ [needs s reserve]).
  End cases.

  (** The nodes are proved by Löb induction, so a script may rely on them only once it is
      [guarded] by a step of the program. *)
  Fixpoint walk (fuel : nat) (guarded : bool) (s : sstate) (k : script) : outcome :=
    if fuel is S fuel then
      match k with
      | Run n k =>
          '(s', kinds) ← run root n s;
          '(need, obligations) ← walk fuel (if kinds then guarded else true) s' k;
          Some (charge_all m kinds need, obligations)
      | Know c k =>
          '(need, obligations) ← walk fuel guarded (with_facts [simplify c] s) k;
          Some (need, needs s c :: obligations)
      | Split c yes no =>
          '(need, obligations) ← walk fuel guarded (with_facts [simplify c] s) yes;
          '(need', obligations') ← walk fuel guarded (with_facts [simplify (negation c)] s) no;
          Some (Ite c need need', obligations ++ obligations')
      | Dead => Some (Int 0, [needs s (Int (-1))])
      | Each ks => walk_each (walk fuel) s ks
      | Sample mean primitive k => walk_sample (walk fuel) s mean primitive k
      | Lookup cell offset size usual absent k missed =>
          walk_lookup (walk fuel) s cell offset size usual absent k missed
      | Name bound k => walk_name (walk fuel) guarded s bound k
      | Goto i σ τ => check guarded; '(a, _) ← nodes current !! i; jump a σ τ s
      | Leave i σ τ =>
          if (focus s, stack s) is (Value _, []) then a ← exits current !! i; jump a σ τ s else None
      | Call i σ τ reserve ks =>
          check guarded; callee ← procedures !! i; walk_call (walk fuel) s callee σ τ reserve ks
      | Ask k =>
          check guarded;
          prod_map (charge m Plain) id <$> walk_answer (walk fuel) s (SPair SAny SSomeInt) k
      | Choose bound yes no =>
          check guarded; prod_map (charge m Plain) id <$> walk_choose (walk fuel) s bound yes no
      | By r k =>
          '(s', conclude) ← premise_of r root m (kinds_of procedures) s;
          '(need, obligations) ← walk fuel guarded s' k;
          prod_map id (app obligations) <$> conclude need
      end
    else None.

  Context (fuel : nat).

  Definition nonnegative (a : assertion) : obligation := needs (pattern a) (potential a).

  Definition node_obligations (guarded : bool) (node : assertion * script)
    : option (list obligation) :=
    '(need, obligations) ← walk fuel guarded (pattern node.1) node.2;
    Some (obligations ++ [needs (pattern node.1) (Sub (potential node.1) need)]).

  Definition procedure_obligations : option (list obligation) :=
    walks ← mapM (node_obligations false) (nodes current);
    Some ((nonnegative <$> exits current ++ (nodes current).*1) ++ mjoin walks).
End walk.

Definition obligations (root : expr) (m : model) (procedures : list procedure) (fuel : nat)
    : option (list obligation) :=
  mjoin <$> mapM (λ p, procedure_obligations root m procedures p fuel) procedures.
