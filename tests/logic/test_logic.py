from pathlib import Path

import pytest

HERE = Path(__file__).parent
PROOF = """
From Tachis.logic Require Import tactics.
Goal forall l : loc, meets cost_tick ({program})%E 1 (fun _ => True).
Proof. intros l. adequacy. {tactic}.
"""


@pytest.mark.parametrize("name", ["semantics", "proof_mode"])
def test_coq_accepts(coq, name):
    coq.accepts((HERE / f"{name}.v").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("program", "tactic", "message"),
    [
        ("! #l", "wp_load", "no hypothesis owns the location l"),
        ("Rand #1", "wp_store", "wp_store: the next step is (Rand #1)"),
        ("Rand #1", "wp_apply wp_alloc", "the specification is not about a part of (Rand #1)"),
        ("#1 + #true", "wp_pure", "no pure step is known for"),
    ],
)
def test_a_tactic_says_why_it_does_not_apply(coq, program, tactic, message):
    error = coq.rejects(PROOF.format(program=program, tactic=tactic))
    assert message in " ".join(error.split())
