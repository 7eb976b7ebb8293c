"""What the benchmarks share: running a command, and the floor in which times are given."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).resolve().parent.parent
CORPUS = [ROOT / "tests/corpus", *sorted((ROOT / "tests/corpus/by_kind").iterdir())]
# As pip does for an installed package, whether or not Python is allowed to do so by itself.
compileall.compile_dir(ROOT / "tachis_py", quiet=1)
FLOOR = """From Coq Require Import Reals Psatz.
From iris.base_logic.lib Require Import fancy_updates ghost_map.
From iris.proofmode Require Import proofmode.
"""


@dataclass(frozen=True)
class Run:
    """`cpu` counts every process that the command waited for; `peak` is the largest, in GiB."""

    wall: float
    cpu: float
    peak: float
    output: str

    def __str__(self) -> str:
        return f"{self.wall:.2f} s wall, {self.cpu:.2f} s CPU, {self.peak:.2f} GiB"

    def in_floors(self, floor: "Run") -> str:
        return f"{self.wall / floor.wall:.2f} floors wall, {self.cpu / floor.cpu:.2f} CPU ({self})"


def run(*command: object, cwd: Path | None = None, **environment: str) -> Run:
    started = time.monotonic()
    with subprocess.Popen(
        list(map(str, command)),
        cwd=cwd,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    cpu = usage.ru_utime + usage.ru_stime
    return Run(time.monotonic() - started, cpu, usage.ru_maxrss / 2**20, output)


def tachis(*arguments: object, cache: Path) -> Run:
    command = sys.executable, "-m", "tachis_py", *arguments
    return run(*command, TACHIS_CACHE_DIR=str(cache), PYTHONPATH=str(ROOT))


def floor() -> Run:
    """The median of five runs of coqc on a file that only loads the reals and Iris."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "floor.v").write_text(FLOOR)
        runs = [run("coqc", "-q", "floor.v", cwd=Path(folder)) for _ in range(5)]
    middle = sorted(runs, key=lambda each: each.wall)[2]
    print(f"one floor: {middle}")
    return middle


def fresh_cache(folder: Path) -> Path:
    """A cache with no verdicts in it, which shares the built library with the user's."""
    shared = Path(os.environ.get("TACHIS_CACHE_DIR") or user_cache_path("tachis"), "library")
    for each in (shared, folder):
        each.mkdir(parents=True, exist_ok=True)
    (folder / "library").symlink_to(shared)
    return folder
