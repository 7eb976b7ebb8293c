"""Shards, baselines and settings, through the command line."""

import json

import pytest

PROJECT = {
    "_CoqProject": "-Q . P",
    "a.v": "Axiom x : False. Lemma gap : False. Proof x.",
    "b.v": "Require Import P.a. Lemma uses : False. Proof gap.",
    "c.v": "Check nothing. Lemma ok : True. Proof I.",
}


def untimed(report):
    return {**report, "items": [{**item, "seconds": 0} for item in report["items"]]}


def test_shards_join_to_the_unsharded_report_and_none_may_be_missing(tachis):
    tachis.write(PROJECT)
    for number in (1, 2):
        alone = {"TACHIS_CACHE_DIR": str(tachis.cache / str(number))}
        shard = tachis.report("status", ".", f"--shard={number}/2", **alone).json
        assert 0 < len(shard["items"]) < 3
        tachis.write({f"{number}.json": json.dumps(shard)})
    whole, joined = tachis.report("status", "."), tachis.report("report", "2.json", "1.json")
    assert (joined.code, untimed(joined.json)) == (whole.code, untimed(whole.json))
    for files, fault in ((["1.json"], "2/2 is missing"), (["1.json", "1.json"], "more than once")):
        done = tachis("report", *files)
        assert (done.returncode, done.stdout) == (2, "")
        assert fault in done.stderr


def test_settings_give_the_defaults_and_a_baseline_fails_only_on_what_is_new(tachis):
    tachis.write(PROJECT)
    tachis.write({"ci/known.json": tachis("status", ".", "--format=json").stdout})
    tachis.write({"pyproject.toml": '[tool.tachis]\nbaseline = "ci/known.json"\ntimeout = 60'})
    assert tachis("status", ".").returncode == 0
    tachis.write({"d.v": "Lemma new : False. Admitted."})
    done = tachis("status", ".")
    assert done.returncode == 1
    assert "d.v:1: worse: P.d.new is new, and admitted" in done.stdout


@pytest.mark.parametrize(
    "setting", ["timout = 3", 'jobs = "2"', "jobs = 0", 'format = "pdf"', "= ="]
)
def test_a_bad_setting_is_bad_input(tachis, setting):
    tachis.write({**PROJECT, "pyproject.toml": f"[tool.tachis]\n{setting}"})
    done = tachis("status", ".")
    assert (done.returncode, done.stdout) == (2, "")
