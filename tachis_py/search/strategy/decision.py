"""The search for one function: a certificate, a counterexample, or what is in the way."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from tachis_py.frontend.formula import TRUE, conjunction
from tachis_py.frontend.items import Function, SourceError, Unsupported
from tachis_py.randml.terms import RecV
from tachis_py.search.arithmetic.polynomial import lift
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import (
    Budget,
    DeferredError,
    GaveUpError,
    OutOfTimeError,
    OutOfWorkError,
)
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.presentation.short import short_form
from tachis_py.search.refutation.refuter import Refuter
from tachis_py.search.strategy import messages, preconditions
from tachis_py.search.strategy.advice import advice, true_bound
from tachis_py.search.strategy.attempts import NOBODY, Observer, attempts
from tachis_py.search.strategy.translations import first_verdict
from tachis_py.search.symbolic import claims, inputs
from tachis_py.search.verdict import (
    Certified,
    Counterexample,
    Open,
    Refuted,
    Short,
    TimedOut,
    Verdict,
)

# Transitions of the machine to spend on looking for a counterexample, at first and in all.
_QUICK, _THOROUGH = 30_000, 1_000_000
_WORK = 30_000_000  # for one translation of a function
_STEPS_WORK = 10_000_000  # for inferring steps from an exact one, which a coarse one counts as well
_COARSE_WORK = 6_000_000  # for inferring from a coarse one; once that is spent, later ones get less
_ALL_WORK = 45_000_000  # for all that infer from a coarse one, and again for all of the others
_ASIDE = 4_000_000  # for what only improves a report
_DEFERRED = Open("it is tried last")


def decide(
    item: Function | Unsupported,
    *,
    infer: bool,
    seconds: float,
    effort: float = 1,
    observer: Observer = NOBODY,
) -> Verdict:
    """With `infer`, only the `requires` of a claim is kept; otherwise a missing cost is found.

    `effort` multiplies the budget of work, and `seconds` is the backstop.
    """
    budget = Budget.of(math.inf, seconds, effort)
    shared, spent = budget.part(_ALL_WORK), Counter[bool]()
    coarse: Budget | None = None

    def decide_one(function: Function, *, may_defer: bool = True) -> Verdict:
        nonlocal coarse
        function = _to_infer(function) if infer else function
        if not (infer and function.program.unknowns):
            work = _STEPS_WORK if infer and function.model == "steps" else _WORK
            hasty = replace(observer, defers=infer and may_defer)
            try:
                return _decide(function, infer, budget, shared.part(work), hasty)
            except DeferredError:
                return _DEFERRED
        # Those with limits start afresh, and no exact search can leave a coarse one without work.
        coarse, before = coarse or budget.part(_ALL_WORK), budget.spent
        has_limits = any(parameter.is_limit for parameter in function.parameters)
        is_first, is_spent = not spent, spent[has_limits] >= _COARSE_WORK
        work = _COARSE_WORK // ((2 if has_limits else 4) if is_spent else 1)
        work *= 2 if is_first and _recurs(function) else 1
        verdict = _decide(function, infer, budget, coarse.part(work), observer)
        spent[has_limits] += budget.spent - before
        return verdict

    try:
        verdict = first_verdict(item, infer, observer.around(decide_one))
        if verdict == _DEFERRED and isinstance(item, Function):
            verdict = decide_one(item, may_defer=False)
        if isinstance(verdict, Certified):
            is_inferred = infer or not _claims_a_cost(item)
            claim = verdict.function.claim
            assert claim.cost
            short = short_form(verdict.function, budget.part(_ASIDE)) if is_inferred else None
            return replace(verdict, short=short or Short(claim.cost, claim.requires))
    except OutOfTimeError:
        return TimedOut()
    return verdict


def _recurs(function: Function) -> bool:
    """Its linear programs are then about twice as large."""
    values = (each.value for each in function.program.definitions)
    return any(isinstance(value, RecV) and value.name for value in values)


def _claims_a_cost(item: Function | Unsupported) -> bool:
    if isinstance(item, Function):
        return item.claim.cost is not None
    return item.target is not None and "cost" in item.target.spec.options


def _decide(
    function: Function, infer: bool, budget: Budget, work: Budget, observer: Observer
) -> Verdict:
    """Proofs are looked for within `work`. The refuter keeps to limits of its own."""
    if empty := check_satisfiable(function):
        return empty
    if function.program.is_call:
        return _certify(function, work, observer)
    # Inference lets any exception escape, so all that a run can show then is a type error.
    raises = tuple(raised.name for raised in function.program.exceptions)
    refuter = Refuter(function.claiming(raises=raises) if infer else function, budget)
    outcome = _search(function, infer, refuter, work, observer)
    is_spent = work.left <= 0
    if isinstance(outcome, Open) and outcome.cause in ("obstacle", "unknown"):
        return outcome
    if isinstance(outcome, Open) and not function.program.unknowns:
        outcome = _refute(function, infer, refuter, budget) or outcome
    if isinstance(outcome, Certified):
        return outcome
    is_plain = not any(parameter.is_limit for parameter in function.parameters)
    if infer and is_plain and not is_spent:
        if found := preconditions.with_room(function, budget.part(2 * _ASIDE), observer):
            return found
        aside = budget.part(_ASIDE * preconditions.weight(function))
        if found := preconditions.propose(function, aside, observer):
            return found
    return outcome if isinstance(outcome, Open) else _explain(function, outcome, budget)


def _certify(call: Function, budget: Budget, observer: Observer) -> Certified | Open:
    """It is no whole program, so there is nothing to run and refute."""
    with suppress(OutOfWorkError):
        for attempt in attempts(call, budget, observer, find_raises=False):
            if isinstance(attempt, Certified):
                return attempt
    return messages.gave_up(call, "found no proof of its claim as a call")


def _search(
    function: Function, infer: bool, refuter: Refuter, budget: Budget, observer: Observer
) -> Certified | Counterexample | Open:
    """After each attempt that fails, it looks a little further for a counterexample."""
    left, effort = messages.gave_up(function, "the search used up its budget"), _QUICK
    try:
        for attempt in attempts(function, budget, observer, find_raises=infer):
            if isinstance(attempt, Certified):
                return attempt
            left = attempt
            if not (infer and function.program.unknowns) and (found := refuter.search(effort)):
                return found
            effort += _QUICK if function.claim.cost else 0
    except OutOfWorkError:
        return messages.out_of_work(left)
    return left


def _refute(
    function: Function, infer: bool, refuter: Refuter, budget: Budget
) -> Counterexample | None:
    bound = function.claim.cost and true_bound(function, budget.part(_WORK / 4))
    if bound and (found := refuter.search_below(bound, 3 * _THOROUGH)):
        return found
    return refuter.search(_THOROUGH // 8 if infer else _THOROUGH)


def check_satisfiable(function: Function) -> Open | None:
    """None if some input meets `requires`. Raises `SourceError` if provably none does."""
    if inputs.exist(function):
        return None
    with suppress(GaveUpError, OutOfWorkError):
        assumed = claims.goal(function.claiming(cost=None, ensures=TRUE)).assumed
        absurd = Obligation("safety", context(assumed), lift(-1), None)
        if Certifier(Budget.of(_ASIDE)).refutation(absurd):
            message = f"no input of {function.name} meets its `requires`"
            raise SourceError(function.file, function.line, message)
    return messages.gave_up(function, "found no input that meets `requires`")


def _to_infer(function: Function) -> Function:
    bare = replace(function.claiming(cost=None, ensures=TRUE, raises=(), sides=()), result=None)
    guarded = bare.claiming(requires=conjunction(bare.claim.requires, function.guards))
    return guarded if inputs.exist(guarded) else bare


def _explain(function: Function, found: Counterexample, budget: Budget) -> Refuted | Unsupported:
    if found.kind == "type error":
        return messages.unsupported(function, found)
    remedy = advice(function, found, budget.part(_ASIDE))
    return messages.refuted(function, found, remedy)
