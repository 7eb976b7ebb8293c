(** The common ground of the library: the reals with their decision procedures,
then std++ and SSReflect, whose names win where the two overlap. *)
From Coq Require Export Rbase Rfunctions Rtrigo_def Rpower Lra.
From iris.prelude Require Export prelude.
From Tachis.prelude Require Export compat.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Lemma Rle_div_r x y z : 0 < z → x * z <= y → x <= y / z.
Proof. intros Hz H. apply (Rmult_le_reg_r z); first done. by field_simplify; lra. Qed.

Lemma Rle_div_l x y z : 0 < z → x <= y * z → x / z <= y.
Proof. intros Hz H. apply (Rmult_le_reg_r z); first done. by field_simplify; lra. Qed.
