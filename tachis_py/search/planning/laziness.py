"""The generators and iterators that cannot be taken to run to their end where they are made."""

from __future__ import annotations

import ast
import itertools
from collections.abc import Iterator, Set

from tachis_py.frontend.coarse.lowering import Deferring, Lazy, is_generator
from tachis_py.frontend.source import all_nodes
from tachis_py.frontend.summary import last_name
from tachis_py.search.planning.effects import assigned, resized
from tachis_py.search.planning.flow import NUMBERS, Flow

_EXITS = ast.Break | ast.Raise | ast.Return
_LAZY = {"enumerate", "filter", "iter", "map", "reversed", "tqdm", "zip", *dir(itertools)}


def disturbed(flow: Flow, followed: Set[str]) -> set[ast.AST]:
    """Those that share something with the code that runs while they are kept, which one of the
    two changes. `followed` are the names of fields and globals. So are those that plainly have no
    end, unless steps are counted.
    """
    found = set[ast.AST]() if flow.request.counts_steps else set(_endless(flow))
    generators = {each.node.name: each.node for each in flow.contexts if is_generator(each.node)}
    for definition, here in flow.contexts.items():
        variables = {name for name, slot in here.variables.items() if slot.wants("size", *NUMBERS)}
        for node, meanwhile in _kept(flow.names.body(definition), {*generators, *_LAZY}):
            code = generators.get(last_name(node.func)) if isinstance(node, ast.Call) else None
            reads, changes = _names(node), set(resized(meanwhile))
            if isinstance(node, ast.GeneratorExp):  # All but its first iterable is evaluated later.
                later = [node.elt, *node.generators[0].ifs, *node.generators[1:]]
                own = {name for clause in node.generators for name in _names(clause.target)}
                changes |= _stored(meanwhile) & (set().union(*map(_names, later)) - own)
            elif code:
                given = {each.arg for each in all_nodes(code.args) if isinstance(each, ast.arg)}
                effects = {*resized(code), *assigned(code)}
                effects = (effects & followed) | (reads if effects & given else set())
                reads = reads | (_names(code) & followed)
                changes |= {*assigned(meanwhile), *(effects & _names(meanwhile))}
            if reads & changes & (variables | followed):
                found.add(node)
    return found


def _endless(flow: Flow) -> Iterator[ast.AST]:
    bodies = [flow.names.body(definition) for definition in flow.contexts]
    names = {each.name for each in bodies if isinstance(each, Lazy) and _never_ends(each)}
    for node in (node for body in bodies for node in all_nodes(body)):
        match node:
            case ast.Call(callee) if last_name(callee) in names:
                yield node
            case ast.GeneratorExp(_, clauses) if any(_is_count(each.iter) for each in clauses):
                yield node


def _never_ends(function: ast.FunctionDef) -> bool:
    """Whether it has a loop that nothing leaves, or calls itself with no test."""
    nodes = all_nodes(function)
    for node in nodes:
        is_open = isinstance(node, ast.For) and _is_count(node.iter)
        is_open |= isinstance(node, ast.While) and bool(getattr(node.test, "value", 0) == 1)
        if is_open and not any(isinstance(part, _EXITS) for part in all_nodes(node)):
            return True
    recurs = any(isinstance(n, ast.Call) and ast.unparse(n.func) == function.name for n in nodes)
    written = [s for each in function.body if isinstance(each, Deferring) for s in each.body]
    tests = ast.BoolOp | ast.For | ast.If | ast.IfExp | ast.Try | ast.While | ast.comprehension
    is_tested = any(isinstance(part, tests) for each in written for part in all_nodes(each))
    return recurs and bool(written) and not is_tested


def _is_count(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func) in ("count", "itertools.count")


def _kept(function: ast.FunctionDef, lazy: Set[str]) -> Iterator[tuple[ast.expr, ast.AST]]:
    """What a loop goes through or a variable is given, with what runs until its last use."""
    statements = [node for node in all_nodes(function) if isinstance(node, ast.stmt)]
    for node in statements:
        match node:
            case ast.For(_, value, body) if made := _made(value, lazy):
                meanwhile = body
            case ast.Assign([ast.Name(name)], value) if value in (made := _made(value, lazy)):
                uses = [each for each in statements if name in _names(getattr(each, "iter", each))]
                end = max(map(_end_of_use, uses))
                meanwhile = [
                    s for s in statements if node.lineno < s.lineno <= _last_line(s) <= end
                ]
            case _:
                continue
        yield from ((each, ast.Module(meanwhile, [])) for each in made)


def _made(value: ast.expr, lazy: Set[str]) -> list[ast.expr]:
    parts = (part for part in all_nodes(value) if isinstance(part, ast.Call | ast.GeneratorExp))
    return [
        part for part in parts if not isinstance(part, ast.Call) or last_name(part.func) in lazy
    ]


def _end_of_use(statement: ast.stmt) -> int:
    """The last line that runs before a statement is done with an iterator."""
    return _last_line(statement) if isinstance(statement, ast.For) else statement.lineno - 1


def _last_line(statement: ast.stmt) -> int:
    return max(getattr(part, "lineno", 0) for part in all_nodes(statement))


def _names(node: ast.AST) -> set[str]:
    return {last_name(part) for part in all_nodes(node) if isinstance(part, ast.expr)} - {""}


def _stored(node: ast.AST) -> set[str]:
    parts = (part for part in all_nodes(node) if isinstance(part, ast.Name | ast.Attribute))
    return {last_name(part) for part in parts if isinstance(part.ctx, ast.Store)}
