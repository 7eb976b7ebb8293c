"""What to change in a false claim. Each suggestion is one that the search has a certificate for."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from tachis_py.frontend.formula import conjunction
from tachis_py.frontend.items import Function
from tachis_py.search import claims, inputs
from tachis_py.search.attempts import attempts
from tachis_py.search.estimates import estimate
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.messages import keyword
from tachis_py.search.notation import UnspeakableError, comparison
from tachis_py.search.polynomial import Poly, symbol
from tachis_py.search.refute import Counterexample
from tachis_py.search.simplex import Simplex
from tachis_py.search.verdict import Certified

_ATTEMPTS = 3


def advice(function: Function, found: Counterexample, deadline: Deadline) -> str | None:
    """An argument of `spec` with which the claim is true, if one is found in time."""

    def certified(changed: Function) -> Certified | None:
        results = islice(attempts(changed, deadline), _ATTEMPTS) if inputs.exist(changed) else ()
        return next((result for result in results if isinstance(result, Certified)), None)

    with suppress(OutOfTimeError, GaveUpError, UnspeakableError):
        goal = claims.goal(function)
        for condition in _exclusions(goal, found):
            stronger = Simplex([condition])
            old = claims.conjuncts(function.claim.requires)
            kept = [part for part in old if not stronger.implies(goal.term(part))]
            requires = conjunction(*kept, comparison(condition, goal))
            if certified(function.claiming(requires=requires)):
                return keyword("requires", requires, function)
        raises = (*function.claim.raises, str(found.detail))
        if found.kind == "raises" and certified(function.claiming(raises=raises)):
            return f"raises=({', '.join(raises)}{',' * (len(raises) == 1)})"
        if found.kind in ("cost", "undefined") and (
            true := certified(function.claiming(cost=None))
        ):
            assert true.function.claim.cost
            return keyword("cost", true.function.claim.cost, function)
    return None


def _exclusions(goal: claims.Goal, found: Counterexample) -> Iterator[Poly]:
    """Plain conditions that rule out the counterexample's inputs."""
    values, cost = inputs.point(goal.function, found.inputs), goal.function.claim.cost
    if found.kind == "cost" and cost and estimate(bound := goal.term(cost), values) < 0:
        yield from [bound] * (bound.is_linear and not bound.is_constant)
        yield from (symbol(i) for i, value in enumerate(values) if value < 0)
    if found.kind in ("raises", "undefined"):
        yield from (symbol(i) - low for low in (0, 1, 2) for i, v in enumerate(values) if v < low)
