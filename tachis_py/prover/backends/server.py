"""What a back end must do, and the pipes through which it does it."""

import os
import select
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tachis_py.prover import processes
from tachis_py.prover.flags import Flags, LoadPath


class CoqError(Exception):
    """A sentence was not accepted, and the session is where it was before it."""


class Rejected(CoqError):
    """Coq reported an error."""


class TimedOut(CoqError):
    """Coq gave no answer in time."""


class Died(CoqError):
    """The server ended, or broke its protocol."""


@dataclass(frozen=True)
class Setup:
    """How Coq is to read a file. A server takes the file's name, and never opens it.

    `implicit` are folders that Coq searches unasked, and that other servers must be told of.
    """

    file: Path
    folder: Path
    flags: Flags
    environment: Mapping[str, str]
    implicit: tuple[Path, ...] = ()

    @property
    def explicit_flags(self) -> Flags:
        paths = (LoadPath("-Q", folder, "") for folder in self.implicit)
        return replace(self.flags, load_paths=(*paths, *self.flags.load_paths))


class Server(ABC):
    """One process that runs sentences in order. A deadline is a reading of `time.monotonic`."""

    @abstractmethod
    def __init__(self, program: Path, setup: Setup) -> None:
        """Starts the process, without waiting for it."""

    @abstractmethod
    def begin(self, deadline: float) -> None:
        """Gets it ready for the first sentence."""

    @abstractmethod
    def execute(self, sentence: str, deadline: float) -> list[str]:
        """Runs a sentence to its end, and returns the notices that it printed."""

    @abstractmethod
    def undo(self, count: int, deadline: float) -> None:
        """Takes back this many accepted sentences."""

    @abstractmethod
    def close(self) -> None:
        """Ends the process, whatever it is doing."""


class Pipes:
    """A child process that is spoken to on its standard input and output."""

    def __init__(self, command: Sequence[object], setup: Setup) -> None:
        self.name = Path(str(command[0])).name
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115  (closed with the process)
        try:
            self.process = processes.start(
                command,
                cwd=setup.folder,
                env=setup.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.errors,
            )
        except OSError as error:
            self.errors.close()
            raise Died(f"{self.name} did not start: {error}") from error
        assert self.process.stdin is not None and self.process.stdout is not None
        self.input, self.output = self.process.stdin, self.process.stdout
        self.unread = bytearray()

    def write(self, data: bytes) -> None:
        try:
            self.input.write(data)
            self.input.flush()
        except OSError as error:
            raise self._death() from error

    def read(self, size: int, deadline: float) -> bytes:
        while len(self.unread) < size:
            self._wait(deadline)
        data = bytes(self.unread[:size])
        del self.unread[:size]
        return data

    def read_through(self, delimiter: bytes, deadline: float) -> bytes:
        """All that it has written, up to and including the next delimiter."""
        searched = 0
        while (found := self.unread.find(delimiter, searched)) < 0:
            searched = max(0, len(self.unread) - len(delimiter))
            self._wait(deadline)
        return self.read(found + len(delimiter), deadline)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.input, self.output, self.errors):
            with suppress(OSError):
                stream.close()

    def _wait(self, deadline: float) -> None:
        """The pipe of a wrapper script that has ended stays open as long as its children live."""
        while True:
            ended = self.process.poll() is not None
            if (left := deadline - time.monotonic()) <= 0:
                raise TimedOut
            if select.select([self.output], [], [], min(left, 1))[0]:
                break
            if ended:
                raise self._death()
        if not (data := os.read(self.output.fileno(), 1 << 16)):
            raise self._death()
        self.unread += data

    def _death(self) -> Died:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.errors.seek(0)
        said = " ".join(self.errors.read().decode(errors="replace").split())[-400:]
        return Died(f"{self.name} died (exit code {self.process.returncode}). {said}".strip())
