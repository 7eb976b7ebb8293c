"""The exploration in which sequences are segments with counts, and linked nodes are trees.

Wherever the machine needs more than such a description gives, moves open the data up. At a cut,
others close it again. A loop that draws nothing is summarised like a function, so that it need not
carry the data that it leaves alone, nor the credits for what comes after it.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Poly,
    lift,
    of_atom,
)
from tachis_py.search.data import borrowing, draws, indexing, members, orders, places, tables
from tachis_py.search.data.calls import only_reads, recurs
from tachis_py.search.data.forms import Boundary, Scan, Taken
from tachis_py.search.data.kinds import Node, Row
from tachis_py.search.data.lookahead import DrawingExplorer, IndexedError
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.settling import Arrival
from tachis_py.search.data.spines import Part, parts_of
from tachis_py.search.limits import GaveUpError
from tachis_py.search.symbolic.explore import RestartError, Trail
from tachis_py.search.symbolic.graph import (
    Cut,
    Dead,
    Ghost,
    Graph,
    Procedure,
    Script,
)
from tachis_py.search.symbolic.machine import Machine, Place
from tachis_py.search.symbolic.operators import StuckError, settle
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.tags import alternatives, tag_of, unwrap, wrap, wrapper
from tachis_py.search.symbolic.values import (
    Cell,
    Code,
    Deed,
    Either,
    Items,
    Named,
    Segment,
    Test,
    Value,
    lower,
    within,
)


class DataExplorer(DrawingExplorer):
    def graph(self) -> Graph:
        graph = super().graph()
        for kind, load in self._loads.found():
            code = next(code for code, each in self._forms.nodes.items() if each is kind)
            self._forms.nodes[code] = replace(kind, load=load)
            raise RestartError
        moves = (step for step in graph.steps() if isinstance(step, Ghost))
        kinds = (argument for move in moves for argument in move.arguments)
        graph.kinds = {kind: kind.cases for kind in kinds if isinstance(kind, Row | Node)}
        return graph

    def _follow(self, machine: Machine, trail: Trail, *, past_cut: bool = False) -> Script:
        """A sequence that an input or a repetition gives is made a segment before it is copied."""
        if not machine.running and any(isinstance(v, Items) for v in within([machine.focus])):
            spot = places.find(machine, lambda value: isinstance(value, Items))[0]
            return self._gather(machine, trail, spot, None) or Dead()
        if self._forms.scan and (script := self._moving(machine, trail, orders.learn_rise)):
            return script
        return super()._follow(machine, trail, past_cut=past_cut)

    def _stuck(self, machine: Machine, trail: Trail, stuck: StuckError) -> Script:
        match stuck.operands:
            case (Segment() as segment,):
                return self._moving(machine, trail, partial(_open_head, segment)) or Dead()
            case (Cell() as a, Cell() as b) if machine.stack and machine.stack.operator == "EqOp":
                return self._moving(machine, trail, lambda mover: mover.identify(a, b)) or Dead()
            case (Named(number) as named,):
                held = machine.cells[number]
                if isinstance(held, Deed) and self._borrows(trail.source, named, held):
                    return (
                        self._moving(machine, trail, lambda m: borrowing.borrow(m, named)) or Dead()
                    )
                if isinstance(held, Deed) and isinstance(kind := held.kind, Row | Node):
                    return (
                        self._moving(machine, trail, lambda m: m.unfold(named, kind.cases))
                        or Dead()
                    )
                stuck = StuckError(held)
            case (Either() as element,):
                *tags, _ = filter(None, map(tag_of, alternatives(element)))
                self._forms.count(*(Test(tag, "Whatever", ZERO) for tag in tags))
                stuck = StuckError(certain=False)
        if stuck.opaque and isinstance(taken := stuck.opaque.origin, Taken):
            self._forms.forget(taken.anchor)
            stuck = StuckError(certain=False)
        return super()._stuck(machine, trail, stuck)

    def _borrows(self, source: Cut, named: Named, deed: Deed) -> bool:
        """Whether a tree that is to be opened must be given back."""
        if not isinstance(deed.kind, Node):
            return False
        if source.kind == "loop" and (loop := self._reader(source)):
            self._forms.descents.add(loop)
            raise RestartError
        return named.number < source.procedure.pins and self._reader(source) is not None

    def _reader(self, cut: Cut) -> Syntax | None:
        """In a second look, the code that starts at a cut, if it writes no field, and nothing reads
        a node that it found.
        """
        code = cut.pattern.roots[0]
        if not (self._forms.is_second and cut.kind in ("entry", "loop") and isinstance(code, Code)):
            return None
        is_reader = code.syntax not in self._forms.forgotten and only_reads(code.syntax.term)
        return code.syntax if is_reader else None

    def _cut(self, machine: Machine, trail: Trail) -> Script | None:
        code = machine.focus
        assert isinstance(code, Code)
        if code.syntax.cut == "function" and self._only_reorders(machine, code, trail):
            machine.place = Place(machine.place.line, (*machine.place.functions, code.syntax))
            return None
        if self._forms.is_second and code.syntax.cut == "function" and recurs(code.syntax):
            self._policy.summarised.add(code.syntax)  # At once, or its caller would open the tree.
        if code.syntax in self._forms.descents - self._forms.forgotten:
            return self._call(machine, trail, code.syntax)
        if code.syntax.cut != "other":
            return super()._cut(machine, trail)
        name = indexing.constant_name(code.syntax.term)
        if name is None:
            return self._call(machine, trail, code.syntax)
        if name == "py_choice":
            return self._before_choice(machine, trail)
        if name == "shuffle_down_from":
            return self._shuffle(machine, trail)
        if name == "seq_exists":
            x, items = members.sought(machine) or (ZERO, None)
            if self._ahead is not None and x.coefficient(self._ahead) == 1:
                raise IndexedError(machine, items, x - of_atom(self._ahead), is_sought=True)
            return self._moving(machine, trail, members.find)
        if name == "seq_sort":
            self._learn_scan(Scan(of_records=False, sign=-1))
            return self._moving(machine, trail, orders.sort)
        if name == "set_insert":
            return self._moving(machine, trail, partial(members.add, to_set=True))
        if (call := indexing.operation(machine, name)) is None:
            return None
        is_inner = trail.source.kind == "loop" and trail.source.procedure is not self._main
        if call.name == "Put" and is_inner and self._forms.ranks and self._wants_ranks:
            raise GaveUpError("ranks are not followed through a partition in place")
        if call.name == "Put" and self._forms.is_second and not self._forms.tests:
            self._forms.count(*_flag_tests(call.others[1]))
        if script := self._noted(machine, trail, call):
            return script
        if call.element_index is not None:
            self._note_index(machine, trail, call.parts, call.element_index)
        return self._moving(machine, trail, lambda mover: indexing.perform(mover, call))

    def _shuffle(self, machine: Machine, trail: Trail) -> Script | None:
        scan, (items, top, *_) = self._forms.scan, places.frames(machine)
        if scan and isinstance(whole := items.content, Segment) and orders.has_integers(whole):
            if top.content == lower(whole.length - 1):
                return self._moving(machine, trail, lambda m: orders.shuffle(m, scan, whole))
        elif scan and (parts_of(items.content, spot := Spot("Frame", 0)) or [])[1:]:
            return self._gather(machine, trail, spot, None)
        return None

    def _noted(self, machine: Machine, trail: Trail, call: indexing.Operation) -> Script | None:
        """The script for a call on a sequence that has a note, if that is of use to it."""
        whole, index = call.parts[0].whole, call.element_index
        if note := orders.order_of(machine, whole):
            return self._moving(machine, trail, lambda mover: orders.read(mover, call, note))
        if call.name == "Append" and members.members_of(machine, whole):
            return self._moving(machine, trail, partial(members.add, to_set=False))
        if call.name != "Get" or index is None or not isinstance(whole, Segment):
            return None
        if (table := tables.table_of(machine, whole)) and table.topic == "table":
            return self._moving(machine, trail, lambda m: tables.lend(m, whole, table, index))
        if table:
            return self._moving(
                machine,
                trail,
                lambda m: tables.restore(
                    self._gatherer(m, trail), call.parts[0].spot, whole, table
                ),
            )
        if tables.has_ragged_rows(machine, whole):
            self._learn_table(trail, index)
        return None

    def _learn_table(self, trail: Trail, index: Poly) -> None:
        forms, start = self._forms, trail.source.pattern.roots[0]
        before = forms.indexes_rows, len(forms.reading)
        if trail.source.kind == "loop" and isinstance(start, Code):
            forms.reading.add(start.syntax)
        forms.indexes_rows |= any(k.leaves & index.leaves for keys in trail.opened for k in keys)
        if forms.indexes_rows and before != (True, len(forms.reading)):
            forms.boundaries.clear()
            raise RestartError

    def _only_reorders(self, machine: Machine, code: Code, trail: Trail) -> bool:
        """Whether a function calls itself on nodes that it has opened, and on nothing smaller.

        That call is followed, since what their keys say would be lost in a summary.
        """
        entry = trail.source.pattern.roots[0] if trail.source.kind == "entry" else None
        if not isinstance(entry, Code) or entry.syntax is not code.syntax:
            return False
        given = within([code])
        opened = [each for each in given if isinstance(each, Cell) and isinstance(each.site, Node)]
        is_first = code.syntax not in machine.place.functions
        return is_first and len(opened) > 1 and not any(isinstance(each, Named) for each in given)

    def _before_choice(self, machine: Machine, trail: Trail) -> Script | None:
        """The list is one segment before it is loaded, so that the draw can be about that."""
        match machine.stack and unwrap(wrapper("PyList"), machine.stack.content):
            case (Cell(number, site),) if (site, ()) in self._forms.sequences:
                spot = Spot("Contents", number)
                if (parts_of(machine.cells[number], spot) or [])[1:]:
                    return self._gather(machine, trail, spot, (site, ()))
        return None

    def _note_index(self, machine: Machine, trail: Trail, parts: list[Part], index: Poly) -> None:
        if self._ahead is not None and index.coefficient(self._ahead) == 1:
            raise IndexedError(machine, parts[0].whole, index - of_atom(self._ahead))
        loop, segments = trail.source, [part.segment for part in parts if part.segment]
        if loop.kind != "loop" or not any(draws.measures(machine, each) for each in segments):
            return
        # A loop that is to be followed again has a new pattern, whose symbols are not the index's.
        if loop in self._dirty or all(a.number < loop.procedure.ghosts for a in index.leaves):
            return
        arrival = self._arrival(start := loop.pattern.machine(), loop.procedure, is_call=False)
        positions = list(self._settler.positions(start, arrival))
        counters = (
            Boundary(anchor, int((index - value).constant))
            for _, anchor, value in positions
            if isinstance(value, Poly) and (index - value).is_constant
        )
        walked = ((arrival.loop, anchor) for _, anchor, v in positions if v == parts[0].whole)
        boundary, key = next(counters, None), next(walked, None)
        if boundary and key and key not in self._forms.boundaries:
            self._forms.boundaries[key] = boundary
            raise RestartError

    def _arrival(self, machine: Machine, procedure: Procedure, *, is_call: bool) -> Arrival:
        code = machine.focus.syntax if machine.running and isinstance(machine.focus, Code) else None
        if is_call or procedure is self._main:
            return Arrival(code, code, not is_call, {})
        entry = procedure.nodes[0].pattern
        cells = (v for v in within([*entry.roots, *entry.cells.values()]) if isinstance(v, Cell))
        label = code or ("exit", entry.location)
        gives_back = not machine.running and self._reader(procedure.nodes[0]) is not None
        return Arrival(label, code, True, {cell.number: cell.site for cell in cells}, gives_back)

    def _settle(self, machine: Machine, trail: Trail, *, is_call: bool) -> Script | None:
        """None once the state is ready for the cut."""
        if self._ahead is not None:
            return Dead()
        arrival = self._arrival(machine, procedure := trail.source.procedure, is_call=is_call)
        reader = self._reader(procedure.nodes[0]) if arrival.gives_back else None

        def step(mover: Mover) -> bool:
            folder = self._folder(mover, trail)
            if reader and borrowing.give_back(
                folder, reader, is_loop=reader in self._forms.descents
            ):
                return True
            return self._settler.step(self._gatherer(mover, trail), folder, arrival)

        script = self._moving(machine, trail, step)
        if script is None:
            self._kept_apart = self._settler.kept_apart(machine, arrival)
        return script

    def _variant(self, label: Hashable, arrival: Snapshot, pins: int) -> Hashable:
        return super()._variant(label, arrival, pins), self._kept_apart

    def _arrive(self, machine: Machine, trail: Trail, is_loop: bool) -> Script:
        return self._settle(machine, trail, is_call=False) or super()._arrive(
            machine, trail, is_loop
        )

    def _call(self, machine: Machine, trail: Trail, name: Syntax | int) -> Script:
        return self._settle(machine, trail, is_call=True) or super()._call(machine, trail, name)


def _open_head(segment: Segment, mover: Mover) -> None:
    if settle(segment.length - 1, mover.machine.facts):
        indexing.open_element(mover, segment, ZERO)
    else:
        mover.vanish(segment.name)


def _flag_tests(written: Value) -> list[Test]:
    """A list that gets a 1 or a `True` may be of flags, whose sum these tests tell."""
    tag = tag_of(written)
    is_flag = tag is not None and written == wrap(tag, 1)
    return [Test(tag, "Below", lift(limit)) for limit in range(3) if tag and is_flag]
