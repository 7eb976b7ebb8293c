(** * The mean over a short range, taken term by term

    One script serves all the outcomes. Its need may be any term in the outcome, such as one that
    tests whether a point lies in a disc. *)
From Tachis.data Require Export moves.
From Tachis.prelude Require Import options.

Definition enumerate_premise root m (_ : definitions) (s : sstate) : premise :=
  '(top, K) ← at_draw root s; n ← natural_value top; s' ← drawn top K s;
  Some (s', λ need,
    let at_outcome i := instantiate_term (symbols 0 (symbol_count s) ++ [Int (Z.of_nat i)]) need in
    each ← mapM at_outcome (seq 0 (S n));
    let mean := Times (Apply Inv (Int (Z.of_nat (S n)))) (script.total each) in
    Some (charge m (Drawing top) (simplify mean), [])).

Program Definition enumerate : derived_rule := Derived enumerate_premise _.
Next Obligation.
  move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
  move=> /bind_Some [[top Fs] [Hdraw /bind_Some [n' [Hn /bind_Some [s1 [Hs1 Hresult]]]]]].
  apply (inj Some), (inj2 pair) in Hresult as [<- <-].
  move=> /bind_Some [each [/mapM_Some Heach Hneed]] _ Hs Hnext.
  apply (inj Some), (inj2 pair) in Hneed as [<- _].
  destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
  apply (natural_value_sound ρ) in Hn. rewrite Htop in Hn. apply eq_IZR, Nat2Z.inj in Hn as <-.
  apply (law_mean _ _ _ _ HP _ _ _ _ (λ i, eval (ρ ++ [Z.of_nat i]) need')); first done.
  - intros i Hi. apply (Hnext _ []). rewrite app_nil_r. by eapply drawn_sound.
  - rewrite simplify_sound. cbn [eval eval_function].
    rewrite eval_Int -INR_IZR_INZ -Rmult_assoc Rinv_r ?Rmult_1_l; last by apply not_0_INR.
    rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Heach. right.
    rewrite (sum_ext _ _ (λ i, eval (ρ ++ [Z.of_nat (0 + i)]) need')) //.
    move: Heach. generalize 0 at 2 3, (S n). clear. intros first count. revert first each.
    induction count as [|count IH]=> first each.
    + move=> /Forall2_nil_inv_l ->. by rewrite /= Q2R_inject_Z.
    + cbn [seq]. intros (t & ts & Ht & Hts%IH & ->)%Forall2_cons_inv_l.
      rewrite sum_first Nat.add_0_r.
      cbn [script.total foldr eval]. rewrite -/(script.total ts) -Hts. f_equal.
      * symmetry. rewrite -{1}(app_nil_r ρ). eapply instantiate_term_sound; last done.
        apply Forall2_app; [apply (denotes_symbols [])|repeat constructor; apply eval_Int].
      * apply sum_ext=> i _. by rewrite Nat.add_succ_r.
Qed.

Definition Enumerate : script → script := By enumerate.
