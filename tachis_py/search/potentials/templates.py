"""The templates that potentials are looked for in.

A template is a sum of unknown multiples of monomials in the symbols that matter to the
cost, each alone and again under each guard that lies ahead of the cut.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import combinations, product
from math import prod

from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Poly,
    indicator,
    oriented,
)
from tachis_py.search.classes import CLASSES
from tachis_py.search.classes.outline import Factors, Outline
from tachis_py.search.classes.shape import Shape, monomials
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.facts.scale import Scale
from tachis_py.search.symbolic.graph import Cut, Each, Graph, Sample

_MOST_TERMS = 90  # for each degree, of a template in which any monomial may stand under any guard
_TABLED = 3
_FEW_GUARDS = 3  # at one cut, for a linear template to have each two together


class Templates:
    def __init__(self, graph: Graph, credits: Factors, parameters: Parameters) -> None:
        """`credits` are terms that hints propose."""
        self._outline = Outline(graph, credits, parameters)
        self.relevance = self._outline.relevance
        self.scale = Scale.of(graph)
        costs = (step.cost for step in graph.steps() if isinstance(step, Each | Sample))
        self._logarithms = list(dict.fromkeys(c for c in costs if c.atoms and not c.leaves))

    def shapes(self, round: int) -> list[Shape]:
        """What the classes of bounds offer for a round, from the simplest."""
        if round > 1 and not any(self.relevance.symbols.values()):
            return []
        return [shape for shape in self._shapes if shape.round == round]

    @cached_property
    def _shapes(self) -> list[Shape]:
        offered = (shape for each in CLASSES for shape in each.shapes(self._outline))
        distinct: list[Shape] = []
        for shape in sorted(offered, key=lambda shape: shape.complexity):
            if all(replace(shape, name=old.name, doubt=old.doubt) != old for old in distinct):
                distinct.append(shape)
        return distinct

    def terms(self, cut: Cut, shape: Shape) -> list[Poly]:
        if cut not in self.relevance.costly:
            return []
        terms = self._modest(cut, shape) if shape.modest else self._general(cut, shape)
        relevant, parameters = self.relevance.symbols[cut], self._outline.parameters
        chances = (
            parameters.scalars(cut, relevant, paired=shape.chances > 1) if shape.chances else []
        )
        return [
            prod(each, start=ONE)
            for each in product([ONE, *self._logarithms], [ONE, *chances], terms)
        ]

    def _modest(self, cut: Cut, shape: Shape) -> list[Poly]:
        outline = self._outline
        open_ = outline.undecided(cut, outline.loop_guards if shape.loops_only else outline.guards)
        facts = [*dict.fromkeys(fact.substitute(cut.determined) for fact in cut.invariant)]
        facts = [fact for fact in facts if fact.leaves and fact.leaves <= outline.variables(cut)]
        if shape.degree > 1:
            hinges = [indicator(guard) * (guard + 1) for guard in open_]
            return [*monomials([*facts, *hinges], shape.degree), *map(indicator, open_)]
        sides = [side for guard in open_ for side in (guard, -guard - 1)]
        return [ONE, *facts, *(indicator(side) * each for side in sides for each in (ONE, side))]

    def _general(self, cut: Cut, shape: Shape) -> list[Poly]:
        open_ = [] if shape.smooth else self._outline.undecided(cut, self._outline.guards)
        symbols = self._outline.symbols(cut)
        smooth = monomials(symbols, shape.degree)
        functions = shape.functions.get(cut, ())
        smooth += [f * m for f in functions for m in smooth]
        smooth += shape.terms.get(cut, ())
        terms = [*smooth, *shape.steps.get(cut, ())]
        rich = len(smooth) * len(open_) <= _MOST_TERMS * shape.degree
        is_small = len(open_) <= _FEW_GUARDS and shape == Shape(shape.name, round=1, degree=1)
        for guard in open_:
            own = [ONE, *(f for f in functions if f.leaves == guard.leaves)]
            under = (
                smooth
                if rich
                else [f * m for f in own for m in monomials([guard.direction], shape.degree)]
            )
            if shape.tabled and own[1:]:
                terms += (indicator(guard - size) for size in range(_TABLED))
                guard -= _TABLED
            terms += (indicator(guard) * term for term in under)
        for g, h in combinations(open_, 2) if rich and (shape.degree > 1 or is_small) else ():
            if oriented(g).direction != oriented(h).direction:
                both = indicator(g) * indicator(h)
                terms += (both * m for m in monomials([g.direction, h.direction], shape.degree))
        return terms
