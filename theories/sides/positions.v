(** * The machine's transitions as steps of the semantics

    [auto/machine_sound.v] shows that credits pay for them, which bounds a cost from above only.
    Here they are the very steps that a run takes, from any position that a state stands for. *)
From Tachis.rules Require Export rounds.
From Tachis.auto Require Export soundness.
From stdpp Require Import list.
From Tachis.prelude Require Import options.

(** Each of [h] is a cell of its own in [σ]. *)
Definition stored (σ : state) (h : list (val * val)) : Prop :=
  NoDup h.*1 ∧ Forall (λ lv, ∃ l : loc, lv.1 = #l ∧ σ !! l = Some lv.2 ∧ l ≠ answer_loc) h.

Lemma stored_nil σ : stored σ [].
Proof. split; constructor. Qed.

Lemma stored_cons σ (l : loc) v h :
  stored σ ((#l, v) :: h) ↔ σ !! l = Some v ∧ l ≠ answer_loc ∧ #l ∉ h.*1 ∧ stored σ h.
Proof. rewrite /stored fmap_cons NoDup_cons Forall_cons /=. naive_solver. Qed.

Lemma stored_part σ h kept dropped : h ≡ₚ dropped ++ kept → stored σ h → stored σ kept.
Proof. rewrite /stored=> ->. rewrite fmap_app NoDup_app Forall_app. tauto. Qed.

Lemma stored_elsewhere σ h (l : loc) v : #l ∉ h.*1 → stored σ h → stored (<[l := v]> σ) h.
Proof.
  intros Hl [? Hh]. split; first done. rewrite !Forall_forall in Hh |- * => lv Hlv.
  destruct (Hh lv Hlv) as (l' & Hl' & ?). exists l'. rewrite lookup_insert_ne //.
  intros ->. apply Hl. rewrite -Hl'. by apply elem_of_list_fmap_1.
Qed.

Lemma stored_location σ h (l : loc) : stored σ h → #l ∈ h.*1 → is_Some (σ !! l) ∧ l ≠ answer_loc.
Proof.
  intros [_ Hh] (lv & Hl & Hlv)%elem_of_list_fmap.
  destruct (proj1 (Forall_forall _ _) Hh lv Hlv) as (l' & Hl' & ? & ?).
  rewrite -Hl in Hl'. simplify_eq. eauto.
Qed.

Lemma stored_prepared opponent x h : stored (now x).2 h → stored (prepared opponent x).2 h.
Proof.
  intros Hh. destruct opponent; last done. apply stored_elsewhere; last done.
  by move=> /(stored_location _ _ _ Hh) [].
Qed.

Lemma stored_fresh σ h v : stored σ h → stored (<[fresh_loc σ := v]> σ) ((#(fresh_loc σ), v) :: h).
Proof.
  intros Hh. have Hnew : #(fresh_loc σ) ∉ h.*1.
  { move=> /(stored_location _ _ _ Hh) [[? Hsome] _]. by rewrite fresh_loc_above in Hsome. }
  apply stored_cons. split_and!; [apply lookup_insert_eq| |done|by apply stored_elsewhere].
  suff : (0 ≤ address (fresh_loc σ))%Z by intros Hsign Hsame; rewrite Hsame in Hsign.
  simpl. elim: (map_to_list σ)=> /=; lia.
Qed.

Lemma plug_app K outer e : plug (K ++ outer) e = plug outer (plug K e).
Proof. revert e. induction K; simpl; auto. Qed.

Section positions.
  Context (root : expr) (m : model) (opponent : option adversary).
  Local Notation cm := (cost_of m).

  (** Steps that draw nothing: whether there are any, and what they cost. *)
  Inductive glides : position → bool → R → position → Prop :=
    | glides_none x : glides x false 0 x
    | glides_one x y : steps_by opponent x (dret tt) (λ _, y) → glides x true (price cm x) y
    | glides_both x y z g g' c c' :
        glides x g c y → glides y g' c' z → glides x (g || g') (c + c') z.

  Lemma leads_glides {A} (place : A → position) x g c y :
    glides x g c y → ∀ g0 c0 μ,
    leads cm opponent place (g0 || g) (c + c0) y μ → leads cm opponent place g0 c0 x μ.
  Proof.
    induction 1 as [x|x y ?|x y z g g' c c' _ IH _ IH']=> g0 c0 μ.
    - by rewrite orb_false_r Rplus_0_l.
    - rewrite orb_true_r Rplus_comm. by apply leads_surely.
    - rewrite orb_assoc (Rplus_comm c) Rplus_assoc. eauto.
  Qed.

  (** The frames of the calls that wait, and the cells that they keep. *)
  Context (outer : list ectx_item) (held : list (val * val)).

  Definition lies (e : expr) (h : list (val * val)) (x : position) : Prop :=
    (now x).1 = plug outer e ∧ stored (now x).2 (h ++ held).

  Definition sits (ρ : list Z) (pinned : list val) (s : sstate) (x : position) : Prop :=
    ∃ more K e h, represents root ρ (pinned ++ more) s K e h ∧ lies (plug K e) h x.

  Lemma lies_part e h kept dropped x : h ≡ₚ kept ++ dropped → lies e h x → lies e kept x.
  Proof.
    intros Hh [? Hstored]. split; first done. apply (stored_part _ _ _ dropped) with (2 := Hstored).
    by rewrite Hh (app_assoc dropped) (Permutation_app_comm kept).
  Qed.

  Local Lemma plugged K e : plug outer (plug K e) = fill (rev (K ++ outer)) e.
  Proof. by rewrite -plug_app plug_fill. Qed.

  Lemma lies_step K r e change h h' x :
    let σ := (prepared opponent x).2 in
    lies (plug K r) h x → to_val r = None → decomp r = ([], r) →
    (stored σ (h ++ held) → head_step r σ = dret (e, change σ) ∧ stored (change σ) (h' ++ held)) →
    ∃ y, glides x true (cost cm r) y ∧ lies (plug K e) h' y.
  Proof.
    intros σ [Hx Hstored%(stored_prepared opponent)] Hr Hredex [Hhead ?]; first done.
    rewrite plugged in Hx. exists (stepped opponent x (fill (rev (K ++ outer)) e) change). split.
    - rewrite -(cost_fill cm (rev (K ++ outer))) // -Hx. by eapply glides_one, steps_by_head.
    - split; [by rewrite plugged|done].
  Qed.

  Lemma lies_draw K (n : nat) h x :
    lies (plug K (Rand #n)) h x →
    ∃ to, steps_by opponent x (uniform n) to ∧ price cm x = cost cm (Rand #n) ∧
      ∀ i : nat, lies (plug K #i) h (to i).
  Proof.
    rewrite {1}/lies plugged=> -[Hx Hstored]. eexists. split_and!; first by apply steps_by_draw, Hx.
    - by rewrite /price Hx cost_fill.
    - intros i. split; [by rewrite plugged|by apply stored_prepared].
  Qed.

  Lemma lies_question K h x :
    is_Some opponent → lies (plug K (Load answer_cell)) h x →
    ∃ answer y, glides x true (cost cm (Load answer_cell)) y ∧
      lies (plug K (answer_value answer)) h y.
  Proof.
    intros [choice Hchoice] Hx. exists (choice (now x :: past x)).
    apply (lies_step _ _ _ id _ _ _ Hx)=> // ?. split; last done.
    by rewrite Hchoice /= lookup_insert_eq.
  Qed.

  (** From [x], a run comes to [s'] at the price that [charged] adds to any term. *)
  Definition comes ρ pinned x g (charged : term → term) s' : Prop :=
    ∃ y c, glides x g c y ∧ sits ρ pinned s' y ∧ ∀ t, eval ρ (charged t) = (c + eval ρ t)%R.

  Local Lemma comes_by ρ pinned more x r k s' K e h :
    (∃ y, glides x true (cost cm r) y ∧ lies (plug K e) h y) →
    decomp r = ([], r) → has_kind ρ r k → represents root ρ (pinned ++ more) s' K e h →
    comes ρ pinned x true (charge m k) s'.
  Proof.
    intros (y & ? & ?) ???. exists y, (cost cm r).
    split_and!; [done|by exists more, K, e, h|by intros; apply charge_sound].
  Qed.

  Local Lemma use_cell_comes ρ pinned s s' x :
    use_cell root s = Some s' → sits ρ pinned s x →
      comes ρ pinned x true (charge m machine.Plain) s'.
  Proof.
    rewrite /use_cell. intros Hs' (more & K & e & h & [Hρ Hls Hfacts Hfocus Hstack Hcells] & Hx).
    destruct (focus s) as [|a]; first done. destruct Hfocus as (v & Hv & ->).
    destruct Hstack as [|f Ki Fs' K Hframe HS]; first by destruct a.
    assert (∀ l u h' e, h ≡ₚ (l, u) :: h' → lies e h x → lies e ((l, u) :: h') x) as Hfront.
    { intros ???? Hh. apply (lies_part _ _ _ []). by rewrite app_nil_r. }
    destruct a; try discriminate.
    - destruct f as [|[] a]; try discriminate. destruct (equivalent _ _) eqn:Hsize; simplify_eq.
      destruct Hframe as (w & Hw & ->), Hv as (z & -> & Hz).
      rewrite (equivalent_sound ρ _ _ Hsize) eval_Int in Hz. apply eq_IZR in Hz as <-.
      pose (l := fresh_loc (prepared opponent x).2).
      apply (comes_by _ _ (more ++ [ #l]) _ (ref w)%E _ _ K #l ((#l, w) :: h))=> //.
      { apply (lies_step K _ _ <[l := w]> _ _ _ Hx)=> // ?. split; [done|by apply stored_fresh]. }
      rewrite app_assoc. by apply represents_allocated.
    - destruct Hv as (l & -> & Hl). destruct f as [p env|[] a]; try discriminate.
      + destruct Hframe as (γ & _ & HKi). destruct (code root p); try discriminate.
        injection HKi as <-. apply bind_Some in Hs' as ([a C] & Htake & [= <-]).
        destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (l' & v & h' & Hh & ? & ? & ?).
        simplify_eq. apply (Hfront _ _ _ _ Hh) in Hx.
        apply (comes_by _ _ more _ (! #l)%E _ _ K v ((#l, v) :: h'))=> //.
        * apply (lies_step K _ _ id _ _ _ Hx)=> // Hstored. split; last done.
          apply stored_cons in Hstored as [Hv _]. by rewrite /= Hv.
        * split; simpl; eauto. by constructor.
      + destruct Hframe as (w & Hw & ->). apply bind_Some in Hs' as ([b C] & Htake & [= <-]).
        destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (l' & v & h' & Hh & ? & ? & ?).
        simplify_eq. apply (Hfront _ _ _ _ Hh) in Hx.
        apply (comes_by _ _ more _ (#l <- w)%E _ _ K #() ((#l, w) :: h'))=> //.
        * apply (lies_step K _ _ <[l := w]> _ _ _ Hx)=> // /stored_cons [Hv [? [? ?]]].
          split; first by rewrite /= Hv.
          apply stored_cons. rewrite lookup_insert_eq. auto using stored_elsewhere.
        * split; simpl; eauto. by constructor.
  Qed.

  Lemma advance_comes ρ pinned s s' kind x :
    advance root s = Some (s', kind) → sits ρ pinned s x →
    comes ρ pinned x (if kind then true else false) (from_option (charge m) id kind) s'.
  Proof.
    rewrite /advance. destruct (refocus root s) eqn:Hrefocus.
    { intros [= <- <-] (more & K & e & h & Hs & Hx).
      destruct (refocus_sound _ _ _ _ _ _ _ _ Hrefocus Hs) as (K' & e' & Hsame & ?).
      exists x, 0%R. split_and!; [constructor| |simpl; intros; lra].
      exists more, K', e', h. by rewrite -Hsame. }
    destruct (reduce root s) as [[[c Fs] k]|] eqn:Hreduce; last first.
    { intros (? & ? & [= -> ->])%fmap_Some. by apply use_cell_comes. }
    intros [= <- <-] (more & K & e & h & Hs & Hx).
    destruct (reduce_sound _ _ _ _ _ _ _ _ _ _ Hreduce Hs)
      as (K0 & r & r' & K' & e' & He & Hr & ? & He' & ? & ?).
    have Hredex := pure_reduct_redex _ _ Hr. rewrite He in Hx.
    apply (comes_by _ _ more _ r _ _ K' e' h)=> //; last by eapply represents_with_code.
    rewrite -He'. apply (lies_step _ _ _ id _ _ _ Hx); [by eapply pure_reduct_not_val|done|].
    split; last done. destruct r; try discriminate Hr; by rewrite /head_step Hr.
  Qed.

  Lemma run_comes ρ pinned n s s' kinds x :
    run root n s = Some (s', kinds) → sits ρ pinned s x →
    comes ρ pinned x (if kinds then false else true) (charge_all m kinds) s'.
  Proof.
    rewrite /run=> Hrun Hs. revert s' kinds Hrun.
    induction n as [|n IH] using N.peano_ind=> s' kinds.
    { intros [= <- <-]. exists x, 0%R. split_and!; [constructor|done|simpl; intros; lra]. }
    rewrite N.iter_succ.
    move=> /bind_Some [[s1 kinds1] [Hrun /fmap_Some [[s2 kind] [Hstep [= -> ->]]]]].
    destruct (IH _ _ Hrun) as (y & c & Hxy & Hy & Hc).
    destruct (advance_comes _ _ _ _ _ _ Hstep Hy) as (z & c' & Hyz & Hz & Hc').
    exists z, (c + c')%R. split_and!; [|done|].
    - have := glides_both _ _ _ _ _ _ _ Hxy Hyz. by destruct kind, kinds1.
    - intros t. move: (Hc' t). destruct kind; rewrite /charge_all /= -/(charge_all _ _ _) Hc; lra.
  Qed.
End positions.
