"""Guesses which unannotated fields and parameters hold linked nodes, by how a module uses them.

Whatever is assigned, passed or returned to the same place is taken to be of one sort. A guess is
only that: the theorem is about inputs of the guessed type, and the report says so.
"""

from __future__ import annotations

import ast
from collections.abc import Hashable, Iterator

from tachis_py import BACKWARD
from tachis_py.frontend.source import all_nodes
from tachis_py.frontend.summary import last_name


class Links:
    def __init__(self, module: ast.Module) -> None:
        self._same: dict[Hashable, Hashable] = {}
        classes = [node for node in module.body if isinstance(node, ast.ClassDef)]
        self._functions = [n for n in ast.walk(module) if isinstance(n, ast.FunctionDef)]
        self._classes = {cls.name: cls for cls in classes}
        self._optional = {cls: _optional_fields(cls, module) for cls in classes}
        for cls in classes:
            for method in (each for each in cls.body if isinstance(each, ast.FunctionDef)):
                if method.args.args and not method.decorator_list:
                    self._join((method, method.args.args[0].arg), cls)
        for function in self._functions:
            for node in ast.walk(function):
                self._read(function, node)

    def field(self, name: str) -> ast.ClassDef | None:
        """The class of the nodes that a field of that name holds, if it does."""
        return None if name.lstrip("_") in BACKWARD else self._node_class(name)

    def parameter(self, function: ast.AST, name: str) -> ast.ClassDef | None:
        return self._node_class((function, name))

    def _node_class(self, place: Hashable) -> ast.ClassDef | None:
        match [cls for cls in self._optional if self._find(cls) == self._find(place)]:
            case [cls] if any(self._find(f) == self._find(cls) for f in self._optional[cls]):
                return cls
        return None

    def _find(self, place: Hashable) -> Hashable:
        while place in self._same:
            place = self._same[place]
        return place

    def _join(self, a: Hashable, b: Hashable) -> None:
        if (a := self._find(a)) != (b := self._find(b)):
            self._same[a] = b

    def _read(self, function: ast.FunctionDef, node: ast.AST) -> None:
        pairs: list[tuple[list[Hashable], ast.expr]] = []
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                pairs = [
                    ([*self._places(function, t)], v) for t, v in zip(targets, values, strict=False)
                ]
            case ast.Assign(targets, value):
                pairs = [([p for t in targets for p in self._places(function, t)], value)]
            case ast.Return(ast.expr() as value):
                pairs = [([(function.name, "return")], value)]
            case ast.Attribute(base, name):
                owners = [cls for cls, fields in self._optional.items() if name in fields]
                pairs = [([*owners], base)] if len(owners) == 1 else []
            case ast.Call(callee, given):
                pairs = [([place], value) for place, value in self._passed(callee, given)]
        for places, value in pairs:
            for place in places:
                for source in self._places(function, value):
                    self._join(place, source)

    def _passed(
        self, callee: ast.expr, given: list[ast.expr]
    ) -> Iterator[tuple[Hashable, ast.expr]]:
        cls = self._classes.get(name := last_name(callee) or "")
        for function in self._functions:
            if (
                function.name == "__init__" and function in cls.body
                if cls
                else function.name == name
            ):
                own = [each.arg for each in function.args.args if each.arg not in ("self", "cls")]
                yield from (((function, p), value) for p, value in zip(own, given, strict=False))

    def _places(self, function: ast.FunctionDef, node: ast.expr) -> Iterator[Hashable]:
        match node:
            case ast.Name(name):
                yield function, name
            case ast.Attribute(_, name):
                yield name
            case ast.IfExp(_, a, b) | ast.BoolOp(_, [a, b]):
                yield from (*self._places(function, a), *self._places(function, b))
            case ast.Call(callee, [ast.Tuple(items) | ast.List(items)]) if (
                last_name(callee) == "choice"
            ):
                yield from (place for item in items for place in self._places(function, item))
            case ast.Call(callee) if (called := last_name(callee)) in self._classes:
                yield self._classes[called]
            case ast.Call(callee) if any(f.name == last_name(callee) for f in self._functions):
                yield last_name(callee), "return"


def _optional_fields(cls: ast.ClassDef, module: ast.Module) -> set[str]:
    """Those that its `__init__` sets to `None`, or to a parameter that is sometimes that."""
    found = set[str]()
    calls = [
        n for n in all_nodes(module) if isinstance(n, ast.Call) and last_name(n.func) == cls.name
    ]
    for init in (f for f in cls.body if isinstance(f, ast.FunctionDef) and f.name == "__init__"):
        names: list[str | None] = [each.arg for each in init.args.args[1:]]
        given = [*zip(reversed(names), reversed(init.args.defaults), strict=False)]
        for call in calls:
            given += zip(names, call.args, strict=False)
            given += ((each.arg, each.value) for each in call.keywords)
        nothing = {"None", *(name for name, value in given if ast.unparse(value) == "None")}
        for node in ast.walk(init):
            if isinstance(node, ast.Assign) and ast.unparse(node.value) in nothing:
                found |= {
                    target.attr for target in node.targets if isinstance(target, ast.Attribute)
                }
    return found


def is_walked(functions: list[ast.FunctionDef | ast.AsyncFunctionDef], links: set[str]) -> bool:
    """Whether one of the functions reads such a field in a `while` loop, or as it calls itself."""
    for function in functions:
        nodes = list(ast.walk(function))
        recurs = any(isinstance(n, ast.Call) and last_name(n.func) == function.name for n in nodes)
        loops = (part for loop in nodes if isinstance(loop, ast.While) for part in ast.walk(loop))
        reads = (n for n in (nodes if recurs else loops) if isinstance(n, ast.Attribute))
        if any(read.attr in links and isinstance(read.ctx, ast.Load) for read in reads):
            return True
    return False
