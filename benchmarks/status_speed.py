"""Times `tachis status` on a copy of the installed std++, against a plain build of it.

python benchmarks/status_speed.py [JOBS]
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from measure import floor, run, tachis

jobs = int(sys.argv[1]) if len(sys.argv) > 1 else os.cpu_count()
installed = Path(run("coqc", "-where").output.strip(), "user-contrib", "stdpp")
with tempfile.TemporaryDirectory() as scratch:
    copy, cache = Path(scratch, "stdpp"), Path(scratch, "cache")
    shutil.copytree(installed, copy, ignore=shutil.ignore_patterns("*.vo*", "*.glob", ".*"))
    files = " ".join(str(file.relative_to(copy)) for file in sorted(copy.rglob("*.v")))
    (copy / "_CoqProject").write_text(f"-Q . stdpp -arg -w -arg -all {files}\n")
    status = "status", copy, f"--jobs={jobs}", "--timeout=3600"
    first = tachis(*status, cache=cache)
    unit = floor()
    unchanged = tachis(*status, cache=cache)
    run("coq_makefile", "-f", "_CoqProject", "-o", "Makefile", cwd=copy)
    plain = run("make", f"-j{jobs}", cwd=copy)

print(first.output.splitlines()[-1])
print(f"plain build: {plain}")
ratios = f"{first.wall / plain.wall:.2f} builds wall, {first.cpu / plain.cpu:.2f} CPU"
print(f"first run: {ratios} ({first})")
print(f"unchanged: {unchanged.in_floors(unit)}")
