(** * Rules that a certificate brings along

    A rule leads from one symbolic state to another, and comes with the proof that it may. Those
    for containers and linked nodes are in [theories/data], which only their users load. *)
From Tachis.prob Require Export sum.
From Tachis.python Require derivable.
From Tachis.auto Require Export machine arithmetic.
From Tachis.prelude Require Import options.

(** ** Values that own cells

    A certificate defines each kind of such value by its cases. A case is a state whose focus is
    the value and whose cells it owns. Its first symbols are the value's weight, such as the size of
    a tree, and a parameter, such as the length that all rows have. *)
Notation definitions := (list (list sstate)).

(** What is held of one value of a kind, or of a sequence of [many] whose weights add up. *)
Definition deed (many : bool) (kind : nat) (weight parameter : Z) : val :=
  PairV (PairV (LitV (LitBool many)) (LitV (LitInt (Z.of_nat kind))))
    (PairV (LitV (LitInt weight)) (LitV (LitInt parameter))).

Definition deeds (kind : nat) (parameter : Z) (items : list (val * Z)) : list (val * val) :=
  map (λ x, (x.1, deed false kind x.2 parameter)) items.

Inductive opens (root : expr) (kinds : definitions) : val * val → list (val * val) → Prop :=
  | opens_one kind cases case w q zs ls v h :
      kinds !! kind = Some cases → case ∈ cases →
      represents root ([w; q] ++ zs) ls case [] (Val v) h →
      opens root kinds (v, deed false kind w q) h
  | opens_many kind q items :
      Forall (λ x, is_location x.1 = false ∧ (0 ≤ x.2)%Z) items →
      opens root kinds (sequence (map fst items), deed true kind (sum_of snd items) q)
        (deeds kind q items).

(** ** What a rule may use of [P e h c], that [c] credits and [h] are enough to run [e] *)
Record lawful (root : expr) (m : model) (kinds : definitions)
    (P : expr → list (val * val) → R → Prop) : Prop := {
  law_weaken e h rest h' c c' : P e h c → h' ≡ₚ h ++ rest → (c <= c')%R → P e h' c';
  law_open e x h c :
    is_location x.1 = false → (∀ inner, opens root kinds x inner → P e (inner ++ h) c) →
    P e (x :: h) c;
  law_close e x inner h c :
    is_location x.1 = false → opens root kinds x inner → P e (x :: h) c → P e (inner ++ h) c;
  law_pure K e e' h c :
    pure_reduct e = Some e' → P (fill K e') h c → P (fill K e) h (cost (cost_of m) e + c)%R;
  law_draw ρ top (n : nat) K (X : nat → R) h mean :
    eval ρ top = IZR (Z.of_nat n) →
    (∀ i, i ≤ n → P (plug K (Val (LitV (LitInt (Z.of_nat i))))) h (X i)) →
    (sum_below (S n) X <= INR (S n) * eval ρ mean)%R →
    P (plug K (Rand (Val (LitV (LitInt (Z.of_nat n)))))) h (eval ρ (charge m (Drawing top) mean));
  law_call K e h x φ c :
    derivable.derivable (cost_of m) e x φ → (0 <= c)%R → (∀ v, φ v → P (plug K (Val v)) h c) →
    P (plug K e) h (x + c)%R
}.

(** The next state, and from what that needs, what this one does and what is left to show. *)
Notation premise := (option (sstate * (term → option (term * list obligation)))).

Record derived_rule := Derived {
  premise_of : expr → model → definitions → sstate → premise;
  premise_sound root m kinds P s s' conclude need' need os ρ ls K e h :
    lawful root m kinds P → premise_of root m kinds s = Some (s', conclude) →
    conclude need' = Some (need, os) → Forall valid os → represents root ρ ls s K e h →
    (∀ zs more K' e' h', represents root (ρ ++ zs) (ls ++ more) s' K' e' h' →
       P (plug K' e') h' (eval (ρ ++ zs) need')) →
    P (plug K e) h (eval ρ need)
}.
