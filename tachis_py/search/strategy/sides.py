"""Which graphs a lower bound, termination or a tail is looked for on, and with how much work."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from tachis_py.frontend.items import Function, Side
from tachis_py.frontend.overstated import objection
from tachis_py.search.evidence import Argued, Bounded, Ranking, Safe, Shown
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError
from tachis_py.search.sides import ending, lower, tails
from tachis_py.search.sides.prover import Prover
from tachis_py.search.strategy.analysis import Analysis, Views
from tachis_py.search.strategy.attempts import Record
from tachis_py.search.strategy.inference import Found
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import Dead
from tachis_py.search.verdict import Certified, Either

# The work for one fact: that nobody asked for, that an option asks for, and that is claimed.
_UNASKED, _ASKED, _CLAIMED = 1_500_000, 5_000_000, 15_000_000

_T = TypeVar("_T")


def of_records(
    records: Sequence[Record], certified: Certified | None, budget: Budget, *, raising: bool = False
) -> Iterator[Sides]:
    """The translation that is `certified`, or else each that has a graph, from the first.

    With `raising`, an exception that was not ruled out may escape.
    """
    if certified:
        found = (r for r in records if isinstance(r.outcome, Found))
        proof = certified.certificate
        own = [r for r in found if getattr(r.outcome, "certified", certified).certificate is proof]
        yield Sides(own[-1], budget, certified)
        return
    seen = set[int]()
    for record in sorted(records, key=lambda each: each.attempt.view != "general"):
        function = record.goal.function
        if isinstance(record.view, Analysis) and id(function.program) not in seen:
            seen.add(id(function.program))
            steps = record.view.graph.steps() if raising else ()
            codes = {s.exception for s in steps if isinstance(s, Dead) and s.reason == "raises"}
            names = tuple(e.name for e in function.program.exceptions if e.code in codes)
            function = function.claiming(raises=(*function.claim.raises, *names))
            yield Sides(record._replace(goal=replace(record.goal, function=function)), budget, None)


class Sides:
    """The searches on one translation. Each gives None if it finds nothing within its work."""

    def __init__(self, record: Record, budget: Budget, certified: Certified | None) -> None:
        self.function: Function = certified.function if certified else record.goal.function
        self.certified, self._record, self.budget = certified, record, budget
        self.goal: Goal = replace(record.goal, function=self.function)
        self._rankings: dict[tuple[int, bool], Ranking | None] = {}
        self._others: list[Prover] | None = None

    def ends(self, work: int = _UNASKED) -> Shown | None:
        def search(prover: Prover) -> Argued | None:
            return ending.ends(prover, self._ranking(prover, self.certified is not None))

        argued = self._first(search, work)
        return Shown(Side("ends"), argued) if argued else None

    def lower(self) -> Shown | None:
        found = None if objection(self.function, Side("at_least")) else self.greatest(plainly=True)
        return Shown(Side("at_least", found.bound), found.argued) if found else None

    def greatest(self, *, plainly: bool) -> Bounded | None:
        return self._stopping(lambda p, ranks: lower.greatest(p, ranks, plainly=plainly), _ASKED)

    def infinite(self) -> Bounded | None:
        return self._stopping(lower.infinite, _UNASKED)

    def endless(self) -> Bounded | None:
        return self._first(tails.endless, _ASKED)

    def behaves(self) -> Argued | None:
        return self._first(lambda prover: prover.argued(Safe()), _CLAIMED)

    def tail(self, chance: Fraction) -> Shown | None:
        if objection(self.function, side := Side("tail", None, chance)):
            return None
        return self._first(lambda prover: tails.least(prover, chance), _ASKED) or self._markov(side)

    def claimed(self, side: Side) -> Shown | None:
        if objection(self.function, side):
            return None
        if (bound := side.bound) is None:
            return self.ends(_CLAIMED)
        if side.chance:
            return self._markov(side) or self._first(lambda p: tails.claimed(p, side), _CLAIMED)
        found = self._stopping(lambda prover, ranks: lower.claimed(prover, ranks, bound), _CLAIMED)
        return Shown(side, found.argued) if found else None

    def _markov(self, side: Side) -> Shown | None:
        assert side.chance
        with suppress(GaveUpError, OutOfWorkError):
            if self.certified:
                return tails.markov(self.goal, side.chance, side.bound, self.budget.part(_UNASKED))
        return None

    def _stopping(
        self, search: Callable[[Prover, Ranking], Bounded | None], work: int
    ) -> Bounded | None:
        def ranked(prover: Prover) -> Bounded | None:
            ranks = self._ranking(prover, with_cost=True)
            return search(prover, ranks) if ranks else None

        return self._first(ranked, work)

    def _ranking(self, prover: Prover, with_cost: bool) -> Ranking | None:
        if (key := (id(prover), with_cost)) not in self._rankings:
            self._rankings[key] = ending.ranking(prover, with_cost=with_cost)
        return self._rankings[key]

    def _first(self, search: Callable[[Prover], _T | None], work: int) -> _T | None:
        """A claim is worth other views of the function too."""
        budget = self.budget.part(work)
        with suppress(OutOfWorkError, OverflowError):
            for prover in self._provers(budget, is_thorough=work == _CLAIMED):
                prover.budget = budget
                with suppress(GaveUpError):
                    if found := search(prover):
                        return found
        return None

    def _provers(self, budget: Budget, is_thorough: bool) -> Iterator[Prover]:
        yield from filter(None, [self._own])
        if self._others is None and (is_thorough or self._own is None):
            views = Views(self.goal, budget)
            is_general = self._own and self._record.attempt.view == "general"
            others = (views.all_states or views.states, None if is_general else views.general)
            self._others = [self._prover(view) for view in others if isinstance(view, Analysis)]
        yield from (self._others or ()) if is_thorough or self._own is None else ()

    @cached_property
    def _own(self) -> Prover | None:
        """On the graph of the upper bound, unless that has steps which only credits can follow."""
        view, outcome = self._record.view, self._record.outcome
        assert isinstance(view, Analysis)
        prover = self._prover(view)
        if self.certified and isinstance(outcome, Found):
            scripts = self.certified.certificate
            while isinstance(scripts, Either):
                scripts = scripts.yes
            prover.solutions, prover.scripts = outcome.solutions, scripts
        with suppress(GaveUpError):
            return prover if prover.rounds else None
        return None

    def _prover(self, view: Analysis) -> Prover:
        return Prover(self.goal, view.graph, view.credits, view.parameters, self.budget)
