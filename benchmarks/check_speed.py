"""Times `tachis check` and `tachis infer` in floors, with the library built.

python benchmarks/check_speed.py [--first]

With `--first` it also times the very first run of each, which builds the library in an empty cache.
"""

import json
import sys
import tempfile
from pathlib import Path

from measure import ROOT, Run, floor, fresh_cache, tachis

WALK = """
@spec(cost=lambda x, n: 2 * {k} * (n - x), requires=lambda x, n: x <= n)
def walk(x: int, n: int) -> None:
    while x < n:
        tick({k})
        x += random.randint(0, 1)
"""


def walks(file: Path, costs: range) -> Path:
    functions = (WALK.format(k=k).replace("walk", f"walk{k}") for k in costs)
    file.write_text("import random\nfrom tachis_py import spec, tick\n" + "\n".join(functions))
    return file


def proved(done: Run) -> str:
    statuses = [item["status"] for item in json.loads(done.output)["items"]]
    return f"{statuses.count('proved')} of {len(statuses)} proved"


with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    cache = fresh_cache(folder / "cache")

    def timed(command: str, file: Path) -> Run:
        return tachis(command, file, "--format=json", cache=cache)

    for command in ("check", "infer"):
        timed(command, walks(folder / "warm.py", range(1, 2)))
    unit = floor()
    new = timed("check", walks(folder / "new.py", range(2, 3)))
    print(f"one new function: {new.in_floors(unit)}, {proved(new)}")
    linear = timed("infer", ROOT / "tests/corpus/linear.py")
    count = len(json.loads(linear.output)["items"])
    print(f"linear.py: {linear.in_floors(unit)}, {proved(linear)}")
    wall, cpu = linear.wall / unit.wall / count, linear.cpu / unit.cpu / count
    print(f"  a function: {wall:.2f} floors wall, {cpu:.2f} CPU")
    print(f"unchanged, one function: {timed('check', folder / 'new.py').in_floors(unit)}")
    print(f"unchanged linear.py: {timed('infer', ROOT / 'tests/corpus/linear.py').in_floors(unit)}")
    few = timed("check", walks(folder / "few.py", range(10, 30)))
    many = timed("check", walks(folder / "many.py", range(100, 300)))
    print(f"20 functions: {few}, {proved(few)}\n200 functions: {many}, {proved(many)}")
    print(f"  {many.wall / few.wall:.1f} times wall, {many.cpu / few.cpu:.1f} CPU")
    if "--first" in sys.argv:
        for command in ("check", "infer"):
            first = tachis(command, folder / "new.py", "--format=json", cache=folder / command)
            print(f"the very first {command}: {first.in_floors(unit)}, {proved(first)}")
