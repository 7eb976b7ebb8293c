"""Places that may hold the same value, merged as in Steensgaard's points-to analysis (1996)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Literal, TypeAlias

from tachis_py.frontend.project import Class

# What the cost needs of a value. A `count` is surely an integer, and a `number` may be one. Of a
# `chance`, a real draw is compared with it. `rows` are the sizes of its items.
Demand: TypeAlias = Literal[
    "count", "number", "chance", "truth", "word", "size", "rows", "fields", "call", "draws"
]
Rule: TypeAlias = Callable[[], object]

ITEM, RESULT = "[]", "()"


class Slot:
    """A variable, a field or an expression. Its `parts` are its fields, its items by constant key
    as `[0]`, any `ITEM`, and for a function its `RESULT` and its arguments as `@0` or `@name`.

    `hints` are words that tell its type, and `origin` is what makes it unknown.
    """

    changes = 0  # to any slot, which tells when rules have nothing left to do

    def __init__(self, *hints: str, origin: str = "") -> None:
        self._parent = self
        self.demands: set[Demand] = set()
        self.hints = set(hints)
        self.classes: list[Class] = []
        self.parts: dict[str, Slot] = {}
        self.sources: list[Slot] = []
        self.origin = origin

    @property
    def root(self) -> Slot:
        """The slot that holds what is known of all those that it was merged with."""
        while self._parent._parent is not self._parent:
            self._parent = self._parent._parent
        return self._parent

    def part(self, name: str) -> Slot:
        return self.root.parts.setdefault(name, Slot()).root

    def merge(self, other: Slot) -> Slot:
        a, b = self.root, other.root
        if a is not b:
            Slot.changes += 1
            b._parent = a
            a.demands |= b.demands
            a.hints |= b.hints
            a.classes += (cls for cls in b.classes if cls not in a.classes)
            a.sources += b.sources
            a.origin = a.origin or b.origin
            for name, part in b.parts.items():
                a.root.parts.setdefault(name, part).merge(part)
        return self.root

    def demand(self, *demands: Demand) -> Slot:
        if not self.root.demands.issuperset(demands):
            Slot.changes += 1
            self.root.demands.update(demands)
        return self

    def wants(self, *demands: Demand) -> bool:
        """Whether any of these is demanded, or with none, anything."""
        mine = self.root.demands
        return not mine.isdisjoint(demands) if demands else bool(mine)

    def hint(self, word: str) -> Slot:
        self.root.hints.add(word)
        return self

    def blame(self, origin: str) -> Slot:
        self.root.origin = self.root.origin or origin
        return self

    def upstream(self) -> Iterator[Slot]:
        """Itself and all that it is worked out from, the nearest first."""
        found = [self.root]
        for slot in found:
            yield slot
            found += (each.root for each in slot.sources if each.root not in found)
