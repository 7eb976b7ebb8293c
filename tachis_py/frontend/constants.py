"""Expressions whose value is known before the program runs."""

from __future__ import annotations

import ast
import itertools
import operator
import string
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from tachis_py.frontend import enums
from tachis_py.frontend.project import Assigned, Class, Entity, External, Project
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import Source

# A `Fraction` is a float, read as the decimal or the quotient that was written.
Constant: TypeAlias = "int | Fraction | str | Member | tuple[Constant, ...] | None"
Resolver: TypeAlias = Callable[[ast.expr], Entity | None]

LARGEST_INTEGER = 8192  # bits
LONGEST_CONSTANT = 1000  # characters or items
_EXACT_FLOATS = 2**53
_ALPHABETS = (
    "ascii_letters", "ascii_lowercase", "ascii_uppercase", "digits", "hexdigits", "octdigits",
    "printable", "punctuation", "whitespace",
)  # fmt: skip
_OPERATORS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.Pow: operator.pow,
    ast.LShift: operator.lshift, ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_, ast.BitOr: operator.or_, ast.BitXor: operator.xor,
}  # fmt: skip


class NotConstantError(Exception):
    pass


@dataclass(frozen=True)
class Member:
    """A member of an `Enum`. No other has its `number`, nor has `False` or `True`."""

    class_name: str
    name: str
    value: Constant
    number: int


class Folder:
    """Works out constants. Floats have arithmetic only if it is to be `exact`."""

    def __init__(self, project: Project, exact: bool = False) -> None:
        self.project = project
        self.exact = exact
        self.enums: dict[Class, dict[str, Member]] = {}
        self._globals: dict[Assigned, Constant] = {}
        self._numbers = itertools.count(2)

    def at_top(
        self, source: Source, node: ast.expr, hidden: frozenset[str] = frozenset()
    ) -> Constant:
        """A constant evaluated as the module loads, in a scope that binds the `hidden` names."""
        if any(isinstance(part, ast.Name) and part.id in hidden for part in ast.walk(node)):
            raise NotConstantError
        return self.fold(node, lambda name: self.project.resolve(source, name, early=True))

    def fold(self, node: ast.expr, resolve: Resolver) -> Constant:
        match node:
            case ast.Constant(float(value)) if abs(value) < _EXACT_FLOATS:
                return Fraction(repr(value))
            case ast.Constant(int() | str() | None as value):
                return checked(value)
            case ast.Tuple(items):
                return checked(tuple(self.fold(item, resolve) for item in items))
            case ast.UnaryOp(ast.USub(), operand):
                if isinstance(number := self.fold(operand, resolve), int | Fraction):
                    return -number
            case ast.BinOp(left, op, right):
                return checked(self._apply(op, self.fold(left, resolve), self.fold(right, resolve)))
            case ast.Attribute(base, name) if name in (members := self.members(resolve(base))):
                return members[name]
            case ast.Name() | ast.Attribute():
                return self.value(resolve(node))
        raise NotConstantError

    def value(self, entity: Entity | None) -> Constant:
        if isinstance(entity, Assigned):
            if entity not in self._globals:
                self._globals[entity] = self.at_top(entity.source, entity.value)
            return self._globals[entity]
        for name in _ALPHABETS if isinstance(entity, External) else ():
            if entity == External(f"string.{name}"):
                return str(getattr(string, name))
        raise NotConstantError

    def members(self, entity: Entity | None) -> dict[str, Member]:
        """Those of an `Enum`. Anything else has none."""
        if not isinstance(entity, Class) or not enums.is_enum(self.project, entity):
            return {}
        if entity not in self.enums:
            nodes = enums.listed(self.project, entity)
            with at(entity.source.path, entity.node.lineno):
                try:
                    values = [
                        self.at_top(entity.source, n, frozenset(nodes)) for n in nodes.values()
                    ]
                except NotConstantError:
                    values = []
                if len({v for v in values if isinstance(v, int | str)}) < len(nodes):
                    advice = "give each member its own integer or string, or all of them `auto()`"
                    raise Refusal("an `Enum` with these values", advice)
            self.enums[entity] = {
                name: Member(entity.node.name, name, value, next(self._numbers))
                for name, value in zip(nodes, values, strict=True)
            }
        return self.enums[entity]

    def _apply(self, op: ast.operator, a: Constant, b: Constant) -> Constant:
        match a, op, b:
            case int(a), ast.Div(), int(b) if b and max(abs(a), abs(b)) < _EXACT_FLOATS:
                if self.exact or in_full(a / b) in (None, Fraction(a, b)):
                    return Fraction(a, b)
            case int(), ast.Pow() | ast.LShift(), int(b) if b < 0:
                pass
            case int(a), ast.Pow(), int(b) if (abs(a).bit_length() - 1) * b > LARGEST_INTEGER:
                return 1 << LARGEST_INTEGER
            case int(a), ast.LShift(), int(b) if b > LARGEST_INTEGER:
                return a << LARGEST_INTEGER
            case int(), ast.FloorDiv() | ast.Mod(), 0:
                pass
            case int(), ast.RShift(), int(b) if b < 0:
                pass
            case (int(), _, int()) | (str(), ast.Add(), str()) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](a, b)  # type: ignore[no-any-return]
            case int() | Fraction(), ast.Add() | ast.Sub() | ast.Mult(), int() | Fraction() if (
                self.exact
            ):
                return Fraction(_OPERATORS[type(op)](a, b))
            case (int() | Fraction()) as a, ast.Div(), (int() | Fraction()) as b if (
                self.exact and b
            ):
                return Fraction(a) / b
        raise NotConstantError


def in_full(value: float) -> Fraction | None:
    """Its value, if the decimal that Python shows for it is just that, as with 0.75 and not 0.1."""
    return exact if (exact := Fraction(value)) == Fraction(repr(value)) else None


def checked(value: Constant) -> Constant:
    if isinstance(value, int | Fraction):
        if max(abs(value.numerator), value.denominator).bit_length() > LARGEST_INTEGER:
            raise Refusal(f"a number of more than {LARGEST_INTEGER} bits", "make it a parameter")
    elif _size(value) > LONGEST_CONSTANT:
        raise Refusal(f"a constant of more than {LONGEST_CONSTANT} items", "make it a parameter")
    return value


def _size(value: Constant) -> int:
    if isinstance(value, tuple):
        return sum(max(_size(item), 1) for item in value)
    return len(value) if isinstance(value, str) else 1
