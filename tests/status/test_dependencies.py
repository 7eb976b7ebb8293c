"""No verdict outlasts a change to anything that its file reads."""

import subprocess

import pytest

PROVED = "Lemma l : True. Proof. exact I. Qed."
ADMITTED = "Lemma l : True. Admitted."
USE = "Lemma use : True. Proof. exact l. Qed."


@pytest.mark.parametrize(
    ("variable", "folder"),
    [("XDG_DATA_HOME", "coq/L"), ("XDG_DATA_DIRS", "coq/L"), ("COQPATH", "L"), ("ROCQPATH", "L")],
)
def test_a_change_to_an_installed_library_is_seen(tachis, toolchain, backend, variable, folder):
    if variable == "ROCQPATH" and not toolchain.is_rocq:
        pytest.skip("only Rocq reads ROCQPATH")
    installed, real = tachis.folder.parent / "installed", tachis.folder.parent / "real"
    real.mkdir()
    (installed / folder).parent.mkdir(parents=True)
    (installed / folder).symlink_to(real)
    tachis.write({"_CoqProject": "-Q . P", "a.v": f"From L Require Import X. {USE}"})
    for text, status in ((PROVED, "proved"), (ADMITTED, "tainted")):
        (real / "X.v").write_text(text)
        command = [*toolchain.command("coqc"), "-Q", ".", "L", "X.v"]
        subprocess.run(command, cwd=real, check=True, timeout=300)
        outcome = tachis.report("status", ".", "--backend", backend, **{variable: str(installed)})
        assert outcome.statuses == {"P.a.use": status}


@pytest.mark.parametrize(
    ("files", "changing"),
    [
        ({"th/b.v": f'Load "inc/outer". {USE}', "inc/outer.v": 'Load "inc/h".'}, "inc/h.v"),
        ({"th/b.v": f'Cd "inc". Load "./h". Cd "..". {USE}'}, "inc/h.v"),
        ({"th/b.v": f'Load "../shared/h". {USE}'}, "../shared/h.v"),
        ({"th/b.v": f'Load "inc/h". {USE}', "inc/h.v": "Require Import P.z."}, "th/z.v"),
        ({"_CoqProject": '-Q th P -arg "-l inc/h"', "th/b.v": USE}, "inc/h.v"),
    ],
)
def test_a_change_to_a_loaded_file_is_seen(tachis, files, changing):
    tachis.write({"_CoqProject": "-Q th P", **files})
    for text, status in ((PROVED, "proved"), (ADMITTED, "tainted")):
        tachis.write({changing: text})
        assert tachis.report("status", ".")["P.b.use"]["status"] == status


def test_a_require_that_coqdep_misses_leaves_no_verdict_in_the_cache(tachis):
    user = f"Require P.m. Goal True. {{ Require Import P.a. exact I. }} Qed. {USE}"
    tachis.write({"_CoqProject": "-Q . P", "a.v": PROVED, "m.v": "", "z.v": user})
    assert tachis.report("status", ".", "-j1")["P.z.use"]["status"] == "proved"
    tachis.write({"a.v": ADMITTED})
    assert tachis.report("status", "z.v")["P.z.use"]["status"] in ("blocked", "failed", "tainted")


def test_a_folder_or_a_file_that_has_gone_is_gone_from_the_copy(tachis):
    text = 'From P Extra Dependency "d.txt" as d. Require Extraction. Extraction "ml/n.ml" nat.'
    tachis.write({"_CoqProject": "-Q . P", "a.v": text, "d.txt": "", "ml/n.ml": "mine"})
    assert tachis("status", ".").returncode == 0
    assert (tachis.folder / "ml/n.ml").read_text() == "mine"
    (tachis.folder / "d.txt").unlink()
    assert len(tachis.report("status", ".").json["errors"]) == 1
    (tachis.folder / "ml").rename(tachis.folder / "renamed")
    assert len(tachis.report("status", ".").json["errors"]) == 2
