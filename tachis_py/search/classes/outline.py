"""What a class of bounds may ask about a graph, to choose its terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from tachis_py.search.arithmetic.polynomial import Atom, Poly, of_atom
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.facts.guards import guards
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.symbolic.graph import Cut, Graph
from tachis_py.search.symbolic.relevance import Relevance, loop_conditions

Factors: TypeAlias = Mapping[Cut, Sequence[Poly]]


class Outline:
    """`guards` has the conditions ahead of each cut that the cost depends on, and `loop_guards`
    those of them that end a loop. `hinted` has the terms that the user's hints propose.
    """

    def __init__(self, graph: Graph, hinted: Factors, parameters: Parameters) -> None:
        self.graph, self.hinted, self.parameters = graph, hinted, parameters
        self.relevance = relevance = Relevance(graph)
        self.known = {cut: Simplex(cut.invariant) for cut in graph.cuts}
        self.nodes = [node for node in relevance.nodes if node is not graph.start]
        ending = {s: c for s, c in loop_conditions(graph).items() if s in relevance.costly}
        self.loop_guards = guards(graph, ending.get, {})
        self.guards = guards(
            graph, lambda s: ending.get(s, s.condition) if s in relevance.costly else None, {}
        )

    @cached_property
    def has_chances(self) -> bool:
        """Whether the cost depends on a `float` input."""
        return any(self.parameters.floats(c) & self.relevance.symbols[c] for c in self.nodes)

    def variables(self, cut: Cut) -> set[Atom]:
        """The integers that the cost from a cut depends on."""
        return self.relevance.symbols[cut] - self.parameters.floats(cut)

    def symbols(self, cut: Cut) -> list[Poly]:
        """The `variables` as terms, in order."""
        return [of_atom(atom) for atom in sorted(self.variables(cut))]

    def undecided(self, cut: Cut, ahead: Factors) -> list[Poly]:
        """The guards ahead of a cut that its invariant leaves open."""
        known = self.known[cut]
        whole = [g for g in ahead[cut] if g.leaves.isdisjoint(self.parameters.floats(cut))]
        return [g for g in whole if not known.implies(g) and not known.implies(-g - 1)]
