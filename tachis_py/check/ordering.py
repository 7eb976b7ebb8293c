"""Passes on verdicts as they come, but in the order of the report, which no timing changes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from tachis_py.frontend import Subject
from tachis_py.locations import shown
from tachis_py.report import Item, Problem


def announced(
    outcomes: Iterable[Item | Problem],
    functions: Iterable[Subject],
    listener: Callable[[Item], None] | None,
) -> Iterator[Item | Problem]:
    """The outcomes, one for each function. The listener hears a prefix of the report's items."""
    places = deque(sorted((shown(each.file), each.line) for each in functions if listener))
    early: dict[tuple[str, int], Item | Problem] = {}
    for outcome in outcomes:
        early[outcome.file, outcome.line] = outcome
        while listener and places and places[0] in early:
            if isinstance(due := early.pop(places.popleft()), Item):
                listener(due)
        yield outcome
