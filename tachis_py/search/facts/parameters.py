"""What stays the same all through a run: the inputs as each procedure sees them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement

from tachis_py.search.arithmetic.polynomial import Atom, Poly, apply, ite, of_atom, symbol_atom
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.symbolic.graph import Call, Cut, Graph, Procedure, steps


class Parameters:
    def __init__(self, graph: Graph, floats: Sequence[tuple[Atom, Atom]]) -> None:
        """`floats` has the numerator and the denominator of each `float` input."""
        calls = [
            (node.procedure, step.entry)
            for node in graph.nodes
            for step in steps(node.script)
            if isinstance(step, Call)
        ]
        self._steady = {p: set(map(symbol_atom, range(p.ghosts))) for p in graph.procedures}
        self._floats: dict[Procedure, list[tuple[Atom, Atom]]] = {p: [] for p in graph.procedures}
        self._floats[graph.procedures[0]] += floats
        for _ in graph.procedures:
            for caller, entry in calls:
                callee = entry.target.procedure
                passed = {value: symbol_atom(i) for i, value in enumerate(entry.arguments)}
                self._steady[callee] -= {
                    symbol_atom(i)
                    for i, value in enumerate(entry.arguments)
                    if not value.leaves <= self._steady[caller]
                    or (caller is callee and symbol_atom(i) in entry.mapping)
                }
                for a, b in self._floats[caller]:
                    top, bottom = passed.get(of_atom(a)), passed.get(of_atom(b))
                    if top and bottom and (top, bottom) not in self._floats[callee]:
                        self._floats[callee].append((top, bottom))

    def steady(self, cut: Cut) -> set[Atom]:
        return self._steady[cut.procedure]

    def floats(self, cut: Cut) -> set[Atom]:
        """The symbols that are halves of a `float`, and so mean nothing alone."""
        return {atom for pair in self._floats[cut.procedure] for atom in pair}

    def scalars(self, cut: Cut, relevant: set[Atom], *, paired: bool) -> list[Poly]:
        """Each `float` as a chance, and the reciprocals that it has; if `paired`, products too."""
        pairs = [pair for pair in self._floats[cut.procedure] if relevant.issuperset(pair)]
        single = [(pair, each) for pair in pairs for each in _scalars(cut, *pair)]
        products = (
            x * y
            for (p, x), (q, y) in combinations_with_replacement(single if paired else (), 2)
            if p != q or x == y
        )
        return [*(each for _, each in single), *products]


def _scalars(cut: Cut, top: Atom, bottom: Atom) -> list[Poly]:
    a, b, known = of_atom(top), of_atom(bottom), Simplex(cut.invariant)
    chance = a * apply("Inv", b)
    chance = chance if known.implies(b - a) else ite(b - a, chance, 1)
    chance = chance if known.implies(a) else ite(a, chance, 0)
    margins = [fact.direction for fact in cut.invariant if fact.leaves == {top, bottom}]
    positive = [d for d in dict.fromkeys([a, b - a, *margins]) if known.implies(d - 1)]
    return [chance, *(b * apply("Inv", each) for each in positive)]
