(** What the runtime's recursive functions compute on a sequence that is not known
element by element. The tactics use these, and step through everything else. *)
From Tachis.python Require Export claims.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** * Python values, for invariants *)
Notation IntV n := (InjLV (LitV (LitInt n%Z))).
Notation ListV cell := (InjRV (InjRV (InjLV (InjLV (LitV (LitLoc cell)))))).

Definition bool_value (b : bool) : val := InjRV (InjLV #(Z.b2z b)).

(** The sequence of a list, given the value of each element. *)
Definition seq_of {A} (ι : A → val) (xs : list A) : val := seq_value (ι <$> xs).
Global Arguments seq_of : simpl never.
Global Arguments ints : simpl never.

Lemma seq_of_nil {A} (ι : A → val) : InjLV #() = seq_of ι [].
Proof. done. Qed.

Lemma seq_of_cons {A} (ι : A → val) v rest x xs :
  v = ι x → rest = seq_of ι xs → InjRV (v, rest) = seq_of ι (x :: xs).
Proof. by intros -> ->. Qed.

(** [e] evaluates to [v], at no cost and with no effect. *)
Definition computes `{!tachisGS cm Σ} (e : expr) (v : val) : Prop :=
  ∀ E Φ, Φ v ⊢ WP e @ E {{ Φ }}.

Section sequences.
  Context `{!tachisGS cm Σ, !FreeBookkeeping cm} {A : Type} (ι : A → val).
  Local Set Default Proof Using "Type*".
  Local Open Scope Z_scope.
  Implicit Types (xs ys : list A) (s t v : val) (i n : Z).

  Local Ltac enter := iIntros (E Φ) "HΦ"; wp_rec; wp_pures.
  Local Ltac recurse IH :=
    with_program ltac:(fun e => each_focus e ltac:(fun K e' => bind_at K e'; iApply IH)).

  Lemma seq_len_computes s xs n : s = seq_of ι xs → n = length xs → computes (seq_len s) #n.
  Proof.
    intros -> ->. induction xs as [|x xs IH]; enter; first done.
    recurse IH. wp_pures. by rewrite Z.add_1_l -Nat2Z.inj_succ.
  Qed.

  Lemma seq_is_empty_computes s xs :
    s = seq_of ι xs → computes (seq_is_empty s) #(bool_decide (length xs = 0%nat)).
  Proof. intros ->. destruct xs; by enter. Qed.

  Lemma seq_get_computes `{!Inhabited A} s xs i :
    s = seq_of ι xs → 0 ≤ i < length xs → computes (seq_get s #i) (ι (xs !!! Z.to_nat i)).
  Proof.
    intros ->. revert i. induction xs as [|x xs IH]=> i /= Hi; first lia.
    destruct (decide (i = 0)) as [->|?]; enter; first done.
    have -> : Z.to_nat i = S (Z.to_nat (i - 1)) by lia. iApply IH; [lia | done].
  Qed.

  Lemma seq_set_computes s xs i v x :
    s = seq_of ι xs → v = ι x → 0 ≤ i < length xs →
    computes (seq_set s #i v) (seq_of ι (<[Z.to_nat i := x]> xs)).
  Proof.
    intros -> ->. revert i. induction xs as [|y xs IH]=> i /= Hi; first lia.
    destruct (decide (i = 0)) as [->|?]; enter; first done.
    have -> : Z.to_nat i = S (Z.to_nat (i - 1)) by lia. recurse IH; [lia | by wp_pures].
  Qed.

  Lemma seq_delete_computes s xs i :
    s = seq_of ι xs → 0 ≤ i < length xs →
    computes (seq_delete s #i) (seq_of ι (delete (Z.to_nat i) xs)).
  Proof.
    intros ->. revert i. induction xs as [|y xs IH]=> i /= Hi; first lia.
    destruct (decide (i = 0)) as [->|?]; enter; first done.
    have -> : Z.to_nat i = S (Z.to_nat (i - 1)) by lia. recurse IH; [lia | by wp_pures].
  Qed.

  Lemma seq_append_computes s t xs ys :
    s = seq_of ι xs → t = seq_of ι ys → computes (seq_append s t) (seq_of ι (xs ++ ys)).
  Proof.
    intros -> ->. induction xs as [|x xs IH]; enter; first done. recurse IH. by wp_pures.
  Qed.

  Lemma seq_take_computes s xs n :
    s = seq_of ι xs → computes (seq_take s #n) (seq_of ι (take (Z.to_nat n) xs)).
  Proof.
    intros ->. revert n. induction xs as [|x xs IH]=> n; first (rewrite take_nil; by enter).
    destruct (decide (n ≤ 0)); enter; first by have -> : Z.to_nat n = O by lia.
    have -> : Z.to_nat n = S (Z.to_nat (n - 1)) by lia. recurse IH. by wp_pures.
  Qed.

  Lemma seq_drop_computes s xs n :
    s = seq_of ι xs → computes (seq_drop s #n) (seq_of ι (drop (Z.to_nat n) xs)).
  Proof.
    intros ->. revert n. induction xs as [|x xs IH]=> n; first (rewrite drop_nil; by enter).
    destruct (decide (n ≤ 0)); enter; first by have -> : Z.to_nat n = O by lia.
    have -> : Z.to_nat n = S (Z.to_nat (n - 1)) by lia. by iApply IH.
  Qed.

  Lemma seq_reverse_computes s xs :
    s = seq_of ι xs → computes (seq_reverse s) (seq_of ι (reverse xs)).
  Proof.
    intros ->. induction xs as [|x xs IH]; enter; first done.
    recurse IH. wp_pures. rewrite reverse_cons. by iApply (seq_append_computes _ _ _ [x]).
  Qed.

  Lemma seq_repeat_computes s x n :
    s = seq_of ι [x] → computes (seq_repeat s #n) (seq_of ι (replicate (Z.to_nat n) x)).
  Proof.
    intros ->. remember (Z.to_nat n) as k eqn:Hk. revert n Hk.
    induction k as [|k IH]=> n Hk; enter; first done.
    recurse IH; first lia. by iApply seq_append_computes.
  Qed.
End sequences.

Section integers.
  Context `{!tachisGS cm Σ, !FreeBookkeeping cm}.
  Local Set Default Proof Using "Type*".
  Local Open Scope Z_scope.
  Implicit Types m n : Z.

  (** With these a proof need not split into cases. *)
  Lemma int_min_computes m n k : k = Z.min m n → computes (int_min #m #n) #k.
  Proof.
    iIntros (-> E Φ) "HΦ". destruct (Z.min_spec n m) as [[? Hk]|[? Hk]];
      rewrite Z.min_comm Hk; by wp_call.
  Qed.

  Lemma int_max_computes m n k : k = Z.max m n → computes (int_max #m #n) #k.
  Proof. iIntros (-> E Φ) "HΦ". destruct (Z.max_spec m n) as [[? ->]|[? ->]]; by wp_call. Qed.

  Lemma int_abs_computes n : computes (int_abs #n) #(Z.abs n).
  Proof. iIntros (E Φ) "HΦ". destruct (Z.abs_spec n) as [[? ->]|[? ->]]; by wp_call. Qed.

  Lemma py_bool_computes (b : bool) : computes (py_bool #b) (bool_value b).
  Proof. iIntros (E Φ) "HΦ". destruct b; by wp_call. Qed.

  Lemma py_truth_computes (b : bool) : computes (py_truth (bool_value b)) #b.
  Proof. iIntros (E Φ) "HΦ". destruct b; by wp_call. Qed.
End integers.

(** * Facts about the words of claims *)
Lemma sorted_unique xs ys : Sorted Z.le ys → ys ≡ₚ xs → ys = sorted xs.
Proof.
  intros Hsorted Hys. apply (Sorted_unique Z.le); [done | apply (Sorted_merge_sort _) |].
  by rewrite /sorted merge_sort_Permutation.
Qed.

Lemma sorted_permutation xs ys : xs ≡ₚ ys → sorted xs = sorted ys.
Proof.
  intros Hxs. apply sorted_unique; [apply (Sorted_merge_sort _) |].
  by rewrite /sorted merge_sort_Permutation.
Qed.

(** What [len(set(xs)) == len(xs)] says. *)
Lemma distinct_by_length xs : length (set_of xs) = length xs → NoDup xs.
Proof.
  rewrite /set_of /sorted merge_sort_Permutation=> Hlength.
  have [extra Hxs] : ∃ extra, xs ≡ₚ remove_dups xs ++ extra.
  { apply submseteq_Permutation, NoDup_submseteq; [apply NoDup_remove_dups |].
    intros x. apply elem_of_remove_dups. }
  have := Permutation_length Hxs. rewrite length_app. destruct extra; simpl; last lia.
  intros _. rewrite Hxs app_nil_r. apply NoDup_remove_dups.
Qed.

Lemma factorial_pos n : (0 < factorial n)%Z.
Proof. rewrite /factorial. pose proof (lt_O_fact (Z.to_nat n)). lia. Qed.

Lemma log2_factorial_nonneg n : (0 <= log2 (IZR (factorial n)))%R.
Proof. apply log2_nonneg, IZR_le. pose proof (factorial_pos n). lia. Qed.

(** The items that a [for] has passed, after one more round. *)
Lemma take_next `{!Inhabited A} (xs : list A) (i : Z) :
  (0 ≤ i < length xs)%Z → take (Z.to_nat (i + 1)) xs = take (Z.to_nat i) xs ++ [xs !!! Z.to_nat i].
Proof. intros Hi. rewrite -take_S_r; [f_equal | apply list_lookup_lookup_total_lt]; lia. Qed.
