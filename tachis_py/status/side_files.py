"""The files and folders, other than libraries, that compiling a Coq file reads or writes in.

They are found from the strings in the commands that use them, so that the copy of a project need
not hold all that lies around it.
"""

import os
import re
import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tachis_py.digest import digest
from tachis_py.prover.flags import LOADING
from tachis_py.prover.outline import without_modifiers
from tachis_py.prover.sentences import IDENTIFIER, Sentence, split
from tachis_py.status.files import read
from tachis_py.status.project import Source

MENTION = re.compile(rb"\b(?:Load|Cd|Extraction|Dependency|Redirect|Universes|File|LoadPath)\b")
LOAD = re.compile(rf'Load (?:Verbose )?(?:({IDENTIFIER})|"") ?\.$')
READS = re.compile(r'\b(?:Extra Dependency|File) ?""')
WRITES = re.compile(r'\b(?:Extraction|Redirect|Universes)\b.*""')
STRING = re.compile(r'"((?:[^"]|"")*)"')


@dataclass
class SideFiles:
    """`loaded` are those of `files` that are run as Coq source.

    `admitting` has the line of each `Load` that admits a proof, and the file that does it. Unless
    it `is_complete`, the file may read something that is not known here.
    """

    files: dict[Path, bytes] = field(default_factory=dict)
    folders: set[Path] = field(default_factory=set)
    loaded: list[Path] = field(default_factory=list)
    admitting: list[tuple[int, Path]] = field(default_factory=list)
    is_complete: bool = True

    @property
    def key(self) -> str:
        """Never the same twice, unless it is complete."""
        paths = map(str, [*self.files, *sorted(self.folders)])
        return digest(*paths, *self.files.values()) if self.is_complete else secrets.token_hex()


def side_files(source: Source, root: Path, searched: Callable[[], Iterable[Path]]) -> SideFiles:
    """Coq starts in `root`, and looks for what it reads in the `searched` folders too."""
    scan = _Scan(root, searched)
    for option, *arguments in source.flags.options:
        if option in LOADING:
            scan.load(arguments[0], 1)
    if MENTION.search(source.content):
        for sentence in split(source.content.decode(errors="surrogateescape")):
            scan.read(sentence, sentence.line)
    return scan.found


@dataclass
class _Scan:
    current: Path
    searched: Callable[[], Iterable[Path]]
    found: SideFiles = field(default_factory=SideFiles)

    def read(self, sentence: Sentence, line: int) -> None:
        code = without_modifiers(sentence)
        strings = [text.replace('""', '"') for text in STRING.findall(sentence.text)]
        if load := LOAD.match(code):
            self.load(load[1] or strings[-1], line)
        elif code.startswith('Cd ""'):
            self.current = self._keep_folder(self.current / strings[-1])
        elif re.match(r"Add (Rec )?LoadPath\b", code):
            self.found.is_complete = False
        elif READS.search(code):
            for name in strings:
                self._keep_files(name)
        if WRITES.search(sentence.code):
            for name in strings:
                self._keep_folder((self.current / name).parent)

    def load(self, name: str, line: int) -> None:
        for file in self._keep_files(name if name.endswith(".v") else f"{name}.v"):
            if file in self.found.loaded:
                continue
            self.found.loaded.append(file)
            sentences = split(self.found.files[file].decode(errors="surrogateescape"))
            if any(re.match(r"Admit(ted\b| Obl)", without_modifiers(s)) for s in sentences):
                self.found.admitting.append((line, file))
            for sentence in sentences:
                self.read(sentence, line)

    def _keep_files(self, name: str) -> list[Path]:
        """All that Coq might take the name for."""
        paths = {_normal(folder / name) for folder in (self.current, *self.searched())}
        files = sorted(filter(os.path.isfile, paths))
        self.found.files |= {file: read(file) for file in files}
        self.found.is_complete &= bool(files)
        return files

    def _keep_folder(self, path: Path) -> Path:
        if os.path.isdir(folder := _normal(path)):
            self.found.folders.add(folder)
        return folder


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
