"""Inferred bounds and given claims, from the command line through Coq."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

import tachis_py

DATA = Path(__file__).parent / "data"
CORPUS = Path(__file__).parent.parent / "corpus"
PATIENT = "--timeout=600"  # The backstop is not hit, however busy the machine.
FUNCTIONS = {name: getattr(tachis_py, name) for name in ("harmonic", "log2", "factorial")}


def value(bound, inputs):
    return float(eval(bound, FUNCTIONS | inputs))


def assert_tight(tachis, folder, names=None):
    rows = json.loads((folder / "expected.json").read_text())
    rows = [row for row in rows if names is None or Path(row["file"]).stem in names]
    assert len(rows) == len(names or rows)
    selected = [f"{folder / row['file']}::{row['name']}" for row in rows]
    report = tachis.report("infer", PATIENT, *selected)
    assert report.statuses == {row["name"]: "proved" for row in rows}
    for row in rows:
        item = report[row["name"]]
        bound = value(item["bound"], row["inputs"])
        assert item["model"] == row["model"]
        assert row["mean"] - 5 * row["stderr"] - 1e-6 <= bound <= 1.1 * row["mean"], item
    return report


def test_the_whole_corpus_gets_tight_bounds_that_read_well(tachis):
    report = assert_tight(tachis, CORPUS)
    assert report["five_coupons"]["bound"] == "137 / 12"
    assert report["first_to_run_out"]["bound"].startswith("min(")
    assert report["lazy_triangle"]["bound"] == "n * (n - 1) if n > 0 else 0"
    assert report["quicksort_comparisons"]["bound"] == "2 * (n + 1) * harmonic(n) - 4 * n"
    assert report["shuffle"]["bound"] == "log2(factorial(len(items)))"
    assert report["until_success"]["bound"] == "1 / p"


@pytest.mark.parametrize(
    ("folder", "names"),
    [
        ("constant", "tennis_game_2"),
        ("harmonic", "hand_out_raffle_numbers handovers restaurant"),
        ("harmonic", "rumour take_seats"),
        ("linear", "circuit_breaker crossover phone_bill"),
        ("linear", "roshambo sessions steer_antenna"),
        ("linear", "toll_booth"),
        ("logarithmic", "bisect_history build_express_lanes build_index"),
        ("logarithmic", "flaky_bisect merge_passes noisy_sort"),
        ("logarithmic", "prefix_sums_on_a_cluster"),
        ("polynomial", "drift_penalty merge_ring_tokens ring_token"),
        ("polynomial", "scatter"),
        ("recursive", "multipart_upload"),
    ],
)
def test_harder_programs_of_each_kind(tachis, folder, names):
    assert_tight(tachis, CORPUS / "by_kind" / folder, names.split())


def test_bounds_are_exact_where_the_cost_has_a_closed_form(tachis):
    report = tachis.report("infer", PATIENT, DATA / "kinds.py")
    assert set(report.statuses.values()) == {"proved"}
    quarter, harmonic = Fraction(1, 4), tachis_py.harmonic
    for name, inputs, cost in [
        ("collect_upwards", {"n": 20}, 20 * harmonic(20)),
        ("records", {"n": 50}, harmonic(50)),
        ("failures", {"p": quarter}, 1 / 3),
        ("resend_each", {"n": 10, "p": quarter}, 40),
        ("random_walk_on_a_ring", {}, 6),
        ("sampled_pairs", {"items": [0] * 10}, 22.5),
        ("filter_then_pay", {"items": [0] * 10}, 5),
        ("sum_of_squares", {"n": 10}, 285),
        ("pay_for_dice", {"count": 10}, 35),
        ("pay_for_dice", {"count": -10}, 0),
        ("every_fifth", {"n": 101}, 105),
        ("biased_ruin", {"x": 1}, 28 / 13),
        ("collect_some", {"n": 50, "k": 30}, 50 * (harmonic(50) - harmonic(20))),
        ("new_tables", {"n": 100, "alpha": 3}, 3 * (harmonic(102) - harmonic(2))),
        ("descend_from_each", {"n": 60}, sum(map(harmonic, range(1, 61)))),
        ("sort_range", {"lo": 3, "hi": 103}, 202 * harmonic(100) - 400),
        ("sort_slices", {"xs": [0] * 100}, 202 * harmonic(100) - 400),
        ("both_succeed", {"p": quarter, "q": Fraction(1, 3)}, 12),
        ("halve_by_chance", {"n": 1024, "p": quarter}, 40),
        ("random_edges", {"n": 40, "p": quarter}, 195),
        ("for_each_bit", {"n": 1024}, 22),
        ("see_every_face", {}, 14.7),
        ("collect_in_a_set", {"n": 30}, 30 * harmonic(30)),
        ("pick_distinct", {"n": 50, "k": 30}, 50 * (harmonic(50) - harmonic(20))),
        ("unused_number", {"taken": [0] * 30, "n": 40}, 4),
        ("count_the_missing", {"n": 30}, 30 * harmonic(30)),
        ("succeed_by_percent", {"n": 30, "percent": 25}, 120),
        ("lottery", {}, 49 * (harmonic(49) - harmonic(43))),
    ]:
        assert value(report[name]["bound"], inputs) == pytest.approx(float(cost)), name
    assert 3500 < value(report["worse_side"]["bound"], {"n": 1000}) <= 4000
    assert 10_240 <= value(report["halves"]["bound"], {"lo": 0, "hi": 1024}) <= 11_264
    assert report["failures"]["requires"] == "0 <= p < 1"
    assert report["unguarded_draw"]["raises"] == ["ValueError"]
    assert report["records"]["raises"] == []


@pytest.mark.parametrize(
    "path", [DATA / "true_claims.py", CORPUS / "everyday.py"], ids=lambda p: p.stem
)
def test_true_claims_are_proved(tachis, path):
    report = tachis.report("check", path)
    assert len(report.statuses) == path.read_text().count("@spec")
    assert report.statuses == dict.fromkeys(report.statuses, "proved")


def test_thirty_branches_over_ten_variables(tachis):
    source, names, lines = random.Random(1), "abcdefghi", []
    for _ in range(30):
        x, y = source.sample(names, 2)
        test = source.choice([f"{x} > {y}", f"{x} > 3", "random.random() < 0.3"])
        lines += [
            f"if {test}:",
            "    tick(1)",
            f"    {x} -= 1",
            "else:",
            "    tick(1)",
            f"    {y} += 2",
        ]
    body = "".join(f"        {line}\n" for line in ["n -= random.randint(0, 1)", *lines])
    header = f"import random\nfrom tachis_py import tick\ndef wide(n, {', '.join(names)}):\n"
    tachis.write({"wide.py": f"{header}    while n > 0:\n{body}"})
    item = tachis.report("infer", "wide.py")["wide"]
    assert (item["status"], item["bound"]) == ("proved", "60 * max(n, 0)")
