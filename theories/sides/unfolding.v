(** * A program on one input, run over its draws

    Runs that come to the same state merge at a [station], which has a number that is to be below
    what is still gained from there. It must be below by some [margin], which makes induction
    sound: every round then takes that much off whatever the numbers overstate.
    [tachis_py/search/refutation/stations.py] finds them. *)
From Tachis.auto Require Export checker.
From Tachis.rules Require Export agreement.
From Tachis.sides Require Export conditions.
From stdpp Require Import list.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Inductive course :=
  | Steps (transitions : N) (rest : course)
  | Outcomes (followed : list (Z * course)) (** some outcomes of a draw, from the greatest down *)
  | Merge (station : nat) (τ : list nat)
  | Unfollowed.

(** Runs that merge here have paid at least [before]. *)
Record station := Station { waypoint : sstate; before : term; gained : Q; onward : course }.

(** The expected cost, or the chance that the cost reaches a [limit]. *)
Inductive quantity := MeanCost | ChanceOf (limit : Q).

Definition banked (q : quantity) (paid : term) : term :=
  if q is ChanceOf limit then Ite (Sub paid (Const limit)) (Int 1) (Int 0) else paid.

Definition launch : sstate := State 0 0 [] (Eval 1 Blank) [] [].

Section unfolding.
  Context (root : expr) (m : model) (q : quantity) (stations : list station).
  Local Notation outcome := (option (term * list obligation)).

  (** What the outcomes gain beyond [usual], in all. *)
  Fixpoint beyond (follow : Z → course → outcome) (usual : term) (below : Z)
      (followed : list (Z * course)) : outcome :=
    if followed is (i, k) :: followed then
      if (0 <=? i)%Z && (i <? below)%Z then
        r ← follow i k; others ← beyond follow usual i followed;
        Some (Plus (Sub r.1 usual) others.1, r.2 ++ others.2)
      else None
    else Some (Int 0, []).

  Fixpoint unfold (fuel : nat) (paid : term) (s : sstate) (k : course) : outcome :=
    if fuel is S fuel then
      match k with
      | Steps n k => r ← run root n s; unfold fuel (simplify (charge_all m r.2 paid)) r.1 k
      | Outcomes followed =>
          draw ← at_draw root s; top ← integer_value draw.1;
          let paid := charge m (Drawing draw.1) paid in
          let follow i := unfold fuel paid (with_code (Value (SInt (Int i))) draw.2 s) in
          r ← beyond follow (banked q paid) (top + 1) followed;
          Some (simplify (Plus (banked q paid) (Times r.1 (Apply Inv (Int (top + 1))))), r.2)
      | Merge j τ =>
          target ← stations !! j; r ← enter root (Assertion (waypoint target) (Int 0)) [] τ s;
          let more := Sub paid (before target) in
          Some (Plus (Const (gained target)) (if q is MeanCost then more else Int 0),
                Obligation [] more :: r.1.2)
      | Unfollowed => Some (banked q paid, [])
      end
    else None.

  Context (depth : nat).

  Definition reaches_least (least paid : term) (s : sstate) (k : course) : list obligation :=
    if unfold depth paid s k is Some r then r.2 ++ [Obligation [] (Sub r.1 least)]
    else [Obligation [] (Int (-1))].

  (** The margin is one in [fineness]. *)
  Definition unfolds (fineness : positive) (least : Q) (opening : course) :
    list refutation → bool :=
    proves_rest (reaches_least (Const least) (Int 0) launch opening ++
      (stations ≫= λ t, reaches_least (Plus (Const (gained t)) (Const (Qmake 1 fineness)))
                          (before t) (waypoint t) (onward t))).

  Local Notation sits s := (sits root [] [] [] [] s).

  Lemma sits_launch σ : sits launch (Position [] (root, σ)).
  Proof.
    exists [], [], root, []. split; last by split; [|apply stored_nil].
    split; simpl; auto. exists (λ _, None). by rewrite close_nothing.
  Qed.

  Lemma sits_draw s top Fs x :
    at_draw root s = Some (top, Fs) → sits s x →
    ∃ (n : nat) to, eval [] top = IZR n ∧ steps_by None x (uniform n) to ∧
      (∀ paid, eval [] (charge m (Drawing top) paid) = eval [] paid + price (cost_of m) x) ∧
      ∀ i : nat, sits (with_code (Value (SInt (Int i))) Fs s) (to i).
  Proof.
    intros Hdraw (more & K & e & h & Hs & Hx).
    destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & He & Htop & HK').
    rewrite He in Hx. apply (lies_draw m None) in Hx as (to & ? & -> & ?).
    exists n, to. split_and!; [done..| |].
    - intros paid. rewrite (charge_sound _ _ (Rand #n)) 1?Rplus_comm //. by eexists.
    - intros i. exists more, K', #i, h. split; last done.
      eapply represents_with_code; simpl; eauto using Q2R_inject_Z.
  Qed.

  Section soundness.
    Context (F : nat → R → position → R).
    Hypothesis Hgrows : grows (cost_of m) None F.
    Hypothesis Hbanked : ∀ n paid x, eval [] (banked q paid) <= F n (eval [] paid) x.
    Hypothesis Hmore : ∀ n c more x,
      0 <= more → F n c x + (if q is MeanCost then more else 0) <= F n (c + more) x.
    Local Set Default Proof Using "All".

    Local Lemma attains_glides x g c y c0 v :
      glides m None x g c y → attains F (c + c0) y v → attains F c0 x v.
    Proof.
      intros H. revert c0. induction H as [x|x y Hstep|x y z g g' c c' _ IH _ IH']=> c0.
      - by rewrite Rplus_0_l.
      - rewrite Rplus_comm -{2}(expect_dret tt (λ _, v))=> ?. by eapply attains_step.
      - rewrite (Rplus_comm c) Rplus_assoc. auto.
    Qed.

    Let overstate (d : R) : Prop := ∀ t x, t ∈ stations → sits (waypoint t) x →
      attains F (eval [] (before t)) x (Q2R (gained t) - d).

    Local Lemma beyond_sound (P : nat → R → Prop) follow usual followed (below : nat) r :
      beyond follow usual below followed = Some r → Forall valid r.2 → (∀ i, P i (eval [] usual)) →
      (∀ (i : nat) k r, follow (Z.of_nat i) k = Some r → Forall valid r.2 → P i (eval [] r.1)) →
      ∃ f, (∀ i, P i (f i)) ∧ sum_below below f = INR below * eval [] usual + eval [] r.1.
    Proof.
      intros Hr Hvalid Husual Hfollow. revert below r Hr Hvalid.
      induction followed as [|[z k] followed IH]=> below r; cbn [beyond].
      { intros [= <-] _. exists (λ _, eval [] usual). rewrite sum_const eval_Int.
        split; [done|lra]. }
      destruct (_ && _) eqn:Hz; last done.
      apply andb_true_iff in Hz as [Hz%Z.leb_le Hbelow%Z.ltb_lt].
      apply Z_of_nat_complete in Hz as [i ->].
      move=> /bind_Some [this [Hthis /bind_Some [others [Hothers [= <-]]]]] /Forall_app [? Hvalid].
      destruct (IH _ _ Hothers Hvalid) as (f & Hf & Hsum).
      exists (λ j, if decide (j < i)%nat then f j else if decide (j = i) then eval
        [] this.1 else eval [] usual).
      split; first by intros j; repeat case_decide; subst; eauto.
      replace below with (S i + (below - S i))%nat by lia. generalize (below - S i)%nat=> after.
      rewrite sum_split plus_INR S_INR. cbn [sum_below fst].
      rewrite (sum_ext i _ f) 1?(sum_ext after _ (λ _, eval [] usual)) ?Hsum ?sum_const.
      - repeat case_decide; try lia. eval_simpl. lra.
      - intros. repeat case_decide; done || lia.
      - intros. by case_decide.
    Qed.

    Local Lemma unfold_sound d fuel paid s k r x :
      0 <= d → overstate d → unfold fuel paid s k = Some r → Forall valid r.2 → sits s x →
      attains F (eval [] paid) x (eval [] r.1 - d).
    Proof.
      intros Hd Hstations.
      have Hstop : ∀ paid x, attains F (eval [] paid) x (eval [] (banked q paid) - d).
      { intros p y. exists O=> n _. have := Hbanked n p y. lra. }
      revert paid s k r x. induction fuel as [|fuel IH]=> paid s k r x; first done.
      destruct k as [n k|followed|j τ|]; cbn [unfold]; last by intros [= <-] _ _; apply Hstop.
      - move=> /bind_Some [[s' kinds] [Hrun Hr]] Hvalid Hx.
        destruct (run_comes _ m None _ _ _ _ _ _ _ _ _ Hrun Hx) as (y & c & Hxy & Hy & Hc).
        apply (attains_glides _ _ _ _ _ _ Hxy). rewrite -Hc -simplify_sound. by eapply IH.
      - move=> /bind_Some [[top Fs] [Hdraw /bind_Some [z [Hz /bind_Some [r' [Hr' [= <-]]]]]]] Hvalid
          Hx.
        destruct (sits_draw _ _ _ _ Hdraw Hx) as (n & to & Htop & Hstep & Hpaid & Hto).
        cbn [fst snd] in *. rewrite (integer_value_sound _ _ _ Hz) in Htop.
        apply eq_IZR in Htop as ->.
        replace (Z.of_nat n + 1)%Z with (Z.of_nat (S n)) in * by lia.
        apply (beyond_sound (λ i v,
          attains F (eval [] (charge m (Drawing top) paid)) (to i) (v - d)))
          in Hr' as (f & Hf & Hsum); [|by eauto..].
        rewrite Hpaid in Hf.
        eapply attains_le; first apply (attains_step _ _ _ _ _ _ _ _ Hgrows Hstep (λ i _, Hf i)).
        rewrite simplify_sound. linearity. rewrite mass_uniform expect_uniform Hsum.
        cbn [eval eval_function]. rewrite eval_Int -INR_IZR_INZ. right. field. by apply not_0_INR.
      - intros (t & Ht%elem_of_list_lookup_2 &
          ([[need os] rest] & Henter & [= <-])%bind_Some)%bind_Some.
        move=> /Forall_cons [/(_ [] (List.Forall_nil _)) Hpaid Hvalid] [more [K [e [h [Hs Hx]]]]].
        destruct (enter_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Henter Hvalid Hs)
          as (ρ' & ls' & h1 & h2 & ->%Forall2_nil_inv_l & _ & Hh & Ha & _).
        destruct (Hstations t x Ht) as [first Hfirst]; first by exists ls', K, e, h1;
          eauto using lies_part.
        exists first=> n /Hfirst. move: (Hmore n (eval [] (before t)) _ x Hpaid). cbn [goal fst].
        rewrite eval_Sub (_ : eval [] (before t) + _ = eval [] paid); last lra.
        destruct q; eval_simpl; lra.
    Qed.

    Local Lemma reaches_least_sound d least paid s k x :
      0 <= d → overstate d → Forall valid (reaches_least least paid s k) → sits s x →
      attains F (eval [] paid) x (eval [] least - d).
    Proof.
      rewrite /reaches_least=> Hd Hstations. destruct (unfold _ _ _ _) as [r|] eqn:Hr.
      - move=> /Forall_app [? /Forall_cons [/(_ [] (List.Forall_nil _)) Hleast _]] ?.
        eapply attains_le; first by eapply (unfold_sound d). cbn [goal] in Hleast. eval_simpl. lra.
      - move=> /Forall_cons [/(_ [] (List.Forall_nil _)) + _]. rewrite /holds eval_Int. lra.
    Qed.

    Lemma unfolds_sound fineness least opening rs σ :
      unfolds fineness least opening rs = true → attains F 0 (Position [] (root, σ)) (Q2R least).
    Proof.
      unfold unfolds. intros [Hopening Hvalid]%proves_rest_valid%Forall_app.
      set (ε := Q2R (Qmake 1 fineness)).
      have Hε : 0 < ε by rewrite /ε /Q2R /= Rmult_1_l; apply Rinv_0_lt_compat, IZR_lt.
      have [k Hk] : ∃ k, overstate (INR k * ε).
      { destruct (eventually_all stations (λ t k,
          Q2R (gained t) - eval [] (banked q (before t)) <= INR k * ε))
          as [k Hk].
        - intros t _. destruct
            (multiple_above ε (Q2R (gained t) - eval [] (banked q (before t))) Hε) as [k ?].
          exists k=> n /le_INR. nra.
        - exists k=> t x /(Hk k (le_n k)) ? _. exists O=> n _. have := Hbanked n (before t) x.
          lra. }
      have Hexact : overstate 0.
      { induction k as [|k IH]; first by rewrite -(Rmult_0_l ε). apply IH=> t x Ht Hx.
        eapply attains_le; first eapply (reaches_least_sound (INR (S k) * ε));
          [have := pos_INR (S k); nra|done|apply (Forall_bind_1 _ _ _ _ Hvalid Ht)|done|].
        rewrite S_INR /= -/ε. lra. }
      move: (reaches_least_sound 0 _ _ _ _ _ (Rle_refl 0) Hexact Hopening (sits_launch σ)).
      by rewrite eval_Int Rminus_0_r.
    Qed.
  End soundness.
End unfolding.

Theorem unfolded_cost e m stations fineness least opening rs :
  unfolds e m MeanCost stations greatest_depth fineness least opening rs = true →
  costs_at_least Alone (cost_of m) e (Q2R least).
Proof.
  intros H ? σ ->. apply le_sup=> most Hmost.
  apply (unfolds_sound _ _ _ _ _ _ (gain_grows _ None 1 0)) with (σ := σ) in H.
  - destruct H as [n Hn]. move: (Hn n (le_n n)) (Hmost n). rewrite /gain. lra.
  - intros n paid x. rewrite /gain /=. have := spent_nonneg (cost_of m) None n x. lra.
  - intros. rewrite /gain. lra.
Qed.

Local Lemma exceeded_antitone cm n b b' x :
  b' <= b → exceeded cm None n b x <= exceeded cm None n b' x.
Proof.
  revert b b' x. induction n as [|n IH]=> b b' x ?; first (simpl; do 2 destruct (Rlt_dec _ _); lra).
  have := exceeded_range cm None (S n) b x. simpl. do 2 destruct (Rlt_dec _ _); try lra.
  destruct (returned x); first lra. intros _. apply expect_le=> y _. apply IH. lra.
Qed.

Theorem unfolded_chance e m limit stations fineness least opening rs b chance :
  unfolds e m (ChanceOf limit) stations greatest_depth fineness least opening rs = true →
  b < Q2R limit ∧ chance < Q2R least → ¬ rarely_exceeds Alone (cost_of m) e b chance.
Proof.
  intros H [Hb Hchance] Hrare.
  apply (unfolds_sound _ _ _ _ _ (λ n c, exceeded (cost_of m) None n (b - c))) with (σ := ∅) in H.
  - destruct H as [n Hn]. specialize (Hn n (le_n n)). specialize (Hrare None ∅ eq_refl n).
    rewrite Rminus_0_r in Hn. lra.
  - intros n c x ??. rewrite exceeded_step //.
    replace (b - (c + _)) with (b - c - price (cost_of m) x); lra.
  - intros n paid x. cbn [banked]. eval_simpl. destruct (Rle_dec _ _); last apply exceeded_range.
    rewrite exceeded_negative; lra.
  - intros. rewrite Rplus_0_r. apply exceeded_antitone. lra.
Qed.

(** ** One run *)
(** The state after [n] transitions and draws, where the draws have these outcomes. *)
Definition replay (root : expr) (n : N) (draws : list Z) : option (sstate * list Z) :=
  N.iter n (mbind (λ '(s, draws),
    if advance root s is Some r then Some (r.1, draws) else
    draw ← at_draw root s; i ← head draws;
    if (0 <=? i)%Z && known [] (Sub draw.1 (Int i))
    then Some (with_code (Value (SInt (Int i))) draw.2 s, tail draws) else None))
    (Some (launch, draws)).

Fixpoint is_exactly (v : val) (a : sval) : bool :=
  match v, a with
  | LitV l, _ => bool_decide (as_literal a = Some l)
  | PairV u w, SPair a b => is_exactly u a && is_exactly w b
  | InjLV u, SLeft a | InjRV u, SRight a => is_exactly u a
  | _, _ => false
  end.

Local Lemma is_exactly_sound root ls v a w :
  is_exactly v a = true → describes root [] ls a w → w = v.
Proof.
  revert a w. induction v as [l| |u IHu v IHv|u IH|u IH]=> a w; cbn [is_exactly]; try done.
  { intros ?%bool_decide_eq_true. by apply as_literal_sound. }
  all: destruct a; try done; rewrite ?andb_true_iff /=; intros ? H; decompose [ex and] H; subst.
  all: f_equal; intuition eauto.
Qed.

Definition replays_to (root : expr) (n : N) (draws : list Z) (v : val) : bool :=
  if replay root n draws is Some (State _ _ _ (Value a) [] _, _) then is_exactly v a else false.

Local Lemma glides_follow x g c y : glides Ticks None x g c y → rtc (may_follow None) x y.
Proof.
  induction 1 as [|x y (_ & Hnext & _)|]; [done| |by etrans].
  apply rtc_once. rewrite /may_follow Hnext. left.
Qed.

Theorem replayed e n draws v φ : replays_to e n draws v = true → behaves Alone e φ → φ v.
Proof.
  have Hreplay : ∀ r, replay e n draws = Some r →
    ∃ x, rtc (may_follow None) (Position [] (e, ∅)) x ∧ sits e [] [] [] [] r.1 x.
  { rewrite /replay. induction n as [|n IH] using N.peano_ind=> r.
    { intros [= <-]. eauto using rtc_refl, sits_launch. }
    rewrite N.iter_succ=> /bind_Some [[s left] [/IH [x [Hx Hs]]]].
    destruct (advance e s) as [[s' kind]|] eqn:Hadvance.
    { intros [= <-]. destruct (advance_comes _ Ticks None _ _ _ _ _ _ _ _ Hadvance Hs)
        as (y & c & ? & ? & _).
      exists y. split; [etrans; eauto using glides_follow|done]. }
    move=> /bind_Some [[top Fs] [Hdraw /bind_Some [z [_]]]]. destruct (_ && _) eqn:Hz; last done.
    apply andb_true_iff in Hz as [[i ->]%Z.leb_le%Z_of_nat_complete Hi%(known_sound [])]; last done.
    destruct (sits_draw _ Ticks _ _ _ _ Hdraw Hs) as (last & to & Htop & (_ & Hnext & _) & _ & Hto).
    move: Hi. rewrite /holds eval_Sub Htop eval_Int -minus_IZR=> /le_IZR ? [= <-].
    exists (to i). split; last apply Hto. eapply rtc_r; first done. rewrite /may_follow Hnext.
    apply support_dmap. exists i. rewrite support_uniform. split; [done|lia]. }
  rewrite /replays_to. destruct (replay e n draws) as [[[??? [|a] [|] ?] ?]|]; try done.
  destruct (Hreplay _ eq_refl)
    as (x & Hx & ls & K & ? & h & [_ _ _ (w & Hw & ->) ->%Forall2_nil_inv_l _] & Hnow & _).
  intros Hv Hbehaves. move: (Hbehaves None ∅ eq_refl x Hx).
  by rewrite /returned Hnow (is_exactly_sound _ _ _ _ _ Hv Hw).
Qed.
