import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tachis_py import locations
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover


def for_rocq(text):
    """A dune file for Coq, in dune's language for Rocq."""
    text = re.sub(r"\(lang dune [\d.]+\)", "(lang dune 3.21)", text)
    text = re.sub(r"\(using coq [\d.]+\)", "(using rocq 0.11)", text)
    return text.replace("(coq.theory", "(rocq.theory")


@pytest.fixture(scope="session")
def toolchain():
    return discover()


@pytest.fixture(scope="session")
def library(toolchain):
    """This checkout's library in the user's cache. `library.build(modules)` compiles part of it."""
    return Library(toolchain)


@dataclass
class Coq:
    """Runs the real coqc in a scratch folder, where a snippet can require earlier ones by name."""

    library: Library
    folder: Path

    def run(self, text, name="Snippet", timeout=300):
        """The finished process. The library modules that the text requires are built first."""
        self.library.build(self.library.required_by(text))
        (self.folder / f"{name}.v").write_text(text, encoding="utf-8")
        return subprocess.run(
            [*self.library.toolchain.command("coqc"), "-q", f"{name}.v"],
            cwd=self.folder,
            env=self.library.environment,
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
        )

    def accepts(self, text, **options):
        """Asserts that Coq accepts the text, and returns what it printed."""
        done = self.run(text, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def rejects(self, text, **options):
        """Asserts that Coq rejects the text, and returns the error."""
        done = self.run(text, **options)
        assert done.returncode == 1, done.stdout + done.stderr
        return done.stderr


@pytest.fixture
def coq(library, tmp_path):
    return Coq(library, tmp_path)


@dataclass
class Tachis:
    """Runs the command in a scratch folder, with a cache that shares only the built library."""

    folder: Path
    cache: Path

    def __post_init__(self):
        shared = locations.cache_folder() / "library"
        for folder in (self.folder, self.cache, shared):
            folder.mkdir(parents=True, exist_ok=True)
        (self.cache / "library").symlink_to(shared)
        own = {"TACHIS_CACHE_DIR": str(self.cache), "PYTHONPATH": str(locations.DATA)}
        self.environment = {**os.environ, **own}

    def write(self, files):
        """Writes each text at its path in the scratch folder, dune's files as this Coq needs."""
        for path, text in files.items():
            if Path(path).name.startswith("dune") and "coq" in text and discover().is_rocq:
                text = for_rocq(text)
            (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / path).write_text(text, encoding="utf-8")

    def replacing(self, program, script):
        """An environment in which a program is a shell script, where `$real` is the real one."""
        if program == "coqidetop.opt" and not shutil.which(program):
            program = "coqidetop"
        folder = self.cache / "bin"
        folder.mkdir(exist_ok=True)
        (folder / program).write_text(f"#!/bin/sh\nreal={shutil.which(program)}\n{script}\n")
        (folder / program).chmod(0o755)
        if program != "coqc":
            # The tool looks beside coqc first. A link keeps it the same toolchain, already built.
            (folder / "coqc").symlink_to(shutil.which("coqc"))
        return {"PATH": f"{folder}:{self.environment['PATH']}"}

    def start(self, *arguments, before=None, **environment):
        """The running process. `before` is called in it first."""
        return subprocess.Popen(
            [sys.executable, "-m", "tachis_py", *map(str, arguments)],
            cwd=self.folder,
            env={**self.environment, **environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            preexec_fn=before,
        )

    def __call__(self, *arguments, **options):
        """The finished process, which must not have printed a traceback."""
        with self.start(*arguments, **options) as process:
            output = process.communicate()
        done = subprocess.CompletedProcess(process.args, process.returncode, *output)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def report(self, *arguments, **environment):
        done = self(*arguments, "--format=json", **environment)
        assert done.stdout, done.stderr
        return Outcome(done.returncode, json.loads(done.stdout))


@dataclass
class Outcome:
    """An exit code and a JSON report, in which an item is looked up by name."""

    code: int
    json: dict

    def __getitem__(self, name):
        (item,) = (item for item in self.json["items"] if item["name"] == name)
        return item

    @property
    def statuses(self):
        return {item["name"]: item["status"] for item in self.json["items"]}


@pytest.fixture
def tachis(tmp_path):
    return Tachis(tmp_path / "project", tmp_path / "cache")


@pytest.fixture(scope="module")
def module_tachis(tmp_path_factory):
    """As `tachis`, for a run that the tests of one module share."""
    return Tachis(tmp_path_factory.mktemp("project"), tmp_path_factory.mktemp("cache"))
