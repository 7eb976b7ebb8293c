"""Claims that a careless reading of Python gets wrong. `expected.json` says what CPython does."""

import json
import re
import shutil
from pathlib import Path

import pytest

FAULTS = Path(__file__).parents[1] / "data" / "faults"
ROWS = json.loads((FAULTS / "expected.json").read_text())


@pytest.fixture(scope="module")
def report(module_tachis):
    shutil.copytree(FAULTS, module_tachis.folder, dirs_exist_ok=True)
    return module_tachis.report("check", ".", "--timeout=20")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_no_verdict_is_wrong(report, row):
    item = report[row["name"]]
    assert "bug in tachis" not in (item["message"] or "")
    if row["claim"] == "true":
        assert item["status"] != "refuted"
    elif item["status"] == "proved":
        word = row["unless_provided_names"]
        assert word in re.findall(r"\w+", " ".join(item["provided"]))


def test_what_is_read_as_python_reads_it_is_refuted(report):
    names = "negative_power", "Small.class_scope", "same_class_name", "huge"
    assert {report[name]["status"] for name in names} == {"refuted"}
    assert not report.json["errors"]


def test_a_cached_verdict_does_not_outlive_what_it_assumed(tachis):
    text = "from tachis_py import *\nclass A:\n N = 1\n@spec(cost=1)\ndef f(n): tick(A.N)\n"
    tachis.write({"m.py": text})
    item = tachis.report("check", "m.py")["f"]
    assert (item["status"], item["provided"], item["guessed"]) == ("proved", [], ["n"])
    tachis.write({"m.py": text + "import registry\nregistry.add(A)\n"})
    assert tachis.report("check", "m.py")["f"]["provided"] == [
        "what is passed on as a value is not changed: `A`"
    ]


def test_only_infer_assumes_that_reflection_is_harmless(tachis):
    text = "from tachis_py import *\nglobals().update({})\n@spec(cost=1)\ndef f(): tick(1)\n"
    tachis.write({"m.py": text})
    assert tachis.report("check", "m.py")["f"]["status"] == "unsupported"
    item = tachis.report("infer", "m.py")["f"]
    assert item["status"] == "proved" and "`globals()` in `m`" in item["provided"][0]
