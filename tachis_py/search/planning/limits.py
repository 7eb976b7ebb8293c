"""Names for the lengths that no input gives, such as `most(len(self.peers()))`."""

from __future__ import annotations

import ast
import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tachis_py.frontend.coarse.containers import VIEWS
from tachis_py.frontend.project import Definition
from tachis_py.frontend.summary import last_name
from tachis_py.search.planning.effects import resized
from tachis_py.search.planning.flow import Flow

_LONGEST = 48  # characters of a name in which variables are written out
_AS_LONG = ("copy", "deepcopy", "enumerate", "iter", "list", "reversed", "sorted", "tqdm", "tuple")
_UNBOUNDED = ("count", "cycle", "expovariate", "gauss", "normalvariate", "repeat")


@dataclass(frozen=True)
class Limit:
    """One for what `node` gives. It `is_blamed` if the text shows where an unknown comes in, and
    `is_result` if that is a call to outside code.
    """

    definition: Definition
    node: ast.expr
    name: str
    lines: Sequence[int]
    is_blamed: bool
    is_result: bool


def possible(flow: Flow) -> Iterator[Limit]:
    for definition, node, slot, lines in flow.walks:
        while _is_call(node, "enumerate", "zip") and not _is_spread(node):
            node = getattr(node, "args", [])[0]
        values = _values(flow.names.body(definition))
        forms = [node]
        for _ in range(3):
            forms.append(_Inlining(values).visit(copy.deepcopy(forms[-1])))
        names = [name for name in map(_name, forms) if "%with" not in name and "%match" not in name]
        if names and not any(_is_endless(part) for part in ast.walk(forms[-1])):
            name = next((each for each in reversed(names) if len(each) <= _LONGEST), names[0])
            upstream = list(slot.upstream())
            is_result = any("outside" in s.hints and "own" not in s.hints for s in upstream)
            yield Limit(definition, node, name, lines, any(s.origin for s in upstream), is_result)


def _is_call(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Call) and last_name(node.func) in names and bool(node.args)


def _is_spread(node: ast.expr) -> bool:
    return any(isinstance(each, ast.Starred) for each in getattr(node, "args", ()))


def _is_endless(node: ast.AST) -> bool:
    """Whether it seems to have no greatest value, or no end."""
    if not isinstance(node, ast.Call) or (name := last_name(node.func)) not in _UNBOUNDED:
        return False
    is_method = isinstance(node.func, ast.Attribute) and last_name(node.func.value) != "itertools"
    return not (name in ("count", "repeat") and (is_method or (name == "repeat" and node.args[1:])))


def _name(node: ast.expr) -> str:
    match node:
        case ast.Call(_, [inner, *_]) if _is_call(node, *_AS_LONG) and not _is_spread(node):
            return _name(inner)
        case ast.Call(ast.Attribute(inner, view), []) if view in (*VIEWS, "copy"):
            return _name(inner)
        case ast.Call(_, [stop] | [ast.Constant(0), stop]) if _is_range(node):
            return f"most({ast.unparse(stop)})"
        case ast.Call(_, [_, _, count]) if _is_call(node, "linspace"):
            return f"most({ast.unparse(count)})"
        case ast.Call(_, [start, stop]) if _is_range(node):
            return f"most({ast.unparse(ast.BinOp(stop, ast.Sub(), start))})"
    return f"most(len({ast.unparse(node)}))"


def _is_range(node: ast.expr) -> bool:
    return _is_call(node, "range", "xrange", "trange", "arange") and not _is_spread(node)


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
