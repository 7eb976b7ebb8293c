"""The order in which analyses and template shapes are tried: the cheap and likely first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from tachis_py.frontend.items import Function
from tachis_py.search.facts.obligations import Obligation
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.potentials.ranking import Best
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.strategy import inference, messages
from tachis_py.search.strategy.analysis import analyses
from tachis_py.search.symbolic import claims
from tachis_py.search.symbolic.graph import Dead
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
    except OverflowError:
        yield messages.gave_up(function, "its numbers are too large for the linear programs")
    if best.certified:
        yield best.certified


def _attempts(function: Function, best: Best, find_raises: bool) -> Iterator[Open]:
    """After each attempt, what is in the way if `best` has no certificate yet.

    Each analysis gets one round of shapes. The main one, which is the first that is not special,
    gets two, and the rest at once if those gave a bound. What is left of it, and of small ones
    that came before it, is postponed to the end.
    """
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
        rounds = inference.rounds(aim, analysis, certifier, best)
        if has_main or analysis.is_special:
            obstacle = obstacle or messages.unbounded(function, analysis)
            yield from (obstacle for _ in islice(rounds, 1))
            if not has_main and len(analysis.templates.relevance.nodes) <= _FEW_NODES:
                postponed.append(rounds)
        else:
            has_main, obstacle = True, messages.unbounded(function, analysis)
            yield from (obstacle for _ in islice(rounds, 2))
            if best.certified:
                yield from (obstacle for _ in rounds)
            postponed.append(rounds)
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
