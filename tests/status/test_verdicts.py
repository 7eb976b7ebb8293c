"""Each back end, against its real server, gives each lemma the status that it should have."""

import json
import re
from pathlib import Path

import pytest

DATA = Path(__file__).parent.parent / "data"
EXPECTATION = re.compile(r"\(\* ([\w.' ]+) (proved|admitted|tainted|failed|blocked) \*\)$")


@pytest.fixture(scope="module")
def traps(module_tachis, backend):
    return module_tachis.report("status", DATA / "coq_traps", "--backend", backend)


def test_the_demo_project_gets_exactly_its_expected_statuses(tachis, backend):
    project = DATA / "coq_status"
    before = sorted(project.rglob("*"))
    outcome = tachis.report("status", project, "--backend", backend, "--timeout=6")
    expected = json.loads((project / "expected.json").read_text("utf-8"))
    assert outcome.statuses == {name: status for name, status in expected.items() if status}
    assert (outcome.code, outcome.json["toolchain"]["backend"]) == (1, backend)
    assert outcome["Demo.Client.through_a_hint"]["assumptions"] == ["Demo.Base.gap"]
    assert "Demo.Hidden.weight" in outcome["Demo.Hidden.axiom_in_statement_only"]["assumptions"]
    assert re.fullmatch(
        r"(?s)line 5: Unable to unify.*1 = 2", outcome["Demo.Broken.wrong"]["message"]
    )
    assert sorted(project.rglob("*")) == before


def test_every_item_has_the_name_line_and_status_in_its_comment(traps):
    expected = {
        f"Traps.{file.stem}.{name}": (number, found[2])
        for file in (DATA / "coq_traps/theories").glob("*.v")
        for number, line in enumerate(file.read_text("utf-8").splitlines(), 1)
        if (found := EXPECTATION.search(line))
        for name in found[1].split()
    }
    assert {i["name"]: (i["line"], i["status"]) for i in traps.json["items"]} == expected


def test_a_taint_names_its_source_and_the_path_to_it(traps):
    source = "Traps.Kinds.Default_instance_1"
    path = ["Traps.Users.farther", "Traps.Users.far", "Traps.Kinds.says_so", source]
    assert traps["Traps.Users.farther"]["paths"] == {source: path}
    assert traps["Traps.Modules.behind_seal"]["assumptions"] == ["Traps.Modules.Sealed.private"]
    assert traps["Traps.Kinds.by_empty_match"]["assumptions"] == [
        "Traps.Kinds.Classical_Prop.classic"
    ]


def test_errors_outside_any_lemma_are_reported(traps):
    errors = [(Path(error["file"]).name, error["line"]) for error in traps.json["errors"]]
    assert errors == [("Errors.v", 1), ("Errors.v", 30)]
