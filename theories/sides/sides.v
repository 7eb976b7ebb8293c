(** What an automatic proof of a lower bound, of termination or of a tail imports. *)
From Tachis.auto Require Import reify.
From Tachis.sides Require Export arguments.
From Tachis.prelude Require Import options.

Lemma never_exceeds how cm e x chance :
  (0 <= chance)%R → rarely_exceeds how cm e x 0 → rarely_exceeds how cm e x chance.
Proof. intros Hchance H opponent σ Hfaces n. apply: Rle_trans Hchance. by apply H. Qed.

Lemma and_weakened (P Q R : Prop) : (Q → R) → P ∧ Q → P ∧ R.
Proof. tauto. Qed.

(** Solves [costs_at_most] from the statement of an upper bound. *)
Ltac by_upper_bound H :=
  first [exact (meets_at_most _ _ _ _ (proj2 H))|exact (withstands_at_most _ _ _ _ (proj2 H))].

(** Proves [defined ∧ fact] under [requires], but for what the argument [presumes]. The exceptions
    that the scripts leave by are [raises]. The kernel runs the checker at [Qed]. *)
Ltac by_argument requires model raises outline argument refutations :=
  lazymatch argument with
  | Capped _ => refine (and_weakened _ _ _ (never_exceeds _ _ _ _ _ _) _); [lra|]
  | _ => idtac
  end;
  lazymatch goal with |- ?defined ∧ ?fact =>
  lazymatch fact with context [App (Val ?entry) (Val ?arguments)] =>
    let bound :=
      lazymatch fact with
      | rarely_exceeds _ _ _ ?x _ => x | costs_at_least _ _ _ ?x => x
      | infinite_where _ _ _ ?x => x | endless_where _ ?x => x
      | _ => constr:(0%R)
      end in
    let returns := lazymatch fact with behaves _ _ (outcome ?P _) => P | _ =>
      constr:(anything) end in
    with_integers arguments ltac:(fun ρ n =>
      refine (argument_sound (Claim model entry n _ _ _ _ _ _ raises) outline argument refutations
                ρ arguments defined bound returns _ _ _);
      [reify_claim requires ρ returns|vm_cast_no_check (eq_refl true)|first
        [exact I|exact eq_refl|eexists]])
  end end.
