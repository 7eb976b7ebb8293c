(** * A call that is paid for by the callee's own lemma *)
From Tachis.python Require Export derivable.
From Tachis.auto Require Import reify.
From Tachis.data Require Export moves.
From Tachis.prelude Require Import options.

(** A function with no parameter is applied to the unit. *)
Definition passed (ρ : list Z) : list val :=
  if ρ is nil then [LitV LitUnit] else map (λ z : Z, InjLV #z) ρ.

Definition passed_terms (σ : list term) : list sval :=
  if σ is nil then [SUnit] else map (SLeft ∘ SInt) σ.

(** The arguments are the first symbols, and the result is the next. *)
Record contract := Contract {
  priced : model;
  callee : val;
  arity : nat;
  required : term;
  price : term;
  gives_int : bool;
  ensured : list term;
  honoured ρ :
    length ρ = arity → holds ρ required →
    derivable (cost_of priced) (plug (AppLCtx <$> passed ρ) callee) (eval ρ price)
      (λ v, ∃ (z : Z) r, v = InjLV r ∧ (if gives_int then r = InjLV #z else True) ∧
                         Forall (holds (ρ ++ [z])) ensured)
}.

Local Instance model_eq_dec : EqDecision model.
Proof. solve_decision. Defined.

(** The frames under those that hold these arguments. *)
Fixpoint after_arguments root (arguments : list sval) (Fs : list frame) : option (list frame) :=
  match arguments, Fs with
  | [], _ => Some Fs
  | a :: rest, Holding OApp b :: Fs => check covers root a b; after_arguments root rest Fs
  | _, _ => None
  end.

Lemma after_arguments_sound root ρ ls arguments vs Fs Fs' K :
  Forall2 (λ a v, ∀ w, describes root ρ ls a w → w = v) arguments vs →
  after_arguments root arguments Fs = Some Fs' → Forall2 (describes_frame root ρ ls) Fs K →
  ∃ K', K = (AppLCtx <$> vs) ++ K' ∧ Forall2 (describes_frame root ρ ls) Fs' K'.
Proof.
  intros Hvs. revert Fs K. induction Hvs as [|a v ?? Ha _ IH]=> Fs K /=; first by intros [= <-];
    eauto.
  intros Hrest HFs. destruct HFs as [|[|[] b] ??? Hframe HK]; try discriminate.
  destruct (covers _ _ _) eqn:Hcovers; last done. destruct Hframe as (w & Hw & ->).
  rewrite (Ha w); last by eapply (proj1 (covers_sound _ _ _)).
  destruct (IH _ _ Hrest HK) as (K' & -> & ?). by exists K'.
Qed.

Lemma passed_terms_sound root ρ ls σ ρ' :
  denotes ρ σ ρ' →
  Forall2 (λ a v, ∀ w, describes root ρ ls a w → w = v) (passed_terms σ) (passed ρ').
Proof.
  intros Hσ. have H : Forall2 (λ a v, ∀ w, describes root ρ ls a w → w = v)
                        (map (SLeft ∘ SInt) σ) (map (λ z : Z, InjLV #z) ρ').
  { induction Hσ as [|t z ?? Ht]; constructor; last done.
    intros ? (? & -> & y & -> & Hy). rewrite Ht in Hy. by apply eq_IZR in Hy as ->. }
  destruct Hσ; [by repeat constructor|exact H].
Qed.

Lemma plug_app K K' e : plug (K ++ K') e = plug K' (plug K e).
Proof. revert e. induction K; simpl; auto. Qed.

Section rule.
  (** What follows the call needs at most [reserve], whatever its result is. *)
  Context (c : contract) (σ wanted : list term) (reserve : term).

  Definition contract_premise root m (_ : definitions) (s : sstate) : premise :=
    let n := symbol_count s in
    check bool_decide (m = priced c) && Nat.eqb (length σ) (arity c) && forallb integral σ;
    p ← (if focus s is Eval p _ then Some p else None);
    check bool_decide (code root p = Val (callee c));
    Fs ← after_arguments root (passed_terms σ) (stack s);
    condition ← instantiate_term σ (required c); cost ← instantiate_term σ (price c);
    σ' ← mapM (scoped n) σ; reserve' ← scoped n reserve;
    offered ← mapM (instantiate_term (σ' ++ [Symbol n])) (ensured c);
    s1 ← widen 1 0 (with_code (Value SUnit) Fs s);
    let result := SLeft (if gives_int c then SLeft (SInt (Symbol n)) else SAny) in
    s' ← learn offered wanted (with_code (Value result) (stack s1) s1);
    Some (s', λ need,
      Some (Plus cost reserve, [needs s condition; needs s reserve; needs s' (Sub reserve' need)])).

  Program Definition by_contract : derived_rule := Derived contract_premise _.
  Next Obligation.
    move=> root m kinds P s s' conclude need' need os ρ ls K e h HP Hpremise Hneed Hvalid Hs Hrest.
    move: Hpremise. rewrite /contract_premise -(represents_symbols _ _ _ _ _ _ _ Hs).
    destruct (_ && _) eqn:Hchecks; last done.
    apply andb_true_iff in Hchecks
      as [[-> %bool_decide_eq_true Harity%Nat.eqb_eq]%andb_true_iff Hσ].
    destruct (integral_denotes ρ σ Hσ) as [ρ' Hρ'].
    pose proof (represents_focus _ _ _ _ _ _ _ Hs) as Hfocus.
    destruct (focus s) as [p env|]; last done. destruct Hfocus as (γ & _ & ->).
    move=> /bind_Some [? [[= <-]]]. case_bool_decide as Hcode; last done. rewrite Hcode in Hs |- *.
    move=> /bind_Some [Fs [HFs /bind_Some [condition [Hcondition /bind_Some [cost [Hcost]]]]]].
    move=> /bind_Some [σ' [/mapM_Some Hσ' /bind_Some [reserve' [Hreserve]]]].
    move=> /bind_Some [offered [/mapM_Some Hoffered /bind_Some [s1 [Hs1]]]].
    move=> /bind_Some [s2 [Hlearn [= ? ?]]]. subst s2 conclude. injection Hneed as <- <-.
    move: Hvalid=> /Forall_cons [Hholds /Forall_cons [Hsign /Forall_cons [Hcovers _]]].
    apply (needs_sound _ _ _ _ _ _ _ _ Hs) in Hholds, Hsign.
    rewrite /holds (instantiate_term_sound _ _ _ _ _ Hρ' Hcondition) in Hholds.
    destruct (after_arguments_sound _ _ _ _ _ _ _ _ (passed_terms_sound _ _ _ _ _ Hρ') HFs
                (represents_stack _ _ _ _ _ _ _ Hs)) as (K' & -> & HK').
    rewrite plug_app. cbn [eval close]. rewrite (instantiate_term_sound _ _ _ _ _ Hρ' Hcost).
    eapply (law_call _ _ _ _ HP); [apply honoured|done|].
    { by rewrite -(Forall2_length _ _ _ Hρ'). }
    { done. }
    intros v (z & r & -> & Hr & Hensured).
    eapply (widen_sound _ _ _ [z] [] _ _ K' #()) in Hs1;
      last by eapply represents_with_code; simpl; eauto.
    have Hs' : represents root (ρ ++ [z]) (ls ++ []) s' K' (InjLV r) h.
    { eapply learn_sound; first exact Hlearn.
      - have Hdenotes : denotes (ρ ++ [z]) (σ' ++ [Symbol (length ρ)]) (ρ' ++ [z]).
        { apply Forall2_app; last by constructor; [apply eval_last|].
          eapply Forall2_transitive; [|by apply Forall2_flip|apply Hρ'].
          simpl. by intros t' t y ->%(scoped_sound _ [z]). }
        clear -Hoffered Hensured Hdenotes. induction Hoffered as [|t t' ?? Ht]; first done.
        apply Forall_cons in Hensured as [? ?]. constructor; last auto.
        by rewrite /holds (instantiate_term_sound _ _ _ _ _ Hdenotes Ht).
      - eapply represents_with_code; [exact Hs1| |apply Hs1]. eexists. split; last done.
        exists r. split; first done. destruct (gives_int c); last done.
        exists #z. split; first done. exists z. split; [done|apply eval_last]. }
    apply (needs_sound _ _ _ _ _ _ _ _ Hs') in Hcovers.
    rewrite /holds eval_Sub (scoped_sound _ _ _ _ Hreserve) in Hcovers.
    apply (law_more _ _ _ _ _ _ _ _ HP (Hrest _ _ _ _ _ Hs')). lra.
  Qed.

  Definition Rely : script → script := By by_contract.
End rule.

(** ** From the statement of a claim to a contract *)
Lemma honoured_by cm e ρ required price (gives_int : bool) ensured (premise defined :
  Prop) x returns :
  (premise → defined ∧ derivable cm e x (outcome returns [])) →
  (holds ρ required ↔ premise) → eval ρ price = x →
  (∀ r, returns r →
     ∃ z : Z, (if gives_int then r = InjLV #z else True) ∧ Forall (holds (ρ ++ [z])) ensured) →
  holds ρ required →
  derivable cm e (eval ρ price)
    (λ v, ∃ (z : Z) r, v = InjLV r ∧ (if gives_int then r = InjLV #z else True) ∧
                       Forall (holds (ρ ++ [z])) ensured).
Proof.
  intros Hclaim Hiff -> Hreturns [_ [? Hwp]]%Hiff%Hclaim. split; first done.
  intros Σ ?. etrans; first apply Hwp. apply weakestpre.wp_mono=> v. apply bi.pure_mono.
  destruct v as [| | |r|[[]| | | |]]; try done; last by intros ?%elem_of_nil.
  intros (z & ? & ?)%Hreturns. by exists z, r.
Qed.

(** Applies [lemma] to as many integers as [ρ] has, and gives that to [finish]. *)
Local Ltac at_integers lemma ρ Hlength finish :=
  let z := fresh "z" in
  destruct ρ as [|z ρ]; try discriminate Hlength;
  lazymatch goal with
  | _ : list Z |- _ => at_integers (lemma z) ρ Hlength finish
  | _ => finish lemma
  end.

(** Makes the contract of [f], which has [n] parameters, from a lemma that is [derivable]. *)
Ltac by_lemma lemma m f n gives :=
  eapply (Contract m f n _ _ gives);
  let ρ := fresh "ρ" in let Hlength := fresh in intros ρ Hlength;
  at_integers lemma ρ Hlength ltac:(fun claim =>
    clear Hlength; eapply (honoured_by _ _ _ _ _ gives _ _ _ _ _ claim);
    [reify_condition|reify_condition|];
    let H := fresh in
    lazymatch gives with
    | true => let z := fresh "z" in intros ? (z & -> & H); exists z
    | false => intros ? H; exists 0%Z
    end;
    (split; [done|]); cbn [app]; cbv beta in H; reify_hypothesis H (@nil Z)).
