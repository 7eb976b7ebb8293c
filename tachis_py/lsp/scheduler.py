"""Decides which job runs. There is one at a time, and it gives way to anything more urgent.

Claims go before inferred bounds, and the file that was touched last before the others. A job that
is ended loses only the search that it was in, since the cache has its earlier verdicts.
"""

import asyncio
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from tachis_py import Model
from tachis_py.check.items import Attempt
from tachis_py.errors import InputError
from tachis_py.lsp import jobs, watching
from tachis_py.lsp.coq import Coq
from tachis_py.lsp.documents import Document
from tachis_py.lsp.findings import Finding, Reading, Request
from tachis_py.lsp.workers import WorkerError, Workers
from tachis_py.options import Options
from tachis_py.report import Problem

TYPING_SECONDS = 0.25  # to wait for the next edit, if one came before the last was checked
WATCH_SECONDS = 1.0

Settings: TypeAlias = Callable[[Path], tuple[Options, Model | None]]
"""Those of a folder. Raises `InputError`."""


class Listener(Protocol):
    def changed(self, document: Document) -> None:
        """It is new, or more is known of it."""

    def working(self, is_working: bool) -> None: ...

    def tell(self, message: str) -> None: ...


class Scheduler:
    def __init__(
        self, workers: Workers, settings: Settings, hints: bool, listener: Listener
    ) -> None:
        self.documents: dict[str, Document] = {}  # the one that was touched last at the end
        self._workers, self._settings, self._hints = workers, settings, hints
        self._listener, self._coq = listener, Coq(workers, listener.tell)
        self._running: tuple[Document, asyncio.Task[None]] | None = None
        self._watcher: asyncio.Task[None] | None = None

    def edit(self, uri: str, path: Path, version: int, text: str) -> None:
        """Opens a file, or changes it."""
        new, old = Document(uri, path, version, text), self.documents.pop(uri, None)
        if old:
            old.retire()
            new.focus = old.first_change(text)
            if old.stage == "claims":
                new.not_before = asyncio.get_running_loop().time() + TYPING_SECONDS
        self._renew(each for each in self.documents.values() if each.depends_on(path))
        self.documents[uri] = new
        self._listener.changed(new)
        self._watcher = self._watcher or asyncio.create_task(self._watch())
        self._advance()

    def close(self, uri: str) -> None:
        if old := self.documents.pop(uri, None):
            old.retire()
            self._renew(each for each in self.documents.values() if each.depends_on(old.path))
            self._advance()

    def saved(self) -> None:
        """Something on disk may have changed, and the user has stopped typing."""
        for document in self.documents.values():
            document.not_before = 0
        self._look_at_disk()
        self._advance()

    def stop(self) -> None:
        for document in self.documents.values():
            document.retire()
        self.documents.clear()
        self._advance()

    async def ask(self, job: Callable[..., None], document: Document, finding: Finding) -> Any:
        """The one answer of a job about a function, which runs at once. None if it fails."""
        try:
            async with self._workers.running(job, document.request, finding) as worker:
                return next(iter([answer async for answer in worker]), None)
        except (WorkerError, OSError) as error:
            self._listener.tell(str(error))
            return None

    def _renew(self, documents: Iterable[Document]) -> None:
        for old in list(documents):
            old.retire()
            new = self.documents[old.uri] = Document(
                old.uri, old.path, old.version, old.text, old.focus
            )
            self._listener.changed(new)

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(WATCH_SECONDS)
            if self._look_at_disk():
                self._advance()

    def _look_at_disk(self) -> bool:
        read = [(d, d.reading) for d in self.documents.values() if d.reading]
        changed = [document for document, reading in read if watching.has_changed(reading.stamps)]
        self._renew(changed)
        return bool(changed)

    def _advance(self) -> None:
        unfinished = [each for each in reversed(self.documents.values()) if each.stage != "done"]
        urgent = min(unfinished, key=lambda each: each.stage != "claims", default=None)
        if self._running and self._running[0] is urgent:
            return
        if self._running:
            self._running[1].cancel()
            self._running = None
        self._listener.working(urgent is not None)
        if urgent is None:
            return
        loop = asyncio.get_running_loop()
        if urgent.not_before > loop.time():
            loop.call_at(urgent.not_before, self._advance)
        else:
            self._running = urgent, loop.create_task(self._run(urgent))

    async def _run(self, document: Document) -> None:
        """One stage. Whatever goes wrong is told once, and the next edit tries again."""
        is_first = document.stage == "claims"
        try:
            request = document.request = await self._request(document)
            job = jobs.check_claims if is_first else jobs.infer_bounds
            async with self._workers.running(job, request) as worker:
                has_coq = True
                async for message in worker:
                    if not isinstance(message, Attempt):
                        self._note(document, message)
                        continue
                    try:
                        options = replace(request.options, unsaved={})
                        worker.send(await self._coq.check(message, options) if has_coq else None)
                    except WorkerError as error:
                        self._listener.tell(str(error))
                        worker.send(None)
                        has_coq = False
        except (WorkerError, OSError) as error:
            self._listener.tell(str(error))
        wants_bounds = self._hints and document.reading and document.reading.has_unclaimed
        document.stage = "bounds" if is_first and wants_bounds else "done"
        self._running = None
        self._note(document, None)
        self._advance()

    async def _request(self, document: Document) -> Request:
        """With settings that cannot be read, or no Coq, a file is read but nothing is decided."""
        started, options, model, library = time.time_ns(), Options(), None, None
        try:
            options, model = self._settings(document.path.parent)
            library = await self._coq.library(options)
        except (InputError, WorkerError) as error:
            self._listener.tell(str(error))
        options = replace(options, unsaved={d.path: d.data for d in self.documents.values()})
        return Request(document.path, options, model, library, document.focus, started)

    def _note(self, document: Document, news: Reading | Finding | Problem | None) -> None:
        if isinstance(news, Reading):
            document.reading = document.reading or news  # The stamps of the first try hold.
            document.problems |= dict.fromkeys(news.problems)
        elif isinstance(news, Finding):
            document.findings[news.item.line] = news
        elif news:
            document.problems[news] = None
        document.announce()
        self._listener.changed(document)
