(** What an automatic proof imports: [by_certificate], and a short way to write one. *)
From Tachis.auto Require Export reify implied.
From Tachis.prelude Require Import options.

(** Terms, as a sum of products that ends in a constant. *)
Definition Ratio (n : Z) (d : positive) : term := Const (Qmake n d).
Definition Scaled (n : Z) (a rest : term) : term := Plus (Times (Int n) a) rest.

(** A summand of a refutation, with a rational weight or a whole one. *)
Definition Part (n : Z) (d : positive) : list N → summand := Summand (Qmake n d).
Definition Whole (n : Z) : list N → summand := Part n 1.

(** Just the names that a certificate is written in, for where [python.claims] is imported already.
    Importing the whole file goes through Iris and the reals again, which takes longer than most
    certificates do. *)
Module Vocabulary.
  Export QArith_base(Qmake) term(function(..), term(..), Int).
  Export laws(law(..)) arithmetic(refutation(..)) implied(refuting(..)).
  Export counts(standing(..), Count) symbolic(sval(..), senv(..)).
  Export states(binary(..), frame(..), control(..), State) machine(model(..)).
  Export script(Assertion, script(..), Procedure) checker(Certificate, certificates(..)).
  Notation Ratio := Ratio (only parsing).
  Notation Scaled := Scaled (only parsing).
  Notation Part := Part (only parsing).
  Notation Whole := Whole (only parsing).
  Ltac by_certificate proof := reify.by_certificate proof.
  Ltac by_refutation proof := implied.by_refutation proof.
End Vocabulary.
