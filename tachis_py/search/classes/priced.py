"""Bounds that are made of what callees claim, such as `m * n * harmonic(n)` for `m` calls."""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.search.arithmetic.branch import Laws
from tachis_py.search.arithmetic.polynomial import Poly
from tachis_py.search.classes.arguments import Arguments
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Jump, Relied

_ROUNDS = 3  # of carrying prices back, which a loop that changes their arguments would not end


def _shapes(outline: Outline) -> Iterator[Shape]:
    if not any(isinstance(step, Relied) for step in outline.graph.steps()):
        return
    prices = {cut: dict[Poly, None]() for cut in outline.nodes}
    for cut in [*reversed(outline.nodes)] * _ROUNDS:
        for step, solved in drift.resolved(cut.script, cut.determined):
            ahead = [step.price] if isinstance(step, Relied) else []
            if isinstance(step, Jump) and step.target is not cut:
                ahead = [each.substitute(step.mapping) for each in prices.get(step.target, ())]
            for price in (each.substitute(solved) for each in ahead):
                if price.leaves and price.leaves <= outline.relevance.symbols[cut]:
                    prices[cut][price] = None
    family = {cut: list(found) for cut, found in prices.items()}
    yield from Arguments(outline).shapes("priced", family)


CLASS = BoundClass(_shapes, Laws())
