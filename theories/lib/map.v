(** Mutable finite maps, as a reference to an association list. *)
From Tachis.lib Require Export list.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** A map keeps the function that compares its keys. *)
Definition map_new : val := λ: "eq", ("eq", ref NONE).

Local Definition assoc : val :=
  rec: "assoc" "eq" "entries" "k" :=
    match: "entries" with
      NONE => NONE
    | SOME "c" =>
        if: "eq" (Fst (Fst "c")) "k" then SOME (Snd (Fst "c")) else "assoc" "eq" (Snd "c") "k"
    end.

Definition map_get : val := λ: "m" "k", assoc (Fst "m") (!(Snd "m")) "k".
Definition map_set : val := λ: "m" "k" "v", Snd "m" <- SOME (("k", "v"), !(Snd "m")).

Section specs.
  Context `{!tachisGS cm Σ, !FreeBookkeeping cm} `{Countable K} {V} (κ : K → val) (ι : V → val).
  Local Set Default Proof Using "All".
  Implicit Types (m : gmap K V) (k : K).

  Notation entries_val := (list_val (λ entry, (κ entry.1, ι entry.2)%V)).
  Notation option_val := (from_option (λ x, SOMEV (ι x)) NONEV).

  Definition is_map (h : val) m : iProp Σ :=
    ∃ (eq : val) (l : loc) entries,
      ⌜h = (eq, #l)%V ∧ m = list_to_map entries⌝ ∗ decides κ (=) 0 eq ∗ l ↦ entries_val entries.

  Lemma map_new_spec (eq : val) :
    {{{ decides κ (=) 0 eq }}} map_new eq {{{ h, RET h; is_map h ∅ }}}.
  Proof.
    iIntros (Φ) "Heq HΦ". wp_call. wp_alloc l as "Hl". wp_pures.
    iApply "HΦ". iExists eq, l, []. by iFrame.
  Qed.

  Local Lemma assoc_spec (eq : val) entries k :
    {{{ decides κ (=) 0 eq }}} assoc eq (entries_val entries) (κ k)
    {{{ RET option_val ((list_to_map entries : gmap K V) !! k); True }}}.
  Proof.
    iIntros (Φ) "#Heq HΦ". iInduction entries as [|[k' x] entries] "IH"; wp_call.
    { rewrite lookup_empty. by iApply "HΦ". }
    wp_apply "Heq" as "_". simpl. destruct (decide (k' = k)) as [->|Hne].
    - wp_pures. rewrite lookup_insert_eq. by iApply "HΦ".
    - rewrite lookup_insert_ne //. wp_apply ("IH" with "HΦ").
  Qed.

  Lemma map_get_spec h m k :
    {{{ is_map h m }}} map_get h (κ k) {{{ RET option_val (m !! k); is_map h m }}}.
  Proof.
    iIntros (Φ) "(%eq & %l & %entries & [-> ->] & #Heq & Hl) HΦ". wp_call. wp_load.
    wp_apply (assoc_spec with "Heq") as "_". iApply "HΦ". iExists eq, l, entries. auto.
  Qed.

  Lemma map_set_spec h m k x :
    {{{ is_map h m }}} map_set h (κ k) (ι x) {{{ RET #(); is_map h (<[k := x]> m) }}}.
  Proof.
    iIntros (Φ) "(%eq & %l & %entries & [-> ->] & #Heq & Hl) HΦ". wp_call. wp_load. wp_store.
    iApply "HΦ". iExists eq, l, ((k, x) :: entries). auto.
  Qed.
End specs.
