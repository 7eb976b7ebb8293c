"""The files that the editor has open, and what is known of each as it is now."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeAlias

from tachis_py.lsp.findings import Finding, Outline, Reading, Request
from tachis_py.report import Problem
from tachis_py.writing.text import encoding_of, lines_of

Stage: TypeAlias = Literal["claims", "bounds", "done"]


@dataclass(eq=False)
class Document:
    """One version of a file, among one state of the files that it depends on.

    Any change makes a new one and leaves this one `is_stale`, so no verdict outlives its text.
    """

    uri: str
    path: Path
    version: int
    text: str
    focus: int = 1
    not_before: float = 0  # by the event loop's clock
    is_stale: bool = False
    is_published: bool = False  # with all its claims decided
    stage: Stage = "claims"
    request: Request | None = None
    reading: Reading | None = None
    findings: dict[int, Finding] = field(default_factory=dict)
    problems: dict[Problem, None] = field(default_factory=dict)
    explanations: dict[int, asyncio.Task[str]] = field(default_factory=dict)
    _news: asyncio.Event = field(default_factory=asyncio.Event)

    @cached_property
    def lines(self) -> list[str]:
        return lines_of(self.text)

    @cached_property
    def data(self) -> bytes:
        """As it would be saved: in the encoding that it declares."""
        plain = self.text.removeprefix("\ufeff").encode(errors="surrogatepass")
        with suppress(SyntaxError, LookupError):
            if (encoding := encoding_of(plain)) != "utf-8":
                return self.text.encode(encoding, errors="backslashreplace")
        return plain

    @property
    def outlines(self) -> dict[int, Outline]:
        return self.reading.outlines if self.reading else {}

    def depends_on(self, path: Path) -> bool:
        """Until it has been read, it may depend on anything."""
        return self.reading is None or path in self.reading.sources

    def first_change(self, text: str) -> int:
        pairs = enumerate(zip(self.lines, lines_of(text), strict=False), 1)
        return next((line for line, (old, new) in pairs if old != new), len(self.lines))

    def announce(self) -> None:
        self._news.set()
        self._news = asyncio.Event()

    def retire(self) -> None:
        self.is_stale = True
        for explanation in self.explanations.values():
            explanation.cancel()
        self.announce()

    async def until(self, is_known: Callable[[], object], seconds: float | None = None) -> None:
        """Waits no longer than there can be news."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not (self.is_stale or self.stage == "done" or is_known()):
                    await self._news.wait()
