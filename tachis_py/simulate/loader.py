"""Imports a user's file with a call to the meter at each Python call and loop iteration."""

from __future__ import annotations

import ast
import builtins
import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from unittest.mock import patch

from tachis_py.frontend.items import RealDraw
from tachis_py.simulate.meter import Meter, on_grid

_STEP = "__tachis_step__"
_ON_GRID = "__tachis_on_grid__"


class _Grids(ast.NodeTransformer):
    """Tells each real draw how many values the translation draws it from."""

    def __init__(self, file: Path, real_draws: Sequence[RealDraw]) -> None:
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
        return ast.copy_location(ast.Call(ast.Name(_ON_GRID, ast.Load()), given, []), node)


class _CountingLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, real_draws: Sequence[RealDraw]) -> None:
        super().__init__(name, path)
        self.real_draws = real_draws

    def get_code(self, fullname: str) -> CodeType:
        """Compiles afresh, and leaves no bytecode for a plain import to pick up."""
        tree = ast.parse(self.get_data(self.path), self.path)
        if (grids := _Grids(Path(self.path), self.real_draws)).cells:
            grids.visit(tree)
        for node in list(ast.walk(tree)):
            step = ast.Call(ast.Name(_STEP, ast.Load()), [], [])
            if isinstance(node, ast.FunctionDef | ast.For | ast.While):
                node.body.insert(0, ast.Expr(step))
            elif isinstance(node, ast.Lambda):
                node.body = ast.BoolOp(ast.And(), [step, node.body])
            elif isinstance(node, ast.comprehension):
                node.ifs.insert(0, step)
        return compile(ast.fix_missing_locations(tree), self.path, "exec", dont_inherit=True)


class _CountingFinder:
    def __init__(self, files: Sequence[Path], real_draws: Sequence[RealDraw]) -> None:
        self.real_draws = real_draws
        self.files = {file.resolve() for file in files}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None or Path(spec.origin).resolve() not in self.files:
            return None
        spec.loader = _CountingLoader(name, spec.origin, self.real_draws)
        return spec


@contextmanager
def loaded(
    file: Path, siblings: Sequence[Path], meter: Meter, real_draws: Sequence[RealDraw]
) -> Iterator[ModuleType]:
    """The module of `file`, which is forgotten afterwards along with its `siblings`."""
    file = file.resolve()
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").is_file() and root.parent != root:
        root, parts = root.parent, [root.name, *parts]
    finder, known = _CountingFinder([file, *siblings], real_draws), set(sys.modules)
    try:
        with (
            patch.object(sys, "path", [str(root), *sys.path, str(file.parent)]),
            patch.object(sys, "meta_path", [finder, *sys.meta_path]),
            patch.object(builtins, _STEP, meter.step, create=True),
            patch.object(builtins, _ON_GRID, on_grid, create=True),
        ):
            importlib.invalidate_caches()
            is_script = root == file.parent
            yield (
                _script(file, real_draws) if is_script else importlib.import_module(".".join(parts))
            )
    finally:
        for name in set(sys.modules) - known:
            origin = getattr(sys.modules[name], "__file__", None)
            if origin and Path(origin).resolve() in finder.files:
                del sys.modules[name]


def _script(file: Path, real_draws: Sequence[RealDraw]) -> ModuleType:
    """A file in no package, which may have any name, that of a loaded module included."""
    name = file.stem if file.stem not in sys.modules else f"{file.stem} (simulated)"
    loader = _CountingLoader(name, str(file), real_draws)
    spec = spec_from_file_location(name, file, loader=loader)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    loader.exec_module(module)
    return module
