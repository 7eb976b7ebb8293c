"""Builds the Tachis library into the user's cache, no more of it than is asked for.

Each content of `theories/` has a folder of its own for each toolchain, so a compiled file is never
replaced under a running check. A new folder takes from the most similar one each compiled file
whose source, and the sources of all that it loads, are the same.
"""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from pathlib import Path

from tachis_py import locations, pruning
from tachis_py.digest import digest
from tachis_py.errors import ToolchainError
from tachis_py.progress import Progress, silent
from tachis_py.prover import processes, scheduling
from tachis_py.prover.toolchain import INSTALL, SUPPORTED, Toolchain
from tachis_py.store import locked, touch, write_if_changed

NAME = "Tachis"
# For OCaml. With Coq's own settings, a short file spends a fifth of its time on fresh pages.
_COLLECTOR = "s=4M,o=800,a=2,h=32M"
_FLAGS = "-q", "-w", "-all", "-native-compiler", "ondemand", "-R", NAME, NAME
_LOADING = 2000  # in scheduling, what a file takes besides its own length in bytes
_COMPILED, _RECORDS = "coqpath", "records"  # within a folder


@dataclass(frozen=True)
class Library:
    """The library with these sources, as this toolchain compiles it."""

    toolchain: Toolchain
    theories: Path = locations.THEORIES

    @cached_property
    def sources(self) -> dict[str, bytes]:
        """By their path in `coqpath`."""
        files = sorted(self.theories.rglob("*.v"))
        return {f"{NAME}/{file.relative_to(self.theories)}": file.read_bytes() for file in files}

    @cached_property
    def key(self) -> str:
        contents = (part for source in self.sources.items() for part in source)
        return digest(self.toolchain.fingerprint, *contents)

    @cached_property
    def folder(self) -> Path:
        toolchain = f"{self.toolchain.version}-{self.toolchain.fingerprint[:8]}"
        return pruning.LIBRARY.folder / toolchain / self.key

    @property
    def modules(self) -> list[str]:
        """Every module's full name, such as `Tachis.lang.syntax`."""
        return [path[:-2].replace("/", ".") for path in self.sources]

    @cached_property
    def _by_last_part(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for module in self.modules:
            found.setdefault(module.rpartition(".")[2], []).append(module)
        return found

    @property
    def coqpath(self) -> Path:
        """The folder that holds the compiled `Tachis`, for COQPATH or ROCQPATH."""
        return self.folder / _COMPILED

    @property
    def environment(self) -> dict[str, str]:
        """This process's environment, in which Coq and dune also find the library."""
        paths = os.pathsep.join(map(str, [self.coqpath, *self.toolchain.listed_folders]))
        others = {name: value for name, value in os.environ.items() if name != "COQPATH"}
        return {**others, self.toolchain.path_variable: paths}

    def required_by(self, text: str) -> list[str]:
        """The modules that a Coq text may load. Erring towards too many costs only build time."""
        named: set[str] = set()
        for prefix, names in re.findall(
            r"(?:From\s+(\S+)\s+)?Require\s(.*?)\.(?:\s|$)", text, re.S
        ):
            for name in names.split():
                alike = self._by_last_part.get(name.rpartition(".")[2], ())
                named.update(m for m in alike if _resolves(prefix, name, m))
        return sorted(named)

    def closure(self, modules: Iterable[str]) -> set[str]:
        """These modules and all that they load from the library."""
        found: set[str] = set()
        pending = list(modules)
        while pending:
            if (module := pending.pop()) not in found:
                found.add(module)
                pending += self._imports(module)
        return found

    def build(
        self, modules: Iterable[str], *, jobs: int | None = None, progress: Progress = silent
    ) -> None:
        """Makes sure that these modules, and what they load, are compiled."""
        wanted = sorted(self.closure(modules))
        touch(self.folder)
        pruning.LIBRARY.claim()
        if all(map(self.is_built, wanted)):
            return
        for package in ("stdpp", "iris"):
            if self.toolchain.package(package) is None:
                raise ToolchainError(f"The Coq library {package} is not installed.\n{INSTALL}")
        with locked(self.folder):
            self._lay_out()
            if not (needed := {module for module in wanted if not self.is_built(module)}):
                return
            activity = "Building the Tachis library (once)"
            progress(activity, 0, len(needed))
            compiled = scheduling.finished(
                {module: needed.intersection(self._imports(module)) for module in sorted(needed)},
                lambda module: _LOADING + len(self.sources[_path(module, ".v")]),
                self._compile,
                jobs or os.cpu_count() or 1,
            )
            with closing(compiled):
                for done, module in enumerate(compiled, 1):
                    self._record(module)
                    progress(activity, done, len(needed))

    def is_built(self, module: str) -> bool:
        return _is_intact(self.folder, module)

    def _imports(self, module: str) -> list[str]:
        return self.required_by(self.sources[_path(module, ".v")].decode())

    def _compile(self, module: str) -> None:
        with processes.start(
            [*self.toolchain.command("coqc"), *_FLAGS, _path(module, ".v")],
            cwd=self.coqpath,
            env={**os.environ, "OCAMLRUNPARAM": _COLLECTOR},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            said = process.communicate()[0].decode(errors="replace").strip()
        if process.returncode:
            error = said or f"Coq ended with code {process.returncode} in {_path(module, '.v')}"
            used = f"{self.toolchain.name} {self.toolchain.version}, Iris {self.toolchain.iris}"
            message = f"The Tachis library does not build:\n{error}\nThis is {used}; {SUPPORTED}"
            raise ToolchainError(message)

    def _record(self, module: str) -> None:
        (self.folder / _RECORDS / module).write_bytes(_state(self.folder, module))

    def _lay_out(self) -> None:
        for path, content in self.sources.items():
            write_if_changed(self.coqpath / path, content)
        if (self.folder / _RECORDS).exists():
            return
        earlier = [records.parent for records in self.folder.parent.glob(f"*/{_RECORDS}")]
        (self.folder / _RECORDS).mkdir()
        with suppress(OSError):  # Whatever is not copied is compiled.
            usable = {other: self._usable(other) for other in earlier}
            if nearest := max(usable, key=lambda other: len(usable[other]), default=None):
                for module in usable[nearest]:
                    for path in (_path(module, ".vo"), _path(module, ".glob")):
                        shutil.copyfile(nearest / _COMPILED / path, self.coqpath / path)
                    self._record(module)

    def _usable(self, other: Path) -> list[str]:
        """The modules that another folder has compiled from the same texts, in loading order."""
        earlier = Library(self.toolchain, other / _COMPILED / NAME)
        if earlier.key != other.name:  # Its texts are no longer those that were compiled.
            return []
        imports, found = {module: self._imports(module) for module in self.modules}, list[str]()
        for module in TopologicalSorter(imports).static_order():
            path = _path(module, ".v")
            is_ready = all(each in found for each in imports[module]) and _is_intact(other, module)
            is_same = is_ready and earlier.sources.get(path) == self.sources[path]
            if is_same and earlier._imports(module) == imports[module]:
                found.append(module)
        return found


def _is_intact(folder: Path, module: str) -> bool:
    """Whether its compiled file is still as Coq left it."""
    try:
        return (folder / _RECORDS / module).read_bytes() == _state(folder, module)
    except OSError:
        return False


def _state(folder: Path, module: str) -> bytes:
    stat = (folder / _COMPILED / _path(module, ".vo")).stat()
    return f"{stat.st_size} {stat.st_mtime_ns}".encode()


def _path(module: str, suffix: str) -> str:
    return module.replace(".", "/") + suffix


def _resolves(prefix: str, name: str, module: str) -> bool:
    """Whether `From prefix Require name` can mean this module."""
    return f".{module}".endswith(f".{name}") and (not prefix or module.startswith(f"{prefix}."))
