(** Tactics for proofs about translated Python. They run the routine steps, and stop where
a proof needs an idea: at a draw, a loop, a test that could go either way, or a recursive call.

The cell of a Python variable [x], or of the list that it names, is [x_cell], and the
hypothesis that owns it is ["x"]. The credits are ["Hc"]. *)
From iris.proofmode Require Import coq_tactics reduction.
From Tachis.python Require Export derivable stepping.
From Tachis.prelude Require Import options.

Section lemmas.
  Context `{!tachisGS cm Σ}.

  (** Sets the invariant apart from the other premises of a loop's hypothesis. *)
  Definition invariant (I : iProp Σ) : iProp Σ := I.

  Lemma invariant_intro I : I ⊢ invariant I.
  Proof. done. Qed.
  Lemma invariant_elim I : invariant I ⊢ I.
  Proof. done. Qed.

  Lemma tac_while I Δ G : envs_entails Δ (I ∗ (invariant I -∗ G)) → envs_entails Δ G.
  Proof. rewrite envs_entails_unseal=> ->. apply bi.wand_elim_r. Qed.

  Lemma tac_for (I : Z → iProp Σ) K (loop : val) (start : Z) round Δ E Φ :
    (λ i : Z, fill K (loop #i)) = round →
    envs_entails Δ (I start ∗ ∀ i, invariant (I i) -∗ WP round i @ E {{ Φ }}) →
    envs_entails Δ (WP fill K (loop #start) @ E {{ Φ }}).
  Proof. rewrite envs_entails_unseal=> <- ->. iIntros "[HI H]". by iApply "H". Qed.
End lemmas.
Global Typeclasses Opaque invariant.

Lemma meets_by_wp cm (defined : Prop) e x φ :
  defined ∧ (0 <= x)%R → (∀ `{!tachisGS cm tachisΣ}, ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) →
  defined ∧ meets cm e x φ.
Proof. intros [? ?] ?. split; [done | by apply (wp_adequacy tachisΣ)]. Qed.

(** * Running the program *)

(** Leaves what the claim says of the result, if the program has come to its end. *)
Ltac py_finish :=
  lazymatch goal with
  | |- envs_entails _ (|={_}=> ⌜outcome _ _ _⌝)%I =>
      iPureIntro; cbv beta iota delta [outcome anything];
      lazymatch goal with
      | |- an_int _ _ => eexists; split; [reflexivity | py_arith]
      | |- a_python_int _ _ => eexists; split; [reflexivity | py_arith]
      | |- a_list _ _ => try (eexists; split; [read_sequence | py_arith])
      | |- _ ∈ _ => try compute_done
      | _ => py_arith
      end
  | _ => idtac
  end.

(** Takes every routine step, into functions that are not recursive too. *)
Ltac py_run := repeat routine_step ltac:(fun _ => fail); wp_finish; py_finish.

(** The same, but it stops at a call of [f], to which a specification can then be applied. *)
Ltac py_run_to f := repeat routine_step ltac:(fun g => constr_eq f g).

(** Splits on the test that the program is at, true first, and runs on in each case. *)
Ltac py_if :=
  py_run;
  with_redex ltac:(fun _ e =>
    lazymatch e with
    | If (Val (LitV (LitBool ?test))) _ _ =>
        let H := fresh "Htest" in
        destruct (Sumbool.sumbool_of_bool test) as [H|H]; rewrite H;
        rewrite ?(negb_true_iff, negb_false_iff, bool_decide_eq_true, bool_decide_eq_false) in H
    | _ => fail "py_if: the next step is" e
    end);
  py_run.

(** Draws [i], after which the credits are [X i]. It leaves first, unless they are plain, that
no [X i] is negative and that the credits covered the draw and the mean of [X]. *)
Tactic Notation "py_draw" constr(X) "as" "(" simple_intropattern(i) simple_intropattern(Hi) ")" :=
  py_run;
  with_redex ltac:(fun K e =>
    let outcomes :=
      lazymatch e with
      | Rand (Val (LitV (LitInt (Zpos ?p)))) => eval vm_compute in (S (Pos.to_nat p))
      | Rand (Val (LitV (LitInt (Z.of_nat ?n - 1)))) => n
      | Rand (Val (LitV (LitInt (?n - 1)))) => constr:(Z.to_nat n)
      | Rand (Val (LitV (LitInt ?n))) => constr:(Z.to_nat (n + 1))
      | _ => fail "py_draw: the next step is" e
      end in
    bind_at K e;
    stake ltac:(fun x => open_constr:(wp_rand_below X outcomes x))
      ltac:(fun H => iIntros (i Hi); iIntros H; wp_finish));
  [ try lia
  | cbv beta; try solve [intros; auto 8 with nonneg nocore | intros; repeat case_match; py_arith]
  | simpl_costs; try solve [py_arith]
  | py_run ].

(** * The start of a proof *)

(** Leaves that the bound has a value that is not negative, and then the program. *)
Ltac py_start :=
  repeat match goal with H : True |- _ => clear H end;
  lazymatch goal with
  | |- _ ∧ derivable _ _ _ _ =>
      let instance := fresh "tachisGS0" in apply derivable_by_wp;
        [| intros ? instance; iIntros "Hc"]
  | _ => apply meets_by_wp; [| intros ?; iIntros "Hc"]
  end.

(** * Loops *)

(** Proves an assertion from the cells and the credits at hand. What is left is that the credits
suffice, and its pure part. Witnesses that no cell determines must be given first. *)
Ltac py_frame :=
  try iModIntro; repeat iExists _;
  repeat match goal with
  | |- envs_entails (Envs _ ?spatial _) _ =>
      match spatial with context [Esnoc _ ?H (ghost_map_elem _ _ _ _)] => iFrame H end
  end;
  try iPay;
  lazymatch goal with
  | |- envs_entails _ _ => try (iPureIntro; py_arith)
  | _ => py_arith
  end.

Ltac at_loop tac :=
  py_run;
  with_redex ltac:(fun K e =>
    lazymatch e with
    | App (Val (RecV (BNamed "%loop") ?x ?body)) _ =>
        let loop := fresh "loop" in
        set (loop := RecV (BNamed "%loop") x body); tac K loop
    | _ => fail "the next step is not a new loop but" e
    end).

Ltac enter_loop H pattern :=
  iDestruct (invariant_elim with H) as pattern; wp_rec; [.. | py_run].

(** At a [while], with the invariant [I]. The first goal is to show [I] from the hypotheses
[given]. The second is one round from [I], taken apart by [pattern], or else what follows the
loop. Other hypotheses are there in every round, and must be left as they were. *)
Tactic Notation "py_while" constr(I) "with" constr(given) "as" constr(pattern) :=
  at_loop ltac:(fun _ _ =>
    apply (tac_while I); iSplitL given;
    [| let H := iFresh in let IH := iFresh in iIntros H; iLöb as IH; enter_loop H pattern]).

(** The same for a [for], where [I] is a function of the counter [i]. Over a [range] with a
literal step that is the item, and over anything else it is the item's index. *)
Tactic Notation "py_for" constr(I) "with" constr(given) "as" ident(i) constr(pattern) :=
  at_loop ltac:(fun K loop =>
    eapply (tac_for I K loop); [cbv [fill fill_item]; reflexivity | cbv beta]; iSplitL given;
    [| let H := iFresh in let IH := iFresh in
       iIntros (i); iIntros H; iLöb as IH forall (i); enter_loop H pattern]).

(** At the end of a round, leaves the invariant to be shown. *)
Ltac py_continue :=
  py_run;
  with_redex ltac:(fun _ e =>
    lazymatch e with App (Val ?loop) (Val ?next) =>
    match goal with |- envs_entails (Envs ?persistent _ _) _ =>
    match persistent with context [Esnoc _ ?IH ?P] =>
    lazymatch P with context [App (Val loop) _] =>
      let H := iFresh in
      lazymatch next with
      | LitV (LitInt ?i) => iPoseProof (IH $! i) as H
      | _ => iPoseProof IH as H
      end;
      repeat lazymatch iTypeOf H with
      | Some (_, (invariant _ -∗ _)%I) => fail
      | _ => iSpecialize (H with "[$]")
      end;
      iApply H; iApply invariant_intro
    end end end
    | _ => fail "py_continue: the next step is" e
    end).
