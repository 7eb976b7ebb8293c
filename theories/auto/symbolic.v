(** * Symbolic values

    A symbolic value stands for a set of RandML values, given integers [ρ] for its
    symbols and values [ls] for its names. Most names are those of cells, and stand for locations. *)
From Tachis.auto Require Export code counts.
From Tachis.prelude Require Import options.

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
  | SOtherInt (t : term) (** an integer with no name, which is not [t] *)
  | SName (name : nat) (** the value of that name, which is no location *)
  | SEither (a b : sval)
  (** The items of the sequence of that name, and after them those of [rest]. *)
  | SRun (name : nat) (length : term) (element : sval) (counts : list count) (rest : sval)
with senv := (** Variables that it does not list may be bound to anything. *)
  | Blank
  | Bind (x : string) (s : sval) (env : senv).

Scheme sval_induction := Induction for sval Sort Prop
with senv_induction := Induction for senv Sort Prop.
Combined Scheme sval_senv_induction from sval_induction, senv_induction.

Fixpoint sequence (vs : list val) : val :=
  match vs with [] => InjLV (LitV LitUnit) | v :: vs => InjRV (PairV v (sequence vs)) end.

Lemma sequence_inj vs ws : sequence vs = sequence ws → vs = ws.
Proof. revert ws. induction vs; intros [|??] [=]; f_equal; auto. Qed.

Definition is_location (v : val) : bool := match v with LitV (LitLoc _) => true | _ => false end.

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

Fixpoint describes root ρ (ls : list val) (s : sval) (v : val) : Prop :=
  match s with
  | SInt t => ∃ z, v = LitV (LitInt z) ∧ eval ρ t = IZR z
  | SSomeInt => ∃ z, v = LitV (LitInt z)
  | SBool b => v = LitV (LitBool b)
  | SUnit => v = LitV LitUnit
  | SLoc i => ∃ l, v = LitV (LitLoc l) ∧ ls !! i = Some (LitV (LitLoc l))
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
  | SOtherInt t => ∃ z y, v = LitV (LitInt z) ∧ eval ρ t = IZR y ∧ z ≠ y
  | SName i => ls !! i = Some v ∧ is_location v = false
  | SEither a b => describes root ρ ls a v ∨ describes root ρ ls b v
  | SRun i n a cs rest =>
      ∃ vs ws, v = sequence (vs ++ ws) ∧ ls !! i = Some (sequence vs) ∧
        eval ρ n = IZR (Z.of_nat (length vs)) ∧ Forall (describes root ρ ls a) vs ∧
        Forall (is_count ρ vs) cs ∧ describes root ρ ls rest (sequence ws)
  end
with describes_env root ρ (ls : list val) (env : senv) (γ : bindings) : Prop :=
  match env with
  | Blank => True
  | Bind x s env =>
      ∃ v γ', γ x = Some v ∧ (∀ y, y ≠ x → γ' y = γ y) ∧
        describes root ρ ls s v ∧ describes_env root ρ ls env γ'
  end.

Section meaning.
  Context (root : expr) (ρ : list Z) (ls : list val).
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
  apply sval_senv_induction; simpl.
  10: { intros n a IH v (vs & ? & ? & ?). eauto using Forall_impl. }
  14: { intros i n a IH cs r IHr v (vs & ws & ? & ? & ? & ? & ? & ?). exists vs, ws.
        split_and!; eauto using Forall_impl, lookup_app_l_Some. }
  all: naive_solver eauto 10 using lookup_app_l_Some.
Qed.

(** ** Instances of a pattern *)
Definition instantiate_term (σ : list term) (t : term) : option term := simplify <$> substitute σ t.

Lemma instantiate_term_sound ρ σ ρ' t t' :
  denotes ρ σ ρ' → instantiate_term σ t = Some t' → eval ρ t' = eval ρ' t.
Proof. intros Hσ (u & Hu & ->)%fmap_Some. rewrite simplify_sound. by eapply substitute_sound. Qed.

Definition instantiate_count (σ : list term) (c : count) : option count :=
  y ← instantiate_term σ (limit c);
  Count (wrapper c) (stands c) y <$> instantiate_term σ (amount c).

Local Lemma instantiate_counts_sound ρ σ ρ' cs cs' :
  denotes ρ σ ρ' → mapM (instantiate_count σ) cs = Some cs' →
  ∀ vs, Forall (is_count ρ vs) cs' ↔ Forall (is_count ρ' vs) cs.
Proof.
  intros Hσ Hcs%mapM_Some vs. induction Hcs as [|c c' ?? Hc _ IH]; [by rewrite !Forall_nil|].
  apply bind_Some in Hc as (y & Hy & (n & Hn & ->)%fmap_Some).
  rewrite !Forall_cons, IH. unfold is_count, score; simpl.
  by rewrite (instantiate_term_sound _ _ _ _ _ Hσ Hy), (instantiate_term_sound _ _ _ _ _ Hσ Hn).
Qed.

Fixpoint instantiate σ (τ : list nat) (s : sval) : option sval :=
  match s with
  | SInt t => SInt <$> instantiate_term σ t
  | SOtherInt t => SOtherInt <$> instantiate_term σ t
  | SLoc i => SLoc <$> τ !! i
  | SClosure p env => SClosure p <$> instantiate_env σ τ env
  | SPair a b => a ← instantiate σ τ a; SPair a <$> instantiate σ τ b
  | SLeft a => SLeft <$> instantiate σ τ a
  | SRight a => SRight <$> instantiate σ τ a
  | SSeq n a => n ← instantiate_term σ n; SSeq n <$> instantiate σ τ a
  | SName i => SName <$> τ !! i
  | SEither a b => a ← instantiate σ τ a; SEither a <$> instantiate σ τ b
  | SRun i n a cs rest =>
      i ← τ !! i; n ← instantiate_term σ n; a ← instantiate σ τ a;
      cs ← mapM (instantiate_count σ) cs; SRun i n a cs <$> instantiate σ τ rest
  | SSomeInt | SBool _ | SUnit | SAny => Some s
  end
with instantiate_env σ (τ : list nat) (env : senv) : option senv :=
  match env with
  | Blank => Some Blank
  | Bind x s env => s ← instantiate σ τ s; Bind x s <$> instantiate_env σ τ env
  end.

(** Among [ls], the names [τ] have the values [ls']. *)
Definition locates (ls : list val) (τ : list nat) (ls' : list val) : Prop :=
  Forall2 (λ i l, ls !! i = Some l) τ ls'.

Lemma locates_lookup ls τ ls' i j : locates ls τ ls' → τ !! i = Some j → ls !! j = ls' !! i.
Proof. intros Hτ Hi. by destruct (Forall2_lookup_l _ _ _ _ _ Hτ Hi) as (l & -> & ->). Qed.

Lemma bounded_locates ls τ :
  forallb (λ i, Nat.ltb i (length ls)) τ = true → ∃ ls', locates ls τ ls'.
Proof.
  induction τ as [|i τ IH]; [exists []; constructor|].
  intros [[l ?]%Nat.ltb_lt%lookup_lt_is_Some [ls' ?]%IH]%andb_true_iff. exists (l :: ls').
  by constructor.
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
  intros Hσ Hτ. apply sval_senv_induction; simpl.
  15: { intros i n a IHa cs r IHr s' v (j & Hj & (m & Hm & H)%bind_Some)%bind_Some.
        apply bind_Some in H as (b & Hb & (ds & Hds & (q & Hq & ->)%fmap_Some)%bind_Some). simpl.
        rewrite (locates_lookup _ _ _ _ _ Hτ Hj), (instantiate_term_sound _ _ _ _ _ Hσ Hm).
        pose proof (instantiate_counts_sound _ _ _ _ _ Hσ Hds) as Hcs.
        pose proof (λ v, IHa _ v Hb) as Ha. pose proof (λ v, IHr _ v Hq) as Hr.
        split; intros (vs & ws & ? & ? & ? & Hvs & ?%Hcs & ?%Hr); exists vs, ws; split_and!;
          try done; apply (Forall_impl _ _ _ Hvs), Ha. }
  all: intros; simplify_option_eq;
    repeat match goal with
    | H : instantiate_term _ _ = Some _ |- _ => rewrite (instantiate_term_sound _ _ _ _ _ Hσ H);
      clear H
    | H : _ !! _ = Some _ |- _ => rewrite (locates_lookup _ _ _ _ _ Hτ H); clear H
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
  | SRun _ n a _ rest => if fine a then Plus n <$> sequence_length fine rest else None
  | _ => None
  end.

Fixpoint covers root (pattern s : sval) : bool :=
  match pattern, s with
  | SAny, _ | SSomeInt, (SInt _ | SSomeInt | SOtherInt _) | SUnit, SUnit => true
  | SInt t, SInt u | SOtherInt t, SOtherInt u => equivalent t u
  | SBool b, SBool c => Bool.eqb b c
  | SLoc i, SLoc j | SName i, SName j => Nat.eqb i j
  | SClosure p env, SClosure q env' => same_code root p q && covers_env root env env'
  | SPair a b, SPair c d => covers root a c && covers root b d
  | SLeft a, SLeft b | SRight a, SRight b => covers root a b
  | SSeq n a, _ => from_option (equivalent n) false (sequence_length (covers root a) s)
  | SEither a b, _ =>
      covers root a s || covers root b s ||
      match s with SEither c d => covers root a c && covers root b d | _ => false end
  | SRun i n a cs rest, SRun j m b ds rest' =>
      Nat.eqb i j && equivalent n m && covers root a b && covers_counts cs ds &&
      covers root rest rest'
  | _, _ => false
  end
with covers_env root (pattern env : senv) : bool :=
  match pattern with
  | Blank => true
  | Bind x s pattern =>
      from_option (covers root s) false (find x env) && covers_env root pattern env
  end.

Section covers.
  Context (root : expr) (ρ : list Z) (ls : list val).
  Local Notation describes := (describes root ρ ls).

  Lemma sequence_length_sound fine (P : val → Prop) :
    (∀ s v, fine s = true → describes s v → P v) →
    ∀ s v n, sequence_length fine s = Some n → describes s v →
    ∃ vs, v = sequence vs ∧ eval ρ n = IZR (Z.of_nat (length vs)) ∧ Forall P vs.
  Proof.
    intros Hfine. fix IH 1. intros [| | | | | | |a|a|m a| | | | |i m a cs rest] v n; simpl;
      try discriminate.
    - destruct a; try discriminate. intros [= <-] (? & -> & ->). exists []. by rewrite eval_Int.
    - destruct a as [| | | | | |a rest| | | | | | | |]; try discriminate.
      destruct (fine a) eqn:Ha; [|discriminate].
      intros (m & Hm & ->)%fmap_Some (? & -> & u & w & -> & Hu & Hw).
      destruct (IH rest w m Hm Hw) as (vs & -> & Hlength & Hvs). exists (u :: vs).
      split_and!; [done| |eauto]. cbn [length]. rewrite Nat2Z.inj_succ, succ_IZR. eval_simpl. lra.
    - destruct (fine a) eqn:Ha; [|discriminate]. intros [= <-] (vs & ? & ? & ?).
      eauto 6 using Forall_impl.
    - destruct (fine a) eqn:Ha; [|discriminate].
      intros (k & Hk & ->)%fmap_Some (us & ws & -> & _ & Hm & Hus & _ & Hws).
      destruct (IH rest _ k Hk Hws) as (? & <-%sequence_inj & Hlength & ?). exists (us ++ ws).
      split_and!; [done| |eauto using Forall_app_2, Forall_impl].
      simpl. by rewrite length_app, Nat2Z.inj_add, plus_IZR, Hm, Hlength.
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
    - intros t [] v; try done. simpl. by intros ->%(equivalent_sound ρ).
    - intros i [] v; try done. by intros ->%Nat.eqb_eq.
    - intros a IHa b IHb s v. cbn [covers]. intros [[?|?]%orb_true_iff|Hboth]%orb_true_iff Hv;
        [left; eauto|right; eauto|].
      destruct s; try discriminate. apply andb_true_iff in Hboth as [? ?].
      destruct Hv; [left|right]; eauto.
    - intros i n a IHa cs rest IH [] v; try done. simpl. rewrite !andb_true_iff.
      intros [[[[->%Nat.eqb_eq ->%(equivalent_sound ρ)] ?] ?] ?]
        (vs & ws & ? & ? & ? & Hvs & ? & ?).
      exists vs, ws. split_and!; eauto using covers_counts_sound. apply (Forall_impl _ _ _ Hvs);
        eauto.
    - intros x s IHs pattern IH env γ. simpl. destruct (find x env) eqn:Hx; [|done].
      intros [? ?]%andb_true_iff Henv. destruct (find_sound _ _ _ _ _ _ _ Hx Henv) as (v & ? & ?).
      exists v, γ. eauto 6.
  Qed.
End covers.
