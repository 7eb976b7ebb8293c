"""The search for one function: a certificate, a counterexample, or what is in the way."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from tachis_py.frontend.formula import TRUE, conjunction
from tachis_py.frontend.items import Function, SourceError, Unsupported
from tachis_py.search.arithmetic.polynomial import lift
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.refutation.refuter import Refuter
from tachis_py.search.refutation.unfolding import Counterexample
from tachis_py.search.strategy import messages
from tachis_py.search.strategy.advice import advice, true_bound
from tachis_py.search.strategy.attempts import attempts
from tachis_py.search.symbolic import claims, inputs
from tachis_py.search.verdict import Certified, Open, Refuted

Verdict: TypeAlias = Certified | Refuted | Open | Unsupported

# Transitions of the machine to spend on looking for a counterexample, at first and in all.
_QUICK, _THOROUGH = 30_000, 1_000_000
_SHARE = 0.9  # of the time limit, so that the search ends by itself, with a message
_ASIDE_SECONDS = 5.0  # for what only improves a message


def decide(function: Function, *, infer: bool, seconds: float) -> Verdict:
    """With `infer`, only the `requires` of a claim is kept; otherwise a missing cost is found."""
    deadline = Deadline(seconds * _SHARE)
    if infer:
        function = _to_infer(function)
    if empty := check_satisfiable(function):
        return empty
    # Inference lets any exception escape, so all that a run can show then is a type error.
    raises = tuple(raised.name for raised in function.program.exceptions)
    refuter = Refuter(function.claiming(raises=raises) if infer else function, deadline)
    left, effort = messages.gave_up(function, "the search ran out of time"), _QUICK
    try:
        for attempt in attempts(function, deadline, find_raises=infer):
            if isinstance(attempt, Certified):
                return attempt
            left = attempt
            if found := refuter.search(effort):
                return _explain(function, found, deadline)
            effort += _QUICK if function.claim.cost else 0
    except OutOfTimeError:
        return messages.out_of_time(left)
    with suppress(OutOfTimeError):
        bound = function.claim.cost and true_bound(function, deadline.share(1 / 4))
        if bound and (found := refuter.search_below(bound, 3 * _THOROUGH)):
            return _explain(function, found, deadline)
        if found := refuter.search(_THOROUGH // 4 if infer else _THOROUGH):
            return _explain(function, found, deadline)
    return left


def check_satisfiable(function: Function) -> Open | None:
    """None if some input meets `requires`. Raises `SourceError` if provably none does."""
    if inputs.exist(function):
        return None
    with suppress(GaveUpError, OutOfTimeError):
        assumed = claims.goal(function.claiming(cost=None, ensures=TRUE)).assumed
        absurd = Obligation("safety", context(assumed), lift(-1), None)
        if Certifier(Deadline(_ASIDE_SECONDS)).refutation(absurd):
            message = f"no input of {function.name} meets its `requires`"
            raise SourceError(function.file, function.line, message)
    return messages.gave_up(function, "found no input that meets `requires`")


def _to_infer(function: Function) -> Function:
    bare = replace(function.claiming(cost=None, ensures=TRUE, raises=()), result=None)
    guarded = bare.claiming(requires=conjunction(bare.claim.requires, function.guards))
    return guarded if inputs.exist(guarded) else bare


def _explain(
    function: Function, found: Counterexample, deadline: Deadline
) -> Refuted | Unsupported:
    if found.kind == "type error":
        return messages.unsupported(function, found)
    remedy = advice(function, found, Deadline(min(deadline.left, _ASIDE_SECONDS)))
    return messages.refuted(function, found, remedy)
