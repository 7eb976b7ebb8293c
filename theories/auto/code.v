(** * Code by its address in one root expression, and with an environment

    This lets a certificate write down a closure in a few words. *)
From Tachis.lang Require Export syntax.
From Tachis.prelude Require Import options.

(** ** Addresses: [1] is the root, and each further bit picks a child *)
Definition child (e : expr) (second : bool) : expr :=
  match e with
  | Val (RecV _ _ a) | Rec _ _ a | UnOp _ a | Fst a | Snd a | InjL a | InjR a
  | Load a | Rand a | Tick a => a
  | Val (InjLV v | InjRV v) => Val v
  | Val (PairV v w) => Val (if second then w else v)
  | App a b | BinOp _ a b | Pair a b | AllocN a b | Store a b => if second then b else a
  | If c a b | Case c a b => if second then Pair a b else c
  | Val (LitV _) | Var _ => e
  end.

Fixpoint code (root : expr) (p : positive) : expr :=
  match p with
  | xH => root
  | xO p => child (code root p) false
  | xI p => child (code root p) true
  end.

Definition as_function (e : expr) : option (binder * binder * expr) :=
  match e with Val (RecV f x body) | Rec f x body => Some (f, x, body) | _ => None end.

Definition same_code (root : expr) (p q : positive) : bool :=
  if Pos.eqb p q then true else bool_decide (code root p = code root q).

Lemma same_code_sound root p q : same_code root p q = true → code root p = code root q.
Proof.
  unfold same_code. destruct (Pos.eqb_spec p q) as [->|]; [done|]. apply bool_decide_eq_true.
Qed.

(** ** Substituting a whole environment *)
Notation bindings := (string → option val).

Definition hide (b : binder) (γ : bindings) : bindings := λ y, if binds b y then None else γ y.
Definition extend (b : binder) (v : val) (γ : bindings) : bindings :=
  λ y, if binds b y then Some v else γ y.

Fixpoint close (γ : bindings) (e : expr) : expr :=
  match e with
  | Val _ => e
  | Var y => from_option Val e (γ y)
  | Rec f x e => Rec f x (close (hide f (hide x γ)) e)
  | App e1 e2 => App (close γ e1) (close γ e2)
  | UnOp op e => UnOp op (close γ e)
  | BinOp op e1 e2 => BinOp op (close γ e1) (close γ e2)
  | If e0 e1 e2 => If (close γ e0) (close γ e1) (close γ e2)
  | Pair e1 e2 => Pair (close γ e1) (close γ e2)
  | Fst e => Fst (close γ e)
  | Snd e => Snd (close γ e)
  | InjL e => InjL (close γ e)
  | InjR e => InjR (close γ e)
  | Case e0 e1 e2 => Case (close γ e0) (close γ e1) (close γ e2)
  | AllocN e1 e2 => AllocN (close γ e1) (close γ e2)
  | Load e => Load (close γ e)
  | Store e1 e2 => Store (close γ e1) (close γ e2)
  | Rand e => Rand (close γ e)
  | Tick e => Tick (close γ e)
  end.

Lemma close_ext γ γ' e : (∀ y, γ y = γ' y) → close γ e = close γ' e.
Proof.
  revert γ γ'. induction e; intros γ γ' Hγ; simpl; rewrite ?Hγ; f_equal; auto.
  apply IHe. intros y. unfold hide. by rewrite Hγ.
Qed.

Lemma close_nothing γ e : (∀ y, γ y = None) → close γ e = e.
Proof.
  revert γ. induction e; intros γ Hγ; simpl; rewrite ?Hγ; f_equal; auto.
  apply IHe. intros y. unfold hide. rewrite Hγ. by repeat case_match.
Qed.

Lemma subst_close b v γ e :
  subst' b v (close γ e) =
  close (λ y, match γ y with Some w => Some w | None => if binds b y then Some v else None end) e.
Proof.
  destruct b as [|z]; simpl; [apply close_ext; intros y; by destruct (γ y)|].
  revert γ. induction e as [|y|f x e IH| | | | | | | | | | | | | | |]; intros γ; simpl;
    try (f_equal; by auto).
  - destruct (γ y); simpl; [done|]. rewrite String.eqb_sym. by case_match.
  - f_equal. destruct (binds f z) eqn:Hf, (binds x z) eqn:Hx; rewrite ?IH; apply close_ext;
      intros y; unfold hide; destruct (String.eqb_spec y z) as [->|]; rewrite ?Hf, ?Hx;
      by repeat case_match.
Qed.
