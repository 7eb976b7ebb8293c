"""The short form of a bound: what it comes to on ordinary inputs, in plain numbers.

For `2 * max(n - x, 0)` that is `2 * (n - x)` when `x <= n`. The ordinary inputs are those in the
case of the bound that most of the sample inputs fall into, which are positive and fairly large.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from tachis_py.emit.short import follows
from tachis_py.frontend.formula import Formula, apply, conjunction, number, show
from tachis_py.frontend.items import Function
from tachis_py.search.arithmetic.estimates import Point, estimate
from tachis_py.search.arithmetic.polynomial import (
    Poly,
    content,
    divide,
    negation,
    of_atom,
    tightened,
    total,
)
from tachis_py.search.arithmetic.simplex import Simplex, irredundant
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError
from tachis_py.search.potentials.ranking import LARGE, SMALL, sample_points
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.presentation.notation import (
    UnspeakableError,
    comparison,
    formula,
    least_of,
    minimands,
)
from tachis_py.search.symbolic import claims
from tachis_py.search.verdict import Short

LONGEST = 60  # characters, of a bound and its conditions together
_SLACK = 0.02  # how much larger a simpler bound may be
_PLAIN_DIGITS = 5  # of a common factor, above and below the line together
_LARGEST_PLAIN = 120  # coefficient, once that factor is taken out
_FINEST = 120


@dataclass(frozen=True)
class _Case:
    """Where the `conditions` hold, the bound is the least of the `values`."""

    conditions: tuple[Poly, ...]
    values: tuple[Poly, ...]


def short_form(function: Function, budget: Budget) -> Short | None:
    """None if nothing is found that reads better than the bound itself."""
    with suppress(GaveUpError, OutOfWorkError, OverflowError, UnspeakableError):
        return _Shortener(claims.goal(function), Certifier(budget)).shortest()
    return None


class _Shortener:
    def __init__(self, goal: claims.Goal, certifier: Certifier) -> None:
        assert goal.function.claim.cost
        self._goal, self._certifier, self._cost = goal, certifier, goal.function.claim.cost
        self._known = Simplex(goal.assumed)

    @cached_property
    def _points(self) -> list[Point]:
        points = sample_points(self._goal.function)
        return [point for point in points if point.size > SMALL]

    def shortest(self) -> Short | None:
        """The first candidate that is short enough, or failing that the shortest."""
        whole = _Case((), tuple(map(self._goal.term, minimands(self._cost))))
        claimed = Short(self._cost, self._goal.function.claim.requires)
        is_plain = all(not value.conditions and _is_plain(value) for value in whole.values)
        if is_plain and _length(claimed) <= LONGEST:
            return None
        found = list[Short]()
        for case in self._candidates(whole):
            if short := self._widest(case):
                if _length(short) <= LONGEST:
                    return short
                found.append(short)
        best = min([claimed, *found], key=lambda each: len(show(each.bound)))
        return None if best is claimed else best

    def _candidates(self, whole: _Case) -> Iterator[_Case]:
        votes = Counter[_Case]()
        for point in (each for each in self._points if min(each.values, default=0) >= 0):
            case = self._case_at(whole, point)
            votes[case] += (1 + (point.size == LARGE)) * any(case.values)
        varying = [case for case in votes if any(value.leaves for value in case.values)]
        cases = sorted(varying or +votes, key=lambda case: -votes[case])[:2]
        if len(cases) == 2 and len(whole.values) == 1 and cases[0].values != cases[1].values:
            first, second = cases
            shared = tuple(each for each in first.conditions if each in second.conditions)
            cases.insert(0, _Case(shared, first.values + second.values))
        for case in cases[: 1 + (len(cases) > 2)]:
            case = replace(case, conditions=tuple(map(_narrowed, case.conditions)))
            variants = [
                tuple(self._rounded(value, case) for value in values)
                for values in (case.values, map(self._without_minor_terms, case.values))
            ]
            yield from (replace(case, values=v) for v in dict.fromkeys([*variants, case.values]))

    def _case_at(self, whole: _Case, point: Point) -> _Case:
        known, path, values = self._known, list[Poly](), whole.values
        while True:
            values = tuple(settled(value, known) for value in values)
            condition = next((c for value in values for c in value.conditions), None)
            if condition is None:
                return _Case(irredundant(map(tightened, path)), tuple(dict.fromkeys(values)))
            outcome = estimate(condition, point.values) > -1e-9
            path.append(condition if outcome else negation(condition))
            known = known.extended(path[-1])
            values = tuple(value.decide({condition: outcome}) for value in values)

    def _rounded(self, value: Poly, case: _Case) -> Poly:
        """A little larger, if that gives it plain coefficients."""
        if _is_plain(value):
            return value
        inside = self._inside(case.conditions)
        close = (each for each in _roundings(value) if _is_close(each, value, inside))
        return next(close, value)

    def _without_minor_terms(self, value: Poly) -> Poly:
        """Without the negative terms that hardly count at large inputs."""
        at = self._points[-1].values
        room = _SLACK * estimate(value, at)
        return value.where(lambda m: not -room < estimate(Poly({m: value.terms[m]}), at) < 0)

    def _widest(self, case: _Case) -> Short | None:
        """With each condition dropped, or moved to a rounder edge, where the bound allows."""
        if (short := self._proved(case)) is None:
            return None
        for condition in case.conditions:
            others = tuple(each for each in case.conditions if each != condition)
            moved = [condition.direction] if condition.constant < 0 else []
            for conditions in (others, *((*others, each) for each in moved)):
                if wider := self._proved(replace(case, conditions=conditions)):
                    case, short = replace(case, conditions=conditions), wider
                    break
        return short

    def _proved(self, case: _Case) -> Short | None:
        bound = least_of([self._written(value) for value in case.values])
        if not _is_close(
            self._goal.term(bound), self._goal.term(self._cost), self._inside(case.conditions)
        ):
            return None
        function, when = self._goal.function, self._when(case.conditions)
        assumed = claims.goal(function.claiming(requires=when)).assumed
        needed = follows(function, bound, when)
        obligation = Obligation("cost", context(assumed), self._goal.term(needed), None)
        refutation = self._certifier.refutation(obligation)
        return Short(bound, when, assumed, refutation) if refutation else None

    def _inside(self, conditions: Sequence[Poly]) -> list[Point]:
        return [p for p in self._points if all(estimate(c, p.values) >= 0 for c in conditions)]

    def _when(self, conditions: Sequence[Poly]) -> Formula:
        """What is left of `requires` and then the conditions, so that they chain: `0 <= k < n`."""
        stronger, kept = Simplex(conditions), list[Formula]()
        for part in claims.conjuncts(self._goal.function.claim.requires):
            with suppress(GaveUpError):
                if stronger.implies(self._goal.term(part)):
                    continue
            kept.append(part)
        ordered = sorted(conditions, key=lambda each: (len(each.atoms), each.atoms))
        return conjunction(*kept, *(comparison(each, self._goal) for each in ordered))

    def _written(self, value: Poly) -> Formula:
        """As the notation has it, or with a common factor taken out if that is shorter."""
        plain = formula(value, self._goal)
        if len(value.terms) < 2 or not any(atom.operands for atom in value.atoms):
            return plain
        common = [a for a in value.atoms if not a.operands and all(a in m for m in value.terms)]
        scale, rest = content(value), value * (1 / content(value))
        factors: list[Formula] = [number(scale.numerator)] * (scale.numerator > 1)
        for atom in common if not self._goal.floats else ():
            factors.append(formula(of_atom(atom), self._goal))
            rest = divide(rest, of_atom(atom))[0]
        product, *others = [*factors, formula(rest, self._goal)]
        for other in others:
            product = apply("*", product, other)
        if scale.denominator > 1:
            product = apply("/", product, number(scale.denominator))
        return min(plain, product, key=lambda each: len(show(each)))


def _is_close(simple: Poly, exact: Poly, points: Sequence[Point]) -> bool:
    """Whether there are points, and at each the simple term is hardly larger."""
    pairs = [(estimate(simple, p.values), estimate(exact, p.values)) for p in points]
    room = max((least for _, least in pairs), default=0) * _SLACK / 10
    return bool(pairs) and all(
        least - 1e-9 * abs(least) <= value <= least + _SLACK * abs(least) + room
        for value, least in pairs
    )


def _narrowed(condition: Poly) -> Poly:
    """`n >= 0` for `n >= -3`, and `x <= n` for `x <= n + 2`. An upper limit stays as it is."""
    is_limit = all(c < 0 for c in condition.direction.terms.values())
    return condition.direction if condition.constant > 0 and not is_limit else condition


def _length(short: Short) -> int:
    conditions = "" if short.when == conjunction() else f" when {show(short.when)}"
    return len(show(short.bound) + conditions)


def _is_plain(value: Poly) -> bool:
    """Whether it has few digits once a common factor is taken out."""
    if not value:
        return True
    scale = content(value)
    digits = len(f"{scale.numerator}{scale.denominator}")
    largest = max(abs(c / scale) for c in value.terms.values())
    return largest <= _LARGEST_PLAIN and (digits <= _PLAIN_DIGITS or scale.denominator == 1)


def _roundings(value: Poly) -> Iterator[Poly]:
    """With the coefficients rounded up to ever finer fractions of one denominator."""
    largest = max(abs(Fraction(c)) for c in (value.direction or value).terms.values())
    unit = max(math.floor(1 / largest), 1)
    for denominator in range(unit, unit * _FINEST + 1, max(unit // 10, 1)):
        yield total(
            Poly({monomial: 1}) * Fraction(math.ceil(c * denominator), denominator)
            for monomial, c in value.terms.items()
        )
