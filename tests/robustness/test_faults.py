"""No fault gives a wrong `proved`, loses a proof, leaves Coq running, or breaks the next run."""

import ctypes
import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tachis_py.emit import statement
from tachis_py.proofs import certificate, skeleton

CLAIM = "from tachis_py import spec, tick\n\n@spec(cost=1)\ndef f():\n    tick(1)\n"
PROJECT = {
    "_CoqProject": "-Q . P",
    "a.v": "Lemma ok : True. Proof I. Lemma gap : False. Admitted.",
    "b.v": "Require Import P.a. Lemma uses : False. Proof gap.",
}
STATUSES = {"P.a.ok": "proved", "P.a.gap": "admitted", "P.b.uses": "tainted"}
ENDLESS = "Lemma l : True. Proof. do 100000 (do 100000 (do 100000 idtac)). Qed."
BUILD_LIBRARY = """
import pathlib, tachis_py.prover.library as library, tachis_py.prover.toolchain as toolchain
library.Library(toolchain.discover(), pathlib.Path("theories").resolve()).build(["Tachis.slow"])
"""
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


def hearing():
    """Undoes a shell's ignoring of Ctrl-C in what it runs in the background."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def bound_by_permissions():
    """Root is not, unless it gives that up."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


def processes(tachis):
    """Those that descend from this test's command, known by its cache in their environment."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if f"={tachis.cache}\0".encode() in (process / "environ").read_bytes():
                found.append((process / "comm").read_text().strip())
    return found


def eventually(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_coq_and_no_harm(tachis, stop):
    tachis.write({**PROJECT, "slow.v": ENDLESS})
    with tachis.start("status", ".", "--timeout=9999", before=hearing) as process:
        eventually(lambda: any(tachis.cache.rglob("a.vo")) and "coqc" in processes(tachis))
        process.send_signal(stop)
        output, errors = process.communicate()
    assert (output, "Traceback" in errors) == ("", False)
    eventually(lambda: not processes(tachis))
    (tachis.folder / "slow.v").unlink()
    assert tachis.report("status", ".").statuses == STATUSES


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_check_that_is_stopped_while_coq_hangs_leaves_nothing_running(tachis, stop):
    tachis.write({"m.py": CLAIM})
    reached = tachis.cache / "reached"
    script = f"sed -u -e '/Lemma f_proof/w {reached}' -e '//d' | $real \"$@\""
    hanging = tachis.replacing("coqidetop.opt", script)
    with tachis.start("check", "m.py", "--timeout=9999", before=hearing, **hanging) as process:
        eventually(lambda: any(file.stat().st_size for file in tachis.cache.glob("reached")))
        process.send_signal(stop)
        output, errors = process.communicate()
    assert (output, "Traceback" in errors) == ("", False)
    eventually(lambda: not processes(tachis))
    assert tachis.report("check", "m.py").statuses == {"f": "proved"}


def test_kills_at_many_moments_change_no_verdict(tachis):
    tachis.write(PROJECT)
    for moment in ("?*.lock", "a.v", "b.v", "a.vo", "P.a", "b.vo", "reports"):
        with tachis.start("status", ".") as process:
            while process.poll() is None and not any(tachis.cache.glob(f"projects/**/{moment}")):
                time.sleep(0.005)
            process.kill()
        eventually(lambda: not processes(tachis))
    assert tachis.report("status", ".").statuses == STATUSES


def test_a_kill_while_the_library_is_built_leaves_nothing_running(tachis):
    (tachis.cache / "library").unlink()
    tachis.write({"theories/slow.v": ENDLESS})
    command = [sys.executable, "-c", BUILD_LIBRARY]
    with subprocess.Popen(command, cwd=tachis.folder, env=tachis.environment) as process:
        try:
            eventually(lambda: any(tachis.cache.rglob("slow.glob")))
        finally:
            process.kill()
    eventually(lambda: not processes(tachis))
    tachis.write({"theories/slow.v": "Definition quick := 0."})
    subprocess.run(command, cwd=tachis.folder, env=tachis.environment, check=True)
    assert any(tachis.cache.rglob("slow.vo"))


@pytest.mark.parametrize(("fault", "status"), [("q", "failed"), ("d", "timeout")])
def test_coq_dying_or_hanging_in_a_proof_is_not_remembered(tachis, fault, status):
    """sed either quits at the lemma, or swallows it so that no answer comes."""
    tachis.write({"m.py": CLAIM})
    script = f"sed -u '/Lemma f_proof/{fault}' | $real \"$@\""
    faulty = tachis.replacing("coqidetop.opt", script)
    outcome = tachis.report("check", "m.py", "--timeout=5", **faulty)
    assert (outcome.code, outcome.statuses) == (1, {"f": status})
    assert tachis.report("check", "m.py").statuses == {"f": "proved"}


def test_a_full_disk_loses_no_proof(tachis, library):
    library.build(library.required_by(statement.PRELUDE + skeleton.PRELUDE + certificate.PRELUDE))
    tachis.write({"m.py": CLAIM, "m_proofs/f_proof.v": "(* Mine. *)", **PROJECT})
    full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))  # noqa: E731
    for arguments in (["gen", "m.py"], ["status", "a.v"]):
        done = tachis(*arguments, before=full)
        assert (done.returncode, done.stdout) == (2, "")
    assert [file.read_text() for file in (tachis.folder / "m_proofs").iterdir()] == ["(* Mine. *)"]
    assert tachis("status", "a.v").returncode == 1


def test_a_read_only_folder_can_be_checked_and_gen_says_why_it_cannot_write(tachis):
    tachis.write({"m.py": CLAIM, **PROJECT})
    tachis.folder.chmod(0o555)
    assert tachis.report("check", ".", before=bound_by_permissions).statuses == {"f": "proved"}
    assert tachis.report("status", ".", before=bound_by_permissions).statuses == STATUSES
    done = tachis("gen", "m.py", before=bound_by_permissions)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Permission denied" in done.stderr and "m_proofs" in done.stderr


def test_no_verdict_on_a_lemma_outlasts_an_upgrade_of_coq(tachis):
    tachis.write(PROJECT)
    assert tachis.report("status", ".").statuses == STATUSES
    stricter = 'case "$1" in -print-version) echo 9.9;; -where) $real -where;; *) exit 1;; esac'
    outcome = tachis.report("status", ".", **tachis.replacing("coqc", stricter))
    assert (outcome.json["toolchain"]["coq"], {*outcome.statuses.values()}) == ("9.9", {"blocked"})


def test_a_cache_that_cannot_be_written_is_named(tachis):
    tachis.write({"m.py": CLAIM})
    done = tachis("check", "m.py", TACHIS_CACHE_DIR=str(tachis.folder / "m.py/cache"))
    assert (done.returncode, done.stdout) == (2, "")
    assert "m.py/cache" in done.stderr


@pytest.mark.parametrize("project", [{}, {"dune-project": "(lang dune 2.9)\n(using coq 0.3)"}])
def test_a_damaged_copy_of_a_project_is_made_again(tachis, project):
    tachis.write({**PROJECT, **project, "dune": "(coq.theory (name P))"})
    assert tachis.report("status", ".").statuses == STATUSES
    for file in filter(Path.is_file, list((tachis.cache / "projects").rglob("*"))):
        file.write_bytes(file.read_bytes().replace(b"tainted", b"proved")[:-3])
    outcome = tachis.report("status", ".")
    assert (outcome.statuses, outcome.json["notes"]) == (STATUSES, [])


def test_two_runs_at_once_agree(tachis):
    tachis.write({"m.py": CLAIM, **PROJECT})
    for arguments, summary in (
        (["status", "."], "1 proved, 1 admitted, 1 tainted"),
        (["check", "."], "1 proved"),
    ):
        with tachis.start(*arguments) as first, tachis.start(*arguments) as second:
            assert [run.communicate()[0].splitlines()[-1] for run in (first, second)] == [
                summary
            ] * 2
