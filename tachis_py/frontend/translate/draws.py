"""Randomness. Every generator is an ideal source, and every draw is one `Rand`."""

from __future__ import annotations

import ast
from functools import partial

from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.translate import iteration, reals
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    Generator,
    Int,
    Known,
    Producer,
    Range,
    Term,
    Value,
    arithmetic,
    is_none,
    none,
)
from tachis_py.randml.build import UNIT, app, lit, literal_int, op, ref
from tachis_py.randml.runtime import NIL, call, make, sequence
from tachis_py.randml.terms import Expr


def randint(f: Frame, a: Term, b: Term) -> Term:
    low, high = f.fix(a.integer), f.fix(b.integer)
    f.raise_if(op("LtOp", high, low), "ValueError")
    return Int(arithmetic("PlusOp", low, f.fix(op("Rand", arithmetic("MinusOp", high, low)))))


def randrange(f: Frame, start: Term, stop: Term | None = None, step: Term | None = None) -> Term:
    if stop is None and step is not None:
        raise Mismatch("randrange")
    low, high = (
        (f.fix(start.integer), f.fix(stop.integer)) if stop else (lit(0), f.fix(start.integer))
    )
    stride = f.fix(step.integer) if step else lit(1)
    f.raise_if(op("EqOp", stride, lit(0)), "ValueError")
    count = f.fix(
        call("int_range_length", low, high, stride) if step else arithmetic("MinusOp", high, low)
    )
    f.raise_if(op("LtOp", count, lit(1)), "ValueError")
    return Int(arithmetic("PlusOp", low, arithmetic("MultOp", stride, reals.below(f, count))))


def randbelow(f: Frame, exclusive_upper_bound: Term) -> Term:
    return randrange(f, exclusive_upper_bound)


def getrandbits(f: Frame, k: Term, /) -> Term:
    bits = f.fix(k.integer)
    f.raise_if(op("LtOp", bits, lit(0)), "ValueError")
    return Int(reals.below(f, arithmetic("PowOp", lit(2), bits)))


def choice(f: Frame, seq: Term) -> Term:
    return Value(f.attempt(call("py_choice", seq.value)))


def shuffle(f: Frame, x: Term) -> Term:
    f.do(call("py_shuffle", x.value))
    return none()


def sample(f: Frame, population: Term, k: Term) -> Term:
    return Value(f.attempt(call("py_sample", population.value, k.integer)))


def choices(
    f: Frame,
    population: Term,
    weights: Term | None = None,
    *,
    cum_weights: Term | None = None,
    k: Term | None = None,
) -> Term:
    """One draw for each item, from the population or from as many values as the total weight."""
    weights, cum_weights = (w if w and not is_none(w) else None for w in (weights, cum_weights))
    if weights and cum_weights:
        raise Mismatch("choices")
    if isinstance(weights, Generator | Producer):
        raise Refusal("a generator as weights", "use a list comprehension")
    pool, count = f.fix(population.value), f.fix(k.integer) if k else lit(1)
    items, chooser = f.fix(call("py_sequence", pool)), None
    if weights:
        chooser = f.attempt(call("py_chooser", items, iteration.items(f, weights), lit(False)))
    elif cum_weights:
        totals = call("py_sequence", cum_weights.value)
        chooser = f.attempt(call("py_chooser", items, totals, lit(True)))

    def pick() -> Expr:
        return f.fix(app(chooser, UNIT)) if chooser else choice(f, Value(pool)).value

    if literal_int(count) == 1:
        return Value(make("PyList", ref(sequence([pick()]))))
    result = f.fix(make("PyList", ref(NIL)))
    iteration.for_each(f, Range(lit(0), count, lit(1)), lambda _: call("py_append", result, pick()))
    return Value(result)


def with_exact_weights(f: Frame, node: ast.Call) -> ast.Call:
    """A call to `choices` in which the arithmetic of weights such as `[p, 1 - p]` is exact."""

    def number(item: ast.expr) -> Term:
        return Value(make("PyFloat", op("Pair", *reals.ratio(f, item))))

    def exact(weights: ast.expr) -> ast.expr:
        if not isinstance(weights, ast.List | ast.Tuple):
            return weights
        items = [
            Known(partial(number, item), item) if isinstance(item, ast.BinOp) else item
            for item in weights.elts
        ]
        return ast.Tuple(items)

    named = [ast.keyword(keyword.arg, keyword.value) for keyword in node.keywords]
    for keyword in named:
        if keyword.arg in ("weights", "cum_weights"):
            keyword.value = exact(keyword.value)
    return ast.Call(node.func, [*node.args[:1], *map(exact, node.args[1:])], named)


def seed(f: Frame, a: Term | None = None) -> Term:
    if a:
        f.do(call("py_seed", a.value))
    return none()


def generator(f: Frame, x: Term | None = None, /) -> Term:
    seed(f, x)
    return Value(call("py_Random"))


def real(f: Frame) -> Term:
    raise Refusal("`random()` outside a comparison", "write `random() < p`, or use `randrange`")


def uniform(f: Frame, a: Term, b: Term) -> Term:
    raise Refusal("this `uniform`", "give it constants, the lesser first, and only compare it")
