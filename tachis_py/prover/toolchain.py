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
    "Elsewhere: opam install --deps-only ./tachis.opam"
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
        return not self.version.startswith("8.")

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
        variables = ["ROCQPATH"] * self.is_rocq + ["COQPATH"]
        listed = [path for name in variables for path in _paths(name)]
        shared = _paths("XDG_DATA_HOME", "~/.local/share")
        shared += _paths("XDG_DATA_DIRS", "/usr/local/share:/usr/share")
        places = [*listed, *(path / "coq" for path in shared), self.coqlib / "user-contrib"]
        folders = (place / logical_name for place in places)
        return next((folder for folder in folders if folder.is_dir()), None)

    @cached_property
    def iris(self) -> str | None:
        """Iris's version, which only its package manager records."""
        folder = self.package("iris")
        if folder is None:
            return None
        for prefix in folder.parents:
            for entry in prefix.glob(".opam-switch/packages/coq-iris.*"):
                return entry.name.removeprefix("coq-iris.")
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
    """The Coq that the PATH gives."""
    coqc = shutil.which("coqc")
    if coqc is None:
        raise ToolchainError(f"Coq is not installed: coqc was not found on the PATH.\n{INSTALL}")
    version = re.match(r"\d+\.\d+\S*", output_of(coqc, "-print-version") or "")
    coqlib = output_of(coqc, "-where")
    if version is None or not coqlib:
        raise ToolchainError(f"Coq is broken: {coqc} does not report its version.\n{INSTALL}")
    return Toolchain(Path(coqc), version[0], Path(coqlib))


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
