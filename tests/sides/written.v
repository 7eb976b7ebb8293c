(** The rules in a proof of one's own: tossing until heads ends, and takes 2 tosses or more. *)
From Tachis.lang Require Import notation.
From Tachis.rules Require Import agreement optional_stopping.
Local Open Scope R_scope.

Definition toss : val := rec: "toss" <> := Tick #1;; if: Rand #1 = #0 then #() else "toss" #().

(** A state is a position, and whether the run goes on from there. *)
Definition ok (s : position * bool) : Prop := (now s.1).1 = if s.2 then toss #() else #().
Definition two (s : position * bool) : R := if s.2 then 2 else 0.

Definition either {A} (a b : A) (i : nat) : distr A := dret (if i is O then a else b).

Lemma one_toss x (P : distr (arrival (position * bool)) → Prop) :
  (now x).1 = toss #() →
  (∀ μ, expect μ paid = 1 → (∀ f, mean μ (λ s, f s.2) = (f true + f false) / 2) → P μ) →
  round cost_tick None fst ok x P.
Proof.
  destruct x as [past [e σ]]=> /= -> HP.
  eexists (dbind (uniform 1) (either (Arrival true _ (_, false)) (Arrival true _ (_, true)))).
  split; last split.
  - do 5 take_step. intros [|[|]] ?; last lia; do 2 take_step.
    + apply (leads_here _ _ fst _ _ (_, false)).
    + apply (leads_here _ _ fst _ _ (_, true)).
  - by intros o [->|[->|?%elem_of_nil]%elem_of_cons]%elem_of_cons.
  - apply HP; [|intros f]; cbv -[Rplus Rdiv IZR]; lra.
Qed.

Theorem toss_ends σ : termination_prob (toss #(), σ) = 1.
Proof.
  revert σ. apply ends_alone=> ? σ ->.
  apply (ranking_supermartingales cost_tick None fst ok 0 (Rle_refl 0) [two]).
  - intros [x []] Hx; (split; first by repeat constructor; rewrite /two /=; lra).
    + right. apply one_toss=> // μ _ Hmean. left.
      rewrite (Hmean (λ b, if b then 2 else 0)) /two /=. lra.
    + left. rewrite /over /returned Hx. by eexists.
  - by apply one_toss.
  - exists 0=> n. lra.
Qed.

Theorem toss_costs σ : ereal_le (Finite 2) (expected_cost cost_tick (toss #(), σ)).
Proof.
  revert σ. apply costs_at_least_alone=> ? σ ->. apply le_sup=> most Hmost.
  rewrite -(Rmult_1_l most).
  refine (optional_stopping cost_tick None fst ok two (λ _, 0) [two] 1 0 0 _ _ _ _ _ _ _ _ Hmost);
    try lra.
  - intros [x []] Hx; (split_and!; [lra|repeat constructor; rewrite /two /=; lra|]);
      [right|by left; right].
    apply one_toss=> // μ Hpaid Hmean. cbn [descends].
    rewrite Hpaid (Hmean (λ b, if b then 2 else 0)) (Hmean (λ _, 0)).
    rewrite (Hmean (λ b, Rmax ((if b then 2 else 0) - 2) 0)) /two /= !Rmax_right; lra.
  - apply one_toss=> // μ -> Hmean. rewrite (Hmean (λ b, if b then 2 else 0)). lra.
Qed.
