"""The numbers in a symbolic value, each named as Python would: `n`, `len(xs)`, `self.size`."""

from collections.abc import Iterator
from contextlib import suppress

from tachis_py.frontend.items import Program
from tachis_py.randml import terms
from tachis_py.search.arithmetic.polynomial import Poly, lift, total
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.tags import unwrap, wrapper
from tachis_py.search.symbolic.values import (
    NIL,
    Cell,
    Deed,
    Named,
    Pair,
    Right,
    Segment,
    Value,
    as_sequence,
)

DEEPEST_FIELD = 2
EXACT_KINDS = (1, 2)  # `co_List` and `co_Frozen`; of the others only a most is known
SIZED = ("PyList", "PyTuple", "PyStr", "PyRange", "PyDeque", "PySet", "PyDict")
ORDERS = {"Below": "<", "Equal": "==", "Above": ">"}
SHAPED = ("CoBox", "CoFixed", "CoTable", "CoRow")


class Numbers:
    """Reads the values at one cut, as `theories/python/values.v` and `coarse.v` lay them out."""

    def __init__(self, program: Program, pattern: Snapshot) -> None:
        self._cells, self._is_coarse = pattern.cells, program.unknowns is not None
        self._spelt: dict[Poly, str] = {}
        self._fields = {
            each.value.literal: each.name.rstrip("'").removesuffix("_name")
            for each in program.definitions
            if isinstance(each.value, terms.LitV) and each.name.rstrip("'").endswith("_name")
        }

    def of(self, name: str, value: Value, depth: int = 0) -> Iterator[tuple[str, Poly]]:
        value = self._loaded(value)
        for held in (value, _inside("PyInt", value), _inside("PyBool", value)):
            if _is_integer(held):
                self._spelt.setdefault(_poly(held), name)
                yield name, _poly(held)
        if isinstance(value, Named) and isinstance(deed := self._cells.get(value.number), Deed):
            yield f"size({name})", deed.weight
        match _inside("PyFloat", value), _inside("PyObject", value):
            case Pair(above, below), _ if _is_integer(above) and _is_integer(below):
                yield f"{name}.numerator", _poly(above)
                yield f"{name}.denominator", _poly(below)
            case _, Pair(_, cell) if depth < DEEPEST_FIELD:
                yield from self._of_fields(name, self._loaded(cell), depth + 1)
        for tag in SHAPED if self._is_coarse else SIZED:
            if (held := _inside(tag, value)) is not None:
                if tag == "CoRow" and isinstance(held, Pair):  # It starts with its table.
                    held = held.second
                yield from self._size(name, held)

    def _of_fields(self, name: str, fields: Value, depth: int) -> Iterator[tuple[str, Poly]]:
        listed = as_sequence(fields.value if self._is_coarse and type(fields) is Right else fields)
        for field in listed.elements if listed and listed.exact else ():
            if isinstance(field, Pair) and isinstance(field.first, int):
                with suppress(KeyError):
                    whole = f"{name}.{self._fields[field.first]}".removeprefix(".")
                    yield from self.of(whole, field.second, depth)

    def _size(self, name: str, held: Value) -> Iterator[tuple[str, Poly]]:
        """The first sequence in a container, or in a coarse one the first kind with a size."""
        held = self._loaded(held)
        if not self._is_coarse and (contents := as_sequence(held)):
            yield f"len({name})", lift(contents.length)
            yield from self._measures(name, held)
            return
        match held:
            case Pair(int(kind), size) if self._is_coarse and _is_integer(size):
                yield f"{'len' if kind in EXACT_KINDS else 'most_len'}({name})", _poly(size)
            case Pair(first, second):
                sizes = [*self._size(name, first)] or [*self._size(name, second)]
                yield from sizes[:1]
            case Right(inner):
                yield from self._size(name, inner)

    def _measures(self, name: str, sequence: Value) -> Iterator[tuple[str, Poly]]:
        """Of a list whose contents are followed: the size of its rows, and how many pass a test."""
        segments = []
        while isinstance(sequence, Segment):
            segments.append(sequence)
            sequence = sequence.rest
        if not segments or sequence != NIL:
            return
        deeds = [deed for each in segments if isinstance(deed := self._cells.get(each.name), Deed)]
        if len(deeds) == len(segments):
            yield f"sum(map(len, {name}))", total(deed.weight for deed in deeds)
        counts = [dict(each.counts) for each in segments]
        for test in (test for test in counts[0] if all(test in each for each in counts)):
            limit = (
                str(test.limit.constant) if test.limit.is_constant else self._spelt.get(test.limit)
            )
            if limit and test.stands in ORDERS:
                passing = f"sum(x {ORDERS[test.stands]} {limit} for x in {name})"
                yield passing, total(each[test] for each in counts)

    def _loaded(self, value: Value) -> Value:
        return self._cells.get(value.number) if isinstance(value, Cell) else value


def _inside(tag: str, value: Value) -> Value:
    """What a value holds under a tag of the runtime, or None if it has another."""
    return (unwrap(wrapper(tag), value) or (None,))[0]


def _is_integer(value: Value) -> bool:
    return type(value) in (int, Poly)


def _poly(value: Value) -> Poly:
    assert isinstance(value, int | Poly)
    return lift(value)
