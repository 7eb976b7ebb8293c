"""Progress on standard error, and the report on standard output."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import click

from tachis_py.progress import Progress
from tachis_py.report import Report, render, text

if TYPE_CHECKING:
    import rich.progress

SECONDS_BETWEEN_LINES = 10
SECONDS_BETWEEN_FRAMES = 0.1


@contextmanager
def progress() -> Iterator[Progress]:
    with ExitStack() as stack:
        yield _Bars(stack).show if sys.stderr.isatty() else _Lines().show


def show(report: Report, format: str) -> None:
    if format == "text" and sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        rendered = text.render(report, colour=True)
    else:
        rendered = render(report, format)
    click.echo(rendered.encode(errors="backslashreplace"), nl=False)


class _Bars:
    """Loads rich at the first step, which a run answered from the cache never takes.

    It draws only at a step, since a thread to do so would be running when a search is forked.
    """

    def __init__(self, stack: ExitStack) -> None:
        self.stack = stack
        self.bars: rich.progress.Progress | None = None
        self.tasks: dict[str, rich.progress.TaskID] = {}
        self.drawn = 0.0

    def show(self, activity: str, done: int, total: int) -> None:
        if self.bars is None:
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress

            columns = "{task.description}", BarColumn(), MofNCompleteColumn()
            bars = Progress(
                *columns,
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self.bars = self.stack.enter_context(bars)
        if activity not in self.tasks:
            self.tasks[activity] = self.bars.add_task(activity, total=total)
        self.bars.update(self.tasks[activity], completed=done, total=total)
        if done == total or time.monotonic() - self.drawn >= SECONDS_BETWEEN_FRAMES:
            self.bars.refresh()
            self.drawn = time.monotonic()


class _Lines:
    """For a log: a line now and then, and none on a short run."""

    def __init__(self) -> None:
        self.last = time.monotonic()

    def show(self, activity: str, done: int, total: int) -> None:
        if time.monotonic() - self.last >= SECONDS_BETWEEN_LINES:
            self.last = time.monotonic()
            click.echo(f"{activity}: {done}/{total}", err=True)
