"""Sets CPython up for an analysis, which makes millions of small objects and recurses deeply."""

import atexit
import gc
from collections.abc import Callable
from typing import TypeVar

_OBJECTS_BETWEEN_COLLECTIONS = 2_500_000
_STACK_WORDS = 2**20

_T = TypeVar("_T")


def collect_seldom() -> None:
    """Few of those objects are in cycles, and looking for them can take a third of the time."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 20, 20)
    atexit.register(gc.freeze)  # or else it looks through them all once more, as the process ends


def on_one_stack(task: Callable[[], _T]) -> _T:
    """Runs a task with room for all of its frames.

    CPython keeps frames in blocks of 16 KiB, and asks the kernel for a new block each time that a
    call crosses the end of one. A frame that is too large for that gets a block of twice its size.
    """

    def large() -> _T:
        return task()

    large.__code__ = large.__code__.replace(co_stacksize=_STACK_WORDS)
    return large()
