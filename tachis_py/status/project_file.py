"""Reads a `_CoqProject` or a `_RocqProject` as coq_makefile does."""

import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

from tachis_py.errors import InputError
from tachis_py.prover.flags import Flags, within
from tachis_py.status.files import read

WORD = re.compile(r'#[^\r\n]*|"([^"]*)"|([^\s"#]+)')
# coq_makefile's own options that take an argument, and mean nothing to Coq.
MAKEFILE_OPTIONS = ("-docroot", "-generate-meta-for-package", "-o", "-install")
FLAG_VARIABLES = ("COQEXTRAFLAGS", "OTHERFLAGS")


@dataclass
class ProjectFile:
    """`named` are the files and folders that it lists."""

    arguments: list[str] = field(default_factory=list)
    bindings: list[tuple[str, str, str]] = field(default_factory=list)
    named: list[Path] = field(default_factory=list)

    def flags(self, root: Path) -> Flags:
        """coq_makefile passes each `-arg` first, then every `-Q`, then every `-R`."""
        bindings = sorted(self.bindings, key=lambda binding: binding[0])
        return Flags.parse([*self.arguments, *(word for b in bindings for word in b)], root)

    def read(self, file: Path, including: tuple[Path, ...] = ()) -> "ProjectFile":
        if file.resolve() in including:
            raise ValueError(f"{file.name} includes itself")
        text = read(file).decode("utf-8-sig", "replace")
        if "\0" in text:
            raise ValueError("this file seems to be saved as UTF-16, and Coq reads only UTF-8")
        words = [found[found.lastindex] for found in WORD.finditer(text) if found.lastindex]
        while words:
            match words:
                case ["-arg", quoted, *words]:
                    self.arguments += shlex.split(quoted)
                case [("-Q" | "-R") as option, folder, name, *words]:
                    self.bindings.append((option, _from(file, folder, including), name))
                case ["-I", folder, *words]:
                    self.arguments += ["-I", _from(file, folder, including)]
                case ["-native-compiler", value, *words]:
                    self.arguments += ["-native-compiler", value]
                case ["-f", name, *words]:
                    self.read(file.parent / name, (*including, file.resolve()))
                case [variable, "=", value, *words]:
                    if variable in FLAG_VARIABLES and "$" not in value:
                        self.arguments += shlex.split(value)
                case [option, _, *rest] if option in MAKEFILE_OPTIONS:
                    words = rest
                case [option, *_] if option.startswith("-"):
                    raise ValueError(f"the option {option} is unknown, or lacks its arguments")
                case [name, *words]:
                    self.named.append(within(file.parent, name))
        return self


def parse(file: Path) -> tuple[Flags, list[Path]]:
    """Coq's flags, and the files and folders that are listed."""
    try:
        found = ProjectFile().read(file)
        return found.flags(file.parent), found.named
    except (ValueError, InputError) as error:
        raise InputError(f"{file}: {error}") from error


def _from(file: Path, folder: str, including: tuple[Path, ...]) -> str:
    """A folder is relative to the file that names it."""
    return str(within(file.parent, folder)) if including else folder
