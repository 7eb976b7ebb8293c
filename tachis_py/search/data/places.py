"""Where in a machine a value is, as in `theories/data/places.v`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from tachis_py.search.symbolic.machine import Frame, Machine
from tachis_py.search.symbolic.values import Code, Left, Note, Pair, Right, Segment, Value

# Into the first or second of a pair, under an injection, to a variable of a closure, or
# with 2, to the row of a note.
Turn: TypeAlias = int | str | None


class Spot(NamedTuple):
    """`number` is that of the frame, from the innermost, or of the cell."""

    origin: Literal["Focus", "Frame", "Contents"]
    number: int = 0
    path: tuple[Turn, ...] = ()

    def then(self, *turns: Turn) -> Spot:
        return Spot(self.origin, self.number, self.path + turns)


FOCUS = Spot("Focus")


def frames(machine: Machine) -> list[Frame]:
    found, frame = [], machine.stack
    while frame:
        found.append(frame)
        frame = frame.rest
    return found


def roots(machine: Machine, *, with_stack: bool = True) -> Iterator[tuple[Spot, Value]]:
    """The focus and what each frame holds, without the variables that are no longer needed."""
    yield FOCUS, machine.focus
    for depth, frame in enumerate(frames(machine) if with_stack else ()):
        yield Spot("Frame", depth), _live(frame)


def _live(frame: Frame) -> Value:
    if frame.operator is None and isinstance(code := frame.content, Code):
        env = {name: code.env[name] for name in code.syntax.waiting_free}
        return Code(code.syntax, code.address, env)
    return frame.content


def turns(value: Value) -> Iterable[tuple[Turn, Value]]:
    match value:
        case Pair(first, second):
            return (0, first), (1, second)
        case Left(inner) | Right(inner):
            return ((None, inner),)
        case Segment(rest=rest):
            return ((1, rest),)
        case Note(row=row):
            return ((2, row),)
        case Code(syntax, _, env):
            return [(name, env[name]) for name in syntax.free if name in env]
    return ()


def find(machine: Machine, wanted: Callable[[Value], bool]) -> list[Spot]:
    """All the spots that hold such a value, each before any that leads to it."""
    cells = ((Spot("Contents", number), value) for number, value in machine.cells.items())
    everything = [*roots(machine), *cells]
    for spot, value in everything:
        everything += [(spot.then(turn), part) for turn, part in turns(value)]
    return [spot for spot, value in reversed(everything) if wanted(value)]


def get(machine: Machine, spot: Spot) -> Value:
    value = (
        machine.cells[spot.number] if spot.origin == "Contents"
        else frames(machine)[spot.number].content if spot.origin == "Frame"
        else machine.focus
    )  # fmt: skip
    for turn in spot.path:
        value = dict(turns(value))[turn]
    return value


def put(machine: Machine, spot: Spot, new: Value) -> None:
    whole = _with(get(machine, spot._replace(path=())), spot.path, new)
    if spot.origin == "Contents":
        machine.cells[spot.number] = whole
    elif spot.origin == "Focus":
        machine.focus = whole
    else:
        *inner, frame = frames(machine)[: spot.number + 1]
        machine.stack = replace(frame, content=whole)
        for frame in reversed(inner):
            machine.stack = replace(frame, rest=machine.stack)


def _with(value: Value, path: tuple[Turn, ...], new: Value) -> Value:
    if not path:
        return new
    turn = path[0]
    part = _with(dict(turns(value))[turn], path[1:], new)
    match value:
        case Pair(first, second):
            return Pair(first, part) if turn else Pair(part, second)
        case Segment():
            return replace(value, rest=part)
        case Note():
            return replace(value, row=part)
        case Code(syntax, address, env):
            return Code(syntax, address, {**env, str(turn): part})
    assert isinstance(value, Left | Right)
    return type(value)(part)
