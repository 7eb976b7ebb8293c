"""A process that has the analysis imported, and forks a worker for each pair of sockets it is sent.

The server cannot fork them itself, since it has threads. A worker is sent a function and its
arguments on the first socket. Once the far end of the second is closed, as it also is when the
server is killed, the worker is ended together with every process that it started.
"""

import gc
import os
import select
import signal
import socket
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NoReturn

from tachis_py.errors import TachisError
from tachis_py.interpreter import collect_seldom


@dataclass(frozen=True)
class Ended:
    """A worker's last message, with what went wrong if anything did."""

    trouble: str | None = None


def serve(descriptor: int) -> None:
    control, workers = socket.socket(fileno=descriptor), dict[int, int]()
    collect_seldom()
    import_module("tachis_py.lsp.jobs").prepare()
    gc.freeze()
    try:
        while True:
            ready = select.select([descriptor, *workers], [], [])[0]
            for lifeline in workers.keys() & ready:
                _end(workers.pop(lifeline))
                os.close(lifeline)
            if descriptor in ready:
                if not (sockets := socket.recv_fds(control, 1, 2)[1]):
                    return
                channel, lifeline = sockets
                if not (child := os.fork()):
                    _work(channel, [descriptor, lifeline, *workers])
                with suppress(OSError):
                    os.setpgid(child, child)
                workers[lifeline] = child
                os.close(channel)
    finally:
        for child in workers.values():
            _end(child)


def _end(child: int) -> None:
    """Its number is nobody else's until it has been waited for."""
    with suppress(OSError):
        os.killpg(child, signal.SIGKILL)
    os.waitpid(child, 0)


def _work(descriptor: int, inherited: list[int]) -> NoReturn:
    try:
        os.setpgid(0, 0)
        for other in inherited:
            os.close(other)
        channel = Connection(descriptor)
        task, arguments = channel.recv()
        try:
            task(channel, *arguments)
            channel.send(Ended())
        except (TachisError, OSError) as error:
            channel.send(Ended(str(error)))
        except Exception as error:
            channel.send(Ended(f"The analysis failed, which is a bug in tachis: {error!r}"))
    finally:
        os._exit(0)
