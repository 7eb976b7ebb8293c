"""What to change in a false claim. Each suggestion is one that the search has a certificate for."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from tachis_py.frontend.formula import Formula, conjunction
from tachis_py.frontend.items import Function
from tachis_py.search.arithmetic.estimates import estimate
from tachis_py.search.arithmetic.polynomial import Poly, symbol
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError
from tachis_py.search.presentation.notation import UnspeakableError, comparison
from tachis_py.search.strategy.attempts import attempts
from tachis_py.search.strategy.messages import keyword
from tachis_py.search.symbolic import claims, inputs
from tachis_py.search.verdict import Certified, Counterexample

_ATTEMPTS = 3


def advice(function: Function, found: Counterexample, budget: Budget) -> str | None:
    """An argument of `spec` with which the claim is true, if one is found within the budget."""
    with suppress(OutOfWorkError, GaveUpError, UnspeakableError):
        goal = claims.goal(function)
        for condition in _exclusions(goal, found):
            stronger = Simplex([condition])
            old = claims.conjuncts(function.claim.requires)
            kept = [part for part in old if not stronger.implies(goal.term(part))]
            requires = conjunction(*kept, comparison(condition, goal))
            if _certified(function.claiming(requires=requires), budget):
                return keyword("requires", requires, function)
        raises = (*function.claim.raises, str(found.detail))
        if found.kind == "raises" and _certified(function.claiming(raises=raises), budget):
            return f"raises=({', '.join(raises)}{',' * (len(raises) == 1)})"
    if found.kind in ("cost", "undefined") and (bound := true_bound(function, budget)):
        return keyword("cost", bound, function)
    return None


def true_bound(function: Function, budget: Budget) -> Formula | None:
    """A cost with which the rest of the claim holds, if one is found within the budget."""
    found = certified_bound(function, budget)
    return found.function.claim.cost if found else None


def certified_bound(function: Function, budget: Budget) -> Certified | None:
    with suppress(OutOfWorkError):
        return _certified(function.claiming(cost=None), budget)
    return None


def _certified(function: Function, budget: Budget) -> Certified | None:
    results = islice(attempts(function, budget), _ATTEMPTS) if inputs.exist(function) else ()
    return next((result for result in results if isinstance(result, Certified)), None)


def _exclusions(goal: claims.Goal, found: Counterexample) -> Iterator[Poly]:
    """Plain conditions that rule out the counterexample's inputs."""
    values, cost = inputs.point(goal.function, found.inputs), goal.function.claim.cost
    if found.kind == "cost" and cost and estimate(bound := goal.term(cost), values) < 0:
        yield from [bound] * (bound.is_linear and not bound.is_constant)
        yield from (symbol(i) for i, value in enumerate(values) if value < 0)
    if found.kind in ("raises", "undefined"):
        yield from (symbol(i) - low for low in (0, 1, 2) for i, v in enumerate(values) if v < low)
