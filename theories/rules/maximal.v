(** * Ville's maximal inequality

    A supermartingale that is at least 1 wherever an event has happened bounds the chance that it
    ever does. [concentration.v] has the instances. *)
From Tachis.rules Require Export rounds.
From Tachis.prelude Require Import options.
Local Open Scope R_scope.

Section maximal.
  Context (cm : cost_model) (opponent : option adversary) {A : Type} (place : A → position).
  (** [event n c x] is its chance within [n] steps from [x], where [c] was paid before. *)
  Context (I : A → Prop) (depth : A → nat) (event : nat → R → position → R) (bound : R → A → R).
  Local Notation round := (round cm opponent place I).

  Hypothesis Hevent : ∀ n c x, returned x = None → mass (next opponent x) = 1 →
    event n c x <= expect (next opponent x) (event (pred n) (c + price cm x)).
  Hypothesis Hbound : ∀ s c, I s →
    (∀ n, event n c (place s) <= bound c s) ∨
    (returned (place s) = None → event O c (place s) <= bound c s) ∧
    round (place s) (λ μ,
      progresses depth s μ ∧ expect μ (λ o, bound (c + paid o) (reached o)) <= bound c s).
  Local Set Default Proof Using "All".

  Local Lemma leads_event g c0 c x μ n f :
    leads cm opponent place g c x μ →
    (∀ o k, o ∈ support μ → (k ≤ if moved o then pred n else n)%nat →
       event k (c0 + paid o) (place (reached o)) <= f o) →
    ∀ k, (k ≤ if g then pred n else n)%nat → event k (c0 + c) x <= expect μ f.
  Proof.
    induction 1 as [g c s|J g c x ν to rest Hstep _ IH]=> Hf k Hk.
    { rewrite expect_dret. apply (Hf (Arrival g c s)); [by apply support_dret|done]. }
    have Hmass := steps_by_mass _ _ _ _ Hstep. destruct Hstep as (Hx & Hnext & _).
    apply: Rle_trans (Hevent _ _ _ Hx Hmass) _. rewrite Hnext expect_dmap expect_dbind Rplus_assoc.
    apply expect_le=> i Hi. apply IH; [done| |destruct g; lia].
    intros o k' Ho. apply Hf, support_dbind. eauto.
  Qed.

  Local Lemma from_state n s c : I s → event n c (place s) <= bound c s.
  Proof.
    revert s c. induction (lt_wf n) as [n _ IHn]=> s.
    induction s as [s IHs] using (induction_ltof1 _ depth)=> c Hs.
    destruct (Hbound s c Hs) as [?|(Hnow & μ & Hμ & HI & Hprogress & Hsuper)]; first done.
    destruct (decide (n = O)) as [->|Hn].
    - destruct (returned (place s)) eqn:Hreturned; last by apply Hnow.
      apply: Rle_trans Hsuper. inversion Hμ as [?? t|??????? [? _]]; last congruence. subst μ.
      have Ho : Arrival false 0 t ∈ support (dret (Arrival false 0 t)) by apply support_dret.
      rewrite expect_dret /= Rplus_0_r. apply IHs; [by apply (Hprogress _ Ho)|apply (HI _ Ho)].
    - apply: Rle_trans Hsuper. rewrite -{1}(Rplus_0_r c).
      apply (leads_event _ _ _ _ _ n _ Hμ)=> // o k Ho Hk.
      destruct (decide (k = n)) as [->|]; last by apply IHn; [case_match; lia|auto].
      apply IHs; last by auto. apply Hprogress; first done. destruct (moved o); [lia|done].
  Qed.

  Theorem maximal_inequality x v n :
    round x (λ μ, expect μ (λ o, bound (0 + paid o) (reached o)) <= v) → event n 0 x <= v.
  Proof.
    intros (μ & Hμ & HI & Hv). apply: Rle_trans Hv. rewrite -{1}(Rplus_0_r 0).
    apply (leads_event _ _ _ _ _ n _ Hμ)=> // o k Ho _. by apply from_state, HI.
  Qed.
End maximal.
