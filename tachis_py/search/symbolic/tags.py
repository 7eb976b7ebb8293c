"""The tags of Python's values in RandML, and the shapes of elements that may differ in theirs."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, reduce
from typing import TypeAlias

from tachis_py.randml import runtime, terms
from tachis_py.search.symbolic.values import Either, Left, Opaque, Right, SomeInt, Value, shape

Wrapper: TypeAlias = tuple[bool, ...]  # injections from the outermost, True for the right one

INTEGER = Left(SomeInt())
_TAGS = ("PyInt", "PyBool", "PyNone", "PyList", "PyTuple", "PyStr", "PyObject")
_MOST_ALTERNATIVES = 3


@cache
def wrapper(tag: str) -> Wrapper:
    term: terms.Expr = runtime.make(tag, terms.Var("_"))
    found: list[bool] = []
    while isinstance(term, terms.Op):
        found.append(term.operator == "InjR")
        term = term.operands[0]
    return tuple(found)


def wrap(sides: Wrapper, value: Value) -> Value:
    return reduce(lambda inner, side: Right(inner) if side else Left(inner), reversed(sides), value)


def unwrap(sides: Wrapper, value: Value) -> tuple[Value] | None:
    """What lies under the injections, if the value has them."""
    for side in sides:
        if not isinstance(value, Left | Right) or isinstance(value, Right) != side:
            return None
        value = value.value
    return (value,)


def tag_of(value: Value) -> Wrapper | None:
    return next((sides for sides in map(wrapper, _TAGS) if unwrap(sides, value)), None)


def alternatives(element: Value) -> list[Value]:
    if isinstance(element, Either):
        return [*alternatives(element.first), *alternatives(element.second)]
    return [element]


def element_shape(values: list[Value]) -> Value:
    """A shape that covers the values and shapes, with an alternative for each tag."""
    groups = defaultdict[Wrapper | None, list[Value]](list)
    for each in (each for value in values for each in alternatives(value)):
        groups[tag_of(each)].append(each)
    if None in groups or len(groups) > _MOST_ALTERNATIVES:
        return shape(groups[None]) if len(groups) == 1 else Opaque()
    *others, last = (shape(groups[tag]) for tag in sorted(filter(None, groups)))
    return reduce(lambda rest, first: Either(first, rest), reversed(others), last)
