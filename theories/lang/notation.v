(** Concrete syntax for RandML. It follows the conventions of Iris's HeapLang,
which readers of Iris proofs already know. *)
From Tachis.lang Require Export syntax.
From Tachis.prelude Require Import options.

Coercion Z.of_nat : nat >-> Z.
Coercion LitInt : Z >-> base_lit.
Coercion LitBool : bool >-> base_lit.
Coercion LitLoc : loc >-> base_lit.
Coercion Val : val >-> expr.
Coercion Var : string >-> expr.
Coercion App : expr >-> Funclass.

(** * Derived forms *)
Notation Lam x e := (Rec BAnon x e) (only parsing).
Notation LamV x e := (RecV BAnon x e) (only parsing).
Notation Let x e1 e2 := (App (Lam x e2) e1) (only parsing).
Notation Seq e1 e2 := (Let BAnon e1 e2) (only parsing).
Notation Match e x1 e1 x2 e2 := (Case e (Lam x1 e1) (Lam x2 e2)) (only parsing).
Notation Alloc e := (AllocN (Val (LitV (LitInt 1))) e) (only parsing).
Notation Flip := (BinOp EqOp (Rand (Val (LitV (LitInt 1)))) (Val (LitV (LitInt 1)))).

(** * Literals, pairs and options *)
Notation "# l" := (LitV l%Z%V%stdpp) (at level 8, format "# l").
Notation "()" := LitUnit : val_scope.
Notation "( a , b , .. , z )" := (Pair .. (Pair a b) .. z) : expr_scope.
Notation "( a , b , .. , z )" := (PairV .. (PairV a b) .. z) : val_scope.

Notation NONE := (InjL (Val (LitV LitUnit))) (only parsing).
Notation NONEV := (InjLV (LitV LitUnit)) (only parsing).
Notation SOME e := (InjR e) (only parsing).
Notation SOMEV v := (InjRV v) (only parsing).

(** * Operators *)
Notation "~ e" := (UnOp NegOp e%E) (at level 75, right associativity) : expr_scope.
Notation "- e" := (UnOp MinusUnOp e%E) : expr_scope.
Notation "a + b" := (BinOp PlusOp a%E b%E) : expr_scope.
Notation "a - b" := (BinOp MinusOp a%E b%E) : expr_scope.
Notation "a * b" := (BinOp MultOp a%E b%E) : expr_scope.
Notation "a ^ b" := (BinOp PowOp a%E b%E) : expr_scope.
Notation "a `quot` b" := (BinOp QuotOp a%E b%E) : expr_scope.
Notation "a `rem` b" := (BinOp RemOp a%E b%E) : expr_scope.
Notation "a `div` b" := (BinOp DivOp a%E b%E) : expr_scope.
Notation "a `mod` b" := (BinOp ModOp a%E b%E) : expr_scope.
Notation "a +ₗ b" := (BinOp OffsetOp a%E b%E) : expr_scope.
Notation "a ≤ b" := (BinOp LeOp a%E b%E) : expr_scope.
Notation "a < b" := (BinOp LtOp a%E b%E) : expr_scope.
Notation "a = b" := (BinOp EqOp a%E b%E) : expr_scope.
Notation "a ≠ b" := (UnOp NegOp (BinOp EqOp a%E b%E)) : expr_scope.

(** These two evaluate their right operand only when they need it. *)
Notation "a && b" := (If a%E b%E (Val (LitV (LitBool false)))) (only parsing) : expr_scope.
Notation "a || b" := (If a%E (Val (LitV (LitBool true))) b%E) (only parsing) : expr_scope.

(** * The heap *)
Notation "'ref' e" := (Alloc e%E) (at level 10) : expr_scope.
Notation "! e" := (Load e%E) (at level 9, right associativity) : expr_scope.
Notation "a <- b" := (Store a%E b%E) (at level 80) : expr_scope.

(** * Functions *)
Notation "'rec:' f x := e" := (Rec f%binder x%binder e%E)
  (at level 200, f at level 1, x at level 1, e at level 200,
   format "'[' 'rec:'  f  x  :=  '/  ' e ']'") : expr_scope.
Notation "'rec:' f x := e" := (RecV f%binder x%binder e%E)
  (at level 200, f at level 1, x at level 1, e at level 200,
   format "'[' 'rec:'  f  x  :=  '/  ' e ']'") : val_scope.
Notation "'rec:' f x y .. z := e" :=
  (Rec f%binder x%binder (Lam y%binder .. (Lam z%binder e%E) ..))
  (at level 200, f, x, y, z at level 1, e at level 200,
   format "'[' 'rec:'  f  x  y  ..  z  :=  '/  ' e ']'") : expr_scope.
Notation "'rec:' f x y .. z := e" :=
  (RecV f%binder x%binder (Lam y%binder .. (Lam z%binder e%E) ..))
  (at level 200, f, x, y, z at level 1, e at level 200,
   format "'[' 'rec:'  f  x  y  ..  z  :=  '/  ' e ']'") : val_scope.

Notation "λ: x , e" := (Lam x%binder e%E)
  (at level 200, x at level 1, e at level 200,
   format "'[' 'λ:'  x ,  '/  ' e ']'") : expr_scope.
Notation "λ: x , e" := (LamV x%binder e%E)
  (at level 200, x at level 1, e at level 200,
   format "'[' 'λ:'  x ,  '/  ' e ']'") : val_scope.
Notation "λ: x y .. z , e" := (Lam x%binder (Lam y%binder .. (Lam z%binder e%E) ..))
  (at level 200, x, y, z at level 1, e at level 200,
   format "'[' 'λ:'  x  y  ..  z ,  '/  ' e ']'") : expr_scope.
Notation "λ: x y .. z , e" := (LamV x%binder (Lam y%binder .. (Lam z%binder e%E) ..))
  (at level 200, x, y, z at level 1, e at level 200,
   format "'[' 'λ:'  x  y  ..  z ,  '/  ' e ']'") : val_scope.

(** * Control *)
Notation "'let:' x := a 'in' b" := (Let x%binder a%E b%E)
  (at level 200, x at level 1, a, b at level 200,
   format "'[' 'let:'  x  :=  '[' a ']'  'in'  '/' b ']'") : expr_scope.
Notation "a ;; b" := (Seq a%E b%E)
  (at level 100, b at level 200,
   format "'[' '[hv' '[' a ']' ;;  ']' '/' b ']'") : expr_scope.
Notation "'if:' c 'then' a 'else' b" := (If c%E a%E b%E)
  (at level 200, c, a, b at level 200) : expr_scope.

Notation "'match:' e 'with' 'InjL' x => a | 'InjR' y => b 'end'" :=
  (Match e%E x%binder a%E y%binder b%E)
  (e, x, a, y, b at level 200,
   format "'[hv' 'match:'  e  'with'  '/  ' '[' 'InjL'  x  =>  '/  ' a ']'  '/' '[' |  'InjR'  y  =>  '/  ' b ']'  '/' 'end' ']'")
  : expr_scope.
Notation "'match:' e 'with' 'NONE' => a | 'SOME' y => b 'end'" :=
  (Match e%E BAnon a%E y%binder b%E)
  (e, a, y, b at level 200, only parsing) : expr_scope.
