"""RandML's operators on symbolic values, as in `theories/auto/operators.v`."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container

from tachis_py.search.arithmetic.polynomial import Poly, apply, floor_divide, lift
from tachis_py.search.symbolic.values import Opaque, SomeInt, Value, lower

_LARGEST_EXPONENT = 8
_LARGEST_BITS = 100_000

_ON_CONSTANTS: dict[str, Callable[[int, int], int | bool]] = {
    "PlusOp": operator.add, "MinusOp": operator.sub, "MultOp": operator.mul,
    "DivOp": operator.floordiv, "ModOp": operator.mod, "PowOp": operator.pow,
    "AndOp": operator.and_, "OrOp": operator.or_, "XorOp": operator.xor,
    "LeOp": operator.le, "LtOp": operator.lt, "EqOp": operator.eq,
}  # fmt: skip


class UndecidedError(Exception):
    """The next step depends on a condition that the facts do not settle."""

    def __init__(self, condition: Poly) -> None:
        self.condition = condition


class StuckError(Exception):
    """The machine has no next step. Unless `certain`, that may be for want of knowledge."""

    def __init__(self, *operands: Value, certain: bool = True) -> None:
        self.opaque = next((value for value in operands if isinstance(value, Opaque)), None)
        self.operands = operands
        self.certain = certain and self.opaque is None


def settle(condition: Poly, facts: Container[Poly]) -> bool:
    if condition.is_constant:
        return condition.constant >= 0
    if condition in facts:
        return True
    if -condition - 1 in facts:
        return False
    raise UndecidedError(condition)


def unary(name: str, a: Value, learnt: list[Poly]) -> Value:
    if name == "NegOp" and isinstance(a, bool):
        return not a
    if name == "NegOp" or isinstance(a, bool) or not isinstance(a, int | Poly):
        raise StuckError(a)
    return -a if name == "MinusUnOp" else _floor_log2(lift(a), learnt)


def binary(name: str, a: Value, b: Value, facts: Container[Poly], learnt: list[Poly]) -> Value:
    """The result of an operator. What is known of a new atom in it is added to `learnt`."""
    if type(a) is int and type(b) is int and name in _ON_CONSTANTS:
        if (name in ("DivOp", "ModOp") and b == 0) or (name == "PowOp" and b < 0):
            raise StuckError
        bits = a.bit_length() * b if name == "PowOp" and abs(a) > 1 else a.bit_length()
        if bits > _LARGEST_BITS:
            raise StuckError(certain=False)
        return _ON_CONSTANTS[name](a, b)
    if isinstance(a, bool) and isinstance(b, bool) and name in ("AndOp", "OrOp", "XorOp", "EqOp"):
        return _ON_CONSTANTS[name](a, b)
    if isinstance(a, int | Poly) and isinstance(b, int | Poly) and bool not in (type(a), type(b)):
        result = _on_integers(name, lift(a), lift(b), facts, learnt)
        return lower(result) if isinstance(result, Poly) else result
    raise StuckError(a, b, certain=name != "EqOp")


def _on_integers(name: str, a: Poly, b: Poly, facts: Container[Poly], learnt: list[Poly]) -> Value:
    match name:
        case "PlusOp":
            return a + b
        case "MinusOp":
            return a - b
        case "MultOp":
            return a * b
        case "LeOp":
            return settle(b - a, facts)
        case "LtOp":
            return settle(b - a - 1, facts)
        case "EqOp":
            return _sign(a - b, facts) == 0
        case "DivOp" | "ModOp":
            if not (sign := _sign(b, facts)):
                raise StuckError
            quotient = _quotient(a, b, facts) if sign > 0 else floor_divide(a, b)
            rest = a - b * quotient
            learnt += [rest * sign, (b - rest) * sign - 1]
            return quotient if name == "DivOp" else rest
        case "PowOp":
            if not settle(b, facts):
                raise StuckError
            if b.is_constant:
                return a ** int(b.constant) if b.constant <= _LARGEST_EXPONENT else SomeInt()
            if a != lift(2):
                return SomeInt()
            learnt.append(apply("Exp2", b) - b - 1)
            return apply("Exp2", b)
        case "AndOp" if b.is_constant and b.constant >= 0 and int(b.constant + 1).bit_count() == 1:
            return _on_integers("ModOp", a, b + 1, facts, learnt)
        case "AndOp" | "OrOp" | "XorOp":
            return SomeInt()
    raise StuckError(certain=False)


def _quotient(a: Poly, b: Poly, facts: Container[Poly]) -> Poly:
    """A constant if `a` is within one period of 0, which keeps an index that wraps round linear."""
    for k in () if b.is_constant else (0, 1, -1):
        bounds = a - b * k, b * (k + 1) - a - 1
        if all(settle(c, facts) if a.is_linear and b.is_linear else c in facts for c in bounds):
            return lift(k)
    return floor_divide(a, b)


def _sign(value: Poly, facts: Container[Poly]) -> int:
    if value - 1 in facts:
        return 1
    if not settle(value, facts):
        return -1
    return 0 if settle(-value, facts) else 1


def _floor_log2(a: Poly, learnt: list[Poly]) -> int | Poly:
    result = apply("FloorLog2", a)
    learnt.append(result)
    return lower(result)
