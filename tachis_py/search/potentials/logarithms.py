"""The harmonic numbers and logarithms that a potential may have at each cut.

A loop whose rounds cost `1 / d` or `log2(d)`, as `d` moves by one, costs a difference of
`harmonic` or of `log2(factorial(...))`, between `d` now and `d` where the loop ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, TypeAlias

from tachis_py.search.arithmetic.polynomial import ONE, Poly, apply, ite, of_atom, tightened
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.facts.parameters import Parameters
from tachis_py.search.potentials import drift
from tachis_py.search.symbolic.graph import Cut, Graph, Jump, Sample, steps
from tachis_py.search.symbolic.relevance import Relevance

Factors: TypeAlias = Mapping[Cut, Sequence[Poly]]

_MOST_GUESSED = 3  # at one cut
_MOST_DERIVED = 6


class Logarithms:
    """Each method gives a family: for each cut, the terms to be tried together."""

    def __init__(
        self, graph: Graph, relevance: Relevance, parameters: Parameters, ending: Factors
    ) -> None:
        """`ending` has the guards of the loops that lie ahead of each cut."""
        self._graph, self._relevance, self._parameters = graph, relevance, parameters
        self._nodes = [node for node in relevance.nodes if node is not graph.start]
        self._ending = {
            node: [guard for guard in _least(ending[node]) if not self._has_float(node, guard)]
            for node in self._nodes
        }
        self._samples = [
            step
            for node in graph.nodes
            for step in steps(node.script)
            if isinstance(step, Sample) and step.top.leaves and not self._has_float(node, step.top)
        ]
        self._scaled = drift.scaled(self._nodes)

    def families(self) -> list[Factors]:
        """From the likeliest. None is empty, and none comes twice."""
        in_bits = any(sample.cost.leaves for sample in self._samples)
        found = [self._factorials()] * in_bits
        found.append(self._harmonic_sums())
        found += [self._logarithms(less) for less in (0, 1, -1)] if self._scaled else []
        for loops_only in (True, False):
            found += [self._guessed("Harmonic", loops_only)] * bool(self._samples)
            found += [self._guessed("Log2", loops_only)] * bool(self._scaled or in_bits)
        found += [self._logarithmic_sums(less) for less in (0, -1)] if self._scaled else []
        found.append(self._thinnings())
        distinct = {tuple(tuple(each[cut]) for cut in self._nodes): each for each in found}
        return [family for terms, family in distinct.items() if any(terms)]

    def steady_denominators(self) -> list[Poly]:
        """Those of the chances of leaving a retry that the inputs alone set."""
        start = self._graph.start
        inputs = self._parameters.steady(start) - self._parameters.floats(start)
        nodes = (node for node in self._nodes if node.procedure is start.procedure)
        return [
            d for node in nodes for d in drift.denominators(node) if d.leaves and d.leaves <= inputs
        ]

    def _has_float(self, cut: Cut, term: Poly) -> bool:
        return not term.leaves.isdisjoint(self._parameters.floats(cut))

    def _sizes(self, cut: Cut) -> list[Poly]:
        relevant = self._relevance.symbols[cut]
        return list(dict.fromkeys(s.top + 1 for s in self._samples if s.top.leaves <= relevant))

    def _factorials(self) -> Factors:
        return {cut: [_log_factorial(size) for size in self._sizes(cut)] for cut in self._nodes}

    def _guessed(self, function: Literal["Harmonic", "Log2"], loops_only: bool) -> Factors:
        """The function of each loop's guard, or else of each variable in one."""
        arguments = self._harmonic_guesses if function == "Harmonic" else self._logarithm_guesses
        family = {}
        for cut in self._nodes:
            known = Simplex(cut.invariant)
            chosen = [a for a in dict.fromkeys(arguments(cut, loops_only)) if not known.implies(-a)]
            family[cut] = [apply(function, each) for each in chosen[:_MOST_GUESSED]]
        return family

    def _harmonic_guesses(self, cut: Cut, loops_only: bool) -> Iterator[Poly]:
        own = {leaf for s in steps(cut.script) if isinstance(s, Sample) for leaf in s.top.leaves}
        ahead = [guard for guard in self._ending[cut] if guard.leaves & own] or self._ending[cut]
        for each in [guard.direction for guard in ahead] if loops_only else _variables(ahead):
            least = Simplex(cut.invariant).lower_bound(each) or 0
            yield from [each - least] * (-2 <= least <= 2) + [each] * (least >= 0 or least < -2)

    def _logarithm_guesses(self, cut: Cut, loops_only: bool) -> Iterable[Poly]:
        # What a loop only counts up or down is no logarithm's argument.
        jumps = [s for s in steps(cut.script) if isinstance(s, Jump) and s.target is cut]
        counters = {
            a for j in jumps for a, new in j.mapping.items() if not (new - of_atom(a)).leaves
        }
        ahead = [guard for guard in self._ending[cut] if counters.isdisjoint(guard.leaves)]
        return [g + 1 for g in ahead] if loops_only else [*_variables(ahead), *self._sizes(cut)]

    def _harmonic_sums(self) -> Factors:
        """For the sizes of draws, and the numbers of ways to get out of a retry."""
        seeds: dict[Cut, list[Poly]] = {}
        for cut in self._nodes:
            found = [self._counted(cut, d) for d in drift.denominators(cut) if self._varies(cut, d)]
            seeds[cut] = [each for d in found for each in self._summed_to(cut, d)]
        return self._applied(self._carried(seeds, with_ends=True), lambda a: apply("Harmonic", a))

    def _logarithms(self, less: int) -> Factors:
        """For what a recursion or a loop halves or doubles, and for what it is compared with."""
        seeds: dict[Cut, list[Poly]] = {cut: [] for cut in self._scaled}
        for cut, scaled in self._scaled.items():
            for guard in (guard for guard in self._ending[cut] if guard.leaves & scaled):
                is_whole = cut.kind == "entry" or guard.leaves <= scaled
                seeds[cut] += (
                    a - less for a in ([guard.direction] if is_whole else _variables([guard]))
                )
        return self._applied(self._carried(seeds, with_ends=False), lambda a: apply("Log2", a))

    def _logarithmic_sums(self, less: int) -> Factors:
        """For a loop that halves a number which an outer loop counts."""
        halved = {
            cut: [of_atom(a) - less for a in sorted(scaled)] for cut, scaled in self._scaled.items()
        }
        seeds = {
            cut: [each for a in arguments if self._ends(cut, a) for each in self._summed_to(cut, a)]
            for cut, arguments in self._carried(halved, with_ends=False).items()
            if cut not in halved
        }
        sums = self._applied(self._carried(seeds, with_ends=True), _log_factorial)
        if not any(sums.values()):
            return sums
        return {c: [*(apply("Log2", a) for a in halved.get(c, ())), *sums[c]] for c in self._nodes}

    def _thinnings(self) -> Factors:
        """For a loop that keeps each item by chance, and whose next pass is over those kept."""
        loops = [cut for cut in self._nodes if cut.kind == "loop"]
        seeds = {cut: [*self._expected_counts(cut)] for cut in loops[1:]}
        found = self._carried(seeds, with_ends=False) | {c: s for c, s in seeds.items() if s}
        return {
            cut: [ite(a - 1, term, 0) for a in arguments for term in (ONE, apply("Log2", a))]
            for cut, arguments in found.items()
        }

    def _expected_counts(self, loop: Cut) -> Iterator[Poly]:
        """Whole multiples of what a count is expected to be at the end of a pass."""
        counts = self._relevance.symbols[loop] - self._parameters.steady(loop)
        for guard in self._ending[loop][:1]:
            for count in map(of_atom, sorted(counts - guard.leaves)):
                kept = drift.drift(loop, guard, count)
                if kept.is_constant and (chance := kept.constant).denominator > 1:
                    yield count * chance.denominator + (guard + 1) * chance.numerator

    def _applied(self, arguments: Factors, function: Callable[[Poly], Poly]) -> Factors:
        return {cut: [function(each) for each in arguments[cut]] for cut in self._nodes}

    def _varies(self, cut: Cut, term: Poly) -> bool:
        is_plain = term.is_linear and term.integral and term.leaves <= set(cut.symbols)
        steady = self._parameters.steady(cut)
        return is_plain and not term.leaves <= steady and not self._has_float(cut, term)

    def _counted(self, cut: Cut, term: Poly) -> Poly:
        """The term, or if no loop counts with it, one that does and is no larger."""
        moving = term.leaves - self._parameters.steady(cut)
        if any(guard.leaves & moving for guard in self._ending[cut]):
            return term
        smaller = (term - fact for fact in cut.invariant if fact.leaves > moving)
        counted = (t for t in smaller if t.leaves.isdisjoint(moving) and self._ends(cut, t))
        return next(counted, term)

    def _summed_to(self, cut: Cut, term: Poly) -> list[Poly]:
        """Up to where a sum is taken, so that the rest of a loop over `term` is a difference."""
        jumps = (s for s in steps(cut.script) if isinstance(s, Jump) and s.target is cut)
        moves = [term.substitute(jump.mapping) - term for jump in jumps]
        if moves and not any(moves):  # A retry inside the loop, with this round's part unpaid.
            return [term, term - 1]
        rises = any(move.is_constant and move.constant > 0 for move in moves)
        return [term - 1] if rises or (not moves and self._rises(cut, term)) else [term]

    def _rises(self, cut: Cut, term: Poly) -> bool:
        return any(ratio < 0 for _, ratio in self._counters(cut, term))

    def _counters(self, cut: Cut, term: Poly) -> Iterator[tuple[Poly, int]]:
        """The guards that move in step with `term`, each with how much faster `term` falls."""
        steady = self._parameters.steady(cut)
        for guard in self._ending[cut]:
            for atom in sorted(term.leaves & guard.leaves - steady):
                ratio = term.coefficient(atom) * guard.coefficient(atom)
                if abs(guard.coefficient(atom)) == 1 and (term - guard * ratio).leaves <= steady:
                    yield guard, int(ratio)

    def _ends(self, cut: Cut, term: Poly) -> list[Poly]:
        return [term - (guard + 1) * ratio for guard, ratio in self._counters(cut, term)]

    def _carried(self, seeds: Factors, *, with_ends: bool) -> dict[Cut, list[Poly]]:
        """The terms as each cut that leads to them sees them."""
        found = {cut: list(dict.fromkeys(seeds.get(cut, ()))) for cut in self._nodes}
        size = -1
        while size != (size := sum(map(len, found.values()))):
            for cut in reversed(self._nodes):
                own, scope = found[cut], self._relevance.symbols[cut]
                later = [
                    each.substitute(step.mapping).substitute(solved)
                    for step, solved in drift.resolved(cut.script, cut.determined)
                    if isinstance(step, Jump) and step.target is not cut
                    for each in found.get(step.target, ())
                ]
                # In a retry, the guard ahead is that of the next round, and so is the lesser term.
                ends = [end for each in _least(own) for end in self._ends(cut, each)] * with_ends
                for each in [*later, *ends]:
                    if each.is_constant or not each.is_linear or not each.leaves <= scope:
                        continue
                    each = tightened(each)  # A loop that doubles must not pile up multiples.
                    if all(each.direction != old.direction for old in own):
                        own += [each] * (len(own) < _MOST_DERIVED)
        return found


def _log_factorial(argument: Poly) -> Poly:
    return apply("Log2", apply("Factorial", argument))


def _least(terms: Sequence[Poly]) -> list[Poly]:
    """Of those that differ only by a constant."""
    falling = sorted(terms, key=lambda term: -term.constant)
    return list({term.direction: term for term in falling}.values())


def _variables(guards: Sequence[Poly]) -> list[Poly]:
    return [of_atom(atom) for guard in guards for atom in guard.atoms]
