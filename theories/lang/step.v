(** One step of a RandML program, as a distribution over configurations.

Everything here computes. An expression is split into an evaluation context and
a redex; the redex takes a head step; the context is put back. Operands are
evaluated from right to left. *)
From stdpp Require Export gmap.
From Tachis.prob Require Export sum.
From Tachis.lang Require Export syntax.
From Tachis.prelude Require Import options.

Notation state := (gmap loc val).
Notation config := (expr * state)%type.

(** * Evaluation contexts *)
Inductive ectx_item :=
  | AppLCtx (v2 : val) | AppRCtx (e1 : expr)
  | UnOpCtx (op : un_op)
  | BinOpLCtx (op : bin_op) (v2 : val) | BinOpRCtx (op : bin_op) (e1 : expr)
  | IfCtx (e1 e2 : expr)
  | PairLCtx (v2 : val) | PairRCtx (e1 : expr)
  | FstCtx | SndCtx | InjLCtx | InjRCtx
  | CaseCtx (e1 e2 : expr)
  | AllocNLCtx (v2 : val) | AllocNRCtx (e1 : expr)
  | LoadCtx
  | StoreLCtx (v2 : val) | StoreRCtx (e1 : expr)
  | RandCtx | TickCtx.

Definition fill_item (Ki : ectx_item) (e : expr) : expr :=
  match Ki with
  | AppLCtx v2 => App e (Val v2)
  | AppRCtx e1 => App e1 e
  | UnOpCtx op => UnOp op e
  | BinOpLCtx op v2 => BinOp op e (Val v2)
  | BinOpRCtx op e1 => BinOp op e1 e
  | IfCtx e1 e2 => If e e1 e2
  | PairLCtx v2 => Pair e (Val v2)
  | PairRCtx e1 => Pair e1 e
  | FstCtx => Fst e
  | SndCtx => Snd e
  | InjLCtx => InjL e
  | InjRCtx => InjR e
  | CaseCtx e1 e2 => Case e e1 e2
  | AllocNLCtx v2 => AllocN e (Val v2)
  | AllocNRCtx e1 => AllocN e1 e
  | LoadCtx => Load e
  | StoreLCtx v2 => Store e (Val v2)
  | StoreRCtx e1 => Store e1 e
  | RandCtx => Rand e
  | TickCtx => Tick e
  end.

(** A context lists its frames from the outside in. *)
Fixpoint fill (K : list ectx_item) (e : expr) : expr :=
  match K with [] => e | Ki :: K => fill_item Ki (fill K e) end.

(** The largest context of [e] whose hole holds no value, and what it holds. *)
Fixpoint decomp (e : expr) : list ectx_item * expr :=
  let under Ki e1 := let (K, r) := decomp e1 in (Ki :: K, r) in
  let unary Ki e1 := if to_val e1 then ([], e) else under Ki e1 in
  let binary KL KR e1 e2 :=
    match to_val e2 with Some v2 => unary (KL v2) e1 | None => under (KR e1) e2 end in
  match e with
  | Val _ | Var _ | Rec _ _ _ => ([], e)
  | App e1 e2 => binary AppLCtx AppRCtx e1 e2
  | UnOp op e1 => unary (UnOpCtx op) e1
  | BinOp op e1 e2 => binary (BinOpLCtx op) (BinOpRCtx op) e1 e2
  | If e0 e1 e2 => unary (IfCtx e1 e2) e0
  | Pair e1 e2 => binary PairLCtx PairRCtx e1 e2
  | Fst e1 => unary FstCtx e1
  | Snd e1 => unary SndCtx e1
  | InjL e1 => unary InjLCtx e1
  | InjR e1 => unary InjRCtx e1
  | Case e0 e1 e2 => unary (CaseCtx e1 e2) e0
  | AllocN e1 e2 => binary AllocNLCtx AllocNRCtx e1 e2
  | Load e1 => unary LoadCtx e1
  | Store e1 e2 => binary StoreLCtx StoreRCtx e1 e2
  | Rand e1 => unary RandCtx e1
  | Tick e1 => unary TickCtx e1
  end.

(** * Operators *)
Definition un_op_eval (op : un_op) (v : val) : option val :=
  match op, v with
  | NegOp, LitV (LitBool b) => Some (LitV (LitBool (negb b)))
  | MinusUnOp, LitV (LitInt n) => Some (LitV (LitInt (- n)))
  | Log2Op, LitV (LitInt n) => Some (LitV (LitInt (Z.log2 n)))
  | _, _ => None
  end.

Definition int_op_eval (op : bin_op) (m n : Z) : option base_lit :=
  match op with
  | PlusOp => Some (LitInt (m + n))
  | MinusOp => Some (LitInt (m - n))
  | MultOp => Some (LitInt (m * n))
  | QuotOp => if n =? 0 then None else Some (LitInt (m `quot` n))
  | RemOp => if n =? 0 then None else Some (LitInt (m `rem` n))
  | DivOp => if n =? 0 then None else Some (LitInt (m `div` n))
  | ModOp => if n =? 0 then None else Some (LitInt (m `mod` n))
  | PowOp => if n <? 0 then None else Some (LitInt (m ^ n))
  | AndOp => Some (LitInt (Z.land m n))
  | OrOp => Some (LitInt (Z.lor m n))
  | XorOp => Some (LitInt (Z.lxor m n))
  | LeOp => Some (LitBool (bool_decide (m ≤ n)))
  | LtOp => Some (LitBool (bool_decide (m < n)))
  | EqOp => Some (LitBool (bool_decide (m = n)))
  | OffsetOp => None
  end%Z.

Definition lit_op_eval (op : bin_op) (l1 l2 : base_lit) : option base_lit :=
  match l1, l2, op with
  | LitInt m, LitInt n, _ => int_op_eval op m n
  | LitBool a, LitBool b, AndOp => Some (LitBool (a && b))
  | LitBool a, LitBool b, OrOp => Some (LitBool (a || b))
  | LitBool a, LitBool b, XorOp => Some (LitBool (xorb a b))
  | LitLoc l, LitInt i, OffsetOp => Some (LitLoc (l +ₗ i))
  | _, _, EqOp => Some (LitBool (bool_decide (l1 = l2)))
  | _, _, _ => None
  end.

Definition bin_op_eval (op : bin_op) (v1 v2 : val) : option val :=
  match v1, v2 with
  | LitV l1, LitV l2 => option_map LitV (lit_op_eval op l1 l2)
  | _, _ => None
  end.

(** * Head steps *)

(** What a redex becomes, if its step neither samples nor touches the heap. *)
Definition pure_reduct (e : expr) : option expr :=
  match e with
  | Rec f x e => Some (Val (RecV f x e))
  | App (Val (RecV f x e)) (Val v) => Some (subst' x v (subst' f (RecV f x e) e))
  | UnOp op (Val v) => option_map Val (un_op_eval op v)
  | BinOp op (Val v1) (Val v2) => option_map Val (bin_op_eval op v1 v2)
  | If (Val (LitV (LitBool b))) e1 e2 => Some (if b then e1 else e2)
  | Pair (Val v1) (Val v2) => Some (Val (PairV v1 v2))
  | Fst (Val (PairV v1 _)) => Some (Val v1)
  | Snd (Val (PairV _ v2)) => Some (Val v2)
  | InjL (Val v) => Some (Val (InjLV v))
  | InjR (Val v) => Some (Val (InjRV v))
  | Case (Val (InjLV v)) e1 _ => Some (App e1 (Val v))
  | Case (Val (InjRV v)) _ e2 => Some (App e2 (Val v))
  | Tick (Val (LitV (LitInt _))) => Some (Val (LitV LitUnit))
  | _ => None
  end.

(** Allocation is deterministic: an array goes above every address in use. *)
Definition fresh_loc (σ : state) : loc :=
  Loc (foldr (λ cell, Z.max (address cell.1 + 1)) 0%Z (map_to_list σ)).

Fixpoint alloc_cells (l : loc) (n : nat) (v : val) (σ : state) : state :=
  match n with O => σ | S n => <[l := v]> (alloc_cells (l +ₗ 1) n v σ) end.

Definition head_step (e : expr) (σ : state) : distr config :=
  match e with
  | AllocN (Val (LitV (LitInt n))) (Val v) =>
      if (n <? 0)%Z then dzero
      else let l := fresh_loc σ in dret (Val (LitV (LitLoc l)), alloc_cells l (Z.to_nat n) v σ)
  | Load (Val (LitV (LitLoc l))) =>
      if σ !! l is Some v then dret (Val v, σ) else dzero
  | Store (Val (LitV (LitLoc l))) (Val v) =>
      if σ !! l is Some _ then dret (Val (LitV LitUnit), <[l := v]> σ) else dzero
  | Rand (Val (LitV (LitInt n))) =>
      if (n <? 0)%Z then dzero
      else dmap (λ i, (Val (LitV (LitInt (Z.of_nat i))), σ)) (uniform (Z.to_nat n))
  | _ => if pure_reduct e is Some e' then dret (e', σ) else dzero
  end.

(** * Steps *)
Definition fill_config (K : list ectx_item) (ρ : config) : config := (fill K ρ.1, ρ.2).

Definition step (ρ : config) : distr config :=
  let (K, r) := decomp ρ.1 in dmap (fill_config K) (head_step r ρ.2).

Definition can_step (ρ ρ' : config) : Prop := ρ' ∈ support (step ρ).
Definition reducible (ρ : config) : Prop := ∃ ρ', can_step ρ ρ'.
