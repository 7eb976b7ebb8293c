(** * Rules that a certificate brings along

    A rule leads from one symbolic state to another, and comes with the proof that it may. Those
    for containers and linked nodes are in [theories/data], which only their users load. *)
From Tachis.prob Require Export sum.
From Tachis.python Require derivable.
From Tachis.auto Require Export machine arithmetic deeds.
From Tachis.prelude Require Import options.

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
  law_draw (n : nat) K (X : nat → R) h c :
    (∀ i, i ≤ n → P (plug K (Val (LitV (LitInt (Z.of_nat i))))) h (X i)) →
    (sum_below (S n) X <= INR (S n) * c)%R →
    let draw := Rand (Val (LitV (LitInt (Z.of_nat n)))) in
    P (plug K draw) h (cost (cost_of m) draw + c)%R;
  law_apart K (l l' : loc) v w h c :
    let cells := (LitV (LitLoc l), v) :: (LitV (LitLoc l'), w) :: h in
    let same := BinOp EqOp (Val (LitV (LitLoc l))) (Val (LitV (LitLoc l'))) in
    P (plug K (Val (LitV (LitBool false)))) cells c →
      P (plug K same) cells (cost (cost_of m) same + c)%R;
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
