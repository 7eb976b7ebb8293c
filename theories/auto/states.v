(** * Symbolic states

    A state is the code or value in focus, the frames that wait for it, the cells
    that the program owns, and what is known of its integers. *)
From Tachis.lang Require Export step_facts.
From Tachis.auto Require Export symbolic.
From Tachis.prelude Require Import options.

Inductive binary := OApp | OBinOp (op : bin_op) | OPair | OAllocN | OStore.

Global Instance binary_eq_dec : EqDecision binary.
Proof. solve_decision. Defined.

Inductive frame :=
  | Waiting (p : positive) (env : senv) (** the expression at [p], for its first operand to run *)
  | Holding (op : binary) (second : sval). (** an operation, for its left operand *)

Inductive control := Eval (p : positive) (env : senv) | Value (s : sval).

Record sstate := State {
  symbol_count : nat;
  cell_count : nat;
  facts : list term;
  focus : control;
  stack : list frame;
  cells : list (nat * sval)
}.

Definition with_facts (more : list term) (s : sstate) : sstate :=
  State (symbol_count s) (cell_count s) (facts s ++ more) (focus s) (stack s) (cells s).
Definition with_code (c : control) (K : list frame) (s : sstate) : sstate :=
  State (symbol_count s) (cell_count s) (facts s) c K (cells s).

(** The frame in which [e] runs its first operand, which is its rightmost. *)
Definition first_item (e : expr) : option ectx_item :=
  match e with
  | App a _ => Some (AppRCtx a)
  | BinOp op a _ => Some (BinOpRCtx op a)
  | Pair a _ => Some (PairRCtx a)
  | AllocN a _ => Some (AllocNRCtx a)
  | Store a _ => Some (StoreRCtx a)
  | If _ a b => Some (IfCtx a b)
  | Case _ a b => Some (CaseCtx a b)
  | UnOp op _ => Some (UnOpCtx op)
  | Fst _ => Some FstCtx | Snd _ => Some SndCtx
  | InjL _ => Some InjLCtx | InjR _ => Some InjRCtx
  | Load _ => Some LoadCtx | Rand _ => Some RandCtx | Tick _ => Some TickCtx
  | Val _ | Var _ | Rec _ _ _ => None
  end.

Definition holding_item (op : binary) : val → ectx_item :=
  match op with
  | OApp => AppLCtx | OBinOp op => BinOpLCtx op | OPair => PairLCtx
  | OAllocN => AllocNLCtx | OStore => StoreLCtx
  end.

(** Like [fill], with the innermost frame first. *)
Fixpoint plug (K : list ectx_item) (e : expr) : expr :=
  match K with [] => e | Ki :: K => plug K (fill_item Ki e) end.

Lemma plug_fill K e : plug K e = fill (rev K) e.
Proof. revert e. induction K as [|Ki K IH]=> e //=. by rewrite IH fill_app. Qed.

Section meaning.
  Context (root : expr) (ρ : list Z) (ls : list val).

  Definition describes_frame (f : frame) (Ki : ectx_item) : Prop :=
    match f with
    | Waiting p env =>
        ∃ γ, describes_env root ρ ls env γ ∧ first_item (close γ (code root p)) = Some Ki
    | Holding op s => ∃ v, describes root ρ ls s v ∧ Ki = holding_item op v
    end.

  Definition describes_control (c : control) (e : expr) : Prop :=
    match c with
    | Eval p env => ∃ γ, describes_env root ρ ls env γ ∧ e = close γ (code root p)
    | Value s => ∃ v, describes root ρ ls s v ∧ e = Val v
    end.

  Definition describes_cell (c : nat * sval) (lv : val * val) : Prop :=
    ls !! c.1 = Some lv.1 ∧ describes root ρ ls c.2 lv.2.

  (** [s] stands for the expression [plug K e], which holds [h]: a location with what its cell
  has, or another value with a word on the cells that it leads to (see [rules.v]). *)
  Record represents (s : sstate) (K : list ectx_item) (e : expr) (h : list (val * val)) : Prop := {
    represents_symbols : length ρ = symbol_count s;
    represents_locations : length ls = cell_count s;
    represents_facts : Forall (holds ρ) (facts s);
    represents_focus : describes_control (focus s) e;
    represents_stack : Forall2 describes_frame (stack s) K;
    represents_cells : Forall2 describes_cell (cells s) h
  }.

  Lemma represents_with_facts more s K e h :
    Forall (holds ρ) more → represents s K e h → represents (with_facts more s) K e h.
  Proof. intros ? []. split; simpl; auto using Forall_app_2. Qed.

  Lemma represents_with_code c Fs s K K' e e' h :
    represents s K e h → describes_control c e' → Forall2 describes_frame Fs K' →
    represents (with_code c Fs s) K' e' h.
  Proof. by intros [] ??. Qed.
End meaning.

Lemma describes_frame_more root ρ ls more f Ki :
  describes_frame root ρ ls f Ki → describes_frame root ρ (ls ++ more) f Ki.
Proof. pose proof (describes_more_locations root ρ ls more). destruct f; naive_solver. Qed.

Lemma describes_cell_more root ρ ls more c lv :
  describes_cell root ρ ls c lv → describes_cell root ρ (ls ++ more) c lv.
Proof. intros []. split; [by apply lookup_app_l_Some|by apply describes_more_locations]. Qed.

(** A new cell, which comes first, with its location in focus. *)
Lemma represents_allocated root ρ ls s a Fs (l : loc) w K h :
  length ρ = symbol_count s → length ls = cell_count s → Forall (holds ρ) (facts s) →
  describes root ρ ls a w → Forall2 (describes_frame root ρ ls) Fs K →
  Forall2 (describes_cell root ρ ls) (cells s) h →
  let i := cell_count s in let v := LitV (LitLoc l) in
  represents root ρ (ls ++ [v])
    (State (symbol_count s) (S i) (facts s) (Value (SLoc i)) Fs ((i, a) :: cells s))
    K (Val v) ((v, w) :: h).
Proof.
  intros. assert ((ls ++ [v]) !! i = Some v) by by apply list_lookup_middle.
  split; simpl; eauto using Forall2_impl, describes_frame_more.
  { rewrite length_app /=. lia. }
  constructor; last by eauto using Forall2_impl, describes_cell_more.
  split; [done|by apply describes_more_locations].
Qed.

(** ** Instances of a state *)
Section instantiate.
  Context (σ : list term) (τ : list nat).

  Definition instantiate_frame (f : frame) : option frame :=
    match f with
    | Waiting p env => Waiting p <$> instantiate_env σ τ env
    | Holding op s => Holding op <$> instantiate σ τ s
    end.

  Definition instantiate_control (c : control) : option control :=
    match c with
    | Eval p env => Eval p <$> instantiate_env σ τ env
    | Value s => Value <$> instantiate σ τ s
    end.

  Definition instantiate_cell (c : nat * sval) : option (nat * sval) :=
    i ← τ !! c.1; pair i <$> instantiate σ τ c.2.

  (** The result has [n] symbols and [m] locations. *)
  Definition instantiate_state (n m : nat) (s : sstate) : option sstate :=
    facts ← mapM (instantiate_term σ) (facts s);
    focus ← instantiate_control (focus s);
    stack ← mapM instantiate_frame (stack s);
    State n m facts focus stack <$> mapM instantiate_cell (cells s).

  Local Lemma mapM_Forall2_iff {A B} (f : A → option A) (P Q : A → B → Prop) xs xs' ys :
    (∀ x x' y, f x = Some x' → P x' y ↔ Q x y) →
    mapM f xs = Some xs' → Forall2 P xs' ys ↔ Forall2 Q xs ys.
  Proof.
    intros Hf Hxs%mapM_Some. revert ys. induction Hxs as [|x x' ?? Hx _ IH]=> -[|y ys];
      try (split; intros H; inversion H; by constructor).
    by rewrite !Forall2_cons IH (Hf _ _ _ Hx).
  Qed.

  Lemma instantiate_state_sound root ρ ls ρ' ls' s s' K e h :
    denotes ρ σ ρ' → locates ls τ ls' →
    length ρ' = symbol_count s → length ls' = cell_count s →
    instantiate_state (length ρ) (length ls) s = Some s' →
    represents root ρ ls s' K e h ↔ represents root ρ' ls' s K e h.
  Proof.
    intros Hσ Hτ ??.
    move=> /bind_Some [F [/mapM_Some HF /bind_Some [c [Hc /bind_Some [Fs [HS /fmap_Some [C
      [HC ->]]]]]]]].
    destruct (instantiate_sound root _ _ _ _ _ _ Hσ Hτ) as [Hval Henv].
    assert (Forall (holds ρ) F ↔ Forall (holds ρ') (facts s)).
    { induction HF as [|?? ?? Ht _ IH]; first by rewrite !Forall_nil.
      by rewrite !Forall_cons IH {1}/holds (instantiate_term_sound _ _ _ _ _ Hσ Ht). }
    assert (describes_control root ρ ls c e ↔ describes_control root ρ' ls' (focus s) e).
    { destruct (focus s); apply fmap_Some in Hc as (? & Hc & ->); simpl;
        [by setoid_rewrite (λ γ, Henv _ _ γ Hc)|by setoid_rewrite (λ v, Hval _ _ v Hc)]. }
    eapply (mapM_Forall2_iff _ (describes_frame root ρ ls) (describes_frame root ρ' ls') _ _ K)
      in HS;
      last first.
    { intros [] ?? (? & Hf & ->)%fmap_Some; simpl;
        [by setoid_rewrite (λ γ, Henv _ _ γ Hf)|by setoid_rewrite (λ v, Hval _ _ v Hf)]. }
    eapply (mapM_Forall2_iff _ (describes_cell root ρ ls) (describes_cell root ρ' ls') _ _ h) in HC;
      last first.
    { intros ??? (? & Hi & (? & Hs & ->)%fmap_Some)%bind_Some.
      by rewrite /describes_cell /= (locates_lookup _ _ _ _ _ Hτ Hi) (Hval _ _ _ Hs). }
    split; intros []; split; simpl in *; tauto.
  Qed.
End instantiate.

(** Makes room for [n] more symbols and [m] more locations, after checking that [s]
    does not speak of them already. *)
Definition widen (n m : nat) (s : sstate) : option sstate :=
  instantiate_state (symbols 0 (symbol_count s)) (seq 0 (cell_count s))
    (symbol_count s + n) (cell_count s + m) s.

Lemma widen_sound root ρ ls zs more s s' K e h :
  widen (length zs) (length more) s = Some s' →
  represents root ρ ls s K e h → represents root (ρ ++ zs) (ls ++ more) s' K e h.
Proof.
  intros Hs' Hs. pose proof Hs as [Hρ Hls _ _ _ _]. rewrite /widen -Hρ -Hls -!length_app in Hs'.
  eapply instantiate_state_sound, Hs; try done;
    [apply (denotes_symbols [])|apply (locates_seq [])].
Qed.

(** ** Matching a state against a pattern *)
Fixpoint take_cell (i : nat) (C : list (nat * sval)) : option (sval * list (nat * sval)) :=
  match C with
  | [] => None
  | (j, s) :: C => if Nat.eqb i j then Some (s, C) else prod_map id (cons (j, s)) <$> take_cell i C
  end.

Section covers.
  Context (root : expr).

  Definition covers_frame (pattern f : frame) : bool :=
    match pattern, f with
    | Waiting p a, Waiting q b => same_code root p q && covers_env root a b
    | Holding op a, Holding op' b => bool_decide (op = op') && covers root a b
    | _, _ => false
    end.

  Fixpoint covers_stack (patterns Fs : list frame) : bool :=
    match patterns, Fs with
    | [], [] => true
    | pattern :: patterns, f :: Fs => covers_frame pattern f && covers_stack patterns Fs
    | _, _ => false
    end.

  Definition covers_control (pattern c : control) : bool :=
    match pattern, c with
    | Eval p a, Eval q b => same_code root p q && covers_env root a b
    | Value a, Value b => covers root a b
    | _, _ => false
    end.

  (** The cells that are left once each pattern has taken its own. *)
  Fixpoint covers_cells (patterns C : list (nat * sval)) : option (list (nat * sval)) :=
    match patterns with
    | [] => Some C
    | (i, pattern) :: patterns =>
        '(s, C) ← take_cell i C; if covers root pattern s then covers_cells patterns C else None
    end.

  Context (ρ : list Z) (ls : list val).
  Local Notation describes_cells := (Forall2 (describes_cell root ρ ls)).

  Lemma covers_stack_sound patterns Fs K :
    covers_stack patterns Fs = true →
    Forall2 (describes_frame root ρ ls) Fs K → Forall2 (describes_frame root ρ ls) patterns K.
  Proof.
    destruct (covers_sound root ρ ls) as [Hval Henv]. intros Hcovers HS. revert patterns Hcovers.
    induction HS as [|f Ki Fs K Hf _ IH]=> -[|pattern patterns] //= /andb_true_iff [Hcovers ?].
    constructor; last by auto. destruct pattern, f; simpl in *; try done;
      apply andb_true_iff in Hcovers as [Hsame ?].
    - rewrite (same_code_sound _ _ _ Hsame). destruct Hf as (γ & ? & ?). eauto.
    - apply bool_decide_eq_true in Hsame as ->. destruct Hf as (v & ? & ?). eauto.
  Qed.

  Lemma covers_control_sound pattern c e :
    covers_control pattern c = true →
    describes_control root ρ ls c e → describes_control root ρ ls pattern e.
  Proof.
    destruct (covers_sound root ρ ls) as [Hval Henv]. destruct pattern, c; simpl; try done.
    - intros [->%same_code_sound ?]%andb_true_iff (γ & ? & ?). eauto.
    - intros ? (v & ? & ?). eauto.
  Qed.

  Lemma take_cell_sound i C s C' h :
    take_cell i C = Some (s, C') → describes_cells C h →
    ∃ l v h', h ≡ₚ (l, v) :: h' ∧ ls !! i = Some l ∧ describes root ρ ls s v ∧
      describes_cells C' h'.
  Proof.
    intros Htake HC. revert C' Htake.
    induction HC as [|[j s'] [l v] C h Hcell HC IH]=> C' //=. destruct (Nat.eqb_spec i j) as [->|_].
    - intros [= <- <-]. destruct Hcell. by exists l, v, h.
    - intros ([? C''] & Htake & [= <- ->])%fmap_Some.
      destruct (IH _ Htake) as (l' & v' & h' & Hh & ? & ? & ?). exists l', v', ((l, v) :: h').
      split_and!; [by rewrite Hh Permutation_swap|done..|by constructor].
  Qed.

  Lemma covers_cells_sound patterns C rest h :
    covers_cells patterns C = Some rest → describes_cells C h →
    ∃ h1 h2, h ≡ₚ h1 ++ h2 ∧ describes_cells patterns h1 ∧ describes_cells rest h2.
  Proof.
    revert C h. induction patterns as [|[i pattern] patterns IH]=> C h /=.
    { intros [= <-]. by exists [], h. }
    intros ([s C'] & Htake & Hrest)%bind_Some HC.
    destruct (covers root pattern s) eqn:Hcovers; last done.
    destruct (take_cell_sound _ _ _ _ _ Htake HC) as (l & v & h' & Hh & ? & ? & HC').
    destruct (IH _ _ Hrest HC') as (h1 & h2 & Hh' & ? & ?). exists ((l, v) :: h1), h2.
    split_and!; [by rewrite Hh Hh'| |done]. constructor; last done.
    split; [done|by eapply covers_sound].
  Qed.
End covers.
