"""Code with unknown values, from Python to Coq's verdict."""

import json
import runpy
import shutil
from argparse import Namespace
from pathlib import Path

import pytest

from tachis_py import cost_of

CORPUS = Path(__file__).parent.parent / "corpus" / "unknowns"
ROWS = json.loads((CORPUS / "real.json").read_text())


@pytest.fixture(scope="module")
def report(module_tachis):
    shutil.copytree(CORPUS / "real_kit", module_tachis.folder / "real_kit")
    shutil.copy(CORPUS / "real.py", module_tachis.folder)
    return module_tachis.report("infer", "real.py", "--timeout=300")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_the_bound_is_near_its_reference_and_above_the_measured_mean(report, row, monkeypatch):
    monkeypatch.syspath_prepend(CORPUS)
    names = runpy.run_path(str(CORPUS / "real.py")) | {"Namespace": Namespace, "cost_of": cost_of}
    names |= {name: eval(text, names) for name, text in row["arguments"].items()}
    item = report[row["name"]]
    assert item["status"] == "proved" and eval(item["requires"] or "True", names)
    bound, reference = eval(item["bound"], names), eval(row["reference"], names)
    assert row["mean"] - 5 * row["stderr"] <= bound <= 1.1 * reference


def test_a_cost_that_depends_on_an_unknown_names_it(report):
    item = report["sample_lines"]
    assert item["status"] == "open" and "`source.readlines()` (line 229)" in item["message"]


def test_the_report_says_what_is_left_out_and_no_more(report):
    assert report["poll"]["outside"] == ["asyncio.sleep"]
    assert report["dial_until_answered"]["outside"] == report["anneal"]["outside"] == []
    assert "cost_of(energy)" in report["anneal"]["bound"]
    assert "withstands" in report["savings"]["theorem"]
    assert "meets" in report["total_damage"]["theorem"]


def test_claims_about_functions_that_take_functions(tachis):
    outcome = tachis.report("check", CORPUS / "callbacks.py")
    assert (outcome.code, list(outcome.statuses.values())) == (0, ["proved"] * 5)
    assert outcome["deliver"]["model"] == "calls of link.send"


FETCH = """
import flaky

def fetch_all(urls):
    for url in urls:
        while not flaky.get(url):
            pass
"""
FLAKY = "import random\n\ndef get(url):\n    return random.randrange(10) > 0\n"


@pytest.mark.parametrize("slip", ["get", "flakey.get"])
def test_a_count_of_what_is_never_called_says_so(tachis, slip):
    tachis.write({"m.py": "import flaky\ndef f(urls):\n    for url in urls: flaky.get(url)"})
    item = tachis.report("infer", "m.py", "--count", slip)["f"]
    assert (item["status"], item["bound"]) == ("proved", "0")
    assert f"is written `{slip}`" in item["message"] and "counting `flaky.get`" in item["message"]
    assert tachis.report("infer", "m.py", "--count", "flaky.get")["f"]["message"] is None


def test_a_model_of_the_users_bounds_the_calls_that_are_counted(tachis):
    tachis.write({"fetch.py": FETCH})
    arguments = "infer", "fetch.py", "--count", "flaky.get"
    assert "`flaky.get(url)` (line 6)" in tachis.report(*arguments)["fetch_all"]["message"]
    tachis.write({"tachis_models/flaky.py": FLAKY})
    outcome = tachis.report(*arguments)
    item = outcome["fetch_all"]
    assert item["status"] == "proved" and eval(item["bound"], {"urls": [""] * 9}) == 10
    assert "calls of `flaky.get` behave as in `tachis_models`" in item["provided"]

    tachis.write({"old.json": json.dumps(outcome.json)})
    tachis.write({"tachis_models/flaky.py": FLAKY.replace("10", "2")})
    worse = tachis(*arguments, "--baseline", "old.json")
    assert worse.returncode == 1 and "has a bound that grew" in worse.stdout
    assert tachis("dashboard", "old.json", "-o", "site").returncode == 0
