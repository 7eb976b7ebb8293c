"""`at_least`, `ends` and `tail` from the source to Coq's verdict, and refutations."""

from pathlib import Path

import pytest

CORPUS = Path(__file__).parent.parent / "corpus"
HEADER = "import random\nfrom tachis_py import cost_of, spec, tick\n"
WALK = "def {}(n: int):\n    while n > 0:\n        tick(1)\n        n -= random.getrandbits(1)\n"
UNKNOWNS = """
import network

@spec(ends=True, tail={0.01: lambda n: 2 * n}, requires=lambda n: n >= 0)
def once_or_twice(n: int):
    for _ in range(n):
        tick(2 if network.is_slow() else 1)

@spec(tail={0.01: lambda n: 2 * n - 1}, requires=lambda n: n >= 1)
def needs_a_quick_network(n: int):
    for _ in range(n):
        tick(2 if network.is_slow() else 1)

@spec(at_least=1)
def may_raise_first():
    network.connect()
    tick(1)

@spec(ends=True)
def waits():
    while not network.is_up():
        pass

@spec(cost=1)
def costly_if_down():
    while not network.is_up():
        tick(1)

@spec(tail={0.5: lambda f: 9 * cost_of(f)})
def calls_back(f):
    f()
"""


def test_the_true_claims_of_the_corpus_are_proved_and_the_false_ones_refuted(tachis):
    report = tachis.report("check", CORPUS / "two_sided.py")
    assert len(report.statuses) == 11
    for name, status in report.statuses.items():
        assert status == ("refuted" if name.startswith("wrong_") else "proved"), name
        assert status == "proved" or "¬ (" in report[name]["theorems"][0]
    toss = report["toss"]
    assert (toss["lower"], toss["ends"]) == ("2", True)
    assert toss["tails"] == [{"chance": 0.001, "bound": "25"}]
    assert all(f"runs.{w}" in toss["theorem"] for w in ("costs_at_least", "ends", "rarely_exceeds"))
    assert report["wrong_toss"]["lower"] is None and report["wrong_escape"]["witness"]["endless"]


def test_infer_shows_an_infinite_cost_and_says_whether_a_function_ends(tachis):
    spin = "def spin():\n    tick(1)\n    while True:\n        pass\n"
    tachis.write({"m.py": HEADER + spin})
    paths = [f"{CORPUS}/two_sided.py::{name}" for name in ("drunkard", "petersburg")]
    report = tachis.report("infer", *paths, "m.py")
    for name in ("drunkard", "petersburg"):
        assert report[name]["witness"]["infinite"] and report[name]["ends"]
        assert "the expected cost is infinite" in report[name]["message"]
        assert "costs_infinitely" in report[name]["theorems"][0]
    assert (report["spin"]["status"], report["spin"]["ends"]) == ("proved", None)
    assert "ends      not shown" in tachis("infer", "m.py").stdout


def test_a_claim_that_is_false_by_a_little_or_only_far_out_is_refuted(tachis):
    claims = {
        "little": "cost=lambda n: 1.999999 * abs(n) + 1",
        "far": "cost=lambda n: min(2 * abs(n), 10**6)",
        "too_high": "at_least=lambda n: 2.000001 * n - 1",
    }
    code = "".join(f"@spec({claim})\n{WALK.format(name)}" for name, claim in claims.items())
    tachis.write({"m.py": HEADER + code})
    report = tachis.report("check", "m.py")
    assert report.statuses == dict.fromkeys(claims, "refuted")
    assert all(report[name]["witness"]["inputs"]["n"] > 500_000 for name in claims)


def test_a_witness_is_checked_whatever_the_claim_is_made_of(tachis):
    report = tachis.report("check", Path(__file__).with_name("false_claims.py"))
    assert set(report.statuses.values()) == {"refuted"}, report.statuses


def test_unknown_values_prove_only_what_holds_for_every_adversary_and_refute_nothing(tachis):
    tachis.write({"m.py": HEADER + UNKNOWNS})
    report = tachis.report("check", "m.py")
    statuses = report.statuses
    assert statuses.pop("once_or_twice") == "proved" and set(statuses.values()) == {"open"}
    assert report["once_or_twice"]["theorem"].count("runs.Against") == 3
    assert "may raise" in report["may_raise_first"]["message"]
    assert "cost_of(f)" in report["calls_back"]["message"]


def test_a_witness_that_coq_rejects_refutes_nothing(tachis):
    lie = "from tachis_py.proofs import witness\nreal = witness.witness_proof\n"
    lie += "witness.witness_proof = lambda *a: real(*a).replace('Proof.', 'Proof. exfalso.')\n"
    tachis.write({"m.py": f"{HEADER}@spec(cost=1)\n{WALK.format('f')}", "sitecustomize.py": lie})
    path = f"{tachis.environment['PYTHONPATH']}:{tachis.folder}"
    item = tachis.report("check", "m.py", PYTHONPATH=path)["f"]
    assert (item["status"], item["witness"], item["theorems"]) == ("failed", None, [])


def test_a_loop_that_tests_arithmetic_on_real_draws_is_shown_to_end(tachis):
    assert tachis.report("infer", f"{CORPUS}/nonlinear.py::point_in_disc")["point_in_disc"]["ends"]


def test_a_skeleton_has_a_lemma_for_each_part(tachis):
    code = "@spec(ends=True, at_least=1)\ndef f(x: int):\n    tick(x**3 % 7 != 3)\n"
    tachis.write({"m.py": HEADER + code})
    assert tachis("gen", "m.py::f").returncode == 0
    proof = tachis.folder / "m_proofs/f_proof.v"
    imported = "From Tachis.rules Require Import ranking.\nLemma"
    proof.write_text(proof.read_text().replace("Lemma", imported, 1))
    item = tachis.report("check", "m.py")["f"]
    assert (item["status"], item["lower"], item["ends"]) == ("tainted", None, None)
    assert len(item["assumptions"]) == 3


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("ends=1", "`ends` is `True` or `False`"),
        ("tail=25", "tail={chance: bound}"),
        ("tail={1: 25}", "between 0 and 1"),
        ("tail={0.5: 2, 1 / 2: 3}", "another constant"),
        ("tail={(lambda n: n): 3}", "constant"),
        ("at_least=lambda m: m", "`m`"),
    ],
)
def test_a_claim_that_cannot_be_read_is_an_error_at_its_line(tachis, claim, message):
    tachis.write({"m.py": f"{HEADER}@spec({claim})\n{WALK.format('f')}"})
    done = tachis("check", "m.py")
    assert done.returncode == 2 and "m.py:3" in done.stderr and message in done.stderr


@pytest.mark.parametrize("chance", ["0", "1", "2/0", "nan", "1e-999999999"])
def test_a_tail_takes_only_a_chance(tachis, chance):
    tachis.write({"m.py": HEADER})
    done = tachis("infer", "m.py", f"--tail={chance}")
    assert done.returncode == 2 and "between 0 and 1" in done.stderr


def test_settings_ask_for_sides_and_a_cached_verdict_is_not_taken_for_them(tachis):
    tachis.write({"m.py": HEADER + WALK.format("f")})
    assert tachis.report("infer", "m.py")["f"]["lower"] is None
    tachis.write({"pyproject.toml": "[tool.tachis]\nlower = true\ntail = [0.01]\n"})
    item = tachis.report("infer", "m.py")["f"]
    assert item["lower"] == item["bound"] and item["tails"][0]["chance"] == 0.01
