"""Runs `infer --write` on a copy of a corpus, and checks what that leaves.

python benchmarks/written_claims.py [FOLDER]

`check` must prove each new claim, and a second `--write` must change nothing. The calls that the
folder's JSON files list must give the same results, after the same draws, as they did before.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from measure import ROOT, fresh_cache, run, tachis

CALLS = """
import json, random, re, runpy, sys, time
from pathlib import Path
time.sleep = lambda seconds: None
for table in sorted(Path(sys.argv[1]).rglob("*.json")):
    sys.path.insert(0, str(table.parent))
    rows = json.loads(table.read_text())
    for row in rows if isinstance(rows, list) else ():
        if not (file := table.parent / row.get("file", f"{table.stem}.py")).exists():
            continue
        scope = runpy.run_path(file)
        random.seed(0)
        try:
            given = {name: eval(text, scope) for name, text in row.get("arguments", {}).items()}
            outcome = eval(row["name"], scope)(**given, **row.get("inputs", {}))
        except Exception as error:
            outcome = type(error)
        print("call", row["name"], re.sub(r"0x\\w+", "", repr(outcome)), random.random())
print("ended")
"""


def main(corpus: Path, scratch: Path) -> bool:
    copy, cache = scratch / "corpus", fresh_cache(scratch / "cache")
    shutil.copytree(corpus, copy, ignore=shutil.ignore_patterns("by_kind", "__pycache__"))

    def report(*arguments: str) -> tuple[dict[tuple[str, str], str], list[str]]:
        found = json.loads(tachis(*arguments, copy, "--format=json", cache=cache).output)
        return {(i["file"], i["name"]): i["status"] for i in found["items"]}, found["notes"]

    def calls() -> list[str]:
        own = {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "0"}
        printed = run(
            sys.executable, "-B", "-Wignore", "-c", CALLS, copy, cwd=scratch, **own
        ).output
        if not printed.endswith("ended\n"):
            raise SystemExit("the calls did not all run")
        return [line for line in printed.splitlines() if line.startswith("call ")]

    def contents() -> dict[Path, bytes]:
        return {file: file.read_bytes() for file in copy.rglob("*.py")}

    before, (claimed, _) = calls(), report("check")
    inferred, notes = report("infer", "--write")
    written, (checked, _) = contents(), report("check")
    report("infer", "--write")
    wanted = [key for key, status in inferred.items() if status == "proved" and key not in claimed]
    new = [status for key, status in checked.items() if key not in claimed]
    print(*(note for note in notes if not note.startswith("added")), sep="\n")
    print(f"{len(wanted)} functions had a proved bound and no claim, and {len(new)} were given one")
    results = {
        "check proves every new claim": set(new) == {"proved"},
        "the claims that were there have the same status": claimed.items() <= checked.items(),
        f"{len(before)} calls run as before": bool(before) and calls() == before,
        "a second --write changes nothing": contents() == written,
    }
    print(*(f"{what}: {'yes' if holds else 'NO'}" for what, holds in results.items()), sep="\n")
    return all(results.values())


with tempfile.TemporaryDirectory() as folder:
    raise SystemExit(not main(Path(*sys.argv[1:2] or [ROOT / "tests/corpus"]), Path(folder)))
