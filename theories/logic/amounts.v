(** Arithmetic on amounts of credit: working out what a step costs, and deciding
whether one amount covers another. Nothing here knows of Iris. *)
From Tachis.lang Require Export cost.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Global Arguments INR : simpl never.

Lemma IZR_abs_of_nat n : IZR (Z.abs (Z.of_nat n)) = INR n.
Proof. rewrite Z.abs_eq ?INR_IZR_INZ; [done | lia]. Qed.

Lemma Rdiv_nonneg x y : 0 <= x → 0 <= y → 0 <= x / y.
Proof.
  intros Hx [Hy| <-]; last (rewrite /Rdiv Rinv_0; lra).
  apply Rmult_le_pos; [done | by left; apply Rinv_0_lt_compat].
Qed.

Lemma IZR_succ_of_nat n : IZR (Z.of_nat n + 1) = INR (S n).
Proof. by rewrite S_INR plus_IZR INR_IZR_INZ. Qed.

Lemma IZR_pred_succ_of_nat n : IZR (Z.of_nat n - 1 + 1) = INR n.
Proof. by rewrite Z.sub_add INR_IZR_INZ. Qed.

(** * The cost of a step *)

(** A model that charges for draws and ticks, and for no other step. A proof that
assumes only this holds under [cost_tick], [cost_draws] and [cost_entropy] at once. *)
Class FreeBookkeeping (cm : cost_model) : Prop :=
  free_bookkeeping e :
    match (decomp e).2 with Rand _ | Tick _ => False | _ => True end → cost cm e = 0.
Global Hint Mode FreeBookkeeping ! : typeclass_instances.

Global Instance tick_free_bookkeeping : FreeBookkeeping cost_tick.
Proof. intros e. rewrite /cost /=. by destruct (decomp e).2. Qed.
Global Instance draws_free_bookkeeping : FreeBookkeeping cost_draws.
Proof. intros e. rewrite /cost /=. by destruct (decomp e).2. Qed.
Global Instance entropy_free_bookkeeping : FreeBookkeeping cost_entropy.
Proof. intros e. rewrite /cost /=. by destruct (decomp e).2. Qed.

Ltac is_numeral z := lazymatch z with Z0 => idtac | Zpos _ => idtac | Zneg _ => idtac end.

(** [cost cm e], unfolded as far as the model's own definition goes. An abstract
model has none, and its costs stay as they are. *)
Ltac unfolded_cost cm e :=
  lazymatch eval hnf in cm with
  | CostModel ?f _ _ =>
      let c := eval lazy beta iota zeta delta [decomp to_val snd] in (f e) in
      match c with
      | ?price ?redex =>
          let redex := constr:(redex : expr) in
          let price := eval hnf in price in
          eval cbv beta iota zeta in (price redex)
      | _ => c
      end
  | _ => constr:(cost cm e)
  end.

(** Solves [c = ?c'], where [c'] is the plainest form of the cost [c]. *)
Ltac plain_cost :=
  lazymatch goal with
  | |- cost ?cm ?e = ?c' => let c := unfolded_cost cm e in change (c = c')
  | _ => idtac
  end;
  match goal with
  | |- cost ?cm ?e = _ => exact (free_bookkeeping (cm:=cm) e I)
  | |- IZR (Z.abs (Z.of_nat ?n)) = _ => exact (IZR_abs_of_nat n)
  | |- IZR (Z.abs ?z) = _ =>
      is_numeral z; let z := eval cbv [Z.abs] in (Z.abs z) in exact (eq_refl (IZR z))
  | |- log2 (IZR (1 + 1)) = _ => exact log2_2
  | |- log2 (IZR (?z + 1)) = _ =>
      is_numeral z; let z := eval vm_compute in (z + 1)%Z in exact (eq_refl (log2 (IZR z)))
  | |- log2 (IZR (Z.of_nat ?n + 1)) = _ => exact (f_equal log2 (IZR_succ_of_nat n))
  | |- log2 (IZR (Z.of_nat ?n - 1 + 1)) = _ => exact (f_equal log2 (IZR_pred_succ_of_nat n))
  | |- ?c = _ => exact (eq_refl c)
  end.

Ltac simpl_costs :=
  repeat match goal with
  | |- context [cost ?cm ?e] =>
      let H := fresh in
      eassert (cost cm e = _) as H by plain_cost;
      progress rewrite ->H; clear H
  end.

(** * Comparing amounts *)

(** Facts of the form [0 <= t]. Add those of your own cost functions with
[Hint Resolve ... : nonneg], and the tactics will use them. *)
Create HintDb nonneg discriminated.
Global Hint Resolve pos_INR cost_nonneg Rplus_le_le_0_compat Rmult_le_pos Rdiv_nonneg
  sum_nonneg : nonneg.
Global Hint Extern 1 (0 <= IZR _) => apply IZR_le; lia : nonneg.
Global Hint Extern 1 (0 <= log2 (IZR _)) => apply log2_nonneg, IZR_le; lia : nonneg.
Global Hint Extern 1 (0 <= log2 (INR _)) => apply log2_nonneg, (le_INR 1); lia : nonneg.
Global Hint Extern 2 (0 <= if ?b then _ else _) => destruct b : nonneg.
Global Hint Extern 2 (0 <= from_option _ _ ?o) => destruct o; cbn [from_option] : nonneg.
Global Hint Extern 9 (0 <= _) => lra : nonneg.

(** Notes which of the summands of [t] are known not to be negative. *)
Ltac note_signs t :=
  lazymatch t with
  | ?a + ?b => note_signs a; note_signs b
  | ?a - ?b => note_signs a; note_signs b
  | IZR (Zpos _) * ?a => note_signs a
  | ?a / IZR (Zpos _) => note_signs a
  | (?a + ?b) * ?c => note_signs (a * c); note_signs (b * c)
  | ?a * (?b + ?c) => note_signs (a * b); note_signs (a * c)
  | IZR (Zpos _) => idtac
  | IZR Z0 => idtac
  | _ => lazymatch goal with
         | _ : 0 <= t |- _ => idtac
         | _ => try assert (0 <= t) by auto 8 with nonneg nocore
         end
  end.

(** Only where a summand is plainly constant: [rewrite] takes seconds to rule out a long sum. *)
Ltac cancel_means :=
  lazymatch goal with
  | |- context [sum_below _ (λ _, ?c)] => rewrite ?mean_const
  | _ => idtac
  end.

Ltac push_INR :=
  repeat lazymatch goal with
  | |- context [INR (S ?n)] => rewrite ->(S_INR n)
  | |- context [INR (?m + ?n)] => rewrite ->(plus_INR m n)
  | |- context [INR (length (?x :: ?xs))] =>
      change (INR (length (x :: xs))) with (INR (S (length xs)))
  | |- context [INR (length (@nil ?A))] => change (INR (length (@nil A))) with 0
  | |- context [INR (length (?xs ++ ?ys))] => rewrite ->(length_app xs ys)
  | |- context [INR O] => change (INR O) with 0
  end.

Ltac revert_comparisons :=
  repeat match goal with
  | H : _ <= _ |- _ => revert H
  | H : _ < _ |- _ => revert H
  | H : @eq R _ _ |- _ => revert H
  end.

(** Proves inequalities between amounts that hold by linear arithmetic, once
costs are worked out and the signs of the summands are known. *)
Ltac solve_amounts :=
  solve [
    intros; revert_comparisons;
    cbv beta iota; simpl_costs; cancel_means; push_INR; intros;
    repeat lazymatch goal with |- _ ∧ _ => split end;
    first [ assumption | lra
          | lazymatch goal with |- ?a <= ?b => note_signs a; note_signs b end; lra ] ].
