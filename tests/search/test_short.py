"""The short form of a bound, and that Coq checks it."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from tachis_py import frontend, search
from tachis_py.check import conclusions
from tachis_py.check.run import infer
from tachis_py.frontend import formula
from tachis_py.options import Options
from tachis_py.report import render

PROGRAMS = """
import random
from tachis_py import tick

def walk(x, n):
    while x < n:
        tick(1)
        x += random.randint(0, 1)

def triangle(n):
    for i in range(n):
        for _ in range(i):
            tick(1)

def two_stocks(ink, paper):
    while ink > 0 and paper > 0:
        tick(1)
        if random.randint(0, 1):
            ink -= 1
        else:
            paper -= 1

def awkward(items: list[int]):
    for _ in items:
        if random.randrange(99991) < 33329:
            tick(1)

def retry(n, p: float):
    assert 0 < p <= 1
    for _ in range(n):
        while True:
            tick(1)
            if random.random() < p:
                break

def plain():
    tick(3)
"""


@pytest.fixture(scope="module")
def report(module_tachis):
    module_tachis.write({"m.py": PROGRAMS})
    return module_tachis.report("infer", "m.py")


@pytest.mark.parametrize(
    ("name", "bound", "when"),
    [
        ("walk", "2 * (n - x)", "x <= n"),
        ("triangle", "n * (n - 1) / 2", "n >= 0"),
        ("two_stocks", "min(2 * paper, 2 * ink)", "ink >= 0 and paper >= 0"),
        ("awkward", "len(items) / 3", "True"),
        ("retry", "n / p", "0 < p <= 1 and n >= 0"),
        ("plain", "3", "True"),
    ],
)
def test_it_has_no_cases_and_plain_numbers(report, name, bound, when):
    assert report[name]["status"] == "proved"
    assert report[name]["short"] == {"bound": bound, "when": when}


def test_it_is_printed_first(report, module_tachis):
    lines = module_tachis("infer", "m.py::walk").stdout.splitlines()
    assert lines[1:3] == [
        "  cost <=   2 * (n - x) when x <= n  (tick)",
        "  in full   2 * max(n - x, 0)",
    ]


@pytest.mark.parametrize(
    "lie",
    [
        lambda short: replace(short, when=formula.TRUE),
        lambda short: replace(short, bound=formula.apply("-", short.bound, formula.number(1))),
    ],
    ids=["everywhere", "smaller"],
)
def test_one_that_does_not_follow_is_left_out(tachis, monkeypatch, lie):
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))
    real = conclusions._certified
    monkeypatch.setattr(conclusions, "_certified", lambda v: real(replace(v, short=lie(v.short))))
    tachis.write({"m.py": PROGRAMS})
    report = infer([f"{tachis.folder}/m.py::walk"], Options())
    assert [(item.status, item.short) for item in report.items] == [("proved", None)]
    assert "cost <=   2 * max(n - x, 0)" in render(report, "text")
    assert "Coq rejected the certificate for `walk_short`" in report.items[0].message


@pytest.mark.parametrize(
    ("file", "name", "released"),
    [
        ("linear", "checkpoints", "17 * max(events - 1, 0) / 7"),
        ("by_kind/linear/fill_crates", "fill_crates", "max(4 * days - 1, 0) / 3"),
        ("by_kind/linear/mine", "mine", "max(min((3 * ore + 5) / 2, 3 * fuel), 0)"),
        ("by_kind/linear/chop_tree", "chop_tree", "max(2 * health + 1, 0) / 2"),
        ("by_kind/linear/boss_fight_2", "boss_fight", "2 * (22 * hit_points + 105) / 165"),
        ("by_kind/linear/solitaire_pig", "solitaire_pig", "(253 * target + 2790) / 690"),
    ],
)
def test_rounding_in_units_of_the_ticks_is_no_looser_than_in_the_release(file, name, released):
    [item] = frontend.read(Path(__file__).parent.parent / f"corpus/{file}.py", name=name).items
    bound = formula.show(search.decide(item, infer=True, seconds=600).function.claim.cost)
    names = [parameter.name for parameter in item.parameters]
    for values in product(map(Fraction, [1, 2, 3, 10, 10**6]), repeat=len(names)):
        inputs = dict(zip(names, values, strict=True))
        assert eval(bound, dict(inputs)) <= eval(released, inputs)
