(** * A value that is only read gets its deed back

    Opening a value gives up its name, and closing it makes a new one. So a procedure works on a
    second name for what it was handed, and keeps a note that the two stand for the same value. *)
From Tachis.data Require Export notes owning.
From Tachis.prelude Require Import options.

Definition borrow (places : list place) : performance := λ _ _ _ s,
  let j := cell_count s in
  '(a, _) ← head places ≫= flip visit s;
  i ← (if a is SName i then Some i else None);
  '(kind, ts, s) ← take_any_deed false i s;
  s ← rename i (SName j) places (more_names 1 s);
  Some (give_note i 5 [] (SPair (SName i) (SName j)) (give_deed false j kind ts s), []).

Lemma borrow_sound places : sound_move (borrow places).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[a k] [/bind_Some [pl [_ Hvisit]] /bind_Some [i [Ha]]]].
  move=> /bind_Some [[[kind ts] s0] [Htake /bind_Some [s1 [Hs1 [= ? ?]]]]] Hs Hnext.
  destruct a; simplify_eq. rewrite -(represents_locations _ _ _ _ _ _ _ Hs) in Hs1 Hnext.
  destruct (visit_here _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (v & [Hv ?] & _).
  destruct (take_any_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ Htake Hs)
    as (? & ns & h0 & Hh & ? & Hns & Hs0).
  simplify_eq. apply (lookup_app_l_Some _ [v]) in Hv.
  assert ((ls ++ [v]) !! length ls = Some v) by by apply list_lookup_middle.
  apply (law_permute _ _ _ _ _ _ _ _ HP Hh).
  eapply (give_any_note_sound _ _ _ _ HP ρ (ls ++ [v]) i 5 [] []
    (SPair (SName i) (SName (length ls)))
    (PairV v v) v []); [|done|done|apply attests_same|constructor|by exists v, v|].
  - apply (give_deed_sound _ _ _ _ (length ls)); [|done..].
    eapply replace_sound; [done|by apply (represents_more _ _ _ [v])|].
    intros [] ? u Hname; try discriminate. succeeded. intros [? _]. by simplify_eq.
  - intros. by eapply affords_named.
Qed.

Definition Borrow places : move := Move _ (borrow_sound places).

(** The second name has been closed again, and is at these [places]. *)
Definition give_back (i : nat) (places : list place) : performance := λ _ _ _ s,
  '(topic, _, both, s) ← take_note i s;
  if both is SPair (SName first) (SName j) then
    check Nat.eqb topic 5 && Nat.eqb first i;
    '(kind, ts, s) ← take_any_deed false j s;
    s ← rename j (SName i) places s; Some (give_deed false i kind ts s, [])
  else None.

Lemma give_back_sound i places : sound_move (give_back i places).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[[[topic ts] both] s0] [Hnote Hmove]] Hs Hnext.
  repeat match type of Hmove with match ?a with _ => _ end = _ => is_var a; destruct a;
    try discriminate Hmove end.
  destruct (_ && _) eqn:Hchecks; last done.
  apply andb_true_iff in Hchecks as [->%Nat.eqb_eq ->%Nat.eqb_eq].
  move: Hmove=> /bind_Some [[[kind ns] s1] [Htake /bind_Some [s2 [Hs2 [= ? ?]]]]]. subst.
  eapply take_any_note_sound; [done..| |].
  { intros v ? ? (? & ? & _ & [? ?] & _). by simplify_eq. }
  intros v ? u inner h0 Hv _ (? & ? & -> & [_ ?] & [Hj _]) Hattests Hs0.
  inversion Hattests as [[]| | | |]; simplify_eq.
  destruct (take_any_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ Htake Hs0)
    as (? & zs & h1 & Hh & ? & Hzs & Hs1).
  simplify_eq. apply (law_permute _ _ _ _ _ _ _ _ HP Hh).
  eapply affords_here, List.Forall_nil; first done. apply give_deed_sound; [|done..].
  eapply replace_sound; [done..|].
  intros [] ? u Hname; try discriminate. succeeded. intros [? _]. by simplify_eq.
Qed.

Definition GiveBack i places : move := Move _ (give_back_sound i places).
