(** Lemmas that std++ 1.8, 1.11 and 1.13 know under different names. They are
stated here, so that no other file depends on the version. *)
From stdpp Require Import list fin_maps.
From Tachis.prelude Require Import options.

Section length.
  Context {A : Type}.
  Implicit Types xs ys : list A.

  Lemma length_app xs ys : length (xs ++ ys) = length xs + length ys.
  Proof. induction xs; simpl; congruence. Qed.

  Lemma length_fmap {B} (f : A → B) xs : length (f <$> xs) = length xs.
  Proof. induction xs; csimpl; congruence. Qed.

  Lemma length_insert xs i x : length (<[i:=x]> xs) = length xs.
  Proof. revert i; induction xs; intros [|i]; simpl; auto. Qed.

  Lemma length_replicate n (x : A) : length (replicate n x) = n.
  Proof. induction n; simpl; congruence. Qed.
End length.

Lemma length_seq start n : length (seq start n) = n.
Proof. revert start; induction n; simpl; auto. Qed.

(** Before std++ 1.13, these had no [_eq]. *)
Lemma lookup_insert_eq `{FinMap K M} {A} (m : M A) i x : <[i:=x]> m !! i = Some x.
Proof. apply lookup_insert_Some. auto. Qed.

Lemma lookup_singleton_eq `{FinMap K M} {A} i (x : A) : ({[i := x]} : M A) !! i = Some x.
Proof. by apply lookup_singleton_Some. Qed.

(** These are stated exactly as std++ had them in 1.8 and 1.11, under the older name,
so that a proof written then checks on Rocq too. *)
Section elem_of.
  Context {A : Type}.
  Implicit Types (x y : A) (l : list A).

  Lemma elem_of_list_here x l : x ∈ x :: l.
  Proof. constructor. Qed.

  Lemma elem_of_list_singleton x y : x ∈ [y] ↔ x = y.
  Proof. rewrite elem_of_cons, elem_of_nil. tauto. Qed.

  Lemma elem_of_list_In l x : x ∈ l ↔ In x l.
  Proof. induction l; rewrite ?elem_of_nil, ?elem_of_cons; naive_solver. Qed.

  Lemma elem_of_list_lookup l x : x ∈ l ↔ ∃ i, l !! i = Some x.
  Proof.
    induction l as [|y l IH]; [rewrite elem_of_nil; naive_solver|].
    rewrite elem_of_cons, IH. split.
    - intros [->|[i Hi]]; [by exists 0|by exists (S i)].
    - intros [[|i] Hi]; naive_solver.
  Qed.

  Lemma elem_of_list_lookup_2 l i x : l !! i = Some x → x ∈ l.
  Proof. rewrite elem_of_list_lookup. eauto. Qed.

  Lemma elem_of_list_filter (P : A → Prop) `{∀ x, Decision (P x)} l x :
    x ∈ filter P l ↔ P x ∧ x ∈ l.
  Proof.
    induction l; [rewrite filter_nil, elem_of_nil; tauto|].
    rewrite filter_cons. case_decide; rewrite !elem_of_cons; naive_solver.
  Qed.

  Lemma elem_of_list_join x (ls : list (list A)) : x ∈ mjoin ls ↔ ∃ l, x ∈ l ∧ l ∈ ls.
  Proof.
    induction ls; simpl; [setoid_rewrite elem_of_nil; naive_solver|].
    rewrite elem_of_app. setoid_rewrite elem_of_cons. naive_solver.
  Qed.

  Context {B : Type}.

  Lemma elem_of_list_bind (f : A → list B) (x : B) l : x ∈ l ≫= f ↔ ∃ y, x ∈ f y ∧ y ∈ l.
  Proof.
    induction l; csimpl; [setoid_rewrite elem_of_nil; naive_solver|].
    rewrite elem_of_app. setoid_rewrite elem_of_cons. naive_solver.
  Qed.

  Lemma elem_of_list_fmap (f : A → B) l (x : B) : x ∈ f <$> l ↔ ∃ y, x = f y ∧ y ∈ l.
  Proof.
    induction l; csimpl; [setoid_rewrite elem_of_nil|setoid_rewrite elem_of_cons]; naive_solver.
  Qed.

  Lemma elem_of_list_fmap_1 (f : A → B) l x : x ∈ l → f x ∈ f <$> l.
  Proof. rewrite elem_of_list_fmap. eauto. Qed.
End elem_of.

Lemma Forall2_transitive {A B} (P : A → B → Prop) {C} (Q : B → C → Prop) (R : A → C → Prop) l k lC :
  (∀ x y z, P x y → Q y z → R x z) → Forall2 P l k → Forall2 Q k lC → Forall2 R l lC.
Proof. intros Hstep Hlk. revert lC. induction Hlk; inversion 1; eauto. Qed.
