"""The statements of the exact translation, beyond those of `control`."""

from __future__ import annotations

import ast

from tachis_py.frontend import classes
from tachis_py.frontend.evaluated_annotations import check_annotations
from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Import, bound_name
from tachis_py.frontend.translate import (
    assignments,
    calls,
    control,
    functions,
    generators,
    iteration,
    patterns,
    products,
    variables,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    Bool,
    Int,
    Nest,
    Producer,
    Value,
    none,
)
from tachis_py.randml.build import any_of, lit, op
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr

_UNSUPPORTED = {
    ast.With: ("`with`", "use `try` and `finally`"),
    ast.ClassDef: ("a class within a function", "define it at the top level"),
    ast.AsyncFunctionDef: ("`async def`", "analyse a synchronous function"),
    ast.TryStar: ("`except*`", "use `except`"),
    ast.FunctionDef: ("a decorator on a nested function", "call the bare function"),
}


def statement(f: Frame, node: ast.stmt, is_last: bool) -> Expr | None:
    match node:
        case ast.Expr(ast.Yield(value)) if consumer := f.consumer:
            item = f.expression(value) if value else none()
            item = f.fixed(item if isinstance(item, Int) else Value(item.value))
            return control.compound(f, is_last, lambda: consumer.consume(item))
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
            check_annotations(f.linker.project, f.source, node, f.locals)
            variables.store(f, name, functions.closure(f, signature, body, node.lineno, name))
        case ast.Import() | ast.ImportFrom():
            _import(f, node)
        case ast.Raise(exception, cause):
            return _raise(f, exception, cause)
        case ast.Match():
            return statement(f, patterns.as_conditional(f, node), is_last)
        case ast.For(_, iterable):
            if isinstance(term := f.expression(iterable), Nest):
                return statement(f, products.as_loops(f, node, term), is_last)
            if isinstance(producer := term, Producer):
                return control.compound(f, is_last, lambda: generators.loop(f, node, producer))
            control.joined(f, lambda: control.for_loop(f, node, term, iteration.cursor))
        case _ if isinstance(node, control.STATEMENTS):
            return control.statement(f, node, is_last)
        case ast.AnnAssign(ast.Name()):
            pass
        case _:
            raise Refusal(*_UNSUPPORTED.get(type(node), (f"`{type(node).__name__}`", "rewrite it")))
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


def catches(f: Frame, handler: ast.ExceptHandler, error: Expr) -> Expr:
    if handler.type is None:
        return lit(True)
    codes = []
    for node in handler.type.elts if isinstance(handler.type, ast.Tuple) else [handler.type]:
        if not (lineage := classes.exception_lineage(f.linker.project, f.resolve(node))):
            raise Refusal(f"catching `{ast.unparse(node)}`", "name a built-in class or your own")
        codes += f.linker.exceptions_under(lineage[0])
    return any_of(op("EqOp", error, code) for code in codes)
