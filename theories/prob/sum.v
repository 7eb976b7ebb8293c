(** Finite sums of reals, and the uniform distribution as one. *)
From Tachis.prob Require Export distr.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** [sum_below n f] is [f 0 + ... + f (n - 1)]. *)
Fixpoint sum_below (n : nat) (f : nat → R) : R :=
  match n with O => 0 | S m => sum_below m f + f m end.

Section sum.
  Implicit Types (n m : nat) (f g : nat → R).

  Lemma sum_le n f g : (∀ i, (i < n)%nat → f i <= g i) → sum_below n f <= sum_below n g.
  Proof. induction n; simpl; intros H; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_ext n f g : (∀ i, (i < n)%nat → f i = g i) → sum_below n f = sum_below n g.
  Proof. intros H. apply Rle_antisym; apply sum_le=> i /H; lra. Qed.

  Lemma sum_const n c : sum_below n (λ _, c) = INR n * c.
  Proof. induction n as [|n IH]; rewrite ?S_INR /= ?IH; lra. Qed.

  Lemma sum_plus n f g : sum_below n (λ i, f i + g i) = sum_below n f + sum_below n g.
  Proof. induction n; simpl; lra. Qed.

  Lemma sum_scale n c f : sum_below n (λ i, c * f i) = c * sum_below n f.
  Proof. induction n as [|n IH]; rewrite /= ?IH; lra. Qed.

  Lemma sum_nonneg n f : (∀ i, (i < n)%nat → 0 <= f i) → 0 <= sum_below n f.
  Proof. move=> /sum_le. rewrite sum_const. lra. Qed.

  Lemma sum_split n m f :
    sum_below (n + m) f = sum_below n f + sum_below m (λ i, f (n + i)%nat).
  Proof. induction m; rewrite ?Nat.add_0_r ?Nat.add_succ_r /=; lra. Qed.

  Lemma sum_first n f : sum_below (S n) f = f O + sum_below n (λ i, f (S i)).
  Proof. rewrite (sum_split 1) /=. lra. Qed.

  Lemma sum_reverse n f : sum_below n (λ i, f (n - S i)%nat) = sum_below n f.
  Proof.
    induction n as [|n IH]; first done.
    rewrite sum_first /= IH Nat.sub_0_r. lra.
  Qed.

  Lemma sum_pairs n f : sum_below (2 * n) f = sum_below n (λ i, f (2 * i)%nat + f (2 * i + 1)%nat).
  Proof.
    induction n as [|n IH]; first done.
    rewrite Nat.mul_succ_r sum_split IH /= !Nat.add_0_r. lra.
  Qed.

  Lemma sum_single n a x : 0 <= x → sum_below n (λ i, if decide (i = a) then x else 0) <= x.
  Proof.
    intros Hx. induction n as [|n IH]; simpl; first done. case_decide; last lra.
    rewrite (sum_ext _ _ (λ _, 0)) ?sum_const; [lra | intros; apply decide_False; lia].
  Qed.

  Lemma sum_threshold n a x y :
    a ≤ n →
    sum_below n (λ i, if decide (i < a)%nat then x else y) = INR a * x + (INR n - INR a) * y.
  Proof.
    intros Ha. replace n with (a + (n - a))%nat by lia. generalize (n - a)%nat=> m.
    rewrite sum_split (sum_ext a _ (λ _, x)) 1?(sum_ext m _ (λ _, y)).
    - rewrite !sum_const plus_INR. lra.
    - intros i _. apply decide_False. lia.
    - intros i Hi. by apply decide_True.
  Qed.
End sum.

Lemma mean_cancel n c : (0 < n)%nat → INR n * c / INR n = c.
Proof. intros Hn. field. apply not_0_INR. lia. Qed.

Lemma mean_const n c : sum_below (S n) (λ _, c) / INR (S n) = c.
Proof. rewrite sum_const mean_cancel //. lia. Qed.

Lemma expect_uniform n f : expect (uniform n) f = sum_below (S n) f / INR (S n).
Proof.
  rewrite /uniform INR_IZR_INZ /Z.of_nat. generalize (Pos.of_succ_nat n) (S n)=> d m.
  induction m as [|m IH]; first (simpl; lra).
  rewrite seq_S map_app expect_app IH /=. lra.
Qed.

Lemma mass_uniform n : mass (uniform n) = 1.
Proof. by rewrite /mass expect_uniform mean_const. Qed.

Lemma support_uniform n i : i ∈ support (uniform n) ↔ i ≤ n.
Proof. rewrite /support /uniform map_map map_id elem_of_seq. lia. Qed.
