(** The common ground of the library: the reals with their decision procedures,
then std++ and SSReflect, whose names win where the two overlap. *)
From Coq Require Export Rbase Rfunctions Rtrigo_def Rpower Lra.
From iris.prelude Require Export prelude.
From Tachis.prelude Require Export compat.
