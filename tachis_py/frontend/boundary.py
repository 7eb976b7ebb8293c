"""The values that go into a program's entry and come out of it, for concrete inputs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, repeat

from tachis_py.frontend.evaluate import Input, Inputs
from tachis_py.frontend.items import ExceptionClass, Function, InputType, Nodes, row_sizes
from tachis_py.randml.build import as_integers, integers
from tachis_py.randml.terms import DataV, LitV, Value


@dataclass(frozen=True, slots=True)
class Returned:
    """`result` is None if `ensures` does not read it, or cannot: a list holds other things."""

    result: int | list[int] | None


def arguments(function: Function, inputs: Inputs) -> Value:
    value: Value = LitV(None)
    for parameter in reversed(function.parameters):
        value = DataV("PairV", (_encode(parameter.type, inputs[parameter.name]), value))
    return value


def outcome(function: Function, value: Value) -> Returned | ExceptionClass:
    match value:
        case DataV("InjRV", (LitV(code),)):
            return next(raised for raised in function.program.exceptions if raised.code == code)
        case DataV("InjLV", (LitV(result),)):
            return Returned(result)
    assert isinstance(value, DataV)
    return Returned(as_integers(value.parts[0]))


def _encode(kind: InputType, given: Input) -> Value:
    if not isinstance(given, int | Fraction):
        return integers([ord(c) for c in given] if isinstance(given, str) else given)
    top = LitV(int(given.numerator))
    return DataV("PairV", (top, LitV(given.denominator))) if kind == "float" else top


def written(function: Function, inputs: Inputs) -> dict[str, Input]:
    """The inputs, with each linked one and each list of rows as the Python text that makes it."""
    shown = dict(inputs)
    for name, nodes in ((each.name, each.nodes) for each in function.parameters if each.nodes):
        size, integers = shown.pop(f"size({name})"), inputs[name]
        assert isinstance(size, int) and isinstance(integers, list)
        shown[name] = Source(_tree(nodes, size, chain(integers, repeat(0))))
    for name in (each.name for each in function.parameters if each.has_rows):
        count, left, integers = *map(shown.pop, row_sizes(name)), inputs[name]
        assert isinstance(count, int) and isinstance(left, int) and isinstance(integers, list)
        shown[name] = Source(_rows(count, left, chain(integers, repeat(0))))
    return shown


def is_possible(function: Function, inputs: Inputs) -> bool:
    """A theorem also covers sizes that no argument has, such as items in no rows."""
    sizes = (row_sizes(each.name) for each in function.parameters if each.has_rows)
    return all(inputs[count] or not inputs[items] for count, items in sizes)


class Source(str):
    """Python text, which is shown without quotes."""

    def __repr__(self) -> str:
        return str(self)


def _rows(count: int, left: int, integers: Iterator[int]) -> list[list[int]]:
    """As `translate.nodes` builds them."""
    rows = []
    for to_come in reversed(range(count)):
        length = max(0, min(left, next(integers))) if to_come else left
        rows.append(list(islice(integers, length)))
        left -= length
    return rows


def _tree(nodes: Nodes, size: int, integers: Iterator[int]) -> str:
    """As `translate.nodes` builds it."""
    if size <= 0:
        return "None"
    numbers = {name: next(integers) for name, kind in nodes.fields.items() if kind == "int"}
    *links, last = nodes.links
    left, sizes = size - 1, dict[str, int]()
    for name in links:
        sizes[name] = max(0, min(left, left // 2 + next(integers)))
        left -= sizes[name]
    parts = numbers | {
        name: _tree(nodes, n, integers) for name, n in (sizes | {last: left}).items()
    }
    return f"{nodes.name}({', '.join(f'{f}={parts[f]}' for f in nodes.fields if f in parts)})"
