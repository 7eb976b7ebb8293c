"""Keeps Coq loaded between edits, in a worker that checks one proof at a time.

It is the `Checker` of `tachis check`, which takes back all of a function's sentences before the
next. Coq does not free all that it takes back, so it is replaced now and then, by one that has
loaded in the meantime.
"""

import asyncio
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from tachis_py.check.automatic import Checker
from tachis_py.check.items import REJECTED, Attempt
from tachis_py.lsp.workers import Worker, WorkerError, Workers
from tachis_py.options import Options
from tachis_py.proofs import SIDES, WITNESS
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover
from tachis_py.report import Item

CHECKS_FOR_ONE_COQ = 100
ABANDONED_SECONDS = 3  # that a check may go on when nobody waits for it; loading anew takes as long
DIED = "Coq died, and has been started again."
BUILDING = "Building a part of the Tachis library. This takes a few minutes, and is done once."

_T = TypeVar("_T")


def keep(channel: Connection, options: Options) -> None:
    """Sends the library, None when Coq has loaded it, and then a verdict for each attempt."""
    library = Library(discover())
    _ = library.key  # Worked out here once, and not in each job.
    channel.send(library)
    with ExitStack() as stack:
        building = replace(options, progress=lambda *_: channel.send(BUILDING))
        checker = Checker(library, building, 1, stack, ahead=[SIDES, WITNESS])
        checker.wait()
        channel.send(None)
        while True:
            attempt, options = channel.recv()
            checker.options = replace(options, progress=building.progress)
            channel.send(checker.submit(attempt).result())


class _Kept:
    """One such worker, from the server's side. Once it has ended, all raises `WorkerError`."""

    def __init__(self, workers: Workers, options: Options, tell: Callable[[str], None]) -> None:
        loop = asyncio.get_running_loop()
        self.backend, self.checks, self.trouble = options.backend, 0, DIED
        self._is_building = False  # for the check at hand, which is then worth waiting for
        self.library: asyncio.Future[Library] = loop.create_future()
        self._loaded: asyncio.Future[Worker] = loop.create_future()
        self._verdict: asyncio.Future[Item] | None = None
        self.life = loop.create_task(self._listen(workers, options, tell))

    @property
    def is_loading(self) -> bool:
        return not (self._loaded.done() or self.life.done())

    async def result(self, future: asyncio.Future[_T]) -> _T:
        either: list[asyncio.Future[Any]] = [future, self.life]
        await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        if not future.done():
            raise WorkerError(self.trouble)
        return future.result()

    async def check(self, attempt: Attempt, options: Options) -> Item:
        """It asks only once the last question has had its answer, so that none gets another's."""
        worker = await self.result(self._loaded)
        while self._verdict and not self._verdict.done():
            await self.result(self._verdict)
        loop = asyncio.get_running_loop()
        verdict = self._verdict = asyncio.Future[Item]()
        self.checks, self._is_building = self.checks + 1, False
        worker.send((attempt, options))
        try:
            return await self.result(verdict)
        except asyncio.CancelledError:
            loop.call_later(ABANDONED_SECONDS, self._abandon, verdict)
            raise

    def _abandon(self, verdict: asyncio.Future[Item]) -> None:
        if not (verdict.done() or self._is_building):
            self.life.cancel()

    async def _listen(
        self, workers: Workers, options: Options, tell: Callable[[str], None]
    ) -> None:
        try:
            async with workers.running(keep, options) as worker:
                async for message in worker:
                    if isinstance(message, Library):
                        self.library.set_result(message)
                    elif isinstance(message, str):
                        self._is_building = True
                        tell(message)
                    elif message is None:
                        self._loaded.set_result(worker)
                    elif self._verdict:
                        self._verdict.set_result(message)
        except (WorkerError, OSError) as error:
            self.trouble = str(error)


class Coq:
    """Its methods raise `WorkerError` if Coq is missing or does not start. The next tries again."""

    def __init__(self, workers: Workers, tell: Callable[[str], None]) -> None:
        self._workers, self._tell = workers, tell
        self._kept: _Kept | None = None
        self._successor: _Kept | None = None

    async def library(self, options: Options) -> Library:
        kept = self._current(options)
        return await kept.result(kept.library)

    async def check(self, attempt: Attempt, options: Options) -> Item:
        """A Coq that has died, perhaps long before, is not held against the proof."""
        kept = self._current(options)
        try:
            item = await kept.check(attempt, options)
            if (
                item.status == "failed"
                and item.message != REJECTED
                and " died " in str(item.message)
            ):
                raise WorkerError(DIED)
        except WorkerError:
            if not kept.checks:
                raise
            if not kept.life.cancelled():
                self._tell(DIED)
            item = await self._replaced(options).check(attempt, options)
        self._current(options)  # If it is due to be replaced, its successor starts to load.
        return item

    def _current(self, options: Options) -> _Kept:
        kept = self._kept
        if kept is None or kept.life.done() or kept.backend != options.backend:
            return self._replaced(options)
        if kept.checks < CHECKS_FOR_ONE_COQ:
            return kept
        self._successor = self._successor or _Kept(self._workers, options, self._tell)
        return kept if self._successor.is_loading else self._replaced(options)

    def _replaced(self, options: Options) -> _Kept:
        if self._kept:
            self._kept.life.cancel()
        new, self._successor = self._successor, None
        if new and (new.life.done() or new.backend != options.backend):
            new.life.cancel()
            new = None
        self._kept = new or _Kept(self._workers, options, self._tell)
        return self._kept
