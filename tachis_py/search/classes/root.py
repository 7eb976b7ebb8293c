"""Bounds with square roots, such as `sqrt(n)` for `while d * d <= n`, or for a first repeat."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Poly,
    apply,
    indicator,
    lift,
    of_atom,
)
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape, monomials
from tachis_py.search.symbolic.graph import Cut, Jump, Picked, Sample, Split, steps
from tachis_py.search.symbolic.relevance import loop_conditions


def _shapes(outline: Outline) -> Iterator[Shape]:
    yield from _collisions(outline)
    yield from _squares(outline)


def _collisions(outline: Outline) -> Iterator[Shape]:
    """For a loop that a repeat ends. Past the root of the range, one in that many tries is one."""
    terms: dict[Cut, list[Poly]] = {}
    for cut in outline.nodes:
        for step in steps(cut.script):
            if (
                isinstance(step, Sample)
                and isinstance(step.rest, Picked)
                and step.rest.move == "Seek"
            ):
                size = step.top + 1
                root = (
                    lift(math.isqrt(int(size.constant)))
                    if size.is_constant
                    else apply("Sqrt", size)
                )
                room = root - step.rest.total
                if room.leaves <= set(cut.symbols):
                    terms[cut] = [root, indicator(room) * room]
    if terms:
        yield Shape("collision", round=1, degree=0, steps=terms, smooth=True, doubt=-1)


def _squares(outline: Outline) -> Iterator[Shape]:
    """Under a loop's condition that a square is below some term, the root of that term."""
    ending, own, roots = loop_conditions(outline.graph), dict[Cut, list[Poly]](), dict[Cut, Poly]()
    for cut in outline.nodes:
        for guard in (ending[s] for s in steps(cut.script) if isinstance(s, Split) and s in ending):
            squares = guard.where(lambda monomial: len(monomial) == 2)
            if guard.leaves <= set(cut.symbols) and (side := _root(-squares)) and side.leaves:
                roots[cut] = apply("Sqrt", (guard - squares).direction)
                own[cut] = [indicator(guard) * term for term in (ONE, side, roots[cut])]
    if roots:
        around = {
            cut: [
                indicator(root.atoms[0].operands[0]) * root * each
                for jump in steps(cut.script)
                if isinstance(jump, Jump) and jump.target in roots and jump.target is not cut
                if (root := roots[jump.target].substitute(jump.mapping)).leaves <= set(cut.symbols)
                for each in monomials(outline.symbols(cut), 1)
            ]
            for cut in outline.nodes
        }
        yield Shape("root", round=1, degree=1, steps=own, terms=around)


def _root(square: Poly) -> Poly | None:
    """The term in one symbol, with a positive slope, whose square this is."""
    if len(square.leaves) != 1 or square.degree != 2 or square.atoms[0].operands:
        return None
    (x,) = square.atoms
    lead = Fraction(square.terms.get((x, x), 0))
    if lead <= 0 or lead.denominator > 1:
        return None
    slope = math.isqrt(lead.numerator)
    side = of_atom(x) * slope + Fraction(square.coefficient(x)) / (2 * slope)
    return side if side * side == square else None


def _bound_root(branch: Branch, root: Atom) -> None:
    a, value = root.operands[0], of_atom(root)
    is_divided = any(x.kind == "Inv" and x.operands[0] == a for x in branch.goal.atoms)
    if branch.show(a):
        excess = (value * value - a) * is_divided
        branch.use("SqrtSquare", [a], value, excess, -excess)
        if is_divided and a.integral:
            branch.use("Falling", [a], a * (a - 1), ZERO)
            branch.use("SqrtBelow", [a, a], a - value)
    least = math.isqrt(max(int(branch.known.lower_bound(a) or 0), 0))
    sides = [lift(least), *(_completed(a - fact) for fact in branch.facts)]
    for side in filter(None, sides):
        if branch.show(a - side * side):
            branch.use("SqrtAbove", [a, side], value - side)
    sides = [_completed(a + fact) for fact in branch.facts]
    for side in filter(None, [lift(least + 1) if a.is_constant else None, *sides]):
        if branch.show(side) and branch.show(side * side - a):
            branch.use("SqrtBelow", [a, side], side - value)


def _completed(quadratic: Poly) -> Poly | None:
    """The root of the square that differs from it only by a constant."""
    if len(quadratic.atoms) != 1 or not (lead := quadratic.terms.get(quadratic.atoms * 2)):
        return None
    slope = Fraction(quadratic.coefficient(quadratic.atoms[0]))
    return _root(quadratic.direction + slope * slope / (4 * lead))


CLASS = BoundClass(_shapes, Laws(bounds={"Sqrt": _bound_root}))
