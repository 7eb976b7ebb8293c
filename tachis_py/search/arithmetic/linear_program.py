"""Linear programs with exact answers: HiGHS finds a vertex, and rationals then pin it down."""

from __future__ import annotations

import os
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any, TypeAlias

from tachis_py.search.arithmetic.polynomial import (
    Monomial,
    Poly,
    Rational,
    lift,
    split_unknown,
    unknown,
)
from tachis_py.search.limits import Budget, GaveUpError

Solution: TypeAlias = dict[int, Fraction]  # the columns that are not zero
_Row: TypeAlias = dict[int, Rational]

_CONSTANT = -1  # in a row, the key of its constant: each row sums to zero
MOST_COLUMNS = 60_000
_SMALL_DENOMINATOR = 10**4
_LARGE_CONSTANT = 10**4
_DEAREST_PIVOT = 250  # in units of work; the largest programs are also the sparsest
_NOISE = 1e-9


class LinearProgram:
    """No column is negative, so a coefficient of any sign is the difference of two."""

    def __init__(self, most_columns: int = MOST_COLUMNS) -> None:
        self._most_columns = most_columns
        self._penalties: list[float] = []
        self._rows: list[_Row] = []
        self._solver: Any = None

    @property
    def size(self) -> int:
        return len(self._penalties)

    def coefficient(self, penalty: float, *, signed: bool = True) -> Poly:
        """A new unknown. Its size adds `penalty` to the objective, to favour simple answers."""
        number = len(self._penalties)
        self._penalties += [penalty, penalty]
        if not signed:
            self._rows.append({number + 1: 1})
        return unknown(number)

    def require_sum(self, poly: Poly, parts: Sequence[Poly]) -> range:
        """Makes `poly` a sum of the parts with weights, and gives the weights' columns."""
        first = len(self._penalties)
        self._penalties += [0.0] * len(parts)
        if len(self._penalties) > self._most_columns:
            raise GaveUpError("its arithmetic has too many cases")
        rows = defaultdict[Monomial, _Row](dict)
        for monomial, value in poly.terms.items():
            owner, rest = split_unknown(monomial)
            if owner is None:
                rows[rest][_CONSTANT] = value
            else:
                rows[rest] |= {owner.number: value, owner.number + 1: -value}
        for column, part in enumerate(parts, first):
            for monomial, value in part.terms.items():
                rows[monomial][column] = -value
        self._rows += rows.values()
        return range(first, len(self._penalties))

    def minimize(self, objective: Mapping[int, float], budget: Budget) -> list[float] | None:
        """An optimal vertex, or None if there is no solution. No row may be added later."""
        if not self._penalties:
            return None if self._rows else []
        costs = list(self._penalties)
        for number, weight in objective.items():
            costs[number] += weight
            costs[number + 1] -= weight
        if self._solver is None:
            budget.spend(500 + sum(map(len, self._rows)))
        solver = self._solver = self._solver or self._load()
        pivot = 5 + min(len(self._rows) // 20, _DEAREST_PIVOT)
        solver.changeColsCost(len(costs), range(len(costs)), costs)
        solver.setOptionValue("time_limit", solver.getRunTime() + max(budget.seconds_left, 0.0))
        most_pivots = min(max(budget.left, 0) / pivot + 1, 1e9)
        solver.setOptionValue("simplex_iteration_limit", int(most_pivots))
        solver.run()
        budget.spend(pivot * max(solver.getInfo().simplex_iteration_count, 0))
        if solver.modelStatusToString(solver.getModelStatus()) != "Optimal":
            return None
        return list(solver.getSolution().col_value)

    def solve(self, objective: Mapping[int, float], budget: Budget) -> Solution | None:
        """An exact optimum. Large constants are scaled down, since HiGHS's tolerances are fixed."""
        constants = (Fraction(row[_CONSTANT]) for row in self._rows if _CONSTANT in row)
        largest = max(map(abs, constants), default=Fraction(0))
        scale = largest if largest > _LARGE_CONSTANT else 1
        for row in self._rows if scale > 1 else ():
            if _CONSTANT in row:
                row[_CONSTANT] = Fraction(row[_CONSTANT]) / scale
        vertex = self.minimize(objective, budget)
        solution = None if vertex is None else self.exact(vertex)
        return solution and {column: value * scale for column, value in solution.items()}

    def exact(self, vertex: Sequence[float]) -> Solution | None:
        """The rational solution that `vertex` approximates, unless rounding has misled HiGHS."""
        guess = {
            column: Fraction(value).limit_denominator(_SMALL_DENOMINATOR)
            for column, value in enumerate(vertex)
            if value > _NOISE
        }
        rows = [
            {j: c for j, c in row.items() if j in guess or j == _CONSTANT} for row in self._rows
        ]
        if any(sum(c * guess.get(j, 1) for j, c in row.items()) for row in rows):
            solution = _solve([row for row in rows if row], guess)
            return solution if solution and min(solution.values()) >= 0 else None
        return guess

    def _load(self) -> Any:
        highspy = load_solver()

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._penalties), len(self._rows)
        model.col_cost_ = self._penalties
        model.col_lower_ = [0.0] * len(self._penalties)
        model.col_upper_ = [highspy.kHighsInf] * len(self._penalties)
        model.row_lower_ = model.row_upper_ = [-float(row.get(_CONSTANT, 0)) for row in self._rows]
        starts, columns, values = [0], list[int](), list[float]()
        for row in self._rows:
            columns += (j for j in row if j != _CONSTANT)
            values += (float(c) for j, c in row.items() if j != _CONSTANT)
            starts.append(len(columns))
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = starts, columns, values
        solver = highspy.Highs()
        for option, setting in (("output_flag", False), ("threads", 1), ("solver", "simplex")):
            solver.setOptionValue(option, setting)
        solver.passModel(model)
        return solver


def load_solver() -> Any:
    """HiGHS, which is slow to import. It brings NumPy, whose pool of threads is of no use here."""
    if "numpy" in sys.modules or "OPENBLAS_NUM_THREADS" in os.environ:
        return import_module("highspy")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    try:
        return import_module("highspy")
    finally:
        del os.environ["OPENBLAS_NUM_THREADS"]


def fill(poly: Poly, solution: Solution) -> Poly:
    """The polynomial with each coefficient's value in place of its unknown."""
    numbers = {leaf: leaf.number for leaf in poly.leaves if leaf.kind == "unknown"}
    values = {leaf: solution.get(i, 0) - solution.get(i + 1, 0) for leaf, i in numbers.items()}
    return poly.substitute({leaf: lift(value) for leaf, value in values.items()})


def _solve(rows: list[_Row], guess: Solution) -> Solution | None:
    """Sparse Gaussian elimination. A column that the rows leave open keeps its guess."""
    users = defaultdict[int, set[int]](set)
    for i, row in enumerate(rows):
        for column in row:
            users[column].add(i)
    pending, solved = set(range(len(rows))), list[tuple[int, _Row]]()
    while pending:
        shortest = min(len(rows[i]) for i in pending)
        for i in sorted(i for i in pending if len(rows[i]) <= shortest + 1):
            pending.remove(i)
            row = rows[i]
            columns = [j for j in row if j != _CONSTANT]
            if not columns:
                if row:
                    return None
                continue
            pivot = min(columns, key=lambda j: len(users[j]))
            slope = Fraction(row.pop(pivot))
            definition: _Row = {j: -c / slope for j, c in row.items()}
            solved.append((pivot, definition))
            for other in users[pivot] & pending:
                factor = rows[other].pop(pivot, 0)
                for j, c in definition.items() if factor else ():
                    users[j].add(other)
                    if not (updated := rows[other].pop(j, 0) + factor * c):
                        continue
                    rows[other][j] = updated
    solution = dict(guess)
    for column, definition in reversed(solved):
        solution[column] = Fraction(sum(c * solution.get(j, 1) for j, c in definition.items()))
    return solution
