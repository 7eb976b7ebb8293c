"""The syntax of RandML, constructor for constructor as in `theories/lang/syntax.v`.

Terms share subterms freely, so they compare and hash by identity. `Named` and
`Mark` have no counterpart in Coq: each stands for the term that it wraps.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

Binder: TypeAlias = str | None
UnaryOperator: TypeAlias = Literal["NegOp", "MinusUnOp", "Log2Op"]
BinaryOperator: TypeAlias = Literal[
    "PlusOp", "MinusOp", "MultOp", "QuotOp", "RemOp", "DivOp", "ModOp", "PowOp",
    "AndOp", "OrOp", "XorOp", "LeOp", "LtOp", "EqOp", "OffsetOp",
]  # fmt: skip
Constructor: TypeAlias = Literal[
    "App", "If", "Pair", "Fst", "Snd", "InjL", "InjR", "Case",
    "AllocN", "Load", "Store", "Rand", "Tick",
]  # fmt: skip
Operator: TypeAlias = Constructor | UnaryOperator | BinaryOperator


@dataclass(frozen=True, eq=False, slots=True)
class LitV:
    """An integer, a boolean, or (`None`) the unit value."""

    literal: int | bool | None


@dataclass(frozen=True, eq=False, slots=True)
class RecV:
    name: Binder
    parameter: Binder
    body: Expr


@dataclass(frozen=True, eq=False, slots=True)
class DataV:
    constructor: Literal["PairV", "InjLV", "InjRV"]
    parts: tuple[Value, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Named:
    """A Coq constant, with the value that it unfolds to."""

    name: str
    value: Value


@dataclass(frozen=True, eq=False, slots=True)
class Val:
    value: Value


@dataclass(frozen=True, eq=False, slots=True)
class Var:
    name: str


@dataclass(frozen=True, eq=False, slots=True)
class Rec:
    name: Binder
    parameter: Binder
    body: Expr


@dataclass(frozen=True, eq=False, slots=True)
class Op:
    """A constructor or an operator applied to its subexpressions, in Coq's order.

    `notation` names the abbreviation that it was written with, if any, for printing alone.
    """

    operator: Operator
    operands: tuple[Expr, ...]
    notation: str | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Mark:
    """Says which Python line `body` comes from.

    A `statement` is one Python statement, a `loop` is the body of the recursive
    function that runs one round of a loop (test included), and a `function` is the
    body of a Python function once all of its arguments are bound.
    """

    kind: Literal["statement", "loop", "function"]
    line: int
    body: Expr


Value: TypeAlias = LitV | RecV | DataV | Named
Expr: TypeAlias = Val | Var | Rec | Op | Mark
