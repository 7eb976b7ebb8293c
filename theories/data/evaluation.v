(** * What the runtime's functions on sequences compute, in steps that neither draw nor tick *)
From Tachis.python Require Export random.
From Tachis.data Require Export moves.
From Tachis.prelude Require Import options.

Definition is_tick (r : expr) : bool := if r is Tick _ then true else false.

Inductive evaluates : expr → expr → Prop :=
  | evaluates_refl e : evaluates e e
  | evaluates_step K r r' v :
      pure_reduct r = Some r' → is_tick r = false → evaluates (fill K r') v →
        evaluates (fill K r) v.

Local Lemma evaluates_bind K e u v : evaluates e u → evaluates (fill K u) v →
  evaluates (fill K e) v.
Proof.
  induction 1 as [|K' r r' ???? IH]; first done. move=> /IH. rewrite -!fill_app.
  by apply evaluates_step.
Qed.

Fixpoint has_free_steps (m : model) : bool :=
  match m with AllSteps | Applications => false | Opposed m => has_free_steps m | _ => true end.

Lemma evaluates_sound root m kinds P K e v h c :
  lawful root m kinds P → has_free_steps m = true → evaluates e v →
  P (plug K v) h c → P (plug K e) h c.
Proof.
  rewrite !plug_fill. intros HP Hm He Hv. induction He as [|K' r r' v Hr Htick _ IH]; first done.
  rewrite -!fill_app in IH |- *.
  apply (law_more _ _ _ _ _ _ _ _ HP (law_pure _ _ _ _ HP _ _ _ _ _ Hr (IH Hv))).
  cut (cost (cost_of m) r = 0%R); first lra. clear -Hm Hr Htick.
  induction m; try done; last by auto.
  all: rewrite /cost /= (pure_reduct_redex _ _ Hr); by destruct r.
Qed.

Local Ltac step :=
  lazymatch goal with
  | |- evaluates (Val _) _ => apply evaluates_refl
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

(** What [py_eq] gives for its first argument. *)
Definition equality_test : expr := if py_eq is RecV _ _ body then body else #().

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

  Lemma evaluates_is_empty vs :
    evaluates (seq_is_empty (sequence vs)) #(if vs then true else false).
  Proof. destruct vs; steps. Qed.

  Lemma evaluates_get vs (x : val) ws i : i = Z.of_nat (length vs) →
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

  Lemma evaluates_lookup vs (j : nat) (x : val) :
    vs !! j = Some x → evaluates (seq_get (sequence vs) #(Z.of_nat j)) x.
  Proof.
    intros Hx. rewrite -(take_drop_middle _ _ _ Hx). apply lookup_lt_Some in Hx.
    apply evaluates_get. rewrite firstn_length_le; lia.
  Qed.

  Local Lemma evaluates_insert vs (j : nat) (x v : val) :
    vs !! j = Some x → evaluates (seq_set (sequence vs) #(Z.of_nat j) v) (sequence (<[j := v]> vs)).
  Proof.
    intros Hx. rewrite -{1}(take_drop_middle _ _ _ Hx). apply lookup_lt_Some in Hx.
    rewrite insert_take_drop //. apply evaluates_set. rewrite firstn_length_le; lia.
  Qed.

  Lemma evaluates_shuffle_end (s : val) i : (i ≤ 0)%Z → evaluates (shuffle_down_from s #i) s.
  Proof. intros ?. step; steps. rewrite bool_decide_true //. steps. Qed.

  Lemma evaluates_shuffle_draw vs (k : nat) :
    0 < k →
    ∃ Ki, evaluates (shuffle_down_from (sequence vs) #(Z.of_nat k))
      (fill_item Ki (Rand #(Z.of_nat k))) ∧
      ∀ (j : nat) x y, vs !! j = Some x → vs !! k = Some y →
        evaluates (fill_item Ki #(Z.of_nat j))
          (shuffle_down_from (sequence (<[j := y]> (<[k := x]> vs))) #(Z.of_nat k - 1)).
  Proof.
    intros ?. eexists (AppRCtx _). split.
    { step. do 3 step. case_bool_decide; first lia. step. cbn [fill_item]. apply evaluates_refl. }
    intros j x y Hx Hy. cbn. do 3 step. set (next := AppLCtx #(Z.of_nat k - 1)).
    eapply (evaluates_bind [next; AppRCtx _; AppRCtx _]); first by apply evaluates_lookup.
    eapply (evaluates_bind [next; AppRCtx _; AppLCtx _; AppLCtx _; AppRCtx _; AppRCtx _]);
      first by apply evaluates_lookup.
    eapply (evaluates_bind [next; AppRCtx _; AppLCtx _; AppLCtx _; AppRCtx _]);
      first by eapply evaluates_insert.
    destruct (lookup_lt_is_Some_2 (<[k := x]> vs) j) as [z Hz].
    { rewrite length_insert. by eapply lookup_lt_Some. }
    eapply (evaluates_bind [next; AppRCtx _]); [by eapply evaluates_insert|apply evaluates_refl].
  Qed.

  Lemma evaluates_has γ f b body z xs :
    as_function equality_test = Some (f, b, body) → γ "a" = Some (boxed z) →
    evaluates (seq_exists (RecV f b (close (hide f (hide b γ)) body)) (sequence (map boxed xs)))
      #(has xs z).
  Proof.
    intros Hbody Hγ. set (test := RecV _ _ _).
    assert (∀ y, evaluates (test (boxed y)) #(bool_decide (z = y))) as Htest.
    { injection Hbody as <- <- <-. intros y. rewrite /test /= /hide /= Hγ. steps. }
    clearbody test.
    assert (∃ i, evaluates (seq_find test (sequence (map boxed xs)))
                   (if has xs z then InjRV #i else InjLV #())) as [i Hfind].
    { induction xs as [|y xs [i IH]]; first (exists 0%Z; step; steps).
      exists (if bool_decide (z = y) then 0 else 1 + i)%Z. step.
      repeat lazymatch goal with |- evaluates (If _ _ _) _ => fail | _ => step end.
      eapply (evaluates_bind [IfCtx _ _]); first apply Htest. rewrite /has in IH |- *.
      destruct (decide (z = y)).
      - rewrite !bool_decide_true //; last set_solver. cbn. steps.
      - rewrite (bool_decide_false (z = y)) // (bool_decide_ext (z ∈ y :: xs) (z ∈ xs));
          last set_solver.
        cbn. step. eapply (evaluates_bind [CaseCtx _ _]); first apply IH.
        case_bool_decide; cbn; steps. }
    do 3 step. eapply (evaluates_bind [CaseCtx _ _]); first apply Hfind.
    destruct (has _ _); cbn; steps.
  Qed.

  Lemma evaluates_set_insert xs z :
    ∃ ys, ys ≡ₚ z :: xs ∧
      evaluates (set_insert (sequence (map boxed xs)) (boxed z)) (sequence (map boxed ys)).
  Proof.
    induction xs as [|y xs (ys & Hys & IH)]; first (exists [z]; split; [done|step; steps]).
    exists (if bool_decide (z < y)%Z then z :: y :: xs else y :: ys). split.
    { case_bool_decide; [done|by rewrite Hys Permutation_swap]. }
    step; steps. case_bool_decide; steps. recurse [InjRCtx; PairRCtx (boxed y)] IH.
  Qed.

  Local Lemma evaluates_sorted_insert x ys :
    ∃ zs, length zs = S (length ys) ∧ (existsb (λ y, - x <? - y)%Z ys = false → zs = x :: ys) ∧
      evaluates (seq_insert py_lt (boxed x) (sequence (map boxed ys))) (sequence (map boxed zs)).
  Proof.
    induction ys as [|y ys (zs & Hzs & _ & IH)];
      first (exists [x]; split_and!; [done..|step; steps]).
    exists (if bool_decide (y < x)%Z then y :: zs else x :: y :: ys). split_and!.
    - case_bool_decide; simpl; congruence.
    - case_bool_decide; [simpl; lia|done].
    - step; steps. case_bool_decide; steps. recurse [InjRCtx; PairRCtx (boxed y)] IH.
  Qed.

  (** A list that never falls is sorted already. *)
  Lemma evaluates_sort xs :
    ∃ ys, length ys = length xs ∧ (rises (map Z.opp xs) = false → ys = xs) ∧
      evaluates (seq_sort py_lt (sequence (map boxed xs))) (sequence (map boxed ys)).
  Proof.
    induction xs as [|x xs (ys & Hys & Hsame & IH)];
      first (exists []; split_and!; [done..|step; steps]).
    destruct (evaluates_sorted_insert x ys) as (zs & Hzs & Hfirst & Hinsert). exists zs. split_and!.
    - simpl. congruence.
    - intros [Hx ->%Hsame]%orb_false_iff. apply Hfirst. rewrite -Hx. clear.
      induction xs; simpl; congruence.
    - step; steps. eapply (evaluates_bind [AppRCtx _]); [apply IH|apply Hinsert].
  Qed.
End sequences.

(** ** A state that is about to apply [f] to so many arguments *)
Fixpoint held_arguments (n : nat) (Fs : list frame) : option (list sval * list frame) :=
  match n, Fs with
  | O, _ => Some ([], Fs)
  | S n, Holding OApp a :: Fs => prod_map (cons a) id <$> held_arguments n Fs
  | _, _ => None
  end.

Definition at_call root m (f : val) (arity : nat) (s : sstate) : option (list sval * list frame) :=
  if focus s is Eval p _ then
    check has_free_steps m && bool_decide (code root p = Val f); held_arguments arity (stack s)
  else None.

Local Lemma held_arguments_sound root ρ ls n Fs arguments rest K :
  held_arguments n Fs = Some (arguments, rest) → Forall2 (describes_frame root ρ ls) Fs K →
  ∃ values K', (∀ e, plug K e = plug K' (plug (map AppLCtx values) e)) ∧
    Forall2 (describes root ρ ls) arguments values ∧ Forall2 (describes_frame root ρ ls) rest K'.
Proof.
  revert Fs arguments K. induction n as [|n IH]=> Fs arguments K;
    first (intros [= <- <-]; by exists [], K).
  intros Hheld HK. destruct HK as [|[|[] a] ? ? ? Hframe HK]; try discriminate.
  destruct Hframe as (v & ? & ->).
  apply fmap_Some in Hheld as ([] & Hheld & [= -> ->]).
  destruct (IH _ _ _ Hheld HK) as (values & K' & ? & ? & ?). exists (v :: values), K'. simpl.
  auto.
Qed.

Lemma at_call_sound root m ρ ls f arity s arguments Fs K e h :
  at_call root m f arity s = Some (arguments, Fs) → represents root ρ ls s K e h →
  ∃ values K', plug K e = plug K' (plug (map AppLCtx values) f) ∧
    Forall2 (describes root ρ ls) arguments values ∧ Forall2 (describes_frame root ρ ls) Fs K' ∧
    has_free_steps m = true.
Proof.
  rewrite /at_call=> Hcall [_ _ _ Hfocus Hstack _]. destruct (focus s); last done.
  destruct Hfocus as (γ & _ & ->), (_ && _) eqn:Hcode; last done.
  apply andb_true_iff in Hcode as [? ->%bool_decide_eq_true].
  destruct (held_arguments_sound _ _ _ _ _ _ _ _ Hcall Hstack) as (values & K' & -> & ? & ?).
  by exists values, K'.
Qed.
