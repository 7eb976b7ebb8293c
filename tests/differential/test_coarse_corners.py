"""Small programs on which the coarse translation is easily wrong. Every run must be matched."""

import textwrap

import pytest
from differential.coarse_comparison import Program, compare
from differential.coarse_harness import ALLOWED

PROGRAM = """\
import collections
from kit import Bag, Node, noisy, push
from tachis_py import spec, tick

@spec(model="tick")
def main(a: int, b: int, xs: list[int], rows: list[list[int]], table: dict[int, list[int]]):
"""
CORNERS = {
    "aliases": """
        ys = xs
        push(ys, a)
        for _ in xs: tick(1)
    """,
    "a field hides its default": """
        for _ in range(Bag(a).size): tick(1)
    """,
    "a counter deletes a key that it lacks": """
        tally = collections.Counter([1])
        del tally[5]
        for _ in tally: tick(1)
    """,
    "a changed table holds what is no row": """
        rows.append(None)
        for row in rows:
            tick(1)
            if row is None: tick(2)
            else:
                for _ in row: tick(3)
    """,
    "an empty iterator is true": """
        if filter(None, []): tick(1)
    """,
    "a handler sees what an operation on a container raises": """
        try: xs[::a]
        except ValueError: tick(1)
        try: xs + (1,)
        except TypeError: tick(2)
        try: (1, 2).append(3)
        except AttributeError: tick(3)
        try: xs.pop(1.5)
        except TypeError: tick(4)
        try: {}[[]]
        except TypeError: tick(5)
        except KeyError: tick(6)
        for _ in xs: tick(7)
    """,
    "a list is empty while it is sorted": """
        def key(item):
            for _ in range(3 - len(xs)): tick(1)
            return item
        xs.sort(key=key)
        for _ in xs: tick(2)
    """,
    "formatting adds keys to a defaultdict": """
        first, second = collections.defaultdict(list), collections.defaultdict(list)
        third = collections.defaultdict(list)
        "%(a)s" % first, "{0[a]}".format(second), "{a}".format_map(third)
        for _ in first: tick(1)
        for _ in second: tick(2)
        for _ in third: tick(3)
    """,
}


@pytest.mark.parametrize("name", CORNERS)
def test_corner(search, tmp_path, name):
    text = PROGRAM + textwrap.indent(textwrap.dedent(CORNERS[name]), "    ")
    programs = [
        Program(f"{plan}{infers}", text, infers, plan)
        for plan in ("thorough", "sliced")
        for infers in (True, False)
    ]
    results = list(compare(search, tmp_path, programs, runs=8))
    assert [shown for _, verdict, shown in results if verdict not in (ALLOWED, "refused")] == []
    assert ALLOWED in [verdict for _, verdict, _ in results]


@pytest.mark.parametrize(
    "call", ["sum((noisy(x) for x in xs), len(push(xs)))", "next((noisy(x) for x in xs), xs.pop())"]
)
def test_a_generator_is_not_run_before_a_later_argument(search, tmp_path, call):
    program = Program("early", f"{PROGRAM}    {call}\n", False, "thorough")
    assert [verdict for _, verdict, _ in compare(search, tmp_path, [program])] == ["refused"]


@pytest.mark.parametrize("infers", [True, False])
def test_a_bound_method_changes_an_input(search, tmp_path, infers):
    text = f"{PROGRAM}    add = xs.append\n    add(1)\n    for _ in xs: tick(1)\n"
    results = compare(search, tmp_path, [Program("bound", text, infers, "sliced")])
    assert {verdict for _, verdict, _ in results} <= {ALLOWED, "stuck"}


def test_aliases_on_many_thinned_plans(search, tmp_path):
    body = """
        first, second, third = [1], [2], [3]
        same = first
        bag, pair = Bag(1, second), (a, third)
        same.append(1), push(bag.held), pair[1].append(1)
        for _ in first: tick(1)
        for _ in second: tick(2)
        for _ in third: tick(3)
    """
    text = PROGRAM + textwrap.indent(textwrap.dedent(body), "    ")
    programs = [Program(f"thinned{n}", text, n % 2 == 1, "thinned") for n in range(30)]
    results = list(compare(search, tmp_path, programs, runs=1))
    assert [shown for _, verdict, shown in results if verdict not in (ALLOWED, "stuck")] == []
    assert sum(verdict == ALLOWED for _, verdict, _ in results) >= 20


def test_a_patched_method_is_not_left_out_in_silence(search, tmp_path):
    body = "    sorted([1, 2], key=Node(a, xs).grow)\n    for _ in xs: tick(1)\n"
    text = f"{PROGRAM}{body}\nNode.grow = lambda self, by: tick(2) or by\n"
    results = compare(search, tmp_path, [Program("patched", text, True, "sliced")])
    assert {verdict for _, verdict, _ in results} <= {ALLOWED, "stuck"}


@pytest.mark.parametrize(
    "test", ["random.random() < 1 / a", "1 / a > random.random()", "random.choice(table)"]
)
def test_draws_are_counted_around_what_raises(search, tmp_path, test):
    body = f"""
        for _ in range(4):
            try:
                if {test}: break
            except Exception: pass
    """
    text = "import random\n" + PROGRAM.replace('"tick"', '"draws"')
    text += textwrap.indent(textwrap.dedent(body), "    ")
    results = compare(search, tmp_path, [Program("drawn", text, False, "thorough")], runs=20)
    assert {verdict for _, verdict, _ in results} == {ALLOWED}
