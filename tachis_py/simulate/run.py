"""Runs one function many times, seeded, and keeps the cost of each run."""

from __future__ import annotations

import logging
import math
import os
import random
import signal
import statistics
import sys
import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from tachis_py import Model, frontend
from tachis_py.errors import InputError
from tachis_py.frontend.items import Side
from tachis_py.progress import Progress, silent
from tachis_py.search import Wanted
from tachis_py.simulate import bounds
from tachis_py.simulate.attribution import Attribution
from tachis_py.simulate.bounds import Bound, OtherBound
from tachis_py.simulate.calling import Caller
from tachis_py.simulate.instrument import Probes
from tachis_py.simulate.loader import loaded
from tachis_py.simulate.meter import FIELDS, CutOff, Meter, metering

MOST_CUT_OFFS = 10  # After so many, more runs would only cost time.
_DEEPEST_CALL = 4000


@dataclass(frozen=True)
class Settings:
    """A run is cut off after `limit` calls and loop iterations, or after `seconds`.

    With `infer`, the search has as many seconds to find a bound where none is claimed. `count`, or
    else `model`, replaces what the function counts, and `outside` adds to what it leaves out.
    What is `wanted` besides is searched for even where a cost is claimed.
    """

    runs: int = 10_000
    seed: int = 0
    limit: int = 1_000_000
    seconds: float = 10.0
    model: Model | None = None
    infer: bool = False
    count: str | None = None
    outside: tuple[str, ...] = ()
    wanted: Wanted = field(default_factory=Wanted)


@dataclass(frozen=True)
class Simulation:
    """`costs` has an entry for every run: for one that was cut off, its cost until then.

    With `count`, the cost is the number of calls written so. `why_none` is for want of a `bound`.
    """

    name: str
    inputs: Mapping[str, str]
    model: Model
    seed: int
    costs: tuple[float, ...]
    cut_off: int
    raised: Mapping[str, int]
    bound: Bound | None
    is_inferred: bool
    count: str | None = None
    outside: tuple[str, ...] = ()
    why_none: str = ""
    others: tuple[OtherBound, ...] = ()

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
    module = frontend.read(file, name=name, model=settings.model, count=settings.count, vague=True)
    for error in module.errors:
        raise error
    if not module.items:
        raise InputError(f"{file} has no function named {name}")
    item = module.items[-1]
    own_count = item.target.count if item.target else None
    model = settings.model or item.model
    count = settings.count or (None if settings.model else own_count)
    if not count and model not in FIELDS:
        raise InputError(f"`{model}` counts RandML steps; give --model, one of {', '.join(FIELDS)}")
    is_own = count == own_count and bool(count or model == item.model)
    found, sides = _bounded(item, settings) if is_own else ("", [])
    function = None if isinstance(found, str) else found
    is_inferred = function is not None and not bounds.is_claimed(item)
    outside = {*settings.outside, *(item.target.outside if item.target else ())}
    if function and function.program.unknowns:
        outside.update(function.program.unknowns.outside)
    exact = function or item
    real_draws = exact.program.real_draws if isinstance(exact, frontend.Function) else ()
    probes = Probes(real_draws, count, frozenset(outside - {name}))
    owners = Attribution(name, module.sources, outside, "calls" if count else FIELDS[model])
    meter = Meter(random.Random(settings.seed), settings.limit, is_counted=owners.is_counted)
    costs, cut_off, raised = list[float](), 0, Counter[str]()
    with (
        _quietly(),
        metering(meter),
        _module(file, module.sources, probes, meter, settings) as loaded_module,
    ):
        caller = Caller(loaded_module, name, inputs)
        formulas = [(None, function, function.claim.cost if function else None)]
        evaluators = {
            side: bounds.Evaluator(each, formula, loaded_module, owners.watch)
            for side, each, formula in [*formulas, *((s, f, s.bound) for f, s, _ in sides)]
            if each and formula
        }
        while len(costs) < settings.runs and cut_off < MOST_CUT_OFFS:
            meter.reset()
            arguments = caller.arguments()
            for evaluator in evaluators.values():
                evaluator.note(arguments.arguments)
            meter.reset()
            try:
                with _deadline(meter, settings.seconds):
                    caller.run(arguments)
            except (CutOff, RecursionError, MemoryError):
                meter.is_cut_off = True
            except (Exception, SystemExit) as error:
                raised[type(error).__name__] += 1
            cut_off += meter.is_cut_off
            costs.append(float(min(meter.calls if count else meter.cost(model), 1e100)))
            progress("Simulating", len(costs), settings.runs)
    values = {side: each.bound(owners.has_costly_callable) for side, each in evaluators.items()}
    return Simulation(
        name,
        inputs,
        model,
        settings.seed,
        tuple(costs),
        cut_off,
        raised,
        values.get(None),
        is_inferred,
        count,
        tuple(sorted(outside)),
        found if isinstance(found, str) else "",
        tuple(OtherBound(side, values.get(side), was_found) for _, side, was_found in sides),
    )


def _bounded(
    item: frontend.Subject, settings: Settings
) -> tuple[frontend.Function | str, list[tuple[frontend.Function, Side, bool]]]:
    """The function with its bound, or why it has none; and each side, with whether it was found."""
    is_claimed, claiming = bounds.is_claimed(item), bounds.claimed_sides(item)
    bounded: frontend.Function | str = ""
    sides = (
        {(s.kind, s.chance): (claiming, s, False) for s in claiming.claim.sides} if claiming else {}
    )
    if settings.infer and (not is_claimed or settings.wanted != Wanted()):
        bounded, found = bounds.inferred(item, settings.wanted, settings.seconds)
        for side in found.claim.sides if found else ():
            assert found
            sides.setdefault((side.kind, side.chance), (found, side, True))
    return bounds.claimed(item) if is_claimed else bounded, list(sides.values())


@contextmanager
def _module(
    file: Path,
    sources: tuple[Path, ...],
    probes: Probes,
    meter: Meter,
    settings: Settings,
) -> Iterator[ModuleType]:
    with ExitStack() as stack:
        try:
            with _deadline(meter, settings.seconds):
                module = stack.enter_context(loaded(file, sources, meter, probes))
        except CutOff:
            raise InputError(f"{file}: importing it was cut off, since it did not end") from None
        except (Exception, SystemExit) as error:
            raise InputError(f"{file}: importing it raised {error!r}") from None
        yield module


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
