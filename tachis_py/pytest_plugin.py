"""`pytest --tachis` makes each `@spec` a test.

All the selected claims go to one run of `tachis check`, which reads `[tool.tachis]` as usual.
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from tachis_py.report.findings import Finding

# What the run found at each place, or what it said if it gave no report.
RESULTS = pytest.StashKey["dict[tuple[Path, int], Finding] | str"]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--tachis", action="store_true", help="prove every @spec, as a test each")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    wanted = parent.config.getoption("--tachis") and file_path.suffix == ".py"
    if wanted and b"spec" in file_path.read_bytes():
        return Claims.from_parent(parent, path=file_path)
    return None


class Claims(pytest.File):
    def collect(self) -> Iterator["Claim"]:
        from tachis_py import frontend

        try:
            module = frontend.read(self.path, specs_only=True)
        except frontend.SourceError as error:
            raise self.CollectError(str(error)) from error
        if module.errors:
            raise self.CollectError("\n".join(map(str, module.errors)))
        for function in module.items:
            yield Claim.from_parent(self, name=function.name, line=function.line)


class Claim(pytest.Item):
    def __init__(self, *, line: int, **options: Any) -> None:
        super().__init__(**options)
        self.line = line

    def runtest(self) -> None:
        if RESULTS not in self.config.stash:
            claims = [item for item in self.session.items if isinstance(item, Claim)]
            self.config.stash[RESULTS] = _check(claims, self.config.rootpath)
        results = self.config.stash[RESULTS]
        if isinstance(results, str):
            pytest.fail(results, pytrace=False)
        finding = results.get((self.path, self.line))
        if finding is None:
            pytest.fail("tachis check did not report this claim; run it to see why", pytrace=False)
        if finding.fails:
            pytest.fail(f"{finding.title}\n{finding.text}", pytrace=False)
        if finding.is_notable:
            pytest.xfail(f"{finding.rule}, as in the baseline")

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.line - 1, f"claim of {self.name}"


def _check(claims: list[Claim], root: Path) -> "dict[tuple[Path, int], Finding] | str":
    from tachis_py.report.findings import findings
    from tachis_py.report.json import parse

    command = [sys.executable, "-m", "tachis_py", "check", "--format=json"]
    command += [f"{claim.path}::{claim.name}" for claim in claims]
    done = subprocess.run(command, cwd=root, capture_output=True)
    if not done.stdout:
        return done.stderr.decode(errors="replace")
    return {(root / f.file, f.line): f for f in findings(parse(done.stdout)) if f.item}
