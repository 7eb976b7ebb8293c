"""A Coq document that is written a sentence at a time, and survives its server."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Self

from tachis_py.errors import ToolchainError
from tachis_py.prover.backends import Backend
from tachis_py.prover.backends.server import CoqError, Died, Server, Setup, TimedOut

# For what has no limit of the user's: starting, replaying accepted sentences, and queries.
PATIENCE = 1800.0


class Session:
    """No server can be trusted to stop a sentence, so one that runs too long is killed.

    The next sentence then starts another, which first replays those that were accepted.
    """

    def __init__(self, backend: Backend, setup: Setup) -> None:
        self.backend = backend
        self.setup = setup
        self.accepted: list[str] = []
        self._server: Server | None = None

    def run(self, sentence: str, seconds: float = PATIENCE) -> str:
        """Adds a sentence and returns what it printed, or raises `CoqError` and adds nothing."""
        server = self.connect()
        try:
            notices = server.execute(sentence, time.monotonic() + seconds)
        except (TimedOut, Died):
            self.close()
            raise
        self.accepted.append(sentence)
        return "\n".join(notices)

    def query(self, sentence: str) -> str:
        with self.scratch():
            return self.run(sentence)

    def goals(self) -> str | None:
        """The open goals as Coq shows them, or None outside a proof."""
        try:
            return self.query("Show.")
        except CoqError:
            return None

    def with_goals(self, error: str) -> str:
        """An error, followed by the goals that were open when it came."""
        return "\n".join(filter(None, [error, self.goals()]))

    def rewind(self, length: int) -> None:
        """Goes back to when this many sentences had been accepted."""
        count = len(self.accepted) - length
        del self.accepted[length:]
        if self._server is not None and count:
            try:
                self._server.undo(count, time.monotonic() + PATIENCE)
            except CoqError:
                self.close()

    @contextmanager
    def scratch(self) -> Iterator[None]:
        """Takes back, at the end, all that was run inside."""
        length = len(self.accepted)
        try:
            yield
        except CoqError:
            self.rewind(length)
            raise
        self.rewind(length)

    def connect(self) -> Server:
        """The server, started and brought up to date if there is none."""
        if self._server is None:
            try:
                self._server = self.backend.start(self.setup)
                self._server.begin(time.monotonic() + PATIENCE)
                for sentence in self.accepted:
                    self._server.execute(sentence, time.monotonic() + PATIENCE)
            except CoqError as error:
                self.close()
                raise ToolchainError(
                    f"The {self.backend.name} back end does not work: {str(error) or 'no answer'}"
                ) from error
        return self._server

    def close(self) -> None:
        server, self._server = self._server, None
        if server is not None:
            server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.close()
