(** * A shuffle, as one rule

    Of [n] shuffled items, at most [harmonic n] are records on average. And with a chance of at
    least one in [n!], none is above one that comes before it. Equal items only help. *)
From Tachis.lib Require Import shuffles.
From Tachis.data Require Export scanning.
From Tachis.prelude Require Import options.

Fixpoint has_free_draws (m : model) : bool :=
  match m with Ticks => true | Opposed m => has_free_draws m | _ => false end.

Local Lemma swapped xs back k j :
  length xs = S k → j < S k →
  <[j := xs !!! k]> (<[k := xs !!! j]> (xs ++ back)) = others k j xs ++ xs !!! j :: back.
Proof.
  intros Hk Hj. assert (length (take k xs) = k) as Hfront by (apply firstn_length_le; lia).
  rewrite {3}(ends_with_last xs k) // -app_assoc (insert_app_r_alt _ _ k) Hfront // Nat.sub_diag /=.
  rewrite /others. destruct (decide (j = k)) as [->|]; last (apply insert_app_l; lia).
  by rewrite insert_app_r_alt Hfront // Nat.sub_diag (list_insert_ge (take k xs)) // Hfront.
Qed.

Local Lemma shuffle_pays root m kinds P K h n xs back f :
  lawful root m kinds P → has_free_steps m = true → has_free_draws m = true → length xs = n →
  (∀ ys, ys ≡ₚ xs → P (plug K (sequence (map boxed (ys ++ back)))) h (f ys)) →
  P (plug K (shuffle_down_from (sequence (map boxed (xs ++ back))) #(Z.of_nat n - 1))) h
    (average n f xs).
Proof.
  intros HP Hsteps Hdraws. revert xs back f. induction n as [|k IH]=> xs back f Hn Hf.
  { eapply evaluates_sound; [done..|apply evaluates_shuffle_end; lia|by apply Hf]. }
  destruct (decide (k = 0)) as [->|].
  { eapply evaluates_sound; [done..|apply evaluates_shuffle_end; lia|].
    destruct xs as [|x [|]]; try done. apply (law_more _ _ _ _ _ _ _ _ HP (Hf [x] ltac:(done))).
    rewrite /= /others /=. lra. }
  replace (Z.of_nat (S k) - 1)%Z with (Z.of_nat k) by lia.
  destruct (evaluates_shuffle_draw (map boxed (xs ++ back)) k) as (Ki & Hbefore & Hafter);
    first lia.
  eapply evaluates_sound; [done..|]. eapply law_more; first done.
  { apply (law_draw _ _ _ _ HP k (Ki :: K)
             (λ j, average k (λ ys, f (ys ++ [xs !!! j])) (others k j xs)) _ (average (S k) f xs)).
    - intros j Hj. eapply (evaluates_sound _ _ _ _ K); [done..| |].
      { apply (Hafter j (boxed (xs !!! j)) (boxed (xs !!! k)));
          rewrite lookup_map lookup_app_l ?list_lookup_lookup_total_lt //; lia. }
      rewrite -!(list_fmap_insert boxed) swapped //; last lia.
      apply IH; first by apply length_others. intros ys Hys.
      rewrite -[_ :: back]/([_] ++ back) app_assoc. apply Hf. rewrite Hys others_permutation //.
      lia.
    - cbn [average]. right. field. by apply not_0_INR. }
  cut (cost (cost_of m) (Rand #(Z.of_nat k)) = 0%R); first lra. clear -Hdraws.
  induction m; auto; done.
Qed.

Section shuffle.
  (** An order whose tally is [w] needs at most [base + slope * w]. *)
  Context (of_records : bool) (sign : Z) (base slope : term) (wanted : list term).

  Definition mean_tally (n : term) : term :=
    if of_records then Apply Harmonic n else Sub (Int 1) (Apply Inv (Apply Factorial n)).

  Definition shuffle_premise root m (_ : definitions) (s : sstate) : premise :=
    let i := cell_count s in
    '(arguments, Fs) ← at_call root m shuffle_down_from 2 s;
    if arguments is [SRun _ n a _ (SLeft SUnit); SInt top] then
      check has_free_draws m && covers root (SLeft SSomeInt) a && equivalent top (Pred n) &&
            is_within (symbol_count s) base && is_within (symbol_count s) slope;
      '(s', offered) ← located of_records sign i n
        (with_code (Value (SRun i n (SLeft SSomeInt) [] (SLeft SUnit))) Fs (more_names 1 s));
      s' ← learn offered wanted s';
      Some (s', λ need,
        Some (Plus base (Times slope (mean_tally n)),
              [needs s' (Sub (Plus base (Times slope (Symbol (symbol_count s + 1)))) need);
               needs s slope]))
    else None.

  Program Definition shuffle : derived_rule := Derived shuffle_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
    move=> /bind_Some [[arguments Fs] [Hcall Hrule]] Hneed Hvalid Hs Hnext.
    destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs)
      as (values & K' & -> & Hvalues & ? & ?).
    cbv beta zeta in Hrule.
    rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) -(represents_locations _ _ _ _ _ _ _ Hs) in
      Hrule.
    destruct arguments as [|[| | | | | | | | | | | | | |i n a cs rest] arguments]; try discriminate.
    repeat match type of Hrule with match ?a with _ => _ end = _ => is_var a; destruct a;
      try discriminate Hrule end.
    destruct (_ && _) eqn:Hchecks; last done. rewrite !andb_true_iff in Hchecks.
    destruct Hchecks as [[[[? Hints] Htop%(equivalent_sound ρ)] Hbase] Hslope].
    move: Hrule=> /bind_Some [[s1 offered] [Hs1 /bind_Some [s2 [Hs2 Hresult]]]].
    apply (inj Some), (inj2 pair) in Hresult as [<- <-].
    apply (inj Some), (inj2 pair) in Hneed as [<- <-].
    apply Forall_cons in Hvalid as [Hcovers Hrising%Forall_inv].
    apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hrising.
    apply Forall2_cons_inv_l in Hvalues as (u & ? & Hu & Hvalues & ->).
    apply Forall2_cons_inv_l in Hvalues as (? & ? & (z & -> & Hz) & ->%Forall2_nil_inv_l & ->).
    destruct Hu as (vs & [|] & -> & ? & Hn & ? & ? & ? & [=] & _).
    destruct (has_integers_sound root ρ ls (Segment i n a cs) vs) as [xs ->]; [done..|].
    rewrite length_boxed in Hn. rewrite Htop eval_Pred Hn -minus_IZR in Hz.
    apply eq_IZR in Hz as <-.
    pose (w ys := IZR (tally of_records None (map (Z.mul sign) ys))).
    rewrite -[[]]/(map boxed []) -map_app. eapply law_more; first done.
    { apply (shuffle_pays root m kinds _ K' h _ xs [] (λ ys, eval ρ base + eval ρ slope * w ys)%R);
        [done..|].
      intros ys Hys. rewrite app_nil_r. rewrite -Hys in Hn.
      pose (more := [sequence (map boxed ys)]).
      assert ((ls ++ more) !! length ls = Some (sequence (map boxed ys)))
        by by apply list_lookup_middle.
      eapply (located_sound _ _ _ _ _ _ ρ (ls ++ more)); [done|done| |done|done|].
      { eapply represents_with_code; [by apply (represents_more _ _ _ more)| |];
          eauto using describes_integers, Forall2_impl, describes_frame_more. }
      intros p h' ρ' Hs' Hoffered. apply (learn_sound _ _ _ _ _ _ _ _ _ _ Hs2 Hoffered) in Hs'.
      apply (law_more _ _ _ _ _ _ _ _ HP (Hnext _ _ _ _ _ Hs')).
      apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hcovers. move: Hcovers.
      rewrite /holds eval_Sub. set (y := Symbol _). cbn [eval]. subst y ρ'.
      rewrite (is_within_sound _ _ _ Hbase) (is_within_sound _ _ _ Hslope).
      erewrite eval_new by reflexivity. rewrite /w. lra. }
    eapply Rle_trans; first by apply (average_line _ _ _ w (eval ρ base) (eval ρ slope))=> // ? _;
      right.
    apply Rplus_le_compat_l, (Rmult_le_compat_l _ _ (eval ρ (mean_tally n))); first done.
    rewrite /mean_tally /w.
    destruct of_records; rewrite ?eval_Sub ?eval_Int; cbn [eval eval_function];
      rewrite Hn Int_part_IZR Nat2Z.id; [by apply average_records|by apply average_rises].
  Qed.

  Definition Shuffle : script → script := By shuffle.
End shuffle.
