"""Points the front end at Python's own library, and counts why functions are unsupported.

Run as `python benchmarks/stdlib_sweep.py [FOLDER]`. Any traceback is a bug.
"""

import ast
import re
import sys
import sysconfig
import time
from collections import Counter
from pathlib import Path

from tachis_py import frontend
from tachis_py.emit import program
from tachis_py.frontend.loading import Loader
from tachis_py.frontend.source import opened

DRAWS = re.compile(
    r"random|randint|randrange|choice|choices|getrandbits|shuffle|sample|uniform|gauss"
    r"|randbytes|randbelow|randbits|token_\w+"
)


def drawing_lines(path: Path) -> set[int]:
    """The `def` lines of the functions that call a draw, in a file that imports a generator."""
    source = opened(path)
    if not re.search(r"(import|from) .*\b(random|secrets)\b", source.text):
        return set()
    return {
        function.lineno
        for function in source.nodes
        if isinstance(function, ast.FunctionDef | ast.AsyncFunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Call)
        and DRAWS.fullmatch(getattr(node.func, "attr", getattr(node.func, "id", "")))
    }


def main(folder: Path) -> None:
    tally, reasons = Counter[str](), Counter[str]()
    loader = Loader()
    for path in sorted(folder.rglob("*.py")):
        if "site-packages" in path.relative_to(folder).parts:
            continue
        tally["files"] += 1
        try:
            module = frontend.read(path, vague=True, loader=loader)
        except frontend.SourceError:
            tally["files that are not Python"] += 1
            continue
        drawing = drawing_lines(path)
        for item in module.items:
            kind = "drawing functions" if item.line in drawing else "other functions"
            tally[kind] += 1
            if isinstance(item, frontend.Function):
                program.definitions(item)
                tally[f"{kind} translated"] += 1
            elif item.line in drawing:
                reasons[generic(item.construct)] += 1
    print(f"Python {sys.version.split()[0]}, {time.process_time():.0f} s of CPU")
    for label, count in [*sorted(tally.items()), *reasons.most_common(10)]:
        print(f"{count:7,}  {label}")


def generic(construct: str) -> str:
    """The construct without the name of the user's own that is in it."""
    if re.fullmatch(r"`\w+\.[\w.]+`", construct):
        return "a library function with no model"
    return re.sub(r"(?<=\w )`[^`]*`", "…", construct).rstrip(",")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else sysconfig.get_path("stdlib")))
