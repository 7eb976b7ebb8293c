(** The arithmetic that proofs about Python leave: integers, and amounts made of them. *)
From Tachis.python Require Export specs.
From Tachis.logic Require Export tactics.
From Tachis.prelude Require Import options.

Lemma mean_const n c : 0 < n → (sum_below n (λ _, c) / INR n = c)%R.
Proof. intros Hn. rewrite sum_const. field. apply not_0_INR. lia. Qed.

Global Hint Resolve harmonic_nonneg log2_factorial_nonneg : nonneg.

Ltac simpl_lengths := rewrite ?(length_insert, length_app, length_replicate, Nat2Z.id).

Ltac push_IZR :=
  repeat match goal with
  | |- context [Z.abs ?z] => rewrite ->(Z.abs_eq z) by lia
  | |- context [IZR (?a + ?b)] => rewrite ->(plus_IZR a b)
  | |- context [IZR (?a - ?b)] => rewrite ->(minus_IZR a b)
  | |- context [IZR (?a * ?b)] => rewrite ->(mult_IZR a b)
  | |- context [IZR (Z.of_nat ?n)] => rewrite <-(INR_IZR_INZ n)
  end.

(** Restates the bounds on integers that are in the context as bounds on reals. *)
Ltac lift_bounds :=
  repeat match goal with
  | H : _ ∧ _ |- _ => destruct H
  | H : (_ < _)%Z |- _ => apply Zlt_le_succ in H; unfold Z.succ in H
  | H : ¬ (_ < _)%Z |- _ => apply Z.nlt_ge in H
  | H : (?a ≤ ?b)%Z |- _ => generalize (IZR_le a b H); clear H
  | H : (?a = ?b :> Z) |- _ => generalize (f_equal IZR H); clear H
  end.

(** Works out a mean over a draw, or fails if it is neither constant nor short. *)
Ltac expand_sums :=
  repeat rewrite ->mean_const by lia;
  lazymatch goal with
  | |- context [sum_below ?n _] =>
      lazymatch eval vm_compute in (Nat.leb n 12) with true => cbn [sum_below] end
  | _ => idtac
  end.

(** Closes each conjunct that it can, over the integers or the reals, and leaves the rest. *)
Ltac py_arith :=
  intros; repeat lazymatch goal with |- _ ∧ _ => split end;
  try solve
    [ lazymatch goal with
      | |- (_ <= _)%R => idtac
      | _ => first [fast_done | apply factorial_pos | simpl_lengths; lia]
      end
    | simpl_costs; expand_sums;
      first [solve_amounts | push_IZR; lift_bounds; push_IZR; solve_amounts] ].
