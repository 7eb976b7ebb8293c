"""Bounds with powers, such as `2 ** k` for a streak, or `1.5 ** depth` for a recursion."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import step_down
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Atom,
    Poly,
    apply,
    lift,
    of_atom,
    power,
)
from tachis_py.search.classes.arguments import Arguments, variables
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Cut, Jump, steps


def _shapes(outline: Outline) -> Iterator[Shape]:
    at = Arguments(outline)
    for cut in outline.nodes:
        for base, exponents in _growth(at, cut):
            carried = at.carried({cut: exponents}, with_ends=False)
            family = at.applied(carried, lambda a, base=base: _power(base, a))  # type: ignore[misc]
            yield Shape("exponential", round=1, degree=1, terms=family)
            yield Shape("exponential", round=2, degree=1, functions=family)


def _growth(at: Arguments, cut: Cut) -> Iterator[tuple[Fraction, list[Poly]]]:
    """By what the cost grows with each level of a recursion, or each step of a streak."""
    jumps = [step for step in steps(cut.script) if isinstance(step, Jump) and step.target is cut]
    for guard in at.ending[cut][:1] if jumps[1:] else ():
        changes = {guard.substitute(jump.mapping) - guard for jump in jumps}
        if cut.kind == "entry" and all(change.is_constant for change in changes):
            calls = drift.drift(cut, guard, ONE) + 1
            if calls.is_constant and calls.constant > 1:
                yield Fraction(calls.constant), [guard.direction]
        for streak in variables([guard]) if cut.kind == "loop" and lift(-1) in changes else ():
            if any(streak.substitute(jump.mapping).is_constant for jump in jumps):
                kept = 1 + drift.drift(cut, guard, streak).coefficient(streak.atoms[0])
                if 0 < kept < 1:
                    yield 1 / Fraction(kept), variables([guard])


def _power(base: Fraction, exponent: Poly) -> Poly:
    return apply("Exp2", exponent) if base == 2 else power(exponent, lift(base))


def _step_down(branch: Branch) -> bool | Poly:
    return step_down(branch, "Power", lambda atom, before: before * atom.operands[1])


def _compare(branch: Branch, high: Atom, low: Atom) -> None:
    (a, *base), (b, *same) = high.operands, low.operands
    if (
        base == same
        and (a - b).integral
        and all(q.constant >= 1 for q in base)
        and branch.show(a - b)
    ):
        gap = of_atom(high) - of_atom(low)
        if base:
            branch.use("PowerOrder", [Fraction(base[0].constant), a, b], of_atom(low) - 1, gap)
        else:
            branch.use("Exp2Order", [a, b], gap)


CLASS = BoundClass(
    _shapes,
    Laws(
        steps=(_step_down,),
        bounds={"Power": lambda branch, atom: _compare(branch, atom, atom)},
        orders={"Power": _compare, "Exp2": _compare},
    ),
)
