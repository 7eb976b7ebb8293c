"""Builds the whole Coq library from nothing, and gives its CPU time in floors and its peak memory.

python benchmarks/library_build.py
"""

import shutil
import tempfile
from pathlib import Path

from measure import ROOT, floor, run

with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    shutil.copytree(ROOT / "theories", folder / "theories")
    shutil.copy(ROOT / "dune-project", folder)
    (folder / "tachis.opam").touch()
    unit = floor()
    options = "--root", ".", "--build-dir", folder / "_build", "-j", 1
    build = run("dune", "build", *options, cwd=folder, DUNE_CACHE="disabled")
    sources = len(list(folder.glob("theories/**/*.v")))
    built = len(list(folder.glob("_build/default/theories/**/*.vo")))
    print(f"{built} of {sources} files built: {build.in_floors(unit)}")
    raise SystemExit(built != sources)
