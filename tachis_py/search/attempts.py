"""The order in which analyses and template shapes are tried: the cheap and likely first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from tachis_py.frontend.items import Function
from tachis_py.search import claims, inference, messages
from tachis_py.search.analysis import analyses
from tachis_py.search.graph import Dead
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.obligations import Obligation
from tachis_py.search.potentials import Certifier
from tachis_py.search.standings import Best
from tachis_py.search.verdict import Certified, Open

_FEW_NODES = 8


def attempts(
    function: Function, deadline: Deadline, *, find_raises: bool = False
) -> Iterator[Certified | Open]:
    """The most telling obstacle after each failed attempt, and last a certificate if any.

    While an inferred bound is loose, the later attempts may still improve on it.
    """
    best = Best(deadline.share(1))
    try:
        for obstacle in _attempts(function, best, find_raises):
            if best.certified is None:
                yield obstacle
            elif best.attempts:
                best.attempts -= 1
            else:
                break
    except OutOfTimeError:
        if best.certified is None:
            raise
    if best.certified:
        yield best.certified


def _attempts(function: Function, best: Best, find_raises: bool) -> Iterator[Open]:
    """After each attempt, what is in the way if `best` has no certificate yet."""
    try:
        goal = claims.goal(function)
    except GaveUpError as error:
        yield messages.gave_up(function, error.reason)
        return
    certifier = Certifier(best.deadline)
    allowed = frozenset(raised.code for raised in function.allowed_exceptions)
    obstacle: Open | None = None
    postponed, has_main = list[Iterator[None]](), False
    for analysis in analyses(goal, best.deadline):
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
        # The first plain analysis is taken past linear shapes, and to the last shapes only at the
        # end unless it has given a bound. Small ones that came before it go on at the end too.
        rounds = inference.rounds(aim, analysis, certifier, best)
        is_main = not has_main and not analysis.is_special
        if is_main or obstacle is None:
            obstacle = messages.unbounded(function, analysis)
        for _ in islice(rounds, 2 if is_main else 1):
            yield obstacle
        for _ in rounds if is_main and best.certified else ():
            yield obstacle
        if is_main or (not has_main and len(analysis.templates.relevance.nodes) <= _FEW_NODES):
            postponed.append(rounds)
        has_main |= is_main
    for _ in zip_longest(*postponed):
        assert obstacle
        yield obstacle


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
