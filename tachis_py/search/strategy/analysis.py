"""A function as a graph with invariants, in each of the ways that it may be explored."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tachis_py.search.arithmetic.polynomial import Atom, Poly, of_atom
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.facts import hints, invariants
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.limits import Deadline, GaveUpError
from tachis_py.search.potentials.templates import Templates
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.explore import explore
from tachis_py.search.symbolic.graph import Cut, Graph, Jump, Lookup
from tachis_py.search.symbolic.policy import Policy

_MOST_VALUES = 40  # of a symbol, for each to get cuts of its own
_SHORT_COUNT = 6  # the most rounds of a counting loop that is unrolled at the first attempt


@dataclass
class Analysis:
    """It `is_special` if it has lookups, or if some variable has a cut for each of its values."""

    graph: Graph
    labels: Mapping[Cut, Hashable]
    credits: Mapping[Cut, list[Poly]]
    is_special: bool
    parameters: Parameters

    @cached_property
    def templates(self) -> Templates:
        return Templates(self.graph, self.credits, self.parameters)


def analyses(goal: Goal, deadline: Deadline) -> Iterator[Analysis | GaveUpError]:
    """The ways to see a function, from the likeliest to give the best bound.

    Variables with few values are enumerated, which solves finite-state loops exactly. As a
    last resort nothing is generalised at all.
    """

    def attempt(policy: Policy) -> Analysis | GaveUpError:
        try:
            return _analyse(goal, policy, deadline)
        except GaveUpError as error:
            return error

    policy = Policy(lookups=True)
    general = attempt(policy)
    policy.lookups = False
    if isinstance(general, Analysis) and any(isinstance(s, Lookup) for s in general.graph.steps()):
        yield replace(general, is_special=True)
        general = attempt(policy)
    if isinstance(general, Analysis):
        finite = list(_finite_symbols(general))
        likely = [
            each
            for each in finite
            if each[1] in general.templates.relevance.symbols[each[0]] and not each[2]
        ]
        if likely:
            yield attempt(_keeping(policy, general, likely))
        yield general
        if finite != likely:
            yield attempt(_keeping(policy, general, finite))
        yield attempt(replace(policy, peeled=True))
    else:
        yield general
    yield attempt(Policy(enumerates=True, exact=True, summarised=policy.summarised))


def _analyse(goal: Goal, policy: Policy, deadline: Deadline) -> Analysis:
    graph, labels = explore(goal, policy, deadline)
    conditions, credits = hints.read(goal.function, graph)
    invariants.annotate(graph, goal, conditions, deadline)
    return Analysis(graph, labels, credits, policy.enumerates, Parameters(graph, goal.floats))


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
