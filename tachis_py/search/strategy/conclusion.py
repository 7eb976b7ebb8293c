"""All that is said of one function: its verdict, the other sides of it, and a checkable witness."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from tachis_py.frontend.items import Function, Subject
from tachis_py.search.evidence import Conclusion, Shown
from tachis_py.search.limits import Budget, OutOfTimeError
from tachis_py.search.strategy import disproofs, wording
from tachis_py.search.strategy.attempts import NOBODY, Observer, Record
from tachis_py.search.strategy.decision import decide
from tachis_py.search.strategy.sides import Sides, of_records
from tachis_py.search.verdict import Certified, Open, Refuted, TimedOut


@dataclass(frozen=True)
class Wanted:
    """What inference looks for besides an upper bound and that the function ends."""

    lower: bool = False
    chances: tuple[Fraction, ...] = ()


def conclude(
    item: Subject,
    wanted: Wanted | None,
    *,
    seconds: float,
    effort: float = 1,
    observer: Observer = NOBODY,
) -> Conclusion:
    """With nothing `wanted`, it decides the claim; otherwise it infers. The rest is as `decide`."""
    budget, records = Budget.of(math.inf, seconds, effort), list[Record]()

    def note(record: Record) -> None:
        records.append(record)
        observer.note(record)

    noting = replace(observer, note=note)
    verdict = decide(
        item, infer=wanted is not None, seconds=seconds, effort=effort, observer=noting
    )
    try:
        if isinstance(verdict, Refuted):
            assert isinstance(item, Function)
            return disproofs.checkable(item, verdict, of_records(records, None, budget), budget)
        is_call = isinstance(item, Function) and item.program.is_call
        if is_call or not isinstance(verdict, Certified | Open):
            return Conclusion(verdict)
        certified = verdict if isinstance(verdict, Certified) else None
        translations = of_records(records, certified, budget, raising=wanted is not None)
        if wanted:
            return _inferred(verdict, next(translations, None), wanted)
        return _claimed(item, verdict, list(translations), budget)
    except OutOfTimeError:
        return Conclusion(TimedOut())


def _inferred(verdict: Certified | Open, sides: Sides | None, wanted: Wanted) -> Conclusion:
    if sides is None or (isinstance(verdict, Open) and sides.function.program.unknowns):
        return Conclusion(verdict)
    disproved = disproofs.infinite(sides) if isinstance(verdict, Open) else None
    found = [sides.ends()]
    if wanted.lower and not disproved:
        found.append(sides.lower())
    if isinstance(verdict, Certified):
        found += map(sides.tail, wanted.chances)
    shown = tuple(filter(None, found))
    return replace(disproved or Conclusion(verdict, sides.function), shown=shown)


def _claimed(
    item: Subject, verdict: Certified | Open, translations: Sequence[Sides], budget: Budget
) -> Conclusion:
    options = item.target.spec.options if item.target else {}
    has_cost = item.claim.cost is not None if isinstance(item, Function) else "cost" in options
    exact = next((each for each in translations if not each.function.program.unknowns), None)
    if isinstance(verdict, Open) and has_cost:
        return (exact and disproofs.of_cost(exact, budget)) or Conclusion(verdict)
    left = None
    for sides in (each for each in translations if each.function.claim.sides):
        function = sides.function if has_cost else sides.function.claiming(cost=None)
        shown = list[Shown]()
        for side in function.claim.sides:
            if (found := sides.claimed(side)) is None:
                if sides is exact and (disproved := disproofs.of_side(sides, side, budget)):
                    return replace(disproved, function=function)
                left = left or wording.unshown(function, side)
                break
            shown.append(found)
        else:
            behaviour = None if has_cost else sides.behaves()
            if has_cost or behaviour:
                return Conclusion(verdict, function, tuple(shown), None, behaviour, is_whole=True)
    return Conclusion(left or verdict)
