"""What `infer --lower --tail` proves, against measured costs and against exact distributions."""

import json
import random
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from search.programs import generated

import tachis_py

CORPUS = Path(__file__).parent.parent / "corpus"
ROWS = json.loads((CORPUS / "expected.json").read_text())
NEGLIGIBLE = 1e-12


def value(text, inputs):
    return eval(text, vars(tachis_py) | inputs)


@pytest.fixture(scope="module")
def corpus(module_tachis):
    """Each row with its item. Only those of `linear.py` have tails."""
    paths = defaultdict(list)
    for row in ROWS:
        paths[row["file"] == "linear.py"].append(f"{CORPUS / row['file']}::{row['name']}")
    linear = module_tachis.report("infer", *paths[True], "--lower", "--tail=0.001")
    others = module_tachis.report("infer", *paths[False], "--lower")
    return [(row, (linear if row["file"] == "linear.py" else others)[row["name"]]) for row in ROWS]


def test_most_lower_bounds_are_close_to_the_mean_and_none_is_above_it(corpus):
    bounds = [(row, value(item["lower"], row["inputs"])) for row, item in corpus if item["lower"]]
    # A mean is stored to six places, which matters where the cost never varies.
    assert [row for row, bound in bounds if bound > row["mean"] + 5 * row["stderr"] + 5e-7] == []
    assert sum(bound >= 0.9 * row["mean"] for row, bound in bounds) >= 42


def test_every_function_of_the_corpus_is_shown_to_end(corpus):
    assert [item["ends"] for _, item in corpus] == [True] * 52


def test_most_tails_are_close_to_the_measured_quantile_and_none_is_below_it(corpus):
    quantiles = json.loads((CORPUS / "quantiles.json").read_text())
    ratios = [
        value(item["tails"][0]["bound"], row["inputs"]) / quantiles[row["name"]]
        for row, item in corpus
        if row["file"] == "linear.py"
    ]
    assert min(ratios) >= 1 and sum(ratio <= 3 for ratio in ratios) >= 20


class PausedError(Exception):
    """At a draw: where CPython is with its variables, and the number of outcomes."""


def distribution(source, name, inputs):
    """The chance of each cost under CPython, from the Markov chain whose states are the draws.

    The chances fall short of 1 by those of the runs that became too rare to follow.
    """
    pending, ticks, ways = [], [], {}

    def randint(low, high):
        if not pending:
            frame = sys._getframe(1)
            raise PausedError((frame.f_lasti, *frame.f_locals.items()), high - low + 1)
        return low + pending.pop(0)

    def run(draws):
        pending[:], ticks[:], state = draws, [], None
        try:
            scope[name](**inputs)
        except PausedError as paused:
            state, count = paused.args
            ways.setdefault(state, (draws, count, sum(ticks)))
        return state, sum(ticks)

    @cache
    def steps(state):
        draws, count, paid = ways[state]
        return [(to, cost - paid) for to, cost in (run([*draws, i]) for i in range(count))]

    scope = {"random": SimpleNamespace(randint=randint), "tick": ticks.append}
    exec(source, scope)
    running, costs = {run([]): 1.0}, defaultdict(float)
    while running:
        earlier, running = running, defaultdict(float)
        for (state, cost), chance in earlier.items():
            if state is None:
                costs[cost] += chance
            elif chance > NEGLIGIBLE:
                for to, more in steps(state):
                    running[to, cost + more] += chance / len(steps(state))
    return costs


def test_lower_bounds_and_tails_hold_of_exact_distributions(tachis):
    sources = {f"f{seed}": generated(seed) for seed in range(10)}
    header = "import random\nfrom tachis_py import tick\n"
    tachis.write({"all.py": header + "".join(sources.values())})
    report = tachis.report("infer", "all.py", "--lower", "--tail=0.2", "--tail=0.001")
    chooser, close_below, close_above = random.Random(0), 0, 0
    for name, source in sources.items():
        item = report[name]
        assert item["ends"] and [tail["chance"] for tail in item["tails"]] == [0.2, 0.001], source
        for _ in range(5):
            inputs = {variable: chooser.randint(-1, 6) for variable in "abcd"}
            costs = distribution(source, name, inputs)
            assert sum(costs.values()) > 1 - 1e-7
            mean = sum(cost * chance for cost, chance in costs.items())
            lower = value(item["lower"], inputs)
            assert lower <= mean + 1e-5, (source, inputs)
            close_below += lower > 0.7 * mean
            for tail in item["tails"]:
                bound = value(tail["bound"], inputs)
                within = sum(chance for cost, chance in costs.items() if cost <= bound + 1e-9)
                assert 1 - within <= tail["chance"], (source, inputs)
                close_above += sum(c for k, c in costs.items() if k > bound / 3) > tail["chance"]
    assert close_below >= 10 and close_above >= 10, (close_below, close_above)
