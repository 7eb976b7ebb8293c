"""Says whose a cost is, from the functions that are running when it is met."""

from __future__ import annotations

import ast
import inspect
import sys
from collections.abc import Iterable, Iterator, Set
from functools import partial
from pathlib import Path
from types import CodeType, FrameType

from tachis_py.simulate.instrument import outside_call


class Attribution:
    """Leaves out what runs within the code that `outside` names, other than the `target` itself.

    It also notes whether a callable that it watches has any cost in the field `counted` of a meter.
    """

    def __init__(self, target: str, sources: Iterable[Path], outside: Set[str], counted: str):
        files = list(sources)
        self._target, self._outside, self._counted = target, outside, counted
        self._files = {str(name) for file in files for name in (file, file.resolve())}
        self._decorators = dict(_decorators(files)) if outside else {}
        self._watched: set[CodeType] = set()
        self.has_costly_callable = False

    def watch(self, callback: object) -> int:
        """Stands for `cost_of`, which is 0 unless `has_costly_callable` comes to say otherwise."""
        while isinstance(callback, partial):
            callback = callback.func
        kind = callback if isinstance(callback, type) else type(callback)
        parts = [callback, *(getattr(kind, name, None) for name in ("__call__", "__init__"))]
        if callable(callback):
            parts.append(inspect.unwrap(callback))
        self._watched |= {code for part in parts if (code := getattr(part, "__code__", None))}
        return 0

    def is_counted(self, field: str) -> bool:
        if field != self._counted or not (self._outside or self._watched):
            return True
        frame: FrameType | None = sys._getframe()
        is_watched, passed = False, set[str]()
        while frame:
            code, frame = frame.f_code, frame.f_back
            is_watched |= code in self._watched
            if code is outside_call.__code__ and not passed:
                return False
            if self._outside and code.co_filename in self._files:
                name = code.co_qualname.partition(".<locals>")[0]
                names = {name, name.partition(".")[0], name.rpartition(".")[2], code.co_name}
                if name != self._target and (names & self._outside) - passed:
                    return False
                # A decorator that is left out is taken to call the function, which does count.
                passed |= self._decorators.get(code.co_name, set()) & self._outside
        self.has_costly_callable |= is_watched
        return True


def _decorators(files: Iterable[Path]) -> Iterator[tuple[str, set[str]]]:
    """Each function that has any, with their names, both in full and without the module."""
    for file in files:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.decorator_list:
                names = {ast.unparse(getattr(each, "func", each)) for each in node.decorator_list}
                yield node.name, names | {name.rpartition(".")[2] for name in names}
