"""Runs the search, which is not trusted, on each function in a process of its own."""

import gc
import multiprocessing
import signal
import time
from collections.abc import Collection, Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from tachis_py import search
from tachis_py.check.conclusions import attempt_of
from tachis_py.check.items import SEARCH_DIED, Attempt, item_of
from tachis_py.check.layout import texts_of
from tachis_py.check.replay import Recorder
from tachis_py.check.selection import problem
from tachis_py.frontend import Function, SourceError, Subject
from tachis_py.interpreter import collect_seldom, on_one_stack
from tachis_py.options import Options
from tachis_py.proofs.certificate import automatic_proof
from tachis_py.search.arithmetic.linear_program import load_solver
from tachis_py.search.verdict import TimedOut

# The search stops itself when its time is up; this is for when it does not.
GRACE_SECONDS = 2


def attempt_exactly(
    functions: Sequence[Function], options: Options
) -> Iterator[tuple[Function, Attempt]]:
    """For the claims that a user may write a proof of, which are about the exact translation."""
    exact = [replace(function, target=None) for function in functions]
    for function, attempt in attempt_all(exact, options, infer=False):
        assert isinstance(function, Function)
        yield function, attempt


def attempt_all(
    functions: Sequence[Subject],
    options: Options,
    *,
    infer: bool,
    rejected: Collection[str] = (),
    until: Sequence[Connection] = (),
) -> Generator[tuple[Subject, Attempt], None, None]:
    """In the order in which they finish. One that hangs or crashes loses none of the others.

    It passes over the proofs in `rejected`.
    It gives up when the far end of a pipe in `until` is closed.
    """
    if len(functions) > 1:
        load_solver()  # Once here, and not once in each child.
    context = multiprocessing.get_context("fork")
    waiting = list(reversed(functions))
    running: dict[Connection, tuple[Subject, BaseProcess, float]] = {}
    limit = options.timeout + GRACE_SECONDS
    try:
        while waiting or running:
            while waiting and len(running) < options.jobs:
                function = waiting.pop()
                receiver, sender = context.Pipe(duplex=False)
                arguments = sender, function, infer or not function.has_spec, options, rejected
                child = context.Process(target=_work, args=arguments)
                child.start()
                sender.close()
                running[receiver] = function, child, time.monotonic()
            left = min(started for _, _, started in running.values()) + limit - time.monotonic()
            ready = wait([*running, *until], max(0, left))
            if any(pipe in ready for pipe in until):
                return
            for receiver, (function, process, started) in list(running.items()):
                seconds = time.monotonic() - started
                if receiver in ready or seconds >= limit:
                    attempt = _receive(receiver, function, options.timeout)
                    _end(process, receiver)
                    del running[receiver]
                    yield function, replace(attempt, item=replace(attempt.item, seconds=seconds))
    finally:
        for receiver, (_, process, _) in running.items():
            _end(process, receiver)


def _receive(receiver: Connection, function: Subject, timeout: float) -> Attempt:
    if not receiver.poll():
        return _timed_out(function, timeout)
    try:
        attempt: Attempt = receiver.recv()
    except (EOFError, OSError):
        return Attempt(item_of(function, "open", SEARCH_DIED), texts_of(function))
    return attempt


def _timed_out(function: Subject, seconds: float) -> Attempt:
    message = f"the search took more than {seconds:g} seconds; allow more with --timeout"
    return Attempt(item_of(function, "timeout", message), texts_of(function))


def _end(process: BaseProcess, receiver: Connection) -> None:
    process.kill()
    process.join()
    receiver.close()


def _work(
    sender: Connection, function: Subject, infer: bool, options: Options, rejected: Collection[str]
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Ends this process if the command is killed and cannot.
    signal.alarm(int(options.timeout) + 2 * GRACE_SECONDS + 1)
    try:
        attempt = attempt_here(function, infer, options, rejected)
    except SourceError as error:
        attempt = Attempt(item_of(function, "open", error.message), error=problem(error))
    except Exception as error:
        message = f"the search failed, which is a bug in tachis: {error!r}"
        attempt = Attempt(item_of(function, "open", message), texts_of(function))
    sender.send(attempt)


def attempt_here(
    function: Subject, infer: bool, options: Options, rejected: Collection[str] = ()
) -> Attempt:
    """For a process that does nothing else."""
    gc.freeze()
    collect_seldom()
    recorder = Recorder()
    observer = search.Observer(
        lambda found: not rejected or automatic_proof(found) not in rejected, around=recorder.around
    )
    wanted = search.Wanted(options.lower, options.tails) if infer else None
    conclude = partial(search.conclude, seconds=options.timeout, effort=options.effort)
    conclusion = on_one_stack(partial(conclude, function, wanted, observer=observer))
    if isinstance(conclusion.verdict, TimedOut):
        return _timed_out(function, options.timeout)
    attempt = attempt_of(function, conclusion)
    return replace(attempt, item=replace(attempt.item, inferred=infer), trail=tuple(recorder.trail))
