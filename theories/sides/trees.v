(** * What is left of a script once the machine has run: a tree of draws and tests

    A state of the program is then a stack of _tokens_, each a name with integers: one for the
    cut that the run is at, and one for each call that waits. A round starts at a [point], which
    takes tokens off the stack, and ends at a [leaf], which puts others on. A _measure_ gives each
    name a term, and so each stack a number. Every rule is checked as conditions on measures. *)
From Tachis.prob Require Export sum.
From Tachis.auto Require Export arithmetic.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

(** Substitution that cannot fail: a symbol that [σ] does not cover is 0, as it is for [eval]. *)
Definition put (σ : list term) : term → term :=
  rewrite_with (λ t, if t is Symbol i then default (Int 0) (σ !! i) else t).

Lemma put_sound ρ σ ρ' t : denotes ρ σ ρ' → eval ρ (put σ t) = eval ρ' t.
Proof.
  intros Hσ. unfold put. induction t; simpl; rewrite ?IHt ?IHt1 ?IHt2 ?IHt3 //.
  match goal with |- context [σ !! ?i] => destruct (proj1 (Forall2_lookup _ _ _) Hσ i) end;
    [done|apply eval_Int].
Qed.

(** [t], whose value stays as it is when more than [n] symbols come to have one. *)
Definition within (n : nat) : term → term := put (symbols 0 n).

Lemma within_sound ρ zs t : eval (ρ ++ zs) (within (length ρ) t) = eval ρ t.
Proof. apply put_sound, (denotes_symbols []). Qed.

(** A place in a tree: the label that a certificate knows it by, its symbols and its facts. *)
Record spot := Spot { label : Z; width : nat; given : list term }.

Definition sited (ρ : list Z) (at_ : spot) : Prop :=
  length ρ = width at_ ∧ Forall (holds ρ) (given at_).

Notation part := (Z * list term)%type.
Notation token := (Z * list Z)%type.

Record leaf := Stop { stop :> spot; took_step : bool; charged : term; gives : list part }.

Inductive tree :=
  | Leaf (l : leaf)
  | Never
  | Test (c : term) (yes no : tree)
  | Among (last : nat) (outcomes : nat → tree) (** a draw from a constant range *)
  | Draw (at_ : spot) (top : term) (rest : tree) (** its outcome is a new symbol *)
  | Unknown (at_ : spot) (rest : tree) (** a new symbol, of any value *)
  | Choice (at_ : spot) (yes no : tree). (** as the adversary likes *)

Record point := Point { origin :> spot; takes : list part; ahead : tree }.

Fixpoint leaves (t : tree) : list leaf :=
  match t with
  | Leaf l => [l]
  | Never => []
  | Test _ a b | Choice _ a b => leaves a ++ leaves b
  | Among last ts => seq 0 (S last) ≫= λ i, leaves (ts i)
  | Draw _ _ t | Unknown _ t => leaves t
  end.

(** ** Measures *)
(** What a certificate says of some labels. It has no say on 0, which is the end of the run. *)
Definition noted {A} (otherwise : A) (notes : list (Z * A)) (l : Z) : A :=
  if (l =? 0)%Z then otherwise else from_option snd otherwise (List.find (λ n, n.1 =? l)%Z notes).

Notation measure := (list (Z * term)).
Definition note : measure → Z → term := noted (Int 0).

Definition worth (m : measure) : list part → term :=
  foldr (λ p, Plus (put p.2 (note m p.1))) (Int 0).
Definition amount (m : measure) : list token → R := foldr (λ t, Rplus (eval t.2 (note m t.1))) 0.

Definition stands (ρ : list Z) : list part → list token → Prop :=
  Forall2 (λ p t, p.1 = t.1 ∧ denotes ρ p.2 t.2).

Lemma amount_app ρ m parts top rest :
  stands ρ parts top → amount m (top ++ rest) = eval ρ (worth m parts) + amount m rest.
Proof.
  induction 1 as [|p t ?? [Hname Hp] _ IH]; simpl;
    rewrite ?Q2R_inject_Z ?Hname ?(put_sound _ _ _ _ Hp); lra.
Qed.

(** ** Means *)
(** A term that is at least the mean of [f] over the leaves, if the obligations are valid. At a
    draw, [notes] has the mean, and under the opposite label a primitive, as [Sample] does. *)
Fixpoint above (notes : measure) (f : leaf → term) (t : tree) : term * list obligation :=
  match t with
  | Leaf l => (f l, [])
  | Never => (Int 0, [])
  | Test c a b =>
      let a := above notes f a in let b := above notes f b in (Ite c a.1 b.1, a.2 ++ b.2)
  | Among last ts =>
      let each := (λ i, above notes f (ts i)) <$> seq 0 (S last) in
      (Times (Apply Inv (Int (Z.of_nat (S last)))) (foldr (λ r, Plus r.1) (Int 0) each),
       each ≫= snd)
  | Draw (Spot l n facts) top t =>
      let inner := above notes f t in
      let primitive k := put (symbols 0 n ++ [k]) (note notes (- l)) in
      let share := Sub (primitive (Plus (Symbol n) (Int 1))) (primitive (Symbol n)) in
      (note notes l,
       inner.2 ++
       [Obligation ((within n <$> facts) ++ [Symbol n; Sub (within n top) (Symbol n)])
          (Sub (Plus (within n (note notes l)) share) inner.1);
        Obligation facts (Sub (primitive (Int 0)) (primitive (Plus top (Int 1))))])
  | Unknown (Spot l n facts) t =>
      let inner := above notes f t in
      (note notes l,
       inner.2 ++ [Obligation (within n <$> facts) (Sub (within n (note notes l)) inner.1)])
  | Choice (Spot l _ facts) a b =>
      let a := above notes f a in let b := above notes f b in
      let covers need := Obligation facts (Sub (note notes l) need) in
      (note notes l, a.2 ++ b.2 ++ [covers a.1; covers b.1])
  end.

Lemma Forall_bind_1 {A B} (P : B → Prop) (f : A → list B) xs x :
  Forall P (xs ≫= f) → x ∈ xs → Forall P (f x).
Proof.
  rewrite !Forall_forall=> H Hx y Hy. apply H, elem_of_list_bind. eauto.
Qed.

Section follows.
  (** [arrives ρ l o] says that the outcome [o] is at the leaf [l], with the symbols [ρ]. *)
  Context {B : Type} (arrives : list Z → leaf → B → Prop).

  (** [μ] is how the runs through [t] end, for some choice of all that is not drawn. *)
  Fixpoint follows (ρ : list Z) (t : tree) (μ : distr B) : Prop :=
    match t with
    | Leaf l => sited ρ l ∧ ∃ o, μ = dret o ∧ arrives ρ l o
    | Never => False
    | Test c a b => if Rle_dec 0 (eval ρ c) then follows ρ a μ else follows ρ b μ
    | Among last ts =>
        ∃ rest, μ = dbind (uniform last) rest ∧ ∀ i, (i ≤ last)%nat → follows ρ (ts i) (rest i)
    | Draw at_ top t =>
        sited ρ at_ ∧ ∃ n rest, eval ρ top = IZR (Z.of_nat n) ∧ μ = dbind (uniform n) rest ∧
          ∀ i, (i ≤ n)%nat → follows (ρ ++ [Z.of_nat i]) t (rest i)
    | Unknown at_ t => sited ρ at_ ∧ ∃ z, follows (ρ ++ [z]) t μ
    | Choice at_ a b => sited ρ at_ ∧ (follows ρ a μ ∨ follows ρ b μ)
    end.

  Definition always (ρ : list Z) (t : tree) (P : list Z → leaf → B → Prop) : Prop :=
    ∀ zs (l : leaf) o, l ∈ leaves t → sited (ρ ++ zs) l → arrives (ρ ++ zs) l o → P (ρ ++ zs) l o.

  Local Lemma always_inside ρ zs t t' P :
    always ρ t P → (∀ l, l ∈ leaves t' → l ∈ leaves t) → always (ρ ++ zs) t' P.
  Proof. intros H Hsub zs' l o ?%Hsub. rewrite -app_assoc. by apply H. Qed.

  Local Lemma always_branch ρ t t' P :
    always ρ t P → (∀ l, l ∈ leaves t' → l ∈ leaves t) → always ρ t' P.
  Proof. rewrite -{2}(app_nil_r ρ). apply always_inside. Qed.

  Local Lemma among_leaves last ts i l :
    (i ≤ last)%nat → l ∈ leaves (ts i) → l ∈ leaves (Among last ts).
  Proof. intros. apply elem_of_list_bind. exists i. rewrite elem_of_seq. split; [done|lia]. Qed.

  Local Ltac branch H := apply (always_branch _ _ _ _ H)=> ??; apply elem_of_app; auto.

  Lemma follows_always ρ t μ (P : B → Prop) :
    follows ρ t μ → always ρ t (λ _ _, P) → ∀ o, o ∈ support μ → P o.
  Proof.
    revert ρ μ. induction t as [l| |c a IHa b IHb|last ts IH|at_ top t IH|at_ t IH|at_ a IHa b IHb]
      => ρ μ; cbn [follows]; try done.
    - intros (Hl & o & -> & Ho) H ? ->%support_dret. apply (H [] l); rewrite ?app_nil_r //. left.
    - destruct (Rle_dec _ _)=> Hμ H; [apply (IHa _ _ Hμ)|apply (IHb _ _ Hμ)]; branch H.
    - intros (rest & -> & Hrest) H o (i & Ho & Hi%support_uniform)%support_dbind.
      apply (IH i ρ (rest i)); eauto using always_branch, among_leaves.
    - intros (_ & n & rest & _ & -> & Hrest) H o (i & Ho & Hi%support_uniform)%support_dbind.
      apply (IH _ _ (Hrest i Hi)); last done. by apply (always_inside _ _ _ _ _ H).
    - intros (_ & z & Hμ) H. apply (IH _ _ Hμ). by apply (always_inside _ _ _ _ _ H).
    - intros [_ [Hμ|Hμ]] H; [apply (IHa _ _ Hμ)|apply (IHb _ _ Hμ)]; branch H.
  Qed.

  Local Lemma within_facts ρ zs facts :
    Forall (holds ρ) facts → Forall (holds (ρ ++ zs)) (within (length ρ) <$> facts).
  Proof. induction 1; constructor; [by rewrite /holds within_sound|done]. Qed.

  Local Lemma draw_sound notes f ρ at_ top t n (g : nat → R) :
    sited ρ at_ → eval ρ top = IZR (Z.of_nat n) → Forall valid (above notes f (Draw at_ top t)).2 →
    (Forall valid (above notes f t).2 →
       ∀ i, (i ≤ n)%nat → g i <= eval (ρ ++ [Z.of_nat i]) (above notes f t).1) →
    expect (uniform n) g <= eval ρ (above notes f (Draw at_ top t)).1.
  Proof.
    rewrite expect_uniform. destruct at_ as [l ? facts]. cbn [above fst snd].
    intros [Hwidth Hfacts] Htop. simpl in Hwidth, Hfacts. subst.
    move=> /Forall_app [Hinner /Forall_cons [Hshare /Forall_cons [Hwhole _]]] /(_ Hinner) Hg.
    pose (F z := eval (ρ ++ [z]) (note notes (- l))).
    have HF : ∀ zs k z, eval (ρ ++ zs) k = IZR z →
      eval (ρ ++ zs) (put (symbols 0 (length ρ) ++ [k]) (note notes (- l))) = F z.
    { intros. apply put_sound, Forall2_app; [apply (denotes_symbols [])|by repeat constructor]. }
    apply Rle_div_l; first by apply lt_0_INR; lia.
    apply (Rle_trans _ (sum_below (S n)
      (λ i, eval ρ (note notes l) + (F (Z.of_nat (S i)) - F (Z.of_nat i))))).
    - apply sum_le=> i Hi. apply: Rle_trans (Hg i _) _; first lia.
      have Hlast : eval (ρ ++ [Z.of_nat i]) (Symbol (length ρ)) = IZR (Z.of_nat i).
      { by rewrite /= list_lookup_middle. }
      move: (Hshare (ρ ++ [Z.of_nat i])). cbn [hypotheses goal].
      rewrite {2}/holds eval_Sub [eval _ (Plus (within _ _) _)]/= Q2R_inject_Z within_sound.
      rewrite (HF _ _ _ Hlast) (HF _ _ (Z.of_nat (S i))); last first.
      { by rewrite Nat2Z.inj_succ succ_IZR -Hlast /= Q2R_inject_Z. }
      match goal with |- (?P → _) → _ => suff : P by intros HP H; specialize (H HP); lra end.
      apply Forall_app_2; first by apply within_facts.
      repeat apply List.Forall_cons; last done;
        rewrite /holds ?eval_Sub ?within_sound Hlast ?Htop -?minus_IZR; apply IZR_le; lia.
    - move: (Hwhole ρ Hfacts). cbn [goal]. rewrite /holds eval_Sub -{1 3}(app_nil_r ρ).
      rewrite (HF _ _ 0%Z) ?eval_Int // (HF _ _ (Z.of_nat (S n))); last first.
      { by rewrite app_nil_r Nat2Z.inj_succ succ_IZR /= Htop Q2R_inject_Z. }
      rewrite sum_plus sum_const.
      suff -> : ∀ j, sum_below j (λ i, F (Z.of_nat (S i)) - F (Z.of_nat i)) = F (Z.of_nat j) - F 0%Z
        by lra.
      elim=> [|j IHj]; cbn [sum_below]; rewrite ?IHj; [change (Z.of_nat 0) with 0%Z|]; lra.
  Qed.

  Lemma above_sound notes f (h : B → R) ρ t μ :
    follows ρ t μ → Forall valid (above notes f t).2 →
    always ρ t (λ ρ' l o, h o <= eval ρ' (f l)) → expect μ h <= eval ρ (above notes f t).1.
  Proof.
    revert ρ μ. induction t as [l| |c a IHa b IHb|last ts IH|at_ top t IH|at_ t IH|at_ a IHa b IHb]
      => ρ μ; cbn [follows]; try done.
    - intros (Hl & o & -> & Ho) _ H. rewrite expect_dret -(app_nil_r ρ).
      apply H; rewrite ?app_nil_r //. left.
    - simpl. destruct (Rle_dec _ _)=> Hμ /Forall_app [??] H; [apply IHa|apply IHb]=> //; branch H.
    - cbn [above fst snd eval eval_function]. intros (rest & -> & Hrest) Hvalid H.
      rewrite expect_dbind expect_uniform eval_Int -INR_IZR_INZ Rmult_comm.
      apply Rmult_le_compat_r; first by left; apply Rinv_0_lt_compat, lt_0_INR; lia.
      apply (Rle_trans _ (sum_below (S last) (λ i, eval ρ (above notes f (ts i)).1))).
      + apply sum_le=> i Hi. apply IH; first by apply Hrest; lia.
        * apply (Forall_bind_1 _ _ _ _ Hvalid), (elem_of_list_fmap_1 (λ i, above notes f (ts i))).
          apply elem_of_seq. lia.
        * apply (always_branch _ _ _ _ H)=> ?. apply among_leaves. lia.
      + generalize (S last)=> n. clear. change (ts ?i) with (ts (0 + i)%nat) at 1. generalize O.
        induction n as [|n IH]=> first; first (simpl; rewrite Q2R_inject_Z; lra).
        rewrite sum_first Nat.add_0_r. csimpl. apply Rplus_le_compat_l. apply: Rle_trans (IH _).
        apply sum_le=> i _. rewrite Nat.add_succ_r. by right.
    - intros (Hat & n & rest & Htop & -> & Hrest) Hvalid H. rewrite expect_dbind.
      apply draw_sound=> // ? i Hi. apply IH; auto. by apply (always_inside _ _ _ _ _ H).
    - destruct at_ as [l ? facts]=>
        -[[/= <- Hfacts] [z Hμ]] /Forall_app [? /Forall_cons [Hcovers _]] H.
      eapply Rle_trans; first by apply (IH _ _ Hμ), (always_inside _ _ _ _ _ H).
      move: (Hcovers _ (within_facts ρ [z] _ Hfacts)). cbn [goal].
      rewrite /holds eval_Sub within_sound. lra.
    - destruct at_ as [l ? facts]=> -[[/= _ Hfacts] Hμ] /Forall_app [? /Forall_app [?]].
      move=> /Forall_cons [/(_ ρ Hfacts) Ha /Forall_cons [/(_ ρ Hfacts) Hb _]] H.
      cbn [goal] in Ha, Hb. rewrite /holds !eval_Sub in Ha Hb.
      destruct Hμ as [Hμ|Hμ]; [apply IHa in Hμ|apply IHb in Hμ]; try done; try lra; branch H.
  Qed.
End follows.
