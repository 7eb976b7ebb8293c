(** * Checking arithmetic obligations from certificates

    A certificate refutes the hypotheses together with the negated goal. It splits
    into cases, adds instances of laws, and ends each case with a sum of products of
    facts (a Farkas or Handelman combination) that is a negative constant. *)
From Tachis.auto Require Export laws.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Record obligation := Obligation { hypotheses : list term; goal : term }.

Definition valid (o : obligation) : Prop :=
  ∀ ρ, Forall (holds ρ) (hypotheses o) → holds ρ (goal o).

(** A weight and the positions of the facts that it multiplies. *)
Inductive summand := Summand (weight : Q) (factors : list N).

Inductive refutation :=
  | Absurd (sum : list summand)
  | Cases (c : term) (yes no : refutation)
  | Rewrite (old new : term) (rest : refutation)
  | Use (l : law) (rest : refutation).

(** A term that is positive ([true]) or at least not negative ([false]). *)
Local Notation fact := (bool * term)%type.

Definition weak (t : term) : fact := (false, simplify t).
Definition denial (c : term) : fact := (negb (integral c), simplify (negation c)).

Definition times_fact (f g : fact) : fact := (f.1 && g.1, Times f.2 g.2).
Definition plus_fact (f g : fact) : fact := (f.1 || g.1, Plus f.2 g.2).

Definition summand_fact (facts : list fact) (s : summand) : fact :=
  let '(Summand weight factors) := s in
  let factor i := default (false, Int 0) (facts !! N.to_nat i) in
  foldr (λ i, times_fact (factor i))
    (if Qle_bool weight 0 then (false, Int 0) else (true, Const weight)) factors.

Definition absurd (f : fact) : bool :=
  match constant_value f.2 with
  | Some q => if f.1 then Qle_bool q 0 else negb (Qle_bool 0 q)
  | None => false
  end.

Definition rewrite_facts (f : term → term) : list fact → list fact :=
  map (λ '(strict, t), (strict, simplify (rewrite_with f t))).

Definition take_branch (c : term) (outcome : bool) (t : term) : term :=
  match t with
  | Ite c' a b => if same_term c c' then (if outcome then a else b) else t
  | _ => t
  end.

Definition known_positive (facts : list fact) (t : term) : bool :=
  match constant_value t with
  | Some q => negb (Qle_bool q 0)
  | None => known facts.*2 (Pred t) || known (List.filter fst facts).*2 t
  end.

Definition applies (facts : list fact) (r : rule) : bool :=
  forallb integral (integers r) && forallb (known facts.*2) (nonnegatives r) &&
  forallb (known_positive facts) (positives r).

(** The atom of a normal form that is nothing more. *)
Definition sole_atom (t : term) : term :=
  match simplify t with Plus (Times a _) _ => a | _ => t end.

Fixpoint refutes (facts : list fact) (r : refutation) : bool :=
  match r with
  | Absurd sum => absurd (foldr (λ s, plus_fact (summand_fact facts s)) (false, Int 0) sum)
  | Cases c yes no =>
      let c := simplify c in
      refutes (rewrite_facts (take_branch c true) facts ++ [weak c]) yes &&
      refutes (rewrite_facts (take_branch c false) facts ++ [denial c]) no
  | Rewrite old new rest =>
      let old := sole_atom old in
      forallb (known facts.*2) (equal old new) &&
      refutes (rewrite_facts (λ t, if same_term t old then new else t) facts) rest
  | Use l rest =>
      applies facts (rule_of l) && refutes (facts ++ (weak <$> conclusions (rule_of l))) rest
  end.

Definition proves (o : obligation) (r : refutation) : bool :=
  refutes ((true, simplify (Neg (goal o))) :: (weak <$> hypotheses o)) r.

Section soundness.
  Context (ρ : list Z).

  Let true_fact (f : fact) : Prop := if f.1 then 0 < eval ρ f.2 else 0 <= eval ρ f.2.

  Local Lemma Qle_bool_zero q : if Qle_bool q 0 then Q2R q <= 0 else 0 < Q2R q.
  Proof.
    rewrite <-RMicromega.Q2R_0. destruct (Qle_bool q 0) eqn:Hq.
    - by apply Qle_Rle, Qle_bool_iff.
    - apply Qlt_Rlt, Qnot_le_lt. by rewrite <-Qle_bool_iff, Hq.
  Qed.

  Local Lemma zero_true : true_fact (false, Int 0).
  Proof. unfold true_fact; simpl. rewrite Q2R_inject_Z. lra. Qed.

  Local Lemma weak_true t : holds ρ t → true_fact (weak t).
  Proof. unfold true_fact; simpl. by rewrite simplify_sound. Qed.

  Local Lemma denial_true c : ¬ holds ρ c → true_fact (denial c).
  Proof.
    intros Hc. pose proof (negation_sound ρ c Hc). unfold true_fact; simpl.
    rewrite simplify_sound. unfold negation in *. destruct (integral c); [done|].
    eval_simpl. simpl. lra.
  Qed.

  Local Lemma summand_true facts s : Forall true_fact facts → true_fact (summand_fact facts s).
  Proof.
    intros Hfacts. destruct s as [weight factors]. simpl.
    induction factors as [|i factors IH]; simpl.
    - pose proof (Qle_bool_zero weight). case_match; [apply zero_true|done].
    - assert (true_fact (default (false, Int 0) (facts !! N.to_nat i))) as Hi.
      { destruct (facts !! _) eqn:?; [by eapply Forall_lookup_1|apply zero_true]. }
      revert IH Hi. destruct (default _ _) as [[] ?], (foldr _ _ _) as [[] ?];
        unfold true_fact; simpl; nra.
  Qed.

  Local Lemma absurd_false f : absurd f = true → ¬ true_fact f.
  Proof.
    unfold absurd, true_fact. destruct (constant_value f.2) as [q|] eqn:Hq; [|done].
    rewrite (constant_value_sound ρ _ _ Hq).
    pose proof (Qle_bool_zero q). pose proof (Qle_bool_sound q).
    destruct f.1, (Qle_bool q 0), (Qle_bool 0 q); try done; lra.
  Qed.

  Local Lemma rewrite_facts_true f facts :
    (∀ t, eval ρ (f t) = eval ρ t) → Forall true_fact facts →
    Forall true_fact (rewrite_facts f facts).
  Proof.
    intros Hf. induction 1 as [|[strict t]]; constructor; [|done].
    unfold true_fact; simpl. by rewrite simplify_sound, rewrite_with_sound.
  Qed.

  Local Lemma take_branch_sound c (outcome : bool) t :
    (if outcome then holds ρ c else ¬ holds ρ c) → eval ρ (take_branch c outcome t) = eval ρ t.
  Proof.
    destruct t as [| | | | | |c' a b]; simpl; try done.
    destruct (same_term c c') eqn:Hsame; [|done]. unfold holds.
    rewrite (same_term_sound ρ _ _ Hsame). by destruct outcome, (Rle_dec _ _).
  Qed.

  Local Lemma known_true facts t : Forall true_fact facts → known facts.*2 t = true → holds ρ t.
  Proof.
    intros Hfacts. apply known_sound, Forall_fmap, (Forall_impl _ _ _ Hfacts).
    intros [[] s]; unfold true_fact, holds; simpl; lra.
  Qed.

  Local Lemma known_positive_true facts t :
    Forall true_fact facts → known_positive facts t = true → 0 < eval ρ t.
  Proof.
    intros Hfacts. unfold known_positive. destruct (constant_value t) as [q|] eqn:Ht.
    { rewrite (constant_value_sound ρ _ _ Ht). pose proof (Qle_bool_zero q).
      by destruct (Qle_bool q 0). }
    intros [H%(known_true _ _ Hfacts)|H]%orb_true_iff; [eval_simpl; lra|].
    unfold known in H. rewrite Ht in H.
    apply existsb_exists in H as (? & ([strict s] & <- & Hs)%in_map_iff & Hsame).
    apply filter_In in Hs as [Hs Hstrict]. simpl in *. subst strict.
    rewrite <-simplify_sound, (same_term_sound ρ _ _ Hsame).
    apply (proj1 (List.Forall_forall _ _) Hfacts _ Hs).
  Qed.

  Local Lemma refutes_sound r facts : Forall true_fact facts → refutes facts r = true → False.
  Proof.
    revert facts.
    induction r as [sum|c yes IHyes no IHno|old new rest IH|l rest IH]; intros facts Hfacts;
      cbn [refutes].
    - intros []%absurd_false. induction sum as [|s sum IH]; [apply zero_true|].
      cbn [foldr]. generalize IH, (summand_true facts s Hfacts).
      destruct (summand_fact _ _) as [[] ?], (foldr _ _ _) as [[] ?]; unfold true_fact; simpl; lra.
    - intros [Hyes Hno]%andb_true_iff. destruct (Rle_dec 0 (eval ρ (simplify c))).
      + eapply IHyes, Hyes. apply Forall_app_2; [|auto using weak_true].
        apply rewrite_facts_true; [|done]. intros t. by apply take_branch_sound.
      + eapply IHno, Hno. apply Forall_app_2; [|auto using denial_true].
        apply rewrite_facts_true; [|done]. intros t. by apply take_branch_sound.
    - cbn [equal forallb]. rewrite !andb_true_iff.
      intros [(Hle%(known_true _ _ Hfacts) & Hge%(known_true _ _ Hfacts) & _) Hrest].
      eapply IH, Hrest. apply rewrite_facts_true; [|done]. intros t.
      destruct (same_term _ _) eqn:Hsame; [|done].
      rewrite (same_term_sound ρ _ _ Hsame). eval_simpl. lra.
    - unfold applies. rewrite !andb_true_iff, !forallb_forall. intros [[[? ?] ?] Hrest].
      eapply IH, Hrest. apply Forall_app_2; [done|]. apply Forall_fmap.
      eapply Forall_impl, weak_true. apply rule_sound; apply List.Forall_forall;
        eauto using integral_sound, known_true, known_positive_true.
  Qed.

  Lemma proves_holds o r : proves o r = true → Forall (holds ρ) (hypotheses o) → holds ρ (goal o).
  Proof.
    intros Hr Hhyps. apply Rnot_lt_le. intros Hgoal. eapply refutes_sound, Hr. constructor.
    - unfold true_fact; cbn [fst snd]. rewrite simplify_sound, eval_Neg. lra.
    - apply Forall_fmap, (Forall_impl _ _ _ Hhyps), weak_true.
  Qed.
End soundness.

Fixpoint proves_all (os : list obligation) (rs : list refutation) : bool :=
  match os, rs with
  | [], _ => true
  | o :: os, r :: rs => proves o r && proves_all os rs
  | _, [] => false
  end.

Lemma proves_all_valid os rs : proves_all os rs = true → Forall valid os.
Proof.
  revert rs. induction os as [|o os IH]; intros [|r rs]; try done.
  intros [Ho ?%IH]%andb_true_iff. constructor; [|done]. intros ρ. by eapply proves_holds.
Qed.
