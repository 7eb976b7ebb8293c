"""Brings the data of a run that arrives at a cut into the form that the cut knows it by."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from tachis_py.search.arithmetic.polynomial import Poly, lift
from tachis_py.search.data import folding, members, orders, places, tables
from tachis_py.search.data.folding import Folder
from tachis_py.search.data.forms import Forms
from tachis_py.search.data.gathering import Gatherer
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import parts_of
from tachis_py.search.symbolic.explore import RestartError
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.patterns import LONGEST_EXACT_SEQUENCE, snapshot
from tachis_py.search.symbolic.tags import element_shape
from tachis_py.search.symbolic.values import NIL, Cell, Note, Opaque, Segment, Value


@dataclass
class Arrival:
    """A cut, by its `label`. It sees the stack or not, and the `pins`, each with its site.
    Where it `gives_back` the trees that it was handed, no others are folded.
    """

    label: Hashable
    loop: Hashable
    with_stack: bool
    pins: Mapping[int, Hashable]
    gives_back: bool = False


@dataclass
class Settler:
    """`unsettled` has the anchors whose values were left as they are, with their lengths by cut.

    `shapes` has that of the elements, for those that are sequences.
    """

    forms: Forms
    unsettled: dict[Hashable, dict[Hashable, int]] = field(default_factory=dict)
    shapes: dict[Hashable, Value] = field(default_factory=dict)

    def step(self, gatherer: Gatherer, folder: Folder, arrival: Arrival) -> bool:
        """Makes one step, if the state is not yet settled."""
        mover = gatherer.mover
        for size in snapshot(mover.machine, with_stack=False).sizes():
            if mover.solvable(size) and gatherer.known.implies(-size):
                mover.equate(size)
                return True
        positions = partial(self.positions, mover.machine, arrival)
        return (
            any(self._table(gatherer, arrival, spot, value) for spot, _, value in positions())
            or any(self._at(gatherer, folder, arrival, *each) for each in positions())
            or any(self._order(mover, spot, value) for spot, _, value in positions())
        )

    def _table(self, gatherer: Gatherer, arrival: Arrival, spot: Spot, value: Value) -> bool:
        machine = gatherer.mover.machine
        if not isinstance(value, Segment) or value.rest != NIL:
            return False
        if (note := tables.table_of(machine, value)) and note.topic == "lent":
            tables.restore(gatherer, spot, value, note)
            return True
        is_due = self.forms.indexes_rows and arrival.loop in self.forms.reading
        if is_due and tables.has_ragged_rows(machine, value):
            tables.tabulate(gatherer.mover, spot, value)
            return True
        return False

    def _order(self, mover: Mover, spot: Spot, value: Value) -> bool:
        """A list that a loop shuffles is in some order before the first shuffle too."""
        scan = self.forms.scan
        if not scan or scan.of_records or not orders.has_integers(value):
            return False
        assert isinstance(value, Segment)
        if is_new := not orders.order_of(mover.machine, value):
            orders.locate(mover, scan, spot, value)
        return is_new

    def positions(
        self, machine: Machine, arrival: Arrival
    ) -> Iterator[tuple[Spot, Hashable, Value]]:
        """With their anchors, from the outside in, but for the insides of what has a form."""
        pending: list[tuple[Spot, Hashable, Value]] = [
            (spot, (arrival.label, spot.number), value)
            for spot, value in places.roots(machine, with_stack=arrival.with_stack)
        ]
        pending += [
            (Spot("Contents", n), site, machine.cells[n]) for n, site in arrival.pins.items()
        ]
        seen = set(arrival.pins)
        for spot, base, value in pending:
            yield spot, (anchor := (base, spot.path)), value
            if (
                anchor in self.forms.sequences
                or folding.class_of(machine, value) in self.forms.nodes
            ):
                continue
            if isinstance(value, Cell) and value.number not in seen:
                seen.add(value.number)
                pending.append(
                    (Spot("Contents", value.number), value.site, machine.cells[value.number])
                )
            pending += [(spot.then(turn), base, part) for turn, part in places.turns(value)]

    def kept_apart(self, machine: Machine, arrival: Arrival) -> frozenset[Hashable]:
        """The sequences that are void, or empty and kept apart for that. Of those in an order,
        the stage of each, and which are the same.
        """
        found, anchors = set[Hashable](), dict[int, Hashable]()
        for spot, anchor, value in self.positions(machine, arrival):
            parts = parts_of(value, spot) if isinstance(value, Segment) else None
            if (value == NIL and anchor in self.forms.apart) or (parts and parts[0].is_void):
                found.add(anchor)
            elif note := orders.order_of(machine, value):
                assert isinstance(value, Segment)
                found.add((anchor, orders.stage(note), anchors.setdefault(value.name, anchor)))
        return frozenset(found)

    def _at(
        self,
        gatherer: Gatherer,
        folder: Folder,
        arrival: Arrival,
        spot: Spot,
        anchor: Hashable,
        value: Value,
    ) -> bool:
        forms, machine = self.forms, gatherer.mover.machine
        if value == NIL and anchor in forms.surveyed:
            members.survey(gatherer.mover, spot, *forms.surveyed[anchor])
            return True
        if arrival.gives_back and (folding.instance(machine, value) or folding.is_none(value)):
            return False
        if found := folding.instance(machine, value):
            folding.learn_node(forms, machine, found)
        if (code := folding.class_of(machine, value)) in forms.nodes and anchor not in forms.trees:
            forms.trees[anchor] = code
            self._restart_if_seen(anchor)
        if folding.is_none(value) and anchor not in forms.trees:
            self.unsettled.setdefault(anchor, {})
        elif code in forms.nodes and anchor in forms.forgotten:
            places.put(machine, spot, Opaque())
            return True
        elif (found and code in forms.nodes) or folding.is_none(value):
            kind = forms.nodes[code or forms.trees[anchor]]
            if not folder.tree(spot, kind, anchor):
                forms.forget(anchor)
            return True
        elif (parts := parts_of(value, spot)) is not None:
            if anchor not in forms.sequences:
                lengths, label = self.unsettled.get(anchor, {}), arrival.label
                is_exact = len(parts) <= LONGEST_EXACT_SEQUENCE and all(p.is_single for p in parts)
                if is_exact and lengths.setdefault(label, len(parts)) == len(parts):
                    self.unsettled[anchor] = lengths
                    if parts:
                        self.shapes[anchor] = element_shape([part.element for part in parts])
                    return False
                elements = [part.element for part in parts if not part.is_void]
                if parts and not elements:
                    return False
                forms.sequences[anchor] = element_shape(elements) if parts else self.shapes[anchor]
                self._restart_if_seen(anchor)
            if isinstance(value, Segment) and isinstance(machine.cells[value.name], Note):
                return len(parts) > 1 and gatherer.sequence(spot, anchor)
            return gatherer.sequence(spot, anchor, self._boundary(machine, arrival, anchor))
        return False

    def _restart_if_seen(self, anchor: Hashable) -> None:
        if anchor in self.unsettled:
            raise RestartError

    def _boundary(self, machine: Machine, arrival: Arrival, anchor: Hashable) -> Poly | None:
        if (boundary := self.forms.boundaries.get((arrival.loop, anchor))) is None:
            return None
        index = {at: v for _, at, v in self.positions(machine, arrival)}.get(boundary.anchor)
        return lift(index) + boundary.offset if isinstance(index, int | Poly) else None
