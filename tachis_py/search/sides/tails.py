"""Tails and endless runs: the heights of `theories/rules/concentration.v`, by one linear program.

A height is looked for in units of cost, as `height / rate`, beside the `spread` `1 / rate`. That
`exp` of each round's change is at most 1 on average is then convex in both, and chords of `exp`
make it linear.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count, islice, pairwise

from tachis_py.frontend.formula import (
    Formula,
    Number,
    apply,
    conjunction,
    definedness,
    number,
    show,
)
from tachis_py.frontend.items import Side
from tachis_py.search.arithmetic.estimates import estimate, objective
from tachis_py.search.arithmetic.linear_program import Solution
from tachis_py.search.arithmetic.polynomial import ZERO, Poly, assignment, indicator, lift, of_atom
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.classes.shape import Shape
from tachis_py.search.evidence import (
    Argued,
    Averaged,
    Bounded,
    Capped,
    Chord,
    Concentrated,
    Exponents,
    Markov,
    Repelled,
    Shown,
)
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.presentation.notation import UnspeakableError, formula, minimands
from tachis_py.search.sides.conditions import Conditions, between, exp_above, unpaid
from tachis_py.search.sides.measures import Template, Unknowns, filled, mapped, outline_of
from tachis_py.search.sides.prover import COUNTERS, Prover
from tachis_py.search.sides.trees import Among, Leaf, Open, Point, worth
from tachis_py.search.symbolic import inputs
from tachis_py.search.symbolic.claims import Goal

_KNOTS = [Fraction(k) for k in ("1/32", "1/8", "1/4", "1/2", "3/4", 1, "3/2", 2, 3, 5)]
_LEAST_CHANCE = Fraction(1, 10**15)  # below this, `exp_above` is too coarse
_SMALL_INPUTS = 12


def claimed(prover: Prover, side: Side) -> Shown | None:
    assert side.bound and side.chance
    for template in _templates(prover) if side.chance >= _LEAST_CHANCE else ():
        with suppress(GaveUpError):
            problem = _Problem(prover, template, side.chance)
            if argued := problem.argued(
                problem.solved(prover.goal.term(side.bound), {}), side.bound
            ):
                return Shown(side, argued)
    return None


def least(prover: Prover, chance: Fraction) -> Shown | None:
    """The best bound that is a multiple of the upper bound on the mean, and a constant more."""
    mean, weights = prover.goal.function.claim.cost, {p: p.size**-0.5 for p in prover.points}
    if mean is None or chance < _LEAST_CHANCE:
        return None
    for template in _templates(prover):
        found = []
        for part in minimands(mean):
            with suppress(GaveUpError):
                problem, term = _Problem(prover, template, chance), prover.goal.term(part)
                scale, more = problem.unknowns.number(), problem.unknowns.number(signed=True)
                term = more if term.is_constant else scale * term + more
                if (solution := problem.solved(term, objective(term, weights))) is not None:
                    scale, more, term = filled((scale, more, term), solution)
                    size = sum(w * estimate(term, point.values) for point, w in weights.items())
                    bound = _written(
                        prover.goal, _plain(scale.constant), part, math.ceil(more.constant)
                    )
                    found.append((size, bound, problem, solution))
        for _, bound, problem, solution in sorted(found, key=lambda each: each[0]):
            if argued := problem.argued(solution, bound):
                return Shown(Side("tail", bound, chance), argued)
    return None


def _written(goal: Goal, scale: Fraction, mean: Formula, more: int) -> Formula:
    """`scale * mean + more`, multiplied out if that is shorter."""
    product = mean if scale.numerator == 1 else apply("*", number(scale.numerator), mean)
    scaled = product if scale.denominator == 1 else apply("/", product, number(scale.denominator))
    if (term := goal.term(mean) * scale).is_constant:
        return number(math.ceil(term.constant + more))
    forms = [(scaled, more)]
    with suppress(UnspeakableError):
        forms.insert(0, (formula(term - term.constant, goal), math.ceil(term.constant + more)))
    sums = (apply("+" if n > 0 else "-", f, number(abs(n))) if n else f for f, n in forms)
    return min(sums, key=lambda each: len(show(each)))


def markov(goal: Goal, chance: Fraction, bound: Formula | None, budget: Budget) -> Shown | None:
    """From the upper bound of `goal` alone. With no `bound`, the least that it gives."""
    mean = goal.function.claim.cost
    assert mean
    bound = bound or _written(goal, Fraction(math.ceil(1 / chance)), mean, 0)
    condition = conjunction(
        definedness(bound), apply("<=", mean, apply("*", Number(chance), bound))
    )
    obligation = Obligation("cost", context(goal.assumed), goal.term(condition), None)
    refutation = Certifier(budget).refutation(obligation)
    return (
        Shown(Side("tail", bound, chance), Markov(condition, goal.assumed, refutation))
        if refutation
        else None
    )


def endless(prover: Prover) -> Bounded | None:
    """Its bound is positive at some small input, and wherever it is, some runs never end."""
    function, opening = prover.goal.function, prover.rounds.opening
    with suppress(GaveUpError, UnspeakableError):
        problem = _Problem(prover, prover.counting(Shape("linear", 1, degree=1)), None)
        unknowns, depths = problem.unknowns, dict[int, float]()
        assert unknowns.cover
        heights = outline_of(opening.tree, unpaid(problem.height.values, ZERO))
        start = unknowns.cover([heights], prover.goal.inputs)
        for given in islice(inputs.small(function), _SMALL_INPUTS):
            depth, values = unknowns.number(signed=True), inputs.point(function, given)
            unknowns.at_least_zero(1 - depth)
            unknowns.at_least_zero(-start.substitute(assignment(map(lift, values))) - depth)
            depths[depth.atoms[0].number] = -1
        if (solution := problem.solved(start, depths)) and (start := filled(start, solution)):
            bound = formula(-start, prover.goal)
            argued = problem.argued(solution, bound)
            return Bounded(bound, argued) if argued else None
    return None


def _templates(prover: Prover) -> Iterator[Template]:
    """A round that draws and costs nothing must lower the height, so its counter may be needed."""
    if prover.solutions:
        points = prover.rounds.points
        if all(any(leaf.cost for leaf in point.leaves) for point in points if _draws(point)):
            yield prover.like_the_bound
        yield lambda cut: [*prover.like_the_bound(cut), *prover.counting(COUNTERS)(cut)]
    shape = Shape("linear", 1, degree=1)
    yield lambda cut: [*prover.like_the_bound(cut), *prover.of_cost.terms(cut, shape)]


def _draws(point: Point) -> bool:
    parts = point.parts
    return any(
        (isinstance(p, Among) and p.branches) or (isinstance(p, Open) and p.draw) for p in parts
    )


@dataclass
class _Ends:
    """Of a chord, in units of cost: the exponents, and what is above `exp` of each."""

    exponents: tuple[Poly, Poly]
    factors: tuple[Poly, Poly]
    share: Poly


class _Problem:
    """For a tail with this `chance`. With none, costs do not count, and the spread is 1."""

    def __init__(self, prover: Prover, template: Template, chance: Fraction | None) -> None:
        self._prover, self._chance, self._ends = prover, chance, dict[int, _Ends]()
        unknowns = self.unknowns = prover.unknowns()
        self._spread = unknowns.number() if chance else lift(1)
        self._margin = _margin(chance) if chance else Fraction(0)
        self.height = Averaged(unknowns.measure(template, signed=True))
        self._after = unpaid(self.height.values, lift(-1 if chance else 0))
        unknowns.reserve(replace(self.height, means=None), lambda _: self._after)
        if chance:
            unknowns.never_negative(self.height.values, at_cuts=True)
        for point in prover.rounds.points:
            self._shrinks(point, worth(self.height.values, point.takes))

    def solved(self, bound: Poly, wishes: dict[int, float]) -> Solution | None:
        self._shrinks(self._prover.rounds.opening, bound - self._spread * self._margin)
        return self.unknowns.solve(wishes)

    def argued(self, solution: Solution | None, bound: Formula) -> Argued | None:
        if solution is None:
            return None
        prover, (spread, values) = (
            self._prover,
            filled((self._spread, self.height.values), solution),
        )
        if not spread:
            return prover.argued(Capped(values), bound)
        rate, chords = 1 / Fraction(spread.constant), {}
        for label, ends in self._ends.items():
            near, far = (rate * each.constant for each in filled(ends.exponents, solution))
            chords[label] = Chord(max(near, -_KNOTS[-1]), max(far, -_KNOTS[-1]), ends.share)
        means = self._means(chords, solution, rate)
        exponents = Exponents(Averaged(mapped(values, lambda term: term * rate), means), chords)
        if not self._chance:
            return prover.argued(Repelled(exponents), bound)
        return prover.argued(Concentrated(exponents, rate, self._margin, self._chance), bound)

    def _means(
        self, chords: dict[int, Chord], solution: Solution, rate: Fraction
    ) -> dict[int, Poly]:
        """The notes for the factors that Coq computes, which are a little below the program's."""
        assert self.height.means is not None
        found = mapped(filled(self.height.means, solution), lambda term: term * rate)
        means = {label: term for label, term in found.items() if label > 0 and -label not in found}
        exponents = Exponents(Averaged({}, means), chords)
        for point in (self._prover.rounds.opening, *self._prover.rounds.points):
            Conditions(lambda *_: lift(1)).shrinks(point, exponents, rate, ZERO)
        return means

    def _shrinks(self, point: Point, before: Poly) -> None:
        unknowns, shared = self.unknowns, dict[Poly, _Ends]()
        if not _draws(point):
            unknowns.on_average(point, None, self._after, before)
            return
        for leaf in point.leaves:
            change = self._after(leaf) - before
            if change not in shared:
                shared[change] = self._chord(unknowns, leaf, change)
            ends = self._ends[leaf.label] = shared[change]
            unknowns.need(leaf.here, between(*ends.exponents, ends.share) - change)

        def factor(leaf: Leaf) -> Poly:
            return between(*self._ends[leaf.label].factors, self._ends[leaf.label].share)

        unknowns.on_average(point, self.height.means, factor, self._spread)

    def _chord(self, unknowns: Unknowns, leaf: Leaf, change: Poly) -> _Ends:
        """A change that goes with the outcome of a draw lies between two exponents."""
        near, share = self._exponent(unknowns), _share(leaf, change)
        far = self._exponent(unknowns) if share else near
        return _Ends((near[0], far[0]), (near[1], far[1]), share)

    def _exponent(self, unknowns: Unknowns) -> tuple[Poly, Poly]:
        exponent, factor = unknowns.number(signed=True), unknowns.number()
        unknowns.at_least_zero(self._spread * _KNOTS[-1] - exponent)
        for constant, slope in _lines():
            unknowns.at_least_zero(factor - self._spread * constant - exponent * slope)
        return exponent, factor


def _share(leaf: Leaf, change: Poly) -> Poly:
    """How far the last draw that matters is along its range, or else whether it passes a test."""
    change = settled(change, leaf.here.known)
    for draw in reversed(leaf.draws):
        if draw.outcome in change.atoms and draw.top.is_constant and draw.top:
            return of_atom(draw.outcome) * Fraction(1, int(draw.top.constant))
        if tests := [each for each in change.conditions if draw.outcome in each.leaves]:
            return indicator(tests[0])
    return ZERO


@cache
def _lines() -> list[tuple[Fraction, Fraction]]:
    """The greatest of these is above `exp`, as far as the last knot."""
    knots = [*(-knot for knot in reversed(_KNOTS)), Fraction(0), *_KNOTS]
    points = [(k, Fraction(math.ceil(exp_above(k) * 10**4 + bool(k) / 10), 10**4)) for k in knots]
    slopes = ((k, e, (e2 - e) / (k2 - k)) for (k, e), (k2, e2) in pairwise(points))
    return [(points[0][1], Fraction(0)), *((e - slope * k, slope) for k, e, slope in slopes)]


def _margin(chance: Fraction) -> Fraction:
    """A little above `-log(chance)`."""
    margins = (Fraction(n, 50) for n in count(math.floor(-50 * math.log(chance))))
    return next(margin for margin in margins if exp_above(-margin) <= chance)


def _plain(scale: Fraction | int) -> Fraction:
    """A fraction with small terms that is hardly larger."""
    above = (Fraction(math.ceil(scale * d), d) for d in count(1))
    return next(each for each in above if each - scale <= Fraction(scale) / 25)
