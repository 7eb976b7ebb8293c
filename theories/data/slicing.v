(** * Cutting a segment in three, and looking at one that has a single element or none *)
From Tachis.data Require Export verdicts.
From Tachis.prelude Require Import options.

(** How much of the [total] of a segment a piece of it has, if the symbol [i] stands for that. *)
Definition share (total piece : term) (i : nat) : term :=
  if equivalent total (Int 0) || equivalent piece (Int 0) then Int 0 else Symbol i.

Definition shared_count (whole piece : term) (c : count) (i : nat) : term :=
  if equivalent (amount c) whole then piece else share (amount c) piece i.

Definition recounted (r : segment) (i : nat) (n : term) (f : nat → count → term) : segment :=
  Segment i (simplify n) (element r)
    (imap (λ j c, Count (wrapper c) (stands c) (limit c) (simplify (f j c))) (counts r)).

(** What each element adds to the weight of a segment, and to each of its counts. *)
Definition measures (ρ : list Z) (r : segment) : list (val * Z → Z) :=
  snd :: map (λ c, score ρ c ∘ fst) (counts r).

Definition measured (ρ : list Z) (r : segment) (items : list (val * Z)) : list Z :=
  map (λ f, sum_of f items) (measures ρ r).

(** The pieces have [k] elements, [m], and the rest. The new symbols are what is [measured] of the
first, and then of the second. *)
Definition sliced (r : segment) (o : owner) (w k m : term) (places : list place) (s : sstate)
    : option (sstate * list term) :=
  let n := symbol_count s in
  let i := cell_count s in
  let n' := n + S (length (counts r)) in
  let first j c := shared_count (extent r) k c (n + S j) in
  let second j c := shared_count (extent r) m c (n' + S j) in
  let a := recounted r i k first in
  let b := recounted r (i + 1) m second in
  let c := recounted r (i + 2) (Sub (extent r) (Plus k m))
             (λ j c, Sub (amount c) (Plus (first j c) (second j c))) in
  let wa := share w k n in
  let wb := share w m n' in
  let wc := simplify (Sub w (Plus wa wb)) in
  check is_settled n r && forallb (is_within n) [w; k; m; from_option snd (Int 0) o];
  s ← widen (S (length (counts r)) + S (length (counts r))) 3 s;
  s ← respell (name r) (before a ∘ before b ∘ before c) places s;
  Some (give_owner o i wa (give_owner o (i + 1) wb (give_owner o (i + 2) wc s)),
        [wa; wb; wc] ++ segment_facts a ++ segment_facts b ++ segment_facts c).

Lemma length_measured ρ r items : length (measured ρ r items) = S (length (counts r)).
Proof. simpl. f_equal. by induction (counts r); simpl; auto. Qed.

Lemma eval_measured before after ρ r items j f :
  measures ρ r !! j = Some f →
  eval (before ++ measured ρ r items ++ after) (Symbol (length before + j)) = IZR (sum_of f items).
Proof.
  intros Hf. cbn [eval]. rewrite lookup_app_r; last lia. rewrite Nat.add_comm Nat.add_sub.
  rewrite (lookup_app_l_Some _ _ _ (sum_of f items)) //.
  by rewrite /measured lookup_map Hf.
Qed.

Lemma measures_count ρ r j c : counts r !! j = Some c →
  measures ρ r !! S j = Some (score ρ c ∘ fst).
Proof. intros Hc. by rewrite /= lookup_map Hc. Qed.

Section pieces.
  Context (root : expr) (ρ : list Z) (ls : list val).

  Local Lemma share_sound {A} (f : A → Z) total piece i xs ys zs :
    eval ρ total = IZR (sum_of f (xs ++ ys ++ zs)) → eval ρ piece = IZR (Z.of_nat (length ys)) →
    eval ρ (Symbol i) = IZR (sum_of f ys) → Forall (λ x, 0 ≤ f x)%Z (xs ++ ys ++ zs) →
    eval ρ (share total piece i) = IZR (sum_of f ys).
  Proof.
    rewrite /share !sum_of_app. intros Htotal Hpiece Hi.
    move=> /Forall_app [/sum_of_nonneg ? /Forall_app [/sum_of_nonneg ? /sum_of_nonneg ?]].
    destruct (_ || _) eqn:Hnone; last done. rewrite eval_Int. f_equal.
    apply orb_true_iff in Hnone as [H%(equivalent_sound ρ)|H%(equivalent_sound ρ)];
      rewrite ?Htotal ?Hpiece eval_Int in H; apply eq_IZR in H; [lia|destruct ys; simpl in *; lia].
  Qed.

  Local Lemma shared_count_sound whole piece c i xs ys zs :
    eval ρ whole = IZR (Z.of_nat (length (xs ++ ys ++ zs))) → is_count ρ (xs ++ ys ++ zs) c →
    eval ρ piece = IZR (Z.of_nat (length ys)) → eval ρ (Symbol i) = IZR (sum_of (score ρ c) ys) →
    eval ρ (shared_count whole piece c i) = IZR (sum_of (score ρ c) ys).
  Proof.
    rewrite /shared_count. intros Hwhole Hc Hpiece Hi. destruct (equivalent _ _) eqn:Hall.
    - apply (equivalent_sound ρ) in Hall. rewrite Hc Hwhole !sum_of_app !length_app in Hall.
      apply eq_IZR in Hall. rewrite Hpiece. f_equal. pose proof (scores_bounded ρ c) as H.
      generalize (H xs), (H ys), (H zs). lia.
    - eapply share_sound; [done..|]. apply Forall_true=> v. rewrite /score.
      by destruct (passes _ _ _ _).
  Qed.

  Local Lemma recounted_sound r i n f vs :
    ls !! i = Some (sequence vs) → eval ρ n = IZR (Z.of_nat (length vs)) →
    Forall (describes root ρ ls (element r)) vs →
    (∀ j c, counts r !! j = Some c → eval ρ (f j c) = IZR (sum_of (score ρ c) vs)) →
    is_segment root ρ ls (recounted r i n f) vs.
  Proof.
    intros ??? Hf. split; cbn [recounted name extent element counts]; rewrite ?simplify_sound //.
    apply Forall_lookup=> j c'. rewrite list_lookup_imap. intros (c & Hc & ->)%fmap_Some.
    rewrite /is_count [amount _]/= simplify_sound. exact (Hf _ _ Hc).
  Qed.
End pieces.

Lemma sliced_sound root m0 kinds P ρ ls r o w k m places s s' offered q xs ys zs K e h c :
  lawful root m0 kinds P → sliced r o w k m places s = Some (s', offered) →
  represents root ρ ls s K e h → is_segment root ρ ls r (map fst (xs ++ ys ++ zs)) →
  Forall (may_own o) (xs ++ ys ++ zs) → has_parameter ρ o q →
  eval ρ w = IZR (sum_of snd (xs ++ ys ++ zs)) →
  eval ρ k = IZR (Z.of_nat (length xs)) → eval ρ m = IZR (Z.of_nat (length ys)) →
  (∀ more h', represents root (ρ ++ measured ρ r xs ++ measured ρ r ys) (ls ++ more) s' K e h' →
     Forall (holds (ρ ++ measured ρ r xs ++ measured ρ r ys)) offered → P (plug K e) h' c) →
  P (plug K e) (held o q (xs ++ ys ++ zs) ++ h) c.
Proof.
  intros HP Hsliced Hs Hr Hitems Hq Hw Hk Hm Hnext. pose proof Hs as [Hρ Hls _ _ _ _].
  move: Hsliced. rewrite /sliced -Hρ -Hls. destruct (_ && _) eqn:Hwithin; last done.
  move: Hwithin=> /andb_true_iff [Hsettled]. cbn [forallb]. rewrite !andb_true_iff.
  set (new := measured ρ r xs ++ measured ρ r ys) in *. set (ρ' := ρ ++ new) in *.
  intros (Hw' & Hk' & Hm' & Hq' & _).
  rewrite -(is_within_sound _ new _ Hw') -/ρ' in Hw.
  rewrite -(is_within_sound _ new _ Hk') -/ρ' in Hk.
  rewrite -(is_within_sound _ new _ Hm') -/ρ' in Hm.
  assert (has_parameter ρ' o q) as Hparameter.
  { destruct o as [[]|]; last done. by rewrite /has_parameter is_within_sound. }
  pose (more := [sequence (map fst xs); sequence (map fst ys); sequence (map fst zs)]).
  assert (∀ j, (ls ++ more) !! (length ls + j) = more !! j) as Hname.
  { intros. rewrite lookup_app_r; [f_equal|]; lia. }
  pose proof (Hname 0) as Hname0. rewrite Nat.add_0_r in Hname0.
  apply (settled_segment _ _ _ new more _ _ Hsettled) in Hr as [Hi Hsize Helements Hcounts].
  fold ρ' in Hsize, Helements, Hcounts. rewrite !map_app in Hi Hsize Helements Hcounts.
  move: Helements=> /Forall_app [? /Forall_app [? ?]].
  assert (∀ j f, measures ρ r !! j = Some f →
    eval ρ' (Symbol (length ρ + j)) = IZR (sum_of f xs) ∧
    eval ρ' (Symbol (length ρ + S (length (counts r)) + j)) = IZR (sum_of f ys)) as Hsymbols.
  { intros j f Hf. split; first by apply eval_measured.
    rewrite -(length_measured ρ r xs) -length_app /ρ' /new app_assoc -(app_nil_r (measured ρ r ys)).
    by apply eval_measured. }
  assert (∀ items : list (val * Z), length (map fst items) = length items) as Hlength
    by (intros; apply (length_fmap fst)).
  assert (∀ j c, counts r !! j = Some c →
    eval ρ' (shared_count (extent r) k c (length ρ + S j)) =
      IZR (sum_of (score ρ' c) (map fst xs)) ∧
    eval ρ' (shared_count (extent r) m c (length ρ + S (length (counts r)) + S j)) =
      IZR (sum_of (score ρ' c) (map fst ys))) as Hshares.
  { intros j d Hd. destruct (Hsymbols _ _ (measures_count ρ _ _ _ Hd)) as [Hfirst Hsecond].
    rewrite -sum_of_map -(settled_score _ new r) -/ρ' in Hfirst;
      [|by eauto using elem_of_list_lookup_2..].
    rewrite -sum_of_map -(settled_score _ new r) -/ρ' in Hsecond;
      [|by eauto using elem_of_list_lookup_2..].
    pose proof (Forall_lookup_1 _ _ _ _ Hcounts Hd).
    split; [eapply (shared_count_sound _ _ _ _ _ [])|eapply shared_count_sound]; rewrite ?Hlength;
      eauto. }
  set (a := recounted r _ k _). set (b := recounted r _ m _). set (d := recounted r _ (Sub _ _) _).
  assert (is_segment root ρ' (ls ++ more) a (map fst xs)) as Ha.
  { apply recounted_sound; rewrite ?Hlength //. intros. by apply Hshares. }
  assert (is_segment root ρ' (ls ++ more) b (map fst ys)) as Hb.
  { apply recounted_sound; rewrite ?Hlength ?Hname //. intros. by apply Hshares. }
  assert (is_segment root ρ' (ls ++ more) d (map fst zs)) as Hd.
  { apply recounted_sound; rewrite ?Hname //.
    - rewrite eval_Sub [eval _ (Plus _ _)]/= Hsize Hk Hm !length_app !Hlength -plus_IZR -minus_IZR.
      f_equal. lia.
    - intros j c' Hc. rewrite eval_Sub (Forall_lookup_1 _ _ _ _ Hcounts Hc). cbn [eval].
      destruct (Hshares _ _ Hc) as [-> ->]. rewrite !sum_of_app !plus_IZR. lra. }
  set (wa := share w k _). set (wb := share w m _). set (wc := simplify _).
  assert (Forall (λ x, 0 ≤ x.2)%Z (xs ++ ys ++ zs)) by (apply (Forall_impl _ _ _ Hitems);
    by intros ? []).
  destruct (Hsymbols 0 snd eq_refl) as [Hfirst Hsecond]. rewrite !Nat.add_0_r in Hfirst Hsecond.
  assert (eval ρ' wa = IZR (sum_of snd xs)) as Hwa by by eapply (share_sound _ _ _ _ _ []).
  assert (eval ρ' wb = IZR (sum_of snd ys)) as Hwb by by eapply share_sound.
  assert (eval ρ' wc = IZR (sum_of snd zs)) as Hwc.
  { rewrite simplify_sound eval_Sub Hw. cbn [eval]. rewrite Hwa Hwb !sum_of_app !plus_IZR. lra. }
  move=> /bind_Some [s1 [Hs1 /bind_Some [s2 [Hs2 Hresult]]]]. succeeded.
  eapply (widen_sound _ _ _ new more) in Hs; last by rewrite length_app !length_measured.
  eapply respell_sound in Hs; [|done..|]; last first.
  { apply (spells_both _ _ _ (before a) (before b ∘ before d)), spells_both;
    by apply spells_segment. }
  move: Hitems=> /Forall_app [Hxs /Forall_app [Hys Hzs]].
  rewrite !held_app -!app_assoc app_assoc.
  eapply give_owner_sound; [done|done|apply Hd|done..|]. intros h1 Hs3. rewrite -app_assoc.
  eapply give_owner_sound; [done|done|apply Hb|done..|]. intros h2 Hs4.
  eapply (give_owner_sound _ _ _ _ _ _ HP _ _ _ _ _ _ _ _ _ []); [done|apply Ha|done..|].
  intros h3 Hs5.
  apply (Hnext _ _ Hs5). repeat apply Forall_app_2; try by eapply segment_facts_sound.
  repeat apply List.Forall_cons; last done; rewrite /holds ?Hwa ?Hwb ?Hwc;
    by eapply IZR_le, weights_nonneg.
Qed.

Lemma known_natural ρ facts t :
  Forall (holds ρ) facts → integral t = true → known facts t = true →
  ∃ n : nat, eval ρ t = IZR (Z.of_nat n).
Proof.
  intros Hfacts [z Hz]%(integral_sound ρ) Ht. exists (Z.to_nat z). rewrite Z2Nat.id //.
  by eapply known_integer.
Qed.

Lemma list_in_three {A} (l : list A) a b :
  a + b ≤ length l → ∃ xs ys zs, l = xs ++ ys ++ zs ∧ length xs = a ∧ length ys = b.
Proof.
  intros Hl. exists (take a l), (take b (drop a l)), (drop b (drop a l)). rewrite !take_drop.
  split_and!; [done|apply firstn_length_le..]; first lia.
  pose proof (f_equal length (take_drop a l)) as H. rewrite length_app firstn_length_le in H; lia.
Qed.

(** ** The moves *)
Definition slice (places : list place) (k m : term) : performance := λ _ _ _ s,
  r ← head places ≫= flip segment_at s;
  check integral k && integral m && known (facts s) k && known (facts s) m &&
        known (facts s) (Sub (extent r) (Plus k m));
  let '(o, w, s) := take_owner (name r) s in sliced r o w k m places s.

Lemma slice_sound places k m : sound_move (slice places k m).
Proof.
  move=> root m0 kinds P s s' offered ρ ls K e h c HP /bind_Some [r [/bind_Some [pl [_ Hr]]]].
  destruct (_ && _) eqn:Hknown; last done. destruct (take_owner _ _) as [[o w] s0] eqn:Htake.
  move: Hknown. rewrite !andb_true_iff. intros [[[[? ?] ?] ?] Hfits] Hsliced Hs Hnext.
  pose proof Hs as [_ _ Hfacts _ _ _].
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs].
  destruct (known_natural ρ (facts s) k) as [a Ha], (known_natural ρ (facts s) m) as [b Hb];
    try done.
  eapply take_owner_sound; [done..|apply Hvs|]. intros q items h' <- ????.
  destruct (list_in_three items a b) as (xs & ys & zs & -> & <- & <-).
  { apply (known_sound _ _ _ Hfacts) in Hfits. move: Hfits. rewrite /holds eval_Sub /=.
    rewrite (segment_size _ _ _ _ _ Hvs) Ha Hb (length_fmap fst) -plus_IZR -minus_IZR=> /le_IZR.
    lia. }
  eapply sliced_sound; [done..|]. intros more h''. apply Hnext.
Qed.

Definition Slice places k m : move := Move _ (slice_sound places k m).

Definition vanish (places : list place) : performance := λ _ _ _ s,
  r ← head places ≫= flip segment_at s;
  check known (facts s) (Neg (extent r));
  let '(o, w, s) := take_owner (name r) s in
  (., flat_map (λ t, [t; Neg t]) (extent r :: w :: map amount (counts r))) <$> respell
    (name r) id places s.

Lemma vanish_sound places : sound_move (vanish places).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [/bind_Some [pl [_ Hr]]]].
  destruct (known _ _) eqn:Hempty; last done. destruct (take_owner _ _) as [[o w] s0] eqn:Htake.
  move=> /fmap_Some [s1 [Hs1 Hresult]] Hs Hnext. succeeded.
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi Hsize _ Hcounts]].
  apply (known_sound ρ) in Hempty; last apply Hs.
  rewrite /holds eval_Neg Hsize -opp_IZR in Hempty. apply le_IZR in Hempty.
  eapply take_owner_sound; [done..|]. intros q [|] h' <- _ _ Hw Hs0; last (simpl in Hempty; lia).
  replace (held o q []) with (@nil (val * val)) by by destruct o as [[]|].
  eapply affords_here; [done|eapply respell_sound; [done..|by intros ??]|].
  assert (Forall (λ t, eval ρ t = 0%R) (extent r :: w :: map amount (counts r))) as Hzero.
  { do 2 (constructor; first done). by apply List.Forall_map. }
  clear -Hzero. induction Hzero; first constructor. cbn [flat_map app].
  repeat apply List.Forall_cons; last done; rewrite /holds ?eval_Neg; lra.
Qed.

Definition Vanish places : move := Move _ (vanish_sound places).

(** The element gets a name if it owns cells, and otherwise its first integer gets a symbol. *)
Definition single (places : list place) : performance := λ _ _ _ s,
  let n := symbol_count s in
  let i := cell_count s in
  r ← head places ≫= flip segment_at s;
  check is_equal (facts s) (extent r) (Int 1);
  let only a := respell (name r) (λ rest, SRight (SPair a rest)) places in
  if take_owner (name r) s is (Some (kind, q), w, s) then
    (λ s, (give_deed false i kind [w; q] s, [])) <$> only (SName i) (more_names 1 s)
  else
    let a := narrowed (counts r) (element r) in
    if replace_unnamed (SInt (Symbol n)) a is Some (a', _) then
      check is_settled n r && is_shape a;
      s ← widen 1 0 s; (., flat_map (told a') (counts r)) <$> only a' s
    else (., []) <$> only a s.

Lemma single_sound places : sound_move (single places).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [/bind_Some [pl [_ Hr]]]].
  destruct (is_equal _ _ _) eqn:Hone; last done. intros Hmove Hs Hnext.
  pose proof Hs as [Hρ Hls Hfacts _ _ _]. cbv beta zeta in Hmove. rewrite -Hρ -Hls in Hmove.
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs].
  pose proof Hvs as [Hi Hsize Helements Hcounts].
  rewrite (is_equal_sound _ _ _ _ Hfacts Hone) eval_Int in Hsize. apply eq_IZR in Hsize.
  destruct vs as [|v [|]]; simpl in Hsize; try lia. apply Forall_inv in Helements.
  destruct (take_owner _ _) as [[[[kind t]|] w] s0] eqn:Htake.
  { eapply take_owner_sound; [done..|]. intros q [|[u x] [|]] h' [= ->] [Hv _]%Forall_inv Hq Hw Hs0.
    apply fmap_Some in Hmove as (s1 & Hs1 & Hresult). succeeded. rewrite /= Z.add_0_r in Hw.
    assert ((ls ++ [v]) !! length ls = Some v) by by apply list_lookup_middle.
    eapply (affords_named _ _ _ _ _ _ _ [v]), List.Forall_nil; first done.
    apply give_deed_sound; [|done|by repeat constructor].
    eapply respell_sound; [done|by apply (represents_more _ _ _ [v])|by apply lookup_app_l_Some|].
    apply spells_element. split; eauto. }
  apply (narrowed_sound _ _ _ _ _ _ Hcounts) in Helements.
  destruct (replace_unnamed _ _) as [[a old]|] eqn:Ha; succeeded; last first.
  { eapply affords_here, List.Forall_nil; eauto using respell_sound, spells_element. }
  destruct (replace_unnamed_sound _ _ _ _ _ _ _ _ Ha Helements) as [z Hz].
  assert (describes root (ρ ++ [z]) ls a v) as Hv.
  { apply Hz; first by eapply is_shape_sound. exists z. split; [done|apply eval_last]. }
  eapply (settled_segment _ _ _ [z] []) in Hvs as [? _ _ Hcounts']; last done.
  eapply (Hnext [z] []).
  - eapply respell_sound; [done|by eapply (widen_sound _ _ _ [z] [])|done|].
    apply spells_element. by rewrite app_nil_r.
  - clear -Hcounts' Hv. induction Hcounts'; [constructor|].
    apply Forall_app_2; eauto using told_sound.
Qed.

Definition Single places : move := Move _ (single_sound places).
