(** An interpreter that follows one run of a program on given draws, and the proof that
what it reports is a run of the semantics, with that run's cost. The tests hold it
against CPython. *)
From Tachis.lang Require Export cost.
From Tachis.prelude Require Import options.

Inductive event := Ticked (amount : Z) | Drew (largest drawn : Z).

Inductive ending :=
  | Returned (v : val) (σ : state)
  | GotStuck
  | GaveUp. (* for want of fuel, or of a draw within the range *)

Definition ticks_of (redex : expr) : list event :=
  if redex is Tick (Val (LitV (LitInt z))) then [Ticked z] else [].

Definition range_of (redex : expr) : option Z :=
  if redex is Rand (Val (LitV (LitInt n))) then if (n <? 0)%Z then None else Some n else None.

(** The program is [e] within the frames of [stack], innermost first. *)
Fixpoint run (fuel : nat) (stack : list ectx_item) (e : expr) (σ : state) (draws : list Z)
    : list event * ending :=
  let after events := prod_map (app events) id in
  match fuel, to_val e, stack with
  | O, _, _ => ([], GaveUp)
  | _, Some v, [] => ([], Returned v σ)
  | S fuel, Some _, Ki :: stack => run fuel stack (fill_item Ki e) σ draws
  | S fuel, None, _ =>
      let (K, redex) := decomp e in
      let stack := rev_append K stack in
      match range_of redex, draws with
      | Some n, i :: draws =>
          if decide (0 ≤ i ≤ n)%Z
          then after [Drew n i] (run fuel stack (Val (LitV (LitInt i))) σ draws)
          else ([], GaveUp)
      | Some _, [] => ([], GaveUp)
      | None, _ =>
          match head_step redex σ, ticks_of redex with
          | [], _ => ([], GotStuck)
          | [(1%positive, (e, σ))], [] => run fuel stack e σ draws
          | [(1%positive, (e, σ))], ticks => after ticks (run fuel stack e σ draws)
          | _, _ => ([], GaveUp)
          end
      end
  end.

Definition interpret (fuel : nat) (e : expr) (draws : list Z) := run fuel [] e ∅ draws.

(** * Agreement with the semantics *)

(** [ρ] leads to [ρ'] at the cost [x], if each step that samples takes the outcome that
[draws] gives by its number. *)
Inductive leads (cm : cost_model) : list Z → config → R → config → Prop :=
  | leads_here ρ : leads cm [] ρ 0 ρ
  | leads_surely draws ρ ρ1 x ρ2 :
      step ρ = dret ρ1 → leads cm draws ρ1 x ρ2 → leads cm draws ρ (cost cm ρ.1 + x) ρ2
  | leads_by_draw i draws ρ weight ρ1 x ρ2 :
      nth_error (step ρ) (Z.to_nat i) = Some (weight, ρ1) →
      leads cm draws ρ1 x ρ2 → leads cm (i :: draws) ρ (cost cm ρ.1 + x) ρ2.

Lemma leads_reaches cm draws ρ x ρ' : leads cm draws ρ x ρ' → rtc can_step ρ ρ'.
Proof.
  induction 1 as [|????? Hstep|??????? Hstep]; [done | eapply rtc_l; last done..].
  - by rewrite /can_step Hstep support_dret.
  - apply elem_of_list_In. exact (in_map snd _ _ (nth_error_In _ _ Hstep)).
Qed.

Definition redex_of (ev : event) : expr :=
  match ev with
  | Ticked z => Tick (Val (LitV (LitInt z)))
  | Drew n _ => Rand (Val (LitV (LitInt n)))
  end.

Definition bill (cm : cost_model) : list event → R :=
  foldr (λ ev rest, cost cm (redex_of ev) + rest)%R 0%R.

Definition drawn : list event → list Z := omap (λ ev, if ev is Drew _ i then Some i else None).

Definition ends_as (how : ending) (ρ : config) : Prop :=
  match how with
  | Returned v σ => ρ = (Val v, σ)
  | GotStuck => to_val ρ.1 = None ∧ step ρ = dzero
  | GaveUp => True
  end.

(** The models that charge for nothing but what the events record. *)
Definition is_metered (cm : cost_model) : Prop := cm ∈ [cost_tick; cost_draws; cost_entropy].

Local Lemma sure_step_cost cm e σ :
  is_metered cm → range_of (decomp e).2 = None → head_step (decomp e).2 σ ≠ [] →
  cost cm e = bill cm (ticks_of (decomp e).2).
Proof.
  rewrite /is_metered !elem_of_cons elem_of_nil=> Hcm Hrange Hstep.
  destruct Hcm as [->|[->|[->|[]]]]; rewrite {1}/cost /=;
    destruct (decomp e).2; simpl in *; try done;
    repeat case_match; simplify_eq; rewrite //= /cost /=; lra.
Qed.

Local Lemma draw_step cm e σ n i :
  is_metered cm → range_of (decomp e).2 = Some n → (0 ≤ i ≤ n)%Z →
  cost cm e = cost cm (redex_of (Drew n i)) ∧
  ∃ weight, nth_error (head_step (decomp e).2 σ) (Z.to_nat i)
            = Some (weight, (Val (LitV (LitInt i)), σ)).
Proof.
  rewrite /is_metered !elem_of_cons elem_of_nil=> Hcm Hrange Hi.
  have Hredex : (decomp e).2 = Rand (Val (LitV (LitInt n))).
  { unfold range_of in Hrange. repeat case_match; by simplify_eq. }
  split.
  - destruct Hcm as [->|[->|[->|[]]]]; by rewrite /cost /= Hredex.
  - rewrite Hredex /head_step (proj2 (Z.ltb_ge n 0)); last lia.
    eexists. rewrite /dmap /uniform map_map.
    erewrite (map_nth_error _ _ (seq _ _));
      last (apply (nth_error_nth' _ 0); rewrite length_seq; lia).
    rewrite seq_nth /= ?Z2Nat.id; [done | lia..].
Qed.

Local Lemma run_sound cm fuel stack e σ draws :
  is_metered cm →
  let result := run fuel stack e σ draws in
  ∃ ρ, leads cm (drawn result.1) (fill (rev stack) e, σ) (bill cm result.1) ρ ∧
       drawn result.1 `prefix_of` draws ∧ ends_as result.2 ρ.
Proof.
  intros Hcm. revert stack e σ draws.
  have Hstop ρ draws how : ends_as how ρ →
    ∃ ρ', leads cm [] ρ 0 ρ' ∧ [] `prefix_of` (draws : list Z) ∧ ends_as how ρ'.
  { exists ρ. split_and!; [constructor | apply prefix_nil | done]. }
  induction fuel as [|fuel IH]=> stack e σ draws; cbn [run]; first by apply Hstop.
  destruct (to_val e) as [v|] eqn:He.
  { destruct stack as [|Ki stack]; first by apply Hstop; rewrite (to_val_Some _ _ He).
    rewrite [rev _]/= fill_app. apply IH. }
  have Hcost := cost_fill cm (rev stack) e He.
  have Hstep : step (fill (rev stack) e, σ) =
      dmap (fill_config (rev (rev_append (decomp e).1 stack))) (head_step (decomp e).2 σ).
  { by rewrite /step /= decomp_fill // rev_append_rev rev_app_distr rev_involutive. }
  have Hsure := sure_step_cost cm e σ Hcm. have Hdraw := draw_step cm e σ.
  destruct (decomp e) as [K redex]. cbn [fst snd] in *.
  destruct (range_of redex) as [n|].
  - destruct draws as [|i draws]; last case_decide; try by apply Hstop.
    destruct (Hdraw n i) as (Hprice & weight & Hnth); [done..|].
    destruct (IH (rev_append K stack) (Val (LitV (LitInt i))) σ draws) as (ρ & ? & ? & ?).
    exists ρ. split_and!; [| by apply prefix_cons | done].
    rewrite /= -Hprice -Hcost. eapply (leads_by_draw _ _ _ (_, _)); last done.
    by rewrite Hstep (map_nth_error _ _ _ Hnth).
  - destruct (head_step redex σ) as [|[[| |] [e' σ']] [|]]; try by apply Hstop.
    { apply Hstop. split; [by apply fill_not_val | done]. }
    destruct (IH (rev_append K stack) e' σ' draws) as (ρ & Hleads & ? & ?).
    apply (leads_surely _ _ _ _ _ _ Hstep) in Hleads.
    rewrite /= Hcost Hsure // in Hleads. exists ρ.
    have [Hticks|[z Hticks]] : ticks_of redex = [] ∨ ∃ z, ticks_of redex = [Ticked z].
    { unfold ticks_of. repeat case_match; eauto. }
    all: rewrite Hticks /= in Hleads |- *.
    + by rewrite Rplus_0_l in Hleads.
    + by rewrite Rplus_0_r in Hleads.
Qed.

Theorem interpret_sound cm fuel e draws :
  is_metered cm →
  let (events, how) := interpret fuel e draws in
  ∃ ρ, leads cm (drawn events) (e, ∅) (bill cm events) ρ ∧
       drawn events `prefix_of` draws ∧ ends_as how ρ.
Proof.
  intros Hcm. rewrite [interpret _ _ _]surjective_pairing.
  exact (run_sound cm fuel [] e ∅ draws Hcm).
Qed.
