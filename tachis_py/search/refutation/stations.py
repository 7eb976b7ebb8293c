"""An unfolding as a certificate of `theories/sides/unfolding.v`: stations, and courses between."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, ite, lift, total
from tachis_py.search.evidence import Course, Station, Unfolded
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.refutation.unfolding import State, Unfolding
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.values import Cell, Code, Left, Pair, Right, Value

MOST_STATIONS = 1200
_MOST_STATES = 40_000
_LONGEST = 40  # draws and rounds in one course
_GRID = 2**56  # on which the numbers lie, each `_MARGIN` steps of it below what it could be
_MARGIN = 2
LAUNCH = 2  # transitions from the whole call to where the search's machine starts


def certified(unfolding: Unfolding, budget: Budget, most: int = MOST_STATIONS) -> Unfolded | None:
    """For one that `keeps` its states. None if it would have more than the `most` stations."""
    assert unfolding.first
    states, lengths, arrivals = [unfolding.first], {unfolding.first: 0}, Counter[State]()
    for state in states:
        arrivals.update(state.successors)
        for later in (each for each in state.successors if each not in lengths):
            lengths[later] = (
                0 if later.arrival and lengths[state] > _LONGEST else lengths[state] + 1
            )
            states.append(later)
    stations = [
        s for s in states if s.arrival and not s.machine and (arrivals[s] > 1 or not lengths[s])
    ]
    if len(stations) > most or len(states) > _MOST_STATES:
        return None
    values = _values(states, set(stations), unfolding.rounds + 1, budget)
    numbers = {state: n for n, state in enumerate(s for s in stations if values[s])}
    return _Writer(unfolding, numbers, set(stations), values, budget).unfolded()


def _values(
    states: list[State], stations: set[State], sweeps: int, budget: Budget
) -> dict[State, int]:
    """What is gained from each state on, in steps of the grid. They only ever rise, from 0."""
    values = dict.fromkeys(states, 0)
    rows = [(s, math.floor(s.cost * _GRID) - _MARGIN * (s in stations)) for s in reversed(states)]
    for _ in range(sweeps):
        budget.spend(len(rows))
        before = values[states[0]], sum(values.values())
        for state, own in rows:
            values[state] = max(
                own + sum(map(values.__getitem__, state.successors)) // state.count, 0
            )
        if before == (values[states[0]], sum(values.values())):
            break
    return values


class _Writer:
    def __init__(
        self,
        unfolding: Unfolding,
        numbers: dict[State, int],
        stations: set[State],
        values: dict[State, int],
        budget: Budget,
    ) -> None:
        assert unfolding.first
        self._first, self._numbers, self._stations = unfolding.first, numbers, stations
        self._values, self._budget = values, budget
        self._limit = None if unfolding.most is None else unfolding.least_excess
        self._goals: list[Poly] = []

    def unfolded(self) -> Unfolded | None:
        least = Fraction(self._values[self._first], _GRID)
        course, need = self._course(self._first, ZERO)
        self._goals.append(need - least)
        stations = []
        for state in self._numbers:
            assert state.arrival
            before, gained = self._before(state), Fraction(self._values[state], _GRID)
            onward, need = self._course(state, before)
            self._goals.append(need - gained - Fraction(1, _GRID))
            stations.append(Station(_canonical(state.arrival)[0], before, gained, onward))
        certifier, here = Certifier(self._budget), context([])
        open_ = (goal for goal in self._goals if not goal.is_constant or goal.constant < 0)
        found = [certifier.refutation(Obligation("cost", here, goal, None)) for goal in open_]
        if None in found:
            return None
        opening = replace(course, transitions=course.transitions + LAUNCH)
        return Unfolded(
            tuple(stations), _GRID, least, opening, tuple(filter(None, found)), self._limit
        )

    def _before(self, state: State) -> Poly:
        return ZERO if self._limit is None else state.paid

    def _banked(self, paid: Poly) -> Poly:
        return paid if self._limit is None else ite(paid - self._limit, 1, 0)

    def _course(self, state: State, paid: Poly) -> tuple[Course, Poly]:
        """And what it gains, with what was `paid` before."""
        self._budget.spend(30)
        paid, transitions = paid + state.price, state.transitions
        usual = self._banked(paid)
        if state.outcomes is not None:
            pairs = zip(state.outcomes, state.successors, strict=False)
            followed = [
                (i, *self._course(s, paid)) for i, s in reversed([*pairs]) if self._values[s]
            ]
            beyond = total(need - usual for *_, need in followed) * Fraction(1, state.count)
            outcomes = tuple((i, course) for i, course, _ in followed)
            return Course(transitions, outcomes), usual + beyond
        if not state.successors or not self._values[later := state.successors[0]]:
            return Course(transitions), usual
        if later not in self._stations:
            course, need = self._course(later, paid)
            return replace(course, transitions=transitions + course.transitions), need
        assert state.leaving
        merge = self._numbers[later], _canonical(state.leaving)[1]
        more = paid if self._limit is None else ZERO
        self._goals.append(paid - self._before(later))
        return Course(transitions, merge=merge), lift(Fraction(self._values[later], _GRID)) + more


def _canonical(state: Snapshot) -> tuple[Snapshot, tuple[int, ...]]:
    """With only the variables and the cells that are still of use, and which cells those are."""
    numbers, cells = dict[int, int](), dict[int, Value]()

    def kept(value: Value) -> Value:
        match value:
            case Pair(first, second):
                return Pair(kept(first), kept(second))
            case Left(inner) | Right(inner):
                return type(value)(kept(inner))
            case Code(syntax, address, env):
                return Code(syntax, address, {n: kept(env[n]) for n in syntax.free if n in env})
            case Cell(old):
                if old not in numbers:
                    number = numbers[old] = len(numbers)
                    cells[number] = kept(state.cells[old])
                return Cell(numbers[old])
        return value

    return replace(state, roots=list(map(kept, state.roots)), cells=cells), tuple(numbers)
