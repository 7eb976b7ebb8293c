"""Runs one function many times, seeded, and keeps the cost of each run."""

from __future__ import annotations

import builtins
import inspect
import logging
import math
import os
import random
import signal
import statistics
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from tachis_py import Model, frontend, search
from tachis_py.errors import InputError
from tachis_py.frontend.evaluate import Input, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import show
from tachis_py.frontend.items import RealDraw
from tachis_py.progress import Progress, silent
from tachis_py.search.verdict import Certified
from tachis_py.simulate.instrument import Probes
from tachis_py.simulate.loader import loaded
from tachis_py.simulate.meter import MEASURABLE, CutOff, Meter, as_written, metering

MOST_CUT_OFFS = 10  # After so many, more runs would only cost time.
_DEEPEST_CALL = 4000


@dataclass(frozen=True)
class Settings:
    """A run is cut off after `limit` calls and loop iterations, or after `seconds`.

    With `infer`, the search has as many seconds to find a bound where none is claimed.
    """

    runs: int = 10_000
    seed: int = 0
    limit: int = 1_000_000
    seconds: float = 10.0
    model: Model | None = None
    infer: bool = False


@dataclass(frozen=True)
class Bound:
    """The claimed cost. It has no `value` where the claim says nothing, for the `reason` given."""

    text: str
    value: float | None
    reason: str = ""


@dataclass(frozen=True)
class Simulation:
    """`costs` has an entry for every run: for one that was cut off, its cost until then."""

    name: str
    inputs: Mapping[str, str]
    model: Model
    seed: int
    costs: tuple[float, ...]
    cut_off: int
    raised: Mapping[str, int]
    bound: Bound | None
    is_inferred: bool

    @property
    def mean(self) -> float:
        return statistics.fmean(self.costs)

    @property
    def standard_error(self) -> float:
        count = len(self.costs)
        return statistics.stdev(self.costs) / math.sqrt(count) if count > 1 else math.inf


def simulate(
    file: Path,
    name: str,
    inputs: Mapping[str, str],
    settings: Settings,
    progress: Progress = silent,
) -> Simulation:
    """Each input is a Python expression, evaluated afresh in the file's globals for each run."""
    module = frontend.read(file, name=name, model=settings.model, vague=True)
    for error in module.errors:
        raise error
    if not module.items:
        raise InputError(f"{file} has no function named {name}")
    item = module.items[-1]
    model = settings.model or item.model
    if model not in MEASURABLE:
        raise InputError(
            f"`{model}` counts RandML steps; give --model, one of {', '.join(MEASURABLE)}"
        )
    is_inferred = False
    if settings.infer and isinstance(item, frontend.Function) and item.claim.cost is None:
        verdict = search.decide(item, infer=True, seconds=settings.seconds)
        if isinstance(verdict, Certified):
            item, is_inferred = verdict.function, True
    real_draws = item.program.real_draws if isinstance(item, frontend.Function) else ()
    meter = Meter(random.Random(settings.seed), settings.limit)
    costs, cut_off, raised = list[float](), 0, Counter[str]()
    with (
        _quietly(),
        metering(meter),
        _module(file, module.sources, real_draws, meter, settings) as loaded_module,
    ):
        prepare = _caller(loaded_module, name, inputs)
        is_claimed = isinstance(item, frontend.Function) and item.model == model
        bound = _bound(item, prepare()[1].arguments) if is_claimed else None
        while len(costs) < settings.runs and cut_off < MOST_CUT_OFFS:
            meter.reset()
            function, arguments = prepare()
            meter.reset()
            try:
                with _deadline(meter, settings.seconds):
                    function(*arguments.args, **arguments.kwargs)
            except (CutOff, RecursionError, MemoryError):
                meter.is_cut_off = True
            except (Exception, SystemExit) as error:
                raised[type(error).__name__] += 1
            cut_off += meter.is_cut_off
            costs.append(float(min(meter.cost(model), 1e100)))
            progress("Simulating", len(costs), settings.runs)
    return Simulation(
        name, inputs, model, settings.seed, tuple(costs), cut_off, raised, bound, is_inferred
    )


@contextmanager
def _module(
    file: Path,
    sources: tuple[Path, ...],
    real_draws: tuple[RealDraw, ...],
    meter: Meter,
    settings: Settings,
) -> Iterator[ModuleType]:
    with ExitStack() as stack:
        try:
            with _deadline(meter, settings.seconds):
                module = stack.enter_context(loaded(file, sources, meter, Probes(real_draws)))
        except CutOff:
            raise InputError(f"{file}: importing it was cut off, since it did not end") from None
        except (Exception, SystemExit) as error:
            raise InputError(f"{file}: importing it raised {error!r}") from None
        yield module


def _caller(
    module: ModuleType, name: str, inputs: Mapping[str, str]
) -> Callable[[], tuple[Callable[..., object], inspect.BoundArguments]]:
    def prepare() -> tuple[Callable[..., object], inspect.BoundArguments]:
        try:
            values = {key: eval(code, namespace) for key, code in compiled.items()}
        except (Exception, CutOff) as error:
            raise InputError(f"evaluating the inputs raised {error!r}") from None
        arguments = signature.bind_partial()
        arguments.arguments.update(values)
        arguments.apply_defaults()
        if missing := [key for key in signature.parameters if key not in arguments.arguments]:
            raise InputError(f"{name} needs a value for {', '.join(missing)}: add {missing[0]}=...")
        return function, arguments

    try:
        found: Any = reduce(getattr, name.split("."), module)
        function: Callable[..., object] = getattr(found, "fget", found)
        signature = inspect.signature(function)
        compiled = {key: compile(text, f"{key}={text}", "eval") for key, text in inputs.items()}
    except (AttributeError, TypeError):
        raise InputError(f"{name} is not a function once {module.__file__} has loaded") from None
    except SyntaxError as error:
        raise InputError(f"{error.filename} is not a Python expression") from None
    for key in inputs.keys() - signature.parameters.keys():
        raise InputError(f"{name} has no parameter named {key}")
    namespace = {"random": random, **vars(module)}
    return prepare


def _bound(
    item: frontend.Function | frontend.Unsupported, arguments: Mapping[str, Any]
) -> Bound | None:
    if isinstance(item, frontend.Unsupported) or item.claim.cost is None:
        return None
    text, values = show(item.claim.cost), dict[str, Input]()
    for parameter in item.parameters:
        first, *fields = parameter.name.split(".")
        value = reduce(lambda whole, field: getattr(whole, field, None), fields, arguments[first])
        if parameter.type == "float" and isinstance(value, int | float) and math.isfinite(value):
            value = as_written(value)
        kind = Fraction if parameter.type == "float" else getattr(builtins, parameter.type)
        items = value if isinstance(value, list | tuple) else ()
        if not isinstance(value, kind) or not all(isinstance(x, int) for x in items):
            return Bound(text, None, f"it takes {parameter.name} to be of type {parameter.type}")
        values[parameter.name] = value
    try:
        if not holds(item.claim.requires, values):
            return Bound(text, None, f"it requires {show(item.claim.requires)}")
        return Bound(text, float(enclose(item.claim.cost, values).high))
    except UndefinedError as error:
        return Bound(text, None, str(error))
    except (UndecidedError, OverflowError):
        return Bound(text, None, "it is too large to work out")


@contextmanager
def _quietly() -> Iterator[None]:
    """Silences the program, and keeps its recursion within what the C stack can hold."""
    limit, level = sys.getrecursionlimit(), logging.root.manager.disable
    sys.setrecursionlimit(_DEEPEST_CALL)
    logging.disable()
    try:
        with open(os.devnull, "w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            yield
    finally:
        sys.setrecursionlimit(limit)
        logging.disable(level)


@contextmanager
def _deadline(meter: Meter, seconds: float) -> Iterator[None]:
    """Cuts off what takes no steps, such as a huge power, where signals allow it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGALRM, lambda *_: meter.cut_off())
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
