(** * Moves: rules that cost nothing

    A move describes the same run in another way, perhaps with new symbols and names. It offers
    facts about them, of which a certificate takes those that it wants. *)
From Tachis.auto Require Export soundness.
From Tachis.data Require Export places.
From Tachis.prelude Require Import options.

(** [c] credits are enough for whatever [s] stands for, where the [offered] facts hold. *)
Definition affords (root : expr) (P : expr → list (val * val) → R → Prop) (ρ : list Z)
    (ls : list val) (s : sstate) (offered : list term) (c : R) : Prop :=
  ∀ zs more K e h,
    represents root (ρ ++ zs) (ls ++ more) s K e h → Forall (holds (ρ ++ zs)) offered →
    P (plug K e) h c.

Lemma affords_here root P ρ ls s offered c K e h :
  affords root P ρ ls s offered c → represents root ρ ls s K e h → Forall (holds ρ) offered →
  P (plug K e) h c.
Proof. intros H. specialize (H [] []). rewrite !app_nil_r in H. apply H. Qed.

Lemma affords_named root P ρ ls s offered c more K e h :
  affords root P ρ ls s offered c → represents root ρ (ls ++ more) s K e h →
  Forall (holds ρ) offered → P (plug K e) h c.
Proof. intros H. specialize (H [] more). rewrite !app_nil_r in H. apply H. Qed.

Notation performance := (expr → model → definitions → sstate → option (sstate * list term)).

Definition sound_move (perform : performance) : Prop :=
  ∀ root m kinds P s s' offered ρ ls K e h c,
    lawful root m kinds P → perform root m kinds s = Some (s', offered) →
    represents root ρ ls s K e h → affords root P ρ ls s' offered c → P (plug K e) h c.

Record move := Move { perform : performance; perform_sound : sound_move perform }.

Definition learn (offered wanted : list term) (s : sstate) : option sstate :=
  check forallb (known (simplify <$> offered)) wanted; Some (with_facts (simplify <$> wanted) s).

Lemma learn_sound root ρ ls offered wanted s s' K e h :
  learn offered wanted s = Some s' → Forall (holds ρ) offered →
  represents root ρ ls s K e h → represents root ρ ls s' K e h.
Proof.
  rewrite /learn. destruct (forallb _ _) eqn:Hwanted; last done. intros [= <-] Hoffered.
  assert (∀ ts, Forall (holds ρ) ts → Forall (holds ρ) (simplify <$> ts)) as Hsimplify.
  { induction 1; constructor; [by rewrite /holds simplify_sound|done]. }
  apply represents_with_facts, Hsimplify, List.Forall_forall=> t Ht.
  apply (known_sound _ _ _ (Hsimplify _ Hoffered)). by apply (proj1 (forallb_forall _ _) Hwanted).
Qed.

Lemma law_more root m kinds P e h c c' :
  lawful root m kinds P → P e h c → (c <= c')%R → P e h c'.
Proof. intros HP H. apply (law_weaken _ _ _ _ HP _ h [] _ _ _ H). by rewrite app_nil_r. Qed.

Lemma law_permute root m kinds P e h h' c : lawful root m kinds P → h ≡ₚ h' → P e h' c → P e h c.
Proof.
  intros HP Hh H. apply (law_weaken _ _ _ _ HP _ h' [] _ _ _ H); [by rewrite app_nil_r|lra].
Qed.

Lemma law_mean root m kinds P : lawful root m kinds P → ∀ ρ top (n : nat) K (X : nat → R) h mean,
  eval ρ top = IZR (Z.of_nat n) → (∀ i, i ≤ n → P (plug K #(Z.of_nat i)) h (X i)) →
  (sum_below (S n) X <= INR (S n) * eval ρ mean)%R →
  P (plug K (Rand #(Z.of_nat n))) h (eval ρ (charge m (Drawing top) mean)).
Proof.
  intros HP ρ top n K X h mean ???. rewrite (charge_sound _ _ (Rand #(Z.of_nat n))) //;
    [by eapply law_draw|by eexists].
Qed.

Lemma lookup_map {A B} (f : A → B) xs i : map f xs !! i = f <$> xs !! i.
Proof. apply list_lookup_fmap. Qed.

Lemma eval_new ρ zs j z : zs !! j = Some z → eval (ρ ++ zs) (Symbol (length ρ + j)) = IZR z.
Proof. intros Hz. rewrite /= lookup_app_r; last lia. by rewrite Nat.add_comm Nat.add_sub Hz. Qed.

Definition natural_value (t : term) : option nat :=
  z ← integer_value t; check (0 <=? z)%Z; Some (Z.to_nat z).

Lemma natural_value_sound ρ t n : natural_value t = Some n → eval ρ t = IZR (Z.of_nat n).
Proof. intros (z & ->%(integer_value_sound ρ) & ?)%bind_Some. succeeded. f_equal. lia. Qed.

(** A term that has values for all of its symbols means the same when there are more. *)
Lemma substituted_within ρ zs σ t t' :
  substitute σ t = Some t' → length σ = length ρ → eval (ρ ++ zs) t = eval ρ t.
Proof.
  intros Ht Hσ. revert t' Ht. induction t; intros t' Ht; simpl in *; succeeded;
    erewrite ?IHt, ?IHt1, ?IHt2, ?IHt3 by eassumption; try done.
  apply lookup_lt_Some in Ht. rewrite lookup_app_l //. lia.
Qed.

Definition is_within (n : nat) (t : term) : bool :=
  if substitute (symbols 0 n) t then true else false.

Lemma is_within_sound ρ zs t : is_within (length ρ) t = true → eval (ρ ++ zs) t = eval ρ t.
Proof.
  rewrite /is_within. destruct (substitute _ _) eqn:Ht; last done. intros _.
  apply (substituted_within _ _ _ _ _ Ht). by rewrite length_fmap length_seq.
Qed.

(** ** A move in a script *)
Section ghost.
  Context (mv : move) (wanted : list term) (bound : option term).

  (** A need that speaks of new symbols has to have a [bound] that does not. *)
  Definition ghost_premise root m kinds (s : sstate) : premise :=
    '(s', offered) ← perform mv root m kinds s;
    s' ← learn offered wanted s';
    Some (s', λ need,
      match bound with
      | Some b => b' ← scoped (symbol_count s) b; Some (b, [needs s' (Sub b' need)])
      | None =>
          if Nat.eqb (symbol_count s') (symbol_count s) then Some (need, [])
          else let need := simplify need in check is_within (symbol_count s) need; Some (need, [])
      end).

  Program Definition ghost : derived_rule := Derived ghost_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP.
    move=> /bind_Some [[s1 offered] [Hperform /bind_Some [s2 [Hlearn [= <- <-]]]]].
    move=> Hneed Hvalid Hs Hrest. apply (perform_sound mv _ _ _ _ _ _ _ _ _ _ _ _ _ HP Hperform Hs).
    intros zs more K' e' h' Hs1 Hoffered.
    pose proof (learn_sound _ _ _ _ _ _ _ _ _ _ Hlearn Hoffered Hs1) as Hs2.
    apply (law_more _ _ _ _ _ _ _ _ HP (Hrest _ _ _ _ _ Hs2)).
    rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) -(represents_symbols _ _ _ _ _ _ _ Hs2) in Hneed.
    destruct bound as [b|].
    - apply bind_Some in Hneed as (b' & Hb & [= <- <-]).
      apply Forall_inv, (needs_sound _ _ _ _ _ _ _ _ Hs2) in Hvalid.
      rewrite /holds eval_Sub (scoped_sound _ _ _ _ Hb) in Hvalid. lra.
    - destruct (Nat.eqb_spec (length (ρ ++ zs)) (length ρ)) as [Hlength|_].
      + injection Hneed as <- _. rewrite length_app in Hlength.
        destruct zs; [rewrite app_nil_r; lra|simpl in Hlength; lia].
      + destruct (is_within _ _) eqn:?; last done. injection Hneed as <- _.
        rewrite -(is_within_sound ρ zs) // simplify_sound. lra.
  Qed.

  Definition Ghost : script → script := By ghost.
End ghost.

(** ** Writing a term for a symbol that is known to equal it *)
Definition is_equal (facts : list term) (a b : term) : bool :=
  known facts (Sub a b) && known facts (Sub b a).

Lemma is_equal_sound ρ facts a b :
  Forall (holds ρ) facts → is_equal facts a b = true → eval ρ a = eval ρ b.
Proof.
  intros Hfacts [H1%(known_sound ρ _ _ Hfacts) H2%(known_sound ρ _ _ Hfacts)]%andb_true_iff.
  rewrite /holds !eval_Sub in H1 H2. lra.
Qed.

Definition equate (i : nat) (t : term) : performance := λ _ _ _ s,
  let '(State n m F c Fs C) := s in
  check is_equal F (Symbol i) t;
  s' ← instantiate_state (<[i := t]> (symbols 0 n)) (seq 0 m) n m (State n m [] c Fs C);
  Some (with_facts F s', []).

Lemma equate_sound i t : sound_move (equate i t).
Proof.
  intros root m kinds P [n l F f Fs C] s' offered ρ ls K e h c HP Hmove Hs Hnext.
  pose proof Hs as [Hn Hl Hfacts ? ? ?]. rewrite /equate in Hmove. simpl in Hn, Hl. succeeded.
  eapply affords_here, List.Forall_nil; first done. apply represents_with_facts; first done.
  match goal with H : instantiate_state _ _ _ _ _ = _ |- _ => rename H into Hs' end.
  refine (proj2 (instantiate_state_sound _ _ root ρ ls ρ ls _ _ K e h _ _ _ _ Hs') _);
    [| |done|done|by split; simpl].
  - pose proof (denotes_symbols [] ρ []) as Hρ. rewrite app_nil_r in Hρ.
    destruct (ρ !! i) as [z|] eqn:Hz.
    + rewrite -{3}(list_insert_id _ _ _ Hz). apply Forall2_insert; first done.
      erewrite <-is_equal_sound by eassumption. by rewrite /= Hz.
    + rewrite list_insert_ge // length_fmap length_seq. by apply lookup_ge_None.
  - pose proof (locates_seq [] ls []) as Hls. by rewrite app_nil_r in Hls.
Qed.

Definition Equate (i : nat) (t : term) : move := Move _ (equate_sound i t).
