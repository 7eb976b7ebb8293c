"""The expressions that claims are made of: Python's syntax, read as exact mathematics."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

# A `list` or a `set` holds integers. A `prop` is a condition, and not a number.
Sort: TypeAlias = Literal["int", "real", "prop", "list", "set"]
Operator: TypeAlias = Literal[
    "+", "-", "*", "/", "//", "%", "**", "neg", "min", "max", "abs",
    "len", "sorted", "set", "harmonic", "log2", "factorial", "sqrt",
    "<", "<=", "==", "!=", ">", ">=", "in", "and", "or", "not", "if",
]  # fmt: skip

ARITHMETIC: dict[Operator, type[ast.operator]] = {
    "+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div,
    "//": ast.FloorDiv, "%": ast.Mod, "**": ast.Pow,
}  # fmt: skip
COMPARISONS: dict[Operator, type[ast.cmpop]] = {
    "<": ast.Lt, "<=": ast.LtE, "==": ast.Eq, "!=": ast.NotEq,
    ">": ast.Gt, ">=": ast.GtE, "in": ast.In,
}  # fmt: skip
_OPPOSITES: dict[Operator, Operator] = {
    "<": ">=", "<=": ">", "==": "!=", "!=": "==", ">": "<=", ">=": "<",
}  # fmt: skip
_LEVELS: dict[Operator, int] = {
    "if": 0, "or": 1, "and": 2, "not": 3, **dict.fromkeys(COMPARISONS, 4),
    "+": 5, "-": 5, "*": 6, "/": 6, "//": 6, "%": 6, "neg": 7, "**": 8,
}  # fmt: skip
_ATOM = 9
# How the last operand of each partial operator must compare with 0.
_DOMAINS: dict[Operator, Operator] = {
    "/": "!=", "//": "!=", "%": "!=", "**": ">=", "factorial": ">=", "log2": ">", "sqrt": ">=",
}  # fmt: skip


class SortError(Exception):
    """An operator was applied to operands that it has no meaning for."""


@dataclass(frozen=True, slots=True)
class Number:
    """A rational. One that was written as a decimal is printed as one."""

    value: Fraction
    decimal: bool = field(default=False, compare=False)

    @property
    def sort(self) -> Sort:
        return "int" if self.value.denominator == 1 else "real"


@dataclass(frozen=True, slots=True)
class Name:
    """An input at entry, `result`, or in a hint a local. A `bool` is the integer 0 or 1."""

    name: str
    sort: Sort = "int"


@dataclass(frozen=True, slots=True)
class Apply:
    """An operator and its operands. Build one with `apply`, which finds the sort.

    `min` and `max` take two operands, and `if` a condition and two branches. `and` and
    `or` take any number, so that `True` is an empty `and` and `False` an empty `or`.
    """

    operator: Operator
    operands: tuple[Formula, ...]
    sort: Sort


Formula: TypeAlias = Number | Name | Apply

TRUE = Apply("and", (), "prop")
FALSE = Apply("or", (), "prop")


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def apply(operator: Operator, *operands: Formula) -> Apply:
    return Apply(operator, operands, _sort(operator, [operand.sort for operand in operands]))


def conjunction(*conditions: Formula) -> Formula:
    """The `and` of `conditions`, flattened and without repeats."""
    parts: dict[Formula, None] = {}
    for condition in conditions:
        nested = isinstance(condition, Apply) and condition.operator == "and"
        parts |= dict.fromkeys(condition.operands if nested else [condition])  # type: ignore[union-attr]
    return next(iter(parts)) if len(parts) == 1 else apply("and", *parts)


def negated(condition: Formula) -> Formula:
    if isinstance(condition, Apply) and condition.operator == "not":
        return condition.operands[0]
    if isinstance(condition, Apply) and condition.operator in _OPPOSITES:
        return apply(_OPPOSITES[condition.operator], *condition.operands)
    return apply("not", condition)


def definedness(formula: Formula) -> Formula:
    """The condition under which a formula has a value; `TRUE` if it always has.

    What Python would not evaluate, after an `and` or in the other branch of an `if`, need not.
    """
    if not isinstance(formula, Apply) or not formula.operands:
        return TRUE
    operator, (first, *rest) = formula.operator, formula.operands

    def unless(escape: Formula, part: Formula) -> Formula:
        return TRUE if (needed := definedness(part)) == TRUE else apply("or", escape, needed)

    if operator in ("and", "or"):
        stops = negated(first) if operator == "and" else first
        return conjunction(definedness(first), unless(stops, apply(operator, *rest)))
    if operator == "if":
        return conjunction(
            definedness(first), unless(negated(first), rest[0]), unless(first, rest[1])
        )
    conditions, last = [definedness(operand) for operand in formula.operands], formula.operands[-1]
    if operator in _DOMAINS and not (isinstance(last, Number) and last.value > 0):
        conditions.append(apply(_DOMAINS[operator], last, number(0)))
    return conjunction(*conditions)


def defined_and(condition: Formula) -> Formula:
    """Where a condition has no value, it does not hold."""
    return conjunction(definedness(condition), condition)


def names(formula: Formula) -> set[str]:
    if isinstance(formula, Apply):
        return {name for operand in formula.operands for name in names(operand)}
    return {formula.name} if isinstance(formula, Name) else set()


def _sort(operator: Operator, sorts: list[Sort]) -> Sort:
    widest: Sort = "real" if "real" in sorts else "int"
    match operator, sorts:
        case "+" | "-" | "*" | "min" | "max", ["int" | "real", "int" | "real"]:
            return widest
        case ("neg" | "abs", ["int" | "real"]) | ("**", ["int" | "real", "int"]):
            return widest
        case (
            ("/", ["int" | "real", "int" | "real"])
            | ("log2" | "sqrt", ["int" | "real"])
            | ("harmonic", ["int"])
        ):
            return "real"
        case ("//" | "%", ["int", "int"]) | ("factorial", ["int"]) | ("len", ["list" | "set"]):
            return "int"
        case "sorted", ["list" | "set"]:
            return "list"
        case "set", ["list" | "set"]:
            return "set"
        case "<" | "<=" | "==" | "!=" | ">" | ">=", ["int" | "real", "int" | "real"]:
            return "prop"
        case ("==" | "!=", ["list", "list"] | ["set", "set"]) | ("in", ["int", "list" | "set"]):
            return "prop"
        case "not", ["prop"]:
            return "prop"
        case "and" | "or", _ if set(sorts) <= {"prop"}:
            return "prop"
        case "if", ["prop", "int" | "real", "int" | "real"]:
            return widest
    raise SortError(f"`{operator}` does not apply to {' and '.join(sorts) or 'nothing'}")


def show(formula: Formula, level: int = 0) -> str:
    """The formula as a Python expression, in parentheses if it binds less tightly than `level`."""
    text, own = _layout(formula)
    return text if own >= level else f"({text})"


def _layout(formula: Formula) -> tuple[str, int]:
    match formula:
        case Name(name):
            return name, _LEVELS["or"] if name.endswith(" or 0") else _ATOM
        case Number(value, decimal) if decimal or value.denominator == 1:
            return str(float(value) if decimal else value), _ATOM if value >= 0 else _LEVELS["neg"]
        case Number(value):
            return f"{value.numerator} / {value.denominator}", _LEVELS["/"]
    operator, parts = formula.operator, formula.operands
    level = _LEVELS.get(operator, _ATOM)
    match operator, parts:
        case "and" | "or", []:
            return str(operator == "and"), _ATOM
        case "and", _:
            return " and ".join(_chained(parts)), level
        case "or", _:
            return " or ".join(show(part, level + 1) for part in parts), level
        case "not", [Apply("in", [item, items])]:
            return f"{show(item, _LEVELS['+'])} not in {show(items)}", _LEVELS["in"]
        case "not" | "neg", [part]:
            return ("-" if operator == "neg" else "not ") + show(part, level), level
        case "if", [test, a, b]:
            return f"{show(a, level + 1)} if {show(test, level + 1)} else {show(b)}", level
        case _, [a, b] if operator in _LEVELS:
            groups_left = operator in ARITHMETIC and operator != "**"
            return f"{show(a, level + (not groups_left))} {operator} {show(b, level + 1)}", level
    return f"{operator}({', '.join(map(show, parts))})", _ATOM


def _chained(conditions: tuple[Formula, ...]) -> list[str]:
    """Joins `a < b` or `b > a` with `b <= c`, as `a < b <= c`."""
    texts: list[str] = []
    tail: tuple[Formula, str] | None = None  # What the last text ends with, and it as a chain.
    for condition in conditions:
        text = show(condition, _LEVELS["not"])
        match condition:
            case Apply("<" | "<=" as order, [a, b]) if tail and tail[0] == a:
                texts[-1] = f"{tail[1]} {order} {show(b, _LEVELS['+'])}"
                tail = b, texts[-1]
                continue
            case Apply("<" | "<=", [_, b]):
                tail = b, text
            case Apply(">" | ">=" as order, [b, a]):
                tail = b, show(apply("<" if order == ">" else "<=", a, b))
            case _:
                tail = None
        texts.append(text)
    return texts


def degree(formula: Formula, variables: set[str]) -> int:
    """As a polynomial in these names. It is 2 or more wherever they are not merely added up."""
    if not isinstance(formula, Apply):
        return int(isinstance(formula, Name) and formula.name in variables)
    degrees = [degree(operand, variables) for operand in formula.operands]
    match formula.operator:
        case "+" | "-" | "neg":
            return max(degrees)
        case "*":
            return sum(degrees)
        case "/":
            return degrees[0] + 2 * degrees[1]
        case "if":
            return 2 * degrees[0] + max(degrees[1:])
    return 2 * max(degrees, default=0)
