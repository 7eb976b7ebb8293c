(** What an automatic proof about containers and linked nodes imports, besides [auto]. *)
From Tachis.data Require Export borrowing enumerating identity indexing members ranks shuffling
  sorting tables.
