(** Facts about one step: how it goes through a context, and its total weight. *)
From Tachis.lang Require Export step.
From Tachis.prelude Require Import options.

Lemma fill_app K1 K2 e : fill (K1 ++ K2) e = fill K1 (fill K2 e).
Proof. induction K1; simpl; congruence. Qed.

Lemma fill_not_val K e : to_val e = None → to_val (fill K e) = None.
Proof. by destruct K as [|[] K]. Qed.

Global Instance fill_inj K : Inj (=) (=) (fill K).
Proof. induction K as [|[] K IH]; intros e e' H; simplify_eq/=; auto. Qed.

Global Instance fill_config_inj K : Inj (=) (=) (fill_config K).
Proof. by intros [] [] [= ->%(inj _) ->]. Qed.

Lemma decomp_fill K e :
  to_val e = None → decomp (fill K e) = (K ++ (decomp e).1, (decomp e).2).
Proof.
  intros He. induction K as [|Ki K IH]; simpl; first by destruct (decomp e).
  destruct Ki; by rewrite /= (fill_not_val K e He) IH.
Qed.

Lemma step_fill K e σ :
  to_val e = None → step (fill K e, σ) = dmap (fill_config K) (step (e, σ)).
Proof.
  intros He. rewrite /step /= decomp_fill //. destruct (decomp e) as [K' r].
  rewrite /dmap map_map. apply map_ext=> -[d ρ]. by rewrite /fill_config /= fill_app.
Qed.

Lemma step_redex e σ : decomp e = ([], e) → step (e, σ) = head_step e σ.
Proof.
  rewrite /step /= => ->. rewrite -[RHS]map_id. by apply map_ext=> -[d []].
Qed.

Lemma pure_reduct_not_val e e' : pure_reduct e = Some e' → to_val e = None.
Proof. by destruct e. Qed.

Lemma pure_reduct_redex e e' : pure_reduct e = Some e' → decomp e = ([], e).
Proof. destruct e; rewrite {1}/pure_reduct //; by repeat case_match. Qed.

Lemma step_pure e e' σ : pure_reduct e = Some e' → step (e, σ) = dret (e', σ).
Proof.
  intros He. rewrite step_redex; last by eapply pure_reduct_redex.
  destruct e; try discriminate He; by rewrite /head_step He.
Qed.

Lemma step_mass ρ : step ρ = dzero ∨ mass (step ρ) = 1%R.
Proof.
  rewrite /step. destruct (decomp ρ.1) as [K r]. rewrite /mass expect_dmap.
  suff [->|?] : head_step r ρ.2 = dzero ∨ mass (head_step r ρ.2) = 1%R by auto.
  rewrite /head_step. destruct (pure_reduct r); repeat case_match;
    first [by left | right; rewrite /mass ?expect_dmap ?expect_dret //; apply mass_uniform].
Qed.

Lemma step_mass_le ρ : (mass (step ρ) <= 1)%R.
Proof. destruct (step_mass ρ) as [-> | ->]; rewrite /mass /=; lra. Qed.

Lemma step_mass_reducible ρ : reducible ρ → mass (step ρ) = 1%R.
Proof.
  intros [ρ' Hρ']. destruct (step_mass ρ) as [Hstuck|]; last done.
  by rewrite /can_step Hstuck elem_of_nil in Hρ'.
Qed.

Lemma can_step_not_val ρ ρ' : can_step ρ ρ' → to_val ρ.1 = None.
Proof. destruct ρ as [[] σ]=> //. by move=> /elem_of_nil. Qed.

Lemma fresh_loc_above (σ : state) l : (address (fresh_loc σ) ≤ address l)%Z → σ !! l = None.
Proof.
  simpl=> Habove. apply eq_None_not_Some=> -[v /elem_of_map_to_list Hl].
  induction (map_to_list σ) as [|cell cells IH]; first by apply elem_of_nil in Hl.
  simpl in Habove. apply elem_of_cons in Hl as [<-|Hl]; [simpl in * | apply IH]; done || lia.
Qed.

Lemma alloc_cells_below l n v σ l' :
  (address l' < address l)%Z → alloc_cells l n v σ !! l' = σ !! l'.
Proof.
  revert l. induction n as [|n IH]=> l Hl //=.
  rewrite lookup_insert_ne; [apply IH; rewrite /loc_add /= | intros ->]; lia.
Qed.
