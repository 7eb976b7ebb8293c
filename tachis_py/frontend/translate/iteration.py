"""Comprehensions, and the built-ins that make or consume iterators.

An iterator is never a value. Whatever consumes one becomes a `for` loop over it, and a
generator expression is written out in that loop, so that it stays lazy.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable

from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.translate import (
    arguments,
    scopes,
    variables,
)
from tachis_py.frontend.translate.arguments import Arguments
from tachis_py.frontend.translate.frame import Frame, function_exits
from tachis_py.frontend.translate.terms import (
    Bool,
    BuiltinLoop,
    Cursor,
    Generator,
    Int,
    Known,
    Lazy,
    Listing,
    Nest,
    Producer,
    Range,
    Term,
    Value,
    arithmetic,
    none,
)
from tachis_py.randml.build import UNIT, lam, lit, match, negation, op, ref
from tachis_py.randml.runtime import NIL, call, make, sequence
from tachis_py.randml.terms import Expr, Var


def cursor(iterable: Term) -> Expr:
    match iterable:
        case Cursor(made):
            return made
        case Listing(members):
            return call("seq_cursor", members)
        case Range(start, _, step):
            return call("py_range_cursor", start, step, iterable.length)
        case Producer():
            raise Refusal("a generator in this place", "wrap it in `list(...)`")
        case Nest():
            raise Refusal("`product` or `combinations` in this place", "wrap it in `list(...)`")
        case Generator():
            raise Refusal("a generator expression in this place", "use a list comprehension")
    return call("py_cursor", iterable.value)


def comprehension(
    f: Frame, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
) -> Term:
    if any(clause.is_async for clause in node.generators):
        raise Refusal("`async for`", "analyse a synchronous function")
    first = f.expression(node.generators[0].iter)
    first = first if isinstance(first, Range | Nest | Producer) else Cursor(f.fix(cursor(first)))
    if isinstance(node, ast.DictComp):
        result = new_dict(f)

        def enter() -> Term:
            key, value = f.operands([node.key, node.value])
            f.do(call("dict_set", call("py_dict_cells", result.value), key.value, value.value))
            return none()

        _run(
            f, Generator(first, node.generators, Known(enter, node.key, node.value), True), ast.Expr
        )
        return result
    generator = Generator(first, node.generators, node.elt, not isinstance(node, ast.GeneratorExp))
    if isinstance(node, ast.ListComp):
        return Value(collect(f, generator))
    return new_set(f, generator) if isinstance(node, ast.SetComp) else generator


def _run(
    f: Frame, iterable: Term, body: Callable[[ast.expr], ast.stmt], last: Term | None = None
) -> Expr:
    """Runs `body` on each item. Gives what it returns, or else `last`."""
    kind = ast.For if isinstance(iterable, Generator) else BuiltinLoop
    if not isinstance(iterable, Generator):
        name = f.fresh()
        clause = ast.comprehension(ast.Name(name, ast.Store()), Known(iterable), [], 0)
        iterable = Generator(iterable, [clause], ast.Name(name, ast.Load()))
    loop = body(iterable.element)
    for clause in reversed(iterable.clauses):
        for test in reversed(clause.ifs):
            loop = ast.If(test, [loop], [])
        source = Known(iterable.first) if clause is iterable.clauses[0] else clause.iter
        loop = kind(clause.target, source, [loop], [])
    block = [loop, ast.Return(Known(last or none()))]
    names = [name for clause in iterable.clauses for name in scopes.target_names(clause.target)]
    own = scopes.variables(names, [], block)
    for name in own.keys() & f.locals.keys():
        own[name].name += f.fresh()  # Terms that mention the outer one are still to be used.
    outer = f.locals, f.own, f.receiver, f.line
    with f.apart(function_exits) as code:
        # Since Python 3.12 a comprehension is no function, so the locals around it are its own.
        is_inlined = iterable.is_comprehension and sys.version_info >= (3, 12)
        f.own, f.receiver = f.own if is_inlined else frozenset(), None
        variables.declare(f, own, [])
        end = f.block(block)
    f.locals, f.own, f.receiver, f.line = outer
    return f.attempt(code.close(end))


def for_each(f: Frame, iterable: Term, consume: Callable[[Term], Expr]) -> None:
    def step(element: ast.expr) -> Term:
        f.do(consume(f.expression(element)))
        return none()

    _run(f, iterable, lambda element: ast.Expr(Known(lambda: step(element), element)))


def _is_lazy(iterable: Term) -> bool:
    return isinstance(iterable, Lazy)


def _unordered(f: Frame, iterable: Term) -> Term:
    if isinstance(iterable, Value):
        return Cursor(f.fix(call("py_unordered_cursor", iterable.expr)))
    return iterable


def collect(f: Frame, iterable: Term) -> Expr:
    """A new list of the items."""
    if not _is_lazy(iterable):
        return make("PyList", ref(items(f, iterable)))
    result = f.fix(make("PyList", ref(NIL)))
    extend(f, Value(result), iterable)
    return result


def items(f: Frame, iterable: Term) -> Expr:
    """The sequence of the items."""
    if isinstance(iterable, Listing):
        return iterable.items
    return call("py_items", collect(f, iterable) if _is_lazy(iterable) else iterable.value)


def extend(f: Frame, receiver: Term, iterable: Term, /) -> Term:
    if _is_lazy(iterable):
        target = f.fix(receiver.value)
        for_each(f, iterable, lambda x: call("py_append", target, x.value))
    else:
        f.do(call("py_extend", receiver.value, items(f, iterable)))
    return none()


def new_list(f: Frame, iterable: Term | None = None, /) -> Term:
    return Value(collect(f, iterable) if iterable else make("PyList", ref(NIL)))


def new_tuple(f: Frame, iterable: Term | None = None, /) -> Term:
    return Value(make("PyTuple", items(f, iterable) if iterable else NIL))


def new_set(f: Frame, iterable: Term | None = None, /) -> Term:
    if isinstance(iterable, Range):  # It has no repeats.
        return Value(call("py_set_of", items(f, iterable)))
    result = Value(f.fix(call("py_set_of", NIL)))
    if iterable:
        update(f, result, iterable)
    return result


def update(f: Frame, receiver: Term, other: Term, /) -> Term:
    if _is_lazy(other):
        target = f.fix(receiver.value)
        f.do(call("py_set_cells", target))
        for_each(f, other, lambda x: call("py_set_add", target, x.value))
    else:
        f.do(call("py_update", receiver.value, other.value))
    return none()


def new_dict(f: Frame, source: Term | None = None, /) -> Term:
    result = f.fix(call("py_new_dict", make("DictPlain", UNIT)))
    if source and _is_lazy(source):

        def enter(pair: Term) -> Expr:
            key, value = unpacked(f, pair.value, 2, [])
            return call("dict_set", call("py_dict_cells", result), key.value, value.value)

        for_each(f, source, enter)
    elif source:
        f.do(call("py_update", result, source.value))
    return Value(result)


def new_range(f: Frame, a: Term, b: Term | None = None, c: Term | None = None, /) -> Term:
    start, stop = (f.fix(a.integer), f.fix(b.integer)) if b else (lit(0), f.fix(a.integer))
    step = f.fix(c.integer) if c else lit(1)
    f.raise_if(op("EqOp", step, lit(0)), "ValueError")
    return Range(start, stop, step)


def reverse(f: Frame, iterable: Term, /) -> Term:
    if not isinstance(iterable, Range):
        return Cursor(f.fix(call("py_reversed_cursor", iterable.value)))
    start, step, count = iterable.start, iterable.step, f.fix(iterable.length)
    last = arithmetic("PlusOp", start, arithmetic("MultOp", step, op("MinusOp", count, lit(1))))
    return Cursor(f.fix(call("py_range_cursor", last, arithmetic("MinusOp", lit(0), step), count)))


def counting(f: Frame, start: Term | None = None, step: Term | None = None) -> Term:
    first, stride = (f.fix(t.integer) if t else lit(n) for t, n in ((start, 0), (step, 1)))
    item = Int(arithmetic("PlusOp", first, arithmetic("MultOp", stride, Var("%"))))
    return Cursor(f.fix(lam(["%"], op("InjR", item.value))))


def enumerated(f: Frame, iterable: Term, start: Term | None = None) -> Term:
    first = start.integer if start else lit(0)
    return Cursor(f.fix(call("py_enumerate_cursor", cursor(iterable), first)))


def zipped(f: Frame, first: Term, /, *others: Term) -> Term:
    return Cursor(f.fix(call("py_zip_cursor", sequence([cursor(t) for t in (first, *others)]))))


def total(f: Frame, iterable: Term, /, start: Term | None = None) -> Term:
    cell = f.fix(ref((start or Int(lit(0))).value))
    so_far = Value(op("Load", cell))
    f.do(so_far.integer)

    def add(x: Term) -> Expr:
        return op("Store", cell, Int(op("PlusOp", so_far.integer, x.integer)).value)

    for_each(f, _unordered(f, iterable), add)
    return so_far


def search(wanted: bool, f: Frame, iterable: Term, /) -> Term:
    """`any` looks for a true item, and `all` for a false one."""

    def stop_at(element: ast.expr) -> ast.stmt:
        test = element if wanted else ast.UnaryOp(ast.Not(), element)
        holds = Known(lambda: Bool(f.condition(test, runs_methods=False)), test)
        return ast.If(holds, [ast.Return(ast.Constant(wanted))], [])

    return Value(_run(f, _unordered(f, iterable), stop_at, Bool(lit(not wanted))))


def contains(f: Frame, iterator: Term, wanted: Term) -> Expr:
    """`in`, which stops at the first match: the iterator may have no end."""

    def stop_at(element: ast.expr) -> ast.stmt:
        test = ast.Compare(element, [ast.Eq()], [Known(wanted)])
        return ast.If(test, [ast.Return(ast.Constant(True))], [])

    return Value(_run(f, iterator, stop_at, Bool(lit(False)))).truth


def extreme(
    name: str,
    f: Frame,
    first: Term,
    /,
    *others: Term,
    key: Term | None = None,
    default: Term | None = None,
) -> Term:
    """`min` or `max`."""
    if others and default:
        raise Mismatch(name)
    if others and not key:
        for other in others:
            if isinstance(first, Int) and isinstance(other, Int):
                first = Int(call(f"int_{name}", first.expr, other.expr))
            else:
                first = Value(call(f"py_{name}", first.value, other.value))
        return first
    if others:
        first = Value(make("PyTuple", sequence([t.value for t in (first, *others)])))
    first, rank, fallback = f.fixed(first), key and f.fixed(key), default and f.fix(default.value)
    best = f.fix(ref(op("InjL", UNIT)))

    def keep(x: Term) -> Expr:
        x = f.fixed(x)
        score = arguments.dynamic(f, rank, Arguments([x], {})) if rank else x
        return call("py_keep_best", best, lit(name == "max"), score.value, x.value)

    for_each(f, first if key else _unordered(f, first), keep)
    empty = make("Ok", fallback) if fallback else make("Raise", call("ValueError"))
    found = make("Ok", op("Snd", Var("%")))
    return Value(f.attempt(match(op("Load", best), None, empty, "%", found)))


def _flag(term: Term | None) -> Expr:
    return negation(op("EqOp", term.integer, lit(0))) if term else lit(False)


def sort(
    f: Frame, receiver: Term, /, *, key: Term | None = None, reverse: Term | None = None
) -> Term:
    f.attempt(call("py_sort", receiver.value, (key or none()).value, _flag(reverse)))
    return none()


def sorted_list(
    f: Frame, iterable: Term, /, *, key: Term | None = None, reverse: Term | None = None
) -> Term:
    key, reverse = key and f.fixed(key), reverse and f.fixed(reverse)
    if key:
        sort(f, result := Value(f.fix(collect(f, iterable))), key=key, reverse=reverse)
        return result
    members = call("py_members", collect(f, iterable) if _is_lazy(iterable) else iterable.value)
    return Value(make("PyList", ref(call("py_sorted", members, _flag(reverse)))))


def unpacked(f: Frame, value: Expr, count: int, stars: list[int]) -> list[Term]:
    """The `count` items of a value. The one at the place in `stars`, if any, is a list."""
    if not stars:
        items = f.attempt(call("py_unpack", value, lit(count)))
        return [Value(call("seq_get", items, lit(i))) for i in range(count)]
    [star], items = stars, f.fix(call("py_items", value))
    length = f.fix(call("seq_len", items))
    f.raise_if(op("LtOp", length, lit(count - 1)), "ValueError")
    stop = arithmetic("MinusOp", length, lit(after := count - 1 - star))
    places = [*map(lit, range(star)), *(arithmetic("PlusOp", stop, lit(i)) for i in range(after))]
    terms: list[Term] = [Value(call("seq_get", items, place)) for place in places]
    middle = call("seq_drop", call("seq_take", items, stop), lit(star))
    terms.insert(star, Value(make("PyList", ref(middle))))
    return terms
