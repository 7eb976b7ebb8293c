"""A caller is proved from the proof of its callee, and stands or falls with it."""

from pathlib import Path

PROGRAM = (Path(__file__).parent / "callers.py").read_text()
HEAD = """
From Tachis.python Require Import tactics.
From Proofs.generated Require Import {0}_claim.
Lemma {0}_proof : {0}_claim.
"""
PROOFS = {
    "settle": """Proof.
  intros _. py_start; first py_arith.
  py_draw (λ _ : nat, 1%R) as (k Hk).
  py_while (¢ 1)%I with "Hc" as "Hc"; first py_frame.
  py_run. rewrite Z.lxor_nilpotent. py_run.
Qed.""",
    "album": """Proof.
  intros n Hn. py_start; first py_arith. py_run.
  py_while (¢ 0)%I with "Hc" as "Hc"; first py_frame.
  py_run. rewrite Z.lxor_nilpotent. py_run.
Qed.""",
}
TRUE = ["settle", "settle_often", "album", "albums"]


def check(tachis, **proofs):
    files = {f"m_proofs/{f}_proof.v": HEAD.format(f) + p for f, p in (PROOFS | proofs).items()}
    tachis.write({"m.py": PROGRAM, **files})
    return tachis.report("check", "m.py")


def test_callers_stand_or_fall_with_the_proofs_of_their_callees(tachis):
    report = check(tachis)
    assert report.statuses == dict.fromkeys(TRUE, "proved") | {"outside_requires": "open"}
    assert report["albums"]["message"] == "uses the proof of album in m_proofs/album_proof.v"

    report = check(tachis, settle="Admitted.", album="Proof. intros n Hn. fail. Qed.")
    assert [report[name]["status"] for name in TRUE] == ["admitted", "tainted", "failed", "blocked"]
    assert report["settle_often"]["assumptions"] == ["Proofs.settle_proof.settle_proof"]


PARTS = (Path(__file__).parent / "parts.py").read_text()
CALLING = """
From Tachis.python Require Import tactics.
From Proofs.generated Require Import checked_climb_claim checked_climb_calls.
Lemma checked_climb_proof : checked_climb_claim.
Proof.
  intros n Hn. py_start; first py_arith.
  py_call (climb_call_proof 0%Z n) as (top ->).
  py_call toss_call_proof as (r _).
  py_run. rewrite Z.lxor_nilpotent. py_run.
Qed.
"""


def test_a_caller_is_proved_from_the_claims_that_the_search_proves(tachis):
    tachis.write({"m.py": PARTS})
    item = tachis.report("check", "m.py::albums")["albums"]
    assert item["status"] == "proved"
    assert item["message"] == "uses the claim of collect\nuses the claim of halve"

    tachis.write({"m.py": PARTS.replace("n: n * harmonic(n),", "n: n * harmonic(n) - 1 / 1000,")})
    assert "collect" not in tachis.report("check", "m.py::albums")["albums"]["message"]


def test_a_written_proof_calls_the_search_for_its_callees(tachis):
    tachis.write({"m.py": PARTS, "m_proofs/checked_climb_proof.v": CALLING})
    assert "climb_call_proof, toss_call_proof" in tachis("gen", "m.py::checked_climb").stdout
    assert tachis.report("check", "m.py::checked_climb").statuses == {"checked_climb": "proved"}

    tachis.write({"m.py": PARTS.replace("getrandbits(1):", "randrange(3):")})
    item = tachis.report("check", "m.py::checked_climb")["checked_climb"]
    assert item["status"] == "failed" and "toss_call_proof" in item["message"]


CHAIN = """
from tachis_py import spec, tick

@spec(cost=1, ensures=lambda derivable, result: result == derivable)
def same(derivable: int, a_python_int: int) -> int:
    tick(1)
    return derivable

@spec(cost=1)
def middle(middle_code: int) -> None:
    tick(same(middle_code, 0) ^ middle_code)

@spec(cost=2)
def same_call(n: int) -> None:
    middle(n)
    middle(n)

@spec(cost=1)
def too_cheap(n: int) -> None:
    middle(n)
    middle(n)
"""
USING = """
From Tachis.python Require Import tactics.
From Proofs.generated Require Import {0}_claim {0}_calls(* of its callees *).
Lemma {0}_proof : {0}_claim.
Proof.
  intros n _. py_start; first py_arith.
  py_call ({1} n 0%Z) as (r ->).
  py_run. rewrite Z.lxor_nilpotent. py_run.
Qed.
"""


def test_a_written_proof_that_calls_the_search_serves_its_own_callers(tachis):
    """The inputs have the names of words in the statement about a call."""
    proof = USING.format("middle", "same_call_proof")
    tachis.write({"m.py": CHAIN, "m_proofs/middle_proof.v": proof})
    statuses = tachis.report("check", "m.py").statuses
    assert statuses.pop("too_cheap") in ("open", "refuted")
    assert statuses == dict.fromkeys(["same", "middle", "same_call"], "proved")

    tachis.write({"m.py": CHAIN.replace("tick(1)", "tick(1 + (derivable == 12345))")})
    assert tachis.report("check", "m.py::same_call")["same_call"]["status"] != "proved"


def test_the_claim_of_a_call_does_not_hide_that_of_a_caller_with_its_name(tachis):
    program = CHAIN.partition("@spec(cost=2)")[0].replace("def middle", "def same_call")
    proof = USING.format("same_call", "same_called_proof")
    tachis.write({"m.py": program, "m_proofs/same_call_proof.v": proof})
    assert "has same_called_proof" in tachis("gen", "m.py::same_call").stdout
    assert tachis.report("check", "m.py::same_call").statuses == {"same_call": "proved"}
