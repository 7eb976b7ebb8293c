(** * Whether an element passes the test of a count *)
From Tachis.data Require Export segments.
From Tachis.prelude Require Import options.

Definition relates (r : standing) (x y : term) : list term :=
  match r with
  | Whatever => [] | Below => [Pred (Sub y x)] | Equal => [Sub x y; Sub y x] | Above =>
    [Pred (Sub x y)]
  end.

(** What holds just if an element that [a] describes passes. *)
Fixpoint conditions (w : list bool) (r : standing) (y : term) (a : sval) : option (list term) :=
  match w, a with
  | [], SInt x => check integral y; Some (relates r x y)
  | [], _ => if r is Whatever then Some [] else None
  | false :: w, SLeft a | true :: w, SRight a => conditions w r y a
  | false :: _, SRight _ | true :: _, SLeft _ => Some [Int (-1)]
  | _, _ => None
  end.

Definition conditions_of (c : count) : sval → option (list term) :=
  conditions (wrapper c) (stands c) (limit c).

Fixpoint verdict (facts : list term) (c : count) (a : sval) : option bool :=
  if a is SEither a b then
    x ← verdict facts c a; y ← verdict facts c b; check Bool.eqb x y; Some x
  else
    ts ← conditions_of c a;
    if forallb (known facts) ts then Some true
    else check existsb (λ t, known facts (Pred (Neg t))) ts; Some false.

Fixpoint not_all (ts : list term) : term :=
  match ts with [] => Int (-1) | [t] => negation t | t :: ts => Ite t (not_all ts) (Int 0) end.

(** What a count of a single element says of it. *)
Definition told (a : sval) (c : count) : list term :=
  match conditions_of c a, integer_value (amount c) with
  | Some ts, Some 1%Z => ts
  | Some ts, Some 0%Z => [not_all (simplify <$> ts)]
  | _, _ => []
  end.

(** Of the shapes that a single element may have, those that its counts leave. *)
Definition contradicts (a : sval) (c : count) : bool :=
  if verdict [] c a is Some b then equivalent (amount c) (Int (1 - Z.b2z b)) else false.

Fixpoint is_ruled_out (cs : list count) (a : sval) : bool :=
  if a is SEither a b then is_ruled_out cs a && is_ruled_out cs b else existsb (contradicts a) cs.

Fixpoint narrowed (cs : list count) (a : sval) : sval :=
  if a is SEither b c then
    if is_ruled_out cs b then narrowed cs c else if is_ruled_out cs c then narrowed cs b else a
  else a.

Section soundness.
  Context (root : expr) (ρ : list Z) (ls : list val).
  Local Notation describes := (describes root ρ ls).

  Local Lemma relates_sound r x y (a b : Z) :
    eval ρ x = IZR a → eval ρ y = IZR b →
    Forall (holds ρ) (relates r x y) ↔ related r (LitV (LitInt a)) b = true.
  Proof.
    intros Hx Hy. assert (∀ z, (0 <= IZR z)%R ↔ (0 ≤ z)%Z)
      as Hz by (split; [apply le_IZR|apply IZR_le]).
    destruct r; cbn [relates related];
      rewrite ?Forall_cons Forall_nil // /holds ?eval_Pred !eval_Sub Hx Hy -!minus_IZR !Hz; lia.
  Qed.

  Lemma conditions_sound c a v ts :
    conditions_of c a = Some ts → describes a v →
    (Forall (holds ρ) ts → score ρ c v = 1%Z) ∧ (¬ Forall (holds ρ) ts → score ρ c v = 0%Z).
  Proof.
    rewrite /conditions_of /score. destruct c as [w r y n]; simpl. intros Hts Hv.
    cut (Forall (holds ρ) ts ↔ passes w r (Int_part (eval ρ y)) v = true).
    { intros ->. destruct (passes _ _ _ _); split; naive_solver. }
    revert a v Hts Hv. induction w as [|side w IH]=> a v.
    - destruct a; try (destruct r; try discriminate; intros [= <-]; by rewrite Forall_nil).
      simpl. destruct (integral y) eqn:Hy; last done. apply (integral_sound ρ) in Hy as [b Hy].
      intros [= <-] (z & -> & Hz). rewrite Hy Int_part_IZR. by apply relates_sound.
    - destruct side, a; try discriminate; intros Hts (u & -> & Hu); simpl in *; eauto.
      all: injection Hts as <-; rewrite Forall_singleton /holds eval_Int; split; [lra|done].
  Qed.

  Lemma verdict_sound facts c a v b :
    Forall (holds ρ) facts → verdict facts c a = Some b → describes a v → score ρ c v = Z.b2z b.
  Proof.
    intros Hfacts.
    assert (∀ a b, (ts ← conditions_of c a; if forallb (known facts) ts then Some true
                    else check existsb (λ t, known facts (Pred (Neg t))) ts; Some false) = Some b →
            describes a v → score ρ c v = Z.b2z b) as Hplain.
    { intros ? ? (ts & Hts & Hb)%bind_Some Hv.
      destruct (conditions_sound _ _ _ _ Hts Hv) as [Hyes Hno].
      destruct (forallb _ _) eqn:Hall; succeeded.
      - apply Hyes, List.Forall_forall=> t Ht.
        eapply known_sound, (proj1 (forallb_forall _ _) Hall); done.
      - apply Hno. rewrite List.Forall_forall. intros Hholds.
        match goal with H : existsb _ _ = true |- _ =>
          apply existsb_exists in H as (t & Ht%Hholds & Hnot%(known_sound ρ _ _ Hfacts))
        end. eval_simpl. lra. }
    revert b. induction a as [| | | | | | | | | | | | |a IHa a' IHb|]=> outcome; try apply Hplain.
    move=> /bind_Some [x [Hx /bind_Some [y [Hy Hsame]]]]. destruct (Bool.eqb_spec x y); simplify_eq.
    intros [|]; eauto.
  Qed.

  Local Lemma not_all_sound ts : ¬ Forall (holds ρ) ts → holds ρ (not_all (simplify <$> ts)).
  Proof.
    induction ts as [|t [|u ts] IH]; first (intros []; constructor).
    - rewrite Forall_singleton. intros Ht. apply negation_sound. by rewrite /holds simplify_sound.
    - rewrite Forall_cons. intros Hts. rewrite /holds [not_all _]/= [eval _ (Ite _ _ _)]/=.
      rewrite simplify_sound Q2R_inject_Z. destruct (Rle_dec _ _); [apply IH; tauto|lra].
  Qed.

  Lemma told_sound a v c : describes a v → is_count ρ [v] c → Forall (holds ρ) (told a c).
  Proof.
    rewrite /told /is_count /= Z.add_0_r. intros Hv Hc.
    destruct (conditions_of c a) as [ts|] eqn:Hts; last constructor.
    destruct (integer_value _) as [z|] eqn:Hz; last constructor.
    rewrite (integer_value_sound _ _ _ Hz) in Hc. apply eq_IZR in Hc.
    destruct (conditions_sound _ _ _ _ Hts Hv) as [Hyes Hno].
    destruct z as [|[]|]; try by constructor.
    - apply Forall_singleton, not_all_sound. intros ?%Hyes. lia.
    - apply Classical_Prop.NNPP. intros ?%Hno. lia.
  Qed.

  Local Lemma is_ruled_out_sound cs a v :
    Forall (is_count ρ [v]) cs → is_ruled_out cs a = true → ¬ describes a v.
  Proof.
    intros Hcs. assert (∀ a, existsb (contradicts a) cs = true → ¬ describes a v) as Hplain.
    { intros b (c & Hc%(proj1 (List.Forall_forall _ _) Hcs) & Hb)%existsb_exists Hv.
      rewrite /contradicts in Hb. destruct (verdict [] c b) as [x|] eqn:Hx; last done.
      rewrite /is_count (equivalent_sound _ _ _ Hb) eval_Int in Hc. apply eq_IZR in Hc.
      cbn [sum_of] in Hc. rewrite (verdict_sound [] _ _ _ _ (List.Forall_nil _) Hx Hv) in Hc. lia. }
    induction a as [| | | | | | | | | | | | |a IHa a' IHb|]; try apply Hplain.
    intros [?%IHa ?%IHb]%andb_true_iff [|]; done.
  Qed.

  Lemma narrowed_sound cs a v :
    Forall (is_count ρ [v]) cs → describes a v → describes (narrowed cs a) v.
  Proof.
    intros Hcs. induction a as [| | | | | | | | | | | | |a IHa b IHb|]; try done. cbn [narrowed].
    pose proof (is_ruled_out_sound cs a v Hcs). pose proof (is_ruled_out_sound cs b v Hcs).
    destruct (is_ruled_out cs a), (is_ruled_out cs b); simpl; tauto.
  Qed.
End soundness.
