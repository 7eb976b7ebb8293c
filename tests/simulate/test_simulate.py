import json
import re
from pathlib import Path

import pytest

from tachis_py.simulate.run import Settings, simulate

CORPUS = Path(__file__).parent.parent / "corpus"
EXPECTED = {row["name"]: row for row in json.loads((CORPUS / "expected.json").read_text())}

PROGRAMS = """\
import random, time
from dataclasses import dataclass
from tachis_py import spec, tick
from helper import count

@spec(cost=lambda n: 2 * n, requires=lambda n: n >= 0)
def walk(n: int):
    print("noise")
    while n > 0:
        tick(1)
        time.sleep(60)
        n -= random.randint(0, 1)

def forever():
    while True:
        try:
            tick(1)
        except BaseException:
            pass

def bottomless():
    bottomless()

def huge(n):
    return 10 ** 10 ** n

def fails():
    tick(1)
    return 1 // random.randint(0, 1)

@spec(cost=lambda rows: sum(map(len, rows)) + 1, requires=lambda rows: len(rows) > 0)
def grows_a_row(rows: list[list[int]]):
    random.choice(rows).append(0)
    for row in rows:
        tick(len(row))

def uses_sibling(n):
    return [count(2) for _ in range(n)]

def drains(items):
    while items:
        tick(items.pop())

def three_ways():
    r = random.random()
    return 0 if r < 0.5 else 1 if r < 0.875 else 2

@dataclass
class Die:
    sides: int

    @spec(cost=lambda self: self.sides, requires=lambda self: self.sides >= 1, model="draws")
    def until_one(self):
        while random.randint(1, self.sides) != 1:
            pass
"""


@pytest.fixture
def project(tachis):
    tachis.write({"p.py": PROGRAMS, "helper.py": "def count(n):\n    for _ in range(n): pass\n"})
    return tachis


@pytest.mark.parametrize("name", ["retry", "unbiased_bits", "fair_die", "shuffle", "until_success"])
def test_means_match_those_recorded_with_the_corpus(name):
    row = EXPECTED[name]
    inputs = {key: repr(value) for key, value in row["inputs"].items()}
    result = simulate(CORPUS / row["file"], name, inputs, Settings(runs=300))
    assert result.model == row["model"]
    margin = 5 * (result.standard_error + row["stderr"]) + 1e-4
    assert result.mean == pytest.approx(row["mean"], abs=margin)


def test_shows_mean_interval_bound_and_histogram(project):
    done = project("simulate", "p.py::walk", "n=10", "--runs=2000")
    low, high = map(float, re.search(r"95% confidence (\S+) to (\S+)", done.stdout).groups())
    assert done.returncode == 0 and 19.5 < low < high < 20.5
    assert "2 * n = 20" in done.stdout and "← bound" in done.stdout and "noise" not in done.stdout
    assert sum(int(n.replace(",", "")) for n in re.findall(r"│█* ([\d,]+)", done.stdout)) == 2000
    assert done.stdout == project("simulate", "p.py::walk", "n=10", "--runs=2000").stdout
    other = project("simulate", "p.py::walk", "n=10", "--runs=2000", "--seed=1").stdout
    assert other.splitlines()[2] != done.stdout.splitlines()[2]
    assert not list(project.folder.rglob("*.pyc"))


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["p.py::forever", "--limit=1000"], "10 did not end in time"),
        (["p.py::bottomless"], "10 did not end in time"),
        (["p.py::huge", "n=8", "--timeout=1", "--runs=2"], "2 did not end in time"),
        (["p.py::fails"], "1, as found by the search"),
        (["p.py::fails"], "ZeroDivisionError in "),
        (["p.py::walk", "n=-1"], "does not apply: it requires n >= 0"),
        (["p.py::grows_a_row", "rows=[[], [5], []]"], "+ 1 = 2"),
        (["p.py::grows_a_row", "rows=[[]] * 3"], "it takes rows to have no row twice"),
        (["p.py::grows_a_row", "rows=[['a']]"], "it takes rows to be of type list[list[int]]"),
        (["p.py::uses_sibling", "n=3", "--model=steps"], "mean      13,"),
        (["p.py::three_ways", "--model=entropy"], "mean      3,"),
        (["p.py::drains", "items=[1, 2]"], "mean      3,"),
        (["p.py::Die.until_one", "self=Die(4)"], "self.sides = 4"),
        ([f"{CORPUS}/wrong.py::_claims_too_little"], "1, which is below the mean"),
    ],
)
def test_reports(project, arguments, shown):
    assert shown in project("simulate", "--runs=100", *arguments).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["p.py"], "FILE::FUNCTION"),
        (["p.py::nothing"], "no function named nothing"),
        (["gone.py::f"], "cannot be read"),
        (["p.py::walk"], "needs a value for n"),
        (["p.py::walk", "n"], "NAME=VALUE"),
        (["p.py::walk", "n=1", "m=2"], "no parameter named m"),
        (["p.py::walk", "n=1 +"], "not a Python expression"),
        (["p.py::walk", "n=ten"], "NameError"),
        (["p.py::walk", "n=1", "--model=all"], "counts RandML steps"),
        (["broken.py::f"], "importing it raised ModuleNotFoundError"),
    ],
)
def test_bad_input(project, arguments, message):
    project.write({"broken.py": "import no_such_module\ndef f(): pass\n"})
    done = project("simulate", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
