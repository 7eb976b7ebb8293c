"""Collects what a theorem assumes and its `requires` does not say, as sentences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Assumption(NamedTuple):
    """Those with one `template` share a sentence, with their subjects in place of its `{}`."""

    template: str
    subject: str


class Provided:
    def __init__(self) -> None:
        self._open: list[tuple[dict[Assumption, None], list[str]]] = []

    def add(self, assumptions: Iterable[Assumption]) -> None:
        for assumption in assumptions:
            for made, sentences in self._open:
                if assumption not in made:
                    made[assumption] = None
                    sentences[:] = _sentences(made)

    @contextmanager
    def collecting(self) -> Iterator[tuple[dict[Assumption, None], list[str]]]:
        """Gives all that is added within, and its sentences. Both grow as it is added."""
        self._open.append(({}, []))
        try:
            yield self._open[-1]
        finally:
            self._open.pop()


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def _sentences(assumptions: Iterable[Assumption]) -> list[str]:
    subjects: dict[str, list[str]] = {}
    for template, subject in assumptions:
        subjects.setdefault(template, []).append(subject)
    return [template.format(listed(sorted(each))) for template, each in subjects.items()]
