(** A cost that depends on the heap (the paper's last appendix): the tick is for
whatever a coin toss has left in a reference. *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition toss : val :=
  λ: "l", if: Flip then #() else "l" <- !"l" + #1.

Definition toss_then_tick : expr :=
  let: "l" := ref #0 in toss "l" ;; Tick (!"l").

Lemma toss_then_tick_spec `{!tachisGS cost_tick Σ} :
  {{{ ¢ (1 / 2) }}} toss_then_tick {{{ RET #(); True }}}.
Proof.
  iIntros (Φ) "Hc HΦ". rewrite /toss_then_tick. wp_alloc l as "Hl". wp_call.
  wp_flip (λ heads : bool, if heads then 0 else 1).
  - wp_load. wp_pures. by iApply "HΦ".
  - wp_load. wp_store. wp_load. wp_pures. by iApply "HΦ".
Qed.

Theorem state_dependent_meets : meets cost_tick toss_then_tick (1 / 2) (λ v, v = #()).
Proof. adequacy. wp_apply toss_then_tick_spec; auto. Qed.
