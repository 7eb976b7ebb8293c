"""The search and its proofs are not trusted, and the cache forgets when it must."""

import os
import subprocess
import sys
import threading
import time

import pytest

from tachis_py import frontend, search
from tachis_py.check import attempts, conclusions
from tachis_py.check.automatic import Checker
from tachis_py.check.run import check
from tachis_py.options import Options

HEADER = "from tachis_py import spec, tick\n\n"
CALLER = "@spec(cost=2)\ndef f():\n    g()\n\ndef g():\n    tick(1)\n"
WALK = """
import random

@spec(cost=lambda x, n: 3 * (n - x) + 1, requires=lambda x, n: x <= n)
def walk(x, n):
    while x < n:
        tick(1)
        x += random.randint(0, 1)
"""
FORGERIES = {
    "admitted": "Lemma admitted_proof : admitted_claim. Admitted.",
    "other": "Lemma other_proof : True. Proof. exact I. Qed.",
    "axiom": "Axiom axiom_proof : axiom_claim.",
    "unfinished": "Lemma unfinished_proof : unfinished_claim. Proof.",
    "lower_case": "Lemma lower_case_proof : lower_case_claim. Proof. admit. Qed.",
}


@pytest.fixture
def statuses(tachis, monkeypatch):
    """Checks a text in this process, so that the search can be interfered with."""
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))

    def run(text, **options):
        tachis.write({"m.py": HEADER + text})
        return {i.name: i.status for i in check([str(tachis.folder)], Options(**options)).items}

    return run


def claims(*names):
    return "".join(f"@spec(cost=1)\ndef {name}():\n    tick(1)\n\n" for name in names)


def test_a_forged_proof_fails_alone(statuses, monkeypatch):
    real = conclusions.automatic_proof
    monkeypatch.setattr(
        conclusions, "automatic_proof", lambda c: FORGERIES.get(c.function.name) or real(c)
    )
    found = statuses(claims(*FORGERIES, "honest"), jobs=1)
    assert found == dict.fromkeys(FORGERIES, "failed") | {"honest": "proved"}


def test_all_that_a_proof_loads_is_audited_however_it_is_written(statuses, monkeypatch):
    real, audit, audited = conclusions.automatic_proof, Checker._assumptions, set()
    hidden = "From Tachis.lang Require(* *)Import runs.\n"
    monkeypatch.setattr(conclusions, "automatic_proof", lambda found: hidden + real(found))
    monkeypatch.setattr(
        Checker, "_assumptions", lambda self, names: audited.update(names) or audit(self, names)
    )
    assert statuses(claims("f")) == {"f": "proved"}
    assert "Tachis.lang.runs" in audited


def test_a_rejected_certificate_is_followed_by_the_next(tachis, monkeypatch):
    """The first certificate of `walk` is spoilt, and all those of `straight`."""
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))
    tachis.write({"m.py": HEADER + claims("straight") + WALK})
    real, function = attempts.automatic_proof, frontend.read(tachis.folder / "m.py").items[1]
    first = real(search.decide(function, infer=False, seconds=600))

    def spoilt(certified):
        text = real(certified)
        is_spoilt = text == first or certified.function.name == "straight"
        return text.replace("(Run ", "(Run 1") if is_spoilt else text

    for module in (attempts, conclusions):
        monkeypatch.setattr(module, "automatic_proof", spoilt)
    straight, walk = check([str(tachis.folder)], Options()).items
    assert (straight.status, walk.status) == ("failed", "proved")
    assert len(straight.message.splitlines()) == 2
    assert "a bug in tachis" in straight.message


def test_a_run_that_hits_the_backstop_reads_timeout_and_is_not_remembered(statuses):
    assert statuses(WALK, timeout=1e-6) == {"walk": "timeout"}
    assert statuses(WALK) == {"walk": "proved"}


def test_a_search_that_uses_up_its_work_is_open_until_it_gets_more(tachis):
    tachis.write({"m.py": HEADER + WALK})
    starved = tachis.report("check", "m.py", "--effort=0.0001")["walk"]
    assert starved["status"] == "open"
    assert tachis.report("check", "m.py").statuses == {"walk": "proved"}


def test_a_search_that_hangs_or_dies_loses_no_other(statuses, monkeypatch):
    real = search.conclude
    faults = {
        "hangs": lambda: time.sleep(600),
        "dies": lambda: os._exit(1),
        "raises": lambda: 1 / 0,
    }
    monkeypatch.setattr(
        search, "conclude", lambda f, *a, **k: faults.get(f.name, lambda: real(f, *a, **k))()
    )
    found = statuses(claims(*faults, "fine"), timeout=5)
    assert found == {"hangs": "timeout", "dies": "open", "raises": "open", "fine": "proved"}


def test_no_search_is_forked_among_this_run_s_threads(statuses, tachis, monkeypatch):
    real, log = os.fork, tachis.cache / "threads"

    def fork():
        with log.open("a") as file:
            print(threading.active_count(), file=file)
        return real()

    monkeypatch.setattr(os, "fork", fork)
    before = threading.active_count()
    assert statuses(claims("f", "g")) == {"f": "proved", "g": "proved"}
    assert max(map(int, log.read_text().split())) <= before


def test_a_verdict_is_reused_until_what_it_depends_on_changes(statuses, tachis, monkeypatch):
    assert statuses(CALLER) == {"f": "proved"}
    real = search.conclude
    monkeypatch.setattr(search, "conclude", lambda *_, **__: os._exit(1))
    assert statuses(f"# Moved down a line.\n{CALLER}") == {"f": "proved"}
    for old, new in (
        ("tick(1)", "tick(3)"),
        ("cost=2", "cost=0"),
        ("cost=2", "cost=2, model='app'"),
    ):
        assert statuses(CALLER.replace(old, new)) == {"f": "open"}
    for entry in (tachis.cache / "verdicts").iterdir():
        entry.write_text(entry.read_text().replace('"2"', '"1"'))
    assert statuses(CALLER) == {"f": "open"}
    monkeypatch.setattr(search, "conclude", real)
    assert statuses(CALLER) == {"f": "proved"}


def test_infer_takes_one_function_and_a_model(tachis):
    tachis.write(
        {"m.py": "import random\n\ndef f():\n    random.randint(0, 5)\n\ndef g():\n    pass\n"}
    )
    outcome = tachis.report("infer", "m.py::f", "--model=draws")
    assert (outcome.code, outcome.statuses, outcome["f"]["bound"]) == (0, {"f": "proved"}, "1")


def test_pytest_makes_each_claim_a_test(tachis):
    tachis.write({"m.py": HEADER + claims("true") + claims("false").replace("cost=1", "cost=0")})
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tachis_py.pytest_plugin", "--tachis", "-v"],
        cwd=tachis.folder,
        env=tachis.environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "m.py::true PASSED" in done.stdout
    assert "m.py::false FAILED" in done.stdout
