(** * Reading a list in its order

    A list of integers may have a note of where it lies, and of its [tally]. Its items are then
    terms, and they tell what is left of that tally. With a [sign] of -1, lower counts as higher. *)
From Tachis.data Require Export notes.
From Tachis.prelude Require Import options.

Definition has_integers (root : expr) (r : segment) : bool :=
  covers root (SLeft SSomeInt) (element r).

Lemma has_integers_sound root ρ ls r vs :
  has_integers root r = true → is_segment root ρ ls r vs → ∃ xs, vs = map boxed xs.
Proof.
  intros Ha [_ _ Hvs _]. induction Hvs as [|v vs Hv _ [xs ->]]; first by exists [].
  apply (proj1 (covers_sound _ _ _) _ _ _ Ha) in Hv as (? & -> & x & ->). by exists (x :: xs).
Qed.

Lemma length_boxed xs : length (map boxed xs) = length xs.
Proof. apply (length_fmap boxed). Qed.

(** ** A first note. The new symbols are where the list lies, and its tally. *)
Section locate.
  Context (of_records : bool) (sign : Z).

  Definition located (i : nat) (n : term) (s : sstate) : option (sstate * list term) :=
    let p := Symbol (symbol_count s + 0) in
    let w := Symbol (symbol_count s + 1) in
    check is_within (symbol_count s) n;
    s ← widen 2 0 s;
    Some (give_note i (Nat.b2n of_records) [Int sign; p; p; Plus p n; Int 0; Int 0; w] SUnit s,
          w :: if of_records then [] else [Sub (Int 1) w]).

  Lemma located_sound root m kinds P ρ ls i n xs s s' offered K e h c :
    lawful root m kinds P → located i n s = Some (s', offered) → represents root ρ ls s K e h →
    ls !! i = Some (sequence (map boxed xs)) → eval ρ n = IZR (Z.of_nat (length xs)) →
    (∀ p h', let ρ' := ρ ++ [p; tally of_records None (map (Z.mul sign) xs)] in
       represents root ρ' ls s' K e h' → Forall (holds ρ') offered → P (plug K e) h' c) →
    P (plug K e) h c.
  Proof.
    intros HP Hmove Hs Hi Hn Hnext. destruct (lies_somewhere xs) as [p Hp].
    specialize (Hnext p). cbv zeta in Hnext. set (w := tally _ _ _) in Hnext.
    rewrite /located -(represents_symbols _ _ _ _ _ _ _ Hs) in Hmove. succeeded.
    eapply (widen_sound _ _ _ [p; w] []) in Hs; last done. rewrite app_nil_r in Hs.
    pose proof (eval_new ρ [p; w] 0 p eq_refl). pose proof (eval_new ρ [p; w] 1 w eq_refl) as Hw.
    eapply (give_note_sound _ _ _ _ HP _ _ _ _ _ _ SUnit _ _ [] _ _ _ _ _ _ Hs Hi);
      [apply (attests_order of_records sign p p (p + Z.of_nat (length xs)) 0 0), Hp| |done|].
    2: intros h' Hs'; apply (Hnext _ Hs').
    - rewrite /keys Z.add_simpl_l Nat2Z.id lies_at_window //.
      repeat apply List.Forall2_cons; auto using eval_Int.
      apply eval_sum; [done|by rewrite is_within_sound].
    - constructor; first (rewrite /holds Hw; apply IZR_le, tally_nonneg).
      destruct of_records; constructor; last done.
      rewrite /holds eval_Sub eval_Int Hw /w /tally. destruct (rises _); simpl; lra.
  Qed.

  Definition locate (pl : place) : performance := λ root _ _ s,
    r ← segment_at pl s; check has_integers root r; located (name r) (extent r) s.

  Lemma locate_sound pl : sound_move (locate pl).
  Proof.
    move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [Hr Hmove]] Hs Hnext.
    destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs]. succeeded.
    destruct (has_integers_sound root ρ ls r vs) as [xs ->]; [done..|]. destruct Hvs as [? Hn _ _].
    rewrite length_boxed in Hn. eapply located_sound; [done..|].
    intros p h' ρ'. rewrite -(app_nil_r ls). apply Hnext.
  Qed.

  Definition Locate pl : move := Move _ (locate_sound pl).
End locate.

(** ** The note of such a list *)
Record order := Order {
  of_records : bool; sign : term; here : term; from : term; stop : term;
  started : term; best : term; left_over : term
}.

Definition give_order (i : nat) (o : order) : sstate → sstate :=
  give_note i (Nat.b2n (of_records o))
    [sign o; here o; from o; stop o; started o; best o; left_over o] SUnit.

Definition take_order (i : nat) (s : sstate) : option (order * sstate) :=
  '(topic, ts, _, s) ← take_note i s;
  if ts is [a; b; c; d; e; f; g] then
    check Nat.leb topic 1; Some (Order (Nat.eqb topic 1) a b c d e f g, s)
  else None.

Definition is_order (ρ : list Z) (o : order) (xs : list Z) (σ p a b k y : Z) : Prop :=
  lies_at xs p ∧
  denotes ρ [sign o; here o; from o; stop o; started o; best o; left_over o]
    [σ; p; a; b; k; y; tally (of_records o) (if (k =? 0)%Z then None else Some (σ * y)%Z)
      (keys σ a b)].

Section orders.
  Context (root : expr) (m : model) (kinds : definitions) (P : expr → list (val * val) → R → Prop).
  Hypothesis HP : lawful root m kinds P.
  Local Set Default Proof Using "HP".

  Lemma take_order_sound ρ ls i o vs s s' K e h e' c :
    take_order i s = Some (o, s') → represents root ρ ls s K e h → ls !! i = Some (sequence vs) →
    (∀ xs σ p a b k y h', vs = map boxed xs → is_order ρ o xs σ p a b k y →
       represents root ρ ls s' K e h' → P e' h' c) →
    P e' h c.
  Proof.
    move=> /bind_Some [[[[topic ts] u] s1] [Htake Ho]] Hs Hi Hnext.
    do 8 (destruct ts as [|? ts]; try discriminate Ho). succeeded.
    eapply take_note_sound; [done..|]. intros ns w inner h' Hns _ Hattests Hs'.
    inversion Hattests as [r| | | |]; same_values; [|lia..].
    eapply Hnext; [done| |done]. split; first done.
    destruct r; apply Hns.
  Qed.

  Lemma give_order_sound ρ ls i o xs σ p a b k y s K e h e' c :
    represents root ρ ls s K e h → ls !! i = Some (sequence (map boxed xs)) →
    is_order ρ o xs σ p a b k y →
    (∀ h', represents root ρ ls (give_order i o s) K e h' → P e' h' c) → P e' h c.
  Proof.
    intros Hs Hi [Hxs Hns].
    by eapply (give_note_sound _ _ _ _ HP _ _ _ _ _ _ SUnit _ _ [] _ _ _ _ _ _ Hs Hi
                 (attests_order _ _ _ _ _ _ _ _ _ Hxs) Hns).
  Qed.
End orders.

(** ** An item, and the items before an index or from it on *)
Definition look : performance := λ root m _ s,
  '(r, j, Fs) ← at_index root m seq_get s;
  check known (facts s) (Pred (Sub (extent r) j));
  '(o, s) ← take_order (name r) (with_code (Value SUnit) Fs s);
  let item := SLeft (SInt (simplify (Apply Entry (Plus (here o) j)))) in
  Some (give_order (name r) o (with_code (Value item) (stack s) s), []).

Lemma look_sound : sound_move look.
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[[r j] Fs] [Hat Hmove]] Hs Hnext.
  destruct (at_index_sound _ _ _ _ _ _ _ _ _ _ _ _ Hat Hs) as (vs & i & K' & -> & [] & ? & ? & ?).
  cbv beta zeta in Hmove. succeeded.
  assert (Z.of_nat i < Z.of_nat (length vs))%Z by (eapply known_below; [apply Hs|done..]).
  eapply (take_order_sound _ _ _ _ HP _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros xs σ p a b k y h' -> Ho Hs'. rewrite -> length_boxed in *.
  destruct (lookup_lt_is_Some_2 xs i) as [item Hitem]; first lia.
  eapply evaluates_sound; [done..|apply evaluates_lookup|].
  { by rewrite lookup_map Hitem. }
  eapply (give_order_sound _ _ _ _ HP _ _ _ _ _ _ _ _ _ _ _ _ K' (boxed item));
    [|done..|intros; by eapply affords_here].
  eapply represents_with_code; [done| |apply Hs']. destruct Ho as [Hxs Ho]. numbers Ho.
  eexists. split; last done. eexists. split; first done. eexists. split; first done.
  rewrite simplify_sound (Hxs _ _ Hitem). by apply eval_entry, eval_sum.
Qed.

Definition Look : move := Move _ look_sound.

Definition portion (is_front : bool) : performance := λ root m _ s,
  let i := cell_count s in
  '(r, j, Fs) ← at_index root m (if is_front then seq_take else seq_drop) s;
  check known (facts s) (Sub (extent r) j);
  '(o, s) ← take_order (name r) (with_code (Value SUnit) Fs s);
  let n := simplify (if is_front then j else Sub (extent r) j) in
  let p := if is_front then here o else simplify (Plus (here o) j) in
  let s := more_names 1 (give_order (name r) o s) in
  Some (give_order i (Order (of_records o) (sign o) p (from o) (stop o) (started o) (best o)
                        (left_over o))
          (with_code (Value (SRun i n (SLeft SSomeInt) [] (SLeft SUnit))) (stack s) s), []).

Lemma describes_integers root ρ ls i n xs :
  ls !! i = Some (sequence (map boxed xs)) → eval ρ n = IZR (Z.of_nat (length xs)) →
  describes_control root ρ ls (Value (SRun i n (SLeft SSomeInt) [] (SLeft SUnit)))
    (sequence (map boxed xs)).
Proof.
  intros ??. eexists. split; last done. exists (map boxed xs), []. rewrite app_nil_r length_boxed.
  split_and!; simpl; eauto. apply List.Forall_map, Forall_true. rewrite /boxed. eauto.
Qed.

Lemma portion_sound is_front : sound_move (portion is_front).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[[r j] Fs] [Hat Hmove]] Hs Hnext.
  destruct (at_index_sound _ _ _ _ _ _ _ _ _ _ _ _ Hat Hs)
    as (vs & i & K' & -> & [? Hn _ _] & Hj & ? & ?).
  cbv beta zeta in Hmove. rewrite -(represents_locations _ _ _ _ _ _ _ Hs) in Hmove. succeeded.
  assert (0 ≤ Z.of_nat (length vs) - Z.of_nat i)%Z.
  { eapply known_integer; [apply Hs|done|]. by rewrite eval_Sub Hn Hj minus_IZR. }
  eapply (take_order_sound _ _ _ _ HP _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros xs σ p a b k y h1 -> Ho Hs1. rewrite -> length_boxed in *.
  eapply give_order_sound; [done..|]. intros h2 Hs2.
  assert (∃ us ws, xs = us ++ ws ∧ length us = i) as (us & ws & -> & <-).
  { exists (take i xs), (drop i xs). rewrite take_drop firstn_length_le //. lia. }
  pose (new := if is_front then us else ws). pose (more := [sequence (map boxed new)]).
  assert ((ls ++ more) !! length ls = Some (sequence (map boxed new))) by by apply
    list_lookup_middle.
  apply (represents_more _ _ _ more) in Hs2.
  apply (evaluates_sound root m kinds _ _ _ (sequence (map boxed new)));
    [done..| |].
  { rewrite map_app. destruct is_front; [apply evaluates_take|apply evaluates_drop];
      split; right; by rewrite length_boxed. }
  eapply (give_order_sound _ _ _ _ HP ρ (ls ++ more) _ _ new σ
            (if is_front then p else p + Z.of_nat (length us))%Z a b k y);
    [|done| |intros; by eapply affords_named].
  - eapply represents_with_code; [done| |apply Hs2]. apply describes_integers; first done.
    rewrite simplify_sound. destruct is_front; first done.
    rewrite eval_Sub Hn Hj length_app -minus_IZR. f_equal. simpl in new. subst new. lia.
  - destruct Ho as [Hxs Ho], is_front; (split; [intros l x Hx|]); try done.
    + by apply Hxs, lookup_app_l_Some.
    + rewrite (Hxs (length us + l) x); first (f_equal; lia).
      rewrite lookup_app_r; last lia. by rewrite Nat.add_comm Nat.add_sub.
    + numbers Ho. repeat apply List.Forall2_cons; try done. rewrite /= -/(eval _ (Plus _ _)).
      rewrite simplify_sound. by apply eval_sum.
Qed.

Definition Portion is_front : move := Move _ (portion_sound is_front).

(** ** What the items tell of the tally *)
Definition key (o : order) (position : term) : term := Times (sign o) (Apply Entry position).

Local Lemma eval_key ρ o t σ z :
  eval ρ (sign o) = IZR σ → eval ρ t = IZR z → eval ρ (key o t) = IZR (σ * entry z).
Proof. intros Hσ Ht%eval_entry. by rewrite mult_IZR -Hσ -Ht. Qed.

(** The next item is a record, or it is not. *)
Definition advance_tally (pl : place) (is_record : bool) : performance := λ _ _ _ s,
  r ← segment_at pl s; '(o, s1) ← take_order (name r) s;
  let known := known (facts s) in
  let gap := Sub (key o (from o)) (Times (sign o) (best o)) in
  check of_records o && known (Pred (Sub (stop o) (from o))) &&
        (if is_record then equivalent (started o) (Int 0) || known (Pred gap)
         else equivalent (started o) (Int 1) && known (Neg gap));
  let y := if is_record then simplify (Apply Entry (from o)) else best o in
  let w := simplify (Sub (left_over o) (Int (Z.b2z is_record))) in
  Some (give_order (name r)
          (Order true (sign o) (here o) (simplify (Plus (from o) (Int 1))) (stop o) (Int 1) y w) s1,
        [w]).

Lemma advance_tally_sound pl is_record : sound_move (advance_tally pl is_record).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some
    [r [Hr /bind_Some [[o s1] [Htake]]]].
  cbv beta zeta. destruct (_ && _) eqn:Hchecks; last done. intros Hresult Hs Hnext.
  apply (inj Some), (inj2 pair) in Hresult as [<- <-]. pose proof Hs as [_ _ Hfacts _ _ _].
  move: Hchecks=> /andb_true_iff [/andb_true_iff [Hrecords Hleft] Hgap].
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi _ _ _]].
  eapply take_order_sound; [done..|]. intros xs σ p a b k y h' -> [Hxs Ho] Hs'.
  rewrite /denotes !Forall2_cons Hrecords in Ho.
  destruct Ho as (Hσ & ? & Ha & Hb & Hk & Hy & Hw & _).
  pose proof (known_below _ _ _ _ _ _ Hfacts Hleft Ha Hb).
  pose proof (eval_key _ _ _ _ _ Hσ Ha) as Hkey.
  assert (eval ρ (Times (sign o) (best o)) = IZR (σ * y)) as Hbest by by rewrite /= Hσ Hy mult_IZR.
  assert (∀ z, equivalent (started o) (Int z) = true → k = z) as Hstarted.
  { intros z Hz%(equivalent_sound ρ). apply eq_IZR. by rewrite -Hk Hz eval_Int. }
  pose (y' := if is_record then entry a else y).
  assert (eval ρ (simplify (Sub (left_over o) (Int (Z.b2z is_record)))) =
          IZR (tally true (Some (σ * y')%Z) (keys σ (a + 1) b))) as Hw'.
  { rewrite simplify_sound eval_Sub eval_Int Hw -minus_IZR /keys. f_equal.
    replace (Z.to_nat (b - a)) with (S (Z.to_nat (b - (a + 1)))) by lia.
    cbn [window map tally records]. subst y'. destruct is_record.
    - replace (beats _ _) with true; first (simpl Z.b2z; lia). destruct (Z.eqb_spec k 0);
        first done.
      apply orb_true_iff in Hgap as [?%Hstarted|Hgap]; first done.
      symmetry. by eapply Z.ltb_lt, known_below.
    - apply andb_true_iff in Hgap as [->%Hstarted Hgap].
      eapply known_integer in Hgap;
        [|done|by rewrite eval_Neg eval_Sub Hkey Hbest -minus_IZR -opp_IZR].
      simpl. destruct (Z.ltb_spec (σ * y) (σ * entry a)); lia. }
  eapply (give_order_sound _ _ _ _ HP _ _ _ _ _ σ p (a + 1)%Z b 1%Z y'); [done..| |].
  2: { intros. eapply affords_here; [done..|]. apply Forall_singleton. rewrite /holds Hw'.
       apply IZR_le, tally_nonneg. }
  split; first done. cbn [of_records sign here from stop started best left_over].
  repeat apply List.Forall2_cons; auto using eval_Int.
  - rewrite simplify_sound. auto using eval_sum, eval_Int.
  - destruct is_record; last done. rewrite simplify_sound. by apply eval_entry.
Qed.

Definition Tally pl is_record : move := Move _ (advance_tally_sound pl is_record).

(** The item at the position [b] is above the one at [a], which comes before it. *)
Definition rise (pl : place) (a b : term) : performance := λ _ _ _ s,
  r ← segment_at pl s; '(o, s1) ← take_order (name r) s;
  let below x y := known (facts s) (Pred (Sub y x)) in
  check negb (of_records o) && integral a && integral b && below (Pred (from o)) a && below a b &&
        below b (stop o) && below (key o a) (key o b);
  Some (give_order (name r) o s1, [Pred (left_over o)]).

Lemma rise_sound pl a b : sound_move (rise pl a b).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some
    [r [Hr /bind_Some [[o s1] [Htake]]]].
  cbv beta zeta. destruct (_ && _) eqn:Hchecks; last done. intros Hresult Hs Hnext.
  apply (inj Some), (inj2 pair) in Hresult as [<- <-]. pose proof Hs as [_ _ Hfacts _ _ _].
  rewrite !andb_true_iff negb_true_iff in Hchecks.
  destruct Hchecks as [[[[[[Hrises [i Hi]%(integral_sound ρ)] [j Hj]%(integral_sound ρ)] H1] H2] H3]
    H4].
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [? _ _ _]].
  eapply take_order_sound; [done..|]. intros xs σ p first last k y h' -> Ho Hs'.
  eapply give_order_sound; [done..|]. intros. eapply affords_here; [done..|].
  destruct Ho as [_ Ho]. rewrite /denotes !Forall2_cons Hrises in Ho.
  destruct Ho as (Hσ & _ & Hfirst & Hlast & _ & _ & Hw & _).
  eapply known_below in H1; [|done|by rewrite eval_Pred Hfirst -minus_IZR|done].
  eapply known_below in H2, H3, H4; eauto using eval_key.
  apply Forall_singleton. rewrite /holds eval_Pred Hw /tally.
  rewrite (rises_lookup _ (Z.to_nat (i - first)) (Z.to_nat (j - first)) (σ * entry i)
    (σ * entry j));
    [simpl; lra|rewrite lookup_map lookup_window /=; [do 3 f_equal|]; lia..|lia|done].
Qed.

Definition Rise pl a b : move := Move _ (rise_sound pl a b).
