(** * Lengths, indices and slices of a sequence that is made of segments, each in one move *)
From Tachis.data Require Export gathering.
From Tachis.prelude Require Import options.

(** The length of the first few parts of a sequence, those parts, and the rest. *)
Fixpoint divide (parts : nat) (a : sval) : option (term * (sval → sval) * sval) :=
  if parts is S parts then
    '(n, f, rest) ←
      match a with
      | SRun i n b cs rest => Some (n, SRun i n b cs, rest)
      | SRight (SPair b rest) => Some (Int 1, λ rest, SRight (SPair b rest), rest)
      | _ => None
      end;
    '(k, g, rest) ← divide parts rest; Some (Plus n k, @compose sval sval sval f g, rest)
  else Some (Int 0, id, a).

Definition is_nil (a : sval) : bool := if a is SLeft SUnit then true else false.

Inductive operation := Length | Get | Put | Remove | Append | Take | Drop | Repeat | IsEmpty.

Definition code_of (op : operation) : val :=
  match op with
  | Length => seq_len | Get => seq_get | Put => seq_set | Remove => seq_delete
  | Append => seq_append | Take => seq_take | Drop => seq_drop | Repeat => seq_repeat
  | IsEmpty => seq_is_empty
  end.

Definition arity (op : operation) : nat := match op with Length | IsEmpty => 1 | Put => 3 | _ =>
  2 end.

Definition result (facts : list term) (op : operation) (parts : nat) (arguments : list sval) :
  option sval :=
  a ← head arguments; check is_sequence a;
  '(k, f, rest) ← divide parts a;
  let parts_at i := (Nat.eqb parts 0 || known facts (Sub i k)) &&
    (is_nil rest || known facts (Sub k i)) in
  match op, tail arguments with
  | Length, [] => check is_nil rest; integer k
  | IsEmpty, [] => check is_nil rest; SBool <$> settle facts (Neg k)
  | Append, others =>
      b ← head others; check Nat.eqb (length others) 1 && is_nil rest && is_sequence b; Some (f b)
  | Take, [SInt i] => check parts_at i; Some (f (SLeft SUnit))
  | Drop, [SInt i] => check parts_at i; Some rest
  | Repeat, [SInt n] =>
      '(x, rest) ← (if rest is SRight (SPair x rest) then Some (x, rest) else None);
      check Nat.eqb parts 0 && is_nil rest;
      (λ some : bool, if some then SSeq n x else SLeft SUnit) <$> settle facts n
  | _, SInt i :: others =>
      check is_equal facts i k;
      '(x, rest) ← (if rest is SRight (SPair x rest) then Some (x, rest) else None);
      match op, others with
      | Get, [] => Some x
      | Put, [y] => Some (f (SRight (SPair y rest)))
      | Remove, [] => Some (f rest)
      | _, _ => None
      end
  | _, _ => None
  end.

Definition compute (op : operation) (parts : nat) : performance := λ root m _ s,
  '(arguments, Fs) ← at_call root m (code_of op) (arity op) s;
  (λ a, (with_code (Value a) Fs s, [])) <$> result (facts s) op parts arguments.

Section soundness.
  Context (root : expr) (ρ : list Z) (ls : list val).
  Local Notation describes := (describes root ρ ls).

  Local Lemma describes_cons x rest us :
    describes (SRight (SPair x rest)) (sequence us) →
    ∃ v ws, us = v :: ws ∧ describes x v ∧ describes rest (sequence ws).
  Proof. intros (? & Hus & v & w & -> & ? & ?). destruct us; simplify_eq/=. eauto. Qed.

  Local Lemma divide_sound parts a k f rest us :
    divide parts a = Some (k, f, rest) → describes a (sequence us) →
    ∃ vs ws, us = vs ++ ws ∧ eval ρ k = IZR (Z.of_nat (length vs)) ∧ spells root ρ ls f vs ∧
      describes rest (sequence ws) ∧ (parts = 0 → vs = []).
  Proof.
    revert a k f us. induction parts as [|parts IH]=> a k f us.
    { intros [= <- <- <-] ?. exists [], us. split_and!; auto using eval_Int. by intros ??. }
    move=> /bind_Some [[[n g] next] [Hfirst /bind_Some [[[k' g'] ?] [Hothers Hresult]]]] Ha.
    succeeded.
    assert (∃ vs ws, us = vs ++ ws ∧ eval ρ n = IZR (Z.of_nat (length vs)) ∧ spells root ρ ls g vs ∧
              describes next (sequence ws)) as (xs & ? & -> & Hn & ? & Hnext).
    { destruct a as [| | | | | | | |[]| | | | | |]; simplify_eq.
      - apply describes_cons in Ha as (v & ws & -> & ? & ?). exists [v], ws.
        split_and!; auto using eval_Int, spells_element.
      - destruct Ha as (vs & ws & ->%sequence_inj & ? & ? & ? & ? & ?). exists vs, ws.
        split_and!; try done. intros ? us ?. by exists vs, us. }
    destruct (IH _ _ _ _ Hothers Hnext) as (vs & ws & -> & Hk & ? & ? & _). exists (xs ++ vs), ws.
    split_and!; [apply app_assoc| |by apply spells_both|done..].
    by rewrite /= Hn Hk length_app Nat2Z.inj_add plus_IZR.
  Qed.

  Local Lemma is_nil_sound a ws : is_nil a = true → describes a (sequence ws) → ws = [].
  Proof. destruct a as [| | | | | | |[]| | | | | | |], ws; naive_solver. Qed.

  Local Lemma result_sound facts op parts arguments values a :
    Forall (holds ρ) facts → Forall2 describes arguments values →
      result facts op parts arguments = Some a →
    ∃ v : val, evaluates (plug (map AppLCtx values) (code_of op)) v ∧ describes a v.
  Proof.
    intros Hfacts [|first u others values' Hu Hothers]; first done. rewrite /result [head _ ≫= _]/=.
    destruct (is_sequence first) eqn:Hfirst; last done.
    destruct (is_sequence_sound _ _ _ _ _ Hfirst Hu) as [us ->].
    intros ([[k f] rest] & Hdivide & Ha)%bind_Some. cbn [tail] in Ha.
    destruct (divide_sound _ _ _ _ _ _ Hdivide Hu) as (vs & ws & -> & Hk & Hf & Hrest & Hnone).
    assert (∀ i z, eval ρ i = IZR z → (Nat.eqb parts 0 || known facts (Sub i k)) = true →
              (is_nil rest || known facts (Sub k i)) = true → parts_at vs ws z) as Hparts.
    { intros i z Hi H1%orb_true_iff H2%orb_true_iff. split.
      - destruct H1 as [?%Nat.eqb_eq|H1]; [auto|right].
        eapply known_integer in H1; [|done|by rewrite eval_Sub Hi Hk -minus_IZR]. lia.
      - destruct H2 as [|H2]; [eauto using is_nil_sound|right].
        eapply known_integer in H2; [|done|by rewrite eval_Sub Hi Hk -minus_IZR]. lia. }
    assert (∀ i z, eval ρ i = IZR z → is_equal facts i k = true → z = Z.of_nat (length vs))
      as Hindex.
    { intros i z Hi Hequal%(is_equal_sound ρ); last done. apply eq_IZR. congruence. }
    assert (is_nil rest = true → ws = []) as Hnil by eauto using is_nil_sound.
    destruct op; repeat match goal with
    | H : match ?xs with [] => _ | _ :: _ => _ end = Some _, Hxs : Forall2 _ ?xs _ |- _ =>
        destruct Hxs; try discriminate H
    | H : match ?a with SInt _ => _ | _ => _ end = Some _ |- _ =>
        is_var a; destruct a; try discriminate H
    | H : describes (SInt _) _ |- _ => destruct H as (? & -> & ?)
    | H : describes (SRight (SPair _ _)) (sequence _) |- _ => apply describes_cons in H
      as (? & ? & -> & ? & ?)
    | _ => progress succeeded
    end; try discriminate; cbn [map plug fill_item code_of].
    - eexists. split; first apply evaluates_len. injection Ha as <-.
      eexists. split; first done. by rewrite simplify_sound Hnil // app_nil_r.
    - eauto using evaluates_get.
    - eexists. split; first by eauto using evaluates_set. apply Hf. simpl. eauto 7.
    - eexists. split; first by eauto using evaluates_delete. by apply Hf.
    - destruct Hothers as [|? v ?? Hv []]; simplify_eq/=.
      eapply is_sequence_sound in Hv as Hys; last done. destruct Hys as [ys ->].
      rewrite Hnil // app_nil_r. eauto using evaluates_append.
    - eexists. split; first by eauto using evaluates_take. rewrite -(app_nil_r vs). apply Hf. simpl.
      eauto.
    - eauto using evaluates_drop.
    - rewrite Hnone //.
      match goal with H : describes _ (sequence ?us) |- _ => eapply is_nil_sound in H as ->;
        last done end.
      eexists. split; first by apply evaluates_repeat.
      match goal with H : settle _ _ = _ |- _ =>
        erewrite (settle_sound ρ _ _ _ _ Hfacts H) by eassumption end.
      case_bool_decide; last (replace (Z.to_nat _) with 0 by lia; simpl; eauto).
      eexists. split_and!; [done|by rewrite length_replicate Z2Nat.id|by apply Forall_replicate].
    - eexists. split; first apply evaluates_is_empty. rewrite Hnil // app_nil_r. simplify_eq.
      match goal with H : settle _ _ = _ |- _ =>
        erewrite (settle_sound ρ _ _ _ _ Hfacts H) by by rewrite eval_Neg Hk -opp_IZR end.
      by destruct vs.
  Qed.
End soundness.

Lemma compute_sound op parts : sound_move (compute op parts).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[arguments Fs] [Hcall /fmap_Some [a [Ha [= -> ->]]]]] Hs Hnext.
  destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs) as (values & K' & -> & Hvalues & ? & ?).
  destruct (result_sound _ _ _ _ _ _ _ _ _ (represents_facts _ _ _ _ _ _ _ Hs) Hvalues Ha)
    as (v & ? & ?).
  eapply evaluates_sound; [done..|].
  eapply affords_here, List.Forall_nil; first done. eapply represents_with_code; simpl; eauto.
Qed.

Definition Compute op parts : move := Move _ (compute_sound op parts).
