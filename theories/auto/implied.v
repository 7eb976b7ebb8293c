(** * Arithmetic about a function's inputs

    This shows that the short form of a bound follows from the bound. *)
From Tachis.auto Require Export reify.
From Tachis.prelude Require Import options.

(** The premises that a refutation uses, in the order in which it numbers them. *)
Inductive refuting := Refuting (used : list term) (r : refutation).

Definition implies (premises : list term) (c : term) (proof : refuting) : bool :=
  let '(Refuting used r) := proof in
  forallb (known (simplify <$> premises)) used && proves (Obligation used c) r.

Lemma implies_sound ρ premises c proof (P : Prop) :
  Forall (holds ρ) premises → (holds ρ c ↔ P) → implies premises c proof = true → P.
Proof.
  destruct proof as [used r]. intros Hpremises <- [Hused Hr]%andb_true_iff.
  apply (proves_holds ρ _ _ Hr), List.Forall_forall. intros t Ht.
  apply (known_sound ρ (simplify <$> premises)).
  - apply Forall_fmap, (Forall_impl _ _ _ Hpremises). intros s. unfold holds; simpl.
    by rewrite simplify_sound.
  - by apply (proj1 (forallb_forall _ _) Hused).
Qed.

(** Introduces the inputs, and gives [finish] their integers, with a list's length for the list. *)
Local Ltac with_inputs seen finish :=
  lazymatch goal with
  | |- ∀ _ : Z, _ => let z := fresh "z" in intros z; with_inputs (z :: seen) finish
  | |- ∀ _ : list Z, _ =>
      let l := fresh "l" in intros l; with_inputs (Z.of_nat (length l) :: seen) finish
  | _ => let ρ := eval cbv [rev_append] in (rev_append seen []) in finish ρ
  end.

(** Proves [∀ inputs, premises → condition]. *)
Ltac by_refutation proof :=
  red; with_inputs (@nil Z) ltac:(fun ρ =>
    let premises := fresh "premises" in
    intros premises; refine (implies_sound ρ _ _ proof _ _ _ _);
    [reify_hypothesis premises ρ|reify_condition|vm_cast_no_check (eq_refl true)]).
