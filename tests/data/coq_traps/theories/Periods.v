(* Periods that end no sentence, in a file that compiles. *)
Notation "x +. y" := (x + y) (at level 50).
Notation "'LAM' x . y" := (fun x : nat => y) (at level 60, x name).

Definition no_proof (same : 1 +. 1 = 2) := LAM x . x +. 1.

Module Type Number.
  Parameter n : nat.
End Number.

Module Sums (N : Number).
  Lemma in_functor : 0 +. 0 +. N.n = N.n. (* Sums.in_functor proved *)
  Proof. simpl in *. exact (eq_refl (0 +. N.n)). Qed.
End Sums.

Lemma prints_timings : True. (* prints_timings proved *)
Proof. idtac "Chars 0 - 99999 [Qed.]". exact I. Qed.

Lemma still_listed : False. (* still_listed admitted *)
Admitted.
