"""What the search makes of a function. None of it is trusted: Coq checks a certificate."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from tachis_py.frontend.evaluate import Inputs
from tachis_py.frontend.formula import Formula
from tachis_py.frontend.items import Function, Unsupported

if TYPE_CHECKING:
    from tachis_py.search.arithmetic.branch import Refutation
    from tachis_py.search.arithmetic.polynomial import Poly
    from tachis_py.search.symbolic.graph import Cut, Graph, Script


@dataclass(frozen=True)
class Certificate:
    """`certificate` of `theories/auto/checker.v`.

    `annotations` has the terms that a draw, a name or a call carries.
    """

    graph: Graph
    assumed: tuple[Poly, ...]
    raises: tuple[int, ...]
    potentials: Mapping[Cut, Poly]
    annotations: Mapping[Script, tuple[Poly, ...]]
    refutations: tuple[Refutation, ...]

    def enumerates(self, step: Script) -> bool:
        """Whether it is a draw whose mean `theories/data` works out value by value."""
        return self.annotations.get(step) == ()


@dataclass(frozen=True)
class Either:
    condition: Poly
    yes: Certificates
    no: Certificates


Certificates: TypeAlias = Certificate | Either


@dataclass(frozen=True)
class Short:
    """A bound that holds `when` the inputs are ordinary, and why the full one implies it.

    There is no `refutation` if it only repeats the claim.
    """

    bound: Formula
    when: Formula
    assumed: tuple[Poly, ...] = ()
    refutation: Refutation | None = None


@dataclass(frozen=True)
class Certified:
    """The claim of `function` is complete: what was inferred is filled in."""

    function: Function
    certificate: Certificates
    short: Short | None = None


@dataclass(frozen=True)
class Counterexample:
    """`detail` is the exception, the result or the error, and `cost` a lower bound."""

    kind: Literal["undefined", "cost", "raises", "ensures", "type error"]
    inputs: Inputs
    detail: object = None
    draws: tuple[int, ...] = ()
    line: int = 0
    cost: Fraction = Fraction(0)
    exact: bool = False


@dataclass(frozen=True)
class Refuted:
    """`advice` is what the message says to try."""

    message: str
    witness: dict[str, object]
    found: Counterexample | None = None
    advice: str | None = None


@dataclass(frozen=True)
class Open:
    """With an `obstacle` or a loop on an `unknown` for its cause, no other attempt can help.

    `lost` is the callee that an obstacle is about. `asking` are the lines of the loops that ask the
    adversary whether to go on.
    """

    message: str
    cause: Literal["raises", "obstacle", "unknown"] | None = None
    line: int | None = None
    lost: str | None = None
    asking: frozenset[int] = frozenset()


@dataclass(frozen=True)
class TimedOut:
    """The backstop was hit, which says more of the machine than of the function."""


Verdict: TypeAlias = Certified | Refuted | Open | Unsupported | TimedOut
Decide: TypeAlias = Callable[[Function], Verdict]
