"""Finds out that an edit has not affected a verdict, by translating again and not searching.

A coarse translation can depend on any file that loads, so its verdict cannot be kept under the
function's text. But the search only ever sees translations, and always answers the same. So the
verdict is kept with its *trail*: each translation that was searched, and why it failed, which
decides the next. If the same failures lead to the same translations today, the verdict stands.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from tachis_py.check.cache import fingerprint
from tachis_py.frontend import Function, SourceError, Subject, Unsupported
from tachis_py.report import Item
from tachis_py.search.strategy.translations import first_verdict
from tachis_py.search.verdict import Decide, Open, TimedOut, Verdict

LINES = re.compile(r"(?<=\bline )\d+(?:, \d+)*")


class _DivergedError(Exception):
    """Something is not as it was."""


@dataclass
class Recorder:
    """Each step of the `trail` is JSON. One with no `failure` settled the matter."""

    trail: list[dict[str, Any]] = field(default_factory=list)

    def around(self, decide: Decide) -> Decide:
        def recording(function: Function) -> Verdict:
            verdict, (key, lines) = decide(function), fingerprint(function)
            failure = isinstance(verdict, Open) and {
                name: sorted(value) if isinstance(value, frozenset) else value
                for name, value in vars(verdict).items()
            }
            self.trail.append({"key": key, "lines": lines, "failure": failure})
            return verdict

        return recording


def replayed(
    function: Subject, infer: bool, trail: list[dict[str, Any]], item: Item
) -> Item | None:
    """The item, with the lines in its message as they are now, or None if it may not stand."""
    pending, moves = trail[::-1], defaultdict[int, set[int]](set)

    def moved(value: Any) -> Any:
        """Every number in a failure is a line."""
        if isinstance(value, str):
            return LINES.sub(
                lambda m: ", ".join(str(moved(int(n))) for n in m[0].split(",")), value
            )
        if isinstance(value, list):
            return frozenset(map(moved, value))
        if type(value) is int and len(moves[value]) != 1:
            raise _DivergedError
        return min(moves[value]) if type(value) is int else value

    def recall(translation: Function) -> Verdict:
        key, lines = fingerprint(translation)
        if not pending or (step := pending.pop())["key"] != key:
            raise _DivergedError
        for old, new in zip(step["lines"], lines, strict=True):
            moves[old].add(new)
        if not step["failure"]:
            return TimedOut()  # Like the verdict that it stands for, it ends the translating.
        return Open(**{name: moved(value) for name, value in step["failure"].items()})

    with suppress(_DivergedError, SourceError, RecursionError, ValueError):
        verdict, message = first_verdict(function, infer, recall), moved(item.message)
        if isinstance(verdict, Open | Unsupported):
            is_same = item.status in ("open", "unsupported") and verdict.message == message
        else:
            is_same = item.status in ("proved", "refuted")
        if is_same and not pending:
            return replace(item, message=message)
    return None
