(** * The checker, and the one theorem that every automatic proof applies *)
From Tachis.python Require Export claims.
From Tachis.logic Require Import adequacy.
From Tachis.auto Require Export soundness.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

(** A claim as data. Its inputs are the first symbols, and its result is the next. *)
Record claim := Claim {
  claim_model : model;
  claim_entry : val;
  claim_inputs : nat;
  claim_arguments : sval;
  claim_requires : list term;
  claim_defined : term;
  claim_bound : term;
  claim_result : sval;
  claim_ensures : term;
  claim_raises : list Z
}.

(** The expression that addresses refer to. *)
Definition claim_root (c : claim) : expr := App (Val (claim_entry c)) (Val (LitV LitUnit)).

(** At the inputs [ρ], which meet its precondition, [c] has these parts. *)
Record reflects (c : claim) (ρ : list Z) (arguments : val) (defined : Prop) (bound : R)
    (returns : val → Prop) : Prop := Reflects {
  reflects_inputs : length ρ = claim_inputs c;
  reflects_arguments : describes (claim_root c) ρ [] (claim_arguments c) arguments;
  reflects_requires : Forall (holds ρ) (claim_requires c);
  reflects_defined : holds ρ (claim_defined c) ↔ defined;
  reflects_bound : eval ρ (claim_bound c) = bound;
  reflects_returns z ls v :
    describes (claim_root c) (ρ ++ [z]) ls (claim_result c) v →
    holds (ρ ++ [z]) (claim_ensures c) → returns v
}.

Definition established (c : claim) (arguments : val) (defined : Prop) (bound : R)
    (returns : val → Prop) : Prop :=
  defined ∧
  (if is_opposed (claim_model c) then withstands else meets)
    (cost_of (claim_model c)) (App (Val (claim_entry c)) (Val arguments)) bound
    (outcome returns (claim_raises c)).

(** The same within the logic, of any expression: this also serves a caller. *)
Definition warranted (c : claim) (e : expr) (defined : Prop) (bound : R) (returns : val → Prop) :=
  defined ∧ (0 <= bound)%R ∧ ∀ Σ (H : tachisGS (cost_of (claim_model c)) Σ),
    questions_allowed (claim_model c) ∗ ¢ bound ⊢
    WP e {{ v, ⌜outcome returns (claim_raises c) v⌝ }}.

(** The claim itself gives the state in which [opening] starts, and the exits of the
    procedure that the [main] nodes make up, which is number 0. *)
Record certificate := Certificate {
  assumed : list term;
  opening : script;
  main : list (assertion * script);
  callees : list procedure;
  refutations : list refutation
}.

Local Lemma adequacy_of m e x φ :
  (0 <= x)%R →
  (∀ `{!tachisGS (cost_of m) tachisΣ}, questions_allowed m ∗ ¢ x ⊢ WP e {{ v, ⌜φ v⌝ }}) →
  (if is_opposed m then withstands else meets) (cost_of m) e x φ.
Proof.
  rewrite /questions_allowed=> Hx Hwp.
  destruct (is_opposed m); first by apply (wp_withstands tachisΣ).
  apply (wp_adequacy tachisΣ)=> // ?. rewrite -Hwp. iIntros "$".
Qed.

Section checker.
  (** What the entry returns is applied to the [later] arguments, one by one. *)
  Context (c : claim) (later : list sval) (cert : certificate).
  Let n := claim_inputs c.
  Local Notation claim_root := (claim_root c).

  Definition start : assertion :=
    Assertion (State n 0 (simplify <$> assumed cert) (Value (claim_arguments c))
                 (Waiting 1 Blank :: (Holding OApp <$> later)) [])
      (claim_bound c).
  Definition returning : assertion :=
    Assertion (State (S n) 0 [claim_ensures c] (Value (SLeft (claim_result c))) [] []) (Int 0).
  Definition raising (code : Z) : assertion :=
    Assertion (State n 0 [] (Value (SRight (SInt (Int code)))) [] []) (Int 0).

  Let top := Procedure n 0 (returning :: (raising <$> claim_raises c)) (main cert).
  Let procedures := top :: callees cert.

  (** [fuel] bounds how deeply scripts are nested. *)
  Definition check_one (fuel : nat) : bool :=
    match node_obligations claim_root (claim_model c) procedures top fuel true
      (start, opening cert),
          obligations claim_root (claim_model c) procedures fuel with
    | Some first, Some rest =>
        forallb (known (simplify <$> claim_requires c)) (assumed cert) &&
        proves_all (needs (pattern start) (claim_defined c) :: first ++ rest) (refutations cert)
    | _, _ => false
    end.

  Lemma check_one_sound fuel ρ arguments vs (defined : Prop) bound (returns : val → Prop) :
    reflects c ρ arguments defined bound returns → Forall2 (describes claim_root ρ []) later vs →
    check_one fuel = true →
    warranted c (plug (AppLCtx <$> vs) (App (Val (claim_entry c)) (Val arguments)))
      defined bound returns.
  Proof.
    intros [Hρ Harguments Hrequires Hiff <- Hreturns] Hlater.
    rewrite /check_one /warranted -Hiff.
    destruct (node_obligations _ _ _ _ _ _ _) as [first|] eqn:Hfirst; last done.
    destruct (obligations _ _ _ _) as [rest|] eqn:Hrest; last done.
    intros [Hassumed Hvalid%proves_all_valid]%andb_true_iff.
    apply Forall_cons in Hvalid as [Hdefined [Hvalid_first Hvalid_rest]%Forall_app].
    assert (∀ ts, Forall (holds ρ) ts → Forall (holds ρ) (simplify <$> ts)) as Hsimplify.
    { induction 1; constructor; [by rewrite /holds simplify_sound|done]. }
    assert (represents claim_root ρ [] (pattern start)
      (AppRCtx (Val (claim_entry c)) :: (AppLCtx <$> vs)) arguments []) as Hstart.
    { split; simpl; eauto.
      - apply Hsimplify, List.Forall_forall=> t Ht.
        apply (known_sound _ _ _ (Hsimplify _ Hrequires)).
        by apply (proj1 (forallb_forall _ _) Hassumed).
      - constructor; first by exists (λ _, None).
        apply Forall2_fmap, (Forall2_impl _ _ _ _ Hlater)=> a v ?. by exists v. }
    split; first by eapply needs_sound.
    assert (∀ `{!tachisGS (cost_of (claim_model c)) Σ},
      pays (opens claim_root (kinds_of procedures)) (granted claim_root (claim_model c) procedures)
        (leaves claim_root (claim_model c) procedures top ρ [])
        true (plug (AppLCtx <$> vs) (App (Val (claim_entry c)) (Val arguments))) []
        (eval ρ (claim_bound c))) as Hpays.
    { intros ??. rewrite -(app_nil_r ρ) in Hstart. rewrite -{2}(app_nil_r ρ).
      by apply (node_sound _ _ _ _ _ Hrest Hvalid_rest top ρ [] (elem_of_list_here _ _) Hρ eq_refl
                  _ _ _ _ _ Hfirst Hvalid_first [] _ _ _ Hstart). }
    split.
    { (* The sign of the bound is known inside the logic, and adequacy brings it out. *)
      apply (meets_post (cost_of (claim_model c)) #() 0 (λ _, 0 <= eval ρ
        (claim_bound c))%R) with ∅ #().
      - apply (wp_adequacy tachisΣ)=> [|?]; first lra. iIntros "_". iApply wp_value.
        iPureIntro. apply (Hpays _ _ _ (flattens_nil _)).
      - apply exec_pos. exists 0. by apply support_dret. }
    iIntros (??) "[#Hallowed Hc]". iApply (wp_wand with "[Hc]").
    { iApply (proj2 (Hpays _ _ _ (flattens_nil _))). iFrame "Hc".
      iSplit; [by iApply nodes_sound|by rewrite /owns]. }
    iIntros (v) "(%a & %zs & %ls & %h & %flat & (%Ha & %Hv & _) & _) !%".
    destruct Hv as [Hlength _ Hensures Hv _ _]. apply elem_of_cons in Ha as [->|Ha].
    - destruct Hv as (? & (w & -> & Hw) & [= ->]). rewrite length_app /= in Hlength.
      destruct zs as [|z [|]]; simpl in Hlength; try lia.
      apply (Hreturns _ _ _ Hw), (Forall_inv Hensures).
    - apply elem_of_list_fmap in Ha as (code & -> & Hcode).
      destruct Hv as (? & (? & -> & z & -> & Hz) & [= ->]). rewrite eval_Int in Hz.
      by apply eq_IZR in Hz as <-.
  Qed.
End checker.

(** A bound that is the least of several has a certificate for each. *)
Inductive certificates := Only (cert : certificate) | Either (c : term) (yes no : certificates).

Definition requiring (t : term) (c : claim) : claim :=
  let '(Claim m entry n arguments requires defined bound result ensures raises) := c in
  Claim m entry n arguments (t :: requires) defined bound result ensures raises.

Fixpoint check (c : claim) (later : list sval) (certs : certificates) (fuel : nat) : bool :=
  match certs with
  | Only cert => check_one c later cert fuel
  | Either t yes no =>
      check (requiring t c) later yes fuel && check (requiring (negation t) c) later no fuel
  end.

Theorem check_warrants c later certs fuel ρ arguments vs defined bound returns :
  reflects c ρ arguments defined bound returns → Forall2 (describes (claim_root c) ρ []) later vs →
  check c later certs fuel = true →
  warranted c (plug (AppLCtx <$> vs) (App (Val (claim_entry c)) (Val arguments)))
    defined bound returns.
Proof.
  revert c. induction certs as [cert|t yes IHyes no IHno]=> c; first apply check_one_sound.
  intros [] Hlater [Hyes Hno]%andb_true_iff. destruct c, (Rle_dec 0 (eval ρ t)).
  - refine (IHyes _ _ _ Hyes); [split; simpl; auto|done].
  - refine (IHno _ _ _ Hno); [split; simpl; auto using negation_sound|done].
Qed.

Theorem check_sound c certs fuel ρ arguments defined bound returns :
  reflects c ρ arguments defined bound returns → check c [] certs fuel = true →
  established c arguments defined bound returns.
Proof.
  intros Hc (? & ? & Hwp)%(check_warrants _ _ _ _ _ _ [] _ _ _ Hc); last done.
  split; first done. apply adequacy_of; [done|apply Hwp].
Qed.

Definition greatest_depth : nat := 100 * 100.
