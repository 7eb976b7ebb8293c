"""Looks for inputs at which a function's new claim says less than its old one did."""

import random
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from tachis_py.errors import InputError
from tachis_py.frontend.evaluate import (
    Input,
    Inputs,
    UndecidedError,
    UndefinedError,
    enclose,
    holds,
)
from tachis_py.frontend.formula import TRUE, Formula
from tachis_py.frontend.items import SORTS, InputType, quantities
from tachis_py.frontend.specs import shown_formula
from tachis_py.report.model import Item

TRIALS = 2000
LONGEST_LIST = 1000
_UNREADABLE = (InputError, SyntaxError, ValueError)


def compare_claims(old: Item, new: Item) -> Iterator[tuple[bool, str]]:
    """As `baseline` wants them. What cannot be compared counts as worse."""
    before, now = (old.bound, new.bound) if old.bound else ("0", "0")
    try:
        narrowed, grew, compared = _compared(old, new, before or "", now or "")
    except _UNREADABLE:
        yield True, f"has a claim that cannot be compared: its bound went from {before} to {now}"
        return
    if old.requires != new.requires:
        yield (
            bool(narrowed),
            f"now requires {new.requires or 'nothing'}"
            + (f", which leaves out {narrowed}" if narrowed else ""),
        )
    if before != now:
        yield _change("bound", "grew", f"from {before} to {now}", grew, compared)


def compare_bounds(
    old: Item, new: Item, name: str, before: str, now: str
) -> Iterator[tuple[bool, str]]:
    """The same for a tail or for the `lower bound`, which differ."""
    is_lower = name == "lower bound"
    try:
        _, at, compared = _compared(old, new, *((now, before) if is_lower else (before, now)))
    except _UNREADABLE:
        at, compared = None, False
    yield _change(name, "fell" if is_lower else "grew", f"from {before} to {now}", at, compared)


def _change(name: str, verb: str, change: str, at: str | None, compared: bool) -> tuple[bool, str]:
    if at:
        return True, f"has a {name} that {verb} {change}, for {at}"
    return not compared, f"has a {name} that went {change}" + ", and cannot be compared" * (
        not compared
    )


def _compared(old: Item, new: Item, first: str, second: str) -> tuple[str | None, str | None, bool]:
    """Inputs that only `old` covers, some at which the second bound is the greater, and whether
    the two could be compared at any.
    """
    types = input_types(old) | input_types(new)
    bounds = [shown_formula(text, types) for text in (first, second)]
    requires = [condition(item.requires, types) for item in (old, new)]
    greater = narrowed = None
    compared = False
    for inputs in _trials(types, f"{first} {second} {old.requires} {new.requires}"):
        with suppress(UndefinedError, UndecidedError):
            if not holds(requires[0], inputs):
                continue
            if not holds(requires[1], inputs):
                narrowed = narrowed or _at(inputs)
                continue
            if enclose(bounds[1], inputs).low > enclose(bounds[0], inputs).high:
                greater = greater or _at(inputs)
            compared = True
    return narrowed, greater, compared


def input_types(item: Item) -> dict[str, InputType]:
    if item.has_unknowns:
        return {n: kind for each in item.inputs.items() for n, kind in quantities(*each).items()}
    by_name: dict[str, InputType] = {kind: kind for kind in SORTS}
    types: dict[str, InputType] = {}
    for name, shown in item.inputs.items():
        if shown.startswith(("linked[", "list[list[")):
            types |= quantities(name, shown)
        else:
            types[name] = by_name.get(shown.partition("[")[0], "int")
    return types


def condition(text: str | None, types: Mapping[str, InputType]) -> Formula:
    formula = TRUE if text is None else shown_formula(text, types)
    if formula.sort != "prop":
        raise ValueError(f"{text} is not a condition")
    return formula


def _trials(types: Mapping[str, InputType], text: str) -> Iterator[Inputs]:
    """Small inputs first, then the constants in the text with their neighbours, and huge ones."""
    generator = random.Random(0)
    constants = [
        int(digits) + step for digits in re.findall(r"\d{1,30}", text) for step in (-1, 0, 1)
    ]
    numbers = [*range(12), *constants, *(10**power for power in (2, 3, 4, 6, 9, 18, 40))]

    def value(kind: InputType, choices: list[int]) -> Input:
        size = generator.choice(choices)
        if kind == "bool":
            return size % 2
        if kind == "float":
            return Fraction(size, max(1, generator.choice(choices)))
        if kind == "size":
            return abs(size)
        if kind == "int":
            return size * generator.choice((1, 1, 1, -1))
        return range(min(abs(size), LONGEST_LIST))

    for trial in range(TRIALS if types else 1):
        choices = numbers[: 3 + trial // 10]
        yield {name: value(kind, choices) for name, kind in types.items()}


def _at(inputs: Inputs) -> str:
    parts = [
        f"len({n})={len(v)}" if isinstance(v, range) else f"{n}={v}" for n, v in inputs.items()
    ]
    return ", ".join(parts) or "every call"
