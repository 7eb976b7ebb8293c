"""From what a run is sure to cost on average to a lower bound that a person would write."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import combinations, product

from tachis_py.frontend.formula import Formula, definedness
from tachis_py.search.arithmetic.estimates import Point, estimate
from tachis_py.search.arithmetic.polynomial import Poly, content, ite, lift, negation, total
from tachis_py.search.facts.obligations import Context, Obligation
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.presentation.notation import UnspeakableError, formula
from tachis_py.search.symbolic.claims import Goal

_CLOSE = 0.96  # of the exact term, at the largest sample inputs
_PLAIN_DENOMINATOR = 144
_MOST_CONDITIONS = 5


def bounds_below(
    goal: Goal, exact: Poly, here: Context, points: Sequence[Point], budget: Budget, plainly: bool
) -> Iterator[tuple[Poly, Formula]]:
    """Bounds, each with a term that is at most `exact`, and at least the bound where that is
    positive. The upper bound comes first if it is one, and with `plainly` simple ones come next.
    """
    certifier, upper = Certifier(budget), goal.function.claim.cost
    largest = [point for point in points if point.size == points[-1].size]

    def size(term: Poly) -> float:
        return sum(max(estimate(term, point.values), 0) for point in largest)

    def holds(least: Poly, bound: Formula) -> bool:
        term = goal.term(bound)
        values = ((estimate(term, p.values), estimate(exact, p.values)) for p in points)
        if any(ours > max(most, 0) + 1e-9 * (1 + abs(most)) for ours, most in values):
            return False
        goals = goal.term(definedness(bound)), exact - least, ite(least, least, 0) - term
        return all(certifier.refutation(Obligation("cost", here, each, None)) for each in goals)

    if upper and plainly and holds(goal.term(upper), upper):
        yield goal.term(upper), upper
    best = max(largest, key=lambda point: estimate(exact, point.values))
    simple = list(_simple(exact, best, here)) if plainly else []
    close = [pair for pair in simple if size(pair[1]) >= _CLOSE * size(exact)]
    if len(exact.conditions) > 1:  # Such a term reads badly, so one case of it will do.
        most = _CLOSE * estimate(exact, best.values)
        close += [p for p in simple if p not in close and estimate(p[1], best.values) >= most]
    for least, term in [*close, (exact, exact)]:
        with suppress(UnspeakableError, GaveUpError):
            if holds(least, bound := formula(term, goal)):
                yield least, bound


def _simple(exact: Poly, point: Point, here: Context) -> Iterator[tuple[Poly, Poly]]:
    """The case that the point is in: for all inputs, or else under as few conditions as will do."""
    value, conditions = exact, list[Poly]()
    while value.conditions:
        condition = value.conditions[0]
        outcome = estimate(condition, point.values) > -1e-9
        conditions.append(condition if outcome else negation(condition))
        value = value.decide({condition: outcome})
    values = dict.fromkeys([*_rounded(value), value])
    for each in values:
        if each.is_constant or not each.is_linear or here.known.implies(each):
            yield each, each
        else:
            line = each * (1 / content(each))
            yield each, ite(line, line, 0) * content(each)
    needed = [c for c in conditions if not here.known.implies(c)]
    needed = [
        c
        for c in needed
        if not any(d.direction == c.direction and d.constant < c.constant for d in needed)
    ]
    for count in range(1, len(needed) + 1) if len(needed) <= _MOST_CONDITIONS else (1,):
        for each, chosen in product(values, combinations(needed, count)):
            guarded = reduce(lambda inner, c: ite(c, inner, 0), reversed(chosen), each)
            yield guarded, guarded
            yield exact, guarded


def _rounded(value: Poly) -> Iterator[Poly]:
    """A little smaller where its terms are positive, from the plainest."""

    def plain(number: Fraction) -> Fraction:
        below = (Fraction(math.floor(number * d), d) for d in range(1, _PLAIN_DENOMINATOR))
        close = (each for each in below if number - each <= abs(number) / 200)
        return number if number.denominator <= _PLAIN_DENOMINATOR else next(close, number)

    if value.is_constant:
        yield lift(plain(Fraction(value.constant)))
        return
    scale = content(value.direction)
    if all(abs(c) == scale for c in value.direction.terms.values()):
        line, offset = value.direction * (1 / scale), math.floor(value.constant / scale)
        yield from ((line + each) * plain(scale) for each in (offset, min(offset, 0)))
    direction = total(Poly({m: 1}) * plain(Fraction(c)) for m, c in value.direction.terms.items())
    step = content(direction).denominator
    yield direction + Fraction(math.floor(value.constant * step), step)
