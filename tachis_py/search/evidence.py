"""What the search offers for a lower bound, for termination, for a tail, or against a claim.

The classes that Coq reads have the names and the fields of those in `theories/sides`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from tachis_py.frontend.evaluate import Inputs
from tachis_py.frontend.formula import Formula
from tachis_py.frontend.items import Function, Side
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.polynomial import ZERO, Poly
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.verdict import Certificate, Certified, Verdict

# A term for each of some labels. For any other it is 0.
Measure: TypeAlias = dict[int, Poly]


@dataclass(frozen=True)
class Averaged:
    """With no `means`, each outcome of a round is bounded, and not only their mean."""

    values: Measure = field(default_factory=dict)
    means: Measure | None = field(default_factory=dict)


@dataclass(frozen=True)
class Ranking:
    """Each rank has the labels of the points at which it falls. `rate` is a whole number."""

    ranks: tuple[tuple[Averaged, tuple[int, ...]], ...]
    rate: Poly


@dataclass(frozen=True)
class Stopping:
    low: Averaged
    rises: Measure
    payer: Averaged
    rate: Poly
    ending: Ranking


@dataclass(frozen=True)
class Chord:
    near: Fraction = Fraction(0)
    far: Fraction = Fraction(0)
    share: Poly = ZERO


@dataclass(frozen=True)
class Exponents:
    height: Averaged
    chords: Mapping[int, Chord]


@dataclass(frozen=True)
class Safe:
    pass


@dataclass(frozen=True)
class Ranked:
    ranking: Ranking


@dataclass(frozen=True)
class Wandering:
    variant: Averaged
    rank: Averaged
    odds: Poly


@dataclass(frozen=True)
class Stopped:
    stopping: Stopping
    least: Poly


@dataclass(frozen=True)
class Unbounded:
    stopping: Stopping


@dataclass(frozen=True)
class Concentrated:
    exponents: Exponents
    rate: Fraction
    margin: Fraction
    chance: Fraction


@dataclass(frozen=True)
class Capped:
    height: Measure


@dataclass(frozen=True)
class Repelled:
    exponents: Exponents


Argument: TypeAlias = (
    Safe | Ranked | Wandering | Stopped | Unbounded | Concentrated | Capped | Repelled
)


@dataclass(frozen=True)
class Outline:
    """Of `scripts`, only the graph and the exceptions count."""

    assumed: tuple[Poly, ...]
    scripts: Certificate
    safety: tuple[Refutation, ...]


@dataclass(frozen=True)
class Argued:
    outline: Outline
    argument: Argument
    refutations: tuple[Refutation, ...]


@dataclass(frozen=True)
class Markov:
    """That the upper bound is at most the tail's bound times its chance."""

    condition: Formula
    assumed: tuple[Poly, ...]
    refutation: Refutation


@dataclass(frozen=True)
class Shown:
    side: Side
    evidence: Argued | Markov


@dataclass(frozen=True)
class Course:
    """So many `transitions`, and then some outcomes of a draw, a station and its cells, or none."""

    transitions: int
    outcomes: tuple[tuple[int, Course], ...] | None = None
    merge: tuple[int, tuple[int, ...]] | None = None


@dataclass(frozen=True)
class Station:
    waypoint: Snapshot
    before: Poly
    gained: Fraction
    onward: Course


@dataclass(frozen=True)
class Unfolded:
    """The expected cost is at least `least`; or with a `limit`, the chance of reaching that is."""

    stations: tuple[Station, ...]
    fineness: int
    least: Fraction
    opening: Course
    refutations: tuple[Refutation, ...]
    limit: Fraction | None


@dataclass(frozen=True)
class Replayed:
    """One run, which raises the exception with this `code`, or else returns this `result`."""

    transitions: int
    draws: tuple[int, ...]
    code: int | None
    result: int | list[int] | None


@dataclass(frozen=True)
class Bounded:
    """An argument about all inputs, and the formula that it takes for the bound."""

    bound: Formula
    argued: Argued


@dataclass(frozen=True)
class Disproof:
    """At the inputs `at`, the `side` is false, or with none the rest of the claim is.

    `gap` is the condition on constants that is left once the `reason` is shown, which is None if
    the bound has no value. `computed` has the refutations for `requires`, and those for `gap`.
    """

    side: Side | None
    at: Inputs
    gap: Formula
    computed: tuple[tuple[Refutation, ...], tuple[Refutation, ...]]
    reason: Unfolded | Replayed | Bounded | Certified | None

    @property
    def is_infinite(self) -> bool:
        reason = self.reason
        return isinstance(reason, Bounded) and isinstance(reason.argued.argument, Unbounded)


@dataclass(frozen=True)
class Conclusion:
    """A verdict, with what else is `shown` of the translation `function`.

    A `Refuted` one has a `disproof`. A claim that has sides is proved if it `is_whole`: by
    `behaviour` if it has no cost, and then the verdict only says whether a bound was found too.
    """

    verdict: Verdict
    function: Function | None = None
    shown: tuple[Shown, ...] = ()
    disproof: Disproof | None = None
    behaviour: Argued | None = None
    is_whole: bool = False
