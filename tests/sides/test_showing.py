"""Lower bounds, termination and tails in baselines, formats, `simulate` and the dashboard."""

from dataclasses import replace

import pytest

from tachis_py.report import Item, Report, render
from tachis_py.report.baseline import compare
from tachis_py.report.json import parse
from tachis_py.report.model import Tail

SOURCE = """import random
from tachis_py import spec, tick

@spec(at_least=lambda n: 3 * n, tail={0.001: lambda n: 2 * n})
def boast(n: int):
    walk(n)

def walk(n: int):
    while n > 0:
        tick(1)
        n -= random.getrandbits(1)
"""
PLAIN = Item("function", "walk", "w.py", 8, "proved", "tick", {"n": "int"}, "2 * n", "n >= 0")
WALK = replace(PLAIN, lower="n + 1", ends=True, tails=(Tail(0.001, "3 * n + 60"),), inferred=True)


def worse(before, after):
    changes = compare(Report({}, [after]), Report({}, [before])).changes
    return [change.message for change in changes if change.worse]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"ends": None}, "no longer shown to end"),
        ({"lower": None}, "no longer has a lower bound"),
        ({"lower": "n"}, "lower bound that fell"),
        ({"tails": ()}, "no longer has a tail at 0.001"),
        ({"tails": (Tail(0.001, "4 * n"),)}, "tail at 0.001 that grew"),
        ({"bound": None}, "no longer has a bound"),
    ],
)
def test_a_side_that_gets_worse_fails_a_baseline_and_one_that_gets_better_does_not(change, reason):
    (message,) = worse(WALK, replace(WALK, **change))
    assert reason in message
    assert worse(replace(WALK, **change), WALK) == [] or "grew" in reason


@pytest.mark.parametrize("format", ["text", "markdown", "junit", "json"])
def test_the_formats_show_each_side(format):
    printed = render(Report({}, [WALK]), format)
    assert all(text in printed for text in ("n + 1", "3 * n + 60", "0.001", "ends"))


def test_bounds_that_meet_are_one_row_and_json_is_read_back():
    report = Report({}, [replace(WALK, lower=WALK.bound)])
    assert "cost ==   2 * n" in render(report, "text") and "cost >=" not in render(report, "text")
    assert parse(render(report, "json").encode()) == report


def test_simulate_holds_the_runs_against_each_side(tachis):
    tachis.write({"w.py": SOURCE})
    found = tachis("simulate", "w.py::walk", "n=10", "--lower", "--tail=0.001").stdout
    assert "= 20, as found" in found and "← tail at 0.001" in found and "too many" not in found
    claimed = tachis("simulate", "w.py::boast", "n=10").stdout
    assert "which is above the mean" in claimed and "which is too many" in claimed


def test_the_dashboard_draws_the_lower_bound_and_the_tail(tachis):
    tachis.write({"w.py": SOURCE, "saved.json": render(Report({}, [WALK]), "json")})
    assert tachis("dashboard", "saved.json", "--simulate", "-o", "site").returncode == 0
    pages = (path.read_text("utf-8") for path in (tachis.folder / "site").rglob("*.html"))
    (page,) = (text for text in pages if 'id="histogram"' in text)
    assert '<polyline class="lower"' in page and '<path class="bound tail"' in page
    assert "Above 132 with a chance of at most 0.001" in page
