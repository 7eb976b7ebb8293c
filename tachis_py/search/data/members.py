"""How many integers of a range a set or a list has: `theories/data/members.v`."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from tachis_py.randml import runtime, terms
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, lift, symbol
from tachis_py.search.data import places
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import note_of
from tachis_py.search.symbolic.graph import Picked
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import settle
from tachis_py.search.symbolic.tags import INTEGER
from tachis_py.search.symbolic.values import (
    NIL,
    Code,
    Left,
    Note,
    Pair,
    Right,
    Segment,
    Unheld,
    Value,
    lower,
)

CALLS = ("seq_exists", "set_insert")


class Members(NamedTuple):
    """Of the `size` integers from `low`, so many are `present`. The `last` draw `is_in`, or not."""

    low: Poly
    size: Poly
    last: Poly
    is_in: Poly
    present: Poly


def members_of(machine: Machine, value: Value) -> Members | None:
    return Members(*note.numbers) if (note := note_of(machine, value, "members")) else None


def survey(mover: Mover, spot: Spot, low: Poly, size: Poly) -> None:
    """Of an empty sequence."""
    mover.gather(spot, 0, INTEGER, [], None)
    note = Note("members", Members(low, size, low, ZERO, ZERO))
    mover.machine.cells[mover.machine.cell_count - 1] = note
    mover.record("Survey", spot, low, size)


def seek(mover: Mover, spot: Spot, segment: Segment, members: Members) -> None:
    """The mover's machine has made the draw, from a state that had the segment at `spot`."""
    machine = mover.machine
    outcome, is_in = symbol(machine.symbol_count - 1), symbol(machine.symbol_count)
    later = members._replace(last=members.low + outcome, is_in=is_in)
    machine.cells[segment.name] = Note("members", later)
    make = partial(Picked, measure=is_in, total=members.present)
    mover.record("Seek", spot, fresh=1, facts=[is_in, 1 - is_in], make=make)


def sought(machine: Machine) -> tuple[Poly, Value] | None:
    """The integer that the next call looks for, and the sequence that it looks in."""
    equality = runtime.constant("py_eq").value
    assert isinstance(equality, terms.RecV)
    match [frame.content for frame in places.frames(machine)[:2]]:
        case [Code(syntax, _, {"a": Left(int() | Poly() as x)}), items]:
            return (lift(x), items) if syntax.term is equality.body else None
    return None


def find(mover: Mover) -> bool:
    """Looks for the last draw. False if it is something else that is looked for."""
    x, items = sought(mover.machine) or (None, None)
    if not (members := members_of(mover.machine, items)) or x != members.last:
        return False
    mover.give_back(settle(members.is_in - 1, mover.machine.facts), arguments=2)
    mover.record("FindMember")
    return True


def add(mover: Mover, *, to_set: bool) -> bool:
    """Adds the last draw, likewise."""
    machine = mover.machine
    items, new = (frame.content for frame in places.frames(machine)[:2])
    if not (members := members_of(machine, items)):
        return False
    item = Left(lower(members.last))
    if new != (item if to_set else Right(Pair(item, NIL))):
        return False
    assert isinstance(items, Segment)
    mover.require(members.last - members.low, members.low + members.size - members.last - 1)
    machine.cells[items.name] = Unheld()
    later = members._replace(is_in=ONE, present=members.present + 1 - members.is_in)
    name = mover.new_name(Note("members", later))
    mover.give_back(Segment(name, items.length + 1, INTEGER, (), NIL), arguments=2)
    mover.record("AddMember", to_set)
    return True
