"""The exploration in which sequences are segments with counts, and linked nodes are trees.

Wherever the machine needs more than such a description gives, moves open the data up. At a cut,
others close it again. A loop that draws nothing is summarised like a function, so that it need not
carry the data that it leaves alone, nor the credits for what comes after it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    assignment,
    lift,
    negation,
    of_atom,
    symbol,
    symbol_atom,
)
from tachis_py.search.data import draws, indexing, orders, places, tables
from tachis_py.search.data.folding import Folder
from tachis_py.search.data.forms import Boundary, Forms, Scan, Taken
from tachis_py.search.data.gathering import Gatherer
from tachis_py.search.data.kinds import Node, Row
from tachis_py.search.data.loads import Loads, Made
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.data.settling import Arrival, Settler
from tachis_py.search.data.spines import Part, parts_of
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.explore import Explorer, RestartError, Trail, assume
from tachis_py.search.symbolic.graph import (
    Cut,
    Dead,
    Ghost,
    Graph,
    Know,
    Procedure,
    Sample,
    Script,
    Split,
)
from tachis_py.search.symbolic.machine import Machine, Place, draw_cost
from tachis_py.search.symbolic.operators import StuckError, UndecidedError, settle
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.policy import Policy
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.tags import alternatives, tag_of, unwrap, wrapper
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

_MOVE = 400  # the work of looking a state over


class _IndexedError(Exception):
    """The draw that is being looked ahead from indexes a sequence, from this offset."""

    def __init__(self, sequence: Value, offset: Poly) -> None:
        self.sequence, self.offset = sequence, offset


class DataExplorer(Explorer):
    def __init__(self, goal: Goal, policy: Policy, budget: Budget, forms: Forms) -> None:
        super().__init__(goal, policy, budget)
        self._forms, self._settler = forms, Settler(forms)
        self._ahead: Atom | None = None  # the draw that is being looked ahead from
        self._kept_apart: Hashable = None
        self._wants_ranks = False
        self._loads = Loads()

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

    def _moving(
        self, machine: Machine, trail: Trail, act: Callable[[Mover], object]
    ) -> Script | None:
        """The script that makes the moves of `act` and goes on. None if that gives False."""
        self._budget.spend(_MOVE)
        mover = Mover(machine, trail.source.procedure.ghosts)
        try:
            if act(mover) is False:
                return None
        except UndecidedError as undecided:
            return Explorer._split(self, machine, trail, undecided.condition)
        except StuckError:
            return Dead("beyond the search", machine.place.line)
        return self._after(mover, trail)

    def _after(self, mover: Mover, trail: Trail) -> Script:
        self._budget.spend(_MOVE * len(mover.moves))
        facts = trail.facts.extended(*(fact for move in mover.moves for fact in move.facts))
        elements, opened = (*trail.elements, *mover.elements), (*trail.opened, *mover.opened)
        trail = trail._replace(facts=facts, elements=elements, opened=opened)
        script = self._apart(mover.machine, trail, mover.distinct)
        for move in reversed(mover.moves):
            move.rest, script = script, move
        return script

    def _apart(self, machine: Machine, trail: Trail, distinct: list[Poly]) -> Script:
        """Splits on the signs of terms that are not 0."""
        if not distinct or trail.facts.conflict is not None:
            return self._follow(machine, trail)
        gap, *others = distinct
        above = self._apart(*assume(machine, trail, gap, gap - 1), others)
        below = self._apart(*assume(machine, trail, negation(gap)), others)
        return Split(gap, Know(gap - 1, above), below)

    def _gatherer(self, mover: Mover, trail: Trail) -> Gatherer:
        is_main = trail.source.procedure is self._main
        tests = [test for test in self._forms.tests if is_main or not test.limit.leaves]
        return Gatherer(self._forms, mover, tests, trail.facts)

    def _folder(self, mover: Mover, trail: Trail) -> Folder:
        procedure, machine = trail.source.procedure, mover.machine

        def unchanging() -> list[Poly]:
            return [*map(symbol, range(self._goal.inputs)), *tables.measurements(machine)]

        def steady(kind: Node) -> tuple[Poly, ...]:
            if procedure is self._main:
                return tuple(unchanging()[place] for place in kind.needed)
            given = procedure.nodes[0].pattern.cells.values()
            deeds = (each.more for each in given if isinstance(each, Deed) and each.kind is kind)
            return next(deeds, (ZERO,) * len(kind.needed))

        def tell(kind: Node, keys: list[Poly]) -> None:
            if procedure is self._main and keys and not kind.load:
                made = Made([*keys, *unchanging()], machine.facts, trail.facts)
                self._loads.note(kind, made, trail.opened)

        return Folder(self._forms, mover, steady, tell)

    def _gather(
        self, machine: Machine, trail: Trail, spot: Spot, anchor: Hashable
    ) -> Script | None:
        return self._moving(
            machine, trail, lambda m: self._gatherer(m, trail).sequence(spot, anchor)
        )

    def _follow(self, machine: Machine, trail: Trail, *, past_cut: bool = False) -> Script:
        """A sequence that an input or a repetition gives is made a segment before it is copied."""
        if not machine.running and any(isinstance(v, Items) for v in within([machine.focus])):
            spot = places.find(machine, lambda value: isinstance(value, Items))[0]
            return self._gather(machine, trail, spot, None) or Dead()
        if self._forms.scan and (script := self._moving(machine, trail, orders.learn_rise)):
            return script
        return super()._follow(machine, trail, past_cut=past_cut)

    def _count_leaf(self, source: Cut) -> None:
        if self._ahead is None:
            super()._count_leaf(source)

    def _stuck(self, machine: Machine, trail: Trail, stuck: StuckError) -> Script:
        match stuck.operands:
            case (Segment() as segment,):
                return self._moving(machine, trail, partial(_open_head, segment)) or Dead()
            case (Named(number) as named,):
                held = machine.cells[number]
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

    def _split(self, machine: Machine, trail: Trail, condition: Poly) -> Script:
        """An element that is compared with an input or a constant gives a test to count by."""
        found = [(x, tag) for x, tag in trail.elements if x in condition.leaves]
        operator = machine.stack and machine.stack.operator
        is_building = machine.place.line == self._goal.function.line  # an input, that is
        if operator == "LtOp" and machine.stack and self._forms.scan:
            self._check_direction(machine.focus, machine.stack.content)
        if found and not is_building and operator in ("EqOp", "LeOp", "LtOp") and machine.stack:
            (x, tag), a, b = found[-1], machine.focus, machine.stack.content
            assert isinstance(a, int | Poly) and isinstance(b, int | Poly)
            gap = lift(b) - a - (operator == "LtOp")
            slope = gap.coefficient(x)
            limit = self._in_inputs(of_atom(x) - gap * slope, trail.source.procedure)
            if limit is None or abs(slope) != 1 or not gap.is_linear:
                if operator == "LtOp" and abs(slope) == 1:
                    self._learn_scan(Scan(not found[1:], int(slope)))
                self._learn_ranks()
            elif operator == "EqOp":
                below = [] if limit.leaves else [Test(tag, "Below", limit)]
                self._forms.count(Test(tag, "Equal", limit), *below[: tag == wrapper("PyInt")])
            else:
                self._forms.count(Test(tag, "Below", limit + (slope < 0)))
        return super()._split(machine, trail, condition)

    def _learn_scan(self, scan: Scan) -> None:
        """An item is compared with one that was just read, or else with the best so far."""
        if self._forms.shuffles and not self._forms.scan and not self._wants_ranks:
            self._forms.scan = scan
            self._forms.boundaries.clear()
            raise RestartError

    def _check_direction(self, lower: Value, higher: Value) -> None:
        """Which of two items was read first need not tell which comes first in the list."""
        scan, sign = self._forms.scan, orders.direction(lower, higher)
        if scan and sign and not scan.of_records and not scan.is_sure:
            self._forms.scan = Scan(False, sign, is_sure=True)
            if sign != scan.sign:
                raise RestartError

    def _learn_ranks(self) -> None:
        was, self._forms.ranks = self._forms.ranks, True
        if self._wants_ranks and not was:
            raise RestartError

    def _in_inputs(self, term: Poly, procedure: Procedure) -> Poly | None:
        """The term in the inputs that it was at the first call of each procedure, if any."""
        while all(atom.number < procedure.ghosts for atom in term.leaves):
            if procedure is self._main:
                return term
            caller, arrival = self._first_calls[procedure]
            match = self._join(procedure.nodes[0], arrival)
            term, procedure = term.substitute(assignment(match.arguments)), caller
        return None

    def _cut(self, machine: Machine, trail: Trail) -> Script | None:
        code = machine.focus
        assert isinstance(code, Code)
        if code.syntax.cut == "function" and self._only_reorders(machine, code, trail):
            machine.place = Place(machine.place.line, (*machine.place.functions, code.syntax))
            return None
        if code.syntax.cut != "other":
            return super()._cut(machine, trail)
        name = indexing.constant_name(code.syntax.term)
        if name is None:
            return self._call(machine, trail, code.syntax)
        if name == "py_choice":
            return self._before_choice(machine, trail)
        if name == "shuffle_down_from":
            return self._shuffle(machine, trail)
        if (call := indexing.operation(machine, name)) is None:
            return None
        if call.name == "Put" and self._forms.ranks and self._wants_ranks:
            if trail.source.kind == "loop" and trail.source.procedure is not self._main:
                raise GaveUpError("ranks are not followed through a partition in place")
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
            raise _IndexedError(parts[0].whole, index - of_atom(self._ahead))
        loop, segments = trail.source, [part.segment for part in parts if part.segment]
        if loop.kind != "loop" or not any(draws.measures(machine, each) for each in segments):
            return
        if all(atom.number < loop.procedure.ghosts for atom in index.leaves):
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
        return Arrival(label, code, True, {cell.number: cell.site for cell in cells})

    def _settle(self, machine: Machine, trail: Trail, *, is_call: bool) -> Script | None:
        """None once the state is ready for the cut."""
        if self._ahead is not None:
            return Dead()
        arrival = self._arrival(machine, trail.source.procedure, is_call=is_call)
        script = self._moving(
            machine,
            trail,
            lambda m: self._settler.step(self._gatherer(m, trail), self._folder(m, trail), arrival),
        )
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
        except _IndexedError as indexed:
            self._ahead = None
            if script := self._indexing(machine, trail, lift(top), indexed):
                return script
        finally:
            self._ahead = None
        return super()._draw(machine, trail)

    def _indexing(
        self, machine: Machine, trail: Trail, top: Poly, indexed: _IndexedError
    ) -> Script | None:
        """A draw that knows what it picks, or a step towards one. None if that is of no use."""
        offset = indexed.offset
        spots = places.find(machine, lambda value: value == indexed.sequence)
        if not spots or any(atom.number >= machine.symbol_count for atom in offset.leaves):
            return None
        spot = min(spots, key=lambda each: each.origin != "Contents")
        parts = parts_of(indexed.sequence, spot) or []
        segments = [part.segment for part in parts if part.segment]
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

        if not offset and all(atom.number < trail.source.procedure.ghosts for atom in top.leaves):
            cells = (
                places.get(machine, at)
                for at in places.find(machine, lambda v: v == Cell(spot.number))
            )
            if spot.origin == "Contents" and isinstance(cell := next(cells, None), Cell):
                self._forms.keep_apart((cell.site, spot.path))

        def cut(mover: Mover) -> bool:
            if not offset:  # It may well be the whole, which only the invariants will tell.
                settle(top + 1 - start, machine.facts)
            if not all(settle(fact, machine.facts) for fact in (offset, start - offset - top - 1)):
                return False
            mover.slice(segments[0].name, offset, top + 1)
            return True

        return self._moving(machine, trail, cut)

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


def _open_head(segment: Segment, mover: Mover) -> None:
    if settle(segment.length - 1, mover.machine.facts):
        indexing.open_element(mover, segment, ZERO)
    else:
        mover.vanish(segment.name)
