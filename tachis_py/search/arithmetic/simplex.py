"""Exact linear reasoning about a growing list of facts, with Farkas multipliers.

Each monomial counts as a variable of its own. The systems are tiny and asked many
questions, so this keeps a feasible dictionary in integers and starts each from the last.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias

from tachis_py.search.arithmetic.polynomial import Monomial, Poly, Rational

# A monomial is a free variable, `()` is the constant, and an `int` is the slack of that fact.
_Variable: TypeAlias = Monomial | int
Weights: TypeAlias = dict[int, Fraction]


class _Row(NamedTuple):
    terms: dict[_Variable, int]
    denominator: int


class Minimum(NamedTuple):
    """The polynomial is `value` plus the facts times their weights."""

    value: Rational
    weights: Weights


class Simplex:
    """No row of a slack mentions a free variable, and with no `conflict` none is negative."""

    def __init__(self, facts: Iterable[Poly] = ()) -> None:
        self._rows: dict[_Variable, _Row] = {}
        self._minima: dict[Poly, Minimum | None] = {}
        self._bounds: dict[Poly, Rational | None] = {}
        self._count = 0
        self.conflict: Weights | None = None
        for fact in facts:
            self._add(fact)

    @staticmethod
    def of(facts: Iterable[Poly]) -> Simplex:
        """As the constructor, but shared with all who ask for the same facts in the same order."""
        return _EMPTY.extended(*facts)

    def extended(self, *facts: Poly) -> Simplex:
        """This system and more facts, which take the next positions."""
        return reduce(_with_fact, facts, self)

    def minimum(self, poly: Poly) -> Minimum | None:
        """The least rational value of `poly`, or None if it has none. There is no conflict."""
        direction = poly.direction
        if direction not in self._minima:
            self._minima[direction] = self._minimize(self._express(direction))
        least = self._minima[direction]
        return least and Minimum(least.value + poly.constant, least.weights)

    def lower_bound(self, poly: Poly) -> Rational | None:
        """The minimum, rounded up if `poly` is an integer."""
        if poly not in self._bounds:
            least = self.minimum(poly)
            self._bounds[poly] = least and (
                math.ceil(least.value) if poly.integral else least.value
            )
        return self._bounds[poly]

    def may_be_zero(self, fact: int) -> bool:
        """Quick, and False only if the fact at this position is somewhere at least 1."""
        row = self._rows.get(fact)
        return row is None or row.terms.get((), 0) < row.denominator

    def implies(self, condition: Poly) -> bool:
        if self.conflict is not None:
            return True
        bound = self.lower_bound(condition)
        return bound is not None and bound >= 0

    def _add(self, fact: Poly) -> None:
        slack = self._count
        self._count += 1
        if self.conflict is not None or (fact.is_constant and fact.constant >= 0):
            return
        row = self._rows[slack] = self._express(fact)
        free = next((v for v in row.terms if v and not isinstance(v, int)), None)
        if free is not None:
            self._pivot(slack, free)
            return
        # The dual simplex method. Bland's rule, here and below, rules out cycling.
        while negative := [v for v, r in self._slack_rows() if r.terms.get((), 0) < 0]:
            leaving = min(negative)
            row = self._rows[leaving]
            rising = [v for v, c in row.terms.items() if c > 0 and isinstance(v, int)]
            if not rising:
                self.conflict = {v: -w for v, w in _weights(row).items()} | {leaving: Fraction(1)}
                return
            self._pivot(leaving, min(rising))

    def _minimize(self, objective: _Row) -> Minimum | None:
        if any(v and not isinstance(v, int) for v in objective.terms):
            return None
        while falling := [v for v, c in objective.terms.items() if c < 0 and isinstance(v, int)]:
            entering = min(falling)
            limits = [
                (Fraction(row.terms.get((), 0), -row.terms[entering]), v)
                for v, row in self._slack_rows()
                if row.terms.get(entering, 0) < 0
            ]
            if not limits:
                return None
            self._pivot(min(limits)[1], entering)
            objective = _eliminate(objective, entering, self._rows[entering])
        constant, denominator = objective.terms.get((), 0), objective.denominator
        value = constant if denominator == 1 else Fraction(constant, denominator)
        return Minimum(value, _weights(objective))

    def _slack_rows(self) -> list[tuple[int, _Row]]:
        return [(v, row) for v, row in self._rows.items() if isinstance(v, int)]

    def _express(self, poly: Poly) -> _Row:
        denominator = math.lcm(*(c.denominator for c in poly.terms.values()))
        row = _Row({m: int(c * denominator) for m, c in poly.terms.items()}, denominator)
        for monomial in poly.terms:
            if monomial in self._rows:
                row = _eliminate(row, monomial, self._rows[monomial])
        return row

    def _pivot(self, leaving: int, entering: _Variable) -> None:
        row = self._rows.pop(leaving)
        sign = 1 if row.terms[entering] > 0 else -1
        terms = {v: -sign * c for v, c in row.terms.items() if v != entering}
        terms[leaving] = sign * row.denominator
        solved = _Row(terms, abs(row.terms[entering]))
        for variable, other in self._rows.items():
            if entering in other.terms:
                self._rows[variable] = _eliminate(other, entering, solved)
        self._rows[entering] = solved


_EMPTY = Simplex()


@lru_cache(maxsize=1 << 15)
def _with_fact(system: Simplex, fact: Poly) -> Simplex:
    """Each template is split into much the same cases, so their systems are worth keeping."""
    other = Simplex()
    other._rows, other._count, other.conflict = dict(system._rows), system._count, system.conflict
    other._add(fact)
    return other


def _weights(row: _Row) -> Weights:
    return {v: Fraction(c, row.denominator) for v, c in row.terms.items() if isinstance(v, int)}


def _eliminate(row: _Row, variable: _Variable, definition: _Row) -> _Row:
    scale = definition.denominator
    terms = dict(row.terms) if scale == 1 else {v: c * scale for v, c in row.terms.items()}
    del terms[variable]
    factor = row.terms[variable]
    for v, c in definition.terms.items():
        if value := terms.get(v, 0) + factor * c:
            terms[v] = value
        else:
            del terms[v]
    denominator = row.denominator * scale
    if denominator > 1 and (common := math.gcd(denominator, *terms.values())) > 1:
        return _Row({v: c // common for v, c in terms.items()}, denominator // common)
    return _Row(terms, denominator)


def irredundant(facts: Iterable[Poly]) -> tuple[Poly, ...]:
    """Facts that say as much, without those that follow from shorter or earlier ones."""
    kept, known = list[Poly](), _EMPTY
    for fact in sorted(facts, key=lambda fact: len(fact.direction.terms)):
        if known.conflict is None and ((least := known.minimum(fact)) is None or least.value < 0):
            kept.append(fact)
            known = known.extended(fact)
    return tuple(kept)
