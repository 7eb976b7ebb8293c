"""How an exploration makes moves: each becomes a step of its script, or asks for a split."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    assignment,
    negation,
    symbol,
)
from tachis_py.search.data import tables
from tachis_py.search.data.folding import Folder
from tachis_py.search.data.forms import Forms
from tachis_py.search.data.gathering import Gatherer
from tachis_py.search.data.kinds import Node
from tachis_py.search.data.loads import Loads, Made
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.settling import Settler
from tachis_py.search.limits import Budget
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.explore import Explorer, Trail, assume
from tachis_py.search.symbolic.graph import (
    Dead,
    Know,
    Procedure,
    Script,
    Split,
)
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import StuckError, UndecidedError
from tachis_py.search.symbolic.policy import Policy
from tachis_py.search.symbolic.values import (
    Deed,
)

_MOVE = 400  # the work of looking a state over


class MovingExplorer(Explorer):
    def __init__(self, goal: Goal, policy: Policy, budget: Budget, forms: Forms) -> None:
        super().__init__(goal, policy, budget)
        self._forms, self._settler = forms, Settler(forms)
        self._ahead: Atom | None = None  # the draw that is being looked ahead from
        self._kept_apart: Hashable = None
        self._wants_ranks = False
        self._loads = Loads()

    def _moving(
        self, machine: Machine, trail: Trail, act: Callable[[Mover], object]
    ) -> Script | None:
        """The script that makes the moves of `act` and goes on. None if that gives False."""
        self._budget.spend(_MOVE)
        mover = Mover(machine, trail.source.procedure.ghosts)
        try:
            if act(mover) is False:
                return None
        except UndecidedError as undecided:
            return Explorer._split(self, machine, trail, undecided.condition)
        except StuckError:
            return Dead("beyond the search", machine.place.line)
        return self._after(mover, trail)

    def _after(self, mover: Mover, trail: Trail) -> Script:
        self._budget.spend(_MOVE * len(mover.moves))
        facts = trail.facts.extended(*(fact for move in mover.moves for fact in move.facts))
        elements, opened = (*trail.elements, *mover.elements), (*trail.opened, *mover.opened)
        trail = trail._replace(facts=facts, elements=elements, opened=opened)
        script = self._apart(mover.machine, trail, mover.distinct)
        for move in reversed(mover.moves):
            move.rest, script = script, move
        return script

    def _apart(self, machine: Machine, trail: Trail, distinct: list[Poly]) -> Script:
        """Splits on the signs of terms that are not 0."""
        if not distinct or trail.facts.conflict is not None:
            return self._follow(machine, trail)
        gap, *others = distinct
        above = self._apart(*assume(machine, trail, gap, gap - 1), others)
        below = self._apart(*assume(machine, trail, negation(gap)), others)
        return Split(gap, Know(gap - 1, above), below)

    def _gatherer(self, mover: Mover, trail: Trail) -> Gatherer:
        is_main = trail.source.procedure is self._main
        tests = [test for test in self._forms.tests if is_main or not test.limit.leaves]
        return Gatherer(self._forms, mover, tests, trail.facts)

    def _gather(
        self, machine: Machine, trail: Trail, spot: Spot, anchor: Hashable
    ) -> Script | None:
        return self._moving(
            machine, trail, lambda m: self._gatherer(m, trail).sequence(spot, anchor)
        )

    def _folder(self, mover: Mover, trail: Trail) -> Folder:
        procedure, machine = trail.source.procedure, mover.machine

        def unchanging() -> list[Poly]:
            return [*map(symbol, range(self._goal.inputs)), *tables.measurements(machine)]

        def steady(kind: Node) -> tuple[Poly, ...]:
            if procedure is self._main:
                return tuple(unchanging()[place] for place in kind.needed)
            given = procedure.nodes[0].pattern.cells.values()
            deeds = (each.more for each in given if isinstance(each, Deed) and each.kind is kind)
            return next(deeds, (ZERO,) * len(kind.needed))

        def tell(kind: Node, keys: list[Poly]) -> None:
            if procedure is self._main and keys and not kind.load:
                made = Made([*keys, *unchanging()], machine.facts, trail.facts)
                self._loads.note(kind, made, trail.opened)

        return Folder(self._forms, mover, steady, tell)

    def _in_inputs(self, term: Poly, procedure: Procedure) -> Poly | None:
        """The term in the inputs that it was at the first call of each procedure, if any."""
        while all(atom.number < procedure.ghosts for atom in term.leaves):
            if procedure is self._main:
                return term
            caller, arrival = self._first_calls[procedure]
            match = self._join(procedure.nodes[0], arrival)
            term, procedure = term.substitute(assignment(match.arguments)), caller
        return None
