"""Runs a function under CPython, then its translation under the interpreter, on the same draws."""

import copy
import inspect
import io
import random
import shutil
import subprocess
from collections import deque
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from pathlib import Path
from unittest.mock import patch

from tachis_py import frontend
from tachis_py.frontend import boundary
from tachis_py.randml import build, runtime
from tachis_py.randml.terms import DataV, LitV, Mark, Named, Op, RecV, Val, Var
from tachis_py.simulate.instrument import Probes
from tachis_py.simulate.loader import loaded
from tachis_py.simulate.meter import CutOff, Meter, _Uniform, as_written, metering

STUCK = "stuck"
HERE = Path(__file__).parent


class Text:
    """A formatted string, whose characters the translation does not track."""

    def __eq__(self, other):
        return isinstance(other, Text) or other[0] == "str"


class Unspecified:
    """What the translation gives where Python does not say, as for a set's first member."""

    def __eq__(self, other):
        return True

    def __repr__(self):
        return "unspecified"


@dataclass
class Observed:
    ending: object
    cost: int
    draw_sizes: list


@dataclass
class Run:
    function: frontend.Function
    inputs: dict
    draws: list
    python: Observed
    coq: Observed = None

    @property
    def agrees(self):
        return self.python == self.coq

    @property
    def is_stuck_on_the_way(self):
        """Stuck, which proves nothing, after doing only what CPython did."""
        done = self.coq.draw_sizes
        return (
            self.coq.ending == STUCK
            and self.coq.cost <= self.python.cost
            and done == self.python.draw_sizes[: len(done)]
        )

    def __str__(self):
        return (
            f"{self.function.file}::{self.function.name} on {self.inputs}, drawing {self.draws}\n"
            f"CPython {self.python}\nCoq     {self.coq}"
        )


def _dropped(real):
    """Where draws are counted, a real one that an exception discards is a draw from one value."""
    if hasattr(real, "draw"):
        real.settle(1)


def under_cpython(module, choose_inputs, seed, limit=300):
    """A run of each function on each of its inputs, leaving out those that go on too long."""
    meter, runs = Meter(random.Random(seed), limit), []
    functions = (item for item in module.items if isinstance(item, frontend.Function))
    real_draws = [draw for function in functions for draw in function.program.real_draws]
    counts_draws = any(getattr(item, "model", None) == "draws" for item in module.items)
    with (
        metering(meter),
        patch.object(_Uniform, "__del__", _dropped, create=True) if counts_draws else nullcontext(),
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        loaded(module.file, module.sources, meter, Probes(tuple(real_draws))) as namespace,
    ):
        for function in module.items:
            for inputs in choose_inputs(function):
                callee = reduce(getattr, function.name.split("."), namespace)
                given = copy.deepcopy(inputs)
                arguments = inspect.signature(callee).bind_partial()
                arguments.arguments.update(
                    {k: float(v) if isinstance(v, Fraction) else v for k, v in given.items()}
                )
                meter.reset()
                try:
                    ending = "returned", canonical(callee(*arguments.args, **arguments.kwargs))
                except (CutOff, RecursionError):  # A result that holds itself has no form.
                    continue
                except Exception as error:
                    ending = "raised", type(error).__name__
                cost = meter.steps if function.model == "steps" else meter.ticks
                # Unless draws are counted, a real one is made only once its range is known.
                draws = sorted((d for d in meter.draws if not d.is_real), key=lambda d: d.moment)
                seen = Observed(ending, cost, [draw.size for draw in draws])
                if not meter.is_cut_off:
                    runs.append(Run(function, inputs, [draw.value for draw in draws], seen))
    return runs


def build_interpreter(coq):
    """Extracts the proved interpreter, and gives the path of an executable around it."""
    coq.accepts((HERE / "observe.v").read_text(encoding="utf-8"))
    shutil.copy(HERE / "driver.ml", coq.folder)
    sources = ["randml.mli", "randml.ml", "driver.ml"]
    subprocess.run(["ocamlopt", "-w", "-a", *sources, "-o", "run"], cwd=coq.folder, check=True)
    return coq.folder / "run"


class Speller:
    """Writes terms in the prefix form that the interpreters read, into `words`."""

    def __init__(self):
        self.words, self._defined = [], {}

    def spelt(self, term):
        """The term's words, once every constant in it has been defined."""
        spelt, kind = self.spelt, type(term)
        if kind is Op:
            return " ".join([term.operator, *[spelt(part) for part in term.operands]])
        if kind is Val:
            return f"Val {spelt(term.value)}"
        if kind is Var:
            return f"Var '{term.name}"
        if kind is Named:
            if term not in self._defined:
                self._defined[term] = f"{term.name}.{len(self._defined)}"
                self.words.extend(["define", self._defined[term], spelt(term.value)])
            return f"Named {self._defined[term]}"
        if kind is LitV:
            return f"{term.literal:+b}" if type(term.literal) is int else str(term.literal)
        if kind is DataV:
            return " ".join([term.constructor, *[spelt(part) for part in term.parts]])
        if kind is Mark:
            return spelt(term.body)
        binders = " ".join([f"'{x}" if x else "<>" for x in (term.name, term.parameter)])
        return f"{kind.__name__} {binders} {spelt(term.body)}"


def under_coq(interpreter, runs):
    """Fills in what the interpreter observes of each run."""
    speller = Speller()
    words, spelt = speller.words, speller.spelt
    for run in runs:
        arguments = Val(boundary.arguments(run.function, run.inputs))
        call = spelt(build.app(Val(_unfrozen(run.function)), arguments))
        words += ["run", call, str(len(run.draws)), *(f"{draw:+b}" for draw in run.draws)]
    answers = subprocess.check_output([interpreter], input=" ".join(words), encoding="utf-8")
    for run, answer in zip(runs, answers.splitlines(), strict=True):
        cost, count, *rest = (int(word, 2) for word in answer.split())
        run.coq = Observed(_ending(run.function, rest[count:]), cost, rest[:count])
    return runs


def _unfrozen(function):
    """The entry, but giving the whole result and not just what `ensures` sees."""

    def call_in(term):
        if term.operator == "Case":
            return term.operands[0]
        rest, bound = term.operands
        return build.let(rest.parameter, bound, call_in(rest.body))

    entry = function.program.entry.value
    return RecV(None, entry.parameter, call_in(entry.body))


def canonical(value):
    match value:
        case float():
            return "float", as_written(value)
        case None | int() | str():
            return type(value).__name__, value
        case list() | tuple() | range() | deque():
            return type(value).__name__, [canonical(item) for item in value]
        case set():
            return "set", sorted(map(canonical, value), key=repr)
        case dict():
            return "dict", [(canonical(k), canonical(v)) for k, v in value.items()]
        case BaseException():
            return "exception", type(value).__name__
        case random.Random():
            return "generator", None
        case _ if callable(value):
            return "function", None
    return type(value).__name__, {name: canonical(v) for name, v in vars(value).items()}


def _ending(function, tokens):
    if tokens[0] in (5, 6):
        return STUCK if tokens[0] == 5 else "out of fuel or draws"
    side, payload = _tree(iter(tokens))
    if side == "InjR":
        return "raised", _exception(function, payload)
    return "returned", _decoded(function, payload)


def _tree(tokens):
    match next(tokens):
        case 0:
            return next(tokens)
        case 1:
            return _tree(tokens), _tree(tokens)
        case 2 | 3 as side:
            return "InjL" if side == 2 else "InjR", _tree(tokens)
    return None


def _exception(function, code):
    name = next(raised.name for raised in function.program.exceptions if raised.code == code)
    return name.rpartition(".")[2]


def _untagged(tree):
    for kind in (name for name in runtime.abbreviations() if name.startswith("Py")):
        pattern, payload = runtime.make(kind, runtime.NIL), tree
        while isinstance(pattern, Op) and pattern.operator == payload[0]:
            pattern, payload = pattern.operands[0], payload[1]
        if not isinstance(pattern, Op):
            return kind, payload
    raise AssertionError(tree)


def _items(sequence):
    while sequence[0] == "InjR":
        item, sequence = sequence[1]
        yield item


def _decoded(function, tree):
    def inner(tree):
        return _decoded(function, tree)

    def named(suffix, code):
        for constant in function.program.definitions:
            value = constant.value
            first = value.parts[0] if suffix == "_class" and hasattr(value, "parts") else value
            if constant.name.endswith(suffix) and getattr(first, "literal", None) == code:
                return constant.name.removesuffix(suffix)
        raise AssertionError(code)

    if tree is None:
        return Unspecified()
    match _untagged(tree):
        case "PyInt", n:
            return "int", n
        case "PyBool", n:
            return "bool", {0: False, 1: True}[n]
        case "PyNone", _:
            return "NoneType", None
        case "PyFloat", (top, bottom):
            return "float", Fraction(top, bottom)
        case "PyStr", items:
            return "str", "".join(chr(code) for _, code in _items(items))
        case "PyList" | "PyTuple" | "PyRange" as kind, items:
            return kind[2:].lower(), [inner(item) for item in _items(items)]
        case "PyDeque", (items, _):
            return "deque", [inner(item) for item in _items(items)]
        case "PySet", (items, _):
            return "set", sorted(map(inner, _items(items)), key=repr)
        case "PyDict", ((entries, _), _):
            return "dict", [(inner(k), inner(v)) for k, v in _items(entries)]
        case "PyObject", ((code, _), fields):
            return named("_class", code), {named("_name", k): inner(v) for k, v in _items(fields)}
        case "PyException", code:
            return "exception", _exception(function, code)
        case "PyRandom" | "PyFunction" as kind, _:
            return "generator" if kind == "PyRandom" else "function", None
        case "PyText", _:
            return Text()
    raise AssertionError(tree)
