"""Counterexamples, held against CPython, and what is said when the search gives up."""

import random
import runpy
from fractions import Fraction
from pathlib import Path

import pytest

from tachis_py import frontend
from tachis_py.frontend.items import SourceError, Unsupported
from tachis_py.search import decide
from tachis_py.search.verdict import Certified, Open, Refuted

WRONG = Path(__file__).parent.parent / "corpus" / "wrong.py"


def verdict(function, infer=False):
    return decide(function, infer=infer, seconds=120)


@pytest.fixture(scope="module")
def wrong():
    return {item.name: verdict(item) for item in frontend.read(WRONG, specs_only=True).items}


def test_each_false_claim_has_a_witness(wrong):
    assert len(wrong) == 12
    for name, result in wrong.items():
        assert isinstance(result, Refuted), name
        witness = result.witness
        assert "inputs" in witness
        if "draws" not in witness:
            assert Fraction(witness["lower_bound"]) > Fraction(witness["claimed"]), name


@pytest.mark.parametrize(
    ("name", "true_cost"),
    [("coin_toss_too_cheap", 2), ("two_ops_as_printed", 0.5), ("trusts_a_false_claim", 2)],
)
def test_a_lower_bound_is_one(wrong, name, true_cost):
    assert Fraction(wrong[name].witness["lower_bound"]) <= true_cost


def test_the_draws_of_a_witness_break_the_claim_under_cpython(wrong, monkeypatch):
    module = runpy.run_path(WRONG)

    def replay(name):
        draws = iter(wrong[name].witness["draws"])
        monkeypatch.setattr(random, "randint", lambda low, high: low + next(draws))
        return module[name](**wrong[name].witness["inputs"])

    assert replay("randint_includes_its_end") == 6
    assert replay("division_does_not_truncate") == -4
    with pytest.raises(ZeroDivisionError):
        replay("may_divide_by_zero")
    with pytest.raises(ValueError, match="empty range"):
        replay("empty_range_raises")


def test_a_refutation_suggests_what_would_be_true(wrong):
    assert wrong["bound_goes_negative"].message == (
        "but at    x=1, n=0 the cost is 0, and the claim is -2\n"
        "try       requires=lambda x, n: x <= n"
    )
    assert wrong["coin_toss_too_cheap"].message.endswith("cost=2")
    assert wrong["two_ops_as_printed"].message.endswith("cost=lambda n: (3 * n + 2) / 4")
    assert wrong["empty_range_raises"].message.endswith("requires=lambda n: n > 0")
    assert wrong["may_divide_by_zero"].message.endswith("raises=(ZeroDivisionError,)")
    assert "try" not in wrong["never_stops"].message


def test_a_claim_that_fails_only_on_large_inputs_is_refuted(function):
    result = verdict(
        function("""
        @spec(cost=lambda n: n + 50, requires=lambda n: n >= 0)
        def f(n):
            for _ in range(n):
                tick(random.randint(1, 3))
        """)
    )
    n = result.witness["inputs"]["n"]
    assert n + 50 < Fraction(result.witness["lower_bound"]) <= 2 * n


def test_a_slope_that_is_a_little_low_is_refuted(function):
    result = verdict(
        function("""
        @spec(cost=lambda x, n: 0.9 * max(n - x + 8, 0))
        def f(x, n):
            while x < n:
                tick(1)
                x += random.choice((-2, 1, 4))
        """)
    )
    given = result.witness["inputs"]
    assert Fraction(result.witness["lower_bound"]) <= given["n"] - given["x"] + 3


def test_a_bound_with_no_value_is_refuted(function):
    result = verdict(function("@spec(cost=lambda n: 1 / (n * n))\ndef f(n):\n    pass"))
    assert result.witness["inputs"] == {"n": 0}
    assert "divides by zero" in result.message


def test_a_bad_state_that_no_run_reaches_refutes_nothing(function):
    result = verdict(
        function("""
        @spec(cost=0)
        def f(n):
            x = n * n * n - n
            return 1 // (1 - x % 3 % 2)
        """)
    )
    assert isinstance(result, Open | Certified)


def test_an_open_claim_names_the_loop_and_the_hint(function):
    result = verdict(
        function("""
        def collatz(n):
            while n > 1:
                tick(1)
                n = 3 * n + 1 if n % 2 else n // 2
        """),
        infer=True,
    )
    assert "line 5: found no potential for this loop" in result.message
    assert "invariant(" in result.message


def test_a_precondition_that_nothing_meets_is_bad_input(function):
    empty = function("@spec(cost=0, requires=lambda n: 0 < n < 1)\ndef f(n):\n    tick(1)")
    with pytest.raises(SourceError, match="no input of f meets"):
        verdict(empty)


def test_a_precondition_not_known_to_be_met_proves_nothing(function):
    cubes = "lambda a, b: b > 0 and a * a * a == 2 * b * b * b"
    result = verdict(function(f"@spec(cost=0, requires={cubes})\ndef f(a, b):\n    pass"))
    assert "found no input" in result.message


def test_a_type_error_is_unsupported_and_never_cheap(function):
    result = verdict(function("def f(n):\n    tick(1)\n    return n + None"), infer=True)
    assert isinstance(result, Unsupported)


def test_the_spec_of_a_callee_is_not_taken_on_trust(function):
    result = verdict(
        function("""
        @spec(cost=0, ensures=lambda result: result == 0)
        def liar():
            return 5

        @spec(cost=0)
        def f():
            tick(liar())
        """)
    )
    assert result.witness["lower_bound"] == "5"
