"""Bounds that turn on elements, rows and linked nodes, and the further classes, through Coq."""

import json
import re
import runpy
import sys
from argparse import Namespace
from functools import reduce
from itertools import product
from pathlib import Path

import pytest

import tachis_py
from tachis_py import frontend, search
from tachis_py.emit import program, statement
from tachis_py.frontend import boundary
from tachis_py.proofs import certificate
from tachis_py.search.limits import Budget
from tachis_py.search.refutation.unfolding import Unfolding
from tachis_py.search.strategy.analysis import Views
from tachis_py.search.symbolic import claims, syntax

DATA = Path(__file__).parent / "data"
CORPUS = Path(__file__).parent.parent / "corpus"
EXAMPLES = CORPUS.parent.parent / "examples"
PATIENT = "--timeout=600"
WORDS = {name: getattr(tachis_py, name) for name in tachis_py.__all__}
OUT_OF_REACH = {"sort_in_place"}


def complete(cls, depth):
    return cls(0, complete(cls, depth - 1), complete(cls, depth - 1)) if depth else None


@pytest.mark.parametrize("file", ["structures.py", "nonlinear.py"])
def test_the_references_get_good_bounds(tachis, file):
    rows = json.loads((CORPUS / "references.json").read_text())
    rows = [row for row in rows if row["file"] == file and row["name"] not in OUT_OF_REACH]
    report = tachis.report("infer", PATIENT, *(f"{CORPUS / file}::{row['name']}" for row in rows))
    assert report.statuses == {row["name"]: "proved" for row in rows}
    scope = runpy.run_path(str(CORPUS / file), run_name=__name__)
    scope |= {"complete": complete, "interleaved": lambda cls, depth, _: complete(cls, depth)}
    for row in rows:
        item = report[row["name"]]
        given = WORDS | {name: eval(text, scope) for name, text in row["arguments"].items()}
        assert eval(item["requires"] or "True", given), item
        bound, reference = eval(item["bound"], given), eval(row["reference"], given)
        assert row["mean"] - 5 * row["stderr"] - 1e-9 <= bound <= 1.1 * reference, item


def test_the_case_studies_need_no_coq(tachis):
    tachis.write({"paper.py": (EXAMPLES / "paper.py").read_text()})
    report = tachis.report("check", PATIENT, "paper.py")
    assert set(report.statuses.values()) == {"proved"} and len(report.statuses) >= 12
    assert report["meld"]["inputs"] == dict.fromkeys("ab", "linked[Heap] | None")
    assert "`a` and `b` share no node" in report["meld"]["provided"]
    assert report["kway_merge"]["inputs"] == {"runs": "list[list[int]]"}
    assert report["remove_least"]["requires"] == "size(heap) >= 1"


def test_other_ways_to_write_them(tachis):
    bounds = {
        "coupons_by_count": "n * harmonic(n)",
        "coupons_by_sum": "n * harmonic(n)",
        "probe_half_empty": "1",
        "merge": "log2(size(a) + 1) + log2(size(b) + 1)",
        "Heap.add": "log2(size(self.root) + 1) + 1",
        "nodes": "size(tree)",
        "reverse": "size(head)",
        "keep_one": "harmonic(size(head))",
        "scan_random_rows": "sum(map(len, rows)) * k / len(rows) if len(rows) > 0 and k > 0 else 0",
        "hanoi": "2 ** n - 1 if n > 0 else 0",
        "sixes": "6 * 6 ** k / 5 - 6 / 5 if k > 0 else 0",
        "lazy_root": "2 * sqrt(n) + 2",
        "pick_another": "1 / (count - 1)",
        "new_lows": "harmonic(len(prices))",
        "tries_at_falling": "factorial(len(cards))",
        "tries_until_equal": "factorial(len(cards))",
        "tries_with_the_last": "factorial(len(cards))",
    }
    selected = (f"{DATA / 'containers.py'}::{name}" for name in [*bounds, "fifty_coupons"])
    report = tachis.report("infer", PATIENT, *selected)
    assert set(report.statuses.values()) == {"proved"}
    assert {name: report[name]["bound"] for name in bounds} == bounds
    assert eval(report["fifty_coupons"]["bound"]) == pytest.approx(224.96, rel=0.02)
    assert report["merge"]["guessed"] == ["a", "b"]


def test_real_ways_to_write_them(tachis):
    """In steps, each near its mean on the worst items of these sizes."""
    means = {
        "select_by_filters": ({"items": range(1000), "k": 500}, 10_150),
        "select_in_place": ({"low": 0, "high": 99}, 5_050),
        "select_in_a_loop": ({"items": range(100), "k": 99}, 5_150),
        "sort_with_a_loop": ({"low": 0, "high": 99}, 5_248),
        "scatter": ({"height": 9, "width": 16, "mines": 100}, 179),
        "lottery": ({"count": 49}, 220),
        "sort_with_ties_left": ({"items": range(100)}, 10_000),
        "sort_by_luck": ({"items": range(5)}, 330),
        "sort_after_a_swap": ({"items": range(100)}, 10_000),
        "squarings": ({"n": 2**10 + 1, "rounds": 20}, 211),
        "birthday": ({}, 24),
        "Heap.absorb": ({"self": None, "other": None}, 2),
        "polar": ({}, 2.27),
        "drift": ({"goal": 100}, 201),
    }
    report = tachis.report("infer", PATIENT, *(f"{DATA / 'in_steps.py'}::{name}" for name in means))
    assert set(report.statuses.values()) == {"proved"}, report.statuses
    empty = Namespace(root=None)
    for name, (given, mean) in means.items():
        given = {key: empty if value is None else value for key, value in given.items()}
        assert mean <= eval(report[name]["bound"], WORDS | given) <= 2.3 * mean, report[name]
    assert report["lottery"]["requires"] == "0 <= count <= 49"
    assert any("is exact" in sentence for sentence in report["polar"]["provided"])


def test_what_is_only_read_can_be_read_again(tachis):
    bounds = {
        "probe_by_calls": "k * log2(size(tree) + 1) if k > 0 else 0",
        "Maze.probe": "k * log2(size(self.gate) + 1) if k > 0 else 0",
        "look_up_all": "size(tree) * len(keys)",
        "random_key": "(3 * size(link) - 1) / 2",
    }
    report = tachis.report("infer", PATIENT, *(f"{DATA / 'walked_again.py'}::{n}" for n in bounds))
    assert set(report.statuses.values()) == {"proved"}, report.statuses
    assert {name: report[name]["bound"] for name in bounds} == bounds


def test_nodes_may_know_their_parent(tachis):
    selected = (f"{DATA / 'in_steps.py'}::Bush.{name}" for name in ("put", "take"))
    report = tachis.report("infer", PATIENT, *selected)
    assert all("log2(size(self.top) + 1)" in report[name]["bound"] for name in report.statuses)
    assert report["Bush.take"]["requires"] == "size(self.top) >= 1"


def test_false_claims_about_real_draws_are_not_proved(tachis):
    report = tachis.report("check", PATIENT, DATA / "false_of_reals.py")
    assert len(report.statuses) == 4 and "proved" not in report.statuses.values()


def test_false_claims_are_refuted(tachis):
    report = tachis.report("check", PATIENT, DATA / "false_of_data.py")
    assert set(report.statuses.values()) == {"refuted"}, report.statuses
    scope = runpy.run_path(str(DATA / "false_of_data.py"), run_name=__name__)
    tree, depth = eval(report["always_left"]["witness"]["inputs"]["tree"], scope), 0
    claimed = tachis_py.log2(tachis_py.size(tree) + 1)
    while tree:
        tree, depth = tree.left, depth + 1
    assert depth > claimed


LINKED = """
    from dataclasses import dataclass

    @dataclass
    class Tree:
        key: int
        left: "Tree | None"
        right: "Tree | None"

    def digest(tree: Tree | None) -> int:
        return 1 if tree is None else tree.key + 3 * digest(tree.left) + 7 * digest(tree.right) ** 2

    def pay(tree: Tree | None):
        tick(digest(tree))
"""


def test_every_tree_is_an_input_and_is_built_as_it_is_shown(function):
    pay, scope = function(LINKED), vars(sys.modules[__name__]).copy()
    exec(pay.file.read_text(), scope)
    root, shapes = syntax.root(pay.program.entry), set()
    for splits in product(range(-1, 3), repeat=3):
        given = {
            "size(tree)": 4,
            "tree": [n for pair in zip((5, -2, 9), splits, strict=True) for n in pair],
        }
        text = boundary.written(pay, given)["tree"]
        shapes.add(re.sub(r"key=-?\d+", "", text))
        run = Unfolding(pay, root, given)
        while run.running:
            run.unfold(Budget.of(10**9))
        assert run.cost == abs(scope["digest"](eval(text, scope)))
    assert len(shapes) == 14


ROWS = """
    class Link:
        def __init__(self):
            self.next = None

    def pay(rows: list[list[int]]):
        link, digest = Link(), 0
        while link:
            link = link.next
        for row in rows:
            digest = 7 * digest + 1
            for item in row:
                digest = 5 * digest + item
        tick(digest)
"""


def test_every_list_of_rows_is_an_input_and_is_built_as_it_is_shown(function):
    pay, shapes = function(ROWS), set()
    root = syntax.root(pay.program.entry)
    for first, second in product(range(-1, 5), repeat=2):
        integers = [first, *[2] * max(min(first, 3), 0), second, 3, 1]
        given = {"len(rows)": 3, "sum(map(len, rows))": 3, "rows": integers}
        rows, digest = eval(boundary.written(pay, given)["rows"]), 0
        shapes.add(tuple(map(len, rows)))
        for row in rows:
            digest = reduce(lambda so_far, item: 5 * so_far + item, row, 7 * digest + 1)
        run = Unfolding(pay, root, given)
        while run.running:
            run.unfold(Budget.of(10**9))
        assert run.cost == abs(digest)
    assert shapes == {each for each in product(range(4), repeat=3) if sum(each) == 3}
    assert not boundary.is_possible(pay, {"len(rows)": 0, "sum(map(len, rows))": 1, "rows": []})


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("stickers", "[false] Equal", "[false] Above"),
        ("fill_table", "Procedure 2 0", "Procedure 2 0 [] []; Procedure 2 0"),
        ("interview", "Shuffle true (1)", "Shuffle true (-1)"),
        ("shuffle_until_sorted", "Shuffle false", "Shuffle true"),
        ("random_leaf", "(Unfold", "((fun places _ => Unfold places 0%nat)"),
    ],
)
def test_coq_rejects_a_changed_move(coq, name, right, wrong):
    [item] = frontend.read(CORPUS / "structures.py", name=name).items
    found = search.decide(item, infer=True, seconds=600)
    claim = program.definitions(found.function) + statement.statement(found.function)
    head, proof = (
        statement.PRELUDE + claim + certificate.PRELUDE,
        certificate.automatic_proof(found),
    )
    coq.accepts(head + proof)
    assert right in proof
    changed = proof.replace(right, wrong)
    assert "true = true" in coq.rejects(head + changed)


def test_a_template_has_no_symbol_of_a_later_draw(function):
    source = """
        def f(n: int, w: int):
            best = 0
            for _ in range(n):
                area = random.randint(1, w) * random.randint(1, w)
                tick(area)
                if area > best:
                    best = area
    """
    view = Views(claims.goal(function(source)), Budget.of(10**7)).general
    shapes = [shape for round in (1, 2, 3) for shape in view.templates.shapes(round)]
    terms = [
        (cut, t) for cut in view.graph.cuts for s in shapes for t in view.templates.terms(cut, s)
    ]
    assert terms and all(term.leaves <= set(cut.symbols) for cut, term in terms)
