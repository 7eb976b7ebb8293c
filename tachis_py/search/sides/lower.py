"""Lower bounds and infinite costs: the measures of `theories/rules/optional_stopping.v`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from tachis_py.frontend.formula import Apply, Formula, Number
from tachis_py.search.arithmetic.estimates import estimate, objective
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, assignment, indicator, lift
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.classes.shape import Shape
from tachis_py.search.evidence import (
    Averaged,
    Bounded,
    Measure,
    Ranking,
    Stopped,
    Stopping,
    Unbounded,
)
from tachis_py.search.limits import GaveUpError, OutOfWorkError
from tachis_py.search.presentation.below import bounds_below
from tachis_py.search.presentation.notation import UnspeakableError, formula
from tachis_py.search.sides.conditions import forgone, unpaid
from tachis_py.search.sides.measures import Template, Unknowns, filled, mapped
from tachis_py.search.sides.prover import Prover
from tachis_py.search.sides.trees import Point, worth
from tachis_py.search.symbolic import inputs
from tachis_py.search.symbolic.graph import Cut

_LINEAR = Shape("linear", 1, degree=1, modest=True)
_CLOSE = 0.95  # of the upper bound, for no other template to be tried
_MOST_TEMPLATES = 5
_STEPS = 6  # the last rounds of a loop, for each of which a template may have a value of its own
_SMALL_INPUTS = 12


def claimed(prover: Prover, ending: Ranking, bound: Formula) -> Bounded | None:
    match bound:
        case Apply("max", (inner, Number(value))) if not value:
            least = prover.goal.term(inner)
        case _:
            least = prover.goal.term(bound)

    def aim(unknowns: Unknowns, start: Poly) -> dict[int, float]:
        unknowns.need(prover.rounds.opening.here, start - least)
        return {}

    for template in _templates(prover):
        found = _stopping(prover, ending, template, aim)
        if found and (argued := prover.argued(Stopped(found[0], least), bound)):
            return Bounded(bound, argued)
    return None


def greatest(prover: Prover, ending: Ranking, *, plainly: bool) -> Bounded | None:
    """The best lower bound that is found, in a simple form if `plainly`."""
    upper, points = prover.goal.function.claim.cost, prover.points
    largest = [point for point in points if point.size == points[-1].size]
    degree = max((each.shape.degree for each in prover.solutions), default=1)
    weights = {point: -(point.size ** (1 - degree)) for point in points}

    def size(term: Poly) -> float:
        return sum(max(estimate(term, point.values), 0) for point in largest)

    def aim(_: Unknowns, start: Poly) -> dict[int, float]:
        return objective(start, weights)

    def improves(start: Poly) -> bool:
        return size(start) * _CLOSE > reached

    best, reached = None, -1.0
    most = size(prover.goal.term(upper)) if upper and prover.solutions else None
    with suppress(OutOfWorkError):
        for template in _templates(prover):
            found = _stopping(prover, ending, template, aim, improves)
            if found and (bounded := _presented(prover, *found, plainly)):
                best, reached = bounded, size(found[1])
            if best and most is not None and reached >= _CLOSE * most:
                break
    return best


def infinite(prover: Prover, ending: Ranking) -> Bounded | None:
    """Its bound is positive at some small input, and the cost is infinite wherever it is."""
    function = prover.goal.function
    small = [inputs.point(function, each) for each in islice(inputs.small(function), _SMALL_INPUTS)]

    def aim(unknowns: Unknowns, start: Poly) -> dict[int, float]:
        gains: dict[int, float] = {}
        for values in small:
            gain = unknowns.number(signed=True)
            unknowns.at_least_zero(1 - gain)
            unknowns.at_least_zero(start.substitute(assignment(map(lift, values))) - gain)
            gains[gain.atoms[0].number] = -1
        return gains

    for shape in (each for each in prover.of_cost.shapes(1) if not each.modest):
        found = _together(prover, ending, _of_cost(prover, shape), aim, 0)
        if found and any(estimate(found[1], values) > 0 for values in small):
            with suppress(UnspeakableError):
                bound = formula(found[1], prover.goal)
                if argued := prover.argued(Unbounded(found[0]), bound):
                    return Bounded(bound, argued)
    return None


# Given the sub-invariant's value at the start, it adds constraints and gives the objective.
_Aim = Callable[[Unknowns, Poly], dict[int, float]]


def _templates(prover: Prover) -> Iterator[Template]:
    """First the terms of the upper bound, which are few, and enough where that is exact."""
    if prover.solutions:
        yield prover.like_the_bound
    rounds = sorted({each.shape.round for each in prover.solutions}) or (1, 2, 3)
    own = [replace(each.shape, modest=False, loops_only=False) for each in prover.solutions[:1]]
    offered = (s for round in rounds for s in prover.of_cost.shapes(round) if not s.modest)
    shapes = [*own, *(shape for shape in offered if shape not in own)]
    for shape in shapes[:_MOST_TEMPLATES]:
        yield _of_cost(prover, shape)
        if shape is shapes[0] and shape.degree == 1:
            yield lambda cut: [*_of_cost(prover, shapes[0])(cut), *_last_rounds(prover, cut)]


def _of_cost(prover: Prover, shape: Shape) -> Template:
    return lambda cut: prover.of_cost.terms(cut, shape)


def _last_rounds(prover: Prover, cut: Cut) -> Iterator[Poly]:
    """For a cost that comes up to its limit as a loop has more rounds left, as that of a retry."""
    ahead = prover.ahead
    for guard in ahead.undecided(cut, ahead.loop_guards)[:1] if cut in ahead.nodes else ():
        others = [each for each in ahead.symbols(cut) if each.leaves.isdisjoint(guard.leaves)]
        for left in range(1, _STEPS):
            yield from (indicator(guard - left) * each for each in [ONE, *others[:1]])


def _presented(prover: Prover, stopping: Stopping, start: Poly, plainly: bool) -> Bounded | None:
    here = prover.rounds.opening.here
    for least, bound in bounds_below(
        prover.goal, start, here, prover.points, prover.budget, plainly
    ):
        # The rest of the argument is the same for every form of the bound.
        argued = prover.argued(Stopped(stopping, least), bound)
        return Bounded(bound, argued) if argued else None
    return None


def _stopping(
    prover: Prover,
    ending: Ranking,
    template: Template,
    aim: _Aim,
    is_wanted: Callable[[Poly], bool] = lambda _: True,
) -> tuple[Stopping, Poly] | None:
    """The measures, and the lower bound at the start. Three small programs are solved in turn.

    If the first has no optimum, or one whose rises nothing pays for, they are solved as one.
    """
    try:
        unknowns = prover.unknowns()
        low, start = _low(prover, unknowns, template, 1)
        wishes = aim(unknowns, start)
        if (solution := unknowns.solve(wishes)) is not None:
            low, start = filled((low, start), solution)
            if not is_wanted(start):
                return None
            if paid := _paid(prover, low.values):
                return Stopping(low, *paid, ending), settled(
                    start, prover.rounds.opening.here.known
                )
        elif not wishes:
            return None
    except GaveUpError:
        return None
    found = _together(prover, ending, template, aim, 1)
    return found if found and is_wanted(found[1]) else None


def _together(
    prover: Prover, ending: Ranking, template: Template, aim: _Aim, weight: int
) -> tuple[Stopping, Poly] | None:
    with suppress(GaveUpError):
        unknowns = prover.unknowns()
        low, start = _low(prover, unknowns, template, weight)
        rises = _rises(prover, unknowns, low.values, _LINEAR)
        payer, rate = _payer(prover, unknowns, rises, _LINEAR)
        if (solution := unknowns.solve(aim(unknowns, start))) is not None:
            low, start, rises, payer, rate = filled((low, start, rises, payer, rate), solution)
            stopping = Stopping(low, *_whole(rises, payer, rate), ending)
            return stopping, settled(start, prover.rounds.opening.here.known)
    return None


def _low(
    prover: Prover, unknowns: Unknowns, template: Template, weight: int
) -> tuple[Averaged, Poly]:
    low = Averaged(unknowns.measure(template, signed=True))
    assert low.means is not None
    unknowns.reserve(low, lambda _: forgone(low.values, weight), sign=-1)
    for point in prover.rounds.points:
        unknowns.earns(point, low, weight, worth(low.values, point.takes))
    return low, -unknowns.above(prover.rounds.opening.tree, forgone(low.values, weight), low.means)


def _paid(prover: Prover, low: Measure) -> tuple[Measure, Averaged, Poly] | None:
    """The least rises that a template has, and a payer for them with its rate."""
    for shape in (None, _LINEAR, Shape("quadratic", 2, degree=2, modest=True)):
        unknowns = prover.unknowns()
        rises = _rises(prover, unknowns, low, shape)
        if (solution := unknowns.solve({})) is not None:
            break
    else:
        return None
    rises = filled(rises, solution)
    if not any(rises.values()):
        return rises, Averaged(means=None), ZERO
    for each in (None, *islice(prover.shapes(), 2 * _MOST_TEMPLATES)):
        if each is None or each.modest or each.degree == 1:
            with suppress(GaveUpError):
                unknowns = prover.unknowns()
                found = _payer(prover, unknowns, rises, each)
                if (solution := unknowns.solve({})) is not None:
                    return _whole(rises, *filled(found, solution))
    return None


def _whole(rises: Measure, payer: Averaged, rate: Poly) -> tuple[Measure, Averaged, Poly]:
    """A multiple of all three, in which the rate is a whole number."""
    return mapped((rises, payer, rate), lambda term: term * rate.constant.denominator)


def _rises(prover: Prover, unknowns: Unknowns, low: Measure, shape: Shape | None) -> Measure:
    """With no shape, they are constants."""

    def terms(point: Point) -> list[Poly]:
        if shape is None:
            return [ONE]
        returned = prover.of_rounds.terms(point.exit, shape) if point.exit else []
        own = prover.of_rounds.terms(point.cut, shape) if point.cut in prover.rounds.names else []
        return [ONE, *own, *(term.substitute(point.takes[0][1]) for term in returned)]

    rises = {}
    for point in prover.rounds.points:
        rises[point.label] = unknowns.combination(terms(point), signed=False)
        unknowns.rises_by(point, low, rises[point.label])
    return rises


def _payer(
    prover: Prover, unknowns: Unknowns, rises: Measure, shape: Shape | None
) -> tuple[Averaged, Poly]:
    is_signed = shape is not None and not shape.modest
    template = prover.counting(shape) if shape else lambda _: [ONE]
    payer, rate = Averaged(unknowns.measure(template, signed=is_signed)), unknowns.number()

    def with_rise(point: Point) -> Callable[..., Poly]:
        return lambda leaf: unpaid(payer.values, rate)(leaf) + rises[point.label]

    unknowns.reserve(replace(payer, means=None), with_rise)
    unknowns.never_negative(payer.values, at_cuts=is_signed)
    for point in prover.rounds.points:
        unknowns.falls_by(point, payer, rate, rises[point.label])
    return payer, rate
