"""Counts what a run costs, by standing in for `tick` and for every source of randomness."""

from __future__ import annotations

import asyncio
import bisect
import itertools
import math
import operator
import random
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any
from unittest.mock import patch

import tachis_py
from tachis_py import Model

# The field of a meter for each model that can be measured.
FIELDS: dict[Model, str] = {
    "tick": "ticks", "steps": "steps", "draws": "draws", "entropy": "draws",
}  # fmt: skip
FLOAT_VALUES = 2**53
# Each is one draw in a theorem, however many CPython makes for it.
_DISTRIBUTIONS = [
    *(name for name in random.__all__ if name.endswith("variate")), "gauss", "triangular",
]  # fmt: skip


class CutOff(BaseException):
    """Ends a run that has gone on too long. `except Exception` does not catch it."""


@dataclass(eq=False)
class Draw:
    """The number `value`, drawn from `range(size)`.

    One for `random()` is real until it is compared, and that is its `moment` among the others.
    """

    size: int
    value: int
    moment: int
    is_real: bool = False


@dataclass
class Meter:
    """A run is cut off after `limit` steps, counted or not.

    `calls` are those written with the name that is counted. `is_counted` is asked before each cost,
    with the name of the field that it would go to.
    """

    source: random.Random
    limit: int
    steps: int = 0
    ticks: int = 0
    calls: int = 0
    draws: list[Draw] = field(default_factory=list)
    elapsed: int = 0
    is_counted: Callable[[str], bool] = lambda _: True
    is_cut_off: bool = False
    clock: Iterator[int] = field(default_factory=itertools.count)

    def reset(self) -> None:
        self.steps = self.ticks = self.calls = self.elapsed = 0
        self.draws, self.is_cut_off = [], False

    def cut_off(self) -> None:
        self.is_cut_off = True
        raise CutOff

    def step(self) -> bool:
        if self.elapsed >= self.limit or self.is_cut_off:
            self.cut_off()
        self.elapsed += 1
        self.steps += self.is_counted("steps")
        return True

    def tick(self, amount: int = 1, /) -> None:
        if size := abs(operator.index(amount)):
            self.ticks += size * self.is_counted("ticks")

    def call(self) -> dict[str, object]:
        """Gives no keywords, so that it can be the last argument of the call that it counts."""
        self.calls += self.is_counted("calls")
        return {}

    def draw(self, size: int) -> Draw:
        draw = Draw(size, self.source.randrange(size), next(self.clock))
        if self.is_counted("draws"):
            self.draws.append(draw)
        return draw

    def cost(self, model: Model) -> float:
        if model == "entropy":
            return math.fsum(math.log2(draw.size) for draw in self.draws)
        return {"tick": self.ticks, "steps": self.steps, "draws": len(self.draws)}[model]


@lru_cache(maxsize=1024)
def as_written(number: float) -> Fraction:
    """The decimal or the quotient that a float most likely stands for."""
    simple = Fraction(number).limit_denominator(10**6)
    return simple if math.isclose(simple, number, rel_tol=1e-14) else Fraction(repr(number))


class _Uniform(float):
    """What `random()` or `uniform` gives: the point at `share` of the way along an interval.

    It counts as a draw of one of the interval's equal cells. Unless the translation says how many
    there are, the first comparison does.
    """

    meter: Meter
    draw: Draw
    share: Fraction
    low: Fraction
    width: Fraction

    def settle(self, cells: int) -> None:
        if self.draw.is_real:
            self.draw.size, self.draw.value = cells, int(self.share * cells)
            self.draw.moment, self.draw.is_real = next(self.meter.clock), False

    def _is_below(self, other: float) -> bool:
        if isinstance(other, _Uniform) or not math.isfinite(other):
            return float(self) < float(other)
        threshold = as_written(other)
        self.settle(threshold.denominator * self.low.denominator * self.width.numerator)
        return self.low + self.width * self.share < threshold

    def __lt__(self, other: float) -> bool:
        return self._is_below(other)

    def __gt__(self, other: float) -> bool:
        return not self._is_below(other)

    __le__, __ge__ = __lt__, __gt__

    def __mul__(self, other: float) -> float:
        if not isinstance(other, int) or self.low or self.width != 1:
            return super().__mul__(other)
        product = _Scaled(float(self) * other)
        product.drawn, product.cells = self, max(abs(other), 1)
        return product

    __rmul__ = __mul__


class _Scaled(float):
    """`random() * n`, which is a draw from n values once it is rounded down."""

    drawn: _Uniform
    cells: int

    def __int__(self) -> int:
        self.drawn.settle(self.cells)
        return super().__int__()

    def __floor__(self) -> int:
        self.drawn.settle(self.cells)
        return super().__floor__()


def on_grid(drawn: object, cells: int | None, threshold: object = None) -> object:
    """Settles a real draw at so many `cells`, or else at the denominator of `threshold`."""
    if isinstance(drawn, _Uniform):
        if cells:
            drawn.settle(cells)
        elif isinstance(threshold, int | float) and math.isfinite(threshold):
            drawn.settle(as_written(threshold).denominator)
    return drawn


def _generator_class(meter: Meter) -> type[random.Random]:
    checker = type(meter.source)(0)  # It raises what CPython does.

    class Metered(random.Random):
        """Python's own methods, over the meter's draws. Seeds are ignored, as in a theorem."""

        def _randbelow(self, n: int) -> int:
            return meter.draw(n).value

        def getrandbits(self, k: int, /) -> int:
            return meter.draw(1 << k).value

        def random(self) -> float:
            return self.uniform(0, 1)

        def uniform(self, a: float, b: float) -> float:
            draw = meter.draw(FLOAT_VALUES)
            result = _Uniform(a + (b - a) * (draw.value / FLOAT_VALUES))
            if not (a < b and math.isfinite(result)):
                return float(result)
            result.meter, result.draw, draw.is_real = meter, draw, True
            result.share, result.low = Fraction(draw.value, FLOAT_VALUES), as_written(a)
            result.width = as_written(b) - result.low
            return result

        def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
            """One draw for each item, where CPython may draw again to avoid a repeat."""
            if counts is not None:
                return super().sample(population, k, counts=counts)
            checker.sample(population, k)
            moved, chosen = dict[int, int](), []
            for size in range(len(population), len(population) - k, -1):
                place = meter.draw(size).value
                chosen.append(population[moved.get(place, place)])
                moved[place] = moved.get(size - 1, size - 1)
            return chosen

        def choices(
            self, population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1
        ) -> list[Any]:
            weights = None if weights is None else list(weights)
            super().choices(population, weights, cum_weights=cum_weights, k=0)  # for its checks
            if weights is None and cum_weights is None:
                return [self.choice(population) for _ in range(k)]
            whole = _as_whole_numbers(weights or cum_weights)
            totals = list(itertools.accumulate(whole)) if weights else whole
            draws = (meter.draw(totals[-1]).value for _ in range(k))
            return [population[bisect.bisect(totals, drawn)] for drawn in draws]

    def sampler(name: str) -> Callable[..., object]:
        def sample(_: object, /, *parameters: object, **named: object) -> object:
            value = getattr(meter.source, name)(*parameters, **named)
            meter.draw(FLOAT_VALUES)
            return value

        return sample

    for name in _DISTRIBUTIONS:
        setattr(Metered, name, sampler(name))
    return Metered


def _as_whole_numbers(weights: Sequence[float]) -> list[int]:
    """The weights times `common_denominator` of `theories/python/random.v`."""
    ratios, scale = [as_written(weight) for weight in weights], 1
    for ratio in reversed(ratios):
        if scale % (n := ratio.denominator):
            scale = scale * n if n % scale else n
    return [int(ratio * scale) for ratio in ratios]


def _sleep(seconds: float, /) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")


@contextmanager
def metering(meter: Meter) -> Iterator[None]:
    """Sends ticks and draws to the meter, for the modules that are loaded within."""
    generator_class = _generator_class(meter)
    generator, pause = generator_class(), asyncio.sleep
    methods = [name for name in random.__all__ if name.islower()]
    replacements: dict[Any, dict[str, Callable[..., object]]] = {
        random: {name: getattr(generator, name) for name in methods}
        | {"Random": generator_class, "SystemRandom": generator_class},
        secrets: {
            "choice": generator.choice,
            "randbelow": lambda exclusive_upper_bound: generator.randrange(exclusive_upper_bound),
            "randbits": generator.getrandbits,
            "token_bytes": lambda nbytes=None: generator.randbytes(
                secrets.DEFAULT_ENTROPY if nbytes is None else nbytes
            ),
            "SystemRandom": generator_class,
        },
        asyncio: {"sleep": lambda delay, result=None: pause(0, result)},
        time: {"sleep": _sleep},
        tachis_py: {"tick": meter.tick},
    }
    with ExitStack() as stack:
        for module, members in replacements.items():
            stack.enter_context(patch.multiple(module, **members))  # type: ignore[call-overload]
        yield
