"""Times `tachis lsp` from a saved edit to its verdict, and watches its memory.

python benchmarks/editor_speed.py [EDITS]

Each of the edits (1,000 by default) gives a small function a cost that it has not had before, so
that the search and Coq both run. One in five leaves the claim false.
"""

import os
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median, quantiles

from measure import ROOT, floor, fresh_cache

sys.path.append(str(ROOT / "tests"))
from lsp.client import Editor

WALK = """\
import random
from tachis_py import spec, tick


@spec(cost=lambda x, n: {bound} * (n - x), requires=lambda x, n: x <= n)
def walk(x: int, n: int) -> None:
    while x < n:
        tick({price})
        x += random.randint(0, 1)
"""
PARTS = 10


def memory(editor: Editor) -> tuple[float, float]:
    """MiB that are resident in Coq, and in all the other processes of the server."""
    processes = editor.descendants().values()
    coq = sum(size for name, size in processes if name.startswith("coq"))
    return coq / 2**20, (sum(size for _, size in processes) - coq) / 2**20


def main(edits: int, folder: Path) -> None:
    own = {"TACHIS_CACHE_DIR": str(fresh_cache(folder / "cache")), "PYTHONPATH": str(ROOT)}
    editor = Editor(folder, os.environ | own)
    editor.type("walk.py", WALK.format(bound=2, price=1))
    editor.marks("walk.py", "proved")
    unit, times, sizes = floor().wall, defaultdict(list), []
    for edit in range(1, edits + 1):
        status = "proved" if edit % 5 else "refuted"
        bound = 2 * (edit + 1) if status == "proved" else edit + 1
        started = time.monotonic()
        editor.type("walk.py", WALK.format(bound=bound, price=edit + 1))
        editor.save("walk.py")
        editor.marks("walk.py", status)
        times[status].append((time.monotonic() - started) / unit)
        if edit % 5 == 1:
            sizes.append(memory(editor))
    assert editor.stop() == (0, "")
    for status, taken in times.items():
        figures = median(taken), quantiles(taken, n=20)[-1], max(taken)
        print(status, "in floors: median {:.2f}, 95% within {:.2f}, worst {:.2f}".format(*figures))
    step = max(1, len(sizes) // PARTS)
    for name, column in zip(("Coq", "the rest"), zip(*sizes, strict=True), strict=True):
        peaks = (round(max(column[start : start + step])) for start in range(0, len(column), step))
        print(f"most MiB in each {5 * step} edits, {name}:", *peaks)


with tempfile.TemporaryDirectory() as scratch:
    main(int(sys.argv[1]) if sys.argv[1:] else 1000, Path(scratch))
