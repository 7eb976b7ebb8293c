"""Linear invariants, by abstract interpretation over a few directions for each cut.

The directions are the program's own integers, their differences, the guards that lie
ahead, the user's hints, and what is known on first arrival. Each gets the best lower bound
that widening, with the guards as thresholds, leaves it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, permutations

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Poly,
    Rational,
    negation,
    of_atom,
    symbol,
    tightened,
    total,
)
from tachis_py.search.arithmetic.simplex import Simplex, irredundant
from tachis_py.search.facts.guards import guards
from tachis_py.search.limits import Budget
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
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
    Split,
    steps,
)
from tachis_py.search.symbolic.values import Deed

_MOST_PAIRED = 7  # integers at a cut, for all of their differences to be tried
_PAIRED_WITH_TALLY = 3  # more, for each tally that a cut has
_MOST_TRIPLED = 4
_WIDEN_EVERY = 4  # times that a bound falls on a back edge


def annotate(graph: Graph, goal: Goal, hints: Mapping[Cut, Sequence[Poly]], budget: Budget) -> None:
    """Gives each cut its invariant, and removes from the graph what no run reaches."""
    ensures = goal.returning.invariant[0]
    seeds = {goal.returning: [*ensures.conditions, *_branches(ensures)]}
    analysis = _Analysis(
        graph, guards(graph, lambda split: split.condition, seeds), hints, bool(ensures.leaves)
    )
    analysis.solve(budget)
    for node in graph.nodes:
        if node.script and node in analysis.bounds:
            node.script = _pruned(node.script, Simplex.of(node.invariant), analysis.bounds)
    _drop_unreached(graph)


def _branches(poly: Poly) -> list[Poly]:
    """The values that a conditional term can take."""
    if not poly.conditions:
        return [poly]
    return [b for side in (True, False) for b in _branches(poly.decide({poly.conditions[0]: side}))]


class _Analysis:
    def __init__(
        self,
        graph: Graph,
        ahead: Mapping[Cut, list[Poly]],
        hints: Mapping[Cut, Sequence[Poly]],
        has_ensures: bool,
    ) -> None:
        self._graph, self._hints, self._has_ensures = graph, hints, has_ensures
        self._ahead = {cut: [*ahead[cut], *hints.get(cut, ())] for cut in graph.cuts}
        self._order = {cut: i for i, cut in enumerate([graph.start, *graph.cuts])}
        self._callers = defaultdict[Cut, set[Cut]](set)
        self._falls = Counter[tuple[Cut, Poly]]()
        self._seen: dict[Jump, Sequence[Poly]] = {}
        self._dirty = {graph.start}
        self._queries = 0  # of a simplex, that are not yet paid for
        self.bounds: dict[Cut, dict[Poly, Rational]] = {graph.start: {}}

    def solve(self, budget: Budget) -> None:
        depth = {procedure: i for i, procedure in enumerate(self._graph.procedures)}
        while self._dirty:
            node = min(self._dirty, key=lambda cut: (-depth[cut.procedure], self._order[cut]))
            self._dirty.remove(node)
            self._walk(node.script, node, node.invariant, Simplex.of(node.invariant))
            budget.spend(100 + 70 * self._queries)
            self._queries = 0

    def _walk(
        self, script: Script | None, source: Cut, facts: Sequence[Poly], known: Simplex
    ) -> None:
        def under(rest: Script, *more: Poly) -> None:
            self._queries += 1
            extended = known.extended(*more)
            if extended.conflict is None:
                self._walk(rest, source, [*facts, *more], extended)

        match script:
            case Ghost(rest=rest, facts=more) if more:
                under(rest, *more)
            case Run(rest=rest) | Name(rest=rest):
                self._walk(rest, source, facts, known)
            case Know(fact, rest):
                under(rest, fact)
            case Split(condition, yes, no):
                under(yes, condition)
                under(no, negation(condition))
            case Each(_, outcomes):
                for outcome in outcomes:
                    self._walk(outcome, source, facts, known)
            case Sample(rest=rest):
                under(rest, *script.facts)
            case Jump(target) if target in self._order and known.conflict is None:
                self._arrive(script, source, facts, known)
            case Call(entry, _, returns):
                self._walk(entry, source, facts, known)
                for exit, rest in returns.items():
                    self._callers[exit].add(source)
                    if exit in self.bounds:
                        under(rest, *script.facts(exit))

    def _arrive(self, jump: Jump, source: Cut, facts: Sequence[Poly], known: Simplex) -> None:
        if self._seen.get(jump) == facts:
            return
        self._seen[jump] = facts
        target, mapping = jump.target, jump.mapping
        old = self.bounds.get(target)
        backwards = self._order[source] >= self._order[target] or target.kind == "exit"
        new: dict[Poly, Rational] = {}
        for direction in self._directions(jump, facts) if old is None else old:
            self._queries += 1
            bound = known.lower_bound(direction.substitute(mapping))
            if old is not None and bound is not None:
                if bound >= old[direction]:
                    bound = old[direction]
                elif backwards:
                    bound = self._widened(target, direction, bound)
            if bound is not None:
                new[direction] = bound
        if new != old:
            self.bounds[target] = new
            target.invariant = irredundant(direction - bound for direction, bound in new.items())
            self._dirty |= self._callers[target] if target.kind == "exit" else {target}

    def _widened(self, cut: Cut, direction: Poly, bound: Rational) -> Rational | None:
        self._falls[cut, direction] += 1
        if self._falls[cut, direction] % _WIDEN_EVERY:
            return bound
        sides = [side for guard in self._ahead[cut] for side in (guard, -guard - 1)]
        thresholds = [-side.constant for side in sides if side.direction == direction]
        patterns = [cut, *cut.procedure.nodes[:1] * (cut.kind == "exit")]
        thresholds += [1] * any(direction in each.pattern.sizes() for each in patterns)
        if len(direction.leaves) == 1:
            # A length is tested as the result of a call, of which nothing is known yet.
            tests = (s.condition for s in steps(cut.script) if isinstance(s, Split))
            sides = [
                side for t in tests for side in (t, -t - 1) if t.leaves.isdisjoint(cut.symbols)
            ]
            slopes = list(direction.terms.values())
            thresholds += (-s.constant for s in sides if list(s.direction.terms.values()) == slopes)
        return max(
            (t for t in (0, *thresholds, *(t - 1 for t in thresholds)) if t <= bound), default=None
        )

    def _directions(self, jump: Jump, facts: Sequence[Poly]) -> list[Poly]:
        cut = jump.target
        integers = cut.pattern.integers()
        if self._has_ensures or cut.procedure is not self._graph.procedures[0]:
            integers += map(symbol, range(cut.procedure.ghosts))
        integers = list(dict.fromkeys(integer.direction for integer in integers))
        most = _MOST_PAIRED + len(cut.pattern.tallies()) * _PAIRED_WITH_TALLY
        pairs = combinations(integers, 2) if len(integers) <= most else ()
        found = [
            *integers,
            *cut.pattern.sizes(),
            *self._ahead[cut],
            *(a - b for a, b in pairs),
            *_carried(jump, facts),
            *_rates(jump),
            *_conserved(cut),
        ]
        if self._graph.kinds and cut.procedure is self._graph.procedures[0]:
            # A count over all rows is compared with a product of their number and their length.
            inputs = set(self._graph.start.symbols)
            found += (f for f in facts if f.degree == 2 and f.leaves <= inputs and not f.conditions)
        if cut.kind == "exit":  # A result may be any sum of the arguments.
            ghosts = set(cut.symbols[: cut.procedure.ghosts])
            results = enumerate(jump.arguments)
            found += (symbol(i) - r for i, r in results if r.is_linear and r.leaves <= ghosts)
        looks_up = any(isinstance(step, Lookup) for step in steps(cut.script))
        if (cut.kind == "exit" or looks_up) and len(integers) <= _MOST_TRIPLED:
            # A result is often the sum or the difference of two arguments, and so is a size.
            triples = combinations(integers, 3)
            found += (
                a + b * s + c * t for a, b, c in triples for s, t in ((1, -1), (-1, 1), (-1, -1))
            )
        signed = (tightened(each * sign).direction for each in found for sign in (1, -1))
        return [direction for direction in dict.fromkeys(signed) if direction]


def _conserved(cut: Cut) -> Iterator[Poly]:
    """How much more the deeds at an exit weigh than those at the entry, and likewise for loads."""
    if cut.kind == "exit":
        after, before = (
            [held for held in each.pattern.cells.values() if isinstance(held, Deed)]
            for each in (cut, cut.procedure.nodes[0])
        )
        for place in (0, 1):
            yield total(d.numbers[place] for d in after) - total(d.numbers[place] for d in before)


def _rates(entry: Jump) -> Iterator[Poly]:
    """For a loop that counts in steady steps, how far each other counter keeps pace with it."""
    loop = entry.target
    rounds = [s for s in steps(loop.script) if isinstance(s, Jump) and s.target is loop]
    ghosts = set(loop.symbols[: loop.procedure.ghosts])
    changes = [
        {each.arguments[i] - symbol(i) for each in rounds} for i in range(len(entry.arguments))
    ]
    kept = {
        first.atoms[0]: symbol(i)
        for i, first in enumerate(entry.arguments)
        if not any(changes[i]) and first.atoms and first.direction == of_atom(first.atoms[0])
    }
    paces: dict[Poly, set[Rational]] = {}
    for i, first in enumerate(entry.arguments):
        if any(changes[i]) and all(change.is_constant for change in changes[i]):
            starts = [first if first.leaves <= ghosts else ZERO]
            if first.is_linear and not first.leaves <= ghosts and first.leaves <= kept.keys():
                starts.append(first.rewrite(kept.get))
            paces |= {symbol(i) - start: {c.constant for c in changes[i]} for start in starts}
    for (clock, tick), (other, sizes) in permutations(paces.items(), 2):
        if len(tick) == 1:
            yield from (other * min(tick) - clock * pace for pace in (min(sizes), max(sizes)))


def _carried(jump: Jump, facts: Sequence[Poly]) -> Iterator[Poly]:
    """The facts that can be said in the symbols of the target, up to a constant."""
    renaming = {
        argument.atoms[0]: symbol(i)
        for i, argument in enumerate(jump.arguments)
        if argument.atoms and argument.direction == of_atom(argument.atoms[0])
    }
    for i, argument in enumerate(jump.arguments):  # such as a midpoint `low + width // 2`
        unknown = [atom for atom in argument.atoms if atom not in renaming]
        if len(unknown) == 1 and unknown[0].kind == "Div" and argument.coefficient(unknown[0]) == 1:
            rest = (argument - of_atom(unknown[0])).rewrite(renaming.get)
            renaming[unknown[0]] = symbol(i) - rest
    for zero in (fact for fact in facts if len(fact.atoms) == 2 and -fact in facts):
        for old, new in permutations(zero.atoms):  # such as a count that a call gave
            if old in renaming and zero == of_atom(new) - of_atom(old):
                renaming.setdefault(new, renaming[old])
    for fact in facts:
        if fact.degree == 1 and len(fact.atoms) > 1 and renaming.keys() >= set(fact.atoms):
            yield fact.rewrite(renaming.get)


def _pruned(script: Script, known: Simplex, reached: Mapping[Cut, object]) -> Script:
    def under(rest: Script, *more: Poly) -> Script:
        return _pruned(rest, known.extended(*more) if more else known, reached)

    if known.conflict is not None:
        return Dead()
    match script:
        case Ghost(rest=rest, facts=more):
            return replace(script, rest=under(rest, *more))
        case Run(rest=rest) | Name(rest=rest):
            return replace(script, rest=under(rest))
        case Know(fact, rest):
            return Know(fact, under(rest, fact))
        case Split(condition, yes, no):
            yes, no = under(yes, condition), under(no, negation(condition))
            if _is_unreachable(no):
                return Know(condition, yes)
            return (
                Know(negation(condition), no) if _is_unreachable(yes) else Split(condition, yes, no)
            )
        case Each(_, outcomes):
            return replace(script, outcomes=[under(outcome) for outcome in outcomes])
        case Sample(rest=rest):
            return replace(script, rest=under(rest, *script.facts))
        case Call(returns=returns):
            live = [exit for exit in returns if exit in reached]
            return replace(script, returns={e: under(returns[e], *script.facts(e)) for e in live})
    return script


def _is_unreachable(script: Script) -> bool:
    return isinstance(script, Dead) and script.reason == "unreachable"


def _drop_unreached(graph: Graph) -> None:
    reached, pending = set[Cut](), [graph.start]
    while pending:
        for step in steps(pending.pop().script):
            targets = [step.target] if isinstance(step, Jump) else []
            targets += step.returns if isinstance(step, Call) else ()
            pending += (target for target in targets if target not in reached)
            reached.update(targets)
    for procedure in graph.procedures:
        procedure.nodes = [node for node in procedure.nodes if node in reached]
        procedure.exits = [exit for exit in procedure.exits if exit in reached]
    graph.procedures[1:] = [callee for callee in graph.procedures[1:] if callee.nodes]
