(** What an automatic proof about containers and linked nodes imports, besides [auto]. *)
From Tachis.data Require Export enumerating identity indexing members owning ranks shuffling sorting
  tables.
