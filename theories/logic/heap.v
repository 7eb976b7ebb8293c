(** Ownership of cells, [l ↦ v], and of arrays, [l ↦∗ vs]. *)
From Tachis.lang Require Export step_facts.
From iris.base_logic.lib Require Export ghost_map.
From iris.proofmode Require Import proofmode.
From Tachis.prelude Require Import options.

Class heapGS Σ := HeapGS {
  heap_inG : ghost_mapG Σ loc val;
  heap_name : gname;
}.
Local Existing Instance heap_inG.

(** A cell is an entry of a ghost map, so Iris's laws of [ghost_map_elem] (on
fractions, agreement and persistence) hold of it as they stand. *)
Notation "l ↦{ dq } v" := (@ghost_map_elem _ loc val _ _ heap_inG heap_name l dq v%V)
  (at level 20, format "l  ↦{ dq }  v") : bi_scope.
Notation "l ↦ v" := (@ghost_map_elem _ loc val _ _ heap_inG heap_name l (DfracOwn 1) v%V)
  (at level 20, format "l  ↦  v") : bi_scope.

Definition state_interp `{!heapGS Σ} (σ : state) : iProp Σ := ghost_map_auth heap_name 1 σ.

Definition array `{!heapGS Σ} (l : loc) (vs : list val) : iProp Σ :=
  [∗ list] i ↦ v ∈ vs, (l +ₗ Z.of_nat i) ↦ v.
Notation "l ↦∗ vs" := (array l vs) (at level 20, format "l  ↦∗  vs") : bi_scope.

Section heap.
  Context `{!heapGS Σ}.

  Global Instance array_timeless l vs : Timeless (l ↦∗ vs) := _.

  Lemma array_nil l : l ↦∗ [] ⊣⊢ emp.
  Proof. done. Qed.

  Lemma array_cons l v vs : l ↦∗ (v :: vs) ⊣⊢ l ↦ v ∗ (l +ₗ 1) ↦∗ vs.
  Proof.
    rewrite /array big_sepL_cons loc_add_0. f_equiv. apply big_sepL_proper=> i w _.
    by rewrite loc_add_assoc Nat2Z.inj_succ Z.add_1_l.
  Qed.

  (** Borrow one cell of an array. *)
  Lemma array_acc l vs i v :
    vs !! i = Some v →
    l ↦∗ vs ⊢ (l +ₗ Z.of_nat i) ↦ v ∗ ∀ w, (l +ₗ Z.of_nat i) ↦ w -∗ l ↦∗ <[i := w]> vs.
  Proof. apply (big_sepL_insert_acc (λ i v, (l +ₗ Z.of_nat i) ↦ v)%I). Qed.

  Lemma state_interp_alloc n v σ :
    state_interp σ ⊢
    |==> state_interp (alloc_cells (fresh_loc σ) n v σ) ∗ fresh_loc σ ↦∗ replicate n v.
  Proof.
    move: (Z.le_refl (address (fresh_loc σ))). generalize (fresh_loc σ) at 2 3 4.
    induction n as [|n IH]; iIntros (l Hl) "Hσ /="; first by rewrite array_nil; iFrame.
    rewrite array_cons. iMod (IH (l +ₗ 1) with "Hσ") as "[Hσ $]";
      first (rewrite /loc_add /= in Hl *; lia).
    iApply (ghost_map_insert with "Hσ").
    rewrite alloc_cells_below; [by apply fresh_loc_above | rewrite /loc_add /=; lia].
  Qed.
End heap.

Global Typeclasses Opaque array.
