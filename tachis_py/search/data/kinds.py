"""The kinds of values that own cells: the rows of a list of lists, and linked nodes.

Each has its cases as patterns, whose first two symbols are the weight and the parameter.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, symbol, total
from tachis_py.search.symbolic.graph import Cut, Procedure
from tachis_py.search.symbolic.machine import Place
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.tags import INTEGER, wrap, wrapper
from tachis_py.search.symbolic.values import (
    NIL,
    Cell,
    Deed,
    Named,
    Pair,
    Right,
    Segment,
    Test,
    Unheld,
    Value,
)

_WEIGHT, _PARAMETER = symbol(0), symbol(1)


@dataclass(frozen=True, eq=False)
class Row:
    """A list with such an `element`. If it `is_ragged`, its weight is its length.

    Otherwise its length is the parameter, and its weight is how many elements pass the `test`,
    or how many do not if it `counts_failures`.
    """

    element: Value
    is_ragged: bool = False
    test: Test | None = None
    counts_failures: bool = False

    @cached_property
    def cases(self) -> list[Cut]:
        length, passing = _PARAMETER, _PARAMETER - _WEIGHT if self.counts_failures else _WEIGHT
        facts = [_WEIGHT, length - _WEIGHT] if self.test else [_WEIGHT, -_WEIGHT, length]
        if self.is_ragged:
            length, facts = _WEIGHT, [_WEIGHT]
        counts = ((self.test, passing),) if self.test and not self.is_ragged else ()
        cells: list[Value] = [Segment(1, length, self.element, counts, NIL), Unheld()]
        return [_case(wrap(wrapper("PyList"), Cell(0, self)), cells, 2, facts)]

    def deed(self, row: Segment) -> Deed:
        if self.is_ragged:
            return Deed(False, self, row.length, ZERO)
        passing = dict(row.counts)[self.test] if self.test else ZERO
        return Deed(
            False, self, row.length - passing if self.counts_failures else passing, row.length
        )


@dataclass(frozen=True, eq=False)
class Node:
    """`None`, or an instance of a class whose fields have these `shapes`, but for its `links`.

    Those are nodes in turn, and share none. Its weight is the number of nodes.
    """

    cls: Value
    shapes: dict[int, Value]
    links: frozenset[int]

    @property
    def keys(self) -> list[int]:
        """The fields that hold an integer. Their symbols come after those for sizes."""
        return [name for name, shape in self.shapes.items() if shape == INTEGER]

    @cached_property
    def cases(self) -> list[Cut]:
        links = [name for name in self.shapes if name in self.links]
        own = [symbol(2 + i) for i in range(len(links) - 1)]
        sizes = [*own, _WEIGHT - 1 - total(own)]
        fields = self.shapes | {name: Named(number) for number, name in enumerate(links, 1)}
        for number, name in enumerate(self.keys, 2 + len(own)):
            fields[name] = wrap(wrapper("PyInt"), symbol(number))
        contents: Value = NIL
        for name, held in reversed(fields.items()):
            contents = Right(Pair(Pair(name, held), contents))
        cells = [contents, *(Deed(False, self, size, ZERO) for size in sizes)]
        node = wrap(wrapper("PyObject"), Pair(self.cls, Cell(0, self)))
        return [
            _case(wrap(wrapper("PyNone"), None), [], 2, [-_WEIGHT, _WEIGHT]),
            _case(node, cells, 2 + len(own) + len(self.keys), [_WEIGHT - 1, *sizes]),
        ]


def _case(value: Value, cells: list[Value], symbols: int, facts: list[Poly]) -> Cut:
    pattern = Snapshot(False, (), (Place(0),), [value], dict(enumerate(cells)), symbols)
    return Cut("exit", Procedure(ghosts=2), pattern, invariant=tuple(facts))
