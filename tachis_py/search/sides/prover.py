"""One graph of a function, and what all the searches on it share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from tachis_py.frontend.formula import TRUE, Formula, definedness
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.estimates import Point
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly
from tachis_py.search.classes import outline
from tachis_py.search.classes.shape import Shape
from tachis_py.search.evidence import Argued, Argument, Outline, Safe
from tachis_py.search.facts.obligations import Obligation, Walk
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.limits import Budget
from tachis_py.search.potentials.ranking import sample_points
from tachis_py.search.potentials.synthesis import Certifier, FailedError, Solution
from tachis_py.search.potentials.templates import Templates
from tachis_py.search.sides.conditions import Conditions
from tachis_py.search.sides.measures import Splits, Template, Unknowns
from tachis_py.search.sides.trees import Rounds
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import Cut, Graph
from tachis_py.search.verdict import Certificate

# The smallest template that can follow a counter.
COUNTERS = Shape("linear", 1, degree=1, modest=True, loops_only=True)


@dataclass
class Prover:
    """`solutions` are those of an upper bound on this graph, and `scripts` its certificate.

    Whoever calls a search gives it its `budget` first.
    """

    goal: Goal
    graph: Graph
    credits: outline.Factors
    parameters: Parameters
    budget: Budget
    solutions: Sequence[Solution] = ()
    scripts: Certificate | None = None
    _splits: Splits = field(default_factory=dict)

    @cached_property
    def rounds(self) -> Rounds:
        return Rounds(self.graph, self._raises)

    @cached_property
    def points(self) -> list[Point]:
        return sample_points(self.goal.function)

    @cached_property
    def ahead(self) -> outline.Outline:
        return outline.Outline(self.graph, self.credits, self.parameters)

    @cached_property
    def of_cost(self) -> Templates:
        return Templates(self.graph, self.credits, self.parameters)

    @cached_property
    def of_rounds(self) -> Templates:
        """In which every loop counts, whether or not it has a cost."""
        return Templates(replace(self.graph, counts_rounds=True), self.credits, self.parameters)

    def unknowns(self) -> Unknowns:
        return Unknowns(self.rounds, self.budget, self._splits)

    def shapes(self) -> Iterator[Shape]:
        """For a measure that is about rounds, from the simplest."""
        yield COUNTERS
        for round in (1, 2, 3):
            yield from (shape for shape in self.of_rounds.shapes(round) if shape != COUNTERS)

    def counting(self, shape: Shape) -> Template:
        return lambda cut: self.of_rounds.terms(cut, shape)

    def like_the_bound(self, cut: Cut) -> list[Poly]:
        """The terms of the upper bound's potentials."""
        potentials = (each.potentials.get(cut, ZERO) for each in self.solutions)
        return [ONE, *(Poly({m: 1}) for potential in potentials for m in potential.terms)]

    def argued(self, argument: Argument, bound: Formula | None = None) -> Argued | None:
        """None unless all of the obligations are proved."""
        conditions, rounds = Conditions(), self.rounds
        conditions.need(rounds.opening.here, self.goal.term(definedness(bound) if bound else TRUE))
        conditions.argument(rounds, argument, self.goal.term(bound) if bound else ZERO)
        try:
            cuts = self._outline
            if isinstance(argument, Safe):
                cuts = self._outlined(Rounds(self.graph, self._raises, ensures=True))
            return Argued(cuts, argument, self.refutations(conditions.obligations))
        except FailedError:
            return None

    def refutations(self, obligations: Iterable[Obligation]) -> tuple[Refutation, ...]:
        """But for those whose goal is a true constant. Raises `FailedError`."""
        certifier, found = Certifier(self.budget), []
        for each in obligations:
            if not each.goal.is_constant or each.goal.constant < 0:
                plans = dict.fromkeys(filter(None, self._splits.get(each.context.facts, ())))
                tries = (Certifier(self.budget).refutation(each, plan) for plan in plans)
                if not (
                    refutation := certifier.refutation(each) or next(filter(None, tries), None)
                ):
                    raise FailedError(each)
                found.append(refutation)
        return tuple(found)

    @cached_property
    def _raises(self) -> tuple[int, ...]:
        return tuple(raised.code for raised in self.goal.function.allowed_exceptions)

    @cached_property
    def _outline(self) -> Outline:
        return self._outlined(self.rounds)

    def _outlined(self, rounds: Rounds) -> Outline:
        safety = self.refutations(rounds.duties)
        # No tree can stand for a draw that is enumerated.
        if self.scripts is None or any(map(self.scripts.enumerates, self.scripts.annotations)):
            walk = Walk(dict.fromkeys(self.graph.cuts, ZERO), lambda *_: ZERO, frozenset())
            for node in self.graph.nodes:
                walk.node(node)
            self.scripts = Certificate(
                self.graph, (), self._raises, walk.potentials, walk.annotations, ()
            )
        return Outline(self.graph.start.invariant, self.scripts, safety)
