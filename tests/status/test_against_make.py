"""On generated projects, `status` agrees with a build by coq_makefile and `Print Assumptions`.

STATUS_SEEDS=100 tries that many projects.
"""

import os
import random
import re
import subprocess

import pytest
from status.generated import FEATURES, generate

SEEDS = range(int(os.environ.get("STATUS_SEEDS", 5)))


def build(project, folder, toolchain):
    """For each file that builds, each lemma's full name, its line, and whether it is sound."""
    folder.mkdir()

    def questions(lemmas):
        return "".join(
            f'Redirect "{folder}/{line}-{id(lemmas)}" Print Assumptions {lemma}.\n'
            for lemma, line in lemmas.items()
        )

    project.write(folder, questions)
    maker = ["rocq", "makefile"] if toolchain.is_rocq else ["coq_makefile"]
    options = {"cwd": folder, "capture_output": True, "timeout": 600}
    subprocess.run([*maker, "-f", "_CoqProject", "-o", "Makefile"], check=True, **options)
    subprocess.run(["make", "--keep-going"], check=False, **options)
    found = {}
    for path, lemmas in project.lemmas.items():
        if (folder / path).with_suffix(".vo").exists():
            library = re.search("^F(.*)", (folder / path).with_suffix(".glob").read_text(), re.M)[1]
            found[path] = {
                f"{library}.{lemma}": (line, is_sound(folder / f"{line}-{id(lemmas)}.out"))
                for lemma, line in lemmas.items()
            }
    return found


def is_sound(answer):
    heading, *entries = (
        line.split()[0] for line in answer.read_text().splitlines() if line[0] != " "
    )
    assert heading in ("Closed", "Axioms:")
    return all(re.search(r"\bPrimInt63\.", entry) for entry in entries)


def compare(tachis, project, built):
    project.write(tachis.folder)
    outcome = tachis.report("status", ".")
    for path, lemmas in built.items():
        items = [item for item in outcome.json["items"] if item["file"] == path]
        lets = [item for item in items if item["name"].rpartition(".")[2].startswith("h")]
        assert {item["status"] for item in lets} <= {"admitted"}
        assert len(lets) == project.files[path].count(" Let ")
        others = (item for item in items if item not in lets)
        assert {i["name"]: (i["line"], i["status"] == "proved") for i in others} == lemmas
    for path in project.lemmas.keys() - built.keys():
        statuses = {item["status"] for item in outcome.json["items"] if item["file"] == path}
        assert statuses & {"failed", "blocked"}
    sound = all(sound for lemmas in built.values() for _, sound in lemmas.values())
    assert outcome.code == (0 if sound and built.keys() == project.lemmas.keys() else 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_status_agrees_with_make_before_and_after_an_edit(tachis, toolchain, tmp_path, seed):
    chance = random.Random(seed)
    project = generate(chance)
    built = build(project, tmp_path / "before", toolchain)
    assert built.keys() == project.lemmas.keys() or "broken" in project.features
    compare(tachis, project, built)
    project.admit_something(chance)
    compare(tachis, project, build(project, tmp_path / "after", toolchain))


def test_the_seeds_use_every_feature():
    used = {feature for seed in SEEDS for feature in generate(random.Random(seed)).features}
    assert used == {*FEATURES, "namesakes"}
