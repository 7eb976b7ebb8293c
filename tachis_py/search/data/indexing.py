"""Lengths, indices and slices of sequences that have segments: `theories/data/indexing.v`."""

from __future__ import annotations

from typing import NamedTuple

from tachis_py.randml import terms
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, lift
from tachis_py.search.data import places
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import VOID, Part, joined, length_of, parts_of
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import StuckError, settle
from tachis_py.search.symbolic.values import NIL, Items, Note, Pair, Right, Segment, Value, lower

# Each function of the runtime, with its name as an operation and the number of its arguments.
OPERATIONS = {
    "seq_len": ("Length", 1),
    "seq_is_empty": ("IsEmpty", 1),
    "seq_get": ("Get", 2),
    "seq_set": ("Put", 3),
    "seq_delete": ("Remove", 2),
    "seq_append": ("Append", 2),
    "seq_take": ("Take", 2),
    "seq_drop": ("Drop", 2),
    "seq_repeat": ("Repeat", 2),
}
_LONGEST_REPEAT = 4  # that is followed element by element


class Operation(NamedTuple):
    """A call that is about to be made, on a sequence with these `parts` and the `others`."""

    name: str
    parts: list[Part]
    others: list[Value]

    @property
    def element_index(self) -> Poly | None:
        index = self.others[0] if self.name in ("Get", "Put", "Remove") else None
        return lift(index) if isinstance(index, int | Poly) else None


def constant_name(term: terms.Expr) -> str | None:
    value = term.value if isinstance(term, terms.Val) else None
    return value.name if isinstance(value, terms.Named) else None


def operation(machine: Machine, function: str) -> Operation | None:
    """None if the call is as well followed step by step."""
    name, arity = OPERATIONS[function]
    held = [frame.content for frame in places.frames(machine)[:arity] if frame.operator == "App"]
    parts = parts_of(held[0], Spot("Frame", 0)) if len(held) == arity else None
    if parts is None or any(isinstance(part.whole, Items) for part in parts):
        return None
    others, has_segment = held[1:], any(part.segment for part in parts)
    if name == "Append":
        is_apt = has_segment and parts_of(others[0], places.FOCUS) is not None
    elif name == "IsEmpty":  # Step by step, the first item is cut out, and a note is lost by that.
        cells = (machine.cells[part.segment.name] for part in parts if part.segment)
        is_apt = any(isinstance(each, Note) for each in cells)
    elif name == "Repeat":
        is_long = isinstance(n := others[0], Poly) or (isinstance(n, int) and n > _LONGEST_REPEAT)
        is_apt = is_long and len(parts) == 1 and not has_segment
    else:
        is_apt = has_segment and all(isinstance(index, int | Poly) for index in others[:1])
    return Operation(name, parts, others) if is_apt else None


def open_element(mover: Mover, segment: Segment, index: Poly) -> None:
    """A step towards the element at an index in the segment."""
    if segment.length == ONE:
        mover.single(segment.name)
    else:
        mover.slice(segment.name, index, ONE)


def perform(mover: Mover, call: Operation) -> None:
    """Makes the call, or a step that it needs first."""
    parts, others, facts = call.parts, call.others, mover.machine.facts
    count = len(parts)
    result: Value
    if call.name == "Length":
        result = lower(length_of(parts))
    elif call.name == "IsEmpty":
        result = settle(-length_of(parts), facts)
    elif call.name == "Append":
        result = joined(parts, others[0])
    elif call.name == "Repeat":
        assert isinstance(others[0], int | Poly)
        is_some = settle(lift(others[0]), facts)
        count, result = 0, Items(others[0], parts[0].element) if is_some else NIL
    elif (found := _reach(mover, call)) is None:
        return
    else:
        count, result = found, _result(call, found)
    mover.give_back(result, arguments=1 + len(others))
    mover.record("Compute", call.name, count)
    if call.name == "Repeat" and result == NIL:
        mover.gather(places.FOCUS, 0, VOID, [], None)


def _reach(mover: Mover, call: Operation) -> int | None:
    """How many parts lie before the index, or None if a step was made towards knowing that."""
    assert isinstance(call.others[0], int | Poly)
    index, facts, is_cut = lift(call.others[0]), mover.machine.facts, call.element_index is None
    for count, part in enumerate(call.parts):
        if is_cut and (not index or not settle(index - part.is_single, facts)):
            mover.require(-index, index if count else ZERO)
            return count
        if not settle(index - part.length, facts):
            if not part.segment:
                mover.require(index, -index)
                return count
            if is_cut:
                mover.slice(part.segment.name, index, ZERO)
            else:
                open_element(mover, part.segment, index)
            return None
        index -= part.length
    if not is_cut:
        raise StuckError(certain=False)
    return len(call.parts)


def _result(call: Operation, count: int) -> Value:
    before, after = call.parts[:count], call.parts[count:]
    match call.name:
        case "Take":
            return joined(before, NIL)
        case "Drop":
            return joined(after, NIL)
        case "Get":
            return after[0].element
        case "Put":
            return joined(before, Right(Pair(call.others[1], after[0].rest)))
    return joined(before, after[0].rest)
