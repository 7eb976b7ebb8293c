"""Progress on standard error, and the report on standard output."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from tachis_py.progress import Progress
from tachis_py.report import Item, Report, render, text

if TYPE_CHECKING:
    import rich.progress

SECONDS_BETWEEN_LINES = 10
SECONDS_BETWEEN_FRAMES = 0.1


@dataclass
class Output:
    """Where the command's report goes. It is put `aside`, on standard error, by `--diff`."""

    format: str = "text"
    aside: bool = False
    by_cause: bool = False
    printed: int = 0
    bars: "_Bars | None" = None

    def item(self, item: Item) -> None:
        """Prints the report's next item ahead of the rest, if the format allows it."""
        if self.format == "text":
            self.clear()
            self._print(text.block(item, colour=self._has_colour) + "\n")
            self.printed += 1

    def report(self, report: Report) -> None:
        if self.format != "text":
            self._print(render(report, self.format))
            return
        self._print(text.render(report, colour=self._has_colour, printed=self.printed))
        if self.by_cause:
            from tachis_py.report.causes import summary

            self._print(summary(report))

    def clear(self) -> None:
        """Takes the progress bars away until the next step, so that lines can be printed."""
        if self.bars and self.bars.bars:
            self.bars.bars.stop()

    @property
    def _has_colour(self) -> bool:
        stream = sys.stderr if self.aside else sys.stdout
        return stream.isatty() and not os.environ.get("NO_COLOR")

    def _print(self, rendered: str) -> None:
        click.echo(rendered.encode(errors="backslashreplace"), nl=False, err=self.aside)


def output() -> Output:
    """That of the command that is running."""
    return click.get_current_context().ensure_object(Output)


@contextmanager
def progress() -> Iterator[Progress]:
    with ExitStack() as stack:
        bars = output().bars = _Bars(stack) if sys.stderr.isatty() else None
        yield (bars or _Lines()).show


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
        self.bars.start()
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
