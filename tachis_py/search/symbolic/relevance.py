"""What in a graph the cost depends on: which cuts and steps, which symbols, which branches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from tachis_py.search.arithmetic.polynomial import Atom, Poly, negation, of_atom, symbol_atom
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Each,
    Ghost,
    Graph,
    Jump,
    Know,
    Lookup,
    Name,
    Run,
    Sample,
    Script,
    Shuffled,
    Split,
    steps,
)


def loop_conditions(graph: Graph) -> dict[Split, Poly]:
    """The splits that can end a loop or a recursion, each with what holds if it goes on."""
    order = {node: i for i, node in enumerate(graph.nodes)}

    @cache
    def targets(script: Script | None) -> frozenset[Cut]:
        return frozenset(s.target for s in steps(script) if isinstance(s, Jump)) & order.keys()

    def innermost(script: Script, source: Cut) -> int:
        """The latest cut, up to `source`, that the script can lead back to."""
        reached, pending = set[Cut](), set(targets(script))
        while pending:
            reached.add(cut := pending.pop())
            pending |= targets(cut.script) - reached if order[cut] > order[source] else set()
        return max((order[cut] for cut in reached if order[cut] <= order[source]), default=-1)

    found: dict[Split, Poly] = {}
    for node in graph.nodes:
        for step in steps(node.script):
            if isinstance(step, Split):
                yes, no = innermost(step.yes, node), innermost(step.no, node)
                if yes != no:
                    found[step] = step.condition if yes > no else negation(step.condition)
    return found


class Relevance:
    """Some cost comes after the `costly` cuts and steps, and it depends on their `symbols`.

    It `reads_data` if it depends on a symbol that a move brings in.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph, self._inputs = graph, set(graph.start.symbols)
        self.costly: set[Cut | Script] = set()
        self.symbols = defaultdict[Cut, set[Atom]](set)
        self.reads_data = False
        self._find_relevant()

    @property
    def nodes(self) -> list[Cut]:
        return [node for node in self._graph.nodes if node in self.costly]

    def _find_relevant(self) -> None:
        graph = self._graph
        self._passive = {
            callee
            for callee in graph.procedures
            if not any(_is_active(step) for node in callee.nodes for step in steps(node.script))
        }
        while more := {
            node.procedure
            for node in graph.nodes
            if node.procedure in self._passive
            for step in steps(node.script)
            if isinstance(step, Call) and step.entry.target.procedure not in self._passive
        }:
            self._passive -= more
        self.costly.update(graph.nodes if graph.counts_rounds else ())
        size = -1
        while size != (size := len(self.costly) + sum(map(len, self.symbols.values()))):
            for node in reversed(graph.nodes):
                assert node.script
                if (used := self._uses(node.script)) is not None:
                    self.costly.add(node)
                    used.update(*map(_measures, node.pattern.tallies() * (node.kind == "loop")))
                    self.symbols[node] |= _free(used, node.determined).intersection(node.symbols)

    def _uses(self, script: Script) -> set[Atom] | None:
        """The symbols that the cost from here on depends on, or None if there is no cost."""
        own: list[Poly] = []
        later: list[set[Atom] | None] = []
        match script:
            case Run(cost=cost, rest=rest) | Sample(cost=cost, rest=rest):
                later = [self._uses(rest), set(cost.leaves) if cost else None]
                own = [script.top] if isinstance(script, Sample) else []
            case Ghost(symbol=first, rest=rest, facts=facts):
                later = [used := self._uses(rest)]
                fresh = {atom for atom in used or () if atom.number >= first.number}
                own = [fact for fact in facts if _measures(fact) & fresh]
                own += [script.length] if isinstance(script, Shuffled) and fresh else []
                self.reads_data |= bool(fresh)
            case Know(rest=rest) | Name(rest=rest):
                later = [self._uses(rest)]
            case Split(condition, yes, no):
                is_of_items = any(atom.kind == "Entry" for atom in condition.atoms)
                own, later = [condition] * (not is_of_items), [self._uses(yes), self._uses(no)]
            case Each(cost, outcomes):
                later = [*map(self._uses, outcomes), set() if cost else None]
                # A size that changes is bounded by whatever counts the rounds that change it.
                own = (
                    [script.size.where(self._inputs.issuperset)]
                    if isinstance(script, Lookup)
                    else []
                )
            case Jump(target, _, arguments) if target in self.costly:
                own, later = [arguments[atom.number] for atom in self.symbols[target]], [set()]
            case Call(entry, first_fresh, returns):
                for exit, rest in returns.items():
                    if used := self._uses(rest):
                        used = _free(used, script.determined(exit))
                    later.append(used)
                    if used is not None and exit.procedure not in self._passive:
                        self.costly.add(exit)
                        own_symbols = exit.symbols[len(entry.arguments) :]
                        for number, atom in enumerate(own_symbols, first_fresh):
                            self.symbols[exit] |= {atom} if symbol_atom(number) in used else set()
                    if used is not None and any(atom.number >= first_fresh for atom in used):
                        own += entry.arguments
                later.append(self._uses(entry))
        if all(used is None for used in later):
            return None
        self.costly.add(script)
        return set[Atom]().union(*filter(None, later), *map(_measures, own))


def _measures(term: Poly) -> set[Atom]:
    """Its symbols, but for those that only say where an item lies."""
    return {leaf for atom in term.atoms if atom.kind != "Entry" for leaf in atom.leaves}


def _free(symbols: set[Atom], solved: Mapping[Atom, Poly]) -> set[Atom]:
    """With each symbol that is `solved` replaced by those that it is given in."""
    return {leaf for atom in symbols for leaf in solved.get(atom, of_atom(atom)).leaves}


def _is_active(step: Script) -> bool:
    return isinstance(step, Each | Sample | Shuffled) or (isinstance(step, Run) and bool(step.cost))
