"""Skeletons compile, finished ones are proved, and making them runs no Python of the user's."""

import re
import shutil
from pathlib import Path

import pytest

from tachis_py import frontend
from tachis_py.emit import program, statement
from tachis_py.locations import DATA
from tachis_py.proofs import skeleton

CORPUS = Path(__file__).parent.parent / "corpus"


def as_module(function):
    parts = (
        program.definitions(function),
        statement.statement(function),
        skeleton.skeleton(function),
    )
    return f"Module M{function.line}.\n{''.join(parts)}End M{function.line}.\n"


@pytest.mark.parametrize(("file", "count"), [("everyday.py", 10), ("stateful.py", 5)])
def test_every_skeleton_compiles(coq, file, count):
    functions = frontend.read(CORPUS / file, specs_only=True).items
    assert len(functions) == count
    coq.accepts(skeleton.PRELUDE + "".join(map(as_module, functions)))


@pytest.mark.parametrize("model", ["steps", "all"])
def test_straight_code_needs_no_more_than_its_skeleton(coq, tmp_path, model):
    (tmp_path / "m.py").write_text(
        "from tachis_py import spec\n"
        "@spec(cost=500, ensures=lambda x, result: result == x + 3)\n"
        "def f(x):\n    pair = [1, 3]\n    x += pair[1]\n    return x\n"
    )
    [function] = frontend.read(tmp_path / "m.py", model=model).items
    coq.accepts(skeleton.PRELUDE + as_module(function).replace("Admitted", "Qed"))


def test_each_obligation_has_its_line():
    [function] = frontend.read(CORPUS / "stateful.py", name="collect_coupons").items
    listed = re.findall(r"\(\* line (\d+): (\w+ \w+)", skeleton.skeleton(function))
    assert listed == [
        ("14", "the bound"),
        ("17", "a loop"),
        ("18", "it may"),
        ("18", "a draw"),
        ("19", "it may"),
        ("20", "it may"),
    ]


def test_the_examples_are_the_stateful_claims_and_are_proved(tachis):
    shutil.copytree(DATA / "examples", tachis.folder / "examples")
    texts = [(folder / "stateful.py").read_text() for folder in (CORPUS, DATA / "examples")]
    assert len({text.split('"""')[2] for text in texts}) == 1
    report = tachis.report("check", "examples", "--timeout=600")
    claims = ["collect_coupons", "shuffled", "amortized", "quicksort", "batched_trits"]
    items = [item for item in report.json["items"] if item["file"].endswith("stateful.py")]
    found = {item["name"]: (item["status"], bool(item["proof"])) for item in items}
    assert found == dict.fromkeys(claims, ("proved", True))
    assert report.code == 0


def test_only_simulate_runs_the_users_files(tachis):
    alarm = "open('ran-' + __name__, 'w').close()\n"
    claim = "@spec(cost=1)\ndef f():\n    tick(helper.ONE)\n"
    tachis.write(
        {
            "m.py": f"import helper\nfrom tachis_py import spec, tick\n{alarm}{claim}",
            "helper.py": f"{alarm}ONE = 1\n",
        }
    )
    for command in ("check", "infer", "gen"):
        assert tachis(command, "m.py").returncode == 0
        assert not list(tachis.folder.rglob("ran-*"))
    assert tachis("simulate", "m.py::f", "--runs=2").returncode == 0
    assert sorted(path.name for path in tachis.folder.glob("ran-*")) == ["ran-helper", "ran-m"]
