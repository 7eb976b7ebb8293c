"""How much of a solution's credits go unspent, along a few runs of its graph.

What a bound exceeds the cost by is the expected sum of what each obligation on the way has to
spare. That is 0 on every run if the bound is exact, so a few short runs tell. They only steer
the search: no verdict rests on them.
"""

from __future__ import annotations

import random
from collections.abc import Hashable, Sequence
from contextlib import suppress

from tachis_py.search.arithmetic.estimates import estimate
from tachis_py.search.arithmetic.polynomial import ZERO, Poly
from tachis_py.search.potentials.synthesis import Solution
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Each,
    Ghost,
    Jump,
    Know,
    Lookup,
    Name,
    Run,
    Sample,
    Script,
    Split,
)

_MOST_VISITS = 200  # to cuts, in one run
_LARGEST_ELEMENT = 9  # that a run pretends to find in a list


class _StopError(Exception):
    """The run has ended, or has gone on for long enough."""


class Slack:
    """A bound must pay for the dearest elements that a list could hold. What it wastes when the
    elements are cheaper is counted only `with_data`, since no bound in the inputs can avoid it.
    """

    def __init__(self, solution: Solution, *, with_data: bool) -> None:
        self._graph, self._with_data = solution.graph, with_data
        self._potentials, self._spare = solution.potentials, solution.spare
        self._unit = solution.scale.unit
        self._source = random.Random(0)
        self._visits, self._spent, self._wasted = 0, 0.0, 0.0

    def share(self, inputs: Sequence[int]) -> float | None:
        """The part of the credits that one run wastes, or None if it needs none."""
        self._visits, self._spent, self._wasted = 0, 0.0, 0.0
        with suppress(_StopError, OverflowError, RecursionError):
            self._leave(self._graph.start.script, list(inputs))
        credits = self._spent + self._wasted
        return self._wasted / credits if credits > 1e-6 else None

    def _leave(self, script: Script | None, values: list[int]) -> tuple[Cut, list[int]]:
        """Runs to the exit of a procedure, and gives that with its symbols' values."""
        while True:
            match script:
                case Run(_, cost, script):
                    self._spent += estimate(cost, values) / self._unit
                case Know(rest=script):
                    pass
                case Split(condition, yes, no):
                    script = yes if estimate(condition, values) > -1e-9 else no
                case Each(cost, outcomes):
                    self._spent += estimate(cost, values) / self._unit
                    script = self._source.choice(outcomes)
                case Sample(cost, top, outcome):
                    self._spent += estimate(cost, values) / self._unit
                    drawn = self._source.randint(0, max(_whole(top, values), 0))
                    values = [*values[: outcome.number], drawn]
                    self._waste((script, "sample"), values)
                    if isinstance(script := script.rest, Lookup):
                        misses = drawn >= estimate(script.size, values)
                        self._waste((script, misses), values)
                        script = script.outcomes[misses]
                case Ghost(fresh=0, rest=script):
                    pass
                case Ghost():  # Its symbols cannot be made up, so the run says nothing.
                    self._spent = self._wasted = 0
                    raise _StopError
                case Name(symbol):
                    values = [*values[: symbol.number], self._source.randint(0, _LARGEST_ELEMENT)]
                    self._waste((script, "name") if self._with_data else None, values)
                    script = script.rest
                case Jump(target, _, arguments):
                    values = [_whole(argument, values) for argument in arguments]
                    if target.script is None:
                        return target, values
                    self._visit(target, values)
                    script = target.script
                case Call(entry, first_fresh, returns):
                    exit, results = self._leave(entry, values)
                    values = [*values[:first_fresh], *results[len(entry.arguments) :]]
                    if self._with_data or self._potentials.get(entry.target):
                        self._waste((script, exit), values)
                    else:
                        self._waste_anyway(script, values)
                    script = returns.get(exit)
                case _:
                    raise _StopError

    def _visit(self, node: Cut, values: list[int]) -> None:
        self._visits += 1
        if self._visits > _MOST_VISITS:
            raise _StopError
        self._waste((node, "node"), values)

    def _waste(self, obligation: Hashable, values: list[int]) -> None:
        self._wasted += max(estimate(self._spare.get(obligation, ZERO), values), 0)

    def _waste_anyway(self, search: Call, values: list[int]) -> None:
        """Counts what is wasted whatever a walk over a list finds."""
        spares = (self._spare[search, e].substitute(search.determined(e)) for e in search.returns)
        known = [s for s in spares if all(a.number < search.first_fresh for a in s.leaves)]
        self._wasted += max(min((estimate(spare, values) for spare in known), default=0), 0)


def _whole(term: Poly, values: Sequence[int]) -> int:
    return round(estimate(term, values))
