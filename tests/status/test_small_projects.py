"""Each project in `data/coq_faults` has one feature that is easy to get wrong."""

import json
from pathlib import Path

import pytest

FAULTS = Path(__file__).parent.parent / "data/coq_faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text("utf-8"))


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_project_gets_its_verdicts_and_stays_as_it_was(tachis, backend, name):
    expected = EXPECTED[name]
    files = filter(Path.is_file, (FAULTS / name).rglob("*"))
    tachis.write({file.relative_to(FAULTS / name): file.read_text("utf-8") for file in files})
    for link, target in expected.get("links", {}).items():
        (tachis.folder / link).symlink_to(target)
    before = contents(tachis.folder)
    outcome = tachis.report("status", ".", "--backend", backend)
    items = outcome.json["items"]
    proved = {f"{item['file']}:{item['line']}" for item in items if item["status"] == "proved"}
    assert proved >= set(expected.get("proved", []))
    assert proved.isdisjoint(expected.get("not_proved", []))
    assert outcome.code == (0 if expected.get("passes", True) else 1)
    assert contents(tachis.folder) == before
    assert tachis.report("status", ".", "--backend", backend).statuses == outcome.statuses
