(** * Whether two cells are the same, as [is] asks of objects and [==] first asks of lists *)
From Tachis.data Require Export evaluation.
From Tachis.prelude Require Import options.

Definition identify : performance := λ _ m _ s,
  if (focus s, stack s) is (Value (SLoc i), Holding (OBinOp EqOp) (SLoc j) :: Fs) then
    check has_free_steps m;
    if Nat.eqb i j then Some (with_code (Value (SBool true)) Fs s, [])
    else
      '(a, C) ← take_cell i (cells s); '(b, C) ← take_cell j C;
      Some (with_code (Value (SBool false)) Fs (with_cells ((i, a) :: (j, b) :: C) s), [])
  else None.

Lemma identify_sound : sound_move identify.
Proof.
  intros root m kinds P s s' offered ρ ls K e h c HP Hmove Hs Hnext.
  pose proof Hs as [? ? ? Hfocus Hstack Hcells]. rewrite /identify in Hmove.
  destruct (focus s) as [|[| | | |i| | | | | | | | | |]]; try discriminate.
  destruct Hstack as [|[|[|[]| | |] b] Ki Fs K' Hframe ?]; try discriminate.
  destruct b as [| | | |j| | | | | | | | | |]; try discriminate.
  destruct Hfocus as (? & (l & -> & Hl) & ->), Hframe as (? & (l' & -> & Hl') & ->).
  destruct (has_free_steps m) eqn:Hm; last done. cbn [plug fill_item holding_item].
  destruct (Nat.eqb_spec i j) as [->|_].
  - simplify_eq. apply (evaluates_sound root m kinds _ _ _ #true); [done..| |].
    { apply (evaluates_step [] _ #true); [by rewrite /= bool_decide_true|done|constructor]. }
    eapply affords_here, List.Forall_nil; first done. eapply represents_with_code; simpl; eauto.
  - move: Hmove=> /bind_Some [[a C] [Ha /bind_Some [[b C'] [Hb [= ? ?]]]]]. subst.
    destruct (take_cell_sound _ _ _ _ _ _ _ _ Ha Hcells) as (? & v & h1 & Hh & ? & ? & HC).
    destruct (take_cell_sound _ _ _ _ _ _ _ _ Hb HC) as (? & w & h2 & Hh1 & ? & ? & ?). simplify_eq.
    rewrite Hh1 in Hh. apply (law_permute _ _ _ _ _ _ _ _ HP Hh). eapply law_more; first done.
    + apply (law_apart _ _ _ _ HP). eapply affords_here, List.Forall_nil; first done.
      split; simpl; eauto. by repeat constructor.
    + cut (cost (cost_of m) (#l = #l') = 0%R); first lra. clear -Hm. induction m; auto; done.
Qed.

Definition Identify : move := Move _ identify_sound.
