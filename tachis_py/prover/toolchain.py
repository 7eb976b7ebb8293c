"""Finds the installed Coq, Iris and dune."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tachis_py.digest import digest
from tachis_py.errors import ToolchainError

INSTALL = (
    "On Debian or Ubuntu: apt-get install coq libcoq-iris libcoq-stdpp ocaml-dune\n"
    "Elsewhere: opam repo add rocq-released https://rocq-prover.org/opam/released\n"
    "           opam install --deps-only ./tachis.opam"
)
SUPPORTED = (
    "tachis supports Coq 8.16 to 8.20 with Iris 4.0 to 4.3 and dune 2.9 to 3.23, "
    "and Rocq 9.2 with Iris 4.5 and dune 3.21 or later."
)
SUBCOMMANDS = {"coqc": "compile", "coqdep": "dep", "coqchk": "check"}


@dataclass(frozen=True)
class Toolchain:
    """A working compiler, and whatever else is installed with it. `coqc` may be `rocq`."""

    coqc: Path
    version: str
    coqlib: Path

    @property
    def is_rocq(self) -> bool:
        return self.release >= (9, 0)

    @property
    def name(self) -> str:
        return "Rocq" if self.is_rocq else "Coq"

    @property
    def release(self) -> tuple[int, ...]:
        return release_of(self.version)

    @property
    def caveat(self) -> str | None:
        """For a version that may well work, and is tried."""
        if self.release <= (8, 20) or self.release == (9, 2):
            return None
        return f"{self.name} {self.version} is not supported: {SUPPORTED}"

    @property
    def path_variable(self) -> str:
        return "ROCQPATH" if self.is_rocq else "COQPATH"

    @property
    def listed_folders(self) -> list[Path]:
        """Those in which the environment says that libraries are. An earlier one hides a later."""
        return _paths("COQPATH") + (_paths("ROCQPATH") if self.is_rocq else [])

    def describe(self, backend: str) -> dict[str, str | None]:
        """As a report records it."""
        return {"coq": self.version, "iris": self.iris, "backend": backend}

    def find(self, *names: str) -> Path | None:
        """The first of these programs, preferring one installed beside `coqc`."""
        for search_path in (self.coqc.parent, None):
            for name in names:
                if found := shutil.which(name, path=search_path):
                    return Path(found)
        return None

    def require(self, name: str) -> Path:
        if found := self.find(name):
            return found
        raise ToolchainError(f"{name} was not found on the PATH.\n{INSTALL}")

    def command(self, program: str) -> list[str | Path]:
        """How to run `coqc`, `coqdep` or `coqchk`."""
        if self.coqc.name == "rocq":
            return [self.coqc, SUBCOMMANDS[program]]
        return [self.coqc if program == "coqc" else self.require(program)]

    def package(self, logical_name: str) -> Path | None:
        """The folder from which Coq loads an installed library, such as `iris`."""
        shared = _paths("XDG_DATA_HOME", "~/.local/share")
        shared += _paths("XDG_DATA_DIRS", "/usr/local/share:/usr/share")
        places = [*self.listed_folders, *(path / "coq" for path in shared)]
        places.append(self.coqlib / "user-contrib")
        folders = (place / logical_name for place in places)
        return next((folder for folder in folders if folder.is_dir()), None)

    @cached_property
    def iris(self) -> str | None:
        """Iris's version, which only its package manager records."""
        folder = self.package("iris")
        if folder is None:
            return None
        for prefix in folder.parents:
            for entry in prefix.glob(".opam-switch/packages/*-iris.*"):
                return entry.name.partition(".")[2]
        if folder.is_relative_to("/usr/lib"):
            listed = output_of("dpkg-query", "--show", "--showformat=${Version}", "libcoq-iris")
            if match := re.match(r"[\d.]+", listed or ""):
                return match[0]
        return "unknown"

    @cached_property
    def fingerprint(self) -> str:
        """Changes when Coq, std++ or Iris is reinstalled, which makes compiled files stale."""
        files = [self.coqc.resolve(), self.coqlib / "theories/Init/Prelude.vo"]
        for name, module in (("stdpp", "base.vo"), ("iris", "proofmode/proofmode.vo")):
            if folder := self.package(name):
                files.append(folder / module)
        stats = [(file, file.stat()) for file in files if file.exists()]
        return digest(self.version, *(f"{f} {s.st_size} {s.st_mtime_ns}" for f, s in stats))


def discover() -> Toolchain:
    """The first Coq or Rocq on the PATH. Rocq may have no `coqc` beside it."""
    found = (shutil.which(name, path=f) for f in os.get_exec_path() for name in ("coqc", "rocq"))
    program = next(filter(None, found), None)
    if program is None:
        raise ToolchainError(f"Coq is not installed: no coqc or rocq is on the PATH.\n{INSTALL}")
    command = [program, *["compile"] * program.endswith("rocq")]
    version = re.match(r"\d+\.\d+\S*", output_of(*command, "-print-version") or "")
    coqlib = output_of(*command, "-where")
    if version is None or not coqlib:
        raise ToolchainError(f"Coq is broken: {program} does not report its version.\n{INSTALL}")
    toolchain = Toolchain(Path(program), version[0], Path(coqlib))
    if not (8, 16) <= toolchain.release < (10, 0):
        named = f"{toolchain.name} {toolchain.version} ({program})"
        raise ToolchainError(f"{named} is not supported: {SUPPORTED}\n{INSTALL}")
    return toolchain


def release_of(version: str) -> tuple[int, ...]:
    """The first two numbers."""
    return tuple(map(int, re.findall(r"\d+", version)[:2]))


def _paths(variable: str, default: str = "") -> list[Path]:
    listed = (os.environ.get(variable) or default).split(os.pathsep)
    return [Path(os.path.expanduser(path)) for path in listed if path]


def output_of(*command: str | Path) -> str | None:
    """What a quick command prints, or None if it cannot run or fails."""
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.decode(errors="replace").strip()
