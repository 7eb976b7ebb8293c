"""The search's exact arithmetic against brute force, and its refutations against Coq."""

import random
from fractions import Fraction
from itertools import product

import pytest

from tachis_py.proofs.certificate import PRELUDE, Writer
from tachis_py.search.arithmetic.polynomial import (
    apply,
    assignment,
    floor_divide,
    ite,
    lift,
    symbol,
    symbol_atom,
    total,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.arithmetic.summation import average
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget
from tachis_py.search.potentials.synthesis import Certifier

x, y, z = map(symbol, range(3))
GRID = list(product(range(-4, 5), repeat=2))


def at(poly, *values):
    result = poly.substitute(assignment(map(lift, values)))
    assert result.is_constant
    return result.constant


def line(source):
    return x * source.randint(-2, 2) + y * source.randint(-2, 2) + source.randint(-3, 3)


def term(source, depth):
    if not depth:
        return line(source)
    a, b = term(source, depth - 1), term(source, depth - 1)
    return source.choice(
        [
            a + b,
            a - b,
            ite(line(source), a, b),
            ite(a, a, 0),
            floor_divide(line(source), lift(2)) + a,
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_simplex_method_explains_its_answers(seed):
    source = random.Random(seed)
    facts = [line(source) + z * source.randint(-1, 1) for _ in range(source.randint(1, 7))]
    known, objective = Simplex(facts), line(source)
    if known.conflict is not None:
        weights, rest = known.conflict, lift(0)
        assert total(facts[i] * w for i, w in weights.items()).constant < 0
    elif least := known.minimum(objective):
        weights, rest = least.weights, objective - least.value
    else:
        assert known.extended(-objective - 1000).conflict is None
        return
    assert all(weight >= 0 for weight in weights.values())
    assert (total(facts[i] * w for i, w in weights.items()) - rest).direction == lift(0)


@pytest.mark.parametrize(
    "summand",
    [
        y**3 - x * y,
        ite(y - 3, y * y, x),
        ite(2 * y - x, y, x - y),
        ite(x - y - 2, ite(y - 1, 5, x), y),
        y * apply("Harmonic", y),
        (x + 1) * apply("Harmonic", x - y),
    ],
)
def test_the_mean_over_a_range_is_the_sum_divided(summand):
    mean, primitive = average(summand, symbol_atom(1), x, Simplex([x]))
    for top in range(9):
        assert at(mean, top) == Fraction(sum(at(summand, top, k) for k in range(top + 1)), top + 1)
        assert at(primitive, top, 0) == at(primitive, top, top + 1)


def test_what_the_prover_proves_is_true_and_coq_agrees(coq):
    source, writer, checks, refused = random.Random(0), Writer("test"), [], 0
    while len(checks) < 20:
        facts = [4 - x, x + 4, 4 - y, y + 4, term(source, 1)]
        points = [point for point in GRID if at(facts[-1], *point) >= 0]
        goal = term(source, 2)
        goal -= min((at(goal, *point) for point in points), default=0)

        def proof(goal, facts=facts):
            return Certifier(Budget.of(10**8)).refutation(
                Obligation("safety", context(facts), goal, None)
            )

        if points:
            assert proof(goal - 1) is None
        if refutation := proof(goal):
            obligation = f"Obligation [{'; '.join(map(writer.term, facts))}] {writer.term(goal)}"
            checks.append(f"proves ({obligation}) {writer.refutation(refutation)}")
        else:
            refused += 1
    assert refused < 6
    coq.accepts(
        PRELUDE + "".join(f"Goal {check} = true. Proof. by vm_compute. Qed.\n" for check in checks)
    )
