(** The syntax of RandML: an ML-like language with recursive higher-order
functions, arrays of arbitrary values, uniform sampling, and ticks. *)
From stdpp Require Export binders strings countable.
From Tachis.prelude Require Import options.

Declare Scope expr_scope.
Declare Scope val_scope.
Delimit Scope expr_scope with E.
Delimit Scope val_scope with V.

(** The cells of an array have consecutive addresses. *)
Record loc := Loc { address : Z }.
Add Printing Constructor loc.

Definition loc_add (l : loc) (i : Z) : loc := Loc (address l + i).
Notation "l +ₗ i" := (loc_add l i) (at level 50, left associativity) : stdpp_scope.
Global Arguments loc_add : simpl never.

Inductive base_lit := LitInt (z : Z) | LitBool (b : bool) | LitUnit | LitLoc (l : loc).

Inductive un_op := NegOp | MinusUnOp | Log2Op.

Inductive bin_op :=
  | PlusOp | MinusOp | MultOp
  | QuotOp | RemOp (* rounding towards zero *)
  | DivOp | ModOp (* rounding down *)
  | PowOp
  | AndOp | OrOp | XorOp (* bitwise on integers, logical on booleans *)
  | LeOp | LtOp | EqOp
  | OffsetOp.

Inductive expr :=
  | Val (v : val)
  | Var (x : string)
  | Rec (f x : binder) (e : expr)
  | App (e1 e2 : expr)
  | UnOp (op : un_op) (e : expr)
  | BinOp (op : bin_op) (e1 e2 : expr)
  | If (e0 e1 e2 : expr)
  | Pair (e1 e2 : expr)
  | Fst (e : expr)
  | Snd (e : expr)
  | InjL (e : expr)
  | InjR (e : expr)
  | Case (e0 e1 e2 : expr) (* the branches are functions *)
  | AllocN (e1 e2 : expr) (* the length, and what each cell holds *)
  | Load (e : expr)
  | Store (e1 e2 : expr)
  | Rand (e : expr) (* uniform on 0, ..., e *)
  | Tick (e : expr)
with val :=
  | LitV (l : base_lit)
  | RecV (f x : binder) (e : expr)
  | PairV (v1 v2 : val)
  | InjLV (v : val)
  | InjRV (v : val).

Bind Scope expr_scope with expr.
Bind Scope val_scope with val.

Definition to_val (e : expr) : option val :=
  match e with Val v => Some v | _ => None end.

Lemma to_val_Some e v : to_val e = Some v → e = Val v.
Proof. destruct e; simpl; congruence. Qed.

(** * Substitution
Only values are substituted, and values are closed, so nothing is captured. *)
Definition binds (b : binder) (x : string) : bool :=
  match b with BNamed y => String.eqb x y | BAnon => false end.

Fixpoint subst (x : string) (v : val) (e : expr) : expr :=
  match e with
  | Val w => Val w
  | Var y => if String.eqb x y then Val v else Var y
  | Rec f y e => Rec f y (if binds f x then e else if binds y x then e else subst x v e)
  | App e1 e2 => App (subst x v e1) (subst x v e2)
  | UnOp op e => UnOp op (subst x v e)
  | BinOp op e1 e2 => BinOp op (subst x v e1) (subst x v e2)
  | If e0 e1 e2 => If (subst x v e0) (subst x v e1) (subst x v e2)
  | Pair e1 e2 => Pair (subst x v e1) (subst x v e2)
  | Fst e => Fst (subst x v e)
  | Snd e => Snd (subst x v e)
  | InjL e => InjL (subst x v e)
  | InjR e => InjR (subst x v e)
  | Case e0 e1 e2 => Case (subst x v e0) (subst x v e1) (subst x v e2)
  | AllocN e1 e2 => AllocN (subst x v e1) (subst x v e2)
  | Load e => Load (subst x v e)
  | Store e1 e2 => Store (subst x v e1) (subst x v e2)
  | Rand e => Rand (subst x v e)
  | Tick e => Tick (subst x v e)
  end.

Definition subst' (b : binder) (v : val) (e : expr) : expr :=
  match b with BNamed x => subst x v e | BAnon => e end.

(** * Decidable equality *)
Global Instance loc_eq_dec : EqDecision loc.
Proof. solve_decision. Defined.
Global Instance loc_countable : Countable loc.
Proof. apply (inj_countable' address Loc). by intros []. Defined.
Global Instance base_lit_eq_dec : EqDecision base_lit.
Proof. solve_decision. Defined.
Global Instance un_op_eq_dec : EqDecision un_op.
Proof. solve_decision. Defined.
Global Instance bin_op_eq_dec : EqDecision bin_op.
Proof. solve_decision. Defined.

Local Fixpoint expr_dec (e1 e2 : expr) {struct e1} : {e1 = e2} + {e1 ≠ e2}
with val_dec (v1 v2 : val) {struct v1} : {v1 = v2} + {v1 ≠ v2}.
Proof. all: decide equality; apply (decide _). Defined.
Global Instance expr_eq_dec : EqDecision expr := expr_dec.
Global Instance val_eq_dec : EqDecision val := val_dec.

Global Instance val_inhabited : Inhabited val := populate (LitV LitUnit).
Global Instance expr_inhabited : Inhabited expr := populate (Val inhabitant).

Lemma loc_add_0 l : l +ₗ 0 = l.
Proof. destruct l. unfold loc_add. simpl. f_equal. lia. Qed.

Lemma loc_add_assoc l i j : l +ₗ i +ₗ j = l +ₗ (i + j).
Proof. unfold loc_add. simpl. f_equal. lia. Qed.
