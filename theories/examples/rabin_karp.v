(** Rabin-Karp string search over the ideal hash. This one is not in the paper.

A tick is charged for hashing a window, as a rolling hash would do it in constant
time, and one for each comparison of two characters. With [w] windows, a pattern
of length [m] and [n + 1] hash values, the search costs w·(1 + m/(n + 1)) + m.

The text is arbitrary, so a window may come back, and collide again if it did
the first time. Its first hash must therefore pay for all of its occurrences. *)
From Tachis.lib Require Import ideal_hash sum_over.
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

Definition same_char : val := λ: "a" "b", Tick #1 ;; "a" = "b".

(** The ideal hash compares keys in its own table, which is no work of the search. *)
Definition same_key : val := λ: "u" "w", list_equal (λ: "a" "b", "a" = "b") "u" "w".

Definition list_windows : val :=
  rec: "windows" "m" "s" :=
    if: list_length "s" < "m" then NONE else
    SOME (list_take "m" "s",
          match: "s" with NONE => NONE | SOME "c" => "windows" "m" (Snd "c") end).

Definition scan : val :=
  rec: "scan" "hf" "p" "target" "ws" :=
    match: "ws" with
      NONE => NONE
    | SOME "c" =>
        Tick #1 ;;
        if: (compute_hash "hf" (Fst "c") = "target") && list_equal same_char (Fst "c") "p"
        then SOME #0
        else match: "scan" "hf" "p" "target" (Snd "c") with
               NONE => NONE
             | SOME "i" => SOME (#1 + "i")
             end
    end.

(** The first position of ["p"] in ["s"], if there is one. *)
Definition rabin_karp : val :=
  λ: "n" "s" "p",
    let: "hf" := hash_new same_key "n" in
    let: "target" := compute_hash "hf" "p" in
    scan "hf" "p" "target" (list_windows (list_length "p") "s").

Notation string_val := (list_val int_val).
Notation position_val := (from_option (λ i : nat, SOMEV #i) NONEV).

(** * Windows and occurrences *)
Section strings.
  Implicit Types (s p w : list Z) (ws : list (list Z)).

  Fixpoint windows (m : nat) s : list (list Z) :=
    if decide (length s < m) then []
    else take m s :: if s is _ :: s then windows m s else [].

  Fixpoint index_of p ws : option nat :=
    if ws is w :: ws then if decide (w = p) then Some 0 else S <$> index_of p ws else None.

  Definition occurs p s (i : nat) : Prop :=
    i + length p ≤ length s ∧ take (length p) (drop i s) = p.

  Definition first_occurrence p s (result : option nat) : Prop :=
    if result is Some i then occurs p s i ∧ ∀ j, j < i → ¬ occurs p s j
    else ∀ j, ¬ occurs p s j.

  Lemma length_windows m s : length (windows m s) = S (length s) - m.
  Proof. induction s; cbn [windows]; case_decide; cbn [length] in *; lia. Qed.

  Lemma windows_lookup p s i : windows (length p) s !! i = Some p ↔ occurs p s i.
  Proof.
    rewrite /occurs. revert i. induction s as [|c s IH]=> i; cbn [windows]; case_decide;
      destruct i; simpl in *; rewrite ?IH ?lookup_nil ?drop_0; intuition (lia || congruence).
  Qed.

  Lemma index_of_least p ws :
    if index_of p ws is Some i then ws !! i = Some p ∧ ∀ j, j < i → ws !! j ≠ Some p
    else ∀ j : nat, ws !! j ≠ Some p.
  Proof.
    induction ws as [|w ws IH]; simpl; first done.
    case_decide; first (split; [by subst | lia]).
    destruct (index_of p ws); simpl; [split; first apply IH|];
      intros [|j]; simpl; intros; try congruence; apply IH; lia.
  Qed.

  Lemma index_of_windows p s : first_occurrence p s (index_of p (windows (length p) s)).
  Proof.
    pose proof (index_of_least p (windows (length p) s)) as H.
    destruct (index_of _ _); simpl; by setoid_rewrite <-windows_lookup.
  Qed.
End strings.

(** * What false alarms cost *)
Section alarms.
  Context (n : nat) (p : list Z) (target : nat).
  Implicit Types (hashes : gmap (list Z) nat) (w : list Z).
  Local Open Scope R_scope.

  Definition alarm w (v : nat) : R :=
    if decide (v = target ∧ w ≠ p) then INR (length p) else 0.

  (** The expected cost of a false alarm at [w], given what is hashed so far. *)
  Definition risk hashes w : R := hash_mean n hashes w (alarm w).

  Lemma risk_nonneg hashes w : 0 <= risk hashes w.
  Proof. rewrite /risk /alarm. auto with nonneg. Qed.

  (** Hashing one more key changes no risk on average. *)
  Lemma risk_mean hashes k ws :
    hash_mean n hashes k (λ v, sum_over ws (risk (<[k := v]> hashes))) = sum_over ws (risk hashes).
  Proof.
    rewrite /hash_mean. destruct (hashes !! k) as [v|] eqn:Hk; first by rewrite insert_id.
    induction ws as [|w ws IH]; first exact (mean_const n 0).
    cbn [sum_over]. rewrite sum_plus Rdiv_plus_distr IH. f_equal.
    destruct (decide (k = w)) as [->|Hne].
    - rewrite {2}/risk /hash_mean Hk. f_equal. apply sum_ext=> v _.
      by rewrite /risk /hash_mean lookup_insert_eq.
    - rewrite -[RHS](mean_const n). f_equal. apply sum_ext=> v _.
      by rewrite /risk /hash_mean lookup_insert_ne.
  Qed.

  Lemma risk_at_start w : risk {[p := target]} w <= INR (length p) / INR (S n).
  Proof.
    rewrite /risk /hash_mean /alarm. destruct (decide (p = w)) as [<-|Hne].
    - rewrite lookup_singleton_eq decide_False; [auto with nonneg | tauto].
    - rewrite lookup_singleton_ne //. apply Rmult_le_compat_r.
      { left. apply Rinv_0_lt_compat, lt_0_INR. lia. }
      apply: Rle_trans (sum_single (S n) target _ (pos_INR _)).
      apply sum_le=> v _. repeat case_decide; naive_solver auto using Rle_refl, pos_INR.
  Qed.
End alarms.

Section proof.
  Context `{!tachisGS cost_tick Σ}.
  Local Hint Resolve risk_nonneg sum_over_nonneg : nonneg.

  Lemma list_windows_spec (m : nat) s :
    {{{ True }}} list_windows #m (string_val s) {{{ RET list_val string_val (windows m s); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iLöb as "IH" forall (s Φ). wp_call. wp_apply list_length_spec as "_".
    destruct s as [|c s]; cbn [windows]; case_decide; wp_pures; try by iApply "HΦ".
    - wp_apply (list_take_spec int_val m []) as "_". wp_pures. by iApply "HΦ".
    - wp_apply "IH" as "_". wp_apply list_take_spec as "_". wp_pures. by iApply "HΦ".
  Qed.

  (** One tick a window, the risk of each, and one comparison that succeeds. *)
  Lemma scan_spec hf n hashes p (target : nat) ws :
    hashes !! p = Some target →
    {{{ ¢ (INR (length ws) + sum_over ws (risk n p target hashes) + INR (length p)) ∗
        is_hash string_val hf n hashes }}}
      scan hf (string_val p) #target (list_val string_val ws)
    {{{ RET position_val (index_of p ws); True }}}.
  Proof.
    iIntros (Hp Φ) "[Hc Hhf] HΦ".
    iAssert (decides int_val (=) 1 same_char) as "#Hchar".
    { iIntros (a b Ψ) "!> Hc HΨ". wp_call. by iApply "HΨ". }
    iInduction ws as [|w ws] "IH" forall (hashes Hp Φ); wp_call; first by iApply "HΦ".
    rewrite -(risk_mean n p target hashes w).
    wp_apply (compute_hash_spec string_val
        (λ v, sum_over (w :: ws) (risk n p target (<[w := v]> hashes)))
      with "Hhf") as "%v ([_ %Hsub] & Hrisk & Hhf)".
    have {}Hp := lookup_weaken _ _ _ _ Hp Hsub.
    iEval (rewrite /= {1}/risk {1}/hash_mean lookup_insert_eq /alarm) in "Hrisk".

    (* Either way, the test says whether this window is the pattern. *)
    wp_bind (_ && _)%E. iApply (wp_wand _ _ (λ b, ⌜b = #(bool_decide (w = p))⌝ ∗
      if decide (w = p) then True
      else ¢ (INR (length ws) + sum_over ws (risk n p target (<[w := v]> hashes)) +
              INR (length p)))%I
      with "[Hc Hrisk]").
    { destruct (decide (w = p)) as [->|Hne].
      - rewrite lookup_insert_eq in Hp. simplify_eq. rewrite decide_False; last tauto.
        wp_apply (list_equal_spec with "Hchar"). auto.
      - case_decide as Halarm.
        + destruct Halarm as [-> _]. wp_apply (list_equal_spec with "Hchar") as "_".
          iSplit; [done | iPay].
        + have ? : v ≠ target by tauto. wp_pures. rewrite bool_decide_false //.
          iModIntro. iSplit; [done | iPay]. }
    iIntros (b) "[-> Hc]". simpl index_of. case_decide; wp_pures; first by iApply "HΦ".
    wp_apply ("IH" with "[//] Hhf") as "_".
    destruct (index_of p ws); wp_pures; rewrite ?Z.add_1_l -?Nat2Z.inj_succ; by iApply "HΦ".
  Qed.

  Definition search_cost (n size m : nat) : R :=
    (INR (S size - m) * (1 + INR m / INR (S n)) + INR m)%R.

  Lemma rabin_karp_spec (n : nat) s p :
    {{{ ¢ (search_cost n (length s) (length p)) }}} rabin_karp #n (string_val s) (string_val p)
    {{{ result, RET position_val result; ⌜first_occurrence p s result⌝ }}}.
  Proof.
    iIntros (Φ) "Hc HΦ". wp_call. wp_apply (hash_new_spec string_val) as "%hf Hhf".
    { iIntros (u w Ψ) "!> _ HΨ". wp_call. wp_apply (list_equal_spec int_val 0 with "[] HΨ").
      iIntros (a b Θ) "!> _ HΘ". wp_pures. by iApply "HΘ". }
    rewrite /search_cost -length_windows. set ws := windows _ s.
    have Hfree : hash_mean n ∅ p (λ _, 0%R) = 0%R by apply mean_const.
    wp_apply (compute_hash_spec string_val (λ _, 0%R) with "Hhf") as "%target (_ & _ & Hhf)".
    wp_apply list_length_spec as "_". wp_apply list_windows_spec as "_".
    have := sum_over_le ws _ _ (λ w _, risk_at_start n p target w). rewrite sum_over_const /ws=> ?.
    wp_apply (scan_spec _ _ {[p := target]} with "Hhf") as "_"; first apply lookup_singleton_eq.
    iApply "HΦ". iPureIntro. apply index_of_windows.
  Qed.
End proof.

(** * In terms of the semantics *)
Theorem rabin_karp_meets (n : nat) s p :
  meets cost_tick (rabin_karp #n (string_val s) (string_val p))
    (search_cost n (length s) (length p))
    (λ v, ∃ result, v = position_val result ∧ first_occurrence p s result).
Proof.
  have ? : (0 <= search_cost n (length s) (length p))%R by rewrite /search_cost; auto 8 with nonneg.
  adequacy. wp_apply rabin_karp_spec. eauto.
Qed.
