(** Sampling from three values with a coin (section 5.3). One at a time it takes
8/3 bits. Five at a time it takes 256·8/(243·5), about 1.69, amortized over the
calls of a closure that hides its buffer and its store of credits. *)
From Tachis.lib Require Import list repeat.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Definition sample_three : val :=
  rec: "sample" <> :=
    let: "v" := Rand #1 + #2 * Rand #1 in
    if: "v" < #3 then "v" else "sample" #().

(** A number of [n] random bits. *)
Definition flip_n : val :=
  rec: "flips" "n" :=
    if: "n" = #0 then #0 else let: "high" := "flips" ("n" - #1) in #2 * "high" + Rand #1.

Definition prefetch : val :=
  rec: "prefetch" "mem" :=
    let: "v" := flip_n #8 in
    if: "v" < #243 then "mem" <- "v" else "prefetch" "mem".

Definition init_sampler : val :=
  λ: <>,
    let: "mem" := ref #0 in
    let: "cnt" := ref #0 in
    λ: <>,
      (if: !"cnt" = #0 then prefetch "mem" ;; "cnt" <- #5 else #()) ;;
      let: "v" := !"mem" in
      "cnt" <- !"cnt" - #1 ;;
      "mem" <- "v" `quot` #3 ;;
      "v" `rem` #3.

Notation batch_cost := (256 * 8 / 243).
Notation sample_cost := (256 * 8 / (243 * 5)).

Section proof.
  Context `{!tachisGS cost_entropy Σ}.

  Lemma sample_three_spec :
    {{{ ¢ (8 / 3) }}} sample_three #() {{{ (z : Z), RET #z; ⌜0 ≤ z < 3⌝%Z }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". iLöb as "IH". wp_rec.
    wp_rand (λ high, 1 + INR high * (4 / 3)) as (high Hhigh).
    wp_rand (λ low, INR low * INR high * (8 / 3)) as (low Hlow).
    wp_pures. case_bool_decide.
    - wp_pures. iApply "HΦ". auto with lia.
    - have [-> ->] : low = 1%nat ∧ high = 1%nat by lia. wp_apply ("IH" with "HΦ").
  Qed.

  (** [flip_n] shares credits out just as one draw from [2 ^ n] values would. *)
  Lemma flip_n_spec (X : nat → R) (n : nat) :
    (∀ i, 0 <= X i) →
    {{{ ¢ (INR n + sum_below (2 ^ n) X / INR (2 ^ n)) }}} flip_n #n
    {{{ (i : nat), RET #i; ¢ (X i) }}}.
  Proof.
    iIntros (HX Φ) "Hc HΦ". iInduction n as [|n] "IH" forall (X HX Φ); wp_call.
    { iApply ("HΦ" $! 0%nat). change (INR (2 ^ 0)) with 1. simpl. iPay. }
    have -> : (S n - 1)%Z = n by lia.
    have Hpos : INR (2 ^ n) ≠ 0 by apply not_0_INR, Nat.pow_nonzero.
    wp_apply ("IH" $! (λ h, 1 + / 2 * (X (2 * h)%nat + X (2 * h + 1)%nat)) with "[%]") as "%h Hh".
    { rewrite Nat.pow_succ_r' sum_pairs mult_INR sum_plus sum_const sum_scale. push_INR.
      right. by field. }
    wp_rand (λ low, X (2 * h + low)%nat) as (low Hlow).
    { cbn [sum_below]. rewrite Nat.add_0_r. solve_amounts. }
    wp_pures. have -> : (2 * h + low)%Z = (2 * h + low)%nat by lia. by iApply "HΦ".
  Qed.

  Lemma prefetch_spec (mem : loc) v :
    {{{ ¢ batch_cost ∗ mem ↦ v }}} prefetch #mem
    {{{ (m : Z), RET #(); ⌜0 ≤ m < 243⌝%Z ∗ mem ↦ #m }}}.
  Proof.
    iIntros (Φ) "[Hc Hmem] HΦ". iLöb as "IH". wp_rec.
    wp_apply (flip_n_spec (λ i, if decide (i < 243)%nat then 0 else batch_cost) 8) as "%i Hi".
    { rewrite sum_threshold; last by apply Nat.leb_le.
      have [-> [-> ->]] : INR 8 = 8 ∧ INR 243 = 243 ∧ INR (2 ^ 8) = 256 by rewrite !INR_IZR_INZ.
      lra. }
    case_decide.
    - wp_store. iApply "HΦ". iFrame. auto with lia.
    - wp_apply ("IH" with "Hmem HΦ").
  Qed.

  (** [c] samples are left in the buffer. Each one taken out adds to the store, so
  that the call which finds none has enough, with its own share, for a batch. *)
  Local Definition buffer (mem cnt : loc) : iProp Σ :=
    ∃ c m : Z, ¢ ((4 - IZR c) * sample_cost) ∗ ⌜0 ≤ c < 5 ∧ 0 ≤ m⌝%Z ∗ cnt ↦ #c ∗ mem ↦ #m.

  Lemma init_sampler_spec :
    {{{ ¢ (4 * sample_cost) }}} init_sampler #()
    {{{ (f : val) (I : iProp Σ), RET f;
        I ∗ {{{ ¢ sample_cost ∗ I }}} f #() {{{ (z : Z), RET #z; ⌜0 ≤ z < 3⌝%Z ∗ I }}} }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". wp_call. wp_alloc mem as "Hmem". wp_alloc cnt as "Hcnt". wp_pures.
    iApply ("HΦ" $! _ (buffer mem cnt)). iModIntro. iSplitL.
    { iExists 0%Z, 0%Z. iPay. by iFrame. }
    clear Φ. iIntros "!> %Φ (Hc & %c & %m & Hstore & %Hcm & Hcnt & Hmem) HΦ". wp_load.
    wp_bind (If _ _ _).
    iApply (wp_wand _ _ (λ _, ∃ c m : Z, ¢ ((5 - IZR c) * sample_cost) ∗
      ⌜0 < c ≤ 5 ∧ 0 ≤ m⌝%Z ∗ cnt ↦ #c ∗ mem ↦ #m)%I with "[-HΦ]").
    - destruct (decide (c = 0%Z)) as [->|Hc].
      + wp_apply (prefetch_spec with "Hmem") as "%m' [% Hmem]". wp_store.
        iExists 5%Z, m'. iPay. iFrame. auto with lia.
      + wp_pures. iExists c, m. iPay. iFrame. auto with lia.
    - clear c m Hcm. iIntros (v) "(%c & %m & Hstore & % & Hcnt & Hmem)".
      wp_load. wp_load. wp_store. wp_store. wp_pures. iApply "HΦ". iModIntro. iSplit.
      { iPureIntro. apply Z.rem_bound_pos; lia. }
      iExists (c - 1)%Z, _. rewrite minus_IZR. iPay. iFrame.
      iPureIntro. split; [|apply Z.quot_pos]; lia.
  Qed.
End proof.

(** * In terms of the semantics *)
Theorem sample_three_meets :
  meets cost_entropy (sample_three #()) (8 / 3) (λ v, ∃ z : Z, v = #z ∧ (0 ≤ z < 3)%Z).
Proof. adequacy. wp_apply sample_three_spec. eauto. Qed.

(** A list of [n] samples from one sampler. *)
Definition sample_many : val :=
  λ: "n",
    let: "next" := init_sampler #() in
    let: "samples" := ref NONE in
    repeat_n "n" (λ: <>, let: "z" := "next" #() in "samples" <- SOME ("z", !"samples")) ;;
    !"samples".

Theorem batch_sampling_meets (n : nat) :
  meets cost_entropy (sample_many #n) ((4 + INR n) * sample_cost)
    (λ v, ∃ zs, v = list_val int_val zs ∧ length zs = n ∧ Forall (λ z, 0 ≤ z < 3)%Z zs).
Proof.
  pose proof (pos_INR n). adequacy. wp_call.
  wp_apply init_sampler_spec as "%next %I [HI #Hnext]". wp_alloc l as "Hl".
  wp_apply (repeat_n_spec (λ i, ∃ zs, I ∗ l ↦ list_val int_val zs ∗
    ⌜length zs = i ∧ Forall (λ z, 0 ≤ z < 3)%Z zs⌝)%I sample_cost with "[HI Hl]")
    as "(%zs & _ & Hl & %)"; last (wp_load; eauto).
  iSplitL; first (iExists []; by iFrame).
  iIntros (i Φ) "!> (Hc & %zs & HI & Hl & <- & %) HΦ".
  wp_apply ("Hnext" with "HI") as "%z [% HI]". wp_load. wp_store.
  iApply "HΦ". iExists (z :: zs). iFrame. auto.
Qed.
