"""`infer --write` and `--diff`, with the real Coq. `benchmarks/written_claims.py` does more."""

import subprocess
import sys
from difflib import SequenceMatcher

import pytest

WALK = '''\
"""Déjà vu."""
import random  # for the steps


# A walk that never goes back.
def walk(é: int, n: int) -> int:
    while é < n:
        é += random.randint(0, 1)
    return é
'''
FORMS = {
    "plain": WALK.encode(),
    "bom": WALK.encode("utf-8-sig"),
    "crlf": WALK.replace("\n", "\r\n").encode(),
    "tabs": WALK.replace("    ", "\t").rstrip().encode(),
    "latin": f"# -*- coding: latin-1 -*-\n{WALK}".encode("latin-1"),
}
KINDS = """\
import random
from tachis_py import spec


class Die:
    def __init__(self, sides: int) -> None:
        self.sides = sides

    def total(self, rolls: int) -> int:
        return sum(random.randint(1, self.sides) for _ in range(rolls))


def coupons(n: int) -> None:
    missing = n
    while missing > 0:
        if random.randrange(n) < missing:
            missing -= 1


def retry(requests: list[str], send) -> None:
    for request in requests:
        while random.random() < 0.25:
            send(request.strip())


@spec(cost=0)
def mistaken() -> None:
    pass


def late(n: int) -> None:
    if random.randrange(2):
        raise Late


class Late(Exception):
    pass


class Board:
    def __init__(self, rows):
        self.grid = [[0.5] * 3 for _ in rows]

    def scatter(self, count: int) -> None:
        for row in range(count):
            self.grid[row][0] = random.gauss(0, 1)


def each(*players):
    for player in players:
        print(player, random.random())


def sprinkle(n: int, grains: int) -> None:
    grid = [[0] * n for _ in range(n)]
    for _ in range(grains):
        grid[random.randrange(n)][random.randrange(n)] += 1
"""


def contents(tachis):
    return {file.stem: file.read_bytes() for file in tachis.folder.glob("*.py")}


def behaviour(tachis):
    calls = "; ".join(f"import {name}; print({name}.walk(0, 9), r.random())" for name in FORMS)
    code = f"import random as r, kinds; r.seed(1); {calls}; print(kinds.Die(6).total(9))"
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=tachis.folder, env=tachis.environment)


@pytest.fixture(scope="module")
def written(module_tachis):
    """Runs `--diff` and then `--write`, and gives what was there before and what they printed."""
    for name, data in (FORMS | {"kinds": KINDS.encode()}).items():
        (module_tachis.folder / f"{name}.py").write_bytes(data)
    before, ran = contents(module_tachis), behaviour(module_tachis)
    command = [sys.executable, "-m", "tachis_py", "infer", ".", "--diff"]
    diff = subprocess.run(
        command, cwd=module_tachis.folder, env=module_tachis.environment, capture_output=True
    )
    assert contents(module_tachis) == before, diff.stderr
    return before, ran, diff.stdout, module_tachis("infer", ".", "--write").stdout


def test_check_proves_every_claim_that_was_written(module_tachis, written):
    items = module_tachis.report("check", ".").json["items"]
    statuses = {(item["file"], item["name"]): item["status"] for item in items}
    assert statuses.pop(("kinds.py", "mistaken")) == "refuted"
    names = ("Die.__init__", "Die.total", "coupons", "retry", "Board.__init__", "Board.scatter")
    names += ("each", "sprinkle")
    expected = [*((f"{form}.py", "walk") for form in FORMS), *(("kinds.py", n) for n in names)]
    assert statuses == dict.fromkeys(expected, "proved")


def test_the_claim_is_the_short_one_and_is_all_that_changes(module_tachis, written):
    claim = (
        '@spec(cost=lambda é, n: 2 * n - 2 * é + 1, requires=lambda é, n: é <= n, model="steps")'
    )
    expected = WALK.replace("steps\n", "steps\n\nfrom tachis_py import spec\n")
    expected = expected.replace("def walk", f"{claim}\ndef walk")
    assert {form: contents(module_tachis)[form] for form in FORMS} == {
        "plain": expected.encode(),
        "bom": expected.encode("utf-8-sig"),
        "crlf": expected.replace("\n", "\r\n").encode(),
        "tabs": expected.replace("    ", "\t").rstrip().encode(),
        "latin": f"# -*- coding: latin-1 -*-\n{expected}".encode("latin-1"),
    }
    changes = SequenceMatcher(None, KINDS, contents(module_tachis)["kinds"].decode(), False)
    assert {kind for kind, *_ in changes.get_opcodes()} == {"equal", "insert"}


def test_a_claim_that_check_would_not_take_is_not_written(module_tachis, written):
    assert "kinds.py:31: no claim was added to late" in written[3]
    assert "`Late` is not a known exception class" in written[3]
    assert b"pass\n\n\ndef late" in contents(module_tachis)["kinds"]


def test_the_files_run_as_before(module_tachis, written):
    assert behaviour(module_tachis) == written[1]


def test_the_diff_is_the_same_change(module_tachis, written, tmp_path):
    for name, data in written[0].items():
        (tmp_path / f"{name}.py").write_bytes(data)
    subprocess.run(["git", "apply", "-"], cwd=tmp_path, input=written[2], check=True)
    assert {file.stem: file.read_bytes() for file in tmp_path.iterdir()} == contents(module_tachis)


def test_a_second_write_changes_nothing(module_tachis, written):
    first = contents(module_tachis)
    assert "there is no claim to add" in module_tachis("infer", ".", "--write").stdout
    assert contents(module_tachis) == first


def test_a_lower_bound_and_a_tail_are_written_if_they_were_asked_for(tachis):
    tachis.write(
        {"m.py": "import random\ndef f():\n    while random.randrange(2):\n        pass\n"}
    )
    tachis("infer", "m.py", "--model=draws", "--lower", "--tail=0.001", "--write")
    assert "@spec(cost=2, at_least=2, tail={0.001: " in (tachis.folder / "m.py").read_text()
    item = tachis.report("check", "m.py")["f"]
    assert (item["status"], item["lower"], len(item["tails"])) == ("proved", "2", 1)
