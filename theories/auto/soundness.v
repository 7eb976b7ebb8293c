(** * Valid obligations give the weakest precondition *)
From iris.proofmode Require Import proofmode.
From Tachis.auto Require Export machine_sound script.
From Tachis.auto Require Import partial.
From Tachis.prelude Require Import options.

Local Lemma length_imap {A B} (f : nat → A → B) xs : length (imap f xs) = length xs.
Proof. revert f; induction xs as [|x xs IH]; intros f; simpl; [done|by rewrite IH]. Qed.

Lemma scoped_sound ρ zs t t' : scoped (length ρ) t = Some t' → eval (ρ ++ zs) t' = eval ρ t.
Proof. apply instantiate_term_sound, (denotes_symbols []). Qed.

Local Lemma valid_one o : Forall valid [o] → valid o.
Proof. apply Forall_inv. Qed.

Lemma eval_last ρ z : eval (ρ ++ [z]) (Symbol (length ρ)) = IZR z.
Proof. by rewrite /= list_lookup_middle. Qed.

Lemma needs_sound root ρ ls s K e h c :
  represents root ρ ls s K e h → valid (needs s c) → holds ρ c.
Proof. intros [] Hc. by apply Hc. Qed.

Lemma enter_sound root ρ ls a σ τ s need obligations rest K e h :
  enter root a σ τ s = Some (need, obligations, rest) → Forall valid obligations →
  represents root ρ ls s K e h →
  ∃ ρ' ls' h1 h2, denotes ρ σ ρ' ∧ locates ls τ ls' ∧ h ≡ₚ h1 ++ h2 ∧
    represents root ρ' ls' (pattern a) K e h1 ∧ Forall2 (describes_cell root ρ ls) rest h2 ∧
    eval ρ need = eval ρ' (potential a).
Proof.
  rewrite /enter=> Henter Hvalid Hs. pose proof Hs as [Hρ Hls Hfacts Hfocus Hstack Hcells].
  rewrite -Hρ -Hls in Henter. succeeded.
  destruct (integral_denotes ρ σ) as [ρ' Hσ]; first done.
  destruct (bounded_locates ls τ) as [ls' Hτ]; first done.
  edestruct covers_cells_sound as (h1 & h2 & ? & ? & ?); [done..|].
  exists ρ', ls', h1, h2. split_and!; [done..| |done|by eapply instantiate_term_sound].
  match goal with H : instantiate_state _ _ _ _ _ = Some _ |- _ => rename H into Hwanted end.
  eapply (instantiate_state_sound _ _ _ _ _ _ _ _ _ _ _ _ Hσ Hτ); [| |done|].
  { by rewrite -(Forall2_length _ _ _ Hσ). }
  { by rewrite -(Forall2_length _ _ _ Hτ). }
  split; eauto using covers_control_sound, covers_stack_sound.
  - rewrite /instantiate_state in Hwanted. succeeded. by subst.
  - rewrite /instantiate_state in Hwanted. succeeded. by subst.
  - rewrite Forall_fmap in Hvalid. apply (Forall_impl _ _ _ Hvalid). intros c Hc. by apply Hc.
Qed.

Lemma resume_sound root ρ ls a σ τ s s' refund ρ0 ls0 zs more K v h1 h2 :
  resume a σ τ s = Some (s', refund) → denotes ρ σ ρ0 → locates ls τ ls0 →
  represents root ρ ls s K (Val (LitV LitUnit)) h2 →
  represents root (ρ0 ++ zs) (ls0 ++ more) (pattern a) [] (Val v) h1 →
  represents root (ρ ++ zs) (ls ++ more) s' K (Val v) (h1 ++ h2) ∧
  eval (ρ ++ zs) refund = eval (ρ0 ++ zs) (potential a).
Proof.
  intros Hresume Hσ Hτ Hs Ha. pose proof Hs as [Hρ Hls _ _ _ _].
  pose proof Ha as [Hρ0 Hls0 _ _ _ _].
  move: Hresume. rewrite /resume -Hρ -Hls -Hρ0 -Hls0 !length_app.
  rewrite (Forall2_length _ _ _ Hσ) (Forall2_length _ _ _ Hτ).
  rewrite (Nat.add_comm (length ρ0)) (Nat.add_comm (length ls0)) !Nat.add_sub.
  move=> /bind_Some [caller [Hcaller /bind_Some [σ' [/mapM_Some Hσ' /bind_Some [callee
    [Hcallee]]]]]].
  move=> /fmap_Some [? [Hrefund [= -> ->]]].
  destruct (widen_sound _ _ _ _ _ _ _ _ _ _ Hcaller Hs) as [Hn Hm ? _ ? ?].
  assert (denotes (ρ ++ zs) (σ' ++ symbols (length ρ) (length zs)) (ρ0 ++ zs)) as Hdenotes.
  { apply Forall2_app; last by rewrite -{1}(app_nil_r zs); apply denotes_symbols.
    eapply Forall2_transitive; [|by apply Forall2_flip|apply Hσ].
    simpl. by intros t' t z ->%(scoped_sound _ zs). }
  assert (locates (ls ++ more) (τ ++ seq (length ls) (length more)) (ls0 ++ more)) as Hlocates.
  { apply Forall2_app; last by rewrite -{1}(app_nil_r more); apply locates_seq.
    eapply Forall2_impl; first apply Hτ. eauto using lookup_app_l_Some. }
  split; last by eapply instantiate_term_sound. rewrite -Hn -Hm in Hcallee.
  eapply (instantiate_state_sound _ _ _ _ _ _ _ _ _ _ _ _ Hdenotes Hlocates Hρ0 Hls0 Hcallee)
    in Ha as [].
  split; simpl; auto using Forall_app_2, Forall2_app.
Qed.

Lemma at_draw_sound root ρ ls s top Fs K e h :
  at_draw root s = Some (top, Fs) → represents root ρ ls s K e h →
  ∃ (n : nat) K', plug K e = plug K' (Rand #n) ∧ eval ρ top = IZR n ∧
    Forall2 (describes_frame root ρ ls) Fs K'.
Proof.
  rewrite /at_draw=> Hdraw [_ _ Hfacts Hfocus Hstack _].
  destruct (focus s) as [|[t| | | | | | | | | | | | | |]]; try discriminate.
  destruct Hstack as [|[p env|] Ki Fs' K Hframe ?]; try discriminate.
  destruct Hframe as (γ & _ & HKi), Hfocus as (? & (z & -> & Hz) & ->).
  destruct (code root p); try discriminate. injection HKi as <-. succeeded.
  exists (Z.to_nat z), K. rewrite Z2Nat.id //. by eapply known_integer.
Qed.

Lemma drawn_sound root ρ ls s s' top (n i : nat) Fs K K' e h :
  drawn top Fs s = Some s' → represents root ρ ls s K e h →
  eval ρ top = IZR n → Forall2 (describes_frame root ρ ls) Fs K' → i ≤ n →
  represents root (ρ ++ [Z.of_nat i]) ls s' K' #i h.
Proof.
  intros Hs' Hs Htop HK' Hi. move: Hs'. rewrite /drawn -(represents_symbols _ _ _ _ _ _ _ Hs).
  move=> /bind_Some [top' [Htop' /bind_Some [s1 [Hs1]]]].
  set (after := with_facts _ _). intros [= <-].
  apply represents_with_facts.
  { repeat apply List.Forall_cons; last done; rewrite /holds simplify_sound ?eval_Sub eval_last;
      rewrite ?(scoped_sound _ _ _ _ Htop') ?Htop -?minus_IZR; apply IZR_le; lia. }
  eapply (widen_sound _ _ _ [Z.of_nat i] [] _ _ K' #()) in Hs1;
    last by eapply represents_with_code; simpl; eauto.
  rewrite app_nil_r in Hs1. eapply represents_with_code; [done| |apply Hs1].
  eexists. split; last done. eexists. split; [done|apply eval_last].
Qed.

Section soundness.
  Context (root : expr) (m : model) (procedures : list procedure) `{!tachisGS (cost_of m) Σ}.
  Local Notation opens := (opens root (kinds_of procedures)).

  Definition leaves (p : procedure) (ρ0 : list Z) (ls0 : list val) (v : val) : iProp Σ :=
    ∃ a zs more h flat,
      ⌜a ∈ exits p ∧ represents root (ρ0 ++ zs) (ls0 ++ more) (pattern a) [] (Val v) h ∧
       flattens opens h flat⌝ ∗
      owns flat ∗ ¢ (eval (ρ0 ++ zs) (potential a)).

  (** From each node, its potential pays for a run to one of its procedure's exits. *)
  Definition nodes_hold : iProp Σ :=
    ∀ p a k ρ0 zs ls0 more K e h flat,
      ⌜p ∈ procedures ∧ (a, k) ∈ nodes p ∧ length ρ0 = ghosts p ∧ length ls0 = pins p ∧
       represents root (ρ0 ++ zs) (ls0 ++ more) (pattern a) K e h ∧ flattens opens h flat⌝ -∗
      owns flat -∗ ¢ (eval (ρ0 ++ zs) (potential a)) -∗ WP plug K e {{ leaves p ρ0 ls0 }}.

  Definition questions_allowed : iProp Σ := if is_opposed m then may_ask else True%I.

  Global Instance questions_allowed_persistent : Persistent questions_allowed.
  Proof. rewrite /questions_allowed. case_match; apply _. Qed.

  (** All that a script relies on. *)
  Definition granted : iProp Σ := questions_allowed ∧ nodes_hold.

  Context (fuel : nat) (all : list obligation).
  Hypothesis Hall : obligations root m procedures fuel = Some all.
  Hypothesis Hall_valid : Forall valid all.
  Local Set Default Proof Using "All".

  Local Lemma procedure_valid p :
    p ∈ procedures →
    (∀ a, a ∈ exits p ++ (nodes p).*1 → valid (nonnegative a)) ∧
    ∀ node, node ∈ nodes p →
      ∃ os, node_obligations root m procedures p fuel false node = Some os ∧ Forall valid os.
  Proof.
    assert (∀ A (f : A → option (list obligation)) xs oss x,
      mapM f xs = Some oss → Forall valid (mjoin oss) → x ∈ xs →
      ∃ os, f x = Some os ∧ Forall valid os)
      as Hjoin.
    { intros A f xs oss x Hxs%mapM_Some. induction Hxs; first by intros _ ?%elem_of_nil.
      intros [? ?]%Forall_app [->|?]%elem_of_cons; eauto. }
    intros Hp. apply fmap_Some in Hall as (oss & Hoss & ->).
    destruct (Hjoin _ _ _ _ _ Hoss Hall_valid Hp)
      as (os & (walks & Hwalks & [= <-])%bind_Some & Hos).
    apply Forall_app in Hos as [Hpotentials ?]. split; last by eauto.
    apply Forall_forall. by rewrite Forall_fmap in Hpotentials.
  Qed.

  Local Lemma potential_nonneg p a ρ ls K e h :
    p ∈ procedures → a ∈ exits p ++ (nodes p).*1 → represents root ρ ls (pattern a) K e h →
    (0 <= eval ρ (potential a))%R.
  Proof. intros Hp Ha Hs. by eapply (needs_sound _ _ _ _ _ _ _ _ Hs), (procedure_valid p). Qed.

  Section procedure.
    Context (current : procedure) (ρ0 : list Z) (ls0 : list val).
    Hypothesis Hcurrent : current ∈ procedures.
    Hypothesis Hghosts : length ρ0 = ghosts current.
    Hypothesis Hpins : length ls0 = pins current.

    Local Notation pays := (pays opens granted (leaves current ρ0 ls0)).
    Local Notation funded := (funded root m opens granted (leaves current ρ0 ls0) ls0).

    Let sound (result : option (term * list obligation)) (g : bool) (s : sstate) : Prop :=
      ∀ need os zs, result = Some (need, os) → Forall valid os → funded g (ρ0 ++ zs) s need.

    Local Lemma jump_sound a σ τ s need os zs more K e h :
      jump root current a σ τ s = Some (need, os) → Forall valid os →
      represents root (ρ0 ++ zs) (ls0 ++ more) s K e h →
      ∃ zs' more' h1 h2, h ≡ₚ h1 ++ h2 ∧
        represents root (ρ0 ++ zs') (ls0 ++ more') (pattern a) K e h1 ∧
        eval (ρ0 ++ zs) need = eval (ρ0 ++ zs') (potential a).
    Proof.
      rewrite /jump -Hghosts -Hpins. intros ([[] rest] & Henter & [= -> ->])%fmap_Some Hvalid Hs.
      destruct (enter_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Henter Hvalid Hs)
        as (ρ' & ls' & h1 & h2 & Hσ & Hτ & ? & ? & _ & ?).
      apply Forall2_app_inv_l in Hσ as (ρ1 & zs' & Hρ1 & _ & ->).
      apply Forall2_app_inv_l in Hτ as (ls1 & more' & Hls1 & _ & ->).
      assert (ρ1 = ρ0) as ->.
      { eapply Forall2_unique; [apply Hρ1|apply (denotes_symbols [])|].
        simpl. intros. apply eq_IZR. congruence. }
      assert (ls1 = ls0) as ->.
      { eapply Forall2_unique; [apply Hls1|apply (locates_seq [])|]. simpl. congruence. }
      eauto 8.
    Qed.

    Local Lemma pays_draw g ρ top (n : nat) K (X : nat → R) h mean :
      eval ρ top = IZR n → (∀ i : nat, i ≤ n → pays true (plug K #i) h (X i)) →
      (sum_below (S n) X <= INR (S n) * eval ρ mean)%R →
      pays g (plug K (Rand #n)) h (eval ρ (charge m (Drawing top) mean)).
    Proof.
      intros Htop HX Hsum. rewrite (charge_sound _ _ (Rand #n)) ?plug_fill //; last by eexists.
      eapply pays_rand, Hsum. intros i. rewrite -plug_fill. apply HX.
    Qed.

    Local Lemma pays_lawful g : lawful root m (kinds_of procedures) (pays g).
    Proof.
      split; [apply pays_weaken|apply pays_open|apply pays_close|..].
      - intros. by eapply pays_pure, pays_guarded.
      - intros n K X h c HX Hsum. rewrite /= plug_fill. eapply pays_rand, Hsum.
        intros i Hi. rewrite -plug_fill. by eapply pays_guarded, HX.
      - intros K l l' v w h c. rewrite /= !plug_fill. intros. by eapply pays_apart, pays_guarded.
      - intros K e h x φ c [Hx He] Hc Hrest. rewrite plug_fill.
        apply (pays_call _ _ _ _ _ _ _ _ _ _ Hx (He _ _) Hc)=> v /Hrest. by rewrite plug_fill.
    Qed.

    Section cases.
      Context (walk : bool → sstate → script → option (term * list obligation)).
      Hypothesis IH : ∀ g s k, sound (walk g s k) g s.

      Local Lemma walk_each_sound g s ks : sound (walk_each root m walk s ks) g s.
      Proof.
        move=> need os zs /bind_Some [[top Fs] [Hdraw Hwalk]] Hvalid more K e h Hs.
        destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
        destruct (equivalent _ _) eqn:Hcount; last done.
        apply (equivalent_sound (ρ0 ++ zs)) in Hcount. eval_simpl.
        rewrite Htop -plus_IZR in Hcount. apply eq_IZR in Hcount.
        apply bind_Some in Hwalk as (results & Hresults%mapM_Some & [= <- <-]).
        assert (length results = S n) as Hlength.
        { rewrite -(Forall2_length _ _ _ Hresults) length_imap. lia. }
        apply (pays_draw _ _ _ _ _ (λ i, from_option (eval (ρ0 ++ zs) ∘ fst) 0%R
          (results !! i))); first done.
        - intros i Hi. destruct (lookup_lt_is_Some_2 results i) as [[need os] Hresult]; first lia.
          destruct (Forall2_lookup_r _ _ _ _ _ Hresults Hresult) as (ik & Hk & Hwalk).
          rewrite list_lookup_imap in Hk. apply fmap_Some in Hk as (k & _ & ->). rewrite Hresult.
          eapply (IH _ _ _ _ _ _ Hwalk).
          + apply Forall_forall=> o Ho. eapply Forall_forall in Hvalid; first done.
            apply elem_of_list_join. exists os. split; first done.
            by eapply (elem_of_list_fmap_1 snd _ (need, os)), elem_of_list_lookup_2.
          + eapply represents_with_code; simpl; eauto using Q2R_inject_Z.
        - eval_simpl. replace (length ks) with (S n) by lia.
          rewrite -INR_IZR_INZ -Rmult_assoc Rinv_r; last by apply not_0_INR.
          rewrite -Hlength. clear. induction results as [|r results IH].
          + simpl. rewrite Q2R_inject_Z. lra.
          + cbn [length]. rewrite sum_first. csimpl. simpl in IH. lra.
      Qed.

      Local Lemma walk_sample_sound g s mean primitive k :
        sound (walk_sample root m walk s mean primitive k) g s.
      Proof.
        move=> need os zs /bind_Some [[top Fs] [Hdraw Hwalk]] Hvalid more K e h Hs.
        destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
        remember (ρ0 ++ zs) as ρ eqn:Hρ. move: Hwalk.
        rewrite -(represents_symbols _ _ _ _ _ _ _ Hs).
        move=> /bind_Some [mean' [Hmean' /bind_Some [s' [Hs']]]].
        move=> /bind_Some [[need' os'] [Hwalk /bind_Some [here [Hhere /bind_Some [next [Hnext]]]]]].
        move=> /bind_Some [first [Hfirst /bind_Some [last [Hlast [= ? ?]]]]]. subst need os.
        move: Hvalid=> /Forall_app [Hvalid /Forall_cons [Hstep /valid_one Hsum]].
        pose (F z := eval (ρ ++ [z]) primitive).
        assert (∀ extra t t' z, instantiate_term (symbols 0 (length ρ) ++ [t]) primitive = Some t' →
                  eval (ρ ++ extra) t = IZR z → eval (ρ ++ extra) t' = F z) as HF.
        { intros. eapply instantiate_term_sound; last done.
          apply Forall2_app; [apply (denotes_symbols [])|by repeat constructor]. }
        apply (pays_draw _ _ _ _ _ (λ i, eval ρ mean + (F (S i) - F i))%R); first done.
        - intros i Hi. pose proof (drawn_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Hs' Hs Htop HK' Hi) as Hs2.
          apply (needs_sound _ _ _ _ _ _ _ _ Hs2) in Hstep. move: Hstep.
          rewrite /holds eval_Sub [eval _ (Plus _ _)]/= !Q2R_inject_Z (scoped_sound _ _ _ _ Hmean').
          rewrite (HF _ _ _ i Hhere) ?eval_last // (HF _ _ _ (S i) Hnext); last first.
          { by rewrite Nat2Z.inj_succ succ_IZR -(eval_last ρ i) /= Q2R_inject_Z. }
          subst ρ. rewrite -app_assoc in Hs2 |- *. intros Hstep.
          eapply pays_mono; [by eapply IH|done|lra].
        - apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hsum. move: Hsum.
          rewrite /holds eval_Sub -{1 2}(app_nil_r ρ) (HF _ _ _ 0%Z Hfirst) ?eval_Int //.
          rewrite (HF _ _ _ (S n) Hlast);
            last by rewrite app_nil_r Nat2Z.inj_succ succ_IZR /= Htop Q2R_inject_Z.
          rewrite sum_plus sum_const.
          suff -> : ∀ j : nat, sum_below j (λ i, F (S i) - F i)%R = (F j - F 0%Z)%R by lra.
          elim=> [|j IHj]; cbn [sum_below]; rewrite ?IHj; [change (Z.of_nat 0) with 0%Z|]; lra.
      Qed.

      Local Lemma walk_lookup_sound g s cell offset size usual absent k missed :
        sound (walk_lookup root m walk s cell offset size usual absent k missed) g s.
      Proof.
        move=> need os zs /bind_Some [[top Fs] [Hdraw Hwalk]] Hvalid more K e h Hs.
        destruct (at_draw_sound _ _ _ _ _ _ _ _ _ Hdraw Hs) as (n & K' & -> & Htop & HK').
        remember (ρ0 ++ zs) as ρ eqn:Hρ. move: Hwalk.
        rewrite -(represents_symbols _ _ _ _ _ _ _ Hs).
        destruct (integral offset) eqn:Hshift; last done.
        apply (integral_sound ρ) in Hshift as [shift Hshift].
        move=> /bind_Some [offset' [Hoffset /bind_Some [size' [Hsize /bind_Some [usual' [Hu]]]]]].
        move=> /bind_Some [absent' [Ha /bind_Some [s1 [Hs1 /bind_Some [s2 [Hs2]]]]]].
        move=> /bind_Some [[need1 os1] [Hwalk1 /bind_Some [[need2 os2] [Hwalk2 [= ? ?]]]]].
        subst need os. move: Hvalid=> /Forall_app [Hvalid1 /Forall_app [Hvalid2]].
        move=> /Forall_cons [Husual /Forall_cons [Habsent /valid_one Hgap]].
        apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hgap. rewrite /holds eval_Sub in Hgap.
        pose proof (λ i, drawn_sound _ _ _ _ _ _ _ i _ _ _ _ _ Hs1 Hs Htop HK') as Hdrawn.
        eapply (without_sound root (λ i, ρ ++ [Z.of_nat i]) _ _ shift) with (e := λ i, Val #i)
          in Hs2 as (hits & Hsum & Hhits); [| |apply Hdrawn; lia]; last first.
        { intros i. by rewrite plus_IZR -(eval_last ρ i) -Hshift
          -(scoped_sound _ [Z.of_nat i] _ _ Hoffset). }
        pose (gap := (eval ρ usual - eval ρ absent)%R).
        apply (pays_draw _ _ _ _ _ (λ i, eval ρ absent + gap * INR (hits i))%R); first done.
        - intros i Hi. specialize (Hdrawn i Hi). specialize (Hhits i).
          apply (needs_sound _ _ _ _ _ _ _ _ Hdrawn) in Husual, Habsent.
          rewrite /holds eval_Sub (scoped_sound _ _ _ _ Hu) in Husual.
          rewrite /holds eval_Sub (scoped_sound _ _ _ _ Ha) in Habsent.
          subst gap ρ. rewrite -app_assoc in Hdrawn Hhits Husual Habsent.
          destruct (hits i) as [|others].
          + eapply pays_mono; [eapply (IH _ _ _ _ _ _ Hwalk2); eauto|done|simpl; lra].
          + pose proof (pos_INR others). rewrite S_INR.
            eapply pays_mono; [by eapply (IH _ _ _ _ _ _ Hwalk1)|done|nra].
        - specialize (Hsum (S n)). rewrite (scoped_sound _ _ _ _ Hsize) in Hsum.
          rewrite sum_plus sum_const sum_scale. cbn [eval eval_function].
          rewrite eval_Sub eval_Int Htop -INR_IZR_INZ -S_INR -/gap.
          pose proof (lt_0_INR (S n) (Nat.lt_0_succ n)).
          eapply Rle_trans; first by apply Rplus_le_compat_l, Rmult_le_compat_l, Hsum.
          right. field. lra.
      Qed.

      Local Lemma walk_name_sound g s bound k : sound (walk_name walk g s bound k) g s.
      Proof.
        move=> need os zs Hwalk Hvalid more K e h Hs. move: Hwalk.
        rewrite /walk_name -(represents_symbols _ _ _ _ _ _ _ Hs).
        move=> /bind_Some [bound' [Hbound /bind_Some [s1 [Hs1 /bind_Some [[a' old] [Ha']]]]]].
        move=> /bind_Some [[need' os'] [Hwalk [= ? ?]]]. subst need os.
        move: Hvalid=> /Forall_app [Hvalid /valid_one Hcovers].
        assert (∀ z, represents root ((ρ0 ++ zs) ++ [z]) (ls0 ++ more) s1 K e h) as Hwide.
        { intros z. rewrite -(app_nil_r (ls0 ++ more)). by eapply widen_sound. }
        pose proof (λ z, represents_focus _ _ _ _ _ _ _ (Hwide z)) as Hfocus.
        destruct (focus s1) as [|a]; first done. destruct (Hfocus 0%Z) as (v & Hv & ->).
        destruct (replace_unnamed_sound _ _ _ _ _ _ _ _ Ha' Hv) as [z Hz].
        destruct (Hz ((ρ0 ++ zs) ++ [z])) as [Hold Hnew].
        { by destruct (Hfocus z) as (? & ? & [= ->]). }
        apply (needs_sound _ _ _ _ _ _ _ _ (Hwide z)) in Hcovers.
        rewrite /holds eval_Sub (scoped_sound _ _ _ _ Hbound) -app_assoc in Hcovers.
        eapply (pays_mono _ _ _ _ _ h);
          [eapply (IH _ _ _ _ _ (zs ++ [z]) Hwalk Hvalid more)|done|lra].
        rewrite app_assoc. apply represents_with_facts; first by eapply known_of_sound, eval_last.
        eapply represents_with_code; [apply Hwide| |apply Hwide].
        exists v. split; last done. apply Hnew. exists z. split; [done|apply eval_last].
      Qed.

      (** [need] pays for what follows each answer that [a] describes. *)
      Local Lemma walk_answer_sound s a k need os zs more K e h :
        walk_answer root m walk s a k = Some (need, os) → Forall valid os →
        represents root (ρ0 ++ zs) (ls0 ++ more) s K e h →
        is_opposed m = true ∧ e = Load answer_cell ∧
        ∀ v, describes root (ρ0 ++ zs) (ls0 ++ more) a v →
          pays true (plug K (Val v)) h (eval (ρ0 ++ zs) need).
      Proof.
        rewrite /walk_answer=> Hwalk Hvalid Hs. pose proof Hs as [_ _ _ Hfocus Hstack _].
        destruct (focus s) as [p env|]; last done. destruct Hfocus as (γ & _ & ->).
        destruct (_ && _) eqn:Hasks; last done.
        apply andb_true_iff in Hasks as [? ->%bool_decide_eq_true]. split_and!; [done..|].
        intros v Hv. eapply (IH _ _ _ _ _ _ Hwalk Hvalid), represents_with_code; [done| |done].
        by exists v.
      Qed.

      Local Lemma pays_question ρ K h need :
        is_opposed m = true →
        (∀ answer, pays true (plug K (answer_value answer)) h (eval ρ need)) →
        pays true (plug K (Load answer_cell)) h (eval ρ (charge m machine.Plain need)).
      Proof.
        intros Hm Hpays. rewrite (charge_sound _ _ (Load answer_cell)) ?plug_fill //.
        apply pays_ask=> [|answer]; last by rewrite -plug_fill.
        rewrite /granted /questions_allowed Hm. iIntros "#[$ _]".
      Qed.

      Local Lemma walk_ask_sound s k :
        sound (prod_map (charge m machine.Plain) id <$> walk_answer root m walk s
          (SPair SAny SSomeInt) k)
          true s.
      Proof.
        move=> need os zs /fmap_Some [[need' os'] [Hwalk [= -> ->]]] Hvalid more K e h Hs.
        destruct (walk_answer_sound _ _ _ _ _ _ _ _ _ _ Hwalk Hvalid Hs) as (? & -> & Hpays).
        apply pays_question=> // answer. apply Hpays. do 2 eexists. simpl. eauto.
      Qed.

      Local Lemma walk_choose_sound s bound yes no :
        sound (prod_map (charge m machine.Plain) id <$> walk_choose root m walk s bound yes no) true
          s.
      Proof.
        move=> need0 os0 zs /fmap_Some [[need os] [Hwalk [= -> ->]]] Hvalid more K e h Hs.
        move: Hwalk=> /bind_Some [[need1 os1] [Hyes /bind_Some [[need2 os2] [Hno Hbound]]]].
        assert (Forall valid os1 ∧ Forall valid os2) as [Hvalid1 Hvalid2].
        { destruct bound; succeeded; rewrite ?Forall_app in Hvalid; tauto. }
        destruct (walk_answer_sound _ _ _ _ _ _ _ _ _ _ Hyes Hvalid1 Hs) as (? & -> & Htrue).
        destruct (walk_answer_sound _ _ _ _ _ _ _ _ _ _ Hno Hvalid2 Hs) as (_ & _ & Hfalse).
        assert (∀ b z, describes root (ρ0 ++ zs) (ls0 ++ more) (SPair (SBool b) SAny)
                         (answer_value (b, z))) as Hanswer by by do 2 eexists.
        intros flat Hflat. assert (eval (ρ0 ++ zs) need1 <= eval (ρ0 ++ zs) need ∧
                eval (ρ0 ++ zs) need2 <= eval (ρ0 ++ zs) need)%R as [? ?].
        { destruct bound as [bound|].
          - injection Hbound as <- <-.
            move: Hvalid=> /Forall_app [_ /Forall_app [_ /Forall_cons [H1 /valid_one H2]]].
            apply (needs_sound _ _ _ _ _ _ _ _ Hs) in H1, H2.
            rewrite /holds !eval_Sub in H1 H2. lra.
          - destruct (equivalent _ _) eqn:Hzero; last done. injection Hbound as <- <-.
            rewrite (equivalent_sound _ _ _ Hzero) eval_Int.
            split; [lra|apply (Htrue _ (Hanswer _ 0%Z) _ Hflat)]. }
        revert flat Hflat.
        apply pays_question=> // -[[] z];
          (eapply pays_mono; [first [apply Htrue, Hanswer|apply Hfalse, Hanswer]|done..]).
      Qed.

      Local Lemma walk_call_sound s callee σ τ reserve ks :
        callee ∈ procedures → sound (walk_call root walk s callee σ τ reserve ks) true s.
      Proof.
        move=> Hcallee need os zs /bind_Some [[a k] [Hentry Hwalk]] Hvalid more K e h Hs.
        apply elem_of_list_lookup_2 in Hentry. destruct (_ && _) eqn:Hsizes; last done.
        move: Hwalk=> /bind_Some [[[need' os'] rest] [Henter]].
        set (waiting := State _ _ _ _ _ _).
        move=> /bind_Some [returns [/mapM_Some Hreturns [= ? ?]]]. subst need os. succeeded.
        move: Hvalid=> /Forall_app [Hvalid /Forall_app [Hvalid' /valid_one Hreserve]].
        apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hreserve.
        edestruct (enter_sound _ (ρ0 ++ zs) (ls0 ++ more) _ _ _ _ _ _ _ [] e h Henter Hvalid)
          as (ρ' & ls' & h1 & h2 & Hσ & Hτ & Hh & Ha & Hrest & Hneed).
        { eapply represents_with_code; [done|apply Hs|done]. }
        assert (represents root (ρ0 ++ zs) (ls0 ++ more) waiting K #() h2) as Hwaiting.
        { destruct Hs. split; simpl; eauto. }
        assert (0 <= eval ρ' (potential a))%R.
        { eapply (potential_nonneg callee); [done| |done].
          apply elem_of_app; right. by apply (elem_of_list_fmap_1 fst _ (a, k)). }
        rewrite /holds in Hreserve. rewrite [eval _ (Plus _ _)]/= Hneed.
        intros flat (flat1 & flat2 & Hflat & ? & ?)%(flattens_split _ _ _ _ _ Hh). split; first lra.
        rewrite credits_split // /owns Hflat big_sepL_app.
        iIntros "(#Hgranted & [Hh1 Hh2] & Hc & Hreserve)". iPoseProof "Hgranted" as "[_ HI]".
        rewrite plug_fill. iApply wp_bind. iApply (wp_wand with "[Hh1 Hc]").
        { iApply ("HI" $! callee a k (take (ghosts callee) ρ') (drop (ghosts callee) ρ')
                    (take (pins callee) ls') (drop (pins callee) ls') [] with "[%] Hh1");
            rewrite !take_drop //.
          pose proof (Forall2_length _ _ _ Hσ). pose proof (Forall2_length _ _ _ Hτ).
          split_and!; try done; apply firstn_length_le; lia. }
        iIntros (v) "(%exit & %zs' & %more' & %h3 & %flat3 & (%Hexit & %Hv & %) & Hh3 & Hrefund)".
        apply elem_of_list_lookup in Hexit as [i Hexit].
        destruct (lookup_lt_is_Some_2 ks i) as [k' Hk']; first by apply lookup_lt_Some in Hexit;
          lia.
        edestruct (Forall2_lookup_l _ _ _ i (exit, k') Hreturns) as (os & Hos & Hreturn).
        { by rewrite lookup_zip_with Hexit /= Hk'. }
        assert (Forall valid os) as Hos_valid.
        { apply Forall_forall=> o Ho. eapply Forall_forall in Hvalid'; first done.
          apply elem_of_list_join. eauto using elem_of_list_lookup_2. }
        move: Hreturn. rewrite /walk_return -(represents_symbols _ _ _ _ _ _ _ Hwaiting).
        move=> /bind_Some [reserve' [Hscoped /bind_Some [[s' refund] [Hresume]]]].
        move=> /bind_Some [[need os''] [Hwalk [= ?]]]. subst os.
        move: Hos_valid=> /Forall_app [Hos_valid /valid_one Hcovers].
        edestruct resume_sound as [Hs' Hrefund];
          [apply Hresume|apply Forall2_take, Hσ|apply Forall2_take, Hτ|done..|].
        apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hcovers.
        rewrite /holds eval_Sub [eval _ (Plus _ _)]/= (scoped_sound _ _ _ _ Hscoped) Hrefund
          in Hcovers.
        rewrite -!app_assoc in Hs' Hcovers.
        destruct (IH _ _ _ _ _ _ Hwalk Hos_valid _ _ _ _ Hs' (flat3 ++ flat2)) as [? Hwp].
        { by apply flattens_app. }
        rewrite -plug_fill. iApply Hwp. iFrame "Hgranted". rewrite /owns big_sepL_app.
        iFrame "Hh2 Hh3".
        iApply credits_weaken; last iApply (credits_combine with "[$Hreserve $Hrefund]").
        simpl in *. lra.
      Qed.
    End cases.

    Local Lemma walk_sound depth g s k : sound (walk root m procedures current depth g s k) g s.
    Proof.
      revert g s k. induction depth as [|depth IH]=> g s k; first done.
      destruct k as [n k|c k|c yes no| |ks|mean primitive k| |bound k|i σ τ|i σ τ|i σ τ reserve ks|
        |
                    |r k];
        cbn [walk]; auto using walk_each_sound, walk_sample_sound, walk_lookup_sound,
          walk_name_sound;
        intros need os zs Hwalk Hvalid.
      - succeeded. eapply run_sound; first done. by eapply IH.
      - succeeded. apply Forall_cons in Hvalid as [Hc Hvalid]. intros more K e h Hs.
        eapply IH, represents_with_facts; [done..| |done].
        apply Forall_singleton. rewrite /holds simplify_sound. by eapply needs_sound.
      - succeeded. apply Forall_app in Hvalid as [Hyes Hno]. intros more K e h Hs. simpl.
        destruct (Rle_dec _ _); (eapply IH, represents_with_facts; [done..| |done]);
          apply Forall_singleton; rewrite /holds simplify_sound; [done|by apply negation_sound].
      - succeeded. intros more K e h Hs. apply valid_one in Hvalid.
        apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hvalid. eval_simpl. lra.
      - destruct g; last done. move: Hwalk=> /bind_Some [[a k] [Ha Hjump]] more K e h Hs.
        apply elem_of_list_lookup_2 in Ha.
        edestruct jump_sound as (zs' & more' & h1 & h2 & Hh & Hs' & ->); [done..|].
        eapply pays_weaken, Rle_refl; last apply Hh. intros flat ?. split.
        { eapply (potential_nonneg current); [done| |done].
          apply elem_of_app; right. by apply (elem_of_list_fmap_1 fst _ (a, k)). }
        iIntros "(#[_ HI] & Hh & Hc)". by iApply ("HI" with "[%] Hh Hc").
      - intros more K e h Hs. pose proof Hs as [_ _ _ Hfocus Hstack _].
        destruct (focus s), Hstack; try discriminate. destruct Hfocus as (v & _ & ->).
        apply bind_Some in Hwalk as (a & Ha%elem_of_list_lookup_2 & Hjump).
        edestruct jump_sound as (zs' & more' & h1 & h2 & Hh & Hs' & ->); [done..|].
        eapply pays_weaken, Rle_refl; last apply Hh. intros flat ?. split.
        { eapply (potential_nonneg current); [done|apply elem_of_app; by left|done]. }
        iIntros "(_ & Hh & Hc)". iApply wp_value. iExists a, zs', more', h1, flat. by iFrame.
      - destruct g; last done.
        apply bind_Some in Hwalk as (callee & ?%elem_of_list_lookup_2 & Hcall).
        by eapply walk_call_sound.
      - destruct g; last done. by eapply walk_ask_sound.
      - destruct g; last done. by eapply walk_choose_sound.
      - move: Hwalk=> /bind_Some [[s' conclude] [Hr /bind_Some [[need' os'] [Hwalk]]]].
        move=> /fmap_Some [[need'' own] [Hown [= ? ?]]] more K e h Hs. subst need os.
        apply Forall_app in Hvalid as [Hrest Hvalid].
        eapply (premise_sound r _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ (pays_lawful g) Hr Hown Hvalid Hs).
        intros zs' more' K' e' h'. rewrite -!app_assoc. by eapply IH.
    Qed.

    Lemma node_sound g a k os zs :
      node_obligations root m procedures current fuel g (a, k) = Some os → Forall valid os →
      funded g (ρ0 ++ zs) (pattern a) (potential a).
    Proof.
      move=> /bind_Some [[need os'] [Hwalk [= <-]]] /Forall_app [Hvalid /valid_one Hcovers].
      intros more K e h Hs. apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hcovers.
      rewrite /holds eval_Sub /= in Hcovers. eapply pays_mono; [by eapply walk_sound|done|lra].
    Qed.
  End procedure.

  Theorem nodes_sound : questions_allowed ⊢ □ granted.
  Proof.
    iIntros "#Hallowed". iAssert (□ nodes_hold)%I as "#?"; last by iModIntro; iSplit.
    iLöb as "HI". iIntros "!>" (p a k ρ0 zs ls0 more K e h flat
      (Hp & Hnode & Hghosts & Hpins & Hs & Hflat)) "Hh Hc".
    destruct (proj2 (procedure_valid p Hp) _ Hnode) as (os & Hos & Hvalid).
    iApply (proj2 (node_sound p ρ0 ls0 Hp Hghosts Hpins _ _ _ _ _ Hos Hvalid _ _ _ _ Hs _ Hflat)).
    iFrame "Hh Hc". iIntros "!> !>". iSplit; [done|iApply "HI"].
  Qed.
End soundness.
