"""Which Coq is used, and what is said of one that is not supported."""

import os
import shutil

import pytest

PROJECT = {"_CoqProject": "-Q . P", "a.v": "Lemma ok : True. Proof. exact I. Qed."}


def posing_as(tachis, version):
    script = f'case "$1" in -print-version) echo {version};; *) exec $real "$@";; esac'
    return tachis.replacing("coqc", script)


@pytest.mark.parametrize("version", ["8.15.2", "10.0"])
def test_a_version_far_from_those_supported_is_refused(tachis, version):
    tachis.write(PROJECT)
    done = tachis("status", ".", **posing_as(tachis, version))
    assert (done.returncode, done.stdout) == (3, "")
    assert version in done.stderr and "supports Coq 8.16 to 8.20" in done.stderr


def test_a_later_rocq_is_tried_and_said_to_be_unsupported(tachis):
    tachis.write(PROJECT)
    later = posing_as(tachis, "9.7.0")
    outcome = tachis.report("status", ".", **later)
    assert outcome.statuses == {"P.a.ok": "proved"}
    assert outcome.json["notes"][0].startswith("Rocq 9.7.0 is not supported")
    done = tachis("doctor", **later)
    assert done.returncode == 3 and "supports Coq 8.16 to 8.20" in done.stderr


def test_doctor_says_when_dune_cannot_build_for_this_coq(tachis, toolchain):
    version = "3.17.2" if toolchain.is_rocq else "3.24.1"
    done = tachis("doctor", **tachis.replacing("dune", f"echo {version}"))
    assert done.returncode == 3
    assert f"dune {version} cannot build for {toolchain.name}" in done.stderr


def test_rocq_needs_no_coqc_beside_it(tachis, toolchain, tmp_path):
    if not toolchain.is_rocq:
        pytest.skip("Coq 8 has no rocq")
    (folder := tmp_path / "bin").mkdir()
    for name in ("rocq", "rocqchk", "coqidetop", "dune", "ocamlfind", "sh"):
        if real := shutil.which(name):
            (folder / name).symlink_to(os.path.realpath(real))
    functor = "Module Type T. End T. Module F (X : T). End F. Module E. End E. Module A := F E."
    tachis.write({**PROJECT, "b.v": f"Require P.a. {functor} Lemma uses : True. Proof a.ok."})
    outcome = tachis.report("status", ".", PATH=str(folder))
    assert outcome.statuses == {"P.a.ok": "proved", "P.b.uses": "proved"}
    assert tachis("doctor", PATH=str(folder)).returncode == 0
