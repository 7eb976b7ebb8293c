"""The value of a formula on concrete inputs, with no rounding.

A number is known by two rationals that enclose it. They are equal unless an irrational
logarithm or root went into it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from tachis_py import harmonic
from tachis_py.frontend.formula import Apply, Formula, Name, Number, show

Input: TypeAlias = int | Fraction | str | Sequence[int]
Inputs: TypeAlias = Mapping[str, Input]

_LARGEST_ARGUMENT = 20_000  # of `harmonic` and `factorial`, and as an exponent
_LOG2_ERROR = Fraction(1, 2**44)  # relative, and far above that of `math.log2`


class UndefinedError(Exception):
    """The formula has no value here: it divides by zero, say."""


class UndecidedError(Exception):
    """The formula has a value, but it is too large or too close a call to work out."""


@dataclass(frozen=True, slots=True)
class Enclosure:
    low: Fraction
    high: Fraction


def enclose(formula: Formula, inputs: Inputs) -> Enclosure:
    """The value of an `int` or a `real` formula."""
    if isinstance(formula, Number):
        return _exactly(formula.value)
    if isinstance(formula, Name):
        value = inputs[formula.name]
        assert isinstance(value, int | Fraction)
        return _exactly(value)
    if formula.operator == "if":
        condition, then, otherwise = formula.operands
        return enclose(then if holds(condition, inputs) else otherwise, inputs)
    if formula.operator == "len":
        return _exactly(len(_elements(formula.operands[0], inputs)))
    return _compute(formula, [enclose(operand, inputs) for operand in formula.operands])


def holds(formula: Formula, inputs: Inputs) -> bool:
    """The truth of a `prop` formula. `and` and `or` stop early, as in Python."""
    assert isinstance(formula, Apply)
    operator, operands = formula.operator, formula.operands
    if operator in ("and", "or"):
        return (all if operator == "and" else any)(holds(part, inputs) for part in operands)
    if operator == "not":
        return not holds(operands[0], inputs)
    left, right = operands
    if operator == "in":
        return enclose(left, inputs).low in _elements(right, inputs)
    if left.sort in ("list", "set"):
        return (_elements(left, inputs) == _elements(right, inputs)) == (operator == "==")
    a, b = enclose(left, inputs), enclose(right, inputs)
    if a.high < b.low:
        return operator in ("<", "<=", "!=")
    if a.low > b.high:
        return operator in (">", ">=", "!=")
    if a.low == a.high == b.low == b.high:
        return operator in ("<=", "==", ">=")
    raise UndecidedError(show(formula))


def _elements(formula: Formula, inputs: Inputs) -> list[int]:
    """The value of a `list` formula, or of a `set` formula in increasing order."""
    if isinstance(formula, Apply):
        inner = _elements(formula.operands[0], inputs)
        return sorted(set(inner) if formula.operator == "set" else inner)
    assert isinstance(formula, Name)
    value = inputs[formula.name]
    assert isinstance(value, Sequence)
    return [ord(character) for character in value] if isinstance(value, str) else list(value)


def _compute(formula: Apply, operands: list[Enclosure]) -> Enclosure:
    a, b = operands[0], operands[-1]
    match formula.operator:
        case "/" | "//" | "%" if b.low == b.high == 0:
            raise UndefinedError(f"{show(formula)} divides by zero")
        case "**" | "factorial" if b.low < 0:
            raise UndefinedError(f"{show(formula.operands[-1])} is negative in {show(formula)}")
        case "log2" if b.high <= 0:
            raise UndefinedError(f"{show(formula.operands[0])} is not positive in {show(formula)}")
        case "sqrt" if b.high < 0:
            raise UndefinedError(f"{show(formula.operands[0])} is negative in {show(formula)}")
        case "/" | "log2" if b.low <= 0 <= b.high:
            raise UndecidedError(show(formula))
        case "sqrt" if b.low < 0:
            raise UndecidedError(show(formula))
        case "sqrt":
            return Enclosure(_sqrt(a.low).low, _sqrt(a.high).high)
        case "**" | "factorial" | "harmonic" if b.low > _LARGEST_ARGUMENT:
            raise UndecidedError(show(formula))
        case "**" if _bits(a) * b.low > _LARGEST_ARGUMENT**1.5:
            raise UndecidedError(show(formula))
        case "log2":
            return Enclosure(_log2(a.low).low, _log2(a.high).high)
    # What is left is monotone in each operand on either side of zero.
    firsts = {a.low, a.high, 0 if a.low < 0 < a.high else a.low}
    values = [_EXACT[formula.operator](Fraction(x), y) for x in firsts for y in {b.low, b.high}]
    return Enclosure(Fraction(min(values)), Fraction(max(values)))


_EXACT: dict[str, Callable[[Fraction, Fraction], Fraction | int]] = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "//": lambda x, y: x // y,
    "%": lambda x, y: x % y,
    "**": lambda x, y: x ** int(y),
    "min": min,
    "max": max,
    "neg": lambda x, _: -x,
    "abs": lambda x, _: abs(x),
    "harmonic": lambda x, _: harmonic(int(x)),
    "factorial": lambda x, _: math.factorial(int(x)),
}


def _exactly(value: int | Fraction) -> Enclosure:
    return Enclosure(Fraction(value), Fraction(value))


def _bits(value: Enclosure) -> int:
    return value.high.numerator.bit_length() + value.high.denominator.bit_length()


def _log2(value: Fraction) -> Enclosure:
    top, bottom = (Fraction(math.log2(part)) for part in value.as_integer_ratio())
    if value.numerator.bit_count() == value.denominator.bit_count() == 1:
        return _exactly(value.numerator.bit_length() - value.denominator.bit_length())
    error = (top + bottom) * _LOG2_ERROR
    return Enclosure(top - bottom - error, top - bottom + error)


def _sqrt(value: Fraction) -> Enclosure:
    scale = value.denominator << 64
    root = math.isqrt(square := int(value * scale * scale))
    return Enclosure(Fraction(root, scale), Fraction(root + (root * root < square), scale))
