"""Has coqchk check the installed files in which an unchecked term could be hiding.

Those are the files that copy terms, once any that is loaded has switched a check off.
"""

import threading
from collections.abc import Callable, Collection
from functools import cache
from pathlib import Path

from tachis_py.prover import batch
from tachis_py.prover.audit import switches_checks_off
from tachis_py.prover.backends.server import Setup
from tachis_py.prover.flags import LoadPath
from tachis_py.prover.outline import outline
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.project import coq_files, read


class Installed:
    """The compiled files that a project can load, and that are not in its copy."""

    def __init__(self, toolchain: Toolchain, copy: Path) -> None:
        self.toolchain = toolchain
        self.copy = copy
        self.survey = cache(_survey)
        self.rechecked: dict[Path, list[str] | None] = {}
        self.lock = threading.Lock()

    def rejected(self, setup: Setup, loaded: Callable[[], Collection[str]]) -> dict[str, set[str]]:
        """Maps each loaded file that coqchk rejects to the constants that it passed."""
        folders = reversed(self.toolchain.search_path(setup.environment))
        paths = [LoadPath("-Q", folder, "") for folder in folders]
        paths += [p for p in setup.flags.load_paths if not p.folder.is_relative_to(self.copy)]
        with self.lock:
            files = {name: found for path in paths for name, found in self.survey(path).items()}
            switching = {name for name, (_, switches) in files.items() if switches}
            if not switching or switching.isdisjoint(loaded()):
                return {}
            rejected = {}
            for name in files.keys() & set(loaded()):
                file = files[name][0]
                if file not in self.rechecked and (name in switching or _copies_terms(file)):
                    self.rechecked[file] = batch.recheck(self.toolchain, setup, name)
                if (passed := self.rechecked.get(file)) is not None:
                    rejected[name] = set(passed)
            return rejected


def _survey(path: LoadPath) -> dict[str, tuple[Path, bool]]:
    """Each file's source, and whether that switches a check off."""
    return {
        name: (file, switches_checks_off(read(file)))
        for file in coq_files(path.folder)
        if file.with_suffix(".vo").exists() and (name := path.logical_name(file))
    }


def _copies_terms(file: Path) -> bool:
    return outline(read(file).decode(errors="surrogateescape")).copies_terms
