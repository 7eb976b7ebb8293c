"""Keeps Coq processes from outliving the command."""

import shutil
import subprocess
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any
from weakref import WeakSet


class _Crew:
    """The processes that the threads of one pool have started."""

    def __init__(self) -> None:
        self.processes: WeakSet[subprocess.Popen[bytes]] = WeakSet()
        self.dismissed = False
        self.lock = threading.Lock()


_thread = threading.local()


@contextmanager
def threads(count: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that, when it is left, ends its threads' processes rather than wait for them."""
    crew = _Crew()
    with ThreadPoolExecutor(count, initializer=lambda: setattr(_thread, "crew", crew)) as pool:
        try:
            yield pool
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            with crew.lock:
                crew.dismissed = True
                for process in crew.processes:
                    process.kill()


def start(command: Sequence[object], **options: Any) -> "subprocess.Popen[bytes]":
    crew: _Crew = getattr(_thread, "crew", None) or _Crew()
    with crew.lock:
        if crew.dismissed:
            raise KeyboardInterrupt
        process = subprocess.Popen(tied(command), **options)
        crew.processes.add(process)
    return process


def tied(command: Sequence[object]) -> list[str]:
    """The command, such that the kernel ends it if the thread that started it ends first.

    That holds even when this process is killed outright. It needs Linux's `setpriv`; without
    that, a child ends when its pipes close or its work is done.
    """
    return [*_prefix(), *map(str, command)]


@cache
def _prefix() -> tuple[str, ...]:
    setpriv = shutil.which("setpriv")
    return (setpriv, "--pdeathsig", "TERM") if setpriv else ()
