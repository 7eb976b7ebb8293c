"""The server's side of `forking`: it starts a worker, and exchanges Python objects with it."""

import asyncio
import pickle
import socket
import struct
import subprocess
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from tachis_py.errors import TachisError
from tachis_py.locations import PACKAGE
from tachis_py.lsp.forking import Ended

_LENGTH = struct.Struct("!i")  # before each message, as `multiprocessing.connection` has it
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from tachis_py.lsp.forking import serve; serve(int(sys.argv[2]))"
)


class WorkerError(TachisError):
    """A worker could not do its job. The text is for the user."""


@dataclass
class Worker:
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        self.writer.write(_LENGTH.pack(len(data)) + data)

    async def __aiter__(self) -> AsyncIterator[Any]:
        """Its messages. Raises `WorkerError` unless it ends well."""
        try:
            while True:
                [length] = _LENGTH.unpack(await self.reader.readexactly(_LENGTH.size))
                message = pickle.loads(await self.reader.readexactly(length))
                if isinstance(message, Ended):
                    break
                yield message
        except (EOFError, OSError):
            raise WorkerError("A process of tachis died; the next edit starts another.") from None
        if message.trouble:
            raise WorkerError(message.trouble)


class Workers:
    def __init__(self) -> None:
        self._start()

    @asynccontextmanager
    async def running(self, task: Callable[..., None], *arguments: object) -> AsyncIterator[Worker]:
        """A worker that calls `task` with its connection and the arguments, until this is left."""
        if self._process.poll() is not None:
            self._control.close()
            self._start()
        (channel, far_channel), (lifeline, far_lifeline) = socket.socketpair(), socket.socketpair()
        with channel, lifeline:
            with far_channel, far_lifeline:
                socket.send_fds(
                    self._control, [b"."], [far_channel.fileno(), far_lifeline.fileno()]
                )
            worker = Worker(*await asyncio.open_connection(sock=channel.dup()))
            try:
                worker.send((task, arguments))
                yield worker
            finally:
                worker.writer.transport.abort()

    def _start(self) -> None:
        """With `-P`, no file in the user's folder is imported in place of a module."""
        self._control, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(PACKAGE.parent), str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=sys.stderr,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
