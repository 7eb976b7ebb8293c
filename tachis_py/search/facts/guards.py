"""The conditions that lie ahead of each cut, in the cut's own symbols.

They are where an invariant may have a face and where a potential may have a kink.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    apply,
    of_atom,
    oriented,
    symbol,
    symbol_atom,
    tightened,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Each,
    Graph,
    Jump,
    Know,
    Name,
    Run,
    Sample,
    Script,
    Split,
    steps,
)

_MOST_DIRECTIONS = 12
_MOST_THRESHOLDS = 3  # in one direction


def guards(
    graph: Graph, read: Callable[[Split], Poly | None], seeds: Mapping[Cut, Iterable[Poly]]
) -> dict[Cut, list[Poly]]:
    """The `seeds` of each cut, and what `read` gives for the splits ahead, carried back."""
    finder = _Finder(graph, read)
    for cut, conditions in seeds.items():
        finder.add(cut, conditions, only_new=False)
    for only_new in (False, True, True, True, True):
        # The first round sees no back edge. Later ones must not pile up shifted or scaled copies.
        finder.changed = False
        for node in reversed(graph.nodes[1:]):
            finder.add(node, finder.ahead(node.script, node), only_new)
        finder.ahead(graph.start.script, graph.start)
        if not finder.changed:
            break
    return finder.found


class _Finder:
    def __init__(self, graph: Graph, read: Callable[[Split], Poly | None]) -> None:
        self._read = read
        self.found: dict[Cut, list[Poly]] = {cut: [] for cut in graph.cuts}
        self.changed = False

    def add(self, cut: Cut, conditions: Iterable[Poly], only_new: bool) -> None:
        known, scope = self.found.setdefault(cut, []), set(cut.symbols)
        invariant = Simplex(cut.invariant)
        open_ = [g for g in known if not invariant.implies(g) and not invariant.implies(-g - 1)]
        old = {guard.leaves for guard in open_} if only_new else set()
        solved = cut.determined
        for condition in (_without_quotients(each).substitute(solved) for each in conditions):
            if condition.is_constant or not condition.is_linear or not condition.leaves <= scope:
                continue
            guard = oriented(condition)
            directions = [oriented(each).direction for each in known]
            if (
                guard not in map(oriented, known)
                and guard.leaves not in old
                and directions.count(guard.direction) < _MOST_THRESHOLDS
                and len({*directions, guard.direction}) <= _MOST_DIRECTIONS
            ):
                known.append(tightened(condition))
                self.changed = True

    def ahead(self, script: Script | None, source: Cut) -> list[Poly]:
        """The nearest first."""
        match script:
            case Run(_, cost, rest):
                return [*cost.conditions, *self.ahead(rest, source)]
            case Know(rest=rest) | Name(rest=rest):
                return self.ahead(rest, source)
            case Split(condition, yes, no):
                sides = [self.ahead(yes, source), self.ahead(no, source)]
                loops = [_returns_to(side, source) for side in (yes, no)]
                if loops[0] != loops[1]:
                    # What comes after a loop sees the state just past its guard, and whether a
                    # test inside it ever changes is told by the state there too.
                    later = [*sides[loops[0]], *sides[loops[1]]]
                    sides.append(_on_boundary(condition + loops[0], later, script, source))
                return _merge([[self._read(script) or ZERO], *sides])
            case Each(_, outcomes):
                return _merge([self.ahead(outcome, source) for outcome in outcomes])
            case Sample(top=top, outcome=outcome, rest=rest):
                later = self.ahead(rest, source)
                return _merge(
                    [[c.substitute({outcome: end}) for c in later] for end in (ZERO, top)]
                )
            case Jump(target):
                mapping = script.mapping
                moved = {g: g.substitute(mapping) for g in self.found.get(target, ())}
                # A guard that a loop only shifts, by what the loop leaves alone, is nothing new.
                return [
                    new
                    for old, new in moved.items()
                    if target is not source or not (new - old).leaves.isdisjoint(mapping)
                ]
            case Call(entry, _, returns):
                after = {
                    exit: [c.substitute(script.determined(exit)) for c in self.ahead(rest, source)]
                    for exit, rest in returns.items()
                }
                for exit, conditions in after.items():
                    self.add(exit, _about_result(conditions, script, exit), only_new=True)
                return _merge([self.ahead(entry, source), *after.values()])
        return []


def _without_quotients(condition: Poly) -> Poly:
    """Much the same condition, with exact division by a constant for division rounded down."""

    def exact(atom: Atom) -> Poly | None:
        if atom.kind != "Div" or not (divisor := atom.operands[1]).is_constant:
            return None
        return _without_quotients(atom.operands[0]) * apply("Inv", divisor)

    return condition.rewrite(exact)


def _merge(lists: Iterable[list[Poly]]) -> list[Poly]:
    return list(dict.fromkeys(c for each in lists for c in each if not c.is_constant))


def _returns_to(script: Script, cut: Cut) -> bool:
    jumps = (step for step in steps(script) if isinstance(step, Jump))
    return cut.kind == "loop" and any(jump.target is cut for jump in jumps)


def _on_boundary(zero: Poly, conditions: list[Poly], loop: Script, cut: Cut) -> list[Poly]:
    """The conditions where `zero` is 0, without a symbol that the loop changes."""
    jumps = [step for step in steps(loop) if isinstance(step, Jump) and step.target is cut]
    for atom in zero.atoms if zero.is_linear else ():
        if abs(slope := zero.coefficient(atom)) == 1 and any(atom in j.mapping for j in jumps):
            return [c.substitute({atom: of_atom(atom) - zero * slope}) for c in conditions]
    return []


def _about_result(conditions: list[Poly], call: Call, exit: Cut) -> list[Poly]:
    ghosts = len(call.entry.arguments)
    own = range(exit.pattern.symbol_count - ghosts)
    renaming = {symbol_atom(call.first_fresh + i): symbol(ghosts + i) for i in own}
    return [c.substitute(renaming) for c in conditions if c.leaves <= renaming.keys()]
