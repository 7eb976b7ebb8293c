(** Lemmas that Coq 8.16 with std++ 1.8 and Coq 8.20 with std++ 1.11 know under
different names. They are stated here under the newer name, so that no other
file depends on the version. *)
From stdpp Require Import list.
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
