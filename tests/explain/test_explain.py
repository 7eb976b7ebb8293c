"""`tachis explain`. What it says at a loop is held against runs under CPython."""

import random
import re
import sys
from statistics import fmean, stdev

import pytest

from tachis_py import frontend, harmonic
from tachis_py.explain.listing import listing
from tachis_py.explain.notes import notes_on
from tachis_py.options import Options
from tachis_py.writing.text import Text

SOURCE = """\
import random
from tachis_py import spec, tick

def chase(x: int, y: int):
    gap = y - x
    while x < y:
        tick(gap)
        x += random.randint(0, 1)

def streak():
    run = 0
    while run < 2:
        tick(1)
        run = run + 1 if random.randint(0, 1) else 0

def drain(n: int):
    while n > 0:
        n -= 1
        k = n
        while k > 0:
            tick(1)
            k -= random.randint(0, 1)

def pick(names: list[str], k: int):
    chosen = []
    while len(chosen) < k:
        tick(1)
        if random.random() < 0.5:
            chosen.append(random.choice(names).title())

class Tank:
    def __init__(self, level: int):
        self.level = level

    def empty(self):
        while self.level > 0:
            tick(1)
            self.level -= random.randrange(2)

def tosses(items: list[int], n: int):
    for i in range(n):
        tick(1)
    for item in items:
        tick(2)

def down(n: int):
    if n > 0:
        tick(1)
        down(n - random.randint(0, 1))

def collatz(n: int):
    steps = 0
    while n > 1:
        tick(1)
        n, steps = n // 2 if n % 2 == 0 else 3 * n + 1, steps + 1

@spec(cost=0)
def false():
    '''A long
    story.
    '''
    streak()

def coupons(n: int):
    owned = [0] * n
    while 0 in owned:
        tick(1)
        owned[random.randrange(n)] = 1

from dataclasses import dataclass

@dataclass
class Tree:
    left: "Tree | None"
    right: "Tree | None"

def descend(tree: Tree | None):
    while tree is not None:
        tick(1)
        tree = random.choice((tree.left, tree.right))

def spend(n: int, m: int):
    def pay():
        nonlocal n
        tick(n)
        n = 0
    for _ in range(m):
        pay()
"""


def subject(tmp_path, name):
    (file := tmp_path / "m.py").write_text(SOURCE)
    return frontend.read(file, name=name, vague=True).items[0], Text(SOURCE.encode())


def remaining(remarks, variables):
    """By the state whose invariant holds. There must be one."""
    said = re.sub(r"old\((\w+)\)", r"old_\1", "\n".join(map(" ".join, remarks)))
    for state in re.split(r"(?m)^invariant ", said)[1:]:
        invariant, *cases = state.replace("remaining", "").splitlines()
        for case in cases if eval(invariant, variables) else ():
            value, _, condition = case.removesuffix("  otherwise").partition("  if ")
            if eval(condition or "True", variables):
                return eval(value.strip(), variables)
    raise AssertionError(f"no invariant holds of {variables}")


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("chase", "chase(2, 6)"),
        ("streak", "streak()"),
        ("drain", "drain(4)"),
        ("pick", "pick(['a'], 3)"),
        ("coupons", "coupons(4)"),
        ("Tank.empty", "Tank(3).empty()"),
    ],
)
def test_the_invariant_holds_and_the_remaining_cost_is_the_mean(tmp_path, name, call):
    above = notes_on(*subject(tmp_path, name), Options()).above
    exec(SOURCE, module := {})
    spent, visits, errors, old = [0], [], [], {"harmonic": harmonic}
    module["tick"] = lambda amount: spent.append(spent[-1] + amount)

    def trace(frame, event, _):
        is_ours = frame.f_globals is module
        if is_ours and event == "call":
            old.update({f"old_{name}": value for name, value in frame.f_locals.items()})
        if is_ours and event == "line" and above.get(frame.f_lineno):
            visits.append(spent[-1] + remaining(above[frame.f_lineno], old | dict(frame.f_locals)))
        return trace if is_ours else None

    random.seed(0)
    for _ in range(150):
        sys.settrace(trace)
        try:
            eval(call, module)
        finally:
            sys.settrace(None)
        errors.append(visits[len(errors) % 3] - spent[-1])
        visits.clear()
    assert abs(fmean(errors)) <= 4 * stdev(errors) / len(errors) ** 0.5


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("tosses", "# remaining  2 * len(items) + n - i  if i < n"),
        (
            "tosses",
            "# invariant  0 <= index <= len(items)\n    # remaining  2 * (len(items) - index)",
        ),
        ("descend", "# remaining  log2(size(tree) + 1)"),
        ("spend", "# remaining  n  if index < m and n >= 0"),
        ("down", "# call costs 2 * n  if n > 0\n#            0  otherwise\ndef down"),
        ("collatz", "# invariant  steps >= 0\n    # stuck      found no potential for this loop"),
    ],
)
def test_for_loops_recursion_and_a_search_that_fails(tmp_path, name, expected):
    assert expected in listing(*subject(tmp_path, name), Options(effort=0.3), numbered=False)


def test_the_command_gives_the_verdict_before_the_source(tachis):
    tachis.write({"m.py": SOURCE})
    done = tachis("explain", "m.py::false")
    assert (done.returncode, done.stdout.split("\n")[0]) == (1, "m.py:58  false  refuted")
    assert "  59      '''A long ...'''\n  62      streak()" in done.stdout
    for target, complaint in (("m.py", "FILE::FUNCTION"), ("m.py::absent", "no function called")):
        done = tachis("explain", target)
        assert (done.returncode, complaint in done.stderr) == (2, True)
