"""The order that a shuffle leaves a list in: see `theories/data/scanning.v`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tachis_py.randml import runtime
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, apply, lift, symbol
from tachis_py.search.data import places
from tachis_py.search.data.forms import Scan
from tachis_py.search.data.indexing import Operation
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import note_of
from tachis_py.search.symbolic.graph import Shuffled, Told
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import settle
from tachis_py.search.symbolic.tags import INTEGER
from tachis_py.search.symbolic.values import NIL, Code, Left, Note, Segment, Value


class Order(NamedTuple):
    """The list lies `here`. The tally is of the positions from `start` up to `stop`, and so much
    of it is `left`. Once a count of records has `started`, the next must beat the `best`.
    """

    sign: Poly
    here: Poly
    start: Poly
    stop: Poly
    started: Poly
    best: Poly
    left: Poly


def order_of(machine: Machine, value: Value) -> Note | None:
    return note_of(machine, value, "records", "rises")


def stage(note: Note) -> Poly | None:
    """What runs must share to meet at a cut: whether records are being counted, or else how far
    into its list a slice begins.
    """
    order = Order(*note.numbers)
    found = order.started if note.topic == "records" else order.here - order.start
    return found if found.is_constant else None


def has_integers(value: Value) -> bool:
    return isinstance(value, Segment) and value.rest == NIL and value.element == INTEGER


def _noted(machine: Machine, scan: Scan, segment: Segment) -> list[Poly]:
    """Gives the segment its first note, and the facts about that."""
    here, tally = symbol(machine.symbol_count), symbol(machine.symbol_count + 1)
    order = Order(lift(scan.sign), here, here, here + segment.length, ZERO, ZERO, tally)
    machine.cells[segment.name] = Note("records" if scan.of_records else "rises", order)
    return [tally] if scan.of_records else [tally, 1 - tally]


def locate(mover: Mover, scan: Scan, spot: Spot, segment: Segment) -> None:
    facts = _noted(mover.machine, scan, segment)
    mover.record("Locate", scan.of_records, f"({scan.sign})", spot, fresh=2, facts=facts)


def shuffle(mover: Mover, scan: Scan, old: Segment) -> None:
    new = Segment(mover.new_name(), old.length, INTEGER, (), NIL)
    facts = _noted(mover.machine, scan, new)
    mover.give_back(new, arguments=2)
    mean = (
        apply("Harmonic", old.length)
        if scan.of_records
        else 1 - apply("Inv", apply("Factorial", old.length))
    )
    make = partial(Shuffled, length=old.length, mean=mean)
    mover.record("Shuffle", scan.of_records, f"({scan.sign})", fresh=2, facts=facts, make=make)


def read(mover: Mover, call: Operation, note: Note) -> bool:
    """Makes a step of a call on a list that has the note. False if that would be of no help."""
    segment, index = call.parts[0].segment, call.others[0] if call.others else None
    if call.name not in ("Get", "Take", "Drop") or not isinstance(index, int | Poly):
        return False
    assert segment
    order, at, facts = Order(*note.numbers), lift(index), mover.machine.facts
    if call.name == "Get":
        mover.require(at, segment.length - at - 1)
        if note.topic == "records" and _tally(mover, segment, order, order.here + at):
            return True
        mover.give_back(Left(apply("Entry", order.here + at)), arguments=2)
        mover.record("Look")
        return True
    is_front = call.name == "Take"
    if not settle(at, facts) or not settle(segment.length - at, facts):
        return False
    name = mover.new_name(note if is_front else _with(note, order._replace(here=order.here + at)))
    length = at if is_front else segment.length - at
    mover.give_back(Segment(name, length, INTEGER, (), NIL), arguments=2)
    mover.record("Portion", is_front)
    return True


def _with(note: Note, order: Order) -> Note:
    return replace(note, numbers=order)


def _tally(mover: Mover, segment: Segment, order: Order, position: Poly) -> bool:
    """Counts the item at a position if it is the next, or makes a step towards that."""
    facts, gap = mover.machine.facts, position - order.start
    if not (order.started.is_constant and settle(gap, facts) and settle(-gap, facts)):
        return False
    if gap:
        is_solvable = mover.solvable(gap) is not None
        mover.equate(gap)
        return is_solvable
    mover.require(order.stop - order.start - 1)
    item = apply("Entry", position)
    is_record = not order.started or settle(order.sign * (item - order.best) - 1, facts)
    best, left = item if is_record else order.best, order.left - is_record
    later = order._replace(start=position + 1, started=ONE, best=best, left=left)
    mover.machine.cells[segment.name] = Note("records", later)
    mover.record("Tally", Spot("Frame", 0), is_record, facts=[left])
    return True


def sort(mover: Mover) -> bool:
    """Sorts a list that has a note, in rising order. False for any other call."""
    less, items = (frame.content for frame in places.frames(mover.machine)[:2])
    is_plain = isinstance(less, Code) and less.syntax.value is runtime.constant("py_lt").value
    if not (is_plain and isinstance(items, Segment) and (note := order_of(mover.machine, items))):
        return False
    order = Order(*note.numbers)
    is_whole = order[:4] == (lift(-1), order.here, order.here, order.here + items.length)
    is_sorted = note.topic == "rises" and is_whole and settle(-order.left, mover.machine.facts)
    name = mover.new_name()
    mover.give_back(
        Segment(items.name if is_sorted else name, items.length, INTEGER, (), NIL), arguments=2
    )
    mover.record("Sort", is_sorted)
    return True


def direction(lower: Value, higher: Value) -> int:
    """1 if these are two items of a list in this order, -1 if in the other, and otherwise 0."""
    if not (isinstance(lower, Poly) and isinstance(higher, Poly)):
        return 0
    if not _compares_items(higher - lower - 1):
        return 0
    gap = higher.atoms[0].operands[0] - lower.atoms[0].operands[0]
    return (1 if gap.constant > 0 else -1) if gap.is_constant else 0


def learn_rise(mover: Mover) -> bool:
    """From a fact that puts two items of a list out of order, that its tally is 1."""
    machine = mover.machine
    for fact in sorted((f for f in machine.facts if _compares_items(f)), key=repr):
        for spot in places.find(machine, lambda value: order_of(machine, value) is not None):
            note = order_of(machine, places.get(machine, spot))
            assert note
            order = Order(*note.numbers)
            if note.topic != "rises" or order.left - 1 in machine.facts:
                continue
            low, high = sorted(fact.atoms, key=lambda x: fact.coefficient(x) * order.sign.constant)
            a, b = low.operands[0], high.operands[0]
            needed = b - a - 1, a - order.start, order.stop - b - 1
            if all(settle(c, machine.facts) for c in needed):
                mover.record("Rise", spot, a, b, facts=[order.left - 1], make=Told)
                return True
    return False


def _compares_items(fact: Poly) -> bool:
    is_of_items = len(fact.atoms) == 2 and all(atom.kind == "Entry" for atom in fact.atoms)
    return is_of_items and sorted(fact.terms.values()) == [-1, -1, 1] and fact.constant == -1
