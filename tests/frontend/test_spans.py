"""The arithmetic of `coarse_reals.v`, against that of the numbers in the spans."""

import operator
import random
from fractions import Fraction

import pytest

from tachis_py.randml import runtime, terms
from tachis_py.randml.build import op
from tachis_py.search.symbolic import machine, syntax
from tachis_py.search.symbolic.values import Pair


def applied(name, a, b):
    both = terms.Var("both")
    body = runtime.call(name, op("Fst", both), op("Snd", both))
    spans = (Pair(Pair(low, high), scale) for low, high, scale in (a, b))
    running = machine.start(syntax.root(terms.RecV(None, "both", body)), Pair(*spans), 1)
    assert running.run(past_cut=True) == "finished"
    ends, scale = running.focus.first, running.focus.second
    assert scale > 0
    return Fraction(ends.first, scale), Fraction(ends.second, scale)


@pytest.mark.parametrize(
    ("name", "exactly"),
    [("span_plus", operator.add), ("span_minus", operator.sub), ("span_times", operator.mul)],
)
def test_a_span_has_every_result(name, exactly):
    source = random.Random(name)
    for _ in range(400):
        a, b = ((*sorted(source.choices(range(-4, 5), k=2)), source.randint(1, 6)) for _ in "ab")
        low, high = applied(name, a, b)
        results = [exactly(Fraction(x, a[2]), Fraction(y, b[2])) for x in a[:2] for y in b[:2]]
        assert low <= min(results) and max(results) <= high, (a, b)
        if not b[0] < 0 < b[1]:
            assert (low, high) == (min(results), max(results)), (a, b)
