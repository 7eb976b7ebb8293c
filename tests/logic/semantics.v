(** The definitions mean something: each part of [meets] is false of some program. *)
From Tachis.examples Require Import coin_toss.
From Tachis.lang Require Import notation termination.
Local Open Scope R_scope.

Lemma cost_of_step cm n e σ :
  to_val e = None →
  expected_cost_n cm (S n) (e, σ) = cost cm e + expect (step (e, σ)) (expected_cost_n cm n).
Proof. by simpl=> ->. Qed.

Lemma cost_of_value cm n v σ : expected_cost_n cm n (Val v, σ) = 0.
Proof. by destruct n. Qed.

(** Runs the semantics for as many steps as the goal shows. *)
Ltac run :=
  repeat match goal with
  | |- context [expected_cost_n ?cm ?n (Val ?v, ?σ)] => rewrite ->(cost_of_value cm n v σ)
  | |- context [expected_cost_n ?cm (S ?n) (?e, ?σ)] =>
      rewrite ->(cost_of_step cm n e σ eq_refl);
      let μ := eval vm_compute in (step (e, σ)) in
      let c := eval lazy -[IZR] in (cost cm e) in
      change (step (e, σ)) with μ; change (cost cm e) with c; cbn [expect]
  end.

(** * The coin toss costs exactly 2 *)
Lemma toss_rounds k σ : expected_cost_n cost_tick (k * 7) (ticking_toss #(), σ) = 2 - 2 * (/ 2) ^ k.
Proof.
  induction k as [|k IH]; first (simpl; lra).
  rewrite -tech_pow_Rmult. cbn [Nat.mul Nat.add].
  unfold ticking_toss in *. run. rewrite IH. lra.
Qed.

Theorem toss_costs_exactly_2 σ : expected_cost cost_tick (ticking_toss #(), σ) = Finite 2.
Proof.
  apply sup_finite; first (intros n; apply (meets_cost_n _ _ _ _ n σ ticking_toss_meets)).
  intros y Hy. destruct (pow_lt_1_zero (/ 2)) with (y := (2 - y) / 2) as [k Hk].
  - rewrite Rabs_right; lra.
  - lra.
  - exists (k * 7)%nat. rewrite toss_rounds.
    have := Hk k (le_n k). have := Rle_abs ((/ 2) ^ k). lra.
Qed.

Theorem toss_exceeds_1_99 φ : ¬ meets cost_tick (ticking_toss #()) (199 / 100) φ.
Proof. move=> /meets_cost /(_ ∅). rewrite toss_costs_exactly_2 /=. lra. Qed.

Theorem toss_terminates σ : termination_prob (coin_toss #(), σ) = 1.
Proof. apply: terminates_almost_surely coin_toss_all_meets. Qed.

Theorem toss_tail σ : still_running 80 (coin_toss #(), σ) <= 1 / 10.
Proof.
  apply: Rle_trans (tail_bound _ _ _ σ 80 coin_toss_all_meets _) _; first lia.
  have -> : INR 80 = 80 by rewrite INR_IZR_INZ. lra.
Qed.

(** * An endless ticking loop has infinite cost *)
Definition forever : val := rec: "loop" <> := Tick #1 ;; "loop" #().

Lemma forever_rounds k σ : expected_cost_n cost_tick (k * 4) (forever #(), σ) = INR k.
Proof.
  induction k as [|k IH]; first done.
  rewrite S_INR. cbn [Nat.mul Nat.add]. unfold forever in *. run. rewrite IH. lra.
Qed.

Theorem forever_costs_infinity σ : expected_cost cost_tick (forever #(), σ) = Infinity.
Proof.
  apply sup_infinite=> x. exists (Z.to_nat (up x) * 4)%nat. rewrite forever_rounds INR_IZR_INZ.
  apply: Rlt_le_trans (proj1 (archimed x)) _. apply IZR_le. lia.
Qed.

Theorem forever_has_no_bound x φ : ¬ meets cost_tick (forever #()) x φ.
Proof. move=> /meets_cost /(_ ∅). by rewrite forever_costs_infinity. Qed.

(** * A stuck program is not safe *)
Lemma stuck_not_safe ρ ρ' : rtc can_step ρ ρ' → to_val ρ'.1 = None → step ρ' = [] → ¬ safe ρ.
Proof.
  move=> Hsteps Hval Hstep /(_ _ Hsteps). rewrite /reducible /can_step Hval Hstep.
  by intros [[? [=]]|[? ?%elem_of_nil]].
Qed.

Theorem stuck_programs :
  Forall (λ e, ¬ safe (e, ∅))
    [ #1 + #true; #1 `div` #0; #2 ^ #(-1); Rand #(-1); ! #(Loc 0); #(Loc 0) <- #1;
     AllocN #(-1) #0; #1 #2; Var "x"; if: #0 then #1 else #2; Tick #true; Fst #0 ]%E.
Proof. repeat constructor; by eapply stuck_not_safe. Qed.

(** It is enough that one draw in two gets stuck. *)
Theorem sometimes_stuck cm x φ : ¬ meets cm (#1 `div` Rand #1) x φ.
Proof.
  move=> /meets_safe /(_ ∅). apply (stuck_not_safe _ ((#1 `div` #0)%E, ∅)); [|done..].
  apply rtc_once. left.
Qed.

(** * Every result counts, however unlikely *)
Theorem rare_result cm x : ¬ meets cm (Rand #99) x (λ v, v ≠ #0).
Proof. move=> /meets_post /(_ ∅ #0). apply; last done. apply exec_pos. exists 1%nat. left. Qed.

(** * Operands go from right to left, and arrays do not overlap *)
Theorem evaluation_order :
  support (exec_n 20 ((let: "l" := ref #0 in (!"l", "l" <- #1))%E, ∅)) = [(#1, #())%V].
Proof. by vm_compute. Qed.

Theorem fresh_arrays :
  support (exec_n 20 ((let: "a" := AllocN #2 #7 in AllocN #2 #8 ;; !("a" +ₗ #1))%E, ∅)) = [ #7 ].
Proof. by vm_compute. Qed.
