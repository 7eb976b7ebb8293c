(** The interfaces of a comparator and of a min-heap (section 5.6). *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** The code of a heap, and its costs. A cost depends on what one comparison
costs, and on the number of keys in the heap. *)
Record heap_code := {
  heap_new : val;
  heap_insert : val;
  heap_remove : val;
  insert_cost : R → nat → R;
  remove_cost : R → nat → R;
  insert_cost_mono k m n : (0 <= k)%R → m ≤ n → (0 <= insert_cost k m <= insert_cost k n)%R;
  remove_cost_mono k m n : (0 <= k)%R → m ≤ n → (0 <= remove_cost k m <= remove_cost k n)%R;
}.

Section interfaces.
  Context `{!tachisGS cm Σ}.

  (** [cmp] decides a total preorder on keys at a cost of [k]. It may need
  resources to do so: [has_key x v] is whatever it takes to read [x] off [v]. *)
  Record comparator (K : Type) (k : R) := {
    cmp : val;
    key_le : relation K;
    has_key : K → val → iProp Σ;
    key_le_dec : RelDecision key_le;
    key_le_preorder : PreOrder key_le;
    key_le_total : Total key_le;
    cmp_cost_nonneg : (0 <= k)%R;
    cmp_spec x y v w :
      {{{ ¢ k ∗ has_key x v ∗ has_key y w }}} cmp v w
      {{{ RET #(@bool_decide _ (key_le_dec x y)); has_key x v ∗ has_key y w }}};
  }.
  Global Arguments cmp {K k}.
  Global Arguments cmp_cost_nonneg {K k}.
  Global Arguments key_le {K k}.
  Global Arguments has_key {K k}.
  Global Existing Instances key_le_dec key_le_preorder key_le_total.

  (** [code] is a min-heap for the comparator [c]. *)
  Record min_heap (code : heap_code) {K k} (c : comparator K k) := {
    is_heap : val → list K → iProp Σ;
    heap_new_spec : {{{ True }}} heap_new code #() {{{ h, RET h; is_heap h [] }}};
    heap_insert_spec h xs x v :
      {{{ ¢ (insert_cost code k (length xs)) ∗ is_heap h xs ∗ has_key c x v }}}
        heap_insert code (cmp c) h v
      {{{ ys, RET #(); ⌜ys ≡ₚ x :: xs⌝ ∗ is_heap h ys }}};
    heap_remove_spec h xs :
      {{{ ¢ (remove_cost code k (length xs)) ∗ is_heap h xs }}}
        heap_remove code (cmp c) h
      {{{ result, RET result;
          (⌜result = NONEV ∧ xs = []⌝ ∗ is_heap h []) ∨
          ∃ v x ys, ⌜result = SOMEV v ∧ xs ≡ₚ x :: ys ∧ Forall (key_le c x) xs⌝ ∗
            has_key c x v ∗ is_heap h ys }}};
  }.
  Global Arguments is_heap {code K k c}.
End interfaces.
