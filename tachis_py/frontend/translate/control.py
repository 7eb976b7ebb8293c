"""Blocks, branches, loops and `try`, which both translations share.

A statement adds steps to the frame. One that does not fall through to the next gives instead the
term that ends its block. A compound statement with others after it ends in a `Join`.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from tachis_py.frontend import specs
from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.translate import scopes, variables
from tachis_py.frontend.translate.frame import Exit, Exits, Frame, Join, unless_raised
from tachis_py.frontend.translate.terms import BuiltinLoop, Int, Known, Range, Term, Value, none
from tachis_py.randml.build import UNIT, app, lam, lit, literal_int, match, op
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr, Mark, Var

STATEMENTS = (
    ast.Return, ast.Break, ast.Continue, ast.Assert, ast.If, ast.While, ast.Try, ast.Pass,
    ast.Global, ast.Nonlocal,
)  # fmt: skip

_LOOP = "%loop"
_JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue)


def statement(f: Frame, node: ast.stmt, is_last: bool) -> Expr | None:
    """One of `STATEMENTS`."""
    match node:
        case ast.Return(value):
            return f.exits("Return", (f.expression(value) if value else none()).value)
        case ast.Break():
            return f.exits("Break", UNIT)
        case ast.Continue():
            return f.exits("Continue", UNIT)
        case ast.Assert(test, message):
            holds = f.condition(test)
            fails = _inline(f, f.exits, lambda: _fail(f, message))
            f.code.steps.append(lambda rest: op("If", holds, rest, fails))
        case ast.If(test, body, []) if isinstance(body[-1], _JUMPS):
            holds, leaves = f.condition(test), _branch(f, f.exits, body)
            f.code.steps.append(lambda rest: op("If", holds, leaves, rest))
        case ast.If(test, body, orelse):
            holds = f.condition(test)
            return compound(
                f,
                is_last,
                lambda: op("If", holds, *(_branch(f, f.exits, b) for b in (body, orelse))),
            )
        case ast.While():
            joined(f, lambda: _while(f, node))
        case ast.Try(finalbody=[]):
            return compound(f, is_last, lambda: _except(f, node))
        case ast.Try():
            return _finally(f, node)
    return None


def block(f: Frame, body: Sequence[ast.stmt]) -> Expr:
    """Adds the steps of a block, and gives the term that ends it."""
    return _run(f, body, is_whole=True) or f.exits("Next", UNIT)


def _run(f: Frame, body: Sequence[ast.stmt], is_whole: bool) -> Expr | None:
    for node in body:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            continue
        if hasattr(node, "lineno"):
            f.line = node.lineno
            f.code.steps.append(partial(Mark, "statement", f.line))
        with at(f.source.path, f.line):
            if end := f.grammar.statement(f, node, is_whole and node is body[-1]):
                return end
    return None


def _inline(f: Frame, exits: Exits, build: Callable[[], Expr]) -> Expr:
    """A branch of the statement at hand."""
    line = f.line
    with f.apart(exits) as code:
        end = build()
    f.code.raises |= code.raises
    f.line = line
    return code.close(end)


def _branch(f: Frame, exits: Exits, body: Sequence[ast.stmt]) -> Expr:
    return _inline(f, exits, lambda: block(f, body))


def joined(f: Frame, build: Callable[[], Expr]) -> None:
    """Adds a compound statement as one step."""
    with f.apart(join := Join(f)) as code:
        end = build()
    if join.has_jumps:
        join.resume(f.attempt(code.close(end)))
        return
    if code.raises:
        f.code.raises = True
        f.code.steps.append(partial(unless_raised, None, code.close(end)))
    else:
        f.do(code.close(end))
    join.resume(UNIT)


def compound(f: Frame, is_last: bool, build: Callable[[], Expr]) -> Expr | None:
    if is_last:
        return build()
    joined(f, build)
    return None


def _round(f: Frame, node: ast.While | ast.For, again: Expr, enter: Callable[[], None]) -> Expr:
    """The body of a loop, which goes on with `again`."""
    outer = f.exits

    def exits(kind: Exit, value: Expr) -> Expr:
        return (
            again
            if kind in ("Next", "Continue")
            else outer("Next" if kind == "Break" else kind, value)
        )

    def build() -> Expr:
        if not isinstance(node, BuiltinLoop):
            f.count_step()
        enter()
        match node.body:
            case [ast.Expr(ast.Call(callee) as hint) as first, *rest] if scopes.is_hint(first):
                if f.resolve(callee) != External("tachis_py.invariant"):
                    raise Refusal("another function named `invariant`", "rename it")
                f.linker.add_hint(
                    specs.loop_hint(f.linker.project, f.source, hint, f.line, set(f.locals))
                )
                return block(f, rest)
        return block(f, node.body)

    return _inline(f, exits, build)


def _while(f: Frame, node: ast.While) -> Expr:
    again = app(Var(_LOOP), UNIT)

    def build() -> Expr:
        if isinstance(node.test, ast.Constant) and node.test.value in (True, 1):
            return _round(f, node, again, lambda: None)
        holds = f.condition(node.test)
        return op(
            "If", holds, _round(f, node, again, lambda: None), _branch(f, f.exits, node.orelse)
        )

    return app(lam([None], Mark("loop", f.line, _inline(f, f.exits, build)), _LOOP), UNIT)


def for_loop(f: Frame, node: ast.For, iterable: Term, cursor: Callable[[Term], Expr]) -> Expr:
    """A loop on one integer: the item itself for a plain `range`, and otherwise its index."""
    counter = Var(name := f.fresh())

    def body(item: Term, step: int) -> Expr:
        again = app(Var(_LOOP), op("PlusOp", counter, lit(step)))
        return _round(f, node, again, lambda: f.grammar.store(f, node.target, item))

    if isinstance(iterable, Range) and (step := literal_int(iterable.step)):
        start, ends = iterable.start, (counter, iterable.stop)
        goes_on = op("LtOp", *(ends if step > 0 else ends[::-1]))
        one_round = op("If", goes_on, body(Int(counter), step), _branch(f, f.exits, node.orelse))
    else:
        start, made, item = lit(0), f.fix(cursor(iterable)), f.fresh()
        more = body(Value(Var(item)), 1)
        one_round = match(app(made, counter), None, _branch(f, f.exits, node.orelse), item, more)
    return app(lam([name], Mark("loop", f.line, one_round), _LOOP), start)


def _fail(f: Frame, message: ast.expr | None) -> Expr:
    if message:
        f.do(f.expression(message).value)
    f.code.raises = True
    return make("Raise", f.linker.exception(External("builtins.AssertionError")))


def _except(f: Frame, node: ast.Try) -> Expr:
    with f.apart(join := Join(f)) as code:
        end = block(f, node.body)
    ending, error = f.fresh(), f.fresh()

    def went_well() -> Expr:
        join.resume(Var(ending))
        return block(f, node.orelse)

    handled: Expr = make("Raise", Var(error))
    handlers = [
        (f.grammar.catches(f, h, Var(error)), _handler(f, h, Var(error))) for h in node.handlers
    ]
    for catches, handler in reversed(handlers):
        handled = op("If", catches, handler, handled)
    f.code.raises = True
    return match(code.close(end), ending, _inline(f, f.exits, went_well), error, handled)


def _handler(f: Frame, handler: ast.ExceptHandler, error: Expr) -> Expr:
    def build() -> Expr:
        if not (name := handler.name):
            return block(f, handler.body)
        variables.store(f, name, Value(make("PyException", error)))
        if not f.locals[name].in_cell:
            return block(f, handler.body)
        unset = ast.Assign([ast.Name(name, ast.Store())], Known(Value(call("py_Unbound"))))
        return block(f, [ast.Try(handler.body, [], [], [unset])])

    outer, f.handling = f.handling, error
    term = _inline(f, f.exits, build)
    f.handling = outer
    return term


def _finally(f: Frame, node: ast.Try) -> Expr | None:
    with f.apart(join := Join(f)) as code:
        end = _except(f, node) if node.handlers else block(f, node.body)
    outcome = f.fix(code.close(end))
    outer, f.handling = f.handling, None
    end_of_final = _run(f, node.finalbody, is_whole=False)
    f.handling = outer
    if end_of_final is None:
        join.resume(f.attempt(outcome))
    return end_of_final
