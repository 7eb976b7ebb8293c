from dataclasses import replace

import pytest

from tachis_py.report import Item, Problem, Report, Shard
from tachis_py.report.baseline import compare

INPUTS = {"n": "int", "xs": "list[int]"}
WALK = Item("function", "walk", "w.py", 1, "proved", "tick", INPUTS, "2 * n", "n >= 0")
LEMMA = Item("lemma", "P.a.l", "a.v", 1, "proved")
TAINTED = replace(LEMMA, status="tainted", assumptions=["P.a.x"])


def changes(before, after, **rest):
    report = compare(Report({}, after, **rest), Report({}, before))
    assert report.exit_code == any(change.worse for change in report.changes)
    return [change.message for change in report.changes if change.worse]


@pytest.mark.parametrize(
    ("before", "after", "reason"),
    [
        ([LEMMA], [TAINTED], "was proved, and is now tainted"),
        ([LEMMA], [], "was proved, and has gone"),
        ([WALK], [replace(WALK, file="other.py")], "was proved, and has gone"),
        ([], [replace(LEMMA, status="admitted")], "is new, and admitted"),
        ([TAINTED], [replace(TAINTED, assumptions=["P.a.x", "P.a.y"])], "new assumption: P.a.y"),
        ([WALK], [replace(WALK, bound="2 * n + 1 / 1000")], "grew"),
        ([WALK], [replace(WALK, bound="n * n / 10000000")], "grew"),
        ([WALK], [replace(WALK, bound="n + harmonic(len(xs))")], "grew"),
        ([WALK], [replace(WALK, bound="2 * n + (1 if n == 777 else 0)")], "for n=777"),
        ([WALK], [replace(WALK, bound="__import__('os')")], "cannot be compared"),
        ([WALK], [replace(WALK, requires="n >= 1")], "leaves out n=0"),
        ([WALK], [replace(WALK, raises=["ValueError"])], "may now raise ValueError"),
        ([WALK], [replace(WALK, model="draws")], "now is in draws"),
        ([WALK], [replace(WALK, outside=("log",))], "no longer counts the cost of log"),
        ([WALK], [replace(WALK, provided=("N stays 3",))], "provided that N stays 3"),
    ],
)
def test_each_way_of_getting_worse_fails_and_is_named(before, after, reason):
    assert any(reason in message for message in changes(before, after))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([TAINTED], [replace(TAINTED, line=9, file="moved.v")]),
        ([TAINTED], [LEMMA]),
        ([TAINTED], []),
        (
            [replace(LEMMA, status="failed")],
            [replace(LEMMA, status="admitted", assumptions=["P.a.l"])],
        ),
        ([], [LEMMA]),
        ([WALK], [replace(WALK, bound="n + n")]),
        ([WALK], [replace(WALK, bound="max(n, 0)", requires=None)]),
        ([replace(WALK, outside=("log", "send"))], [replace(WALK, outside=("log",))]),
        ([replace(WALK, status="unsupported")], [replace(WALK, outside=("log",))]),
        ([WALK], [replace(WALK, guessed=("n",))]),
    ],
)
def test_what_is_no_worse_passes(before, after):
    assert changes(before, after) == []


def test_a_new_error_outside_any_lemma_is_worse():
    assert changes([], [], errors=[Problem("a.v", 1, "no")]) == ["this error is new"]


def test_a_shard_does_not_miss_the_items_of_other_shards():
    assert changes([LEMMA, WALK], [WALK], shard=Shard(1, 2)) == []


@pytest.mark.parametrize(
    ("shown", "size"), [("list[list[int]]", "sum(map(len, x))"), ("linked[Node] | None", "size(x)")]
)
def test_bounds_in_the_sizes_of_rows_and_trees_are_compared(shown, size):
    low = replace(WALK, inputs={"x": shown}, bound=size, requires=None)
    high = replace(low, bound=f"2 * {size}")
    assert changes([high], [low]) == []
    assert "grew" in changes([low], [high])[0]
