(** * What a refutation imports: the ways in which a claim fails at one input *)
From Tachis.auto Require Import reify.
From Tachis.sides Require Export sides unfolding.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** The input meets [requires], and [gap] says how the claim is off there. *)
Lemma refuted (requires gap defined fact : Prop) :
  requires ∧ gap → (requires → gap → defined → ¬ fact) → ¬ (requires → defined ∧ fact).
Proof. tauto. Qed.

Lemma too_low cm e x bound φ : costs_at_least Alone cm e x → bound < x → ¬ meets cm e bound φ.
Proof. intros Hx ? Hbound%meets_at_most. have := bounds_agree _ _ _ _ Hx Hbound. lra. Qed.

Lemma infinitely_low cm e bound φ : costs_infinitely Alone cm e → ¬ meets cm e bound φ.
Proof. intros H. apply (too_low _ _ (bound + 1)); [done|lra]. Qed.

Lemma too_high cm e x φ bound : meets cm e x φ → x < bound → ¬ costs_at_least Alone cm e bound.
Proof. intros Hx%meets_at_most ? Hbound. have := bounds_agree _ _ _ _ Hbound Hx. lra. Qed.

Lemma not_an_int P (z : Z) : ¬ P z → ¬ an_int P #z.
Proof. by intros ? (? & [= <-] & ?). Qed.

Lemma not_a_list P items : ¬ P items → ¬ a_list P (ints items).
Proof.
  intros HP (others & Hsame & ?). suff : items = others by congruence. clear -Hsame.
  revert others Hsame. induction items as [|x items IH]=> -[|y others] //= [-> /IH ->] //.
Qed.

(** Refutes [meets] or [behaves] by a run that ends in [v], where [gap] denies [ensures]. *)
Ltac by_run gap transitions draws v :=
  let H := fresh in
  intros H; try apply meets_behaves in H;
  apply (replayed _ transitions draws v) in H; [revert H|vm_cast_no_check (eq_refl true)];
  lazymatch v with
  | InjRV _ => apply (bool_decide_eq_false_1 (_ ∈ _)); reflexivity
  | _ =>
      cbn [outcome];
      lazymatch goal with
      | |- an_int _ _ → _ => apply not_an_int | |- a_list _ _ → _ => apply not_a_list | _ => idtac
      end; exact gap
  end.

(** ** Statements that have no variables *)
Lemma reify_decided (P : Prop) `{!Decision P} (b : bool) :
  bool_decide P = b → holds [] (if b then Yes else No) ↔ P.
Proof. intros <-. case_bool_decide; rewrite ?reify_true ?reify_false; tauto. Qed.

Lemma computed c rs (P : Prop) : (holds [] c ↔ P) → proves_rest [Obligation [] c] rs = true → P.
Proof. intros <- H%proves_rest_valid%Forall_inv. apply H. constructor. Qed.

Local Ltac compute_part t := let v := eval vm_compute in t in change t with v.

Local Ltac reify_closed :=
  lazymatch goal with |- holds _ _ ↔ ?P =>
    lazymatch P with
    | _ ∧ _ => eapply reify_and; reify_closed
    | _ ∨ _ => eapply reify_or; reify_closed
    | ¬ _ => eapply reify_not; reify_closed
    | _ => first [reify_condition
                 |let b := eval vm_compute in (bool_decide P) in
                  apply (reify_decided P b); vm_cast_no_check (eq_refl b)]
    end
  end.

(** Proves a condition on constants. Only logarithms need a refutation. *)
Ltac by_computing refutations :=
  repeat match goal with
  | |- context [Z.of_nat ?n] => compute_part (Z.of_nat n)
  | |- context [(?a ^ ?b)%Z] => compute_part (a ^ b)%Z
  | |- context [?x ^ Z.to_nat ?n] =>
      lazymatch n with Z.pos _ => fail | Z0 => change (x ^ Z.to_nat n) with 1 | _ =>
        compute_part n end
  end;
  refine (computed _ refutations _ _ _); [reify_closed|vm_cast_no_check (eq_refl true)].

(** Refutes a bound on the mean or on a tail, where [gap] compares it with the numbers. *)
Ltac by_unfolding gap model quantity stations fineness least opening refutations :=
  lazymatch quantity with
  | MeanCost =>
      refine (too_low _ _ _ _ _
        (unfolded_cost _ model stations fineness least opening refutations _) _)
  | ChanceOf ?limit =>
      refine (unfolded_chance _ model limit stations fineness least opening refutations _ _ _ _)
  end; [vm_cast_no_check (eq_refl true)|revert gap; unfold Q2R; cbn [Qnum Qden]; lra].
