"""What version 0.1.0 wrote still opens. Never regenerate `tests/data/first_release`."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

from tachis_py.report import FORMATS, render
from tachis_py.report.baseline import compare
from tachis_py.report.json import load, parse

FROZEN = Path(__file__).parent.parent / "data/first_release"
STATUSES = {"unriffle": "proved", "deal": "proved", "cut_for_an_ace": "proved", "burn": "refuted"}


@pytest.mark.parametrize("format", FORMATS)
def test_its_report_is_shown_in_every_format(format):
    assert "burn" in render(load(FROZEN / "report.json"), format)


def test_its_baseline_does_not_count_conditions_that_it_could_not_record():
    old = load(FROZEN / "report.json")
    conditions = {"outside": ("log",), "provided": ("N stays 3",), "unrecorded": ()}
    new = replace(old, items=[replace(item, **conditions) for item in old.items])
    for baseline in (old, parse(render(old, "json").encode())):
        compared = compare(new, baseline)
        assert compared.changes
        assert compared.exit_code == 0


def test_its_proofs_are_still_accepted_and_nothing_is_worse_than_its_baseline(tachis):
    """One is written with tactics, one is a copied certificate, and two are untouched skeletons."""
    shutil.copytree(FROZEN, tachis.folder, dirs_exist_ok=True)
    outcome = tachis.report("check", "deck.py", "--baseline=report.json")
    assert (outcome.code, outcome.statuses) == (0, STATUSES)
    assert [name for name in STATUSES if outcome[name]["proof"]] == ["unriffle", "deal"]
    jsonschema.validate(outcome.json, json.loads((FROZEN / "report.schema.json").read_text()))
    assert tachis("gen", "deck.py").returncode == 0
    for name in ("deck_proofs/unriffle_proof.v", "deck_proofs/deal_proof.v"):
        assert (tachis.folder / name).read_bytes() == (FROZEN / name).read_bytes()
