(** * The rules of [rules/] as conditions on measures

    An [argument] names a rule and gives its measures. [tachis_py/search/sides] finds them, and
    lists the obligations in the same order. *)
From Tachis.rules Require Export markov optional_stopping ranking safety variant.
From Tachis.sides Require Export conditions exponential.
From stdpp Require Import list.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** A measure, and the notes with which its mean is bounded. *)
Record averaged := Averaged { values :> measure; means : option measure }.

(** Each rank, with the labels of the points at which it falls. *)
Record ranking := Ranking { ranks : list (averaged * list Z); rank_rate : N }.

(** [rises] has, for each point, the most that [low] rises by in a round from there. *)
Record stopping :=
  Stopping { low : averaged; rises : measure; payer : averaged; pay_rate : N; ending : ranking }.

(** The exponent at a leaf is at most the mean of [near] and [far] in which [far] has this
    [share]. *)
Record chord := Chord { near : Q; far : Q; share : term }.
Record exponents := Exponents { height : averaged; chords : list (Z * chord) }.

Inductive argument :=
  | Safe
  | Ranked (r : ranking)
  (** The variant falls by 1 with a chance of one in [odds]. *)
  | Wandering (variant rank : averaged) (odds : positive)
  (** The bound is at most [least], or else it is not positive. *)
  | Stopped (s : stopping) (least : term)
  | Unbounded (s : stopping)
  | Concentrated (e : exponents) (rate margin chance : Q)
  | Capped (height : measure)
  | Repelled (e : exponents).

(** Wherever [x] is positive. *)
Definition infinite_where how cm e (x : R) : Prop := 0 < x → costs_infinitely how cm e.
Definition endless_where e (x : R) : Prop := 0 < x → ¬ ends Alone e.

Definition presumes how cm e (a : argument) : Prop :=
  match a with
  | Ranked (Ranking _ (N.pos _)) => ∃ most, costs_at_most how cm e most
  | Repelled _ => how = Alone
  | _ => True
  end.

Definition concludes how cm e (bound : R) (φ : val → Prop) (a : argument) : Prop :=
  match a with
  | Safe => behaves how e φ
  | Ranked _ | Wandering _ _ _ => ends how e
  | Stopped _ _ => costs_at_least how cm e bound
  | Unbounded _ => infinite_where how cm e bound
  | Concentrated _ _ _ chance => rarely_exceeds how cm e bound (Q2R chance)
  | Capped _ => rarely_exceeds how cm e bound 0
  | Repelled _ => endless_where e bound
  end.

Definition falls_by (m : averaged) (rate : N) (fall : term) (pt : point) : list obligation :=
  on_average (means m) (λ l, Sub (worth m (gives l)) (Times (Int (Z.of_N rate)) (charged l)))
    (Sub (level m pt) fall) pt.

Fixpoint one_falls (ranks : list (averaged * list Z)) (rate : N) (pt : point) : list obligation :=
  if ranks is (rank, labels) :: later then
    if existsb (Z.eqb (label pt)) labels then falls_by rank rate (Int 1) pt
    else falls_by rank rate (Int 0) pt ++ one_falls later rate pt
  else [Obligation (given pt) (Int (-1))].

Definition measures (ranks : list (averaged * list Z)) : list measure :=
  (λ r, values r.1) <$> ranks.

Definition change (m : measure) (pt : point) (l : leaf) : term :=
  Sub (worth m (gives l)) (within (width pt) (level m pt)).

Definition wanders (variant rank : averaged) (odds : positive) (pt : point) : list obligation :=
  let falls l := Ite (Pred (Neg (change variant pt l))) (Int (Z.pos odds)) (Int 0) in
  on_average (means variant) (λ l, worth variant (gives l)) (level variant pt) pt ++
  on_average (means rank) (λ l, Sub (worth rank (gives l)) (falls l)) (Pred (level rank pt)) pt.

Definition earns (s : stopping) (weight : Z) (least : term) : point → list obligation :=
  on_average (means (low s))
    (λ l, Neg (Plus (Times (Int weight) (charged l)) (worth (low s) (gives l))))
    (Neg least).

Definition stops (s : stopping) (weight : Z) (pt : point) : list obligation :=
  let rise := note (rises s) (label pt) in
  Obligation (given pt) rise :: earns s weight (level (low s) pt) pt ++
  surely (λ l, [Sub (within (width pt) rise) (change (low s) pt l)]) pt ++
  falls_by (payer s) (pay_rate s) rise pt ++ one_falls (ranks (ending s)) (rank_rate (ending s)) pt.

Definition signed_in (s : stopping) : list measure :=
  values (payer s) :: measures (ranks (ending s)).

Definition between (a b : Q) (w : term) : term :=
  Plus (Const a) (Times w (Sub (Const b) (Const a))).

Definition shrinks (e : exponents) (rate : Q) (before : term) (pt : point) : list obligation :=
  let chord_at (l : leaf) := noted (Chord 0 0 (Int 0)) (chords e) (label l) in
  let exponent l :=
    Sub (Plus (Times (Const rate) (charged l)) (worth (height e) (gives l)))
      (within (width pt) before) in
  surely (λ l, let '(Chord a b w) := chord_at l in
    [Sub (Int 1000) (Const a); Sub (Int 1000) (Const b); w; Sub (Int 1) w;
     Sub (between a b w) (exponent l)]) pt ++
  on_average (means (height e))
    (λ l, let '(Chord a b w) := chord_at l in between (exp_roughly a) (exp_roughly b) w) (Int 1) pt.

Definition caps (m : measure) (before : term) (pt : point) : list obligation :=
  surely (λ l, [Sub (within (width pt) before) (Plus (charged l) (worth m (gives l)))]) pt.

Definition goals_of (bound : term) (a : argument) : goals :=
  match a with
  | Safe => Goals [] (λ _, []) (λ _, [])
  | Ranked r => Goals (measures (ranks r)) (λ _, []) (one_falls (ranks r) (rank_rate r))
  | Wandering variant rank odds =>
    Goals [values variant; values rank] (λ _, []) (wanders variant rank odds)
  | Stopped s least =>
      Goals (signed_in s)
        (λ pt, Obligation (given pt) (Sub (Ite least least (Int 0)) bound) :: earns s 1 least pt)
          (stops s 1)
  | Unbounded s => Goals (signed_in s) (earns s 0 bound) (stops s 0)
  | Concentrated e rate margin chance =>
      Goals [values (height e)]
        (λ pt, (Obligation [] ∘ Const <$> [rate; margin; chance - exp_above (- margin)]%Q) ++
               shrinks e rate (Sub (Times (Const rate) bound) (Const margin)) pt)
        (λ pt, shrinks e rate (level (height e) pt) pt)
  | Capped m => Goals [m] (caps m bound) (λ pt, caps m (level m pt) pt)
  | Repelled e => Goals [] (shrinks e 0 (Neg bound)) (λ pt, shrinks e 0 (level (height e) pt) pt)
  end.

Local Definition totals (ranks : list (averaged * list Z)) : list (stacked → R) :=
  (λ m s, amount m s.2) <$> measures ranks.

Section round.
  Context (pt : point) (ρ : list Z) (rest : list token) (μ : distr (arrival stacked)).
  Hypothesis Hμ : passes pt ρ rest μ.
  Local Set Default Proof Using "All".
  Local Notation total m := (λ s : stacked, amount m s.2).

  Local Lemma kept zs t : eval (ρ ++ zs) (within (width pt) t) = eval ρ t.
  Proof. destruct Hμ as [[<- _] _]. apply within_sound. Qed.

  Local Lemma whole : mass μ = 1.
  Proof. apply Hμ. Qed.

  Local Lemma here t : valid (Obligation (given pt) t) → 0 <= eval ρ t.
  Proof. intros Ht. apply Ht, Hμ. Qed.

  Local Ltac at_leaf := intros zs l o [Hpaid Hamount]; cbn beta; rewrite ?Hpaid ?Hamount.
  Local Ltac simple_mean h Hvalid :=
    apply (average_sound _ _ _ _ _ _ _ _ h Hμ (nothing_sure _)) in Hvalid;
    [move: Hvalid; rewrite /mean; linearity; rewrite whole|at_leaf; intros _].

  Local Lemma falls_by_sound (rank : averaged) rate fall :
    Forall valid (falls_by rank rate fall pt) →
    eval ρ fall + mean μ (total rank) <=
    eval ρ (level rank pt) + amount rank rest + IZR (Z.of_N rate) * expect μ paid.
  Proof.
    intros Hvalid.
    simple_mean (λ o : arrival stacked,
      amount rank (reached o).2 + - IZR (Z.of_N rate) * paid o + - amount rank rest) Hvalid;
      eval_simpl; lra.
  Qed.

  Local Lemma one_falls_sound ranks rate (s : stacked) :
    (∀ m, amount m s.2 = eval ρ (level m pt) + amount m rest) →
    Forall valid (one_falls ranks rate pt) → descends (IZR (Z.of_N rate)) (totals ranks) s μ.
  Proof.
    intros Hlevel. induction ranks as [|[rank labels] later IH]; cbn [one_falls].
    { move=> /Forall_cons [/here + _]. rewrite eval_Int. lra. }
    destruct (existsb _ _).
    - move=> /falls_by_sound. rewrite eval_Int -Hlevel. by left.
    - move=> /Forall_app [/falls_by_sound + /IH]. rewrite eval_Int Rplus_0_l -Hlevel. by right.
  Qed.

  Local Lemma earns_sound s weight least :
    Forall valid (earns s weight least pt) →
    eval ρ least + amount (low s) rest <= IZR weight * expect μ paid + mean μ (total (low s)).
  Proof.
    intros Hvalid.
    simple_mean (λ o : arrival stacked,
      -1 * amount (low s) (reached o).2 + - IZR weight * paid o + amount (low s) rest) Hvalid;
      eval_simpl; lra.
  Qed.

  Local Lemma wanders_sound (variant rank : averaged) odds :
    let now m := eval ρ (level m pt) + amount m rest in
    Forall valid (wanders variant rank odds pt) →
    mean μ (total variant) <= now variant ∧
    1 + mean μ (total rank) - now rank <=
    IZR (Z.pos odds) * mean μ (λ s, at_least_by 1 (now variant) (amount variant s.2)).
  Proof.
    move=> now /Forall_app [Hvariant Hrank]. split.
    - simple_mean (λ o : arrival stacked,
        amount variant (reached o).2 + - amount variant rest) Hvariant;
        rewrite /now; lra.
    - simple_mean (λ o : arrival stacked, amount rank (reached o).2 + - amount rank rest +
        - IZR (Z.pos odds) * at_least_by 1 (now variant) (amount variant (reached o).2)) Hrank.
      + rewrite eval_Pred /now. lra.
      + rewrite /at_least_by /now /change. eval_simpl. rewrite kept.
        do 2 destruct (Rle_dec _ _); lra.
  Qed.

  Local Lemma stops_sound s weight :
    let now m := eval ρ (level m pt) + amount m rest in
    Forall valid (stops s weight pt) →
    now (low s) <= IZR weight * expect μ paid + mean μ (total (low s)) ∧
    mean μ (λ t, Rmax (amount (low s) t.2 - now (low s)) 0) + mean μ (total (payer s)) <=
    now (payer s) + IZR (Z.of_N (pay_rate s)) * expect μ paid ∧
    Forall valid (one_falls (ranks (ending s)) (rank_rate (ending s)) pt).
  Proof.
    move=> now /Forall_cons [/here Hsign /Forall_app [/earns_sound ?]].
    move=> /Forall_app [Hrises /Forall_app [/falls_by_sound Hpays ?]].
    split_and!; [done| |done]. apply: Rle_trans Hpays. apply Rplus_le_compat_r.
    rewrite -(Rmult_1_r (eval ρ (note _ _))) -whole -expect_const.
    apply expect_le, (surely_sound _ _ _ _ _ _ Hμ Hrises). at_leaf=> /Forall_cons [+ _].
    rewrite /holds /change !eval_Sub !kept /now=> ?. apply Rmax_lub; lra.
  Qed.

  Local Lemma shrinks_sound e rate before :
    Forall valid (shrinks e rate before pt) →
    growth (total (height e)) (Q2R rate) (eval ρ before + amount (height e) rest) μ <= 1.
  Proof.
    move=> /Forall_app [Hsure Hmean]. rewrite -(eval_Int ρ 1).
    apply (average_sound _ _ _ _ _ _ _ _ _ Hμ Hsure Hmean). at_leaf.
    destruct (noted _ _ _) as [a b w]. rewrite !Forall_cons /between. eval_simpl. rewrite kept.
    intros (Ha & Hb & ? & ? & ? & _).
    eapply Rle_trans; first apply (exp_le_exp _ (Q2R a + eval (ρ ++ zs) w * (Q2R b - Q2R a)));
      first lra.
    eapply Rle_trans; first (apply exp_convex; lra).
    have := exp_roughly_sound a ltac:(lra). have := exp_roughly_sound b ltac:(lra). nra.
  Qed.

  Local Lemma caps_sound m before :
    Forall valid (caps m before pt) →
    ∀ o, o ∈ support μ → paid o + amount m (reached o).2 <= eval ρ before + amount m rest.
  Proof.
    intros Hvalid. apply (surely_sound _ _ _ _ _ _ Hμ Hvalid). at_leaf=> /Forall_cons [+ _].
    eval_simpl. rewrite kept. lra.
  Qed.
End round.

Section rules.
  Context (cm : cost_model) (opponent : option adversary) (φ : val → Prop).
  Context (ρ : list Z) (x : position) (bound : term).
  Local Notation obeys g := (obeys g cm opponent φ ρ x).
  Local Notation total m := (λ s : stacked, amount m s.2).

  (** Leaves what the rule asks of the first round, or of a later one. *)
  Local Ltac first_round H :=
    destruct H as (μ & ? & ? & pt & Hvalid & Hμ); exists μ; split; [done|split; [done|]].
  Local Ltac later_round H :=
    destruct H as (μ & ? & ? & ? & pt & ρ' & rest & Hvalid & Hμ & Hlevel);
    exists μ; split; [done|split; [done|rewrite ?Hlevel]].
  Local Ltac is_over H := destruct H as [(v & ? & _) Hzero]; by exists v.

  Local Lemma safe_rule y :
    obeys (goals_of bound Safe) → rtc (may_follow opponent) x y →
    if returned y is Some v then φ v else ∃ z, may_follow opponent y z.
  Proof.
    intros (I & Hfirst & Hlater).
    apply (rounds_behave cm _ fst I (length ∘ snd)); last by first_round Hfirst.
    intros s [_ [[? _]|Hround]]%Hlater; [by left|right; by later_round Hround].
  Qed.

  Local Lemma ranked_rule r :
    obeys (goals_of bound (Ranked r)) →
    (∃ most, ∀ n, IZR (Z.of_N (rank_rate r)) * spent cm opponent n x <= most) →
    ereal_le (Finite 1) (sup (λ n, ended opponent n x)).
  Proof.
    intros (I & Hfirst & Hlater).
    apply (ranking_supermartingales cm _ fst I) with (ranks := totals (ranks r));
      [apply IZR_le; lia| |by first_round Hfirst].
    intros s [? [Hover|Hround]]%Hlater; (split; first by apply Forall_fmap);
      [left; is_over Hover|right].
    later_round Hround. by apply (one_falls_sound _ _ _ _ Hμ).
  Qed.

  Local Lemma wandering_rule variant rank odds :
    obeys (goals_of bound (Wandering variant rank odds)) →
    ereal_le (Finite 1) (sup (λ n, ended opponent n x)).
  Proof.
    have Hodds : 0 < IZR (Z.pos odds) by apply IZR_lt. have := Rinv_0_lt_compat _ Hodds.
    intros ? (I & Hfirst & Hlater).
    apply (variant_rule cm _ fst I (total variant) (total rank) (λ _, / IZR (Z.pos odds)) (λ _, 1));
      [intros; lra..| |by first_round Hfirst].
    intros s [[? ?%Forall_inv]%Forall_cons [Hover|Hround]]%Hlater; (split_and!; [done..|]);
      [left; is_over Hover|right].
    later_round Hround. destruct (wanders_sound _ _ _ _ Hμ _ _ _ Hvalid). split; first done.
    rewrite Rmult_comm. apply Rle_div_l; lra.
  Qed.

  Local Lemma stopping_rule s weight start least most :
    (0 ≤ weight)%Z → obeys (Goals (signed_in s) start (stops s weight)) →
    (∀ pt, Forall valid (start pt) → Forall valid (earns s weight least pt)) →
    (∀ n, spent cm opponent n x <= most) → eval ρ least <= IZR weight * most.
  Proof.
    intros ?%IZR_le (I & Hfirst & Hlater) Hstart.
    apply (optional_stopping cm _ fst I (total (low s)) (total (payer s))
      (totals (ranks (ending s))) _ (IZR (Z.of_N (pay_rate s)))
      (IZR (Z.of_N (rank_rate (ending s))))); [done|apply IZR_le; lia..| |].
    - intros t [[??]%Forall_cons [[_ Hzero]|Hround]]%Hlater;
        (split_and!; [done|by apply Forall_fmap|]);
        [left; by right|right].
      later_round Hround. destruct (stops_sound _ _ _ _ Hμ _ _ Hvalid) as (? & ? & ?).
      split_and!; [done..|by apply (one_falls_sound _ _ _ _ Hμ)].
    - first_round Hfirst. move: (earns_sound _ _ _ _ Hμ _ _ _ (Hstart _ Hvalid))=> /=. lra.
  Qed.

  Local Lemma stopped_rule s least :
    obeys (goals_of bound (Stopped s least)) →
    ereal_le (Finite (eval ρ bound)) (sup (λ n, spent cm opponent n x)).
  Proof.
    intros Hobeys. apply le_sup=> most Hmost. have /= ? := Hmost O.
    have := stopping_rule s 1 _ least most ltac:(lia) Hobeys (λ pt H, Forall_inv_tail H) Hmost.
    destruct Hobeys as (_ & (μ & _ & _ & pt & Hbound%Forall_inv & Hμ) & _).
    apply (here _ _ _ _ Hμ) in Hbound. eval_simpl. destruct (Rle_dec _ _); lra.
  Qed.

  Local Lemma concentrated_rule e rate margin chance n :
    obeys (goals_of bound (Concentrated e rate margin chance)) →
    exceeded cm opponent n (eval ρ bound) x <= Q2R chance.
  Proof.
    intros (I & Hfirst & Hlater).
    have [Hrate [Hmargin Hchance]] :
      0 <= Q2R rate ∧ 0 <= Q2R margin ∧ 0 <= Q2R (chance - exp_above (- margin)).
    { destruct Hfirst as (_ & _ & _ & pt & [Hconstants _]%Forall_app & _).
      move: Hconstants=> /Forall_cons [H1 /Forall_cons [H2 /Forall_cons [H3 _]]].
      split_and!; [apply (H1 [])|apply (H2 [])|apply (H3 [])]; constructor. }
    have := exp_above_sound (- margin). rewrite Q2R_minus in Hchance. rewrite Q2R_opp.
    suff : exceeded cm opponent n (eval ρ bound) x <= exp (- Q2R margin) by lra.
    apply (exponential_tail cm _ fst I (length ∘ snd) (total (height e)) _ _ _ _ _ Hrate).
    - intros s [?%Forall_inv [Hover|Hround]]%Hlater; (split; first done);
        [left; is_over Hover|right].
      later_round Hround. split; [done|by apply (shrinks_sound _ _ _ _ Hμ)].
    - first_round Hfirst. apply Forall_app in Hvalid as [_ Hvalid].
      move: (shrinks_sound _ _ _ _ Hμ _ _ _ Hvalid). by rewrite eval_Sub /= Rplus_0_r.
  Qed.

  Local Lemma capped_rule m n :
    obeys (goals_of bound (Capped m)) → exceeded cm opponent n (eval ρ bound) x <= 0.
  Proof.
    intros (I & Hfirst & Hlater). apply (worst_case cm _ fst I (length ∘ snd) (total m)).
    - intros s [?%Forall_inv [Hover|Hround]]%Hlater; (split; first done);
        [left; is_over Hover|right].
      later_round Hround. split; [done|by apply (caps_sound _ _ _ _ Hμ)].
    - first_round Hfirst. move: (caps_sound _ _ _ _ Hμ _ _ Hvalid). by rewrite /= Rplus_0_r.
  Qed.

  Local Lemma repelled_rule e n :
    obeys (goals_of bound (Repelled e)) → ended opponent n x <= exp (- eval ρ bound).
  Proof.
    intros (I & Hfirst & Hlater). apply (repulsion cm _ fst I (length ∘ snd) (total (height e))).
    - intros s [_ [Hover|Hround]]%Hlater; [left|right].
      + split; [is_over Hover|by right; rewrite (proj2 Hover)].
      + later_round Hround. split; first done. rewrite -RMicromega.Q2R_0.
        by apply (shrinks_sound _ _ _ _ Hμ).
    - first_round Hfirst. move: (shrinks_sound _ _ _ _ Hμ _ _ _ Hvalid).
      by rewrite eval_Neg /= Rplus_0_r RMicromega.Q2R_0.
  Qed.
End rules.

Theorem argument_sound c o a rs ρ arguments (defined : Prop) bound returns :
  let how := setting_of (claim_model c) in
  let cm := cost_of (claim_model c) in
  let e := App (Val (claim_entry c)) (Val arguments) in
  reflects c ρ arguments defined bound returns →
  verifies c o (goals_of (claim_bound c) a) rs = true → presumes how cm e a →
  defined ∧ concludes how cm e bound (outcome returns (claim_raises c)) a.
Proof.
  intros how cm e Hreflects [? Hobeys]%(verifies_sound _ _ _ _ _ _ _ _ _ Hreflects) Hpresumes.
  split; first done. rewrite -(reflects_bound _ _ _ _ _ _ Hreflects). fold how cm e in Hobeys.
  destruct a as [|[? rate]| | |s| | |]; cbn [concludes].
  - intros opponent σ ? y. by eapply safe_rule, Hobeys.
  - intros opponent σ ?. eapply ranked_rule; first by apply Hobeys.
    destruct rate as [|rate]; first by exists 0=> n /=; lra.
    destruct Hpresumes as [most Hmost]. exists (IZR (Z.pos rate) * most)=> n.
    apply Rmult_le_compat_l; [by apply IZR_le|by apply Hmost].
  - intros opponent σ ?. by eapply wandering_rule, Hobeys.
  - intros opponent σ ?. by eapply stopped_rule, Hobeys.
  - intros ? y opponent σ Hfaces. apply le_sup=> most Hmost.
    have := stopping_rule _ _ _ _ _ s 0 _ _ _ (Z.le_refl 0) (Hobeys _ σ Hfaces) (λ _ H, H) Hmost.
    lra.
  - intros opponent σ ? n. by eapply concentrated_rule, Hobeys.
  - intros opponent σ ? n. by eapply capped_rule, Hobeys.
  - intros Hbound Hends. simpl in Hpresumes. rewrite Hpresumes in Hobeys.
    specialize (Hends None ∅ eq_refl). specialize (Hobeys None ∅ eq_refl).
    have := proj1 (le_sup _ _) Hends _ (λ n, repelled_rule _ _ _ _ _ _ _ n Hobeys).
    have := exp_increasing (- eval ρ (claim_bound c)) 0. rewrite exp_0. lra.
Qed.
