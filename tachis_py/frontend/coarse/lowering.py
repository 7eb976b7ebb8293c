"""Rewrites a function in less syntax: no `with`, `match`, `yield`, `async`, or nested decorators.

The names that it adds start with `%`, so that none is the user's.
"""

from __future__ import annotations

import ast
import copy
import itertools
from collections.abc import Callable
from typing import Any, TypeVar

from tachis_py.frontend.source import FunctionNode, binders, in_scope

# `%unknown` is `tachis_py.unknown`, and `%escape` lets its arguments escape.
UNKNOWN, ESCAPE, ITER, YIELDED = "%unknown", "%escape", "%iter", "%yielded"
IS_INSTANCE = "%isinstance"  # It evaluates its second argument, unless that names a class.

_Node = TypeVar("_Node", bound=ast.AST)


class Deferring(ast.Try):
    """Catches what a generator raises, since its consumer may run a while before it sees that."""


class Lazy(ast.FunctionDef):
    """A generator or a coroutine, rewritten to run to its end when it is called."""


class Name(ast.Name):
    """A function under its decorators, which is made here and not by its `def`.

    Python evaluates the decorators first, and binds the name last. Visitors go by the name of a
    class, so they take this for a plain use of the name.
    """

    function: ast.FunctionDef


def lowered(node: FunctionNode, is_named: Callable[[ast.expr, str], bool]) -> ast.FunctionDef:
    """`is_named` says whether an expression is the library function with a dotted name."""
    lowering = _Lowering(is_named, _read_outside_handlers(node))
    return ast.fix_missing_locations(lowering.function(copy.deepcopy(node)))


def _read_outside_handlers(node: ast.AST) -> set[str]:
    """The names that it may read other than while a handler binds them."""
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Store) else {node.id}
    found = set[str]().union(*map(_read_outside_handlers, ast.iter_child_nodes(node)))
    return found - {node.name} if isinstance(node, ast.ExceptHandler) else found


def is_generator(node: FunctionNode) -> bool:
    parts = (part for statement in node.body for part in in_scope(statement))
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for part in parts)


def primitive(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def deferring(body: list[ast.stmt]) -> ast.stmt:
    """Its consumer may also raise before it has run any of it."""
    return Deferring([_perhaps_raising(), *body], [_perhaps_suppressing()], [], [])


def _perhaps_raising() -> ast.stmt:
    return ast.Expr(primitive(UNKNOWN, ast.Constant(None)))


def _perhaps_suppressing() -> ast.ExceptHandler:
    return ast.ExceptHandler(None, None, [ast.If(primitive(UNKNOWN), [ast.Pass()], [ast.Raise()])])


def _assign(name: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def _method(receiver: str, name: str, *arguments: ast.expr) -> ast.Call:
    method = ast.Attribute(ast.Name(receiver, ast.Load()), name, ast.Load())
    return ast.Call(method, list(arguments), [])


def _at(place: ast.AST, *nodes: _Node) -> list[_Node]:
    return [ast.copy_location(node, place) for node in nodes]


class _Lowering(ast.NodeTransformer):
    def __init__(self, is_named: Callable[[ast.expr, str], bool], outliving: set[str]) -> None:
        self._is_named, self._outliving = is_named, outliving
        self._numbers = itertools.count(1)
        self._in_generator = False

    def function(self, node: FunctionNode) -> ast.FunctionDef:
        outer, self._in_generator = self._in_generator, is_generator(node)
        is_lazy = self._in_generator or isinstance(node, ast.AsyncFunctionDef)
        # `in_scope` remembers what it saw, so the statements that change are new ones.
        body = self._block(copy.deepcopy(node.body))
        if self._in_generator:
            start = _assign(YIELDED, ast.List([], ast.Load()))
            body = _at(node, start, deferring(body), self._end())
        self._in_generator = outer
        fields: dict[str, Any] = {name: getattr(node, name) for name in node._fields} | {
            "body": body
        }
        return ast.copy_location((Lazy if is_lazy else ast.FunctionDef)(**fields), node)

    def _block(self, body: list[ast.stmt]) -> list[ast.stmt]:
        block = ast.Module(list(body), [])
        self.generic_visit(block)
        return block.body

    def _end(self) -> ast.stmt:
        return ast.Return(primitive(ITER, ast.Name(YIELDED, ast.Load())))

    def visit_FunctionDef(self, node: FunctionNode) -> list[ast.stmt]:
        """Its decorators become each `wraps` that is left out, and its `Name` if it has others."""
        node.args = self.visit(node.args)
        function, value = self.function(node), Name(node.name, ast.Load())
        value.function, function.decorator_list = function, []
        decorated: ast.expr = value
        first: list[ast.stmt] = []
        for decorator in reversed(node.decorator_list):
            match decorator:
                case ast.Call(callee, [wrapped], []) if (
                    isinstance(wrapped, ast.Name) or decorator is node.decorator_list[0]
                ) and self._is_named(callee, "functools.wraps"):
                    function.decorator_list.append(ast.Call(callee, [], []))
                    if not isinstance(wrapped, ast.Name):
                        first = _at(node, ast.Expr(self.visit(wrapped)))
                case _:
                    decorated = ast.Call(self.visit(decorator), [decorated], [])
        if decorated is value:
            return [*first, function]
        function.decorator_list.append(value)
        return [*first, function, *_at(node, _assign(node.name, decorated))]

    def visit_AsyncFunctionDef(self, node: ast.AsyncFunctionDef) -> list[ast.stmt]:
        return self.visit_FunctionDef(node)

    def visit_Return(self, node: ast.Return) -> list[ast.stmt]:
        self.generic_visit(node)
        if not self._in_generator:
            return [node]
        return _at(node, ast.Expr(primitive(ESCAPE, *filter(None, [node.value]))), self._end())

    def visit_Yield(self, node: ast.Yield | ast.YieldFrom) -> ast.expr:
        self.generic_visit(node)
        if not self._in_generator:
            return node
        name = "append" if isinstance(node, ast.Yield) else "extend"
        added = _method(YIELDED, name, node.value or ast.Constant(None))
        return ast.copy_location(primitive(UNKNOWN, added), node)

    def visit_YieldFrom(self, node: ast.YieldFrom) -> ast.expr:
        return self.visit_Yield(node)

    def visit_AsyncFor(self, node: ast.AsyncFor) -> ast.stmt:
        self.generic_visit(node)
        body = [*_at(node, ast.Expr(ast.Await(ast.Constant(None)))), *node.body]
        return ast.copy_location(ast.For(node.target, node.iter, body, node.orelse), node)

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        self.generic_visit(node)
        node.msg = node.msg and primitive(ESCAPE, node.msg)
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.ExceptHandler:
        self.generic_visit(node)
        if node.name:
            if node.name in self._outliving:  # Python unsets it as the handler ends.
                unset = ast.Delete([ast.Name(node.name, ast.Del())])
                last = [_assign(node.name, primitive(UNKNOWN)), unset]
                node.body = _at(node, ast.Try(node.body, [], [], last))
            node.body[:0], node.name = _at(node, _assign(node.name, primitive(UNKNOWN))), None
        return node

    def visit_With(self, node: ast.With | ast.AsyncWith) -> list[ast.stmt]:
        self.generic_visit(node)
        body, prefix = node.body, "__a" if isinstance(node, ast.AsyncWith) else "__"
        for item in reversed(node.items):
            manager, made = f"%with{next(self._numbers)}", item.context_expr
            entered: ast.expr = _method(manager, f"{prefix}enter__")
            left: ast.expr = _method(manager, f"{prefix}exit__", *[primitive(UNKNOWN)] * 3)
            if isinstance(node, ast.AsyncWith):
                entered, left = ast.Await(entered), ast.Await(left)
            target = item.optional_vars
            if target and not isinstance(target, ast.Name):  # If storing fails, `__exit__` runs.
                kept = f"{manager}_entered"
                body = [*_at(node, ast.Assign([target], ast.Name(kept, ast.Load()))), *body]
                target = ast.Name(kept, ast.Store())
            if not (isinstance(made, ast.Call) and self._is_named(made.func, "builtins.open")):
                closed = ast.Try(body, [], [], [ast.Expr(primitive(UNKNOWN, left))])
                body = _at(node, ast.Try([closed], [_perhaps_suppressing()], [], []))
            start = ast.Assign([target], entered) if target else ast.Expr(entered)
            # Python makes sure that there is an `__exit__` before it enters.
            body = [*_at(node, _assign(manager, made), _perhaps_raising(), start), *body]
        return body

    def visit_AsyncWith(self, node: ast.AsyncWith) -> list[ast.stmt]:
        return self.visit_With(node)

    def visit_Match(self, node: ast.Match) -> list[ast.stmt]:
        self.generic_visit(node)
        subject, rest = f"%match{next(self._numbers)}", list[ast.stmt]()
        for case in reversed(node.cases):
            test = _matches(case.pattern, ast.Name(subject, ast.Load()))
            test = ast.BoolOp(ast.And(), [test, case.guard]) if case.guard else test
            rest = _at(case.pattern, ast.If(test, case.body, rest))
        return [*_at(node, _assign(subject, node.subject)), *rest]


def _matches(pattern: ast.pattern, subject: ast.expr) -> ast.expr:
    match pattern:
        case ast.MatchValue(value):
            return ast.Compare(subject, [ast.Eq()], [value])
        case ast.MatchAs(None, None):
            return ast.Constant(True)
        case ast.MatchOr(options) if not any(binders(pattern)):
            return ast.BoolOp(ast.Or(), [_matches(option, subject) for option in options])
    names = [ast.Name(name, ast.Store()) for name, _ in binders(pattern)]
    bound = primitive(ESCAPE, *(ast.NamedExpr(name, primitive(UNKNOWN)) for name in names))
    # Any name in it may be looked up, and then tested against or compared with.
    patterns = (each for each in ast.walk(pattern) if isinstance(each, ast.pattern))
    uses = (
        primitive(IS_INSTANCE, ast.Constant(None), name)
        if isinstance(each, ast.MatchClass)
        else primitive(ESCAPE, name)
        for each in patterns
        for name in ast.iter_child_nodes(each)
        if isinstance(name, ast.Attribute | ast.Name)
    )
    lookups = [ast.BoolOp(ast.And(), [primitive(UNKNOWN), use]) for use in uses]
    return ast.BoolOp(ast.And(), [primitive(ESCAPE, subject, *lookups), bound])
