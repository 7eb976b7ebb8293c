(** * How many integers of a range a set or a list has

    A draw from the range is among them with just that chance. The note keeps the last such draw,
    and whether it is a member, for when it is looked for or added. *)
From Tachis.data Require Export scanning.
From Tachis.prelude Require Import options.

Local Lemma present_sum xs low n :
  sum_below n (λ i, IZR (Z.b2z (has xs (low + Z.of_nat i)))) = IZR (present xs low n).
Proof. induction n as [|n IH]; [done|by rewrite /= IH plus_IZR]. Qed.

Local Lemma present_nonneg xs low n : (0 ≤ present xs low n)%Z.
Proof. induction n; simpl; [done|destruct (has _ _); simpl; lia]. Qed.

Local Lemma present_added xs ys x low n :
  ys ≡ₚ x :: xs →
  present ys low n =
  (present xs low n + if decide (low ≤ x < low + Z.of_nat n) then 1 - Z.b2z (has xs x) else 0)%Z.
Proof.
  intros Hys. assert (∀ y, has ys y = bool_decide (y = x) || has xs y) as Hhas.
  { intros y. apply eq_true_iff_eq.
    by rewrite orb_true_iff /has !bool_decide_eq_true Hys elem_of_cons. }
  induction n as [|n IH]; cbn [present]; first (case_decide; lia).
  rewrite IH Hhas. case_bool_decide; subst; repeat case_decide; simpl; lia.
Qed.

Definition take_members (i : nat) (s : sstate) :
  option (term * term * term * term * term * sstate) :=
  '(topic, ts, _, s) ← take_note i s;
  if ts is [low; n; x; is_in; count] then check Nat.eqb topic 4; Some (low, n, x, is_in, count, s)
  else None.

Section members.
  Context (root : expr) (m : model) (kinds : definitions) (P : expr → list (val * val) → R → Prop).
  Hypothesis HP : lawful root m kinds P.
  Local Set Default Proof Using "HP".

  Lemma take_members_sound ρ ls i low n x is_in count vs s s' K e h e' c :
    take_members i s = Some (low, n, x, is_in, count, s') → represents root ρ ls s K e h →
    ls !! i = Some (sequence vs) →
    (∀ xs a b y h', vs = map boxed xs → eval ρ low = IZR a → eval ρ n = IZR b → eval ρ x = IZR y →
       eval ρ is_in = IZR (Z.b2z (has xs y)) → eval ρ count = IZR (present xs a (Z.to_nat b)) →
       represents root ρ ls s' K e h' → P e' h' c) →
    P e' h c.
  Proof.
    move=> /bind_Some [[[[topic ts] u] s1] [Htake Ho]] Hs Hi Hnext.
    do 6 (destruct ts as [|? ts]; try discriminate Ho). succeeded.
    eapply take_note_sound; [done..|]. intros ns w inner h' Hns _ Hattests Hs'.
    inversion Hattests as [[]| | | |]; same_values; try done. numbers Hns. by eapply Hnext.
  Qed.

  Lemma give_members_sound ρ ls i ts xs a b y s K e h e' c :
    represents root ρ ls s K e h → ls !! i = Some (sequence (map boxed xs)) →
    denotes ρ ts [a; b; y; Z.b2z (has xs y); present xs a (Z.to_nat b)] →
    (∀ h', represents root ρ ls (give_note i 4 ts SUnit s) K e h' → P e' h' c) → P e' h c.
  Proof.
    intros Hs Hi Hns.
    by eapply (give_note_sound _ _ _ _ HP _ _ _ _ _ _ SUnit _ _ [] _ _ _ _ _ _ Hs Hi
                 (attests_members _ _ _ _ _) Hns).
  Qed.
End members.

(** ** An empty segment has none *)
Definition survey (pl : place) (low n : term) : performance := λ _ _ _ s,
  r ← segment_at pl s; check equivalent (extent r) (Int 0) && integral low && integral n;
  Some (give_note (name r) 4 [low; n; low; Int 0; Int 0] SUnit s, []).

Lemma survey_sound pl low n : sound_move (survey pl low n).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [Hr Hmove]] Hs Hnext. succeeded.
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi Hn _ _]].
  erewrite equivalent_sound, eval_Int in Hn by eassumption. apply eq_IZR in Hn.
  destruct vs; last done. destruct (integral_sound ρ low) as [a ?], (integral_sound ρ n) as [b ?];
    try done.
  eapply (give_members_sound _ _ _ _ HP _ _ _ _ [] a b a);
    [done..| |intros; by eapply affords_here].
  repeat apply List.Forall2_cons; auto using eval_Int. rewrite eval_Int. f_equal.
  induction (Z.to_nat b) as [|k IH]; [done|by rewrite /= -IH].
Qed.

Definition Survey pl low n : move := Move _ (survey_sound pl low n).

(** ** A draw from the range. The new symbols are its outcome, and 1 if that is a member. *)
Section seek.
  Context (pl : place) (base slope : term) (wanted : list term).

  Definition seek_premise root m (_ : definitions) (s : sstate) : premise :=
    let k := symbol_count s in
    '(top, K) ← at_draw root s; r ← segment_at pl s;
    '(low, n, _, _, count, s0) ← take_members (name r) s;
    check equivalent n (Plus top (Int 1)) && forallb (is_within k) [base; slope; low; n; count];
    s' ← drawn top K s0 ≫= widen 1 0;
    let is_in := Symbol (k + 1) in
    s' ← learn [is_in; Sub (Int 1) is_in] wanted
      (give_note (name r) 4 [low; n; simplify (Plus low (Symbol (k + 0))); is_in; count] SUnit s');
    Some (s', λ need,
      Some (charge m (Drawing top) (Plus base (Times slope (Times count (Apply Inv n)))),
            [needs s' (Sub (Plus base (Times slope is_in)) need)])).

  Program Definition seek : derived_rule := Derived seek_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
    move=> /bind_Some [[top Fs] [Hdraw /bind_Some [r [Hr]]]].
    move=> /bind_Some [[[[[[low n] x] is_in] count] s0] [Htake Hrule]] Hneed Hvalid Hs Hnext.
    destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (k & K' & -> & Htop & HK').
    destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi _ _ _]].
    cbv beta zeta in Hrule. rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Hrule.
    destruct (_ && _) eqn:Hchecks; last done. move: Hchecks. cbn [forallb]. rewrite !andb_true_iff.
    intros (Hsize%(equivalent_sound ρ) & Hbase & Hslope & ? & ? & ? & _).
    move: Hrule=> /bind_Some [s2 [/bind_Some [s1 [Hs1 Hs2]] /bind_Some [s3 [Hs3 Hresult]]]].
    apply (inj Some), (inj2 pair) in Hresult as [<- <-].
    apply (inj Some), (inj2 pair) in Hneed as [<- <-]. apply Forall_inv in Hvalid.
    eapply take_members_sound; [done..|]. intros xs a b y h0 -> Ha Hb _ _ Hcount Hs0.
    rewrite Hb (eval_sum _ _ _ _ _ Htop (eval_Int _ _)) in Hsize. apply eq_IZR in Hsize.
    apply (law_mean _ _ _ _ HP _ _ _ _
             (λ i, eval ρ base + eval ρ slope * IZR (Z.b2z (has xs (a + Z.of_nat i))))%R);
               first done.
    - intros i ?. set (z := Z.b2z _). pose (new := [Z.of_nat i; z]).
      eapply drawn_sound in Hs0; [|done..]. eapply (widen_sound _ _ _ [z] []) in Hs0; last done.
      rewrite -app_assoc -/new in Hs0. pose proof (eval_new ρ new 1 z eq_refl) as Hz.
      eapply (give_members_sound _ _ _ _ HP _ _ _ _ xs a b (a + Z.of_nat i)%Z);
        [done|by apply lookup_app_l_Some| |intros h' Hs'].
      2: eapply (learn_sound _ _ _ _ _ _ _ _ _ _ Hs3) in Hs'.
      + repeat apply List.Forall2_cons; try done; try by rewrite is_within_sound.
        rewrite simplify_sound. apply eval_sum; [by rewrite is_within_sound|by apply eval_new].
      + apply (law_more _ _ _ _ _ _ _ _ HP (Hnext _ _ _ _ _ Hs')).
        apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hvalid. move: Hvalid Hz.
        rewrite /holds eval_Sub. set (w := Symbol _). cbn [eval].
        rewrite (is_within_sound _ _ _ Hbase) (is_within_sound _ _ _ Hslope). intros ? <-.
        rewrite /new in Hvalid |- *. simpl app in *. lra.
      + repeat apply List.Forall_cons; last done; rewrite /holds ?eval_Sub ?eval_Int Hz /z;
          destruct (has _ _); simpl; lra.
    - rewrite sum_plus sum_const sum_scale present_sum. cbn [eval eval_function].
      rewrite Hcount Hb. replace b with (Z.of_nat (S k)) by lia. rewrite Nat2Z.id -INR_IZR_INZ.
      right. field. by apply not_0_INR.
  Qed.

  Definition Seek : script → script := By seek.
End seek.

(** ** Looking for the last draw *)
Definition find_member : performance := λ root m _ s,
  '(arguments, Fs) ← at_call root m seq_exists 2 s;
  if arguments is [SClosure p env; SRun i _ _ _ (SLeft SUnit)] then
    '(low, n, x, is_in, count, s1) ← take_members i (with_code (Value SUnit) Fs s);
    check bool_decide (code root p = equality_test) &&
          from_option (covers root (SLeft (SInt x))) false (symbolic.find "a" env);
    found ← settle (facts s) (Pred is_in);
    Some (give_note i 4 [low; n; x; is_in; count] SUnit
            (with_code (Value (SBool found)) (stack s1) s1), [])
  else None.

Lemma find_member_sound : sound_move find_member.
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[arguments Fs] [Hcall Hmove]] Hs Hnext.
  destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs) as (values & K' & -> & Hvalues & ? & ?).
  destruct arguments as [|[| | | | |p env| | | | | | | | |] arguments]; try discriminate.
  repeat match type of Hmove with match ?a with _ => _ end = _ => is_var a; destruct a;
    try discriminate Hmove end.
  apply bind_Some in Hmove as ([[[[[low n] x] is_in] count] s1] & Htake & Hmove).
  destruct (_ && _) eqn:Hchecks; last done.
  apply andb_true_iff in Hchecks as [Hcode%bool_decide_eq_true Hsought].
  apply bind_Some in Hmove as (found & Hfound & Hresult).
  apply (inj Some), (inj2 pair) in Hresult as [<- <-].
  apply Forall2_cons_inv_l in Hvalues
    as (? & ? & (f & y & body & γ & -> & Hbody & Hγ) & Hvalues & ->).
  apply Forall2_cons_inv_l in Hvalues as (? & ? & Hv & ->%Forall2_nil_inv_l & ->).
  destruct Hv as (vs & [|] & -> & Hi & _ & _ & _ & ? & [=] & _). rewrite app_nil_r.
  destruct (symbolic.find _ _) as [a|] eqn:Ha; last done.
  destruct (find_sound _ _ _ _ _ _ _ Ha Hγ) as (v & Hγa & Hv).
  apply (proj1 (covers_sound _ _ _) _ _ _ Hsought) in Hv as (? & -> & z & -> & Hz).
  eapply (take_members_sound _ _ _ _ HP _ _ _ _ _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros xs lo b z' h' -> ? ? Hx Hin ? Hs1. rewrite Hz in Hx. apply eq_IZR in Hx as <-.
  rewrite Hcode in Hbody.
  eapply evaluates_sound; [done..|by apply (evaluates_has γ f y body z)|].
  eapply (give_members_sound _ _ _ _ HP _ _ _ _ xs lo b z _ K' #(has xs z));
    [|done| |intros; by eapply affords_here]; last by repeat apply List.Forall2_cons.
  eapply represents_with_code; [done| |apply Hs1]. eexists. split; last done.
  erewrite (settle_sound ρ _ _ _ _ (represents_facts _ _ _ _ _ _ _ Hs) Hfound);
    last by rewrite eval_Pred Hin -minus_IZR.
  by destruct (has xs z).
Qed.

Definition FindMember : move := Move _ find_member_sound.

(** ** Adding the last draw to a set, or at the end of a list *)
Definition add_member (to_set : bool) : performance := λ root m _ s,
  let j := cell_count s in
  '(arguments, Fs) ← at_call root m (if to_set then set_insert else seq_append) 2 s;
  if arguments is [SRun i size _ _ (SLeft SUnit); new] then
    '(low, n, x, is_in, count, s1) ← take_members i (with_code (Value SUnit) Fs s);
    let item := SLeft (SInt x) in
    check covers root (if to_set then item else SRight (SPair item (SLeft SUnit))) new &&
          known (facts s) (Sub x low) && known (facts s) (Pred (Sub (Plus low n) x));
    let longer := SRun j (simplify (Plus size (Int 1))) (SLeft SSomeInt) [] (SLeft SUnit) in
    Some (give_note j 4 [low; n; x; Int 1; simplify (Plus count (Sub (Int 1) is_in))] SUnit
            (with_code (Value longer) (stack (more_names 1 s1)) (more_names 1 s1)), [])
  else None.

Lemma add_member_sound to_set : sound_move (add_member to_set).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[arguments Fs] [Hcall Hmove]] Hs Hnext. pose proof Hs as [_ Hls Hfacts _ _ _].
  destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs) as (values & K' & -> & Hvalues & ? & ?).
  cbv beta zeta in Hmove. rewrite -Hls in Hmove.
  destruct arguments as [|[| | | | | | | | | | | | | |i size a cs rest] arguments];
    try discriminate.
  repeat match type of Hmove with match ?a with _ => _ end = _ => is_var a; destruct a;
    try discriminate Hmove end.
  apply bind_Some in Hmove as ([[[[[low n] x] is_in] count] s1] & Htake & Hmove).
  destruct (_ && _) eqn:Hchecks; last done. rewrite !andb_true_iff in Hchecks.
  destruct Hchecks as [[Hnew Habove] Hbelow]. apply (inj Some), (inj2 pair) in Hmove as [<- <-].
  apply Forall2_cons_inv_l in Hvalues as (? & ? & Hv & Hvalues & ->).
  apply Forall2_cons_inv_l in Hvalues as (u & ? & Hu & ->%Forall2_nil_inv_l & ->).
  destruct Hv as (vs & [|] & -> & Hi & Hsize & _ & _ & ? & [=] & _). rewrite app_nil_r.
  apply (proj1 (covers_sound _ _ _) _ _ _ Hnew) in Hu.
  eapply (take_members_sound _ _ _ _ HP _ _ _ _ _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros xs lo b z h' -> Hlo Hb Hx Hin Hcount Hs1. rewrite length_boxed in Hsize.
  eapply known_integer in Habove; [|done|by rewrite eval_Sub Hx Hlo -minus_IZR].
  eapply known_below in Hbelow; eauto using eval_sum.
  assert (∃ ys, ys ≡ₚ z :: xs ∧
    evaluates ((if to_set then set_insert else seq_append) (sequence (map boxed xs)) u)
      (sequence (map boxed ys))) as (ys & Hys & ?).
  { destruct to_set.
    - destruct Hu as (? & -> & y & -> & Hy). rewrite Hx in Hy. apply eq_IZR in Hy as <-.
      apply evaluates_set_insert.
    - destruct Hu as (? & -> & ? & ? & -> & (? & -> & y & -> & Hy) & ? & -> & ->).
      rewrite Hx in Hy. apply eq_IZR in Hy as <-. exists (xs ++ [z]).
      rewrite map_app. split; [by rewrite -Permutation_cons_append|apply (evaluates_append _ [_])].
      }
  eapply evaluates_sound; [done..|]. pose (more := [sequence (map boxed ys)]).
  assert ((ls ++ more) !! length ls = Some (sequence (map boxed ys))) by by apply
    list_lookup_middle.
  apply (represents_more _ _ _ more) in Hs1.
  eapply (give_members_sound _ _ _ _ HP ρ (ls ++ more) _ _ ys lo b z _ K'
    (sequence (map boxed ys)));
    [|done| |intros; by eapply affords_named].
  - eapply represents_with_code; [done| |apply Hs1]. apply describes_integers; first done.
    rewrite simplify_sound Hys. cbn [length]. rewrite Nat2Z.inj_succ.
    apply eval_sum; auto using eval_Int.
  - repeat apply List.Forall2_cons; try done.
    + rewrite eval_Int /has bool_decide_true // Hys. constructor.
    + rewrite simplify_sound (present_added _ _ _ _ _ Hys) decide_True; last lia.
      apply eval_sum; first done. by rewrite eval_Sub eval_Int Hin minus_IZR.
Qed.

Definition AddMember to_set : move := Move _ (add_member_sound to_set).
