"""Measures a function's cost as one of its inputs grows, to be drawn against its bounds."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

from tachis_py.errors import InputError
from tachis_py.frontend.evaluate import Input, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.items import InputType
from tachis_py.frontend.specs import shown_formula
from tachis_py.report import Item
from tachis_py.report.claims import condition, input_types
from tachis_py.simulate.run import Settings, simulate

SIZES = (2, 4, 8, 12, 16, 20, 24)
RUNS = 400
# The other inputs each get one of these, given the size of the one that grows.
COMPANIONS = (lambda size: 0, lambda size: 1, lambda size: size // 2, lambda size: size)
BINS = 40
FURTHEST_TAIL = 8  # times the cost of the dearest run
MOST_INPUTS = 5
CONFIDENCE_95 = 1.96


@dataclass(frozen=True)
class Point:
    """The mean is within `error` of the true one, 95 times in 100. A bound may be missing."""

    size: int
    inputs: str
    mean: float
    error: float
    bound: float | None
    lower: float | None


@dataclass(frozen=True)
class Histogram:
    """The runs at the largest inputs, in bins of one `width` from 0, and each tail's bound."""

    inputs: str
    width: float
    counts: list[int]
    tails: list[tuple[float, float]]


@dataclass(frozen=True)
class Plot:
    variable: str
    points: list[Point]
    histogram: Histogram
    runs: int = RUNS

    @property
    def top(self) -> float:
        """A round number above all that is drawn."""
        highest = max(max(p.bound or 0, p.mean + p.error) for p in self.points) or 1
        unit = 10.0 ** math.floor(math.log10(abs(highest)))
        return next(m * unit for m in (1.2, 1.6, 2, 3, 4, 6, 8, 12) if m * unit > highest)


def measure(item: Item) -> Plot | str:
    """The plot, or why there is none. This runs the user's code."""
    try:
        variable, series = _inputs(item)
        measured = [_point(item, size, inputs) for size, inputs, _ in series]
        histogram = _histogram(item, series[-1][1], *measured[-1])
    except (InputError, SyntaxError, ValueError) as error:
        return str(error)
    return Plot(variable, [point for point, _ in measured], histogram)


def _point(item: Item, size: int, inputs: Mapping[str, Input]) -> tuple[Point, Sequence[float]]:
    """And the cost of each run."""
    written = {name: repr(float(v) if isinstance(v, Fraction) else v) for name, v in inputs.items()}
    model, count = item.counted
    settings = Settings(
        RUNS, limit=100_000, seconds=1, model=model, count=count, outside=item.outside
    )
    run = simulate(Path(item.file), item.name, written, settings)
    if run.cut_off:
        raise ValueError("a run was cut off before it ended")
    shown = (f"len({n})={len(v)}" if isinstance(v, list) else f"{n}={v}" for n, v in inputs.items())
    bound, lower = (_at(item, text, inputs) for text in (item.bound, item.lower))
    error = CONFIDENCE_95 * run.standard_error
    return Point(size, ", ".join(shown), run.mean, error, bound, lower), run.costs


def _histogram(
    item: Item, inputs: Mapping[str, Input], point: Point, costs: Sequence[float]
) -> Histogram:
    """It reaches as far as each tail, unless that would squeeze the runs into a corner."""
    bounds = ((tail.chance, _at(item, tail.bound, inputs)) for tail in item.tails)
    tails = [(chance, bound) for chance, bound in bounds if bound is not None]
    reach = max([*costs, *(bound for _, bound in tails if bound <= FURTHEST_TAIL * max(costs))])
    width = math.floor(reach / BINS) + 1
    counts = Counter(int(cost // width) for cost in costs)
    return Histogram(point.inputs, width, [counts[i] for i in range(BINS)], tails)


def _at(item: Item, text: str | None, inputs: Mapping[str, Input]) -> float | None:
    with suppress(UndefinedError, UndecidedError, OverflowError):
        if text is not None:
            return float(enclose(shown_formula(text, input_types(item)), inputs).high)
    return None


def _inputs(item: Item) -> tuple[str, list[tuple[int, dict[str, Input], float]]]:
    """Of the ways to grow one input, that which meets `requires` most, with the most cost."""
    types = input_types(item)
    if len(types) > MOST_INPUTS or not all(map(str.isidentifier, types)):
        raise ValueError("its inputs are objects, or too many, to be made up")
    bound, requires = (
        shown_formula(item.bound or item.lower or "", types),
        condition(item.requires, types),
    )

    def series(
        growing: str, rules: tuple[int, ...]
    ) -> Iterator[tuple[int, dict[str, Input], float]]:
        for size in SIZES if types else (0,):
            inputs = {
                name: _value(kind, size if name == growing else COMPANIONS[rule](size))
                for (name, kind), rule in zip(types.items(), rules, strict=True)
            }
            with suppress(UndefinedError, UndecidedError, OverflowError):
                if holds(requires, inputs):
                    yield size, inputs, float(enclose(bound, inputs).high)

    choices = product(types or [""], product(range(len(COMPANIONS)), repeat=len(types)))
    growing, best = max(
        ((name, list(series(name, rules))) for name, rules in choices),
        key=lambda choice: (len(choice[1]), sum(value for _, _, value in choice[1])),
    )
    if not best:
        raise ValueError("no simple inputs meet its precondition")
    labels = {"float": "1 / {}", "list": "len({})", "tuple": "len({})", "str": "len({})"}
    return labels.get(types.get(growing, ""), "{}").format(growing), best


def _value(kind: InputType, size: int) -> Input:
    match kind:
        case "bool":
            return size > 0
        case "float":
            return Fraction(1, max(size, 1))
        case "list":
            return list(range(size))
        case "tuple":
            return tuple(range(size))
        case "str":
            return "".join(chr(ord("a") + letter) for letter in range(size))
    return size
