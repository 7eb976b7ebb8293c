"""Runs the searches from a process that has no threads, while this one's threads talk to Coq.

Each search is forked, and a fork made among threads can inherit a lock that is never released.
"""

import multiprocessing
import signal
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection

from tachis_py.check.items import SEARCH_DIED, Attempt, item_of
from tachis_py.check.layout import texts_of
from tachis_py.frontend import Subject
from tachis_py.options import Options

MOMENT_SECONDS = 0.1


@contextmanager
def searches(
    functions: Sequence[Subject], options: Options, *, infer: bool, rejected: Collection[str]
) -> Iterator[Iterator[tuple[Subject, Attempt] | None]]:
    """As `attempt_all`, with a None for each moment in which no search ends.

    Enter this before starting a thread; searching waits to be asked.
    """
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    arguments = theirs, ours, functions, options, infer, rejected
    process = context.Process(target=_serve, args=arguments)
    process.start()
    theirs.close()
    try:
        yield _collect(ours, functions)
    finally:
        ours.close()
        process.join()


def _collect(
    pipe: Connection, functions: Sequence[Subject]
) -> Iterator[tuple[Subject, Attempt] | None]:
    waiting = {id(function): function for function in functions}
    with suppress(EOFError, OSError):
        pipe.send("start")
        while waiting:
            while not pipe.poll(MOMENT_SECONDS):
                yield None
            key, attempt = pipe.recv()
            yield waiting.pop(key), attempt
    for function in waiting.values():
        yield function, Attempt(item_of(function, "open", SEARCH_DIED), texts_of(function))


def _serve(
    pipe: Connection,
    other_end: Connection,
    functions: Sequence[Subject],
    options: Options,
    infer: bool,
    rejected: Collection[str],
) -> None:
    other_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from tachis_py.check.attempts import attempt_all

    found = attempt_all(functions, options, infer=infer, rejected=rejected, until=[pipe])
    with suppress(EOFError, OSError), closing(found):
        pipe.recv()
        for function, attempt in found:
            pipe.send((id(function), attempt))
