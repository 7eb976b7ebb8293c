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
    "len", "sorted", "set", "harmonic", "log2", "factorial",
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
# How the last operand of each partial operator must compare with 0.
_DOMAINS: dict[Operator, Operator] = {
    "/": "!=", "//": "!=", "%": "!=", "**": ">=", "factorial": ">=", "log2": ">",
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
            | ("log2", ["int" | "real"])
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


def show(formula: Formula) -> str:
    """The formula as a Python expression."""
    return ast.unparse(_syntax(formula))


def _syntax(formula: Formula) -> ast.expr:
    if isinstance(formula, Name):
        return ast.Name(formula.name)
    if isinstance(formula, Number):
        return _number_syntax(formula)
    operator = formula.operator
    operands = [_syntax(operand) for operand in formula.operands]
    if operator in ARITHMETIC:
        return ast.BinOp(operands[0], ARITHMETIC[operator](), operands[1])
    if operator in COMPARISONS:
        return ast.Compare(operands[0], [COMPARISONS[operator]()], operands[1:])
    match operator:
        case "neg" | "not":
            return ast.UnaryOp(ast.USub() if operator == "neg" else ast.Not(), operands[0])
        case "if":
            return ast.IfExp(*operands)
        case "and" | "or" if not operands:
            return ast.Constant(operator == "and")
        case "and":
            return ast.BoolOp(ast.And(), chain) if (chain := _chained(operands))[1:] else chain[0]
        case "or":
            return ast.BoolOp(ast.Or(), operands)
    return ast.Call(ast.Name(operator), operands, [])


def _number_syntax(constant: Number) -> ast.expr:
    value = constant.value
    top: ast.expr = ast.Constant(abs(float(value) if constant.decimal else value.numerator))
    if value < 0:
        top = ast.UnaryOp(ast.USub(), top)
    if constant.decimal or value.denominator == 1:
        return top
    return ast.BinOp(top, ast.Div(), ast.Constant(value.denominator))


def _chained(conditions: list[ast.expr]) -> list[ast.expr]:
    """Joins `a < b` and `b <= c` into `a < b <= c`."""
    chain: list[ast.expr] = []
    for condition in conditions:
        last = chain[-1] if chain else None
        if (
            isinstance(last, ast.Compare)
            and isinstance(condition, ast.Compare)
            and ast.dump(last.comparators[-1]) == ast.dump(condition.left)
            and all(isinstance(op, ast.Lt | ast.LtE) for op in last.ops + condition.ops)
        ):
            last.ops += condition.ops
            last.comparators += condition.comparators
        else:
            chain.append(condition)
    return chain
