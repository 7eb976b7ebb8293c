(** * Each transition of the machine is a step of the program, or none, at its price *)
From Tachis.auto Require Export budget machine.
From Tachis.prelude Require Import options.

Definition has_kind (ρ : list Z) (r : expr) (k : redex_kind) : Prop :=
  match k with
  | Plain => if r is (App _ _ | Tick _ | Rand _) then False else True
  | Application => if r is App _ _ then True else False
  | Ticking t => ∃ z, r = Tick (Val (LitV (LitInt z))) ∧ eval ρ t = IZR z
  | Drawing t => ∃ z, r = Rand (Val (LitV (LitInt z))) ∧ eval ρ t = IZR z
  end.

Lemma charge_sound ρ m r k need :
  decomp r = ([], r) → has_kind ρ r k →
  eval ρ (charge m k need) = (cost (cost_of m) r + eval ρ need)%R.
Proof.
  intros Hr Hk. induction m as [| | | | |m IH]; last exact IH.
  all: rewrite /cost /= ?Hr /=; clear Hr.
  all: destruct k; [destruct r; try done|destruct r; try done|destruct Hk as (z & -> & Hz)..];
    rewrite /= ?Q2R_inject_Z ?Hz ?plus_IZR ?abs_IZR; try lra.
  destruct (Rle_dec _ _); [rewrite Rabs_pos_eq|rewrite Rabs_left]; lra.
Qed.

Section machine.
  Context (root : expr).

  Section pure.
    Context (ρ : list Z) (ls : list val).
    Local Notation represents := (represents root ρ ls).

    Local Lemma unfold_sequence facts n b v (nonempty : bool) :
      Forall (holds ρ) facts → settle facts (Pred n) = Some nonempty →
      describes root ρ ls (SSeq n b) v →
      describes root ρ ls
        (if nonempty then SRight (SPair b (SSeq (simplify (Pred n)) b)) else SLeft SUnit) v.
    Proof.
      intros Hfacts Hsettle (vs & -> & Hn & Hvs).
      assert (eval ρ (Pred n) = IZR (Z.of_nat (length vs) - 1)) as Hpred
        by by rewrite eval_Pred minus_IZR Hn.
      rewrite (settle_sound _ _ _ _ _ Hfacts Hsettle Hpred). destruct Hvs as [|u vs Hu Hvs].
      { simpl. eauto. }
      cbn [length] in *. rewrite bool_decide_true; last lia.
      eexists; split; first done. exists u, (sequence vs). split_and!; [done..|]. exists vs.
      split_and!; [done| |done]. rewrite simplify_sound Hpred. f_equal. lia.
    Qed.

    Lemma refocus_sound s s' K e h :
      refocus root s = Some s' → represents s K e h →
      ∃ K' e', plug K e = plug K' e' ∧ represents s' K' e' h.
    Proof.
      intros Hs' Hs. pose proof Hs as [_ _ Hfacts Hfocus Hstack _]. rewrite /refocus in Hs'.
      destruct (focus s) as [p env|a];
        [destruct Hfocus as (γ & Hγ & ->)|destruct Hfocus as (v & Hv & ->)].
      - destruct (first_item (close γ (code root p))) as [Ki|] eqn:HKi.
        + assert (Forall2 (describes_frame root ρ ls) (Waiting p env :: stack s) (Ki :: K)).
          { constructor; simpl; eauto. }
          destruct (code root p) eqn:Hp; try discriminate HKi;
            [simpl in HKi; by destruct (γ _)|injection HKi as <-; injection Hs' as <-..].
          all: eexists (_ :: K), _; (split; last eapply represents_with_code; last done); [done..|].
          all: exists γ; by rewrite /= Hp.
        + destruct (code root p) as [v|x| | | | | | | | | | | | | | | |] eqn:Hp; try discriminate.
          * simplify_eq. exists K, (Val v). split; first done.
            eapply represents_with_code; simpl; eauto using of_value_sound.
          * apply fmap_Some in Hs' as (a & Ha & ->).
            destruct (find_sound _ _ _ _ _ _ _ Ha Hγ) as (v & Hx & ?). exists K, (Val v).
            rewrite /= Hx. split; first done. eapply represents_with_code; simpl; eauto.
      - pose proof Hstack as Hwhole.
        destruct Hstack as [|[p env|] Ki Fs K Hframe HS]; try discriminate.
        destruct Hframe as (γ & Hγ & HKi).
        destruct (code root p) eqn:Hp; try discriminate Hs'; injection HKi as <-.
        4: { destruct a; try discriminate. apply bind_Some in Hs' as (b & Hb & [= <-]).
             eexists _, _. split; first done. eapply represents_with_code; [done| |done].
             exists v. eauto using unfold_sequence. }
        all: injection Hs' as <-.
        all: match goal with |- context [Holding ?op _] =>
               exists (holding_item op v :: K), (close γ (code root p~0))
             end.
        all: split; [by rewrite /= Hp|eapply represents_with_code; [done|by exists γ|]].
        all: constructor; simpl; eauto.
    Qed.

    Local Lemma close_body f x u w γ body :
      subst' x w (subst' f u (close (hide f (hide x γ)) body)) =
      close (extend f u (extend x w γ)) body.
    Proof.
      rewrite !subst_close. apply close_ext=> y. rewrite /hide /extend.
      by destruct (binds f y), (binds x y), (γ y).
    Qed.

    Lemma reduce_sound s c Fs k K e h :
      reduce root s = Some (c, Fs, k) → represents s K e h →
      ∃ K0 r r' K' e', plug K e = plug K0 r ∧ pure_reduct r = Some r' ∧ has_kind ρ r k ∧
        plug K0 r' = plug K' e' ∧
        describes_control root ρ ls c e' ∧ Forall2 (describes_frame root ρ ls) Fs K'.
    Proof.
      intros Hreduce [_ _ Hfacts Hfocus Hstack _]. rewrite /reduce in Hreduce.
      destruct (focus s) as [p env|a];
        [destruct Hfocus as (γ & Hγ & ->)|destruct Hfocus as (v & Hv & ->)].
      { destruct (code root p) eqn:Hp; simplify_eq. eexists K, _, _, K, _.
        split_and!; [done..| |done]. eexists; split; last done. simpl. rewrite Hp. eauto 10. }
      destruct Hstack as [|f Ki Fs' K Hframe HS]; first by destruct a.
      exists K, (fill_item Ki (Val v)). destruct f as [p env|op b].
      - destruct Hframe as (γ & Hγ & HKi).
        destruct (code root p) eqn:Hp; try (by destruct a); injection HKi as <-.
        + assert (unary_operation op a ≫= (λ b, Some (Value b, Fs', Plain)) = Some (c, Fs, k))
            as (b & Hb & ?)%bind_Some by by destruct a.
          simplify_eq. destruct (unary_operation_sound _ _ _ _ _ _ _ Hv Hb) as (w & Hw & ?).
          exists (Val w), K, (Val w). rewrite /= Hw. eauto 10.
        + destruct a as [| |b| | | | | | | | | | | |]; simplify_eq/=. eexists _, K, _.
          split_and!; [done..| |done]. exists γ. destruct b; by rewrite /= Hp.
        + destruct a; simplify_eq/=. destruct Hv as (? & ? & -> & ? & ?). eexists _, K, _. eauto 10.
        + destruct a; simplify_eq/=. destruct Hv as (? & ? & -> & ? & ?). eexists _, K, _. eauto 10.
        + assert (Some (Value (SLeft a), Fs', Plain) = Some (c, Fs, k)) by by destruct a.
          simplify_eq/=. eexists _, K, _. eauto 12.
        + assert (Some (Value (SRight a), Fs', Plain) = Some (c, Fs, k)) by by destruct a.
          simplify_eq/=. eexists _, K, _. eauto 12.
        + destruct a; simplify_eq; destruct Hv as (w & -> & Hw); eexists _, (AppLCtx w :: K), _;
            (split_and!; [done..| |constructor; simpl; eauto]); exists γ; by rewrite /= Hp.
        + destruct a; simplify_eq/=. destruct Hv as (z & -> & ?). eexists _, K, _. eauto 12.
      - destruct Hframe as (w & Hw & ->). destruct op; try by destruct a.
        + destruct a as [| | | | |p env| | | | | | | | |]; try discriminate.
          pose proof Hv as (f & x & body & γ & -> & Hp & Hγ). rewrite Hp in Hreduce.
          injection Hreduce as <- <- <-. eexists _, K, _. split_and!; [done..| |done].
          rewrite close_body. eexists. split; first by do 2 (apply bind_sound; first done).
          simpl. by destruct (code root p) as [[]| | | | | | | | | | | | | | | | |]; simplify_eq/=.
        + assert ((λ c, (Value c, Fs', Plain)) <$> binary_operation (facts s) op a b = Some
            (c, Fs, k))
            as (r & Hr & ?)%fmap_Some by by destruct a.
          simplify_eq. destruct (binary_operation_sound _ _ _ _ _ _ _ _ _ _ Hfacts Hv Hw Hr)
            as (u & Hu & ?).
          exists (Val u), K, (Val u). rewrite /= Hu. eauto 10.
        + assert (Some (Value (SPair a b), Fs', Plain) = Some (c, Fs, k)) by by destruct a.
          simplify_eq/=. eexists _, K, _. eauto 14.
    Qed.
  End pure.

  Context (m : model) `{!tachisGS (cost_of m) Σ} (opens : val * val → list (val * val) → Prop).
  Context (I : iProp Σ) (Φ : val → iProp Σ).

  (** [need] credits are enough for [s], whichever locations it has beyond [pinned]. *)
  Definition funded (pinned : list val) (guarded : bool) (ρ : list Z) (s : sstate) (need : term)
    : Prop :=
    ∀ more K e h,
      represents root ρ (pinned ++ more) s K e h →
      pays opens I Φ guarded (plug K e) h (eval ρ need).

  Local Lemma use_cell_sound pinned g ρ s s' need :
    use_cell root s = Some s' → funded pinned true ρ s' need →
    funded pinned g ρ s (charge m Plain need).
  Proof.
    rewrite /use_cell=> Hs' Hneed more K e h [Hρ Hls Hfacts Hfocus Hstack Hcells].
    destruct (focus s) as [|a]; first done. destruct Hfocus as (v & Hv & ->).
    destruct Hstack as [|f Ki Fs' K Hframe HS]; first by destruct a.
    destruct a as [size| | | |i| | | | | | | | | |]; try discriminate.
    - destruct f as [|[] a]; try discriminate. destruct (equivalent _ _) eqn:Hsize; simplify_eq.
      destruct Hframe as (w & Hw & ->), Hv as (z & -> & Hz).
      rewrite (equivalent_sound ρ _ _ Hsize) eval_Int in Hz. apply eq_IZR in Hz as <-.
      rewrite (charge_sound _ _ (ref w)%E) //= plug_fill. apply pays_alloc=> l. rewrite -plug_fill.
      apply (Hneed (more ++ [ #l])). rewrite app_assoc. by apply represents_allocated.
    - destruct Hv as (l & -> & Hl). destruct f as [p env|[] a]; try discriminate.
      + destruct Hframe as (γ & _ & HKi). destruct (code root p); try discriminate.
        injection HKi as <-. apply bind_Some in Hs' as ([a C] & Htake & [= <-]).
        destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (l' & v & h' & Hh & ? & ? & ?).
        simplify_eq. eapply pays_mono; [|apply Hh|apply Rle_refl].
        rewrite (charge_sound _ _ (! #l)%E) //= plug_fill. apply pays_load. rewrite -plug_fill.
        apply (Hneed more). split; simpl; eauto. by constructor.
      + destruct Hframe as (w & Hw & ->). apply bind_Some in Hs' as ([b C] & Htake & [= <-]).
        destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (l' & v & h' & Hh & ? & ? & ?).
        simplify_eq. eapply pays_mono; [|apply Hh|apply Rle_refl].
        rewrite (charge_sound _ _ (#l <- w)%E) //= plug_fill. apply pays_store. rewrite -plug_fill.
        apply (Hneed more). split; simpl; eauto. by constructor.
  Qed.

  Local Lemma advance_sound pinned g ρ s s' kind need :
    advance root s = Some (s', kind) →
    funded pinned (if kind then true else g) ρ s' need →
    funded pinned g ρ s (if kind is Some k then charge m k need else need).
  Proof.
    rewrite /advance. destruct (refocus root s) eqn:Hrefocus.
    { intros [= <- <-] Hneed more K e h Hs.
      destruct (refocus_sound _ _ _ _ _ _ _ Hrefocus Hs) as (K' & e' & -> & ?). by eapply Hneed. }
    destruct (reduce root s) as [[[c Fs] k]|] eqn:Hreduce.
    { intros [= <- <-] Hneed more K e h Hs.
      destruct (reduce_sound _ _ _ _ _ _ _ _ _ Hreduce Hs)
        as (K0 & r & r' & K' & e' & -> & Hr & ? & He' & ? & ?).
      rewrite (charge_sound _ _ r) ?plug_fill; [|by eapply pure_reduct_redex|done].
      eapply pays_pure; first done. rewrite -plug_fill He'. by eapply Hneed, represents_with_code. }
    intros (? & ? & [= -> ->])%fmap_Some. by apply use_cell_sound.
  Qed.

  Lemma run_sound pinned g ρ n s s' kinds need :
    run root n s = Some (s', kinds) →
    funded pinned (if kinds then g else true) ρ s' need →
    funded pinned g ρ s (charge_all m kinds need).
  Proof.
    rewrite /run. revert s' kinds need. induction n as [|n IH] using N.peano_ind=> s' kinds need.
    { by intros [= <- <-]. }
    rewrite N.iter_succ.
    move=> /bind_Some [[s1 kinds1] [Hrun /fmap_Some [[s2 kind] [Hstep [= -> ->]]]]] Hneed.
    destruct kind; apply (IH _ _ _ Hrun), (advance_sound _ _ _ _ _ _ _ Hstep), Hneed.
  Qed.
End machine.
