(** * A certificate for a call, and its use in a written proof *)
From iris.proofmode Require Import proofmode.
From Tachis.python Require Export tactics.
From Tachis.auto Require Import reify.
From Tachis.data Require Import contracts.
From Tachis.prelude Require Import options.

Section call.
  Context (m : model) (f : val) (n : nat) (requires : list term) (defined bound : term).
  Context (result : sval) (ensures : term).
  Let arguments := passed_terms (symbols 0 n).
  Let c := Claim m f n (hd SUnit arguments) requires defined bound result ensures [].

  Local Lemma passed_described ρ :
    length ρ = n → Forall2 (describes (claim_root c) ρ []) arguments (passed ρ).
  Proof.
    intros Hρ. have := denotes_symbols [] ρ []. rewrite /= app_nil_r Hρ /arguments.
    generalize (claim_root c), (symbols 0 n). clear. intros root σ. generalize ρ at 2 4=> ρ' Hσ.
    have H : Forall2 (describes root ρ []) (map (SLeft ∘ SInt) σ) (map (λ z : Z, InjLV #z) ρ').
    { induction Hσ as [|t z]; constructor; last done. exists #z. split; [done|by exists z]. }
    destruct Hσ; [by repeat constructor|exact H].
  Qed.

  Theorem call_sound certs ρ (P : Prop) x (returns : val → Prop) :
    is_opposed m = false → length ρ = n →
    Forall (holds ρ) requires → (holds ρ defined ↔ P) → eval ρ bound = x →
    (∀ z ls v, describes (claim_root c) (ρ ++ [z]) ls result v → holds (ρ ++ [z]) ensures →
       returns v) →
    checker.check c (tail arguments) certs greatest_depth = true →
    P ∧ derivable (cost_of m) (plug (AppLCtx <$> passed ρ) f) x (outcome returns []).
  Proof.
    intros Hm Hρ ???? Hcheck. have := passed_described ρ Hρ.
    have [v [vs ->]] : ∃ v vs, passed ρ = v :: vs by destruct ρ; simpl; eauto.
    intros (a & later & ? & ? & Harguments)%Forall2_cons_inv_r. rewrite Harguments in Hcheck.
    apply (check_warrants _ _ _ _ ρ v vs P x returns) in Hcheck as (? & ? & Hwp);
      [|split; rewrite //= Harguments //|done].
    do 2 (split; first done). intros Σ ?. rewrite -Hwp /questions_allowed /= Hm. iIntros "$".
  Qed.
End call.

Lemma reify_a_python_int root ρ c P :
  (∀ z, holds (ρ ++ [z]) c ↔ P z) →
  ∀ z ls v, describes root (ρ ++ [z]) ls (SLeft (SInt (Symbol (length ρ)))) v →
    holds (ρ ++ [z]) c → a_python_int P v.
Proof.
  intros Hc z ls v (w & -> & Hw) Hz.
  destruct (reify_an_int root ρ c P Hc z ls w Hw Hz) as (i & -> & ?). by exists i.
Qed.

Local Ltac passed_to e ρ finish :=
  lazymatch e with
  | App ?rest (Val (InjLV (LitV (LitInt ?z)))) => passed_to rest (z :: ρ) finish
  | App ?rest _ => passed_to rest ρ finish
  | Val ?f => let n := eval cbv [length] in (length ρ) in finish f n ρ
  end.

(** [by_certificate], for a statement that is [derivable] under the model [m]. *)
Ltac by_call m proof :=
  red; intros *;
  let requires := fresh "requires" in
  intros requires;
  lazymatch goal with
  | |- ?defined ∧ derivable _ ?e ?bound (outcome ?returns _) =>
      passed_to e (@nil Z) ltac:(fun f n ρ =>
        refine (call_sound m f n _ _ _ _ _ proof ρ defined bound returns
                  eq_refl eq_refl _ _ _ _ _);
        [ reify_hypothesis requires ρ | reify_condition | reify_condition
        | lazymatch returns with
          | a_python_int ?P => refine (reify_a_python_int _ ρ _ P _)
          | anything => refine (reify_any_result _ ρ _ True _)
          | λ _, ?P => refine (reify_any_result _ ρ _ P _)
          end; intro; cbn [app]; reify_condition
        | vm_cast_no_check (eq_refl true) ])
  end.

(** ** In a written proof *)
Lemma wp_derivable `{!tachisGS cm Σ} (P defined : Prop) e cost returns Φ :
  (P → defined ∧ derivable cm e cost (outcome returns [])) → P →
  ¢ cost -∗ (∀ v, ⌜returns v⌝ -∗ Φ (InjLV v)) -∗ WP e {{ Φ }}.
Proof.
  iIntros (Hcall (_ & _ & Hwp)%Hcall) "Hc HΦ". iApply (wp_wand with "[Hc]"); first by iApply Hwp.
  iIntros ([| | |v|[[]| | | |]] Hv); try done; last by apply elem_of_nil in Hv.
  by iApply "HΦ".
Qed.

(** Runs up to the call that [lemma] is about, and pays for it. It leaves first, unless they are
plain, that the call meets [requires] and that the credits cover its cost. Where [ensures] reads
the result, [r] is an integer. *)
Tactic Notation "py_call" constr(lemma) "as"
    "(" simple_intropattern(r) simple_intropattern(H) ")" :=
  let statement := type of lemma in
  lazymatch eval hnf in statement with
  | _ → _ ∧ derivable _ ?call _ (outcome ?returns _) =>
      passed_to call (@nil Z) ltac:(fun f _ _ => py_run_to f);
      wp_apply (wp_derivable _ _ _ _ _ _ lemma);
      [ try solve [done | py_arith] ..
      | lazymatch returns with
        | a_python_int _ =>
            let Hv := fresh in let z := fresh in let Hz := fresh in
            iIntros (? Hv); destruct Hv as (z & -> & Hz); revert z Hz; intros r H
        | _ => iIntros (r H)
        end; wp_finish ]
  | _ => fail "py_call: apply the lemma to the arguments of the call, and to nothing more"
  end.
