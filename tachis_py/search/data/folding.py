"""Linked nodes at a cut are folded into trees, of which only the size is known."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, lift, total
from tachis_py.search.data import places
from tachis_py.search.data.forms import Forms, Taken
from tachis_py.search.data.kinds import Node
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import parts_of
from tachis_py.search.symbolic.explore import RestartError
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.tags import element_shape, unwrap, wrapper
from tachis_py.search.symbolic.values import Cell, Deed, Named, Opaque, Pair, Value, parts


class Instance(NamedTuple):
    """`fields` has where each is, by the code of its name, unless the cell is not held."""

    code: int
    cls: Value
    cell: int
    fields: dict[int, tuple[Spot, Value]] | None


def instance(machine: Machine, value: Value) -> Instance | None:
    match unwrap(wrapper("PyObject"), value):
        case (Pair(Pair(int(code), _) as cls, Cell(number)),):
            listed = parts_of(machine.cells[number], Spot("Contents", number))
            fields = {
                field.first: (part.spot.then(None, 0, 1), field.second)
                for part in listed or ()
                if isinstance(field := part.element, Pair) and isinstance(field.first, int)
            }
            return Instance(
                code, cls, number, fields if fields and len(fields) == len(listed or ()) else None
            )
    return None


def is_none(value: Value) -> bool:
    return unwrap(wrapper("PyNone"), value) == (None,)


def class_of(machine: Machine, value: Value) -> int | None:
    """The code of the class of an instance, or of the nodes of a tree."""
    if isinstance(value, Named) and isinstance(deed := machine.cells[value.number], Deed):
        cls = deed.kind.cls if isinstance(deed.kind, Node) else None
        return cls.first if isinstance(cls, Pair) and isinstance(cls.first, int) else None
    return found.code if (found := instance(machine, value)) else None


def learn_node(forms: Forms, machine: Machine, found: Instance) -> None:
    """A field is a link once it has held an instance of the same class."""
    old, fields = forms.nodes.get(found.code), found.fields or {}
    links = {name for name, (_, v) in fields.items() if class_of(machine, v) == found.code}
    links -= forms.backward
    if not (old or links) or (old and list(old.shapes) != list(fields)):
        return
    links |= old.links if old else set()
    shapes = {
        name: None if name in links else element_shape([value, old.shapes[name] if old else value])
        for name, (_, value) in fields.items()
    } | {name: Opaque() for name in fields if name in forms.backward}
    if not old or links != old.links or shapes != old.shapes:
        forms.nodes[found.code] = Node(found.cls, shapes, frozenset(links))
        raise RestartError


class Folder(NamedTuple):
    """`steady` gives the numbers that a kind needs. `tell` hears the keys of each node folded.
    A node gets its name at the other spots that hold it if they say that it `is_closed`.
    """

    forms: Forms
    mover: Mover
    steady: Callable[[Node], tuple[Poly, ...]]
    tell: Callable[[Node, list[Poly]], None]
    is_closed: Callable[[Spot], bool] = lambda _: True

    def tree(self, spot: Spot, kind: Node, anchor: Hashable) -> bool:
        """Folds the first node below `spot` that is ready. False if what is there is no tree."""
        machine, above = self.mover.machine, set[int]()
        while not is_none(value := places.get(machine, spot)):
            found = instance(machine, value)
            if not found or found.cls != kind.cls or found.cell in above or not found.fields:
                return False
            learn_node(self.forms, machine, found)
            if list(found.fields) != list(kind.shapes):
                return False
            above.add(found.cell)
            links = [field for name, field in found.fields.items() if name in kind.links]
            if unready := [at for at, link in links if not isinstance(link, Named)]:
                spot = unready[0]
                continue
            names = [link.number for _, link in links if isinstance(link, Named)]
            return self._node(value, found, names, kind, anchor)
        empty = Deed(False, kind, ZERO, ZERO, self.steady(kind))
        self.mover.fold([spot], empty, 0, kind.cases[0], [], [], None)
        return True

    def _node(
        self, value: Value, found: Instance, names: list[int], kind: Node, anchor: Hashable
    ) -> bool:
        machine, fields = self.mover.machine, found.fields or {}
        held = [machine.cells[name] for name in dict.fromkeys(names)]
        below = [deed for deed in held if isinstance(deed, Deed) and deed.kind is kind]
        keys = [lift(key) for name in kind.keys for key in _integers(fields[name][1])]
        if len(keys) != kind.key_count or len(below) < len(names):
            return False
        if any(deed.more != below[0].more for deed in below):
            return False
        self.tell(kind, keys)
        sizes, loads = [each.weight for each in below], [each.parameter for each in below]
        load = kind.steps(keys, below[0].more)[0] + total(loads) if kind.load else ZERO
        own = [*sizes[:-1], *(loads[:-1] if kind.load else ()), *keys]
        spots = filter(self.is_closed, places.find(machine, lambda other: other == value))
        inside = [each for each in spots if each[:2] != ("Contents", found.cell)]
        deed = Deed(False, kind, total(sizes) + 1, load, below[0].more)
        self.mover.fold(inside, deed, 1, kind.cases[1], own, [found.cell, *names], Taken(anchor))
        return True


def _integers(value: Value) -> list[int | Poly]:
    """From left to right."""
    if isinstance(value, int | Poly):
        return [value]
    return [number for part in parts(value) for number in _integers(part)]
