(** Calling a function a given number of times. *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition repeat_n : val :=
  rec: "repeat" "m" "f" := if: "m" = #0 then #() else "f" #() ;; "repeat" ("m" - #1) "f".

(** If each call costs [k] and takes [I i] to [I (i + 1)], then [m] calls cost [m * k]. *)
Lemma repeat_n_spec `{!tachisGS cm Σ, !FreeBookkeeping cm}
    (I : nat → iProp Σ) k (m : nat) (f : val) :
  (0 <= k)%R →
  {{{ ¢ (INR m * k) ∗ I 0 ∗ ∀ i, {{{ ¢ k ∗ I i }}} f #() {{{ v, RET v; I (S i) }}} }}}
    repeat_n #m f
  {{{ RET #(); I m }}}.
Proof.
  iIntros (Hk Φ) "(Hc & HI & #Hf) HΦ".
  iInduction m as [|m] "IH" forall (I) "Hf"; wp_call; first by iApply "HΦ".
  wp_apply ("Hf" with "HI") as "%v HI". wp_pures. have -> : (S m - 1)%Z = m by lia.
  wp_apply ("IH" $! (λ i, I (S i)) with "HI HΦ []"). iIntros "!> %i". iApply "Hf".
Qed.
