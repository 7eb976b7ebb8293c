"""Times `infer --lower --tail 0.001` against plain `infer`, each with nothing cached.

Usage: python benchmarks/sides_speed.py [FILE]...

The files are `tests/corpus/linear.py` unless given.
"""

import json
import sys
import tempfile
from pathlib import Path

from measure import CORPUS, Run, floor, fresh_cache, tachis

SMALL = "import random\n\n\ndef f(n: int):\n    while n > 0:\n        n -= random.randint(0, 1)\n"
BOTH_SIDES = "--lower", "--tail=0.001"


def infer(*arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return tachis("infer", *arguments, "--format=json", cache=fresh_cache(Path(folder)))


with tempfile.TemporaryDirectory() as scratch:
    small = Path(scratch, "small.py")
    small.write_text(SMALL)
    infer(small, *BOTH_SIDES)  # builds the library, if that is needed
    unit = floor()
    print(f"one new small function: {infer(small).in_floors(unit)}")
files = sys.argv[1:] or [CORPUS[0] / "linear.py"]
plain, both = infer(*files), infer(*files, *BOTH_SIDES)
items = json.loads(both.output)["items"]
counts = (f"{sum(bool(i[key]) for i in items)} with `{key}`" for key in ("lower", "ends", "tails"))
print(f"{len(items)} functions, {', '.join(counts)}")
print(f"plain: {plain.in_floors(unit)}, {plain.cpu / unit.cpu / len(items):.2f} CPU a function")
print(f"both sides: {both.in_floors(unit)}")
print(f"ratio: {both.wall / plain.wall:.2f} wall, {both.cpu / plain.cpu:.2f} CPU")
