"""Measures under CPython the cost that one run in a thousand exceeds, for `linear.py`.

Usage: python benchmarks/quantiles.py > tests/corpus/quantiles.json
"""

import json
import math
import random
import runpy
import sys
from collections.abc import Callable
from copy import deepcopy

from measure import CORPUS, ROOT

sys.path.insert(0, str(ROOT))
import tachis_py

RUNS = 10_000
ticks, ranges, uniform = list[int](), list[int](), random.random
COSTS = {
    "tick": lambda: sum(map(abs, ticks)),
    "draws": lambda: len(ranges),
    "entropy": lambda: sum(map(math.log2, ranges)),
}


def below(count: int) -> int:
    ranges.append(count)
    return int(uniform() * count)


def quantile(function: Callable[..., object], row: dict) -> float:
    random.seed(0)
    costs = []
    for _ in range(RUNS):
        del ticks[:], ranges[:]
        function(**deepcopy(row["inputs"]))
        costs.append(COSTS[row["model"]]())
    return sorted(costs)[-1 - RUNS // 1000]


tachis_py.tick = ticks.append
random.randint = lambda low, high: low + below(high - low + 1)
random.getrandbits = lambda bits: below(2**bits)
random.random = lambda: below(2**53) / 2**53
random.choice = lambda items: items[below(len(items))]
random.randrange = lambda *limits: random.choice(range(*limits))
functions = runpy.run_path(str(CORPUS[0] / "linear.py"))
rows = [
    r for r in json.loads((CORPUS[0] / "expected.json").read_text()) if r["file"] == "linear.py"
]
print(json.dumps({row["name"]: quantile(functions[row["name"]], row) for row in rows}, indent=1))
