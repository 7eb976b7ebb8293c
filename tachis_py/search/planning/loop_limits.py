"""Names for the lengths and counts that no input gives, such as `most(len(self.peers()))`."""

from __future__ import annotations

import ast
import copy
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations

from tachis_py.frontend.project import Definition
from tachis_py.frontend.source import all_nodes
from tachis_py.frontend.summary import last_name
from tachis_py.search.planning.effects import resized
from tachis_py.search.planning.flow import Flow

_LONGEST = 48  # characters of a name in which variables are written out
_AS_LONG = ("copy", "deepcopy", "enumerate", "list", "reversed", "sorted", "tqdm", "tuple")
_COLLECTORS = ("deque", "list", "set", "sorted")
_MODULES = ("collections", "copy", "moves", "np", "numpy", "tqdm")
_ORDERS = ast.Lt | ast.LtE | ast.Gt | ast.GtE
_UNBOUNDED = ("count", "cycle", "expovariate", "gauss", "normalvariate", "repeat")


@dataclass(frozen=True)
class Limit:
    """One for what `node` gives, for the loops at some `lines`. That is its value if it `is_count`,
    the rounds of a loop if it is that loop's test, and else its length. It `is_blamed` if the text
    shows where an unknown comes in.
    """

    definition: Definition
    node: ast.expr
    name: str
    lines: Sequence[int]
    is_blamed: bool = True
    is_count: bool = False


def possible(flow: Flow) -> Iterator[Limit]:
    """None for a lone loop over a result of outside code: its message says as much."""
    loops = [slot for definition, _, slot, _ in flow.loops if definition in flow.contexts]
    hints = [each.hints for slot in loops[:1] for each in slot.upstream()]
    if len(loops) == 1 and flow.walks and any("outside" in h and "own" not in h for h in hints):
        return
    for definition, node, slot, lines in flow.walks:
        while _is_call(node, "enumerate", "zip") and not _is_spread(node):
            node = getattr(node, "args", [])[0]
        if name := _named(flow.names.body(definition), node, _length):
            yield Limit(definition, node, name, lines, any(s.origin for s in slot.upstream()))
    for definition in flow.contexts:
        function = flow.names.body(definition)
        for loop in (each for each in all_nodes(function) if isinstance(each, ast.While)):
            for node, is_count in _ends(function, loop):
                if name := _named(function, node, ast.unparse if is_count else _length):
                    yield Limit(definition, node, name, [loop.lineno], is_count=is_count)
            if (first := _first_node(function, loop)) and (name := _named(function, first, _depth)):
                yield Limit(definition, loop.test, name, [loop.lineno])


def _first_node(function: ast.FunctionDef, loop: ast.While) -> ast.expr | None:
    """Where a loop starts whose variable only goes from a node to one that the node links to."""
    assignments = [each for each in all_nodes(function) if isinstance(each, ast.Assign)]
    values = defaultdict[str, list[tuple[int, ast.expr]]](list)
    for each in sorted(assignments, key=lambda assignment: assignment.lineno):
        target, value = each.targets[0], each.value
        is_paired = isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)
        pairs = zip(getattr(target, "elts", ()), getattr(value, "elts", ()), strict=False)
        for name, held in pairs if is_paired else [(target, value)]:
            if isinstance(name, ast.Name):
                values[name.id].append((each.lineno, held))
    tested = (part for part in all_nodes(loop.test) if isinstance(part, ast.Name))
    names = list(values) if isinstance(loop.test, ast.Constant) else [each.id for each in tested]
    for name in names:
        moves = [v for line, v in values[name] if loop.lineno <= line <= (loop.end_lineno or 0)]
        if moves and all(_is_link(move, name) for move in moves) and _moves(loop.body, name):
            return [ast.Name(name), *(v for line, v in values[name] if line < loop.lineno)][-1]
    return None


def _moves(block: list[ast.stmt], name: str) -> bool:
    """Whether each way through it assigns the variable or leaves the loop."""
    for statement in block:
        match statement:
            case ast.Break() | ast.Raise() | ast.Return():
                return True
            case ast.Assign([target]) if name in map(
                ast.unparse, getattr(target, "elts", [target])
            ):
                return True
            case ast.If(_, yes, no) if _moves(yes, name) and _moves(no, name):
                return True
        if any(isinstance(part, ast.Continue) for part in all_nodes(statement)):
            return False
    return False


def _is_link(node: ast.expr, name: str) -> bool:
    match node:
        case ast.IfExp(_, one, other):
            return _is_link(one, name) and _is_link(other, name)
        case ast.Attribute(inner) | ast.Subscript(ast.Attribute(inner)):
            return getattr(inner, "id", None) == name or _is_link(inner, name)
    return False


def _depth(node: ast.expr) -> str:
    return f"depth({ast.unparse(node)})"


def _ends(function: ast.FunctionDef, loop: ast.While) -> Iterator[tuple[ast.expr, bool]]:
    """What a loop counts up to, or down from, or empties, and whether that is a number."""
    inner, moves = list(ast.walk(loop)), dict[str, str]()
    for node in inner:
        match node:
            case ast.AugAssign(target, ast.Add() | ast.Sub() as sign, ast.Constant(int())):
                moves[ast.unparse(target)] = "up" if isinstance(sign, ast.Add) else "down"
            case ast.Call(ast.Attribute(items, "append")):
                moves[f"len({ast.unparse(items)})"] = "up"
            case ast.Call(ast.Attribute(items, "pop" | "popleft" | "remove")):
                moves[ast.unparse(items)] = "out"
    tests = (each.test for each in inner if isinstance(each, ast.If | ast.While))
    parts = [part for test in tests for part in ast.walk(test)]
    stored = {ast.unparse(n) for n in inner if isinstance(getattr(n, "ctx", None), ast.Store)}
    for part in (p for p in parts if isinstance(p, ast.Compare) and isinstance(p.ops[0], _ORDERS)):
        for counter, end in permutations([part.left, part.comparators[0]]):
            is_steady = stored.isdisjoint(map(ast.unparse, ast.walk(end)))
            if moves.get(ast.unparse(counter)) == "up" and is_steady and _is_variable(end):
                yield end, True
    tested = {ast.unparse(part) for part in parts}
    for node in (each for each in ast.walk(function) if isinstance(each, ast.Assign)):
        if (name := ast.unparse(node.targets[0])) in tested and node not in inner:
            if moves.get(name) == "down" and _is_variable(node.value):
                yield node.value, True
            elif moves.get(name) == "out" and _is_call(node.value, *_COLLECTORS):
                yield getattr(node.value, "args", [])[0], False


def _is_variable(node: ast.expr) -> bool:
    return any(isinstance(part, ast.Name) for part in ast.walk(node))


def _named(
    function: ast.FunctionDef, node: ast.expr, form: Callable[[ast.expr], str]
) -> str | None:
    """With as many variables written out as fit. None if it may well have no limit."""
    inlining, nodes = _Inlining(_values(function)), [node]
    for _ in range(3):
        nodes.append(inlining.visit(copy.deepcopy(nodes[-1])))
    names = [f"most({text})" for text in map(form, nodes) if not re.search(r"%(with|match)", text)]
    if not names or any(map(_is_endless, ast.walk(nodes[-1]))):
        return None
    return next((name for name in reversed(names) if len(name) <= _LONGEST), names[0])


def _is_call(node: ast.AST, *names: str) -> bool:
    """Of a function by one of these names, and not of a method."""
    if not (isinstance(node, ast.Call) and node.args and last_name(node.func) in names):
        return False
    return not isinstance(node.func, ast.Attribute) or last_name(node.func.value) in _MODULES


def _is_spread(node: ast.expr) -> bool:
    return any(isinstance(each, ast.Starred) for each in getattr(node, "args", ()))


def _is_endless(node: ast.AST) -> bool:
    """Whether it seems to have no greatest value, or no end."""
    if not isinstance(node, ast.Call) or (name := last_name(node.func)) not in _UNBOUNDED:
        return False
    is_method = isinstance(node.func, ast.Attribute) and last_name(node.func.value) != "itertools"
    return not (name in ("count", "repeat") and (is_method or (name == "repeat" and node.args[1:])))


def _length(node: ast.expr) -> str:
    match node:
        case ast.Call(_, [inner, *_]) if _is_call(node, *_AS_LONG) and not _is_spread(node):
            return _length(inner)
        case ast.Call(ast.Attribute(inner, "copy"), []):
            return _length(inner)
        case ast.Call(_, [stop] | [ast.Constant(0), stop]) if _is_range(node):
            return ast.unparse(stop)
        case ast.Call(_, [start, stop]) if _is_range(node):
            return ast.unparse(ast.BinOp(stop, ast.Sub(), start))
        case ast.Call(_, [_, _, count]) if _is_call(node, "linspace"):
            return ast.unparse(count)
    return f"len({ast.unparse(node)})"


def _is_range(node: ast.expr) -> bool:
    return _is_call(node, "range", "xrange", "trange", "arange") and not _is_spread(node)


@lru_cache(maxsize=1024)
def _values(function: ast.FunctionDef) -> dict[str, ast.expr]:
    """Those of the variables that are assigned once, and not changed by a method."""
    nodes = list(ast.walk(function))
    stores = Counter(
        n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
    )
    stores.update(node.arg for node in nodes if isinstance(node, ast.arg))
    stores.update(resized(function))
    found = {}
    for node in nodes:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ):
                found[name] = value.value if isinstance(value, ast.Await) else value
    plain = ast.Attribute | ast.BinOp | ast.Call | ast.Name | ast.Subscript
    return {n: value for n, value in found.items() if stores[n] == 1 and isinstance(value, plain)}


class _Inlining(ast.NodeTransformer):
    """Writes a variable's value in its place, and a thing in place of its copy."""

    def __init__(self, values: dict[str, ast.expr]) -> None:
        self._values = values

    def visit_Name(self, node: ast.Name) -> ast.expr:
        value = self._values.get(node.id, node)
        return copy.deepcopy(
            getattr(value, "args", [])[0] if _is_call(value, "deepcopy") else value
        )
