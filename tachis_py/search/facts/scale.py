"""The unit in which costs are searched for, so that bounds scale with their ticks.

A loop that ticks 6 or 9 is solved as one that ticks 2 or 3, and its bound is multiplied by 3.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from tachis_py.search.arithmetic.polynomial import Atom, Poly, content, ite
from tachis_py.search.symbolic.graph import Each, Graph, Run, Sample


@dataclass(frozen=True)
class Scale:
    unit: int

    @staticmethod
    def of(graph: Graph) -> Scale:
        """The greatest common divisor of the graph's costs."""
        costs = (step.cost for step in graph.steps() if isinstance(step, Run | Each | Sample))
        return Scale(math.gcd(*(content(_factored(cost)).numerator for cost in costs)) or 1)

    def in_units(self, cost: Poly) -> Poly:
        return _factored(cost) * Fraction(1, self.unit) if self.unit > 1 else _factored(cost)


def _factored(cost: Poly) -> Poly:
    """With `abs(6 * n)`, which is the cost of `tick(6 * n)`, as `6 * abs(n)`."""

    def image(atom: Atom) -> Poly | None:
        if atom.kind != "Ite" or atom.operands[1:] != (amount := atom.operands[0], -amount):
            return None
        factor = content(amount)
        amount *= 1 / factor
        return ite(amount, amount, -amount) * factor

    return cost.rewrite(image)
