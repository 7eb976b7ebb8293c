(** [switch: e with p => a | q => b | _ => c end] matches on nested sums.

A pattern is a nest of [InjL] and [InjR] around a variable or a pair of variables,
or the empty sequence. Without a last [_], a value that matches no pattern is stuck.
The notation is expanded as it is read, so a program holds only the plain [Case]s. *)
From Tachis.lang Require Import notation.
From Tachis.prelude Require Import options.

Notation Stuck := (Fst (Val (LitV LitUnit))).

Inductive arms := Arm (pattern body : expr) (rest : arms) | Default (body : expr).

(** The arms that are left once the value is known to be an [InjL], or an [InjR]. *)
Fixpoint narrow (is_left : bool) (a : arms) : arms :=
  match a with
  | Default _ => a
  | Arm pattern body rest =>
      match pattern, is_left with
      | InjL p, true | InjR p, false => Arm p body (narrow is_left rest)
      | Val (InjLV v), true => Arm (Val v) body (narrow is_left rest)
      | _, _ => narrow is_left rest
      end
  end.

(** A function that takes the value to the body of its arm. *)
Fixpoint dispatch (depth : nat) (a : arms) : expr :=
  match a, depth with
  | Default body, _ => λ: <>, body
  | Arm (Var x) body _, _ => λ: (BNamed x), body
  | Arm (Pair (Var x) (Var y)) body _, _ =>
      λ: "%", let: (BNamed x) := Fst "%" in let: (BNamed y) := Snd "%" in body
  | Arm (InjL _ | InjR _) _ _, S depth =>
      λ: "%", Case "%" (dispatch depth (narrow true a)) (dispatch depth (narrow false a))
  | Arm _ body _, _ => λ: <>, body
  end%E.

Definition switch (e : expr) (a : arms) : expr :=
  Case e (dispatch 16 (narrow true a)) (dispatch 16 (narrow false a)).

Declare Custom Entry arms.
Notation "p => e | a" := (Arm p%E e%E a)
  (in custom arms at level 0, p constr at level 10, e constr at level 200, a custom arms at level 0,
   only parsing).
Notation "p => e 'end'" := (Arm p%E e%E (Default Stuck))
  (in custom arms at level 0, p constr at level 10, e constr at level 200, only parsing).
Notation "'_' => e 'end'" := (Default e%E)
  (in custom arms at level 0, e constr at level 200, only parsing).

Notation expanded e :=
  (match e return expr with
   | folded => ltac:(let e' := eval cbv [folded switch dispatch narrow] in folded in exact e')
   end) (only parsing).

Notation "'switch:' e 'with' a" := (expanded (switch e%E a))
  (at level 0, e at level 200, a custom arms at level 0, only parsing) : expr_scope.
Notation "'switch:' e 'with' | a" := (expanded (switch e%E a))
  (at level 0, e at level 200, a custom arms at level 0, only parsing) : expr_scope.

(** The value that a nest of injections evaluates to. *)
Fixpoint nest_value (e : expr) : val :=
  match e with
  | InjL e => InjLV (nest_value e)
  | InjR e => InjRV (nest_value e)
  | Val v => v
  | _ => #()
  end.

Notation as_value e := (ltac:(let v := eval cbv in (nest_value e%E) in exact v)) (only parsing).
