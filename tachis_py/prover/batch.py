"""Coq's batch programs: coqdep, coqc and coqchk."""

import os
import re
import subprocess
import tempfile
import time
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from tachis_py.prover.backends.server import Died, Pipes, Rejected, Setup, TimedOut
from tachis_py.prover.flags import LoadPath
from tachis_py.prover.processes import start, tied
from tachis_py.prover.toolchain import Toolchain

PATH_IN_RULE = re.compile(r"(?:\\.|[^\s\\])+")
TIMED = re.compile(rb"Chars (\d+) - (\d+) ")
CHECKING = re.compile(r"checking (?:cst|mind): ?(\S+)")
# Rocq puts an `i` before what is installed, and a long entry takes two lines.
BOUND_FOLDER = re.compile(r"^(?:i |  )?([^\s/]+)\s+(/.*)$", re.M)
REQUIRED = re.compile(rb"^R\d+:\d+ (\S+) <> <> lib$", re.M)
RECHECK_SECONDS = 600


def load_path(toolchain: Toolchain, setup: Setup) -> list[tuple[str, Path]]:
    """Every folder in which Coq looks for a library, with its logical name, as Coq lists them."""
    with tempfile.TemporaryDirectory() as folder:
        (question := Path(folder, "Question.v")).write_text("Print LoadPath.")
        command = [
            *toolchain.command("coqc"),
            question,
            "-q",
            "-noinit",
            *setup.flags.load_arguments,
        ]
        done = _run([*command, *setup.flags.only("-boot", "-coqlib")], setup)
    listed = BOUND_FOLDER.findall(os.fsdecode(done.stdout).partition("\n")[2])
    if done.returncode or not listed:
        said = " ".join(done.stderr.decode(errors="replace").split())
        raise Rejected(f"Coq does not say where it looks for libraries. {said}".strip())
    return [(name.replace("<>", ""), Path(folder)) for name, folder in listed]


def dependencies(
    toolchain: Toolchain, files: Sequence[Path], setup: Setup
) -> dict[Path, list[Path]]:
    """The files on the load path that each file reads. One that coqdep cannot read has none."""
    options = [*setup.flags.only("-boot", "-coqlib", "-exclude-dir"), *setup.flags.load_arguments]
    done = _run([*toolchain.command("coqdep"), *options, *files], setup)
    found: dict[Path, list[Path]] = {file: [] for file in files}
    if done.returncode and len(files) > 1:
        middle = len(files) // 2
        for half in (files[:middle], files[middle:]):
            found |= dependencies(toolchain, half, setup)
        return found
    for rule in os.fsdecode(done.stdout).splitlines():
        targets, _, needs = rule.partition(": ")
        names = (re.sub(r"\\(.)", r"\1", word) for word in PATH_IN_RULE.findall(needs))
        paths = [Path(os.path.normpath(setup.folder / name.replace("$$", "$"))) for name in names]
        if ".required_vo" in targets and paths and paths[0] in found:
            found[paths[0]] = paths[1:]
    return found


def required(setup: Setup) -> set[str]:
    """The full names of the libraries that a compiled file did require, as coqc recorded them."""
    record = setup.file.with_suffix(".glob")
    return set(map(os.fsdecode, REQUIRED.findall(record.read_bytes() if record.exists() else b"")))


def _run(command: Sequence[object], setup: Setup) -> "subprocess.CompletedProcess[bytes]":
    return subprocess.run(
        tied(command),
        cwd=setup.folder,
        env=setup.environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )


@dataclass(frozen=True)
class Compilation:
    """`error` is None if the file compiled.

    `ran` has, for each sentence that Coq ran, the bytes where it starts and ends, and its seconds.
    """

    ran: list[tuple[int, int, float]]
    error: str | None


def compile_file(
    toolchain: Toolchain, setup: Setup, step_ends: Sequence[int], timeout: float
) -> Compilation:
    """Runs coqc, and stops it if one step takes too long. Steps end at these byte offsets."""
    command = [*toolchain.command("coqc"), "-q", *setup.flags.arguments, "-time", setup.file]
    ran = []
    step, since = 0, time.monotonic()
    latest = since
    pipes = Pipes(command, setup)
    try:
        while True:
            if timed := TIMED.match(pipes.read_through(b"\n", since + timeout)):
                before, latest = latest, time.monotonic()
                ran.append((int(timed[1]), int(timed[2]), latest - before))
                if (reached := bisect_right(step_ends, int(timed[2]))) > step:
                    step, since = reached, latest
    except TimedOut:
        return Compilation(ran, f"coqc made no progress for {timeout:g} seconds")
    except Died as ended:
        return Compilation(ran, str(ended) if pipes.process.wait() else None)
    finally:
        pipes.close()


@contextmanager
def pinned(setup: Setup, files: Mapping[str, Path]) -> Iterator[Setup]:
    """A setup in which each name means what its file compiled to, whatever else has that name."""
    with tempfile.TemporaryDirectory(prefix="tachis-pinned-") as folder:
        for name, file in files.items():
            link = Path(folder, f"{name.replace('.', '/')}.vo")
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(file.with_suffix(".vo"))
        paths = (*setup.flags.load_paths, LoadPath("-Q", Path(folder), ""))
        yield replace(setup, flags=replace(setup.flags, load_paths=paths))


def recheck(toolchain: Toolchain, setup: Setup, name: str, slack: float = 0) -> list[str] | None:
    """Has coqchk check the setup's compiled file again, taking those that it loads on trust.

    Returns None if it passes, and otherwise the constants that did pass before it stopped.
    """
    options = setup.flags.only("-impredicative-set", "-indices-matter", "-coqlib")
    with (
        pinned(setup, {name: setup.file}) as exact,
        start(
            [*toolchain.command("coqchk"), *exact.flags.load_arguments, *options, "-norec", name],
            cwd=setup.folder,
            env=setup.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process,
    ):
        try:
            printed, _ = process.communicate(timeout=RECHECK_SECONDS + slack)
        except subprocess.TimeoutExpired:
            process.kill()
            printed, _ = process.communicate()
    return CHECKING.findall(printed.decode(errors="replace"))[:-1] if process.returncode else None
