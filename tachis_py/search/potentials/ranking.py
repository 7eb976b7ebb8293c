"""Bounds compared at sample inputs: which is the better, and whether a better is to be had."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from statistics import median_low
from typing import TypeAlias

from tachis_py.frontend.items import Function
from tachis_py.search.arithmetic.estimates import Point, estimate
from tachis_py.search.potentials.slack import Slack
from tachis_py.search.potentials.synthesis import Solution
from tachis_py.search.symbolic import inputs

SMALL, MIDDLING, LARGE = 4, 30, 300
WORTHWHILE = 0.98  # how much smaller a more complicated bound has to be
_POINTS_PER_SIZE = 8
_RUNS = 3  # that count, at each size, in a measure of slack
_LOOSE, _VERY_LOOSE = 0.05, 0.2  # shares of the credits that go unspent


Needs: TypeAlias = dict[Point, float]


def sample_points(function: Function) -> list[Point]:
    """The inputs at which a bound should be small, from the smallest."""
    sizes = (SMALL, MIDDLING, LARGE)
    samples = [(size, inputs.around(function, size, _POINTS_PER_SIZE)) for size in sizes]
    samples.insert(2, (MIDDLING, inputs.corners(function, MIDDLING)))
    if not any(found for _, found in samples):
        samples = [(MIDDLING, list(islice(inputs.small(function), _POINTS_PER_SIZE)))]
    return [Point(size, inputs.point(function, each)) for size, found in samples for each in found]


def improves(new: Needs, old: Needs, *, is_alike: bool = False) -> bool:
    """Whether `new` is enough less to be worth a more complicated bound.

    If it `is_alike` in its terms, a constant less is enough, which tells only at small inputs.
    """

    def ratio(size: int) -> float:
        now, before = (sum(n for p, n in each.items() if p.size == size) for each in (new, old))
        return now / before if before > 0 else 1

    if is_alike and ratio(LARGE) <= 1 and ratio(SMALL) < 1 - 2 * _LOOSE:
        return True
    return ratio(LARGE) < WORTHWHILE or (
        ratio(LARGE) < 1 / WORTHWHILE and ratio(MIDDLING) < WORTHWHILE**2
    )


def supersedes(new: Needs, old: Needs) -> bool:
    """Whether `new` is enough less to replace a bound of a simpler kind."""
    largest = [point for point in old if point.size == max(each.size for each in old)]
    return sum(new[p] for p in largest) < (1 - _LOOSE) * sum(old[p] for p in largest)


def waste(solutions: Sequence[Solution], points: Sequence[Point], size: int) -> list[float]:
    """The share that the least of the solutions wastes, at a few of the points of a size."""
    slacks = [Slack(each, with_data=not points[0].values) for each in solutions]

    def share(point: Point) -> float | None:
        needs = [estimate(each.need, point.values) for each in solutions]
        return slacks[needs.index(min(needs))].share(point.values)

    chosen = [point for point in points if point.size == size]
    shares = map(share, chosen * _RUNS if len(chosen) < _RUNS else chosen)
    return list(islice((each for each in shares if each is not None), _RUNS))


def needs_of(solutions: Sequence[Solution], points: Sequence[Point]) -> Needs:
    """What the least of the solutions needs at each point."""
    return {
        point: min(estimate(each.need, point.values) * each.scale.unit for each in solutions)
        for point in points
    }


def attempts_worth(solutions: Sequence[Solution], points: Sequence[Point]) -> float:
    """How many more attempts it is worth to improve on a bound."""
    usual = median_low(waste(solutions, points, MIDDLING) or [0.0])
    if usual > _VERY_LOOSE:
        return math.inf
    # A constant too many is a fair share of a middling cost, but not of a large one.
    if usual > _LOOSE and median_low(waste(solutions, points, LARGE) or [1.0]) > _LOOSE:
        return 1
    return 0
