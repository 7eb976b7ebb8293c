"""Lists of rows that keep their lengths, each a term in its index: `theories/data/tables.v`."""

from __future__ import annotations

from dataclasses import replace

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, apply, symbol
from tachis_py.search.data import places
from tachis_py.search.data.gathering import Gatherer
from tachis_py.search.data.kinds import Row
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import note_of
from tachis_py.search.symbolic.graph import Told
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import StuckError
from tachis_py.search.symbolic.values import Deed, Named, Note, Segment, Value


def has_ragged_rows(machine: Machine, value: Value) -> bool:
    held = machine.cells[value.name] if isinstance(value, Segment) else None
    return isinstance(held, Deed) and isinstance(held.kind, Row) and held.kind.is_ragged


def table_of(machine: Machine, value: Value) -> Note | None:
    return note_of(machine, value, "table", "lent")


def measurements(machine: Machine) -> list[Poly]:
    """Where the lengths of the first table lie, and how many they are."""
    for spot in places.find(machine, lambda value: table_of(machine, value) is not None):
        segment = places.get(machine, spot)
        note = table_of(machine, segment)
        assert isinstance(segment, Segment) and note
        return [note.numbers[0], segment.length]
    return [ZERO, ZERO]


def tabulate(mover: Mover, spot: Spot, segment: Segment) -> None:
    deed = mover.take_deed(segment.name)
    assert deed
    numbers = symbol(mover.machine.symbol_count), ZERO, deed.weight
    mover.machine.cells[segment.name] = Note("table", numbers, deed.kind)
    mover.record("Tabulate", spot, fresh=1)


def lend(mover: Mover, segment: Segment, note: Note, index: Poly) -> None:
    """Reads a row. A loop that reads one after the other moves the cursor along."""
    here, cursor, rest = note.numbers
    mover.require(index, segment.length - index - 1)
    length, passes = apply("Entry", here + index), index == cursor
    row = Named(mover.new_name(Deed(False, note.kind, length, ZERO)))
    cursor, rest = (cursor + 1, rest - length) if passes else (cursor, rest)
    mover.machine.cells[segment.name] = Note("lent", (here, cursor, rest, index), note.kind, row)
    mover.give_back(row, arguments=2)
    mover.record("Lend", passes, facts=[length, rest], make=Told)


def restore(gatherer: Gatherer, spot: Spot, segment: Segment, note: Note) -> None:
    """Makes a step towards having the row that was lent back in its table."""
    mover, (*numbers, index) = gatherer.mover, note.numbers
    if not isinstance(note.row, Named):
        assert isinstance(note.kind, Row)
        gatherer.close_row(places.find(mover.machine, lambda v: v == note.row), note.kind)
        return
    if (deed := mover.take_deed(note.row.number)) is None:
        raise StuckError(certain=False)
    gap = deed.weight - apply("Entry", numbers[0] + index)
    mover.require(gap, -gap)
    mover.machine.cells[segment.name] = replace(
        note, topic="table", numbers=tuple(numbers), row=None
    )
    mover.record("Restore", spot)
