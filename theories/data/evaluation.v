(** * What the runtime's functions on sequences compute, in steps that neither draw nor tick *)
From Tachis.python Require Export sequences.
From Tachis.data Require Export moves.
From Tachis.prelude Require Import options.

Definition is_tick (r : expr) : bool := if r is Tick _ then true else false.

Inductive evaluates : expr → val → Prop :=
  | evaluates_value v : evaluates (Val v) v
  | evaluates_step K r r' v :
      pure_reduct r = Some r' → is_tick r = false → evaluates (fill K r') v →
        evaluates (fill K r) v.

Local Lemma evaluates_bind K e u v : evaluates e u → evaluates (fill K (Val u)) v →
  evaluates (fill K e) v.
Proof.
  induction 1 as [|K' r r' ???? IH]; first done. move=> /IH. rewrite -!fill_app.
  by apply evaluates_step.
Qed.

Fixpoint has_free_steps (m : model) : bool :=
  match m with AllSteps | Applications => false | Opposed m => has_free_steps m | _ => true end.

Lemma evaluates_sound root m kinds P K e v h c :
  lawful root m kinds P → has_free_steps m = true → evaluates e v →
  P (fill K (Val v)) h c → P (fill K e) h c.
Proof.
  intros HP Hm He Hv. induction He as [|K' r r' v Hr Htick _ IH]; first done.
  rewrite -!fill_app in IH |- *.
  apply (law_more _ _ _ _ _ _ _ _ HP (law_pure _ _ _ _ HP _ _ _ _ _ Hr (IH Hv))).
  cut (cost (cost_of m) r = 0%R); first lra. clear -Hm Hr Htick.
  induction m; try done; last by auto.
  all: rewrite /cost /= (pure_reduct_redex _ _ Hr); by destruct r.
Qed.

Local Ltac step :=
  lazymatch goal with
  | |- evaluates (Val _) _ => apply evaluates_value
  | |- evaluates ?e ?v =>
      lazymatch eval lazy [decomp to_val] in (decomp e) with
      | (?K, ?r) => refine (evaluates_step K r _ v eq_refl eq_refl _); cbn
      end
  end.

(** Steps up to the next call of a recursive function. *)
Local Ltac steps :=
  repeat lazymatch goal with
  | |- evaluates ?e _ =>
      lazymatch eval lazy [decomp to_val] in (decomp e) with
      | (_, App (Val (RecV (BNamed _) _ _)) _) => fail
      | _ => step
      end
  end.

Local Ltac recurse K IH := eapply (evaluates_bind K); [apply IH|cbn; steps].

Section sequences.
  Implicit Types (vs ws : list val) (i : Z).
  Local Arguments Z.add : simpl never.
  Local Arguments Z.sub : simpl never.
  Local Arguments Z.of_nat : simpl never.
  Local Arguments bool_decide : simpl never.

  Lemma evaluates_len vs : evaluates (seq_len (sequence vs)) #(Z.of_nat (length vs)).
  Proof.
    induction vs as [|x vs IH]; step; steps. cbn [length]. rewrite Nat2Z.inj_succ -Z.add_1_l.
    recurse [BinOpRCtx PlusOp #1] IH.
  Qed.

  Lemma evaluates_get vs x ws i : i = Z.of_nat (length vs) →
    evaluates (seq_get (sequence (vs ++ x :: ws)) #i) x.
  Proof.
    revert i. induction vs as [|y vs IH]=> i /= Hi; step; steps; case_bool_decide; try lia; steps.
    apply IH. lia.
  Qed.

  Lemma evaluates_set vs x ws i (v : val) :
    i = Z.of_nat (length vs) → evaluates (seq_set (sequence (vs ++ x :: ws)) #i v)
      (sequence (vs ++ v :: ws)).
  Proof.
    revert i. induction vs as [|y vs IH]=> i /= Hi; step; steps; case_bool_decide; try lia; steps.
    recurse [InjRCtx; PairRCtx y] IH. lia.
  Qed.

  Lemma evaluates_delete vs x ws i :
    i = Z.of_nat (length vs) → evaluates (seq_delete (sequence (vs ++ x :: ws)) #i)
      (sequence (vs ++ ws)).
  Proof.
    revert i. induction vs as [|y vs IH]=> i /= Hi; step; steps; case_bool_decide; try lia; steps.
    recurse [InjRCtx; PairRCtx y] IH. lia.
  Qed.

  Lemma evaluates_append vs ws :
    evaluates (seq_append (sequence vs) (sequence ws)) (sequence (vs ++ ws)).
  Proof. induction vs as [|y vs IH]; step; steps. recurse [InjRCtx; PairRCtx y] IH. Qed.

  Lemma evaluates_repeat x n i :
    n = Z.to_nat i → evaluates (seq_repeat (sequence [x]) #i) (sequence (replicate n x)).
  Proof.
    revert i. induction n as [|n IH]=> i Hi; step; steps; case_bool_decide; try lia; steps.
    eapply (evaluates_bind [AppRCtx _]); [apply IH; lia|apply (evaluates_append [x])].
  Qed.

  (** Taking [i] items takes just [vs]. *)
  Definition parts_at vs ws i : Prop :=
    (vs = [] ∨ (Z.of_nat (length vs) ≤ i)%Z) ∧ (ws = [] ∨ (i ≤ Z.of_nat (length vs))%Z).

  Local Lemma parts_at_cons y vs ws i : parts_at (y :: vs) ws i →
    (0 < i)%Z ∧ parts_at vs ws (i - 1).
  Proof. rewrite /parts_at /=. intros [[|] [|]]; try done; split_and!; auto with lia. Qed.

  Lemma evaluates_take vs ws i :
    parts_at vs ws i → evaluates (seq_take (sequence (vs ++ ws)) #i) (sequence vs).
  Proof.
    revert i. induction vs as [|y vs IH]=> i /=.
    - intros [_ Hi]. destruct ws, Hi; try done; step; steps. rewrite bool_decide_true //. steps.
    - intros []%parts_at_cons. step; steps. case_bool_decide; first lia. steps.
      by recurse [InjRCtx; PairRCtx y] IH.
  Qed.

  Lemma evaluates_drop vs ws i :
    parts_at vs ws i → evaluates (seq_drop (sequence (vs ++ ws)) #i) (sequence ws).
  Proof.
    revert i. induction vs as [|y vs IH]=> i /=.
    - intros [_ Hi]. destruct ws, Hi; try done; step; steps. rewrite bool_decide_true //. steps.
    - intros []%parts_at_cons. step; steps. case_bool_decide; first lia. steps. by apply IH.
  Qed.
End sequences.
