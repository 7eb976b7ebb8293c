"""Whether code that is left out seems to leave alone all that a plan follows."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Set
from functools import lru_cache

from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import FunctionNode, all_nodes
from tachis_py.frontend.summary import last_name

_RESIZERS = {
    "add", "append", "appendleft", "clear", "discard", "extend", "extendleft", "insert", "pop",
    "popitem", "popleft", "remove", "setdefault", "update",
}  # fmt: skip
_MOST_REACHED = 60


def seems_harmless(request: Request, definition: Definition, followed: Set[str]) -> bool:
    """`followed` are the names of fields and globals. A function may resize no parameter either."""
    reached = [definition]
    for each in reached:
        if len(reached) > _MOST_REACHED or not followed.isdisjoint(_changed(each.node)):
            return False
        if each is definition and _resizes_a_parameter(each.node):
            return False
        reached += (callee for callee in _callees(request, each) if callee not in reached)
    return True


@lru_cache(maxsize=4096)
def _changed(function: ast.AST) -> set[str]:
    return {*assigned(function), *resized(function)}


@lru_cache(maxsize=4096)
def _resizes_a_parameter(function: FunctionNode) -> bool:
    given = {node.arg for node in all_nodes(function.args) if isinstance(node, ast.arg)}
    return not given.isdisjoint(resized(function))


def assigned(function: ast.AST) -> Iterator[str]:
    for node in all_nodes(function):
        if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Load):
            yield node.attr
        elif isinstance(node, ast.Global):
            yield from node.names


def resized(function: ast.AST) -> Iterator[str]:
    for node in all_nodes(function):
        match node:
            case ast.Call(ast.Attribute(base, method)) if method in _RESIZERS:
                yield last_name(base)
            case ast.Subscript(base, _, ast.Store() | ast.Del()) | ast.AugAssign(base):
                yield last_name(base)
            case ast.Call(callee, [first, *_]) if last_name(callee).startswith(("heap", "insort")):
                yield last_name(first)


@lru_cache(maxsize=4096)
def _callees(request: Request, caller: Definition) -> list[Definition]:
    owner, callees = request.definition.owner or caller.owner, dict[Definition, None]()
    for node in all_nodes(caller.node):
        found: object = None
        try:
            match node:
                case ast.Attribute(ast.Name("self" | "cls"), name) if owner:
                    found = request.members.find(owner, name)
                case ast.Call(callee):
                    found = request.names.resolve(caller.source, callee)
        except Refusal:
            continue
        if isinstance(found, Definition):
            callees[found] = None
    return list(callees)
