"""Turns the paths on a command line into translated functions."""

import os
import subprocess
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tachis_py import Model, frontend
from tachis_py.check.layout import Files
from tachis_py.errors import InputError
from tachis_py.frontend import Function, SourceError, Unsupported
from tachis_py.frontend.items import Contract
from tachis_py.frontend.loading import Loader
from tachis_py.frontend.models import USER_MODELS
from tachis_py.frontend.shelf import Shelf
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.proofs.contracts import is_usable
from tachis_py.randml.names import identifier
from tachis_py.report import Problem

NOT_SOURCE = {"__pycache__", "_build", "build", "dist", "node_modules", "site-packages"}
NOT_SOURCE |= {USER_MODELS}
MANY_FILES = 20


@dataclass
class Selection:
    """`claims` has, for each file, all its functions with a `@spec`, whether `chosen` or not."""

    chosen: list[Function | Unsupported] = field(default_factory=list)
    claims: dict[Path, list[Function]] = field(default_factory=dict)
    errors: list[Problem] = field(default_factory=list)

    def has_files(self, function: Function) -> bool:
        """Of functions whose Coq files would have the same names, the last has them."""
        later = (other for other in self.claims[function.file] if other.line > function.line)
        return all(Files.of(other) != Files.of(function) for other in later)

    def has_proof(self, function: Function) -> bool:
        return Files.of(function).has_written_proof and self.has_files(function)

    def contracts(self, caller: Function | Unsupported) -> list[Contract]:
        """The claims of its file that a proof of it could use, each after those of its callees."""
        if not isinstance(caller, Function) or not self.has_files(caller):
            return []
        callees = {
            identifier(f"{callee.name}_code"): callee
            for callee in self.claims[caller.file]
            if callee.name != caller.name and callee.prices == caller.prices and is_usable(callee)
        }
        codes = caller.program.definitions
        return [Contract(callees[code.name], code) for code in codes if code.name in callees]


def select(
    paths: Sequence[str], options: Options, *, model: Model | None, specs_only: bool
) -> Selection:
    """A file that cannot be read does not stop the others, but finding nothing is an error."""
    selection, loader = Selection(), loader_for(options)
    read = partial(
        frontend.read, model=model, count=options.count, vague=not specs_only, loader=loader
    )
    wanted_in = requests(paths)
    for done, (file, names) in enumerate(wanted_in.items()):
        if len(wanted_in) > MANY_FILES:
            options.progress("Translating", done, len(wanted_in))
        try:
            _add(selection, file, names, specs_only, partial(read, file))
        except SourceError as error:
            selection.errors.append(problem(error))
    if not selection.chosen:
        wanted = "function with a @spec (`tachis infer` needs none)" if specs_only else "function"
        nothing = f"nothing to check: found no {wanted} in {', '.join(paths)}"
        raise InputError("\n".join(map(str, selection.errors)) or nothing)
    return selection


def loader_for(options: Options) -> Loader:
    return Loader(options.progress, options.timeout, Shelf(options.unsaved))


def problem(error: SourceError) -> Problem:
    return Problem(shown(error.file), error.line or 1, error.message, bad_input=True)


def _add(
    selection: Selection,
    file: Path,
    names: set[str | None],
    specs_only: bool,
    read: Callable[..., frontend.Module],
) -> None:
    found: dict[int, Function | Unsupported] = {}
    for name in sorted(names, key=str):
        module = read(name=name, specs_only=specs_only and not name)
        if name and not (module.items or module.errors):
            raise InputError(f"{shown(file)} has no function called {name}")
        found |= {item.line: item for item in module.items}
        selection.errors += [p for p in map(problem, module.errors) if p not in selection.errors]
    selection.chosen += [found[line] for line in sorted(found)]
    if specs_only and None not in names:
        found |= {i.line: i for i in read(specs_only=True).items}
    selection.claims[file] = [f for _, f in sorted(found.items()) if isinstance(f, Function)]


def requests(paths: Sequence[str]) -> dict[Path, set[str | None]]:
    """The functions asked for in each file. None stands for all."""
    requests: dict[Path, set[str | None]] = {}
    for argument in paths:
        text, separator, name = argument.rpartition("::")
        if not separator or os.path.exists(argument):
            text, name = argument, ""
        path = Path(os.path.abspath(text))
        if not path.exists():
            raise InputError(f"{text}: no such file or folder")
        if path.is_dir() and name:
            raise InputError(f"{argument}: a function is named after a file, not a folder")
        for file in python_files(path) if path.is_dir() else [path]:
            requests.setdefault(file, set()).add(name or None)
    return requests


def python_files(folder: Path) -> list[Path]:
    """Leaves out virtual environments, build folders and what git ignores."""
    return _without_ignored(folder, list(_walk(folder)))


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if _may_hold_sources(Path(parent, name)))
        yield from (Path(parent, name) for name in sorted(files) if name.endswith(".py"))


def _may_hold_sources(folder: Path) -> bool:
    if folder.name.startswith(".") or (folder / "pyvenv.cfg").exists():
        return False
    return folder.name not in NOT_SOURCE or (folder / "__init__.py").exists()


def _without_ignored(folder: Path, files: list[Path]) -> list[Path]:
    """Leaves out what git ignores, unless that is all: then the user meant it."""
    try:
        ignored = subprocess.run(
            ["git", "-c", "core.fsmonitor=false", "check-ignore", "-z", "--stdin"],
            cwd=folder,
            input=b"\0".join(map(bytes, files)),
            capture_output=True,
        ).stdout.split(b"\0")
    except OSError:
        return files
    kept = set(map(bytes, files)) - set(ignored)
    return [file for file in files if bytes(file) in kept] or files
