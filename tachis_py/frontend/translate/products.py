"""`itertools`. `product` and `combinations` copy their inputs, and become nested loops."""

from __future__ import annotations

import ast

from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import iteration, scopes, variables
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    BuiltinLoop,
    Cursor,
    Int,
    Known,
    Nest,
    Range,
    Term,
    Value,
    arithmetic,
)
from tachis_py.randml.build import UNIT, app, lam, let, lit, literal_int, match, op, ref
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Var

_LONGEST_TUPLE = 8
_END = op("InjL", UNIT)


def product(f: Frame, /, *iterables: Term, repeat: Term | None = None) -> Term:
    times = literal_int(repeat.integer) if repeat else 1
    _check_length("product", len(iterables) * (times or 0))
    fixed = [f.fixed(iterable) for iterable in iterables]
    return Nest(tuple(_pool(f, iterable) for iterable in fixed) * (times or 0), is_rising=False)


def combinations(f: Frame, iterable: Term, r: Term) -> Term:
    _check_length("combinations", length := literal_int(r.integer) or 0)
    return Nest((_pool(f, iterable),) * length, is_rising=True)


def _check_length(name: str, length: int) -> None:
    if not 1 <= length <= _LONGEST_TUPLE:
        advice = f"make the length of its tuples a constant from 1 to {_LONGEST_TUPLE}"
        raise Refusal(f"this `{name}`", advice)


def _pool(f: Frame, iterable: Term) -> tuple[Range, Expr | None]:
    if isinstance(iterable, Range) and literal_int(iterable.step) == 1:
        return iterable, None
    items = f.fix(iteration.items(f, iterable))
    return Range(lit(0), f.fix(call("seq_len", items)), lit(1)), items


def as_loops(f: Frame, node: ast.For, nest: Nest) -> ast.For:
    """Loops over the places in the pools. Only the rounds of the innermost can be steps."""
    names = [f.fresh() for _ in nest.pools]
    variables.declare(f, {name: scopes.Variable(name, False) for name in names}, [])
    spans, items = [], list[ast.expr]()
    for depth, (span, pool) in enumerate(nest.pools):
        if nest.is_rising and depth:
            span = Range(arithmetic("PlusOp", Var(names[depth - 1]), lit(1)), span.stop, span.step)
        spans.append(Known(span))
        place = Var(names[depth])
        items.append(Known(Value(call("seq_get", pool, place)) if pool else Int(place)))
    hints = node.body[:1] if scopes.is_hint(node.body[0]) else []
    body = [*hints, ast.Assign([node.target], ast.Tuple(items)), *node.body[len(hints) :]]
    loop = type(node)(ast.Name(names[-1], ast.Store()), spans[-1], body, [])
    may_break = any(isinstance(part, ast.Break) for s in node.body for part in ast.walk(s))
    for name, places in zip(names[-2::-1], spans[-2::-1], strict=True):
        loop.orelse = [ast.Continue()] if may_break else []
        body = [loop, ast.Break()] if may_break else [loop]
        loop = BuiltinLoop(ast.Name(name, ast.Store()), places, body, [])
    loop.orelse = node.orelse
    return loop


def repeated(f: Frame, item: Term, times: Term | None = None, /) -> Term:
    some: Expr = op("InjR", f.fix(item.value))
    if times:
        some = op("If", op("LtOp", Var("%"), f.fix(times.integer)), some, _END)
    return Cursor(f.fix(lam(["%"], some)))


def pairwise(f: Frame, iterable: Term, /) -> Term:
    """It reads each item once, and keeps it for the next pair: a list may change meanwhile."""
    cursor, kept = f.fix(iteration.cursor(iterable)), f.fix(ref(_END))
    index, a, b = f.fresh(), f.fresh(), f.fresh()
    first = op("If", op("EqOp", Var(index), lit(0)), app(cursor, lit(0)), op("Load", kept))
    pair = op("InjR", make("PyTuple", sequence([Var(a), Var(b)])))
    found = let(None, op("Store", kept, op("InjR", Var(b))), pair)
    second = match(app(cursor, op("PlusOp", Var(index), lit(1))), None, _END, b, found)
    return Cursor(f.fix(lam([index], match(first, None, _END, a, second))))
