(** * Sorting a list whose order is tallied

    If it is known never to fall, the result is the list itself, and so equal to it. *)
From Tachis.data Require Export scanning.
From Tachis.prelude Require Import options.

Definition sort (is_sorted : bool) : performance := λ root m _ s,
  '(arguments, Fs) ← at_call root m seq_sort 2 s;
  if arguments is [SClosure p _; SRun i n _ _ (SLeft SUnit)] then
    '(o, s1) ← take_order i (with_code (Value SUnit) Fs s);
    check bool_decide (code root p = Val py_lt) &&
          (negb is_sorted ||
           negb (of_records o) && equivalent (sign o) (Int (-1)) && equivalent (here o) (from o) &&
           equivalent (stop o) (Plus (here o) n) && known (facts s) (Neg (left_over o)));
    let s2 := more_names 1 (give_order i o s1) in
    let j := if is_sorted then i else cell_count s in
    Some (with_code (Value (SRun j n (SLeft SSomeInt) [] (SLeft SUnit))) (stack s2) s2, [])
  else None.

Local Lemma closure_of_less root ρ ls p env v :
  code root p = Val py_lt → describes root ρ ls (SClosure p env) v → v = py_lt.
Proof.
  intros Hp (f & x & body & γ & -> & Hbody & _). rewrite Hp in Hbody.
  by injection Hbody as <- <- <-.
Qed.

Lemma sort_sound is_sorted : sound_move (sort is_sorted).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[arguments Fs] [Hcall Hmove]] Hs Hnext. pose proof Hs as [_ Hls Hfacts _ _ _].
  destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs) as (values & K' & -> & Hvalues & ? & ?).
  rewrite -Hls in Hmove.
  destruct arguments as [|[| | | | |p env| | | | | | | | |]
    [|[| | | | | | | | | | | | | |i n a cs rest]]];
    try discriminate.
  repeat match type of Hmove with match ?a with _ => _ end = _ => is_var a; destruct a;
    try discriminate Hmove end.
  apply bind_Some in Hmove as ([o s1] & Htake & Hmove). destruct (_ && _) eqn:Hchecks; last done.
  apply andb_true_iff in Hchecks as [Hcode%bool_decide_eq_true Hsorted].
  apply (inj Some), (inj2 pair) in Hmove as [<- <-].
  apply Forall2_cons_inv_l in Hvalues as (? & ? & ->%closure_of_less & Hvalues & ->); last done.
  apply Forall2_cons_inv_l in Hvalues as (? & ? & Hv & ->%Forall2_nil_inv_l & ->).
  destruct Hv as (vs & [|] & -> & Hi & Hn & _ & _ & ? & [=] & _). rewrite app_nil_r.
  eapply (take_order_sound _ _ _ _ HP _ _ _ _ _ _ _ K' #()); [done| |done|].
  { eapply represents_with_code; simpl; eauto. }
  intros xs σ at' first last k y h1 -> Ho Hs1. rewrite length_boxed in Hn.
  eapply give_order_sound; [done..|]. intros h2 Hs2.
  destruct (evaluates_sort xs) as (ys & Hys & Hsame & ?). eapply evaluates_sound; [done..|].
  apply (represents_more _ _ _ [sequence (map boxed ys)]) in Hs2.
  eapply affords_named, List.Forall_nil; first done.
  eapply represents_with_code; [done| |apply Hs2]. apply describes_integers; last by rewrite Hys.
  destruct is_sorted; last by apply list_lookup_middle.
  apply lookup_app_l_Some. rewrite Hsame //. destruct Ho as [Hxs Ho].
  rewrite /denotes !Forall2_cons in Ho. destruct Ho as (Hσ & Hat & Hfirst & Hlast & _ & _ & Hw & _).
  move: Hsorted. rewrite [negb true]/= orb_false_l !andb_true_iff negb_true_iff.
  intros [[[[Hrises Hsign%(equivalent_sound ρ)] Hfrom%(equivalent_sound ρ)]
    Hstop%(equivalent_sound ρ)] Hnone].
  rewrite Hσ eval_Int in Hsign. rewrite Hat Hfirst in Hfrom.
  rewrite Hlast (eval_sum _ _ _ _ _ Hat Hn) in Hstop.
  apply eq_IZR in Hsign as ->, Hfrom as <-, Hstop as ->.
  eapply known_integer in Hnone; [|done|by rewrite eval_Neg Hw -opp_IZR]. move: Hnone.
  rewrite Hrises /keys Z.add_simpl_l Nat2Z.id lies_at_window // /tally (map_ext _ Z.opp); last lia.
  by destruct (rises _).
Qed.

Definition Sort is_sorted : move := Move _ (sort_sound is_sorted).
