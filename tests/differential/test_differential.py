"""CPython and the translation agree on result, exception and cost.

`TACHIS_PROGRAMS=10000 pytest -s tests/differential -k generated` runs that many programs.
"""

import os
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from conftest import Coq
from differential import generator
from differential.harness import STUCK, build_interpreter, under_coq, under_cpython

from tachis_py import frontend
from tachis_py.frontend.evaluate import holds

TESTS = Path(__file__).parent.parent
PROGRAMS = int(os.environ.get("TACHIS_PROGRAMS", 200))
BATCH = 100
WITH_UNKNOWNS = {"point_in_disc", "fill_tank"}


@pytest.fixture(scope="module")
def interpreter(library, tmp_path_factory):
    return build_interpreter(Coq(library, tmp_path_factory.mktemp("interpreter")))


def some_inputs(function, source, count):
    """Small inputs that meet the precondition."""
    makers = {
        "int": lambda: source.randint(-3, 7),
        "bool": lambda: source.random() < 0.5,
        "float": lambda: Fraction(source.randint(1, 8), 8),
        "list": lambda: [source.randint(-3, 9) for _ in range(source.randint(0, 6))],
        "tuple": lambda: tuple(makers["list"]()),
        "str": lambda: "abca"[source.randint(0, 4) :],
    }
    candidates = ({p.name: makers[p.type]() for p in function.parameters} for _ in range(count * 9))
    return [inputs for inputs in candidates if holds(function.claim.requires, inputs)][:count]


def runs_of(module, count):
    source = random.Random(module.file.name)

    def choose(function):
        is_helper = "." in function.name or function.name.startswith("_")
        if is_helper or function.name in WITH_UNKNOWNS:
            return []
        assert isinstance(function, frontend.Function), function.message
        # `tests/search/test_data.py` holds the building of trees and rows against CPython.
        is_built = any(parameter.is_recipe for parameter in function.parameters)
        return [] if is_built else some_inputs(function, source, count)

    return under_cpython(module, choose, seed=f"draws of {module.file.name}")


def test_the_corpus(interpreter):
    runs = [
        run for path in sorted(TESTS.glob("corpus/*.py")) for run in runs_of(frontend.read(path), 3)
    ]
    assert len({(run.function.file, run.function.name) for run in runs}) >= 90
    assert not [str(run) for run in under_coq(interpreter, runs) if not run.agrees]


@pytest.mark.parametrize("model", ["steps", "draws"])
def test_the_corners_of_the_language(interpreter, model):
    path = TESTS / "data" / "python" / "corners.py"
    runs = under_coq(interpreter, runs_of(frontend.read(path, model=model), 12))
    assert len({run.function.name for run in runs}) >= 30
    assert not [str(run) for run in runs if not run.agrees]


def test_what_has_no_model_is_stuck(interpreter):
    path = TESTS / "data" / "python" / "stuck.py"
    runs = under_coq(interpreter, runs_of(frontend.read(path), 1))
    assert len(runs) >= 20
    assert not [str(run) for run in runs if not run.is_stuck_on_the_way]


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
def test_generated_programs(interpreter, tmp_path, first):
    runs, is_wild, tally = [], {}, Counter()
    for seed in range(first, min(first + BATCH, PROGRAMS)):
        path = tmp_path / f"program{seed}.py"
        is_wild[path] = seed % 5 == 4
        path.write_text(generator.program(seed, is_wild[path]), encoding="utf-8")
        model = ("tick", "steps", "draws", "steps")[seed % 4]
        module = frontend.read(path, model=model, name="main")
        if is_wild[path] and isinstance(module.items[0], frontend.Unsupported):
            tally["unsupported"] += 1
        else:
            runs += runs_of(module, 3)
    differing = []
    for run in under_coq(interpreter, runs):
        tally[run.coq.ending if run.coq.ending == STUCK else run.coq.ending[0]] += 1
        if not (run.agrees or (is_wild[run.function.file] and run.is_stuck_on_the_way)):
            differing.append(str(run))
    print(f"programs {len({run.function.file for run in runs})}, runs {dict(tally)}", *differing)
    assert not differing, "\n\n".join(differing)
    assert tally["returned"] > tally["raised"] > 0
