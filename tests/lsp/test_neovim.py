"""The lines for Neovim that the manual gives, in the real Neovim."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tachis_py.locations import DATA

SETUP = DATA / "editors/neovim/tachis.lua"
WALK = """\
import random
from tachis_py import spec, tick


@spec(cost=lambda é, n: 2 * (n - é))  # 🎲
def walk(é: int, n: int) -> None:
    while é < n:
        tick(1)
        é += random.randint(0, 1)


def twice() -> None:
    walk(0, 1)
    walk(0, 1)
"""


@pytest.mark.skipif(shutil.which("nvim") is None, reason="Neovim (nvim) is not on the PATH")
def test_a_false_claim_is_marked_and_its_fix_makes_it_proved(tachis):
    pytest.importorskip("pygls")
    tachis.write(
        {"walk.py": WALK, "bin/tachis": f'#!/bin/sh\nexec {sys.executable} -m tachis_py "$@"'}
    )
    (tachis.folder / "bin/tachis").chmod(0o755)
    own = {f"XDG_{kind}_HOME": str(tachis.cache / kind) for kind in ("CACHE", "CONFIG", "STATE")}
    own["PATH"] = f"{tachis.folder}/bin:{tachis.environment['PATH']}"
    session = Path(__file__).with_name("neovim_session.lua")
    subprocess.run(
        ["nvim", "--headless", "-n", "-i", "NONE", "-u", SETUP, "walk.py", "-S", session],
        cwd=tachis.folder,
        env=tachis.environment | own,
        stdin=subprocess.DEVNULL,
        check=True,
        timeout=900,
    )
    seen = json.loads((tachis.folder / "seen.json").read_text("utf-8"))
    assert seen["ok"], seen
    assert seen["refuted"].startswith("refuted: at é=1, n=0 the cost is 0")
    assert seen["proved"].startswith("proved: cost <= 2 * (n - é)")
    assert seen["bounds"] == ["cost <= 4 (tick)"]
    assert "# remaining  2 * (n - é)\n" in seen["hover"]
    fixed = WALK.replace("é))", "é), requires=lambda é, n: é <= n)")
    assert (tachis.folder / "walk.py").read_text("utf-8") == fixed
