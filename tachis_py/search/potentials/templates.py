"""The shapes that potentials are looked for in.

A template is a sum of unknown multiples of monomials in the symbols that matter to the
cost, each alone and again under each guard that lies ahead of the cut.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, combinations_with_replacement, product
from math import prod

from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Atom,
    Poly,
    apply,
    indicator,
    of_atom,
    oriented,
    remainder,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.facts.guards import guards
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.potentials.logarithms import Factors, Logarithms
from tachis_py.search.symbolic.graph import Cut, Each, Graph, Sample, Split, steps
from tachis_py.search.symbolic.relevance import Relevance, loop_conditions

_MOST_TERMS = 90  # for each degree, of a template in which any monomial may stand under any guard
_MOST_SAWTEETH = 3
_LONGEST_TABLE = 24
_MOST_RATIOS = 6
_TABLED = 3
_FEW_GUARDS = 3  # at one cut, for a linear template to have each two together
_MANY_GUARDS = 6  # at one cut, for those of loops to be tried alone first


@dataclass(frozen=True)
class Shape:
    """Polynomials of a degree, and perhaps their multiples by `functions` or by one ratio.

    - A `modest` template only adds up terms that are never negative, so it is small and its
      bounds read well. With `loops_only` it has kinks only where a loop ends.
    - A `hinted` one has the terms that hints propose, and those for periodic or bounded variables.
    - In a `tabled` one, the first few sizes past a guard need not fit the functions.
    - Its coefficients are products of up to `chances` of the `float` inputs and their reciprocals.
    - A ratio has this `denominator`, and one degree more above it.
    """

    degree: int
    modest: bool = False
    loops_only: bool = False
    hinted: bool = False
    tabled: bool = False
    chances: int = 0
    functions: Factors = field(default_factory=dict)
    denominator: Poly | None = None


class Templates:
    def __init__(self, graph: Graph, credits: Factors, parameters: Parameters) -> None:
        """`credits` are terms that hints propose."""
        self._graph, self._credits, self._parameters = graph, credits, parameters
        self.relevance = relevance = Relevance(graph)
        self._known = {cut: Simplex(cut.invariant) for cut in graph.cuts}
        ending = {s: c for s, c in loop_conditions(graph).items() if s in relevance.costly}
        self._loop_guards = guards(graph, ending.get, {})
        self._guards = guards(
            graph, lambda s: ending.get(s, s.condition) if s in relevance.costly else None, {}
        )
        self._functions = Logarithms(graph, relevance, parameters, self._loop_guards)
        costs = (step.cost for step in graph.steps() if isinstance(step, Each | Sample))
        self._logarithms = list(dict.fromkeys(c for c in costs if c.atoms and not c.leaves))

    def shapes(self) -> Iterator[list[Shape]]:
        """Rounds of shapes, from the smallest."""
        crowded = any(len(self._open(cut, self._guards)) > _MANY_GUARDS for cut in self._guards)
        cuts = [cut for cut in self.relevance.nodes if cut in self._known]
        special = (self._credits.get(cut) or _sawteeth(cut) or self._table(cut) for cut in cuts)
        hinted = [Shape(1, hinted=True)] * any(special)
        first = [Shape(1, modest=True, loops_only=True)] * crowded
        families = self._functions.families()
        has_chances = any(self._parameters.floats(c) & self.relevance.symbols[c] for c in cuts)

        def general(degree: int, chances: int = 1) -> list[Shape]:
            return [Shape(degree, chances=count) for count in range(1 + chances * has_chances)]

        def with_functions(degree: int) -> list[Shape]:
            plain = [Shape(degree, functions=family) for family in families]
            return [*plain, *(replace(shape, chances=1) for shape in plain if has_chances)]

        yield [
            *first,
            Shape(1, modest=True),
            *general(1, chances=2),
            *hinted,
            *self._ratios(1),
            *(Shape(0, chances=1, functions=family) for family in families if has_chances),
            *with_functions(1),
        ]
        if any(self.relevance.symbols.values()):
            modest = {degree: Shape(degree, modest=True, loops_only=True) for degree in (2, 3)}
            tabled = [Shape(1, tabled=True, functions=f) for f in families if _is_divided(f)]
            yield [*tabled, modest[2], *general(2), *self._ratios(2)]
            yield [*with_functions(2), modest[3], *general(3)]

    def terms(self, cut: Cut, shape: Shape) -> list[Poly]:
        if cut not in self.relevance.costly:
            return []
        terms = self._modest(cut, shape) if shape.modest else self._general(cut, shape)
        relevant, paired = self.relevance.symbols[cut], shape.chances > 1
        chances = self._parameters.scalars(cut, relevant, paired=paired) if shape.chances else []
        return [
            prod(each, start=ONE)
            for each in product([ONE, *self._logarithms], [ONE, *chances], terms)
        ]

    def _variables(self, cut: Cut) -> set[Atom]:
        return self.relevance.symbols[cut] - self._parameters.floats(cut)

    def _open(self, cut: Cut, ahead: Mapping[Cut, list[Poly]]) -> list[Poly]:
        known = self._known[cut]
        whole = [g for g in ahead[cut] if g.leaves.isdisjoint(self._parameters.floats(cut))]
        return [g for g in whole if not known.implies(g) and not known.implies(-g - 1)]

    def _modest(self, cut: Cut, shape: Shape) -> list[Poly]:
        open_ = self._open(cut, self._loop_guards if shape.loops_only else self._guards)
        facts = [*dict.fromkeys(fact.substitute(cut.determined) for fact in cut.invariant)]
        facts = [fact for fact in facts if fact.leaves and fact.leaves <= self._variables(cut)]
        if shape.degree > 1:
            hinges = [indicator(guard) * (guard + 1) for guard in open_]
            return [*_monomials([*facts, *hinges], shape.degree), *map(indicator, open_)]
        sides = [side for guard in open_ for side in (guard, -guard - 1)]
        return [ONE, *facts, *(indicator(side) * each for side in sides for each in (ONE, side))]

    def _general(self, cut: Cut, shape: Shape) -> list[Poly]:
        open_ = self._open(cut, self._guards)
        symbols = [of_atom(atom) for atom in sorted(self._variables(cut))]
        smooth = _monomials(symbols, shape.degree)
        if shape.denominator and self._is_denominator(cut, shape.denominator):
            inverse = apply("Inv", shape.denominator)
            smooth += [inverse * m for m in _monomials(symbols, shape.degree + 1)]
        functions = shape.functions.get(cut, ())
        smooth += [f * m for f in functions for m in smooth]
        smooth += [*self._credits.get(cut, ()), *_sawteeth(cut)] if shape.hinted else []
        terms = [*smooth, *self._table(cut)] if shape.hinted else list(smooth)
        rich = len(smooth) * len(open_) <= _MOST_TERMS * shape.degree
        is_small = len(open_) <= _FEW_GUARDS and shape == Shape(1)
        for guard in open_:
            own = [ONE, *(f for f in functions if f.leaves == guard.leaves)]
            under = (
                smooth
                if rich
                else [f * m for f in own for m in _monomials([guard.direction], shape.degree)]
            )
            if shape.tabled and own[1:]:
                terms += (indicator(guard - size) for size in range(_TABLED))
                guard -= _TABLED
            terms += (indicator(guard) * term for term in under)
        for g, h in combinations(open_, 2) if rich and (shape.degree > 1 or is_small) else ():
            if oriented(g).direction != oriented(h).direction:
                both = indicator(g) * indicator(h)
                terms += (both * m for m in _monomials([g.direction, h.direction], shape.degree))
        return terms

    def _table(self, cut: Cut) -> list[Poly]:
        """A step at each value of a variable that has few, which makes any function of it."""
        found = list[Poly]()
        for atom in sorted(self.relevance.symbols[cut]) if cut.kind in ("loop", "entry") else ():
            low, high = (self._known[cut].lower_bound(of_atom(atom) * sign) for sign in (1, -1))
            if low is not None and high is not None and -high - low <= _LONGEST_TABLE:
                found += (indicator(of_atom(atom) - v - 1) for v in range(int(low), int(-high)))
        return found

    def _ratios(self, degree: int) -> list[Shape]:
        """Positive terms in the inputs, for a chance that the inputs set."""
        main = self._graph.procedures[0]
        inputs = self._parameters.steady(self._graph.start) - self._parameters.floats(
            self._graph.start
        )
        floats = self._parameters.floats(self._graph.start)
        tops = [
            s.top for s in self._graph.steps() if isinstance(s, Sample) and s.top.leaves - floats
        ]
        facts = [f for cut in main.nodes if cut.kind == "loop" for f in cut.invariant]
        facts = [f for f in facts if tops and f.is_linear and f.leaves <= inputs and degree == 1]
        positive = [
            *self._functions.steady_denominators(),
            *(f + 1 for f in [*tops, *facts] if f.leaves <= inputs),
            *(f + 2 for f in facts),
        ]
        chosen = list(dict.fromkeys(positive))[:_MOST_RATIOS]
        return [Shape(degree, denominator=denominator) for denominator in chosen]

    def _is_denominator(self, cut: Cut, term: Poly) -> bool:
        return cut.procedure is self._graph.procedures[0] and self._known[cut].implies(term - 1)


def _is_divided(family: Factors) -> bool:
    """Whether it is for a recursion on halves, whose smallest cases fit a logarithm worst."""
    entries = (functions for cut, functions in family.items() if cut.kind == "entry")
    return any(f.atoms[0].kind == "Log2" for functions in entries for f in functions)


def _sawteeth(cut: Cut) -> list[Poly]:
    """For each test of a remainder, the remainders that jump where its outcome changes."""
    found = list[Poly]()
    for condition in (s.condition for s in steps(cut.script) if isinstance(s, Split)):
        for atom in condition.atoms if condition.leaves <= set(cut.symbols) else ():
            if atom.kind == "Div" and atom.operands[1].is_constant:
                (a, period), rest = atom.operands, remainder(*atom.operands)
                for side in (condition, -condition - 1):
                    if a.is_linear and (threshold := rest - side).is_constant:
                        found += [rest, remainder(a - threshold, period)]
    return list(dict.fromkeys(found))[:_MOST_SAWTEETH]


def _monomials(factors: Sequence[Poly], degree: int) -> list[Poly]:
    choices = (c for n in range(degree + 1) for c in combinations_with_replacement(factors, n))
    return [prod(choice, start=ONE) for choice in choices]
