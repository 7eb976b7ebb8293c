(** * What a certificate may use about the functions that are not polynomials *)
From Tachis.auto Require Export normal.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Inductive law :=
  | Multiple (m t : term)
  | Square (t : term)
  | Falling (a : term)
  | Reciprocal (a : term)
  | Quotient (a b : term)
  | NegativeQuotient (a b : term)
  | HarmonicStep (a : term)
  | HarmonicOrder (a b : term)
  | Log2Product (a b : term)
  | Log2Order (a b : term)
  | Log2Concave (w a b : term) (** for the mean of [a] and [b] in which [a] has the weight [w] *)
  | Log2Bounds (r : Q) (p : N) (q : positive) (** [log2 r] lies between [p / q] and [(p + 1) / q] *)
  | FactorialStep (a : term)
  | FactorialPositive (a : term)
  | FactorialOrder (a b : term)
  | Exp2Step (a : term)
  | Exp2Large (a : term)
  | Log2Exp2 (a : term)
  | FloorLog2Positive (a : term)
  | FloorLog2Bounds (a : term)
  | Exp2Order (a b : term)
  | PowerStep (q : Q) (a : term)
  | PowerOrder (q : Q) (a b : term)
  | SqrtSquare (a : term)
  | SqrtAbove (a t : term)
  | SqrtBelow (a t : term).

(** A law's premises, and its conclusions. *)
Record rule := Rule {
  integers : list term;
  nonnegatives : list term;
  positives : list term;
  conclusions : list term
}.

Definition equal (a b : term) : list term := [Sub a b; Sub b a].

Definition rule_of (l : law) : rule :=
  match l with
  | Multiple m t => Rule [] [t; Neg t] [] (equal (Times m t) (Int 0))
  | Square t => Rule [] [] [] [Times t t]
  | Falling a =>
      let two := Times a (Pred a) in Rule [a] [a] [] [two; Times two (Pred (Pred a))]
  | Reciprocal a => Rule [] [] [a] (Apply Inv a :: equal (Times a (Apply Inv a)) (Int 1))
  | Quotient a b =>
      let r := Sub a (Times b (Div a b)) in Rule [a; b] [Pred b] [] [r; Sub (Pred b) r]
  | NegativeQuotient a b =>
      let r := Sub a (Times b (Div a b)) in Rule [a; b] [Pred (Neg b)] [] [Neg r; Pred (Sub r b)]
  | HarmonicStep a =>
      Rule [a] [Pred a] [] (equal (Apply Harmonic a) (Plus (Apply Harmonic (Pred a)) (Apply Inv a)))
  | HarmonicOrder a b =>
      let growth := Sub (Apply Harmonic a) (Apply Harmonic b) in
      Rule [a; b] [Sub a b] [] [Apply Harmonic b; growth; Sub (Sub a b) growth]
  | Log2Product a b =>
      Rule [] [] [a; b] (equal (Apply Log2 (Times a b)) (Plus (Apply Log2 a) (Apply Log2 b)))
  | Log2Order a b => Rule [] [Sub a b] [b] [Sub (Apply Log2 a) (Apply Log2 b)]
  | Log2Concave w a b =>
      let mean x y := Plus (Times w x) (Times (Sub (Int 1) w) y) in
      Rule [] [w; Sub (Int 1) w] [a; b]
        [Sub (Apply Log2 (mean a b)) (mean (Apply Log2 a) (Apply Log2 b))]
  | Log2Bounds r p q =>
      let power := Const (r ^ Z.pos q) in
      let scaled := Times (Int (Z.pos q)) (Apply Log2 (Const r)) in
      Rule [] [Sub power (Int (2 ^ Z.of_N p)); Sub (Int (2 ^ (Z.of_N p + 1))) power] [Const r]
        [Sub scaled (Int (Z.of_N p)); Sub (Int (Z.of_N p + 1)) scaled]
  | FactorialStep a =>
      Rule [a] [Pred a] [] (equal (Apply Factorial a) (Times a (Apply Factorial (Pred a))))
  | FactorialPositive a => Rule [] [] [] [Pred (Apply Factorial a)]
  | FactorialOrder a b => Rule [a; b] [Sub a b] [] [Sub (Apply Factorial a) (Apply Factorial b)]
  | Exp2Step a => Rule [a] [Pred a] [] (equal (Apply Exp2 a) (Times (Int 2) (Apply Exp2 (Pred a))))
  | Exp2Large a => Rule [a] [a] [] [Pred (Sub (Apply Exp2 a) a)]
  | Log2Exp2 a => Rule [a] [a] [] (equal (Apply Log2 (Apply Exp2 a)) a)
  | FloorLog2Positive a => Rule [] [] [] [Apply FloorLog2 a]
  | FloorLog2Bounds a =>
      let power := Apply Exp2 (Apply FloorLog2 a) in
      Rule [a] [Pred a] [] [Sub a power; Pred (Sub (Times (Int 2) power) a)]
  | Exp2Order a b => Rule [a; b] [Sub a b] [] [Sub (Apply Exp2 a) (Apply Exp2 b)]
  | PowerStep q a =>
      Rule [a] [Pred a] [] (equal (Apply (Power q) a) (Times (Const q) (Apply (Power q) (Pred a))))
  | PowerOrder q a b =>
      let lower := Apply (Power q) b in
      Rule [a; b] [Pred (Const q); Sub a b] [] [Pred lower; Sub (Apply (Power q) a) lower]
  | SqrtSquare a => Rule [] [a] [] (Apply Sqrt a :: equal (Times (Apply Sqrt a) (Apply Sqrt a)) a)
  | SqrtAbove a t => Rule [] [Sub a (Times t t)] [] [Sub (Apply Sqrt a) t]
  | SqrtBelow a t => Rule [] [t; Sub (Times t t) a] [] [Sub t (Apply Sqrt a)]
  end.

Local Lemma harmonic_step z :
  (1 ≤ z)%Z → harmonic (Z.to_nat z) = harmonic (Z.to_nat (z - 1)) + / IZR z.
Proof.
  intros Hz. replace (Z.to_nat z) with (S (Z.to_nat (z - 1))) by lia.
  rewrite harmonic_S, <-S_INR, INR_IZR_INZ. do 3 f_equal. lia.
Qed.

Local Lemma harmonic_growth x y :
  (y ≤ x)%Z → 0 <= harmonic (Z.to_nat x) - harmonic (Z.to_nat y) <= IZR x - IZR y.
Proof.
  revert x. apply Z.le_ind; [solve_proper|lra|]. intros x _ IH. rewrite succ_IZR.
  destruct (decide (0 ≤ x)%Z) as [Hx|].
  - rewrite harmonic_step, succ_IZR by lia. replace (Z.succ x - 1)%Z with x by lia.
    apply IZR_le in Hx. pose proof (Rinv_0_lt_compat (IZR x + 1)).
    pose proof (Rinv_r (IZR x + 1)). nra.
  - replace (Z.to_nat (Z.succ x)) with (Z.to_nat x) by lia. lra.
Qed.

Local Lemma log2_power r q :
  0 < Q2R r → 0 < Q2R (r ^ Z.pos q) ∧ log2 (Q2R (r ^ Z.pos q)) = IZR (Z.pos q) * log2 (Q2R r).
Proof.
  intros Hr. rewrite RMicromega.Q2RpowerRZ by (right; lia).
  rewrite <-positive_nat_Z, <-pow_powerRZ, <-INR_IZR_INZ. split; [by apply pow_lt|].
  unfold log2. rewrite ln_pow by done. lra.
Qed.

(** Each logarithm lies below the tangent at the mean. *)
Local Lemma log2_concave w x y :
  0 <= w <= 1 → 0 < x → 0 < y → w * log2 x + (1 - w) * log2 y <= log2 (w * x + (1 - w) * y).
Proof.
  intros Hw Hx Hy. set (m := w * x + (1 - w) * y). assert (0 < m) as Hm by (unfold m; nra).
  assert (∀ z, 0 < z → ln z - ln m <= z / m - 1) as Htangent.
  { intros z Hz. rewrite <-ln_div by done. by apply ln_le_pred, Rdiv_lt_0_compat. }
  assert (w * (x / m) + (1 - w) * (y / m) = 1) by (unfold m in *; field; lra).
  assert (w * ln x + (1 - w) * ln y <= ln m).
  { pose proof (Htangent x Hx). pose proof (Htangent y Hy). nra. }
  pose proof (Rinv_0_lt_compat _ ln2_pos). unfold log2, Rdiv. nra.
Qed.

Local Lemma factorial_step z :
  (1 ≤ z)%Z → INR (fact (Z.to_nat z)) = IZR z * INR (fact (Z.to_nat (z - 1))).
Proof.
  intros Hz. replace (Z.to_nat z) with (S (Z.to_nat (z - 1))) by lia.
  rewrite fact_simpl, mult_INR, INR_IZR_INZ. do 2 f_equal. lia.
Qed.

(** Restates what is said of integers in [Z]. *)
Local Ltac to_Z :=
  repeat first [rewrite <-mult_IZR in * |rewrite <-plus_IZR in * |rewrite Int_part_IZR in * ];
  repeat match goal with H : IZR _ <= IZR _ |- _ => apply le_IZR in H end.

Lemma rule_sound ρ l :
  Forall (λ t, ∃ z, eval ρ t = IZR z) (integers (rule_of l)) →
  Forall (holds ρ) (nonnegatives (rule_of l)) →
  Forall (λ t, 0 < eval ρ t) (positives (rule_of l)) →
  Forall (holds ρ) (conclusions (rule_of l)).
Proof.
  destruct l as [m t|t|a|a|a b|a b|a|a b|a b|a b|w a b|r p q|a|a|a b|a|a|a|a|a
                |a b|q a|q a b|a|a t|a t];
    cbn [rule_of integers nonnegatives positives conclusions]; unfold equal;
    rewrite ?Forall_cons, ?Forall_nil; intros; destruct_and?; eval_simpl;
    rewrite ?(right_id True and) in *;
    repeat match goal with H : ∃ _, eval _ _ = _ |- _ => destruct H as [? H]; rewrite H in *;
      clear H end.
  - replace (eval ρ t) with 0 by lra. lra.
  - nra.
  - to_Z. destruct (decide (x < 2)%Z); split; apply IZR_le; nia.
  - pose proof (Rinv_0_lt_compat (eval ρ a)). rewrite Rinv_r by lra. split_and?; lra.
  - to_Z. split_and?; apply IZR_le; Z.div_mod_to_equations; lia.
  - to_Z. split_and?; apply IZR_le; Z.div_mod_to_equations; lia.
  - to_Z. rewrite harmonic_step by lia.
    change (x + -1)%Z with (x - 1)%Z. split_and?; lra.
  - rewrite !Int_part_IZR. split; [apply harmonic_nonneg|].
    match goal with |- context [harmonic (Z.to_nat ?x) + _ * harmonic (Z.to_nat ?y)] =>
      pose proof (harmonic_growth x y ltac:(apply le_IZR; lra))
    end. split_and?; lra.
  - rewrite log2_mult by done. split_and?; lra.
  - pose proof (log2_le (eval ρ b) (eval ρ a)). split_and?; lra.
  - pose proof (log2_concave (eval ρ w) (eval ρ a) (eval ρ b)) as Hconcave.
    replace (1 + -1 * eval ρ w) with (1 - eval ρ w) by lra. lra.
  - destruct (log2_power r q) as [? <-]; [done|].
    rewrite <-(log2_power_of_two (Z.of_N p)), <-(log2_power_of_two (Z.of_N p + 1)) by lia.
    assert (0 < IZR (2 ^ Z.of_N p)) by (apply IZR_lt; lia).
    pose proof (log2_le (IZR (2 ^ Z.of_N p)) (Q2R (r ^ Z.pos q))).
    pose proof (log2_le (Q2R (r ^ Z.pos q)) (IZR (2 ^ (Z.of_N p + 1)))). split_and?; lra.
  - to_Z. rewrite factorial_step by lia.
    change (x + -1)%Z with (x - 1)%Z. split_and?; lra.
  - pose proof (le_INR 1 _ (lt_O_fact (Z.to_nat (Int_part (eval ρ a))))). simpl in *.
    split_and?; lra.
  - to_Z.
    match goal with |- context [INR (fact ?m) + _ * INR (fact ?n)] =>
      pose proof (le_INR _ _ (fact_le n m ltac:(lia)))
    end. lra.
  - to_Z. pose proof (Z.pow_succ_r 2 (x + -1)) as Hx.
    replace (Z.succ _) with x in Hx by lia. split; apply IZR_le; lia.
  - to_Z. pose proof (Z.pow_gt_lin_r 2 x).
    split_and?; apply IZR_le; lia.
  - rewrite Int_part_IZR, log2_power_of_two by by apply le_IZR. lra.
  - apply IZR_le, Z.log2_nonneg.
  - to_Z. pose proof (Z.log2_nonneg x). pose proof (Z.log2_spec x) as Hx.
    rewrite Z.pow_succ_r in Hx by done. split_and?; apply IZR_le; lia.
  - to_Z. apply IZR_le.
    match goal with |- context [(2 ^ ?x + _ * 2 ^ ?y)%Z] => pose proof (Z.pow_le_mono_r 2 y x) end.
    lia.
  - to_Z. replace (Z.to_nat x) with (S (Z.to_nat (x + -1))) by lia. simpl. split; lra.
  - to_Z. match goal with |- context [_ ^ ?m + _ * _ ^ ?n] =>
      pose proof (pow_R1_Rle (Q2R q) n); pose proof (Rle_pow (Q2R q) n m ltac:(lra) ltac:(lia))
    end. split; lra.
  - pose proof (sqrt_pos (eval ρ a)). rewrite sqrt_sqrt by done. split_and?; lra.
  - pose proof (sqrt_pos (eval ρ a)). pose proof (sqrt_sqrt (eval ρ a) ltac:(nra)). nra.
  - pose proof (sqrt_le_1_alt (eval ρ a) (eval ρ t * eval ρ t)) as Hle.
    rewrite sqrt_square in Hle by done. lra.
Qed.
