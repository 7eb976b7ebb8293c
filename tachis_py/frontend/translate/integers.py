"""The functions of `math` that take and give integers."""

from __future__ import annotations

from functools import reduce

from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Int, Term
from tachis_py.randml.build import lit, op
from tachis_py.randml.runtime import call
from tachis_py.randml.terms import Expr


def _of_naturals(f: Frame, name: str, *arguments: Term) -> Term:
    numbers = [f.fix(argument.integer) for argument in arguments]
    for n in numbers:
        f.raise_if(op("LtOp", n, lit(0)), "ValueError")
    return Int(call(name, *numbers))


def isqrt(f: Frame, n: Term, /) -> Term:
    return _of_naturals(f, "int_isqrt", n)


def factorial(f: Frame, n: Term, /) -> Term:
    return _of_naturals(f, "int_factorial", n)


def comb(f: Frame, n: Term, k: Term, /) -> Term:
    return _of_naturals(f, "int_comb", n, k)


def gcd(f: Frame, *integers: Term) -> Term:
    sizes = [call("int_abs", n.integer) for n in integers] or [lit(0)]
    return Int(reduce(lambda m, n: call("int_gcd", m, n), sizes))


def lcm(f: Frame, *integers: Term) -> Term:
    def of_two(m: Expr, n: Expr) -> Expr:
        divisor = call("int_max", lit(1), call("int_gcd", m, n))
        return f.fix(op("DivOp", op("MultOp", m, n), divisor))

    sizes = [f.fix(call("int_abs", n.integer)) for n in integers] or [lit(1)]
    return Int(reduce(of_two, sizes))
