"""The search is not trusted: its bounds are held against CPython, and Coq rejects its lies."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from search.programs import generated

from tachis_py.emit import program, statement
from tachis_py.frontend import formula
from tachis_py.proofs import certificate
from tachis_py.search import decide
from tachis_py.search.arithmetic.polynomial import ZERO, Poly
from tachis_py.search.symbolic.graph import Jump

COUPONS = """
def coupons(n):
    seen = set()
    while len(seen) < n:
        tick(1)
        seen.add(random.randrange(n))
"""
WALK = """
def walk(x, n):
    assert x <= n
    while x < n:
        tick(1)
        x += random.randint(0, 1)
"""


class OutOfDrawsError(Exception):
    pass


def prefix_cost(source, name, inputs, depth):
    """The exact expected cost under CPython of everything before draw number `depth + 1`."""

    class Scripted:
        @staticmethod
        def randint(low, high):
            if not pending:
                raise OutOfDrawsError(high - low + 1)
            return low + pending.pop(0)

    def expected(draws):
        pending[:], ticks[:] = draws, []
        try:
            scope[name](**inputs)
        except OutOfDrawsError as stop:
            if len(draws) < depth:
                (count,) = stop.args
                return Fraction(sum(expected([*draws, i]) for i in range(count)), count)
        return sum(ticks)

    pending, ticks = [], []
    scope = {"random": Scripted, "tick": lambda amount: ticks.append(abs(amount))}
    exec(source, scope)
    return expected([])


def test_inferred_bounds_are_above_exact_prefixes_of_the_cost(tachis):
    sources = {f"f{seed}": generated(seed) for seed in range(20)}
    tachis.write(
        {"all.py": "import random\nfrom tachis_py import tick\n" + "".join(sources.values())}
    )
    report, chooser, attained = tachis.report("infer", "all.py"), random.Random(0), 0
    assert report.statuses == dict.fromkeys(sources, "proved")
    for name, source in sources.items():
        for _ in range(6):
            inputs = {variable: chooser.randint(-2, 3) for variable in "abcd"}
            prefix, bound = (
                prefix_cost(source, name, inputs, 7),
                eval(report[name]["bound"], inputs.copy()),
            )
            assert prefix <= bound + 1e-9, (source, inputs)
            attained += prefix > 0.7 * bound
    assert attained > 20


def coq_text(certified):
    function = certified.function
    parts = [statement.PRELUDE, certificate.PRELUDE, program.definitions(function)]
    return "".join([*parts, statement.statement(function), certificate.automatic_proof(certified)])


@pytest.fixture
def walk(function):
    return decide(function(WALK), infer=True, seconds=60)


def assert_checker_rejects(coq, certified, **changes):
    forged = replace(certified, certificate=replace(certified.certificate, **changes))
    assert 'has type "true = true"' in " ".join(coq.rejects(coq_text(forged)).split())


def test_the_honest_certificate_is_accepted(coq, walk):
    assert formula.show(walk.function.claim.cost) == "2 * (n - x)"
    coq.accepts(coq_text(walk))


def test_a_potential_with_any_one_coefficient_lowered_is_rejected(coq, walk):
    ((loop, potential),) = walk.certificate.potentials.items()
    for monomial in [*potential.terms, ()]:
        lowered = potential - Poly({monomial: Fraction(1, 100)})
        assert_checker_rejects(coq, walk, potentials={loop: lowered})


def test_a_certificate_proves_no_other_claim(coq, walk):
    claim = walk.function.claim
    lower = formula.apply("*", formula.number(Fraction(199, 200)), claim.cost)
    for other in [{"cost": lower}, {"requires": formula.TRUE}, {"ensures": formula.FALSE}]:
        assert_checker_rejects(coq, replace(walk, function=walk.function.claiming(**other)))


def test_a_draw_is_not_taken_to_miss_more_often_than_it_must(coq, function):
    honest = decide(function(COUPONS), infer=True, seconds=60)
    coq.accepts(coq_text(honest))
    notes = dict(honest.certificate.annotations)
    (draw,) = (step for step, terms in notes.items() if len(terms) == 4)
    offset, size, *needs = notes[draw]
    assert_checker_rejects(coq, honest, annotations=notes | {draw: (offset + 1, size, *needs)})
    assert_checker_rejects(coq, honest, annotations=notes | {draw: (offset, size - 1, *needs)})


def test_a_cut_cannot_be_proved_by_itself(coq, walk):
    """The loop jumps to itself before any step, so all of its obligations would be trivial."""
    proof = walk.certificate
    (loop,) = proof.potentials
    cells = tuple(range(len(loop.pattern.cells)))
    loop.script = Jump(loop, 0, tuple(Poly({(atom,): 1}) for atom in loop.symbols), cells)
    text = coq_text(replace(walk, certificate=replace(proof, potentials={loop: ZERO})))
    name = text.rpartition("by_certificate (Only ")[2].partition(")")[0]
    coq.accepts(
        text.partition("Lemma")[0]
        + f"""
        Definition top := Procedure 2 0 [] (main {name}).
        Definition root := App (Val walk_entry) (Val #()).
        Definition walks guarded :=
          mapM (node_obligations root Ticks [top] top 10 guarded) (nodes top).
        Goal walks true ≠ None ∧ walks false = None. Proof. by vm_compute. Qed.
        """
    )
