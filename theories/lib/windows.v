(** One endless sequence of integers, of which every list is a window. So a single integer, the
position of its first item, is enough to name a list. *)
From stdpp Require Import countable list.
From Tachis.prelude Require Import options.
Local Open Scope Z_scope.

Local Definition past_square (z : Z) : Z := z - Z.sqrt z * Z.sqrt z.

Local Lemma square_and r k : 0 ≤ k ≤ r → Z.sqrt (r * r + k) = r ∧ past_square (r * r + k) = k.
Proof.
  intros Hk. unfold past_square. rewrite (Z.sqrt_unique (r * r + k) r); lia.
Qed.

Definition entry (p : Z) : Z :=
  default [] (decode (Z.to_pos (past_square (Z.sqrt p)))) !!! Z.to_nat (past_square p).
Global Arguments entry : simpl never.

Definition lies_at (xs : list Z) (p : Z) : Prop :=
  ∀ j x, xs !! j = Some x → x = entry (p + Z.of_nat j).

Lemma lies_somewhere xs : ∃ p, lies_at xs p.
Proof.
  pose (code := Z.pos (encode xs)). pose (r := code + Z.of_nat (length xs)).
  exists ((r * r + code) * (r * r + code)). intros j x Hx. pose proof (lookup_lt_Some _ _ _ Hx).
  assert (0 < code) by done. unfold entry.
  destruct (square_and (r * r + code) (Z.of_nat j)) as [-> ->]; [nia|].
  destruct (square_and r code) as [_ ->]; [lia|].
  simpl. rewrite decode_encode, Nat2Z.id. symmetry. by apply list_lookup_total_correct.
Qed.

Fixpoint window (p : Z) (n : nat) : list Z :=
  match n with O => [] | S n => entry p :: window (p + 1) n end.

Lemma lookup_window p n j : (j < n)%nat → window p n !! j = Some (entry (p + Z.of_nat j)).
Proof.
  revert p j. induction n as [|n IH]; intros p [|j] Hj; simpl; rewrite ?IH; try lia;
    do 2 f_equal; lia.
Qed.

Lemma lies_at_window xs p : lies_at xs p → window p (length xs) = xs.
Proof.
  revert p. induction xs as [|x xs IH]; intros p Hp; [done|]. simpl. f_equal.
  - rewrite (Hp O x eq_refl). f_equal. lia.
  - apply IH. intros j y Hy. rewrite (Hp (S j) y Hy). f_equal. lia.
Qed.
