"""How the front end gives up on one function."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class Refusal(Exception):
    """A construct that has no faithful translation, and what to do about it."""

    def __init__(self, construct: str, advice: str) -> None:
        super().__init__(construct, advice)
        self.construct = construct
        self.advice = advice
        self.place: tuple[Path, int] | None = None


class Fault(Refusal):
    """CPython would fail here, or a claim is not about what its name means.

    No other translation may hide it.
    """


class Changed(Refusal):
    """The text shows that a global, or a member of a module or a class, may be rebound or unset."""


class Undefined(Refusal):
    """Nothing binds a name, or only a library's `import *` may."""


class Mismatch(Refusal):
    """A call whose arguments do not fit the parameters."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"calling `{name}` with these arguments", "check them against its signature"
        )


@contextmanager
def at(file: Path, line: int) -> Iterator[None]:
    """Gives a place to any refusal from within that has none yet."""
    try:
        yield
    except Refusal as refusal:
        refusal.place = refusal.place or (file, line)
        raise
