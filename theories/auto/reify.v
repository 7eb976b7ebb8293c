(** * From the statement of a claim to the claim as data

    Each lemma turns one operation into a term, and [tachis_py/search/symbolic/claims.py] makes
    the same choices. A premise that has no term, such as one about the elements of
    a list, is left out. *)
From Tachis.auto Require Export checker.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition Yes : term := Int 0.
Definition No : term := Int (-1).
Definition Not (c : term) : term := Ite c No Yes.
Definition Same (a b : term) : term := Ite (Sub a b) (Sub b a) No.

Section lemmas.
  Context (ρ : list Z).
  Local Notation "t ⇓ x" := (eval ρ t = x) (at level 70).
  Local Notation "t ⇔ P" := (holds ρ t ↔ P) (at level 70).

  Local Ltac cases :=
    unfold Same, Not, Yes, No in *; eval_simpl; subst; repeat destruct (Rle_dec _ _).

  Lemma reify_symbol i z : ρ !! i = Some z → Symbol i ⇓ IZR z.
  Proof. by simpl=> ->. Qed.

  Section operations.
    Context (a b : term) (x y : R) (Ha : a ⇓ x) (Hb : b ⇓ y).
    Local Set Default Proof Using "Ha Hb".

    Lemma reify_plus : Plus a b ⇓ x + y. Proof. cases; lra. Qed.
    Lemma reify_minus : Sub a b ⇓ x - y. Proof. cases; lra. Qed.
    Lemma reify_times : Times a b ⇓ x * y. Proof. cases; lra. Qed.
    Lemma reify_ratio : Times a (Apply Inv b) ⇓ x / y. Proof. by cases. Qed.
    Lemma reify_max : Ite (Sub a b) a b ⇓ Rmax x y. Proof. unfold Rmax. cases; lra. Qed.
    Lemma reify_min : Ite (Sub a b) b a ⇓ Rmin x y. Proof. unfold Rmin. cases; lra. Qed.
    Lemma reify_le : Sub b a ⇔ (x <= y). Proof. cases; lra. Qed.
    Lemma reify_lt : Not (Sub a b) ⇔ (x < y). Proof. cases; lra. Qed.
    Lemma reify_eq : Same a b ⇔ (x = y). Proof. cases; lra. Qed.
  End operations.

  Lemma reify_neg a x : a ⇓ x → Neg a ⇓ - x.
  Proof. intros. cases; lra. Qed.
  Lemma reify_abs a x : a ⇓ x → Ite a a (Neg a) ⇓ Rabs x.
  Proof. intros. unfold Rabs. destruct (Rcase_abs _); cases; lra. Qed.
  Lemma reify_log2 a x : a ⇓ x → Apply Log2 a ⇓ log2 x.
  Proof. by intros <-. Qed.
  Lemma reify_sqrt a x : a ⇓ x → Apply Sqrt a ⇓ R_sqrt.sqrt x.
  Proof. by intros <-. Qed.
  Lemma reify_exponential a x q b n :
    a ⇓ x → constant_value a = Some q → b ⇓ IZR n → Apply (Power q) b ⇓ x ^ Z.to_nat n.
  Proof. intros <- ->%(constant_value_sound ρ) Hb. by rewrite /= Hb Int_part_IZR. Qed.
  Lemma reify_integer_exponential p b n :
    b ⇓ IZR n → Ite b (Apply (Power (inject_Z (Zpos p))) b) (Int 0) ⇓ IZR (Zpos p ^ n).
  Proof.
    intros Hb. cbn [eval eval_function Int]. rewrite Hb Int_part_IZR !Q2R_inject_Z pow_IZR.
    destruct (Rle_dec _ _) as [?%le_IZR|?%Rnot_le_lt%lt_IZR];
      [by rewrite Z2Nat.id|by rewrite Z.pow_neg_r].
  Qed.
  Lemma reify_power a x n : a ⇓ x → Nat.iter n (Times a) (Int 1) ⇓ x ^ n.
  Proof. intros <-. induction n as [|n IH]; [apply eval_Int|by rewrite /= -IH]. Qed.

  Section integers.
    Context (a : term) (x : Z) (Ha : a ⇓ IZR x).
    Local Set Default Proof Using "All".

    Lemma reify_harmonic : Apply Harmonic a ⇓ harmonic (Z.to_nat x).
    Proof. by rewrite /= Ha Int_part_IZR. Qed.
    Lemma reify_factorial : Apply Factorial a ⇓ IZR (factorial x).
    Proof. by rewrite /= Ha Int_part_IZR INR_IZR_INZ. Qed.
    Lemma reify_exp2 : Apply Exp2 a ⇓ IZR (2 ^ x).
    Proof. by rewrite /= Ha Int_part_IZR. Qed.
    Lemma reify_integer_power n :
      (0 <=? n)%Z = true → Nat.iter (Z.to_nat n) (Times a) (Int 1) ⇓ IZR (x ^ n).
    Proof. intros ?%Z.leb_le. by rewrite (reify_power _ _ _ Ha) pow_IZR Z2Nat.id. Qed.

    Context (b : term) (y : Z) (Hb : b ⇓ IZR y).

    Lemma reify_div : Div a b ⇓ IZR (x / y).
    Proof. by rewrite /= Ha Hb !Int_part_IZR. Qed.
    Lemma reify_mod : remainder a b ⇓ IZR (x mod y).
    Proof.
      replace (x mod y)%Z with (x - y * (x / y))%Z by (pose proof (Z_div_mod_eq_full x y); lia).
      rewrite minus_IZR mult_IZR -reify_div -Ha -Hb. apply eval_Sub.
    Qed.
    Lemma reify_integer_le : Sub b a ⇔ (x ≤ y)%Z.
    Proof. rewrite (reify_le _ _ _ _ Ha Hb). split; [apply le_IZR|apply IZR_le]. Qed.
    Lemma reify_integer_lt : Pred (Sub b a) ⇔ (x < y)%Z.
    Proof.
      rewrite /holds eval_Pred eval_Sub Ha Hb -!minus_IZR.
      split; [intros ?%le_IZR|intros ?; apply IZR_le]; lia.
    Qed.
    Lemma reify_integer_eq : Same a b ⇔ (x = y).
    Proof. rewrite (reify_eq _ _ _ _ Ha Hb). split; [apply eq_IZR|by intros ->]. Qed.
  End integers.

  Lemma reify_true : Yes ⇔ True. Proof. cases; intuition lra. Qed.
  Lemma reify_false : No ⇔ False. Proof. cases; intuition lra. Qed.
  Lemma reify_not c P : c ⇔ P → Not c ⇔ (¬ P).
  Proof. intros <-. cases; lra. Qed.
  Lemma reify_and c d P Q : c ⇔ P → d ⇔ Q → Ite c d No ⇔ (P ∧ Q).
  Proof. intros <- <-. cases; lra. Qed.
  Lemma reify_or c d P Q : c ⇔ P → d ⇔ Q → Ite c Yes d ⇔ (P ∨ Q).
  Proof. intros <- <-. cases; lra. Qed.
  Lemma reify_if c a b P (decision : Decision P) x y :
    c ⇔ P → a ⇓ x → b ⇓ y → Ite c a b ⇓ (if decide P then x else y).
  Proof. intros ? <- <-. destruct (decide P); cases; tauto. Qed.

  Lemma reify_premise c cs (P : Prop) :
    P → c ⇔ P → Forall (holds ρ) cs → Forall (holds ρ) (c :: cs).
  Proof. intros ? Hc ?. constructor; [by apply Hc|done]. Qed.

  Context (root : expr).

  Lemma reify_unit : describes root ρ [] SUnit #().
  Proof. done. Qed.
  Lemma reify_pair a b u w :
    describes root ρ [] a u → describes root ρ [] b w → describes root ρ [] (SPair a b) (PairV u w).
  Proof. simpl. eauto. Qed.
  Lemma reify_literal a (z : Z) : a ⇓ IZR z → describes root ρ [] (SInt a) #z.
  Proof. simpl. eauto. Qed.

  Lemma describes_ints ls a v :
    describes root ρ ls (SSeq a (SLeft SSomeInt)) v ↔
    ∃ items, v = ints items ∧ a ⇓ IZR (Z.of_nat (length items)).
  Proof.
    assert (∀ items, ints items = sequence (int_value <$> items)) as Hints by done.
    setoid_rewrite Hints. split.
    - intros (vs & -> & -> & Hvs).
      induction Hvs as [|? vs (? & -> & x & ->) _ (items & Hitems & Hlength)].
      { by exists []. }
      exists (x :: items). apply eq_IZR, (inj Z.of_nat) in Hlength.
      by rewrite fmap_cons /= Hitems Hlength.
    - intros (items & -> & Ha). eexists. split_and!; [done|by rewrite length_fmap|].
      apply Forall_fmap, Forall_true=> x. simpl. eexists; eauto.
  Qed.

  Lemma reify_ints a items :
    a ⇓ IZR (Z.of_nat (length items)) → describes root ρ [] (SSeq a (SLeft SSomeInt)) (ints items).
  Proof. intros. apply describes_ints. eauto. Qed.
End lemmas.

Lemma IZR_max x y : IZR (Z.max x y) = Rmax (IZR x) (IZR y).
Proof.
  destruct (Z.max_spec x y) as [[?%IZR_lt ->]|[?%IZR_le ->]]; unfold Rmax;
    destruct (Rle_dec _ _); lra.
Qed.
Lemma IZR_min x y : IZR (Z.min x y) = Rmin (IZR x) (IZR y).
Proof.
  destruct (Z.min_spec x y) as [[?%IZR_lt ->]|[?%IZR_le ->]]; unfold Rmin;
    destruct (Rle_dec _ _); lra.
Qed.
Lemma IZR_if P (decision : Decision P) x y :
  IZR (if decide P then x else y) = if decide P then IZR x else IZR y.
Proof. by destruct (decide P). Qed.

Section results.
  Context (root : expr) (ρ : list Z) (c : term).
  Let gives (s : sval) (returns : val → Prop) : Prop :=
    ∀ z ls v, describes root (ρ ++ [z]) ls s v → holds (ρ ++ [z]) c → returns v.

  Lemma reify_any_result (P : Prop) : (∀ z, holds (ρ ++ [z]) c ↔ P) → gives SAny (λ _, P).
  Proof. by intros Hc z ls v _ ?%Hc. Qed.

  Lemma reify_an_int P :
    (∀ z, holds (ρ ++ [z]) c ↔ P z) → gives (SInt (Symbol (length ρ))) (an_int P).
  Proof.
    intros Hc z ls v (x & -> & Hx) ?%Hc. rewrite eval_last in Hx. apply eq_IZR in Hx as ->.
    by exists x.
  Qed.

  Lemma reify_a_list P :
    (∀ items, holds (ρ ++ [Z.of_nat (length items)]) c ↔ P items) →
    gives (SSeq (Symbol (length ρ)) (SLeft SSomeInt)) (a_list P).
  Proof.
    intros Hc z ls v (items & -> & Hz)%describes_ints. rewrite eval_last in Hz.
    apply eq_IZR in Hz as ->. intros ?%Hc. by exists items.
  Qed.
End results.

(** ** Tactics *)
Local Ltac position x xs :=
  lazymatch xs with x :: _ => constr:(O) | _ :: ?rest =>
    let i := position x rest in constr:(S i) end.

Local Ltac reify_head :=
  lazymatch goal with
  | |- eval ?ρ _ = IZR ?z =>
      let through lemma := (refine (eq_trans _ (eq_sym lemma))) in
      lazymatch z with
      | Z0 => apply eval_Int | Zpos _ => apply eval_Int | Zneg _ => apply eval_Int
      | (?x + ?y)%Z => through (plus_IZR x y)
      | (?x - ?y)%Z => through (minus_IZR x y)
      | (?x * ?y)%Z => through (mult_IZR x y)
      | (- ?x)%Z => through (opp_IZR x)
      | Z.abs ?x => through (abs_IZR x)
      | Z.max ?x ?y => through (IZR_max x y)
      | Z.min ?x ?y => through (IZR_min x y)
      | if @decide ?P ?decision then ?x else ?y => through (IZR_if P decision x y)
      | (_ / _)%Z => eapply reify_div
      | (_ mod _)%Z => eapply reify_mod
      | (_ ^ Zpos _)%Z => eapply reify_integer_power; [|reflexivity]
      | (2 ^ _)%Z => eapply reify_exp2
      | (Zpos _ ^ _)%Z => eapply reify_integer_exponential
      | factorial _ => eapply reify_factorial
      | _ => let i := position z ρ in exact (reify_symbol ρ i z eq_refl)
      end
  | |- eval _ _ = ?x =>
      lazymatch x with
      | _ + _ => eapply reify_plus
      | _ - _ => eapply reify_minus
      | _ * _ => eapply reify_times
      | _ / _ => eapply reify_ratio
      | - _ => eapply reify_neg
      | _ ^ Z.to_nat (Zpos _) => eapply reify_power
      | _ ^ Z.to_nat _ => eapply reify_exponential
      | R_sqrt.sqrt _ => eapply reify_sqrt
      | Rabs _ => eapply reify_abs
      | Rmax _ _ => eapply reify_max
      | Rmin _ _ => eapply reify_min
      | log2 _ => eapply reify_log2
      | harmonic (Z.to_nat _) => eapply reify_harmonic
      | if decide _ then _ else _ => eapply reify_if
      end
  | |- constant_value _ = _ => vm_compute; reflexivity
  | |- holds _ _ ↔ ?P =>
      lazymatch P with
      | True => apply reify_true
      | False => apply reify_false
      | ¬ _ => eapply reify_not
      | _ ∧ _ => eapply reify_and
      | _ ∨ _ => eapply reify_or
      | (_ ≤ _)%Z => eapply reify_integer_le
      | (_ < _)%Z => eapply reify_integer_lt
      | @eq Z _ _ => eapply reify_integer_eq
      | _ <= _ => eapply reify_le
      | _ < _ => eapply reify_lt
      | @eq R _ _ => eapply reify_eq
      end
  end.

(** Solves [eval ρ ?t = x] and [holds ρ ?t ↔ P]. The match stops it when no goal is left. *)
Local Ltac reify := lazymatch goal with |- _ => reify_head; reify end.

(** The integers in a tuple of arguments, with a list's length for the list. *)
Local Ltac inputs v rest :=
  lazymatch v with
  | LitV LitUnit => rest
  | LitV (LitInt ?z) => constr:(z :: rest)
  | ints ?items => constr:(Z.of_nat (length items) :: rest)
  | PairV ?u ?w => let rest := inputs w rest in inputs u rest
  end.

Local Ltac reify_arguments :=
  lazymatch goal with
  | |- describes _ _ _ _ (LitV LitUnit) => apply reify_unit
  | |- describes _ _ _ _ (LitV _) => eapply reify_literal; reify
  | |- describes _ _ _ _ (ints _) => eapply reify_ints; reify
  | |- describes _ _ _ _ (PairV _ _) => eapply reify_pair; reify_arguments
  end.

(** Adds each conjunct of [H] that has a term to the list in the goal. *)
Local Ltac reify_premises H :=
  lazymatch type of H with
  | _ ∧ _ => reify_premises (proj1 H); reify_premises (proj2 H)
  | ?P => try (eapply (reify_premise _ _ _ P H); [reify|])
  end.

Local Ltac reify_lengths ρ :=
  lazymatch ρ with
  | [] => apply List.Forall_nil
  | Z.of_nat ?n :: ?rest => reify_premises (Nat2Z.is_nonneg n); reify_lengths rest
  | _ :: ?rest => reify_lengths rest
  end.

(** For other tactics that turn a statement about the inputs [ρ] into terms. *)
Ltac reify_condition := reify.
Ltac reify_hypothesis H ρ := reify_premises H; reify_lengths ρ.

Local Ltac reify_result returns :=
  lazymatch returns with
  | an_int ?P => refine (reify_an_int _ _ _ P _)
  | a_list ?P => refine (reify_a_list _ _ _ P _)
  | anything => refine (reify_any_result _ _ _ True _)
  | λ _, ?P => refine (reify_any_result _ _ _ P _)
  end; intro; cbn [app]; reify.

Local Ltac model_of cm :=
  lazymatch cm with
  | cost_all => AllSteps | cost_app => Applications | cost_entropy => Entropy
  | cost_tick => Ticks | cost_draws => Draws
  end.

(** Gives [finish] the integers of the [arguments], and how many they are. *)
Ltac with_integers arguments finish :=
  let ρ := inputs arguments (@nil Z) in
  let n := eval cbv [length] in (length ρ) in
  finish ρ n.

(** Solves [reflects], for a claim whose terms are still to be found. *)
Ltac reify_claim requires ρ returns :=
  split; [reflexivity|..];
  cbn [claim_arguments claim_requires claim_defined claim_bound claim_result claim_ensures];
  [reify_arguments|reify_premises requires; reify_lengths ρ|reify|reify|reify_result returns].

(** Proves the statement of a claim. The kernel runs the checker at [Qed]. *)
Ltac by_certificate proof :=
  red; intros *;
  let requires := fresh "requires" in
  intros requires;
  lazymatch goal with
  | |- ?defined ∧ ?form ?cm (App (Val ?entry) (Val ?arguments)) ?bound (outcome ?returns ?raises) =>
      let m := model_of cm in
      let m := lazymatch form with meets => m | withstands => constr:(Opposed m) end in
      with_integers arguments ltac:(fun ρ n =>
        refine (check_sound (Claim m entry n _ _ _ _ _ _ raises) proof greatest_depth
                  ρ arguments defined bound returns _ _);
        [reify_claim requires ρ returns|vm_cast_no_check (eq_refl true)])
  end.
