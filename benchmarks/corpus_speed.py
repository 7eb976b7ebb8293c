"""Times the search, and Coq's check of each certificate, over the corpus, in floors of CPU.

Usage: python benchmarks/corpus_speed.py [--data] [--save FILE] [FOLDER]...

`--data` takes the programs of `structures.py` and `nonlinear.py`.
`--save` writes each function's verdict and times as a line of JSON. The time to load Python and
Coq's library is left out: a batch pays it once.
"""

import argparse
import json
import multiprocessing
import re
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from statistics import mean

from measure import CORPUS, ROOT, floor, run

sys.path.insert(0, str(ROOT))
from tachis_py import frontend
from tachis_py.check.attempts import attempt_here
from tachis_py.emit import sides, statement
from tachis_py.options import Options
from tachis_py.proofs import SIDES, VOCABULARY, certificate
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover

# The checker is imported only after each program, whose names it would hide.
PRELUDE = statement.PRELUDE + certificate.PRELUDE.replace("Import ", "") + f"Require {SIDES}.\n"
PRELUDE += "From Tachis.data Require data.\n"
DATA = ("structures.py", "nonlinear.py")
TIMING = re.compile(r"Chars (\d+) - \d+ .* secs \(([\d.]+)u,([\d.]+)s\)")


def search(file: Path, name: str) -> dict:
    (function,) = (each for each in frontend.read(file).items if each.name == name)
    started = time.process_time()
    attempt = attempt_here(function, True, Options(timeout=3600))
    item, more = attempt.item, attempt.corollaries
    short = next(
        (c["short"] for c in [attempt.proves, *(m.changes for m in more)] if "short" in c), None
    )
    corollary, proof = "".join(m.statement for m in more), "".join(m.proof for m in more)
    corollary = corollary.replace(sides.REQUIRE, "")
    return {
        "name": f"{file.parent.name}/{file.name}::{name}",
        "search": time.process_time() - started,
        "claim": [item.bound, item.requires, item.raises],
        "short": short and [short.bound, short.when],
        "message": item.message,
        "coq": attempt.proof
        and attempt.texts.claim + corollary + VOCABULARY + attempt.proof + proof,
    }


def check(rows: list[dict], library: Library) -> None:
    """Puts the time that Coq takes in place of each proof. All are in one file."""
    text, starts = PRELUDE.encode(), []
    for number, row in enumerate(rows):
        starts.append((len(text), row))
        text += f"Module M{number}.\n{row['coq']}End M{number}.\n".encode()
        row["coq"] = 0.0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "All.v").write_bytes(text)
        command = "timeout", 3600, library.toolchain.coqc, "-q", "-time", "All.v"
        done = run(*command, cwd=Path(folder), COQPATH=str(library.coqpath))
        if not Path(folder, "All.vo").exists():
            raise SystemExit("Coq rejected a certificate")
    for place, user, system in TIMING.findall(done.output):
        for row in [row for start, row in starts if start <= int(place)][-1:]:
            row["coq"] += float(user) + float(system)


def summary(title: str, rows: list[dict], key: str, unit: float) -> None:
    if rows:
        worst = max(rows, key=lambda row: row[key])
        print(
            f"{title}, {len(rows)} functions: {mean(row[key] for row in rows) / unit:.2f} floors "
            f"on average, and {worst[key] / unit:.1f} for {worst['name']}"
        )


parser = argparse.ArgumentParser()
parser.add_argument("--data", action="store_true")
parser.add_argument("--save", type=Path)
parser.add_argument("folders", nargs="*", type=Path, default=CORPUS)
arguments = parser.parse_args()
library = Library(discover())
library.build(library.required_by(PRELUDE))
import_module("highspy")
unit, everything = floor().cpu, []
for folder in CORPUS[:1] if arguments.data else arguments.folders:
    listed = json.loads(
        (folder / ("references.json" if arguments.data else "expected.json")).read_text()
    )
    listed = [row for row in listed if not arguments.data or row["file"] in DATA]
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.starmap(search, [(folder / r["file"], r["name"]) for r in listed], chunksize=1)
    check([row for row in rows if row["coq"]], library)
    everything += rows
    if arguments.save:
        arguments.save.write_text("".join(f"{json.dumps(row)}\n" for row in everything))
proved = [row for row in everything if row["coq"] is not None]
summary("Finding a bound", proved, "search", unit)
summary("Checking its certificate", proved, "coq", unit)
summary("Giving up", [row for row in everything if row["coq"] is None], "search", unit)
both = [row | {"both": row["search"] + (row["coq"] or 0)} for row in everything]
summary("All that is done", both, "both", unit)
