"""Termination: ranks for `theories/rules/ranking.v`, or else a variant for `variant.v`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, lift
from tachis_py.search.classes.shape import Shape
from tachis_py.search.evidence import Argued, Averaged, Ranked, Ranking, Wandering
from tachis_py.search.limits import GaveUpError
from tachis_py.search.sides.conditions import unpaid, wandering
from tachis_py.search.sides.measures import filled, mapped, rounded_up
from tachis_py.search.sides.prover import COUNTERS, Prover
from tachis_py.search.sides.trees import Leaf, Open, Point, Rounds, worth
from tachis_py.search.symbolic.graph import Split, steps
from tachis_py.search.symbolic.relevance import loop_conditions

_MOST_RANKS = 8
_MOST_SHAPES = 6  # for one rank
_REWARD = 1000.0  # for each point at which a rank falls, against the sizes of its coefficients


def ends(prover: Prover, ranks: Ranking | None) -> Argued | None:
    if ranks and (argued := prover.argued(Ranked(ranks))):
        return argued
    return next(filter(None, map(prover.argued, _wanderings(prover))), None)


def ranking(prover: Prover, *, with_cost: bool) -> Ranking | None:
    """Each rank falls at as many points as it can, and those are no concern of the next.

    `with_cost`, what a round costs counts as a fall.
    """
    if plain := _by_constants(prover.rounds, with_cost):
        return plain
    left, ranks, rate = list(prover.rounds.points), list[tuple[Averaged, tuple[int, ...]]](), ZERO
    while left and len(ranks) < _MOST_RANKS:
        tries = (_rank(prover, left, with_cost, *each) for each in _ways(prover, left))
        if (found := next(filter(None, tries), None)) is None:
            return None
        rank, labels, own_rate = found
        ranks.append((rank, labels))
        rate = lift(max(rate.constant, own_rate.constant))
        left = [point for point in left if point.label not in labels]
    return None if left else Ranking(tuple(ranks), rounded_up(rate))


def _by_constants(rounds: Rounds, with_cost: bool) -> Ranking | None:
    """If every cycle has a round with a cost: the longest way to one."""

    def is_free(leaf: Leaf) -> bool:
        return not (with_cost and leaf.cost.is_constant and leaf.cost.constant >= 1)

    points = {point.label: point for point in rounds.points}
    waiting = {leaf.label: [point.label for point in leaf.returns] for leaf in rounds.calls}
    free = {p.label: [leaf for leaf in p.leaves if is_free(leaf)] for p in rounds.points}
    later = {label: [n for leaf in free[label] for n, _ in leaf.gives] for label in points}
    lengths: dict[int, int] = {}

    def after(leaf: Leaf) -> int:
        return 1 + sum(lengths.get(name, 0) for name, _ in leaf.gives)

    try:
        for label in TopologicalSorter(later | waiting).static_order():
            if label in waiting:
                lengths[label] = max((lengths[each] for each in waiting[label]), default=0)
            elif label in points:
                lengths[label] = max(map(after, free[label]), default=0)
    except CycleError:
        return None
    paid = [after(leaf) for point in rounds.points for leaf in point.leaves if not is_free(leaf)]
    names = {name for point in rounds.points for name, _ in point.takes}
    rank = Averaged({name: lift(n) for name, n in lengths.items() if name in names}, None)
    return Ranking(((rank, tuple(points)),), lift(max(paid, default=0)))


def _ways(prover: Prover, points: list[Point]) -> Iterator[tuple[Shape, bool]]:
    """Shapes, each with whether to bound every outcome, which needs no notes for the choices."""
    if any(isinstance(part, Open) and not part.draw for point in points for part in point.parts):
        yield COUNTERS, True
    for _, shape in zip(range(_MOST_SHAPES), prover.shapes(), strict=False):
        yield shape, False


def _rank(
    prover: Prover, points: list[Point], with_cost: bool, shape: Shape, surely: bool
) -> tuple[Averaged, tuple[int, ...], Poly] | None:
    """A rank that rises at none of the points, those at which it falls, and its rate."""
    with suppress(GaveUpError):
        unknowns = prover.unknowns()
        values = unknowns.measure(prover.counting(shape), signed=not shape.modest)
        rank = Averaged(values, None if surely else {})
        rate = unknowns.number() if with_cost else ZERO
        unknowns.reserve(rank, lambda point: unpaid(values, rate) if point in points else None)
        unknowns.never_negative(values, at_cuts=not shape.modest)
        falls = {point: unknowns.number() for point in points}
        for point, fall in falls.items():
            unknowns.at_least_zero(1 - fall)
            unknowns.falls_by(point, rank, rate, fall)
        solution = unknowns.solve({fall.atoms[0].number: -_REWARD for fall in falls.values()})
        found = {p.label: filled(f, solution).constant for p, f in falls.items() if solution}
        if solution and (least := min(filter(None, found.values()), default=0)):
            rank, rate = mapped(
                filled((rank, rate), solution), lambda term: term * (1 / Fraction(least))
            )
            return rank, tuple(label for label, fall in found.items() if fall), rate
    return None


def _wanderings(prover: Prover) -> Iterator[Wandering]:
    """The variant is to be at least the distance to the end of one loop, or of all."""
    going_on = loop_conditions(prover.graph)
    guards = [
        (point, going_on[step])
        for point in prover.rounds.points
        if not point.exit and point.cut.kind in ("loop", "entry")
        for step in steps(point.cut.script, past_calls=False)
        if isinstance(step, Split) and step in going_on
        if going_on[step].leaves <= set(point.cut.symbols)
    ]
    choices = [guards, *([each] for each in guards[:_MOST_SHAPES] if guards[1:])]
    for chosen in choices:
        with suppress(GaveUpError):
            if (variant := _variant(prover, chosen)) and (found := _wandering(prover, variant)):
                yield found


def _variant(prover: Prover, guards: list[tuple[Point, Poly]]) -> Averaged | None:
    unknowns = prover.unknowns()
    shape = Shape("linear", 1, degree=1, modest=True)
    variant = Averaged(unknowns.measure(prover.counting(shape), signed=False))
    unknowns.reserve(variant, lambda _: unpaid(variant.values, ZERO))
    unknowns.never_negative(variant.values, at_cuts=False)
    for point in prover.rounds.points:
        unknowns.falls_by(point, variant, ZERO, ZERO)
        if not guards and not point.exit and point.cut.kind == "entry":
            unknowns.need(point.here, worth(variant.values, point.takes) - 1)
    for point, guard in guards:
        unknowns.need(point.here.given(guard), worth(variant.values, point.takes) - guard - 1)
    solution = unknowns.solve({})
    return filled(variant, solution) if solution else None


def _wandering(prover: Prover, variant: Averaged) -> Wandering | None:
    unknowns = prover.unknowns()
    rank = Averaged(unknowns.measure(prover.counting(COUNTERS), signed=False))
    argument = Wandering(variant, rank, unknowns.number())
    unknowns.reserve(rank, lambda point: wandering(point, argument))
    unknowns.never_negative(rank.values, at_cuts=False)
    for point in prover.rounds.points:
        most = worth(rank.values, point.takes) - 1
        unknowns.on_average(point, rank.means, wandering(point, argument), most)
    if not (solution := unknowns.solve({})):
        return None
    # The notes are for these very odds, so it is the rank that is scaled to make them whole.
    found = filled(argument, solution)
    whole = found.odds.constant.denominator
    rank = mapped(found.rank, lambda term: term * whole)
    return Wandering(variant, rank, found.odds * whole) if found.odds else None
