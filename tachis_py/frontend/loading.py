"""Gathers the modules that load with a file, and shares the work between the files of one run."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tachis_py.frontend.changes import Changes
from tachis_py.frontend.modules import Modules, search_path
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.shelf import Shelf
from tachis_py.frontend.source import Source
from tachis_py.progress import Progress, silent

_QUIET_SECONDS = 0.5


class OutOfTimeError(Exception):
    """The modules that load with a file were not all read in time."""


@dataclass(frozen=True)
class Loaded:
    """`files` says of each whether it surely loads, and has those that cannot be read too."""

    modules: Modules
    files: dict[Path, bool]
    sources: list[Source]
    changes: Changes


class Loader:
    """It takes the files not to change while it is in use. `seconds` is for each `load`."""

    def __init__(
        self, progress: Progress = silent, seconds: float = math.inf, shelf: Shelf | None = None
    ) -> None:
        self.shelf = shelf or Shelf()
        self._progress = progress
        self._seconds = seconds
        self._modules: dict[tuple[Path, ...], Modules] = {}
        self._latest: Loaded | None = None

    def load(self, main: Source) -> Loaded:
        started = time.monotonic()
        self.shelf.add(main)
        folders = search_path(main, (path for path, _, _ in self.shelf.summary(main).imports))
        if folders not in self._modules:
            self._modules[folders] = Modules(self.shelf, folders)
        modules, sources = self._modules[folders], []
        files = list(dict.fromkeys([main.file, *modules.packages(main)]))
        for whens in ("surely",), ("surely", "perhaps", "later"):
            sure = set(files)  # When the loop ends, it has what the first round found.
            for done in modules.reach(files, whens):
                if done and (spent := time.monotonic() - started) > _QUIET_SECONDS:
                    self._progress("Reading", done, len(files))
                    if spent > self._seconds:
                        raise OutOfTimeError(f"{done:,} of at least {len(files):,} files")
        for file in files:
            with suppress(Refusal):
                sources.append(modules.load(file))
        latest = self._latest
        if latest and latest.modules is modules and set(latest.sources) == set(sources):
            changes = latest.changes
        else:
            changes = Changes(modules, sorted(sources, key=lambda source: source.file))
        self._latest = Loaded(modules, {file: file in sure for file in files}, sources, changes)
        return self._latest
