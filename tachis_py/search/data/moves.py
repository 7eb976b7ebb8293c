"""The moves of `theories/data`, made on a machine one for one.

A move that lacks a fact raises `UndecidedError`. The caller splits on that, and begins again.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Poly,
    assignment,
    ite,
    lift,
    negation,
    of_atom,
    symbol,
    symbol_atom,
)
from tachis_py.search.data import places
from tachis_py.search.data.kinds import Node
from tachis_py.search.data.places import Spot
from tachis_py.search.data.spines import Part, conditions, parts_of, verdict
from tachis_py.search.symbolic.graph import Cut, Dead, Ghost, Opened
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import StuckError, settle
from tachis_py.search.symbolic.patterns import instantiate
from tachis_py.search.symbolic.tags import Wrapper, alternatives, tag_of
from tachis_py.search.symbolic.values import (
    Cell,
    Deed,
    Either,
    Named,
    Pair,
    Right,
    Segment,
    Test,
    Unheld,
    Value,
    replace_unnamed,
)


class Owner(NamedTuple):
    """The kind of a segment's elements, and their parameter."""

    kind: Hashable
    parameter: Poly


class Shaped(NamedTuple):
    """A symbolic value, as an argument of a move."""

    value: Value


class Mover:
    """Has a machine of its own, and the `moves` that led there, whose `rest` is yet to be set.

    `elements` are the symbols that it gave to elements, `distinct` the terms that are not 0,
    and `opened` the keys of each node that it opened.
    """

    def __init__(self, machine: Machine, ghosts: int) -> None:
        self.machine, self._ghosts = machine.fork(), ghosts
        self.moves: list[Ghost] = []
        self.elements: list[tuple[Atom, Wrapper]] = []
        self.distinct: list[Poly] = []
        self.opened: list[list[Poly]] = []

    def require(self, *facts: Poly) -> None:
        if not all(settle(fact, self.machine.facts) for fact in facts):
            raise StuckError(certain=False)

    def record(
        self,
        move: str,
        *arguments: object,
        fresh: int = 0,
        facts: Iterable[Poly] = (),
        make: Callable[..., Ghost] = Ghost,
    ) -> None:
        machine = self.machine
        new = [f for f in facts if f not in machine.facts and (f.leaves or f.constant < 0)]
        first, wanted = symbol_atom(machine.symbol_count), tuple(dict.fromkeys(new))
        self.moves.append(make(first, Dead(), wanted, move, arguments, fresh))
        machine.symbol_count += fresh
        machine.facts = machine.facts.union(wanted)

    def parts(self, spot: Spot) -> list[Part]:
        found = parts_of(places.get(self.machine, spot), spot)
        assert found is not None
        return found

    def new_name(self, held: Value = None) -> int:
        machine = self.machine
        machine.cells[machine.cell_count] = held or Unheld()
        machine.cell_count += 1
        return machine.cell_count - 1

    def take_deed(self, name: int) -> Deed | None:
        held, self.machine.cells[name] = self.machine.cells[name], Unheld()
        return held if isinstance(held, Deed) else None

    def give_back(self, result: Value, *, arguments: int) -> None:
        """Ends the call that the machine is about to make."""
        machine = self.machine
        machine.focus, machine.running = result, False
        machine.stack = places.frames(machine)[arguments - 1].rest

    def identify(self, a: Cell, b: Cell) -> None:
        machine = self.machine
        if a != b and any(isinstance(machine.cells[each.number], Unheld) for each in (a, b)):
            raise StuckError(certain=False)
        self.give_back(a == b, arguments=1)
        self.record("Identify")

    def copies(self, name: int) -> tuple[list[Spot], Segment]:
        """Where a segment is, and what the first of those spots has."""
        spots = places.find(self.machine, lambda v: isinstance(v, Segment) and v.name == name)
        segment = places.get(self.machine, spots[0])
        assert isinstance(segment, Segment)
        return spots, segment

    def _respell(self, spots: Sequence[Spot], before: Callable[[Value], Value]) -> None:
        for spot in spots:
            old = places.get(self.machine, spot)
            assert isinstance(old, Segment)
            places.put(self.machine, spot, before(old.rest))

    def solvable(self, zero: Poly) -> Atom | None:
        """The symbol that `equate` would replace."""
        own = (
            (a for a in reversed(zero.atoms) if a.number >= self._ghosts) if zero.is_linear else ()
        )
        return next((atom for atom in own if abs(zero.coefficient(atom)) == 1), None)

    def equate(self, zero: Poly) -> None:
        """Solves for the latest symbol that is no ghost, if there is one."""
        if (atom := self.solvable(zero)) is None:
            return
        self.require(zero, -zero)
        machine, value = self.machine, of_atom(atom) - zero * zero.coefficient(atom)
        names = range(machine.cell_count)
        for spot, old in list(places.roots(machine)):
            places.put(machine, spot, instantiate(old, {atom: value}, names))
        machine.cells = {n: instantiate(v, {atom: value}, names) for n, v in machine.cells.items()}
        self.record("Equate", atom.number, value)

    def sliced(
        self, spots: Sequence[Spot], whole: Segment, lengths: tuple[Poly, Poly], first: int
    ) -> list[Poly]:
        """Cuts a segment in three with symbols from `first`, and gives the facts on offer."""
        deed, width = self.take_deed(whole.name), 1 + len(whole.counts)
        totals = [deed.weight if deed else ZERO, *(amount for _, amount in whole.counts)]
        shares = [
            [
                length if j and total == whole.length
                else symbol(first + width * side + j) if total and length
                else ZERO
                for j, total in enumerate(totals)
            ]
            for side, length in enumerate(lengths)
        ]  # fmt: skip
        shares.append([total - a - b for total, a, b in zip(totals, *shares, strict=True)])
        pieces, tests = list[Segment](), [test for test, _ in whole.counts]
        for length, (weight, *amounts) in zip(
            [*lengths, whole.length - lengths[0] - lengths[1]], shares, strict=True
        ):
            name = self.new_name(deed and replace(deed, weight=weight))
            counts = tuple(zip(tests, amounts, strict=True))
            pieces.append(Segment(name, length, whole.element, counts, None))
        a, b, c = pieces
        self._respell(spots, lambda rest: replace(a, rest=replace(b, rest=replace(c, rest=rest))))
        return [*(share[0] for share in shares), *(n for piece in pieces for n in piece.sizes)]

    def slice(self, name: int, start: Poly, length: Poly) -> int:
        """Gives the name of the middle piece."""
        spots, whole = self.copies(name)
        self.require(start, length, whole.length - start - length)
        facts = self.sliced(spots, whole, (start, length), self.machine.symbol_count)
        self.record("Slice", spots, start, length, fresh=2 + 2 * len(whole.counts), facts=facts)
        middle = self.machine.cell_count - 2
        for piece in (middle - 1, middle, middle + 1):
            if not self.copies(piece)[1].length:
                self.vanish(piece)
        return middle

    def vanish(self, name: int) -> None:
        spots, segment = self.copies(name)
        self.require(-segment.length)
        deed = self.take_deed(name)
        zeros = [*(amount for _, amount in segment.counts), deed.weight if deed else ZERO]
        self._respell(spots, lambda rest: rest)
        self.record("Vanish", spots, facts=(f for t in [segment.length, *zeros] for f in (t, -t)))
        if zero := next((each for each in zeros if self.solvable(each)), None):
            self.equate(zero)

    def single(self, name: int) -> None:
        """Makes an element of a segment of one, or first a constant of one of its counts."""
        spots, segment = self.copies(name)
        machine = self.machine
        for _, amount in segment.counts:
            if self.solvable(amount):
                self.equate(amount - settle(amount - 1, machine.facts))
                return
        self.require(segment.length - 1, 1 - segment.length)
        element, fresh, facts = _narrowed(segment.counts, segment.element), 0, list[Poly]()
        x = symbol(machine.symbol_count)
        if deed := self.take_deed(name):
            element = Named(self.new_name(replace(deed, many=False)))
        elif named := replace_unnamed(element, x):
            element, fresh = named[0], 1
            self.elements += [(x.atoms[0], tag) for tag in [tag_of(element)] if tag]
            facts = [fact for count in segment.counts for fact in self._told(element, *count)]
        self._respell(spots, lambda rest: Right(Pair(element, rest)))
        self.record("Single", spots, fresh=fresh, facts=facts)
        if zero := next((fact for fact in facts if fact.leaves and -fact in facts), None):
            self.equate(zero)

    def _told(self, element: Value, test: Test, amount: Poly) -> list[Poly]:
        if (needed := conditions(test, element)) is None or amount not in (ZERO, ONE):
            return []
        if amount:
            return needed
        if needed[1:]:
            self.distinct.append(needed[0])
            return [ite(needed[0], negation(needed[1]), 0)]
        return [negation(needed[0]) if needed else lift(-1)]

    def recount(self, name: int, test: Test) -> None:
        spots, old = self.copies(name)
        new = replace(old, counts=((test, symbol(self.machine.symbol_count)), *old.counts))
        self._respell(spots, lambda rest: replace(new, rest=rest))
        self.record("Recount", spots, test, fresh=1, facts=new.sizes)

    def gather(
        self, spot: Spot, count: int, element: Value, tests: Sequence[Test], owner: Owner | None
    ) -> None:
        """Makes one segment of so many parts. Each has a count or a verdict for each test."""
        machine = self.machine
        deed = owner and Deed(True, owner.kind, ZERO, owner.parameter)
        counts = tuple((test, ZERO) for test in tests)
        segment = Segment(self.new_name(deed), ZERO, element, counts, places.get(machine, spot))
        places.put(machine, spot, segment)
        self.record("Begin", spot, Shaped(element), list(tests), owner)
        for _ in range(count):
            part = self.parts(spot)[1]
            counts = tuple((test, n + self._amount(part, test)) for test, n in segment.counts)
            if deed:
                self.take_deed(segment.name)
                deed = replace(deed, weight=deed.weight + self._take_part(part, deed.parameter))
            length = segment.length + part.length
            segment = Segment(self.new_name(deed), length, element, counts, part.rest)
            places.put(machine, spot, segment)
            self.record("Absorb", spot)

    def _amount(self, part: Part, test: Test) -> Poly:
        counts = part.segment.counts if part.segment else ()
        if (amount := next((n for each, n in counts if each == test), None)) is not None:
            return amount
        passes = verdict(test, part.element, self.machine.facts)
        assert passes is not None
        return part.length if passes else ZERO

    def _take_part(self, part: Part, parameter: Poly) -> Poly:
        named = Named(part.segment.name) if part.segment else part.element
        deed = self.take_deed(named.number) if isinstance(named, Named) else None
        assert deed
        self.require(deed.parameter - parameter, parameter - deed.parameter)
        self.require(deed.weight if part.is_single else ZERO)
        return deed.weight

    def unfold(self, named: Named, cases: Sequence[Cut]) -> None:
        """The first fact of each case rules out the others."""
        machine, spots = self.machine, places.find(self.machine, lambda value: value == named)
        deed = self.take_deed(named.number)
        assert deed
        given = deed.numbers
        is_open = [
            not cases[1:] or settle(case.invariant[0].substitute(assignment(given)), machine.facts)
            for case in cases
        ]
        case = cases[which := is_open.index(True)]
        pattern, fresh = case.pattern, case.pattern.symbol_count - len(given)
        symbols = assignment([*given, *(symbol(machine.symbol_count + i) for i in range(fresh))])
        names = [self.new_name() for _ in pattern.cells]
        for number, held in pattern.cells.items():
            machine.cells[names[number]] = instantiate(held, symbols, names)
        for spot in spots:
            places.put(machine, spot, instantiate(pattern.roots[0], symbols, names))
        facts = (fact.substitute(symbols) for fact in case.invariant)
        if isinstance(kind := deed.kind, Node) and which:
            last = machine.symbol_count + fresh
            self.opened.append([symbol(i) for i in range(last - kind.key_count, last)])
        forks = sum(isinstance(held, Deed) for held in pattern.cells.values()) > 1
        make = partial(Opened, weight=deed.weight, forks=forks)
        self.record("Unfold", spots, which, fresh=fresh, facts=facts, make=make)

    def fold(
        self,
        spots: Sequence[Spot],
        deed: Deed,
        which: int,
        case: Cut,
        own: Sequence[Poly],
        names: Sequence[int],
        origin: Hashable,
    ) -> None:
        """`own` and `names` are the case's further symbols, and its cells. They go for `origin`."""
        symbols = assignment([*deed.numbers, *own])
        self.require(*(fact.substitute(symbols) for fact in case.invariant))
        for number, held in case.pattern.cells.items():
            if not isinstance(held, Unheld):
                self.machine.cells[names[number]] = Unheld(origin)
        named = Named(self.new_name(deed))
        for spot in spots:
            places.put(self.machine, spot, named)
        sizes = list(deed.numbers), list(own)
        self.record("Fold", spots[0], list(spots[1:]), deed.kind, which, *sizes, list(names))


def _narrowed(counts: Sequence[tuple[Test, Poly]], element: Value) -> Value:
    def is_ruled_out(shape: Value) -> bool:
        return all(
            any(
                (passes := verdict(test, each, ())) is not None and amount == lift(1 - passes)
                for test, amount in counts
            )
            for each in alternatives(shape)
        )

    while isinstance(element, Either):
        if is_ruled_out(element.first):
            element = element.second
        elif is_ruled_out(element.second):
            element = element.first
        else:
            break
    return element
