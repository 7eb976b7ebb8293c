"""Potentials of a given shape by linear programming, and the certificate that they make."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from tachis_py.frontend.formula import definedness
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.estimates import Point, linear_estimate, objective
from tachis_py.search.arithmetic.inequalities import Plan, UnprovedError, constrain, map_plan, prove
from tachis_py.search.arithmetic.linear_program import LinearProgram, fill
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Poly,
    apply,
    has_unknowns,
    indicator,
    outermost_inverse,
    split_unknown,
    total,
)
from tachis_py.search.classes import LAWS
from tachis_py.search.classes.harmonic import SECOND_TRY
from tachis_py.search.classes.shape import Shape
from tachis_py.search.facts.obligations import Obligation, Walk, context
from tachis_py.search.facts.scale import Scale
from tachis_py.search.limits import Budget
from tachis_py.search.potentials.templates import Templates
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import Call, Cut, Ghost, Graph, Opened, Script, Told, steps
from tachis_py.search.verdict import Certificate

_PENALTY = 1e-6  # on the size of each coefficient, and a little more for a complicated term


@dataclass(frozen=True)
class Solution:
    """`need` is the credits that a run needs at the start. All is in the unit of `scale`."""

    graph: Graph
    shape: Shape
    scale: Scale
    potentials: Mapping[Cut, Poly]
    covers: Mapping[Hashable, Poly]
    plans: Mapping[Hashable, Plan]
    need: Poly

    def walk(self, allowed: frozenset[int]) -> Walk:
        """One that counts costs as the program does, and not in the unit."""
        unit = self.scale.unit
        potentials = {cut: each * unit for cut, each in self.potentials.items()}
        return Walk(potentials, lambda step, *_: self.covers.get(step, ZERO) * unit, allowed)

    def plan(self, key: Hashable) -> Plan:
        """For an obligation of `walk`."""
        return map_plan(self.plans.get(key, ()), lambda lemma: lemma * self.scale.unit)

    @cached_property
    def spare(self) -> Mapping[Hashable, Poly]:
        """By how much each obligation about credits is met."""
        walk = Walk(
            self.potentials, lambda step, *_: self.covers.get(step, ZERO), frozenset(), self.scale
        )
        for node in self.graph.nodes:
            walk.node(node)
        return {each.key: each.goal for each in walk.obligations if each.kind == "cost"}


class FailedError(Exception):
    def __init__(self, obligation: Obligation) -> None:
        self.obligation = obligation


class Problem:
    """The constraints on potentials of one shape; with a `bound`, on those that show it."""

    def __init__(
        self,
        graph: Graph,
        templates: Templates,
        shape: Shape,
        bound: Poly | None,
        most_columns: int,
        budget: Budget,
    ) -> None:
        self._graph, self._shape, self.scale = graph, shape, templates.scale
        self._program = LinearProgram(most_columns)
        self._covers: dict[Hashable, Poly] = {}
        self._potentials = {
            cut: self._combination(templates.terms(cut, shape), not shape.modest)
            for cut in graph.cuts
        }
        budget.spend(20 * self.size)
        walk = Walk(self._potentials, self._cover, frozenset(), self.scale)
        assert graph.start.script
        here = context(graph.start.invariant)
        self._need = walk.need(graph.start.script, here)
        if bound is not None:
            walk.obligations.append(
                Obligation(
                    "cost", here, self.scale.in_units(bound) - self._need, graph.start, _START
                )
            )
        for cut in graph.cuts:
            if cut in templates.relevance.costly:
                walk.nonnegative(cut)
                if cut.script:
                    walk.node(cut)
        budget.spend(4 * sum(5 + len(each.goal.terms) for each in walk.obligations))
        self._plans = {
            obligation.key: constrain(obligation.branch(LAWS), self._program, budget)
            for obligation in walk.obligations
            if obligation.kind == "cost" and obligation.goal
        }

    def solve(
        self, points: Sequence[Point], budget: Budget, favourite: Point | None = None
    ) -> Approximate | None:
        """The solution that needs least at the points, and above all at the `favourite`."""
        budget.spend(3 * len(points) * len(self._need.terms))
        scale = 0.5 - self._shape.degree
        weights = {p: (1000 if p is favourite else 1) * p.size**scale for p in points}
        vertex = self._program.minimize(objective(self._need, weights), budget)
        return None if vertex is None else Approximate(self, vertex)

    @property
    def size(self) -> int:
        return self._program.size

    def need_at(self, vertex: Sequence[float], point: Point) -> float:
        parts = linear_estimate(self._need, point.values).items()
        return sum(x if i is None else x * (vertex[i] - vertex[i + 1]) for i, x in parts)

    def exact(self, vertex: Sequence[float]) -> Solution | None:
        if (columns := self._program.exact(vertex)) is None:
            return None

        def filled(poly: Poly) -> Poly:
            return fill(poly, columns)

        return Solution(
            self._graph,
            self._shape,
            self.scale,
            {cut: filled(potential) for cut, potential in self._potentials.items()},
            {step: filled(cover) for step, cover in self._covers.items()},
            {key: map_plan(plan, filled) for key, plan in self._plans.items()},
            filled(self._need),
        )

    def _combination(self, terms: Sequence[Poly], signed: bool = True) -> Poly:
        penalties = (_PENALTY * (1 + term.degree + len(term.conditions)) for term in terms)
        return total(
            self._program.coefficient(p, signed=signed) * t
            for p, t in zip(penalties, terms, strict=True)
        )

    def _cover(self, step: Hashable, needs: list[Poly], first: int) -> Poly:
        """What the needs share, and a template made of their other monomials."""
        common = needs[0] if needs and not isinstance(step, Told) else ZERO
        common = common.where(
            lambda m: (
                not any(_is_fresh(atom, first) for atom in m)
                and all(need.terms.get(m) == common.terms[m] for need in needs)
            )
        )
        rests = [need - common for need in needs]
        monomials = dict.fromkeys(m for rest in rests for m in old_monomials(rest, first))
        if isinstance(step, Ghost) and any(_is_fresh(a, first) for a in _logarithms(rests)):
            # A logarithm of a part is bounded by that of the whole, as the script's cut has it.
            whole = apply("Log2", step.weight + 1) if isinstance(step, Opened) else ZERO
            monomials |= dict.fromkeys(old_monomials(self._potential_before(step) + whole, first))
        if isinstance(step, Call) and self._graph.kinds:
            plain = (m for m in monomials if not outermost_inverse(Poly({m: 1})))
            monomials = dict.fromkeys([*plain, *_means(step, rests, first)])
        is_told = isinstance(step, Told) or (
            isinstance(step, Call) and step.entry.target.pattern.tallies()
        )
        if is_told and any(rests):  # What a tally was may only now be known.
            assert isinstance(step, Told | Call)
            monomials |= dict.fromkeys(old_monomials(self._potential_before(step), first))
        if isinstance(step, Told):
            monomials = {m: None for m in monomials if not _reads_item(Poly({m: 1}))}
        terms = [ONE, *(Poly({m: 1}) for m in monomials if m)] if any(rests) else []
        cover = self._covers[step] = common + self._combination(terms)
        return cover

    def _potential_before(self, step: Script) -> Poly:
        source = next(node for node in self._graph.nodes if step in steps(node.script))
        return self._potentials.get(source, ZERO)


@dataclass(frozen=True)
class Approximate:
    """A solution in floating point."""

    problem: Problem
    vertex: Sequence[float]

    def need_at(self, point: Point) -> float:
        return self.problem.need_at(self.vertex, point)

    @cached_property
    def exact(self) -> Solution | None:
        return self.problem.exact(self.vertex)


_START = "start"


def _means(call: Call, needs: list[Poly], first: int) -> Iterator[Monomial]:
    """For a mean over the rows that a call gives, which by another of its exits may be none."""
    for need, exit in product(filter(outermost_inverse, needs), call.returns):
        for monomial in old_monomials(need.substitute(call.determined(exit)), first):
            if inverse := outermost_inverse(term := Poly({monomial: 1})):
                yield from (term * indicator(inverse.operands[0] - 1)).terms


def _is_fresh(atom: Atom, first: int) -> bool:
    return any(leaf.kind == "symbol" and leaf.number >= first for leaf in atom.leaves)


def _reads_item(term: Poly) -> bool:
    return any(atom.kind == "Entry" for atom in term.all_atoms())


def _logarithms(terms: list[Poly]) -> list[Atom]:
    return [atom for term in terms for atom in term.all_atoms() if atom.kind == "Log2"]


def old_monomials(poly: Poly, first: int) -> list[Monomial]:
    """The monomials of each branch of a term, less their unknowns and their fresh factors."""
    found: list[Monomial] = []
    for monomial in poly.terms:
        factors = split_unknown(monomial)[1]
        branching = [
            a
            for a in factors
            if a.kind == "Ite" and (has_unknowns(a.leaves) or _is_fresh(a, first))
        ]
        old = tuple(a for a in factors if a not in branching and not _is_fresh(a, first))
        found.append(old)
        for atom in branching:
            condition, *sides = atom.operands
            inner = [m for side in sides for m in old_monomials(side, first)]
            found += (tuple(sorted(old + m)) for m in inner)
            if not any(_is_fresh(leaf, first) for leaf in condition.leaves):
                found += (
                    m for each in inner for m in (indicator(condition) * Poly({each: 1})).terms
                )
    return found


class Certifier:
    """Proves obligations, each at most once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._proved: dict[tuple[tuple[Poly, ...], Poly], Refutation | None] = {}

    def refutation(self, obligation: Obligation, plan: Plan = ()) -> Refutation | None:
        key = obligation.context.facts, obligation.goal
        if key not in self._proved:
            is_difference = sum(atom.kind == "Harmonic" for atom in obligation.goal.atoms) > 1
            for laws in (LAWS, SECOND_TRY | LAWS)[: 1 + (is_difference and bool(obligation.key))]:
                with suppress(UnprovedError):
                    self._proved[key] = prove(obligation.branch(laws), self._budget, plan)
                    break
            self._proved.setdefault(key, None)
        return self._proved[key]

    def unsafe(self, graph: Graph, allowed: frozenset[int]) -> list[Obligation]:
        """The obligations that fail whatever the potentials are."""
        walk = Walk({}, lambda *_: ZERO, allowed)
        for node in graph.nodes:
            walk.node(node)
        return [o for o in walk.obligations if o.kind == "safety" and not self.refutation(o)]

    def certificate(self, goal: Goal, solution: Solution, extra: Sequence[Poly]) -> Certificate:
        """Proves the claim of `goal` where `extra` holds, or raises `FailedError`."""
        graph, cost = solution.graph, goal.function.claim.cost
        assert cost and graph.start.script
        codes = [raised.code for raised in goal.function.allowed_exceptions]
        walk = solution.walk(frozenset(codes))
        here = context([*graph.start.invariant, *extra])
        walk.obligations.append(
            Obligation("safety", here, goal.term(definedness(cost)), graph.start)
        )
        need = walk.need(graph.start.script, here)
        walk.obligations.append(
            Obligation("cost", here, goal.term(cost) - need, graph.start, _START)
        )
        walk.obligations += [Obligation("cost", context([]), ZERO, graph.start)] * (1 + len(codes))
        for procedure in graph.procedures:
            for cut in [*procedure.exits, *procedure.nodes]:
                walk.nonnegative(cut)
            for node in procedure.nodes:
                walk.node(node)
        for case in (case for cases in graph.kinds.values() for case in cases):
            walk.nonnegative(case)
        refutations = []
        for obligation in walk.obligations:
            if not (refutation := self.refutation(obligation, solution.plan(obligation.key))):
                raise FailedError(obligation)
            refutations.append(refutation)
        return Certificate(
            graph,
            here.facts,
            tuple(codes),
            walk.potentials,
            walk.annotations,
            tuple(refutations),
        )
