(** What an automatic proof imports: [by_certificate], and a short way to write one. *)
From Tachis.auto Require Export reify implied.
From Tachis.prelude Require Import options.

(** Terms, as a sum of products that ends in a constant. *)
Definition Ratio (n : Z) (d : positive) : term := Const (Qmake n d).
Definition Scaled (n : Z) (a rest : term) : term := Plus (Times (Int n) a) rest.

(** A summand of a refutation, with a rational weight or a whole one. *)
Definition Part (n : Z) (d : positive) : list N → summand := Summand (Qmake n d).
Definition Whole (n : Z) : list N → summand := Part n 1.
