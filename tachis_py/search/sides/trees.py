"""A graph as points and the trees between them: `theories/sides/trace.v`, label for label."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from tachis_py.search.arithmetic.polynomial import ZERO, Atom, Poly, lift, negation, total
from tachis_py.search.evidence import Measure
from tachis_py.search.facts.obligations import Context, Obligation, context
from tachis_py.search.limits import GaveUpError
from tachis_py.search.symbolic import graph
from tachis_py.search.symbolic.graph import Call, Cut, Graph

# The name of a token, and what its symbols stand for.
Part: TypeAlias = tuple[int, dict[Atom, Poly]]


@dataclass(eq=False)
class Leaf:
    """`draws` are those on the way to it. After a `call`, the run goes on from its `returns`."""

    label: int
    here: Context
    cost: Poly
    gives: list[Part]
    draws: tuple[graph.Sample, ...]
    call: Call | None = None
    returns: list[Point] = field(default_factory=list)


@dataclass(eq=False)
class Test:
    condition: Poly
    branches: list[Tree]


@dataclass(eq=False)
class Among:
    """A draw from a constant range. With no outcomes, it is where no run comes."""

    branches: list[Tree]


@dataclass(eq=False)
class Open:
    """A `draw`, or else a choice that is not ours. Symbols from `first` on are its own."""

    label: int
    here: Context
    first: int
    branches: list[Tree]
    draw: graph.Sample | None = None


Tree: TypeAlias = Leaf | Test | Among | Open


@dataclass(eq=False)
class Point:
    """At `cut`, or in its script where a call comes back by `exit`."""

    label: int
    here: Context
    takes: list[Part]
    cut: Cut
    exit: Cut | None = None
    tree: Tree = field(default_factory=lambda: Among([]))

    @cached_property
    def parts(self) -> list[Tree]:
        return list(_parts(self.tree))

    @cached_property
    def leaves(self) -> list[Leaf]:
        return [part for part in self.parts if isinstance(part, Leaf)]


def _parts(tree: Tree) -> Iterator[Tree]:
    yield tree
    for branch in () if isinstance(tree, Leaf) else tree.branches:
        yield from _parts(branch)


def worth(measure: Measure, parts: Sequence[Part]) -> Poly:
    return total(measure[name].substitute(symbols) for name, symbols in parts if name in measure)


class Rounds:
    """`duties` keep the invariants, and with `ensures` that too. `raises` has the codes that may
    escape. Raises `GaveUpError` if a script has a step that no tree can stand for.
    """

    def __init__(self, source: Graph, raises: Sequence[int], *, ensures: bool = False) -> None:
        self.graph, self._raises, self._ensures = source, raises, ensures
        self.points: list[Point] = []
        self.duties: list[Obligation] = []
        self.names: dict[Cut, int] = {}
        for p, procedure in enumerate(source.procedures):
            first = 2**21 + 2048 * p
            self.names |= {cut: first + i for i, cut in enumerate(procedure.nodes)}
            self.names |= {cut: first + 1024 + i for i, cut in enumerate(procedure.exits) if p}
        start = source.start
        self.opening = self._grown(Point(1, context(start.invariant), [], start), start.script)
        for node in source.nodes[1:]:
            name = self.names[node]
            self._listed(Point(name, context(node.invariant), [(name, {})], node), node.script)

    @property
    def calls(self) -> list[Leaf]:
        """Each after those that come later in the same script."""
        points = reversed([self.opening, *self.points])
        return [leaf for point in points for leaf in point.leaves if leaf.call]

    def _listed(self, point: Point, script: graph.Script | None) -> Point:
        self.points.append(point)
        return self._grown(point, script)

    def _grown(self, point: Point, script: graph.Script | None) -> Point:
        point.tree = self._tree(script, Leaf(2 * point.label, point.here, ZERO, [], ()), point.cut)
        return point

    def _tree(self, script: graph.Script | None, at: Leaf, cut: Cut) -> Tree:
        """`at` is the leaf that the way so far would make."""

        def on(rest: graph.Script, label: int, *facts: Poly, cost: Poly = ZERO) -> Tree:
            draws = (*at.draws, script) if isinstance(script, graph.Sample) else at.draws
            here = at.here.given(*facts) if facts else at.here
            return self._tree(rest, Leaf(label, here, at.cost + cost, [], draws), cut)

        label, here = at.label, at.here
        match script:
            case graph.Run(_, cost, rest):
                return on(rest, label, cost=cost)
            case graph.Know(fact, rest):
                self._show(here, fact)
                return on(rest, label, fact)
            case graph.Split(condition, yes, no):
                then = on(yes, 2 * label, condition)
                return Test(condition, [then, on(no, 2 * label + 1, negation(condition))])
            case graph.Question(_, [rest]):
                return on(rest, label)
            case graph.Question(_, answers):
                branches = [on(each, 2 * label + i) for i, each in enumerate(answers)]
                return Open(label, here, 2**31, branches)
            case graph.Each(cost, outcomes) if type(script) is graph.Each:
                return Among([on(o, 32 * label + i, cost=cost) for i, o in enumerate(outcomes)])
            case graph.Sample(cost=cost, rest=rest):
                rest = rest.outcomes[0] if isinstance(rest, graph.Lookup) else rest
                branches = [on(rest, 2 * label, *script.facts, cost=cost)]
                return Open(label, here, script.outcome.number, branches, script)
            case graph.Name(symbol, rest, facts) if type(script) is graph.Name:
                return Open(label, here, symbol.number, [on(rest, 2 * label, *facts)])
            case graph.Dead(reason, _, code) if reason == "raises" and code in self._raises:
                return at
            case graph.Dead():
                self._show(here, lift(-1))
                return Among([])
            case graph.Jump():
                at.gives = [self._entered(script, here)]
                return at
            case Call():
                return self._call(script, at, cut)
        raise GaveUpError("it depends on what its containers hold", cut.line)

    def _call(self, call: Call, at: Leaf, cut: Cut) -> Leaf:
        at.gives, at.call = [self._entered(call.entry, at.here), (at.label, {})], call
        for j, exit in enumerate(call.entry.target.procedure.exits):
            takes: list[Part] = [(self.names[exit], call.mapping(exit)), (at.label, {})]
            point = Point(128 * at.label + j, at.here.given(*call.facts(exit)), takes, cut, exit)
            at.returns.append(self._listed(point, call.returns[exit]))
        return at

    def _entered(self, jump: graph.Jump, here: Context) -> Part:
        mapping = jump.mapping
        for fact in jump.target.invariant if self._ensures or jump.target in self.names else ():
            self._show(here, fact.substitute(mapping))
        return self.names.get(jump.target, 0), mapping

    def _show(self, here: Context, fact: Poly) -> None:
        self.duties.append(Obligation("safety", here, fact, None))
