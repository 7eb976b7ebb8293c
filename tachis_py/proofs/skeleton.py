"""The proof that a person starts from.

It takes the routine steps as far as the first obligation. Then it lists all of them by
Python line, each with the tactic that meets it, since each depends on how the last was met.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from tachis_py.emit.names import claim_name, input_names, proof_name
from tachis_py.emit.sides import part
from tachis_py.frontend.formula import TRUE
from tachis_py.frontend.items import Function
from tachis_py.randml.build import subterms
from tachis_py.randml.names import identifier
from tachis_py.randml.terms import Expr, Mark, Named, Op, Rec, RecV, Val, Var

PRELUDE = "From Tachis.python Require Import tactics.\n"

_RULES = {
    "": "Tachis.rules.agreement for meets_behaves, or Tachis.rules.safety",
    "at_least": "Tachis.rules.optional_stopping",
    "ends": "Tachis.rules.ranking, or Tachis.rules.variant for a fair walk",
    "tail": "Tachis.rules.concentration, or Tachis.rules.markov",
}
_DRAW = (
    "a draw. Say what credits are left after each outcome i:\n  py_draw (λ i : nat, _) as (i Hi)."
)
_SEVERAL_DRAWS = "a run of draws, in {}. Prove a specification of it by induction."
_MAY_RAISE = "it may raise. Unless the context rules that out, split with py_if."
_CHANGES_A_LIST = ("py_append", "py_extend", "py_insert", "py_pop_last", "py_setitem", "py_shuffle")
_IN_RUNTIME = {
    **dict.fromkeys(["py_getitem", "py_setitem", "py_delitem", "py_pop_last"], _MAY_RAISE),
    "py_choice": _DRAW,
    "py_shuffle": _SEVERAL_DRAWS.format("shuffle_down_from"),
    "py_sample": _SEVERAL_DRAWS.format("sample_pool"),
}


def skeleton(function: Function) -> str:
    """A lemma for the claim, or for each of its parts, which compiles and is admitted."""
    if function.claim.sides:
        return _of_parts(function)
    inputs = [name for names in input_names(function).values() for name in names]
    obligations = [
        obligation
        for constant in reversed(function.program.definitions)
        for obligation in _of_constant(constant)
    ]
    if function.claim.ensures != TRUE:
        obligations.append((function.line, "each result meets `ensures`."))
    comments = [
        f"  (* line {line}: {text} *)".replace("\n", "\n     ")
        for line, text in dict.fromkeys(obligations)
    ]
    lines = [
        f"Lemma {proof_name(function)} : {claim_name(function)}.",
        "Proof.",
        f"  intros {' '.join([*inputs, 'Hrequires'])}. py_start.",
        f"  {{ (* line {function.line}: the bound has a value, which is not negative. *)",
        "    py_arith. all: admit. }",
        "  py_run.",
        *comments,
        "  all: admit.",
        "Admitted.",
    ]
    return "\n".join(lines) + "\n"


def _of_parts(function: Function) -> str:
    parts = {side: part(function, side) for side in [None, *function.claim.sides]}
    inputs = [name for names in input_names(function).values() for name in names]
    lemmas = [
        skeleton(each)
        if side is None and function.claim.cost
        else f"Lemma {proof_name(each)} : {claim_name(each)}.\nProof.\n"
        f"  intros {' '.join([*inputs, 'Hrequires'])}.\n"
        f"  (* Import {_RULES[side.kind if side else '']}. *)\nAdmitted.\n"
        for side, each in parts.items()
    ]
    whole = f"Lemma {proof_name(function)} : {claim_name(function)}.\n"
    return "\n".join([*lemmas, f"{whole}Proof. exact {all_of(parts.values())}. Qed.\n"])


def all_of(parts: Iterable[Function]) -> str:
    """The proof of a conjunction, from the lemmas for its parts."""
    *first, last = map(proof_name, parts)
    return "".join(f"(conj {name} " for name in first) + last + ")" * len(first)


def _of_constant(constant: Named) -> Iterator[tuple[int, str]]:
    if not isinstance(code := constant.value, RecV):
        return
    if code.name:
        line = next(term.line for term in subterms(code.body) if isinstance(term, Mark))
        yield line, f"{constant.name} is recursive. Give it a specification, proved by iLöb."
    yield from _within(code.body, 0)


def _within(term: Expr, line: int) -> Iterator[tuple[int, str]]:
    match term:
        case Rec(_, counter, Mark("loop", line, body)):
            yield line, _loop(body, is_for=counter is not None)
        case Op("Rand"):
            yield line, _DRAW
        case Val(Named(name)) if name in _IN_RUNTIME:
            yield line, _IN_RUNTIME[name]
        case Op("If", (_, Op(notation="Raise"), _)) | Op("If", (_, _, Op(notation="Raise"))):
            yield line, _MAY_RAISE
        case Mark(_, line):
            pass
    if isinstance(term, Op):
        is_let = term.operator == "App" and isinstance(term.operands[0], Rec)
        for operand in reversed(term.operands) if is_let else term.operands:
            yield from _within(operand, line)
    elif isinstance(term, Rec | Mark):
        yield from _within(term.body, line)


def _loop(body: Expr, is_for: bool) -> str:
    """A pattern for the invariant, in which what changes is an integer or a list of them."""
    cells = {}
    for term in subterms(body):
        match term:
            case Op("Store", (Var(name), _)) if name.isidentifier():
                cells[identifier(name)] = "IntV"
            case Op("App", (Val(Named(called)), Var(name))) if called in _CHANGES_A_LIST:
                cells |= {identifier(name): "ints"} if name.isidentifier() else {}
    parts = " ∗ ".join([*(f"{x}_cell ↦ {kind} {x}" for x, kind in cells.items()), "¢ _", "⌜_⌝"])
    invariant = f"∃ {' '.join(cells)}, {parts}" if cells else parts
    pattern = " & ".join([*(f"%{x}" for x in cells), *cells, "Hc", "%Hinv"])
    start, counter = (
        (f"py_for (λ i, {invariant})", "i ") if is_for else (f"py_while ({invariant})", "")
    )
    return (
        "a loop. Give its invariant, and end each round with py_continue:\n"
        f"  {start}%I\n"
        f'    with "{" ".join(["Hc", *cells])}" as {counter}"({pattern})".'
    )
