"""`infer` proposes the `requires` that a bound needs."""

import pytest

PROGRAMS = """
import random
from tachis_py import tick

def tower_height(p: float = 0.5):
    height = 1
    while random.random() < p:
        tick(1)
        height += 1
    return height

def first_success(p: float):
    while True:
        tick(1)
        if random.random() < p:
            return

def token(width: int):
    while True:
        tick(1)
        token = random.randrange(2 ** (width - 1), 2**width)
        if random.randrange(2):
            return token

def stride(n: int, step: int):
    x = 0
    while x < n:
        tick(1)
        x += step

def meet(x: int, n: int):
    while x != n:
        tick(1)
        x += random.randint(0, 1)

def unconditional(n: int, p: float):
    for _ in range(n):
        tick(1)
        if random.random() < p:
            return

def endless(n: int):
    while True:
        tick(1)
"""


@pytest.fixture(scope="module")
def report(module_tachis):
    module_tachis.write({"m.py": PROGRAMS})
    return module_tachis.report("infer", "m.py")


@pytest.mark.parametrize(
    ("name", "requires", "inputs", "cost"),
    [
        ("tower_height", "0 <= p < 1", {"p": 0.75}, 3),
        ("first_success", "0 < p <= 1", {"p": 0.25}, 4),
        ("token", "width >= 1", {"width": 8}, 2),
        ("stride", "step >= 1", {"n": 100, "step": 1}, 100),
        ("meet", "x <= n", {"x": 5, "n": 15}, 20),
    ],
)
def test_it_asks_for_what_a_plain_bound_needs(report, name, requires, inputs, cost):
    item = report[name]
    assert (item["status"], item["requires"]) == ("proved", requires)
    assert cost <= eval(item["bound"], inputs) <= 1.1 * cost


def test_it_asks_for_nothing_where_that_is_not_needed_or_does_not_help(report):
    assert (report["unconditional"]["status"], report["unconditional"]["requires"]) == (
        "proved",
        None,
    )
    assert (report["endless"]["status"], report["endless"]["requires"]) == ("refuted", None)


def test_a_chance_is_kept_from_being_negative_since_that_makes_the_bound_plain(report):
    assert report["first_success"]["bound"] == "1 / p"
