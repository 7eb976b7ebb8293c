(** * Writing functions into [option], and reasoning about them *)
From stdpp Require Import option numbers.
From Tachis.prelude Require Import options.

Notation "'check' b ; rest" := (if b then rest else None)
  (at level 20, b at level 100, rest at level 200, only parsing).

(** Takes apart the hypotheses that say that such a function succeeded. *)
Ltac succeeded :=
  repeat match goal with
  | H : mbind _ _ = Some _ |- _ => apply bind_Some in H as (? & ? & H)
  | H : fmap _ _ = Some _ |- _ => apply fmap_Some in H as (? & ? & H)
  | H : (let (_, _) := ?p in _) = Some _ |- _ => destruct p
  | H : (if ?b then _ else None) = Some _ |- _ =>
      lazymatch type of b with bool => destruct b eqn:?; [|discriminate H] end
  | H : _ && _ = true |- _ => apply andb_true_iff in H as [? ?]
  | H : Nat.eqb _ _ = true |- _ => apply Nat.eqb_eq in H
  | H : Nat.leb _ _ = true |- _ => apply Nat.leb_le in H
  | H : Some _ = Some _ |- _ => apply (inj Some) in H; subst
  | H : (_, _) = (_, _) |- _ => apply (inj2 pair) in H as [? ?]; subst
  end.
