(** * Opening a value that owns cells, and closing it again *)
From Tachis.data Require Export segments.
From Tachis.prelude Require Import options.

Definition rename (i : nat) (new : sval) : list place → sstate → option sstate :=
  replace (λ a, if a is SName j then check Nat.eqb i j; Some new else None).

(** Whether the numbers of a deed rule a case out, by its first fact. *)
Definition is_excluded (given ts : list term) (case : sstate) : bool :=
  from_option (λ t, known given (Pred (Neg t))) false (head (facts case) ≫= substitute ts).

Definition unfold_value (places : list place) (which : nat) : performance := λ _ _ kinds s,
  '(a, _) ← head places ≫= flip visit s;
  i ← (if a is SName i then Some i else None);
  '(kind, ts, s) ← take_any_deed false i s;
  cases ← kinds !! kind; case ← cases !! which;
  check forallb (is_excluded (facts s) ts) (delete which cases);
  '(inner, _) ← resume (Assertion case (Int 0)) ts []
                  (State (symbol_count s) (cell_count s) [] (Value SUnit) [] []);
  s ← widen (symbol_count case - length ts) (cell_count case) s;
  if focus inner is Value a then
    (., facts inner) <$> rename i a places (with_cells (cells inner ++ cells s) s)
  else None.

Local Lemma excluded_sound root ρ F ts ns case zs ls K e h :
  Forall (holds ρ) F → denotes ρ ts ns → is_excluded F ts case = true →
  ¬ represents root (ns ++ zs) ls case K e h.
Proof.
  rewrite /is_excluded. intros HF Hns Hout [_ _ Hfacts _ _ _].
  destruct Hfacts as [|t ? Ht _]; first done. simpl in Hout.
  destruct (substitute _ _) as [t'|] eqn:Ht'; last done. apply (known_sound _ _ _ HF) in Hout.
  assert (eval ρ t' = eval (ns ++ zs) t) as Hsame.
  { rewrite (substitute_sound ρ ts ns t) //.
    symmetry. eapply (substituted_within ns _ ts); [done|by eapply Forall2_length]. }
  rewrite /holds eval_Pred eval_Neg Hsame in Hout. rewrite /holds in Ht. lra.
Qed.

Lemma unfold_sound places which : sound_move (unfold_value places which).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP.
  move=> /bind_Some [[a k] [/bind_Some [pl [_ Hvisit]] /bind_Some [i [Ha]]]].
  move=> /bind_Some [[[kind ts] s0] [Htake /bind_Some [cases [Hcases]]]].
  move=> /bind_Some [case [Hcase Hmove]] Hs Hnext. destruct a; simplify_eq.
  destruct (visit_here _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (v & [Hv ?] & _).
  destruct (take_any_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ Htake Hs)
    as (? & ns & h0 & Hh & ? & Hns & Hs0).
  simplify_eq. destruct (forallb _ _) eqn:Hothers; last done.
  move: Hmove=> /bind_Some [[inner refund] [Hinner /bind_Some [s1 [Hs1 Hmove]]]].
  apply (law_permute _ _ _ _ _ _ _ _ HP Hh), (law_open _ _ _ _ HP); first done.
  intros h1 Hopens.
  inversion Hopens as [kind' cases' case' ns' zs more ? ? Hkind Hin Hrepresents| |].
  same_values. simplify_eq.
  rewrite (delete_Permutation _ _ _ Hcase) in Hin.
  apply elem_of_cons in Hin as [->|Hin%elem_of_list_In]; last first.
  { exfalso. eapply excluded_sound, Hrepresents; [apply Hs0|done..|].
    by apply (proj1 (forallb_forall _ _) Hothers). }
  edestruct (resume_sound root ρ ls) with (ρ0 := ns) (ls0 := @nil val) (K := @nil ectx_item)
    (h2 := @nil (val * val)) as [[_ _ Hfacts Hfocus _ Hcells] _];
    [apply Hinner|done|constructor| |apply Hrepresents|].
  { destruct Hs0. split; simpl; eauto. }
  rewrite app_nil_r in Hcells. destruct Hrepresents as [Hzs Hmore _ _ _ _].
  eapply (widen_sound _ _ _ zs more) in Hs0 as [];
    last by rewrite -Hzs -Hmore length_app
      (Forall2_length _ _ _ Hns) Nat.add_comm Nat.add_sub in Hs1.
  destruct (focus inner) as [|b]; first done. destruct Hfocus as (? & Hb & [= <-]). succeeded.
  apply (Hnext zs more K e (h1 ++ h0)); last done.
  eapply (replace_sound _ _ (ls ++ more)); [done|split; simpl; auto using Forall2_app|].
  intros [] ? u Hname; try discriminate. succeeded. intros [Hu _].
  rewrite (lookup_app_l_Some _ _ _ _ Hv) in Hu. by injection Hu as <-.
Qed.

Definition Unfold places which : move := Move _ (unfold_sound places which).

(** Whether it describes at most one value. *)
Fixpoint is_definite (a : sval) : bool :=
  match a with
  | SInt _ | SBool _ | SUnit | SLoc _ => true
  | SLeft a | SRight a => is_definite a
  | SPair a b => is_definite a && is_definite b
  | _ => false
  end.

Local Lemma is_definite_sound root ρ ls a u v :
  is_definite a = true → describes root ρ ls a u → describes root ρ ls a v → u = v.
Proof.
  revert u v. induction a=> u v //=; rewrite ?andb_true_iff; try naive_solver congruence.
  - intros _ (x & -> & ?) (y & -> & ?). do 2 f_equal. apply eq_IZR. congruence.
  - intros [] (? & ? & -> & ? & ?) (? & ? & -> & ? & ?). f_equal; auto.
  - intros ? (? & -> & ?) (? & -> & ?). f_equal; auto.
  - intros ? (? & -> & ?) (? & -> & ?). f_equal; auto.
Qed.

(** The value at the first place is an instance of a case, and so is that at the [others]. *)
Definition fold_value (pl : place) (others : list place) (kind which : nat)
    (ts σ : list term) (τ : list nat) : performance := λ root _ kinds s,
  let i := cell_count s in
  '(a, k) ← visit pl (more_names 1 s);
  check (if a is (SLeft _ | SRight _) then true else false) &&
    (is_definite a || Nat.eqb (length others) 0);
  case ← kinds !! kind ≫= (.!! which);
  s1 ← replace (λ b, check covers root a b; Some (SName i)) others (k (SName i));
  '(_, obligations, rest) ← enter root (Assertion case (Int 0)) (ts ++ σ) τ
    (with_code (Value a) [] s1);
  check forallb (λ o, known (hypotheses o) (goal o)) obligations;
  Some (give_deed false i kind ts (with_cells rest s1), []).

Lemma fold_sound pl others kind which ts σ τ :
  sound_move (fold_value pl others kind which ts σ τ).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[a k] [Hvisit Hmove]] Hs Hnext.
  destruct (visit_sound _ _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (v & Hv & Hput).
  rewrite -(represents_locations _ _ _ _ _ _ _ Hs) in Hmove.
  destruct (_ && _) eqn:Hchecks; last done. apply andb_true_iff in Hchecks as [Htagged Hsole].
  assert (is_location v = false) by (destruct a; try discriminate; by destruct Hv as (? & -> & _)).
  move: Hmove=> /bind_Some [case [/bind_Some [cases [Hcases Hcase]] /bind_Some [s1 [Hs1]]]].
  move=> /bind_Some [[[need obligations] rest] [Henter Hmove]]. succeeded.
  assert (describes root ρ (ls ++ [v]) (SName (length ls)) v) as Hname.
  { split; [by apply list_lookup_middle|done]. }
  apply (describes_more _ _ _ [v]) in Hv.
  assert (represents root ρ (ls ++ [v]) s1 K e h) as Hs'.
  { apply orb_true_iff in Hsole as [?|?]; last (destruct others; simplify_eq/=; by apply Hput).
    eapply replace_sound; [done|by apply Hput|]. intros b ? u Hb Hu. cbv beta in Hb. succeeded.
    replace u with v; first done. eapply is_definite_sound; [done..|by eapply covers_sound]. }
  edestruct (enter_sound root ρ (ls ++ [v])) with (K := @nil ectx_item) (e := Val v)
    as (ρ' & ls' & h1 & h2 & Hσ & _ & Hh & Hcase' & Hrest & _); first apply Henter.
  { apply List.Forall_forall=> o Ho ρ' Hρ'. eapply known_sound; first done.
    match goal with H : forallb _ _ = true |- _ => by apply (proj1 (forallb_forall _ _) H) end. }
  { eapply represents_with_code; [done|by exists v|done]. }
  apply Forall2_app_inv_l in Hσ as (ns & zs & Hns & _ & ->).
  apply (law_permute _ _ _ _ _ _ _ _ HP Hh), (law_close _ _ _ _ HP _ (v, deed false kind ns));
    first done.
  { eapply opens_one, Hcase'; eauto using elem_of_list_lookup_2. }
  eapply affords_named, List.Forall_nil; first done.
  apply (give_deed_sound _ _ (ls ++ [v])); [destruct Hs'; by split|apply Hname|done..].
Qed.

Definition Fold pl others kind which ts σ τ : move :=
  Move _ (fold_sound pl others kind which ts σ τ).
