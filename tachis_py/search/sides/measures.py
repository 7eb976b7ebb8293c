"""Measures with unknown coefficients, and the linear program that finds them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias, TypeVar

from tachis_py.search.arithmetic.inequalities import Plan, constrain, map_plan
from tachis_py.search.arithmetic.linear_program import LinearProgram, Solution, fill
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, ite, lift, total
from tachis_py.search.classes import LAWS
from tachis_py.search.evidence import Averaged, Measure
from tachis_py.search.limits import Budget
from tachis_py.search.potentials.synthesis import old_monomials
from tachis_py.search.sides.conditions import AtLeaf, Conditions
from tachis_py.search.sides.trees import Leaf, Open, Point, Rounds, Test, Tree, worth
from tachis_py.search.symbolic.graph import Cut

# For each cut, the terms whose multiples may be in its value.
Template: TypeAlias = Callable[[Cut], Sequence[Poly]]

# The cases in which goals were shown under some facts. A proof may need one that its goal, once
# most of its template has vanished, no longer shows.
Splits: TypeAlias = dict[tuple[Poly, ...], list[Plan]]

_T = TypeVar("_T")
_PENALTY = 1e-6
_MOST_COLUMNS = 12_000


class Unknowns(Conditions):
    """Conditions on unknowns. Its methods raise `GaveUpError` if there are too many."""

    def __init__(self, rounds: Rounds, budget: Budget, splits: Splits) -> None:
        """It adds to the `splits` once it has a solution."""
        super().__init__(self._covering)
        self._rounds, self._budget, self._splits = rounds, budget, splits
        self._program = LinearProgram(_MOST_COLUMNS)

    def number(self, *, signed: bool = False) -> Poly:
        return self.combination([ONE], signed=signed)

    def combination(self, terms: Iterable[Poly], *, signed: bool) -> Poly:
        return total(
            self._program.coefficient(_PENALTY * (1 + t.degree + len(t.conditions)), signed=signed)
            * t
            for t in dict.fromkeys(terms)
        )

    def at_least_zero(self, term: Poly) -> None:
        """For a term that has no symbols."""
        self._program.require_sum(term, [ONE])

    def measure(self, template: Template, *, signed: bool) -> Measure:
        """With a value at each cut. `reserve` adds those of the calls that wait."""
        names = self._rounds.names.items()
        return {name: self.combination(template(cut), signed=signed) for cut, name in names}

    def reserve(
        self, measure: Averaged, value: Callable[[Point], AtLeaf | None], sign: int = 1
    ) -> None:
        """Gives each call a template for what must wait for it, which has the terms that the
        `value` of the rounds after it has. The measure is to be above that, or below its negative.
        """
        for leaf in self._rounds.calls:
            needs = []
            for point in leaf.returns:
                assert leaf.call and point.exit
                if (at_leaf := value(point)) is None:
                    continue
                if measure.means is None:
                    need = outline_of(point.tree, at_leaf)
                else:
                    need = Conditions(self.cover).above(point.tree, at_leaf, measure.means)
                need -= worth(measure.values, point.takes[:1]) * sign
                needs.append(need.substitute(leaf.call.determined(point.exit)))
            assert leaf.call
            measure.values[leaf.label] = self._covering(needs, leaf.call.first_fresh)

    def never_negative(self, measure: Measure, *, at_cuts: bool) -> None:
        """A template of terms that are never negative needs no constraint `at_cuts`."""
        for point in self._rounds.points if at_cuts else ():
            self.need(point.here, worth(measure, point.takes))
        for leaf in self._rounds.calls:
            self.need(leaf.here, measure[leaf.label])

    def solve(self, objective: Mapping[int, float]) -> Solution | None:
        """Nothing may be added afterwards."""
        distinct = {(each.context.facts, each.goal): each for each in self.obligations}
        self._budget.spend(
            20 * self._program.size + sum(4 * len(goal.terms) for _, goal in distinct)
        )
        plans = [
            (facts, constrain(each.branch(LAWS), self._program, self._budget))
            for (facts, _), each in distinct.items()
        ]
        if (solution := self._program.solve(objective, self._budget)) is not None:
            for facts, plan in plans:
                self._splits.setdefault(facts, []).append(map_plan(plan, lambda _: ZERO))
        return solution

    def _covering(self, needs: Sequence[Poly], first: int) -> Poly:
        monomials = dict.fromkeys(m for need in needs for m in old_monomials(need, first))
        return self.combination([ONE, *(Poly({m: 1}) for m in monomials if m)], signed=True)


def outline_of(tree: Tree, value: AtLeaf) -> Poly:
    """A term with all that the greatest `value` at a leaf may be made of."""
    if isinstance(tree, Leaf):
        return value(tree)
    parts = [outline_of(branch, value) for branch in tree.branches]
    if isinstance(tree, Test):
        return ite(tree.condition, *parts)
    if isinstance(tree, Open) and (draw := tree.draw):
        parts += [parts[0].substitute({draw.outcome: end}) for end in (ZERO, draw.top)]
    return total(part * (1 + i) for i, part in enumerate(parts))


def filled(value: _T, solution: Solution) -> _T:
    """With the solution in place of the unknowns, in all of its terms."""
    return mapped(value, lambda term: fill(term, solution))


def mapped(value: _T, change: Callable[[Poly], Poly]) -> _T:
    def within(part: Any) -> Any:
        if isinstance(part, Poly):
            return change(part)
        if isinstance(part, dict):
            return {key: within(each) for key, each in part.items()}
        if is_dataclass(part) and not isinstance(part, type):
            return replace(part, **{f.name: within(getattr(part, f.name)) for f in fields(part)})
        return tuple(map(within, part)) if isinstance(part, tuple) else part

    result: _T = within(value)
    return result


def rounded_up(number: Poly) -> Poly:
    return lift(math.ceil(number.constant))
