(** * Rounds: what the rules of this folder take a run to be made of

    A rule speaks of states of any type, each at some [place] in the run, such as the values of
    the variables at the head of a loop. A round [leads] from one to others in finitely many
    steps. Build one with [take_step], and end it with [leads_here]. *)
From Tachis.lang Require Export runs.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition eventually (P : nat → Prop) : Prop := ∃ m, ∀ n, (m ≤ n)%nat → P n.

Lemma eventually_all {A} (xs : list A) (P : A → nat → Prop) :
  (∀ a, a ∈ xs → eventually (P a)) → eventually (λ n, ∀ a, a ∈ xs → P a n).
Proof.
  induction xs as [|a xs IH]=> H; first by exists O=> ??? /elem_of_nil.
  destruct (H a) as [m Hm]; first by left. destruct IH as [m' Hm']; first by intros; apply H; right.
  exists (m + m')%nat=> n Hn b /elem_of_cons [->|?]; [apply Hm|apply Hm']; done || lia.
Qed.

Lemma multiple_above p x : 0 < p → ∃ n, x < INR n * p.
Proof.
  intros Hp. exists (Z.to_nat (up (x / p))). have [Hup _] := archimed (x / p).
  have : IZR (up (x / p)) <= INR (Z.to_nat (up (x / p))) by rewrite INR_IZR_INZ; apply IZR_le; lia.
  have : x = x / p * p by field; lra. nra.
Qed.

Lemma multiples_bounded p x : (∀ n, INR n * p <= x) → p <= 0.
Proof. intros H. apply Rnot_lt_le=> /(multiple_above _ x) [n Hn]. specialize (H n). lra. Qed.

Lemma le_sup u x : ereal_le (Finite x) (sup u) ↔ ∀ y, (∀ n, u n <= y) → x <= y.
Proof.
  setoid_rewrite <-sup_le. destruct (sup u) as [s|]; simpl; last done.
  split; [intros ???; lra|intros H; apply H; lra].
Qed.

(** Pushes [expect] through sums and multiples. *)
Ltac linearity := rewrite /Rminus ?(expect_plus, expect_scale, expect_const).

Lemma next_mass_le opponent x : mass (next opponent x) <= 1.
Proof. rewrite /mass expect_dmap. apply step_mass_le. Qed.

Lemma price_nonneg cm x : 0 <= price cm x.
Proof. apply cost_nonneg. Qed.

Lemma spent_nonneg cm opponent n x : 0 <= spent cm opponent n x.
Proof.
  revert x. induction n as [|n IH]=> x /=; first lra. destruct (returned x); first lra.
  apply Rplus_le_le_0_compat; [apply price_nonneg|by apply expect_nonneg].
Qed.

Lemma ended_nonneg opponent n x : 0 <= ended opponent n x.
Proof.
  revert x. induction n as [|n IH]=> x /=; destruct (returned x); try lra. by apply expect_nonneg.
Qed.

Lemma ended_returned opponent n x : is_Some (returned x) → ended opponent n x = 1.
Proof. intros [v Hv]. destruct n; by rewrite /= Hv. Qed.

Lemma exceeded_range cm opponent n b x : 0 <= exceeded cm opponent n b x <= 1.
Proof.
  revert b x. induction n as [|n IH]=> b x /=; destruct (Rlt_dec _ _); try lra.
  destruct (returned x); first lra. split; first by apply expect_nonneg=> ??; apply IH.
  apply: Rle_trans (next_mass_le opponent x). apply expect_le=> ??. apply IH.
Qed.

Lemma exceeded_negative cm opponent n b x : b < 0 → exceeded cm opponent n b x = 1.
Proof. destruct n; simpl; by destruct (Rlt_dec _ _). Qed.

Lemma exceeded_step cm opponent n b x :
  returned x = None → mass (next opponent x) = 1 →
  exceeded cm opponent (S n) b x =
  expect (next opponent x) (exceeded cm opponent n (b - price cm x)).
Proof.
  rewrite /= => -> Hmass. destruct (Rlt_dec _ _); last done. rewrite -Hmass.
  apply expect_ext=> y _. rewrite exceeded_negative //. have := price_nonneg cm x. lra.
Qed.

(** Where a round ends: whether it took any step, what it cost, and the state. *)
Record arrival (A : Type) := Arrival { moved : bool; paid : R; reached : A }.
Global Arguments Arrival {_}.
Global Arguments moved {_}.
Global Arguments paid {_}.
Global Arguments reached {_}.

Section rounds.
  Context (cm : cost_model) (opponent : option adversary).

  (** The next step of [x] draws [i] from [ν], and goes on at [to i]. *)
  Definition steps_by {J} (x : position) (ν : distr J) (to : J → position) : Prop :=
    returned x = None ∧ next opponent x = dmap to ν ∧ mass ν = 1.

  Lemma steps_by_mass {J} x (ν : distr J) to : steps_by x ν to → mass (next opponent x) = 1.
  Proof. intros (_ & -> & ?). by rewrite /mass expect_dmap. Qed.

  (** ** Lower bounds that hold in the long run
      [F n c x] is what is gained within [n] steps from [x], where [c] was paid before. *)
  Definition grows (F : nat → R → position → R) : Prop :=
    ∀ n c x, returned x = None → mass (next opponent x) = 1 →
      expect (next opponent x) (F n (c + price cm x)) <= F (S n) c x.

  Definition attains (F : nat → R → position → R) c x v : Prop := eventually (λ n, v <= F n c x).

  Lemma attains_le F c x v w : attains F c x v → w <= v → attains F c x w.
  Proof. intros [m Hm] ?. exists m=> n /Hm. lra. Qed.

  Lemma attains_step {J} F c x (ν : distr J) to f :
    grows F → steps_by x ν to → (∀ i, i ∈ support ν → attains F (c + price cm x) (to i) (f i)) →
    attains F c x (expect ν f).
  Proof.
    move=> HF Hstep /eventually_all [m Hm]. exists (S m)=> -[|n] Hn; first lia.
    have Hmass := steps_by_mass _ _ _ Hstep. destruct Hstep as (Hx & Hnext & _).
    apply: Rle_trans (HF _ _ _ Hx Hmass). rewrite Hnext expect_dmap. apply expect_le, Hm. lia.
  Qed.

  Definition gain (α β : R) (n : nat) (c : R) (x : position) : R :=
    α * (c + spent cm opponent n x) + β * ended opponent n x.

  Lemma gain_grows α β : grows (gain α β).
  Proof. intros n c x Hx Hmass. rewrite /gain /= Hx. linearity. rewrite Hmass. by right; ring. Qed.

  (** In the limit, [v] is at most [α] times the cost and [β] times the chance of ending. *)
  Definition yields (α β : R) : position → R → Prop := attains (gain α β) 0.

  Lemma yields_le α β α' β' x v w :
    yields α β x v → α <= α' → β <= β' → w <= v → yields α' β' x w.
  Proof.
    intros [m Hm] ???. exists m=> n /Hm. rewrite /gain.
    have := spent_nonneg cm opponent n x. have := ended_nonneg opponent n x. nra.
  Qed.

  Lemma yields_nothing α β x v : 0 <= α → 0 <= β → v <= 0 → yields α β x v.
  Proof. apply (yields_le 0 0). exists O=> n _. rewrite /gain. lra. Qed.

  Lemma yields_returned α β x v : is_Some (returned x) → 0 <= α → v <= β → yields α β x v.
  Proof.
    intros Hx ??. exists O=> n _. rewrite /gain ended_returned //.
    have := spent_nonneg cm opponent n x. nra.
  Qed.

  Context {A : Type} (place : A → position).

  (** The first two arguments are whether a step was taken before, and what was paid. *)
  Inductive leads : bool → R → position → distr (arrival A) → Prop :=
    | leads_here g c s : leads g c (place s) (dret (Arrival g c s))
    | leads_step {J} g c x (ν : distr J) to rest :
        steps_by x ν to → (∀ i, i ∈ support ν → leads true (c + price cm x) (to i) (rest i)) →
        leads g c x (dbind ν rest).

  Lemma leads_surely g c x y μ :
    steps_by x (dret tt) (λ _, y) → leads true (c + price cm x) y μ → leads g c x μ.
  Proof.
    intros Hstep Hy. replace μ with (dbind (dret tt) (λ _, μ)); first by eapply leads_step.
    rewrite /dbind /= app_nil_r -[RHS]map_id. by apply map_ext=> -[].
  Qed.

  Lemma leads_mass g c x μ : leads g c x μ → mass μ = 1.
  Proof.
    induction 1 as [|J g c x ν to rest (_ & _ & Hν) _ IH]; first by rewrite /mass expect_dret.
    rewrite -Hν /mass expect_dbind. by apply expect_ext.
  Qed.

  Lemma leads_paid g c x μ : leads g c x μ → c <= expect μ paid.
  Proof.
    induction 1 as [|J g c x ν to rest (_ & _ & Hν) _ IH]; first by rewrite expect_dret; right.
    rewrite expect_dbind -{1}(Rmult_1_r c) -Hν -expect_const. apply expect_le=> i /IH.
    have := price_nonneg cm x. lra.
  Qed.

  Lemma leads_yields α β x μ f :
    leads false 0 x μ → (∀ o, o ∈ support μ → yields α β (place (reached o)) (f o)) →
    yields α β x (α * expect μ paid + expect μ f).
  Proof.
    rewrite -expect_scale -expect_plus {2}/yields. generalize false, 0=> g c.
    induction 1 as [g c s|J g c x ν to rest Hstep _ IH]=> Hf.
    - rewrite expect_dret. destruct (Hf (Arrival g c s)) as [m Hm]; first by apply support_dret.
      exists m=> n /Hm. rewrite /gain /=. lra.
    - rewrite expect_dbind. apply (attains_step _ _ _ _ _ _ (gain_grows α β) Hstep)=> i Hi.
      apply IH=> // o Ho. apply Hf, support_dbind. eauto.
  Qed.

  (** There is a round from [x] that ends in states that satisfy [I], and of which [P] holds. *)
  Definition round (I : A → Prop) (x : position) (P : distr (arrival A) → Prop) : Prop :=
    ∃ μ, leads false 0 x μ ∧ (∀ o, o ∈ support μ → I (reached o)) ∧ P μ.

  Definition over (s : A) : Prop := is_Some (returned (place s)).

  (** The mean of [f] over the states that a round ends in. *)
  Definition mean (μ : distr (arrival A)) (f : A → R) : R := expect μ (λ o, f (reached o)).

  (** A round may take no step only if it lowers [depth], as a return from a call does. *)
  Definition progresses (depth : A → nat) (s : A) (μ : distr (arrival A)) : Prop :=
    ∀ o, o ∈ support μ → moved o = false → (depth (reached o) < depth s)%nat.
End rounds.

(** ** Single steps *)
Definition stepped opponent (x : position) (e : expr) (change : state → state) : position :=
  Position (now x :: past x) (e, change (prepared opponent x).2).

Lemma next_redex opponent x K r :
  (now x).1 = fill K r → to_val r = None → decomp r = ([], r) →
  returned x = None ∧
  next opponent x =
    dmap (λ ρ, Position (now x :: past x) (fill_config K ρ)) (head_step r (prepared opponent x).2).
Proof.
  intros Hx Hr Hredex. split; first by rewrite /returned Hx fill_not_val.
  rewrite /next. have -> : prepared opponent x = (fill K r, (prepared opponent x).2).
  { rewrite -Hx. by destruct opponent, x as [? []]. }
  rewrite step_fill // step_redex // /dmap map_map. by apply map_ext=> -[].
Qed.

Lemma steps_by_head opponent x K r e change :
  (now x).1 = fill K r → to_val r = None → decomp r = ([], r) →
  head_step r (prepared opponent x).2 = dret (e, change (prepared opponent x).2) →
  steps_by opponent x (dret tt) (λ _, stepped opponent x (fill K e) change).
Proof.
  intros Hx Hr Hredex Hhead. destruct (next_redex opponent x K r) as [? Hnext]; [done..|].
  split_and!; [done|by rewrite Hnext Hhead|by rewrite /mass expect_dret].
Qed.

Lemma steps_by_pure opponent x K r e :
  (now x).1 = fill K r → pure_reduct r = Some e →
  steps_by opponent x (dret tt) (λ _, stepped opponent x (fill K e) id).
Proof.
  intros Hx Hr. eapply steps_by_head; eauto using pure_reduct_not_val, pure_reduct_redex.
  destruct r; try discriminate Hr; by rewrite /head_step Hr.
Qed.

Lemma steps_by_draw opponent x K (n : nat) :
  (now x).1 = fill K (Rand (Val (LitV (LitInt (Z.of_nat n))))) →
  steps_by opponent x (uniform n)
    (λ i, stepped opponent x (fill K (Val (LitV (LitInt (Z.of_nat i))))) id).
Proof.
  intros Hx. destruct (next_redex opponent x _ _ Hx) as [? Hnext]; [done..|].
  split_and!; [done| |apply mass_uniform]. rewrite Hnext /head_step Nat2Z.id.
  destruct (Z.ltb_spec (Z.of_nat n) 0); first lia. rewrite /dmap map_map. by apply map_ext=> -[].
Qed.

Section building.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).

  Lemma leads_pure K r e g c x μ :
    (now x).1 = fill K r → pure_reduct r = Some e →
    leads cm opponent place true (c + cost cm r) (stepped opponent x (fill K e) id) μ →
    leads cm opponent place g c x μ.
  Proof.
    intros Hx Hr Hrest. eapply leads_surely; first by eapply steps_by_pure.
    rewrite /price Hx cost_fill //. by eapply pure_reduct_not_val.
  Qed.

  Lemma leads_draw K (n : nat) g c x rest :
    let draw := Rand (Val (LitV (LitInt (Z.of_nat n)))) in
    (now x).1 = fill K draw →
    (∀ i, (i ≤ n)%nat → leads cm opponent place true (c + cost cm draw)
       (stepped opponent x (fill K (Val (LitV (LitInt (Z.of_nat i))))) id) (rest i)) →
    leads cm opponent place g c x (dbind (uniform n) rest).
  Proof.
    intros draw Hx Hrest. eapply leads_step; first by eapply steps_by_draw.
    move=> i /support_uniform Hi. rewrite /price Hx cost_fill //. by apply Hrest.
  Qed.
End building.

(** Takes the next step of a round: a pure one, or a draw from a constant range. *)
Ltac take_step :=
  lazymatch goal with |- leads _ _ _ _ _ ?x _ =>
    let found := eval simpl in (decomp (now x).1) in
    lazymatch found with
    | (?K, Rand (Val (LitV (LitInt ?top)))) =>
        eapply (leads_draw _ _ _ K (Z.to_nat top)); [reflexivity|]
    | (?K, ?r) => eapply (leads_pure _ _ _ K r); [reflexivity..|]
    end
  end.
