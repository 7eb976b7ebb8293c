(** * Segments of a sequence, and what their elements own *)
From Tachis.data Require Export evaluation.
From Tachis.prelude Require Import options.

(** ** Sums over a list *)
Section sums.
  Context {A : Type} (f : A → Z).
  Local Open Scope Z_scope.

  Lemma sum_of_app xs ys : sum_of f (xs ++ ys) = sum_of f xs + sum_of f ys.
  Proof. induction xs; simpl; lia. Qed.

  Lemma sum_of_map {B} (g : B → A) xs : sum_of f (map g xs) = sum_of (f ∘ g) xs.
  Proof. induction xs; simpl; congruence. Qed.

  Lemma sum_of_nonneg xs : Forall (λ x, 0 ≤ f x) xs → 0 ≤ sum_of f xs.
  Proof. induction 1; simpl; lia. Qed.

  Lemma sum_of_const z xs : Forall (λ x, f x = z) xs → sum_of f xs = z * Z.of_nat (length xs).
  Proof. induction 1; cbn [sum_of length]; lia. Qed.
End sums.

Lemma scores_bounded ρ c vs : (0 ≤ sum_of (score ρ c) vs ≤ Z.of_nat (length vs))%Z.
Proof.
  induction vs as [|v vs IH]; cbn [sum_of length]; first lia.
  rewrite {1 3}/score. destruct (passes _ _ _ v); cbn [Z.b2z]; lia.
Qed.

(** ** Segments *)
Record segment := Segment { name : nat; extent : term; element : sval; counts : list count }.

Definition before (r : segment) : sval → sval := SRun (name r) (extent r) (element r) (counts r).

(** A shape, which speaks of no symbol and no name. *)
Fixpoint is_shape (a : sval) : bool :=
  match a with
  | SAny | SSomeInt | SUnit | SBool _ => true
  | SLeft a | SRight a => is_shape a
  | SPair a b | SEither a b => is_shape a && is_shape b
  | _ => false
  end.

Lemma is_shape_sound root ρ ls ρ' ls' a v :
  is_shape a = true → describes root ρ ls a v → describes root ρ' ls' a v.
Proof. revert v. induction a=> v //=; rewrite ?andb_true_iff; naive_solver. Qed.

(** Whether it keeps its meaning when there are more than [n] symbols. *)
Definition is_settled (n : nat) (r : segment) : bool :=
  is_within n (extent r) && is_shape (element r) &&
  forallb (λ c, is_within n (limit c) && is_within n (amount c)) (counts r).

Definition segment_at (pl : place) (s : sstate) : option segment :=
  '(a, _) ← visit pl s; if a is SRun i n a cs _ then Some (Segment i n a cs) else None.

(** Describes the sequence of a name by [f], at each of these places. *)
Definition respell (i : nat) (f : sval → sval) : list place → sstate → option sstate :=
  replace (λ a, if a is SRun j _ _ _ rest then check Nat.eqb i j; Some (f rest) else None).

Definition segment_facts (r : segment) : list term :=
  extent r :: flat_map (λ c, [amount c; Sub (extent r) (amount c)]) (counts r).

Record is_segment root ρ (ls : list val) (r : segment) (vs : list val) : Prop := {
  segment_name : ls !! name r = Some (sequence vs);
  segment_size : eval ρ (extent r) = IZR (Z.of_nat (length vs));
  segment_elements : Forall (describes root ρ ls (element r)) vs;
  segment_counts : Forall (is_count ρ vs) (counts r)
}.

Section segments.
  Context (root : expr) (ρ : list Z) (ls : list val).

  (** [f] puts [vs] in front of any sequence. *)
  Definition spells (f : sval → sval) (vs : list val) : Prop :=
    ∀ rest ws, describes root ρ ls rest (sequence ws) →
      describes root ρ ls (f rest) (sequence (vs ++ ws)).

  Lemma spells_segment r vs : is_segment root ρ ls r vs → spells (before r) vs.
  Proof. intros [] rest ws ?. by exists vs, ws. Qed.

  Lemma spells_element a v : describes root ρ ls a v → spells (λ rest, SRight (SPair a rest)) [v].
  Proof. intros ? rest ws ?. simpl. eauto 7. Qed.

  Lemma spells_both f g vs ws : spells f vs → spells g ws → spells (f ∘ g) (vs ++ ws).
  Proof. intros Hf Hg rest us ?. rewrite -app_assoc. by apply Hf, Hg. Qed.

  Lemma respell_sound i f places vs s s' K e h :
    respell i f places s = Some s' → represents root ρ ls s K e h →
    ls !! i = Some (sequence vs) → spells f vs → represents root ρ ls s' K e h.
  Proof.
    intros Hs' Hs Hi Hf. apply (replace_sound _ _ _ _ _ _ _ _ _ _ Hs' Hs).
    intros [] a' u Ha; try discriminate. succeeded. intros (us & ws & -> & Hus & _ & _ & _ & ?).
    rewrite Hi in Hus. apply (inj Some), sequence_inj in Hus as <-. by apply Hf.
  Qed.

  Lemma segment_at_sound pl s r K e h :
    segment_at pl s = Some r → represents root ρ ls s K e h → ∃ vs, is_segment root ρ ls r vs.
  Proof.
    move=> /bind_Some [[a k] [Hvisit Hr]] Hs.
    destruct (visit_here _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (u & Hu & _).
    destruct a; try discriminate. injection Hr as <-.
    destruct Hu as (vs & ? & ? & ? & ? & ? & ? & ?).
    by exists vs.
  Qed.

  Lemma settled_score zs r c :
    is_settled (length ρ) r = true → c ∈ counts r → score (ρ ++ zs) c = score ρ c.
  Proof.
    intros [_ Hcs]%andb_true_iff Hc%elem_of_list_In. rewrite forallb_forall in Hcs.
    apply Hcs, andb_true_iff in Hc as [? _]. by rewrite /score is_within_sound.
  Qed.

  Lemma settled_segment zs more r vs :
    is_settled (length ρ) r = true → is_segment root ρ ls r vs →
    is_segment root (ρ ++ zs) (ls ++ more) r vs.
  Proof.
    intros Hr [? ? ? Hcs]. pose proof Hr as [[? ?]%andb_true_iff Hwithin]%andb_true_iff.
    split; eauto using lookup_app_l_Some, Forall_impl, is_shape_sound;
      first by rewrite is_within_sound.
    rewrite ->Forall_forall in Hcs |- *. intros c Hc.
    rewrite /is_count (settled_score _ r) // -Hcs //.
    rewrite forallb_forall in Hwithin. apply elem_of_list_In, Hwithin, andb_true_iff in Hc as [_ ?].
    by apply is_within_sound.
  Qed.

  Lemma segment_facts_sound r vs : is_segment root ρ ls r vs → Forall (holds ρ) (segment_facts r).
  Proof.
    intros [_ Hsize _ Hcs]. constructor; first (rewrite /holds Hsize; apply IZR_le; lia).
    induction Hcs as [|c cs Hc _ IH]; first constructor. pose proof (scores_bounded ρ c vs).
    repeat apply List.Forall_cons; last done; rewrite /holds ?eval_Sub ?Hsize Hc -?minus_IZR;
      apply IZR_le; lia.
  Qed.
End segments.

(** ** Deeds *)
Ltac same_values :=
  repeat match goal with
  | H : numerals _ = numerals _ |- _ => apply numerals_inj in H
  | H : sequence _ = sequence _ |- _ => apply sequence_inj in H
  | H : Z.of_nat _ = Z.of_nat _ |- _ => apply Nat2Z.inj in H
  end; subst.

Definition spelled : list term → sval :=
  foldr (λ t rest, SRight (SPair (SInt t) rest)) (SLeft SUnit).

Fixpoint numbers_in (a : sval) : option (list term) :=
  match a with
  | SLeft SUnit => Some []
  | SRight (SPair (SInt t) rest) => cons t <$> numbers_in rest
  | _ => None
  end.

Lemma spelled_sound root ρ ls ts ns :
  denotes ρ ts ns → describes root ρ ls (spelled ts) (numerals ns).
Proof. induction 1; [by eexists|]. eexists. split; first done. do 2 eexists. simpl. eauto. Qed.

Lemma numbers_in_sound root ρ ls a ts v :
  numbers_in a = Some ts → describes root ρ ls a v → ∃ ns, v = numerals ns ∧ denotes ρ ts ns.
Proof.
  revert a v. induction ts as [|t ts IH]=> a v;
    destruct a as [| | | | | | |[]|[| | | | | |[]| | | | | | | |]| | | | | |]; try discriminate;
    simpl; intros Ha; succeeded; simplify_eq.
  - intros (? & -> & ->). exists []. split; [done|constructor].
  - intros (? & -> & ? & ? & -> & (z & -> & ?) & (ns & -> & ?)%IH); last done.
    exists (z :: ns). split; [done|by constructor].
Qed.

Definition give_deed (many : bool) (i kind : nat) (ts : list term) (s : sstate) : sstate :=
  let d := SPair (SPair (SBool many) (SInt (Int (Z.of_nat kind)))) (spelled ts) in
  with_cells ((i, d) :: cells s) s.

Definition take_any_deed (many : bool) (i : nat) (s : sstate) : option (nat * list term * sstate) :=
  '(d, C) ← take_cell i (cells s);
  if d is SPair (SPair (SBool b) (SInt k)) ts then
    k ← natural_value k; ts ← numbers_in ts; check Bool.eqb b many; Some (k, ts, with_cells C s)
  else None.

(** One with a weight and a single parameter. *)
Definition take_deed (many : bool) (i : nat) (s : sstate) : option (nat * term * term * sstate) :=
  if take_any_deed many i s is Some (kind, [w; q], s) then Some (kind, w, q, s) else None.

(** The kind and the parameter of the elements of a segment, if they own anything. *)
Notation owner := (option (nat * term)).

Definition take_owner (i : nat) (s : sstate) : owner * term * sstate :=
  if take_deed true i s is Some (kind, w, q, s) then (Some (kind, q), w, s) else (None, Int 0, s).

Definition give_owner (o : owner) (i : nat) (w : term) (s : sstate) : sstate :=
  if o is Some (kind, q) then give_deed true i kind [w; q] s else s.

Definition held (o : owner) (q : Z) (items : list (val * Z)) : list (val * val) :=
  if o is Some (kind, _) then deeds kind q items else [].

Lemma held_app o q xs ys : held o q (xs ++ ys) = held o q xs ++ held o q ys.
Proof. destruct o as [[]|]; [apply map_app|done]. Qed.

Definition may_own (o : owner) (x : val * Z) : Prop :=
  (is_Some o → is_location x.1 = false) ∧ (0 ≤ x.2)%Z.

Definition has_parameter (ρ : list Z) (o : owner) (q : Z) : Prop :=
  if o is Some (_, t) then eval ρ t = IZR q else True.

Lemma weights_nonneg o items : Forall (may_own o) items → (0 ≤ sum_of snd items)%Z.
Proof. intros H. apply sum_of_nonneg, (Forall_impl _ _ _ H). by intros ? []. Qed.

Lemma opens_many_inv root kinds vs kind w q h :
  opens root kinds (sequence vs, deed true kind [w; q]) h →
  ∃ items, map fst items = vs ∧ w = sum_of snd items ∧ h = deeds kind q items ∧
    Forall can_own items.
Proof.
  inversion 1 as [|kind' ? items|]; subst. exists items. replace kind' with kind by lia.
  auto using sequence_inj.
Qed.

Section deeds.
  Context (root : expr) (ρ : list Z) (ls : list val).

  Lemma give_deed_sound many i kind ts ns v s K e h :
    represents root ρ ls s K e h → ls !! i = Some v → denotes ρ ts ns →
    represents root ρ ls (give_deed many i kind ts s) K e ((v, deed many kind ns) :: h).
  Proof.
    intros [] ??. split; try done. constructor; last done. split; first done.
    do 2 eexists. split_and!; [done| |by apply spelled_sound].
    do 2 eexists. simpl. eauto using Q2R_inject_Z.
  Qed.

  Lemma take_any_deed_sound many i kind ts s s' K e h :
    take_any_deed many i s = Some (kind, ts, s') → represents root ρ ls s K e h →
    ∃ v ns h', h ≡ₚ (v, deed many kind ns) :: h' ∧ ls !! i = Some v ∧ denotes ρ ts ns ∧
      represents root ρ ls s' K e h'.
  Proof.
    move=> /bind_Some [[d C] [Htake Hd]] [? ? ? ? ? Hcells].
    destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (v & u & h' & Hh & ? & Hu & ?).
    repeat match type of Hd with match ?a with _ => _ end = _ => destruct a;
      try discriminate Hd end.
    move: Hd=> /bind_Some [k [/(natural_value_sound ρ) Hk /bind_Some [ts' [Hts Hd]]]]. succeeded.
    destruct Hu as (? & ? & -> & (? & ? & -> & -> & z & -> & Hz) & Hns).
    destruct (numbers_in_sound _ _ _ _ _ _ Hts Hns) as (ns & -> & ?).
    rewrite Hk in Hz. apply eq_IZR in Hz as <-. exists v, ns, h'.
    by erewrite <-(eqb_prop _ many) by eassumption.
  Qed.

  Lemma take_deed_sound many i kind w q s s' K e h :
    take_deed many i s = Some (kind, w, q, s') → represents root ρ ls s K e h →
    ∃ v x y h', h ≡ₚ (v, deed many kind [x; y]) :: h' ∧ ls !! i = Some v ∧ eval ρ w = IZR x ∧
      eval ρ q = IZR y ∧ represents root ρ ls s' K e h'.
  Proof.
    rewrite /take_deed. destruct (take_any_deed _ _ _) as [[[? [|? [|? [|]]]] ?]|] eqn:Htake;
      intros [= -> -> -> ->] Hs.
    destruct (take_any_deed_sound _ _ _ _ _ _ _ _ _ Htake Hs) as (v & ns & h' & ? & ? & Hns & ?).
    apply Forall2_cons_inv_l in Hns as (x & ? & ? & Hns & ->).
    apply Forall2_cons_inv_l in Hns as (y & ? & ? & ->%Forall2_nil_inv_l & ->).
    by exists v, x, y, h'.
  Qed.

  Context (m : model) (kinds : definitions) (P : expr → list (val * val) → R → Prop).
  Hypothesis HP : lawful root m kinds P.
  Local Set Default Proof Using "HP".

  Lemma take_owner_sound i o w vs s s' K e h e' c :
    take_owner i s = (o, w, s') → represents root ρ ls s K e h → ls !! i = Some (sequence vs) →
    (∀ q items h', map fst items = vs → Forall (may_own o) items → has_parameter ρ o q →
       eval ρ w = IZR (sum_of snd items) → represents root ρ ls s' K e h' →
       P e' (held o q items ++ h') c) →
    P e' h c.
  Proof.
    rewrite /take_owner. destruct (take_deed _ _ _) as [[[[kind w'] q] s1]|] eqn:Htake;
      intros [= <- <- <-] Hs Hi Hnext.
    - destruct (take_deed_sound _ _ _ _ _ _ _ _ _ _ Htake Hs)
        as (v & x & y & h' & Hh & Hv & ? & ? & ?).
      rewrite Hi in Hv. injection Hv as <-. apply (law_permute _ _ _ _ _ _ _ _ HP Hh).
      apply (law_open _ _ _ _ HP); first by destruct vs.
      intros inner (items & <- & -> & -> & Hitems)%opens_many_inv.
      apply Hnext; try done. apply (Forall_impl _ _ _ Hitems).
      by intros ? [].
    - apply (Hnext 0%Z (map (., 0%Z) vs)); try done.
      + by rewrite map_map map_id.
      + apply List.Forall_map, Forall_true. split; [by intros []|done].
      + rewrite eval_Int sum_of_map (sum_of_const _ 0) //. by apply Forall_true.
  Qed.

  Lemma give_owner_sound i o w q items s K e h rest e' c :
    represents root ρ ls s K e h → ls !! i = Some (sequence (map fst items)) →
    Forall (may_own o) items → has_parameter ρ o q → eval ρ w = IZR (sum_of snd items) →
    (∀ h', represents root ρ ls (give_owner o i w s) K e h' → P e' (rest ++ h') c) →
    P e' (rest ++ held o q items ++ h) c.
  Proof.
    intros Hs Hi Hitems Hq Hw Hnext. destruct o as [[kind t]|]; last by apply Hnext.
    apply (law_permute _ _ _ _ _ _ (deeds kind q items ++ rest ++ h) _ HP).
    { by rewrite !app_assoc (Permutation_app_comm rest). }
    eapply (law_close _ _ _ _ HP _ (sequence (map fst items), _));
      [by destruct items|apply opens_many|].
    { apply (Forall_impl _ _ _ Hitems). intros ? []. split; eauto. }
    eapply (law_permute _ _ _ _ _ _ _ _ HP), Hnext, give_deed_sound;
      [apply Permutation_middle|done|done|by repeat constructor].
  Qed.
End deeds.
