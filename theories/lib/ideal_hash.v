(** The ideal hash function (section 5.4): the first time it sees a key it draws
a value from 0, ..., n, and from then on it gives that value. *)
From Tachis.lib Require Export map.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition hash_new : val := λ: "eq" "n", ("n", map_new "eq").

Definition compute_hash : val :=
  λ: "hf" "k",
    match: map_get (Snd "hf") "k" with
      NONE => let: "v" := Rand (Fst "hf") in map_set (Snd "hf") "k" "v" ;; "v"
    | SOME "v" => "v"
    end.

(** The mean of [X] at the hash of [k], given the [hashes] that are fixed so far. *)
Definition hash_mean `{Countable K} (n : nat) (hashes : gmap K nat) (k : K) (X : nat → R) : R :=
  if hashes !! k is Some v then X v else (sum_below (S n) X / INR (S n))%R.

Lemma hash_mean_nonneg `{Countable K} n (hashes : gmap K nat) k X :
  (∀ v, 0 <= X v)%R → (0 <= hash_mean n hashes k X)%R.
Proof. rewrite /hash_mean. case_match; auto with nonneg. Qed.
Global Hint Resolve hash_mean_nonneg : nonneg.

Section specs.
  Context `{!tachisGS cost_tick Σ} `{Countable K} (κ : K → val).
  Implicit Types (n : nat) (hashes : gmap K nat).

  Definition is_hash (hf : val) n hashes : iProp Σ :=
    ∃ table, ⌜hf = (#n, table)%V ∧ map_Forall (λ _ v, v ≤ n) hashes⌝ ∗
      is_map κ (λ v : nat, #v) table hashes.

  Lemma hash_new_spec (eq : val) n :
    {{{ decides κ (=) 0 eq }}} hash_new eq #n {{{ hf, RET hf; is_hash hf n ∅ }}}.
  Proof.
    iIntros (Φ) "Heq HΦ". wp_call.
    wp_apply (map_new_spec κ (λ v : nat, #v) with "Heq") as "%table Htable". wp_pures.
    iApply "HΦ". iExists table. iFrame. iPureIntro. split; [done | apply map_Forall_empty].
  Qed.

  (** The draw is hidden from the caller, so the specification offers what the
  rule for [Rand] does: credits shared out by the outcome. *)
  Lemma compute_hash_spec (X : nat → R) hf n hashes k :
    (∀ v, 0 <= X v)%R →
    {{{ ¢ (hash_mean n hashes k X) ∗ is_hash hf n hashes }}} compute_hash hf (κ k)
    {{{ (v : nat), RET #v;
        ⌜v ≤ n ∧ hashes ⊆ <[k := v]> hashes⌝ ∗ ¢ (X v) ∗ is_hash hf n (<[k := v]> hashes) }}}.
  Proof.
    iIntros (HX Φ) "(Hc & %table & [-> %Hrange] & Htable) HΦ". wp_call.
    wp_apply (map_get_spec with "Htable") as "Htable".
    rewrite /hash_mean. destruct (hashes !! k) as [v|] eqn:Hk.
    - wp_pures. iApply "HΦ". rewrite insert_id //. iFrame "Hc". iModIntro.
      iSplit; first by eauto. iExists table. by iFrame.
    - wp_rand X as (v Hv). have {}Hv : v ≤ n by lia.
      wp_apply (map_set_spec with "Htable") as "Htable". wp_pures.
      iApply "HΦ". iFrame "Hc". iModIntro.
      iSplit; first (iPureIntro; split; [done | by apply insert_subseteq]).
      iExists table. iFrame. iPureIntro. split; [done | by apply map_Forall_insert_2].
  Qed.
End specs.
