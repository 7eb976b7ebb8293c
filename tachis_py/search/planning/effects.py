"""Whether code that is left out seems to leave alone all that a plan follows."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Set

from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import all_nodes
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
        given = {node.arg for node in all_nodes(each.node.args) if isinstance(node, ast.arg)}
        if len(reached) > _MOST_REACHED or not followed.isdisjoint(assigned(each.node)):
            return False
        if not (followed | (given if each is definition else set())).isdisjoint(resized(each.node)):
            return False
        reached += {callee: None for callee in _callees(request, each) if callee not in reached}
    return True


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


def _callees(request: Request, caller: Definition) -> Iterator[Definition]:
    owner = request.definition.owner or caller.owner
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
            yield found
