import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover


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
            [self.library.toolchain.coqc, "-q", f"{name}.v"],
            cwd=self.folder,
            env={**os.environ, "COQPATH": self.library.environment["COQPATH"]},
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
