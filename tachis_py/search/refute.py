"""Counterexamples, from running the program on concrete inputs over all of its draws.

A run that raises or that breaks `ensures` is one. So is a finite part of the tree of runs
whose expected cost, summed exactly, is already above the bound. Nothing is sampled.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from tachis_py.frontend import boundary, formula
from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.items import ExceptionClass, Function
from tachis_py.randml import terms
from tachis_py.search import inputs, syntax
from tachis_py.search.limits import Deadline
from tachis_py.search.machine import Machine, start
from tachis_py.search.operators import StuckError
from tachis_py.search.patterns import snapshot
from tachis_py.search.values import Code, Left, Pair, Right, Value, of_constant

_SMALL_INPUTS = 40
_LARGER_SIZES = (8, 30, 120)
_FIRST_SHARE = 600  # transitions for each input
_BOOKKEEPING = 30  # what comparing a state counts as, in transitions
_MOST_OUTCOMES = 128  # of one draw; leaving out the others only lowers the sum
_LONGEST = 2000  # transitions in one stretch
_WIDEST = 2000  # states at one depth, of which the likeliest are kept
_DEEPEST = 300  # frames of a state that is compared with the others


@dataclass(frozen=True)
class Counterexample:
    """`detail` is the exception, the result or the error, and `cost` a lower bound."""

    kind: Literal["undefined", "cost", "raises", "ensures", "type error"]
    inputs: Inputs
    detail: object = None
    draws: tuple[int, ...] = ()
    line: int = 0
    cost: Fraction = Fraction(0)
    exact: bool = False


class _Run(NamedTuple):
    chance: Fraction
    machine: Machine
    draws: tuple[int, ...]


class Refuter:
    """Unfolds small inputs and a few larger ones side by side, going on where it left off."""

    def __init__(self, function: Function, deadline: Deadline) -> None:
        self._function, self._deadline = function, deadline
        self._spent = 0
        self._share = _FIRST_SHARE

    @cached_property
    def _unfoldings(self) -> list[Unfolding]:
        function = self._function
        tried = list(islice(inputs.small(function), _SMALL_INPUTS))
        for size in _LARGER_SIZES:
            tried += (each for each in inputs.around(function, size, 3) if each not in tried)
        root = syntax.root(function.program.entry)
        return [Unfolding(function, root, each) for each in tried]

    def search(self, effort: int) -> Counterexample | None:
        """Goes on until the machine has made about `effort` transitions since the first call."""
        while self._spent < effort and (live := [u for u in self._unfoldings if not u.finished]):
            for unfolding in live:
                before = unfolding.transitions
                if found := unfolding.advance(self._share, self._deadline):
                    return found
                self._spent += unfolding.transitions - before
            self._share += self._share // 2
        return None


class Unfolding:
    """The runs from one input, unfolded from one loop round, call or draw to the next.

    `cost` is the expected cost of what has been unfolded, so never above the true one.
    """

    def __init__(self, function: Function, root: syntax.Syntax, given: Inputs) -> None:
        self._function, self._inputs = function, given
        arguments = syntax.Syntax(terms.Val(boundary.arguments(function, given)), {})
        self._runs = [_Run(Fraction(1), start(root, of_constant(arguments, 1), function.line), ())]
        self._complete = True
        self.cost = Fraction(0)
        self.transitions = 0

    @property
    def finished(self) -> bool:
        return not self._runs

    def advance(self, effort: int, deadline: Deadline) -> Counterexample | None:
        """Unfolds about `effort` further transitions."""
        try:
            claimed = self._function.claim.cost
            bound = enclose(claimed, self._inputs).high if claimed else math.inf
        except UndefinedError as error:
            return Counterexample("undefined", self._inputs, str(error))
        except UndecidedError:
            bound = math.inf
        end = self.transitions + effort
        while self._runs and self.transitions < end:
            if found := self._unfold(deadline):
                return found
            if self.cost > bound:
                # A little further, in case the program is short and its cost can be exact.
                end = min(end, self.transitions + _FIRST_SHARE)
        exact = self._complete and self.finished
        return (
            Counterexample("cost", self._inputs, cost=self.cost, exact=exact)
            if self.cost > bound
            else None
        )

    def _unfold(self, deadline: Deadline) -> Counterexample | None:
        merged: dict[Hashable, _Run] = {}
        for run in self._runs:
            for successor in self._successors(run, deadline):
                if isinstance(successor, Counterexample):
                    return successor
                twin = merged.setdefault(key := _key(successor), successor)
                if twin is not successor:
                    merged[key] = twin._replace(chance=twin.chance + successor.chance)
                self.transitions += _BOOKKEEPING
        self._runs = sorted(merged.values(), key=lambda run: -run.chance)[:_WIDEST]
        self._complete &= len(merged) <= _WIDEST
        return None

    def _successors(self, run: _Run, deadline: Deadline) -> Iterator[_Run | Counterexample]:
        machine = run.machine.fork()
        try:
            while (stop := machine.run(past_cut=True)) == "cut" and not _is_rest(machine):
                deadline.check()
        except StuckError as stuck:
            self._complete = False
            if stuck.certain:
                yield Counterexample(
                    "type error", self._inputs, None, run.draws, machine.place.line
                )
            return
        deadline.check()
        self.transitions += machine.meter.transitions
        self.cost += run.chance * machine.meter.cost(self._function.model).constant
        if stop == "finished":
            yield from self._judge(machine, run.draws)
        elif stop == "draw":
            assert isinstance(machine.focus, int)
            count, half = machine.focus + 1, _MOST_OUTCOMES // 2
            self.cost += run.chance * self._draw_cost(count)
            self._complete &= count <= _MOST_OUTCOMES
            for i in sorted({*range(min(half, count)), *range(max(count - half, 0), count)}):
                yield _Run(run.chance / count, machine.drawn(i), (*run.draws, i))
        else:
            yield run._replace(machine=machine)

    def _draw_cost(self, count: int) -> Fraction:
        if self._function.model != "entropy":
            return Fraction(self._function.model in ("draws", "all"))
        bits = enclose(formula.apply("log2", formula.number(count)), {})
        self._complete &= bits.low == bits.high
        return bits.low

    def _judge(self, machine: Machine, draws: tuple[int, ...]) -> Iterator[Counterexample]:
        function = self._function
        outcome = boundary.outcome(function, _as_term(machine.focus))
        if isinstance(outcome, ExceptionClass):
            if outcome not in function.allowed_exceptions:
                yield Counterexample(
                    "raises", self._inputs, outcome.name, draws, machine.latest_line
                )
        elif outcome.result is not None or function.result is None:
            result = 0 if outcome.result is None else outcome.result
            try:
                met = holds(function.claim.ensures, {**self._inputs, "result": result})
            except UndefinedError:
                met = False
            except UndecidedError:
                met = True
            if not met:
                yield Counterexample("ensures", self._inputs, outcome.result, draws)


def _is_rest(machine: Machine) -> bool:
    """Whether to stop at this cut: runs may meet there, or this stretch has been a long one."""
    assert isinstance(machine.focus, Code)
    return machine.focus.syntax.cut in ("loop", "function") or machine.meter.transitions > _LONGEST


def _key(run: _Run) -> Hashable:
    frame, depth = run.machine.stack, 0
    while frame and depth < _DEEPEST:
        frame, depth = frame.rest, depth + 1
    if frame or not run.machine.running:
        return id(run.machine)
    state = snapshot(run.machine)
    return state.location, state.signature()


def _as_term(value: Value) -> terms.Value:
    match value:
        case Pair(first, second):
            return terms.DataV("PairV", (_as_term(first), _as_term(second)))
        case Left(inner) | Right(inner):
            return terms.DataV("InjLV" if isinstance(value, Left) else "InjRV", (_as_term(inner),))
    return terms.LitV(value if isinstance(value, int) else None)
