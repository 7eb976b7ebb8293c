(** * RandML's operators on symbolic values

    An operator has a result only when the known facts decide its comparison or its
    side condition. A certificate splits into cases until they do. *)
From Tachis.auto Require Export states.
From Tachis.prelude Require Import options.

Definition integer (t : term) : option sval := Some (SInt (simplify t)).

Definition settle (facts : list term) (c : term) : option bool :=
  if known facts c then Some true else if known facts (Pred (Neg c)) then Some false else None.
Definition nonzero (facts : list term) (t : term) : bool :=
  known facts (Pred t) || known facts (Pred (Neg t)).

Definition remainder (a b : term) : term := Sub a (Times b (Div a b)).

(** Facts that put [a] within one period of 0 give the quotient, as when an index wraps round. *)
Definition quotient (facts : list term) (a b : term) : term :=
  let fits k := let r := Sub a (Times b (Int k)) in known facts r && known facts (Pred (Sub b r)) in
  if integer_value b then Div a b else from_option Int (Div a b) (List.find fits [0; 1; -1]%Z).

(** A power with a larger exponent is an integer with no name. *)
Definition largest_exponent : Z := 8.

Definition power (a b : term) : option sval :=
  match integer_value b with
  | Some n => if (n <=? largest_exponent)%Z then integer (Nat.iter (Z.to_nat n) (Times a) (Int 1))
              else Some SSomeInt
  | None => if equivalent a (Int 2) then integer (Apply Exp2 b) else Some SSomeInt
  end.

Definition mask (a b : term) : option sval :=
  match integer_value b with
  | Some n => if (n =? Z.ones (Z.log2 (n + 1)))%Z then integer (remainder a (Int (n + 1)))
              else Some SSomeInt
  | None => Some SSomeInt
  end.

Definition integer_operation (facts : list term) (op : bin_op) (a b : term) : option sval :=
  match op with
  | PlusOp => integer (Plus a b)
  | MinusOp => integer (Sub a b)
  | MultOp => integer (Times a b)
  | DivOp => if nonzero facts b then integer (quotient facts a b) else None
  | ModOp => if nonzero facts b then integer (Sub a (Times b (quotient facts a b))) else None
  | PowOp => if known facts b then power a b else None
  | AndOp => mask a b
  | OrOp | XorOp => Some SSomeInt
  | LeOp => SBool <$> settle facts (Sub b a)
  | LtOp => SBool <$> settle facts (Pred (Sub b a))
  | EqOp => if known facts (Sub a b) && known facts (Sub b a) then Some (SBool true)
            else if nonzero facts (Sub a b) then Some (SBool false) else None
  | QuotOp | RemOp | OffsetOp => None
  end.

Definition as_literal (s : sval) : option base_lit :=
  match s with
  | SInt t => LitInt <$> integer_value t
  | SBool b => Some (LitBool b)
  | SUnit => Some LitUnit
  | _ => None
  end.

Definition binary_operation (facts : list term) (op : bin_op) (a b : sval) : option sval :=
  match as_literal a, as_literal b, a, b with
  | Some x, Some y, _, _ => of_value 1 ∘ LitV <$> lit_op_eval op x y
  | _, _, SInt s, SInt t => integer_operation facts op s t
  | _, _, _, _ => None
  end.

Definition unary_operation (op : un_op) (a : sval) : option sval :=
  match op, a with
  | NegOp, SBool b => Some (SBool (negb b))
  | MinusUnOp, SInt t => integer (Neg t)
  | Log2Op, SInt t => integer (Apply FloorLog2 t)
  | _, _ => None
  end.

Section soundness.
  Context (root : expr) (ρ : list Z) (ls : list val).
  Local Notation describes := (describes root ρ ls).
  Local Notation "t ⇓ z" := (eval ρ t = IZR z) (at level 70).

  Local Lemma integer_sound t s z : integer t = Some s → t ⇓ z → describes s (LitV (LitInt z)).
  Proof. intros [= <-] ?. exists z. by rewrite simplify_sound. Qed.

  Local Lemma value_Sub a b x y : a ⇓ x → b ⇓ y → Sub a b ⇓ (x - y).
  Proof. by rewrite eval_Sub minus_IZR => -> ->. Qed.
  Local Lemma value_Pred a x : a ⇓ x → Pred a ⇓ (x - 1).
  Proof. by rewrite eval_Pred minus_IZR => ->. Qed.
  Local Lemma value_Neg a x : a ⇓ x → Neg a ⇓ (- x).
  Proof. by rewrite eval_Neg opp_IZR => ->. Qed.
  Local Lemma value_Times a b x y : a ⇓ x → b ⇓ y → Times a b ⇓ (x * y).
  Proof. by rewrite mult_IZR /= => -> ->. Qed.
  Local Lemma value_Div a b x y : a ⇓ x → b ⇓ y → Div a b ⇓ (x / y).
  Proof. simpl=> -> ->. by rewrite !Int_part_IZR. Qed.
  Local Lemma value_remainder a b x y : a ⇓ x → b ⇓ y → y ≠ 0%Z → remainder a b ⇓ (x mod y).
  Proof. intros. rewrite Z.mod_eq // /remainder. auto using value_Sub, value_Times, value_Div. Qed.
  Local Hint Resolve value_Sub value_Pred value_Neg value_Times value_Div value_remainder : core.

  Local Lemma integer_value_unique t x n : t ⇓ x → integer_value t = Some n → x = n.
  Proof. intros Hx Hn%(integer_value_sound ρ). apply eq_IZR. congruence. Qed.

  Lemma known_integer facts t x : Forall (holds ρ) facts → known facts t = true → t ⇓ x → (0 ≤ x)%Z.
  Proof. intros Hfacts Ht%(known_sound ρ _ _ Hfacts) Hx. apply le_IZR. by rewrite -Hx. Qed.

  Lemma settle_sound facts c x b :
    Forall (holds ρ) facts → settle facts c = Some b → c ⇓ x → b = bool_decide (0 ≤ x)%Z.
  Proof.
    rewrite /settle=> Hfacts Hb Hx. destruct (known facts c) eqn:Hc.
    - rewrite bool_decide_true; [congruence|by eapply known_integer].
    - destruct (known _ (Pred _)) eqn:Hn; simplify_eq.
      eapply known_integer in Hn; [|done|eauto]. rewrite bool_decide_false //. lia.
  Qed.

  Local Lemma nonzero_sound facts t x :
    Forall (holds ρ) facts → nonzero facts t = true → t ⇓ x → x ≠ 0%Z.
  Proof. intros Hfacts [H|H]%orb_true_iff Hx; eapply known_integer in H; eauto; lia. Qed.

  Local Lemma value_quotient facts a b x y :
    Forall (holds ρ) facts → a ⇓ x → b ⇓ y → quotient facts a b ⇓ (x / y).
  Proof.
    rewrite /quotient=> Hfacts Hx Hy. destruct (integer_value b); first by auto.
    destruct (List.find _ _) as [k|] eqn:Hk; last by apply value_Div.
    apply find_some in Hk as [_ [Hlow Hhigh]%andb_true_iff]. pose proof (eval_Int ρ k).
    eapply known_integer in Hlow, Hhigh; eauto 6.
    rewrite -(Z.div_unique x y k (x - y * k)) //; lia.
  Qed.

  Local Lemma power_sound a b x y s :
    a ⇓ x → b ⇓ y → (0 ≤ y)%Z → power a b = Some s → describes s (LitV (LitInt (x ^ y))).
  Proof.
    rewrite /power=> Hx Hy Hpos. destruct (integer_value b) as [n|] eqn:Hn.
    - rewrite -(integer_value_unique _ _ _ Hy Hn). case_match; last by intros [= <-]; eexists.
      intros Hs. eapply integer_sound; first done. rewrite -{2}(Z2Nat.id y) //.
      elim: (Z.to_nat y)=> [|k IH]; first apply eval_Int.
      rewrite Nat2Z.inj_succ Z.pow_succ_r; [by apply value_Times|lia].
    - destruct (equivalent _ _) eqn:Ha; last by intros [= <-]; eexists.
      apply (equivalent_sound ρ) in Ha. rewrite eval_Int Hx in Ha. apply eq_IZR in Ha as ->.
      intros Hs. eapply integer_sound; first done. by rewrite /= Hy Int_part_IZR.
  Qed.

  Local Lemma mask_sound a b x y s :
    a ⇓ x → b ⇓ y → mask a b = Some s → describes s (LitV (LitInt (Z.land x y))).
  Proof.
    rewrite /mask=> Hx Hy.
    destruct (integer_value b) as [n|] eqn:Hn; last by intros [= <-]; eexists.
    rewrite -(integer_value_unique _ _ _ Hy Hn). pose proof (Z.log2_nonneg (y + 1)).
    destruct (Z.eqb_spec y (Z.ones (Z.log2 (y + 1)))) as [Hones|]; last by intros [= <-]; eexists.
    intros Hs. eapply integer_sound; first done. rewrite {2}Hones Z.land_ones //.
    rewrite Z.ones_equiv in Hones. replace (2 ^ _)%Z with (y + 1)%Z by lia.
    apply value_remainder; [done|apply eval_Int|lia].
  Qed.

  Local Lemma integer_operation_sound facts op a b x y s :
    Forall (holds ρ) facts → a ⇓ x → b ⇓ y → integer_operation facts op a b = Some s →
    ∃ l, int_op_eval op x y = Some l ∧ describes s (LitV l).
  Proof.
    intros Hfacts Hx Hy. destruct op; cbn [integer_operation int_op_eval]; try discriminate.
    - intros Hs. eexists; split; first done. eapply integer_sound; first done.
      by rewrite plus_IZR /= Hx Hy.
    - eauto using integer_sound.
    - eauto using integer_sound.
    - destruct (nonzero _ _) eqn:Hb; last done. eapply nonzero_sound in Hb; eauto.
      destruct (Z.eqb_spec y 0); [done|eauto using integer_sound, value_quotient].
    - destruct (nonzero _ _) eqn:Hb; last done. eapply nonzero_sound in Hb; eauto.
      destruct (Z.eqb_spec y 0); first done. rewrite Z.mod_eq //.
      eauto 8 using integer_sound, value_quotient.
    - destruct (known _ _) eqn:Hb; last done. eapply known_integer in Hb; eauto.
      destruct (Z.ltb_spec y 0); [lia|eauto using power_sound].
    - eauto using mask_sound.
    - intros [= <-]. simpl. eauto.
    - intros [= <-]. simpl. eauto.
    - intros (r & Hr & ->)%fmap_Some. eapply settle_sound in Hr as ->; eauto.
      eexists; split; first done. simpl. do 2 f_equal. apply bool_decide_ext. lia.
    - intros (r & Hr & ->)%fmap_Some. eapply settle_sound in Hr as ->; eauto.
      eexists; split; first done. simpl. do 2 f_equal. apply bool_decide_ext. lia.
    - intros Hs. eexists; split; first done. destruct (_ && _) eqn:Hsame.
      + apply andb_true_iff in Hsame as [H1 H2]. simplify_eq.
        eapply known_integer in H1, H2; eauto. rewrite /= bool_decide_true //. lia.
      + destruct (nonzero _ _) eqn:Hne; simplify_eq. eapply nonzero_sound in Hne; eauto.
        rewrite /= bool_decide_false //. lia.
  Qed.

  Lemma as_literal_sound s l v : as_literal s = Some l → describes s v → v = LitV l.
  Proof.
    destruct s; simpl; try congruence. intros (n & Hn & ->)%fmap_Some (z & -> & Hz).
    by rewrite (integer_value_unique _ _ _ Hz Hn).
  Qed.

  Lemma binary_operation_sound facts op a b u w s :
    Forall (holds ρ) facts → describes a u → describes b w →
    binary_operation facts op a b = Some s →
    ∃ v, bin_op_eval op u w = Some v ∧ describes s v.
  Proof.
    intros Hfacts Hu Hw. rewrite /binary_operation.
    assert ((if (a, b) is (SInt x, SInt y) then integer_operation facts op x y else None) = Some s →
            ∃ v, bin_op_eval op u w = Some v ∧ describes s v) as Hsymbolic.
    { destruct a, b; try discriminate. destruct Hu as (x & -> & Hx), Hw as (y & -> & Hy).
      intros (l & Hl & ?)%(integer_operation_sound _ _ _ _ _ _ _ Hfacts Hx Hy).
      exists (LitV l). by rewrite /= Hl. }
    destruct (as_literal a) eqn:Ha; last done. destruct (as_literal b) eqn:Hb; last done.
    rewrite (as_literal_sound _ _ _ Ha Hu) (as_literal_sound _ _ _ Hb Hw).
    intros (l & Hl & ->)%fmap_Some. exists (LitV l). rewrite /= Hl. split; first done.
    destruct l; simpl; eauto using Q2R_inject_Z.
  Qed.

  Lemma unary_operation_sound op a u s :
    describes a u → unary_operation op a = Some s → ∃ v, un_op_eval op u = Some v ∧ describes s v.
  Proof.
    destruct op, a; try discriminate.
    - intros -> [= <-]. simpl. eauto.
    - intros (x & -> & Hx) Hs. eexists; split; first done. eauto using integer_sound.
    - intros (x & -> & Hx) Hs. eexists; split; first done. eapply integer_sound; first done.
      by rewrite /= Hx Int_part_IZR.
  Qed.
End soundness.
