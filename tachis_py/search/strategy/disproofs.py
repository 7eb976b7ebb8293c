"""Witnesses that Coq can check: by a run, by an unfolding, or by a bound from the other side."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose
from tachis_py.frontend.formula import (
    TRUE,
    Formula,
    Number,
    apply,
    defined_and,
    definedness,
    number,
)
from tachis_py.frontend.items import Function, Side
from tachis_py.search.evidence import Bounded, Conclusion, Disproof, Replayed, Unfolded
from tachis_py.search.limits import Budget, OutOfWorkError
from tachis_py.search.refutation import stations
from tachis_py.search.refutation.computing import computed
from tachis_py.search.refutation.unfolding import Unfolding, replay
from tachis_py.search.strategy import messages, wording
from tachis_py.search.strategy.advice import certified_bound
from tachis_py.search.strategy.sides import Sides
from tachis_py.search.symbolic import inputs, syntax
from tachis_py.search.verdict import Certified, Counterexample, Open, Refuted

_FEW_STATIONS = 100  # with more, a lower bound for all inputs is the shorter proof
_SMALL_INPUTS = 40
_SIZES = (8, 30, 120, 500, 2000, *(10**power for power in (4, 5, 6, 9, 12, 18)))
_MOST_TRIED = 8  # inputs at which the claim is false, for one at which Coq can tell
_EFFORT = 3000  # of an unfolding, in transitions, for each station that it may have
_TAIL_EFFORT = 60_000  # for each input
_WORK = 8_000_000


def checkable(
    function: Function, verdict: Refuted, translations: Iterator[Sides], budget: Budget
) -> Conclusion:
    """The refutation with its disproof, or another. With neither, the claim stays open."""
    found, claim = verdict.found, function.claim
    assert found
    if found.kind == "undefined":
        assert claim.cost
        disproof = _disproof(function, None, found.inputs, _undefined(claim.cost), None, budget)
    elif found.kind != "cost":
        disproof = _by_run(function, found, budget)
    else:
        sides = next(translations, None)
        if sides and not (found.exact or verdict.advice) and (worse := infinite(sides)):
            return worse
        disproof = _by_unfolding(function, found, _FEW_STATIONS, budget)
        if not disproof and sides and (other := _by_lower_bound(sides, verdict.advice, budget)):
            return other
        disproof = disproof or _by_unfolding(function, found, stations.MOST_STATIONS, budget)
    if disproof:
        return Conclusion(verdict, function, disproof=disproof)
    note = "note      the claim seems to be false, but this witness is too large for Coq to check"
    return Conclusion(Open(f"{verdict.message}\n{note}"))


def of_cost(sides: Sides, budget: Budget) -> Conclusion | None:
    """For a claimed cost that no unfolding refutes."""
    return infinite(sides) or _by_lower_bound(sides, None, budget)


def infinite(sides: Sides) -> Conclusion | None:
    function, found = sides.function, sides.infinite()
    if not found or not (disproof := _where(sides, None, number(0), found.bound, found)):
        return None
    return Conclusion(wording.infinite(function, disproof.at), function, disproof=disproof)


def of_side(sides: Sides, side: Side, budget: Budget) -> Conclusion | None:
    function, bound = sides.function, side.bound
    if bound is None:
        found = sides.endless()
        disproof = _where(sides, side, number(0), found.bound, found) if found else None
        return (
            _concluded(function, disproof, wording.endless(function, side, disproof.at))
            if disproof
            else None
        )
    for given in islice(inputs.small(function), _SMALL_INPUTS):
        try:
            enclose(bound, given)
        except UndefinedError as error:
            disproof = _disproof(function, side, given, _undefined(bound), None, budget)
            return (
                _concluded(function, disproof, wording.undefined(function, side, given, error))
                if disproof
                else None
            )
        except UndecidedError:
            continue
    if side.chance:
        return _of_tail(function, side, budget)
    # A claimed cost may be loose, and an inferred one is as tight as the search can make it.
    for upper in filter(None, (find() for find in _upper_bounds(sides, budget))):
        cost = upper.function.claim.cost
        assert cost
        if disproof := _where(sides, side, cost, bound, upper):
            most = enclose(cost, disproof.at).high
            return _concluded(
                function, disproof, wording.too_high(function, side, disproof.at, most)
            )
    return None


def _upper_bounds(sides: Sides, budget: Budget) -> list[Callable[[], Certified | None]]:
    return [lambda: sides.certified, lambda: certified_bound(sides.function, budget.part(_WORK))]


def _concluded(function: Function, disproof: Disproof, verdict: Refuted) -> Conclusion:
    return Conclusion(verdict, function, disproof=disproof)


def _by_lower_bound(sides: Sides, advice: str | None, budget: Budget) -> Conclusion | None:
    function, claimed = sides.function, sides.function.claim.cost
    assert claimed
    found = sides.greatest(plainly=False)
    if not found or not (disproof := _where(sides, None, claimed, found.bound, found)):
        return None
    example = Counterexample("cost", disproof.at, cost=enclose(found.bound, disproof.at).low)
    if not advice and (upper := certified_bound(function, budget.part(_WORK))):
        assert upper.function.claim.cost
        advice = messages.keyword("cost", upper.function.claim.cost, function)
    return _concluded(function, disproof, messages.refuted(function, example, advice))


def _where(
    sides: Sides, side: Side | None, low: Formula, high: Formula, reason: Bounded | Certified
) -> Disproof | None:
    """At the simplest input that is found where `low` is below `high`."""
    function = sides.function
    small = islice(inputs.small(function), 10 * _SMALL_INPUTS)
    larger = (each for size in _SIZES for each in inputs.around(function, size, 12))

    def is_below(given: Inputs) -> bool:
        with suppress(UndefinedError, UndecidedError):
            return enclose(low, given).high < enclose(high, given).low
        return False

    gap = apply("<", low, high)
    candidates = (each for group in (small, larger) for each in group if is_below(each))
    tries = (_disproof(function, side, each, gap, reason, sides.budget) for each in candidates)
    return next(filter(None, islice(tries, _MOST_TRIED)), None)


def _by_run(function: Function, found: Counterexample, budget: Budget) -> Disproof | None:
    transitions = stations.LAUNCH + replay(_unfolding(function, found.inputs), found.draws)
    gap, code, result = TRUE, None, None
    if found.kind == "raises":
        code = next(e.code for e in function.program.exceptions if e.name == found.detail)
    else:
        assert found.detail is None or isinstance(found.detail, int | list)
        result, ensures = found.detail, function.claim.ensures
        gap = apply("not", defined_and(ensures))
    at = {**found.inputs, "result": 0 if result is None else result}
    reason = Replayed(transitions, found.draws, code, result)
    disproof = _disproof(function, None, at, gap, reason, budget)
    return replace(disproof, at=found.inputs) if disproof else None


def _by_unfolding(
    function: Function, found: Counterexample, most: int, budget: Budget
) -> Disproof | None:
    assert function.claim.cost
    unfolding, claimed = (
        _unfolding(function, found.inputs),
        enclose(function.claim.cost, found.inputs),
    )
    # Where logarithms are rounded down, the cost that was found is not reached again.
    enough = claimed.high if function.prices == "entropy" else found.cost
    with suppress(OutOfWorkError):
        while unfolding.running and (unfolding.cost < enough or unfolding.cost <= claimed.high):
            unfolding.unfold(budget)
            if unfolding.effort > most * _EFFORT:
                return None
        if reason := stations.certified(unfolding, budget.part(_WORK), most):
            gap = apply("<", function.claim.cost, Number(reason.least))
            return _disproof(function, None, found.inputs, gap, reason, budget)
    return None


def _of_tail(function: Function, side: Side, budget: Budget) -> Conclusion | None:
    assert side.bound and side.chance
    larger = (each for size in _SIZES[:2] for each in inputs.around(function, size, 2))
    for given in [*islice(inputs.small(function), _MOST_TRIED), *larger]:
        with suppress(UndefinedError, UndecidedError, OutOfWorkError):
            unfolding = _unfolding(function, given, enclose(side.bound, given).high)
            while unfolding.cost <= side.chance < unfolding.cost + Fraction(unfolding.running):
                if unfolding.effort > _TAIL_EFFORT * (1 if given else _MOST_TRIED):
                    break
                unfolding.unfold(budget)
            reason = (
                stations.certified(unfolding, budget.part(_WORK))
                if unfolding.cost > side.chance
                else None
            )
            if reason and (
                disproof := _disproof(
                    function, side, given, _tail_gap(side, reason), reason, budget
                )
            ):
                return _concluded(
                    function, disproof, wording.too_likely(function, side, given, unfolding.cost)
                )
    return None


def _unfolding(function: Function, given: Inputs, most: Fraction | None = None) -> Unfolding:
    return Unfolding(function, syntax.root(function.program.entry), given, keeps=True, most=most)


def _tail_gap(side: Side, reason: Unfolded) -> Formula:
    assert side.bound and side.chance and reason.limit is not None
    below = apply("<", side.bound, Number(reason.limit))
    return apply("and", below, apply("<", Number(side.chance), Number(reason.least)))


def _undefined(bound: Formula) -> Formula:
    return apply("not", definedness(bound))


def _disproof(
    function: Function,
    side: Side | None,
    at: Inputs,
    gap: Formula,
    reason: Unfolded | Replayed | Bounded | Certified | None,
    budget: Budget,
) -> Disproof | None:
    requires = defined_and(function.claim.requires)
    with suppress(OutOfWorkError):
        first, second = (computed(each, at, budget.part(_WORK)) for each in (requires, gap))
        if first is not None and second is not None:
            return Disproof(side, at, gap, (first, second), reason)
    return None
