(** Symbolic execution in the proof mode. Every tactic finds the next redex,
works out its cost under the model at hand, and pays it from the context.

Importing this file, after any of Iris's, is all that a proof needs. *)
From iris.proofmode Require Import coq_tactics reduction spec_patterns intro_patterns.
From Tachis.logic Require Export pay array adequacy.
From Tachis.lib Require Export log2.
From Tachis.prelude Require Import options.

Section lemmas.
  Context `{!tachisGS cm Σ}.
  Implicit Types (Δ : envs (iPropI Σ)) (Φ : val → iProp Σ).

  Lemma tac_wp_value Δ E v Φ : envs_entails Δ (Φ v) → envs_entails Δ (WP Val v @ E {{ Φ }}).
  Proof. by rewrite envs_entails_unseal -wp_value. Qed.

  Lemma tac_wp_value_fupd Δ E v Φ :
    envs_entails Δ (|={E}=> Φ v) → envs_entails Δ (WP Val v @ E {{ Φ }}).
  Proof. by rewrite envs_entails_unseal wp_value_fupd. Qed.

  Lemma tac_wp_bind K e (rest : val → expr) Δ E Φ :
    (λ v, fill K (Val v)) = rest →
    envs_entails Δ (WP e @ E {{ v, WP rest v @ E {{ Φ }} }})%I →
    envs_entails Δ (WP fill K e @ E {{ Φ }}).
  Proof. intros <-. by rewrite envs_entails_unseal -wp_bind. Qed.

  Lemma tac_wp_pure K e e' next Δ E Φ :
    pure_reduct e = Some e' → fill K e' = next →
    envs_entails Δ (¢ (cost cm e) ∗ ▷ WP next @ E {{ Φ }}) →
    envs_entails Δ (WP fill K e @ E {{ Φ }}).
  Proof.
    rewrite envs_entails_unseal=> He <- ->. iIntros "[Hc H]".
    have Hval := pure_reduct_not_val _ _ He. rewrite -(cost_fill cm K) //.
    iApply (wp_lift_det_step with "Hc"); first by apply fill_not_val.
    iIntros (σ) "Hσ !>". iExists _, σ. iFrame. by rewrite step_fill // (step_pure _ _ _ He).
  Qed.

  Lemma tac_later Δ Δ' (Q : iProp Σ) :
    MaybeIntoLaterNEnvs 1 Δ Δ' → envs_entails Δ' Q → envs_entails Δ (▷ Q).
  Proof. rewrite envs_entails_unseal=> ? <-. by rewrite into_laterN_env_sound. Qed.

  Lemma tac_later_intro Δ (Q : iProp Σ) : envs_entails Δ Q → envs_entails Δ (▷ Q).
  Proof. by rewrite envs_entails_unseal -bi.later_intro. Qed.

  Lemma tac_true Δ : envs_entails Δ True.
  Proof. rewrite envs_entails_unseal. apply bi.True_intro. Qed.

  Lemma tac_fupd_true Δ E : envs_entails Δ (|={E}=> True).
  Proof. rewrite envs_entails_unseal -fupd_intro. apply bi.True_intro. Qed.

  (** [wp_rand_exp], by the number [m] of outcomes. *)
  Lemma wp_rand_below (X : nat → R) (m : nat) x E (z : Z) Φ :
    (z + 1 = m ∧ 0 ≤ z)%Z →
    (∀ i, i < m → (0 <= X i)%R) →
    (cost cm (Rand #z) + sum_below m X / INR m <= x)%R →
    ¢ x -∗ ▷ (∀ i : nat, ⌜i < m⌝ -∗ ¢ (X i) -∗ Φ #i) -∗ WP Rand #z @ E {{ Φ }}.
  Proof.
    iIntros (Hm HX Hx) "Hx HΦ". destruct m as [|N]; first lia.
    iApply (wp_rand_exp X _ _ N with "Hx"); [lia | auto with lia | done |].
    iIntros "!> %i [% Hx]". iApply ("HΦ" with "[%] Hx"). lia.
  Qed.
End lemmas.

(** Left to itself, [done] first tries each hypothesis, which is slow on a triple. *)
Global Hint Extern 0 (envs_entails _ True) => apply tac_true : core.
Global Hint Extern 0 (envs_entails _ (|={?E,?E}=> True)) => apply tac_fupd_true : core.

Lemma reduct_beta (F : val) f x e v :
  F = RecV f x e → pure_reduct (App F (Val v)) = Some (subst' x v (subst' f F e)).
Proof. by intros ->. Qed.

Lemma reduct_if (b b' : bool) e1 e2 :
  b = b' → pure_reduct (If #b e1 e2) = Some (if b' then e1 else e2).
Proof. by intros ->. Qed.

(** * Finding the redex *)

(** Tries [tac K e'] on each way to write [e] as [fill K e'], from the outside in. *)
Ltac each_focus e tac :=
  let inside Ki e' := each_focus e' ltac:(fun K => tac (Ki :: K)) in
  first
    [ tac (@nil ectx_item) e
    | lazymatch e with
      | App ?e1 (Val ?v) => inside (AppLCtx v) e1
      | App ?e1 ?e2 => inside (AppRCtx e1) e2
      | UnOp ?op ?e1 => inside (UnOpCtx op) e1
      | BinOp ?op ?e1 (Val ?v) => inside (BinOpLCtx op v) e1
      | BinOp ?op ?e1 ?e2 => inside (BinOpRCtx op e1) e2
      | If ?e0 ?e1 ?e2 => inside (IfCtx e1 e2) e0
      | Pair ?e1 (Val ?v) => inside (PairLCtx v) e1
      | Pair ?e1 ?e2 => inside (PairRCtx e1) e2
      | Fst ?e1 => inside FstCtx e1
      | Snd ?e1 => inside SndCtx e1
      | InjL ?e1 => inside InjLCtx e1
      | InjR ?e1 => inside InjRCtx e1
      | Case ?e0 ?e1 ?e2 => inside (CaseCtx e1 e2) e0
      | AllocN ?e1 (Val ?v) => inside (AllocNLCtx v) e1
      | AllocN ?e1 ?e2 => inside (AllocNRCtx e1) e2
      | Load ?e1 => inside LoadCtx e1
      | Store ?e1 (Val ?v) => inside (StoreLCtx v) e1
      | Store ?e1 ?e2 => inside (StoreRCtx e1) e2
      | Rand ?e1 => inside RandCtx e1
      | Tick ?e1 => inside TickCtx e1
      end ].

Ltac with_program tac :=
  iStartProof;
  lazymatch goal with
  | |- envs_entails _ (wp _ _ ?e _) => tac e
  | _ => fail "the goal is not a weakest precondition"
  end.

(** Runs [tac K redex] on the step that the program takes next. *)
Ltac with_redex tac :=
  with_program ltac:(fun e =>
    lazymatch eval lazy beta iota zeta delta [decomp to_val] in (decomp e) with
    | (?K, ?redex) => tac K redex
    | _ => fail "cannot tell which step comes next in" e
    end).

Ltac bind_at K e :=
  lazymatch K with
  | [] => idtac
  | _ => eapply (tac_wp_bind K e); [cbv [fill fill_item]; reflexivity | cbv beta]
  end.

Tactic Notation "wp_bind" open_constr(focus) :=
  with_program ltac:(fun e =>
    first [ each_focus e ltac:(fun K e' => unify e' focus; bind_at K e')
          | fail 1 "wp_bind: cannot find" focus "in" e ]).

(** Moves on to the postcondition if the program has become a value. *)
Ltac wp_finish :=
  lazymatch goal with
  | |- envs_entails _ (wp _ _ (Val _) (λ _, wp _ _ _ _)) => apply tac_wp_value; cbv beta; wp_finish
  | |- envs_entails _ (wp _ _ (Val _) (λ _, |={_,_}=> _)%I) => apply tac_wp_value; cbv beta
  | |- envs_entails _ (wp _ _ (Val _) _) => apply tac_wp_value_fupd; cbv beta
  | _ => idtac
  end.

(** * Pure steps *)

(** Solves [b = ?b'] with [true] or [false], if the context decides [b]. *)
Ltac decide_test :=
  lazymatch goal with
  | |- true = _ => reflexivity
  | |- false = _ => reflexivity
  | |- Datatypes.negb _ = _ =>
      etrans; [apply f_equal; decide_test | cbv [Datatypes.negb]; reflexivity]
  | |- bool_decide _ = _ =>
      first [ apply bool_decide_eq_true_2; first [assumption | exact eq_refl | lia]
            | apply bool_decide_eq_false_2; first [assumption | lia] ]
  end.

(** [z], computed if it is an operation on two numerals. *)
Ltac folded z :=
  match z with
  | _ ?a ?b => let _ := match goal with _ => is_numeral a; is_numeral b end in eval vm_compute in z
  | _ => z
  end.

(** Unfolds a value that is taken apart, such as the value of a list [x :: xs]. *)
Ltac expose_operand :=
  let expose v rebuild :=
    let v := eval hnf in v in
    lazymatch goal with |- _ = ?reduct => change (pure_reduct (rebuild (Val v)) = reduct) end in
  lazymatch goal with
  | |- pure_reduct (Case (Val ?v) ?e1 ?e2) = _ => expose v (λ e, Case e e1 e2)
  | |- pure_reduct (Fst (Val ?v)) = _ => expose v Fst
  | |- pure_reduct (Snd (Val ?v)) = _ => expose v Snd
  | |- pure_reduct (BinOp ?op (Val ?v1) (Val ?v2)) = _ =>
      let v1 := eval hnf in v1 in expose v2 (BinOp op (Val v1))
  | _ => idtac
  end.

(** Solves [pure_reduct e = Some ?e']. A divisor must be nonzero by [lia]. *)
Ltac reduce_redex :=
  lazymatch goal with
  | |- pure_reduct (App (Val ?F) _) = _ =>
      lazymatch eval hnf in F with RecV ?f ?x ?e => apply (reduct_beta F f x e _ eq_refl) end
  | |- pure_reduct (If (Val (LitV (LitBool _))) _ _) = _ => apply reduct_if; decide_test
  | |- _ =>
      expose_operand;
      lazy beta iota
        delta [pure_reduct un_op_eval bin_op_eval lit_op_eval int_op_eval option_map];
      lazymatch goal with
      | |- Some _ = _ => idtac
      | |- context [if (?n =? 0)%Z then None else _] =>
          rewrite ->(proj2 (Z.eqb_neq n 0)) by lia
      | |- context [if (?n <? 0)%Z then None else _] =>
          rewrite ->(proj2 (Z.ltb_ge n 0)) by lia
      end;
      lazymatch goal with
      | |- Some (Val (LitV (LitInt ?z))) = _ =>
          let z := folded z in exact (eq_refl (Some (Val (LitV (LitInt z)))))
      | |- ?reduct = _ => exact (eq_refl reduct)
      end
  end.

(** The last goal that this leaves is the rest of the program, under a [▷]. *)
Ltac paid_step_at K e :=
  eapply (tac_wp_pure K e);
  [ first [reduce_redex | fail 1 "no pure step is known for" e]
  | lazy beta iota delta [fill fill_item subst' subst binds String.eqb Ascii.eqb Bool.eqb];
    lazymatch goal with |- ?next = _ => exact (eq_refl next) end
  | pay_first ].

Ltac strip_laters := eapply tac_later; [once typeclasses eauto | pm_prettify].

Ltac pure_step_at K e := paid_step_at K e; [.. | strip_laters; wp_finish].

(** One pure step, whatever it is. If the purse is not seen to cover it, that
inequality is the first goal. *)
Ltac wp_pure := with_redex pure_step_at; settle.

(** Enters the function that is called next, named or recursive as it may be. *)
Ltac wp_rec :=
  with_redex ltac:(fun K e =>
    lazymatch e with
    | App _ _ => pure_step_at K e
    | _ => fail "wp_rec: the next step is not a call but" e
    end); settle.

Ltac routine_pure_step :=
  with_redex ltac:(fun K e =>
    lazymatch e with
    | App (Val (RecV BAnon _ _)) _ => idtac
    | App _ _ => fail
    | _ => idtac
    end;
    paid_step_at K e; [solve_amounts .. |]).

(** Looking through the hypotheses for a [▷] takes longer than the step itself.
Once a step has found none, the steps after it do not look. *)
Ltac routine_pure_steps :=
  tryif routine_pure_step then
    lazymatch goal with |- envs_entails ?before _ =>
      strip_laters; wp_finish;
      lazymatch goal with |- envs_entails ?after _ =>
        tryif constr_eq before after
        then repeat (routine_pure_step; apply tac_later_intro; pm_prettify; wp_finish)
        else routine_pure_steps
      end
    end
  else idtac.

(** All the pure steps that can be taken and paid for. It stops at a call of a
named or recursive function, which may have a specification. *)
Ltac wp_pures := iStartProof; routine_pure_steps; wp_finish.

(** Steps up to the next call, enters it, and goes on. *)
Ltac wp_call := wp_pures; wp_rec; [.. | wp_pures].

(** * Specifications *)
Ltac apply_spec lem :=
  let apply_hyp H pat :=
    iRevert H; (tryif eapply tac_prepay; [once typeclasses eauto|] then pay_first else idtac);
    [.. | iIntros H; iSpecialize (ITrm H hlist.hnil pat);
      [.. | with_program ltac:(fun e =>
         first [ each_focus e ltac:(fun K e' => bind_at K e'; iApplyHyp H)
               | fail 1 "wp_apply: the specification is not about a part of" e ])]] in
  lazymatch lem with
  | ITrm ?t ?xs ?pat =>
      iPoseProofCore (ITrm t xs "") as false (fun H => apply_hyp H pat)
  | _ => iPoseProofCore lem as false (fun H => apply_hyp H "")
  end;
  lazymatch goal with
  | |- envs_entails _ (▷ _) => iNext; cbv beta
  | |- envs_entails _ True => done
  | |- envs_entails _ _ => idtac
  | _ => settle; try solve [intros; cbv beta; auto 8 with nonneg nocore]
  end.

(** Uses a specification for the call that comes next. The credits in its
precondition are paid from the purse: the pattern after [with] is for the rest. *)
Tactic Notation "wp_apply" open_constr(lem) :=
  first [progress wp_pures; apply_spec lem | apply_spec lem]
  || (* again, for its error message *) (wp_pures; apply_spec lem).
Tactic Notation "wp_apply" open_constr(lem) "as" constr(pat) :=
  wp_apply lem; [.. | iIntros pat; wp_finish].

(** * The heap *)

(** Applies [cell_rule] to the hypothesis that owns [l], or [array_rule] to the
array that [l] points into, and takes the hypothesis back under its name. *)
Ltac access l cell_rule array_rule :=
  let use rule H := apply_spec (rule with [SIdent H []]) in
  let owned rule H := use rule H; [.. | iIntros H; wp_finish] in
  let base := lazymatch l with ?base +ₗ _ => base | _ => l end in
  lazymatch goal with |- envs_entails (Envs ?Γp ?Γs _) _ =>
    lazymatch Γs with
    | context [Esnoc _ ?H (ghost_map_elem _ l _ _)] => owned cell_rule H
    | context [Esnoc _ ?H (array base _)] =>
        owned array_rule H; [try first [eassumption | lia] | ..]
    | _ =>
        lazymatch Γp with
        | context [Esnoc _ ?H (ghost_map_elem _ l _ _)] =>
            use cell_rule H; [.. | iIntros "_"; wp_finish]
        | _ => fail "no hypothesis owns the location" l
        end
    end
  end.

Ltac wp_load :=
  wp_pures;
  with_redex ltac:(fun _ e =>
    lazymatch e with
    | Load (Val (LitV (LitLoc ?l))) => access l (@wp_load) (@wp_load_offset)
    | _ => fail "wp_load: the next step is" e
    end).

Ltac wp_store :=
  wp_pures;
  with_redex ltac:(fun _ e =>
    lazymatch e with
    | Store (Val (LitV (LitLoc ?l))) _ => access l (@wp_store) (@wp_store_offset)
    | _ => fail "wp_store: the next step is" e
    end).

(** Gives [l ↦ v] for a [ref], and [l ↦∗ replicate n v] for any other [AllocN]. *)
Tactic Notation "wp_alloc" ident(l) "as" constr(pat) :=
  wp_pures;
  with_redex ltac:(fun _ e =>
    lazymatch e with
    | AllocN (Val (LitV (LitInt 1))) _ => apply_spec (@wp_alloc)
    | AllocN _ _ => apply_spec (@wp_allocN); [try lia | ..]
    | _ => fail "wp_alloc: the next step is" e
    end);
  [.. | iIntros (l); iIntros pat; rewrite ?Nat2Z.id; wp_finish].

(** * Sampling *)

(** Hands the whole purse to [rule amount], and then runs [continue name]. *)
Ltac stake rule continue :=
  pool
    ltac:(fun H x =>
      let lem := rule x in
      iApply (lem with [SIdent H []]); [.. | iNext; cbv beta; continue H])
    ltac:(fun _ => fail "there are no credits to share out among the outcomes").

(** Writes out a sum over a handful of outcomes. A long one needs an argument. *)
Ltac expand_short_sum :=
  lazymatch goal with
  | |- context [sum_below (S ?n) _] =>
      lazymatch eval cbv [Nat.leb] in (Nat.leb n 15) with true => cbn [sum_below] | _ => idtac end
  | _ => idtac
  end.

(** Closes what it can of the conditions on a way to share out credits. *)
Ltac check_shares :=
  lazymatch goal with
  | |- envs_entails _ _ => idtac
  | |- (_ <= _)%R => simpl_costs; try solve [expand_short_sum; solve_amounts]
  | |- _ ∧ _ => try lia
  | |- _ => cbv beta; try solve [intros; auto 8 with nonneg nocore]
  end.

(** Draws [i], after which the purse holds [X i]. What is left to show first is
that no [X i] is negative, and that the purse covered the draw and their mean. *)
Tactic Notation "wp_rand" constr(X) "as" "(" simple_intropattern(i) simple_intropattern(Hi) ")" :=
  wp_pures;
  with_redex ltac:(fun K e =>
    let outcomes :=
      lazymatch e with
      | Rand (Val (LitV (LitInt (Z.of_nat ?n)))) => constr:(S n)
      | Rand (Val (LitV (LitInt (Z.of_nat ?n - 1)))) => n
      | Rand (Val (LitV (LitInt (Zpos ?p)))) => eval vm_compute in (S (Pos.to_nat p))
      | Rand (Val (LitV (LitInt ?z))) => constr:(Z.to_nat (z + 1))
      | _ => fail "wp_rand: the next step is" e
      end in
    bind_at K e;
    stake ltac:(fun x => open_constr:(wp_rand_below X outcomes x))
      ltac:(fun H => iIntros (i Hi); iIntros H; wp_finish));
  check_shares.

(** Flips a coin, after which the purse holds [X b]. There is a goal for [true],
then one for [false]. *)
Tactic Notation "wp_flip" constr(X) :=
  wp_pures; wp_bind Flip;
  stake ltac:(fun x => open_constr:(wp_flip_exp X _ x))
    ltac:(fun H => iIntros ([|]); iIntros H; cbv beta iota; wp_finish);
  check_shares.

(** * Adequacy *)

(** Turns a goal [meets cm e x φ] into a weakest precondition, with ["Hc" : ¢ x]. *)
Ltac adequacy :=
  apply (wp_adequacy tachisΣ); [try solve_amounts | intros ?; iIntros "Hc"].
