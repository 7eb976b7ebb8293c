"""Claims about the expected cost of Python functions, for `tachis` to prove.

`spec`, `tick` and `invariant` are read from the source and do nothing when the
program runs. Importing this module loads nothing beyond the standard library.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import factorial, log2, sqrt
from typing import Any, Literal, TypeAlias, TypeVar

__all__ = [
    "Model",
    "cost_of",
    "factorial",
    "harmonic",
    "invariant",
    "log2",
    "size",
    "spec",
    "sqrt",
    "tick",
    "unknown",
]

Model: TypeAlias = Literal["tick", "steps", "draws", "entropy", "app", "all"]

# A field by one of these names leads back to a node that leads here, so it is no part of a tree.
BACKWARD = ("parent", "prev", "previous", "back", "up")

_Function = TypeVar("_Function")


def spec(
    *,
    cost: float | Callable[..., object] | None = None,
    requires: Callable[..., object] | None = None,
    ensures: Callable[..., object] | None = None,
    raises: type[BaseException] | Iterable[type[BaseException]] = (),
    model: Model | None = None,
    count: str | None = None,
    outside: Iterable[str] = (),
    at_least: float | Callable[..., object] | None = None,
    ends: bool = False,
    tail: Mapping[float, float | Callable[..., object]] | None = None,
) -> Callable[[_Function], _Function]:
    """Claim that, on inputs that meet `requires`, the expected cost is at most `cost`.

    Every result meets `ensures`, and no exception escapes but those in `raises`. The
    lambdas name any of the function's parameters, which mean their values at entry, and
    `ensures` may name `result`. With `count`, the cost is the number of calls that are written
    with that name. The cost of the functions that `outside` names is not counted.

    The expected cost is `at_least` a lower bound. With `ends`, the function returns or raises with
    probability 1. `tail={0.001: 25}` says that a run costs more than 25 with at most that chance.
    """
    return lambda function: function


def tick(amount: int = 1, /) -> None:
    """Cost `abs(amount)` in the `tick` model."""


def invariant(
    condition: Callable[[], object] | None = None, /, *, credits: Callable[[], object] | None = None
) -> None:
    """Hint, first in a loop's body, at what holds there and what the rest will cost."""


def cost_of(function: Callable[..., object], /) -> float:
    """In a claim, the most that one call of a parameter costs in expectation. When run, 0."""
    return 0


def size(node: object, /) -> int:
    """The number of nodes of a linked input: the instances of its class that its links lead to."""
    found, pending = set[int](), [] if node is None else [node]
    while pending:
        if id(each := pending.pop()) not in found:
            found.add(id(each))
            slots = (name for cls in type(each).__mro__ for name in vars(cls).get("__slots__", ()))
            names = [*getattr(each, "__dict__", ()), *slots]
            fields = (getattr(each, n, None) for n in names if n.lstrip("_") not in BACKWARD)
            pending += (field for field in fields if type(field) is type(node))
    return len(found)


def unknown(*read: object, **named: object) -> Any:
    """In a model, any value, which may depend on what is `read`. When run, `None`."""


def harmonic(n: int) -> Fraction:
    """1 + 1/2 + ... + 1/n, which is 0 when `n` is not positive."""
    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))
