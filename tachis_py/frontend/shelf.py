"""The files of one run. Each is read once, and its summary is kept in the user's cache."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from tachis_py import pruning
from tachis_py.digest import digest
from tachis_py.frontend.items import SourceError
from tachis_py.frontend.source import Source, opened
from tachis_py.frontend.summary import Summary, summarise
from tachis_py.store import Store, tool_digest

_WORTH_KEEPING = 2000  # bytes; a smaller file is summarised as quickly as it is looked up


class Shelf:
    """`unsaved` has contents that stand in for those on disk, by absolute path."""

    def __init__(self, unsaved: Mapping[Path, bytes] | None = None) -> None:
        self._unsaved = unsaved or {}
        self._sources: dict[Path, Source | SourceError] = {}
        self._summaries: dict[Source, Summary] = {}

    def main(self, path: Path) -> Source:
        """A file whose functions are wanted. Raises `SourceError` unless it is Python."""
        source = self._sources.get(Path(os.path.abspath(path)))
        source = source if isinstance(source, Source) else self._opened(path)
        _ = source.tree
        return source

    def add(self, source: Source) -> None:
        self._sources[source.file] = source

    def source(self, path: Path) -> Source:
        """Raises `SourceError`. A folder without `__init__.py` is a package all the same."""
        if path not in self._sources:
            try:
                source = self._opened(path) if path.is_file() else Source(path, b"")
                self.summary(source)
                self._sources[path] = source
            except SourceError as error:
                self._sources[path] = error
        if isinstance(found := self._sources[path], SourceError):
            raise found
        return found

    def summary(self, source: Source) -> Summary:
        if source not in self._summaries:
            self._summaries[source] = _summary(source)
        return self._summaries[source]

    def _opened(self, path: Path) -> Source:
        data = self._unsaved.get(Path(os.path.abspath(path)))
        return opened(path) if data is None else Source(path, data)


def _summary(source: Source) -> Summary:
    if len(source.data) < _WORTH_KEEPING:
        return summarise(source.skim())
    store = Store(pruning.SUMMARIES.claim())
    key = digest(tool_digest(), sys.version, source.data)
    if kept := store.get(key):
        return Summary(**kept)
    store.put(key, vars(summary := summarise(source.skim())))
    return summary
