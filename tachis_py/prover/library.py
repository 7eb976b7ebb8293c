"""Builds the Tachis library into the user's cache, no more of it than is asked for.

Each content of `theories/` has a folder of its own for each toolchain, so a compiled file is never
replaced under a running check. A new folder starts as a copy of the most similar one, and dune
rebuilds only what differs.
"""

import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

from tachis_py import locations, pruning
from tachis_py.digest import digest
from tachis_py.errors import ToolchainError
from tachis_py.progress import Progress, silent
from tachis_py.prover.dune import Dune, DuneError, for_rocq
from tachis_py.prover.toolchain import INSTALL, SUPPORTED, Toolchain
from tachis_py.store import locked, touch, write_if_changed

NAME = "Tachis"
# Dune's rules for Rocq hide every installed library that a theory does not name.
ROCQ_THEORIES = " (theories Stdlib Ltac2 stdpp iris)"


@dataclass(frozen=True)
class Library:
    """The library with these sources, as this toolchain compiles it."""

    toolchain: Toolchain
    theories: Path = locations.THEORIES

    @cached_property
    def sources(self) -> dict[str, bytes]:
        """The files of the dune project in the cache, by their path in it."""
        files = [*self.theories.rglob("*.v"), *self.theories.rglob("dune")]
        sources = {f"{NAME}/{f.relative_to(self.theories)}": f.read_bytes() for f in sorted(files)}
        sources["dune-project"] = (self.theories.parent / "dune-project").read_bytes()
        if self.toolchain.is_rocq:
            for path in (path for path in sources if not path.endswith(".v")):
                # What Coq 8.16 can read, Rocq warns of, which would bury an error.
                text = sources[path].decode().replace(":standard", ":standard -w -all")
                sources[path] = for_rocq(text, ROCQ_THEORIES).encode()
        sources["tachis.opam"] = b""
        return sources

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
        return [path[:-2].replace("/", ".") for path in self.sources if path.endswith(".v")]

    @cached_property
    def _by_last_part(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for module in self.modules:
            found.setdefault(module.rpartition(".")[2], []).append(module)
        return found

    @property
    def coqpath(self) -> Path:
        """The folder that holds the compiled `Tachis`, for COQPATH or ROCQPATH."""
        return self.folder / "_build" / "default"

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
                pending += self.required_by(self.sources[_path(module, ".v")].decode())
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
            needed = [module for module in wanted if not self.is_built(module)]
            if not needed:
                return
            self._lay_out()
            if self.toolchain.is_rocq and any((self.folder / "built" / m).exists() for m in needed):
                # A file was damaged, and the dune that builds for Rocq would trust its records.
                (self.folder / "_build/.db").unlink(missing_ok=True)
            activity, done = "Building the Tachis library (once)", count(1)
            progress(activity, 0, len(needed))
            try:
                self._dune().build(
                    [_path(module, ".vo") for module in wanted],
                    jobs=jobs,
                    compiled=lambda: progress(activity, next(done), len(needed)),
                )
            except DuneError as error:
                used = f"{self.toolchain.name} {self.toolchain.version}, Iris {self.toolchain.iris}"
                message = (
                    f"The Tachis library does not build:\n{error}\nThis is {used}; {SUPPORTED}"
                )
                raise ToolchainError(message) from error
            for module in wanted:
                (self.folder / "built" / module).write_text(self._state(module))

    def is_built(self, module: str) -> bool:
        """Whether its compiled file is still as dune left it."""
        try:
            return (self.folder / "built" / module).read_bytes() == self._state(module).encode()
        except OSError:
            return False

    def _dune(self) -> Dune:
        """It would compile all again if it came upon the same coqc by another path."""
        path = os.pathsep.join([str(self.toolchain.coqc.resolve().parent), *os.get_exec_path()])
        environment = {**os.environ, "PATH": path}
        return Dune(self.toolchain, self.folder, self.folder / "_build", environment)

    def _state(self, module: str) -> str:
        stat = (self.coqpath / _path(module, ".vo")).stat()
        return f"{stat.st_size} {stat.st_mtime_ns}"

    def _lay_out(self) -> None:
        if not (self.folder / "built").exists():
            shutil.rmtree(self.folder, ignore_errors=True)
            earlier = [marker.parent for marker in self.folder.parent.glob("*/built")]
            # Whatever this copy misses, dune builds again.
            with suppress(OSError):
                if nearest := max(earlier, key=self._likeness, default=None):
                    shutil.copytree(nearest / "_build", self.folder / "_build", symlinks=True)
        for path, content in self.sources.items():
            write_if_changed(self.folder / path, content)
        (self.folder / "built").mkdir(exist_ok=True)

    def _likeness(self, other: Path) -> int:
        """How many modules another folder has compiled from the same text."""
        paths = (_path(marker.name, ".v") for marker in other.glob("built/*"))
        return sum(self.sources.get(path) == (other / path).read_bytes() for path in paths)


def _path(module: str, suffix: str) -> str:
    return module.replace(".", "/") + suffix


def _resolves(prefix: str, name: str, module: str) -> bool:
    """Whether `From prefix Require name` can mean this module."""
    return f".{module}".endswith(f".{name}") and (not prefix or module.startswith(f"{prefix}."))
