(** Functional lists. The specifications hold in every model that charges only
for draws and ticks; the higher-order ones pass on the cost of their argument. *)
From Tachis.logic Require Import tactics.
From Tachis.prelude Require Import options.

(** The value that stands for [xs], where [ι] gives the value of an element. *)
Fixpoint list_val {A} (ι : A → val) (xs : list A) : val :=
  match xs with [] => NONEV | x :: xs => SOMEV (ι x, list_val ι xs) end.

Definition int_val (z : Z) : val := #z.

Definition list_length : val :=
  rec: "length" "xs" :=
    match: "xs" with NONE => #0 | SOME "c" => #1 + "length" (Snd "c") end.

Definition list_nth : val :=
  rec: "nth" "xs" "i" :=
    match: "xs" with
      NONE => #()
    | SOME "c" => if: "i" = #0 then Fst "c" else "nth" (Snd "c") ("i" - #1)
    end.

Definition list_set : val :=
  rec: "set" "xs" "i" "y" :=
    match: "xs" with
      NONE => NONE
    | SOME "c" =>
        if: "i" = #0 then SOME ("y", Snd "c")
        else SOME (Fst "c", "set" (Snd "c") ("i" - #1) "y")
    end.

Definition list_swap : val :=
  λ: "xs" "i" "j",
    list_set (list_set "xs" "j" (list_nth "xs" "i")) "i" (list_nth "xs" "j").

Definition list_remove_at : val :=
  rec: "remove" "xs" "i" :=
    match: "xs" with
      NONE => NONE
    | SOME "c" =>
        if: "i" = #0 then Snd "c" else SOME (Fst "c", "remove" (Snd "c") ("i" - #1))
    end.

Definition list_take : val :=
  rec: "take" "n" "xs" :=
    match: "xs" with
      NONE => NONE
    | SOME "c" => if: "n" = #0 then NONE else SOME (Fst "c", "take" ("n" - #1) (Snd "c"))
    end.

Definition list_append : val :=
  rec: "append" "xs" "ys" :=
    match: "xs" with NONE => "ys" | SOME "c" => SOME (Fst "c", "append" (Snd "c") "ys") end.

Definition list_reverse : val :=
  rec: "reverse" "xs" :=
    match: "xs" with
      NONE => NONE
    | SOME "c" => list_append ("reverse" (Snd "c")) (SOME (Fst "c", NONE))
    end.

Definition list_keep : val :=
  rec: "keep" "f" "xs" :=
    match: "xs" with
      NONE => NONE
    | SOME "c" =>
        let: "rest" := "keep" "f" (Snd "c") in
        if: "f" (Fst "c") then SOME (Fst "c", "rest") else "rest"
    end.

Definition list_iter : val :=
  rec: "iter" "f" "xs" :=
    match: "xs" with NONE => #() | SOME "c" => "f" (Fst "c") ;; "iter" "f" (Snd "c") end.

Definition list_equal : val :=
  rec: "equal" "eq" "xs" "ys" :=
    match: "xs" with
      NONE => match: "ys" with NONE => #true | SOME <> => #false end
    | SOME "c" =>
        match: "ys" with
          NONE => #false
        | SOME "d" => "eq" (Fst "c") (Fst "d") && "equal" "eq" (Snd "c") (Snd "d")
        end
    end.

(** [f] decides the relation [rel] at a cost of [k] a call, and touches nothing. *)
Definition decides `{!tachisGS cm Σ} {A} (ι : A → val) (rel : relation A) `{!RelDecision rel}
    (k : R) (f : val) : iProp Σ :=
  ∀ x y, {{{ ¢ k }}} f (ι x) (ι y) {{{ RET #(bool_decide (rel x y)); True }}}.

Local Lemma pred_of_nat i : (S i - 1)%Z = i.
Proof. lia. Qed.

Section specs.
  Context `{!tachisGS cm Σ, !FreeBookkeeping cm} {A : Type} (ι : A → val).
  Local Set Default Proof Using "All".
  Implicit Types (xs ys : list A) (i j n : nat).
  Notation list_val := (list_val ι).

  Lemma list_length_spec xs :
    {{{ True }}} list_length (list_val xs) {{{ RET #(length xs); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (Φ); wp_call.
    - by iApply "HΦ".
    - wp_apply "IH" as "_". wp_pures. rewrite Z.add_1_l -Nat2Z.inj_succ. by iApply "HΦ".
  Qed.

  Lemma list_nth_spec xs i x :
    xs !! i = Some x → {{{ True }}} list_nth (list_val xs) #i {{{ RET ι x; True }}}.
  Proof.
    iIntros (Hi Φ) "_ HΦ". iInduction xs as [|y xs] "IH" forall (i Hi); first done.
    destruct i as [|i]; simplify_eq/=; wp_call; first by iApply "HΦ".
    rewrite pred_of_nat. by iApply "IH".
  Qed.

  Lemma list_set_spec xs i y :
    {{{ True }}} list_set (list_val xs) #i (ι y) {{{ RET list_val (<[i := y]> xs); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (i Φ).
    { wp_call. by iApply "HΦ". }
    destruct i as [|i]; wp_call; first by iApply "HΦ".
    rewrite pred_of_nat. wp_apply "IH" as "_". wp_pures. by iApply "HΦ".
  Qed.

  Lemma list_swap_spec xs i j x y :
    xs !! i = Some x → xs !! j = Some y →
    {{{ True }}} list_swap (list_val xs) #i #j
    {{{ RET list_val (<[i := y]> (<[j := x]> xs)); True }}}.
  Proof.
    iIntros (Hi Hj Φ) "_ HΦ". wp_call.
    do 2 (wp_apply list_nth_spec as "_"; first done).
    wp_apply list_set_spec as "_". by wp_apply list_set_spec.
  Qed.

  Lemma list_remove_at_spec xs i :
    {{{ True }}} list_remove_at (list_val xs) #i {{{ RET list_val (delete i xs); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (i Φ).
    { wp_call. by iApply "HΦ". }
    destruct i as [|i]; wp_call; first by iApply "HΦ".
    rewrite pred_of_nat. wp_apply "IH" as "_". wp_pures. by iApply "HΦ".
  Qed.

  Lemma list_take_spec n xs :
    {{{ True }}} list_take #n (list_val xs) {{{ RET list_val (take n xs); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (n Φ).
    { wp_call. rewrite take_nil. by iApply "HΦ". }
    destruct n as [|n]; wp_call; first by iApply "HΦ".
    rewrite pred_of_nat. wp_apply "IH" as "_". wp_pures. by iApply "HΦ".
  Qed.

  Lemma list_append_spec xs ys :
    {{{ True }}} list_append (list_val xs) (list_val ys) {{{ RET list_val (xs ++ ys); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (Φ); wp_call.
    - by iApply "HΦ".
    - wp_apply "IH" as "_". wp_pures. by iApply "HΦ".
  Qed.

  Lemma list_reverse_spec xs :
    {{{ True }}} list_reverse (list_val xs) {{{ RET list_val (reverse xs); True }}}.
  Proof.
    iIntros (Φ) "_ HΦ". iInduction xs as [|x xs] "IH" forall (Φ); wp_call.
    - by iApply "HΦ".
    - wp_apply "IH" as "_". rewrite reverse_cons. by wp_apply (list_append_spec _ [x]).
  Qed.

  Lemma list_keep_spec (P : A → Prop) `{∀ x, Decision (P x)} k (f : val) xs :
    (0 <= k)%R →
    {{{ ¢ (INR (length xs) * k) ∗
        ∀ x, {{{ ¢ k }}} f (ι x) {{{ RET #(bool_decide (P x)); True }}} }}}
      list_keep f (list_val xs)
    {{{ RET list_val (filter P xs); True }}}.
  Proof.
    iIntros (Hk Φ) "[Hc #Hf] HΦ". iInduction xs as [|x xs] "IH" forall (Φ); wp_call.
    { by iApply "HΦ". }
    wp_apply "IH" as "_". wp_apply "Hf" as "_".
    rewrite filter_cons. case_decide; wp_pures; by iApply "HΦ".
  Qed.

  (** [I] is the invariant, over the elements that [f] has been run on. *)
  Lemma list_iter_spec (I : list A → iProp Σ) k (f : val) xs :
    (0 <= k)%R →
    {{{ ¢ (INR (length xs) * k) ∗ I [] ∗
        ∀ ys x zs, ⌜xs = ys ++ x :: zs⌝ →
          {{{ ¢ k ∗ I ys }}} f (ι x) {{{ v, RET v; I (ys ++ [x]) }}} }}}
      list_iter f (list_val xs)
    {{{ RET #(); I xs }}}.
  Proof.
    iIntros (Hk Φ) "(Hc & HI & #Hf) HΦ".
    iInduction xs as [|x xs] "IH" forall (I) "Hf"; wp_call; first by iApply "HΦ".
    wp_apply ("Hf" $! [] x xs with "[//] HI") as "%v HI".
    wp_apply ("IH" $! (λ ys, I (x :: ys)) with "HI HΦ []").
    iIntros "!> %ys %y %zs ->". by iApply ("Hf" $! (x :: ys)).
  Qed.

  Lemma list_equal_spec `{!EqDecision A} k (eq : val) xs ys :
    (0 <= k)%R →
    {{{ ¢ (INR (length ys) * k) ∗ decides ι (=) k eq }}}
      list_equal eq (list_val xs) (list_val ys)
    {{{ RET #(bool_decide (xs = ys)); True }}}.
  Proof.
    iIntros (Hk Φ) "[Hc #Heq] HΦ".
    iInduction xs as [|x xs] "IH" forall (ys Φ); destruct ys as [|y ys];
      wp_call; try by iApply "HΦ".
    wp_apply "Heq" as "_". destruct (decide (x = y)) as [->|Hne].
    - wp_apply "IH" as "_".
      rewrite (bool_decide_ext (xs = ys) (y :: xs = y :: ys)); last naive_solver.
      by iApply "HΦ".
    - wp_pures. rewrite (bool_decide_false (_ :: _ = _)); last congruence. by iApply "HΦ".
  Qed.
End specs.
