(** * Symbolic values

    A symbolic value stands for a set of RandML values, given integers [ρ] for its
    symbols and locations [ls] for its cells. Code is named by its address in one
    root expression, so that a certificate can write down a closure in a few words. *)
From Tachis.lang Require Export syntax.
From Tachis.auto Require Export normal.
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

(** ** Values *)
Inductive sval :=
  | SInt (t : term)
  | SSomeInt (** an integer with no name *)
  | SBool (b : bool)
  | SUnit
  | SLoc (cell : nat)
  | SClosure (p : positive) (env : senv)
  | SPair (a b : sval)
  | SLeft (a : sval)
  | SRight (a : sval)
  | SSeq (length : term) (element : sval)
  | SAny
with senv := (** Variables that it does not list may be bound to anything. *)
  | Blank
  | Bind (x : string) (s : sval) (env : senv).

Scheme sval_induction := Induction for sval Sort Prop
with senv_induction := Induction for senv Sort Prop.
Combined Scheme sval_senv_induction from sval_induction, senv_induction.

Fixpoint sequence (vs : list val) : val :=
  match vs with [] => InjLV (LitV LitUnit) | v :: vs => InjRV (PairV v (sequence vs)) end.

Fixpoint find (x : string) (env : senv) : option sval :=
  match env with
  | Blank => None
  | Bind y s env => if String.eqb x y then Some s else find x env
  end.

Definition bind (b : binder) (s : sval) (env : senv) : senv :=
  match b with BNamed x => Bind x s env | BAnon => env end.

(** The closed value [v], found at address [p]. *)
Fixpoint of_value (p : positive) (v : val) : sval :=
  match v with
  | LitV (LitInt z) => SInt (Int z)
  | LitV (LitBool b) => SBool b
  | LitV LitUnit => SUnit
  | LitV (LitLoc _) => SAny
  | RecV _ _ _ => SClosure p Blank
  | PairV a b => SPair (of_value p~0 a) (of_value p~1 b)
  | InjLV a => SLeft (of_value p~0 a)
  | InjRV a => SRight (of_value p~0 a)
  end.

Fixpoint describes root ρ (ls : list loc) (s : sval) (v : val) : Prop :=
  match s with
  | SInt t => ∃ z, v = LitV (LitInt z) ∧ eval ρ t = IZR z
  | SSomeInt => ∃ z, v = LitV (LitInt z)
  | SBool b => v = LitV (LitBool b)
  | SUnit => v = LitV LitUnit
  | SLoc i => ∃ l, v = LitV (LitLoc l) ∧ ls !! i = Some l
  | SClosure p env =>
      ∃ f x body γ, v = RecV f x (close (hide f (hide x γ)) body) ∧
        as_function (code root p) = Some (f, x, body) ∧ describes_env root ρ ls env γ
  | SPair a b => ∃ u w, v = PairV u w ∧ describes root ρ ls a u ∧ describes root ρ ls b w
  | SLeft a => ∃ u, v = InjLV u ∧ describes root ρ ls a u
  | SRight a => ∃ u, v = InjRV u ∧ describes root ρ ls a u
  | SSeq n a =>
      ∃ vs, v = sequence vs ∧ eval ρ n = IZR (Z.of_nat (length vs)) ∧
        Forall (describes root ρ ls a) vs
  | SAny => True
  end
with describes_env root ρ (ls : list loc) (env : senv) (γ : bindings) : Prop :=
  match env with
  | Blank => True
  | Bind x s env =>
      ∃ v γ', γ x = Some v ∧ (∀ y, y ≠ x → γ' y = γ y) ∧
        describes root ρ ls s v ∧ describes_env root ρ ls env γ'
  end.

Section meaning.
  Context (root : expr) (ρ : list Z) (ls : list loc).
  Local Notation describes := (describes root ρ ls).
  Local Notation describes_env := (describes_env root ρ ls).

  Lemma find_sound x env s γ :
    find x env = Some s → describes_env env γ → ∃ v, γ x = Some v ∧ describes s v.
  Proof.
    revert γ. induction env as [|y s' env IH]; simpl; [done|].
    intros γ Hfind (v & γ' & Hy & Hγ & Hv & Henv). destruct (String.eqb_spec x y) as [->|].
    - simplify_eq. eauto.
    - rewrite <-Hγ by done. auto.
  Qed.

  Lemma bind_sound b s v env γ :
    describes s v → describes_env env γ → describes_env (bind b s env) (extend b v γ).
  Proof.
    destruct b as [|x]; [done|]. intros Hv Henv. exists v, γ. unfold extend; simpl.
    rewrite String.eqb_refl. split_and!; try done. by intros y ->%String.eqb_neq.
  Qed.

  Lemma of_value_sound p v : code root p = Val v → describes (of_value p v) v.
  Proof.
    revert p. induction v as [[]|f x body|u IHu w IHw|u IH|u IH]; intros p Hp; simpl; try done.
    - eauto using Q2R_inject_Z.
    - exists f, x, body, (λ _, None). rewrite Hp, close_nothing; [done|].
      intros y. unfold hide. by repeat case_match.
    - exists u, w. split_and!; [done|apply IHu|apply IHw]; simpl; by rewrite Hp.
    - exists u. split; [done|]. apply IH. simpl. by rewrite Hp.
    - exists u. split; [done|]. apply IH. simpl. by rewrite Hp.
  Qed.
End meaning.

Lemma describes_more_locations root ρ ls more :
  (∀ s v, describes root ρ ls s v → describes root ρ (ls ++ more) s v) ∧
  (∀ env γ, describes_env root ρ ls env γ → describes_env root ρ (ls ++ more) env γ).
Proof.
  apply sval_senv_induction; simpl; try naive_solver eauto 10 using lookup_app_l_Some.
  intros n a IH v (vs & ? & ? & ?). eauto using Forall_impl.
Qed.

(** ** Instances of a pattern *)
Definition instantiate_term (σ : list term) (t : term) : option term := simplify <$> substitute σ t.

Lemma instantiate_term_sound ρ σ ρ' t t' :
  denotes ρ σ ρ' → instantiate_term σ t = Some t' → eval ρ t' = eval ρ' t.
Proof. intros Hσ (u & Hu & ->)%fmap_Some. rewrite simplify_sound. by eapply substitute_sound. Qed.

Fixpoint instantiate σ (τ : list nat) (s : sval) : option sval :=
  match s with
  | SInt t => SInt <$> instantiate_term σ t
  | SLoc i => SLoc <$> τ !! i
  | SClosure p env => SClosure p <$> instantiate_env σ τ env
  | SPair a b => a ← instantiate σ τ a; SPair a <$> instantiate σ τ b
  | SLeft a => SLeft <$> instantiate σ τ a
  | SRight a => SRight <$> instantiate σ τ a
  | SSeq n a => n ← instantiate_term σ n; SSeq n <$> instantiate σ τ a
  | SSomeInt | SBool _ | SUnit | SAny => Some s
  end
with instantiate_env σ (τ : list nat) (env : senv) : option senv :=
  match env with
  | Blank => Some Blank
  | Bind x s env => s ← instantiate σ τ s; Bind x s <$> instantiate_env σ τ env
  end.

(** Among [ls], the cells [τ] are at the locations [ls']. *)
Definition locates (ls : list loc) (τ : list nat) (ls' : list loc) : Prop :=
  Forall2 (λ i l, ls !! i = Some l) τ ls'.

Lemma locates_lookup ls τ ls' i j : locates ls τ ls' → τ !! i = Some j → ls !! j = ls' !! i.
Proof. intros Hτ Hi. by destruct (Forall2_lookup_l _ _ _ _ _ Hτ Hi) as (l & -> & ->). Qed.

Lemma bounded_locates ls τ : forallb (λ i, Nat.ltb i (length ls)) τ = true → ∃ ls', locates ls τ ls'.
Proof.
  induction τ as [|i τ IH]; [exists []; constructor|].
  intros [[l ?]%Nat.ltb_lt%lookup_lt_is_Some [ls' ?]%IH]%andb_true_iff. exists (l :: ls'). by constructor.
Qed.

Lemma locates_seq before ls after :
  locates (before ++ ls ++ after) (seq (length before) (length ls)) ls.
Proof.
  apply Forall2_same_length_lookup. split; [apply length_seq|].
  intros i j l [-> _]%lookup_seq Hl. rewrite lookup_app_r by lia.
  apply lookup_app_l_Some. rewrite <-Hl. f_equal. lia.
Qed.

Lemma instantiate_sound root ρ ls σ τ ρ' ls' :
  denotes ρ σ ρ' → locates ls τ ls' →
  (∀ s s' v, instantiate σ τ s = Some s' → describes root ρ ls s' v ↔ describes root ρ' ls' s v) ∧
  (∀ env env' γ, instantiate_env σ τ env = Some env' →
     describes_env root ρ ls env' γ ↔ describes_env root ρ' ls' env γ).
Proof.
  intros Hσ Hτ. apply sval_senv_induction; simpl; intros; simplify_option_eq;
    repeat match goal with
    | H : instantiate_term _ _ = Some _ |- _ => rewrite (instantiate_term_sound _ _ _ _ _ Hσ H); clear H
    | H : τ !! _ = Some _ |- _ => rewrite (locates_lookup _ _ _ _ _ Hτ H); clear H
    | IH : ∀ _ _, Some _ = Some _ → _ |- _ => pose proof (λ v, IH _ v eq_refl) as IH'; clear IH;
        try setoid_rewrite Forall_forall; setoid_rewrite IH'; clear IH'
    end; done.
Qed.

(** ** One symbolic value covers another if it describes at least as much *)
(** The length of [s], if it is a sequence whose elements are all [fine]. *)
Fixpoint sequence_length (fine : sval → bool) (s : sval) : option term :=
  match s with
  | SLeft SUnit => Some (Int 0)
  | SRight (SPair a rest) => if fine a then Plus (Int 1) <$> sequence_length fine rest else None
  | SSeq n a => if fine a then Some n else None
  | _ => None
  end.

Fixpoint covers root (pattern s : sval) : bool :=
  match pattern, s with
  | SAny, _ | SSomeInt, (SInt _ | SSomeInt) | SUnit, SUnit => true
  | SInt t, SInt u => equivalent t u
  | SBool b, SBool c => Bool.eqb b c
  | SLoc i, SLoc j => Nat.eqb i j
  | SClosure p env, SClosure q env' => same_code root p q && covers_env root env env'
  | SPair a b, SPair c d => covers root a c && covers root b d
  | SLeft a, SLeft b | SRight a, SRight b => covers root a b
  | SSeq n a, _ => from_option (equivalent n) false (sequence_length (covers root a) s)
  | _, _ => false
  end
with covers_env root (pattern env : senv) : bool :=
  match pattern with
  | Blank => true
  | Bind x s pattern =>
      from_option (covers root s) false (find x env) && covers_env root pattern env
  end.

Section covers.
  Context (root : expr) (ρ : list Z) (ls : list loc).
  Local Notation describes := (describes root ρ ls).

  Local Lemma sequence_length_sound fine (P : val → Prop) :
    (∀ s v, fine s = true → describes s v → P v) →
    ∀ s v n, sequence_length fine s = Some n → describes s v →
    ∃ vs, v = sequence vs ∧ eval ρ n = IZR (Z.of_nat (length vs)) ∧ Forall P vs.
  Proof.
    intros Hfine. fix IH 1. intros [| | | | | | |a|a|m a|] v n; simpl; try discriminate.
    - destruct a; try discriminate. intros [= <-] (? & -> & ->). exists []. by rewrite eval_Int.
    - destruct a as [| | | | | |a rest| | | |]; try discriminate.
      destruct (fine a) eqn:Ha; [|discriminate].
      intros (m & Hm & ->)%fmap_Some (? & -> & u & w & -> & Hu & Hw).
      destruct (IH rest w m Hm Hw) as (vs & -> & Hlength & Hvs). exists (u :: vs).
      split_and!; [done| |eauto]. cbn [length]. rewrite Nat2Z.inj_succ, succ_IZR. eval_simpl. lra.
    - destruct (fine a) eqn:Ha; [|discriminate]. intros [= <-] (vs & ? & ? & ?).
      eauto 6 using Forall_impl.
  Qed.

  Lemma covers_sound :
    (∀ pattern s v, covers root pattern s = true → describes s v → describes pattern v) ∧
    (∀ pattern env γ, covers_env root pattern env = true →
       describes_env root ρ ls env γ → describes_env root ρ ls pattern γ).
  Proof.
    apply sval_senv_induction; try done.
    - intros t [] v; try done. simpl. by intros ->%(equivalent_sound ρ).
    - intros [] v; simpl; naive_solver.
    - intros b [] v; try done. by intros ->%eqb_prop.
    - by intros [].
    - intros i [] v; try done. by intros ->%Nat.eqb_eq.
    - intros p env IH [] v; try done. simpl.
      intros [->%same_code_sound ?]%andb_true_iff. naive_solver eauto 10.
    - intros a IHa b IHb [] v; try done. simpl. intros []%andb_true_iff. naive_solver.
    - intros a IH [] v; try done. simpl. naive_solver.
    - intros a IH [] v; try done. simpl. naive_solver.
    - intros n a IH s v. cbn [covers]. destruct (sequence_length _ _) eqn:Hlength; [|done].
      simpl. intros ->%(equivalent_sound ρ). by eapply sequence_length_sound.
    - intros x s IHs pattern IH env γ. simpl. destruct (find x env) eqn:Hx; [|done].
      intros [? ?]%andb_true_iff Henv. destruct (find_sound _ _ _ _ _ _ _ Hx Henv) as (v & ? & ?).
      exists v, γ. eauto 6.
  Qed.
End covers.
