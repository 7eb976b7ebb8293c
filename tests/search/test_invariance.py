"""A bound does not depend on the scale of the costs, on names, or on the order of statements."""

import ast
import random
import re
import shutil
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from search.programs import generated

from tachis_py import frontend, search
from tachis_py.frontend.evaluate import enclose
from tachis_py.search.symbolic import inputs
from tachis_py.search.verdict import Certified

LINEAR = Path(__file__).parent.parent / "corpus/linear.py"
SEEDS = range(100, 112)
NAMES = {"a": "zebra", "b": "y", "c": "_count", "d": "Alpha"}


def scaled(source, factor):
    return re.sub(r"\btick\((.*)\)", rf"tick({factor} * (\1))", source)


def renamed(source):
    return re.sub(r"\b[abcd]\b", lambda found: NAMES[found[0]], source)


def swapped(source):
    """With each two neighbours swapped that share no variable and cannot leave their block."""

    def variables(node):
        return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)} & set(NAMES)

    def jumps(node):
        return any(isinstance(each, ast.Break | ast.Return) for each in ast.walk(node))

    tree = ast.parse(source)
    for node in ast.walk(tree):
        body, free = getattr(node, "body", []), 0
        for i, (first, second) in enumerate(list(pairwise(body))):
            is_independent = variables(first).isdisjoint(variables(second))
            if i >= free and is_independent and not jumps(first) and not jumps(second):
                body[i : i + 2], free = [second, first], i + 2
    return ast.unparse(tree) + "\n"


def values(function):
    """The inferred bound at some inputs of each size and sign, taken by position."""
    verdict = search.decide(function, infer=True, seconds=600)
    assert isinstance(verdict, Certified), verdict
    function = verdict.function
    points = [*inputs.around(function, 5, 6), *inputs.around(function, 90, 6)]
    return [enclose(function.claim.cost, each).low for each in points + inputs.corners(function, 9)]


@pytest.mark.parametrize("seed", SEEDS)
def test_on_generated_programs(function, seed):
    source = generated(seed)
    factor = random.Random(seed).choice([2, 7, 1000, 594781])
    plain = values(function(source))
    assert any(plain)
    assert swapped(source) != source
    assert values(function(scaled(source, factor))) == [factor * each for each in plain]
    assert values(function(renamed(source))) == plain
    assert values(function(swapped(source))) == plain


def test_the_linear_corpus_scales_and_coq_agrees(tachis):
    factor = 594781
    tachis.write({"scaled.py": scaled(LINEAR.read_text(), factor)})
    report = tachis.report("infer", "scaled.py")
    assert set(report.statuses.values()) == {"proved"}
    originals = frontend.read(LINEAR).items
    larger = frontend.read(tachis.folder / "scaled.py").items
    ticking = [pair for pair in zip(originals, larger, strict=True) if pair[0].model == "tick"]
    assert len(ticking) > 20
    for original, multiple in ticking:
        assert [Fraction(each, factor) for each in values(multiple)] == values(original), (
            original.name
        )


def test_the_report_does_not_depend_on_the_order_of_sets_or_on_the_clock(tachis):
    """With so little effort some searches are cut short, and each must be at the same point."""
    tachis.write({"m.py": (LINEAR.parent / "polynomial.py").read_text()})
    reports = []
    for seed, timeout in (("1", 600), ("2", 60_000)):
        shutil.rmtree(tachis.cache / "verdicts", ignore_errors=True)
        options = "--effort=0.01", f"--timeout={timeout}"
        items = tachis.report("infer", "m.py", *options, PYTHONHASHSEED=seed).json["items"]
        reports.append([item | {"seconds": 0} for item in items])
    assert reports[0] == reports[1]
    assert {item["status"] for item in reports[0]} == {"proved", "open"}
