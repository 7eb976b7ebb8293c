"""Concrete inputs that meet a function's `requires`: witnesses, and points to compare bounds at."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, product

from tachis_py.frontend.boundary import is_possible
from tachis_py.frontend.evaluate import Input, Inputs, UndecidedError, UndefinedError, holds
from tachis_py.frontend.formula import Apply, Formula, Number
from tachis_py.frontend.items import Function, InputType

_SMALL = (0, 1, 2, -1, 3, 5, -2, 10)
_CHANCES = tuple(map(Fraction, ("1/2", "1/4", "1", "3/4", "0", "1/10", "2", "-1/2")))
_LONGEST = 2000  # of a list
_TRIES = 3000


def exist(function: Function) -> bool:
    return next(small(function), None) is not None


def small(function: Function) -> Iterator[Inputs]:
    """Inputs from the simplest up, and then ones near the numbers that the claim names."""
    count = len(function.parameters)
    ranks = product(range(len(_SMALL) if count <= 3 else 3), repeat=count)
    for rank in sorted(islice(ranks, _TRIES), key=lambda each: (sum(each), each)):
        sizes = [_SMALL[i] for i in rank]
        yield from _admitted(function, sizes, [_CHANCES[i] for i in rank], order=sum(rank))
    named = [*_numbers(function.claim.requires), *_numbers(function.claim.cost)]
    pool = [
        *_SMALL,
        *(math.ceil(n) * sign + gap for n in named for sign in (1, -1) for gap in (-1, 0, 1)),
    ]
    chances = [*_CHANCES, *named, *(n / 2 for n in named), *((n + 1) / 2 for n in named)]
    source = random.Random(0)
    for attempt in range(_TRIES if count else 0):
        reach = 2 ** source.randrange(3, 12)
        sizes = [source.choice((*pool, source.randint(-reach, reach))) for _ in range(count)]
        for i in range(count) if attempt % 2 else ():
            sizes[i] = source.choice((sizes[i], source.choice(sizes) + source.choice(pool)))
        yield from _admitted(function, sizes, source.choices(chances, k=count), order=attempt)


def orders(function: Function) -> Iterator[Inputs]:
    """Inputs whose lists are short and all equal, rising or falling."""
    count = len(function.parameters)
    for size, order in product((2, 3), range(3)):
        yield from _admitted(function, [size] * count, [Fraction(1, 2)] * count, order)


def around(function: Function, size: int, count: int) -> list[Inputs]:
    """Some inputs whose numbers are mostly about `size`, and now and then much smaller."""
    source, found = random.Random(size), list[Inputs]()
    for _ in range(count * 40 if function.parameters else 1):
        sizes = [
            source.randint(size // 2, size)
            if source.random() < 0.7
            else source.randint(0, size // 10)
            for _ in function.parameters
        ]
        chances = [Fraction(source.randint(1, size), size + 1) for _ in sizes]
        found += (each for each in _admitted(function, sizes, chances, 1) if each not in found)
        if len(found) == count:
            break
    return found


def corners(function: Function, size: int) -> list[Inputs]:
    """Inputs with each pattern of signs, so that no region is left out of a comparison."""
    count, source = len(function.parameters), random.Random(size)
    signs = (
        list(product((1, -1), repeat=count))
        if count <= 4
        else [source.choices((1, -1), k=count) for _ in range(16)]
    )
    sizes = (
        [sign * source.randint(size // 2, size) for sign in each] for each in signs if -1 in each
    )
    return [each for row in sizes for each in _admitted(function, row, [Fraction(1, 2)] * count, 1)]


def point(function: Function, inputs: Inputs) -> tuple[int, ...]:
    """The value of each symbol of the function's `Goal`."""
    values: list[int] = []
    for parameter in function.parameters:
        value = inputs[parameter.name]
        if isinstance(value, Sequence):
            values.append(len(value))
        else:
            values += value.as_integer_ratio()[: 1 + (parameter.type == "float")]
    return tuple(values)


def _admitted(
    function: Function, sizes: Sequence[int], chances: Sequence[Fraction], order: int
) -> Iterator[Inputs]:
    inputs: dict[str, Input] = {}
    for parameter, size, chance in zip(function.parameters, sizes, chances, strict=True):
        if (value := _value(parameter.type, size, chance, order)) is None:
            return
        inputs[parameter.name] = value
    try:
        if is_possible(function, inputs) and holds(function.claim.requires, inputs):
            yield inputs
    except (UndefinedError, UndecidedError):
        return


def _value(kind: InputType, size: int, chance: Fraction, order: int) -> Input | None:
    if kind in ("int", "float", "bool"):
        return chance if kind == "float" else size % 2 if kind == "bool" else size
    if kind == "size":
        return size if size >= 0 else None
    if not 0 <= size <= _LONGEST:
        return None
    items = [[0] * size, [*range(size)], [*range(size, 0, -1)]][order % 3]
    return "".join(chr(ord("a") + item % 26) for item in items) if kind == "str" else items


def _numbers(formula: Formula | None) -> list[Fraction]:
    if isinstance(formula, Apply):
        return [number for operand in formula.operands for number in _numbers(operand)]
    return [formula.value] if isinstance(formula, Number) else []
