"""A sequence as its parts, which are segments and single elements, and the tests on those."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import ONE, Poly, lift, total
from tachis_py.search.data.places import Spot
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import settle
from tachis_py.search.symbolic.tags import alternatives
from tachis_py.search.symbolic.values import (
    NIL,
    Items,
    Left,
    Note,
    Pair,
    Right,
    Segment,
    Test,
    Value,
)

# The elements of what a negative number of repetitions gives. Runs with such a sequence get cuts of
# their own, so that in the others its length is that number.
VOID = None


class Part(NamedTuple):
    """`whole` is the sequence from this part on, which is at `spot`."""

    spot: Spot
    whole: Value
    length: Poly
    element: Value

    @property
    def segment(self) -> Segment | None:
        return self.whole if isinstance(self.whole, Segment) else None

    @property
    def is_void(self) -> bool:
        return not self.length and self.element is VOID

    @property
    def is_single(self) -> bool:
        return isinstance(self.whole, Right)

    @property
    def after(self) -> Spot:
        return self.spot.then(None, 1) if self.is_single else self.spot.then(1)

    @property
    def rest(self) -> Value:
        match self.whole:
            case Segment(rest=rest) | Right(Pair(_, rest)):
                return rest
        return NIL


def parts_of(value: Value, spot: Spot) -> list[Part] | None:
    """None if the value is no sequence."""
    found: list[Part] = []
    while value != NIL:
        match value:
            case Segment(length=length, element=element):
                part = Part(spot, value, length, element)
            case Items(count, element):
                part = Part(spot, value, lift(count), element)
            case Right(Pair(element, _)):
                part = Part(spot, value, ONE, element)
            case _:
                return None
        found.append(part)
        spot, value = part.after, part.rest
    return found


def note_of(machine: Machine, value: Value, *topics: str) -> Note | None:
    """That of a sequence which is a single segment, if it is on one of the topics."""
    held = machine.cells[value.name] if isinstance(value, Segment) and value.rest == NIL else None
    return held if isinstance(held, Note) and held.topic in topics else None


def length_of(parts: Sequence[Part]) -> Poly:
    return total(part.length for part in parts)


def joined(parts: Sequence[Part], rest: Value) -> Value:
    for part in reversed(parts):
        segment = part.segment
        rest = replace(segment, rest=rest) if segment else Right(Pair(part.element, rest))
    return rest


def conditions(test: Test, element: Value) -> list[Poly] | None:
    """What holds just if the element passes, as in `theories/data/verdicts.v`."""
    for side in test.wrapper:
        if not isinstance(element, Left | Right):
            return None
        if isinstance(element, Right) != side:
            return [lift(-1)]
        element = element.value
    if test.stands == "Whatever":
        return []
    if isinstance(element, bool) or not isinstance(element, int | Poly):
        return None
    gap = lift(element) - test.limit
    return {"Below": [-gap - 1], "Equal": [gap, -gap], "Above": [gap - 1]}[test.stands]


def verdict(test: Test, element: Value, facts: Container[Poly]) -> bool | None:
    """None if no facts could tell. Raises `UndecidedError` if more of them would."""
    outcomes = set[bool]()
    for each in alternatives(element):
        if (needed := conditions(test, each)) is None:
            return None
        outcomes.add(all(settle(condition, facts) for condition in needed))
    return outcomes.pop() if len(outcomes) == 1 else None
