"""Statements.

Each adds steps to the frame. One that does not fall through to the next gives instead the
term that ends its block. A compound statement with others after it ends in a `Join`.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from tachis_py.frontend import classes, specs
from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import Import, bound_name
from tachis_py.frontend.translate import (
    assignments,
    calls,
    functions,
    generators,
    iteration,
    patterns,
    products,
    scopes,
    variables,
)
from tachis_py.frontend.translate.frame import Exit, Exits, Frame, Join, unless_raised
from tachis_py.frontend.translate.terms import (
    Bool,
    Int,
    Known,
    Nest,
    Producer,
    Range,
    Term,
    Value,
    none,
)
from tachis_py.randml.build import UNIT, any_of, app, lam, lit, literal_int, match, op
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr, Mark, Var

_LOOP = "%loop"
_JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue)
_UNSUPPORTED = {
    ast.With: ("`with`", "use `try` and `finally`"),
    ast.ClassDef: ("a class within a function", "define it at the top level"),
    ast.AsyncFunctionDef: ("`async def`", "analyse a synchronous function"),
    ast.TryStar: ("`except*`", "use `except`"),
    ast.FunctionDef: ("a decorator on a nested function", "call the bare function"),
}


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
            if end := _statement(f, node, is_whole and node is body[-1]):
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


def _joined(f: Frame, build: Callable[[], Expr]) -> None:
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


def _statement(f: Frame, node: ast.stmt, is_last: bool) -> Expr | None:
    match node:
        case ast.Expr(ast.Yield(value)) if consumer := f.consumer:
            item = f.expression(value) if value else none()
            item = f.fixed(item if isinstance(item, Int) else Value(item.value))
            return _compound(f, is_last, lambda: consumer.consume(item))
        case ast.Return(None) if f.consumer:
            return f.exits("Return", generators.EXHAUSTED)
        case ast.Expr(value):
            if isinstance(term := f.expression(value), Value | Int | Bool):
                f.do(term.expr)
        case ast.Assign(targets, value):
            assignments.assign(f, targets, value)
        case ast.AnnAssign(target, _, value) if value:
            assignments.assign(f, [target], value)
        case ast.AugAssign(target, operator, value):
            assignments.update(f, target, operator, value)
        case ast.Delete(targets):
            for deleted in targets:
                assignments.delete(f, deleted)
        case ast.FunctionDef(name, signature, body, []):
            variables.store(f, name, functions.closure(f, signature, body, node.lineno, name))
        case ast.Import() | ast.ImportFrom():
            _import(f, node)
        case ast.Return(value):
            return f.exits("Return", (f.expression(value) if value else none()).value)
        case ast.Break():
            return f.exits("Break", UNIT)
        case ast.Continue():
            return f.exits("Continue", UNIT)
        case ast.Raise(exception, cause):
            return _raise(f, exception, cause)
        case ast.Assert(test, message):
            holds = f.condition(test)
            fails = _inline(f, f.exits, lambda: _fail(f, message))
            f.code.steps.append(lambda rest: op("If", holds, rest, fails))
        case ast.If(test, body, []) if isinstance(body[-1], _JUMPS):
            holds, leaves = f.condition(test), _branch(f, f.exits, body)
            f.code.steps.append(lambda rest: op("If", holds, leaves, rest))
        case ast.If(test, body, orelse):
            holds = f.condition(test)
            return _compound(
                f,
                is_last,
                lambda: op("If", holds, *(_branch(f, f.exits, b) for b in (body, orelse))),
            )
        case ast.Match():
            return _statement(f, patterns.as_conditional(f, node), is_last)
        case ast.While():
            _joined(f, lambda: _while(f, node))
        case ast.For(_, iterable):
            if isinstance(term := f.expression(iterable), Nest):
                return _statement(f, products.as_loops(f, node, term), is_last)
            if isinstance(producer := term, Producer):
                return _compound(f, is_last, lambda: generators.loop(f, node, producer))
            _joined(f, lambda: _for(f, node, term))
        case ast.Try(finalbody=[]):
            return _compound(f, is_last, lambda: _except(f, node))
        case ast.Try():
            return _finally(f, node)
        case ast.Pass() | ast.Global() | ast.Nonlocal() | ast.AnnAssign(ast.Name()):
            pass
        case _:
            raise Refusal(*_UNSUPPORTED.get(type(node), (f"`{type(node).__name__}`", "rewrite it")))
    return None


def _compound(f: Frame, is_last: bool, build: Callable[[], Expr]) -> Expr | None:
    if is_last:
        return build()
    _joined(f, build)
    return None


def _import(f: Frame, node: Import) -> None:
    for alias in node.names:
        entity, variable = (
            f.linker.project.imported(f.source, node, alias),
            f.locals.get(bound_name(alias)),
        )
        is_simple = isinstance(node, ast.ImportFrom) or "." not in alias.name
        if not (is_simple and isinstance(entity, External) and calls.can_alias(entity)) or (
            variable is None or variable.in_cell
        ):
            raise Refusal(f"importing `{alias.name}` in a function", "import it at the top level")
        variable.alias = entity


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
        if not isinstance(node, iteration.BuiltinLoop):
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


def _for(f: Frame, node: ast.For, iterable: Term) -> Expr:
    """A loop on one integer: the item itself for a plain `range`, and otherwise its index."""
    counter = Var(name := f.fresh())

    def body(item: Term, step: int) -> Expr:
        again = app(Var(_LOOP), op("PlusOp", counter, lit(step)))
        return _round(f, node, again, lambda: assignments.store(f, node.target, item))

    if isinstance(iterable, Range) and (step := literal_int(iterable.step)):
        start, ends = iterable.start, (counter, iterable.stop)
        goes_on = op("LtOp", *(ends if step > 0 else ends[::-1]))
        one_round = op("If", goes_on, body(Int(counter), step), _branch(f, f.exits, node.orelse))
    else:
        start, cursor, item = lit(0), f.fix(iteration.cursor(iterable)), f.fresh()
        more = body(Value(Var(item)), 1)
        one_round = match(app(cursor, counter), None, _branch(f, f.exits, node.orelse), item, more)
    return app(lam([name], Mark("loop", f.line, one_round), _LOOP), start)


def _fail(f: Frame, message: ast.expr | None) -> Expr:
    if message:
        f.do(f.expression(message).value)
    f.code.raises = True
    return make("Raise", f.linker.exception(External("builtins.AssertionError")))


def _raise(f: Frame, exception: ast.expr | None, cause: ast.expr | None) -> Expr:
    code = _exception_code(f, exception) if exception else f.handling
    if code is None:
        raise Refusal("a bare `raise` outside `except`", "name the exception")
    if cause and not (isinstance(cause, ast.Constant) and cause.value is None):
        _exception_code(f, cause)
    f.code.raises = True
    return make("Raise", code)


def _exception_code(f: Frame, node: ast.expr) -> Expr:
    entity = f.resolve(node.func if isinstance(node, ast.Call) else node)
    if entity and classes.exception_lineage(f.linker.project, entity):
        return calls.new_exception(
            f, entity, node if isinstance(node, ast.Call) else ast.Call(node, [], [])
        )
    return f.fix(call("py_exception_code", f.expression(node).value))


def _except(f: Frame, node: ast.Try) -> Expr:
    with f.apart(join := Join(f)) as code:
        end = block(f, node.body)
    ending, error = f.fresh(), f.fresh()

    def went_well() -> Expr:
        join.resume(Var(ending))
        return block(f, node.orelse)

    handled: Expr = make("Raise", Var(error))
    handlers = [(_catches(f, h, Var(error)), _handler(f, h, Var(error))) for h in node.handlers]
    for catches, handler in reversed(handlers):
        handled = op("If", catches, handler, handled)
    f.code.raises = True
    return match(code.close(end), ending, _inline(f, f.exits, went_well), error, handled)


def _catches(f: Frame, handler: ast.ExceptHandler, error: Expr) -> Expr:
    if handler.type is None:
        return lit(True)
    codes = []
    for node in handler.type.elts if isinstance(handler.type, ast.Tuple) else [handler.type]:
        if not (lineage := classes.exception_lineage(f.linker.project, f.resolve(node))):
            raise Refusal(f"catching `{ast.unparse(node)}`", "name a built-in class or your own")
        codes += f.linker.exceptions_under(lineage[0])
    return any_of(op("EqOp", error, code) for code in codes)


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
