"""Which names are local to a function, and which of them need a reference cell.

An assignment, a `def` or an import binds its names for the rest of its block, and a `for`
or an `except` for its body. A local that is read only where one such binding is in force,
with no other inside it, is a plain `let`. Every other local lives in a cell.
"""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from tachis_py.frontend.project import Entity
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import COMPREHENSIONS, binders, bound_name, declared


@dataclass(frozen=True)
class Interval:
    low: Fraction
    width: Fraction

    def share(self, threshold: Fraction) -> Fraction:
        """How far along it a threshold is, from 0 to 1."""
        return (threshold - self.low) / self.width


@dataclass(frozen=True)
class Grid:
    """An interval in equal cells: so many, or as many as the denominator of a parameter."""

    interval: Interval
    cells: int | Variable


@dataclass(eq=False)
class Variable:
    """A local. One with a `grid` stands for a real draw, and holds the number of its cell.

    The last two fields describe the `let` of it that is in force.
    """

    name: str
    in_cell: bool
    can_be_deleted: bool = False
    grid: Grid | None = None
    is_bare_int: bool = False
    alias: Entity | None = None


def parameters(arguments: ast.arguments) -> list[str]:
    listed = [*arguments.posonlyargs, *arguments.args, arguments.vararg, *arguments.kwonlyargs]
    return [each.arg for each in (*listed, arguments.kwarg) if each]


def plain_parameters(arguments: ast.arguments) -> list[str]:
    if arguments.vararg or arguments.kwarg:
        raise Refusal("`*args` or `**kwargs`", "name each parameter")
    return parameters(arguments)


def local_names(given: Sequence[str], body: Sequence[ast.stmt]) -> list[str]:
    outer = declared(body, ast.Global) | declared(body, ast.Nonlocal)
    bound = [name for statement in body for name, _ in binders(statement) if name not in outer]
    return list(dict.fromkeys([*given, *bound]))


def is_hint(statement: ast.stmt) -> bool:
    """Whether it looks like `invariant(...)`, whose lambdas are no part of the program."""
    match statement:
        case ast.Expr(ast.Call(ast.Name("invariant") | ast.Attribute(_, "invariant"), args, named)):
            return any(isinstance(x, ast.Lambda) for x in args + [k.value for k in named])
    return False


def variables(
    names: Iterable[str], given: Sequence[str], body: Sequence[ast.stmt]
) -> dict[str, Variable]:
    """The locals `names` of a scope whose parameters are `given`."""
    uses = _Uses()
    uses.block(body, given)
    for name in uses.captured:
        # A closure may outlive the binding that it was made under.
        if uses.bindings[name] > 1 or name in uses.bound_in_loop | uses.deleted:
            uses.in_cell.add(name)
    return {name: Variable(name, name in uses.in_cell, name in uses.deleted) for name in names}


def free_names(node: ast.stmt | ast.Lambda) -> set[str]:
    """Those that it takes from the scope around it."""
    uses = _Uses()
    uses.block([node if isinstance(node, ast.stmt) else ast.Expr(node)])
    # These run too, where `_Uses` does not look.
    heads = (
        getattr(part, field, None)
        for part in ast.walk(node)
        for field in ("annotation", "returns", "type")
    )
    calls = (c for head in filter(None, heads) for c in ast.walk(head) if isinstance(c, ast.Call))
    return uses.in_cell | {n.id for c in calls for n in ast.walk(c) if isinstance(n, ast.Name)}


def target_names(target: ast.expr) -> list[str]:
    return [name for name, _ in binders(target)]


class _Uses:
    def __init__(self) -> None:
        self.in_cell: set[str] = set()
        self.captured: set[str] = set()
        self.deleted: set[str] = set()
        self.bound_in_loop: set[str] = set()
        self.bindings: Counter[str] = Counter()
        self._in_force: list[str] = []
        self._loops = 0

    def block(self, body: Sequence[ast.stmt], names: Iterable[str] = ()) -> None:
        outer = len(self._in_force)
        self._bind(names)
        for statement in body:
            self._statement(statement)
        del self._in_force[outer:]

    def _bind(self, names: Iterable[str]) -> None:
        for name in names:
            if name in self._in_force:
                self.in_cell.add(name)
            if self._loops:
                self.bound_in_loop.add(name)
            self.bindings[name] += 1
            self._in_force.append(name)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign(targets, value):
                self._visit(value)
                self._bind([name for target in targets for name in self._target(target)])
            case ast.AnnAssign(target, _, value) if value:
                self._visit(value)
                self._bind(self._target(target))
            case ast.FunctionDef(name):
                self._visit(node)
                self._bind([name])
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                self._bind(map(bound_name, aliases))
            case ast.For(target, iterable, body, orelse):
                self._visit(iterable)
                self._loop(body, orelse, self._target(target))
            case ast.While(test, body, orelse):
                self._visit(test)
                self._loop(body, orelse, [])
            case ast.If(test, body, orelse):
                self._visit(test)
                self.block(body)
                self.block(orelse)
            case ast.Match(subject, cases):
                self._visit(subject)
                for case in cases:
                    self._visit(case.pattern)
                    self._visit(case.guard or ast.Pass())
                    self.block(case.body)
            case ast.Try(body, handlers, orelse, finalbody):
                for block in (body, orelse, finalbody):
                    self.block(block)
                for handler in handlers:
                    self._visit(handler.type or ast.Pass())
                    names = [handler.name] if handler.name else []
                    self.deleted.update(names)
                    self.block(handler.body, names)
            case ast.AnnAssign():
                pass
            case _:
                self._visit(node)

    def _loop(self, body: list[ast.stmt], orelse: list[ast.stmt], names: list[str]) -> None:
        self._loops += 1
        self.block(body[1:] if is_hint(body[0]) else body, names)
        self._loops -= 1
        self.block(orelse)

    def _target(self, node: ast.expr) -> list[str]:
        match node:
            case ast.Name(name):
                return [name]
            case ast.Tuple(parts) | ast.List(parts):
                return [name for part in parts for name in self._target(part)]
            case ast.Starred(part):
                return self._target(part)
        self._visit(node)
        return []

    def _visit(
        self, node: ast.AST, hidden: frozenset[str] = frozenset(), late: bool = False
    ) -> None:
        """Notes each use of a name that is not `hidden`; a `late` one is in a closure."""
        match node:
            case ast.Name(name, context) if name not in hidden:
                if name not in self._in_force or not isinstance(context, ast.Load):
                    self.in_cell.add(name)
                if isinstance(context, ast.Del):
                    self.deleted.add(name)
                if late:
                    self.captured.add(name)
            case ast.MatchAs(_, str(name)) | ast.MatchStar(str(name)) if name not in hidden:
                self.in_cell.add(name)
                for child in ast.iter_child_nodes(node):
                    self._visit(child, hidden, late)
            case ast.Nonlocal(names):
                self.in_cell.update(set(names) - hidden)
            case ast.ExceptHandler(_, str(name), body) if name not in hidden:
                self.deleted.add(name)
                for statement in body:
                    self._visit(statement, hidden, late)
            case ast.FunctionDef(args=arguments, body=inner) | ast.Lambda(arguments, inner):
                for default in filter(None, [*arguments.defaults, *arguments.kw_defaults]):
                    self._visit(default, hidden, late)
                body = inner if isinstance(inner, list) else [ast.Expr(inner)]
                own = {*local_names(parameters(arguments), body), *declared(body, ast.Global)}
                for statement in body:
                    self._visit(statement, hidden | own, True)
            case _ if isinstance(node, COMPREHENSIONS):
                first = node.generators[0]
                self._visit(first.iter, hidden, late)
                own = {name for part in node.generators for name in target_names(part.target)}
                for child in [first.target, *first.ifs, *ast.iter_child_nodes(node)]:
                    if child is not first:
                        self._visit(child, hidden | own, late)
            case _:
                for child in ast.iter_child_nodes(node):
                    self._visit(child, hidden, late)
