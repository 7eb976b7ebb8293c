"""A function as a graph with invariants, in each of the ways that it may be explored."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeAlias

from tachis_py.search import data
from tachis_py.search.arithmetic.polynomial import Atom, Poly, of_atom
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.facts import hints, invariants
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError, TrappedError
from tachis_py.search.potentials.templates import Templates
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.explore import Explorer, explore
from tachis_py.search.symbolic.graph import Cut, Graph, Jump, Lookup, Ranked, Shuffled
from tachis_py.search.symbolic.policy import Policy
from tachis_py.search.symbolic.traps import asking, costly_trap

_MOST_VALUES = 40  # of a symbol, for each to get cuts of its own
_MOST_WORK = 8_000_000  # for one view
_MOST_CUTS = 40  # of a program with unknowns, which has coarser translations to fall back on
_SHORT_COUNT = 6  # the most rounds of a counting loop that is unrolled at the first attempt


@dataclass
class Analysis:
    graph: Graph
    labels: Mapping[Cut, Hashable]
    credits: Mapping[Cut, list[Poly]]
    parameters: Parameters

    @cached_property
    def templates(self) -> Templates:
        return Templates(self.graph, self.credits, self.parameters)

    @property
    def counts_only(self) -> bool:
        """Whether it has no ranks, rows or nodes, so that another view may do as well."""
        is_shuffled = any(isinstance(step, Shuffled) for step in self.graph.steps())
        return not (self.graph.kinds or self.has_ranks or is_shuffled)

    @property
    def has_ranks(self) -> bool:
        return any(isinstance(step, Ranked) for step in self.graph.steps())


# An analysis, why there is none, or None where a view would be no different from another.
View: TypeAlias = Analysis | GaveUpError | None


class Views:
    """The ways to see a function. Each is worked out when an attempt first asks for it."""

    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._budget = goal, budget
        self._policy = Policy(lookups=not goal.function.program.unknowns)

    @cached_property
    def lookups(self) -> View:
        """A draw that is looked for in a container is known to be mostly absent."""
        found = self._first
        has_lookups = isinstance(found, Analysis) and any(
            isinstance(step, Lookup) for step in found.graph.steps()
        )
        return found if has_lookups else None

    @cached_property
    def general(self) -> View:
        """One cut for each loop, with a symbol for each integer that varies."""
        return self._explored(self._policy) if self.lookups else self._first

    @cached_property
    def states(self) -> View:
        """A cut for each value of the variables that have few, if the cost depends on them.

        This solves a finite-state loop exactly.
        """
        return self._enumerating(self._likely) if self._likely else None

    @cached_property
    def all_states(self) -> View:
        """The same for all variables with few values, counters among them."""
        return self._enumerating(self._finite) if self._finite != self._likely else None

    @cached_property
    def peeled(self) -> View:
        """The first round of the first loop is apart from the others."""
        if not isinstance(self.general, Analysis):
            return None
        return self._explored(replace(self._policy, peeled=True))

    @cached_property
    def exact(self) -> View:
        """Nothing is generalised at all."""
        summarised = set(self._policy.summarised)
        return self._explored(Policy(enumerates=True, exact=True, summarised=summarised))

    @cached_property
    def data(self) -> View:
        """Containers have counts of their elements, and linked nodes are trees with sizes."""
        return self._of_data(is_second=False) if data.may_help(self._goal.function) else None

    @cached_property
    def more_data(self) -> View:
        """A second look: for draws that are looked for in a container, shuffled lists, trees that
        are read more than once, flags that are only summed, and rows that may be of one length.
        """
        function = self._goal.function
        is_apt = data.has_free_moves(function) and (
            self.has_trees
            or data.shuffles(function)
            or self.lookups
            or (data.writes_items(function) and self.data is None)
        )
        if is_apt:
            return self._of_data(is_second=True)
        is_ragged = isinstance(self.data, Analysis) and data.has_ragged_rows(self.data.graph)
        return self._of_data(is_second=False, even_rows=True) if is_ragged else None

    @property
    def has_trees(self) -> bool:
        return isinstance(self.data, Analysis) and data.has_trees(self.data.graph)

    def _of_data(self, *, is_second: bool, even_rows: bool = False) -> View:
        # No other view can follow an input that the program's entry builds.
        is_alone = any(each.is_recipe for each in self._goal.function.parameters)
        budget = self._budget.share(1 / 2).part(_MOST_WORK * (1 + is_alone))
        with suppress(GaveUpError, OutOfWorkError):
            explorers = data.explorers(
                self._goal, budget.share(1 / 2), is_second=is_second, even_rows=even_rows
            )
            graph, labels = explore(explorers)
            if data.is_used(graph):
                return _analyse(self._goal, graph, labels, budget)
        return None

    @cached_property
    def _first(self) -> View:
        found = self._explored(self._policy)
        self._policy.lookups = False
        return found

    @cached_property
    def _finite(self) -> list[tuple[Cut, Atom, bool]]:
        return list(_finite_symbols(self.general)) if isinstance(self.general, Analysis) else []

    @cached_property
    def _likely(self) -> list[tuple[Cut, Atom, bool]]:
        return [
            (cut, atom, counts)
            for cut, atom, counts in self._finite
            if isinstance(self.general, Analysis)
            and atom in self.general.templates.relevance.symbols[cut]
            and not counts
        ]

    def _enumerating(self, symbols: list[tuple[Cut, Atom, bool]]) -> View:
        assert isinstance(self.general, Analysis)
        return self._explored(_keeping(self._policy, self.general, symbols))

    def _explored(self, policy: Policy) -> View:
        """One view may not take all of the budget from the others."""
        budget = self._budget.share(1 / 2).part(_MOST_WORK)
        try:
            graph, labels = explore(partial(Explorer, self._goal, policy, budget))
            return _analyse(self._goal, graph, labels, budget)
        except GaveUpError as error:
            return error
        except OutOfWorkError:
            return GaveUpError("it has too many different states")


def _analyse(goal: Goal, graph: Graph, labels: Mapping[Cut, Hashable], budget: Budget) -> Analysis:
    if goal.function.program.unknowns and (line := costly_trap(graph)) is not None:
        raise TrappedError(line, asking(graph))
    is_inferred = goal.function.program.unknowns and goal.function.claim.cost is None
    if is_inferred and len(graph.nodes) > _MOST_CUTS:
        raise GaveUpError("it has too many loops and branches")
    conditions, credits = hints.read(goal.function, graph)
    invariants.annotate(graph, goal, conditions, budget)
    return Analysis(graph, labels, credits, Parameters(graph, goal.floats))


def _finite_symbols(analysis: Analysis) -> Iterator[tuple[Cut, Atom, bool]]:
    """The symbols with few values, each with whether it only counts the rounds of a long loop."""
    jumps = [step for step in analysis.graph.steps() if isinstance(step, Jump)]
    for cut in analysis.graph.nodes[1:]:
        known = Simplex(cut.invariant)
        for atom in cut.symbols[0 if cut.kind == "entry" else cut.procedure.ghosts :]:
            low, high = (known.lower_bound(of_atom(atom) * sign) for sign in (1, -1))
            if low is not None and high is not None and (count := 1 - high - low) <= _MOST_VALUES:
                values = [jump.arguments[atom.number] for jump in jumps if jump.target is cut]
                changes = {value - of_atom(atom) for value in values if not value.is_constant}
                yield (
                    cut,
                    atom,
                    count > _SHORT_COUNT
                    and len(changes) == 1
                    and all(changes)
                    and all(c.is_constant for c in changes),
                )


def _keeping(policy: Policy, analysis: Analysis, symbols: list[tuple[Cut, Atom, bool]]) -> Policy:
    finer = Policy(enumerates=True, summarised=set(policy.summarised))
    for label, paths in policy.kept.items():
        finer.kept[label] |= paths
    for cut, atom, _ in symbols:
        finer.kept[analysis.labels[cut]][cut.pattern.paths[atom.number]] = None
    return finer
