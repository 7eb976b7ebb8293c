"""`tachis infer .` as a first thing to try."""

import re
import shlex
import sys

import pytest

from tachis_py.check.drawing import drawing
from tachis_py.frontend import SourceError
from tachis_py.frontend.source import Source
from tachis_py.locations import DATA
from tachis_py.options import Options

DICE = """\
import random as rnd
from secrets import randbelow as below
import numpy as np

def roll(): return rnd.randint(1, 6)
def pin(): return below(10)
def noise(): return np.random.normal()
def given(rng, xs): return rng.choice(xs)
def by_key(xs): return sorted(xs, key=lambda _: rnd.random())
def twice(): return roll() + roll()
def reseed(): rnd.seed(1)
def menu(options): return options.choices

class Deck:
    def __init__(self): self.top = roll()
    def deal(self): return self.pick()
    def pick(self): return self._random.randrange(3)
    def size(self): return 3
"""
GAME = """\
import dice
from dice import Deck, twice as both

def turn(): return both()
def through_module(): return dice.pin()
def fresh(): return Deck()
def quiet(deck: Deck): return Deck.size(deck)
def shadowed(pin): return pin
"""
SERVER = """\
import link, random

def listen():
    while link.receive():
        pass

def toss():
    return random.randrange(2)

def drain():
    while link.pending():
        pass

def collatz(n: int):
    while n > 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1

def run(text):
    return eval(text)
"""


def test_the_functions_that_draw_are_found_through_any_chain_of_calls(tachis):
    tachis.write({"dice.py": DICE, "game.py": GAME, "broken.py": "def ("})

    def names(path):
        return {re.split(r"::|/", each)[-1] for each in drawing([str(path)], Options())}

    callers = {"turn", "through_module", "fresh"}
    own = {"roll", "pin", "noise", "given", "by_key", "twice"}
    methods = {"Deck.__init__", "Deck.deal", "Deck.pick"}
    assert names(tachis.folder) == own | methods | callers | {"broken.py"}
    assert names(tachis.folder / "game.py") == callers


def test_results_come_one_by_one_and_a_summary_by_cause_comes_last(tachis):
    tachis.write({"server.py": SERVER, "z.py": "def ("})
    gate = tachis.cache / "gate"  # Coq starts only once the first result has been read.
    script = f'for i in $(seq 600); do [ -e {gate} ] && exec "$real" "$@"; sleep 0.1; done'
    waiting = tachis.replacing("coqidetop.opt", script)
    with tachis.start("infer", ".", "--effort=0.1", **waiting) as process:
        first = process.stdout.buffer.read1().decode()
        gate.touch()
        rest, errors = process.communicate()
    assert first.startswith("server.py:3  listen  open")
    assert "--only-random" in errors
    assert (first + rest).splitlines()[-5:] == [
        "1 proved, 3 open, 1 unsupported, 1 error",
        "     2  open         a loop depends on an unknown value (first at server.py:3)",
        "     1  error        the file or a claim in it cannot be read (first at z.py:1)",
        "     1  open         no bound was found for a loop (first at server.py:14)",
        "     1  unsupported  `eval` (first at server.py:18)",
    ]
    assert tachis.report("infer", ".", "--only-random").statuses == {"toss": "proved"}


def test_a_repository_in_which_nothing_draws_is_told_so(tachis):
    tachis.write({"m.py": "def f(): pass"})
    done = tachis("infer", ".", "--only-random")
    assert (done.returncode, "no function in . draws" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("code", "release"),
    [
        ("type Row = list[int]", (3, 12)),
        ("def first[T](xs: list[T]) -> T: ...", (3, 12)),
        ('text = f"{row["name"]}"', (3, 12)),
        ("class Box[T = int]: ...", (3, 13)),
        ('text = t"{name}"', (3, 14)),
        ("try: pass\nexcept KeyError, IndexError: pass", (3, 14)),
    ],
)
def test_newer_syntax_names_the_python_that_reads_it(tmp_path, code, release):
    source = Source(tmp_path / "m.py", code.encode())
    if sys.version_info >= release:
        assert source.tree.body
    else:
        with pytest.raises(SourceError, match="install it under Python {}.{} or".format(*release)):
            _ = source.tree


@pytest.mark.parametrize("code", ["def f(:", "x = f'{a}' +", "print 't'", "type(x) = = 1"])
def test_a_plain_mistake_is_not_blamed_on_the_release(tmp_path, code):
    with pytest.raises(SourceError, match="syntax error") as raised:
        _ = Source(tmp_path / "m.py", code.encode()).tree
    assert "install" not in str(raised.value)


def test_the_pre_commit_hook_fails_on_a_false_claim(tachis):
    hook = dict(
        re.findall(r"^[- ] (\w+): (.*)$", (DATA / ".pre-commit-hooks.yaml").read_text(), re.M)
    )
    program, *arguments = shlex.split(hook["entry"]) + hook["args"].strip("[]").split(", ")
    tachis.write({"m.py": "from tachis_py import spec\n@spec(cost=0)\ndef f(): pass"})
    done = tachis(*arguments)
    assert (program, done.returncode, "f  refuted" in done.stdout) == ("tachis", 1, True)
