(** * Tables: lists whose rows keep their weights

    The weight of the row at an index is a term in that index. So it is known again when the row is
    read again, and a number that is kept elsewhere can be compared with it. *)
From Tachis.data Require Export notes.
From Tachis.prelude Require Import options.

(** The new symbol is where the weights lie. *)
Definition tabulate (pl : place) : performance := λ _ _ _ s,
  let n := symbol_count s in
  r ← segment_at pl s; '(kind, w, q, s) ← take_deed true (name r) s;
  check equivalent q (Int 0) && is_within n w;
  s ← widen 1 0 s; Some (give_note (name r) 2 [Int (Z.of_nat kind); Symbol n; Int 0; w] SUnit s,
    []).

Lemma tabulate_sound pl : sound_move (tabulate pl).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [Hr]].
  move=> /bind_Some [[[[kind w] q] s0] [Htake Hmove]] Hs Hnext.
  cbv beta zeta in Hmove. rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Hmove. succeeded.
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi _ _ _]].
  destruct (take_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Htake Hs)
    as (v & total & y & h' & Hh & ? & Hw & Hq & Hs0). simplify_eq.
  erewrite equivalent_sound, eval_Int in Hq by eassumption. apply eq_IZR in Hq as <-.
  apply (law_permute _ _ _ _ _ _ _ _ HP Hh), (law_open _ _ _ _ HP);
    first apply sequence_is_no_location.
  intros inner (items & <- & -> & -> & Hitems)%opens_many_inv.
  destruct (lies_somewhere (map snd items)) as [p Hp].
  eapply (widen_sound _ _ _ [p] []) in Hs0; last done.
  eapply (give_note_sound _ _ _ _ HP _ _ _ _ _ _ SUnit _ _ _ _ _ _ _ _ _ Hs0);
    [by apply lookup_app_l_Some|by apply (attests_table kind p 0)| |done|intros; by eapply Hnext].
  repeat apply List.Forall2_cons; auto using eval_Int, eval_last. by rewrite is_within_sound.
Qed.

Definition Tabulate pl : move := Move _ (tabulate_sound pl).

Local Lemma deeds_but_one kind items j x :
  items !! j = Some x →
  deeds kind 0 items ≡ₚ deeds kind 0 (delete j items) ++ [(x.1, deed false kind [x.2; 0%Z])].
Proof. intros Hx. by rewrite /deeds {1}(delete_Permutation _ _ _ Hx) -Permutation_cons_append. Qed.

(** Reads a row, which gets a name and its deed. The cursor may pass it, if it is there. *)
Definition lend (passes : bool) : performance := λ root m _ s,
  let i := cell_count s in
  '(r, j, Fs) ← at_index root m seq_get s;
  '(topic, ts, _, s1) ← take_note (name r) (with_code (Value SUnit) Fs s);
  if ts is [k; here; cursor; rest] then
    kind ← natural_value k;
    check Nat.eqb topic 2 && known (facts s) (Pred (Sub (extent r) j)) &&
          (negb passes || equivalent cursor j);
    let w := simplify (Apply Entry (Plus here j)) in
    let cursor := if passes then simplify (Plus j (Int 1)) else cursor in
    let rest := if passes then simplify (Sub rest w) else rest in
    Some (give_note (name r) 3 [k; here; cursor; rest; j] (SName i)
            (give_deed false i kind [w; Int 0]
               (with_code (Value (SName i)) (stack s1) (more_names 1 s1))), [w; rest])
  else None.

Lemma lend_sound passes : sound_move (lend passes).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[[r j] Fs] [Hat]].
  move=> /bind_Some [[[[topic ts] u] s1] [Htake Hmove]] Hs Hnext.
  destruct (at_index_sound _ _ _ _ _ _ _ _ _ _ _ _ Hat Hs)
    as (vs & i & K' & -> & [? Hn _ _] & Hj & ? & ?).
  destruct ts as [|k [|here [|cursor [|rest [|]]]]]; try discriminate.
  cbv beta zeta in Hmove. rewrite -(represents_locations _ _ _ _ _ _ _ Hs) in Hmove.
  apply bind_Some in Hmove as (kind & Hkind%(natural_value_sound ρ) & Hmove).
  destruct (_ && _) eqn:Hchecks; last done. rewrite !andb_true_iff in Hchecks.
  destruct Hchecks as [[->%Nat.eqb_eq Hinside] Hpasses].
  apply (inj Some), (inj2 pair) in Hmove as [<- <-].
  eapply known_below in Hinside; [|apply Hs|done..].
  eapply (take_note_sound _ _ _ _ HP _ _ _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros ns w inner h' Hns _ Hattests Hs1.
  inversion Hattests as [[]|kind' p a items ? Hitems Hp| | |]; same_values; try done.
  rewrite (length_fmap fst) in Hinside.
  rewrite /denotes !Forall2_cons in Hns. destruct Hns as (Hk & Hhere & Ha & Hrest & _).
  rewrite Hk in Hkind. apply eq_IZR, Nat2Z.inj in Hkind as ->.
  destruct (lookup_lt_is_Some_2 items i) as [x Hx]; first lia.
  destruct (Forall_lookup_1 _ _ _ _ Hitems Hx) as [? ?].
  assert (eval ρ (simplify (Apply Entry (Plus here j))) = IZR x.2) as Hw.
  { rewrite simplify_sound (Hp i x.2); [by apply eval_entry, eval_sum|by rewrite lookup_map Hx]. }
  pose (a' := if passes then S i else a).
  assert (eval ρ (if passes then simplify (Sub rest (simplify (Apply Entry (Plus here j))))
    else rest)
          = IZR (sum_of snd (drop a' items))) as Hrest'.
  { destruct passes; last done. apply (equivalent_sound ρ) in Hpasses. rewrite Ha Hj in Hpasses.
    apply eq_IZR, Nat2Z.inj in Hpasses as ->.
    rewrite simplify_sound eval_Sub Hrest Hw (drop_S _ _ _ Hx) /= plus_IZR. subst a'. lra. }
  eapply evaluates_sound; [done..|apply (evaluates_lookup _ _ x.1)|].
  { by rewrite lookup_map Hx. }
  eapply (law_permute _ _ _ _ _ _ _ _ HP).
  { by rewrite (deeds_but_one _ _ _ _ Hx) -app_assoc. }
  assert ((ls ++ [x.1]) !! length ls = Some x.1) by by apply list_lookup_middle.
  apply (represents_more _ _ _ [x.1]) in Hs1.
  eapply (give_note_sound _ _ _ _ HP ρ (ls ++ [x.1]) _ _ _ _ _ _ _ _ _ K' x.1);
    last (intros; eapply affords_named; [done..|]).
  - apply give_deed_sound; [|done|repeat apply List.Forall2_cons; auto using eval_Int].
    eapply represents_with_code; [done|by exists x.1|apply Hs1].
  - by apply lookup_app_l_Some.
  - by apply (attests_lent kind p a').
  - repeat apply List.Forall2_cons; try done. destruct passes; last done.
    rewrite simplify_sound Nat2Z.inj_succ. apply eval_sum; auto using eval_Int.
  - done.
  - repeat apply List.Forall_cons; last done; rewrite /holds ?Hw ?Hrest'; apply IZR_le; first done.
    apply sum_of_nonneg, Forall_drop, (Forall_impl _ _ _ Hitems). by intros ? [].
Qed.

Definition Lend passes : move := Move _ (lend_sound passes).

(** Takes back the row that was lent, which is closed again and has the weight that it had. *)
Definition restore (pl : place) : performance := λ _ _ _ s,
  r ← segment_at pl s; '(topic, ts, row, s) ← take_note (name r) s;
  if (ts, row) is ([k; here; cursor; rest; j], SName i) then
    '(kind, w, q, s) ← take_deed false i s;
    check Nat.eqb topic 3 && equivalent k (Int (Z.of_nat kind)) && equivalent q (Int 0) &&
          is_equal (facts s) w (Apply Entry (Plus here j));
    Some (give_note (name r) 2 [k; here; cursor; rest] SUnit s, [])
  else None.

Lemma restore_sound pl : sound_move (restore pl).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [r [Hr]].
  move=> /bind_Some [[[[topic ts] row] s1] [Htake Hmove]] Hs Hnext.
  destruct ts as [|k [|here [|cursor [|rest [|j [|]]]]]], row; try discriminate.
  apply bind_Some in Hmove as ([[[kind w] q] s2] & Hdeed & Hmove).
  destruct (_ && _) eqn:Hchecks; last done. apply andb_true_iff in Hchecks as [Hchecks Hsame].
  rewrite !andb_true_iff in Hchecks.
  destruct Hchecks as [[->%Nat.eqb_eq Hkind%(equivalent_sound ρ)] Hzero%(equivalent_sound ρ)].
  apply (inj Some), (inj2 pair) in Hmove as [<- <-].
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs [Hi _ _ _]].
  eapply take_note_sound; [done..|]. intros ns u inner h1 Hns [Hu _] Hattests Hs1.
  inversion Hattests as [[]| |kind' p a items i x Hitems Hp Hx| |]; same_values; try done.
  rewrite /denotes !Forall2_cons in Hns. destruct Hns as (Hk & Hhere & Ha & Hrest & Hj & _).
  rewrite Hk eval_Int in Hkind. apply eq_IZR, Nat2Z.inj in Hkind as ->.
  destruct (take_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Hdeed Hs1)
    as (v & y & z & h2 & Hh & ? & Hw & Hq & Hs2). simplify_eq.
  rewrite Hzero eval_Int in Hq. apply eq_IZR in Hq as <-.
  apply (is_equal_sound ρ) in Hsame; last apply Hs2.
  rewrite Hw (eval_entry _ _ _ (eval_sum _ _ _ _ _ Hhere Hj)) -(Hp i x.2) in Hsame;
    last by rewrite lookup_map Hx.
  apply eq_IZR in Hsame as ->.
  apply (law_permute _ _ _ _ _ _ (deeds kind 0 items ++ h2) _ HP).
  { by rewrite Hh (deeds_but_one _ _ _ _ Hx) -app_assoc. }
  eapply (give_note_sound _ _ _ _ HP _ _ _ _ _ _ SUnit _ _ _ _ _ _ _ _ _ Hs2 Hi);
    [by apply (attests_table kind p a)| |done|intros; by eapply affords_here].
  by repeat apply List.Forall2_cons.
Qed.

Definition Restore pl : move := Move _ (restore_sound pl).
