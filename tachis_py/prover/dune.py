"""Runs dune."""

import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tachis_py.prover.atoms import ATOM, unquote
from tachis_py.prover.processes import tied
from tachis_py.prover.toolchain import Toolchain

COMPILED = re.compile(r"\s*coqc (\S+?)\.(?:\{.*\}|vo)")

COQC_ACTION = re.compile(rf"\(chdir\s+({ATOM})\s+\(run\s+((?:(?:{ATOM})\s*)+)\)")
PLUGIN = re.compile(rf"\(In_build_dir\s+({ATOM})\)")


class DuneError(Exception):
    """What dune said when it failed."""


@dataclass(frozen=True)
class Rules:
    """Each coqc command, as its folder and its arguments, and the plugins built with them."""

    commands: list[tuple[Path, list[str]]]
    plugins: list[Path]


@dataclass(frozen=True)
class Dune:
    """Dune on the project at `root`, which it leaves as it was."""

    toolchain: Toolchain
    root: Path
    build_folder: Path
    environment: Mapping[str, str]

    def build(
        self,
        targets: Sequence[str],
        *,
        jobs: int | None = None,
        compiled: Callable[[], None] = lambda: None,
    ) -> None:
        said = []
        options = ["--display=short", *([f"-j{jobs}"] if jobs else [])]
        options += [_target("file", target) for target in targets]
        with self._start("build", *options, errors=subprocess.STDOUT) as process:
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
        if process.returncode:
            raise DuneError("".join(said).strip())

    def rules(self, folder: Path) -> Rules:
        """How dune would compile all that is in a folder, and all that this needs."""
        alias = _target("alias_rec", str(folder.relative_to(self.root) / "all"))
        with self._start("rules", "--recursive", alias, errors=subprocess.PIPE) as process:
            printed, errors = process.communicate()
        if process.returncode:
            raise DuneError(errors[max(0, errors.find("Error")) :].strip())
        commands = []
        for where, action in COQC_ACTION.findall(printed):
            program, *arguments = map(unquote, re.findall(ATOM, action))
            if Path(program).name == "coqc" and arguments[-1].endswith(".v"):
                commands.append((Path(unquote(where)), arguments))
        files = {Path(unquote(atom)) for atom in PLUGIN.findall(printed)}
        return Rules(commands, sorted(file for file in files if file.suffix == ".cmxs"))

    def _start(self, verb: str, *arguments: str, errors: int) -> "subprocess.Popen[str]":
        inside = self.build_folder.parent == self.root
        command = [self.toolchain.require("dune"), verb, "--root=.", "--no-print-directory"]
        command += [f"--build-dir={self.build_folder.name if inside else self.build_folder}"]
        command += ["--disable-promotion", "--promote-install-files=false", *arguments]
        self.build_folder.parent.mkdir(parents=True, exist_ok=True)
        return subprocess.Popen(
            tied(command),
            cwd=self.root,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            encoding="utf-8",
            errors="replace",
        )


def _target(kind: str, path: str) -> str:
    """Quoted, since dune reads each target as an S-expression."""
    escaped = re.sub(r'["\\%]', r"\\\g<0>", path)
    return f'({kind} "{escaped}")'
