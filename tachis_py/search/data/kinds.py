"""The kinds of values that own cells: the rows of a list of lists, and linked nodes.

Each has its cases as patterns, whose first two symbols are the weight and the parameter.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Poly,
    assignment,
    symbol,
    symbol_atom,
    total,
)
from tachis_py.search.symbolic.graph import Cut, Procedure
from tachis_py.search.symbolic.machine import Place
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.tags import INTEGER, unwrap, wrap, wrapper
from tachis_py.search.symbolic.values import (
    NIL,
    Cell,
    Deed,
    Named,
    Pair,
    Right,
    Segment,
    SomeInt,
    Test,
    Unheld,
    Value,
    as_sequence,
    replace_unnamed,
    within,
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


class Load(NamedTuple):
    """How many `steps` a node has left, and other `facts` that hold of every node.

    Their symbols are the node's keys, and then the numbers that never change in a run.
    """

    steps: Poly
    facts: tuple[Poly, ...]


@dataclass(frozen=True, eq=False)
class Node:
    """`None`, or an instance of a class whose fields have these `shapes`, but for its `links`.

    Those are nodes in turn, and share none. Its weight is the number of nodes. With a `load`, its
    parameter is the sum of that over its nodes, and its deed has the numbers that the load needs.
    """

    cls: Value
    shapes: dict[int, Value]
    links: frozenset[int]
    load: Load | None = None

    @cached_property
    def keys(self) -> list[int]:
        """The fields that hold an integer or a tuple of those. Their symbols come last."""
        return [name for name, shape in self.shapes.items() if _is_key(shape)]

    @cached_property
    def key_count(self) -> int:
        return sum(type(part) is SomeInt for part in within(self.shapes[n] for n in self.keys))

    @cached_property
    def needed(self) -> list[int]:
        """Which of the numbers that never change its load is about."""
        terms = (self.load.steps, *self.load.facts) if self.load else ()
        places = {leaf.number - self.key_count for term in terms for leaf in term.leaves}
        return sorted(place for place in places if place >= 0)

    def steps(self, keys: Sequence[Poly], more: Sequence[Poly]) -> list[Poly]:
        """The load of one node, and then its other facts."""
        numbers = assignment(keys)
        numbers |= {
            symbol_atom(len(keys) + place): each
            for place, each in zip(self.needed, more, strict=True)
        }
        terms = (self.load.steps, *self.load.facts) if self.load else [ZERO]
        return [term.substitute(numbers) for term in terms]

    @cached_property
    def cases(self) -> list[Cut]:
        links, fresh = [name for name in self.shapes if name in self.links], map(symbol, count(2))
        more = tuple(islice(fresh, len(self.needed)))
        sizes = list(islice(fresh, len(links) - 1))
        loads = [next(fresh) if self.load else ZERO for _ in sizes]
        keys = list(islice(fresh, self.key_count))
        own, *facts = self.steps(keys, more)
        sizes.append(_WEIGHT - 1 - total(sizes))
        loads.append(_PARAMETER - own - total(loads) if self.load else ZERO)
        fields = self.shapes | {name: Named(number) for number, name in enumerate(links, 1)}
        unused = list(keys)
        for name in self.keys:
            while unused and (named := replace_unnamed(fields[name], unused[0])):
                fields[name], unused = named[0], unused[1:]
        contents: Value = NIL
        for name, held in reversed(fields.items()):
            contents = Right(Pair(Pair(name, held), contents))
        below = (Deed(False, self, *each, more) for each in zip(sizes, loads, strict=True))
        node = wrap(wrapper("PyObject"), Pair(self.cls, Cell(0, self)))
        empty = [-_WEIGHT, _WEIGHT, *([-_PARAMETER, _PARAMETER] if self.load else [])]
        full = [_WEIGHT - 1, *sizes, *([own, *loads, *facts] if self.load else [])]
        return [
            _case(wrap(wrapper("PyNone"), None), [], 2 + len(more), empty),
            _case(node, [contents, *below], next(fresh).atoms[0].number, full),
        ]


def _is_key(shape: Value) -> bool:
    match unwrap(wrapper("PyTuple"), shape):
        case (items,) if contents := as_sequence(items):
            return all(each == INTEGER for each in contents.elements)
    return shape == INTEGER


def _case(value: Value, cells: list[Value], symbols: int, facts: list[Poly]) -> Cut:
    pattern = Snapshot(False, (), (Place(0),), [value], dict(enumerate(cells)), symbols)
    return Cut("exit", Procedure(ghosts=2), pattern, invariant=tuple(facts))
