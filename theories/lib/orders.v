(** Two measures of the order that a list is in. *)
From stdpp Require Import list.
From Tachis.prelude Require Import options.
Local Open Scope Z_scope.

Definition beats (best : option Z) (x : Z) : bool := from_option (λ y, y <? x) true best.

(** How many items are above all that come before them, and above the [best] so far. *)
Fixpoint records (best : option Z) (xs : list Z) : Z :=
  match xs with
  | [] => 0
  | x :: xs => if beats best x then 1 + records (Some x) xs else records best xs
  end.

(** Whether some item is above one that comes before it. *)
Fixpoint rises (xs : list Z) : bool :=
  match xs with [] => false | x :: xs => existsb (Z.ltb x) xs || rises xs end.

Definition tally (of_records : bool) (best : option Z) (xs : list Z) : Z :=
  if of_records then records best xs else Z.b2z (rises xs).

Lemma tally_nonneg of_records best xs : 0 ≤ tally of_records best xs.
Proof.
  destruct of_records; simpl; [|by destruct (rises xs)].
  revert best. induction xs as [|x xs IH]; intros best; [done|]. simpl.
  pose proof (IH (Some x)). destruct (beats best x); [lia|done].
Qed.

Lemma records_snoc best xs x :
  records best (xs ++ [x]) = records best xs + Z.b2z (beats best x && forallb (λ y, y <? x) xs).
Proof.
  revert best. induction xs as [|y xs IH]; intros best; simpl; [by destruct (beats best x)|].
  destruct (beats best y) eqn:Hy; rewrite IH; destruct best as [b|]; simpl in *; try done;
    destruct (forallb _ xs); rewrite ?andb_false_r, ?andb_true_r; try lia;
    destruct (Z.ltb_spec b x), (Z.ltb_spec y x); simpl; lia.
Qed.

Lemma rises_lookup xs i j x y :
  xs !! i = Some x → xs !! j = Some y → (i < j)%nat → x < y → rises xs = true.
Proof.
  revert i j. induction xs as [|z xs IH]; intros i [|j] Hx Hy ??; try done; [lia|].
  apply orb_true_iff. destruct i as [|i]; [left|right; eapply (IH i j); eauto with lia].
  injection Hx as ->. apply existsb_exists. exists y. split; [|lia].
  simpl in Hy. rewrite <-(take_drop_middle _ _ _ Hy). apply in_elt.
Qed.
