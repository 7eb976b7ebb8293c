"""The symbolic machine of `theories/auto/machine.v`, transition for transition.

With constants for inputs it is an ordinary interpreter, which is how claims are refuted.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, apply, ite, lift
from tachis_py.search.symbolic.operators import StuckError, binary, settle, unary
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.values import (
    NIL,
    Cell,
    Code,
    Items,
    Left,
    Pair,
    Right,
    SomeInt,
    Unheld,
    Value,
    of_constant,
)

# `cut`: the code in focus has one. `learnt`: the last step gave new facts or an unnamed integer.
Stop: TypeAlias = Literal["cut", "draw", "learnt", "finished"]


class Place(NamedTuple):
    """A Python line, and the functions whose calls have not returned there."""

    line: int
    functions: tuple[Syntax, ...] = ()


@dataclass(slots=True)
class Frame:
    """An operator that holds its right operand, or with no `operator` code that waits."""

    operator: str | None
    content: Value
    place: Place
    rest: Frame | None


@dataclass(slots=True)
class Meter:
    """What a stretch of a run has done."""

    transitions: int = 0
    steps: int = 0
    applications: int = 0
    ticks: Poly | int = 0

    def cost(self, model: str) -> Poly:
        counts = {"all": self.steps, "app": self.applications}
        return lift(self.ticks if model in ("tick", "steps") else counts.get(model, 0))


def draw_cost(model: str, top: Poly) -> Poly:
    if model == "entropy":
        return apply("Log2", top + 1)
    return ONE if model in ("draws", "all") else ZERO


@dataclass(slots=True)
class Machine:
    """`focus` is code that is about to run if `running`, and otherwise a value."""

    focus: Value
    running: bool
    stack: Frame | None
    place: Place
    cells: dict[int, Value] = field(default_factory=dict)
    cell_count: int = 0
    symbol_count: int = 0
    facts: frozenset[Poly] = frozenset()
    latest_line: int = 0  # of the last statement that began, even if it has since ended
    meter: Meter = field(default_factory=Meter)
    learnt: list[Poly] = field(default_factory=list)

    def fork(self) -> Machine:
        """A copy with a new meter."""
        return Machine(
            self.focus, self.running, self.stack, self.place,
            dict(self.cells), self.cell_count, self.symbol_count, self.facts, self.latest_line,
        )  # fmt: skip

    def drawn(self, outcome: int | Poly) -> Machine:
        """The machine after the draw that this one has stopped at."""
        assert self.stack
        after = self.fork()
        after.focus, after.stack = outcome, self.stack.rest
        return after

    def answered(self, truth: Value, integer: Value) -> Machine:
        """The machine after the question that this one has stopped at."""
        after = self.fork()
        after.focus, after.running = Pair(truth, integer), False
        return after

    @property
    def wants_integer(self) -> bool:
        """Whether the question that it has stopped at is for one, and not for a boolean."""
        assert self.stack and isinstance(self.stack.content, Code)
        return self.stack.content.syntax.operator == "Snd"

    def run(self, *, past_cut: bool) -> Stop:
        """Runs to the next stop. A cut at the very start counts unless `past_cut`.

        On an `UndecidedError` or a `StuckError`, it stays before the step that raised it.
        """
        while True:
            if self.running:
                if not self._descend(past_cut):
                    return "cut"
                if type(self.focus) is SomeInt:
                    return "learnt"
            past_cut = False
            frame = self.stack
            if frame is None:
                return "finished"
            self.place = frame.place
            unfolds = False
            if frame.operator is not None:
                self._complete(frame)
            else:
                assert isinstance(frame.content, Code)
                if frame.content.syntax.operator == "Rand":
                    self._check_range()
                    return "draw"
                unfolds = type(self.focus) is Items and frame.content.syntax.operator == "Case"
                self._resume(frame, frame.content)
            self.meter.transitions += 1
            if self.learnt or unfolds or type(self.focus) is SomeInt:
                return "learnt"

    def _descend(self, past_cut: bool) -> bool:
        """Goes into the code in focus as far as a value, or gives False at a cut."""
        code, meter = self.focus, self.meter
        assert isinstance(code, Code)
        while True:
            syntax = code.syntax
            if syntax.cut and not past_cut:
                self.focus = code
                if syntax.line is not None:
                    self.place = Place(syntax.line, self.place.functions)
                    self.latest_line = syntax.line
                return False
            past_cut = False
            meter.transitions += 1
            if syntax.is_immediate:
                self.focus, self.running = self._immediate(syntax, code.address, code.env), False
                return True
            children, env = syntax.children, code.env
            second = len(children) == 2
            operand, address = children[second], 2 * code.address + second
            if operand.cut or not operand.is_immediate:
                self.stack = Frame(None, code, self.place, self.stack)
                code = Code(operand, address, env)
                continue
            value = self._immediate(operand, address, env)
            meter.transitions += 1
            if not second or self.learnt or type(value) is SomeInt:
                self.stack = Frame(None, code, self.place, self.stack)
                self.focus, self.running = value, False
                return True
            code = self._other_operand(code, value)
            meter.transitions += 1

    def _immediate(self, syntax: Syntax, address: int, env: dict[str, Value]) -> Value:
        if syntax.variable:
            return env[syntax.variable]
        if syntax.value:
            return of_constant(syntax, address)
        self.meter.steps += 1
        return Code(syntax, address, env)

    def _other_operand(self, code: Code, value: Value) -> Code:
        """What runs once the right operand has a `value`. A function at hand is entered at once."""
        syntax, env = code.syntax, code.env
        left, address = syntax.children[0], 2 * code.address
        if left.is_immediate and syntax.operator == "App" and not (left.cut or self.learnt):
            if left.function:
                self.meter.transitions += 2
                self.meter.steps += 1 if left.value else 2
                return self._entered(left, address, {} if left.value else env, value)
            if type(callee := env.get(left.variable)) is Code and callee.syntax.function:
                self.meter.transitions += 2
                self.meter.steps += 1
                return self._entered(callee.syntax, callee.address, callee.env, value)
        self.stack = Frame(syntax.operator, value, self.place, self.stack)
        return Code(left, address, env)

    def _entered(self, syntax: Syntax, address: int, env: dict[str, Value], given: Value) -> Code:
        """The body of a closure that is applied."""
        function, inner = syntax.function, env
        assert function
        if function.parameter is not None:
            inner = {**env, function.parameter: given}
        if function.name is not None:
            inner = {**inner, function.name: Code(syntax, address, env)}
        self.meter.applications += 1
        return Code(syntax.children[0], 2 * address, inner)

    def _check_range(self) -> None:
        top = self.focus
        if not isinstance(top, int | Poly) or not settle(lift(top), self.facts):
            raise StuckError(top)

    def _resume(self, frame: Frame, code: Code) -> None:
        """Hands the value in focus to the code that waits for its first operand."""
        value, operator, children = self.focus, code.syntax.operator, code.syntax.children
        stack = frame.rest
        if len(children) == 2:
            self.stack = stack
            self.focus, self.running = self._other_operand(code, value), True
            return
        if operator == "Case" and isinstance(value, Items):
            rest = Items(value.length - 1, value.element)
            nonempty = settle(lift(rest.length), self.facts)
            self.focus = Right(Pair(value.element, rest)) if nonempty else NIL
            return
        if len(children) == 3:
            if operator == "If" and isinstance(value, bool):
                second = not value
            elif operator == "Case" and (type(value) is Left or type(value) is Right):
                second = type(value) is Right
                stack = Frame("App", value.value, frame.place, stack)
            else:
                raise StuckError(value)
            self.focus = Code(children[1 + second], 4 * code.address + 2 + second, code.env)
            self.running = True
        else:
            self.focus = self._unary(operator, value)
        self.stack = stack
        self.meter.steps += 1

    def _unary(self, operator: str, value: Value) -> Value:
        if operator == "InjL":
            return Left(value)
        if operator == "InjR":
            return Right(value)
        if isinstance(value, Pair) and operator in ("Fst", "Snd"):
            return value.first if operator == "Fst" else value.second
        if isinstance(value, Cell) and operator == "Load":
            return self._contents(value)
        if isinstance(value, int | Poly) and operator == "Tick":
            self.meter.ticks += abs(value) if isinstance(value, int) else ite(value, value, -value)
            return None
        if operator.endswith("Op"):
            return unary(operator, value, self.learnt)
        raise StuckError(value)

    def _contents(self, cell: Cell) -> Value:
        if type(contents := self.cells[cell.number]) is Unheld:
            raise StuckError(contents)
        return contents

    def _complete(self, frame: Frame) -> None:
        """Applies the operator of `frame` to the value in focus and the one that it holds."""
        a, b, operator = self.focus, frame.content, frame.operator
        assert operator is not None
        if operator == "App":
            if not isinstance(a, Code) or not a.syntax.function:
                raise StuckError(a)
            self.focus, self.running = self._entered(a.syntax, a.address, a.env, b), True
        elif operator == "Pair":
            self.focus = Pair(a, b)
        elif operator == "Store" and isinstance(a, Cell):
            self._contents(a)
            self.cells[a.number], self.focus = b, None
        elif operator == "AllocN" and a == 1:
            around = frame.rest and frame.rest.content
            site = frame.place.line, around.syntax if isinstance(around, Code) else None
            self.cells[self.cell_count], self.focus = b, Cell(self.cell_count, site)
            self.cell_count += 1
        elif operator in ("Store", "AllocN"):
            raise StuckError(a)
        else:
            self.focus = binary(operator, a, b, self.facts, self.learnt)
        self.stack = frame.rest
        self.meter.steps += 1


def start(root: Syntax, arguments: Value, line: int, later: tuple[Value, ...] = ()) -> Machine:
    """The machine that is about to apply a program's entry to `arguments`, then to each `later`."""
    place, stack = Place(line), None
    for argument in reversed(later):
        stack = Frame("App", argument, place, stack)
    return Machine(arguments, False, Frame(None, Code(root, 1, {}), place, stack), place)
