"""Bounds for shuffled lists: `harmonic(n)` records, or `factorial(n)` tries at one order."""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.search.arithmetic.branch import Laws
from tachis_py.search.arithmetic.polynomial import Poly, apply, outermost_inverse
from tachis_py.search.classes.arguments import Arguments
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.symbolic.graph import Cut, Shuffled, steps


def _shapes(outline: Outline) -> Iterator[Shape]:
    lengths, is_retried = dict[Cut, list[Poly]](), False
    for cut in outline.nodes:
        for step in steps(cut.script):
            if isinstance(step, Shuffled) and step.length.leaves <= set(cut.symbols):
                lengths.setdefault(cut, []).append(step.length.substitute(cut.determined))
                is_retried |= outermost_inverse(step.mean) is not None
    if lengths:
        at = Arguments(outline)
        carried = at.carried(lengths, with_ends=False)
        family = at.applied(carried, lambda n: apply("Factorial" if is_retried else "Harmonic", n))
        yield Shape("shuffled", round=1, degree=1, functions=family, smooth=True, doubt=-1)
        if is_retried:  # Each try may take a pass over the list.
            tallied = {
                cut: [*own, *(f * w for f in own for w in cut.pattern.tallies())]
                for cut, own in family.items()
            }
            yield Shape("shuffled", round=1, degree=1, functions=tallied, smooth=True)
        yield Shape("shuffled", round=2, degree=1, functions=family)


CLASS = BoundClass(_shapes, Laws())
