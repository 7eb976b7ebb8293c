(** * From scripts to trees, and the proof that runs follow them

    [trace] runs the machine along a script, as [auto/script.v] does, but keeps no potentials. It
    gives the tree and its duties: that each invariant is kept, and that the point at which a call
    returns is among those checked. [tachis_py/search/sides/trees.py] makes the same trees. *)
From Tachis.sides Require Export positions trees.
From stdpp Require Import list.
From Tachis.prelude Require Import options.

Inductive duty := Shown (o : obligation) | Listed (pt : point).

Notation traced := (tree * list duty)%type.

Definition node_name (p i : nat) : Z := 2 ^ 21 + 2048 * Z.of_nat p + Z.of_nat i.
Definition exit_name (p i : nat) : Z := if p is O then 0 else node_name p i + 1024.

Definition spot_of (here : Z) (s : sstate) : spot := Spot here (symbol_count s) (facts s).

(** A script that cannot be followed is at a state that no run may reach. *)
Definition unreachable (s : sstate) : traced := (Never, [Shown (needs s (Int (-1)))]).

Local Notation "'try' x := o 'at' s ; rest" :=
  (match o with Some x => rest | None => unreachable s end)
  (at level 20, x pattern, o at level 99, s at level 0, rest at level 200, only parsing).

Definition both (join : tree → tree → tree) (a b : traced) : traced := (join a.1 b.1, a.2 ++ b.2).

Section trace.
  Context (root : expr) (m : model) (procedures : list procedure).

  Section cases.
    (** It takes a label, whether a step was taken, and what was paid. *)
    Context (trace : Z → bool → term → sstate → script → traced).

    Definition trace_run here (g : bool) paid s n k : traced :=
      try (s', kinds) := run root n s at s;
      trace here (g || if kinds then false else true) (simplify (charge_all m kinds paid)) s' k.

    Definition trace_know here g paid s c k : traced :=
      prod_map id (cons (Shown (needs s c))) (trace here g paid (with_facts [simplify c] s) k).

    Definition trace_split here g paid s c yes no : traced :=
      both (Test c) (trace (2 * here) g paid (with_facts [simplify c] s) yes)
        (trace (2 * here + 1) g paid (with_facts [simplify (negation c)] s) no).

    Definition trace_each here paid s (ks : list script) : traced :=
      try (top, K) := at_draw root s at s;
      try last := Z.to_nat <$> integer_value top at s;
      let outcome i := trace (32 * here + Z.of_nat i) true (charge m (Drawing top) paid)
        (with_code (Value (SInt (Int (Z.of_nat i)))) K s) (default Dead (ks !! i)) in
      let each := outcome <$> seq 0 (S last) in
      (Among last (λ i, from_option fst Never (each !! i)), each ≫= snd).

    Definition trace_sample here paid s k : traced :=
      try (top, K) := at_draw root s at s;
      try s' := drawn top K s at s;
      prod_map (Draw (spot_of here s) top) id
        (trace (2 * here) true (within (symbol_count s) (charge m (Drawing top) paid)) s' k).

    Definition trace_name here g paid s k : traced :=
      try s' := widen 1 0 s at s;
      let name := Symbol (symbol_count s) in
      try (a, old) := if focus s' is Value a then replace_unnamed (SInt name) a else None at s;
      prod_map (Unknown (spot_of here s)) id
        (trace (2 * here) g (within (symbol_count s) paid)
           (with_facts (known_of name old) (with_code (Value a) (stack s') s')) k).

    Definition trace_answer here paid s a k : traced :=
      if focus s is Eval p _ then
        if is_opposed m && bool_decide (code root p = Load (Val answer_cell))
        then trace here true (charge m machine.Plain paid) (with_code (Value a) (stack s) s) k
        else unreachable s
      else unreachable s.

    Definition trace_choose here paid s yes no : traced :=
      both (Choice (spot_of here s)) (trace_answer (2 * here) paid s (SPair (SBool true) SAny) yes)
        (trace_answer (2 * here + 1) paid s (SPair (SBool false) SAny) no).

    (** The point at which a round starts from [s], and its duties. *)
    Definition trace_point here taken s k : list duty :=
      let r := trace (2 * here) false (Int 0) s k in
      Listed (Point (spot_of here s) taken r.1) :: r.2.

    Definition trace_return here q σ τ waiting (j : nat) (exit : assertion * script) : list duty :=
      let n := symbol_count waiting in
      if resume exit.1 σ τ waiting is Some (s, _) then
        trace_point (128 * here + Z.of_nat j)
          [(exit_name q j, (within n <$> σ) ++ symbols n (symbol_count s - n)); (here, symbols 0 n)]
          s exit.2
      else (unreachable waiting).2.

    Definition trace_call here g paid s q σ τ (ks : list script) : traced :=
      try callee := procedures !! q at s;
      try (a, _) := nodes callee !! 0 at s;
      try (_, obligations, rest) := enter root a σ τ (with_code (focus s) [] s) at s;
      let waiting := State (symbol_count s) (cell_count s) (facts s) (Value SUnit) (stack s) rest in
      let returning j exit := trace_return here q (take (ghosts callee) σ) (take (pins callee) τ)
        waiting j (exit, default Dead (ks !! j)) in
      if Nat.leb (ghosts callee) (length σ) && Nat.leb (pins callee) (length τ) then
        (Leaf (Stop (spot_of here s) g paid [(node_name q 0, σ);
          (here, symbols 0 (symbol_count s))]),
         (Shown <$> obligations) ++ imap returning (exits callee) ≫= id)
      else unreachable s.
  End cases.

  Context (p : nat) (current : procedure).

  Definition trace_jump here g paid s name (target : option assertion) σ τ : traced :=
    try a := target at s;
    let σ := symbols 0 (ghosts current) ++ σ in
    try (_, obligations, _) := enter root a σ (seq 0 (pins current) ++ τ) s at s;
    (Leaf (Stop (spot_of here s) g paid [(name, σ)]), Shown <$> obligations).

  Definition trace_goto here g paid s i : list term → list nat → traced :=
    trace_jump here g paid s (node_name p i) (fst <$> nodes current !! i).

  Definition trace_leave here g paid s i : list term → list nat → traced :=
    trace_jump here g paid s (exit_name p i)
      (if (focus s, stack s) is (Value _, []) then exits current !! i else None).

  Fixpoint trace (fuel : nat) (here : Z) (g : bool) (paid : term) (s : sstate) (k : script) :
    traced :=
    if fuel is S fuel then
      match k with
      | Run n k => trace_run (trace fuel) here g paid s n k
      | Know c k => trace_know (trace fuel) here g paid s c k
      | Split c yes no => trace_split (trace fuel) here g paid s c yes no
      | Each ks => trace_each (trace fuel) here paid s ks
      | Sample _ _ k | script.Lookup _ _ _ _ _ k _ => trace_sample (trace fuel) here paid s k
      | Name _ k => trace_name (trace fuel) here g paid s k
      | Goto i σ τ => trace_goto here g paid s i σ τ
      | Leave i σ τ => trace_leave here g paid s i σ τ
      | Call q σ τ _ ks => trace_call (trace fuel) here g paid s q σ τ ks
      | Ask k => trace_answer (trace fuel) here paid s (SPair SAny SSomeInt) k
      | Choose _ yes no => trace_choose (trace fuel) here paid s yes no
      | _ => unreachable s
      end
    else unreachable s.

  Definition node_duties (fuel i : nat) (node : assertion * script) : list duty :=
    let s := pattern node.1 in
    trace_point (trace fuel) (node_name p i) [(node_name p i, symbols 0 (symbol_count s))] s node.2.
End trace.

Definition duties root m procedures fuel : list duty :=
  imap (λ p current, imap (node_duties root m procedures p current fuel) (nodes current) ≫= id)
    procedures ≫= id.

Local Lemma Forall_imap_1 {A B} (P : B → Prop) (f : nat → A → list B) xs i x :
  Forall P (imap f xs ≫= id) → xs !! i = Some x → Forall P (f i x).
Proof.
  intros H Hx. apply (Forall_bind_1 _ _ _ _ H), (elem_of_list_lookup_2 _ i).
  by rewrite list_lookup_imap Hx.
Qed.

Local Lemma denotes_all ρ : denotes ρ (symbols 0 (length ρ)) ρ.
Proof. rewrite -{1}(app_nil_r ρ). apply (denotes_symbols []). Qed.

(** From a draw for each outcome, one for all. *)
Local Lemma choose_each {B} (P : nat → distr B → Prop) n :
  (∀ i, i ≤ n → ∃ μ, P i μ) → ∃ rest, ∀ i, i ≤ n → P i (rest i).
Proof.
  induction n as [|n IH]=> H.
  { destruct (H 0) as [μ ?]; first done. exists (λ _, μ). by intros i ->%Nat.le_0_r. }
  destruct IH as [rest Hrest]; first by auto. destruct (H (S n)) as [μ ?]; first done.
  exists (λ i, if decide (i = S n) then μ else rest i)=> i Hi.
  case_decide; [by subst|apply Hrest; lia].
Qed.

Section soundness.
  Context (root : expr) (m : model) (procedures : list procedure) (opponent : option adversary).
  Context (points : list point) (φ : val → Prop).
  Local Notation leads := (leads (cost_of m) opponent (@fst position (list token))).

  Definition met (d : duty) : Prop :=
    match d with Shown o => valid o | Listed pt => pt ∈ points end.

  (** [x] is where a call has left by [a], with its ghosts and pins as they were. *)
  Definition has_left outer held ρ pinned (a : assertion) (x : position) : Prop :=
    ∃ more v h, represents root ρ (pinned ++ more) (pattern a) [] (Val v) h ∧
      lies outer held (Val v) h x.

  (** The positions at which a round starts, each with its stack. *)
  Inductive ready : position → list token → Prop :=
    | ready_over x v ρ : returned x = Some v → φ v → ready x [(0%Z, ρ)]
    | ready_point p current fuel here taken s k ρ0 zs ls0 outer held x top rest :
        Forall met (trace_point (trace root m procedures p current fuel) here taken s k) →
        procedures !! p = Some current → length ρ0 = ghosts current → length ls0 = pins current →
        sits root outer held (ρ0 ++ zs) ls0 s x → stands (ρ0 ++ zs) taken top →
        (∀ i a zs y, exits current !! i = Some a → has_left outer held (ρ0 ++ zs) ls0 a y →
           ready y ((exit_name p i, ρ0 ++ zs) :: rest)) →
        ready x (top ++ rest).

  Definition arrives (rest : list token) (ρ : list Z) (l : leaf)
    (o : arrival (position * list token)) :=
    moved o = took_step l ∧ paid o = eval ρ (charged l) ∧ ready (reached o).1 (reached o).2 ∧
    ∃ top, stands ρ (gives l) top ∧ (reached o).2 = top ++ rest.

  Context (depth : nat).
  Hypothesis Hduties : Forall met (duties root m procedures depth).
  Hypothesis Hopponent : is_opposed m = true → is_Some opponent.
  Local Set Default Proof Using "All".

  Local Lemma node_ready p current i a k ρ0 zs ls0 outer held x rest :
    procedures !! p = Some current → nodes current !! i = Some (a, k) →
    length ρ0 = ghosts current → length ls0 = pins current →
    sits root outer held (ρ0 ++ zs) ls0 (pattern a) x →
    (∀ i a zs y, exits current !! i = Some a → has_left outer held (ρ0 ++ zs) ls0 a y →
       ready y ((exit_name p i, ρ0 ++ zs) :: rest)) →
    ready x ((node_name p i, ρ0 ++ zs) :: rest).
  Proof.
    intros Hp Hi ?? Hs ?.
    have Hnode := Forall_imap_1 _ _ _ _ _ (Forall_imap_1 _ _ _ _ _ Hduties Hp) Hi.
    eapply (ready_point _ _ _ _ _ _ _ ρ0 zs ls0 outer held x [_] rest Hnode)=> //.
    destruct Hs as (? & ? & ? & ? & [Hρ] & _). repeat constructor. rewrite /= -Hρ.
    apply denotes_all.
  Qed.

  Section procedure.
    Context (p : nat) (current : procedure) (ρ0 : list Z) (ls0 : list val).
    Context (outer : list ectx_item) (held : list (val * val)) (rest : list token).
    Hypothesis Hcurrent : procedures !! p = Some current.
    Hypothesis Hghosts : length ρ0 = ghosts current.
    Hypothesis Hpins : length ls0 = pins current.
    Hypothesis Hreturn : ∀ i a zs y, exits current !! i = Some a →
      has_left outer held (ρ0 ++ zs) ls0 a y → ready y ((exit_name p i, ρ0 ++ zs) :: rest).
    Local Notation sits ρ := (sits root outer held ρ ls0).

    Let runs (t : tree) g ρ c x : Prop := ∃ μ, leads g c x μ ∧ follows (arrives rest) ρ t μ.
    Let sound (r : traced) g paid s : Prop :=
      ∀ zs x, Forall met r.2 → sits (ρ0 ++ zs) s x → runs r.1 g (ρ0 ++ zs) (eval (ρ0 ++ zs) paid) x.

    Local Lemma sits_sited ρ s x here : sits ρ s x → sited ρ (spot_of here s).
    Proof. by intros (? & ? & ? & ? & [] & _). Qed.

    Local Lemma sits_with_fact ρ s x c :
      sits ρ s x → holds ρ c → sits ρ (with_facts [simplify c] s) x.
    Proof.
      intros (more & K & e & h & ? & ?) ?. exists more, K, e, h. split; last done.
      apply represents_with_facts=> //. apply Forall_singleton. by rewrite /holds simplify_sound.
    Qed.

    Local Lemma unreachable_sound g paid s : sound (unreachable s) g paid s.
    Proof.
      move=> zs x /Forall_cons [Hfalse _] /(sits_sited _ _ _ 0) [_ /Hfalse].
      rewrite /holds eval_Int. lra.
    Qed.

    Local Lemma leaf_runs ρ s x here g paid parts top :
      sits ρ s x → stands ρ parts top → ready x (top ++ rest) →
      runs (Leaf (Stop (spot_of here s) g paid parts)) g ρ (eval ρ paid) x.
    Proof.
      intros. eexists. split; first apply (leads_here _ _ fst _ _ (x, top ++ rest)).
      split; first by eapply sits_sited. eexists. split; first done. split_and!; eauto.
    Qed.

    Local Lemma jump_sound here g paid s name target σ τ :
      (∀ a zs' x more K e h more' h', target = Some a → ∀ zs,
         represents root (ρ0 ++ zs) (ls0 ++ more) s K e h →
         represents root (ρ0 ++ zs') (ls0 ++ more') (pattern a) K e h' →
         lies outer held (plug K e) h' x → ready x ((name, ρ0 ++ zs') :: rest)) →
      sound (trace_jump root current here g paid s name target σ τ) g paid s.
    Proof.
      rewrite /trace_jump=> Hready. destruct target as [a|]; last apply unreachable_sound.
      destruct (enter _ _ _ _ _) as [[[??]?]|] eqn:Henter; last apply unreachable_sound.
      move=> zs x /Forall_fmap Hvalid Hx. pose proof Hx as (more & K & e & h & Hs & Hlies).
      destruct (enter_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Henter Hvalid Hs)
        as (ρ' & ls' & h1 & h2 & Hσ & Hτ & Hh & Ha & _).
      have Hall := Hσ. rewrite -Hghosts in Hσ. rewrite -Hpins in Hτ.
      apply Forall2_app_inv_l in Hσ as (ρ1 & zs' & Hρ1 & _ & ->).
      apply Forall2_app_inv_l in Hτ as (ls1 & more' & Hls1 & _ & ->).
      assert (ρ1 = ρ0) as ->.
      { eapply Forall2_unique; [apply Hρ1|apply (denotes_symbols [])|].
        simpl. intros. apply eq_IZR. congruence. }
      assert (ls1 = ls0) as ->.
      { eapply Forall2_unique; [apply Hls1|apply (locates_seq [])|]. simpl. congruence. }
      apply (leaf_runs _ _ _ _ _ _ _ [(name, ρ0 ++ zs')] Hx); first by repeat constructor.
      eapply Hready; [done|apply Hs|apply Ha|by eapply lies_part].
    Qed.

    Local Lemma goto_sound here g paid s i σ τ :
      sound (trace_goto root p current here g paid s i σ τ) g paid s.
    Proof.
      apply jump_sound. intros ? zs x ? K e ? more h ([a k] & Hi & ->)%fmap_Some ? _ ??.
      eapply node_ready; try done. by exists more, K, e, h.
    Qed.

    Local Lemma leave_sound here g paid s i σ τ :
      sound (trace_leave root p current here g paid s i σ τ) g paid s.
    Proof.
      apply jump_sound. intros a zs x ? K e ? more h Hi ? [_ _ _ Hfocus Hstack _].
      destruct (focus s), Hstack; try discriminate. destruct Hfocus as (v & _ & ->).
      intros ??. eapply Hreturn; first done. by exists more, v, h.
    Qed.

    Section cases.
      Context (fuel : nat).
      Local Notation trace := (trace root m procedures p current fuel).
      Hypothesis IH : ∀ here g paid s k, sound (trace here g paid s k) g paid s.

      Local Lemma run_sound here g paid s n k :
        sound (trace_run root m trace here g paid s n k) g paid s.
      Proof.
        rewrite /trace_run. destruct (run _ _ _) as [[s' kinds]|] eqn:Hrun;
          last apply unreachable_sound.
        intros zs x Hmet Hx.
        destruct (run_comes _ m opponent _ _ _ _ _ _ _ _ _ Hrun Hx) as (y & c & ? & Hy & Hc).
        destruct (IH _ _ _ _ _ _ _ Hmet Hy) as (μ & Hμ & ?). rewrite simplify_sound Hc in Hμ.
        exists μ. split; [by eapply leads_glides|done].
      Qed.

      Local Lemma know_sound here g paid s c k :
        sound (trace_know trace here g paid s c k) g paid s.
      Proof.
        move=> zs x /Forall_cons [Hc Hmet] Hx. apply IH, sits_with_fact, Hc; [done..|].
        apply (sits_sited _ _ _ 0 Hx).
      Qed.

      Local Lemma split_sound here g paid s c yes no :
        sound (trace_split trace here g paid s c yes no) g paid s.
      Proof.
        move=> zs x /Forall_app [??] Hx. rewrite /runs /=.
        destruct (Rle_dec _ _); apply IH, sits_with_fact; auto using negation_sound.
      Qed.

      Local Lemma draw_runs ρ (n : nat) K h x top g paid (P : nat → distr _ → Prop) :
        lies outer held (plug K (Rand #n)) h x → eval ρ top = IZR n →
        (∀ (i : nat) y, i ≤ n → lies outer held (plug K #i) h y →
           ∃ μ, leads true (eval ρ (charge m (Drawing top) paid)) y μ ∧ P i μ) →
        ∃ each, leads g (eval ρ paid) x (dbind (uniform n) each) ∧ ∀ i, i ≤ n → P i (each i).
      Proof.
        intros (to & Hstep & Hprice & Hto)%(lies_draw m opponent) Htop Heach.
        destruct (choose_each _ n (λ i Hi, Heach i _ Hi (Hto i))) as [each Hall].
        exists each. split; last by intros; apply Hall.
        apply (leads_step _ _ _ _ _ _ _ _ _ Hstep)=> i /support_uniform /Hall [+ _].
        rewrite (charge_sound _ _ (Rand #n)) ?Hprice 1?Rplus_comm //. by eexists.
      Qed.

      Local Lemma each_sound here g paid s ks :
        sound (trace_each root m trace here paid s ks) g paid s.
      Proof.
        rewrite /trace_each.
        destruct (at_draw _ _) as [[top Fs]|] eqn:Hdraw; last apply unreachable_sound.
        destruct (integer_value top) as [z|] eqn:Hz; last apply unreachable_sound.
        cbn [fmap option_fmap option_map]. set (outcome i := trace _ _ _ _ _).
        intros zs x Hmet (more & K & e & h & Hs & Hx). cbn [fst snd] in *.
        destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & He & Htop & HK').
        have Hn : Z.to_nat z = n.
        { move: Htop. rewrite (integer_value_sound _ _ _ Hz)=> /eq_IZR ->. apply Nat2Z.id. }
        rewrite Hn in Hmet |- *. rewrite He in Hx.
        destruct (draw_runs _ _ _ _ _ _ g paid (λ i,
          follows (arrives rest) (ρ0 ++ zs) (outcome i).1) Hx Htop)
          as (each & ? & Heach).
        { intros i y Hi Hy. apply IH.
          - apply (Forall_bind_1 _ _ _ _ Hmet), (elem_of_list_fmap_1 outcome), elem_of_seq. lia.
          - exists more, K', #i, h. split; last done.
            eapply represents_with_code; simpl; eauto using Q2R_inject_Z. }
        eexists. split; first done. exists each. split=> // i Hi.
        rewrite list_lookup_fmap lookup_seq_lt; [by apply Heach|lia].
      Qed.

      Local Lemma sample_sound here g paid s k :
        sound (trace_sample root m trace here paid s k) g paid s.
      Proof.
        rewrite /trace_sample.
        destruct (at_draw _ _) as [[top Fs]|] eqn:Hdraw; last apply unreachable_sound.
        destruct (drawn _ _ _) as [s'|] eqn:Hs'; last apply unreachable_sound.
        intros zs x Hmet Hsits. pose proof Hsits as (more & K & e & h & Hs & Hx).
        destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & He & Htop & HK').
        rewrite He in Hx. cbn [prod_map fst snd id] in *. set (inner := trace _ _ _ _ _) in *.
        destruct (draw_runs _ _ _ _ _ _ g paid
          (λ i, follows (arrives rest) ((ρ0 ++ zs) ++ [Z.of_nat i]) inner.1) Hx Htop)
            as (each & ? & ?).
        { intros i y Hi Hy. rewrite -(within_sound _ [Z.of_nat i])
            (represents_symbols _ _ _ _ _ _ _ Hs).
          rewrite -app_assoc. apply IH; first done. rewrite app_assoc. exists more, K', #i, h.
          split; [by eapply drawn_sound|done]. }
        eexists. split; first done. split; [by eapply sits_sited|by exists n, each].
      Qed.

      Local Lemma name_sound here g paid s k : sound (trace_name trace here g paid s k) g paid s.
      Proof.
        rewrite /trace_name. destruct (widen _ _ _) as [s1|] eqn:Hs1; last apply unreachable_sound.
        destruct (focus s1) as [|a] eqn:Ha; first apply unreachable_sound.
        destruct (replace_unnamed _ _) as [[a' old]|] eqn:Ha'; last apply unreachable_sound.
        intros zs x Hmet Hsits. pose proof Hsits as (more & K & e & h & Hs & Hx).
        have Hn := represents_symbols _ _ _ _ _ _ _ Hs. rewrite -Hn in Ha'.
        assert (∀ z, represents root ((ρ0 ++ zs) ++ [z]) (ls0 ++ more) s1 K e h) as Hwide.
        { intros z. rewrite -(app_nil_r (ls0 ++ more)). by eapply widen_sound. }
        pose proof (λ z, represents_focus _ _ _ _ _ _ _ (Hwide z)) as Hfocus. rewrite Ha in Hfocus.
        destruct (Hfocus 0%Z) as (v & Hv & ->).
        destruct (replace_unnamed_sound _ _ _ _ _ _ _ _ Ha' Hv) as [z Hz].
        destruct (Hz ((ρ0 ++ zs) ++ [z])) as [Hold Hnew];
          first by destruct (Hfocus z) as (? & ? & [= ->]).
        destruct (IH _ _ _ _ _ (zs ++ [z]) x Hmet) as (μ & Hμ & Hfollows).
        { rewrite app_assoc -Hn. exists more, K, (Val v), h. split; last done.
          apply represents_with_facts; first by eapply known_of_sound, eval_last.
          eapply represents_with_code; [apply Hwide| |apply Hwide].
          exists v. split; last done. apply Hnew. exists z. split; [done|apply eval_last]. }
        rewrite app_assoc in Hμ Hfollows. rewrite -Hn within_sound in Hμ.
        exists μ. split; first done. split; [by eapply sits_sited|by exists z].
      Qed.

      (** There is an answer, and whatever describes it may be followed. *)
      Local Lemma answer_runs here g paid s a k zs x :
        Forall met (trace_answer root m trace here paid s a k).2 → sits (ρ0 ++ zs) s x →
        ∃ answer, ∀ here a k, let r := trace_answer root m trace here paid s a k in
          Forall met r.2 → (∀ ls, describes root (ρ0 ++ zs) ls a (answer_value answer)) →
          runs r.1 g (ρ0 ++ zs) (eval (ρ0 ++ zs) paid) x.
      Proof.
        rewrite /trace_answer=> Hmet Hsits. pose proof Hsits as (more & K & e & h & Hs & Hx).
        have Hfocus := represents_focus _ _ _ _ _ _ _ Hs.
        destruct (focus s) as [q env|]; [destruct (_ && _) eqn:Hasks|];
          [|by exists (true, 0%Z); intros; apply unreachable_sound..].
        apply andb_true_iff in Hasks as [?%Hopponent Hcode%bool_decide_eq_true].
        destruct Hfocus as (γ & _ & ->). rewrite Hcode in Hx.
        apply (lies_question m opponent) in Hx as (answer & y & Hxy & Hy); last done.
        exists answer=> here' a' k' Hmet' Ha. destruct (IH _ _ _ _ _ zs y Hmet') as (μ & Hμ & ?).
        { exists more, K, (answer_value answer), h. split; last done.
          eapply represents_with_code; [done| |apply Hs]. eexists. by split. }
        exists μ. split; last done. apply (leads_glides _ _ _ _ _ _ _ Hxy).
        by rewrite orb_true_r -(charge_sound _ _ _ machine.Plain).
      Qed.

      Local Lemma ask_sound here g paid s k :
        sound (trace_answer root m trace here paid s (SPair SAny SSomeInt) k) g paid s.
      Proof.
        intros zs x Hmet Hx. destruct (answer_runs _ g _ _ _ _ _ _ Hmet Hx) as [answer H].
        apply H=> // ls. do 2 eexists. simpl. eauto.
      Qed.

      Local Lemma choose_sound here g paid s yes no :
        sound (trace_choose root m trace here paid s yes no) g paid s.
      Proof.
        move=> zs x /Forall_app [Hyes Hno] Hx. have ? := sits_sited _ _ _ here Hx.
        destruct (answer_runs _ g _ _ _ _ _ _ Hyes Hx) as [[[] z] H];
          [destruct (H _ _ _ Hyes) as (μ & ? & ?)|destruct (H _ _ _ Hno) as (μ & ? & ?)];
          try (by do 2 eexists); exists μ; simpl; auto.
      Qed.

      Local Lemma return_ready here q σ τ waiting j exit zs more K h ρ1 ls1 zs' y :
        Forall met (trace_return trace here q σ τ waiting j exit) →
        represents root (ρ0 ++ zs) (ls0 ++ more) waiting K #() h →
        denotes (ρ0 ++ zs) σ ρ1 → locates (ls0 ++ more) τ ls1 →
        has_left (K ++ outer) (h ++ held) (ρ1 ++ zs') ls1 exit.1 y →
        ready y ((exit_name q j, ρ1 ++ zs') :: (here, ρ0 ++ zs) :: rest).
      Proof.
        rewrite /trace_return. intros Hmet Hwaiting Hσ Hτ (more' & v & h' & Hv & Hy & Hstored).
        destruct (resume _ _ _ _) as [[s refund]|] eqn:Hresume; last first.
        { apply Forall_cons in Hmet as [Hfalse%(needs_sound _ _ _ _ _ _ _ _ Hwaiting) _].
          rewrite /holds eval_Int in Hfalse. lra. }
        destruct (resume_sound _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ Hresume Hσ Hτ Hwaiting Hv)
          as [Hs _].
        apply (ready_point _ _ _ _ _ _ _ ρ0 (zs ++ zs') ls0 outer held y [_; _] rest Hmet)=> //;
          rewrite app_assoc.
        - exists (more ++ more'), K, (Val v), (h' ++ h). rewrite app_assoc. split; first done.
          split; [by rewrite -plug_app|by rewrite -app_assoc].
        - rewrite -(represents_symbols _ _ _ _ _ _ _ Hs)
            -(represents_symbols _ _ _ _ _ _ _ Hwaiting).
          repeat constructor; last apply (denotes_symbols []). apply Forall2_app.
          + apply Forall2_fmap_l, (Forall2_impl _ _ _ _ Hσ)=> t z /=. by rewrite within_sound.
          + rewrite (length_app (_ ++ _)) Nat.add_comm Nat.add_sub -{1}(app_nil_r zs').
            apply denotes_symbols.
      Qed.

      Local Lemma call_sound here g paid s q σ τ ks :
        sound (trace_call root procedures trace here g paid s q σ τ ks) g paid s.
      Proof.
        rewrite /trace_call.
        destruct (procedures !! q) as [callee|] eqn:Hq; last apply unreachable_sound.
        destruct (nodes callee !! 0) as [[a k]|] eqn:Hentry; last apply unreachable_sound.
        destruct (enter _ _ _ _ _) as [[[??] kept]|] eqn:Henter; last apply unreachable_sound.
        destruct (_ && _) eqn:Hsizes; last apply unreachable_sound.
        apply andb_true_iff in Hsizes as [?%Nat.leb_le ?%Nat.leb_le].
        move=> zs x /Forall_app [/Forall_fmap Hvalid Hreturns] Hsits.
        pose proof Hsits as (more & K & e & h & Hs & Hx & Hstored).
        edestruct (enter_sound _ (ρ0 ++ zs) (ls0 ++ more) _ _ _ _ _ _ _ [] e h Henter Hvalid)
          as (ρ' & ls' & h1 & h2 & Hσ & Hτ & Hh & Ha & Hkept & _).
        { eapply represents_with_code; [done|apply Hs|done]. }
        apply (leaf_runs _ _ _ _ _ _ _ [(node_name q 0, ρ'); (here, ρ0 ++ zs)] Hsits).
        { repeat constructor; first done. rewrite /= -(represents_symbols _ _ _ _ _ _ _ Hs).
          apply denotes_all. }
        pose proof (Forall2_length _ _ _ Hσ). pose proof (Forall2_length _ _ _ Hτ).
        rewrite -(take_drop (ghosts callee) ρ').
        apply (node_ready _ _ _ _ _ _ _ (take (pins callee) ls') (K ++ outer)
          (h2 ++ held) _ _ Hq Hentry);
          [apply firstn_length_le; lia..| |].
        - exists (drop (pins callee) ls'), [], e, h1. rewrite !take_drop. split; first done.
          split; first by rewrite plug_app. apply (stored_part _ _ _ []) with (2 := Hstored).
          by rewrite Hh -app_assoc.
        - intros j exit zs' y Hj Hy. have Hmet := Forall_imap_1 _ _ _ _ _ Hreturns Hj.
          eapply (return_ready _ _ _ _ _ _ _ zs more K h2 _ _ _ _ Hmet), Hy;
            [|by apply Forall2_take..].
          destruct Hs. split; simpl; eauto.
      Qed.
    End cases.

    Lemma trace_sound fuel here g paid s k zs x :
      let r := trace root m procedures p current fuel here g paid s k in
      Forall met r.2 → sits (ρ0 ++ zs) s x →
      ∃ μ, leads g (eval (ρ0 ++ zs) paid) x μ ∧ follows (arrives rest) (ρ0 ++ zs) r.1 μ.
    Proof.
      revert zs x. change (sound (trace root m procedures p current fuel here g paid s k) g paid s).
      revert here g paid s k. induction fuel as [|fuel IH]=> here g paid s k;
        first apply unreachable_sound.
      destruct k; cbn [trace];
        first [ apply unreachable_sound | apply goto_sound | apply leave_sound
              | apply run_sound | apply know_sound | apply split_sound | apply each_sound
              | apply sample_sound | apply name_sound | apply call_sound | apply ask_sound
              | apply choose_sound ]; exact IH.
    Qed.
  End procedure.

  (** A run that is not over is at a listed point, and its next round follows that point's tree. *)
  Theorem ready_round x tokens :
    ready x tokens →
    (∃ v ρ, returned x = Some v ∧ φ v ∧ tokens = [(0%Z, ρ)]) ∨
    ∃ (pt : point) ρ top rest μ, pt ∈ points ∧ sited ρ pt ∧ stands ρ (takes pt) top ∧
      tokens = top ++ rest ∧ leads false 0 x μ ∧ follows (arrives rest) ρ (ahead pt) μ.
  Proof.
    destruct 1 as [|p current fuel here taken s k ρ0 zs ls0 outer held x top rest
                     [Hlisted Hmet]%Forall_cons Hp Hghosts Hpins Hx Htop Hreturn];
                       [left; by eauto|right].
    destruct (trace_sound _ _ _ _ _ _ _ Hp Hghosts Hpins Hreturn _ _ _ _ _ _ _ _ Hmet Hx)
      as (μ & Hμ & ?).
    rewrite eval_Int in Hμ. eexists _, (ρ0 ++ zs), top, rest, μ. split; first apply Hlisted.
    split_and!; try done. by destruct Hx as (? & ? & ? & ? & [] & _).
  Qed.
End soundness.
