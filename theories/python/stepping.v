(** One routine step of a translated program.

Python's operations take dozens of RandML steps each. Where those cost nothing, they are taken
many at a time, with no look at the proof's context. *)
From iris.proofmode Require Import coq_tactics reduction.
From Tachis.python Require Export arithmetic.
From Tachis.prelude Require Import options.

Definition free_reduct (redex : expr) : option expr :=
  if redex is Tick _ then None else pure_reduct redex.

Fixpoint free_steps (n : nat) (e : expr) : option expr :=
  if n is S n then
    let (K, redex) := decomp e in
    if free_reduct redex is Some e' then free_steps n (fill K e') else None
  else Some e.

Lemma fill_decomp e : fill (decomp e).1 (decomp e).2 = e.
Proof.
  induction e; simpl; repeat case_match; simpl in *;
    repeat match goal with H : to_val _ = Some _ |- _ => apply to_val_Some in H end; congruence.
Qed.

Section lemmas.
  Context `{!tachisGS cm Σ}.

  Lemma tac_computes K e v next Δ E Φ :
    computes e v → fill K (Val v) = next →
    envs_entails Δ (WP next @ E {{ Φ }}) → envs_entails Δ (WP fill K e @ E {{ Φ }}).
  Proof. rewrite envs_entails_unseal=> He <- ->. iIntros "H". iApply wp_bind. by iApply He. Qed.

  Context `{!FreeBookkeeping cm}.
  Local Set Default Proof Using "All".

  Lemma tac_free_step K e e' next Δ E Φ :
    (if e is Tick _ then False else True) → pure_reduct e = Some e' → fill K e' = next →
    envs_entails Δ (WP next @ E {{ Φ }}) → envs_entails Δ (WP fill K e @ E {{ Φ }}).
  Proof.
    intros Hfree He Hnext Hwp. eapply tac_wp_pure; [done.. |].
    rewrite free_bookkeeping; last by rewrite (pure_reduct_redex _ _ He); destruct e.
    apply tac_pay_nothing, tac_later_intro, Hwp.
  Qed.

  Lemma tac_free_steps n e next Δ E Φ :
    free_steps n e = Some next →
    envs_entails Δ (WP next @ E {{ Φ }}) → envs_entails Δ (WP e @ E {{ Φ }}).
  Proof.
    revert e. induction n as [|n IH]=> e /=; first by intros [= ->].
    rewrite -{2}(fill_decomp e). destruct (decomp e) as [K redex].
    destruct (free_reduct redex) as [e'|] eqn:He; last done. intros Hsteps Hwp.
    apply (tac_free_step K redex e' (fill K e')); [by destruct redex.. | done | by apply IH].
  Qed.

  Lemma tac_free_load K l H v next Δ E Φ :
    envs_lookup H Δ = Some (false, l ↦ v)%I → fill K (Val v) = next →
    envs_entails Δ (WP next @ E {{ Φ }}) → envs_entails Δ (WP fill K (! #l) @ E {{ Φ }}).
  Proof.
    rewrite envs_entails_unseal=> Hl <- Hwp. rewrite envs_lookup_split //= {1}Hwp. iIntros "[Hl H]".
    iApply wp_bind. wp_load. by iApply "H".
  Qed.

  Lemma tac_free_store K l v H old next Δ E Φ :
    envs_lookup H Δ = Some (false, l ↦ old)%I → fill K #() = next →
    match envs_simple_replace H false (Esnoc Enil H (l ↦ v)%I) Δ with
    | Some Δ' => envs_entails Δ' (WP next @ E {{ Φ }})
    | None => False
    end →
    envs_entails Δ (WP fill K (#l <- Val v) @ E {{ Φ }}).
  Proof.
    destruct (envs_simple_replace _ _ _ _) as [Δ'|] eqn:HΔ; last done.
    rewrite envs_entails_unseal=> Hl <- Hwp.
    rewrite (envs_simple_replace_singleton_sound _ _ _ _ _ _ _ Hl HΔ) /= Hwp. iIntros "[Hl H]".
    iApply wp_bind. wp_store. by iApply "H".
  Qed.
End lemmas.

(** Fails under a model that charges for other steps than draws and ticks. *)
Ltac steps_are_free :=
  lazymatch goal with |- envs_entails _ (wp (Wp := @tachis_wp ?cm _ _) _ _ _ _) =>
    assert_succeeds (assert (FreeBookkeeping cm) by once typeclasses eauto)
  end.

(** * Calls to the runtime *)
Ltac read_item :=
  lazymatch goal with
  | |- IntV ?n = _ => exact (eq_refl (int_value n))
  | |- py_True = _ => exact (eq_refl (bool_value true))
  | |- py_False = _ => exact (eq_refl (bool_value false))
  | |- _ _ = _ => reflexivity
  end.

(** Solves [s = seq_of ?ι ?xs]. *)
Ltac read_sequence :=
  lazymatch goal with
  | |- ints ?xs = _ => exact (eq_refl (seq_of int_value xs))
  | |- seq_of ?ι ?xs = _ => exact (eq_refl (seq_of ι xs))
  | |- InjLV _ = _ => apply seq_of_nil
  | |- InjRV (_, _) = _ => eapply seq_of_cons; [read_item | read_sequence]
  end.

Ltac is_abstract s :=
  lazymatch s with ints _ => idtac | seq_of _ _ => idtac | InjRV (_, ?rest) => is_abstract rest end.

Ltac simpl_extremes :=
  first [ rewrite ->Z.min_l by lia | rewrite ->Z.min_r by lia
        | rewrite ->Z.max_l by lia | rewrite ->Z.max_r by lia | idtac ].

(** Solves [computes e ?v] by a lemma of [specs.v]. *)
Ltac by_spec :=
  let within := simpl_lengths; lia in
  lazymatch goal with |- computes ?e _ =>
    lazymatch e with
    | App (Val seq_len) (Val ?s) =>
        is_abstract s; eapply seq_len_computes; [read_sequence | simpl_lengths; reflexivity]
    | App (Val seq_is_empty) (Val ?s) => is_abstract s; eapply seq_is_empty_computes; read_sequence
    | App (Val seq_reverse) _ => eapply seq_reverse_computes; read_sequence
    | App (App (Val seq_get) (Val ?s)) _ =>
        lazymatch s with
        | ints ?xs => apply (seq_get_computes int_value s xs); [done | within]
        | seq_of ?ι ?xs => apply (seq_get_computes ι s xs); [done | within]
        end
    | App (App (App (Val seq_set) _) _) _ =>
        eapply seq_set_computes; [read_sequence | read_item | within]
    | App (App (Val seq_delete) _) _ => eapply seq_delete_computes; [read_sequence | within]
    | App (App (Val seq_append) _) _ => eapply seq_append_computes; read_sequence
    | App (App (Val seq_take) _) _ => eapply seq_take_computes; read_sequence
    | App (App (Val seq_drop) _) _ => eapply seq_drop_computes; read_sequence
    | App (App (Val seq_repeat) _) _ => eapply seq_repeat_computes; read_sequence
    | App (App (Val int_min) _) _ => eapply int_min_computes; simpl_extremes; reflexivity
    | App (App (Val int_max) _) _ => eapply int_max_computes; simpl_extremes; reflexivity
    | App (Val int_abs) _ => eapply int_abs_computes
    | App (Val py_bool) _ => eapply py_bool_computes
    | App (Val py_truth) (Val (bool_value _)) => eapply py_truth_computes
    end
  end.

(** Runs [tac K call] on the call at the hole of [K], with all the arguments that it has. *)
Ltac whole_call K call tac :=
  let rec gather reversed call :=
    lazymatch reversed with
    | AppLCtx ?v :: ?rest => first [gather rest (App call (Val v)) | here reversed call]
    | _ => here reversed call
    end
  with here reversed call := let K := eval cbv [rev app] in (rev reversed) in tac K call in
  let reversed := eval cbv [rev app] in (rev K) in gather reversed call.

Ltac compute_at K call :=
  steps_are_free; eapply (tac_computes K call);
  [ by_spec
  | lazy beta iota delta [fill fill_item]; change (Z.to_nat 0) with 0;
    rewrite ?(Nat2Z.id, drop_0, firstn_all);
    change (seq_of int_value) with ints; change (int_value ?n) with (IntV n);
    lazymatch goal with |- ?next = _ => exact (eq_refl next) end
  | wp_finish ].

(** Fails for a loop, for a recursive Python function, and for the functions of the runtime
that recurse on an integer. *)
Ltac is_routine f :=
  lazymatch f with
  | seq_repeat => fail | seq_count_from => fail | shuffle_down_from => fail | sample_pool => fail
  | _ => lazymatch eval hnf in f with
         | RecV (BNamed (String "%" _)) _ _ => fail
         | RecV (BNamed (String "@" _)) _ _ => fail
         | RecV _ _ _ => idtac
         end
  end.

(** * Free steps *)
Ltac fill_in :=
  lazy beta iota delta [fill fill_item subst' subst binds String.eqb Ascii.eqb Bool.eqb];
  lazymatch goal with |- ?next = _ => exact (eq_refl next) end.

(** What a redex becomes, if that is plain from its shape. Named functions are not entered. *)
Ltac plain_reduct redex :=
  lazymatch redex with
  | Rec ?f ?x ?e => constr:(Val (RecV f x e))
  | App (Val (RecV BAnon ?x ?e)) (Val ?v) =>
      eval lazy beta iota delta [subst' subst binds String.eqb Ascii.eqb Bool.eqb] in (subst' x v e)
  | InjL (Val ?v) => constr:(Val (InjLV v))
  | InjR (Val ?v) => constr:(Val (InjRV v))
  | Pair (Val ?a) (Val ?b) => constr:(Val (PairV a b))
  | Fst (Val (PairV ?a _)) => constr:(Val a)
  | Snd (Val (PairV _ ?b)) => constr:(Val b)
  | If (Val (LitV (LitBool true))) ?e _ => e
  | If (Val (LitV (LitBool false))) _ ?e => e
  | Case (Val (InjLV ?v)) ?e _ => constr:(App e (Val v))
  | Case (Val (InjRV ?v)) _ ?e => constr:(App e (Val v))
  end.

Ltac plain_steps :=
  steps_are_free;
  with_program ltac:(fun start =>
    let rec go n e :=
      match eval lazy beta iota zeta delta [decomp to_val] in (decomp e) with
      | (?K, ?redex) =>
          let reduct := plain_reduct redex in
          let e := eval lazy beta iota delta [fill fill_item] in (fill K reduct) in
          go (S n) e
      | _ => constr:((n, e))
      end in
    lazymatch go O start with
    | (S ?n, ?next) =>
        notypeclasses refine (@tac_free_steps _ _ _ _ (S n) start next _ _ _ _ _);
        [once typeclasses eauto | exact_no_check (eq_refl (Some next)) | wp_finish]
    end).

(** Solves [b = true] or [b = false], if the context decides it. *)
Ltac settle_test :=
  lazymatch goal with
  | |- Datatypes.negb _ = true => apply negb_true_iff; settle_test
  | |- Datatypes.negb _ = false => apply negb_false_iff; settle_test
  | |- bool_decide _ = true => apply bool_decide_eq_true_2; first [assumption | lia]
  | |- bool_decide _ = false => apply bool_decide_eq_false_2; first [assumption | lia]
  | _ => first [assumption | reflexivity]
  end.

Ltac settle_branch b :=
  first [ rewrite ->(ltac:(settle_test) : b = true) | rewrite ->(ltac:(settle_test) : b = false) ].

(** A pure step, by the short way if the model makes it free. *)
Ltac cheap_step K e :=
  first [ steps_are_free; eapply (tac_free_step K e); [exact I | reduce_redex | fill_in | wp_finish]
        | pure_step_at K e ].

(** * The heap *)
Ltac with_owner l tac :=
  lazymatch goal with |- envs_entails (Envs _ ?spatial _) _ =>
    lazymatch spatial with context [Esnoc _ ?H (ghost_map_elem _ l _ _)] => tac H end
  end.

Ltac cheap_load K l :=
  first [ steps_are_free; with_owner l ltac:(fun H => eapply (tac_free_load K l H));
          [pm_reflexivity | fill_in | wp_finish]
        | wp_load ].

Ltac cheap_store K l v :=
  first [ steps_are_free; with_owner l ltac:(fun H => eapply (tac_free_store K l v H));
          [pm_reflexivity | fill_in | pm_reduce; wp_finish]
        | wp_store ].

(** Names the new cell after the variable that it is about to be bound to, if there is one. *)
Ltac alloc_named K e :=
  let rec variable reversed :=
    lazymatch reversed with
    | InjLCtx :: ?rest => variable rest
    | InjRCtx :: ?rest => variable rest
    | AppRCtx (Rec BAnon (BNamed "_") _) :: _ => fail
    | AppRCtx (Rec BAnon (BNamed ?x) _) :: _ =>
        let pattern := eval vm_compute in ("%" +:+ x +:+ "_cell") in iIntros pattern; iIntros x
    end in
  let reversed := eval cbv [rev app] in (rev K) in
  bind_at K e; apply_spec (@wp_alloc);
  [.. | first [variable reversed | let l := fresh "cell" in iIntros (l) "?"]; wp_finish].

(** The next step, unless it is a call to a function that [is_wanted]. *)
Ltac routine_step is_wanted :=
  first
    [ plain_steps
    | with_redex ltac:(fun K e =>
        lazymatch e with
        | App (Val ?f) _ =>
            tryif is_wanted f then fail
            else first [whole_call K e compute_at | is_routine f; cheap_step K e]
        | If (Val (LitV (LitBool ?b))) _ _ =>
            lazymatch b with true => cheap_step K e | false => cheap_step K e | _ =>
              settle_branch b end
        | AllocN _ _ => alloc_named K e
        | Load (Val (LitV (LitLoc ?l))) => cheap_load K l
        | Store (Val (LitV (LitLoc ?l))) (Val ?v) => cheap_store K l v
        | _ => cheap_step K e
        end);
      [solve [py_arith] .. |] ].
