(** * A random index into a segment

    Over all outcomes, what the elements measure adds up to what the segment does. So one of [n]
    elements is among [k] with chance [k / n], and a random row has the mean length. *)
From Tachis.data Require Export slicing.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Lemma list_at {A} (l : list A) i x : l !! i = Some x → ∃ xs zs, l = xs ++ [x] ++ zs ∧ length xs = i.
Proof.
  intros Hx. exists (take i l), (drop (S i) l). split; first by rewrite /= take_drop_middle.
  apply lookup_lt_Some in Hx. apply firstn_length_le. lia.
Qed.

Local Lemma sum_of_positions {A} (f : A → Z) xs :
  sum_below (length xs) (λ i, IZR (from_option f 0%Z (xs !! i))) = IZR (sum_of f xs).
Proof.
  induction xs as [|x xs IH]; first done. cbn [length]. by rewrite sum_first /= IH plus_IZR.
Qed.

Lemma settled_measures ρ zs r : is_settled (length ρ) r = true →
  measures (ρ ++ zs) r = measures ρ r.
Proof.
  intros Hr. rewrite /measures. f_equal. apply map_ext_in=> c /elem_of_list_In Hc.
  by rewrite (settled_score _ _ r).
Qed.

Section pick.
  (** The segment is at [pl] before the draw, and at [places] after it. An element for which the
  measure [which] is [x] needs at most [base + slope * x]. *)
  Context (pl : place) (places : list place) (which : nat) (base slope : term) (wanted : list term).

  Definition pick_premise root m (_ : definitions) (s : sstate) : premise :=
    let n := symbol_count s in
    '(top, K) ← at_draw root s; r ← segment_at pl s;
    let '(o, w, s0) := take_owner (name r) s in
    check is_settled n r && is_equal (facts s) (extent r) (Plus top (Int 1)) &&
          forallb (is_within n) [base; slope; w; from_option snd (Int 0) o];
    total ← (w :: map amount (counts r)) !! which;
    '(s', offered) ← drawn top K s0 ≫= sliced r o w (Symbol n) (Int 1) places;
    s' ← learn offered wanted s';
    let x := Symbol (S n + S (length (counts r)) + which) in
    Some (s', λ need,
      Some (charge m (Drawing top)
        (Plus base (Times slope (Times total (Apply Inv (Plus top (Int 1)))))),
            [needs s' (Sub (Plus base (Times slope x)) need)])).

  Program Definition pick : derived_rule := Derived pick_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
    move=> /bind_Some [[top Fs] [Hdraw /bind_Some [r [Hr Hrule]]]] Hneed Hvalid Hs Hnext.
    destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
    destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs].
    cbv beta zeta in Hrule. rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Hrule.
    destruct (take_owner _ _) as [[o w] s0] eqn:Htake, (_ && _) eqn:Hchecks; last done.
    move: Hchecks=> /andb_true_iff [/andb_true_iff [Hsettled /(is_equal_sound ρ) Hsize]].
    specialize (Hsize (represents_facts _ _ _ _ _ _ _ Hs)).
    cbn [forallb]. rewrite !andb_true_iff. intros (Hbase & Hslope & Hw' & Hq' & _).
    move: Hrule=> /bind_Some [total [Htotal /bind_Some [[s2 offered] [/bind_Some [s1 [Hs1 Hs2]]]]]].
    move=> /bind_Some [s3 [Hs3 Hresult]]. apply (inj Some), (inj2 pair) in Hresult as [<- <-].
    apply (inj Some), (inj2 pair) in Hneed as [<- <-]. apply Forall_inv in Hvalid.
    eapply take_owner_sound; [done..|apply Hvs|]. intros q items h0 <- Hitems Hq Hw Hs0.
    assert (length items = S n) as Hlength.
    { move: Hsize. rewrite (segment_size _ _ _ _ _ Hvs) (length_fmap fst). eval_simpl.
      rewrite Htop -plus_IZR=> /eq_IZR. lia. }
    assert (∃ f, measures ρ r !! which = Some f ∧ eval ρ total = IZR (sum_of f items))
      as (f & Hf & Hsum).
    { destruct which as [|j]; first (injection Htotal as <-; by exists snd).
      rewrite /= lookup_map in Htotal. apply fmap_Some in Htotal as (c & Hc & ->).
      eexists. split; first by apply measures_count.
      rewrite -sum_of_map. apply (Forall_lookup_1 _ _ _ _ (segment_counts _ _ _ _ _ Hvs) Hc). }
    apply (law_mean _ _ _ _ HP _ _ _ _
             (λ i, eval ρ base + eval ρ slope * IZR (from_option f 0%Z (items !! i)))); first done.
    - intros i Hi. destruct (lookup_lt_is_Some_2 items i) as [x Hx]; first lia. rewrite Hx.
      destruct (list_at _ _ _ Hx) as (xs & zs & -> & <-). set (k := Z.of_nat (length xs)).
      apply (settled_segment _ _ _ [k] [] _ _ Hsettled) in Hvs. rewrite app_nil_r in Hvs.
      eapply (sliced_sound _ _ _ _ (ρ ++ [k]) ls); [done|done|by eapply drawn_sound|done|done|..].
      { destruct o as [[]|]; last done. by rewrite /has_parameter is_within_sound. }
      { by rewrite is_within_sound. }
      { apply eval_last. }
      { apply eval_Int. }
      intros more h' Hs' Hoffered. apply (learn_sound _ _ _ _ _ _ _ _ _ _ Hs3 Hoffered) in Hs'.
      apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hvalid. move: Hvalid.
      rewrite /holds eval_Sub. set (y := Symbol _). cbn [eval].
      replace (eval _ y) with (IZR (f x)); last first.
      { rewrite -(Z.add_0_r (f x)) app_assoc -(app_nil_r (measured _ _ [x])).
        rewrite -(eval_measured ((ρ ++ [k]) ++ measured (ρ ++ [k]) r xs) [] (ρ ++ [k]) r
          [x] which f);
          last by rewrite settled_measures.
        by rewrite !length_app length_measured (Nat.add_1_r (length ρ)). }
      rewrite -app_assoc in Hs' |- *.
      rewrite (is_within_sound _ _ _ Hbase) (is_within_sound _ _ _ Hslope).
      intros ?. apply (law_more _ _ _ _ _ _ _ _ HP (Hnext _ _ _ _ _ Hs')). simpl from_option. lra.
    - rewrite sum_plus sum_const sum_scale -{2}Hlength sum_of_positions. eval_simpl.
      rewrite Hsum Htop -INR_IZR_INZ -S_INR. right. field. by apply not_0_INR.
  Qed.

  Definition Pick : script → script := By pick.
End pick.
