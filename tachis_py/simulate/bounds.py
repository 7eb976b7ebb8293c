"""The bound that is shown beside a measurement."""

from __future__ import annotations

import re
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import ModuleType

from tachis_py import search
from tachis_py.frontend import Function, Subject
from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import Formula, show
from tachis_py.frontend.items import Side
from tachis_py.search.strategy.translations import first_verdict
from tachis_py.search.verdict import Certified, TimedOut, Verdict
from tachis_py.simulate import quantities
from tachis_py.simulate.quantities import MisfitError


@dataclass(frozen=True)
class Bound:
    """The claimed cost. It has no `value` where the claim says nothing, for the `reason` given."""

    text: str
    value: float | None
    reason: str = ""


@dataclass(frozen=True)
class OtherBound:
    """A side that is claimed, or that the search found. That the function ends has no `bound`."""

    side: Side
    bound: Bound | None
    is_inferred: bool


def is_claimed(item: Subject) -> bool:
    if isinstance(item, Function):
        return item.claim.cost is not None
    return item.target is not None and "cost" in item.target.spec.options


def claimed(item: Subject) -> Function | str:
    """The first translation that the claim can be read in, true or not, or why there is none."""
    found: list[Function] = []

    def keep(function: Function) -> Verdict:
        found.append(function)
        return TimedOut()

    verdict = first_verdict(item, False, keep)
    return found[0] if found else _why_not(verdict)


def claimed_sides(item: Subject) -> Function | None:
    """The same for a claim that has sides, whether or not it has a cost."""
    options = item.target.spec.options if item.target else {}
    function = claimed(item) if options.keys() & {"at_least", "ends", "tail"} else item
    return function if isinstance(function, Function) and function.claim.sides else None


def inferred(
    item: Subject, wanted: search.Wanted, seconds: float
) -> tuple[Function | str, Function | None]:
    """The function with its bound or why it has none, and one whose sides are those found."""
    found = search.conclude(item, wanted, seconds=seconds)
    verdict, sides = found.verdict, tuple(each.side for each in found.shown)
    bounded = verdict.function if isinstance(verdict, Certified) else _why_not(verdict)
    return bounded, found.function.claiming(sides=sides) if found.function else None


def _why_not(verdict: Verdict) -> str:
    if isinstance(verdict, TimedOut | Certified):
        return "the search ran out of time"
    return re.sub(r"^\w+( \w+)? {2,}", "", verdict.message.split("\n")[0])  # without its label


class Evaluator:
    """The mean of a bound over the runs, since one may change a global that the next one reads."""

    def __init__(
        self,
        function: Function,
        bound: Formula,
        module: ModuleType,
        cost_of: Callable[[object], int],
    ) -> None:
        self._function, self._module, self._cost_of = function, module, cost_of
        self._cost, self._reason = bound, ""
        self._values: list[float] = []
        self._latest: Inputs | None = None

    def note(self, arguments: Mapping[str, object]) -> None:
        """Those of a run that is about to start. An exact translation reads no global."""
        if self._reason or (self._values and not self._function.program.unknowns):
            return
        try:
            inputs = quantities.values(self._function, self._module, arguments, self._cost_of)
            is_same, self._latest = inputs == self._latest, inputs
            self._values.append(self._values[-1] if is_same else self._value(inputs))
        except (MisfitError, UndefinedError) as error:
            self._reason = str(error)
        except (UndecidedError, OverflowError):
            self._reason = "it is too large to work out"

    def _value(self, inputs: Inputs) -> float:
        if not holds(requires := self._function.claim.requires, inputs):
            raise MisfitError(f"it requires {show(requires)}")
        return float(enclose(self._cost, inputs).high)

    def bound(self, has_costly_callable: bool) -> Bound:
        text = show(self._cost)
        if has_costly_callable and "cost_of" in text and not self._reason:
            return Bound(text, None, "a callable here has a cost, and its `cost_of` is not known")
        return Bound(text, None if self._reason else statistics.mean(self._values), self._reason)
