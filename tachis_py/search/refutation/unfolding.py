"""A program on one concrete input, run over all of its draws at once.

Each state is executed once, as far as its next draw, loop round or call. Probability then
flows through the chain of states, always rounded down, so the cost that it meets on the way
is an exact lower bound on the expected cost.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from tachis_py.frontend import boundary, formula
from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.items import ExceptionClass, Function
from tachis_py.randml import terms
from tachis_py.search.arithmetic.polynomial import ZERO, Poly, lift
from tachis_py.search.limits import Budget
from tachis_py.search.symbolic.machine import Machine, draw_cost, start
from tachis_py.search.symbolic.operators import StuckError
from tachis_py.search.symbolic.patterns import Snapshot, snapshot
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.values import Code, Left, Pair, Right, Value, of_constant
from tachis_py.search.verdict import Counterexample

# Probability 1. Its factors keep the chances of a short program from being rounded.
_CERTAIN = 2**128 * 3**24 * 5**16 * 7**8
_MOST_OUTCOMES = 128  # of one draw; leaving out the others only lowers the sum
_WIDEST = 20_000  # states at one depth, of which the likeliest are kept
_NARROW = 100  # the same, where nothing is claimed and all that a run can show is a type error
_LONGEST = 2000  # transitions in one stretch
_DEEPEST = 300  # frames of a state that is compared with the others
_LOG2_STEPS = 1024
_BOOKKEEPING = 30  # the effort of comparing a state, where a transition is 1


@dataclass(eq=False)
class State:
    """Once it has run, `machine` is None, and each of `successors` has 1 chance in `count`.

    The rest is for a certificate. It took `transitions` at a `price`, after `paid`. It stopped at
    a draw, of which some `outcomes` are followed, or else `leaving` for a state that had this
    `arrival` first.
    """

    machine: Machine | None
    draws: tuple[int, ...]
    cost: int | Fraction = 0
    successors: Sequence[State] = ()
    count: int = 1
    transitions: int = 0
    price: Poly = ZERO
    paid: Poly = ZERO
    outcomes: Sequence[int] | None = None
    leaving: Snapshot | None = None
    arrival: Snapshot | None = None


class Unfolding:
    """`cost` is the expected cost so far, and all of it if `exact`. `faults` are the bad runs.

    If it `keeps` its states, they can be made a certificate. Given the `most` that a run is to
    cost, `cost` is instead the chance that it has cost more, which is then at least `least_excess`.
    """

    def __init__(
        self,
        function: Function,
        root: Syntax,
        inputs: Inputs,
        *,
        keeps: bool = False,
        most: Fraction | None = None,
    ) -> None:
        self._function, self.inputs, self._keeps = function, inputs, keeps
        self.most, self.least_excess = most, Fraction(0) if most is None else most + 1
        arguments = of_constant(Syntax(terms.Val(boundary.arguments(function, inputs)), {}), 1)
        first = State(start(root, arguments, function.line), ())
        self.first, self._chances = first if keeps else None, {first: _CERTAIN}
        self._states: dict[Hashable, State] = {}
        self._spent: int | Fraction = 0
        self._complete = True
        claim, may_raise = function.claim, len(function.allowed_exceptions)
        is_bare = (claim.cost, claim.ensures, most) == (None, formula.TRUE, None)
        self._widest = (
            _NARROW if is_bare and may_raise == len(function.program.exceptions) else _WIDEST
        )
        self.faults: list[Counterexample] = []
        self.effort = self.rounds = 0
        self.has_returned = False

    @property
    def cost(self) -> Fraction:
        return Fraction(self._spent, _CERTAIN)

    @property
    def running(self) -> float:
        """About the chance that a run has not ended yet."""
        return sum(self._chances.values()) / _CERTAIN

    @property
    def exact(self) -> bool:
        return self._complete and not self._chances

    def unfold(self, budget: Budget) -> None:
        """Takes every run one stretch further."""
        budget.spend(10 + 2 * len(self._chances))
        chances, self.rounds = defaultdict[State, int](int), self.rounds + 1
        for state, chance in self._chances.items():
            if state.machine:
                self._run(state, state.machine, budget)
            self._spent += chance * state.cost
            share, lost = divmod(chance, state.count)
            self._complete &= not lost
            for successor in state.successors if share else ():
                chances[successor] += share
        self.effort += 1 + len(chances) // 2
        self._complete &= len(chances) <= self._widest
        likeliest = (
            heapq.nlargest(self._widest, chances, key=chances.__getitem__)
            if len(chances) > self._widest
            else chances
        )
        self._chances = {state: chances[state] for state in likeliest}

    def _run(self, state: State, machine: Machine, budget: Budget) -> None:
        state.machine = None
        try:
            while (stop := machine.run(past_cut=True)) == "cut" and not _is_rest(machine):
                budget.spend(1)
                if isinstance(machine.focus, Code) and machine.focus.syntax.cut == "question":
                    # These runs refute nothing. They only show on which inputs a loop ends.
                    machine.focus, machine.running = Pair(True, 0), False
        except StuckError as stuck:
            self._complete = False
            if stuck.certain:
                line = machine.place.line
                self.faults.append(
                    Counterexample("type error", self.inputs, None, state.draws, line)
                )
            return
        budget.spend(machine.meter.transitions + _BOOKKEEPING)
        self.effort += machine.meter.transitions + _BOOKKEEPING
        state.price = machine.meter.cost(self._function.prices)
        state.cost, state.transitions = state.price.constant, machine.meter.transitions
        if stop == "finished":
            self.faults += self._judge(machine, state.draws)
        elif stop == "draw":
            assert isinstance(machine.focus, int)
            count = state.count = machine.focus + 1
            state.cost += self._draw_cost(count)
            state.price += draw_cost(self._function.prices, lift(count - 1))
            self._complete &= count <= _MOST_OUTCOMES
            ends = range(min(_MOST_OUTCOMES // 2, count))
            state.outcomes = sorted({*ends, *(count - 1 - i for i in ends)})
        paid = ZERO if self.most is None else state.paid + state.price
        if self._keeps:
            state.cost = _at_least(state.price)
        if self.most is not None and (spent := _at_least(paid)) > self.most:
            state.cost, self.least_excess = 1, min(self.least_excess, Fraction(spent))
            return
        state.cost = state.cost if self.most is None else 0
        if state.outcomes:
            budget.spend(5 * len(state.outcomes))
            drawn = ((machine.drawn(i), (*state.draws, i)) for i in state.outcomes)
            state.successors = [State(*each, paid=paid) for each in drawn]
        elif stop != "finished":
            state.leaving = snapshot(machine) if self._keeps else None
            later, key = (
                State(machine.fork(), state.draws, paid=paid, arrival=state.leaving),
                _key(machine),
            )
            state.successors = [self._states.setdefault((key, paid) if key else later, later)]

    def _draw_cost(self, count: int) -> int | Fraction:
        if self._function.prices != "entropy":
            return int(self._function.prices in ("draws", "all"))
        bits = enclose(formula.apply("log2", formula.number(count)), {})
        self._complete &= bits.low == bits.high
        return bits.low

    def _judge(self, machine: Machine, draws: tuple[int, ...]) -> Iterator[Counterexample]:
        function = self._function
        outcome = boundary.outcome(function, _as_term(machine.focus))
        self.has_returned |= not isinstance(outcome, ExceptionClass)
        if isinstance(outcome, ExceptionClass):
            if outcome not in function.allowed_exceptions:
                yield Counterexample(
                    "raises", self.inputs, outcome.name, draws, machine.latest_line
                )
        elif outcome.result is not None or function.result is None:
            result = 0 if outcome.result is None else outcome.result
            try:
                met = holds(function.claim.ensures, {**self.inputs, "result": result})
            except UndefinedError:
                met = False
            except UndecidedError:
                met = True
            if not met:
                yield Counterexample("ensures", self.inputs, outcome.result, draws)


def replay(unfolding: Unfolding, draws: Sequence[int]) -> int:
    """The transitions and draws that one run makes. The unfolding is new, and `keeps` states."""
    assert unfolding.first and unfolding.first.machine
    machine, count, left = unfolding.first.machine, len(draws), iter(draws)
    while (stop := machine.run(past_cut=True)) != "finished":
        machine.learnt.clear()
        if stop == "draw":
            count += machine.meter.transitions
            machine = machine.drawn(next(left))
    return count + machine.meter.transitions


def _at_least(cost: Poly) -> int | Fraction:
    """With each logarithm rounded down as far as a certificate knows it."""
    bits = {
        a: math.floor(a.operands[0].constant ** _LOG2_STEPS).bit_length() - 1 for a in cost.atoms
    }
    return cost.substitute({a: lift(Fraction(n, _LOG2_STEPS)) for a, n in bits.items()}).constant


def _is_rest(machine: Machine) -> bool:
    """Whether to stop at this cut: runs may meet there, or this stretch has been a long one."""
    assert isinstance(machine.focus, Code)
    if machine.focus.syntax.cut == "question":
        return False
    return machine.focus.syntax.cut in ("loop", "function") or machine.meter.transitions > _LONGEST


def _key(machine: Machine) -> Hashable:
    """What is the same for equal states, or None if that would take too long to find."""
    frame, depth = machine.stack, 0
    while frame and depth < _DEEPEST:
        frame, depth = frame.rest, depth + 1
    if frame:
        return None
    state = snapshot(machine)
    return state.location, state.signature()


def _as_term(value: Value) -> terms.Value:
    match value:
        case Pair(first, second):
            return terms.DataV("PairV", (_as_term(first), _as_term(second)))
        case Left(inner) | Right(inner):
            return terms.DataV("InjLV" if isinstance(value, Left) else "InjRV", (_as_term(inner),))
    return terms.LitV(value if isinstance(value, int) else None)
