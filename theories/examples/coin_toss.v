(** Tossing a coin until it shows heads (section 2.1), and the geometric loop in
general. Start here: every other proof is made of the same three moves. Löb
induction gives the specification of the recursive call, [wp_flip] or [wp_rand]
shares the credits out among the outcomes, and [wp_apply] spends them. *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition coin_toss : val :=
  rec: "toss" <> := if: Flip then #() else "toss" #().

Definition ticking_toss : val :=
  rec: "toss" <> := Tick #1 ;; if: Flip then #() else "toss" #().

(** Draws from [b] values until it gets one of the first [a]. *)
Definition geometric : val :=
  rec: "retry" "a" "b" :=
    Tick #1 ;;
    if: Rand ("b" - #1) < "a" then #() else "retry" "a" "b".

(** Heads needs nothing more, and tails needs the 2 credits that we began with.
The mean of 0 and 2 leaves 1 to pay for the round, whichever step is charged. *)
Lemma coin_toss_app_spec `{!tachisGS cost_app Σ} :
  {{{ ¢ 2 }}} coin_toss #() {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "Hc HΦ". iLöb as "IH". wp_rec.
  wp_flip (λ heads : bool, if heads then 0 else 2).
  - wp_pures. by iApply "HΦ".
  - wp_apply ("IH" with "HΦ").
Qed.

Lemma coin_toss_draws_spec `{!tachisGS cost_draws Σ} :
  {{{ ¢ 2 }}} coin_toss #() {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "Hc HΦ". iLöb as "IH". wp_rec.
  wp_flip (λ heads : bool, if heads then 0 else 2).
  - wp_pures. by iApply "HΦ".
  - wp_apply ("IH" with "HΦ").
Qed.

Lemma ticking_toss_spec `{!tachisGS cost_tick Σ} :
  {{{ ¢ 2 }}} ticking_toss #() {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "Hc HΦ". iLöb as "IH". wp_rec.
  wp_flip (λ heads : bool, if heads then 0 else 2).
  - wp_pures. by iApply "HΦ".
  - wp_apply ("IH" with "HΦ").
Qed.

(** Counting every step, a round has four: the call, the draw, its test, the branch. *)
Lemma coin_toss_all_spec `{!tachisGS cost_all Σ} :
  {{{ ¢ 8 }}} coin_toss #() {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "Hc HΦ". iLöb as "IH". wp_rec.
  wp_flip (λ heads : bool, if heads then 1 else 9).
  - wp_pures. by iApply "HΦ".
  - wp_apply ("IH" with "HΦ").
Qed.

Lemma geometric_spec `{!tachisGS cost_tick Σ} (a b : nat) :
  (0 < a ≤ b)%nat →
  {{{ ¢ (INR b / INR a) }}} geometric #a #b {{{ RET #(); True }}}.
Proof.
  iIntros (Hab Φ) "Hc HΦ". iLöb as "IH".
  have Ha : 0 < INR a by apply lt_0_INR; lia.
  have Hb : INR a <= INR b by apply le_INR; lia.
  have Hround : 1 <= INR b / INR a by apply Rle_div_r; lra.
  wp_rec. wp_rand (λ i, if decide (i < a)%nat then 0 else INR b / INR a) as (i Hi).
  { rewrite sum_threshold; last lia. right. field. lra. }
  case_decide.
  - wp_pures. by iApply "HΦ".
  - wp_apply ("IH" with "HΦ").
Qed.

(** * In terms of the semantics *)
Theorem coin_toss_app_meets : meets cost_app (coin_toss #()) 2 (λ v, v = #()).
Proof. adequacy. wp_apply coin_toss_app_spec; auto. Qed.

Theorem coin_toss_draws_meets : meets cost_draws (coin_toss #()) 2 (λ v, v = #()).
Proof. adequacy. wp_apply coin_toss_draws_spec; auto. Qed.

Theorem coin_toss_all_meets : meets cost_all (coin_toss #()) 8 (λ v, v = #()).
Proof. adequacy. wp_apply coin_toss_all_spec; auto. Qed.

Theorem ticking_toss_meets : meets cost_tick (ticking_toss #()) 2 (λ v, v = #()).
Proof. adequacy. wp_apply ticking_toss_spec; auto. Qed.

Theorem geometric_meets (a b : nat) :
  (0 < a ≤ b)%nat → meets cost_tick (geometric #a #b) (INR b / INR a) (λ v, v = #()).
Proof. intros Hab. adequacy. wp_apply geometric_spec; auto. Qed.
