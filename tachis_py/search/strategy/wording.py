"""What a user reads when a side of a claim is false or not shown, or a cost is infinite."""

from __future__ import annotations

import math
from fractions import Fraction

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose
from tachis_py.frontend.items import Function, Side
from tachis_py.frontend.overstated import objection
from tachis_py.search.strategy.messages import at, decimal, witness_at
from tachis_py.search.verdict import Open, Refuted


def infinite(function: Function, given: Inputs) -> Refuted:
    """A claimed cost gets the fields of any other witness against it."""
    witness: dict[str, object] = {"infinite": True}
    fault = "the expected cost is infinite"
    if function.claim.cost is None:
        where = f"at {at(function, given)} " * bool(given)
        return Refuted(f"no bound  {where}{fault}", witness_at(function, given) | witness)
    try:
        claimed = enclose(function.claim.cost, given).high
        witness |= {"lower_bound": str(math.floor(claimed) + 1), "claimed": decimal(claimed, None)}
    except (UndefinedError, UndecidedError):
        pass
    return _refuted(function, None, given, fault, witness)


def endless(function: Function, side: Side, given: Inputs) -> Refuted:
    return _refuted(
        function, side, given, "there is a chance that it never ends", {"endless": True}
    )


def undefined(function: Function, side: Side, given: Inputs, error: UndefinedError) -> Refuted:
    return _refuted(function, side, given, f"that has no value: {error}", {"undefined": str(error)})


def too_high(function: Function, side: Side, given: Inputs, most: Fraction) -> Refuted:
    assert side.bound
    claimed = enclose(side.bound, given).low
    shown = str(most) if most.denominator < 10**4 else decimal(-most, -claimed).removeprefix("-")
    fault = f"the cost is at most {shown}, and the claim is {decimal(claimed, Fraction(shown))}"
    return _refuted(
        function,
        side,
        given,
        fault,
        {"upper_bound": shown, "claimed": decimal(claimed, Fraction(shown))},
    )


def too_likely(function: Function, side: Side, given: Inputs, chance: Fraction) -> Refuted:
    assert side.bound and side.chance
    claimed, least = decimal(enclose(side.bound, given).high, None), decimal(chance, side.chance)
    fault = f"the cost is above {claimed} with a chance of at least {least}"
    return _refuted(function, side, given, fault, {"chance": least, "claimed": claimed})


def unshown(function: Function, side: Side) -> Open:
    if why := objection(function, side):
        return Open(f"claimed   {side}\nleft      this cannot be shown here: {why}")
    hint = "what `tachis infer --lower --tail CHANCE` finds" if side.bound else "a `requires`"
    return Open(
        f"claimed   {side}\nleft      found no way to show this\n"
        f"try       {hint}, or finish the proof that `tachis gen` starts"
    )


def _refuted(
    function: Function, side: Side | None, given: Inputs, fault: str, witness: dict[str, object]
) -> Refuted:
    but = f"but at    {at(function, given)} {fault}" if given else f"but       {fault}"
    return Refuted(f"claimed   {side}\n" * bool(side) + but, witness_at(function, given) | witness)
