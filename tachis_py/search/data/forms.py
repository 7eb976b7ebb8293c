"""What an exploration has learnt of a program's data. When that changes, it starts again.

An **anchor** is a position that holds the same sort of value whenever a run comes by: a path in the
cells of one allocation site, or in the state at one cut.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import Poly
from tachis_py.search.data.kinds import Node, Row
from tachis_py.search.symbolic.explore import RestartError
from tachis_py.search.symbolic.values import Test, Value

_MOST_TESTS = 3


class Boundary(NamedTuple):
    """An index that a loop moves along a sequence: the integer at an anchor, and so much more."""

    anchor: Hashable
    offset: int


class Scan(NamedTuple):
    """What is tallied of the order of a shuffled list: its records, or whether it ever rises.

    With a `sign` of -1, lower counts as higher. That is a guess until it `is_sure`.
    """

    of_records: bool
    sign: int
    is_sure: bool = False


class Taken(NamedTuple):
    """Why a cell is not held: it went into what is at this anchor."""

    anchor: Hashable


@dataclass
class Forms:
    """By anchor: the shape of the elements of `sequences` that are made one segment, the kind of
    their `rows`, the class of `trees`, and where ownership is `forgotten`. By class: the `nodes`,
    whose `backward` fields are no links.
    Runs in which one of those that are `apart` is still empty get cuts of their own. That way the
    first row tells the length of rows, and a list that `range(n)` filled has just `n` items.
    By loop and anchor: `boundaries`. Each segment counts the `tests`, and with `ranks`, a random
    element is compared with the others. If the program `shuffles`, its lists may be read for a
    `scan`. If the key of a node
    `indexes_rows`, lists of rows are made tables at the loops that are `reading` them.
    In a look that `is_second`, `surveyed` has by anchor the range whose members are counted. There,
    what only reads a tree borrows it, and the loops that are `descents` are taken for procedures.
    With `even_rows`, it is left to the invariants to show that all rows have one length.
    """

    backward: set[int]
    sequences: dict[Hashable, Value] = field(default_factory=dict)
    rows: dict[Hashable, Row] = field(default_factory=dict)
    trees: dict[Hashable, Hashable] = field(default_factory=dict)
    apart: set[Hashable] = field(default_factory=set)
    forgotten: set[Hashable] = field(default_factory=set)
    nodes: dict[Hashable, Node] = field(default_factory=dict)
    boundaries: dict[tuple[Hashable, Hashable], Boundary] = field(default_factory=dict)
    tests: list[Test] = field(default_factory=list)
    ranks: bool = False
    shuffles: bool = False
    scan: Scan | None = None
    indexes_rows: bool = False
    is_second: bool = False
    even_rows: bool = False
    surveyed: dict[Hashable, tuple[Poly, Poly]] = field(default_factory=dict)
    descents: set[Hashable] = field(default_factory=set)
    reading: set[Hashable] = field(default_factory=set)

    def count(self, *tests: Test) -> None:
        new = [test for test in tests if test not in self.tests][: _MOST_TESTS - len(self.tests)]
        if new:
            self.tests += new
            raise RestartError

    def keep_apart(self, anchor: Hashable) -> None:
        if anchor not in self.apart:
            self.apart.add(anchor)
            raise RestartError

    def forget(self, anchor: Hashable) -> None:
        if anchor not in self.forgotten:
            self.forgotten.add(anchor)
            raise RestartError
