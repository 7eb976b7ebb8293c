"""Coq's batch programs: coqdep, coqc and coqchk."""

import re
import subprocess
import time
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tachis_py.prover.backends.server import Died, Pipes, Setup, TimedOut
from tachis_py.prover.flags import Flags
from tachis_py.prover.processes import start, tied
from tachis_py.prover.toolchain import Toolchain

PATH_IN_RULE = re.compile(r"(?:\\.|[^\s\\])+")
TIMED = re.compile(rb"Chars (\d+) - (\d+) ")
CHECKING = re.compile(r"checking (?:cst|mind): ?(\S+)")
RECHECK_SECONDS = 600


def dependencies(
    toolchain: Toolchain, files: Sequence[Path], flags: Flags, environment: Mapping[str, str]
) -> dict[Path, list[Path]]:
    """The files on the load path that each file reads. One that coqdep cannot read has none."""
    command = [toolchain.require("coqdep"), *flags.load_arguments, *files]
    done = subprocess.run(tied(command), cwd="/", env=environment, capture_output=True)
    found: dict[Path, list[Path]] = {file: [] for file in files}
    if done.returncode and len(files) > 1:
        middle = len(files) // 2
        for half in (files[:middle], files[middle:]):
            found |= dependencies(toolchain, half, flags, environment)
        return found
    for rule in done.stdout.decode(errors="surrogateescape").splitlines():
        targets, _, needs = rule.partition(": ")
        paths = [
            Path("/", re.sub(r"\\(.)", r"\1", word).replace("$$", "$"))
            for word in PATH_IN_RULE.findall(needs)
        ]
        if ".required_vo" in targets and paths and paths[0] in found:
            found[paths[0]] = paths[1:]
    return found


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
    command = [toolchain.coqc, "-q", *setup.flags.arguments, "-noglob", "-time", setup.file]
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


def recheck(toolchain: Toolchain, setup: Setup, name: str, slack: float = 0) -> list[str] | None:
    """Has coqchk check a compiled file again, taking those that it loads on trust.

    Returns None if it passes, and otherwise the constants that did pass before it stopped.
    """
    options = [o for o in ("-impredicative-set", "-indices-matter") if setup.flags.has(o)]
    command = [toolchain.require("coqchk"), *setup.flags.load_arguments, *options]
    command += ["-norec", name]
    with start(
        command,
        cwd=setup.folder,
        env=setup.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        try:
            printed, _ = process.communicate(timeout=RECHECK_SECONDS + slack)
        except subprocess.TimeoutExpired:
            process.kill()
            printed, _ = process.communicate()
    return CHECKING.findall(printed.decode(errors="replace"))[:-1] if process.returncode else None
