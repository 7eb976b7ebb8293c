"""A procedure that only reads a tree gives it back: `theories/data/borrowing.v`.

A loop that goes down a tree is taken for a procedure that calls itself, so that each round can
close the node that it opened.
"""

from __future__ import annotations

from collections.abc import Hashable

from tachis_py.search.data import places
from tachis_py.search.data.folding import Folder, is_none
from tachis_py.search.data.kinds import Node
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.symbolic.values import Deed, Named, Note, Pair, Unheld


def borrow(mover: Mover, named: Named) -> None:
    machine, spots = mover.machine, places.find(mover.machine, lambda value: value == named)
    deed = mover.take_deed(named.number)
    assert deed
    second = Named(mover.new_name(deed))
    for spot in spots:
        places.put(machine, spot, second)
    machine.cells[named.number] = Note("borrowed", (), deed, Pair(named, second))
    mover.record("Borrow", spots)


def give_back(folder: Folder, reader: Hashable, *, is_loop: bool) -> bool:
    """Makes a step towards that, if the `reader` still has any tree.

    The result, and the variables of a loop, stay as they are: it is still known if they are `None`.
    """

    def is_closed(spot: Spot) -> bool:
        return spot.origin == "Contents" and bool(spot.path or not is_loop)

    mover, cells = folder.mover, folder.mover.machine.cells
    for name, note in cells.items():
        if isinstance(note, Note) and note.topic == "borrowed":
            deed, spot = note.kind, Spot("Contents", name, (2, 1))
            assert isinstance(deed, Deed) and isinstance(deed.kind, Node)
            second = places.get(mover.machine, spot)
            if isinstance(second, Named):
                _rename(mover, name, second)
            elif is_none(second):
                mover.fold([spot], deed, 0, deed.kind.cases[0], [], [], None)
            elif not folder._replace(is_closed=is_closed).tree(spot, deed.kind, reader):
                cells[name] = Unheld()
            return True
    return False


def _rename(mover: Mover, name: int, second: Named) -> None:
    machine = mover.machine
    machine.cells[name] = Unheld()
    if isinstance(machine.cells[second.number], Deed):
        spots = places.find(machine, lambda value: value == second)
        for spot in spots:
            places.put(machine, spot, Named(name))
        machine.cells[name] = mover.take_deed(second.number)
        mover.record("GiveBack", name, spots)
