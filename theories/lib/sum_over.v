(** Sums over the elements of a list. *)
From Tachis.prob Require Export sum.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Fixpoint sum_over {A} (xs : list A) (f : A → R) : R :=
  match xs with [] => 0 | x :: xs => f x + sum_over xs f end.

Section sum_over.
  Context {A : Type}.
  Implicit Types (xs ys : list A) (f g : A → R).

  Lemma sum_over_le xs f g : (∀ x, x ∈ xs → f x <= g x) → sum_over xs f <= sum_over xs g.
  Proof.
    rewrite -Forall_forall. induction 1; simpl; lra.
  Qed.

  Lemma sum_over_ext xs f g : (∀ x, x ∈ xs → f x = g x) → sum_over xs f = sum_over xs g.
  Proof. intros H. apply Rle_antisym; apply sum_over_le=> x /H; lra. Qed.

  Lemma sum_over_const xs c : sum_over xs (λ _, c) = INR (length xs) * c.
  Proof. induction xs; rewrite [length _]/= ?S_INR /=; lra. Qed.

  Lemma sum_over_nonneg xs f : (∀ x, 0 <= f x) → 0 <= sum_over xs f.
  Proof. intros Hf. induction xs as [|x xs IH]; simpl; [|specialize (Hf x)]; lra. Qed.

  Lemma sum_over_permutation xs ys f : xs ≡ₚ ys → sum_over xs f = sum_over ys f.
  Proof. induction 1; simpl; lra. Qed.

  (** Drawing an index and looking it up is drawing an element. *)
  Lemma sum_lookup xs f : sum_below (length xs) (λ i, from_option f 0 (xs !! i)) = sum_over xs f.
  Proof. induction xs as [|x xs IH]; first done. by rewrite [length _]/= sum_first /= IH. Qed.

  Lemma sum_exchange n xs (f : nat → A → R) :
    sum_below n (λ i, sum_over xs (f i)) = sum_over xs (λ x, sum_below n (λ i, f i x)).
  Proof. induction xs as [|x xs IH]; rewrite /= ?sum_const ?sum_plus ?IH; lra. Qed.
End sum_over.
