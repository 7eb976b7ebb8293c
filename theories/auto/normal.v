(** * Normal forms

    [simplify] writes a term as a sorted sum of monomials over atoms, whose
    arguments are in normal form too. The search keeps its terms in the same form
    ([tachis_py/search/arithmetic/polynomial.py]), with the same constant folding. *)
From Tachis.auto Require Export term.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Local Notation monomial := (list term).
Local Notation polynomial := (list (Q * monomial)).

Definition of_monomial (q : Q) (m : monomial) : term := foldr Times (Const q) m.
Fixpoint of_polynomial (p : polynomial) : term :=
  match p with
  | [] => Int 0
  | (q, m) :: p => Plus (of_monomial q m) (of_polynomial p)
  end.

Fixpoint compare_monomial (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | a :: m, b :: n => compare_term a b and_then compare_monomial m n
  end.

Fixpoint insert_atom (a : term) (m : monomial) : monomial :=
  match m with
  | b :: m' => match compare_term a b with Gt => b :: insert_atom a m' | _ => a :: m end
  | [] => [a]
  end.

Definition add_front (q : Q) (m : monomial) (p : polynomial) : polynomial :=
  match Qnum q with Z0 => p | _ => (Qred q, m) :: p end.

Fixpoint add_monomial (q : Q) (m : monomial) (p : polynomial) : polynomial :=
  match p with
  | (r, n) :: p' =>
      match compare_monomial m n with
      | Eq => add_front (q + r) m p'
      | Lt => add_front q m p
      | Gt => (r, n) :: add_monomial q m p'
      end
  | [] => add_front q m []
  end.

Definition plus (p p' : polynomial) : polynomial :=
  foldr (λ '(q, m), add_monomial q m) p' p.
Definition scale (q : Q) (m : monomial) (p : polynomial) : polynomial :=
  foldr (λ '(r, n), add_monomial (q * r) (foldr insert_atom n m)) [] p.
Definition times (p p' : polynomial) : polynomial :=
  foldr (λ '(q, m), plus (scale q m p')) [] p.

Definition constant (q : Q) : polynomial := add_front q [] [].
Definition atom (a : term) : polynomial := [(1%Q, [a])].

Definition as_constant (p : polynomial) : option Q :=
  match p with [] => Some 0%Q | [(q, [])] => Some q | _ => None end.
Definition as_integer (p : polynomial) : option Z :=
  match as_constant p with Some (Qmake z 1) => Some z | _ => None end.

Fixpoint harmonic_number (n : nat) : Q :=
  match n with O => 0 | S k => Qred (harmonic_number k + / inject_Z (Z.of_nat n)) end.
Fixpoint factorial_number (n : nat) : Z :=
  match n with O => 1 | S k => Z.of_nat n * factorial_number k end.

(** Harmonic numbers, factorials and powers of larger constants stay as they are. *)
Definition largest_folded : Z := 512.

Definition fold_function (f : function) (z : Z) : option Q :=
  let small q := if (z <=? largest_folded)%Z then Some (q tt) else None in
  match f with
  | Harmonic => small (λ _, harmonic_number (Z.to_nat z))
  | Factorial => small (λ _, inject_Z (factorial_number (Z.to_nat z)))
  | Exp2 => small (λ _, inject_Z (2 ^ z))
  | FloorLog2 => Some (inject_Z (Z.log2 z))
  | Log2 => if (2 ^ Z.log2 z =? z)%Z then Some (inject_Z (Z.log2 z)) else None
  | Power q => small (λ _, q ^ Z.of_nat (Z.to_nat z))%Q
  | Inv | Sqrt | Entry => None
  end.

Definition apply_function (f : function) (p : polynomial) : polynomial :=
  let folded :=
    match f with Inv => Qinv <$> as_constant p | _ => as_integer p ≫= fold_function f end in
  from_option constant (atom (Apply f (of_polynomial p))) folded.

Fixpoint normalize (t : term) : polynomial :=
  match t with
  | Const q => constant q
  | Symbol _ => atom t
  | Plus a b => plus (normalize a) (normalize b)
  | Times a b => times (normalize a) (normalize b)
  | Apply f a => apply_function f (normalize a)
  | Div a b =>
      let p := normalize a in let p' := normalize b in
      match as_integer p, as_integer p' with
      | Some x, Some y => constant (inject_Z (x / y))
      | _, _ => atom (Div (of_polynomial p) (of_polynomial p'))
      end
  | Ite c a b =>
      let c := normalize c in
      match as_constant c with
      | Some q => if Qle_bool 0 q then normalize a else normalize b
      | None =>
          let p := normalize a in
          let a := of_polynomial p in let b := of_polynomial (normalize b) in
          if same_term a b then p else atom (Ite (of_polynomial c) a b)
      end
  end.

Definition simplify (t : term) : term := of_polynomial (normalize t).
Definition constant_value (t : term) : option Q := as_constant (normalize t).
Definition integer_value (t : term) : option Z := as_integer (normalize t).
Definition equivalent (s t : term) : bool := same_term (simplify s) (simplify t).

Lemma Qle_bool_sound q : if Qle_bool 0 q then 0 <= Q2R q else Q2R q < 0.
Proof.
  rewrite <-RMicromega.Q2R_0. destruct (Qle_bool 0 q) eqn:Hq.
  - by apply Qle_Rle, Qle_bool_iff.
  - apply Qlt_Rlt, Qnot_le_lt. rewrite <-Qle_bool_iff, Hq. done.
Qed.

Lemma harmonic_number_sound n : Q2R (harmonic_number n) = harmonic n.
Proof.
  induction n as [|n IH]; [apply RMicromega.Q2R_0|].
  cbn [harmonic_number]. rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_plus, IH, harmonic_S.
  by rewrite Q2R_inv, Q2R_inject_Z, <-INR_IZR_INZ, S_INR.
Qed.

Lemma factorial_number_sound n : factorial_number n = Z.of_nat (fact n).
Proof. induction n as [|n IH]; [done|]. cbn [factorial_number fact]. rewrite IH. lia. Qed.

Lemma log2_power_of_two z : (0 ≤ z)%Z → log2 (IZR (2 ^ z)) = IZR z.
Proof.
  intros Hz. rewrite <-(Z2Nat.id z), <-pow_IZR, <-INR_IZR_INZ by done. apply log2_pow2.
Qed.

Lemma fold_function_sound f z q : fold_function f z = Some q → eval_function f (IZR z) = Q2R q.
Proof.
  unfold fold_function. destruct f; repeat case_match; intros [= <-]; simpl;
    rewrite ?Int_part_IZR, ?Q2R_inject_Z; try done.
  - by rewrite harmonic_number_sound.
  - rewrite <-(log2_power_of_two (Z.log2 z)) by apply Z.log2_nonneg. do 2 f_equal. lia.
  - by rewrite factorial_number_sound, INR_IZR_INZ.
  - rewrite RMicromega.Q2RpowerRZ by (right; lia). apply pow_powerRZ.
Qed.

Section soundness.
  Context (ρ : list Z).
  Local Notation "⟦ p ⟧" := (eval ρ (of_polynomial p)).
  Let product (m : monomial) : R := foldr (λ a, Rmult (eval ρ a)) 1 m.

  Local Lemma eval_cons q m p : ⟦(q, m) :: p⟧ = Q2R q * product m + ⟦p⟧.
  Proof. simpl. f_equal. induction m as [|a m IH]; simpl; rewrite ?IH; lra. Qed.
  Local Lemma eval_nil : ⟦[]⟧ = 0.
  Proof. apply eval_Int. Qed.

  Local Lemma compare_monomial_sound m n : compare_monomial m n = Eq → product m = product n.
  Proof.
    revert n. induction m as [|a m IH]; intros [|b n]; simpl; try done.
    destruct (compare_term a b) eqn:Hab; try done.
    intros ->%IH. by rewrite (compare_term_sound ρ a b).
  Qed.

  Local Lemma insert_atoms_sound m n : product (foldr insert_atom n m) = product m * product n.
  Proof.
    assert (∀ a m, product (insert_atom a m) = eval ρ a * product m) as Hinsert.
    { intros a l. induction l as [|b l IH]; simpl; [done|].
      case_match; simpl; rewrite ?IH; lra. }
    induction m as [|a m IH]; simpl; rewrite ?Hinsert, ?IH; lra.
  Qed.

  Local Lemma add_front_sound q m p : ⟦add_front q m p⟧ = Q2R q * product m + ⟦p⟧.
  Proof.
    unfold add_front. destruct (Qnum q) eqn:Hq.
    { unfold Q2R. rewrite Hq. lra. }
    all: by rewrite eval_cons, (Qeq_eqR _ _ (Qred_correct q)).
  Qed.

  Local Lemma add_monomial_sound q m p : ⟦add_monomial q m p⟧ = Q2R q * product m + ⟦p⟧.
  Proof.
    induction p as [|[r n] p IH]; cbn [add_monomial]; [apply add_front_sound|].
    destruct (compare_monomial m n) eqn:Hmn; rewrite ?add_front_sound, !eval_cons, ?IH; [|lra..].
    rewrite Q2R_plus, (compare_monomial_sound m n Hmn). lra.
  Qed.

  Local Lemma plus_sound p p' : ⟦plus p p'⟧ = ⟦p⟧ + ⟦p'⟧.
  Proof.
    unfold plus. induction p as [|[q m] p IH]; cbn [foldr];
      rewrite ?add_monomial_sound, ?IH, ?eval_cons, ?eval_nil; lra.
  Qed.

  Local Lemma scale_sound q m p : ⟦scale q m p⟧ = Q2R q * product m * ⟦p⟧.
  Proof.
    unfold scale. induction p as [|[r n] p IH]; cbn [foldr];
      rewrite ?add_monomial_sound, ?insert_atoms_sound, ?Q2R_mult, ?IH, ?eval_cons, ?eval_nil; lra.
  Qed.

  Local Lemma times_sound p p' : ⟦times p p'⟧ = ⟦p⟧ * ⟦p'⟧.
  Proof.
    unfold times. induction p as [|[q m] p IH]; cbn [foldr];
      rewrite ?plus_sound, ?scale_sound, ?IH, ?eval_cons, ?eval_nil; lra.
  Qed.

  Local Lemma constant_sound q : ⟦constant q⟧ = Q2R q.
  Proof. unfold constant. rewrite add_front_sound, eval_nil. simpl. lra. Qed.
  Local Lemma atom_sound a : ⟦atom a⟧ = eval ρ a.
  Proof. unfold atom. rewrite eval_cons, eval_nil, RMicromega.Q2R_1. simpl. lra. Qed.

  Local Lemma as_constant_sound p q : as_constant p = Some q → ⟦p⟧ = Q2R q.
  Proof.
    destruct p as [|[r [|]] [|]]; intros [= <-]; [done|].
    rewrite eval_cons, eval_nil. simpl. lra.
  Qed.
  Local Lemma as_integer_sound p z : as_integer p = Some z → ⟦p⟧ = IZR z.
  Proof.
    unfold as_integer. destruct (as_constant p) as [[n []]|] eqn:Hp; intros [= <-].
    rewrite (as_constant_sound _ _ Hp). apply Q2R_inject_Z.
  Qed.

  Local Lemma apply_function_sound f p : ⟦apply_function f p⟧ = eval_function f ⟦p⟧.
  Proof.
    unfold apply_function. set (folded := match f with Inv => _ | _ => _ end).
    destruct folded as [q|] eqn:Hq; cbn [from_option]; [|apply atom_sound].
    rewrite constant_sound. destruct f; subst folded.
    { apply fmap_Some in Hq as (r & ->%as_constant_sound & ->). simpl.
      rewrite RMicromega.Q2R_inv_ext. destruct (Qeq_bool r 0) eqn:Hr; [|done].
      by rewrite (RMicromega.Qeq_true _ _ Hr), RMicromega.Q2R_0, Rinv_0. }
    all: by apply bind_Some in Hq as (z & ->%as_integer_sound & ->%fold_function_sound).
  Qed.

  Lemma simplify_sound t : eval ρ (simplify t) = eval ρ t.
  Proof.
    unfold simplify.
    induction t as [q|i|a IHa b IHb|a IHa b IHb|f a IHa|a IHa b IHb|c IHc a IHa b IHb];
      cbn [normalize eval]; rewrite <-?IHa, <-?IHb, <-?IHc.
    - apply constant_sound.
    - apply atom_sound.
    - apply plus_sound.
    - apply times_sound.
    - apply apply_function_sound.
    - destruct (as_integer (normalize a)) eqn:Ha; [|apply atom_sound].
      destruct (as_integer (normalize b)) eqn:Hb; [|apply atom_sound].
      rewrite (as_integer_sound _ _ Ha), (as_integer_sound _ _ Hb), !Int_part_IZR.
      by rewrite constant_sound, Q2R_inject_Z.
    - destruct (as_constant (normalize c)) as [q|] eqn:Hc.
      + rewrite (as_constant_sound _ _ Hc). pose proof (Qle_bool_sound q).
        destruct (Qle_bool 0 q), (Rle_dec _ _); lra.
      + destruct (same_term _ _) eqn:Hsame; [|apply atom_sound].
        apply (same_term_sound ρ) in Hsame. by destruct (Rle_dec _ _).
  Qed.

  Lemma constant_value_sound t q : constant_value t = Some q → eval ρ t = Q2R q.
  Proof. rewrite <-simplify_sound. apply as_constant_sound. Qed.
  Lemma integer_value_sound t z : integer_value t = Some z → eval ρ t = IZR z.
  Proof. rewrite <-simplify_sound. apply as_integer_sound. Qed.
  Lemma equivalent_sound s t : equivalent s t = true → eval ρ s = eval ρ t.
  Proof. intros H%(same_term_sound ρ). by rewrite !simplify_sound in H. Qed.
End soundness.

(** Whether [t] is a true constant or one of [facts], which are in normal form. *)
Definition known (facts : list term) (t : term) : bool :=
  match constant_value t with
  | Some q => Qle_bool 0 q
  | None => existsb (same_term (simplify t)) facts
  end.

Lemma known_sound ρ facts t : Forall (holds ρ) facts → known facts t = true → holds ρ t.
Proof.
  unfold known, holds. intros Hfacts. destruct (constant_value t) as [q|] eqn:Ht.
  - intros Hq. pose proof (Qle_bool_sound q) as H.
    by rewrite Hq, <-(constant_value_sound ρ t) in H.
  - intros (s & Hs & Hsame%(same_term_sound ρ))%existsb_exists.
    rewrite <-simplify_sound, Hsame. by apply (proj1 (List.Forall_forall _ _) Hfacts).
Qed.
