"""Each run under CPython is one that some adversary allows in the coarse translation, on any plan.

`TACHIS_PROGRAMS=10000 pytest -s tests/differential/test_coarse.py -k generated` runs that many.
"""

import gc
import os
from collections import Counter

import pytest
from differential import coarse_generator
from differential.coarse_comparison import Program, compare
from differential.coarse_harness import ALLOWED, DIFFERS, PLANS

PROGRAMS = int(os.environ.get("TACHIS_PROGRAMS", 100))
BATCH = 100
SPECS = [
    *["model='tick'"] * 5,
    *["model='steps'"] * 2,
    "model='draws'",
    "count='tick'",
    "model='tick', ensures=lambda result: result < 9",
]


def generated(seeds):
    def program(seed):
        text = coarse_generator.program(seed, SPECS[seed // 2 % len(SPECS)])
        return Program(f"program{seed}", text, seed % 2 == 1, PLANS[seed % 3])

    return list(map(program, seeds))


@pytest.fixture
def seldom_collecting():
    """As in `tachis check`, since terms are many and have no cycles."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, 20, 20)
    yield
    gc.set_threshold(*before)


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_generated_programs(search, tmp_path, seldom_collecting):
    tally, compared, differing = Counter(), set(), {}
    for first in range(0, PROGRAMS, BATCH):
        programs = generated(range(first, min(first + BATCH, PROGRAMS)))
        for (name, *_), verdict, description in compare(search, tmp_path / str(first), programs):
            tally[verdict] += 1
            if verdict == ALLOWED:
                compared.add(name)
            elif verdict == DIFFERS:
                differing[name] = description
    print(f"{len(compared)} of {PROGRAMS} programs compared; runs {dict(tally)}")
    assert not differing, "\n\n".join(differing.values())
    assert tally[ALLOWED] > 0.7 * tally.total() and len(compared) > 0.7 * PROGRAMS
    assert tally["undecided"] < 0.01 * tally.total()
