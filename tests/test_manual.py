"""Follows the pages on Python and on skeletons, block by block.

A block with `file=PATH` is saved, and one with `in=PATH` must be part of that file. In a
`console` block, each line after a command must be part of what the command prints.
"""

import re
import shlex

import pytest

from tachis_py.locations import DATA

BLOCK = re.compile(r"^```(\w+)(?: (file|in)=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    ("page", "commands"), [("python.md", 2), ("unknowns.md", 4), ("tutorial.md", 3)]
)
def test_the_page_is_true(tachis, page, commands):
    for language, use, path, text in BLOCK.findall((DATA / "docs" / page).read_text("utf-8")):
        if use == "file":
            tachis.write({path: text})
        elif use == "in":
            assert text in (tachis.folder / path).read_text("utf-8")
        elif language == "console":
            for session in text.split("$ tachis ")[1:]:
                command, *expected = session.splitlines()
                printed = tachis(*shlex.split(command)).stdout
                assert expected and all(line in printed for line in expected), printed
                commands -= 1
    assert commands == 0
