"""How the search gives up."""

from __future__ import annotations

import time


class GaveUpError(Exception):
    """An attempt went past one of the search's limits. Another attempt may not."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.line = line


class OutOfTimeError(Exception):
    """The time for a function, or for a part of its search, is up."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    def share(self, part: float) -> Deadline:
        return Deadline(self.left * part)

    def shorten(self, part: float) -> None:
        self._end -= self.left * (1 - part)

    def check(self) -> None:
        if self.left <= 0:
            raise OutOfTimeError
