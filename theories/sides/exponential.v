(** * Rationals above [exp]

    [tachis_py/search/sides/conditions.py] computes the same. *)
From Coq Require Import Exp_prop.
From Tachis.auto Require Export term.
From Tachis.rules Require Export concentration.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Local Definition one : positive := 2 ^ 64.

(** For [y] below 1024, [1 / (1 - y / 1024)] to that power, rounded up at each squaring. *)
Definition exp_above (y : Q) : Q :=
  let whole := (1024 * Z.pos (Qden y))%Z in
  let root := ((Z.pos one * whole - 1) / (whole - Qnum y) + 1)%Z in
  Qmake (Nat.iter 10 (λ z, Z.shiftr (z * z - 1) 64 + 1)%Z root) one.

Local Lemma rounded_up a b : (0 < b)%Z → IZR a <= IZR b * IZR ((a - 1) / b + 1).
Proof. intros. rewrite -mult_IZR. apply IZR_le. have := Z.mul_succ_div_gt (a - 1) b. lia. Qed.

Lemma exp_above_sound y : Q2R y < 1024 → exp (Q2R y) <= Q2R (exp_above y).
Proof.
  have Hone : 0 < IZR (Z.pos one) by apply IZR_lt.
  intros Hy. rewrite {2}/Q2R /exp_above. cbn [Qnum Qden]. apply Rle_div_r; first done.
  replace (Q2R y) with (2 ^ 10 * (Q2R y / 1024)) by (simpl; lra).
  generalize 10%nat. induction n as [|n IH].
  - cbn [Nat.iter nat_rect]. rewrite pow_O Rmult_1_l. set (x := Q2R y / 1024).
    have Hden : 0 < IZR (Z.pos (Qden y)) by apply IZR_lt.
    set (whole := (1024 * _)%Z). have Hwhole : 0 < IZR whole by apply IZR_lt.
    have Hgap : IZR (whole - Qnum y) = IZR whole * (1 - x).
    { rewrite minus_IZR /whole mult_IZR /x /Q2R. field. lra. }
    have Hx : 0 < 1 - x by rewrite /x; lra.
    have Hexp : exp x * (1 - x) <= 1.
    { rewrite -{2}exp_0 -(Rplus_opp_r x) exp_plus. have := exp_ineq1_le (- x). have := exp_pos x.
      nra. }
    have Hpos : 0 < IZR (whole - Qnum y) by rewrite Hgap; nra.
    apply (Rmult_le_reg_l _ _ _ Hpos). apply: Rle_trans (rounded_up _ _ (lt_IZR _ _ Hpos)).
    rewrite Hgap mult_IZR. have := Rmult_lt_0_compat _ _ Hone Hwhole. nra.
  - change (Nat.iter (S n) ?f ?z) with (f (Nat.iter n f z)). move: (Nat.iter _ _ _) IH=> z IH.
    replace (2 ^ S n * _) with (2 ^ n * (Q2R y / 1024) + 2 ^ n * (Q2R y / 1024)) by (simpl; lra).
    rewrite exp_plus Z.shiftr_div_pow2 //. apply (Rmult_le_reg_l _ _ _ Hone).
    apply: Rle_trans (rounded_up _ (Z.pos one) eq_refl). rewrite mult_IZR.
    move: (exp _) (exp_pos (2 ^ n * (Q2R y / 1024))) IH=> e He IH.
    have := Rmult_lt_0_compat _ _ He Hone. nra.
Qed.

(** The same to 20 bits, which makes a certificate shorter. *)
Definition exp_roughly (y : Q) : Q := Qmake (Z.shiftr (Qnum (exp_above y) - 1) 44 + 1) (2 ^ 20).

Lemma exp_roughly_sound y : Q2R y < 1024 → exp (Q2R y) <= Q2R (exp_roughly y).
Proof.
  move=> /exp_above_sound /Rle_trans. apply. rewrite /exp_roughly Z.shiftr_div_pow2 //.
  rewrite /Q2R. change (Qden (exp_above y)) with one. move: (Qnum (exp_above y))=> z.
  cbn [Qnum Qden]. have := rounded_up z (2 ^ 44) eq_refl. move: (IZR (_ + 1))=> rounded.
  change (2 ^ 44)%Z with 0x100000000000%Z. change (2 ^ 20)%positive with 0x100000%positive.
  change one with 0x10000000000000000%positive. lra.
Qed.

Lemma exp_convex a b w : 0 <= w <= 1 → exp (a + w * (b - a)) <= exp a + w * (exp b - exp a).
Proof.
  intros Hw. set (m := a + w * (b - a)).
  have Htangent : ∀ x, exp m * (1 + (x - m)) <= exp x.
  { intros x. replace x with (m + (x - m)) at 2 by lra. rewrite (exp_plus m).
    apply Rmult_le_compat_l; [left; apply exp_pos|apply exp_ineq1_le]. }
  have := Rmult_le_compat_l (1 - w) _ _ ltac:(lra) (Htangent a).
  have := Rmult_le_compat_l w _ _ ltac:(lra) (Htangent b).
  move: (exp m)=> e. rewrite /m. lra.
Qed.
