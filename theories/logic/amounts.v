(** Arithmetic on amounts of credit: working out what a step costs, and deciding
whether one amount covers another. Nothing here knows of Iris. *)
From Tachis.lang Require Export cost.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Lemma IZR_abs_of_nat n : IZR (Z.abs (Z.of_nat n)) = INR n.
Proof. rewrite Z.abs_eq ?INR_IZR_INZ; [done | lia]. Qed.

Lemma Rdiv_nonneg x y : 0 <= x → 0 <= y → 0 <= x / y.
Proof.
  intros Hx [Hy| <-]; last (rewrite /Rdiv Rinv_0; lra).
  apply Rmult_le_pos; [done | by left; apply Rinv_0_lt_compat].
Qed.

(** * The cost of a step *)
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
  | |- IZR (Z.abs (Z.of_nat ?n)) = _ => exact (IZR_abs_of_nat n)
  | |- IZR (Z.abs ?z) = _ =>
      is_numeral z; let z := eval cbv [Z.abs] in (Z.abs z) in exact (eq_refl (IZR z))
  | |- log2 (IZR (1 + 1)) = _ => exact log2_2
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
Global Hint Extern 9 (0 <= _) => lra : nonneg.

(** Notes which of the summands of [t] are known not to be negative. *)
Ltac note_signs t :=
  lazymatch t with
  | ?a + ?b => note_signs a; note_signs b
  | ?a - ?b => note_signs a; note_signs b
  | IZR (Zpos _) * ?a => note_signs a
  | ?a / IZR (Zpos _) => note_signs a
  | IZR (Zpos _) => idtac
  | IZR Z0 => idtac
  | _ => lazymatch goal with
         | _ : 0 <= t |- _ => idtac
         | _ => try assert (0 <= t) by auto 8 with nonneg nocore
         end
  end.

Ltac push_INR :=
  repeat lazymatch goal with
  | |- context [INR (S ?n)] => rewrite ->(S_INR n)
  | |- context [INR (?m + ?n)] => rewrite ->(plus_INR m n)
  | |- context [INR O] => change (INR O) with 0
  end.

(** Proves inequalities between amounts that hold by linear arithmetic, once
costs are worked out and the signs of the summands are known. *)
Ltac solve_amounts :=
  solve [
    intros; cbv beta iota; simpl_costs; push_INR;
    repeat lazymatch goal with |- _ ∧ _ => split end;
    first [ assumption | lra
          | lazymatch goal with |- ?a <= ?b => note_signs a; note_signs b end; lra ] ].
