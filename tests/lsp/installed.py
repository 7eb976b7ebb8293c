"""For `scripts/test-install`: the installed `tachis lsp` proves a claim by a library's model."""

import os
from pathlib import Path

from client import Editor

SOURCE = """\
import functools
from tachis_py import spec, tick

def add(a, b):
    tick(1)
    return a + b

@spec(cost=lambda xs: len(xs))
def total(xs: list[int]):
    return functools.reduce(add, xs, 0)
"""

editor = Editor(Path.cwd(), os.environ, command=["tachis", "lsp"])
editor.type("total.py", SOURCE)
[mark] = editor.until(lambda: editor.published["total.py"])[0].diagnostics
assert mark.code == "proved" and "outside" not in mark.message, mark
assert editor.stop() == (0, "")
