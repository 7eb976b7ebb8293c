"""The advice in a verdict's message, as new values for the arguments of the claim."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from tachis_py.report import Item

_SUGGESTION = re.compile(r"^try +(\w+)=(.+)$", re.MULTILINE)
_ESCAPES = re.compile(r"could not rule out that ([\w.]+) escapes")
_UNFOLLOWED = re.compile(r"`([\w.]+)` may be code of yours")


def suggestions(item: Item) -> Iterator[tuple[str, str]]:
    """What would make a false claim true. The search has a certificate for each."""
    for name, value in _SUGGESTION.findall(item.message or ""):
        with suppress(SyntaxError):  # It was advice in words.
            ast.parse(value, mode="eval")
            yield name, value


def concessions(item: Item, outside: Sequence[str]) -> Iterator[tuple[str, str]]:
    """What a claim could allow, besides what it leaves `outside`. None changes its bound."""
    shown = (item.witness or {}).get("raises")
    for name in [shown] if shown else _ESCAPES.findall(item.message or ""):
        yield "raises", exceptions([*item.raises, name])
    for name in _UNFOLLOWED.findall(item.message or ""):
        yield "outside", strings([*outside, name])


def exceptions(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def strings(names: Sequence[str]) -> str:
    return "[" + ", ".join(f'"{name}"' for name in names) + "]"
