"""What `match`, `choices` and the containers come out as is what automatic proofs can follow."""

from pathlib import Path

CLAIMS = Path(__file__).parent.parent / "data" / "python" / "claims.py"


def test_true_claims_are_proved_and_false_ones_refuted(tachis):
    statuses = tachis.report("check", CLAIMS).statuses
    assert len(statuses) >= 6
    assert statuses == {n: "refuted" if n.startswith("wrong") else "proved" for n in statuses}
