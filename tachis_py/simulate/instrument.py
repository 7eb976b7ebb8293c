"""Compiles Python with a call to the meter wherever a theorem counts a cost."""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from types import BuiltinFunctionType, CodeType
from typing import Any

from tachis_py.frontend.items import RealDraw
from tachis_py.simulate.meter import Meter, on_grid

_STEP, _CALL = "__tachis_step__", "__tachis_call__"
_ON_GRID, _OUTSIDE = "__tachis_on_grid__", "__tachis_outside__"


@dataclass(frozen=True)
class Probes:
    """Calls written as `count` are counted, and those written as one of `outside` are marked."""

    real_draws: tuple[RealDraw, ...] = ()
    count: str | None = None
    outside: frozenset[str] = frozenset()


def hooks(meter: Meter) -> dict[str, Any]:
    """The built-in names that compiled code needs."""
    return {_STEP: meter.step, _CALL: meter.call, _ON_GRID: on_grid, _OUTSIDE: _marked}


def outside_call(callee: Callable[..., object], /, *given: object, **named: object) -> object:
    """Its frame on the stack shows that what runs is outside code."""
    return callee(*given, **named)


def _marked(callee: Callable[..., object]) -> Callable[..., object]:
    """A built-in may look at the frame of its caller, as `super` and `globals` do."""
    is_built_in = callee is super or isinstance(callee, BuiltinFunctionType)
    return callee if is_built_in else partial(outside_call, callee)


def _hook(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Grids(ast.NodeTransformer):
    """Tells each real draw how many values the translation draws it from."""

    def __init__(self, file: Path, real_draws: tuple[RealDraw, ...]) -> None:
        here = (draw for draw in real_draws if draw.file.resolve() == file.resolve())
        self.cells = {(draw.end_line, draw.end_column): draw.cells for draw in here}

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        match self.cells.get((node.end_lineno, node.end_col_offset)):
            case int(cells):
                given = [node, ast.Constant(cells)]
            case str(parameter):
                given = [node, ast.Constant(None), ast.Name(parameter, ast.Load())]
            case _:
                return node
        return ast.copy_location(_hook(_ON_GRID, *given), node)


@lru_cache(maxsize=64)
def compiled(text: bytes, path: str, probes: Probes) -> CodeType:
    tree = ast.parse(text, path)
    nodes = list(ast.walk(tree))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    names = [(call, ast.unparse(call.func)) for call in calls if probes.count or probes.outside]
    if (grids := _Grids(Path(path), probes.real_draws)).cells:
        grids.visit(tree)
    for call, name in names:
        if name == probes.count:
            call.keywords.append(ast.keyword(None, _hook(_CALL)))
        if name in probes.outside:
            call.func = _hook(_OUTSIDE, call.func)
    for node in nodes:
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                after_docstring = int(ast.get_docstring(node, clean=False) is not None)
                node.body.insert(after_docstring, ast.Expr(_hook(_STEP)))
            case ast.For() | ast.AsyncFor() | ast.While():
                node.body.insert(0, ast.Expr(_hook(_STEP)))
            case ast.Lambda():
                node.body = ast.BoolOp(ast.And(), [_hook(_STEP), node.body])
            case ast.comprehension():
                node.ifs.insert(0, _hook(_STEP))
    return compile(ast.fix_missing_locations(tree), path, "exec", dont_inherit=True)
