"""Counterexamples, from running the program on concrete inputs over all of its draws.

A run that raises or that breaks `ensures` is one. So is a finite part of the tree of runs
whose expected cost, summed exactly, is already above the bound. Nothing is sampled.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from tachis_py.frontend import boundary, formula
from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.items import ExceptionClass, Function
from tachis_py.randml import terms
from tachis_py.search import syntax
from tachis_py.search.limits import Deadline
from tachis_py.search.machine import Machine, start
from tachis_py.search.operators import StuckError
from tachis_py.search.patterns import snapshot
from tachis_py.search.values import Code, Left, Pair, Right, Value, of_constant

_MOST_OUTCOMES = 64  # of one draw; leaving out the others only lowers the sum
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


class Unfolding:
    """The runs from one input, unfolded from one loop round, call or draw to the next."""

    def __init__(self, function: Function, root: syntax.Syntax, inputs: Inputs) -> None:
        self._function, self._inputs = function, inputs
        arguments = of_constant(
            syntax.Syntax(terms.Val(boundary.arguments(function, inputs)), {}), 1
        )
        self._runs = [_Run(Fraction(1), start(root, arguments, function.line), ())]
        self._cost = Fraction(0)
        self._complete = True

    @property
    def finished(self) -> bool:
        return not self._runs

    def advance(self, work: int, deadline: Deadline) -> Counterexample | None:
        """Unfolds about `work` further stretches of runs."""
        try:
            claimed = self._function.claim.cost
            bound = enclose(claimed, self._inputs).high if claimed else None
        except UndefinedError as error:
            return Counterexample("undefined", self._inputs, str(error))
        except UndecidedError:
            bound = None
        while self._runs and work > 0:
            work -= len(self._runs)
            merged: dict[Hashable, _Run] = {}
            for run in self._runs:
                deadline.check()
                for successor in self._successors(run):
                    if isinstance(successor, Counterexample):
                        return successor
                    key = _key(successor)
                    twin = merged.get(key)
                    merged[key] = (
                        twin._replace(chance=twin.chance + successor.chance) if twin else successor
                    )
            self._runs = sorted(merged.values(), key=lambda run: -run.chance)[:_WIDEST]
            self._complete &= len(merged) <= _WIDEST
            if bound is not None and self._cost > bound:
                work = min(work, 200)  # enough to find the exact cost of a short program
                if len(self._runs) > 8 or self._cost > 2 * abs(bound) + 8:
                    break
        if bound is not None and self._cost > bound:
            return Counterexample(
                "cost", self._inputs, cost=self._cost, exact=self._complete and self.finished
            )
        return None

    def _successors(self, run: _Run) -> Iterator[_Run | Counterexample]:
        machine, model = run.machine.fork(), self._function.model
        try:
            stop = machine.run(past_cut=True)
            while (
                stop == "cut"
                and isinstance(machine.focus, Code)
                and machine.focus.syntax.cut in ("statement", "helper")
            ):
                stop = machine.run(past_cut=True)
        except StuckError as stuck:
            self._complete = False
            if stuck.certain:
                yield Counterexample(
                    "type error", self._inputs, None, run.draws, machine.place.line
                )
            return
        self._cost += run.chance * machine.meter.cost(model).constant
        if stop == "finished":
            yield from self._judge(machine, run.draws)
        elif stop == "draw":
            assert isinstance(machine.focus, int)
            count = machine.focus + 1
            self._cost += run.chance * self._draw_cost(count)
            half = _MOST_OUTCOMES // 2
            outcomes = (
                range(count) if count <= 2 * half else [*range(half), *range(count - half, count)]
            )
            self._complete &= len(outcomes) == count
            for i in outcomes:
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
            try:
                met = holds(
                    function.claim.ensures,
                    {
                        **self._inputs,
                        "result": outcome.result or ([] if outcome.result == [] else 0),
                    },
                )
            except UndefinedError:
                met = False
            except UndecidedError:
                met = True
            if not met:
                yield Counterexample("ensures", self._inputs, outcome.result, draws)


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
