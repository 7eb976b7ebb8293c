(** The reals extended with +∞, and suprema of sequences.

There is no projection back to [R] here, on purpose: one that sent +∞ to 0 would
make every bound true of a program whose cost is infinite. *)
From Coq Require Import ClassicalDedekindReals Classical_Prop.
From Tachis.prelude Require Export reals.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Inductive ereal := Finite (x : R) | Infinity.

Definition ereal_le (x y : ereal) : Prop :=
  match x, y with
  | _, Infinity => True
  | Finite x, Finite y => x <= y
  | Infinity, Finite _ => False
  end.

Section sup.
  Context (u : nat → R).

  Local Lemma lub_exists : (∃ b, ∀ n, u n <= b) → {s | ∀ x, s <= x ↔ ∀ n, u n <= x}.
  Proof.
    intros Hb. destruct (completeness (λ y, ∃ n, y = u n)) as (s & Hupper & Hleast).
    - destruct Hb as [b Hb]. exists b. by intros y [n ->].
    - by exists (u O), O.
    - exists s. intros x. split.
      + intros Hx n. apply (Rle_trans _ s); eauto.
      + intros Hx. apply Hleast. by intros y [n ->].
  Qed.

  (** The supremum of a sequence that is known to be bounded. *)
  Definition bounded_sup (Hb : ∃ b, ∀ n, u n <= b) : R := proj1_sig (lub_exists Hb).

  Lemma bounded_sup_le Hb x : bounded_sup Hb <= x ↔ ∀ n, u n <= x.
  Proof. apply (proj2_sig (lub_exists Hb)). Qed.

  Lemma le_bounded_sup Hb n : u n <= bounded_sup Hb.
  Proof. by apply (bounded_sup_le Hb), Rle_refl. Qed.

  Definition sup : ereal :=
    match sig_not_dec (∃ b, ∀ n, u n <= b) with
    | left Hb => Finite (bounded_sup (NNPP _ Hb))
    | right _ => Infinity
    end.

  Lemma sup_le x : ereal_le sup (Finite x) ↔ ∀ n, u n <= x.
  Proof. rewrite /sup. destruct (sig_not_dec _); [apply bounded_sup_le | naive_solver]. Qed.

  Lemma sup_infinite : (∀ x, ∃ n, x < u n) → sup = Infinity.
  Proof.
    intros Hu. destruct sup as [x|] eqn:Hsup; last done.
    destruct (Hu x) as [n Hn]. suff: u n <= x by lra.
    apply sup_le. rewrite Hsup. apply Rle_refl.
  Qed.

  Lemma sup_finite x :
    (∀ n, u n <= x) → (∀ y, y < x → ∃ n, y < u n) → sup = Finite x.
  Proof.
    move=> /sup_le Hx Hu. destruct sup as [y|] eqn:Hsup; last done.
    destruct Hx as [[n Hn]%Hu| ->]; last done. suff: u n <= y by lra.
    apply sup_le. rewrite Hsup. apply Rle_refl.
  Qed.
End sup.
