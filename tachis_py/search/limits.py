"""How the search gives up.

It counts work and not seconds, so its answers do not depend on the machine or on its load. Each
stage charges for what it does, in units of about a microsecond. The clock is only a backstop.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass


class GaveUpError(Exception):
    """An attempt went past one of the search's limits. Another attempt may not."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.line = line


class TrappedError(GaveUpError):
    """The adversary can keep a run in a loop that costs, however it is looked at."""

    def __init__(self, line: int, asking: frozenset[int]) -> None:
        super().__init__("nothing that is followed ends this loop", line)
        self.asking = asking


class DeferredError(Exception):
    """The search would take long, so a coarse translation is tried first."""


class OutOfWorkError(Exception):
    """The budget for a function, or for a part of its search, is spent."""


class OutOfTimeError(Exception):
    """The backstop was hit. Nothing found so far counts, since it would depend on the load."""


@dataclass
class _Account:
    """What a budget and all of its shares have spent, and what `--timeout` and `--effort` say."""

    backstop: float
    effort: float
    spent: int = 0


class Budget:
    def __init__(self, account: _Account, work: float) -> None:
        self._account, self._end = account, account.spent + work

    @staticmethod
    def of(work: float, seconds: float = math.inf, effort: float = 1) -> Budget:
        """`effort` multiplies every amount that is given to `part` or to `shorten`."""
        return Budget(_Account(time.monotonic() + seconds, effort), work)

    @property
    def spent(self) -> int:
        """By the whole search so far."""
        return self._account.spent

    @property
    def left(self) -> float:
        return self._end - self.spent

    @property
    def seconds_left(self) -> float:
        return self._account.backstop - time.monotonic()

    def part(self, work: float) -> Budget:
        """A budget of at most `work`, whose spending comes out of this one."""
        return Budget(self._account, min(work * self._account.effort, self.left))

    def share(self, fraction: float) -> Budget:
        """The same for a fraction of what is left."""
        return Budget(self._account, self.left * fraction)

    def shorten(self, work: float) -> None:
        """Leaves at most `work`."""
        self._end = min(self._end, self.spent + work * self._account.effort)

    def spend(self, work: int) -> None:
        self._account.spent += work
        if self.seconds_left <= 0:
            raise OutOfTimeError
        if self.left <= 0:
            raise OutOfWorkError
