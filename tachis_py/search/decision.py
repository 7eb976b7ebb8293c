"""The search for one function: a certificate, a counterexample, or what is in the way."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

from tachis_py.frontend.formula import TRUE, conjunction
from tachis_py.frontend.items import Function, SourceError, Unsupported
from tachis_py.search import claims, inference, inputs, messages, syntax
from tachis_py.search.analysis import Analysis, analyses
from tachis_py.search.graph import Dead
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.notation import UnspeakableError, comparison
from tachis_py.search.obligations import Obligation, context
from tachis_py.search.polynomial import lift, symbol
from tachis_py.search.potentials import Certifier
from tachis_py.search.refute import Counterexample, Unfolding
from tachis_py.search.verdict import Certified, Open, Refuted

Verdict: TypeAlias = Certified | Refuted | Open | Unsupported

_SMALL_INPUTS = 40
_QUICK, _THOROUGH = 4_000, 60_000  # stretches of runs to unfold, over all inputs
_SHARE = 0.9  # of the time limit, so that the search ends by itself, with a message
_ADVICE_SECONDS = 5.0


def decide(function: Function, *, infer: bool, seconds: float) -> Verdict:
    """With `infer`, only the `requires` of a claim is kept; otherwise a missing cost is found."""
    deadline = Deadline(seconds * _SHARE)
    if infer:
        function = _to_infer(function)
    if empty := check_satisfiable(function):
        return empty
    refuter = _Refuter(function, infer, deadline)
    left = messages.gave_up(function, "the search ran out of time")
    try:
        for attempt in _attempts(function, infer, deadline):
            if isinstance(attempt, Certified):
                return attempt
            left = attempt
            if found := refuter.search(_QUICK):
                return _explain(function, found, deadline)
        if found := refuter.search(_THOROUGH):
            return _explain(function, found, deadline)
    except OutOfTimeError:
        return Open(f"{left.message}\n          or allow more time with --timeout")
    return left


def check_satisfiable(function: Function) -> Open | None:
    """None if some input meets `requires`. Raises `SourceError` if provably none does."""
    if next(inputs.small(function), None) is not None:
        return None
    with suppress(GaveUpError, OutOfTimeError):
        goal = claims.goal(replace(function, claim=replace(function.claim, ensures=TRUE)))
        absurd = Obligation("safety", context(goal.assumed), lift(-1), None)
        if Certifier(Deadline(_ADVICE_SECONDS)).refutation(absurd):
            raise SourceError(
                function.file, function.line, f"no input of {function.name} meets its `requires`"
            )
    return messages.gave_up(
        function, "found no input that meets `requires`, so the claim may say nothing"
    )


def _to_infer(function: Function) -> Function:
    claim = replace(function.claim, cost=None, ensures=TRUE, raises=())
    guarded = replace(claim, requires=conjunction(claim.requires, function.guards))
    with_guards = replace(function, claim=guarded, result=None)
    usable = next(inputs.small(with_guards), None) is not None
    return with_guards if usable else replace(with_guards, claim=claim)


def _attempts(function: Function, infer: bool, deadline: Deadline) -> Iterator[Certified | Open]:
    """After each attempt, the certificate or the most telling obstacle so far."""
    certifier = Certifier(deadline)
    try:
        goal = claims.goal(function)
        if function.claim.cost:
            goal.term(function.claim.cost)
    except GaveUpError as error:
        yield messages.gave_up(function, error.reason)
        return
    obstacle: Open | None = None
    later = list[tuple[Analysis, Iterator[Certified | None]]]()
    for analysis in analyses(goal, deadline):
        if isinstance(analysis, GaveUpError):
            continue
        unsafe = certifier.unsafe(
            analysis.graph, frozenset(e.code for e in function.allowed_exceptions)
        )
        aim = goal
        if infer:
            aim, unsafe = _allowing(goal, unsafe)
        if unsafe:
            yield (obstacle := obstacle or messages.unsafe(function, unsafe[0]))
            continue
        rounds = inference.attempts(aim, analysis, certifier, deadline)
        obstacle = obstacle if later else messages.unbounded(function, analysis.graph)
        later.append((analysis, rounds))
        assert obstacle
        for result in rounds:
            yield result or obstacle
    yield obstacle or messages.gave_up(function, "it has too many different states")


def _allowing(goal: claims.Goal, unsafe: list[Obligation]) -> tuple[claims.Goal, list[Obligation]]:
    """The goal with the exceptions that could not be ruled out, and the other failures."""
    function = goal.function
    raising = {
        o: o.source.exception
        for o in unsafe
        if isinstance(o.source, Dead) and o.source.reason == "raises"
    }
    raises = tuple(e.name for e in function.program.exceptions if e.code in raising.values())
    function = replace(function, claim=replace(function.claim, raises=raises))
    return replace(goal, function=function), [o for o in unsafe if o not in raising]


class _Refuter:
    """Unfolds small inputs and a few larger ones side by side, going on where it left off."""

    def __init__(self, function: Function, infer: bool, deadline: Deadline) -> None:
        if infer:  # Any exception will do, so only a type error can be found.
            raises = tuple(raised.name for raised in function.program.exceptions)
            function = replace(function, claim=replace(function.claim, raises=raises))
        self._function, self._infer, self._deadline = function, infer, deadline
        self._unfoldings: list[Unfolding] | None = None
        self._done = 0

    def search(self, work: int) -> Counterexample | None:
        function = self._function
        if self._unfoldings is None:
            root = syntax.root(function.program.entry)
            tried = [*islice(inputs.small(function), _SMALL_INPUTS)]
            tried += (
                each
                for size in (8, 30, 120)
                for each in inputs.around(function, size, 3)
                if each not in tried
            )
            self._unfoldings = [Unfolding(function, root, each) for each in tried]
        share = 16
        while self._unfoldings and self._done < (_QUICK // 4 if self._infer else work):
            for unfolding in self._unfoldings:
                if found := unfolding.advance(share, self._deadline):
                    return found
                self._done += share
            self._unfoldings = [each for each in self._unfoldings if not each.finished]
            share = min(2 * share, 512)
        return None


def _explain(
    function: Function, found: Counterexample, deadline: Deadline
) -> Refuted | Unsupported:
    if found.kind == "type error":
        guessed = [f"{p.name}: {p.type}" for p in function.parameters if p.guessed]
        construct = "an operation that raises TypeError or has no model for these values"
        advice = (
            f"annotate the parameters, which were taken to be {', '.join(guessed)}"
            if guessed
            else "see docs/python.md"
        )
        place = function.file, found.line
        return Unsupported(
            function.name,
            function.file,
            function.line,
            function.has_spec,
            function.model,
            construct,
            place,
            advice,
        )
    remedy = None
    with suppress(OutOfTimeError, GaveUpError, UnspeakableError):
        remedy = _advice(function, found, Deadline(min(deadline.left, _ADVICE_SECONDS)))
    return messages.refuted(function, found, remedy)


def _advice(function: Function, found: Counterexample, deadline: Deadline) -> str | None:
    """A change to the claim with which the search has a certificate for it."""

    def certified(**changes: object) -> Certified | None:
        changed = replace(function, claim=replace(function.claim, **changes))  # type: ignore[arg-type]
        if next(inputs.small(changed), None) is None:
            return None
        results = islice(_attempts(changed, False, deadline), 3)
        return next((result for result in results if isinstance(result, Certified)), None)

    claim, goal = function.claim, claims.goal(function)
    conditions = []
    if found.kind == "cost" and claim.cost:
        conditions = [term] if (term := goal.term(claim.cost)).is_linear and term.leaves else []
    if found.kind != "ensures":
        values = inputs.point(function, found.inputs)
        conditions += (
            s - v - 1
            for s, v in zip(map(symbol, range(goal.inputs)), values, strict=True)
            if found.kind != "cost"
        )
    for condition in conditions:
        requires = conjunction(claim.requires, comparison(condition, goal))
        if certified(requires=requires):
            return messages.keyword("requires", requires, function)
    if found.kind == "raises" and certified(raises=(raises := (*claim.raises, str(found.detail)))):
        return f"raises=({', '.join(raises)}{',' * (len(raises) == 1)})"
    if found.kind in ("cost", "undefined") and (inferred := certified(cost=None)):
        assert inferred.function.claim.cost
        return messages.keyword("cost", inferred.function.claim.cost, function)
    return None
