"""Bounds that divide by a term in the inputs, such as `100 * n / percent`."""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.estimates import estimate
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Poly,
    apply,
    outermost_inverse,
)
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape, monomials
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Sample, steps

_MOST_RATIOS = 6


def _shapes(outline: Outline) -> Iterator[Shape]:
    """Each has one denominator, and one degree more above it."""
    main = outline.graph.procedures[0]
    for chance in _chances_to_leave(outline):
        inverse = apply("Inv", chance)
        terms = {
            cut: [inverse * each for each in monomials(outline.symbols(cut), 1)]
            for cut in outline.nodes
            if cut.procedure is main
        }
        yield Shape("ratio", round=1, degree=1, terms=terms, doubt=-1)
    for degree in (1, 2):
        for denominator in _denominators(outline, from_invariants=degree == 1):
            inverse = apply("Inv", denominator)
            terms = {
                cut: [inverse * each for each in monomials(outline.symbols(cut), degree + 1)]
                for cut in outline.nodes
                if cut.procedure is main and outline.known[cut].implies(denominator - 1)
            }
            if terms:
                yield Shape("ratio", degree, degree, terms=terms)


def _chances_to_leave(outline: Outline) -> Iterator[Poly]:
    """That a round of a retry is its last, where that is a polynomial in several chances.

    It is taken as it is where each of them is a half.
    """
    start = outline.graph.start
    floats = outline.parameters.floats(start)
    for cut in outline.nodes if len(floats) > 2 else ():
        if cut.kind == "loop" and cut.procedure is start.procedure:
            chance = -drift.drift(cut, ZERO, ONE)
            if len(chance.leaves) > 2 and chance.leaves <= floats:
                usual = [100 * (1 + len({a for a in floats if a < x}) % 2) for x in start.symbols]
                while conditions := chance.conditions:
                    chance = chance.decide({c: estimate(c, usual) >= 0 for c in conditions})
                yield chance


def _denominators(outline: Outline, *, from_invariants: bool) -> list[Poly]:
    """Positive terms in the inputs, for a chance of leaving a retry that the inputs alone set."""
    start = outline.graph.start
    floats = outline.parameters.floats(start)
    inputs = outline.parameters.steady(start) - floats
    nodes = [node for node in outline.nodes if node.procedure is start.procedure]
    tops = [
        step.top.substitute(cut.determined)
        for cut in outline.graph.nodes
        for step in steps(cut.script)
        if isinstance(step, Sample) and step.top.leaves - floats and not drift.is_unused(step)
    ]
    loops = [cut for cut in start.procedure.nodes if cut.kind == "loop"]
    facts = [f for cut in loops for f in cut.invariant if f.is_linear and f.leaves <= inputs]
    facts = facts if tops and from_invariants else []
    positive = [
        *(d for node in nodes for d in drift.denominators(node) if d.leaves and d.leaves <= inputs),
        *(f + 1 for f in [*tops, *facts] if f.leaves <= inputs),
        *(f + 2 for f in facts),
    ]
    return list(dict.fromkeys(positive))[:_MOST_RATIOS]


def _clear_denominator(branch: Branch) -> bool:
    inverse = outermost_inverse(branch.goal)
    if inverse is None or not branch.clear_goal(inverse):
        return False
    _square_sides(branch, inverse.operands[0])
    return True


def _square_sides(branch: Branch, size: Poly) -> None:
    """Learns that a point in the range of a draw does most for a mean when it is in the middle."""
    squared = {x for m in branch.goal.terms for x in m if m.count(x) == 2 and not x.operands}
    for x in sorted(squared - size.leaves):
        for low in (fact for fact in branch.facts if fact.is_linear and fact.coefficient(x) == 1):
            if (high := size - 1 - low) in branch.facts:
                branch.use("Square", [high - low], (high - low) ** 2)
                return


CLASS = BoundClass(_shapes, Laws(last_steps=(_clear_denominator,)))
