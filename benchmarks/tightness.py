"""How many inferred bounds are proved, tight and short, for a folder with an `expected.json`.

Usage: python benchmarks/tightness.py [FOLDER]...

A bound is tight if, at the row's inputs, it is at least `mean - 5 * stderr` and at most
`1.1 * mean`. The default folders are the corpus and each kind of program in it.
"""

import json
import sys
import tempfile
from pathlib import Path

from measure import CORPUS, ROOT, tachis

sys.path.insert(0, str(ROOT))
import tachis_py
from tachis_py import locations

SHORT = 60  # characters
FUNCTIONS = {name: getattr(tachis_py, name) for name in ("harmonic", "log2", "factorial")}


def measure(folder: Path, cache: Path) -> None:
    rows = json.loads((folder / "expected.json").read_text())
    selected = [f"{folder / row['file']}::{row['name']}" for row in rows]
    run = tachis("infer", *selected, "--format=json", cache=cache)
    items = {(Path(i["file"]).name, i["name"]): i for i in json.loads(run.output)["items"]}
    tight = 0
    for row in rows:
        item = items[row["file"], row["name"]]
        if item["status"] != "proved" or "most(" in item["bound"]:
            print(f"  {row['name']}: {item['bound'] or item['status']}")
            continue
        bound = float(eval(item["bound"], FUNCTIONS | row["inputs"]))
        if row["mean"] - 5 * row["stderr"] - 1e-6 <= bound <= 1.1 * row["mean"]:
            tight += 1
        else:
            print(f"  {row['name']}: {item['bound']} is {bound / row['mean']:.2f} times the mean")
    print(f"{folder.name}: {tight} of {len(rows)} proved and tight; {run}")
    shorts = [
        item["short"] or {"bound": item["bound"]}
        for item in items.values()
        if item["status"] == "proved"
    ]
    brief = sum(len(short["bound"]) <= SHORT for short in shorts)
    print(f"  {brief} of {len(shorts)} bounds have a short form of at most {SHORT} characters")


with tempfile.TemporaryDirectory() as scratch:
    (locations.cache_folder() / "library").mkdir(parents=True, exist_ok=True)
    Path(scratch, "library").symlink_to(locations.cache_folder() / "library")
    for each in map(Path, sys.argv[1:]) if sys.argv[1:] else CORPUS:
        measure(each, Path(scratch))
