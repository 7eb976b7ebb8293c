(** * Arithmetic as data

    Symbolic integers, costs, invariants and claims are all terms over integer
    variables. A term is also read as the condition that it is not negative. *)
From Coq Require Export Rbase Rfunctions R_sqrt Rpower Lra QArith Qreals.
From stdpp Require Export list list_numbers.
From Tachis.prelude Require Export compat.
From Tachis.lib Require Export harmonic log2 windows.
From Tachis.prelude Require Import options.
Close Scope Q_scope.
Local Open Scope R_scope.

Inductive function :=
  Inv | Harmonic | Log2 | Factorial | Exp2 | FloorLog2 | Sqrt | Power (base : Q) | Entry.

Inductive term :=
  | Const (q : Q)
  | Symbol (i : nat)
  | Plus (a b : term)
  | Times (a b : term)
  | Apply (f : function) (a : term)
  | Div (a b : term) (** rounded down *)
  | Ite (c a b : term) (** [a] when [c] holds, else [b] *).

Definition Int (z : Z) : term := Const (inject_Z z).
Definition Neg (a : term) : term := Times (Int (-1)) a.
Definition Sub (a b : term) : term := Plus a (Neg b).
Definition Pred (a : term) : term := Plus a (Int (-1)).

Definition eval_function (f : function) (x : R) : R :=
  match f with
  | Inv => / x
  | Harmonic => harmonic (Z.to_nat (Int_part x))
  | Log2 => log2 x
  | Factorial => INR (fact (Z.to_nat (Int_part x)))
  | Exp2 => IZR (2 ^ Int_part x)
  | FloorLog2 => IZR (Z.log2 (Int_part x))
  | Sqrt => R_sqrt.sqrt x
  | Power q => Q2R q ^ Z.to_nat (Int_part x)
  | Entry => IZR (entry (Int_part x))
  end.

Fixpoint eval (ρ : list Z) (t : term) : R :=
  match t with
  | Const q => Q2R q
  | Symbol i => IZR (default 0%Z (ρ !! i))
  | Plus a b => eval ρ a + eval ρ b
  | Times a b => eval ρ a * eval ρ b
  | Apply f a => eval_function f (eval ρ a)
  | Div a b => IZR (Int_part (eval ρ a) / Int_part (eval ρ b))
  | Ite c a b => if Rle_dec 0 (eval ρ c) then eval ρ a else eval ρ b
  end.

Definition holds (ρ : list Z) (t : term) : Prop := 0 <= eval ρ t.

Lemma Int_part_IZR z : Int_part (IZR z) = z.
Proof.
  unfold Int_part. rewrite <-(tech_up (IZR z) (z + 1)); rewrite ?plus_IZR; [lia|lra..].
Qed.

Lemma Q2R_inject_Z z : Q2R (inject_Z z) = IZR z.
Proof. unfold Q2R; simpl. lra. Qed.

Lemma eval_Int ρ z : eval ρ (Int z) = IZR z.
Proof. apply Q2R_inject_Z. Qed.
Lemma eval_Neg ρ a : eval ρ (Neg a) = - eval ρ a.
Proof. simpl. rewrite Q2R_inject_Z. lra. Qed.
Lemma eval_Sub ρ a b : eval ρ (Sub a b) = eval ρ a - eval ρ b.
Proof. simpl. rewrite Q2R_inject_Z. lra. Qed.
Lemma eval_Pred ρ a : eval ρ (Pred a) = eval ρ a - 1.
Proof. simpl. rewrite Q2R_inject_Z. lra. Qed.

(** Pushes [eval] through the arithmetic of every term in sight. *)
Ltac eval_simpl :=
  unfold holds in *; cbn [eval eval_function Int Neg Sub Pred] in *;
  rewrite ?Q2R_inject_Z in *.

(** ** Terms whose value is an integer, by their form *)
Fixpoint integral (t : term) : bool :=
  match t with
  | Const q => Pos.eqb (Qden q) 1
  | Symbol _ | Div _ _ | Apply (Factorial | Exp2 | FloorLog2 | Entry) _ => true
  | Plus a b | Times a b | Ite _ a b => integral a && integral b
  | Apply _ _ => false
  end.

Lemma integral_sound ρ t : integral t = true → ∃ z, eval ρ t = IZR z.
Proof.
  induction t as [[n d]| |a IHa b IHb|a IHa b IHb|[]| |c _ a IHa b IHb]; simpl;
    try done; eauto using INR_IZR_INZ;
    try intros [[x ->]%IHa [y ->]%IHb]%andb_true_iff.
  - destruct d; try done. exists n. apply Q2R_inject_Z.
  - exists (x + y)%Z. by rewrite plus_IZR.
  - exists (x * y)%Z. by rewrite mult_IZR.
  - destruct (Rle_dec _ _); eauto.
Qed.

(** What is known once [c] is known not to hold: exact for an integer, and
    otherwise weaker by its boundary. *)
Definition negation (c : term) : term := if integral c then Pred (Neg c) else Neg c.

Lemma negation_sound ρ c : ¬ holds ρ c → holds ρ (negation c).
Proof.
  unfold negation. destruct (integral c) eqn:Hc; eval_simpl; [|lra].
  destruct (integral_sound ρ c Hc) as [z ->]. intros Hz%Rnot_le_lt%lt_IZR.
  assert (IZR z <= -1) by (apply IZR_le; lia). lra.
Qed.

(** ** Substitution, which fails on a variable that [σ] does not cover *)
Fixpoint substitute (σ : list term) (t : term) : option term :=
  match t with
  | Const _ => Some t
  | Symbol i => σ !! i
  | Plus a b => a ← substitute σ a; Plus a <$> substitute σ b
  | Times a b => a ← substitute σ a; Times a <$> substitute σ b
  | Apply f a => Apply f <$> substitute σ a
  | Div a b => a ← substitute σ a; Div a <$> substitute σ b
  | Ite c a b => c ← substitute σ c; a ← substitute σ a; Ite c a <$> substitute σ b
  end.

(** Under [ρ], the terms [σ] have the values [ρ']. *)
Definition denotes (ρ : list Z) (σ : list term) (ρ' : list Z) : Prop :=
  Forall2 (λ t z, eval ρ t = IZR z) σ ρ'.

Lemma substitute_sound ρ σ ρ' t t' :
  denotes ρ σ ρ' → substitute σ t = Some t' → eval ρ t' = eval ρ' t.
Proof.
  intros Hσ. revert t'. induction t; intros t' Ht; simplify_option_eq;
    repeat match goal with IH : ∀ _, Some _ = Some _ → _ |- _ => rewrite (IH _ eq_refl) end;
    try done.
  by destruct (Forall2_lookup_l _ _ _ _ _ Hσ Ht) as (z & -> & ->).
Qed.

Lemma integral_denotes ρ σ : forallb integral σ = true → ∃ ρ', denotes ρ σ ρ'.
Proof.
  induction σ as [|t σ IH]; simpl; [exists []; constructor|].
  intros [[z ?]%(integral_sound ρ) [ρ' ?]%IH]%andb_true_iff. exists (z :: ρ'). by constructor.
Qed.

Definition symbols (first count : nat) : list term := Symbol <$> seq first count.

Lemma denotes_symbols before ρ after :
  denotes (before ++ ρ ++ after) (symbols (length before) (length ρ)) ρ.
Proof.
  apply Forall2_fmap_l, Forall2_same_length_lookup. split; [apply length_seq|].
  intros i j z [-> _]%lookup_seq Hz; simpl.
  rewrite lookup_app_r, (lookup_app_l_Some _ _ _ z); [done| |lia].
  rewrite <-Hz. f_equal. lia.
Qed.

(** ** Rewriting from the leaves up *)
Fixpoint rewrite_with (f : term → term) (t : term) : term :=
  f match t with
    | Const _ | Symbol _ => t
    | Plus a b => Plus (rewrite_with f a) (rewrite_with f b)
    | Times a b => Times (rewrite_with f a) (rewrite_with f b)
    | Apply g a => Apply g (rewrite_with f a)
    | Div a b => Div (rewrite_with f a) (rewrite_with f b)
    | Ite c a b => Ite (rewrite_with f c) (rewrite_with f a) (rewrite_with f b)
    end.

Lemma rewrite_with_sound ρ f t :
  (∀ t, eval ρ (f t) = eval ρ t) → eval ρ (rewrite_with f t) = eval ρ t.
Proof.
  intros Hf. induction t; simpl; rewrite Hf; simpl; by rewrite ?IHt, ?IHt1, ?IHt2, ?IHt3.
Qed.

(** ** A total order, to sort by *)
Definition function_rank (f : function) : nat :=
  match f with
  | Inv => 0 | Harmonic => 1 | Log2 => 2 | Factorial => 3 | Exp2 => 4 | FloorLog2 => 5
  | Sqrt => 6 | Power _ => 7 | Entry => 8
  end.

Definition compare_function (f g : function) : comparison :=
  match f, g with
  | Power p, Power q => Qcompare p q
  | _, _ => Nat.compare (function_rank f) (function_rank g)
  end.

Definition term_rank (t : term) : nat :=
  match t with
  | Const _ => 0 | Symbol _ => 1 | Plus _ _ => 2 | Times _ _ => 3
  | Apply _ _ => 4 | Div _ _ => 5 | Ite _ _ _ => 6
  end.

Notation "c 'and_then' d" := (match c with Eq => d | Lt => Lt | Gt => Gt end)
  (at level 60, right associativity, only parsing).

Fixpoint compare_term (s t : term) : comparison :=
  match s, t with
  | Const p, Const q => Qcompare p q
  | Symbol i, Symbol j => Nat.compare i j
  | Plus a b, Plus a' b' | Times a b, Times a' b' | Div a b, Div a' b' =>
      compare_term a a' and_then compare_term b b'
  | Apply f a, Apply g a' => compare_function f g and_then compare_term a a'
  | Ite c a b, Ite c' a' b' =>
      compare_term c c' and_then compare_term a a' and_then compare_term b b'
  | _, _ => Nat.compare (term_rank s) (term_rank t)
  end.

Lemma compare_term_sound ρ s t : compare_term s t = Eq → eval ρ s = eval ρ t.
Proof.
  revert t. induction s as [| | | |f| |]; intros [| | | |g| |]; simpl; try done.
  { by intros ?%Qeq_alt%Qeq_eqR. }
  { by intros ->%Nat.compare_eq. }
  3: { destruct f, g; try done; simpl; try by intros ->%IHs.
       destruct (Qcompare _ _) eqn:Hq; try done. apply Qeq_alt, Qeq_eqR in Hq as ->.
       by intros ->%IHs. }
  all: repeat (match goal with |- context [compare_term ?s ?t] =>
    destruct (compare_term s t) eqn:? end;
         try discriminate); intros _.
  all: by repeat match goal with
       | IH : ∀ t, compare_term ?s t = Eq → _, H : compare_term ?s _ = Eq |- _ =>
           rewrite (IH _ H); clear IH
       end.
Qed.

Definition same_term (s t : term) : bool :=
  match compare_term s t with Eq => true | _ => false end.

Lemma same_term_sound ρ s t : same_term s t = true → eval ρ s = eval ρ t.
Proof. unfold same_term. case_match; try done. auto using compare_term_sound. Qed.
