"""Runs dune."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tachis_py.prover.atoms import ATOM, unquote
from tachis_py.prover.processes import tied
from tachis_py.prover.toolchain import Toolchain
from tachis_py.store import write_if_changed

COMPILED = re.compile(r"\s*(?:coqc|rocq) (\S+?)\.(?:\{.*\}|vo)")

PROGRESS = re.compile(r" *(coqc|coqdep|rocq) \S+$")
COQC_ACTION = re.compile(rf"\(chdir\s+({ATOM})\s+\(run\s+((?:(?:{ATOM})\s*)+)\)")
PLUGIN = re.compile(rf"\(In_build_dir\s+({ATOM})\)")
# Stands in for `coqdep` and `rocq dep`, and says that no file needs another.
NO_DEPENDENCIES = """#!/bin/sh
[ "${{0##*/}}" = coqdep ] || [ "$1" = dep ] || exec {real} "$@"
for word; do case $word in *.v) printf '%s\\n' "${{word}}o: $word";; esac; done
"""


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
        options = [*([f"-j{jobs}"] if jobs else []), *(_target("file", path) for path in targets)]

        def watch(line: str) -> None:
            if COMPILED.match(line):
                compiled()

        self._run("build", "--display=short", *options, watch=watch)

    def rules(self, folder: Path) -> Rules:
        """How dune would compile all that is in a folder, and all that this needs."""
        alias = _target("alias_rec", str(folder.relative_to(self.root) / "all"))
        printed = self._run("rules", "--recursive", alias)
        commands = []
        for where, action in COQC_ACTION.findall(printed):
            program, *arguments = map(unquote, re.findall(ATOM, action))
            if Path(program).name == "rocq" and arguments[:1] in (["compile"], ["c"]):
                program, arguments = "coqc", arguments[1:]
            if Path(program).name == "coqc" and arguments and arguments[-1].endswith(".v"):
                commands.append((Path(unquote(where)), arguments))
        files = {Path(unquote(atom)) for atom in PLUGIN.findall(printed)}
        return Rules(commands, sorted(file for file in files if file.suffix == ".cmxs"))

    def without_dependencies(self) -> "Dune":
        """One whose rules have the right commands, and which must not build a Coq file."""
        folder = self.build_folder.with_name("stand-ins")
        for name in ("coqdep", "rocq"):
            if real := shutil.which(name, path=self.environment.get("PATH")):
                script = NO_DEPENDENCIES.format(real=shlex.quote(real))
                write_if_changed(folder / name, os.fsencode(script))
                (folder / name).chmod(0o755)
        path = os.pathsep.join([str(folder), *os.get_exec_path(self.environment)])
        return replace(self, environment={**self.environment, "PATH": path})

    def _run(self, *arguments: str, watch: Callable[[str], None] = lambda line: None) -> str:
        """Dune crashes on its own files when they are damaged, so then it gets a clean start."""
        try:
            return self._run_once(arguments, watch)
        except DuneError as error:
            if "I must not crash" not in str(error):
                raise
        shutil.rmtree(self.build_folder, ignore_errors=True)
        return self._run_once(arguments, watch)

    def _run_once(self, arguments: Sequence[str], watch: Callable[[str], None]) -> str:
        """Returns its standard output, and shows `watch` each line of its standard error."""
        inside = self.build_folder.parent == self.root
        command = [self.toolchain.require("dune"), *arguments, "--root=.", "--no-print-directory"]
        command += [f"--build-dir={self.build_folder.name if inside else self.build_folder}"]
        command += ["--disable-promotion", "--promote-install-files=false"]
        self.build_folder.parent.mkdir(parents=True, exist_ok=True)
        said = []
        with (
            tempfile.TemporaryFile() as output,
            subprocess.Popen(
                tied(command),
                cwd=self.root,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            ) as process,
        ):
            assert process.stderr is not None
            try:
                for line in process.stderr:
                    watch(line)
                    said += [] if PROGRESS.match(line) else [line]
            except BaseException:
                process.terminate()
                raise
            if process.wait():
                raise DuneError("".join(said).strip())
            output.seek(0)
            return output.read().decode(errors="replace")


def _target(kind: str, path: str) -> str:
    """Quoted, since dune reads each target as an S-expression."""
    escaped = re.sub(r'["\\%]', r"\\\g<0>", path)
    return f'({kind} "{escaped}")'
