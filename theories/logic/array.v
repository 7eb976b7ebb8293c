(** Reading and writing one cell of an array. *)
From iris.proofmode Require Import proofmode.
From Tachis.logic Require Export lifting.
From Tachis.prelude Require Import options.

Section array.
  Context `{!tachisGS cm Σ}.

  Lemma wp_load_offset E l (i : nat) vs v :
    vs !! i = Some v →
    {{{ ¢ (cost cm (! #(l +ₗ i))) ∗ l ↦∗ vs }}} ! #(l +ₗ i) @ E {{{ RET v; l ↦∗ vs }}}.
  Proof.
    iIntros (Hi Φ) "[Hc Hl] HΦ". iDestruct (array_acc with "Hl") as "[Hi Hl]"; first done.
    iApply (wp_load with "[$Hc $Hi]"). iIntros "!> Hi". iApply "HΦ".
    iSpecialize ("Hl" with "Hi"). by rewrite list_insert_id.
  Qed.

  Lemma wp_store_offset E l (i : nat) vs (v : val) :
    i < length vs →
    {{{ ¢ (cost cm (#(l +ₗ i) <- v)) ∗ l ↦∗ vs }}} #(l +ₗ i) <- v @ E
    {{{ RET #(); l ↦∗ <[i := v]> vs }}}.
  Proof.
    iIntros ([w Hi]%lookup_lt_is_Some_2 Φ) "[Hc Hl] HΦ".
    iDestruct (array_acc with "Hl") as "[Hi Hl]"; first done.
    iApply (wp_store with "[$Hc $Hi]"). iIntros "!> Hi". iApply "HΦ". by iApply "Hl".
  Qed.
End array.
