(** A claim in the form in which the proof of a caller can use it.

[meets] is about a whole program. It does not say that a call leaves its caller's cells alone,
which a weakest precondition does. *)
From Tachis.logic Require Import adequacy.
From Tachis.python Require Export claims.
From Tachis.prelude Require Import options.

Definition derivable (cm : cost_model) (e : expr) (x : R) (φ : val → Prop) : Prop :=
  (0 <= x)%R ∧ ∀ Σ (H : tachisGS cm Σ), ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}.

(** [an_int], of a result as its caller gets it. *)
Definition a_python_int (P : Z → Prop) (v : val) : Prop := ∃ n : Z, v = InjLV #n ∧ P n.

Lemma derivable_by_wp cm (defined : Prop) e x φ :
  defined ∧ (0 <= x)%R → (∀ Σ (H : tachisGS cm Σ), ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) →
  defined ∧ derivable cm e x φ.
Proof. by intros [? ?] ?. Qed.
