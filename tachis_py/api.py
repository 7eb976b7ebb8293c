"""The commands as functions. Each returns the `Report` that the command would print.

    from tachis_py import api

    report = api.check("walk.py", options=api.Options(timeout=120))
    assert report.exit_code == 0, api.render(report, "text")

They raise `InputError` where the command exits with 2 and no report, and `ToolchainError` for 3.
"""

from os import PathLike, fspath
from pathlib import Path
from typing import TypeAlias

from tachis_py import Model
from tachis_py.check import generate as _generate
from tachis_py.check import run as _functions
from tachis_py.errors import InputError, ToolchainError
from tachis_py.options import Options
from tachis_py.report import Item, Report, render
from tachis_py.status import run as _lemmas

__all__ = [
    "InputError", "Item", "Options", "Report", "ToolchainError",
    "check", "generate", "infer", "render", "status",
]  # fmt: skip

AnyPath: TypeAlias = str | PathLike[str]
_DEFAULTS = Options()


def check(*paths: AnyPath, model: Model | None = None, options: Options = _DEFAULTS) -> Report:
    """Decides every `@spec` in files, folders or `FILE::FUNCTION`."""
    return _functions.check([fspath(path) for path in paths], options, model)


def infer(*paths: AnyPath, model: Model | None = None, options: Options = _DEFAULTS) -> Report:
    """Finds and proves a bound for every function and method."""
    return _functions.infer([fspath(path) for path in paths], options, model)


def generate(*paths: AnyPath, model: Model | None = None, options: Options = _DEFAULTS) -> Report:
    """Writes each file's Coq project. An item's `proof` is its file; none is `proved` here."""
    return _generate.generate([fspath(path) for path in paths], options, model)


def status(path: AnyPath, *, options: Options = _DEFAULTS) -> Report:
    """Reports every lemma under a folder of a Coq project."""
    return _lemmas.status(Path(path), options)
