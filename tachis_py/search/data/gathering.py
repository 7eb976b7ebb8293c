"""A sequence at a cut is made one segment, or two where a loop is on its way through it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from tachis_py.search.arithmetic.polynomial import ZERO, Poly
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.data import places
from tachis_py.search.data.forms import Forms, Taken
from tachis_py.search.data.kinds import Row
from tachis_py.search.data.moves import Mover, Owner
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import Part, parts_of, verdict
from tachis_py.search.symbolic.explore import RestartError
from tachis_py.search.symbolic.operators import StuckError, settle
from tachis_py.search.symbolic.tags import INTEGER, element_shape, unwrap, wrapper
from tachis_py.search.symbolic.values import Cell, Deed, Named, Opaque, Test, Value


@dataclass
class Gatherer:
    """Each method makes at most one step towards its aim, and says whether it made one.

    `tests` are those of the forms that can be said here, and `known` has the facts of the path.
    """

    forms: Forms
    mover: Mover
    tests: Sequence[Test]
    known: Simplex

    def sequence(self, spot: Spot, anchor: Hashable, boundary: Poly | None = None) -> bool:
        mover, parts = self.mover, self.mover.parts(spot)
        if void := next((part.segment for part in parts if part.is_void), None):
            if parts[1:]:
                mover.vanish(void.name)
            return bool(parts[1:])
        if self._rows(parts, anchor) or (not parts and anchor in self.forms.apart):
            return bool(parts)
        groups = [parts]
        if boundary is not None and parts:
            if (count := self._parted(parts, boundary)) is None:
                return True
            groups = [parts[:count], parts[count:]]
        elif boundary is not None:
            groups = [[], []]
        owner = self._owner(parts, anchor)
        for part in parts if owner else ():
            deed = mover.machine.cells[part.segment.name] if part.segment else None
            if part.segment and not part.length and isinstance(deed, Deed) and deed.weight:
                mover.vanish(part.segment.name)
                return True
        elements = [part.element for part in parts] or [self.forms.sequences.get(anchor, Opaque())]
        element, tests = (Opaque(), []) if owner else (element_shape(elements), self._tests(parts))
        for group in groups:
            if self._segment(spot, group, element, tests, owner):
                return True
            spot = spot.then(1)
        return False

    def _parted(self, parts: list[Part], index: Poly) -> int | None:
        """How many parts lie before the index, or None if one had to be cut for that."""
        facts = self.mover.machine.facts
        if len(parts) == 2 and all(part.segment for part in parts) and parts[0].length == index:
            return 1
        for count, part in enumerate(parts):
            if not index or not settle(index - part.is_single, facts):
                return count + (len(parts) == 2 and not count and not part.length)
            if not settle(index - part.length, facts):
                assert part.segment
                self.mover.slice(part.segment.name, index, ZERO)
                return None
            index -= part.length
        return len(parts) - (len(parts) == 2 and not parts[1].length)

    def _tests(self, parts: list[Part]) -> list[Test]:
        """Those that all segments have, but for being equal to a pivot, and the common ones."""
        kept = [[test for test, _ in part.segment.counts] for part in parts if part.segment]
        shared = [test for test in kept[0] if all(test in each for each in kept)] if kept else []
        own = [t for t in shared if t.stands != "Equal" or t._replace(stands="Above") not in shared]
        return list(dict.fromkeys([*self.tests, *own]))

    def _segment(
        self, spot: Spot, parts: list[Part], element: Value, tests: list[Test], owner: Owner | None
    ) -> bool:
        mover, facts = self.mover, self.mover.machine.facts
        for part in parts:
            counted = dict(part.segment.counts) if part.segment else {}
            untold = [
                t for t in tests if t not in counted and verdict(t, part.element, facts) is None
            ]
            if untold and part.segment:
                mover.recount(part.segment.name, untold[0])
                return True
            if untold:
                told = [test for test in tests if test not in untold]
                mover.gather(part.spot, 1, element_shape([part.element]), told, None)
                return True
        if len(parts) == 1 and parts[0].segment and set(tests) == set(counted):
            return False
        mover.gather(spot, len(parts), element, tests, owner)
        return True

    def _owner(self, parts: list[Part], anchor: Hashable) -> Owner | None:
        """That of the parts, which all have one or none has."""
        names = (Named(part.segment.name) if part.segment else part.element for part in parts)
        held = [self.mover.machine.cells[n.number] if isinstance(n, Named) else None for n in names]
        deeds = [deed for deed in held if isinstance(deed, Deed) and isinstance(deed.kind, Row)]
        if not deeds or anchor in self.forms.forgotten:
            return None
        kind, parameter = deeds[0].kind, deeds[0].parameter
        assert isinstance(kind, Row)
        if len(deeds) < len(parts) or any(deed.kind is not kind for deed in deeds):
            self.forms.forget(anchor)
        gaps = (sign * (deed.parameter - parameter) for deed in deeds for sign in (1, -1))
        if self.forms.even_rows:
            self.mover.require(*gaps)
        elif not all(map(self.known.implies, gaps)):
            self._change(kind, replace(kind, is_ragged=True))
        self.forms.rows.setdefault(anchor, kind)
        if anchor is not None:
            self.forms.keep_apart(anchor)
        return Owner(kind, parameter)

    def _change(self, old: Row, new: Row) -> None:
        self.forms.rows = {a: new if kind is old else kind for a, kind in self.forms.rows.items()}
        raise RestartError

    def _rows(self, parts: list[Part], anchor: Hashable) -> bool:
        """Folds an element that is a list."""
        mover, forms = self.mover, self.forms
        for part in parts if anchor not in forms.forgotten else ():
            match part.is_single and unwrap(wrapper("PyList"), part.element):
                case (Cell(number),):
                    spot = Spot("Contents", number)
                case _:
                    continue
            if (row := parts_of(mover.machine.cells[number], spot)) is None:
                forms.forget(anchor)
                continue
            if void := next((each.segment for each in row if each.is_void), None):
                mover.vanish(void.name)
                return True
            kind = self._kind(anchor, row)
            tests = [kind.test] if kind.test and not kind.is_ragged else []
            if self._segment(spot, row, kind.element, tests, None):
                return True
            segment = row[0].segment
            assert segment
            deed = kind.deed(segment)
            if kind.test and not kind.counts_failures and deed.weight == segment.length:
                self._change(kind, replace(kind, counts_failures=True))
            names = [number, segment.name]
            mover.fold([part.spot.then(None, 0)], deed, 0, kind.cases[0], [], names, Taken(anchor))
            return True
        return False

    def close_row(self, spots: Sequence[Spot], kind: Row) -> None:
        """A step towards folding the row of a table, which is at all of these spots."""
        machine = self.mover.machine
        match unwrap(wrapper("PyList"), places.get(machine, spots[0])):
            case (Cell(number),):
                row = parts_of(machine.cells[number], spot := Spot("Contents", number))
            case _:
                row = None
        if row is None or element_shape([kind.element, *(p.element for p in row)]) != kind.element:
            raise StuckError(certain=False)
        if not self._segment(spot, row, kind.element, [], None):
            segment = row[0].segment
            assert segment
            self.mover.fold(
                spots, kind.deed(segment), 0, kind.cases[0], [], [number, segment.name], None
            )

    def _kind(self, anchor: Hashable, row: list[Part]) -> Row:
        """One that covers the row, and counts by the first test that tells its elements apart."""
        rows, elements = self.forms.rows, [part.element for part in row]
        if anchor not in rows:
            rows[anchor] = Row(element_shape(elements or [INTEGER]))
            self.forms.keep_apart(anchor)
        kind = rows[anchor]
        element = element_shape([kind.element, *elements])
        tests = (
            t for t in self.forms.tests if not t.limit.leaves and verdict(t, element, ()) is None
        )
        test = kind.test or next(tests, None)
        if (element, test) != (kind.element, kind.test):
            self._change(kind, replace(kind, element=element, test=test))
        return kind
