(** * Taking a note out of a state, and putting one in *)
From Tachis.data Require Export segments.
From Tachis.prelude Require Import options.

Definition give_note (i topic : nat) (ts : list term) (u : sval) (s : sstate) : sstate :=
  with_cells ((i, SPair (SInt (Int (Z.of_nat topic))) (SPair (spelled ts) u)) :: cells s) s.

Definition take_note (i : nat) (s : sstate) : option (nat * list term * sval * sstate) :=
  '(d, C) ← take_cell i (cells s);
  if d is SPair (SInt topic) (SPair ts u) then
    topic ← natural_value topic; ts ← numbers_in ts; Some (topic, ts, u, with_cells C s)
  else None.

Lemma sequence_is_no_location vs : is_location (sequence vs) = false.
Proof. by destruct vs. Qed.

Section notes.
  Context (root : expr) (m : model) (kinds : definitions) (P : expr → list (val * val) → R → Prop).
  Hypothesis HP : lawful root m kinds P.
  Local Set Default Proof Using "HP".

  Lemma take_any_note_sound ρ ls i topic ts a s s' K e h e' c :
    take_note i s = Some (topic, ts, a, s') → represents root ρ ls s K e h →
    (∀ v u, ls !! i = Some v → describes root ρ ls a u → is_location v = false) →
    (∀ v ns u inner h', ls !! i = Some v → denotes ρ ts ns → describes root ρ ls a u →
       attests topic ns v u inner → represents root ρ ls s' K e h' → P e' (inner ++ h') c) →
    P e' h c.
  Proof.
    move=> /bind_Some [[d C] [Htake Hd]] [? ? ? ? ? Hcells] Hi Hnext.
    destruct (take_cell_sound _ _ _ _ _ _ _ _ Htake Hcells) as (v & w & h' & Hh & ? & Hw & ?).
    repeat match type of Hd with match ?a with _ => _ end = _ => destruct a;
      try discriminate Hd end.
    move: Hd=> /bind_Some [? [Htopic /bind_Some [? [Hts [= ????]]]]]. subst.
    destruct Hw as (? & ? & -> & (z & -> & Hz) & ? & u & -> & Hns & ?).
    rewrite (natural_value_sound _ _ _ Htopic) in Hz. apply eq_IZR in Hz as <-.
    destruct (numbers_in_sound _ _ _ _ _ _ Hts Hns) as (ns & -> & ?).
    apply (law_permute _ _ _ _ _ _ _ _ HP Hh), (law_open _ _ _ _ HP); first by eapply Hi.
    intros inner Hopens. inversion Hopens. same_values. by eapply Hnext.
  Qed.

  Lemma take_note_sound ρ ls i topic ts a vs s s' K e h e' c :
    take_note i s = Some (topic, ts, a, s') → represents root ρ ls s K e h →
    ls !! i = Some (sequence vs) →
    (∀ ns u inner h', denotes ρ ts ns → describes root ρ ls a u →
       attests topic ns (sequence vs) u inner → represents root ρ ls s' K e h' →
       P e' (inner ++ h') c) →
    P e' h c.
  Proof.
    intros ??? Hnext. eapply take_any_note_sound; [done..| |]; intros; simplify_eq;
      [apply sequence_is_no_location|by eapply Hnext].
  Qed.

  Lemma give_any_note_sound ρ ls i topic ts ns a u v inner s K e h e' c :
    represents root ρ ls s K e h → ls !! i = Some v → is_location v = false →
    attests topic ns v u inner → denotes ρ ts ns → describes root ρ ls a u →
    (∀ h', represents root ρ ls (give_note i topic ts a s) K e h' → P e' h' c) →
    P e' (inner ++ h) c.
  Proof.
    intros [] ????? Hnext.
    eapply (law_close _ _ _ _ HP _ (v, note topic ns u)); [done|by apply opens_note|].
    apply Hnext. split; try done. constructor; last done. split; first done.
    do 2 eexists. split_and!; [done|by eexists; rewrite eval_Int|].
    do 2 eexists. by eauto using spelled_sound.
  Qed.

  Lemma give_note_sound ρ ls i topic ts ns a u vs inner s K e h e' c :
    represents root ρ ls s K e h → ls !! i = Some (sequence vs) →
    attests topic ns (sequence vs) u inner → denotes ρ ts ns → describes root ρ ls a u →
    (∀ h', represents root ρ ls (give_note i topic ts a s) K e h' → P e' h' c) →
    P e' (inner ++ h) c.
  Proof. intros ??. by eapply give_any_note_sound, sequence_is_no_location. Qed.
End notes.

(** ** A call of [f] on a sequence that is one segment, and on an index that is not negative *)
Definition at_index root m (f : val) (s : sstate) : option (segment * term * list frame) :=
  '(arguments, Fs) ← at_call root m f 2 s;
  if arguments is [SRun i n a cs (SLeft SUnit); SInt j] then
    check known (facts s) j; Some (Segment i n a cs, j, Fs)
  else None.

Lemma at_index_sound root m ρ ls f s r j Fs K e h :
  at_index root m f s = Some (r, j, Fs) → represents root ρ ls s K e h →
  ∃ vs (k : nat) K', plug K e = plug K' (f (sequence vs) #(Z.of_nat k)) ∧
    is_segment root ρ ls r vs ∧ eval ρ j = IZR (Z.of_nat k) ∧
    Forall2 (describes_frame root ρ ls) Fs K' ∧ has_free_steps m = true.
Proof.
  move=> /bind_Some [[arguments Fs'] [Hcall Hr]] Hs.
  destruct (at_call_sound _ _ _ _ _ _ _ _ _ _ _ _ Hcall Hs) as (values & K' & -> & Hvalues & ? & ?).
  repeat match type of Hr with match ?a with _ => _ end = _ => is_var a; destruct a;
    try discriminate Hr end.
  succeeded. apply Forall2_cons_inv_l in Hvalues as (u & ? & Hu & Hvalues & ->).
  apply Forall2_cons_inv_l in Hvalues as (? & ? & (z & -> & Hz) & ->%Forall2_nil_inv_l & ->).
  destruct Hu as (vs & [|] & -> & ? & ? & ? & ? & ? & [=] & _).
  exists vs, (Z.to_nat z), K'. rewrite Z2Nat.id ?app_nil_r //.
  eapply known_integer; [apply Hs|done..].
Qed.

Lemma known_below ρ facts a b x y :
  Forall (holds ρ) facts → known facts (Pred (Sub b a)) = true →
  eval ρ a = IZR x → eval ρ b = IZR y → (x < y)%Z.
Proof.
  intros Hfacts H%(known_sound _ _ _ Hfacts) Ha Hb. move: H.
  rewrite /holds eval_Pred eval_Sub Ha Hb -!minus_IZR=> /le_IZR. lia.
Qed.

Lemma eval_entry ρ t z : eval ρ t = IZR z → eval ρ (Apply Entry t) = IZR (entry z).
Proof. intros Ht. by rewrite /= Ht Int_part_IZR. Qed.

Lemma eval_sum ρ a b x y : eval ρ a = IZR x → eval ρ b = IZR y → eval ρ (Plus a b) = IZR (x + y).
Proof. intros Ha Hb. by rewrite /= Ha Hb plus_IZR. Qed.

(** Gives a name to each number of a note. *)
Ltac numbers H :=
  repeat (apply Forall2_cons in H as [? H]); clear H.
