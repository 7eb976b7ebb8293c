"""Runs dune."""

import os
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from tachis_py.prover.toolchain import Toolchain

COMPILED = re.compile(r"\s*coqc (\S+?)\.(?:\{.*\}|vo)")


def build(
    toolchain: Toolchain,
    root: Path,
    targets: Sequence[str],
    *,
    environment: Mapping[str, str] = os.environ,
    jobs: int | None = None,
    compiled: Callable[[], None] = lambda: None,
) -> str | None:
    """Builds targets into `root/_build`. Returns what dune said if it failed, else None."""
    command = [str(toolchain.require("dune")), "build", "--root=.", "--build-dir=_build"]
    command += ["--display=short", "--no-print-directory", *([f"-j{jobs}"] if jobs else [])]
    said = []
    with subprocess.Popen(
        [*command, *targets],
        cwd=root,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout is not None
        try:
            for line in process.stdout:
                if COMPILED.match(line):
                    compiled()
                elif not line.lstrip().startswith("coqdep "):
                    said.append(line)
        except BaseException:
            process.terminate()
            raise
    return "".join(said).strip() if process.returncode else None
