(** * The rank of a random element

    Taken in order, the element at position [r] has at most [r] others below it and at most
    [n - 1 - r] above. So if it never helps to have more on either side, equal keys do no harm. *)
From stdpp Require Import sorting.
From Tachis.data Require Export picking.
From Tachis.prelude Require Import options.

Local Definition below (xs : list Z) (p : Z) : Z := sum_of (λ x, Z.b2z (x <? p)%Z) xs.
Local Definition above (xs : list Z) (p : Z) : Z := sum_of (λ x, Z.b2z (p <? x)%Z) xs.

Local Ltac compare_all :=
  repeat match goal with
  | |- context [(?x <? ?y)%Z] => destruct (Z.ltb_spec x y)
  | |- context [(?x =? ?y)%Z] => destruct (Z.eqb_spec x y)
  end; cbn [Z.b2z]; lia.

Section ranks.
  Local Open Scope Z_scope.

  Local Lemma sum_of_permutation {A} (f : A → Z) xs ys : xs ≡ₚ ys → sum_of f xs = sum_of f ys.
  Proof. induction 1; simpl; lia. Qed.

  Local Lemma sides_bounded xs p : 0 ≤ below xs p ∧ 0 ≤ above xs p ≤ Z.of_nat (length xs).
  Proof. rewrite /below /above. induction xs; cbn [sum_of length]; compare_all. Qed.

  Local Lemma sorted_sides xs i p :
    StronglySorted Z.le xs → xs !! i = Some p →
    below xs p ≤ Z.of_nat i ∧ above xs p + Z.of_nat i < Z.of_nat (length xs).
  Proof.
    intros Hxs. revert i. induction Hxs as [|x xs _ IH Hx]=> -[|i] // Hp;
      pose proof (sides_bounded xs p); rewrite /below /above in H IH |- *; cbn [sum_of length].
    - injection Hp as ->. rewrite (sum_of_const _ 0 xs); first compare_all.
      apply (Forall_impl _ _ _ Hx)=> y ?. compare_all.
    - pose proof (IH _ Hp). pose proof (Forall_lookup_1 _ _ _ _ Hx Hp). compare_all.
  Qed.

  Local Lemma sum_permutation (g : Z → R) xs ys :
    xs ≡ₚ ys → sum_below (length xs) (λ i, g (xs !!! i)) =
      sum_below (length ys) (λ i, g (ys !!! i)).
  Proof. induction 1; cbn [length]; rewrite ?sum_first /=; lra. Qed.

  Context (G : Z → Z → R) (top : nat).
  Hypothesis Hmore : ∀ b a, 0 ≤ b → 0 ≤ a → b + a < Z.of_nat top →
    (G b a <= G (b + 1) a)%R ∧ (G b a <= G b (a + 1))%R.
  Local Set Default Proof Using "Hmore".

  Local Lemma monotone b a b' a' :
    0 ≤ b ≤ b' → 0 ≤ a ≤ a' → b' + a' ≤ Z.of_nat top → (G b a <= G b' a')%R.
  Proof.
    remember (Z.to_nat (b' - b + (a' - a))) as gap eqn:Hgap. revert b a Hgap.
    induction gap as [|gap IH]=> b a Hgap ???.
    - replace b with b' by lia. replace a with a' by lia. lra.
    - destruct (Hmore b a) as [Hb Ha], (decide (b < b')); try lia;
        [apply (Rle_trans _ _ _ Hb)|apply (Rle_trans _ _ _ Ha)]; apply IH; lia.
  Qed.

  Local Lemma mean_over_ranks xs :
    length xs = S top →
    (sum_below (S top) (λ i, G (below xs (xs !!! i)) (above xs (xs !!! i))) <=
     sum_below (S top) (λ r, G (Z.of_nat r) (Z.of_nat top - Z.of_nat r)))%R.
  Proof.
    intros Hlength. pose proof (merge_sort_Permutation Z.le xs) as Hys.
    pose proof (StronglySorted_merge_sort Z.le xs) as Hsorted. set (ys := merge_sort _ _) in *.
    rewrite -{1}Hlength -(sum_permutation (λ p, G (below xs p) (above xs p)) _ _ Hys).
    rewrite -Hys in Hlength. rewrite Hlength. apply sum_le=> i Hi.
    rewrite /below /above -!(sum_of_permutation _ _ _ Hys) -/(below _ _) -/(above _ _).
    pose proof (sides_bounded ys (ys !!! i)).
    destruct (sorted_sides ys i (ys !!! i)); [done|apply list_lookup_lookup_total_lt; lia|].
    apply monotone; lia.
  Qed.
End ranks.

Fixpoint wrapped (w : list bool) : sval :=
  match w with
    [] => SSomeInt
  | false :: w => SLeft (wrapped w)
  | true :: w => SRight (wrapped w)
  end.

Local Fixpoint wrap (w : list bool) (x : Z) : val :=
  match w with
    [] => LitV (LitInt x)
  | false :: w => InjLV (wrap w x)
  | true :: w => InjRV (wrap w x)
  end.

Local Lemma wrapped_integers root ρ ls w a vs :
  covers root (wrapped w) a = true → Forall (describes root ρ ls a) vs → ∃ xs, vs = map (wrap w) xs.
Proof.
  intros Ha. induction 1 as [|v vs Hv _ [xs ->]]; first by exists [].
  cut (∃ x, v = wrap w x); first (intros [x ->]; by exists (x :: xs)).
  apply (proj1 (covers_sound _ _ _) _ _ _ Ha) in Hv. clear -Hv. revert v Hv.
  induction w as [|[] w IH]=> v //; intros (u & -> & [x ->]%IH); by exists x.
Qed.

Local Lemma wrapped_score ρ w r y t p xs :
  eval ρ y = IZR p →
  sum_of (score ρ (Count w r y t)) (map (wrap w) xs) =
  sum_of (λ x, Z.b2z (related r (LitV (LitInt x)) p)) xs.
Proof.
  intros Hy. induction xs as [|x xs IH]; first done. cbn [map sum_of].
  rewrite IH /score /= Hy Int_part_IZR.
  do 2 f_equal. clear. by induction w as [|[]].
Qed.

Local Lemma trichotomy xs p :
  sum_of (λ x, Z.b2z (x =? p)%Z) xs = (Z.of_nat (length xs) - (below xs p + above xs p))%Z.
Proof. rewrite /below /above. induction xs; cbn [sum_of length]; compare_all. Qed.

Section rank.
  (** The segment is at [pl] before the draw and at [places] after it, and has integers under [w].
  The new symbols are how many are below the one drawn, how many above, its index, and itself.
  [bound] is a term in the first two, and its [mean] over the ranks has this [primitive]. *)
  Context (pl : place) (places : list place) (w : list bool) (bound mean primitive : term).
  Context (wanted : list term).

  Definition rank_premise root m (_ : definitions) (s : sstate) : premise :=
    let n := symbol_count s in
    let '(b, a, k, p) := (Symbol (n + 0), Symbol (n + 1), Symbol (n + 2), Symbol (n + 3)) in
    let at_sides b a := instantiate_term (symbols 0 n ++ [b; a]) bound in
    let primitive_at t := instantiate_term (symbols 0 n ++ [t]) primitive in
    '(top, K) ← at_draw root s; r ← segment_at pl s;
    check is_settled n r && is_equal (facts s) (extent r) (Plus top (Int 1)) &&
          covers root (wrapped w) (element r) && is_within n mean && is_within n top;
    s0 ← widen 4 0 (with_code (Value SUnit) K s);
    let ranked := Segment (name r) (extent r) (element r)
      (Count w Equal p (Sub (extent r) (Plus b a)) :: Count w Below p b :: Count w Above p a ::
        counts r) in
    '(s', offered) ← sliced ranked None (Int 0) k (Int 1) places
      (with_code (Value (SInt k)) (stack s0) s0);
    let is_itself := Pred (Symbol (n + 4 + S (length (counts ranked)) + 1)) in
    s' ← learn (is_itself :: offered) wanted s';
    here ← at_sides b a; lower ← at_sides (Plus b (Int 1)) a; higher ← at_sides b (Plus a (Int 1));
    worst ← at_sides b (Sub top b); this ← primitive_at b; next ← primitive_at (Plus b (Int 1));
    first ← primitive_at (Int 0); last ← primitive_at (Plus top (Int 1));
    let given more := needs (with_facts (simplify <$> more) s0) in
    let room := given [b; a; Pred (Sub top (Plus b a))] in
    Some (s', λ need,
      Some (charge m (Drawing top) mean,
            [needs s' (Sub here need); room (Sub lower here); room (Sub higher here);
             given [b; Sub top b] (Sub (Plus mean (Sub next this)) worst);
               needs s (Sub first last)])).

  Local Lemma eval_instance ρ zs ts xs t t' :
    instantiate_term (symbols 0 (length ρ) ++ ts) t = Some t' → denotes (ρ ++ zs) ts xs →
    eval (ρ ++ zs) t' = eval (ρ ++ xs) t.
  Proof.
    intros ??. eapply instantiate_term_sound; last done.
    by apply Forall2_app; first apply (denotes_symbols []).
  Qed.

  Program Definition rank : derived_rule := Derived rank_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
    move=> /bind_Some [[top Fs] [Hdraw /bind_Some [r [Hr Hrule]]]] Hneed Hvalid Hs Hnext.
    destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
    destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs].
    cbv beta zeta in Hrule. rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Hrule.
    destruct (_ && _) eqn:Hchecks; last done.
    move: Hchecks=> /andb_true_iff [/andb_true_iff [/andb_true_iff [+ Hints] Hmean] Htop'].
    move=> /andb_true_iff [Hsettled /(is_equal_sound ρ) Hsize].
    specialize (Hsize (represents_facts _ _ _ _ _ _ _ Hs)).
    set (ranked := Segment _ _ _ _) in Hrule.
    move: Hrule=> /bind_Some [s0 [Hs0 /bind_Some [[s1 offered] [Hs1 /bind_Some [s2 [Hs2]]]]]].
    move=> /bind_Some [here [Hhere /bind_Some [lower [Hlower /bind_Some [higher [Hhigher]]]]]].
    move=> /bind_Some [worst [Hworst /bind_Some [this [Hthis /bind_Some [next [Hnext']]]]]].
    move=> /bind_Some [first [Hfirst /bind_Some [last [Hlast Hresult]]]].
    apply (inj Some), (inj2 pair) in Hresult as [<- <-].
    apply (inj Some), (inj2 pair) in Hneed as [<- <-].
    move: Hvalid. rewrite !Forall_cons. intros (Hcovers & Hrise & Hrise' & Hstep & Hsum & _).
    destruct (wrapped_integers _ _ _ _ _ _ Hints (segment_elements _ _ _ _ _ Hvs)) as [xs ->].
    assert (length xs = S n) as Hlength.
    { move: Hsize. rewrite (segment_size _ _ _ _ _ Hvs) (length_fmap (wrap w)). eval_simpl.
      rewrite Htop -plus_IZR=> /eq_IZR. lia. }
    assert (∀ b a k p, represents root (ρ ++ [b; a; k; p]) ls s0 K' #() h) as Hwide.
    { intros. rewrite -(app_nil_r ls). eapply widen_sound; first done.
      eapply represents_with_code; simpl; eauto. }
    assert (∀ b a more c, valid (needs (with_facts (simplify <$> more) s0) c) →
              Forall (holds (ρ ++ [b; a; 0; 0]%Z)) more → holds (ρ ++ [b; a; 0; 0]%Z) c) as Hgiven.
    { intros b a more c Hc Hmore. apply Hc, Forall_app_2; first apply Hwide.
      apply Forall_fmap, (Forall_impl _ _ _ Hmore)=> t. by rewrite /compose /holds simplify_sound. }
    pose (G b a := eval (ρ ++ [b; a]) bound). pose (F z := eval (ρ ++ [z]) primitive).
    Local Ltac values Htop Htop' :=
      repeat first [rewrite eval_Pred|rewrite eval_Sub|rewrite eval_Int|rewrite
        (is_within_sound _ _ _ Htop') Htop
                   |erewrite eval_new by reflexivity|progress change (eval ?r (Plus ?a ?b))
                     with (eval r a + eval r b)%R];
      rewrite -?plus_IZR -?minus_IZR.
    apply (law_mean _ _ _ _ HP _ _ _ _ (λ i, G (below xs (xs !!! i)) (above xs (xs !!! i))));
      first done.
    - intros i Hi. set (p := xs !!! i). set (new := [below xs p; above xs p; Z.of_nat i; p]).
      destruct (list_at xs i p) as (us & ws & Hxs & Hus);
        first (apply list_lookup_lookup_total_lt; lia).
      pose (item (x : Z) := (wrap w x, 0%Z)).
      assert (map fst (map item us ++ [item p] ++ map item ws) = map (wrap w) xs) as Hitems.
      { by rewrite Hxs !map_app !map_map. }
      apply (settled_segment _ _ _ new [] _ _ Hsettled) in Hvs as [? Hn ? ?].
      rewrite -> app_nil_r in *.
      eapply (sliced_sound _ _ _ _ (ρ ++ new) ls _ None _ _ _ _ _ _ _ 0%Z (map item us) [item p]
        (map item ws));
        [done|done|..].
      { eapply represents_with_code; [apply Hwide| |apply Hwide]. eexists. split; last done.
        eexists. split; [done|by apply eval_new]. }
      { rewrite Hitems. split; try done. repeat apply List.Forall_cons; last done;
          rewrite /is_count (wrapped_score _ _ _ _ _ p); try by apply eval_new.
        cbn [amount related]. rewrite trichotomy. values Htop Htop'.
        by rewrite Hn (length_fmap (wrap w)) -minus_IZR. }
      { rewrite -(map_app item [p]) -map_app. apply List.Forall_map, Forall_true.
        split; [by intros []|done]. }
      { done. }
      { rewrite -(map_app item [p]) -map_app eval_Int sum_of_map (sum_of_const _ 0) //.
        by apply Forall_true. }
      { rewrite (length_fmap item) Hus. by apply eval_new. }
      { apply eval_Int. }
      intros more h' Hs' Hoffered. eapply (learn_sound _ _ _ _ _ _ _ _ _ _ Hs2) in Hs'; last first.
      { constructor; last done.
        rewrite /holds eval_Pred app_assoc -(app_nil_r (measured _ _ [item p])).
        rewrite -(length_measured (ρ ++ new) ranked (map item us)) -[4]/(length new) -!length_app.
        erewrite eval_measured by reflexivity. rewrite -sum_of_map (wrapped_score _ _ _ _ _ p [p]);
          last by apply eval_new.
        rewrite /= Z.eqb_refl /= Z.add_0_r. lra. }
      apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hcovers. rewrite -app_assoc in Hs' Hcovers.
      rewrite /holds eval_Sub (eval_instance _ _ _ [below xs p; above xs p] _ _ Hhere) in Hcovers;
        last by repeat constructor; apply eval_new.
      apply (law_more _ _ _ _ _ _ _ _ HP (Hnext _ _ _ _ _ Hs')). rewrite /G. lra.
    - eapply Rle_trans; first apply mean_over_ranks; [|done|].
      { intros b a ???. apply (Hgiven b a) in Hrise, Hrise';
          [|repeat apply List.Forall_cons; last done; rewrite /holds; values Htop Htop';
            apply IZR_le; lia..].
        move: Hrise Hrise'. rewrite /holds !eval_Sub (eval_instance _ _ _ [b; a] _ _ Hhere)
          ?(eval_instance _ _ _ [b + 1; a]%Z _ _ Hlower) ?(eval_instance _ _ _ [b;
            a + 1]%Z _ _ Hhigher) /G;
          [lra|repeat constructor; by values Htop Htop'..]. }
      eapply Rle_trans; first apply
        (sum_le _ _ (λ i, eval ρ mean + (F (Z.of_nat (S i)) - F (Z.of_nat i)))%R).
      { intros i Hi. apply (Hgiven (Z.of_nat i) 0%Z) in Hstep;
          last (repeat apply List.Forall_cons; last done; rewrite /holds; values Htop Htop';
            apply IZR_le; lia).
        move: Hstep. rewrite /holds eval_Sub [eval _ (Plus _ _)]/=
          Q2R_inject_Z (is_within_sound _ _ _ Hmean) Nat2Z.inj_succ.
        rewrite (eval_instance _ _ _ [Z.of_nat i; Z.of_nat n - Z.of_nat i]%Z _ _ Hworst)
          ?(eval_instance _ _ _ [Z.of_nat i] _ _ Hthis)
            ?(eval_instance _ _ _ [Z.succ (Z.of_nat i)] _ _ Hnext') /G /F;
          [lra|repeat constructor; by values Htop Htop'..]. }
      apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hsum. move: Hsum.
      rewrite /holds eval_Sub -{1 2}(app_nil_r ρ) (eval_instance _ _ _ [0%Z] _ _ Hfirst)
        ?(eval_instance _ _ _ [Z.of_nat (S n)] _ _ Hlast) ?Nat2Z.inj_succ;
        [|repeat constructor; by values Htop Htop'..].
      rewrite -Nat2Z.inj_succ -!/(F _) sum_plus sum_const.
      suff -> : ∀ j : nat, sum_below j (λ i, F (Z.of_nat (S i)) - F (Z.of_nat i))%R =
        (F (Z.of_nat j) - F 0%Z)%R by lra.
      elim=> [|j IHj]; cbn [sum_below]; rewrite ?IHj; [change (Z.of_nat 0) with 0%Z|]; lra.
  Qed.

  Definition Rank : script → script := By rank.
End rank.
