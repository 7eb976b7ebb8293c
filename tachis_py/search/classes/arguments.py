"""The arguments that a function such as `harmonic` or `log2` may have at each cut.

A loop whose rounds cost `1 / d` or `log2(d)`, as `d` moves by one, costs a difference of
`harmonic` or of `log2(factorial(...))`, between `d` now and `d` where the loop ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Function,
    Poly,
    apply,
    of_atom,
    tightened,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.classes.outline import Factors, Outline
from tachis_py.search.classes.shape import Shape
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Cut, Jump, Sample, steps

_MOST_GUESSED = 3  # at one cut
_MOST_DERIVED = 6


class Arguments:
    """`ending` has the guards of the loops ahead of each cut, and `samples` the draws whose
    range depends on the program's integers. They are `in_bits` if that sets their cost.
    """

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.ending = {
            node: [g for g in _least(outline.loop_guards[node]) if not self.has_float(node, g)]
            for node in outline.nodes
        }
        self.samples = [
            step
            for node in outline.graph.nodes
            for step in steps(node.script)
            if isinstance(step, Sample) and step.top.leaves and not self.has_float(node, step.top)
            if not drift.is_unused(step)
        ]
        self.in_bits = any(sample.cost.leaves for sample in self.samples)

    def shapes(self, name: str, family: Factors, doubt: int = 0) -> Iterator[Shape]:
        """The shapes in which polynomials multiply a family: the terms to be tried together."""
        if not any(family.values()):
            return
        shape = partial(Shape, name, functions=family, doubt=doubt)
        if self.outline.has_chances:
            yield shape(round=1, degree=0, chances=1)
        for chances in range(1 + self.outline.has_chances):
            yield shape(round=1, degree=1, chances=chances)
            yield shape(round=3, degree=2, chances=chances)
        # The smallest cases of a recursion on halves fit a logarithm worst.
        entries = (functions for cut, functions in family.items() if cut.kind == "entry")
        if any(f.atoms[0].kind == "Log2" for functions in entries for f in functions):
            yield shape(round=2, degree=1, tabled=True)

    def guessed(self, function: Function, guesses: Callable[[Cut], Iterable[Poly]]) -> Factors:
        """The function of the first few guesses that can be positive."""
        family = {}
        for cut in self.outline.nodes:
            known = Simplex(cut.invariant)
            chosen = [a for a in dict.fromkeys(guesses(cut)) if not known.implies(-a)]
            family[cut] = [apply(function, each) for each in chosen[:_MOST_GUESSED]]
        return family

    def has_float(self, cut: Cut, term: Poly) -> bool:
        return not term.leaves.isdisjoint(self.outline.parameters.floats(cut))

    def is_plain(self, cut: Cut, term: Poly) -> bool:
        """Whether it is linear. With rows, it may have a product of numbers that never change."""
        steady = self.outline.parameters.steady(cut) if self.outline.graph.kinds else set()
        return term.where(lambda monomial: not steady.issuperset(monomial)).is_linear

    def sizes(self, cut: Cut) -> list[Poly]:
        relevant = self.outline.relevance.symbols[cut]
        return list(dict.fromkeys(s.top + 1 for s in self.samples if s.top.leaves <= relevant))

    def applied(self, arguments: Factors, function: Callable[[Poly], Poly]) -> Factors:
        return {cut: [function(each) for each in arguments[cut]] for cut in self.outline.nodes}

    def summed_to(self, cut: Cut, term: Poly) -> list[Poly]:
        """Up to where a sum is taken, so that the rest of a loop over `term` is a difference."""
        moves = _moves(cut, term)
        if moves and not any(moves):  # A retry inside the loop, with this round's part unpaid.
            return [term, term - 1]
        rises = any(move.is_constant and move.constant > 0 for move in moves)
        return [term - 1] if rises or (not moves and self._rises(cut, term)) else [term]

    def _rises(self, cut: Cut, term: Poly) -> bool:
        return any(ratio < 0 for _, ratio in self.counters(cut, term))

    def counters(self, cut: Cut, term: Poly) -> Iterator[tuple[Poly, int]]:
        """The guards that move in step with `term`, each with how much faster `term` falls."""
        steady = self.outline.parameters.steady(cut)
        for guard in self.ending[cut]:
            for atom in sorted(term.leaves & guard.leaves - steady):
                ratio = term.coefficient(atom) * guard.coefficient(atom)
                if abs(guard.coefficient(atom)) == 1 and (term - guard * ratio).leaves <= steady:
                    yield guard, int(ratio)
            if term.leaves.isdisjoint(guard.leaves) and set(_moves(cut, guard)) == {-ONE}:
                pace, *others = set(_moves(cut, term))
                if pace in (ONE, -ONE) and not others:
                    yield guard, -int(pace.constant)

    def ends(self, cut: Cut, term: Poly) -> list[Poly]:
        return [term - (guard + 1) * ratio for guard, ratio in self.counters(cut, term)]

    def carried(self, seeds: Factors, *, with_ends: bool) -> dict[Cut, list[Poly]]:
        """The terms as each cut that leads to them sees them."""
        found = {cut: list(dict.fromkeys(seeds.get(cut, ()))) for cut in self.outline.nodes}
        size = -1
        while size != (size := sum(map(len, found.values()))):
            for cut in reversed(self.outline.nodes):
                own, scope = found[cut], self.outline.relevance.symbols[cut]
                later = [
                    each.substitute(step.mapping).substitute(solved)
                    for step, solved in drift.resolved(cut.script, cut.determined)
                    if isinstance(step, Jump) and step.target is not cut
                    for each in found.get(step.target, ())
                ]
                # In a retry, the guard ahead is that of the next round, and so is the lesser term.
                ends = [end for each in _least(own) for end in self.ends(cut, each)] * with_ends
                for each in [*later, *ends]:
                    if each.is_constant or not self.is_plain(cut, each) or not each.leaves <= scope:
                        continue
                    each = tightened(each)  # A loop that doubles must not pile up multiples.
                    if all(each.direction != old.direction for old in own):
                        own += [each] * (len(own) < _MOST_DERIVED)
        return found


def _moves(loop: Cut, term: Poly) -> list[Poly]:
    """What each round adds to a term."""
    jumps = (s for s in steps(loop.script) if isinstance(s, Jump) and s.target is loop)
    return [term.substitute(jump.mapping) - term for jump in jumps]


def _least(terms: Sequence[Poly]) -> list[Poly]:
    """Of those that differ only by a constant."""
    falling = sorted(terms, key=lambda term: -term.constant)
    return list({term.direction: term for term in falling}.values())


def variables(guards: Sequence[Poly]) -> list[Poly]:
    return [of_atom(atom) for guard in guards for atom in guard.atoms]
