"""Imports a user's file and its siblings, instrumented."""

from __future__ import annotations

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

from tachis_py.simulate import instrument
from tachis_py.simulate.instrument import Probes
from tachis_py.simulate.meter import Meter


class _CountingLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, probes: Probes) -> None:
        super().__init__(name, path)
        self.probes = probes

    def get_code(self, fullname: str) -> CodeType:
        """Compiles afresh, and leaves no bytecode for a plain import to pick up."""
        return instrument.compiled(self.get_data(self.path), self.path, self.probes)


class _CountingFinder:
    def __init__(self, files: Sequence[Path], probes: Probes) -> None:
        self.probes = probes
        self.files = {file.resolve() for file in files}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None or Path(spec.origin).resolve() not in self.files:
            return None
        spec.loader = _CountingLoader(name, spec.origin, self.probes)
        return spec


@contextmanager
def loaded(
    file: Path, siblings: Sequence[Path], meter: Meter, probes: Probes
) -> Iterator[ModuleType]:
    """The module of `file`, which is forgotten afterwards along with its `siblings`."""
    file = file.resolve()
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").is_file() and root.parent != root:
        root, parts = root.parent, [root.name, *parts]
    finder, known = _CountingFinder([file, *siblings], probes), set(sys.modules)
    try:
        with (
            patch.object(sys, "path", [str(root), *sys.path, str(file.parent)]),
            patch.object(sys, "meta_path", [finder, *sys.meta_path]),
            patch.multiple(builtins, create=True, **instrument.hooks(meter)),
        ):
            importlib.invalidate_caches()
            is_script = root == file.parent
            yield (_script(file, probes) if is_script else importlib.import_module(".".join(parts)))
    finally:
        for name in set(sys.modules) - known:
            origin = getattr(sys.modules[name], "__file__", None)
            if origin and Path(origin).resolve() in finder.files:
                del sys.modules[name]


def _script(file: Path, probes: Probes) -> ModuleType:
    """A file in no package, which may have any name, that of a loaded module included."""
    name = file.stem if file.stem not in sys.modules else f"{file.stem} (simulated)"
    loader = _CountingLoader(name, str(file), probes)
    spec = spec_from_file_location(name, file, loader=loader)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    loader.exec_module(module)
    return module
