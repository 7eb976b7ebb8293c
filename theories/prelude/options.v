(** The rules that every file of the library follows. Import this file last,
and never export it: a user's own files keep their own settings. *)

(** A lemma depends on the section variables in its statement, and on no other
unless it says so. *)
#[export] Set Default Proof Using "Type".

(** With several goals open, a tactic must say which one it is for. *)
#[export] Set Default Goal Selector "!".
