"""The order in which analyses and template shapes are tried: the cheap and likely first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from tachis_py.frontend.items import Function
from tachis_py.search import claims, inference, messages
from tachis_py.search.analysis import analyses
from tachis_py.search.graph import Dead
from tachis_py.search.limits import Deadline, GaveUpError
from tachis_py.search.obligations import Obligation
from tachis_py.search.potentials import Certifier
from tachis_py.search.verdict import Certified, Open


def attempts(
    function: Function, deadline: Deadline, *, find_raises: bool = False
) -> Iterator[Certified | Open]:
    """After each attempt, a certificate or the most telling obstacle so far."""
    try:
        goal = claims.goal(function)
    except GaveUpError as error:
        yield messages.gave_up(function, error.reason)
        return
    certifier = Certifier(deadline)
    allowed = frozenset(raised.code for raised in function.allowed_exceptions)
    obstacle: Open | None = None
    postponed: Iterator[Certified | None] | None = None
    for analysis in analyses(goal, deadline):
        if isinstance(analysis, GaveUpError):
            yield (
                obstacle := obstacle or messages.gave_up(function, analysis.reason, analysis.line)
            )
            continue
        aim, unsafe = goal, certifier.unsafe(analysis.graph, allowed)
        if find_raises:
            aim, unsafe = _allowing(goal, unsafe)
        if unsafe:
            yield (obstacle := obstacle or messages.unsafe(function, unsafe[0]))
            continue
        # Only one analysis is taken past linear shapes, and to the last shapes only at the end.
        rounds = inference.rounds(aim, analysis, certifier, deadline)
        is_main = postponed is None and not analysis.enumerates
        if is_main or obstacle is None:
            obstacle = messages.unbounded(function, analysis)
        for result in islice(rounds, 2 if is_main else 1):
            yield result or obstacle
        postponed = rounds if is_main else postponed
    for result in postponed or ():
        assert obstacle
        yield result or obstacle


def _allowing(goal: claims.Goal, unsafe: list[Obligation]) -> tuple[claims.Goal, list[Obligation]]:
    """The goal with the exceptions that could not be ruled out, and the other failures."""
    codes, others = set[int](), list[Obligation]()
    for obligation in unsafe:
        if isinstance(obligation.source, Dead) and obligation.source.reason == "raises":
            codes.add(obligation.source.exception)
        else:
            others.append(obligation)
    raises = tuple(e.name for e in goal.function.program.exceptions if e.code in codes)
    return replace(goal, function=goal.function.claiming(raises=raises)), others
