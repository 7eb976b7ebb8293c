"""Looks ahead from each draw for what it indexes or is sought in, to choose a rule for it."""

from __future__ import annotations

from collections.abc import Hashable

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Poly,
    lift,
    of_atom,
    symbol_atom,
)
from tachis_py.search.data import draws, members, places
from tachis_py.search.data.comparing import ComparingExplorer
from tachis_py.search.data.kinds import Row
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import Part, parts_of
from tachis_py.search.symbolic.explore import Explorer, RestartError, Trail
from tachis_py.search.symbolic.graph import (
    Cut,
    Dead,
    Sample,
    Script,
)
from tachis_py.search.symbolic.machine import Machine, draw_cost
from tachis_py.search.symbolic.operators import settle
from tachis_py.search.symbolic.values import (
    Cell,
    Deed,
    Named,
    Segment,
    Value,
)


class IndexedError(Exception):
    """The draw that is being looked ahead from, plus an offset, indexes a sequence or `is_sought`
    in it. Other items may have been read since the draw, so it is also known by its `cells`.
    """

    def __init__(
        self, machine: Machine, sequence: Value, offset: Poly, *, is_sought: bool = False
    ) -> None:
        self.sequence, self.offset, self.is_sought = sequence, offset, is_sought
        spots = places.find(machine, lambda value: value == sequence)
        self.cells = [spot for spot in spots if spot == Spot("Contents", spot.number)]


class DrawingExplorer(ComparingExplorer):
    def _count_leaf(self, source: Cut) -> None:
        if self._ahead is None:
            super()._count_leaf(source)

    def _draw(self, machine: Machine, trail: Trail) -> Script:
        top = machine.focus
        assert isinstance(top, int | Poly)
        if self._ahead is not None:
            return self._follow(*self._drawn(machine, trail)[1:])
        if not places.find(machine, lambda value: isinstance(value, Segment)):
            return super()._draw(machine, trail)
        try:
            self._ahead = symbol_atom(machine.symbol_count)
            self._follow(*self._drawn(machine, trail)[1:])
        except IndexedError as indexed:
            self._ahead = None
            if script := self._indexing(machine, trail, lift(top), indexed):
                return script
        finally:
            self._ahead = None
        return super()._draw(machine, trail)

    def _indexing(
        self, machine: Machine, trail: Trail, top: Poly, indexed: IndexedError
    ) -> Script | None:
        """A draw that knows what it picks, or a step towards one. None if that is of no use."""
        offset = indexed.offset
        spots = places.find(machine, lambda value: value == indexed.sequence)
        spots = spots or [spot for spot in indexed.cells if spot.number in machine.cells]
        if not spots or any(atom.number >= machine.symbol_count for atom in offset.leaves):
            return None
        spot = min(spots, key=lambda each: each.origin != "Contents")
        if indexed.is_sought:
            return self._seek(machine, trail, spot, (offset, top + 1))
        parts = parts_of(places.get(machine, spot), spot) or []
        if not (segments := [part.segment for part in parts if part.segment]):
            return None
        has_integers = all(map(draws.integer_tag, segments))
        self._wants_ranks |= has_integers
        if not (has_integers and self._forms.ranks) and not any(
            draws.measures(machine, s) for s in segments
        ):
            return None
        start = ZERO
        for part in parts:
            gaps = [
                sign * gap for gap in (start - offset, part.length - top - 1) for sign in (1, -1)
            ]
            if part.segment and all(map(trail.facts.implies, gaps)):
                return self._pick(machine, trail, top, part)
            start += part.length
        if parts[1:]:
            return self._gather(machine, trail, spot, None)

        is_fixed = not offset and all(
            atom.number < trail.source.procedure.ghosts for atom in top.leaves
        )
        if is_fixed and (anchor := _anchor(machine, spot)):
            self._forms.keep_apart(anchor)

        def cut(mover: Mover) -> bool:
            if not offset:  # It may well be the whole, which only the invariants will tell.
                settle(top + 1 - start, machine.facts)
            if not all(settle(fact, machine.facts) for fact in (offset, start - offset - top - 1)):
                return False
            mover.slice(segments[0].name, offset, top + 1)
            return True

        return self._moving(machine, trail, cut)

    def _seek(
        self, machine: Machine, trail: Trail, spot: Spot, span: tuple[Poly, Poly]
    ) -> Script | None:
        """A draw from the integers of this start and number, which is looked for at the spot."""
        segment, surveyed = places.get(machine, spot), self._forms.surveyed
        if (known := members.members_of(machine, segment)) and known[:2] == span:
            assert isinstance(segment, Segment)
            sample, after, trail = self._drawn(machine, trail)
            members.seek(mover := Mover(after, trail.source.procedure.ghosts), spot, segment, known)
            sample.rest = self._after(mover, trail)
            return sample
        low, size = (self._in_inputs(each, trail.source.procedure) for each in span)
        anchor = _anchor(machine, spot)
        if anchor and anchor not in surveyed and low is not None and size:
            surveyed[anchor] = low, size
            raise RestartError
        return None

    def _pick(self, machine: Machine, trail: Trail, top: Poly, part: Part) -> Script | None:
        segment = part.segment
        assert segment
        for fact in (part.length - top - 1, top + 1 - part.length):
            if fact.leaves and fact not in machine.facts:
                return Explorer._split(self, machine, trail, fact)
        ghosts, tag = trail.source.procedure.ghosts, draws.integer_tag(segment)
        if tag and self._forms.ranks:
            index = symbol_atom(machine.symbol_count + 2)
            sample = Sample(
                draw_cost(self._goal.function.prices, top), top, index, machine.place.line, Dead()
            )
            draws.rank(
                mover := Mover(machine.drawn(of_atom(index)), ghosts), part.spot, segment, tag
            )
        elif draws.measures(machine, segment):
            sample, after, trail = self._drawn(machine, trail)
            draws.pick(mover := Mover(after, ghosts), part.spot, segment)
        else:
            return None
        if isinstance(deed := mover.machine.cells[middle := mover.machine.cell_count - 2], Deed):
            # A row is opened at once, since the next draw may index that.
            assert isinstance(deed.kind, Row)
            mover.single(middle)
            mover.unfold(Named(mover.machine.cell_count - 1), deed.kind.cases)
        sample.rest = self._after(mover, trail)
        return sample


def _anchor(machine: Machine, spot: Spot) -> Hashable:
    """That of a spot in a cell."""
    cells = (
        places.get(machine, at) for at in places.find(machine, lambda v: v == Cell(spot.number))
    )
    cell = next(cells, None) if spot.origin == "Contents" else None
    return (cell.site, spot.path) if isinstance(cell, Cell) else None
