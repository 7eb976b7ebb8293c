"""Snapshots of the machine, and the most precise pattern that covers two of them.

Where two snapshots differ, integers become symbols (as few as their affine relations
allow), sequences keep only a length and a shape, and anything else becomes `Opaque`.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from tachis_py.search.arithmetic.polynomial import (
    Atom,
    Monomial,
    Poly,
    Rational,
    apply,
    lift,
    of_atom,
    symbol,
)
from tachis_py.search.symbolic.machine import Frame, Machine, Place
from tachis_py.search.symbolic.tags import element_shape
from tachis_py.search.symbolic.values import (
    NIL,
    Cell,
    Code,
    Deed,
    Items,
    Left,
    Named,
    Note,
    Opaque,
    Pair,
    Right,
    Segment,
    SomeInt,
    Unheld,
    Value,
    as_sequence,
    lower,
    parts,
    replace_unnamed,
    shape,
    within,
)

# The steps from a snapshot to a value in it. The first is a root's index, or -1 - a pinned cell.
Path: TypeAlias = tuple[int | str, ...]

LONGEST_EXACT_SEQUENCE = 16


@dataclass(slots=True)
class Snapshot:
    """`roots` are the focus and then what each frame holds, from the innermost."""

    running: bool
    operators: tuple[str | None, ...]
    places: tuple[Place, ...]
    roots: list[Value]
    cells: dict[int, Value]
    symbol_count: int = 0
    paths: list[Path] = field(default_factory=list)  # where each symbol first occurs

    @property
    def location(self) -> Hashable:
        """The point in the program: all that two snapshots must share to be joined."""
        is_code = [self.running, *(operator is None for operator in self.operators)]
        code = (r.syntax for r, c in zip(self.roots, is_code, strict=True) if c and type(r) is Code)
        return (*self.operators, *code)

    def machine(self) -> Machine:
        stack = None
        for i in reversed(range(len(self.operators))):
            stack = Frame(self.operators[i], self.roots[i + 1], self.places[i + 1], stack)
        return Machine(
            self.roots[0], self.running, stack, self.places[0],
            dict(self.cells), len(self.cells), self.symbol_count, latest_line=self.places[0].line,
        )  # fmt: skip

    def integers(self) -> list[Poly]:
        """Those of its integers and lengths that are not constants."""
        values = within([*self.roots, *self.cells.values()])
        numbers = (number for value in values for number in _numbers(value))
        return [number for number in numbers if isinstance(number, Poly) and number.leaves]

    def sizes(self) -> list[Poly]:
        """The lengths and counts of its segments, and its weights. None is ever negative."""
        values = within([*self.roots, *self.cells.values()])
        found = [size for value in values if isinstance(value, Segment) for size in value.sizes]
        found += (value.weight for value in values if isinstance(value, Deed))
        found += (value.size for value in values if isinstance(value, Note))
        return [size for size in dict.fromkeys(found) if size.leaves]

    def tallies(self) -> list[Poly]:
        """The numbers that are kept for no other reason than that a cost may depend on them."""
        held = self.cells.values()
        loads = (each.parameter for each in held if isinstance(each, Deed) and each.has_load)
        return [*(each.size for each in held if isinstance(each, Note)), *loads]

    def aliases(self, pins: int) -> frozenset[int]:
        """Those of the first `pins` cells that the focus holds."""
        cells = (value.number for value in within(self.roots[:1]) if isinstance(value, Cell))
        return frozenset(number for number in cells if number < pins)

    def excludes(self, *, in_cells: bool) -> bool:
        """Whether a sequence in it is known not to have some integer."""
        values = within([*self.roots, *(self.cells.values() if in_cells else ())])
        return any(_excluded(value) is not None for value in values)

    def head(self, path: Path) -> Hashable:
        """The constant, or else the kind of value, at `path`. For a string's length, its text."""
        first = path[0]
        assert isinstance(first, int)
        value = self.roots[first] if first >= 0 else self.cells.get(-1 - first)
        for step in path[1:]:
            match value, step:
                case Pair(a, b), 0 | 1:
                    value = b if step else a
                case (Left(inner), "<") | (Right(inner), ">"):
                    value = inner
                case Cell(number), "!":
                    value = self.cells[number]
                case Code(_, _, env), str() if step in env:
                    value = env[step]
                case _, "length" if path[-2] != "!" and (text := as_sequence(value)) and text.exact:
                    return tuple(map(_head, within(text.elements)))
                case _:
                    return ()
        return _head(value)

    def signature(self, pins: int = 0) -> Hashable:
        """All of its shapes and constants, with the cells numbered as they are met."""
        found: list[Hashable] = []
        numbers = {pin: pin for pin in range(pins)}
        pending = [*self.roots, *(self.cells[pin] for pin in numbers)]
        while pending:
            value = pending.pop()
            if not isinstance(value, Cell):
                found.append(_head(value))
                pending += parts(value)
                continue
            if value.number not in numbers:
                numbers[value.number] = len(numbers)
                pending.append(self.cells[value.number])
            found.append((numbers[value.number],))
        return tuple(found)


def snapshot(machine: Machine, *, with_stack: bool = True) -> Snapshot:
    operators: list[str | None] = []
    places, roots = [machine.place], [machine.focus]
    frame = machine.stack if with_stack else None
    while frame:
        content = frame.content
        if frame.operator is None and isinstance(content, Code):
            env = {name: content.env[name] for name in content.syntax.waiting_free}
            content = Code(content.syntax, content.address, env)
        operators.append(frame.operator)
        places.append(frame.place)
        roots.append(content)
        frame = frame.rest
    return Snapshot(machine.running, tuple(operators), tuple(places), roots, dict(machine.cells))


class Match(NamedTuple):
    """A pattern, with what its symbols and cells stand for in a snapshot that it covers."""

    pattern: Snapshot
    arguments: tuple[Poly, ...]
    cells: tuple[int, ...]
    compared: int  # pairs of values, which is the work that it took


def join(old: Snapshot, new: Snapshot, ghosts: int, pins: int, label: Hashable) -> Match:
    """A pattern that covers both. It has the same roots and cells as `old` if that one does.

    The first `ghosts` symbols and `pins` cells stay as they are. An `Opaque` that arises
    here has `label` and its path for an origin.
    """
    joiner = _Joiner(old, new, label)
    for ghost in range(ghosts):
        joiner.integer(symbol(ghost), symbol(ghost), ())
    joiner.paired = {pin: (pin, pin) for pin in range(pins)}
    for pin in range(pins):
        if isinstance(old.cells[pin], Deed | Note | Unheld):
            joiner.cells[pin] = joiner.deed(pin, pin, (-1 - pin,))
    for pin in range(pins):
        if pin not in joiner.cells:
            joiner.cells[pin] = joiner.value(old.cells[pin], new.cells[pin], (-1 - pin,))
    roots = [
        joiner.value(a, b, (i,)) for i, (a, b) in enumerate(zip(old.roots, new.roots, strict=True))
    ]
    pattern = Snapshot(
        old.running, old.operators, old.places, roots, joiner.cells, len(joiner.paths), joiner.paths
    )
    cells = tuple(b for _, b in joiner.paired.values())
    return Match(pattern, tuple(joiner.arguments), cells, joiner.compared)


def instantiate(value: Value, symbols: Mapping[Atom, Poly], cells: Sequence[int]) -> Value:
    def inner(part: Value) -> Value:
        return instantiate(part, symbols, cells)

    match value:
        case Poly():
            return lower(value.substitute(symbols))
        case Pair(first, second):
            return Pair(inner(first), inner(second))
        case Left(part) | Right(part):
            return type(value)(inner(part))
        case Cell(number, site):
            return Cell(cells[number], site)
        case Named(number):
            return Named(cells[number])
        case Segment(name, length, element, counts, rest):
            counts = tuple(
                (test._replace(limit=test.limit.substitute(symbols)), amount.substitute(symbols))
                for test, amount in counts
            )
            return Segment(cells[name], length.substitute(symbols), element, counts, inner(rest))
        case Deed(many, kind):
            weight, parameter, *more = (each.substitute(symbols) for each in value.numbers)
            return Deed(many, kind, weight, parameter, tuple(more))
        case Note(topic, numbers, kind, row):
            return Note(topic, tuple(n.substitute(symbols) for n in numbers), kind, inner(row))
        case Code(syntax, address, env):
            return Code(syntax, address, {name: inner(part) for name, part in env.items()})
        case Items(length, element):
            return Items(lower(lift(length).substitute(symbols)), inner(element))
        case SomeInt(Poly() as other):
            return SomeInt(other.substitute(symbols))
    return value


def _numbers(value: Value) -> list[Value]:
    match value:
        case Items(length):
            return [length]
        case Segment(length=length, counts=counts):
            return [length, *(amount for _, amount in counts)]
        case Deed(weight=weight, parameter=parameter):
            return [weight, parameter]
        case Note():
            return [*value.integers]
    return [value]


def _head(value: Value) -> Hashable:
    if isinstance(value, Code):
        return value.syntax
    return value if isinstance(value, int) else type(value).__name__


_Vector: TypeAlias = dict[tuple[bool, Monomial], Rational]


class _Joiner:
    def __init__(self, old: Snapshot, new: Snapshot, label: Hashable) -> None:
        self._old, self._new, self._label = old, new, label
        self.arguments: list[Poly] = []
        self.paths: list[Path] = []
        # For an old cell, or an old name and a new one: its number, and the new one.
        self.paired: dict[int | tuple[int, int], tuple[int, int]] = {}
        self._deeds: set[tuple[bool, int]] = set()  # that the pattern has taken, of old and of new
        self.cells: dict[int, Value] = {}
        self.compared = 0
        # Whether a list rises is told by which items are compared, and not only by their values.
        self._keeps_items = any(type(c) is Note and c.topic == "rises" for c in old.cells.values())
        self._basis: list[tuple[_Vector, Poly]] = []
        self._integers: dict[tuple[Poly, Poly], Poly] = {}

    def value(self, a: Value, b: Value, path: Path) -> Value:
        self.compared += 1
        # The commonest cases come first. None of them is a sequence but the empty one.
        if type(a) is Left and type(b) is Left:
            return Left(self.value(a.value, b.value, (*path, "<")))
        if type(a) is Right and type(b) is Right:
            if type(a.value) is not Pair or type(b.value) is not Pair:
                return Right(self.value(a.value, b.value, (*path, ">")))
        elif type(a) is Code and type(b) is Code and a.syntax is b.syntax:
            env, old, new = {}, a.env, b.env
            for name in a.syntax.free:
                if name in old:
                    env[name] = self.value(old[name], new[name], (*path, name))
            return Code(a.syntax, a.address, env)
        elif type(a) is Pair and type(b) is Pair:
            first = self.value(a.first, b.first, (*path, 0))
            return Pair(first, self.value(a.second, b.second, (*path, 1)))
        elif type(a) is Cell and type(b) is Cell:
            return self._cell(a, b.number, path)
        elif isinstance(a, Opaque) or isinstance(b, Opaque):
            return (
                a if isinstance(a, Unheld) or (type(a) is Opaque and type(b) is not Unheld) else b
            )
        elif isinstance(a, Segment) and isinstance(b, Segment):
            return self._segment(a, b, path)
        elif type(a) is type(b) and (a is None or isinstance(a, int)) and a == b:
            return a
        elif isinstance(a, int | Poly) and isinstance(b, int | Poly) and type(a) is not bool:
            return lower(self.integer(lift(a), lift(b), path))
        if (s := as_sequence(a)) and (t := as_sequence(b)):
            same = s.exact and t.exact and s.length == t.length
            if not same or len(s.elements) > LONGEST_EXACT_SEQUENCE:
                length = self.integer(lift(s.length), lift(t.length), (*path, "length"))
                return Items(
                    lower(length), self._element(a, b, shape(s.elements + t.elements), path)
                )
            return self._items(s.elements, t.elements, path)
        if isinstance(a, Right) and isinstance(b, Right):
            return Right(self.value(a.value, b.value, (*path, ">")))
        if isinstance(a, Named) and isinstance(b, Named):
            return Named(self._name(a.number, b.number, path))
        return Opaque((self._label, path))

    def _items(self, these: list[Value], those: list[Value], path: Path) -> Value:
        """Two sequences of the same length, item by item."""
        items = []
        for a, b in zip(these, those, strict=True):
            items.append(self.value(a, b, (*path, ">", 0)))
            path = (*path, ">", 1)
        self.compared += 2 * len(items) + 1
        joined: Value = NIL
        for item in reversed(items):
            joined = Right(Pair(item, joined))
        return joined

    def integer(self, a: Poly, b: Poly, path: Path) -> Poly:
        """An affine combination of the symbols so far that is `a` and `b`, or a new symbol."""
        if a.is_constant and a == b:
            return a
        if (a, b) in self._integers:
            return self._integers[a, b]
        old, new = (_position(a), _position(b)) if self._keeps_items else (None, None)
        if old is not None and new is not None:
            return apply("Entry", self.integer(old, new, path))
        vector: _Vector = {(False, m): c for m, c in a.direction.terms.items()}
        vector |= {(True, m): c for m, c in (b - a.constant).terms.items()}
        result = lift(a.constant)
        for row, meaning in self._basis:
            if (pivot := next(iter(row))) in vector:
                factor = Fraction(vector[pivot]) / row[pivot]
                keys = vector | row
                vector = {k: c for k in keys if (c := vector.get(k, 0) - factor * row.get(k, 0))}
                result += meaning * factor
        if vector or not result.integral:
            fresh = symbol(len(self.arguments))
            self.arguments.append(b)
            self.paths.append(path)
            if vector:
                self._basis.append((vector, fresh - result))
            result = fresh
        self._integers[a, b] = result
        return result

    def _element(self, a: Value, b: Value, common: Value, path: Path) -> Value:
        """The `common` shape of their elements, with an integer that both sequences exclude."""
        old, new = _excluded(a), _excluded(b)
        if old is None or new is None:
            return common
        assert isinstance(a, Items) and isinstance(b, Items)
        if (a.element, b.element) != (_excluding(common, old), _excluding(common, new)):
            return common
        return _excluding(common, self.integer(old, new, (*path, "excluded")))

    def _segment(self, a: Segment, b: Segment, path: Path) -> Segment:
        length = self.integer(a.length, b.length, (*path, "length"))
        counts, others = [], list(b.counts)
        for test, amount in a.counts:
            if other := next((each for each in others if each[0][:2] == test[:2]), None):
                others.remove(other)
                limit = self.integer(test.limit, other[0].limit, (*path, "limit"))
                amount = self.integer(amount, other[1], (*path, "count"))
                counts.append((test._replace(limit=limit), amount))
        name, element = self._name(a.name, b.name, path), element_shape([a.element, b.element])
        return Segment(name, length, element, tuple(counts), self.value(a.rest, b.rest, (*path, 1)))

    def _name(self, a: int, b: int, path: Path) -> int:
        key = a if a == b and a in self.paired else (a, b)
        if key not in self.paired:
            self.paired[key] = (number := len(self.paired)), b
            self.cells[number] = self.deed(a, b, path)
        return self.paired[key][0]

    def deed(self, a: int, b: int, path: Path) -> Value:
        """One that is held for both names, unless the pattern has either for another name."""
        old, new, both = self._old.cells[a], self._new.cells[b], {(False, a), (True, b)}
        if isinstance(old, Note) and isinstance(new, Note) and not both & self._deeds:
            if (old.topic, old.kind) != (new.topic, new.kind) or old.row is not None:
                return Unheld()
            self._deeds |= both
            return Note(old.topic, self._all(old.numbers, new.numbers, (*path, "note")), old.kind)
        if not isinstance(old, Deed) or not isinstance(new, Deed):
            return next((each for each in (old, new) if isinstance(each, Unheld)), Unheld())
        if (old.many, old.kind) != (new.many, new.kind) or both & self._deeds:
            return Unheld()
        self._deeds |= both
        weight = self.integer(old.weight, new.weight, (*path, "weight"))
        parameter = self.integer(old.parameter, new.parameter, (*path, "parameter"))
        more = self._all(old.more, new.more, (*path, "parameter"))
        return Deed(old.many, old.kind, weight, parameter, more)

    def _all(self, old: Sequence[Poly], new: Sequence[Poly], path: Path) -> tuple[Poly, ...]:
        return tuple(self.integer(a, b, path) for a, b in zip(old, new, strict=True))

    def _cell(self, cell: Cell, b: int, path: Path) -> Value:
        a = cell.number
        if a not in self.paired and b not in map(itemgetter(1), self.paired.values()):
            number = len(self.paired)
            self.paired[a] = number, b
            self.cells[number] = self.value(self._old.cells[a], self._new.cells[b], (*path, "!"))
        if a in self.paired and self.paired[a][1] == b:
            return Cell(self.paired[a][0], cell.site)
        return Opaque()


def _position(integer: Poly) -> Poly | None:
    """Where it lies, if it is an item of a list."""
    is_item = len(integer.atoms) == 1 and integer.atoms[0].kind == "Entry"
    return (
        integer.atoms[0].operands[0] if is_item and integer == of_atom(integer.atoms[0]) else None
    )


def _excluded(sequence: Value) -> Poly | None:
    """The integer that no element is known to have, if any."""
    found = isinstance(sequence, Items) and replace_unnamed(sequence.element, None)
    return found[1].other_than if found else None


def _excluding(element: Value, integer: Poly) -> Value:
    return (replace_unnamed(element, SomeInt(integer)) or (element,))[0]
