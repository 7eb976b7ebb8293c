"""Piecewise polynomial bounds, such as `2 * max(n - x, 0)` or `n * (n - 1) / p`.

These are the templates of Ngo, Carbonneaux and Hoffmann, *Bounded Expectations* (PLDI 2018).
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import (
    substitute_equalities,
)
from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    of_atom,
)
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape

_MANY_GUARDS = 6  # at one cut, for those of loops to be tried alone first


def _shapes(outline: Outline) -> Iterator[Shape]:
    if any(len(outline.undecided(cut, outline.guards)) > _MANY_GUARDS for cut in outline.guards):
        yield Shape("linear", 1, degree=1, modest=True, loops_only=True)
    for degree, name in enumerate(("linear", "quadratic", "cubic"), 1):
        yield Shape(name, degree, degree, modest=True, loops_only=degree > 1)
        most_chances = (2 if degree == 1 else 1) * outline.has_chances
        yield from (Shape(name, degree, degree, chances=n) for n in range(most_chances + 1))


def _complete_squares(branch: Branch) -> bool:
    """Learns that a square is not negative, where a fact says that one is small."""
    for fact in branch.facts:
        if fact.degree != 2 or any(atom.operands for atom in fact.atoms):
            continue
        x = fact.atoms[0]
        parts = fact.by_powers(x)
        if (lead := parts.get(2, ZERO).constant) < 0:
            line = of_atom(x) + parts.get(1, ZERO) * (1 / Fraction(2 * lead))
            square = line * line
            if (fact - square * lead).is_constant and square not in branch.facts:
                branch.use("Square", [line], square)
                return True
    return False


CLASS = BoundClass(
    _shapes, Laws(steps=(_complete_squares, partial(substitute_equalities, everywhere=True)))
)
