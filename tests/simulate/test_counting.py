"""`simulate` counts what a theorem about the coarse translation does."""

import pytest

from tachis_py.dashboard import plot
from tachis_py.report import Item
from tachis_py.report.model import CALLS_OF
from tachis_py.simulate import text
from tachis_py.simulate.run import Settings, simulate

PROGRAMS = """\
import asyncio, functools, random
from tachis_py import cost_of, spec

level = 0

def busy(*_):
    for _ in range(5): pass

def trickle():
    for _ in range(5): yield

class Link:
    def send(self, item): busy()

def plain(action):
    def wrapper(*given, **named):
        return action(*given, **named)
    return wrapper

def sends(n: int):
    link = Link()
    for _ in range(n): link.send(link.send(0.5))

@spec(cost=lambda n: n, requires=lambda n: n >= 0, count="busy")
def counted(n: int):
    for _ in range(n): busy()

@spec(cost=lambda n: n + 1, requires=lambda n: n >= 0, outside=["busy", "trickle", "Link"])
def leaves_out(n: int):
    for _ in range(n):
        busy(), list(trickle()), Link().send(1)

@plain
def wrapped(n: int):
    for _ in range(n): pass

@spec(outside=["plain"])
@plain
def wrapper_left_out(n: int):
    for _ in range(n): pass

@functools.cache
def cached(n: int):
    for _ in range(n): pass

async def waits(n: int):
    for _ in range(n): await asyncio.sleep(60)

async def streams(n: int):
    for i in range(n): yield i

async def listens(n: int):
    async for _ in streams(n): pass

def yields(n: int):
    for i in range(n): yield i

def cells(rows: list[list[float]], extra: int | None = None):
    for row in rows:
        for _ in row: pass
    for _ in range(extra or 0): pass

@spec(cost=lambda xs, f: len(xs) * (1 + cost_of(f)) + 1)
def each(xs: list[str], f):
    for x in xs: f(x)

@spec(cost=lambda xs: len(xs))
def too_little(xs: list[str]):
    for x in xs: x.upper()

def rises():
    global level
    level += 1
    for _ in range(level): pass

def words(line: str):
    while line.encode().hex() == "": pass

def digits(line: str):
    for _ in line.encode().hex(): pass

@spec(model="draws")
def samples(n: int):
    for _ in range(n): random.gauss(0, 1), random.gammavariate(2, 1), random.sample(range(30), 5)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "p.py").write_text(PROGRAMS)

    def run(name, count=None, **inputs):
        return simulate(tmp_path / "p.py", name, inputs, Settings(9, infer=True, count=count))

    return run


@pytest.mark.parametrize(
    ("name", "inputs", "cost"),
    [
        ("sends", {"n": "3", "count": "link.send"}, 6),
        ("counted", {"n": "3"}, 3),
        ("leaves_out", {"n": "3"}, 4),
        ("wrapped", {"n": "3"}, 5),
        ("wrapper_left_out", {"n": "3"}, 4),
        ("cached", {"n": "3"}, 4),
        ("waits", {"n": "3"}, 4),
        ("streams", {"n": "3"}, 4),
        ("yields", {"n": "3"}, 4),
        ("cells", {"rows": "[[0.5], [1.5, 2.5]]"}, 6),
        ("cells", {"rows": "[]", "extra": "2"}, 3),
        ("each", {"xs": "['a', 'b']", "f": "len"}, 3),
        ("each", {"xs": "['a', 'b']", "f": "lambda x: x"}, 3),
        ("rises", {}, 6),
        ("samples", {"n": "3"}, 21),
    ],
)
def test_the_mean_is_the_bound(run, name, inputs, cost):
    result = run(name, **inputs)
    assert not result.raised
    assert (result.mean, result.bound and result.bound.value) == (cost, cost), result.why_none


def test_async_loops_are_steps(run):
    assert run("listens", n="3").mean == 8


@pytest.mark.parametrize(
    ("name", "inputs", "shown"),
    [
        ("sends", {"n": "1", "count": "link.send"}, "sends(n=1)  calls of link.send"),
        ("counted", {"n": "1", "count": "range"}, "none is claimed or found"),
        ("leaves_out", {"n": "1"}, "outside   Link, "),
        ("each", {"xs": "['a']", "f": "busy"}, "its `cost_of` is not known"),
        ("each", {"xs": "['a']", "f": "lambda x: busy()"}, "its `cost_of` is not known"),
        ("each", {"xs": "iter('a')", "f": "len"}, "len(xs) raises TypeError"),
        ("too_little", {"xs": "['a']"}, "len(xs) = 1, which is below the mean"),
        ("words", {"line": "'a'"}, "this loop depends on"),
        ("digits", {"line": "'a'"}, "most(len(line.encode().hex()))"),
    ],
)
def test_reports(run, name, inputs, shown):
    assert shown in text.render(run(name, **inputs))


def test_count_on_the_command_line(tachis):
    tachis.write({"p.py": PROGRAMS})
    done = tachis("simulate", "p.py::sends", "n=2", "--count=link.send", "--runs=2")
    assert "calls of link.send" in done.stdout and "mean      4," in done.stdout
    assert tachis("simulate", "p.py::sends", "n=2", "--count=link.").returncode == 2


def test_the_dashboard_plots_counted_calls(tmp_path):
    (file := tmp_path / "p.py").write_text(PROGRAMS)
    claim = {"model": f"{CALLS_OF}link.send", "inputs": {"n": "int"}, "bound": "2 * n"}
    points = plot.measure(Item("function", "sends", str(file), 1, "proved", **claim)).points
    assert [point.mean for point in points] == [2 * size for size in plot.SIZES]
