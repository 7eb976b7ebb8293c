"""The whole path, from the corpus's Python to Coq's verdict."""

from pathlib import Path

CORPUS = Path(__file__).parent.parent / "corpus"


def test_the_first_claims_are_proved_with_no_hint(tachis):
    outcome = tachis.report("check", CORPUS / "first.py")
    assert (outcome.code, list(outcome.statuses.values())) == (0, ["proved"] * 6)
    walk = outcome["lazy_walk"]
    assert (walk["bound"], walk["requires"], walk["model"]) == ("2 * (n - x)", "x <= n", "tick")
    assert "meets cost_tick" in walk["theorem"]


def test_every_false_claim_is_listed_and_none_is_proved(tachis):
    outcome = tachis.report("check", CORPUS / "wrong.py")
    assert (outcome.code, len(outcome.statuses)) == (1, 12)
    assert "proved" not in outcome.statuses.values()
