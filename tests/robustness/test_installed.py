"""What a new user meets. `scripts/test-install` does the installing itself."""

import os
import pty
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest

from tachis_py import api, locations
from tachis_py.emit import statement
from tachis_py.proofs import certificate

CLAIM = "from tachis_py import spec, tick\n\n@spec(cost=3)\ndef f():\n    tick(1)\n"


def test_a_first_check_needs_no_case_study_and_no_tactics_for_people(library):
    needed = library.closure(library.required_by(statement.PRELUDE + certificate.PRELUDE))
    assert "Tachis.auto.checker" in needed
    assert [name for name in needed if ".examples." in name or name.endswith(".tactics")] == []


def test_a_terminal_is_shown_a_progress_bar(tachis):
    tachis.write({"_CoqProject": "-Q . P", "a.v": "Lemma ok : True. Proof I."})
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "tachis_py", "status", "."],
        cwd=tachis.folder,
        env={**tachis.environment, "TERM": "xterm", "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as process:
        os.close(terminal)
        drawn = b""
        with suppress(OSError), open(screen, "rb", buffering=0) as file:
            while more := file.read(4096):
                drawn += more
        assert process.stdout.read().endswith(b"1 proved\n")
    assert all(part in drawn.decode() for part in ("Compiling", "━", "1/1"))


def test_each_function_of_the_api_returns_a_report(tachis, monkeypatch):
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))
    tachis.write({"m.py": CLAIM, "coq/_CoqProject": "-Q . P", "coq/a.v": "Goal False. Admitted."})
    file = tachis.folder / "m.py"
    assert [(i.status, i.bound) for i in api.check(file).items] == [("proved", "3")]
    assert [(i.status, i.bound) for i in api.infer(file).items] == [("proved", "1")]
    [skeleton] = api.generate(file).items
    assert os.path.samefile(skeleton.proof, tachis.folder / "m_proofs/f_proof.v")
    assert api.status(tachis.folder / "coq").counts == {"admitted": 1}
    with pytest.raises(api.InputError, match="no such file"):
        api.check(tachis.folder / "absent.py")


@pytest.mark.skipif(shutil.which("opam") is None, reason="opam is not on the PATH")
def test_opam_lint_finds_nothing_but_the_lack_of_a_web_address():
    command = ["opam", "lint", "--short", locations.DATA / "tachis.opam"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["35", "36"]
