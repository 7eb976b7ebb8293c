"""From what the search concludes to what Coq is asked, and what each answer adds to the item.

The search supplies proofs. Each statement is made here, of the same formulas as the item shows.
"""

from dataclasses import replace
from typing import Any

from tachis_py.check.items import Attempt, Corollary, item_of, sides_shown, unsupported_item
from tachis_py.check.layout import texts_of
from tachis_py.emit import sides
from tachis_py.emit.names import claim_name, proof_name
from tachis_py.emit.program import definitions
from tachis_py.emit.short import short_name, short_statement
from tachis_py.frontend import Function, Subject, Unsupported
from tachis_py.frontend.formula import show
from tachis_py.proofs import SIDES, WITNESS, witness
from tachis_py.proofs import sides as side_proofs
from tachis_py.proofs.certificate import automatic_proof, relied_on, short_proof
from tachis_py.proofs.skeleton import all_of
from tachis_py.report import ShortForm
from tachis_py.search.evidence import Conclusion
from tachis_py.search.verdict import Certified, Open, Refuted


def attempt_of(subject: Subject, conclusion: Conclusion) -> Attempt:
    """For a search that did not time out."""
    verdict = conclusion.verdict
    if isinstance(verdict, Unsupported):
        return Attempt(unsupported_item(verdict))
    if conclusion.is_whole:
        return _whole(conclusion)
    if isinstance(verdict, Certified):
        attempt = _certified(verdict)
    else:
        assert isinstance(verdict, Open | Refuted)
        attempt = Attempt(item_of(subject, "open", verdict.message), texts_of(subject))
    if (function := conclusion.function) is None:
        return attempt
    proofs = side_proofs.Proofs(function, verdict if isinstance(verdict, Certified) else None)
    more = [_witness(proofs, conclusion)] if conclusion.disproof else []
    for shown in conclusion.shown:
        part, side = sides.part(function, shown.side), shown.side
        stated = sides.REQUIRE + sides.part_statement(function, side)
        more.append(_corollary(part, stated, proofs.side(shown), sides_shown(function, [side])))
    modules = [WITNESS if conclusion.disproof else SIDES] * bool(more)
    program = "" if attempt.proof else definitions(function)
    corollaries = (*attempt.corollaries, *more)
    return replace(attempt, corollaries=corollaries, program=program, modules=tuple(modules))


def _certified(verdict: Certified) -> Attempt:
    function, short = verdict.function, verdict.short
    attempt = Attempt(item_of(function, "open"), texts_of(function), automatic_proof(verdict))
    if function.program.contracts:
        attempt = replace(attempt, relied_on=relied_on(verdict.certificate))
    if short is None:
        return attempt
    shown = {"short": ShortForm(show(short.bound), show(short.when))}
    if (short.bound, short.when) == (function.claim.cost, function.claim.requires):
        return replace(attempt, proves=shown)
    name, stated = short_name(function), short_statement(function, short.bound, short.when)
    corollary = Corollary(name, f"{name}_proof", stated, short_proof(function, short), shown)
    return replace(attempt, corollaries=(corollary,))


def _whole(conclusion: Conclusion) -> Attempt:
    """For a claim that has sides. A cost that it does not claim is a corollary, if one is found."""
    function, verdict = conclusion.function, conclusion.verdict
    assert function
    upper, texts, corollaries = None, list[str](), list[Corollary]()
    if isinstance(verdict, Certified):
        bounded = verdict.function
        upper = replace(
            verdict, function=sides.named(bounded, "cost" if function.claim.cost else "found")
        )
        texts.append(
            automatic_proof(upper) if function.claim.cost else side_proofs.upper_bound(upper)
        )
    if upper and not function.claim.cost:
        assert bounded.claim.cost
        part, stated = sides.part(bounded, None), sides.part_statement(bounded, None)
        proof = (
            f"Definition {proof_name(part)} : {claim_name(part)} := {proof_name(upper.function)}.\n"
        )
        corollaries.append(_corollary(part, stated, proof, {"bound": show(bounded.claim.cost)}))
    proofs = side_proofs.Proofs(function, upper)
    if conclusion.behaviour:
        texts.append(proofs.argued(sides.part(function, None), conclusion.behaviour))
    texts += map(proofs.side, conclusion.shown)
    parts = (sides.part(function, each) for each in [None, *function.claim.sides])
    texts.append(proofs.lemma(function, [f"exact {all_of(parts)}"]))
    return Attempt(
        item_of(function, "open"),
        texts_of(function),
        "\n".join(texts),
        proves=sides_shown(function, function.claim.sides),
        corollaries=tuple(corollaries),
        modules=(SIDES,),
    )


def _witness(proofs: side_proofs.Proofs, conclusion: Conclusion) -> Corollary:
    function, disproof, verdict = proofs.function, conclusion.disproof, conclusion.verdict
    assert disproof and isinstance(verdict, Refuted)
    if disproof.is_infinite:
        stated = sides.infinite_cost(function, disproof.at)
    else:
        stated = sides.denial(function, disproof.side, disproof.at)
    changes = {"status": "refuted", "witness": verdict.witness}
    part = sides.named(function, "refuted")
    return replace(
        _corollary(part, stated, witness.witness_proof(proofs, disproof), changes), is_needed=True
    )


def _corollary(part: Function, stated: str, proof: str, changes: dict[str, Any]) -> Corollary:
    theorem = stated.removeprefix(sides.REQUIRE).lstrip()
    return Corollary(
        claim_name(part), proof_name(part), stated, proof, changes | {"theorems": (theorem,)}
    )
