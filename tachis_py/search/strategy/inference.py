"""Certificates for a claim, with its bound found first if it has none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

from tachis_py.frontend.formula import Formula
from tachis_py.search.arithmetic.estimates import Point
from tachis_py.search.arithmetic.linear_program import MOST_COLUMNS
from tachis_py.search.arithmetic.polynomial import Poly, content, negation
from tachis_py.search.classes.shape import Shape
from tachis_py.search.limits import Budget, DeferredError, GaveUpError, OutOfWorkError
from tachis_py.search.potentials.ranking import (
    MIDDLING,
    SMALL,
    WORTHWHILE,
    Needs,
    attempts_worth,
    improves,
    needs_of,
    sample_points,
    supersedes,
    waste,
)
from tachis_py.search.potentials.synthesis import (
    Approximate,
    Certifier,
    FailedError,
    Problem,
    Solution,
)
from tachis_py.search.presentation import simplify
from tachis_py.search.presentation.notation import least_of, minimands
from tachis_py.search.strategy.analysis import Analysis
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.verdict import Certificates, Certified, Either

_MOST_MINIMANDS = 3
_OPTIONAL_COLUMNS = 12_000  # of a linear program that may only improve on a bound
_GUESS_COLUMNS = 18_000  # of one whose template has guessed terms, as there are many such
_MOST_TOO_LARGE = 2
_POLISH = 4_000_000  # the work that the rest of a round may take, once one shape has a solution
_EXACT = 0.005  # the share of the credits that may go unspent, for no other shape to be tried


_Piece: TypeAlias = tuple[Formula, Solution]


@dataclass(frozen=True)
class Found:
    """A certificate, and the solutions that it was made of: one for each operand of a `min`.

    An inferred bound has the credits that it `needs` at sample inputs, and may be so loose
    that it is worth more `attempts`.
    """

    certified: Certified
    solutions: Sequence[Solution]
    needs: Needs = field(default_factory=dict)
    attempts: float = 0


@dataclass
class Inference:
    """The search for potentials on one graph. It passes over what `accept` does not.

    If it `defers`, it raises `DeferredError` where even linear potentials make a large problem.
    """

    goal: Goal
    analysis: Analysis
    certifier: Certifier
    budget: Budget
    accept: Callable[[Certified], bool]
    defers: bool = False
    _too_large: Counter[tuple[str, int, bool]] = field(default_factory=Counter)

    def attempt(self, shapes: Sequence[Shape], best: Found | None) -> Found | None:
        """Shows the claimed cost if there is one, and otherwise looks for a bound below `best`."""
        if cost := self.goal.function.claim.cost:
            return self._prove(cost, shapes)
        return self._improve(shapes, best.needs if best else {})

    @cached_property
    def _points(self) -> list[Point]:
        return sample_points(self.goal.function)

    def _prove(self, cost: Formula, shapes: Sequence[Shape]) -> Found | None:
        for solution in self._showing(cost, shapes):
            if certified := self._certified([(cost, solution)]):
                return Found(certified, [solution])
        # A linear program cannot clear a chance from a denominator, but a check of its answer can.
        for found in self._solutions(shapes, {}) if self._divides_by_chance(cost) else ():
            if found.exact and (certified := self._certified([(cost, found.exact)])):
                return Found(certified, [found.exact])
        parts = minimands(cost)
        pieces = [(part, next(self._showing(part, shapes), None)) for part in parts if parts[1:]]
        shown = [(part, solution) for part, solution in pieces if solution]
        if len(shown) == len(parts) and (certified := self._certified(shown, cost)):
            return Found(certified, [solution for _, solution in shown])
        return None

    def _divides_by_chance(self, cost: Formula) -> bool:
        tops = {top for top, _ in self.goal.floats}
        inverses = (atom for atom in self.goal.term(cost).all_atoms() if atom.kind == "Inv")
        return any(tops & atom.operands[0].leaves for atom in inverses)

    def _improve(self, shapes: Sequence[Shape], to_beat: Needs) -> Found | None:
        for found in self._solutions(shapes, to_beat):
            tried = [self._piece(each) for each in self._alternatives(found)]
            pieces = self._undominated(list(filter(None, tried)))
            if tried[0] and (certified := self._certified(pieces)):
                solutions = [solution for _, solution in pieces]
                needs = needs_of(solutions, self._points)
                return Found(certified, solutions, needs, attempts_worth(solutions, self._points))
        return None

    def _undominated(self, pieces: list[_Piece]) -> list[_Piece]:
        """Of the bounds that differ only by a constant, the least."""
        least: dict[Poly, _Piece] = {}
        for piece in pieces:
            term = self.goal.term(piece[0])
            rival = least.setdefault(term.direction, piece)
            if term.constant < self.goal.term(rival[0]).constant:
                least[term.direction] = piece
        return list(least.values())

    def _solutions(self, shapes: Sequence[Shape], to_beat: Needs) -> list[Approximate]:
        """The best first."""
        found: list[Approximate] = []
        points, budget, least = self._points, self.budget, to_beat
        unit, is_modest, name = self.analysis.templates.scale.unit, False, ""
        with suppress(OutOfWorkError):
            for shape in shapes:
                problem = self._problem(shape, None, budget, optional=bool(least))
                if not (solution := problem and problem.solve(points, budget)):
                    continue
                needs = {point: solution.need_at(point) * unit for point in points}
                if to_beat and not supersedes(needs, to_beat):
                    continue
                if found and not improves(needs, least, is_alike=shape.name == name == "linear"):
                    found.append(solution)
                    # A modest solution is final too, once a template with every kink is no better.
                    if is_modest and not shape.modest and _is_final(found[0], shape, points):
                        break
                    is_modest &= shape.modest
                    continue
                if not found:  # Improving on a bound must not cost the bound itself.
                    budget = budget.share(1 / 2).part(_POLISH)
                found, least, is_modest = [solution, *found], needs, shape.modest
                name = shape.name
                if _is_final(solution, shape, points):
                    break
        self.budget.spend(0)
        return found

    def _problem(
        self, shape: Shape, bound: Poly | None, budget: Budget, *, optional: bool = False
    ) -> Problem | None:
        """None if it is too large, or if too many others of its class and degree have been."""
        kind = shape.name, shape.degree, optional
        if self._too_large[kind] >= _MOST_TOO_LARGE:
            return None
        is_guess = bool(shape.functions or shape.terms)
        defers = self.defers and shape.name == "linear" and not optional
        columns = _GUESS_COLUMNS if is_guess or defers else MOST_COLUMNS
        columns = _OPTIONAL_COLUMNS if optional else columns
        try:
            return Problem(
                self.analysis.graph, self.analysis.templates, shape, bound, columns, budget
            )
        except GaveUpError:
            if defers:
                raise DeferredError from None
            self._too_large[kind] += is_guess
            return None

    def _showing(self, cost: Formula, shapes: Sequence[Shape]) -> Iterator[Solution]:
        problems = (self._problem(shape, self.goal.term(cost), self.budget) for shape in shapes)
        solutions = (problem.solve((), self.budget) for problem in problems if problem)
        return (each.exact for each in solutions if each and each.exact)

    def _alternatives(self, best: Approximate) -> list[Approximate]:
        """Solutions of the same shape as `best`, each much the smallest at some inputs."""
        points = self._points
        chosen, largest = [best], [point for point in points if point.size == points[-1].size]
        worthwhile = self.goal.inputs > 1 and best.problem.size <= _OPTIONAL_COLUMNS // 4
        for point in largest if worthwhile else ():
            least = min(each.need_at(point) for each in chosen)
            if least > point.size / 4 and len(chosen) < _MOST_MINIMANDS:
                other = best.problem.solve(points, self.budget, favourite=point)
                if other and other.need_at(point) < least - point.size / 8:
                    chosen.append(other)
        for each in chosen[:-1]:
            rest = [other for other in chosen if other is not each]
            if all(
                min(r.need_at(p) for r in rest) * WORTHWHILE <= each.need_at(p) + p.size / 8
                for p in points
            ):
                chosen = rest
        return chosen

    def _piece(self, found: Approximate) -> _Piece | None:
        solution = found.exact
        bound = solution and simplify.bound(
            self.goal, solution, self._points, self.certifier, self.budget
        )
        return (bound, solution) if bound and solution else None

    def _certified(self, pieces: list[_Piece], cost: Formula | None = None) -> Certified | None:
        """Certifies the least of the pieces' bounds, which is `cost` if that is given."""
        function = self.goal.function
        cost = cost or least_of([bound for bound, _ in pieces])
        function = function.claiming(cost=cost)
        try:
            cases = self._cases(replace(self.goal, function=function), pieces, ())
        except (FailedError, GaveUpError):
            return None
        certified = Certified(function, cases)
        return certified if self.accept(certified) else None

    def _cases(self, goal: Goal, pieces: list[_Piece], given: tuple[Poly, ...]) -> Certificates:
        (bound, solution), *others = pieces
        if not others:
            return self.certifier.certificate(goal, solution, given)
        margin = goal.term(least_of([other for other, _ in others])) - goal.term(bound)
        if margin.is_constant:
            return self._cases(goal, pieces[:1] if margin.constant >= 0 else others, given)
        # With halves in it, it cannot be taken for one of the program's own conditions.
        margin *= 1 / (2 * content(margin))
        yes = self.certifier.certificate(goal, solution, (*given, margin))
        return Either(margin, yes, self._cases(goal, others, (*given, negation(margin))))


def _is_final(solution: Approximate, shape: Shape, points: list[Point]) -> bool:
    """Whether the other shapes of a round are not worth trying."""
    if shape.modest:  # It may be exact where it is tried, and yet lack a kink elsewhere.
        return all(solution.need_at(p) < SMALL for p in points if p.size == points[-1].size)
    return bool(solution.exact and max(waste([solution.exact], points, MIDDLING) or [1]) < _EXACT)
