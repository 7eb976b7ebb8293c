"""Claims about the expected cost of Python functions, for `tachis` to prove.

`spec`, `tick` and `invariant` are read from the source and do nothing when the
program runs. Importing this module loads nothing beyond the standard library.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import factorial, log2
from typing import Literal, TypeAlias, TypeVar

__all__ = ["Model", "factorial", "harmonic", "invariant", "log2", "spec", "tick"]

Model: TypeAlias = Literal["tick", "steps", "draws", "entropy", "app", "all"]

_Function = TypeVar("_Function")


def spec(
    *,
    cost: float | Callable[..., object] | None = None,
    requires: Callable[..., object] | None = None,
    ensures: Callable[..., object] | None = None,
    raises: type[BaseException] | Iterable[type[BaseException]] = (),
    model: Model | None = None,
) -> Callable[[_Function], _Function]:
    """Claim that, on inputs that meet `requires`, the expected cost is at most `cost`.

    Every result meets `ensures`, and no exception escapes but those in `raises`. The
    lambdas name any of the function's parameters, which mean their values at entry, and
    `ensures` may name `result`.
    """
    return lambda function: function


def tick(amount: int = 1, /) -> None:
    """Cost `abs(amount)` in the `tick` model."""


def invariant(
    condition: Callable[[], object] | None = None, /, *, credits: Callable[[], object] | None = None
) -> None:
    """Hint, first in a loop's body, at what holds there and what the rest will cost."""


def harmonic(n: int) -> Fraction:
    """1 + 1/2 + ... + 1/n, which is 0 when `n` is not positive."""
    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))
