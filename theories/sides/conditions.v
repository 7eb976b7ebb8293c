(** * Conditions on trees, and what they say of a program's rounds *)
From Tachis.auto Require Export checker.
From Tachis.sides Require Export trace.
From stdpp Require Import list.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** An obligation whose goal is a true constant takes no refutation. *)
Definition proves_rest (os : list obligation) : list refutation → bool :=
  proves_all
    (List.filter (λ o, negb (from_option (Qle_bool 0) false (constant_value (goal o)))) os).

Lemma proves_rest_valid os rs : proves_rest os rs = true → Forall valid os.
Proof.
  move=> /proves_all_valid /List.Forall_forall Hrest. apply List.Forall_forall=> o Ho.
  destruct (from_option (Qle_bool 0) false (constant_value (goal o))) eqn:Htrue.
  - intros ρ _. apply (known_sound ρ []); first done. rewrite /known.
    by destruct (constant_value _).
  - apply Hrest, filter_In. by rewrite Htrue.
Qed.

Definition level (m : measure) (pt : point) : term := worth m (takes pt).

(** At each leaf, the terms that [sure] gives hold. *)
Definition surely (sure : leaf → list term) (pt : point) : list obligation :=
  leaves (ahead pt) ≫= λ l : leaf, Obligation (given l) <$> sure l.

(** The mean of [f] is at most [most]. With no [notes], each of its values is. *)
Definition on_average (notes : option measure) (f : leaf → term) (most : term) (pt : point)
    : list obligation :=
  if notes is Some notes then
    let r := above notes f (ahead pt) in r.2 ++ [Obligation (given pt) (Sub most r.1)]
  else surely (λ l, [Sub (within (width pt) most) (f l)]) pt.

Notation stacked := (position * list token)%type.

Definition lands (rest : list token) ρ (l : leaf) (o : arrival stacked) : Prop :=
  paid o = eval ρ (charged l) ∧
  ∀ m, amount m (reached o).2 = eval ρ (worth m (gives l)) + amount m rest.

(** [μ] is a round from [pt], with the symbols [ρ] and with [rest] of the stack left as it is. *)
Definition passes (pt : point) ρ rest (μ : distr (arrival stacked)) : Prop :=
  sited ρ pt ∧ mass μ = 1 ∧
  ∃ arrives, follows arrives ρ (ahead pt) μ ∧ ∀ ρ l o, arrives ρ l o → lands rest ρ l o.

Local Lemma surely_holds sure pt ρ (l : leaf) :
  Forall valid (surely sure pt) → l ∈ leaves (ahead pt) → sited ρ l → Forall (holds ρ) (sure l).
Proof.
  move=> Hvalid /(Forall_bind_1 _ _ _ _ Hvalid) /Forall_fmap H [_ ?].
  apply (Forall_impl _ _ _ H)=> t Ht. by apply Ht.
Qed.

Lemma surely_sound sure pt ρ rest μ (P : arrival stacked → Prop) :
  passes pt ρ rest μ → Forall valid (surely sure pt) →
  (∀ zs l o, lands rest (ρ ++ zs) l o → Forall (holds (ρ ++ zs)) (sure l) → P o) →
  ∀ o, o ∈ support μ → P o.
Proof.
  intros (_ & _ & arrives & Hμ & Hlands) Hsure HP. apply (follows_always _ _ _ _ _ Hμ)=> zs l o ???.
  eauto using surely_holds.
Qed.

Lemma average_sound sure notes f most pt ρ rest μ h :
  passes pt ρ rest μ → Forall valid (surely sure pt) → Forall valid (on_average notes f most pt) →
  (∀ zs l o, lands rest (ρ ++ zs) l o → Forall (holds (ρ ++ zs)) (sure l) →
     h o <= eval (ρ ++ zs) (f l)) →
  expect μ h <= eval ρ most.
Proof.
  intros ([Hρ Hfacts] & Hmass & arrives & Hμ & Hlands) Hsure Hvalid Hh. destruct notes as [notes|].
  - move: Hvalid=> /Forall_app [Hvalid /Forall_cons [/(_ ρ Hfacts) + _]].
    cbn [goal]. rewrite /holds eval_Sub.
    suff : expect μ h <= eval ρ (above notes f (ahead pt)).1 by lra.
    apply (above_sound _ _ _ _ _ _ _ Hμ Hvalid)=> zs l o ???. eauto using surely_holds.
  - rewrite -(Rmult_1_r (eval ρ most)) -Hmass -expect_const.
    apply expect_le, (follows_always _ _ _ _ _ Hμ)=> zs l o Hl Hsited ?.
    move: (surely_holds _ _ _ _ Hvalid Hl Hsited)=> /Forall_cons [+ _].
    rewrite /holds eval_Sub -Hρ within_sound.
    suff : h o <= eval (ρ ++ zs) (f l) by lra. eauto using surely_holds.
Qed.

Lemma nothing_sure pt : Forall valid (surely (λ _, []) pt).
Proof. rewrite /surely. by elim: (leaves (ahead pt))=> [|?? IH]; [constructor|exact IH]. Qed.

(** What a rule asks: that some measures are never negative, and more of each round. *)
Record goals := Goals {
  signed : list measure;
  at_start : point → list obligation;
  at_each : point → list obligation
}.

(** The rounds from [x], where the inputs are [ρ], meet the goals. *)
Definition obeys (g : goals) cm opponent (φ : val → Prop) (ρ : list Z) (x : position) : Prop :=
  ∃ I : stacked → Prop,
    round cm opponent fst I x (λ μ, ∃ pt, Forall valid (at_start g pt) ∧ passes pt ρ [] μ) ∧
    ∀ s, I s → Forall (λ m, 0 <= amount m s.2) (signed g) ∧
      ((∃ v, returned s.1 = Some v ∧ φ v) ∧ (∀ m, amount m s.2 = 0) ∨
       round cm opponent fst I s.1 (λ μ, progresses (length ∘ snd) s μ ∧
         ∃ pt ρ rest, Forall valid (at_each g pt) ∧ passes pt ρ rest μ ∧
           ∀ m, amount m s.2 = eval ρ (level m pt) + amount m rest)).

(** A program's cuts and scripts, which are those of any [certificate], whatever its potentials;
    and the refutations that show its invariants. *)
Record outline := Outline {
  outline_assumed : list term;
  scripts : certificate;
  safety : list refutation
}.

Definition waiting_signs (g : goals) : point → list obligation :=
  surely (λ l, signed g ≫= λ m, (λ p, worth m [p]) <$> tail (gives l)).

Definition point_obligations (g : goals) (pt : point) : list obligation :=
  ((λ m, Obligation (given pt) (level m pt)) <$> signed g) ++ waiting_signs g pt ++ at_each g pt.

(** Each round takes a step, or leaves fewer tokens than it took. *)
Definition moves_on (pt : point) : bool :=
  Nat.ltb 0 (length (takes pt)) &&
  forallb (λ l, took_step l || Nat.ltb (length (gives l)) (length (takes pt))) (leaves (ahead pt)).

Definition listed (ds : list duty) : list point := ds ≫= λ d, if d is Listed pt then [pt] else [].
Definition shown (ds : list duty) : list obligation := ds ≫= λ d, if d is Shown o then [o] else [].

Local Lemma duties_met ds : Forall valid (shown ds) → Forall (met (listed ds)) ds.
Proof.
  intros Hvalid. apply Forall_forall=> -[o|pt] Hd.
  - apply (Forall_inv (Forall_bind_1 _ _ _ _ Hvalid Hd)).
  - apply elem_of_list_bind. eexists. split; [|done]. left.
Qed.

Section outline.
  Context (c : claim) (o : outline) (g : goals).
  Let root := claim_root c.
  Let m := claim_model c.
  Let n := claim_inputs c.
  Let top := Procedure n 0 (returning c :: (raising c <$> claim_raises c)) (main (scripts o)).
  Let procedures := top :: callees (scripts o).
  Let first :=
    State n 0 (simplify <$> outline_assumed o) (Value (claim_arguments c)) [Waiting 1 Blank] [].

  Definition verifies (rs : list refutation) : bool :=
    let r := trace root m procedures 0 top greatest_depth 2 false (Int 0) first
      (opening (scripts o)) in
    let all := r.2 ++ duties root m procedures greatest_depth in
    let points := listed all in
    let opening := Point (spot_of 1 first) [] r.1 in
    forallb (known (simplify <$> claim_requires c)) (outline_assumed o) &&
      forallb moves_on points &&
    proves_rest (shown all) (safety o) &&
    proves_rest (needs first (claim_defined c) :: waiting_signs g opening ++ at_start g opening ++
                 (points ≫= point_obligations g)) rs.

  Section rounds.
    Context (opponent : option adversary) (points : list point) (φ : val → Prop).
    Local Notation ready := (ready root m procedures points φ).
    Local Notation arrives := (arrives root m procedures points φ).

    Let signs (tokens : list token) : Prop :=
      ∀ measure t, measure ∈ signed g → t ∈ tokens → 0 <= amount measure [t].
    Let I (s : stacked) : Prop := ready s.1 s.2 ∧ signs (tail s.2).

    Local Lemma round_passes pt ρ rest x μ :
      sited ρ (origin pt) → leads (cost_of m) opponent fst false 0 x μ →
      follows (arrives rest) ρ (ahead pt) μ → signs rest → Forall valid (waiting_signs g pt) →
      passes pt ρ rest μ ∧ ∀ o, o ∈ support μ → I (reached o).
    Proof.
      intros ? Hμ Hfollows Hrest Hvalid. split.
      { split_and!; [done|by eapply leads_mass|]. eexists. split; first done.
        intros ρ' l a (_ & ? & _ & parts & ? & Htokens). split=> // ?. rewrite Htokens.
        by apply amount_app. }
      apply (follows_always _ _ _ _ _ Hfollows).
      intros zs l a Hl Hsited (_ & _ & ? & parts & Hparts & Htokens). split; first done.
      have := surely_holds _ _ _ _ Hvalid Hl Hsited. rewrite Htokens=> Hsigns measure t Hmeasure.
      apply (Forall_bind_1 _ _ _ measure) in Hsigns; last done.
      destruct Hparts as [|???? _ Hparts]; simpl in *.
      { intros Ht. apply Hrest; first done. destruct rest; [done|by right]. }
      move=> /elem_of_app [/elem_of_list_lookup [i Hi]|]; last by apply Hrest.
      destruct (Forall2_lookup_r _ _ _ _ _ Hparts Hi) as (p & Hp & <- & Hdenotes).
      move: Hsigns=> /Forall_fmap /Forall_lookup /(_ _ _ Hp).
      by rewrite /holds /= (put_sound _ _ _ _ Hdenotes) Q2R_inject_Z.
    Qed.

    Local Lemma rounds_obey ρ x (opening : point) μ :
      Forall (met points) (duties root m procedures greatest_depth) →
      (is_opposed m = true → is_Some opponent) →
      forallb moves_on points = true → Forall valid (points ≫= point_obligations g) →
      Forall valid (waiting_signs g opening) → Forall valid (at_start g opening) →
      sited ρ opening → leads (cost_of m) opponent fst false 0 x μ →
      follows (arrives []) ρ (ahead opening) μ → obeys g (cost_of m) opponent φ ρ x.
    Proof.
      intros Hduties Hopponent Hmoves Hvalid Hwaiting ? Hρ Hμ Hfollows. exists I. split.
      { edestruct (round_passes opening) as [??]; [done..|by move=> ??? /elem_of_nil|done|].
        exists μ. eauto. }
      clear dependent opening μ ρ x. intros [x tokens] [Hready Hsigns]. cbn [fst snd] in *.
      destruct (ready_round _ _ _ _ _ _ _ Hduties Hopponent _ _ Hready)
        as [(v & ρ & ? & ? & ->)|(pt & ρ & taken & rest & μ & Hpt & Hρ & Htaken & -> & Hμ &
          Hfollows)].
      { have Hzero : ∀ measure, amount measure [(0%Z, ρ)] = 0 by intros; rewrite /= Q2R_inject_Z;
          lra.
        split; last by eauto. apply Forall_true=> ?. rewrite Hzero. lra. }
      move: (Forall_bind_1 _ _ _ _ Hvalid Hpt)=>
        /Forall_app [/Forall_fmap Hlevels /Forall_app [Hwaiting ?]].
      apply elem_of_list_In, (proj1 (forallb_forall _ _) Hmoves), andb_true_iff
        in Hpt as [Htakes%Nat.ltb_lt Hleaves].
      rewrite (Forall2_length _ _ _ Htaken) in Htakes Hleaves.
      have Hrest : signs rest.
      { intros measure t ??. apply Hsigns; first done. destruct taken; first (simpl in Htakes; lia).
        apply elem_of_app. by right. }
      destruct (round_passes pt ρ rest x μ) as [??]; [done..|]. split.
      - apply Forall_forall=> measure Hmeasure. rewrite (amount_app _ _ _ _ _ Htaken).
        apply Rplus_le_le_0_compat;
          first by apply (proj1 (Forall_forall _ _) Hlevels _ Hmeasure), Hρ.
        move: (λ t, Hrest measure t Hmeasure). clear.
        induction rest as [|t rest IH]=> Hall /=; first lra.
        have := Hall t (elem_of_list_here _ _). simpl.
        have : 0 <= amount measure rest by apply IH; intros; apply Hall; right. lra.
      - right. exists μ. split_and!; [done..| |exists pt, ρ, rest; eauto using amount_app].
        refine (follows_always _ _ _ _ _ Hfollows _).
        intros zs l a Hl%elem_of_list_In _ (-> & _ & _ & parts & Hparts & Htokens) Hstill.
        move: (proj1 (forallb_forall _ _) Hleaves _ Hl).
        rewrite Hstill (Forall2_length _ _ _ Hparts) /compose Htokens=> /Nat.ltb_lt /=.
        rewrite !length_app. lia.
    Qed.
  End rounds.

  Definition setting_of (m : model) : setting := if is_opposed m then Against else Alone.

  Theorem verifies_sound rs ρ arguments (defined : Prop) bound returns :
    reflects c ρ arguments defined bound returns → verifies rs = true →
    defined ∧
    from_every_state (setting_of m) (App (Val (claim_entry c)) (Val arguments))
      (λ opponent, obeys g (cost_of m) opponent (outcome returns (claim_raises c)) ρ).
  Proof.
    intros [Hρ Harguments Hrequires Hdefined _ Hreturns]. rewrite /verifies.
    set (r := trace _ _ _ _ _ _ _ _ _ _ _). set (all := r.2 ++ _). set (points := listed all).
    rewrite !andb_true_iff.
    intros [[[Hassumed Hmoves] Hsafe%proves_rest_valid] Hvalid%proves_rest_valid].
    move: Hvalid=> /Forall_cons [Hneeds /Forall_app [Hwaiting /Forall_app [Hstart Hvalid]]].
    apply duties_met, Forall_app in Hsafe as [Hfirst Hduties]. fold points in Hfirst, Hduties.
    assert (∀ ts, Forall (holds ρ) ts → Forall (holds ρ) (simplify <$> ts)) as Hsimplify.
    { induction 1; constructor; [by rewrite /holds simplify_sound|done]. }
    assert (represents root ρ [] first [AppRCtx (Val (claim_entry c))] arguments []) as Hs.
    { split; simpl; eauto.
      - apply Hsimplify, List.Forall_forall=> t Ht.
        apply (known_sound _ _ _ (Hsimplify _ Hrequires)).
        by apply (proj1 (forallb_forall _ _) Hassumed).
      - constructor; last done. by exists (λ _, None). }
    split; first by eapply Hdefined, needs_sound. intros opponent σ Hfaces.
    have Hopponent : is_opposed m = true → is_Some opponent.
    { move: Hfaces. by rewrite /setting_of=> + Hm; rewrite Hm. }
    edestruct (trace_sound root m procedures opponent points (outcome returns (claim_raises c)) _
      Hduties Hopponent 0 top ρ [] [] [] [] eq_refl Hρ eq_refl) with (zs := @nil Z)
      (x := Position [] (App (Val (claim_entry c)) (Val arguments), σ)) as (μ & Hμ & Hfollows);
      [|exact Hfirst| |].
    - intros i a zs y Ha%elem_of_list_lookup_2 (ls & v & h & [Hlength _ Hensures Hv _ _] & Hy & _).
      apply (ready_over _ _ _ _ _ _ v); first by rewrite /returned Hy.
      apply elem_of_cons in Ha as [->|(code & -> & Hcode)%elem_of_list_fmap].
      + destruct Hv as (? & (w & -> & Hw) & [= ->]). rewrite length_app /= in Hlength.
        destruct zs as [|z [|]]; simpl in Hlength; try lia.
        apply (Hreturns _ _ _ Hw), (Forall_inv Hensures).
      + destruct Hv as (? & (? & -> & z & -> & Hz) & [= ->]). rewrite eval_Int in Hz.
        by apply eq_IZR in Hz as <-.
    - rewrite app_nil_r. eexists [], _, _, _. split; first done. split; [done|apply stored_nil].
    - rewrite app_nil_r eval_Int in Hμ Hfollows.
      apply (rounds_obey _ _ _ _ _ _ μ Hduties Hopponent Hmoves Hvalid Hwaiting Hstart)=> //.
      by destruct Hs.
  Qed.
End outline.
