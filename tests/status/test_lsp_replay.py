"""The lsp back end against an exchange recorded from coq-lsp 0.2.3+8.20.

To record it again, run this file with RECORD_COQ_LSP set to the real server's path.
"""

import json
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent
PROJECT = HERE.parent / "data/coq_status"
TAPE = HERE.parent / "data/coq_lsp_exchange.jsonl"
FILES = ["Broken", "Downstream", "Hidden", "Sections"]


def test_a_recorded_exchange_gives_the_expected_statuses(tachis):
    tachis.write({f"{f}.v": (PROJECT / f"theories/{f}.v").read_text("utf-8") for f in FILES})
    tachis.write({"_CoqProject": "-Q . Demo"})
    if real := os.environ.get("RECORD_COQ_LSP", ""):
        TAPE.write_text("")
    server = tachis.replacing("coq-lsp", f"exec {sys.executable} {HERE}/lsp_tape.py {TAPE} {real}")
    outcome = tachis.report("status", ".", "--backend=lsp", "--jobs=1", **server)
    expected = json.loads((PROJECT / "expected.json").read_text("utf-8"))
    assert outcome.statuses == {n: s for n, s in expected.items() if n.split(".")[1] in FILES}
    assert outcome["Demo.Broken.wrong"]["message"].startswith(
        'line 5: Unable to unify "2" with "1"'
    )
