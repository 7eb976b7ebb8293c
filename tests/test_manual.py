"""Follows the README and the pages that have examples, block by block.

A block with `file=PATH` is saved, and one with `in=PATH` must be part of that file. In a
`console` block, each line after a command must be part of what the command prints, or be `...`.
"""

import re
import subprocess
import sys

import pytest

from tachis_py.locations import DATA
from tachis_py.report.causes import OPEN_CAUSES

BLOCK = re.compile(r"^```(\w+)(?: (file|in)=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
IN_A_TABLE = re.compile(r"^\|.*\| `(tachis [^`]*)` \|$", re.MULTILINE)


def read(page):
    return (DATA / page).read_text("utf-8")


def printed_by(tachis, command):
    script = f'tachis() {{ {sys.executable} -m tachis_py "$@"; }}; {command}'
    done = subprocess.run(
        ["sh", "-c", script],
        cwd=tachis.folder,
        env=tachis.environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode in (0, 1) and "Traceback" not in done.stderr, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "page",
    ["README.md", *(f"docs/{p}.md" for p in ("guide", "python", "unknowns", "tutorial", "sides"))],
)
def test_the_page_is_true(tachis, page):
    commands = 0
    for language, use, path, text in BLOCK.findall(read(page)):
        if use == "file":
            tachis.write({path: text})
        elif use == "in":
            assert text in (tachis.folder / path).read_text("utf-8")
        elif language == "console":
            for session in re.split(r"(?m)^\$ ", text)[1:]:
                command, *expected = session.splitlines()
                printed = printed_by(tachis, command)
                assert expected or ">" in command
                assert all(line in printed or line.strip() == "..." for line in expected), printed
                commands += 1
    assert commands == read(page).count("\n$ ") > 0
    for command in IN_A_TABLE.findall(read(page)) if page == "README.md" else ():
        assert printed_by(tachis, command) or command == "tachis lsp"


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_any_other_command_is_one_that_ci_runs(page):
    scripts = (text for language, _, _, text in BLOCK.findall(read(page)) if language == "sh")
    commands = {line.partition("#")[0].strip() for text in scripts for line in text.splitlines()}
    assert commands <= set(read(".ci/run").splitlines())


def test_the_guide_has_a_section_for_each_cause_of_open():
    headings = re.findall(r"(?m)^### (.*)", read("docs/guide.md"))
    assert {cause[0].upper() + cause[1:] for cause in OPEN_CAUSES} <= set(headings)


def test_the_lines_for_neovim_are_those_that_are_tested():
    assert f"```lua\n{read('editors/neovim/tachis.lua')}```" in read("docs/editors.md")


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{p.name}" for p in DATA.glob("docs/*.md"))])
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", BLOCK.sub("", read(page))
    ):
        file = (DATA / page).parent / target if target else DATA / page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8"))
            assert anchor in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings)
