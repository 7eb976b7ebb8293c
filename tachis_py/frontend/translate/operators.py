"""Arithmetic and comparison."""

from __future__ import annotations

import ast
from fractions import Fraction

from tachis_py.frontend.constants import in_full
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import iteration, reals
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    Bool,
    Cursor,
    Int,
    Known,
    Term,
    Value,
    arithmetic,
    is_none,
)
from tachis_py.randml.build import app, lam, lit, literal_int, negation, op
from tachis_py.randml.runtime import call, parts
from tachis_py.randml.terms import BinaryOperator, Expr, Op, Var

_RATIOS = ("%low", "%high")
# With an `int` on one side these give an `int`. Otherwise the runtime decides.
_OVERLOADED: dict[type[ast.operator], tuple[BinaryOperator, str]] = {
    ast.Add: ("PlusOp", "py_add"),
    ast.Sub: ("MinusOp", "py_sub"),
    ast.BitAnd: ("AndOp", "py_and"),
    ast.BitOr: ("OrOp", "py_or"),
    ast.BitXor: ("XorOp", "py_xor"),
}


def unary(operator: ast.unaryop, a: Term) -> Term:
    if isinstance(operator, ast.Invert):
        return Int(op("MinusOp", lit(-1), a.integer))
    return Int(op("MinusUnOp", a.integer) if isinstance(operator, ast.USub) else a.integer)


def binary(f: Frame, operator: ast.operator, a: Term, b: Term) -> Term:
    match operator, a, b:
        case ast.Mult(), Int() | Bool(), Int() | Bool():
            return Int(op("MultOp", a.integer, b.integer))
        case (ast.Mult(), other, Int(n)) | (ast.Mult(), Int(n), other):
            return Value(call("py_times", other.value, n))
        case ast.Mult(), _, _:
            return Value(call("py_mul", a.value, b.value))
        case ast.Pow(), _, _:
            return Int(op("PowOp", a.integer, b.integer))
        case ast.FloorDiv() | ast.Mod(), _, _:
            m, n = f.fix(a.integer), f.fix(b.integer)
            f.raise_if(op("EqOp", n, lit(0)), "ZeroDivisionError")
            return Int(op("DivOp" if isinstance(operator, ast.FloorDiv) else "ModOp", m, n))
        case ast.LShift() | ast.RShift(), _, _:
            m, n = f.fix(a.integer), f.fix(b.integer)
            f.raise_if(op("LtOp", n, lit(0)), "ValueError")
            scale = arithmetic("PowOp", lit(2), n)
            return Int(op("MultOp" if isinstance(operator, ast.LShift) else "DivOp", m, scale))
        case ast.Div(), _, _:
            raise Refusal("`/`, which gives a float,", "use `//`, or compare it with `random()`")
        case ast.MatMult(), _, _:
            raise Refusal("`@`", "write the product out")
    on_integers, on_values = _OVERLOADED[type(operator)]
    if isinstance(a, Int) or isinstance(b, Int):
        return Int(op(on_integers, a.integer, b.integer))
    return Value(call(on_values, a.value, b.value))


def augmented(f: Frame, operator: ast.operator, a: Term, b: Term) -> Term:
    """The new value of `a` after `a op= b`."""
    if isinstance(operator, ast.Add) and not isinstance(b, Int):
        return Value(f.fix(call("py_iadd", a.value, b.value)))
    if isinstance(operator, ast.Mult) or not isinstance(b, Int):
        a = f.fixed(a)
    result = binary(f, operator, a, b)
    if isinstance(result, Int):
        return result
    return Value(f.fix(call("py_in_place", a.value, result.value)))


def comparison(f: Frame, node: ast.Compare) -> Term:
    if drawn := reals.comparison(f, node):
        return drawn
    a, b = f.operands([node.left, node.comparators[0]])
    if len(node.ops) == 1:
        return Bool(relation(f, node.ops[0], a, b))
    b = f.fixed(b)
    rest = ast.Compare(Known(b), node.ops[1:], node.comparators[1:])
    first = relation(f, node.ops[0], a, b)
    return f.choose(first, lambda: comparison(f, rest), lambda: Bool(lit(False)))


def _less(a: Term, b: Term) -> Expr:
    if isinstance(a, Int) and isinstance(b, Int):
        return op("LtOp", a.expr, b.expr)
    if _is_binary_fraction(a.value) or _is_binary_fraction(b.value):
        top, bottom = (
            op("MultOp", op("Fst", Var(x)), op("Snd", Var(y))) for x, y in (_RATIOS, _RATIOS[::-1])
        )
        ratios = (call("py_ratio", term.value) for term in (a, b))
        return app(lam(_RATIOS, op("LtOp", top, bottom)), *ratios)
    return call("py_lt", a.value, b.value)


def _is_binary_fraction(value: Expr) -> bool:
    """Whether it is a constant such as 0.5, which is a float in full and is not whole.

    No other rational is the reading of that float, so every float is on the same side of it as the
    rational that it is read as.
    """
    if not isinstance(value, Op) or value.notation != "PyFloat":
        return False
    match parts(value):
        case [Op("Pair", (top, bottom))] if (n := literal_int(top)) and (d := literal_int(bottom)):
            return d > 1 and abs(n) < 2**53 and Fraction(n, d) == in_full(n / d)
    return False


def relation(f: Frame, operator: ast.cmpop, a: Term, b: Term) -> Expr:
    match operator, a, b:
        case ast.Lt(), _, _:
            return _less(a, b)
        case ast.Gt(), _, _:
            return _less(b, a)
        case ast.LtE(), _, _:
            return negation(_less(b, a))
        case ast.GtE(), _, _:
            return negation(_less(a, b))
        case ast.Eq() | ast.NotEq(), Int(m), Int(n):
            test: Expr = op("EqOp", m, n)
        case ast.Eq() | ast.NotEq(), _, _:
            test = call("py_eq", a.value, b.value)
        case ast.Is() | ast.IsNot(), _, _ if is_none(b):
            test = call("py_is_none", a.value)
        case ast.Is() | ast.IsNot(), _, _:
            test = call("py_is", a.value, b.value)
        case _, _, Cursor():
            # `d.keys()` and `d.items()` hash what is looked for.
            wanted = f.fix(a.value)
            f.do(call("py_hashable", wanted))
            test = iteration.contains(f, b, Value(wanted))
        case _:
            test = call("py_in", a.value, b.value)
    return negation(test) if isinstance(operator, ast.NotEq | ast.IsNot | ast.NotIn) else test
