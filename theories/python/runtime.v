(** All that a translated Python program refers to. *)
From Tachis.python Require Export operators iteration random coarse_containers.
