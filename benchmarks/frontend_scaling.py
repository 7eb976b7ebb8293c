"""Times reading Python and printing its Coq, at a usual size and at ten times that.

python benchmarks/frontend_scaling.py
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

from tachis_py import frontend
from tachis_py.emit import program

HEADER = "import random\nfrom tachis_py import tick\n"
DEFINITIONS = """
STEPS# = [-1, 0, 2]
class Walker#:
    def __init__(self, x):
        self.x = x
    def step(self):
        self.x += random.choice(STEPS#)
def walk#(n):
    walker = Walker#(0)
    while walker.x < n:
        tick(1)
        walker.step()
"""
STATEMENTS = """
    for x in xs:
        if random.random() < 0.5:
            n += x * #
        else:
            tick(1)
"""


def repeated(count: int, template: str) -> str:
    return "".join(template.replace("#", str(i)) for i in range(count))


def translate(path: Path) -> None:
    for item in frontend.read(path).items:
        assert isinstance(item, frontend.Function), item.message
        program.definitions(item)


def measure(text: str) -> tuple[float, float]:
    """The least CPU seconds of three runs, and the most megabytes that one allocates."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"m{i}.py") for i in range(4)]  # A parsed file is cached by its path.
        seconds = []
        for path in paths:
            path.write_text(HEADER + text)
        for path in paths[1:]:
            started = time.process_time()
            translate(path)
            seconds.append(time.process_time() - started)
        tracemalloc.start()
        translate(paths[0])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return min(seconds), peak / 1e6


SHAPES = {
    "file": lambda scale: repeated(40 * scale, DEFINITIONS),
    "function": lambda scale: "def f(n, xs):" + repeated(10 * scale, STATEMENTS),
}
for name, make in SHAPES.items():
    for text in (make(1), make(10)):
        seconds, megabytes = measure(text)
        print(f"a {name} of {text.count(chr(10)):,} lines: {seconds:.3f} s CPU, {megabytes:.1f} MB")
