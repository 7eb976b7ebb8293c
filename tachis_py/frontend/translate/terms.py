"""The translation of an expression, in the form that is cheapest to use.

Whatever an expression does (draw, store, call, raise) goes into the steps of the frame.
The term that is left only reads, allocates or is stuck, so RandML's order of evaluation
within it does not matter. It must be used once, before any later step; see `Frame.fix`.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TypeAlias

from tachis_py.frontend.constants import Constant, Member
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Refusal
from tachis_py.randml.build import integers, lit, literal_int, negation, op
from tachis_py.randml.names import identifier
from tachis_py.randml.runtime import as_value, call, make, sequence
from tachis_py.randml.terms import BinaryOperator, DataV, Expr, LitV, Named, Val

MEMBER_CLASS = -1  # the code of the class of every member of an `Enum`


class Term:
    @property
    def value(self) -> Expr:
        """As a Python value."""
        raise Refusal("an iterator that is kept as a value", "wrap it in `list(...)`")

    @property
    def integer(self) -> Expr:
        """As a RandML integer; stuck unless it is an `int` or a `bool`."""
        return call("py_int", self.value)

    @property
    def truth(self) -> Expr:
        """As a RandML boolean."""
        return call("py_truth", self.value)


@dataclass(frozen=True)
class Value(Term):
    expr: Expr

    @property
    def value(self) -> Expr:
        return self.expr


@dataclass(frozen=True)
class Int(Term):
    expr: Expr

    @property
    def value(self) -> Expr:
        return make("PyInt", self.expr)

    @property
    def integer(self) -> Expr:
        return self.expr

    @property
    def truth(self) -> Expr:
        return negation(op("EqOp", self.expr, lit(0)))


@dataclass(frozen=True)
class Bool(Term):
    expr: Expr

    @property
    def value(self) -> Expr:
        if isinstance(self.expr, Val) and isinstance(self.expr.value, LitV):
            return call(f"py_{self.expr.value.literal}")
        return call("py_bool", self.expr)

    @property
    def integer(self) -> Expr:
        return op("If", self.expr, lit(1), lit(0))

    @property
    def truth(self) -> Expr:
        return self.expr


@dataclass(frozen=True)
class Range(Term):
    """A `range` whose step is not zero. The three integers are fixed."""

    start: Expr
    stop: Expr
    step: Expr

    @property
    def length(self) -> Expr:
        if literal_int(self.step) == 1:
            return call("int_max", lit(0), arithmetic("MinusOp", self.stop, self.start))
        return call("int_range_length", self.start, self.stop, self.step)

    @property
    def value(self) -> Expr:
        return make("PyRange", call("seq_count_from", self.start, self.step, self.length))


@dataclass(frozen=True)
class Cursor(Term):
    """An iterator, as a fixed cursor of `iteration.v`."""

    cursor: Expr


@dataclass(frozen=True)
class Nest(Term):
    """Tuples with an item from each pool, and if it `is_rising`, each from a later place.

    A pool is a range of places in a fixed sequence, or with None, of the items themselves.
    """

    pools: tuple[tuple[Range, Expr | None], ...]
    is_rising: bool


@dataclass(frozen=True)
class Listing(Term):
    """An `Enum`, as the fixed sequence of its members."""

    items: Expr

    @property
    def value(self) -> Expr:
        raise Refusal("an `Enum` as a value", "wrap it in `list(...)`")


@dataclass(frozen=True)
class Generator(Term):
    """A generator expression or a comprehension, whose first iterable has been evaluated."""

    first: Term
    clauses: list[ast.comprehension]
    element: ast.expr
    is_comprehension: bool = False


@dataclass(frozen=True)
class Producer(Term):
    """A call to a generator function, with a fixed argument for each parameter."""

    definition: Definition
    arguments: list[Term]


Lazy: TypeAlias = Cursor | Generator | Nest | Producer


class Known(ast.expr):
    """A node that stands for a term, so that sugar can be rewritten to plainer syntax.

    `parts` are the expressions that a delayed term will translate.
    """

    _fields = ("parts",)

    def __init__(self, term: Term | Callable[[], Term], *parts: ast.expr) -> None:
        self.parts = list(parts)
        self.translate: Callable[[], Term] = (lambda: term) if isinstance(term, Term) else term


class BuiltinLoop(ast.For):
    """A loop that runs within a built-in, and so is not one of the program's steps."""


def none() -> Term:
    return Value(call("py_None"))


def is_none(term: Term) -> bool:
    """Whether it is `None` as written."""
    match term:
        case Value(Val(Named("py_None"))):
            return True
    return False


def constant(value: Constant) -> Term:
    match value:
        case bool():
            return Bool(lit(value))
        case int():
            return Int(lit(value))
        case Fraction():
            return Value(make("PyFloat", op("Pair", lit(value.numerator), lit(value.denominator))))
        case str():
            return Value(make("PyStr", Val(integers([ord(c) for c in value]))))
        case Member():
            return Value(Val(member_value(value)))
        case tuple():
            return Value(make("PyTuple", sequence([constant(item).value for item in value])))
    return none()


@cache
def member_value(member: Member) -> Named:
    """An object of no class of the program's, with its number in place of a cell for fields."""
    cls = DataV("PairV", (LitV(MEMBER_CLASS), DataV("PairV", (LitV(True), LitV(True)))))
    instance = make("PyObject", Val(DataV("PairV", (cls, LitV(member.number)))))
    name = identifier(f"{member.class_name}_{member.name}_{member.number}")
    return Named(name, as_value(instance))


def arithmetic(operator: BinaryOperator, a: Expr, b: Expr) -> Expr:
    """An operator on RandML integers, without the additions of 0 and the like."""
    m, n = literal_int(a), literal_int(b)
    match operator, m, n:
        case "PlusOp" | "MinusOp", int(m), int(n):
            return lit(m + n if operator == "PlusOp" else m - n)
        case ("PlusOp" | "MinusOp", _, 0) | ("MultOp", _, 1):
            return a
        case ("PlusOp", 0, _) | ("MultOp", 1, _):
            return b
        case "PowOp", 2, int(n) if 0 <= n <= 64:
            return lit(1 << n)
    return op(operator, a, b)
