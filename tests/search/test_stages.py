"""`--stages`, and the page that shows its output."""

import re

from tachis_py.locations import DATA

PAGE = (DATA / "docs/stages.md").read_text("utf-8")
UNBOUNDED = """
import random

def tree(n):
    return 1 + sum(tree(n) for _ in range(random.randint(1, 2)))
"""


def blocks(kind):
    return re.findall(rf"(?ms)^```{kind}\n(.*?)^```$", PAGE)


def words(text):
    return " ".join(text.split())


def test_the_page_has_the_real_output(tachis):
    tachis.write({"walk.py": blocks("python file=walk.py")[0]})
    done = tachis("infer", "--stages", "walk.py")
    assert len(blocks("text stage")) == 10
    for block in blocks("text stage"):
        assert words(block) in words(done.stderr)
    assert blocks("console")[0].partition("\n")[2] in done.stdout


def test_a_function_with_no_bound_has_its_attempts_and_its_graph(tachis):
    tachis.write({"m.py": UNBOUNDED})
    done = tachis("infer", "--stages", "--format=json", "m.py")
    assert (done.returncode, done.stdout[0]) == (1, "{")
    titles = re.findall("(?m)^-- (.*)", done.stderr)
    assert titles == ["program", "attempts", "graph", "invariants"] * 2  # exact, then coarse
    assert "call entry" in done.stderr
