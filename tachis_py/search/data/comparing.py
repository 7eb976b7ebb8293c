"""What an exploration learns from a comparison of an element: a test, ranks, or a scan."""

from __future__ import annotations

from tachis_py.search.arithmetic.polynomial import (
    Poly,
    lift,
    of_atom,
)
from tachis_py.search.data import orders
from tachis_py.search.data.forms import Scan
from tachis_py.search.data.moving import MovingExplorer
from tachis_py.search.symbolic.explore import RestartError, Trail
from tachis_py.search.symbolic.graph import (
    Script,
)
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.tags import wrapper
from tachis_py.search.symbolic.values import (
    Test,
    Value,
)


class ComparingExplorer(MovingExplorer):
    def _split(self, machine: Machine, trail: Trail, condition: Poly) -> Script:
        """An element that is compared with an input or a constant gives a test to count by."""
        found = [(x, tag) for x, tag in trail.elements if x in condition.leaves]
        operator = machine.stack and machine.stack.operator
        is_building = machine.place.line == self._goal.function.line  # an input, that is
        if operator == "LtOp" and machine.stack and self._forms.scan:
            self._check_direction(machine.focus, machine.stack.content)
        if found and not is_building and operator in ("EqOp", "LeOp", "LtOp") and machine.stack:
            (x, tag), a, b = found[-1], machine.focus, machine.stack.content
            assert isinstance(a, int | Poly) and isinstance(b, int | Poly)
            gap = lift(b) - a - (operator == "LtOp")
            slope = gap.coefficient(x)
            limit = self._in_inputs(of_atom(x) - gap * slope, trail.source.procedure)
            if limit is None or abs(slope) != 1 or not gap.is_linear:
                if operator == "LtOp" and abs(slope) == 1:
                    self._learn_scan(Scan(not (found[1:] or self._forms.is_second), int(slope)))
                self._learn_ranks()
            elif operator == "EqOp":
                below = [] if limit.leaves else [Test(tag, "Below", limit)]
                self._forms.count(Test(tag, "Equal", limit), *below[: tag == wrapper("PyInt")])
            else:
                self._forms.count(Test(tag, "Below", limit + (slope < 0)))
        return super()._split(machine, trail, condition)

    def _learn_scan(self, scan: Scan) -> None:
        """An item is compared with one that was just read, or else with the best so far."""
        if self._forms.shuffles and not self._forms.scan and not self._wants_ranks:
            self._forms.scan = scan
            self._forms.boundaries.clear()
            raise RestartError

    def _check_direction(self, lower: Value, higher: Value) -> None:
        """Which of two items was read first need not tell which comes first in the list."""
        scan, sign = self._forms.scan, orders.direction(lower, higher)
        if scan and sign and not scan.of_records and not scan.is_sure:
            self._forms.scan = Scan(False, sign, is_sure=True)
            if sign != scan.sign:
                raise RestartError

    def _learn_ranks(self) -> None:
        was, self._forms.ranks = self._forms.ranks, True
        if self._wants_ranks and not was:
            raise RestartError
