(** * Making one segment of several parts, and counting something new in one *)
From Tachis.data Require Export slicing.
From Tachis.prelude Require Import options.

Definition with_amount (c : count) (t : term) : count :=
  Count (wrapper c) (stands c) (limit c) (simplify t).

Definition is_sequence (a : sval) : bool := bool_decide (is_Some (sequence_length (λ _, true) a)).

Lemma is_sequence_sound root ρ ls a v :
  is_sequence a = true → describes root ρ ls a v → ∃ vs, v = sequence vs.
Proof.
  intros [n Hn]%bool_decide_eq_true Hv.
  destruct (sequence_length_sound root ρ ls (λ _, true) (λ _, True) (λ _ _ _ _, I) _ _ _ Hn Hv)
    as (vs & ? & _). eauto.
Qed.

(** ** An empty segment, in front of the sequence at a place *)
Definition begin (pl : place) (a : sval) (tests : list count) (o : owner) : performance :=
  λ _ _ _ s,
  let i := cell_count s in
  '(rest, k) ← visit pl (more_names 1 s);
  check is_sequence rest && integral (from_option snd (Int 0) o);
  Some (give_owner o i (Int 0) (k (SRun i (Int 0) a (map (λ c, with_amount c (Int 0)) tests) rest)),
    []).

Lemma begin_sound pl a tests o : sound_move (begin pl a tests o).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[rest k] [Hvisit Hmove]] Hs Hnext.
  destruct (visit_sound _ _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (u & Hu & Hput).
  rewrite -(represents_locations _ _ _ _ _ _ _ Hs) in Hmove. succeeded.
  destruct (is_sequence_sound root ρ ls rest u) as [ws ->]; [done..|].
  destruct (integral_sound ρ (from_option snd (Int 0) o)) as [q Hq]; first done.
  assert ((ls ++ [sequence []]) !! length ls = Some (sequence [])) by by apply list_lookup_middle.
  replace h with ([] ++ held o q [] ++ h) by by destruct o as [[]|].
  eapply (give_owner_sound _ ρ (ls ++ [sequence []]) _ _ _ HP (length ls) _ (Int 0));
    [|done|done|by destruct o as [[]|]|apply eval_Int|intros; by eapply affords_named].
  apply Hput; first done. exists [], ws. split_and!; auto using eval_Int, describes_more.
  apply List.Forall_map, Forall_true=> d. by rewrite /is_count [amount _]/= simplify_sound eval_Int.
Qed.

Definition Begin pl a tests o : move := Move _ (begin_sound pl a tests o).

(** ** A segment takes in the part that follows it *)

(** The size and shape of the first part of a sequence, the name of what it owns, and the rest. *)
Definition first_part (a : sval) : option (term * sval * sval) :=
  match a with
  | SRun _ n b _ rest => Some (n, b, rest)
  | SRight (SPair b rest) => Some (Int 1, b, rest)
  | SSeq n b => Some (n, b, SLeft SUnit)
  | _ => None
  end.

Definition amount_in (facts : list term) (a : sval) (c : count) : option term :=
  match (if a is SRun _ _ _ cs _ then List.find (same_test c) cs else None) with
  | Some d => Some (amount d)
  | None => '(n, b, _) ← first_part a;
    (λ passes : bool, if passes then n else Int 0) <$> verdict facts c b
  end.

Local Lemma first_part_sound root ρ ls a n b rest us :
  first_part a = Some (n, b, rest) → describes root ρ ls a (sequence us) →
  ∃ vs ws, us = vs ++ ws ∧ eval ρ n = IZR (Z.of_nat (length vs)) ∧
    Forall (describes root ρ ls b) vs ∧ describes root ρ ls rest (sequence ws) ∧
    match a with
    | SRun i _ _ cs _ => ls !! i = Some (sequence vs) ∧ Forall (is_count ρ vs) cs
    | SRight _ => length vs = 1
    | _ => True
    end.
Proof.
  destruct a as [| | | | | | | |[]| | | | | |]; intros [= <- <- <-].
  - intros (? & Hus & v & w & -> & ? & ?). destruct us as [|? ws]; simplify_eq/=.
    eexists [_], ws. split_and!; auto using Q2R_inject_Z.
  - intros (vs & ->%sequence_inj & ? & ?). exists vs, []. rewrite app_nil_r /=. eauto 8.
  - intros (vs & ws & ->%sequence_inj & ? & ? & ? & ? & ?). by exists vs, ws.
Qed.

(** The weight of the first part of [a], whose deed is taken. *)
Definition take_part (o : owner) (a : sval) (s : sstate) : option (term * sstate) :=
  if o is Some (kind, q) then
    '(kind', w, q', s') ←
      match a with
      | SRun i _ _ _ _ => take_deed true i s
      | SRight (SPair (SName i) _) => take_deed false i s
      | _ => None
      end;
    check Nat.eqb kind' kind && is_equal (facts s) q' q &&
          (if a is SRight _ then known (facts s) w else true);
    Some (w, s')
  else Some (Int 0, s).

Definition absorb (pl : place) : performance := λ root _ _ s,
  let j := cell_count s in
  '(whole, k) ← visit pl (more_names 1 s);
  if whole is SRun i n a cs next then
    '(n', b, rest) ← first_part next;
    check covers root a b;
    cs ← mapM (λ c, with_amount c ∘ Plus (amount c) <$> amount_in (facts s) next c) cs;
    let '(o, w, s) := take_owner i (k (SRun j (simplify (Plus n n')) a cs rest)) in
    '(w', s) ← take_part o next s;
    Some (give_owner o j (simplify (Plus w w')) s, [])
  else None.

Local Lemma take_part_sound root m kinds P ρ ls o q a n b rest w vs s s' K e h front e' c :
  lawful root m kinds P → take_part o a s = Some (w, s') → first_part a = Some (n, b, rest) →
  represents root ρ ls s K e h → has_parameter ρ o q → Forall (describes root ρ ls b) vs →
  match a with SRun i _ _ _ _ => ls !! i = Some (sequence vs) | SRight _ => length vs = 1 | _ =>
    True end →
  (∀ items h', map fst items = vs → Forall (may_own o) items → eval ρ w = IZR (sum_of snd items) →
     represents root ρ ls s' K e h' → P e' (front ++ held o q items ++ h') c) →
  P e' (front ++ h) c.
Proof.
  intros HP Htake Hpart Hs Hq Hvs Ha Hnext. destruct o as [[kind t]|]; last first.
  { injection Htake as <- <-. apply (Hnext (map (., 0%Z) vs)); try done.
    - by rewrite map_map map_id.
    - apply List.Forall_map, Forall_true. split; [by intros []|done].
    - rewrite eval_Int sum_of_map (sum_of_const _ 0) //. by apply Forall_true. }
  pose proof Hs as [_ _ Hfacts _ _ _].
  apply bind_Some in Htake as ([[[kind' w'] t'] s1] & Htake & Hchecks). succeeded.
  assert (eval ρ t' = IZR q) as Ht' by (erewrite is_equal_sound; eassumption).
  assert (∀ x h', h ≡ₚ x :: h' → P e' (x :: front ++ h') c → P e' (front ++ h) c) as Hfront.
  { intros x h' Hh. apply (law_permute _ _ _ _ _ _ _ _ HP). by rewrite Hh Permutation_middle. }
  destruct a as [| | | | | | | |[| | | | | |[]| | | | | | | |]| | | | | |]; try discriminate;
    destruct (take_deed_sound _ _ _ _ _ _ _ _ _ _ _ _ _ Htake Hs)
      as (v & x & y & h' & Hh & Hv & Hw & Hy & ?);
    rewrite Ht' in Hy; apply eq_IZR in Hy as <-; injection Hpart as <- <- <-.
  - destruct Hvs as [|u [] [Hu ?] _]; simplify_eq.
    eapply (law_permute _ _ _ _ _ _ _ _ HP), (Hnext [(u, x)]); try done; first by rewrite Hh.
    + apply Forall_singleton. split; [done|by eapply known_integer].
    + by rewrite /= Z.add_0_r.
  - simplify_eq. apply (Hfront _ _ Hh), (law_open _ _ _ _ HP); first by destruct vs.
    intros inner (items & <- & -> & -> & Hitems)%opens_many_inv.
    eapply (law_permute _ _ _ _ _ _ _ _ HP), (Hnext items); try done.
    + by rewrite /= !app_assoc (Permutation_app_comm front).
    + apply (Forall_impl _ _ _ Hitems). by intros ? [].
Qed.

Lemma absorb_sound pl : sound_move (absorb pl).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some [[whole k] [Hvisit Hmove]] Hs Hnext.
  destruct (visit_sound _ _ _ _ _ _ _ _ _ _ _ Hvisit Hs) as (u & Hu & Hput).
  pose proof Hs as [_ Hls Hfacts _ _ _]. rewrite -Hls in Hmove.
  destruct whole as [| | | | | | | | | | | | | |i n a cs next]; try discriminate.
  destruct Hu as (us & ? & -> & Hi & Hn & Hus & Hcs & Hrest).
  apply bind_Some in Hmove as ([[n' b] rest] & Hpart & Hmove).
  destruct (first_part_sound _ _ _ _ _ _ _ _ Hpart Hrest)
    as (vs & ws & -> & Hn' & Hvs & Hws & Hown).
  destruct (covers root a b) eqn:Hcovers; last done.
  apply bind_Some in Hmove as (cs' & Hcs'%mapM_Some & Hmove).
  destruct (take_owner _ _) as [[o w] s1] eqn:Htake.
  apply bind_Some in Hmove as ([w' s2] & Htake' & Hresult). succeeded.
  assert (∀ d t, amount_in (facts s) next d = Some t → eval ρ t = IZR (sum_of (score ρ d) vs))
    as Hamount.
  { intros d t. rewrite /amount_in Hpart.
    destruct (if next is SRun _ _ _ _ _ then _ else _) eqn:Hfind.
    - destruct next; try discriminate. apply find_some in Hfind as [Hin ->%(same_test_sound ρ)].
      intros [= <-]. by apply (proj1 (List.Forall_forall _ _) (proj2 Hown)).
    - intros (yes & Hyes & ->)%fmap_Some. rewrite (sum_of_const _ (Z.b2z yes)).
      + destruct yes; rewrite ?Hn' ?eval_Int; f_equal; simpl Z.b2z; lia.
      + apply (Forall_impl _ _ _ Hvs). eauto using verdict_sound. }
  pose (more := [sequence (us ++ vs)]).
  assert ((ls ++ more) !! length ls = Some (sequence (us ++ vs))) by by apply list_lookup_middle.
  eapply (take_owner_sound _ ρ (ls ++ more) _ _ _ HP _ _ _ us);
    [done| |by apply lookup_app_l_Some|].
  { apply Hput; first done. exists (us ++ vs), ws.
    split_and!; auto using app_assoc, describes_more with f_equal.
    - by rewrite simplify_sound /= Hn Hn' length_app Nat2Z.inj_add plus_IZR.
    - apply Forall_app_2; (eapply Forall_impl; first eassumption); intros; apply describes_more;
        [done|by eapply covers_sound].
    - clear -Hcs Hcs' Hamount. induction Hcs' as [|d ? ? ? (t & Ht & ->)%fmap_Some _ IH];
        first done.
      apply Forall_cons in Hcs as [Hd ?]. constructor; last by auto.
      rewrite /is_count [amount _]/= simplify_sound sum_of_app plus_IZR. cbn [eval].
      by rewrite Hd (Hamount _ _ Ht). }
  intros q xs h1 <- Hxs Hq Hw Hs1.
  eapply (take_part_sound _ _ _ _ ρ (ls ++ more) _ q _ _ _ _ _ vs); [done..| | |].
  { eauto using Forall_impl, describes_more. }
  { destruct next; try done. apply lookup_app_l_Some, Hown. }
  intros ys h2 <- Hys Hw' Hs2. rewrite app_assoc -held_app.
  eapply (give_owner_sound _ _ _ _ _ _ HP (length ls) _ (simplify (Plus w w')) _ _ _ _ _ _ []);
    [done|by rewrite map_app|by apply Forall_app_2|done| |intros; by eapply affords_named].
  by rewrite simplify_sound sum_of_app plus_IZR /= Hw Hw'.
Qed.

Definition Absorb pl : move := Move _ (absorb_sound pl).

(** ** A new count, whose amount is a new symbol *)
Definition recount (places : list place) (c : count) : performance := λ _ _ _ s,
  let n := symbol_count s in
  r ← head places ≫= flip segment_at s;
  check is_settled n r && is_within n (limit c);
  let r := Segment (name r) (extent r) (element r) (with_amount c (Symbol n) :: counts r) in
  s ← widen 1 0 s; (., segment_facts r) <$> respell (name r) (before r) places s.

Lemma recount_sound places d : sound_move (recount places d).
Proof.
  move=> root m kinds P s s' offered ρ ls K e h c HP /bind_Some
    [r [/bind_Some [pl [_ Hr]]]] Hmove Hs.
  destruct (segment_at_sound _ _ _ _ _ _ _ _ _ Hr Hs) as [vs Hvs].
  pose (z := sum_of (score ρ d) vs).
  cbv beta zeta in Hmove. rewrite -(represents_symbols _ _ _ _ _ _ _ Hs) in Hmove.
  set (r' := Segment _ _ _ _) in Hmove. succeeded.
  assert (is_segment root (ρ ++ [z]) (ls ++ []) r' vs) as Hr'.
  { eapply (settled_segment _ _ _ [z] []) in Hvs as []; last done. split; try done.
    constructor; last done.
    rewrite /is_count /score. cbn [with_amount amount limit wrapper stands].
    by rewrite simplify_sound eval_last is_within_sound. }
  intros Hnext. eapply (Hnext [z] []); last by eapply segment_facts_sound.
  eapply respell_sound; [done|by eapply
    (widen_sound _ _ _ [z] [])|apply Hr'|by apply spells_segment].
Qed.

Definition Recount places c : move := Move _ (recount_sound places c).
