"""Takes programs through the translation, CPython and the search, to a verdict on each run."""

import random
import re
import shutil
from pathlib import Path
from typing import NamedTuple

from differential import coarse_generator
from differential.coarse_harness import ALLOWED, Adversaries, CPython, translated

from tachis_py import frontend
from tachis_py.frontend.coarse.functions import LAZY
from tachis_py.frontend.loading import Loader
from tachis_py.frontend.refusal import Refusal
from tachis_py.simulate.meter import metering

KIT = Path(__file__).parent.parent / "data" / "python" / "coarse"
# What may be code of the user's, if inference lists it as outside code.
_OWN_CODE = re.compile(r"grow|noisy|action|more|counter|share|\bk\d|partial|__e|lambda|floor")


class Program(NamedTuple):
    """A module with a function `main`, which is translated for inference if it `infers`."""

    name: str
    text: str
    infers: bool
    plan: str


def compare(search, folder, programs, runs=3):
    """Yields the program, the verdict and a description for each run, or once if it is refused."""
    shutil.copytree(KIT, folder, dirs_exist_ok=True)
    loader, python = Loader(), CPython()
    for program in programs:
        (folder / f"{program.name}.py").write_text(program.text, encoding="utf-8")
    with Adversaries(search) as adversaries:
        for program in programs:
            name, text, infers, plan = program
            source = random.Random(name)
            module = frontend.read(folder / f"{name}.py", name="main", vague=infers, loader=loader)
            [item] = module.items
            try:
                function = item.target and translated(item.target, infers, plan, source)
            except Refusal as refusal:
                function, item = None, refusal
            if not function:
                yield program, "refused", f"{name}: {item.construct}\n{text}"
                continue
            with metering(python.meter), python.loaded(module, function.count):
                inputs = [coarse_generator.inputs(source) for _ in range(runs)]
                traces = [python.run(function, each, source.random()) for each in inputs]
            for trace in traces:
                verdict, reached = _judged(adversaries, function, trace)
                agreed = sum(stop <= reached for stop in trace.stops) if trace else 0
                where = f"{name}, {plan}, {infers=}: {verdict} after {agreed} ticks"
                yield program, verdict, f"{where}\n{trace}\n{text}"


def _judged(adversaries, function, trace):
    """Only what the theorem itself says can excuse a run that is not matched."""
    if trace is None or trace.inputs is None:
        return "other inputs" if trace else "too long", 0
    verdict, reached = adversaries.verdict(function, trace)
    if verdict in (ALLOWED, "stuck"):
        return verdict, reached
    if any(map(_OWN_CODE.search, function.program.unknowns.outside)):
        return "own code left out", reached
    # What is lazy runs early, and perhaps further than in CPython.
    if any(LAZY.partition("{}")[2] in sentence for sentence in function.provided):
        verdict = adversaries.verdict(function, trace, at_least=True)[0]
        return "allowed at no lower cost" if verdict == ALLOWED else verdict, reached
    return verdict, reached
