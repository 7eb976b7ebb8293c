"""Symbolic values, as in `theories/auto/symbolic.v`.

A constant integer is an `int` and any other a `Poly`; booleans and the unit value are
Python's. None of these classes is ever changed, though for speed they are not frozen.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from tachis_py.randml import terms
from tachis_py.search.arithmetic.polynomial import ZERO, Poly
from tachis_py.search.symbolic.syntax import Syntax


@dataclass(slots=True)
class Pair:
    first: Value
    second: Value


@dataclass(slots=True)
class Left:
    value: Value


@dataclass(slots=True)
class Right:
    value: Value


@dataclass(slots=True)
class Cell:
    """`site` tells apart the places in the program that allocate."""

    number: int
    site: Hashable = field(default=None, compare=False)


@dataclass(slots=True)
class Code:
    """Code with its environment: a closure, or an expression that is about to run."""

    syntax: Syntax
    address: int
    env: dict[str, Value]


@dataclass(slots=True)
class Items:
    """A sequence of which only the length and the shape of each element are known."""

    length: int | Poly
    element: Value


@dataclass(slots=True)
class SomeInt:
    """An integer with no name, which may be known to be other than one that has."""

    other_than: Poly | None = None


@dataclass(slots=True)
class Opaque:
    """Any value. `origin` is where values of different shapes were first lumped together."""

    origin: Hashable = None


@dataclass(slots=True)
class Unheld(Opaque):
    """What a machine has under a number for which it holds nothing, neither cell nor deed."""


@dataclass(slots=True)
class Named:
    """A value that is known by a number, as cells are. There may be a `Deed` under that."""

    number: int


@dataclass(slots=True)
class Either:
    first: Value
    second: Value


class Test(NamedTuple):
    """An element passes if it lies under these injections, and its integer `stands` so."""

    wrapper: tuple[bool, ...]
    stands: Literal["Whatever", "Below", "Equal", "Above"]
    limit: Poly


@dataclass(slots=True)
class Segment:
    """The items of the sequence of that `name`, and then `rest`. So many pass each test."""

    name: int
    length: Poly
    element: Value
    counts: tuple[tuple[Test, Poly], ...]
    rest: Value

    @property
    def sizes(self) -> list[Poly]:
        """What is never negative."""
        return [self.length, *(n for _, c in self.counts for n in (c, self.length - c))]


@dataclass(slots=True)
class Deed:
    """A named value owns cells, as one of a `kind` does, or as a sequence of `many` of those.

    Its `weight` is the number of nodes of a tree, say, or the total length of rows.
    """

    many: bool
    kind: Hashable
    weight: Poly
    parameter: Poly
    more: tuple[Poly, ...] = ()

    @property
    def has_load(self) -> bool:
        """Whether its parameter is a sum over its nodes."""
        return getattr(self.kind, "load", None) is not None

    @property
    def numbers(self) -> tuple[Poly, ...]:
        return self.weight, self.parameter, *self.more


@dataclass(slots=True)
class Note:
    """What is known of a named value as a whole, as in `theories/auto/deeds.v`.

    A table has rows of a `kind`, and while it is `lent`, this `row` is out of it. For a tree that
    is `borrowed`, that is a pair of its own name and of what stands for it meanwhile, and
    its `kind` is the deed that it came with.
    """

    topic: Literal["rises", "records", "table", "lent", "members", "borrowed"]
    numbers: tuple[Poly, ...]
    kind: Hashable = None
    row: Value = None

    @property
    def size(self) -> Poly:
        """What is left of its tally or of its rows, or how many members it has."""
        return self.numbers[2 if self.kind else -1] if self.numbers else ZERO

    @property
    def integers(self) -> list[Poly]:
        """Those that a program's own may be compared with."""
        own = self.numbers
        if self.topic == "members":
            return [self.size]
        return [own[1], own[2]] if self.kind else [own[2] - own[1], own[-2], own[-1]]


Value: TypeAlias = (
    int | Poly | bool | Pair | Left | Right | Cell | Code | Items | SomeInt | Opaque
    | Named | Either | Segment | Deed | Note | None
)  # fmt: skip

NIL = Left(None)


def lower(poly: Poly) -> int | Poly:
    return int(poly.constant) if poly.is_constant else poly


def of_constant(syntax: Syntax, address: int) -> Value:
    """The closed value that `syntax` is."""
    value = syntax.value
    if isinstance(value, terms.LitV):
        return value.literal
    if not isinstance(value, terms.DataV):
        return Code(syntax, address, {})
    first = of_constant(syntax.children[0], 2 * address)
    if value.constructor == "PairV":
        return Pair(first, of_constant(syntax.children[1], 2 * address + 1))
    return Left(first) if value.constructor == "InjLV" else Right(first)


def parts(value: Value) -> Sequence[Value]:
    """The values directly inside one, short of what a cell holds."""
    if type(value) is Left or type(value) is Right:
        return (value.value,)
    if type(value) is Pair:
        return value.first, value.second
    if type(value) is Code:
        env = value.env
        return [env[name] for name in value.syntax.free if name in env]
    return (value.rest,) if type(value) is Segment else ()


def within(values: Iterable[Value]) -> list[Value]:
    """The values and all their parts, at any depth."""
    found = list(values)
    for value in found:
        found += parts(value)
    return found


class Contents(NamedTuple):
    """`elements` cover all those of a sequence. They are the very elements if `exact`."""

    length: int | Poly
    elements: list[Value]
    exact: bool


def as_sequence(value: Value) -> Contents | None:
    elements: list[Value] = []
    while isinstance(value, Right) and isinstance(value.value, Pair):
        elements.append(value.value.first)
        value = value.value.second
    if isinstance(value, Items):
        return Contents(value.length + len(elements), [*elements, value.element], exact=False)
    if isinstance(value, Segment) and (rest := as_sequence(value.rest)):
        length = lower(value.length + len(elements) + rest.length)
        return Contents(length, [*elements, value.element, *rest.elements], exact=False)
    is_nil = type(value) is Left and value.value is None
    return Contents(len(elements), elements, exact=True) if is_nil else None


def replace_unnamed(value: Value, new: Value) -> tuple[Value, SomeInt] | None:
    """The value with `new` for its first `SomeInt`, and that one; or None if it has none."""
    match value:
        case SomeInt():
            return new, value
        case Pair(first, second):
            if found := replace_unnamed(first, new):
                return Pair(found[0], second), found[1]
            if found := replace_unnamed(second, new):
                return Pair(first, found[0]), found[1]
        case Left(inner) | Right(inner) if found := replace_unnamed(inner, new):
            return type(value)(found[0]), found[1]
    return None


def shape(values: list[Value]) -> Value:
    """What the elements of a sequence have in common, with no symbol and no cell."""
    kinds = {type(value) for value in values}
    if kinds <= {int, Poly, SomeInt}:
        return SomeInt()
    first = values[0]
    if len(kinds) == 1 and isinstance(first, Pair | Left | Right):
        columns = zip(*map(parts, values), strict=True)
        return type(first)(*(shape(list(column)) for column in columns))
    return None if kinds == {type(None)} else Opaque()
