(** * What a run holds besides cells

    A _deed_ says that a value owns cells. A certificate defines each kind of such value by its
    cases. A case is a state whose focus is the value and whose cells it owns. Its first symbols are
    the numbers of the deed: the value's weight, such as the size of a tree, and parameters, such as
    the length that all rows have. A _note_ says something of a value as a whole. *)
From Tachis.lib Require Export orders.
From Tachis.auto Require Export states.
From Tachis.prelude Require Import options.

Notation definitions := (list (list sstate)).

Definition numerals (ns : list Z) : val := sequence (map (λ z, LitV (LitInt z)) ns).

(** What is held of one value of a kind, or of a sequence of [many] whose weights add up. *)
Definition deed (many : bool) (kind : nat) (ns : list Z) : val :=
  PairV (PairV (LitV (LitBool many)) (LitV (LitInt (Z.of_nat kind)))) (numerals ns).

Definition deeds (kind : nat) (parameter : Z) (items : list (val * Z)) : list (val * val) :=
  map (λ x, (x.1, deed false kind [x.2; parameter])) items.

Definition can_own (x : val * Z) : Prop := is_location x.1 = false ∧ (0 ≤ x.2)%Z.

(** ** Notes, each with its topic, some numbers, and one more value *)
Definition note (topic : nat) (ns : list Z) (u : val) : val :=
  PairV (LitV (LitInt (Z.of_nat topic))) (PairV (numerals ns) u).

Definition boxed (x : Z) : val := InjLV (LitV (LitInt x)).

Definition keys (sign from stop : Z) : list Z :=
  map (Z.mul sign) (window from (Z.to_nat (stop - from))).

Definition has (xs : list Z) (x : Z) : bool := bool_decide (x ∈ xs).

Fixpoint present (xs : list Z) (low : Z) (n : nat) : Z :=
  if n is S n then (present xs low n + Z.b2z (has xs (low + Z.of_nat n)))%Z else 0%Z.

Inductive attests : nat → list Z → val → val → list (val * val) → Prop :=
  (** Integers that lie [here], and the tally of the list that they are a part of. *)
  | attests_order (of_records : bool) sign here from stop started best xs u :
      lies_at xs here →
      attests (Nat.b2n of_records)
        [sign; here; from; stop; started; best;
         tally of_records (if (started =? 0)%Z then None else Some (sign * best)%Z)
           (keys sign from stop)]
        (sequence (map boxed xs)) u []
  (** Rows whose weights lie [here], with the weight of those from the [cursor] on. *)
  | attests_table kind here (cursor : nat) items u :
      Forall can_own items → lies_at (map snd items) here →
      attests 2 [Z.of_nat kind; here; Z.of_nat cursor; sum_of snd (drop cursor items)]
        (sequence (map fst items)) u (deeds kind 0 items)
  (** The same, while one row is lent out. *)
  | attests_lent kind here (cursor : nat) items j x :
      Forall can_own items → lies_at (map snd items) here → items !! j = Some x →
      attests 3 [Z.of_nat kind; here; Z.of_nat cursor; sum_of snd (drop cursor items); Z.of_nat j]
        (sequence (map fst items)) x.1 (deeds kind 0 (delete j items))
  (** Integers, with how many of the [n] from [low] are among them, and whether [x] is. *)
  | attests_members low n x xs u :
      attests 4 [low; n; x; Z.b2z (has xs x); present xs low (Z.to_nat n)]
        (sequence (map boxed xs)) u []
  (** Any value, twice over. *)
  | attests_same v : attests 5 [] v (PairV v v) [].

Inductive opens (root : expr) (kinds : definitions) : val * val → list (val * val) → Prop :=
  | opens_one kind cases case ns zs ls v h :
      kinds !! kind = Some cases → case ∈ cases →
      represents root (ns ++ zs) ls case [] (Val v) h →
      opens root kinds (v, deed false kind ns) h
  | opens_many kind q items :
      Forall can_own items →
      opens root kinds (sequence (map fst items), deed true kind [sum_of snd items; q])
        (deeds kind q items)
  | opens_note topic ns v u h : attests topic ns v u h → opens root kinds (v, note topic ns u) h.

Lemma numerals_inj ms ns : numerals ms = numerals ns → ms = ns.
Proof. revert ns. induction ms; intros [|??] [=]; f_equal; auto. Qed.
