"""Certificates for a claim, with its bound found first if it has none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, reduce

from tachis_py.frontend import formula
from tachis_py.frontend.formula import Apply, Formula
from tachis_py.search.arithmetic.estimates import Point
from tachis_py.search.arithmetic.linear_program import MOST_COLUMNS
from tachis_py.search.arithmetic.polynomial import Poly, content, negation
from tachis_py.search.limits import Deadline, GaveUpError, OutOfTimeError
from tachis_py.search.potentials.ranking import (
    MIDDLING,
    SMALL,
    WORTHWHILE,
    Best,
    Needs,
    improves,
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
from tachis_py.search.potentials.templates import Shape
from tachis_py.search.presentation import simplify
from tachis_py.search.strategy.analysis import Analysis
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.verdict import Certificates, Certified, Either

_MOST_MINIMANDS = 3
_OPTIONAL_COLUMNS = 12_000  # of a linear program that may only improve on a bound
_EXACT = 0.005  # the share of the credits that may go unspent, for no other shape to be tried


def rounds(goal: Goal, analysis: Analysis, certifier: Certifier, best: Best) -> Iterator[None]:
    """Tries one round of template shapes at a time, and leaves what it finds in `best`."""
    search = _Search(goal, analysis, certifier, best.deadline)
    for shapes in analysis.templates.shapes():
        if cost := goal.function.claim.cost:
            best.certified = search.prove(cost, shapes)
        else:
            search.improve(best, shapes)
        yield


class _Search:
    def __init__(
        self, goal: Goal, analysis: Analysis, certifier: Certifier, deadline: Deadline
    ) -> None:
        self._goal, self._analysis = goal, analysis
        self._certifier, self._deadline = certifier, deadline

    @cached_property
    def _points(self) -> list[Point]:
        return sample_points(self._goal.function)

    def prove(self, cost: Formula, shapes: Sequence[Shape]) -> Certified | None:
        if solution := self._showing(cost, shapes):
            return self._certified([(cost, solution)])
        minimands = _minimands(cost)
        solutions = [self._showing(each, shapes) for each in minimands] if minimands[1:] else [None]
        pieces = [(each, s) for each, s in zip(minimands, solutions, strict=False) if s]
        return self._certified(pieces, cost) if len(pieces) == len(minimands) else None

    def improve(self, best: Best, shapes: Sequence[Shape]) -> None:
        for found in self._solutions(shapes, best.needs):
            tried = [self._piece(each) for each in self._alternatives(found)]
            pieces = list(filter(None, tried))
            if tried[0] and (certified := self._certified(pieces)):
                best.replace(certified, [solution for _, solution in pieces], self._points)
                return

    def _solutions(self, shapes: Sequence[Shape], to_beat: Needs) -> list[Approximate]:
        """The best first."""
        found: list[Approximate] = []
        points, deadline, least = self._points, self._deadline, to_beat
        with suppress(OutOfTimeError):
            for shape in shapes:
                columns = _OPTIONAL_COLUMNS if least else MOST_COLUMNS
                problem = self._problem(shape, None, columns, deadline)
                if not (solution := problem and problem.solve(points, deadline)):
                    continue
                needs = {point: solution.need_at(point) for point in points}
                if to_beat and not supersedes(needs, to_beat):
                    continue
                if found and not improves(needs, least):
                    found.append(solution)
                    continue
                if not found:  # Improving on a bound must not cost the bound itself.
                    deadline = deadline.share(1 / 2)
                found, least = [solution, *found], needs
                if _is_final(solution, shape, points):
                    break
        self._deadline.check()
        return found

    def _problem(
        self, shape: Shape, bound: Poly | None, most_columns: int, deadline: Deadline
    ) -> Problem | None:
        graph, templates = self._analysis.graph, self._analysis.templates
        try:
            return Problem(graph, templates, shape, bound, most_columns, deadline)
        except GaveUpError:
            return None

    def _showing(self, cost: Formula, shapes: Sequence[Shape]) -> Solution | None:
        problems = (
            self._problem(shape, self._goal.term(cost), MOST_COLUMNS, self._deadline)
            for shape in shapes
        )
        solutions = (problem.solve((), self._deadline) for problem in problems if problem)
        return next((each.exact for each in solutions if each and each.exact), None)

    def _alternatives(self, best: Approximate) -> list[Approximate]:
        """Solutions of the same shape as `best`, each much the smallest at some inputs."""
        points = self._points
        chosen, largest = [best], [point for point in points if point.size == points[-1].size]
        worthwhile = self._goal.inputs > 1 and best.problem.size <= _OPTIONAL_COLUMNS // 4
        for point in largest if worthwhile else ():
            least = min(each.need_at(point) for each in chosen)
            if least > point.size / 4 and len(chosen) < _MOST_MINIMANDS:
                other = best.problem.solve(points, self._deadline, favourite=point)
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

    def _piece(self, found: Approximate) -> tuple[Formula, Solution] | None:
        solution = found.exact
        bound = solution and simplify.bound(
            self._goal, solution.need, self._points, self._certifier, self._deadline
        )
        return (bound, solution) if bound and solution else None

    def _certified(
        self, pieces: list[tuple[Formula, Solution]], cost: Formula | None = None
    ) -> Certified | None:
        """Certifies the least of the pieces' bounds, which is `cost` if that is given."""
        function = self._goal.function
        cost = cost or _least([bound for bound, _ in pieces])
        function = function.claiming(cost=cost)
        try:
            return Certified(
                function, self._cases(replace(self._goal, function=function), pieces, ())
            )
        except (FailedError, GaveUpError):
            return None

    def _cases(
        self, goal: Goal, pieces: list[tuple[Formula, Solution]], given: tuple[Poly, ...]
    ) -> Certificates:
        (bound, solution), *others = pieces
        if not others:
            return self._certifier.certificate(goal, solution, given)
        margin = goal.term(_least([other for other, _ in others])) - goal.term(bound)
        # With halves in it, it cannot be taken for one of the program's own conditions.
        margin *= 1 / (2 * content(margin)) if margin else 1
        yes = self._certifier.certificate(goal, solution, (*given, margin))
        return Either(margin, yes, self._cases(goal, others, (*given, negation(margin))))


def _is_final(solution: Approximate, shape: Shape, points: list[Point]) -> bool:
    """Whether the other shapes of a round are not worth trying."""
    if shape.modest:  # It may be exact where it is tried, and yet lack a kink elsewhere.
        return all(solution.need_at(p) < SMALL for p in points if p.size == points[-1].size)
    return bool(solution.exact and max(waste([solution.exact], points, MIDDLING) or [1]) < _EXACT)


def _least(costs: list[Formula]) -> Formula:
    return reduce(lambda a, b: formula.apply("min", a, b), costs)


def _minimands(cost: Formula) -> list[Formula]:
    if isinstance(cost, Apply) and cost.operator == "min":
        return [each for operand in cost.operands for each in _minimands(operand)]
    return [cost]
