(** * Integers with no name

    The elements of a sequence have no names until they are looked at. All that may be known
    of them before is that none is a given integer, which is so of most outcomes of a draw. *)
From Tachis.prob Require Export sum.
From Tachis.auto Require Export states.
From Tachis.prelude Require Import options.

(** [s] with [new] for its first integer with no name, and what was there. *)
Fixpoint replace_unnamed (new s : sval) : option (sval * sval) :=
  match s with
  | SSomeInt | SOtherInt _ => Some (new, s)
  | SPair a b =>
      if replace_unnamed new a is Some (a, old) then Some (SPair a b, old)
      else prod_map (SPair a) id <$> replace_unnamed new b
  | SLeft a => prod_map SLeft id <$> replace_unnamed new a
  | SRight a => prod_map SRight id <$> replace_unnamed new a
  | _ => None
  end.

Lemma replace_unnamed_sound root ρ ls new a a' old v :
  replace_unnamed new a = Some (a', old) → describes root ρ ls a v →
  ∃ z, ∀ ρ', describes root ρ' ls a v →
    describes root ρ' ls old (LitV (LitInt z)) ∧
    (describes root ρ' ls new (LitV (LitInt z)) → describes root ρ' ls a' v).
Proof.
  revert a' v. induction a as [| | | | | |a IHa b IHb|a IH|a IH| | | | | |]=> a' v //=.
  - intros [= <- <-] [z ->]. by exists z.
  - intros Ha' (u & w & -> & Hu & Hw). destruct (replace_unnamed new a) as [[]|].
    + simplify_eq. destruct (IHa _ _ eq_refl Hu) as [z ?]. exists z. naive_solver.
    + apply fmap_Some in Ha' as ([] & Hb & [= -> ->]). destruct (IHb _ _ Hb Hw) as [z ?].
      exists z. naive_solver.
  - intros ([] & Hb & [= -> ->])%fmap_Some (u & -> & Hu). destruct (IH _ _ Hb Hu) as [z ?].
    exists z. naive_solver.
  - intros ([] & Hb & [= -> ->])%fmap_Some (u & -> & Hu). destruct (IH _ _ Hb Hu) as [z ?].
    exists z. naive_solver.
  - intros [= <- <-] (z & ? & -> & _). by exists z.
Qed.

(** The facts about a [name] that is given to [old]. *)
Definition known_of (name : term) (old : sval) : list term :=
  if old is SOtherInt t then [simplify (Ite (Pred (Sub name t)) (Int 0) (Pred (Sub t name)))]
  else [].

Lemma known_of_sound root ρ ls name old z :
  describes root ρ ls old (LitV (LitInt z)) → eval ρ name = IZR z →
  Forall (holds ρ) (known_of name old).
Proof.
  destruct old; try by constructor. intros (? & y & [= <-] & Ht & ?) Hname.
  apply Forall_singleton. rewrite /holds simplify_sound. cbn [eval].
  rewrite !eval_Pred !eval_Sub eval_Int Ht Hname -!minus_IZR.
  destruct (Rle_dec _ _) as [|Hless]; first lra.
  apply Rnot_le_lt, lt_IZR in Hless. apply IZR_le. lia.
Qed.

(** [s], where none of the [size] elements of the sequence in a cell has the integer [t]. *)
Definition without (t size : term) (cell : nat) (s : sstate) : option sstate :=
  '(i, (_, contents)) ← list_find (λ c, c.1 = cell) (cells s);
  if contents is SSeq n a then
    '(a, _) ← replace_unnamed (SOtherInt t) a;
    if equivalent size n then
      Some (State (symbol_count s) (cell_count s) (facts s) (focus s) (stack s)
              (<[i := (cell, SSeq n a)]> (cells s)))
    else None
  else None.

Section outcomes.
  (** Outcome [i] gives the symbols [ρ i], in which [t] is [i + offset]. *)
  Context (root : expr) (ρ : nat → list Z) (ls : list val) (t : term) (offset : Z).
  Hypothesis Ht : ∀ i, eval (ρ i) t = IZR (Z.of_nat i + offset).
  Local Set Default Proof Using "Ht".

  Local Lemma count_hits a a' old vs :
    replace_unnamed (SOtherInt t) a = Some (a', old) → Forall (describes root (ρ 0) ls a) vs →
    ∃ hits : nat → nat, (∀ n, sum_below n (INR ∘ hits) <= INR (length vs))%R ∧
      ∀ i, hits i = 0 →
        Forall (describes root (ρ i) ls a) vs → Forall (describes root (ρ i) ls a') vs.
  Proof.
    intros Ha. induction 1 as [|v vs Hv _ (hits & Hsum & Hhits)].
    { exists (λ _, 0). split; last done. intros n. rewrite /compose sum_const /=. lra. }
    destruct (replace_unnamed_sound _ _ _ _ _ _ _ _ Ha Hv) as [z Hz].
    exists (λ i, hits i + if decide (i = Z.to_nat (z - offset)) then 1 else 0). split.
    - intros n. cbn [length]. rewrite S_INR.
      eapply Rle_trans, Rplus_le_compat, (sum_single n (Z.to_nat (z - offset)));
        [|apply (Hsum n)|lra].
      rewrite -sum_plus. apply sum_le=> i _. rewrite /compose plus_INR. case_decide; simpl; lra.
    - intros i Hi [? ?]%Forall_cons. case_decide; first lia.
      constructor; last by apply Hhits; first lia.
      apply Hz; first done. exists z, (Z.of_nat i + offset)%Z. split_and!; [done..|lia].
  Qed.

  (** [hits i] counts the elements that have the integer of outcome [i]. *)
  Lemma without_sound size cell s s' K (e : nat → expr) h :
    without t size cell s = Some s' → represents root (ρ 0) ls s K (e 0) h →
    ∃ hits : nat → nat, (∀ n, sum_below n (INR ∘ hits) <= eval (ρ 0) size)%R ∧
      ∀ i, hits i = 0 → represents root (ρ i) ls s K (e i) h →
        represents root (ρ i) ls s' K (e i) h.
  Proof.
    move=> /bind_Some [[p [j contents]] [/list_find_Some [Hp [/= ? _]] Hs']] Hs. subst j.
    destruct contents as [| | | | | | | | |n a| | | | |]; try discriminate.
    apply bind_Some in Hs' as ([a' old] & Ha & Hs').
    destruct (equivalent size n) eqn:Hsize; last discriminate. injection Hs' as <-.
    destruct (Forall2_lookup_l _ _ _ _ _ (represents_cells _ _ _ _ _ _ _ Hs) Hp)
      as ([l v] & Hh & _ & vs & Hv & Hn & Hvs). simpl in Hv. subst v.
    destruct (count_hits _ _ _ _ Ha Hvs) as (hits & Hsum & Hhits). exists hits. split.
    { by rewrite (equivalent_sound _ _ _ Hsize) Hn -INR_IZR_INZ. }
    intros i Hi [? ? ? ? ? Hcells]. split; try done. simpl.
    destruct (Forall2_lookup_lr _ _ _ _ _ _ Hcells Hp Hh) as (? & ws & <-%sequence_inj & ? & ?).
    rewrite -(list_insert_id _ _ _ Hh). apply Forall2_insert; first done.
    split; first done. exists vs. auto.
  Qed.
End outcomes.
