(** * Places in a symbolic state, and new descriptions of what is there *)
From Tachis.auto Require Export rules.
From Tachis.auto Require Export partial.
From Tachis.prelude Require Import options.

Inductive turn := First | Second | Inside | Local (x : string).
Inductive origin := Focus | Frame (depth : nat) | Contents (cell : nat).
Inductive place := At (o : origin) (path : list turn).

(** What is at the end of a path, and the whole with something else there. *)
Fixpoint reach (path : list turn) (s : sval) : option (sval * (sval → sval)) :=
  if path is t :: path then
    let within (k : sval → sval) a := prod_map id (compose k) <$> reach path a in
    match t, s with
    | First, SPair a b => within (λ a, SPair a b) a
    | Second, SPair a b => within (SPair a) b
    | Second, SRun i n a cs rest => within (SRun i n a cs) rest
    | Inside, SLeft a => within SLeft a
    | Inside, SRight a => within SRight a
    | Local x, SClosure p env => symbolic.find x env ≫= within (λ a, SClosure p (Bind x a env))
    | _, _ => None
    end
  else Some (s, id).

Definition reach_env (path : list turn) (env : senv) : option (sval * (sval → senv)) :=
  if path is Local x :: path then
    a ← symbolic.find x env; prod_map id (compose (λ a, Bind x a env)) <$> reach path a
  else None.

Definition with_cells (C : list (nat * sval)) (s : sstate) : sstate :=
  State (symbol_count s) (cell_count s) (facts s) (focus s) (stack s) C.

Definition more_names (n : nat) (s : sstate) : sstate :=
  State (symbol_count s) (cell_count s + n) (facts s) (focus s) (stack s) (cells s).

Definition visit (pl : place) (s : sstate) : option (sval * (sval → sstate)) :=
  let '(At o path) := pl in
  let around {A} (k : A → sstate) (found : option (sval * (sval → A))) :=
    prod_map id (compose k) <$> found in
  match o with
  | Focus =>
      match focus s with
      | Value a => around (λ a, with_code (Value a) (stack s) s) (reach path a)
      | Eval p env => around (λ env, with_code (Eval p env) (stack s) s) (reach_env path env)
      end
  | Frame i =>
      let put f := with_code (focus s) (<[i := f]> (stack s)) s in
      f ← stack s !! i;
      match f with
      | Holding op a => around (put ∘ Holding op) (reach path a)
      | Waiting p env => around (put ∘ Waiting p) (reach_env path env)
      end
  | Contents j =>
      '(i, c) ← list_find (λ c, c.1 = j) (cells s);
      around (λ a, with_cells (<[i := (c.1, a)]> (cells s)) s) (reach path c.2)
  end.

(** [s], with what [f] makes of each of these places. *)
Fixpoint replace (f : sval → option sval) (places : list place) (s : sstate) : option sstate :=
  if places is pl :: places then '(a, k) ← visit pl s; a ← f a; replace f places (k a) else Some s.

Section soundness.
  Context (root : expr) (ρ : list Z).

  Lemma describes_more ls more a v : describes root ρ ls a v → describes root ρ (ls ++ more) a v.
  Proof. apply describes_more_locations. Qed.

  Lemma represents_more ls more s K e h :
    represents root ρ ls s K e h →
      represents root ρ (ls ++ more) (more_names (length more) s) K e h.
  Proof.
    pose proof (describes_more_locations root ρ ls more) as [??]. intros [? Hls ? Hfocus ? ?].
    split; simpl; eauto using Forall2_impl, describes_frame_more, describes_cell_more.
    - by rewrite length_app Hls.
    - destruct (focus s), Hfocus as (? & ? & ?); simpl; eauto.
  Qed.

  (** [a] describes a part of what [Q] is about, and [k] puts any other description of it back. *)
  Let holed {A} ls (a : sval) (k : sval → A) (Q : list val → A → Prop) : Prop :=
    ∃ u, describes root ρ ls a u ∧ ∀ more a', describes root ρ (ls ++ more) a' u → Q more (k a').

  Local Lemma rebind ls more x a env γ v :
    describes_env root ρ ls env γ → γ x = Some v → describes root ρ (ls ++ more) a v →
    describes_env root ρ (ls ++ more) (Bind x a env) γ.
  Proof. intros. exists v, γ. split_and!; try done. by apply describes_more_locations. Qed.

  Local Lemma reach_sound ls path s a k v :
    reach path s = Some (a, k) → describes root ρ ls s v →
    holed ls a k (λ more s', describes root ρ (ls ++ more) s' v).
  Proof.
    revert s k v. induction path as [|t path IH]=> s k v; first (intros [= <- <-]; by exists v).
    destruct t, s; try discriminate; cbn [reach]; intros Hreach Hv; succeeded.
    all: match goal with H : reach _ _ = Some ?found |- _ =>
           destruct found; rename H into Hfound
         end; simpl in Hreach; succeeded.
    1, 2: destruct Hv as (v1 & v2 & -> & ? & ?).
    3: destruct Hv as (vs & ws & -> & ? & ? & ? & ? & ?).
    4, 5: destruct Hv as (? & -> & ?).
    6: destruct Hv as (f & y & body & γ & -> & ? & Hγ);
         edestruct find_sound as (? & ? & ?); [done..|].
    all: eapply IH in Hfound as (u & ? & Hput); last eassumption.
    all: exists u; split; first done; intros more a' ?%Hput.
    1, 2, 4, 5: simpl; eauto 7 using describes_more.
    - exists vs, ws. split_and!; eauto using lookup_app_l_Some, Forall_impl, describes_more.
    - exists f, y, body, γ. eauto using rebind.
  Qed.

  Local Lemma reach_env_sound ls path env a k γ :
    reach_env path env = Some (a, k) → describes_env root ρ ls env γ →
    holed ls a k (λ more env', describes_env root ρ (ls ++ more) env' γ).
  Proof.
    destruct path as [|[] path]; try discriminate.
    move=> /bind_Some [b [Hb /fmap_Some [[a' k'] [Hreach [= -> ->]]]]] Hγ.
    destruct (find_sound _ _ _ _ _ _ _ Hb Hγ) as (v & ? & Hv).
    destruct (reach_sound _ _ _ _ _ _ Hreach Hv) as (u & ? & ?). exists u. split; first done.
    intros. eapply rebind; eauto.
  Qed.

  Local Lemma Forall2_update {A B} (P : A → B → Prop) xs ys i x y :
    Forall2 P xs ys → ys !! i = Some y → P x y → Forall2 P (<[i := x]> xs) ys.
  Proof. intros ? Hy ?. rewrite -(list_insert_id _ _ _ Hy). by apply Forall2_insert. Qed.

  Lemma visit_sound ls n pl s a k K e h :
    visit pl (more_names n s) = Some (a, k) → represents root ρ ls s K e h →
    ∃ u, describes root ρ ls a u ∧ ∀ more a', length more = n →
      describes root ρ (ls ++ more) a' u → represents root ρ (ls ++ more) (k a') K e h.
  Proof.
    intros Hvisit Hs. pose proof (λ more, represents_more _ more _ _ _ _ Hs) as Hmore.
    destruct Hs as [_ _ _ Hfocus Hstack Hcells], pl as [[|i|j] path]; simpl in Hvisit.
    - destruct (focus s), Hfocus as (v & Hv & ->);
        apply fmap_Some in Hvisit as ([a' k'] & Hreach & [= -> ->]);
        [edestruct reach_env_sound as (u & ? & Hput)|edestruct reach_sound as (u & ? & Hput)];
        try eassumption; exists u; (split; first done); intros more b <- ?%Hput;
        (eapply represents_with_code; [done|by exists v|apply (Hmore more)]).
    - apply bind_Some in Hvisit as (f & Hf & Hvisit).
      destruct (Forall2_lookup_l _ _ _ _ _ Hstack Hf) as (Ki & HKi & Hframe).
      destruct f, Hframe as (v & Hv & ?);
        apply fmap_Some in Hvisit as ([a' k'] & Hreach & [= -> ->]);
        [edestruct reach_env_sound as (u & ? & Hput)|edestruct reach_sound as (u & ? & Hput)];
        try eassumption; exists u; (split; first done); intros more b <- ?%Hput;
        (eapply represents_with_code; [done|apply (Hmore more)|]);
        (eapply Forall2_update; [apply (Hmore more)|done|by exists v]).
    - move: Hvisit=> /bind_Some [[i c] [/list_find_Some [Hc _] /fmap_Some [[a' k'] [Hreach]]]]
        [= -> ->].
      destruct (Forall2_lookup_l _ _ _ _ _ Hcells Hc) as (lv & Hlv & ? & Hv).
      destruct (reach_sound _ _ _ _ _ _ Hreach Hv) as (u & ? & Hput). exists u. split; first done.
      intros more b <- ?%Hput. destruct (Hmore more). split; try done.
      eapply Forall2_update; [done..|]. split; [by apply lookup_app_l_Some|done].
  Qed.

  Lemma visit_here ls pl s a k K e h :
    visit pl s = Some (a, k) → represents root ρ ls s K e h →
    ∃ u, describes root ρ ls a u ∧ ∀ a', describes root ρ ls a' u →
      represents root ρ ls (k a') K e h.
  Proof.
    assert (more_names 0 s = s) as Hsame by (destruct s; by rewrite /more_names /= Nat.add_0_r).
    rewrite -{1}Hsame. intros Hvisit Hs.
    destruct (visit_sound _ _ _ _ _ _ _ _ _ Hvisit Hs) as (u & ? & Hput).
    exists u. split; first done. intros a'. rewrite -(app_nil_r ls). by apply Hput.
  Qed.

  Lemma replace_sound ls f places s s' K e h :
    replace f places s = Some s' → represents root ρ ls s K e h →
    (∀ a a' u, f a = Some a' → describes root ρ ls a u → describes root ρ ls a' u) →
    represents root ρ ls s' K e h.
  Proof.
    intros Hs' Hs Hf. revert s Hs' Hs. induction places as [|pl places IH]=> s;
      first by intros [= <-].
    move=> /bind_Some [[a k] [Hvisit /bind_Some [a' [Ha' Hs']]]] Hs.
    destruct (visit_here _ _ _ _ _ _ _ _ Hvisit Hs) as (u & ? & ?). eauto.
  Qed.
End soundness.
