"""What a class of bounds offers: shapes of templates, and the laws that their proofs need."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from math import prod

from tachis_py.search.arithmetic.branch import Laws
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Poly,
)
from tachis_py.search.classes.outline import Factors, Outline


@dataclass(frozen=True)
class Shape:
    """A template: at each cut, unknown multiples of the monomials up to a `degree`.

    - `round` says how soon it is tried, from 1 to 3.
    - A `modest` one only adds up terms that are never negative, so it is small and its bounds
      read well. With `loops_only` it has kinks only where a loop ends.
    - Its coefficients are products of up to `chances` of the `float` inputs and their reciprocals.
    - Each monomial is also multiplied by each of the `functions`, such as `harmonic(n)`. The
      more of a guess those are, the greater is its `doubt`. One that is all but certain has -1.
    - In a `tabled` one, the first few sizes past a guard need not fit the functions.
    - A `smooth` one has no kinks.
    - `terms` are added to the monomials, and like them stand again under each guard.
      `steps` are added as they are.
    """

    name: str
    round: int
    degree: int
    modest: bool = False
    loops_only: bool = False
    chances: int = 0
    functions: Factors = field(default_factory=dict)
    doubt: int = 0
    tabled: bool = False
    smooth: bool = False
    terms: Factors = field(default_factory=dict)
    steps: Factors = field(default_factory=dict)

    @property
    def complexity(self) -> tuple[int, ...]:
        """The order in which shapes are tried."""
        with_functions = (
            (1, self.degree, self.chances, self.doubt) if self.functions else (0, self.doubt)
        )
        return self.round, max(self.degree, 1), *with_functions


@dataclass(frozen=True)
class BoundClass:
    shapes: Callable[[Outline], Iterator[Shape]]
    laws: Laws


def monomials(factors: Sequence[Poly], degree: int) -> list[Poly]:
    choices = (c for n in range(degree + 1) for c in combinations_with_replacement(factors, n))
    return [prod(choice, start=ONE) for choice in choices]
