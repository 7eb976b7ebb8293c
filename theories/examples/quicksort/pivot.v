(** What a pivot does to a list, and why a random one has a uniform rank. *)
From stdpp Require Export sorting.
From Tachis.lib Require Export sum_over.
From Tachis.prelude Require Import options.

Lemma sorted_app {A} (ord : relation A) xs ys :
  StronglySorted ord xs → StronglySorted ord ys → (∀ x y, x ∈ xs → y ∈ ys → ord x y) →
  StronglySorted ord (xs ++ ys).
Proof.
  intros Hxs Hys. induction Hxs as [|x xs _ IH Hx]=> //= Hcross. constructor.
  - apply IH=> ????. apply Hcross; [by right | done].
  - apply Forall_app, conj, Forall_forall; [done | intros; apply Hcross; [left | done]].
Qed.

Section pivot.
  Context {A : Type} (ord : relation A).
  Context `{!RelDecision ord, !PartialOrder ord, !Total ord}.
  Local Set Default Proof Using "All".

  Definition smaller (p : A) (xs : list A) : list A := filter (λ x, ¬ ord p x) xs.
  Definition larger (p : A) (xs : list A) : list A := filter (ord p) xs.
  Definition rank (xs : list A) (p : A) : nat := length (smaller p xs).

  Lemma smaller_larger p xs : smaller p xs ++ larger p xs ≡ₚ xs.
  Proof.
    rewrite /smaller /larger. induction xs as [|x xs IH]; first done.
    rewrite !filter_cons. repeat case_decide; try done; by rewrite /= -?Permutation_middle IH.
  Qed.

  Lemma sorted_around p xs ys zs :
    ys ≡ₚ smaller p xs → zs ≡ₚ larger p xs →
    StronglySorted ord ys → StronglySorted ord zs → StronglySorted ord (ys ++ p :: zs).
  Proof.
    intros Hys Hzs ??.
    have Hbelow y : y ∈ ys → ord y p.
    { rewrite Hys elem_of_list_filter. destruct (total ord y p); naive_solver. }
    have Habove z : z ∈ zs → ord p z by rewrite Hzs elem_of_list_filter; tauto.
    apply sorted_app; [done | by constructor; last apply Forall_forall |].
    intros y z Hy [->|Hz]%elem_of_cons; [|trans p]; auto.
  Qed.

  (** The sizes of the two parts, when [p] is taken out of [xs]. *)
  Lemma part_lengths xs p rest :
    xs ≡ₚ p :: rest →
    length (smaller p rest) = rank xs p ∧ length (larger p rest) = length xs - S (rank xs p).
  Proof.
    intros Hxs. have -> : rank xs p = length (smaller p rest).
    { by rewrite /rank /smaller Hxs filter_cons_False //; apply. }
    have := Permutation_length (smaller_larger p rest).
    rewrite length_app (Permutation_length Hxs) /=. lia.
  Qed.

  (** Distinct elements have each of the ranks 0, ..., n - 1 once. *)
  Lemma sum_ranks (f : nat → R) xs :
    NoDup xs → sum_over xs (λ p, f (rank xs p)) = sum_below (length xs) f.
  Proof.
    wlog Hsorted : xs / StronglySorted ord xs.
    { intros H Hxs. pose proof (merge_sort_Permutation ord xs) as Hperm.
      rewrite -Hperm in Hxs. specialize (H _ (StronglySorted_merge_sort ord xs) Hxs).
      rewrite -(Permutation_length Hperm) -H.
      rewrite (sum_over_permutation _ _ _ Hperm).
      apply sum_over_ext=> p _. by rewrite /rank /smaller Hperm. }
    revert f. induction Hsorted as [|least xs _ IH Hleast]=> f; first done.
    rewrite Forall_forall in Hleast. intros [Hnew Hxs]%NoDup_cons.
    rewrite [length _]/= sum_first /= -IH //. f_equal.
    - f_equal. apply length_zero_iff_nil, elem_of_nil_inv=> x.
      rewrite elem_of_list_filter elem_of_cons. naive_solver.
    - apply sum_over_ext=> p Hp. rewrite /rank /smaller filter_cons_True //.
      intros Hle. apply Hnew. by rewrite (anti_symm ord least p); auto.
  Qed.

  (** What the two recursive calls cost, summed over the choice of pivot. *)
  Definition parts_cost (f : nat → R) (xs : list A) (p : A) : R :=
    (f (rank xs p) + f (length xs - S (rank xs p))%nat)%R.

  Lemma sum_parts_cost f xs :
    NoDup xs → sum_over xs (parts_cost f xs) = (2 * sum_below (length xs) f)%R.
  Proof.
    move=> /(sum_ranks (λ r, f r + f (length xs - S r)%nat)%R) ->.
    rewrite sum_plus sum_reverse. lra.
  Qed.
End pivot.
