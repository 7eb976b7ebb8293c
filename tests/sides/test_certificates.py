"""Coq accepts each kind of certificate, and rejects it once one coefficient is changed."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from tachis_py import frontend, search
from tachis_py.check.conclusions import attempt_of
from tachis_py.emit import statement
from tachis_py.proofs import WITNESS, certificate
from tachis_py.search import evidence
from tachis_py.search.arithmetic.polynomial import Poly

HERE = Path(__file__).parent
WALK = "def f(n: int):\n    while n > 0:\n        tick(1)\n        n -= random.getrandbits(1)\n"
FREE = WALK.replace("tick(1)", "pass")
FAIR = "def f(n: int):\n    while n > 0:\n        tick(1)\n        n += random.choice((-1, 1))\n"
AWAY = FAIR.replace("(-1, 1)", "(-1, 1, 1)")
COUNT = WALK.replace("random.getrandbits(1)", "1")
DIVIDE = "def f():\n    return 6 // random.randrange(3)\n"
LITTLE = Fraction(1, 100)


def changed(value, path, change):
    """`*` in the path stands for the first term of a measure that is not 0."""
    if not path:
        return change(value)
    step, _, rest = path.partition(".")
    if step == "*":
        label = next(label for label, term in value.items() if term)
        return value | {label: changed(value[label], rest, change)}
    if step.isdigit():
        return tuple(changed(v, rest, change) if i == int(step) else v for i, v in enumerate(value))
    return replace(value, **{step: changed(getattr(value, step), rest, change)})


def leading(factor):
    """Multiplies one coefficient, of the highest degree."""

    def change(term):
        monomial = max(term.terms, key=len)
        return Poly({**term.terms, monomial: term.terms[monomial] * factor})

    return change


SHOWN, REASON = "shown.0.evidence.argument", "disproof.reason"
LESS, MORE = leading(1 - LITTLE), leading(1 + LITTLE)
FORGERIES = {
    "Ranked": ("ends=True, cost=0", FREE, f"{SHOWN}.ranking.ranks.0.0.values.*", LESS),
    "Wandering": ("ends=True", FAIR, f"{SHOWN}.variant.values.*", leading(-1)),
    "Stopped": ("at_least=lambda n: 2 * n", WALK, f"{SHOWN}.stopping.low.values.*", MORE),
    "Concentrated": (
        "tail={0.01: lambda n: 4 * abs(n) + 40}",
        WALK,
        f"{SHOWN}.margin",
        lambda m: m - 1,
    ),
    "Capped": ("tail={0.01: lambda n: max(n, 0)}", COUNT, f"{SHOWN}.height.*", LESS),
    "Markov": (
        "cost=lambda n: 2 * abs(n), tail={0.5: lambda n: 4 * abs(n)}",
        WALK,
        "shown.0.evidence.condition.operands.1.operands.0.value",
        lambda chance: chance - LITTLE,
    ),
    "Unbounded": ("cost=9", FAIR, f"{REASON}.argued.argument.stopping.low.values.*", LESS),
    "Repelled": (
        "ends=True",
        AWAY,
        f"{REASON}.argued.argument.exponents.height.values.*",
        leading(9),
    ),
    "Unfolded": ("cost=lambda n: abs(n)", WALK, f"{REASON}.least", lambda least: least * 2),
    "Replayed": ("cost=0", DIVIDE, f"{REASON}.draws.0", lambda draw: draw + 1),
}


def coq_text(function, conclusion):
    attempt = attempt_of(function, conclusion)
    return "".join(
        [
            f"Require {WITNESS}.\n{statement.PRELUDE}",
            attempt.texts.claim if attempt.proof else attempt.program,
            *(corollary.statement for corollary in attempt.corollaries),
            certificate.PRELUDE,
            attempt.proof or "",
            *(corollary.proof for corollary in attempt.corollaries),
        ]
    )


@pytest.mark.parametrize("kind", FORGERIES)
def test_one_change_to_a_certificate_is_rejected(coq, tmp_path, kind):
    claim, code, path, change = FORGERIES[kind]
    header = "import random\nfrom tachis_py import spec, tick\n"
    (tmp_path / "m.py").write_text(f"{header}@spec({claim}, model='tick')\n{code}")
    (function,) = frontend.read(tmp_path / "m.py").items
    honest = search.conclude(function, None, seconds=120)
    assert f"{getattr(evidence, kind).__name__}(" in repr((honest.shown, honest.disproof))
    coq.accepts(coq_text(function, honest))
    error = " ".join(coq.rejects(coq_text(function, changed(honest, path, change))).split())
    assert "true = true" in error


def test_the_rules_serve_a_written_proof(coq):
    coq.accepts((HERE / "written.v").read_text(encoding="utf-8"))
