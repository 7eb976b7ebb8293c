"""Has coqchk check the installed files in which an unchecked term could be hiding.

Those are the files that copy terms, once any that is loaded has switched a check off.
"""

import threading
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache
from pathlib import Path

from tachis_py.prover import batch
from tachis_py.prover.audit import switches_checks_off
from tachis_py.prover.outline import outline
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.files import read
from tachis_py.status.workspace import Unit


class Installed:
    """The compiled files that a project can load, and that are not in its copy."""

    def __init__(self, toolchain: Toolchain) -> None:
        self.toolchain = toolchain
        self.standard = (toolchain.coqlib / "theories").resolve()
        self.survey = cache(_survey)
        self.rechecked: dict[Path, list[str] | None] = {}
        self.lock = threading.Lock()

    def rejected(self, unit: Unit, loaded: Callable[[], Collection[str]]) -> dict[str, set[str]]:
        """Maps each loaded file that coqchk rejects to the constants that it passed."""
        with self.lock:
            folders = (each for each in unit.installed if not each[1].is_relative_to(self.standard))
            files = [found for each in folders for found in self.survey(*each)]
            switching = {name for name, _, switches in files if switches}
            if not switching or switching.isdisjoint(loaded()):
                return {}
            rejected = {}
            for name, file, switches in files:
                if name not in loaded():
                    continue
                if file not in self.rechecked and (switches or _copies_terms(file)):
                    setup = replace(unit.setup, file=file)
                    self.rechecked[file] = batch.recheck(self.toolchain, setup, name)
                if (passed := self.rechecked.get(file)) is not None:
                    rejected[name] = set(passed)
            return rejected


def _survey(prefix: str, folder: Path) -> list[tuple[str, Path, bool]]:
    """Each file's name, its source, and whether that switches a check off."""
    return [
        (f"{prefix}.{file.stem}".lstrip("."), file, switches_checks_off(read(file)))
        for file in folder.glob("*.v")
        if file.with_suffix(".vo").exists()
    ]


def _copies_terms(file: Path) -> bool:
    return outline(read(file).decode(errors="surrogateescape")).copies_terms
