"""The shapes that potentials are looked for in.

A template is a sum of unknown multiples of monomials in the symbols that matter to the
cost, each alone and again under each guard that lies ahead of the cut.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import Literal

from tachis_py.search.graph import Cut, Each, Graph, Jump, Sample, Split, steps
from tachis_py.search.guards import guards
from tachis_py.search.polynomial import (
    ONE,
    Poly,
    apply,
    indicator,
    of_atom,
    oriented,
    remainder,
    symbol_atom,
)
from tachis_py.search.relevance import Relevance, loop_conditions
from tachis_py.search.simplex import Simplex

_MOST_TERMS = 90  # for each degree, of a template in which any monomial may stand under any guard
_MOST_FUNCTIONS = 3
_LONGEST_TABLE = 24
_MOST_RATIOS = 6
_FEW_GUARDS = 3  # at one cut, for a linear template to have each two together
_MANY_GUARDS = 6  # at one cut, for those of loops to be tried alone first


@dataclass(frozen=True)
class Shape:
    """Polynomials of a degree, and perhaps their multiples by a `function` or by one ratio.

    A `modest` template only adds up terms that are never negative, so it is small and its
    bounds read well. With `loops_only` it has kinks, or its function has arguments, only
    where a loop ends. A ratio has this `denominator`, and one degree more above it. A `hinted`
    template has the terms that hints propose, and those for periodic or bounded variables.
    """

    degree: int
    modest: bool = False
    loops_only: bool = False
    hinted: bool = False
    function: Literal["Harmonic", "Log2", "Factorial"] | None = None
    denominator: Poly | None = None


class Templates:
    def __init__(self, graph: Graph, credits: Mapping[Cut, Sequence[Poly]]) -> None:
        """`credits` are terms that hints propose."""
        self._graph, self._credits = graph, credits
        self.relevance = relevance = Relevance(graph)
        self._known = {cut: Simplex(cut.invariant) for cut in graph.cuts}
        ending = {s: c for s, c in loop_conditions(graph).items() if s in relevance.costly}
        self._loop_guards = guards(graph, ending.get, {})
        self._guards = guards(
            graph, lambda s: ending.get(s, s.condition) if s in relevance.costly else None, {}
        )
        self._samples = [s for s in graph.steps() if isinstance(s, Sample) and s.top.leaves]
        costs = (step.cost for step in graph.steps() if isinstance(step, Each | Sample))
        self._logarithms = list(dict.fromkeys(c for c in costs if c.atoms and not c.leaves))

    def shapes(self) -> Iterator[list[Shape]]:
        """Rounds of shapes, from the smallest. The first round with a solution is the last."""
        crowded = any(len(self._open(cut, self._guards)) > _MANY_GUARDS for cut in self._guards)
        cuts = [cut for cut in self.relevance.nodes if cut in self._known]
        special = (self._credits.get(cut) or _sawteeth(cut) or self._table(cut) for cut in cuts)
        hinted = [Shape(1, hinted=True)] * any(special)
        first = [Shape(1, modest=True, loops_only=True)] * crowded
        yield [
            *first,
            Shape(1, modest=True),
            Shape(1),
            *hinted,
            *self._with_functions(1),
            *self._ratios(1),
        ]
        if any(self.relevance.symbols.values()):
            modest = {degree: Shape(degree, modest=True, loops_only=True) for degree in (2, 3)}
            yield [modest[2], Shape(2), *self._ratios(2)]
            yield [*self._with_functions(2), modest[3], Shape(3)]

    def terms(self, cut: Cut, shape: Shape) -> list[Poly]:
        if cut not in self.relevance.costly:
            return []
        terms = self._modest(cut, shape) if shape.modest else self._general(cut, shape)
        return [term * factor for factor, term in product([ONE, *self._logarithms], terms)]

    def _open(self, cut: Cut, ahead: Mapping[Cut, list[Poly]]) -> list[Poly]:
        known = self._known[cut]
        return [g for g in ahead[cut] if not known.implies(g) and not known.implies(-g - 1)]

    def _modest(self, cut: Cut, shape: Shape) -> list[Poly]:
        open_ = self._open(cut, self._loop_guards if shape.loops_only else self._guards)
        facts = [fact for fact in cut.invariant if fact.leaves <= self.relevance.symbols[cut]]
        if shape.degree > 1:
            hinges = [indicator(guard) * (guard + 1) for guard in open_]
            return [*_monomials([*facts, *hinges], shape.degree), *map(indicator, open_)]
        sides = [side for guard in open_ for side in (guard, -guard - 1)]
        return [ONE, *facts, *(indicator(side) * each for side in sides for each in (ONE, side))]

    def _general(self, cut: Cut, shape: Shape) -> list[Poly]:
        open_ = self._open(cut, self._guards)
        symbols = [of_atom(atom) for atom in sorted(self.relevance.symbols[cut])]
        smooth = _monomials(symbols, shape.degree)
        if shape.denominator and self._is_denominator(cut, shape.denominator):
            inverse = apply("Inv", shape.denominator)
            smooth += [inverse * m for m in _monomials(symbols, shape.degree + 1)]
        smooth += [f * m for f in self._functions(cut, shape) for m in smooth]
        smooth += [*self._credits.get(cut, ()), *_sawteeth(cut)] if shape.hinted else []
        terms = [*smooth, *self._table(cut)] if shape.hinted else list(smooth)
        rich = len(smooth) * len(open_) <= _MOST_TERMS * shape.degree
        is_small = len(open_) <= _FEW_GUARDS and shape == Shape(1)
        for guard in open_:
            under = smooth if rich else _monomials([guard.direction], shape.degree)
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

    def _with_functions(self, degree: int) -> list[Shape]:
        order = {cut: i for i, cut in enumerate(self.relevance.nodes)}
        scales = any(
            isinstance(step, Jump) and order.get(step.target, i + 1) <= i and _scales(step)
            for cut, i in order.items()
            for step in steps(cut.script)
        )
        in_bits = any(sample.cost.leaves for sample in self._samples)
        shapes = [Shape(degree, function="Factorial")] * in_bits
        for loops_only in (True, False):
            shapes += [Shape(degree, loops_only=loops_only, function="Harmonic")] * bool(
                self._samples
            )
            shapes += [Shape(degree, loops_only=loops_only, function="Log2")] * (scales or in_bits)
        distinct = {
            tuple(tuple(self._functions(cut, s)) for cut in order if cut in self._known): s
            for s in shapes
        }
        return [shape for functions, shape in distinct.items() if any(functions)]

    def _functions(self, cut: Cut, shape: Shape) -> list[Poly]:
        if shape.function is None:
            return []
        known = self._known[cut]
        sizes = [s.top + 1 for s in self._samples if s.top.leaves <= self.relevance.symbols[cut]]
        if shape.function == "Factorial":
            return [apply("Log2", apply("Factorial", size)) for size in dict.fromkeys(sizes)]
        by_strength = sorted(self._loop_guards[cut], key=lambda guard: -guard.constant)
        ahead = list({guard.direction: guard for guard in by_strength}.values())
        if shape.function == "Log2":
            # What a loop only counts up or down is no logarithm's argument.
            jumps = [s for s in steps(cut.script) if isinstance(s, Jump) and s.target is cut]
            counters = {
                a for j in jumps for a, new in j.mapping.items() if not (new - of_atom(a)).leaves
            }
            ahead = [guard for guard in ahead if counters.isdisjoint(guard.leaves)]
        else:
            own = {
                leaf for s in steps(cut.script) if isinstance(s, Sample) for leaf in s.top.leaves
            }
            ahead = [guard for guard in ahead if guard.leaves & own] or ahead
        symbols = [of_atom(atom) for guard in ahead for atom in guard.atoms]
        if shape.function == "Log2":
            arguments = [guard + 1 for guard in ahead] if shape.loops_only else [*symbols, *sizes]
        else:
            arguments = []
            for each in [guard.direction for guard in ahead] if shape.loops_only else symbols:
                least = known.lower_bound(each) or 0
                arguments += [each - least] * (-2 <= least <= 2) + [each] * (
                    least >= 0 or least < -2
                )
        chosen = [each for each in dict.fromkeys(arguments) if not known.implies(-each)]
        return [apply(shape.function, each) for each in chosen[:_MOST_FUNCTIONS]]

    def _ratios(self, degree: int) -> list[Shape]:
        """Positive terms in the inputs, for a chance that the inputs set."""
        main = self._graph.procedures[0]
        inputs = {symbol_atom(i) for i in range(main.ghosts)}
        ranges = [s.top for s in self._samples if s.top.leaves <= inputs]
        facts = [f for cut in main.nodes if cut.kind == "loop" for f in cut.invariant]
        facts = [f for f in facts if f.is_linear and f.leaves <= inputs and degree == 1]
        positive = dict.fromkeys([*(f + 1 for f in ranges + facts), *(f + 2 for f in facts)])
        chosen = list(positive)[:_MOST_RATIOS] if self._samples else []
        return [Shape(degree, denominator=denominator) for denominator in chosen]

    def _is_denominator(self, cut: Cut, term: Poly) -> bool:
        return cut.procedure is self._graph.procedures[0] and self._known[cut].implies(term - 1)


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
    return list(dict.fromkeys(found))[:_MOST_FUNCTIONS]


def _scales(jump: Jump) -> bool:
    """Whether a jump multiplies or divides a symbol, as a run that takes logarithmic time does."""
    terms = (term for value in jump.arguments for term in value.direction.terms.items())
    return any(c * c > 1 or any(atom.kind == "Div" for atom in m) for m, c in terms)


def _monomials(factors: Sequence[Poly], degree: int) -> list[Poly]:
    choices = (c for n in range(degree + 1) for c in combinations_with_replacement(factors, n))
    return [prod(choice, start=ONE) for choice in choices]
