"""Runs a function under CPython, then looks for an adversary that allows that run.

The search itself is in `adversary.ml`.
"""

import inspect
import io
import itertools
import math
import random
import shutil
import subprocess
import zlib
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from unittest.mock import patch

from differential.harness import HERE, Speller

from tachis_py.frontend import boundary
from tachis_py.frontend.coarse import entry
from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.coarse.members import Members
from tachis_py.frontend.coarse.names import Names
from tachis_py.randml import build
from tachis_py.randml.terms import Val
from tachis_py.search.planning import plans
from tachis_py.simulate import quantities
from tachis_py.simulate.instrument import Probes
from tachis_py.simulate.loader import loaded
from tachis_py.simulate.meter import FIELDS, FLOAT_VALUES, CutOff, Meter

ALLOWED, DIFFERS = "allowed", "differs"
PLANS = ("thorough", "sliced", "thinned")
_LARGEST = 10**18  # of the integers of the search


def translated(target, infers, plan_name, source):
    """The coarse translation for inference or for a claim, on one of `PLANS`. It may be refused."""
    names = Names(target.spec.project, infers)
    options = target.model, target.count, target.outside
    request = Request(names, Members(names), target.spec.definition, *options)
    is_thorough = source.random() < 0.7 if plan_name == "thinned" else plan_name == "thorough"
    detail = "thorough" if is_thorough else source.choice(["usual", "usual", "frugal"])
    plan = plans.plan(request, target.spec, set(), detail).plan
    plan = _thinned(plan, source) if plan_name == "thinned" else plan
    return entry.translate(request, plan, target.spec, target.has_spec)


def _thinned(plan, source):
    """The plan without a random part of what it follows."""
    share = source.choice([0.03, 0.1, 0.3])

    def place(member):
        if isinstance(member, tuple):
            return member[0].name, member[1]
        where = [getattr(member, end, 0) or 0 for end in ("lineno", "col_offset", "end_col_offset")]
        return member if isinstance(member, str) else (type(member).__name__, where)

    def some(members):
        """Sets of nodes have no fixed order, so the choice goes by where each is written."""
        return {each for each in members if zlib.crc32(f"{salt}{place(each)}".encode()) > limit}

    salt, limit = source.random(), share * 2**32
    sets = (
        "variables",
        "fields",
        "expressions",
        "tuples",
        "tables",
        "rounded",
        "plain",
        "followed",
    )
    return replace(
        plan,
        inputs={name: plan.inputs[name] for name in plan.inputs if some([name])},
        globals={name: plan.globals[name] for name in plan.globals if some([name])},
        **{name: some(getattr(plan, name)) for name in sets},
    )


@dataclass
class Trace:
    """A run under CPython. `stops` has the cost after each tick, and `draws` that before each draw.

    `inputs` are those of the theorem, or None if it does not speak of this run.
    """

    arguments: dict
    inputs: dict
    stops: list = field(default_factory=list)
    draws: list = field(default_factory=list)
    result: object = None
    error: Exception = None

    @property
    def cost(self):
        return self.stops[-1] if self.stops else 0

    def __str__(self):
        ticks = [after - before for before, after in itertools.pairwise([0, *self.stops])]
        ending = f"raised {self.error!r}" if self.error else f"returned {self.result!r}"
        return f"on {self.arguments}, CPython ticked {ticks} and {ending}"


class _Tracer(Meter):
    counted, trace = None, Trace({}, {})

    def _spend(self, name, amount=1):
        if name == self.counted and amount:
            self.trace.stops.append(self.trace.cost + amount)

    def step(self):
        self._spend("steps")
        return super().step()

    def tick(self, amount=1, /):
        self._spend("ticks", abs(amount))

    def call(self):
        self._spend("calls")
        return {}

    def draw(self, size):
        draw = super().draw(size)
        shown = 0 if size == FLOAT_VALUES else min(size, _LARGEST)
        self.trace.draws.append((self.trace.cost, shown, (draw.value + 0.5) / size))
        self._spend("draws")
        return draw


class CPython:
    """Use it within `metering(self.meter)`."""

    def __init__(self, limit=150):
        self.meter = _Tracer(random.Random(), limit)

    @contextmanager
    def loaded(self, module, count=None):
        self.meter.counted = None
        self.meter.reset()
        with (
            redirect_stdout(io.StringIO()),
            patch.dict(vars(math)),  # which a program may patch
            loaded(module.file, module.sources, self.meter, Probes(count=count)) as self._module,
        ):
            yield

    def run(self, function, written, seed):
        """Each argument is `written` as an expression. None if the run goes on too long."""
        meter = self.meter
        callee, meter.counted = getattr(self._module, function.name), None
        meter.reset()
        written = {name: written[name] for name in inspect.signature(callee).parameters}
        arguments = {name: eval(text, vars(self._module)) for name, text in written.items()}
        meter.trace = trace = Trace(written, self._inputs(function, arguments))
        meter.counted = "calls" if function.count else FIELDS[function.model]
        meter.source.seed(seed)
        try:
            trace.result = callee(**arguments)
        except (CutOff, RecursionError):
            return None
        except Exception as error:
            trace.error = error
        return None if meter.is_cut_off else trace

    def _inputs(self, function, arguments):
        try:
            return quantities.values(function, self._module, arguments, lambda _: 0)
        except quantities.MisfitError:
            return None


def build_search(folder):
    shutil.copy(HERE / "adversary.ml", folder)
    command = ["ocamlopt", "-w", "-a", "adversary.ml", "-o", "adversary"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "adversary"


class Adversaries:
    """A running search, as a context manager."""

    def __init__(self, executable):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
        self._process, self._speller = subprocess.Popen([executable], **pipes), Speller()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._process.__exit__(*error)

    def verdict(self, function, trace, at_least=False):
        """`allowed`, `differs`, `stuck` or `undecided`, and the cost up to which any run agreed.

        A `raise` or an `assert` with the message `own` must be matched. Any other exception may
        only have cut the run short, so that it is enough to match what came before it.
        """
        given = Val(boundary.arguments(function, trace.inputs))
        call = self._speller.spelt(build.app(Val(function.program.entry), given))
        strictness = "total" if function.model == "draws" else "sequence"
        is_own = trace.error is not None and trace.error.args == ("own",)
        stand_ins = (type(trace.error).__name__, "Exception")
        classes = function.program.exceptions if is_own else ()
        codes = [each.code for each in classes if each.name.rpartition(".")[2] in stand_ins]
        codes = codes or [-1] * is_own
        words = [
            *self._speller.words, "run", call, "at_least" if at_least else strictness,
            len(trace.stops), *trace.stops, len(trace.draws), *itertools.chain(*trace.draws),
            trace.error is not None and not is_own, len(codes), *codes,
            int(trace.result) if isinstance(trace.result, int) else None,
        ]  # fmt: skip
        self._speller.words.clear()
        print(*words, file=self._process.stdin, flush=True)
        verdict, reached = self._process.stdout.readline().split()
        return verdict, int(reached)
