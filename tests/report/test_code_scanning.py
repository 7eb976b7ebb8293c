"""What GitHub asks of annotations, and of SARIF in "SARIF support for code scanning"."""

import gzip
import json
import random
import re
from dataclasses import replace

import pytest

from tachis_py.report import Item, Problem, Report, render
from tachis_py.report.baseline import compare

ITEM = Item("lemma", "P.a.gap", "a.v", 2, "admitted")


def run_of(*items, errors=()):
    return json.loads(render(Report({}, list(items), list(errors)), "sarif"))["runs"][0]


def paths(file):
    """As SARIF gives it, and as an annotation does."""
    item = replace(ITEM, file=str(file))
    place = run_of(item)["results"][0]["locations"][0]["physicalLocation"]
    annotation = re.search("file=([^,]*),", render(Report({}, [item]), "github"))
    return place["artifactLocation"]["uri"], annotation[1]


@pytest.fixture
def repository(tmp_path, monkeypatch):
    for folder in (".git", "coq/real", "other"):
        (tmp_path / "repository" / folder).mkdir(parents=True)
    (tmp_path / "repository/coq/link").symlink_to("real")
    monkeypatch.chdir(tmp_path / "repository/coq")
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    return tmp_path / "repository"


def test_paths_are_from_the_root_of_the_repository(repository):
    assert paths("a.v") == ("coq/a.v",) * 2
    assert paths("link/a.v") == ("coq/real/a.v",) * 2
    assert paths(repository / "other/b c.v") == ("other/b%20c.v", "other/b c.v")
    outside = repository.parent / "c.v"
    assert paths(outside) == (f"file://{outside}", str(outside))


def test_the_workspace_of_a_job_is_the_root_unless_the_checkout_is_inside(repository, monkeypatch):
    monkeypatch.setenv("GITHUB_WORKSPACE", str(repository.parent))
    assert paths("a.v")[0] == "coq/a.v"
    monkeypatch.setenv("GITHUB_WORKSPACE", str(repository))
    (repository / "coq/.git").write_text("gitdir: a submodule")
    assert paths("a.v")[0] == "coq/a.v"
    (repository / "coq/.git").unlink()
    (repository / ".git").rmdir()
    assert paths("a.v")[0] == "coq/a.v"


def test_sarif_has_every_required_property(repository):
    (repository / "coq/a.v").write_text("\nLemma gap : ∀ n, n = 0.\n", "utf-8")
    log = json.loads(render(Report({}, [ITEM]), "sarif"))
    assert log["$schema"].endswith("sarif-2.1.0.json")
    for rule in log["runs"][0]["tool"]["driver"]["rules"]:
        for key in ("shortDescription", "fullDescription", "help"):
            assert 0 < len(rule[key]["text"]) <= 1024
    region = log["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["region"]
    assert region == {"startLine": 2, "startColumn": 1, "endLine": 2, "endColumn": 24}


def test_a_fingerprint_outlasts_a_move_and_no_two_results_share_one():
    def fingerprints(*items, **more):
        results = run_of(*items, **more)["results"]
        return [result["partialFingerprints"]["primaryLocationLineHash"] for result in results]

    assert fingerprints(ITEM) == fingerprints(replace(ITEM, line=9))
    others = [replace(ITEM, name="P.a.other"), replace(ITEM, file="b.v"), replace(ITEM, line=9)]
    errors = [Problem("a.v", line, "the same") for line in (1, 2)]
    assert len(set(fingerprints(ITEM, *others, errors=errors))) == 6


def test_too_many_results_are_cut_to_the_limits_with_the_errors_kept():
    noise = random.Random(0)
    old = [replace(ITEM, name=f"l{n}", message=noise.randbytes(500).hex()) for n in range(25_010)]
    report = compare(Report({}, [*old, replace(ITEM, name="new", file="z.v")]), Report({}, old))
    text = render(report, "sarif")
    (run,) = json.loads(text)["runs"]
    assert (len(run["results"]), run["results"][0]["level"]) == (25_000, "error")
    assert "25011" in run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"]
    assert len(gzip.compress(text.encode(), 1)) < 10_000_000
